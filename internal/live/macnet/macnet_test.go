package macnet_test

import (
	"bytes"
	"encoding/binary"
	"log/slog"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// stream returns the datagrams of 1.6 s. The second cell puts its warning behind SIB2, and the third fails at once.
func stream(t *testing.T) (datagrams [][]byte) {
	n, err := scenario.ParseNetwork("lab.yaml", []byte(`{plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1},
		{id: 2, tac: 1, radio: {sfn_offset: 1001, other_si: [rf8], mapping: {sib10: 1, sib11: 1, sib12: 1}, policy: carousel}}, {id: 3, tac: 1}]}]}`))
	require.NoError(t, err)
	e, err := enb.New(n.ENBs()[0], enb.Options{})
	require.NoError(t, err)
	s := macnet.NewSender(func(d []byte) { datagrams = append(datagrams, bytes.Clone(d)) })
	for i := range 3 {
		ref := cells.Ref{Cell: i}
		s.Add(ref, n.Cell(ref), e.Cell(i))
		e.Cell(i).Watch(func(f scheduler.Frame) { s.Frame(&observe.Frame{Frame: f, Cell: ref}) })
	}
	e.Fail(0, 2)
	dcs, contents, err := cbs.Encode("Take cover", "")
	require.NoError(t, err)
	request, err := s1ap.Append(nil, &s1ap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: 4370}, ConcurrentWarningMessage: true,
		RepetitionPeriod: 60, DataCodingScheme: pws.Some(dcs), WarningMessageContents: contents})
	require.NoError(t, err)
	e.Receive(0, request)
	for at := cells.Time(1); at <= 1600; at++ {
		e.AdvanceTo(at)
		s.AdvanceTo(at)
	}
	return datagrams
}

// dissect counts the datagrams that Wireshark reads with a heuristic, by a field and their summary.
func dissect(t *testing.T, datagrams [][]byte, heuristic, field string) map[string]int {
	be := binary.BigEndian
	file := testtool.Hex(t, "a1b2c3d4 0002 0004 00000000 00000000 0000ffff 000000e4") // pcap of IPv4
	for _, d := range datagrams {
		packet := append(testtool.Hex(t, "4500 0000 0000 0000 4011 0000 7f000001 7f000001 9c40 16d7 0000 0000"), d...)
		be.PutUint16(packet[2:], uint16(len(packet)))
		be.PutUint16(packet[24:], uint16(len(packet)-20))
		file = append(be.AppendUint32(be.AppendUint32(be.AppendUint64(file, 0), uint32(len(packet))), uint32(len(packet))), packet...)
	}
	tshark := exec.Command(testtool.Need(t, "tshark"), "-r", "-", "--enable-heuristic", heuristic, "-Y", "!_ws.malformed",
		"-T", "fields", "-e", field, "-e", "_ws.col.Info")
	tshark.Stdin = bytes.NewReader(file)
	out, err := tshark.Output()
	require.NoError(t, err)
	seen := map[string]int{}
	for line := range strings.Lines(string(out)) {
		seen[strings.Join(strings.Fields(line), " ")]++
	}
	return seen
}

func TestWiresharkReadsAnNRStream(t *testing.T) {
	n, err := scenario.ParseNetwork("lab.yaml", []byte(`{plmn: 001-01, gnbs: [{id: 1, cells: [{id: 1, tac: 1},
		{id: 2, tac: 1, nr_radio: {sfn_offset: 1001, tdd: true, other_si: [], policy: carousel}}]}]}`))
	require.NoError(t, err)
	var datagrams [][]byte
	s, group := macnet.NewSender(func(d []byte) { datagrams = append(datagrams, bytes.Clone(d)) }), scheduler.NewGroup(scheduler.Options{})
	dcs, contents, err := cbs.Encode("Take cover", "")
	require.NoError(t, err)
	both := make([]scheduler.Cell, 2)
	for i := range both {
		ref := cells.Ref{Cell: i}
		both[i] = group.NewCell(n.Cell(ref))
		s.Add(ref, n.Cell(ref), &both[i])
		both[i].Watch(func(f scheduler.Frame) { s.Frame(&observe.Frame{Frame: f, Cell: ref}) })
		both[i].Write(group.Prepare(&scheduler.Warning{Concurrent: true, DataCodingScheme: dcs, Contents: contents, Period: 60 * cells.Second}))
	}
	for at := cells.Time(1); at <= 1600; at++ {
		both[0].AdvanceTo(at)
		both[1].AdvanceTo(at)
		s.AdvanceTo(at)
	}
	assert.Equal(t, map[string]int{"SIB1": 80, "System Information [ SIB2 ]": 10, "System Information [ SIB8 ]": 1, // Wireshark hides the id 0
		"1 SIB1": 80, "1 System Information [ SIB8 ]": 10}, dissect(t, datagrams, "mac_nr_udp", "mac-nr.ueid"))
}

func TestWiresharkReadsTheStream(t *testing.T) {
	assert.Equal(t, map[string]int{
		"0 SystemInformationBlockType1": 80, "0 SystemInformation [ SIB2 SIB3 ]": 10, "0 Paging (CMAS)": 128, "0 SystemInformation [ SIB12 ]": 1,
		"1 SystemInformationBlockType1": 80, "1 SystemInformation [ SIB2 SIB3 ]": 1, "1 Paging (CMAS)": 128, "1 SystemInformation [ SIB2 SIB3 SIB12 ]": 19,
	}, dissect(t, stream(t), "mac_lte_udp", "mac-lte.carrier-id"))
}

func TestDatagramsArriveAndUserTrafficIsPassedOver(t *testing.T) {
	came, url, err := macnet.Listen(t.Context(), "udp://:0")
	require.NoError(t, err)
	assert.Regexp(t, `^udp://127\.0\.0\.1:[1-9]`, url)
	send, err := macnet.Dial(t.Context(), url, slog.New(slog.DiscardHandler))
	require.NoError(t, err)
	for _, d := range append(stream(t)[:20], []byte("foreign")) {
		send([]byte("mac-lte\x01\x01\x03\x01data"))
		send(d)
		assert.Equal(t, d, (<-came).Payload)
	}
}

func TestBadAddresses(t *testing.T) {
	for url, want := range map[string]string{
		"127.0.0.1:5847": "write udp://HOST:PORT", "sctp://127.0.0.1": "write udp://HOST:PORT", "udp://:0": "port 0 is only for listening",
		"udp://127.0.0.1:99999": `port "99999"`, "udp://127.0.0.1,127.0.0.2": "takes one host",
	} {
		_, err := macnet.Dial(t.Context(), url, slog.New(slog.DiscardHandler))
		assert.ErrorContains(t, err, want, url)
	}
}
