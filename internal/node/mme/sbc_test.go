package mme_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

func TestRouting(t *testing.T) {
	type request = sbcap.WriteReplaceWarningRequest
	for name, c := range map[string]struct {
		edit    func(*request)
		to      []mme.Peer
		cause   sbcap.Cause
		unknown []cells.TAI
		reason  string
	}{
		"no list":             {edit: func(*request) {}, to: []mme.Peer{1, 2, 3}, reason: "forwarded"},
		"an area list alone":  {edit: func(m *request) { m.WarningAreaList.TAIs = tais(9) }, to: []mme.Peer{1, 2, 3}, reason: "forwarded"},
		"each eNB once":       {edit: func(m *request) { m.ListOfTAIs = tais(8, 7, 7) }, to: []mme.Peer{1, 2}, reason: "forwarded"},
		"some TAIs unknown":   {edit: func(m *request) { m.ListOfTAIs = tais(5, 9, 4, 5) }, to: []mme.Peer{3}, unknown: tais(5, 4), reason: "unknown_tais"},
		"all TAIs unknown":    {edit: func(m *request) { m.ListOfTAIs = []cells.TAI{{PLMN: abroad, TAC: 7}} }, cause: 4, reason: "refused"},
		"an eNB before TAIs":  {edit: func(m *request) { m.ListOfTAIs, m.GlobalENBID = tais(7), pws.Some(enbID(102)) }, to: []mme.Peer{2}, reason: "forwarded"},
		"an eNB that is away": {edit: func(m *request) { m.GlobalENBID = pws.Some(enbID(5)) }, cause: 2, reason: "refused"},
		"only a RAT selector": {edit: func(m *request) { m.RATSelector5GS = true }, cause: 9, reason: "refused"},
		"only 5GS TAIs":       {edit: func(m *request) { m.ListOf5GSTAIs = []cells.TAI5GS{{}} }, cause: 9, reason: "refused"},
		"only a RAN node":     {edit: func(m *request) { m.GlobalRANNodeID.Present = true }, cause: 9, reason: "refused"},
		"only a later 5GS area": {edit: func(m *request) {
			m.Unknown = []ap.RawIE{{ID: 35, Criticality: ap.Ignore, Value: []byte{0x80, 1, 0}, Position: 4, Extension: true}}
		}, cause: 9, reason: "refused"},
		"LTE and 5GS": {edit: func(m *request) { m.ListOfTAIs, m.RATSelector5GS = tais(9), true }, to: []mme.Peer{3}, reason: "tolerated"},
		"an OMC ID":   {edit: func(m *request) { m.OMCID = []byte{1} }, to: []mme.Peer{1, 2, 3}, reason: "omc_id"},
		"period 4096": {edit: func(m *request) { m.RepetitionPeriod = 4096 }, to: []mme.Peer{1, 2, 3}, reason: "period_lowered"},
	} {
		t.Run(name, func(t *testing.T) {
			r, m := newRig(t, mme.Options{}), warning(sbcap.Delivery{})
			c.edit(m)
			want := []sent{to(&sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: id, Cause: c.cause, UnknownTrackingAreaList: c.unknown}}, 1)}
			if c.to != nil {
				want = append(want, to(&s1ap.WriteReplaceWarningRequest{ID: id, WarningAreaList: m.WarningAreaList,
					RepetitionPeriod: min(m.RepetitionPeriod, 4095), NumberOfBroadcastsRequested: 3}, c.to...))
			}
			assert.Equal(t, want, r.cbc(1, m))
			assert.Contains(t, r.reasons, c.reason)
		})
	}
}

func TestRelease8ForwardsOneMore(t *testing.T) {
	out := newRig(t, mme.Options{SBcRelease: 8}).cbc(0, warning(sbcap.Delivery{}))
	assert.EqualValues(t, 4, out[1].message.(*s1ap.WriteReplaceWarningRequest).NumberOfBroadcastsRequested)
}

func completed(n uint16) area.Results {
	return area.Results{TAIs: []area.TAIResult{{TAI: tais(7)[0], Cells: []area.CellResult{{ECGI: cells.ECGI{PLMN: home, Cell: 101 << 8}, Broadcasts: n}}}}}
}

var (
	asking  = warning(sbcap.Delivery{SendIndication: true})
	answer  = &s1ap.WriteReplaceWarningResponse{ID: id, BroadcastCompletedAreaList: completed(0)}
	nowhere = &s1ap.WriteReplaceWarningResponse{ID: id}
	result  = &sbcap.WriteReplaceWarningIndication{ID: id, BroadcastScheduledAreaList: completed(0)}
)

