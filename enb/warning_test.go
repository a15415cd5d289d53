package enb_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// The tests here follow TS 36.413 8.12.

func Test8_12_1_2_AreaAndResultLists(t *testing.T) {
	seven, eight := cells.TAI{PLMN: plmn, TAC: 7}, cells.TAI{PLMN: shared, TAC: 8}
	for _, c := range []struct {
		list area.List
		want area.Results
	}{
		{area.List{}, area.Results{Cells: counted(0, 0, 1, 2)}},
		{only(2, 9, 0, 2), area.Results{Cells: counted(0, 2, 0)}},
		{only(9), area.Results{}},
		{area.List{TAIs: []cells.TAI{eight, {PLMN: shared, TAC: 7}, seven, eight}},
			area.Results{TAIs: []area.TAIResult{{TAI: eight, Cells: counted(0, 2)}, {TAI: seven, Cells: counted(0, 0, 1)}}}},
		{area.List{EAIs: []cells.EAI{1, 9, 0}}, area.Results{EAIs: []area.EAIResult{{EAI: 1, Cells: counted(0, 0, 1)}, {EAI: 0, Cells: counted(0, 0)}}}},
	} {
		r, m := newRig(t, enb.Options{}), text(1, false)
		m.WarningAreaList = c.list
		assert.Equal(t, c.want, r.write(m))
		r.wait(5)
		for i := range 3 {
			named := slices.Contains(slices.Collect(c.want.All), counted(0, i)[0])
			assert.Equal(t, named, len(r.frames[i]) > 0)
			assert.Equal(t, named, r.decisions[i].Reason == enb.Matched, r.decisions[i].Text)
		}
		// 8.12.2.2: Kill is answered in the same form, with counts.
		count(c.want.Cells)
		for _, g := range c.want.TAIs {
			count(g.Cells)
		}
		for _, g := range c.want.EAIs {
			count(g.Cells)
		}
		assert.Equal(t, c.want, r.kill(s1ap.KillRequest{ID: m.ID, WarningAreaList: c.list}))
	}
}

func count(list []area.CellResult) {
	for i := range list {
		list[i].Broadcasts++
	}
}

func Test8_12_1_2_ReplacementAndConcurrency(t *testing.T) {
	r, older := newRig(t, enb.Options{}), text(1, false)
	r.write(text(5, true))
	r.write(text(6, true))
	r.wait(5)
	older.WarningAreaList = only(0)
	r.write(older)
	r.wait(60)
	assert.Equal(t, []int{5, 6}, r.serials(0, scheduler.SIB12))
	assert.Equal(t, []int{1, 1, 1}, r.serials(0, scheduler.SIB11))
	assert.Equal(t, []int{5, 6, 5, 6, 5, 6}, r.serials(1, scheduler.SIB12))
	assert.Contains(t, r.said(enb.Replaced).Text, "replaces 4370/0x0006 after 1 complete")
}

func Test8_12_1_2_Duplicates(t *testing.T) {
	for release, afterwards := range map[s1ap.Release]int{0: 6, 8: 3} {
		r, first := newRig(t, enb.Options{Release: release}), text(1, false)
		first.WarningAreaList = only(0)
		r.write(first)
		r.wait(15)
		assert.Equal(t, counted(0, 0, 1, 2), r.write(text(1, false)).Cells)
		assert.Equal(t, 0, r.said(enb.Duplicate).Cell)
		r.wait(60)
		assert.Len(t, r.serials(0, scheduler.SIB11), 3)
		assert.Len(t, r.serials(1, scheduler.SIB11), 3)
		assert.Equal(t, counted(0, 0), r.write(first).Cells)
		r.wait(60)
		assert.Len(t, r.serials(0, scheduler.SIB11), afterwards)
	}
}

func Test8_12_1_3_PeriodAndCount(t *testing.T) {
	for _, c := range []struct {
		count            uint16
		period, extended pws.Seconds
		passes           [2]int // without and with the concurrent indicator, in 100 s
	}{
		{0, 0, 0, [2]int{0, 0}}, {0, 10, 0, [2]int{0, 10}}, {1, 0, 0, [2]int{1, 1}}, {2, 0, 0, [2]int{0, 0}},
		{4, 10, 0, [2]int{4, 4}}, {4, 10, 4096, [2]int{1, 1}}, {4, 0, 4096, [2]int{1, 1}},
	} {
		for i, kind := range []scheduler.Kind{scheduler.SIB11, scheduler.SIB12} {
			r, m := newRig(t, enb.Options{}), text(1, i == 1)
			m.NumberOfBroadcastsRequested, m.RepetitionPeriod = c.count, c.period
			m.ExtendedRepetitionPeriod = pws.Optional[pws.Seconds]{Value: c.extended, Present: c.extended > 0}
			assert.Equal(t, c.passes[i] == 0, r.write(m).Empty(), c)
			r.wait(100)
			assert.Len(t, r.serials(0, kind), c.passes[i], c)
			if c.passes[i] == 0 {
				assert.Equal(t, "TS 36.413 8.12.1.3", r.said(enb.NoText).Clause)
			}
		}
	}
	r, m := newRig(t, enb.Options{Release: 8}), text(1, false)
	m.RepetitionPeriod = 0
	r.write(m)
	r.wait(100)
	assert.Len(t, r.serials(0, scheduler.SIB11), 1, "in Release 8 a period of 0 means once")
}

