package cbc_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/cbc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

const second = cells.Second

var (
	plmn = cells.PLMN{0x00, 0xf1, 0x10}
	enb  = cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Value: 411}}
	// restart is of cells 1 and 2, which are in TACs 7 and 8 and in EAIs 1 and 2.
	restart = &sbcap.PWSRestartIndication{GlobalENBID: enb, Cells: inCells(1, 2).Cells, TAIs: inTAIs(7, 8).TAIs, EAIs: inEAIs(1, 2).EAIs}
)

func inCells(locals ...uint32) (l area.List) {
	for _, local := range locals {
		l.Cells = append(l.Cells, cells.ECGI{PLMN: plmn, Cell: enb.ENB.Cell(local)})
	}
	return l
}

func inTAIs(tacs ...cells.TAC) (l area.List) {
	for _, tac := range tacs {
		l.TAIs = append(l.TAIs, cells.TAI{PLMN: plmn, TAC: tac})
	}
	return l
}

func inEAIs(eais ...cells.EAI) area.List { return area.List{EAIs: eais} }

func id(serial pws.SerialNumber) pws.ID { return pws.ID{MessageIdentifier: 4370, SerialNumber: serial} }

// write is a concurrent warning, 10 times every 10 s.
func write(serial pws.SerialNumber, where area.List) *sbcap.WriteReplaceWarningRequest {
	return &sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id(serial), WarningAreaList: where, RepetitionPeriod: 10, NumberOfBroadcastsRequested: 10,
		ConcurrentWarningMessage: true, DataCodingScheme: pws.Some[pws.DataCodingScheme](1), WarningMessageContents: []byte{1}}}
}

func stop(serial pws.SerialNumber, where area.List) *sbcap.StopWarningRequest {
	return &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id(serial), WarningAreaList: where}}
}

func with[T any](m *T, edit func(*T)) *T {
	edit(m)
	return m
}

// rig is a CBC with three MMEs and a timeout of 1 s.
type rig struct {
	*cbc.CBC
	t       *testing.T
	now     cells.Time
	reasons []string
	tag     int // of the last decision
}

func newRig(t *testing.T) *rig {
	r := &rig{t: t}
	r.CBC = cbc.New(cbc.Options{MMEs: 3, Timeout: second, OnDecision: func(d trace.Decision, tag int) {
		assert.Contains(t, cbc.Reasons, d.Reason)
		assert.NotEmpty(t, d.Clause)
		r.reasons, r.tag = append(r.reasons, d.Reason), tag
	}})
	return r
}

func (r *rig) encode(m sbcap.Message) []byte {
	pdu, err := sbcap.Append(nil, m)
	require.NoError(r.t, err)
	return pdu
}

func (r *rig) answer(mme int, m sbcap.Message, cause sbcap.Cause) {
	var response sbcap.Message
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		response = &sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: m.ID, Cause: cause}}
	case *sbcap.StopWarningRequest:
		response = &sbcap.StopWarningResponse{Response: sbcap.Response{ID: m.ID, Cause: cause}}
	}
	require.Empty(r.t, r.Receive(r.now, mme, r.encode(response), 0))
}

func (r *rig) accepted(requests ...sbcap.Message) {
	for _, m := range requests {
		r.Send(r.now, 0, r.encode(m), 0)
		r.answer(0, m, 0)
	}
}

func (r *rig) reloads(mme int, m *sbcap.PWSRestartIndication) (all []*sbcap.WriteReplaceWarningRequest) {
	for _, o := range r.Receive(r.now, mme, r.encode(m), 77) {
		assert.Equal(r.t, cbc.Output{MME: mme, PDU: o.PDU, Tag: 77, Sent: r.now}, o)
		m, err := sbcap.Decode(o.PDU)
		require.NoError(r.t, err)
		all = append(all, m.(*sbcap.WriteReplaceWarningRequest))
	}
	return all
}

func TestASilentPoolIsTriedInTurn(t *testing.T) {
	r := newRig(t)
	pdu := r.encode(write(1, area.List{}))
	assert.Equal(t, cells.Never, r.Deadline())
	assert.Equal(t, []cbc.Output{{MME: 1, PDU: pdu, Tag: 5, Sent: 500}}, r.Send(500, 1, pdu, 5))
	assert.Empty(t, r.Expire(1499))
	for i, mme := range []int{2, 0} {
		require.Equal(t, 1500+cells.Time(i)*second, r.Deadline())
		assert.Equal(t, []cbc.Output{{MME: mme, PDU: pdu, Tag: 5, Sent: 500}}, r.Expire(r.Deadline()))
	}
	assert.Empty(t, r.Expire(3500))
	assert.Equal(t, []string{"retried", "retried", "gave_up"}, r.reasons)
	assert.Equal(t, 5, r.tag)
	assert.Equal(t, cells.Never, r.Deadline())
}