func TestStopIsKill(t *testing.T) {
	r := newRig(t, mme.Options{})
	assert.Equal(t, []sent{to(&sbcap.StopWarningResponse{Response: sbcap.Response{ID: id}}, 1), to(&s1ap.KillRequest{ID: id, KillAllWarningMessages: true}, 1, 2)},
		r.cbc(1, &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id, KillAllWarningMessages: true}, Delivery: sbcap.Delivery{ListOfTAIs: tais(7), SendIndication: true}}))
	assert.Empty(t, r.enb(1, answer), "the wrong procedure")
	assert.Equal(t, []sent{to(&sbcap.StopWarningIndication{ID: id, BroadcastCancelledAreaList: completed(5)}, 0, 1)},
		r.enb(1, &s1ap.KillResponse{ID: id, BroadcastCancelledAreaList: completed(5)}))
	assert.Equal(t, []sent{to(&sbcap.StopWarningIndication{ID: id, BroadcastEmptyAreaList: []cells.GlobalENBID{enbID(102)}}, 0, 1)}, r.enb(2, &s1ap.KillResponse{ID: id}))
	assert.Empty(t, r.enb(3, &s1ap.KillResponse{ID: id}), "it was not asked")
}

func TestResultsGoToEveryCBCIfOneAsked(t *testing.T) {
	r := newRig(t, mme.Options{})
	r.cbc(0, warning(sbcap.Delivery{}))
	r.cbc(1, asking)
	assert.Empty(t, r.enb(1, answer))
	assert.Equal(t, []sent{to(result, 0, 1)}, r.enb(1, answer))
	assert.Empty(t, r.enb(1, answer))

	r.DetachCBC(1)
	assert.Equal(t, []sent{to(result, 0)}, append(r.enb(2, answer), r.enb(2, answer)...), "the one that asked is gone")
	r.DetachCBC(0)
	assert.Empty(t, append(r.enb(3, answer), r.enb(3, answer)...))
	assert.Equal(t, []string{"undelivered"}, r.reasons)
}

func TestALostAnswerDoesNotShiftLaterOnes(t *testing.T) {
	r := newRig(t, mme.Options{})
	r.cbc(0, warning(sbcap.Delivery{}))
	r.enb(1, rejection)
	r.cbc(1, asking)
	assert.Equal(t, []sent{to(result, 0, 1)}, r.enb(1, answer), "after an Error Indication")
	r.now = 60 * cells.Second
	assert.Equal(t, []sent{to(result, 0, 1)}, r.enb(2, answer), "after silence")
}

var rejection = &s1ap.ErrorIndication{Cause: pws.Some(s1ap.CauseAbstractSyntaxErrorReject),
	CriticalityDiagnostics: &ap.CriticalityDiagnostics{ProcedureCode: pws.Some(s1ap.ProcedureWriteReplaceWarning)}}

func TestAnENBIsBehindOnlyWithRecentRequests(t *testing.T) {
	r := newRig(t, mme.Options{})
	for range 256 {
		require.False(t, r.Behind(0, 1))
		r.cbc(0, asking)
	}
	r.enb(2, answer)
	assert.Equal(t, []bool{true, false, false}, []bool{r.Behind(0, 1), r.Behind(0, 2), r.Behind(11*cells.Second, 1)})
}

func TestASilentENBOwesOnlySoMuch(t *testing.T) {
	r := newRig(t, mme.Options{})
	for range 4100 {
		r.cbc(0, asking)
	}
	assert.Contains(t, r.reasons, "unanswered")
	n := 0
	for len(r.enb(1, answer)) > 0 {
		n++
	}
	assert.Equal(t, 4096, n)
}

func TestRestartAndFailureGoToEveryCBC(t *testing.T) {
	r, ecgis := newRig(t, mme.Options{}), []cells.ECGI{{PLMN: home, Cell: 101 << 8}}
	assert.Equal(t, []sent{to(&sbcap.PWSRestartIndication{Cells: ecgis, GlobalENBID: enbID(101), TAIs: tais(7), EAIs: []cells.EAI{5}}, 0, 1)},
		r.enb(1, &s1ap.PWSRestartIndication{Cells: ecgis, GlobalENBID: enbID(101), TAIs: tais(7), EAIs: []cells.EAI{5}}))
	failure := &s1ap.PWSFailureIndication{Cells: ecgis, GlobalENBID: enbID(101)}
	r.DetachCBC(0)
	assert.Equal(t, []sent{to(&sbcap.PWSFailureIndication{Cells: ecgis, GlobalENBID: enbID(101)}, 1)}, r.enb(1, failure))
	r.DetachCBC(1)
	assert.Empty(t, r.enb(1, failure))
	assert.Equal(t, []string{"undelivered"}, r.reasons)
}

