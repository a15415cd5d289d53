package sib_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func nrSIB1(window cells.Time, slots int, serving *sib.ServingCell, list ...sib.SchedulingInfo) sib.BCCH {
	if serving != nil {
		space := pws.Some(sib.SearchSpace{ID: 1, Period: serving.SCS.Slots(1), Duration: 1})
		serving.Beams, serving.PagingSpace, serving.SISpace = 1, space, space
	}
	return sib.BCCH{SIB1: &sib.SIB1{PLMNs: []cells.PLMN{plmn}, SchedulingInfoList: list, SIWindowLength: window,
		TAC5GS: pws.Some[cells.TAC5GS](1), NR: &sib.NRSIB1{CellIdentity: 0x66c001, WindowSlots: slots, Serving: serving}}}
}

func every(p cells.Frames, number sib.Type) sib.SchedulingInfo {
	return sib.SchedulingInfo{Periodicity: p, SIBs: []sib.Type{number.OnNR()}}
}

var nrQuake = pws.ID{MessageIdentifier: 4352, SerialNumber: 0x3001}

// nrVectors were encoded by pycrate.
var nrVectors = map[string]sib.BCCH{
	"48000820020100000100066c001800401880": nrSIB1(0, 20, nil, every(16, 8)),
	"6c80000208008040000040019b00060010400100200800000000cd0db2443c6e08040000101000082484804f16c000": nrSIB1(20, 20,
		&sib.ServingCell{NR: cells.NR{SCS: 15, Ns: 1}, Band: 3, PagingCycle: 128, N: cells.OneT}, every(16, 2)),
	"6c80000208008040000040019b00060310400080208029003184213400000008c90d6d8c3c6e080a00000808000412424020b01d8048f16c0000": nrSIB1(20, 40,
		&sib.ServingCell{NR: cells.NR{SCS: 30, Ns: 1, TDD: cells.UsualTDD(30)}, Band: 78, PagingCycle: 128, N: cells.OneT},
		every(16, 2), every(16, 6), every(16, 7), every(32, 8)),
	"0010110030010180": {SIBs: []sib.Type{sib.Type10}, SIB10: &sib.SIB10{ID: nrQuake, WarningType: 0x180, NR: true}},
	"001408801800c136" + strings.Repeat("4500", 26) + "4552": {SIBs: []sib.Type{sib.Type11}, Segments: []sib.Segment{
		{ID: nrQuake, Type: sib.Type11, Number: 1, Last: true, Contents: append(bytes.Repeat([]byte("E\x00"), 26), "ER"...), NR: true}}},
	"001984449000602a00802a00228029802a00068" + strings.Repeat("0068", 36) + "4240518145c71c695555000a000": {SIBs: []sib.Type{sib.Type12}, Segments: []sib.Segment{
		{ID: pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001}, Type: sib.Type12, Last: true, DataCodingScheme: pws.Some[pws.DataCodingScheme](0x48), NR: true,
			Contents: []byte("\x01\x00T\x00E\x00S\x00T" + strings.Repeat("\x00\r", 37) + "\x08"), Coordinates: []byte("\x30\x28\xb8\xe3\x8d\x2a\xaa\xa0\x01\x40")}}},
}

func TestNRVectorsBothWays(t *testing.T) {
	for digits, m := range nrVectors {
		pdu := testtool.Hex(t, digits)
		switch {
		case m.SIB1 != nil:
			assert.Equal(t, pdu, encode(t, m.SIB1))
		case m.SIB10 != nil:
			assert.Equal(t, pdu, encode(t, m.SIB10))
		default:
			assert.Equal(t, pdu, encode(t, &m.Segments[0]))
		}
		got, err := sib.Decode(append(pdu, 0, 0), true)
		assert.NoError(t, err)
		assert.Equal(t, m, got)
		for cut := range pdu {
			_, err := sib.Decode(pdu[:cut], true)
			assert.Error(t, err, "%s cut to %d octets", digits, cut)
		}
	}
}

// eachLine yields messages that pycrate encoded from random values of the ASN.1, each with what comes late in it.
func eachLine(t testing.TB, file string, each func(pdu []byte, want string)) {
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	for line := range strings.Lines(string(data)) {
		digits, want, _ := strings.Cut(strings.TrimSpace(line), " ")
		each(testtool.Hex(t, digits), want)
	}
}