func TestALateAnswerCounts(t *testing.T) {
	r, m := newRig(t), write(1, area.List{})
	r.Send(0, 0, r.encode(m), 5)
	r.now = second
	r.Expire(r.now)
	for _, mme := range []int{2, 0, 1} {
		r.answer(mme, m, 0)
	}
	assert.Equal(t, []string{"retried", "late_answer", "accepted", "late_answer"}, r.reasons)
	assert.Equal(t, cells.Never, r.Deadline())
}

func TestAnAnswerAfterGivingUpCounts(t *testing.T) {
	start, end := write(1, area.List{}), stop(1, area.List{})
	for name, c := range map[string]struct {
		before, meanwhile []sbcap.Message
		slow              sbcap.Message
		reloads           int
	}{
		"a warning is reloaded":        {slow: start, reloads: 1},
		"a stop is not undone":         {before: []sbcap.Message{start}, slow: end},
		"a warning stopped since ends": {slow: start, meanwhile: []sbcap.Message{end}},
	} {
		r := newRig(t)
		r.accepted(c.before...)
		r.Send(0, 0, r.encode(c.slow), 0)
		for r.Deadline() != cells.Never {
			r.now = r.Deadline()
			r.Expire(r.now)
		}
		require.Contains(t, r.reasons, "gave_up", name)
		r.accepted(c.meanwhile...)
		r.reasons = nil
		r.answer(0, c.slow, 0)
		r.answer(1, c.slow, 0)
		assert.Equal(t, []string{"accepted", "late_answer"}, r.reasons, name)
		assert.Len(t, r.reloads(0, restart), c.reloads, name)
	}
}

func TestARefusalEndsARequest(t *testing.T) {
	r, m := newRig(t), write(1, area.List{})
	r.Send(0, 0, r.encode(m), 1)
	r.Send(0, 0, []byte{0xff}, 2)
	r.Send(0, 0, r.encode(&sbcap.ErrorIndication{}), 3) // calls for no answer
	r.Receive(0, 0, r.encode(&sbcap.ErrorIndication{}), 0)
	assert.Equal(t, 2, r.tag)
	r.answer(0, m, sbcap.CauseTrackingAreaNotValid)
	assert.Equal(t, []string{"not_accepted", "not_accepted"}, r.reasons)
	assert.Equal(t, cells.Never, r.Deadline())
	assert.Empty(t, r.reloads(0, restart))
}

func TestGarbageGetsAnErrorIndication(t *testing.T) {
	r := newRig(t)
	want := r.encode(&sbcap.ErrorIndication{Cause: pws.Some(sbcap.CauseTransferSyntaxError)})
	assert.Equal(t, []cbc.Output{{MME: 2, PDU: want}}, r.Receive(0, 2, []byte{0xff}, 0))
}

func TestARetryDoesNotUndoAStop(t *testing.T) {
	r := newRig(t)
	r.accepted(write(1, area.List{}))
	require.Len(t, r.reloads(1, restart), 1)
	r.Send(0, 1, r.encode(write(1, inCells(1))), 0)
	r.accepted(stop(1, area.List{}))
	assert.Empty(t, r.Expire(second))
	assert.Equal(t, []string{"withdrawn", "withdrawn"}, r.reasons[len(r.reasons)-2:])
}

func TestAStopCountsOnceItIsSent(t *testing.T) {
	r, m := newRig(t), stop(1, area.List{})
	r.accepted(write(1, area.List{}))
	r.Send(0, 0, r.encode(m), 0)
	assert.Empty(t, r.reloads(0, restart))
	r.answer(0, m, sbcap.CauseUnspecifiedError)
	r.now += 3 * second
	assert.Len(t, r.reloads(0, restart), 1)
}