func TestFaultsOfACBC(t *testing.T) {
	drop := func(i int) func(*ap.Envelope) { return func(e *ap.Envelope) { e.IEs = slices.Delete(e.IEs, i, i+1) } }
	for name, c := range map[string]struct {
		pdu             []byte
		response, error sbcap.Cause
		outputs, ies    int
	}{
		"garbage":                   {pdu: []byte{0, 0, 0, 9}, error: 13, outputs: 1},
		"unknown IE, reject":        {pdu: encode(t, asking, extra(ap.Reject)), response: 1, outputs: 1, ies: 1},
		"unknown IE, notify":        {pdu: encode(t, asking, extra(ap.Notify)), outputs: 2, ies: 1},
		"unknown IE, ignore":        {pdu: encode(t, asking, extra(ap.Ignore)), outputs: 2},
		"no period":                 {pdu: encode(t, asking, drop(2)), response: 6, outputs: 1, ies: 1},
		"no serial":                 {pdu: encode(t, asking, drop(1)), error: 16, outputs: 1},
		"out of order":              {pdu: encode(t, asking, func(e *ap.Envelope) { slices.Reverse(e.IEs) }), response: 18, outputs: 1},
		"unknown procedure":         {pdu: encode(t, asking, func(e *ap.Envelope) { e.Header.Procedure = 99 }), error: 16, outputs: 1},
		"an MME's message":          {pdu: encode(t, result)},
		"a response":                {pdu: encode(t, &sbcap.StopWarningResponse{})},
		"a broken Error Indication": {pdu: []byte{0, 2, 0x40, 9}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, mme.Options{})
			out := r.call(r.FromCBC, 0, c.pdu)
			require.Len(t, out, c.outputs)
			assert.NotEmpty(t, r.reasons)
			if cause := max(c.error, c.response); cause != 0 {
				explained := explain.Of(wire.SBcAP).Decode(c.pdu, explain.Options{})
				assert.Equal(t, cause.String(), explained.Cause, "decode names the same cause")
			}
			if c.error != 0 {
				assert.Equal(t, pws.Some(c.error), out[0].message.(*sbcap.ErrorIndication).Cause)
			} else if c.outputs > 0 {
				response := out[0].message.(*sbcap.WriteReplaceWarningResponse)
				assert.Equal(t, c.response, response.Cause)
				assert.Equal(t, c.ies > 0, response.CriticalityDiagnostics != nil)
			}
		})
	}
}

// FuzzMME checks that whatever comes in, all that goes out can be encoded and is sound.
func FuzzMME(f *testing.F) {
	f.Add(encode(f, asking), encode(f, answer))
	f.Add(encode(f, warning(sbcap.Delivery{ListOfTAIs: tais(7, 5), OMCID: []byte{1}})), encode(f, setup(102, abroad, 1)))
	f.Add(encode(f, &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}, Delivery: asking.Delivery}), encode(f, &s1ap.KillResponse{ID: id}))
	f.Add(encode(f, result), encode(f, &s1ap.PWSRestartIndication{Cells: make([]cells.ECGI, 1), TAIs: tais(7)}))
	f.Add([]byte{}, encode(f, &s1ap.Reset{Connections: make([]s1ap.Connection, 1)}))
	f.Fuzz(func(t *testing.T, sbc, s1 []byte) {
		testtool.InProportion(t, len(sbc)+len(s1))
		r := newRig(t, mme.Options{Records: true, SBcRelease: 18, MaxIndication: 100})
		for p := range mme.Peer(2) {
			r.call(r.FromCBC, p, sbc)
			require.NotEmpty(t, r.reasons)
			require.NotContains(t, r.texts, "cannot be encoded")
			r.call(r.FromENB, p, s1)
			require.NotContains(t, r.texts, "cannot be encoded")
		}
	})
}

func BenchmarkNationalNetwork(b *testing.B) {
	setups, pdu := make([]*s1ap.S1SetupRequest, 333334), encode(b, asking)
	for i := range setups {
		setups[i] = setup(uint32(i), home, cells.TAC(i/100))
	}
	for b.Loop() {
		m := mme.New(mme.Options{})
		for i, s := range setups {
			m.AttachENB(mme.Peer(i), s)
		}
		require.Len(b, m.FromCBC(0, 0, pdu)[1].To, len(setups))
	}
}
