package sib_test

import (
	"bytes"
	"encoding/hex"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

var (
	etws   = pws.ID{MessageIdentifier: 0x1101, SerialNumber: 0x5a13}
	cmas   = pws.ID{MessageIdentifier: 0x111b, SerialNumber: 0x6c25}
	plmn   = cells.PLMN{0x00, 0xf1, 0x10}
	scheme = pws.Some[pws.DataCodingScheme](0x44)
	three  = []byte{0x9c, 0x4e, 0x27}

	vectors = map[string]sib.BCCH{
		"002011015a130300":                         {SIBs: []sib.Type{10}, SIB10: &sib.SIB10{ID: etws, WarningType: 0x300}},
		"002511015a130007389c4e88":                 {SIBs: []sib.Type{11}, Segments: []sib.Segment{{ID: etws, Type: 11, DataCodingScheme: scheme, Contents: three}}},
		"004005a111b6c250007389c4e88000":           {SIBs: []sib.Type{12}, Segments: []sib.Segment{{ID: cmas, Type: 12, DataCodingScheme: scheme, Contents: three}}},
		"0040084111b6c258a07389c4e02090217e400000": {SIBs: []sib.Type{12}, Segments: []sib.Segment{{ID: cmas, Type: 12, Number: 5, Last: true, Contents: three, Coordinates: []byte{0x17, 0xe4}}}},
		"404004032b670019b0280131a08484ec28814b48": {SIB1: &sib.SIB1{PLMNs: []cells.PLMN{plmn}, TAC: 0x2b67, CellIdentity: 0x19b02, FreqBandIndicator: 20, SIWindowLength: 10, SystemInfoValueTag: 9,
			SchedulingInfoList: []sib.SchedulingInfo{{Periodicity: 32, SIBs: []sib.Type{4}}, {Periodicity: 16, SIBs: []sib.Type{10}}, {Periodicity: 64, SIBs: []sib.Type{11}}, {Periodicity: 128, SIBs: []sib.Type{12}}}}},
	}
	pages = map[string]sib.Paging{"10": {ETWS: true}, "0b00": {CMAS: true}, "1b00": {ETWS: true, CMAS: true}, "20": {SystemInfoModification: true}}
)

func encode(t testing.TB, m interface{ Append([]byte) ([]byte, error) }) []byte {
	pdu, err := m.Append(nil)
	require.NoError(t, err)
	return pdu
}

func TestVectorsBothWays(t *testing.T) {
	for digits, m := range vectors {
		pdu := testtool.Hex(t, digits)
		switch {
		case m.SIB1 != nil:
			assert.Equal(t, pdu, encode(t, m.SIB1))
		case m.SIB10 != nil:
			assert.Equal(t, pdu, encode(t, m.SIB10))
		default:
			assert.Equal(t, pdu, encode(t, &m.Segments[0]))
		}
		got, err := sib.DecodeBCCH(append(pdu, 0, 0))
		assert.NoError(t, err)
		assert.Equal(t, m, got)
		for cut := range pdu {
			_, err := sib.DecodeBCCH(pdu[:cut])
			assert.Error(t, err, "%s cut to %d octets", digits, cut)
		}
	}
	for digits, p := range pages {
		assert.Equal(t, digits, hex.EncodeToString(p.Append(nil)))
		got, _, err := sib.DecodePCCH(testtool.Hex(t, digits))
		assert.NoError(t, err)
		assert.Equal(t, p, got)
	}
}

func noise(n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{byte(n)}).Read(b)
	return slices.Clip(append([]byte(nil), b...))
}

func TestSegmentCounts(t *testing.T) {
	for _, c := range []struct {
		t                                sib.Type
		text, coordinates, limit, pieces int
	}{
		{11, 1, 0, 0, 1}, {11, 267, 0, 0, 1}, {11, 268, 0, 0, 2}, {11, 535, 0, 0, 2}, {11, 536, 0, 0, 3}, {11, 1246, 0, 0, 5}, {11, 9600, 0, 0, 36},
		{12, 263, 0, 0, 1}, {12, 264, 0, 0, 2}, {12, 527, 0, 0, 2}, {12, 528, 0, 0, 3}, {12, 1246, 0, 0, 5}, {12, 9600, 0, 0, 37},
		{12, 159, 100, 0, 1}, {12, 160, 100, 0, 2}, {12, 9600, 1024, 0, 41}, {12, 4, 1024, 0, 4},
		{11, 9600, 0, 150, 64}, {11, 9600, 0, 149, 0}, {12, 3, 1024, 0, 0}, {11, 1, 1, 0, 0}, {11, 0, 0, 0, 0},
	} {
		n := sib.Notification{Type: c.t, Contents: noise(c.text), Coordinates: noise(c.coordinates)}
		segments, err := n.Split(c.limit)
		assert.Equal(t, c.pieces, len(segments), c)
		assert.Equal(t, c.pieces == 0, err != nil, c)
	}
}