func Test8_12_1_2_PrimaryIgnoresPeriodAndCount(t *testing.T) {
	r, security := newRig(t, enb.Options{}), bytes.Repeat([]byte{9}, 50)
	assert.Len(t, r.write(&request{ID: id(1), WarningType: pws.Some[pws.WarningType](0x580), WarningSecurityInfo: security}).Cells, 3)
	r.wait(60)
	heard := r.heard(0, scheduler.SIB10)
	require.Len(t, heard, 9)
	assert.Equal(t, &sib.SIB10{ID: id(1), WarningType: 0x580, SecurityInfo: security}, heard[0].SIB10)
}

func Test8_12_1_2_CoordinatesGoOnlyInSIB12(t *testing.T) {
	r := newRig(t, enb.Options{})
	for serial := range pws.SerialNumber(2) {
		m := text(serial, serial == 1)
		m.WarningAreaCoordinates = []byte{0xaa}
		r.write(m)
	}
	r.wait(5)
	assert.Empty(t, r.heard(0, scheduler.SIB11)[0].Segments[0].Coordinates)
	assert.Equal(t, []byte{0xaa}, r.heard(0, scheduler.SIB12)[0].Segments[0].Coordinates)
	assert.Equal(t, pws.Some(id(0)), r.said(enb.Dropped).Warning)
}

func Test8_12_1_2_TextNeedsSchemeAndContents(t *testing.T) {
	r, noScheme, noContents := newRig(t, enb.Options{}), text(2, false), text(3, false)
	r.write(text(1, false))
	noScheme.DataCodingScheme.Present, noContents.WarningMessageContents = false, nil
	assert.True(t, r.write(noScheme).Empty())
	assert.True(t, r.write(noContents).Empty())
	r.said(enb.NothingToSend)
	assert.Len(t, r.write(&request{ID: id(1)}).Cells, 3, "an empty copy is still a duplicate")
	r.wait(60)
	assert.Equal(t, []int{1, 1, 1}, r.serials(0, scheduler.SIB11))
}

func TestLimitsAreReported(t *testing.T) {
	narrow, slow := cells.DefaultRadio(), cells.DefaultRadio()
	narrow.MaxSegment, slow.PagingCycle, slow.WarningPeriodicity = 19, 256, 256
	r, m := newRig(t, enb.Options{MaxWarnings: 1}, &narrow, &slow), text(1, true)
	m.WarningMessageContents, m.WarningType = make([]byte, 1246), pws.Some[pws.WarningType](0)
	assert.Equal(t, counted(0, 1, 2), r.write(m).Cells)
	assert.Contains(t, r.said(enb.Unsendable).Text, "need 66 or more segments")
	assert.Contains(t, r.said(enb.Overloaded).Text, "128%")
	assert.Equal(t, 1, r.said(enb.PeriodTooShort).Cell)
	assert.Equal(t, 1, r.said(enb.PrimarySlow).Cell)
	assert.Equal(t, counted(0, 0), r.write(text(2, true)).Cells)
	assert.Equal(t, 2, r.said(enb.Full).Cell)
}

func Test8_12_2_2_Kill(t *testing.T) {
	r := newRig(t, enb.Options{})
	r.write(text(1, true))
	r.write(text(2, true))
	r.wait(15)
	assert.True(t, r.kill(s1ap.KillRequest{ID: id(3)}).Empty())
	assert.Contains(t, r.said(enb.NothingToKill).Text, "4370/0x0001, 4370/0x0002")
	assert.Equal(t, counted(2, 0), r.kill(s1ap.KillRequest{ID: id(1), WarningAreaList: only(0)}).Cells)
	assert.Equal(t, counted(0, 1), r.kill(s1ap.KillRequest{ID: id(9), WarningAreaList: only(1), KillAllWarningMessages: true}).Cells)
	r.wait(60)
	assert.Equal(t, []int{1, 2, 1, 2, 2}, r.serials(0, scheduler.SIB12))
	assert.Equal(t, []int{1, 2, 1, 2}, r.serials(1, scheduler.SIB12))
	assert.Equal(t, []int{1, 2, 1, 2, 1, 2}, r.serials(2, scheduler.SIB12))
	assert.True(t, r.kill(s1ap.KillRequest{KillAllWarningMessages: true}).Empty())
}

