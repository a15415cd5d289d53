package mme_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

func TestEachRequestEndsInOneTraceRecord(t *testing.T) {
	r := newRig(t, mme.Options{Records: true})
	r.cbc(0, warning(sbcap.Delivery{OMCID: []byte{0xab}, ListOfTAIs: tais(7)}))
	r.enb(1, answer)
	assert.Empty(t, r.reasons)
	r.enb(2, answer)
	assert.Equal(t, "trace record of the Write-Replace Warning, OMC ID ab: success: broadcast in 2 cells of 2 of 2 eNBs", r.texts)
	assert.Empty(t, r.warnings)
	assert.Equal(t, cells.Never, r.Deadline())

	r.cbc(0, warning(sbcap.Delivery{}))
	r.enb(1, nowhere)
	assert.Equal(t, []string{"not_broadcast"}, r.warnings)
	r.enb(2, rejection)
	assert.Equal(t, 10*cells.Second, r.Deadline())
	r.until(r.Deadline())
	assert.Equal(t, "trace record of the Write-Replace Warning, no OMC ID: failure: broadcast in 0 cells of 0 of 3 eNBs; "+
		"1 in no cell (eNB 001-01/101); 1 with an Error Indication (eNB 001-01/102); 1 with no answer (eNB 001-01/103)", r.texts)
	assert.Equal(t, []string{"trace_record"}, r.warnings)
	r.enb(3, answer)
	assert.Empty(t, r.reasons, "too late for the record")

	r.cbc(0, &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}})
	r.enb(1, &s1ap.KillResponse{ID: id, BroadcastCancelledAreaList: completed(5)})
	r.enb(2, &s1ap.KillResponse{ID: id})
	assert.Empty(t, r.warnings)
	r.DetachENB(3)
	r.Stop(r.now)
	assert.Equal(t, "trace record of the Stop Warning, no OMC ID: partial success: stopped in 1 cell of 1 of 3 eNBs, after up to 5 broadcasts; "+
		"1 with nothing to stop (eNB 001-01/102); 1 with no answer", r.texts)

	r.cbc(0, warning(sbcap.Delivery{OMCID: []byte{1}, ListOfTAIs: tais(5)}))
	assert.Contains(t, r.texts, "trace record of the Write-Replace Warning, OMC ID 01: refused with tracking-area-not-valid")
}

func inCells(enb uint32, n int) (list []area.CellResult) {
	for i := range uint32(n) {
		list = append(list, area.CellResult{ECGI: cells.ECGI{PLMN: home, Cell: enbID(enb).ENB.Cell(i)}})
	}
	return list
}

func TestResultsAreMergedUntilTheLastComesOrTimeIsUp(t *testing.T) {
	byTAI := func(tac cells.TAC, list ...area.CellResult) area.TAIResult {
		return area.TAIResult{TAI: tais(tac)[0], Cells: list}
	}
	a, b := inCells(101, 1), inCells(102, 2)
	first := &s1ap.WriteReplaceWarningResponse{ID: id, BroadcastCompletedAreaList: area.Results{TAIs: []area.TAIResult{byTAI(7, a[0])}}}
	second := &s1ap.WriteReplaceWarningResponse{ID: id, BroadcastCompletedAreaList: area.Results{TAIs: []area.TAIResult{byTAI(8, b[0]), byTAI(7, b[1])}}}
	both := area.Results{TAIs: []area.TAIResult{byTAI(7, a[0], b[1]), byTAI(8, b[0])}}
	empty := []cells.GlobalENBID{enbID(103)}

	r := newRig(t, mme.Options{Merge: 200, SBcRelease: 18})
	r.cbc(0, asking)
	assert.Empty(t, append(r.enb(1, first), r.enb(3, nowhere)...))
	assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningIndication{ID: id, BroadcastScheduledAreaList: both, BroadcastEmptyAreaList: empty}, 0, 1)}, r.enb(2, second))
	assert.Empty(t, r.until(200))

	r.cbc(0, asking)
	r.enb(1, first)
	assert.Empty(t, r.until(399))
	r.enb(2, second)
	assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningIndication{ID: id, BroadcastScheduledAreaList: both}, 0, 1)}, r.until(400))
	assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningIndication{ID: id, BroadcastEmptyAreaList: empty}, 0, 1)}, r.enb(3, nowhere))
}

func TestAMergedListOfEmptyENBsIsSplitAtItsBound(t *testing.T) {
	r := newRig(t, mme.Options{Merge: 200})
	for p := range uint32(300) {
		r.AttachENB(mme.Peer(p), setup(p+200, home, 7))
	}
	r.cbc(0, &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}, Delivery: asking.Delivery})
	var sizes []int
	for p := range mme.Peer(300) {
		for _, s := range r.enb(p, &s1ap.KillResponse{ID: id}) {
			sizes = append(sizes, len(s.message.(*sbcap.StopWarningIndication).BroadcastEmptyAreaList))
		}
	}
	assert.Equal(t, []int{256, 44}, sizes)
}

func TestALimitSplitsIndicationsAndLosesNothing(t *testing.T) {
	random, all := testtool.Rand(1, 1), inCells(101, 256)
	var ecgis []cells.ECGI
	for _, c := range all {
		ecgis = append(ecgis, c.ECGI)
	}
	for range 20 {
		limit, at := 100+random.IntN(1600), 1+random.IntN(255)
		r := newRig(t, mme.Options{MaxIndication: limit})
		parts := func(m message) (list []message) {
			out := r.enb(1, m)
			for i, s := range out {
				size := len(encode(t, s.message))
				require.LessOrEqual(t, size, limit)
				require.True(t, i == len(out)-1 || size > limit-20, "%d of %d octets are used", size, limit)
				list = append(list, s.message)
			}
			return list
		}
		r.cbc(0, asking)
		got := map[cells.EAI][]area.CellResult{}
		for _, m := range parts(&s1ap.WriteReplaceWarningResponse{ID: id,
			BroadcastCompletedAreaList: area.Results{EAIs: []area.EAIResult{{EAI: 1, Cells: all[:at]}, {EAI: 2, Cells: all[at:]}}}}) {
			for _, e := range m.(*sbcap.WriteReplaceWarningIndication).BroadcastScheduledAreaList.EAIs {
				got[e.EAI] = append(got[e.EAI], e.Cells...)
			}
		}
		assert.Equal(t, map[cells.EAI][]area.CellResult{1: all[:at], 2: all[at:]}, got)

		var restarted []cells.ECGI
		for _, m := range parts(&s1ap.PWSRestartIndication{Cells: ecgis, GlobalENBID: enbID(101), TAIs: tais(7)}) {
			assert.Equal(t, tais(7), m.(*sbcap.PWSRestartIndication).TAIs)
			restarted = append(restarted, m.(*sbcap.PWSRestartIndication).Cells...)
		}
		assert.Equal(t, ecgis, restarted)
	}

	r, many := newRig(t, mme.Options{MaxIndication: 100}), tais(make([]cells.TAC, 20)...)
	assert.Equal(t, []sent{to(&sbcap.PWSRestartIndication{Cells: ecgis, GlobalENBID: enbID(101), TAIs: many}, 0, 1)},
		r.enb(1, &s1ap.PWSRestartIndication{Cells: ecgis, GlobalENBID: enbID(101), TAIs: many}))
	assert.Equal(t, []string{"oversize"}, r.warnings)
}