func TestNRFieldsAreFoundBehindAnyOthers(t *testing.T) {
	eachLine(t, "testdata/nr_random.txt", func(pdu []byte, want string) {
		m, err := sib.Decode(pdu, true)
		require.NoError(t, err, "%x", pdu)
		if m.SIB1 == nil {
			require.Equal(t, want, fmt.Sprintf("%s %s %d", m.SIBs[0].Name(true), m.SIBs[1].Name(true), m.SIB10.SerialNumber), "%x", pdu)
			return
		}
		s, c := m.SIB1.NR, m.SIB1.NR.Serving
		require.Equal(t, want, fmt.Sprintf("%#x s%d %dkHz rf%d %s+%d ns%d %dbeams %s",
			s.CellIdentity, s.WindowSlots, c.SCS, c.PagingCycle, c.N, c.PagingOffset, c.Ns, c.Beams, c.TDD), "%x", pdu)
	})
}

func TestNRSegmentsFill2976Bits(t *testing.T) {
	for _, c := range []struct {
		sib               sib.Type
		text, coordinates int // the most that one segment holds
	}{{sib.Type11, 362, 0}, {sib.Type12, 361, 0}, {sib.Type12, 350, 10}, {sib.Type12, 231, 128}} {
		n := sib.Notification{Type: c.sib, Contents: noise(c.text), Coordinates: noise(c.coordinates), NR: true}
		segments, err := n.Split(0)
		require.NoError(t, err)
		require.Len(t, segments, 1)
		assert.Len(t, encode(t, &segments[0]), 2976/8)
		n.Contents = noise(c.text + 1)
		segments, _ = n.Split(0)
		assert.Len(t, segments, 2)
	}
	radio := cells.DefaultNRRadio()
	segments, err := (&sib.Notification{Type: sib.Type11, Contents: noise(9600), NR: true}).SplitBeside(0, sib.MaxSIB6)
	require.NoError(t, err)
	assert.Len(t, encode(t, &sib.SI{Radio: &radio, SIB10: new(sib.SIB10), Segment: &segments[0]}), 2976/8)
}

func TestShortMessage(t *testing.T) {
	assert.Equal(t, []byte{0x40, 0x40, 0x80}, sib.Paging{SystemInfoModification: true}.AppendShortMessage(
		sib.Paging{CMAS: true}.AppendShortMessage(sib.Paging{ETWS: true}.AppendShortMessage(nil))))
	for bits, want := range map[byte]sib.Paging{0x3f: {}, 0x40: {ETWS: true, CMAS: true}, 0x80: {SystemInfoModification: true}} {
		got, err := sib.DecodePage([]byte{bits}, true)
		assert.NoError(t, err)
		assert.Equal(t, want, got)
	}
	_, err := sib.DecodePage(nil, true)
	assert.ErrorContains(t, err, "one octet")
}