func TestSplitFillsSegmentsAndTheyJoin(t *testing.T) {
	r := testtool.Rand(1, 2)
	for range 1500 {
		n := sib.Notification{ID: cmas, Type: sib.Type11 + sib.Type(r.IntN(2)), DataCodingScheme: 0x48, Contents: noise(1 + r.IntN([]int{10, 600, 9600}[r.IntN(3)]))}
		if n.Type == sib.Type12 {
			n.Coordinates = noise(r.IntN([]int{1, 10, 1025}[r.IntN(3)]))
		}
		limit := r.IntN(2) * r.IntN(300)
		about := []int{int(n.Type), len(n.Contents), len(n.Coordinates), limit}
		segments, err := n.Split(limit)
		if err != nil {
			safe := 257 // fits however it is divided between text and coordinates
			if limit > 0 {
				safe = min(safe, limit)
			}
			require.Greater(t, len(n.Contents)+len(n.Coordinates), safe*min(len(n.Contents), sib.MaxSegments), about)
			continue
		}
		fits := func(s sib.Segment) bool {
			return len(encode(t, &s)) <= sib.MaxSIMessage && (limit == 0 || len(s.Contents)+len(s.Coordinates) <= limit)
		}
		var j sib.Joiner
		for added, i := range r.Perm(len(segments)) {
			s := segments[i]
			require.True(t, fits(s), about)
			require.Equal(t, i == 0, s.DataCodingScheme.Present)
			m, err := sib.DecodeBCCH(encode(t, &s))
			require.NoError(t, err)
			j.Add(&m.Segments[0])
			require.Equal(t, added == len(segments)-1, j.Add(&m.Segments[0]), about)
			if !s.Last && len(segments[i+1].Contents) > 1 {
				s.Contents = make([]byte, len(s.Contents)+1)
				require.False(t, fits(s), "segment %d of %v could be larger", i, about)
			}
		}
		require.Equal(t, n, j.Notification())
	}
}

func TestWiresharkReadsTheAir(t *testing.T) {
	const words = "Move to high ground now. Do not return until the all clear is given by the authorities, and keep away from rivers."
	dcs, contents, err := cbs.Encode(words, "")
	require.NoError(t, err)
	var file bytes.Buffer
	w, cell := pcapwrite.NewWriter(&file, time.Unix(0, 0)), &cells.Cell{}
	w.Air(0, 0, cell, false, encode(t, &sib.SIB1{PLMNs: []cells.PLMN{plmn, {0x13, 0x40, 0x01}}, FreqBandIndicator: 38, Duplex: cells.SA6, SIWindowLength: 40,
		SchedulingInfoList: []sib.SchedulingInfo{{Periodicity: 8, SIBs: []sib.Type{3, 24}}, {Periodicity: 512, SIBs: nil}, {Periodicity: 16, SIBs: []sib.Type{12}}}}))
	w.Air(9, 0, cell, true, sib.Paging{ETWS: true, CMAS: true}.Append(nil))
	w.Air(20, 0, cell, false, encode(t, &sib.SIB10{ID: etws, WarningType: 0x580, SecurityInfo: bytes.Repeat([]byte{0xab}, 50)}))
	for i, id := range []pws.ID{etws, cmas} {
		n := sib.Notification{ID: id, Type: sib.Type11 + sib.Type(i), DataCodingScheme: dcs, Contents: contents}
		segments, err := n.Split(130)
		require.NoError(t, err)
		for _, s := range segments {
			w.Air(40, 0, cell, false, encode(t, &s))
		}
	}
	require.NoError(t, w.Err())
	path := filepath.Join(t.TempDir(), "air.pcapng")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	rows := testtool.Tshark(t, path, "!(_ws.malformed || _ws.expert.severity == error)", "lte-rrc.MCC_MNC_Digit", "lte-rrc.SIB_Type",
		"lte-rrc.subframeAssignment", "lte-rrc.cmas_Indication_r9", "lte-rrc.systemInformationBlockType10.dummy", "lte-rrc.warningMessageSegment.decoded_page")
	require.Len(t, rows, 7)
	assert.Equal(t, []string{"0,0,1,0,1,3,1,0,4,1,0", "0,19,9", "6"}, rows[0][:3])
	assert.Equal(t, "0", rows[1][3])
	assert.Equal(t, hex.EncodeToString(bytes.Repeat([]byte{0xab}, 50)), rows[2][4])
	for _, last := range []int{4, 6} {
		assert.Contains(t, rows[last][5], words[:93])
		assert.Contains(t, rows[last][5], words[93:])
	}
}

func FuzzDecodeBCCH(f *testing.F) {
	for digits := range vectors {
		f.Add(testtool.Hex(f, digits))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		m, err := sib.DecodeBCCH(pdu)
		if err != nil {
			require.Zero(t, m)
		}
		var j sib.Joiner
		for _, s := range m.Segments {
			again, err := sib.DecodeBCCH(encode(t, &s))
			require.NoError(t, err)
			require.Equal(t, encode(t, &s), encode(t, &again.Segments[0]))
			j.Add(&s)
			require.LessOrEqual(t, len(j.Notification().Contents), len(pdu))
		}
	})
}

func FuzzDecodePCCH(f *testing.F) {
	for digits := range pages {
		f.Add(testtool.Hex(f, digits))
	}
	f.Fuzz(func(t *testing.T, pdu []byte) {
		testtool.InProportion(t, len(pdu))
		p, records, _ := sib.DecodePCCH(pdu)
		require.LessOrEqual(t, records, len(pdu))
		again, _, err := sib.DecodePCCH(p.Append(nil))
		require.NoError(t, err)
		require.Equal(t, p, again)
	})
}
