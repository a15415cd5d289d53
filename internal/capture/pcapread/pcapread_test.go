package pcapread

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

func read(t testing.TB, file []byte, assume *wire.Protocol) (messages []Message, s Summary) {
	in, isCapture, err := Open(bytes.NewReader(file))
	require.NoError(t, err)
	require.True(t, isCapture)
	s, err = Read(in, assume, func(m *Message) error {
		m.PDU = bytes.Clone(m.PDU)
		messages = append(messages, *m)
		return nil
	})
	require.NoError(t, err)
	return messages, s
}

func texts(messages []Message) (out []string) {
	for _, m := range messages {
		out = append(out, fmt.Sprintf("%s %s", m.Protocol, m.PDU))
	}
	return out
}

// fileOf writes a big-endian pcap, with the frames a millisecond apart.
func fileOf(t testing.TB, link linkType, frames ...[]byte) []byte {
	b := be.AppendUint32(testtool.Hex(t, "a1b2c3d4 0002 0004 00000000 00000000 00040000"), uint32(link))
	for i, f := range frames {
		for _, word := range []int{1000, i * 1000, len(f), len(f)} {
			b = be.AppendUint32(b, uint32(word))
		}
		b = append(b, f...)
	}
	return b
}

func serialize(header gopacket.SerializableLayer, payload []byte) []byte {
	b := gopacket.NewSerializeBuffer()
	o := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: header.LayerType() == layers.LayerTypeSCTP}
	if err := gopacket.SerializeLayers(b, o, header, gopacket.Payload(payload)); err != nil {
		panic(err)
	}
	return b.Bytes()
}

func ipv4Header(host byte, protocol layers.IPProtocol) *layers.IPv4 {
	return &layers.IPv4{Version: 4, Protocol: protocol, SrcIP: net.IP{10, 0, 0, host}, DstIP: net.IP{10, 0, 0, 9}}
}

func inIPv6(next layers.IPProtocol, payload []byte) []byte {
	return serialize(&layers.IPv6{Version: 6, NextHeader: next, SrcIP: net.ParseIP("fd00::1"), DstIP: net.ParseIP("fd00::2")}, payload)
}

func chunk(flags byte, tsn uint32, stream uint16, ppid uint32, data string) []byte {
	b := be.AppendUint32(be.AppendUint16([]byte{chunkData, flags}, uint16(dataHeader+len(data))), tsn)
	b = be.AppendUint32(append(be.AppendUint16(b, stream), 0, 0), ppid)
	return append(append(b, data...), make([]byte, -len(data)&3)...)
}

func sctpOf(port layers.SCTPPort, tag uint32, chunks ...[]byte) []byte {
	return serialize(&layers.SCTP{SrcPort: 5000, DstPort: port, VerificationTag: tag}, slices.Concat(chunks...))
}

func packet(host byte, tag uint32, chunks ...[]byte) []byte {
	return serialize(ipv4Header(host, ipSCTP), sctpOf(5000, tag, chunks...))
}

const whole = flagBeginning | flagEnding

func TestLinks(t *testing.T) {
	sctp := sctpOf(5000, 7, chunk(whole, 1, 0, 18, "hello, world"))
	v4, v6 := serialize(ipv4Header(1, ipSCTP), sctp), inIPv6(ipSCTP, sctp)
	framed := func(head string, b []byte) [][]byte { return [][]byte{append(testtool.Hex(t, head), b...)} }
	for name, c := range map[string]struct {
		link   linkType
		frames [][]byte
	}{
		"Ethernet with a trailer": {linkEthernet, framed(macs+"0800", append(slices.Clone(v4), 1, 2, 3, 4))},
		"two VLAN tags":           {linkEthernet, framed(macs+"88a8 0005 8100 0006 86dd", v6)},
		"cooked":                  {linkCooked, framed("0000 0304 0006 0000000000000000 0800", v4)},
		"cooked v2":               {linkCooked2, framed("86dd 0000 00000001 0304 00 06 0000000000000000", v6)},
		"null":                    {linkNull, framed("1e000000", v6)},
		"loop":                    {linkLoop, framed("00000002", v4)},
		"UDP on any port":         {linkRaw, [][]byte{serialize(ipv4Header(1, ipUDP), serialize(&layers.UDP{SrcPort: 1, DstPort: 2}, sctp))}},
		"IPv4 fragments":          {linkRaw, [][]byte{fragmentOf(5, 2, 0, sctp[16:]), fragmentOf(5, 0, layers.IPv4MoreFragments, sctp[:16])}},
		"IPv6 fragments": {linkIPv6, [][]byte{
			inIPv6(ipFragment, append(testtool.Hex(t, "8400 0001 00000009"), sctp[:24]...)),
			inIPv6(ipFragment, append(testtool.Hex(t, "8400 0018 00000009"), sctp[24:]...))}},
	} {
		messages, s := read(t, fileOf(t, c.link, c.frames...), nil)
		assert.Equal(t, []string{"s1ap hello, world"}, texts(messages), name)
		assert.Empty(t, s.Notes, name)
	}
}