func TestWiresharkReadsNR(t *testing.T) {
	var file bytes.Buffer
	w, radio := pcapwrite.NewWriter(&file, time.Unix(0, 0)), cells.DefaultNRRadio()
	cell := &cells.Cell{NR: true, SFNOffset: 148}
	dcs, contents, err := cbs.Encode("Take cover.", "")
	require.NoError(t, err)
	si := sib.SI{Radio: &radio, SIB10: &sib.SIB10{ID: etws, SecurityInfo: noise(50)},
		Segment: &sib.Segment{ID: cmas, Type: sib.Type12, Last: true, DataCodingScheme: pws.Some(dcs), Contents: contents, Coordinates: three}}
	for _, number := range []sib.Type{2, 3, 4, 5, 9, 10, 11, 12, 13, 14} {
		si.Ordinary = append(si.Ordinary, number.OnNR())
	}
	got, err := sib.Decode(encode(t, &si), true)
	require.NoError(t, err)
	assert.Equal(t, slices.Concat(si.Ordinary, []sib.Type{sib.Type10, sib.Type12}), got.SIBs)
	w.Air(3, 0, cell, false, encode(t, &si))

	sib1 := nrSIB1(5, 10, &sib.ServingCell{Band: 41, PagingCycle: 256, N: cells.OneSixteenthT, NR: cells.NR{SCS: 30, PagingOffset: 13, Ns: 4,
		TDD: cells.TDD{{Slots: 6, DownlinkSlots: 3, DownlinkSymbols: 6, UplinkSlots: 2, UplinkSymbols: 4}, {Slots: 4, DownlinkSlots: 4}}}},
		sib.SchedulingInfo{Periodicity: 512, SIBs: got.SIBs})
	sib1.SIB1.PLMNs = append(sib1.SIB1.PLMNs, cells.PLMN{0x13, 0x00, 0x14})
	got, err = sib.Decode(encode(t, sib1.SIB1), true)
	require.NoError(t, err)
	assert.Equal(t, sib1, got)
	w.Air(20, 0, cell, false, encode(t, sib1.SIB1))
	w.Air(29, 0, cell, true, []byte{0x40})

	path := filepath.Join(t.TempDir(), "air.pcapng")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	testtool.Clean(t, path)
	var rows []string
	for _, row := range testtool.Tshark(t, path, "", "frame.comment", "nr-rrc.sib_TypeAndInfo_item", "nr-rrc.warningMessageSegment.decoded_page", "nr-rrc.warningAreaCoordinatesSegment",
		"nr-rrc.type", "nr-rrc.oneSixteenthT", "nr-rrc.ns", "nr-rrc.nrofDownlinkSlots", "nr-rrc.dl_UL_TransmissionPeriodicity_v1530", "nr-rrc.t300", "exported_pdu.col_proto_str", "data.data") {
		rows = append(rows, strings.Join(strings.Fields(strings.Join(row, " ")), " "))
	}
	assert.Equal(t, []string{"SFN 148 slot 6 0,1,2,3,7,8,9,10,11,12,4,6 Take cover. 9c4e27",
		"SFN 150 slot 0 0,1,2,3,7,8,9,10,11,12,4,6 13 0 3,4 0 5", "SFN 150 slot 18 NR Short Message 40"}, rows)
}

func TestAnNgENBsSIB1HasIts5GSTAC(t *testing.T) {
	s := &sib.SIB1{PLMNs: []cells.PLMN{plmn, {0x13, 0x00, 0x14}}, CellIdentity: 0x19c01, FreqBandIndicator: 7, SIWindowLength: 20,
		SchedulingInfoList: []sib.SchedulingInfo{{Periodicity: 16}}, TAC5GS: pws.Some[cells.TAC5GS](0x010203)}
	got, err := sib.DecodeBCCH(encode(t, s))
	require.NoError(t, err)
	assert.Equal(t, s, got.SIB1)
	assert.Equal(t, [][]string{{"", "010203", "1,2", "1", "1"}}, dissect(t, [][]byte{encode(t, s)},
		"lte-rrc.trackingAreaCode_5GC_r15", "lte-rrc.plmn_Index_r15", "lte-rrc.cellId_Index_r15", "lte-rrc.cellBarred_5GC_r15"))
	eachLine(t, "testdata/ng_enb_random.txt", func(pdu []byte, want string) {
		got, err := sib.DecodeBCCH(pdu)
		require.NoError(t, err)
		require.Equal(t, want, fmt.Sprint(got.SIB1.TAC5GS.Or(0)), "%x", pdu)
	})
}

func FuzzDecodeNR(f *testing.F) {
	for digits := range nrVectors {
		f.Add(testtool.Hex(f, digits))
	}
	eachLine(f, "testdata/nr_random.txt", func(pdu []byte, _ string) { f.Add(pdu) })
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		m, err := sib.Decode(pdu, true)
		if err != nil {
			require.Zero(t, m)
		}
		for _, s := range m.Segments {
			again, err := sib.Decode(encode(t, &s), true)
			require.NoError(t, err)
			require.Equal(t, encode(t, &s), encode(t, &again.Segments[0]))
		}
		if m.SIB1 == nil {
			return
		}
		if written, err := m.SIB1.Append(nil); err == nil {
			again, err := sib.Decode(written, true)
			require.NoError(t, err)
			require.Equal(t, written, encode(t, again.SIB1))
		}
	})
}