func TestWhereAWarningIsReloaded(t *testing.T) {
	type request = sbcap.WriteReplaceWarningRequest
	var all, none area.List
	replace := func(where area.List) *request {
		return with(write(2, where), func(m *request) { m.ConcurrentWarningMessage, m.NumberOfBroadcastsRequested = false, 1 })
	}
	for name, c := range map[string]struct {
		requests []sbcap.Message
		want     area.List
		wider    bool
	}{
		"everywhere":           {requests: []sbcap.Message{write(1, all)}, want: inCells(1, 2)},
		"twice":                {requests: []sbcap.Message{write(1, all), write(1, inCells(1))}, want: inCells(1, 2)},
		"cells":                {requests: []sbcap.Message{write(1, inCells(2, 3))}, want: inCells(2)},
		"some TAIs":            {requests: []sbcap.Message{write(1, inTAIs(8, 9))}, want: inTAIs(8)},
		"every TAI":            {requests: []sbcap.Message{write(1, inTAIs(7, 8, 9))}, want: inCells(1, 2)},
		"EAIs":                 {requests: []sbcap.Message{write(1, inEAIs(2, 3))}, want: inEAIs(2)},
		"elsewhere":            {requests: []sbcap.Message{write(1, inEAIs(3))}, want: none},
		"other eNBs":           {requests: []sbcap.Message{with(write(1, all), func(m *request) { m.ListOfTAIs = inTAIs(9).TAIs })}, want: none},
		"another eNB":          {requests: []sbcap.Message{with(write(1, all), func(m *request) { m.GlobalENBID.Present = true })}, want: none},
		"5GS":                  {requests: []sbcap.Message{with(write(1, all), func(m *request) { m.RATSelector5GS = true })}, want: none},
		"nothing to send":      {requests: []sbcap.Message{with(write(1, all), func(m *request) { m.RepetitionPeriod = 0 })}, want: none},
		"stopped":              {requests: []sbcap.Message{write(1, inCells(1)), stop(1, all)}, want: none},
		"another stopped":      {requests: []sbcap.Message{write(1, all), stop(2, all)}, want: inCells(1, 2)},
		"all stopped":          {requests: []sbcap.Message{write(1, all), with(stop(2, all), func(m *sbcap.StopWarningRequest) { m.KillAllWarningMessages = true })}, want: none},
		"stopped in a cell":    {requests: []sbcap.Message{write(1, all), stop(1, inCells(1))}, want: inCells(2)},
		"stopped in a TAI":     {requests: []sbcap.Message{write(1, all), stop(1, inTAIs(7))}, want: inTAIs(8)},
		"stopped in each TAI":  {requests: []sbcap.Message{write(1, all), stop(1, inTAIs(7)), stop(1, inTAIs(8))}, want: none},
		"stopped in each cell": {requests: []sbcap.Message{write(1, inEAIs(1)), stop(1, inCells(1)), stop(1, inCells(2))}, want: none},
		"stopped elsewhere":    {requests: []sbcap.Message{write(1, all), stop(1, inTAIs(9))}, want: inCells(1, 2)},
		"stopped in an EAI":    {requests: []sbcap.Message{write(1, all), stop(1, inEAIs(1))}, want: inCells(1, 2), wider: true},
		"started again":        {requests: []sbcap.Message{write(1, all), stop(1, inCells(1, 2)), write(1, inCells(2))}, want: inCells(2)},
		"replaced":             {requests: []sbcap.Message{write(1, all), replace(all)}, want: none},
		"replaced in a cell":   {requests: []sbcap.Message{write(1, all), replace(inCells(2))}, want: inCells(1)},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t)
			r.accepted(c.requests...)
			r.now = 25 * second
			var want []*request
			if !c.want.Everywhere() {
				want = append(want, with(write(1, c.want), func(m *request) {
					m.NumberOfBroadcastsRequested, m.GlobalENBID, m.ListOfTAIs = 8, pws.Some(enb), restart.TAIs
				}))
			}
			assert.Equal(t, want, r.reloads(1, restart))
			assert.Equal(t, c.wider, r.reasons[len(r.reasons)-1] == "reload_wider")
		})
	}
}

func TestAWarningRunsOutUnlessItIsEndless(t *testing.T) {
	for at, want := range map[cells.Time][]uint16{0: {10, 0}, 100*second - 1: {1, 0}, 100 * second: {0}} {
		r := newRig(t)
		r.accepted(write(1, area.List{}), with(write(2, area.List{}), func(m *sbcap.WriteReplaceWarningRequest) { m.NumberOfBroadcastsRequested = 0 }))
		r.now = at
		var counts []uint16
		for _, m := range r.reloads(0, restart) {
			counts = append(counts, m.NumberOfBroadcastsRequested)
		}
		assert.Equal(t, want, counts, at)
	}
}

func TestOneRestartIsReloadedOnce(t *testing.T) {
	r := newRig(t)
	r.accepted(write(1, area.List{}))
	for i, step := range []struct {
		at           cells.Time
		mme, reloads int
	}{{0, 0, 1}, {10, 1, 0}, {20, 0, 0}, {2000, 2, 0}, {2001, 2, 1}, {2002, 2, 0}, {5000, 1, 1}} {
		r.now = step.at
		assert.Len(t, r.reloads(step.mme, restart), step.reloads, "step %d", i)
	}
}

func TestADuplicateRestartIsToldCellByCell(t *testing.T) {
	r := newRig(t)
	r.accepted(write(1, area.List{}))
	r.reloads(0, &sbcap.PWSRestartIndication{GlobalENBID: enb, Cells: inCells(1).Cells, TAIs: restart.TAIs})
	r.reasons = nil
	assert.Equal(t, inCells(2), r.reloads(0, restart)[0].WarningAreaList)
	assert.Equal(t, []string{"same_restart", "reloaded"}, r.reasons)
}

func TestOnlySoManyWarningsAreKept(t *testing.T) {
	r := newRig(t)
	for serial := range pws.SerialNumber(1025) {
		r.accepted(write(serial, area.List{}))
	}
	assert.Contains(t, r.reasons, "forgotten")
	reloads := r.reloads(0, restart)
	require.Len(t, reloads, 1024)
	assert.Equal(t, id(1), reloads[0].ID)
}