func TestProtocolByIdentifierThenPort(t *testing.T) {
	onPort := serialize(ipv4Header(1, ipSCTP), sctpOf(29168, 1, chunk(whole, 1, 0, 0, "port")))
	file := fileOf(t, linkRaw, packet(1, 1, []byte{3, 0, 0, 4}, chunk(whole, 1, 0, 24, "a"), chunk(whole, 2, 0, 18<<24, "swapped"), chunk(whole, 3, 0, 0, "other")), onPort)
	messages, _ := read(t, file, nil)
	assert.Equal(t, []string{"sbcap a", "s1ap swapped", "sbcap port"}, texts(messages))
	messages, _ = read(t, file, wire.S1AP)
	assert.Contains(t, texts(messages), "s1ap other")
}

func TestAWrongPPIDIsNotedOnceALink(t *testing.T) {
	stop := string(testtool.Hex(t, "0001000f000002000500021100000b00020007"))
	var frames [][]byte
	for host, ppid := range []uint32{24, 0, 24 << 24, 18, 0, 0, 0, 0, 0, 0, 0} {
		frames = append(frames, serialize(ipv4Header(byte(10+host), ipSCTP), sctpOf(29168, 1, chunk(whole, 1, 0, ppid, stop), chunk(whole, 2, 0, ppid, stop))))
	}
	messages, s := read(t, fileOf(t, linkRaw, frames...), nil)
	assert.Equal(t, slices.Repeat([]string{"sbcap " + stop}, 22), texts(messages), "even under the PPID of S1AP")
	require.Len(t, s.Notes, 9)
	assert.Contains(t, s.Notes[0], "from 10.0.0.11:5000 to 10.0.0.9:29168, first in frame 2: SBc-AP comes with the SCTP PPID 0, and it must be 24 (TS 29.168 4.1.3)")
	assert.Contains(t, s.Notes[1], "PPID 402653184, which is 24 with its octets swapped")
	assert.Contains(t, s.Notes[2], "PPID 18, and it must be 24")
	assert.Equal(t, "other links with a wrong PPID: 2, the first in frame 10", s.Notes[8])
	assert.Zero(t, s.Lost)
}

func TestSCTPFragmentsInAnyOrder(t *testing.T) {
	const tag, last = 0x12345678, 0xffffffff
	for seed := range uint64(50) {
		frames := [][]byte{
			packet(1, tag, chunk(flagBeginning, last-1, 1, 18, "one ")), packet(1, tag, chunk(0, last, 1, 18, "two ")),
			packet(2, tag, chunk(0, last, 1, 18, "two ")), // sent again from the other address
			packet(1, tag, chunk(flagEnding, 0, 1, 18, "three"), chunk(flagBeginning, 1, 2, 18, "fo")), packet(1, tag, chunk(flagEnding, 2, 2, 18, "ur")),
			packet(1, tag+1, chunk(whole, 0, 1, 18, "apart")), packet(1, tag+1, chunk(whole, 0, 1, 18, "apart")),
		}
		testtool.Rand(seed, 0).Shuffle(len(frames), func(i, j int) { frames[i], frames[j] = frames[j], frames[i] })
		messages, s := read(t, fileOf(t, linkRaw, frames...), nil)
		assert.ElementsMatch(t, []string{"s1ap one two three", "s1ap four", "s1ap apart"}, texts(messages))
		assert.Equal(t, Summary{Frames: 7, Retransmissions: 2}, s)
	}
}

