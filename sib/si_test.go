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

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapwrite"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/sib"
)

var ordinary = []sib.Type{2, 3, 4, 5, 6, 7, 8, 9, 13, 14, 15, 16, 17, 18, 19, 20, 21, 24, 25, 26, sib.Type26a, 27, 28, 29, 30, 31, 32}

// dissect returns Wireshark's fields for each BCCH-DL-SCH message, after one that lists its SIBs by index. None may be malformed.
func dissect(t *testing.T, pdus [][]byte, fields ...string) [][]string {
	var file bytes.Buffer
	w := pcapwrite.NewWriter(&file, time.Unix(0, 0))
	for _, pdu := range pdus {
		w.Air(0, 0, &cells.Cell{}, false, pdu)
	}
	require.NoError(t, w.Err())
	path := filepath.Join(t.TempDir(), "air.pcapng")
	require.NoError(t, os.WriteFile(path, file.Bytes(), 0o600))
	rows := testtool.Tshark(t, path, "!(_ws.malformed || _ws.expert.severity == error)", append([]string{"lte-rrc.sib_TypeAndInfo_item"}, fields...)...)
	require.Len(t, rows, len(pdus))
	return rows
}

func indexes(types []sib.Type) string {
	all := slices.Insert(slices.Clone(ordinary), 8, 10, 11, 12)
	var list []string
	for _, t := range types {
		list = append(list, fmt.Sprint(slices.Index(all, t)))
	}
	return strings.Join(list, ",")
}

func TestWiresharkReadsSharedMessages(t *testing.T) {
	dcs, contents, err := cbs.Encode("Take cover.", "")
	require.NoError(t, err)
	radio := &cells.Radio{PagingCycle: 64, NB: cells.OneEighthT,
		MBSFN: []cells.MBSFN{{Period: 2, Offset: 1, Subframes: 0b110001}, {Period: 32, Offset: 7, FourFrames: true, Subframes: 0x812345}}}
	lists := [][]sib.Type{ordinary}
	for i := range ordinary {
		lists = append(lists, ordinary[i:i+1])
	}
	var pdus [][]byte
	for i, types := range lists {
		m := sib.SI{Ordinary: types, Radio: radio, SIB10: &sib.SIB10{ID: etws, WarningType: 0x580},
			Segment: &sib.Segment{ID: etws, Type: sib.Type11 + sib.Type(i%2), Last: true, Contents: contents}}
		m.Segment.DataCodingScheme.Value, m.Segment.DataCodingScheme.Present = dcs, true
		pdus, lists[i] = append(pdus, encode(t, &m)), slices.Concat(types, []sib.Type{10, m.Segment.Type})
		want := sib.BCCH{SIBs: lists[i], SIB10: m.SIB10, Segments: []sib.Segment{*m.Segment}}
		if types[0] == sib.Type2 {
			want.SIB2 = &sib.SIB2{PagingCycle: 64, NB: cells.OneEighthT, MBSFN: radio.MBSFN}
		}
		got, err := sib.DecodeBCCH(pdus[i])
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
	rows := dissect(t, pdus, "lte-rrc.warningMessageSegment.decoded_page", "lte-rrc.defaultPagingCycle", "lte-rrc.nB",
		"lte-rrc.radioframeAllocationPeriod", "lte-rrc.radioframeAllocationOffset", "lte-rrc.oneFrame", "lte-rrc.fourFrames")
	for i, row := range rows {
		assert.Equal(t, indexes(lists[i]), row[0])
		assert.Contains(t, row[1], "Take cover.", lists[i])
	}
	assert.Equal(t, []string{"1", "5", "1,5", "1,7", "c4", "812345"}, rows[0][2:])
}

func TestWhatCannotBeWrittenIsLeftOut(t *testing.T) {
	primary := &sib.SIB10{ID: etws}
	assert.Equal(t, encode(t, primary), encode(t, &sib.SI{Ordinary: []sib.Type{0, 1, 11, 22, 200}, SIB10: primary}))
	_, err := new(sib.SI).Append(nil)
	assert.ErrorContains(t, err, "sib-TypeAndInfo")

	listing := func(types ...sib.Type) *sib.SIB1 {
		return &sib.SIB1{PLMNs: []cells.PLMN{plmn}, FreqBandIndicator: 1, SIWindowLength: 20, SchedulingInfoList: []sib.SchedulingInfo{{Periodicity: 8, SIBs: types}}}
	}
	got, err := sib.DecodeBCCH(encode(t, listing(append([]sib.Type{0}, ordinary[1:]...)...)))
	require.NoError(t, err)
	assert.Equal(t, listing(ordinary[1:]...), got.SIB1)
}