func Test9_2_1_71_CountOverflows(t *testing.T) {
	for due, want := range map[cells.Time]uint16{65534: 65534, 65535: 65535, 65536: 65535, 1e6: 65535} {
		r, m := newRig(t, enb.Options{}), text(1, true)
		r.Cell(0).Watch(nil)
		m.NumberOfBroadcastsRequested, m.WarningAreaList = 0, only(0)
		r.write(m)
		r.wait(10 * due)
		assert.Equal(t, counted(want, 0), r.kill(s1ap.KillRequest{ID: m.ID}).Cells)
	}
}

func Test8_12_3_And_4_FailureAndRestart(t *testing.T) {
	r := newRig(t, enb.Options{})
	r.write(text(1, false))
	r.wait(5)
	assert.Equal(t, [][]byte{encode(t, &s1ap.PWSFailureIndication{Cells: only(2).Cells, GlobalENBID: r.Config().ID})}, r.Fail(r.now, 2))
	assert.Empty(t, r.Fail(r.now, 2))
	sent := len(r.frames[2])
	assert.Equal(t, counted(0, 0, 1), r.write(text(1, false)).Cells)
	assert.Equal(t, 2, r.said(enb.Down).Cell)
	assert.Equal(t, only(0, 1).Cells, decode[*s1ap.PWSRestartIndication](t, r.RestartIndications()[0]).Cells)
	r.wait(10)
	assert.Len(t, r.frames[2], sent)
	assert.Equal(t, [][]byte{encode(t, &s1ap.PWSRestartIndication{Cells: only(1, 2).Cells, GlobalENBID: r.Config().ID, EAIs: []cells.EAI{1, 2, 3},
		TAIs: []cells.TAI{{PLMN: plmn, TAC: 7}, {PLMN: plmn, TAC: 8}, {PLMN: shared, TAC: 8}}})}, r.Restart(r.now, 2, 1))
	assert.Equal(t, counted(2, 0), r.kill(s1ap.KillRequest{ID: id(1)}).Cells)
	assert.Len(t, r.write(text(1, false)).Cells, 3)

	old := newRig(t, enb.Options{Release: 8})
	assert.Empty(t, append(old.Fail(0), old.Restart(0)...))
}

func TestLongIndicationsAreSplit(t *testing.T) {
	for eais, want := range map[int][]int{0: {256, 256, 88}, 2: {128, 128, 128, 128, 88}, 256: slices.Repeat([]int{1}, 600)} {
		e, err := enb.New(station(600, func(i int, c *cells.Cell) {
			for n := range eais {
				c.EAIs = append(c.EAIs, cells.EAI(i*eais+n))
			}
		}), enb.Options{})
		require.NoError(t, err)
		var failed, restarted []int
		for _, pdu := range e.Fail(0) {
			failed = append(failed, len(decode[*s1ap.PWSFailureIndication](t, pdu).Cells))
		}
		for _, pdu := range e.Restart(0) {
			m := decode[*s1ap.PWSRestartIndication](t, pdu)
			assert.Len(t, m.EAIs, eais*len(m.Cells))
			restarted = append(restarted, len(m.Cells))
		}
		assert.Equal(t, []int{256, 256, 88}, failed)
		assert.Equal(t, want, restarted)
	}
}

func TestATerseENBWordsEachReasonOnce(t *testing.T) {
	r := newRig(t, enb.Options{})
	r.SetTerse(true)
	r.write(text(1, true))
	var texts []string
	for _, d := range r.decisions {
		texts = append(texts, d.Text)
	}
	assert.Equal(t, []string{"starts SIB12 in 1 segment, 3 times every 10s", "", ""}, texts)
}

func Test8_7_3_SetupRequest(t *testing.T) {
	r := newRig(t, enb.Options{})
	assert.Equal(t, &s1ap.S1SetupRequest{GlobalENBID: r.Config().ID, DefaultPagingDRX: s1ap.DRX128, SupportedTAs: []s1ap.SupportedTA{
		{TAC: 7, BroadcastPLMNs: []cells.PLMN{plmn}}, {TAC: 8, BroadcastPLMNs: []cells.PLMN{plmn, shared}}}}, r.SetupRequest())
}