func TestLossesAreNoted(t *testing.T) {
	good := packet(1, 1, chunk(whole, 1, 0, 18, "good"))
	file := fileOf(t, linkRaw, good, packet(1, 1, chunk(flagBeginning, 2, 0, 18, "half")), good[:len(good)-2], good)
	messages, s := read(t, file[:len(file)-5], nil)
	assert.Equal(t, []string{"s1ap good"}, texts(messages))
	assert.Contains(t, s.Notes, "the capture is cut short after frame 3")
	assert.Contains(t, s.Notes, string(lostSnapped)+": 1, the first in frame 3")
	assert.Contains(t, s.Notes, string(lostPieces)+": 1, the first in frame 2")
}

func sabpOf(size int) []byte {
	pdu := []byte{0, 5, 0}
	for ; size >= 16384; size -= 16384 {
		pdu = append(append(pdu, 0xc1), make([]byte, 16384)...)
	}
	if size >= 128 {
		pdu = append(pdu, 0x80|byte(size>>8))
	}
	return append(append(pdu, byte(size)), bytes.Repeat([]byte{7}, size)...)
}

func TestSABPOverTCP(t *testing.T) {
	pdus := [][]byte{sabpOf(5), sabpOf(300), sabpOf(16384), sabpOf(0), sabpOf(16500)}
	all := slices.Concat(pdus...)
	tcp := func(at int, syn bool, b []byte) []byte {
		return serialize(ipv4Header(1, ipTCP), serialize(&layers.TCP{SrcPort: 999, DstPort: 3452, Seq: 0xffffff00 + uint32(at), SYN: syn}, b))
	}
	for seed := range uint64(20) {
		random := testtool.Rand(seed, 0)
		var frames [][]byte
		for at, end := 0, 0; at < len(all); at = end {
			end = min(len(all), at+1+random.IntN(1+at))
			from := max(0, at-random.IntN(3))
			frames = append(frames, tcp(from, false, all[from:end]))
		}
		frames = append(frames, frames[3])
		random.Shuffle(len(frames), func(i, j int) { frames[i], frames[j] = frames[j], frames[i] })
		messages, s := read(t, fileOf(t, linkRaw, slices.Insert(frames, 0, tcp(-1, true, nil))...), nil)
		require.Len(t, messages, len(pdus))
		for i, m := range messages {
			assert.Equal(t, pdus[i], m.PDU)
		}
		assert.Empty(t, s.Notes)
	}
	messages, s := read(t, fileOf(t, linkRaw, tcp(0, false, pdus[1][:9]), tcp(500, false, pdus[0])), nil)
	require.Len(t, messages, 1)
	assert.Equal(t, pdus[0], messages[0].PDU)
	assert.Equal(t, []string{string(lostStream) + ": 1, the first in frame 2"}, s.Notes)
}

func ownCapture(t testing.TB, pdu []byte) []byte {
	var b bytes.Buffer
	w := pcapwrite.NewWriter(&b, time.Unix(0, 0))
	for at, p := range wire.Protocols {
		w.Message(trace.Message{At: cells.Time(at), Protocol: p, From: trace.Node{Role: trace.MME}, To: trace.Node{Role: trace.ENB}, PDU: pdu})
	}
	w.Air(1239, 0, &cells.Cell{}, true, []byte{0x10})
	require.NoError(t, w.Err())
	return b.Bytes()
}

