package pcapwrite_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
)

var (
	epoch = time.Unix(0, 0)
	cbc   = trace.Node{Role: trace.CBC}
	mme   = trace.Node{Role: trace.MME}
	enb   = trace.Node{Role: trace.ENB}
	rnc   = trace.Node{Role: trace.RNC}
)

func write(t *testing.T, origin time.Time, records func(*pcapwrite.Writer)) string {
	t.Parallel()
	var b bytes.Buffer
	w := pcapwrite.NewWriter(&b, origin)
	records(w)
	require.NoError(t, w.Err())
	path := filepath.Join(t.TempDir(), "test.pcapng")
	require.NoError(t, os.WriteFile(path, b.Bytes(), 0o600))
	testtool.Clean(t, path)
	return path
}

// counted puts aligned PER lengths around b, in fragments from 16K on.
func counted(b []byte) (out []byte) {
	for len(b) >= 1<<14 {
		blocks := min(len(b)>>14, 4)
		out = append(append(out, 0xc0|byte(blocks)), b[:blocks<<14]...)
		b = b[blocks<<14:]
	}
	if len(b) >= 128 {
		out = append(out, 0x80|byte(len(b)>>8))
	}
	return append(append(out, byte(len(b))), b...)
}

func ie(id uint16, value ...byte) []byte {
	return append(binary.BigEndian.AppendUint16(nil, id), append([]byte{0x40}, counted(value)...)...)
}

func request(procedure byte, ies ...[]byte) []byte {
	return append([]byte{0, procedure, 0}, counted(append([]byte{0, 0, byte(len(ies))}, slices.Concat(ies...)...))...)
}

func TestMessages(t *testing.T) {
	last := trace.Node{Role: trace.ENB, Index: 3_999_999}
	path := write(t, time.Unix(1700000000, 250e6), func(w *pcapwrite.Writer) {
		w.Message(trace.Message{At: 0, Protocol: wire.SBcAP, From: cbc, To: mme, PDU: request(0, ie(5, 0x11, 0x12))})
		w.Message(trace.Message{At: 1, Protocol: wire.S1AP, From: mme, To: last, PDU: request(43, ie(111, 0x11, 0x13))})
		w.Message(trace.Message{At: 1000, Protocol: wire.SABP, From: cbc, To: rnc, PDU: request(1, ie(6, 0x11, 0x14))})
	})
	assert.Equal(t, [][]string{
		{"1700000000.250000000", "192.168.0.1", "172.16.0.1", "29168", "0", "", ""},
		{"1700000000.251000000", "172.16.0.1", "100.125.9.0", "36412", "", "43", ""},
		{"1700000001.250000000", "192.168.0.1", "172.24.0.1", "3452", "", "", "1"},
	}, testtool.Tshark(t, path, "", "frame.time_epoch", "exported_pdu.ipv4_src", "exported_pdu.ipv4_dst",
		"exported_pdu.dst_port", "sbc-ap.procedureCode", "s1ap.procedureCode", "sabp.procedureCode"))
}

func TestLargeMessagesAreReassembled(t *testing.T) {
	// The identifier follows the bulk, so it shows only if the whole PDU was put together.
	large := func(procedure byte, id uint16, low byte) []byte {
		return request(procedure, ie(999, make([]byte, 270_000+int(low))...), ie(id, 0x11, low))
	}
	other := trace.Node{Role: trace.ENB, Index: 1}
	path := write(t, epoch, func(w *pcapwrite.Writer) {
		for i, ends := range [][2]trace.Node{{mme, enb}, {mme, enb}, {mme, other}, {enb, mme}, {other, mme}, {mme, enb}} {
			w.Message(trace.Message{Protocol: wire.S1AP, From: ends[0], To: ends[1], PDU: large(43, 111, byte(i))})
		}
		for i, ends := range [][2]trace.Node{{cbc, mme}, {cbc, mme}, {mme, cbc}} {
			w.Message(trace.Message{Protocol: wire.SBcAP, From: ends[0], To: ends[1], PDU: large(1, 5, byte(i))})
		}
		for i, ends := range [][2]trace.Node{{cbc, rnc}, {cbc, rnc}, {rnc, cbc}, {cbc, rnc}} {
			w.Message(trace.Message{Protocol: wire.SABP, From: ends[0], To: ends[1], PDU: large(1, 6, byte(i))})
		}
	})
	var got []string
	for _, row := range testtool.Tshark(t, path, "s1ap || sbc-ap.procedureCode || sabp", "s1ap.MessageIdentifier", "sbc-ap.Message_Identifier", "sabp.Message_Identifier") {
		got = append(got, strings.Join(row, "|"))
	}
	assert.Equal(t, []string{
		"4352||", "4353||", "4354||", "4355||", "4356||", "4357||",
		"|4352|", "|4353|", "|4354|",
		"||1100", "||1101", "||1102", "||1103",
	}, got)
}

func TestEverySizeNearTheRecordLimitCanBeRead(t *testing.T) {
	var want [][]string
	path := write(t, epoch, func(w *pcapwrite.Writer) {
		for size := 262_040; size < 262_080; size++ {
			w.Message(trace.Message{Protocol: wire.S1AP, From: mme, To: enb, PDU: request(43, ie(999, make([]byte, size)...), ie(111, 0x11, 0))})
			want = append(want, []string{"4352"})
		}
	})
	assert.Equal(t, want, testtool.Tshark(t, path, "s1ap", "s1ap.MessageIdentifier"))
	assert.NotEmpty(t, testtool.Tshark(t, path, "frame.len == 262144"))
}