func TestOwnCaptures(t *testing.T) {
	for _, pdu := range [][]byte{sabpOf(9), sabpOf(300_000)} {
		var zipped bytes.Buffer
		z := gzip.NewWriter(&zipped)
		_, err := z.Write(ownCapture(t, pdu))
		require.NoError(t, err)
		require.NoError(t, z.Close())
		messages, s := read(t, zipped.Bytes(), nil)
		air := len(wire.Protocols)
		require.Len(t, messages, air+1)
		for p, m := range messages[:air] {
			assert.Equal(t, wire.Protocols[p], m.Protocol)
			assert.Equal(t, "172.16.0.1", m.From.Addr().String())
			assert.True(t, bytes.Equal(pdu, m.PDU))
		}
		assert.Equal(t, PCCH, messages[air].Channel)
		assert.Equal(t, pws.Some(RadioTime{123, 9}), messages[air].Radio)
		assert.Equal(t, 1239*time.Millisecond, messages[air].At)
		assert.Empty(t, s.Notes)
	}
}

func TestCapturesOfText2pcap(t *testing.T) {
	text2pcap, dir := testtool.Need(t, "text2pcap"), t.TempDir()
	in, out := filepath.Join(dir, "in.txt"), filepath.Join(dir, "out")
	require.NoError(t, os.WriteFile(in, []byte("10:00:00.25\n0000 00 05 00 01 07\n10:00:01.75\n0000 00 05 00 01 08\n"), 0o600))
	for _, args := range [][]string{
		{"-F", "pcap", "-S", "1,2,18"}, {"-F", "nsecpcap", "-S", "1,36412,0", "-6", "fd00::1,fd00::2"},
		{"-F", "pcapng", "-S", "1,2,24"}, {"-T", "1,3452"}, {"-P", "s1ap"},
	} {
		printed, err := exec.Command(text2pcap, append(args, "-t", "%H:%M:%S.%f", in, out)...).CombinedOutput()
		require.NoError(t, err, "%s", printed)
		file, err := os.ReadFile(out)
		require.NoError(t, err)
		messages, _ := read(t, file, nil)
		require.Len(t, messages, 2, args)
		assert.Equal(t, "0005000108", hex.EncodeToString(messages[1].PDU), args)
		assert.Equal(t, 1500*time.Millisecond, messages[1].At, args)
	}
}

// Records are read in place if the buffer has them, and copied if not.
func TestWhereAStreamIsSplitChangesNothing(t *testing.T) {
	old := fileOf(t, linkRaw, packet(1, 1, chunk(flagBeginning, 1, 0, 18, "a")), packet(1, 1, chunk(flagEnding, 2, 0, 18, "b")))
	file := slices.Concat(ownCapture(t, sabpOf(9)), old, ownCapture(t, sabpOf(5)))
	whole, _ := read(t, file, nil)
	require.Greater(t, len(whole), 2)
	for _, end := range []int{len(file), len(file) - 1, len(file) - 30} {
		want, summary := read(t, file[:end], nil)
		for split := range end {
			in := bufio.NewReader(io.MultiReader(bytes.NewReader(file[:split]), bytes.NewReader(file[split:end])))
			var got []Message
			s, err := Read(in, nil, func(m *Message) error {
				m.PDU = bytes.Clone(m.PDU)
				got = append(got, *m)
				return nil
			})
			require.NoError(t, err, split)
			require.Equal(t, want, got, split)
			require.Equal(t, summary, s, split)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(ownCapture(f, sabpOf(9)))
	f.Add(fileOf(f, linkRaw, packet(1, 1, chunk(flagBeginning, 1, 0, 18, "a")), packet(1, 1, chunk(flagEnding, 2, 0, 18, "b")),
		inIPv6(ipFragment, []byte{ipUDP, 0, 0, 1, 0, 0, 0, 9, 1, 2, 3, 4, 5, 6, 7, 8}),
		serialize(ipv4Header(1, ipTCP), serialize(&layers.TCP{DstPort: 3452}, sabpOf(3)))))
	f.Add(fileOf(f, linkEthernet, tunnelled(f)...))
	f.Add(fileOf(f, linkRaw, interleaved()...))
	f.Fuzz(func(t *testing.T, file []byte) {
		testtool.InProportion(t, len(file))
		in, _, err := Open(bytes.NewReader(file))
		if err != nil {
			return
		}
		latest := 0
		s, _ := Read(in, nil, func(m *Message) error {
			require.Positive(t, m.Frame)
			latest = max(latest, m.Frame)
			return nil
		})
		require.LessOrEqual(t, latest, s.Frames)
	})
}