func TestAir(t *testing.T) {
	fdd, tdd := &cells.Cell{}, &cells.Cell{SFNOffset: 1023, Radio: &cells.Radio{Duplex: cells.SA1}}
	path := write(t, epoch, func(w *pcapwrite.Writer) {
		w.Air(9, 0, fdd, true, []byte{0x10})
		w.Air(126, 15_999_999, tdd, false, testtool.Hex(t, "0020 1102 3000 0580"))
	})
	assert.Equal(t, [][]string{
		{"0.009000000", "10.0.0.1", "1", "65534", "0", "9", "0", ""},
		{"0.126000000", "10.244.36.0", "2", "65535", "11", "6", "", "4354"},
	}, testtool.Tshark(t, path, "", "frame.time_epoch", "exported_pdu.ipv4_src", "mac-lte.radio-type", "mac-lte.rnti",
		"mac-lte.sfn", "mac-lte.subframe", "lte-rrc.etws_Indication", "lte-rrc.messageIdentifier"))
}

func TestBMC(t *testing.T) {
	dcs, contents, err := cbs.Encode("Go uphill", "en")
	require.NoError(t, err)
	path := write(t, epoch, func(w *pcapwrite.Writer) {
		w.BMC(5, 1, append([]byte{1, 0x11, 0x12, 0x40, 0x01, byte(dcs)}, contents...))
	})
	// Wireshark 4.0 unpacks the page's length octet as one more character.
	assert.Equal(t, [][]string{{"10.0.0.2", "1", "4370", "0x4001"}}, testtool.Tshark(t, path, `gsm_cbs.message_content matches "^Go uphill"`,
		"exported_pdu.ipv4_src", "bmc.message_type", "gsm_cbs.message-identifier", "gsm_cbs.serial_number"))
}

func TestWiresharkReadsThePages(t *testing.T) {
	const gsm = "@£$¥èéùìòÇØøÅåΔ_ΦΓΛΩΠΨΣΘΞÆæßÉ !\"#¤%&'()*+-./0123456789:;<=>?¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿"
	kana := strings.Repeat("つ", 41)
	cases := []struct{ text, language, pages string }{
		{gsm + "abcdefghijklmnopqrstuvwxyzäöñüà^{}[~]|€.", "", gsm + ",abcdefghijklmnopqrstuvwxyzäöñüà^{}[~]|€."},
		{strings.Repeat("x", 92) + "€5", "en", strings.Repeat("x", 92) + ",€5"},
		{"1234567", "de", `1234567\r`},
		{"1234567@", "", "1234567@"},
		{"Vaara", "et", `et\rVaara`},
		{kana + "津波", "", kana + ",津波"},
	}
	var want [][]string
	path := write(t, epoch, func(w *pcapwrite.Writer) {
		for _, c := range cases {
			dcs, contents, err := cbs.Encode(c.text, c.language)
			require.NoError(t, err)
			sized := append(binary.BigEndian.AppendUint16(nil, uint16(len(contents)-1)), contents...)
			w.Message(trace.Message{Protocol: wire.S1AP, From: mme, To: enb, PDU: request(36, ie(118, byte(dcs)), ie(119, sized...))})
			want = append(want, []string{c.pages})
		}
	})
	assert.Equal(t, want, testtool.Tshark(t, path, "", "s1ap.WarningMessageContents.decoded_page"))
}

func TestHeaderSaysNothingOfTheMachine(t *testing.T) {
	var b bytes.Buffer
	require.NoError(t, pcapwrite.NewWriter(&b, time.Now()).Err())
	assert.Equal(t, "0a0d0d0a1c0000004d3c2b1a01000000ffffffffffffffff1c000000"+"0100000014000000fc0000000000040014000000", hex.EncodeToString(b.Bytes()))
}

type failsOnce struct{ calls int }

var errFull = errors.New("disk full")

func (f *failsOnce) Write(p []byte) (int, error) {
	if f.calls++; f.calls == 1 {
		return 0, errFull
	}
	return len(p), nil
}

func TestErrorsAreSticky(t *testing.T) {
	out := &failsOnce{}
	w := pcapwrite.NewWriter(out, epoch)
	for range 5000 {
		w.Air(0, 0, &cells.Cell{}, true, []byte{0x10})
	}
	assert.ErrorIs(t, w.Err(), errFull)
	assert.ErrorIs(t, w.Err(), errFull)
	assert.Equal(t, 1, out.calls)

	w = pcapwrite.NewWriter(io.Discard, epoch)
	w.Air(0, 1<<24, &cells.Cell{}, true, []byte{0x10})
	assert.ErrorContains(t, w.Err(), "cell index 16777216 has no address")

	w = pcapwrite.NewWriter(io.Discard, epoch)
	w.Air(0, 0, &cells.Cell{}, false, make([]byte, 1<<18))
	assert.ErrorContains(t, w.Err(), "Wireshark reads at most 262144")
}

func TestAirDoesNotAllocate(t *testing.T) {
	w, cell, pdu := pcapwrite.NewWriter(io.Discard, epoch), &cells.Cell{}, make([]byte, 277)
	assert.Zero(t, testing.AllocsPerRun(1, func() {
		for range 10000 {
			w.Air(7, 3, cell, false, pdu)
		}
	}))
}

func BenchmarkAir(b *testing.B) {
	w, cell, pdu := pcapwrite.NewWriter(io.Discard, epoch), &cells.Cell{}, make([]byte, 277)
	b.ReportAllocs()
	for b.Loop() {
		w.Air(7, 3, cell, false, pdu)
	}
}
