package mme_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

var (
	gnb411   = cells.GlobalRANNodeID{GNB: cells.GlobalGNBID{PLMN: home, GNB: cells.GNBID{Value: 411, Bits: 22}}}
	ngENB412 = cells.GlobalRANNodeID{NgENB: enbID(412)}
	nrCell   = cells.NRCGI{PLMN: home, Cell: 0x66c001}
	lteCell  = cells.ECGI{PLMN: home, Cell: 412<<8 | 1}
)

func tais5GS(tacs ...cells.TAC5GS) (list []cells.TAI5GS) {
	for _, tac := range tacs {
		list = append(list, cells.TAI5GS{PLMN: home, TAC: tac})
	}
	return list
}

func vectors(t testing.TB) map[string][]byte {
	return testtool.Vectors(t, "testdata/iwf.txt", "../../../ngap/testdata/vectors.txt")
}

// newAMF has gNB 411 on link 1, in TACs 1 and 0x010203, and ng-eNB 412 on link 2, in TAC 1.
func newAMF(t testing.TB, v map[string][]byte) *rig {
	r := newRig(t, mme.Options{Node: trace.PoolAMF(0)})
	r.call(r.FromENB, 1, v["setup-req-gnb"])
	r.call(r.FromENB, 2, v["setup-req-ngenb"])
	return r
}

func TestTheIWFTranslatesAsAnotherEncoderDoes(t *testing.T) {
	v := vectors(t)
	for _, c := range []struct {
		request, forwarded string
		to                 mme.Peer
	}{
		{"iwf-wrw-tais-req", "wrw-tais-req", 1}, {"iwf-wrw-nr-cells-req", "wrw-nr-cells-req", 1},
		{"iwf-wrw-eutra-cells-req", "wrw-eutra-cells-req", 2}, {"iwf-stop-eais-req", "cancel-eais-req", 1},
	} {
		out := newAMF(t, v).FromCBC(0, 0, v[c.request])
		require.Len(t, out, 2, c.request)
		assert.Equal(t, v[c.forwarded], out[1].PDU, c.request)
		assert.Equal(t, []mme.Peer{c.to}, out[1].To, c.request)
	}
}

func TestAMFRouting(t *testing.T) {
	v := vectors(t)
	type request = sbcap.WriteReplaceWarningRequest
	for name, c := range map[string]struct {
		nr      bool
		edit    func(*request)
		to      []mme.Peer
		cause   sbcap.Cause
		unknown []cells.TAI5GS
		reasons []string
	}{
		"every gNB":      {nr: true, edit: func(*request) {}, to: []mme.Peer{1}, reasons: []string{"forwarded"}},
		"every ng-eNB":   {edit: func(*request) {}, to: []mme.Peer{2}, reasons: []string{"ng_enbs_only", "forwarded"}},
		"an unknown TAI": {nr: true, edit: func(m *request) { m.ListOf5GSTAIs = tais5GS(9, 1, 9) }, to: []mme.Peer{1}, unknown: tais5GS(9), reasons: []string{"unknown_tais", "forwarded"}},
		"no known TAI":   {nr: true, edit: func(m *request) { m.ListOf5GSTAIs = tais5GS(0x0203) }, cause: 4, reasons: []string{"refused"}},
		"a gNB's TAI":    {edit: func(m *request) { m.ListOf5GSTAIs = tais5GS(0x010203) }, reasons: []string{"no_rat_selector", "undelivered"}},
		"NR cells":       {edit: func(m *request) { m.WarningAreaList5GS.NRCells = []cells.NRCGI{nrCell} }, to: []mme.Peer{2}, reasons: []string{"no_rat_selector", "forwarded"}},
		"a node wins":    {edit: func(m *request) { m.GlobalRANNodeID, m.ListOf5GSTAIs = pws.Some(ngENB412), tais5GS(9) }, to: []mme.Peer{2}, reasons: []string{"forwarded"}},
		"a gNB":          {edit: func(m *request) { m.GlobalRANNodeID = pws.Some(gnb411) }, cause: 2, reasons: []string{"refused"}},
		"an ng-eNB":      {nr: true, edit: func(m *request) { m.GlobalRANNodeID = pws.Some(ngENB412) }, cause: 2, reasons: []string{"refused"}},
		"another length of id": {nr: true, edit: func(m *request) { m.GlobalRANNodeID = pws.Some(gnb411); m.GlobalRANNodeID.Value.GNB.GNB.Bits = 23 },
			cause: 2, reasons: []string{"refused"}},
		"an MME's TAIs": {nr: true, edit: func(m *request) { m.ListOfTAIs = tais(1) }, cause: 2, reasons: []string{"refused"}},
		"an MME's area": {edit: func(m *request) { m.WarningAreaList.EAIs = []cells.EAI{1} }, cause: 2, reasons: []string{"refused"}},
		"an MME's eNB":  {edit: func(m *request) { m.GlobalENBID = pws.Some(enbID(412)) }, cause: 2, reasons: []string{"refused"}},
	} {
		r, m := newAMF(t, v), warning(sbcap.Delivery{RATSelector5GS: c.nr})
		c.edit(m)
		want := []sent{to(&sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: id, Cause: c.cause, Unknown5GSTrackingAreaList: c.unknown}}, 0)}
		if c.to != nil {
			want = append(want, to(&ngap.WriteReplaceWarningRequest{ID: id, WarningAreaList: m.WarningAreaList5GS, RepetitionPeriod: 10, NumberOfBroadcastsRequested: 3}, c.to...))
		}
		assert.Equal(t, want, r.cbc(0, m), name)
		assert.Equal(t, c.reasons, r.reasons, name)
	}
}

func TestResultsTakeTheFormsThatSBcAPHas(t *testing.T) {
	v := vectors(t)
	nr, lte := []area.CGIResult{{CGI: nrCell.CGI(), Broadcasts: 7}}, []area.CGIResult{{CGI: lteCell.CGI(), Broadcasts: 7}}
	eps := area.Results{Cells: []area.CellResult{{ECGI: lteCell, Broadcasts: 7}}}
	byEAI := func(c []area.CGIResult) area.Results5GS {
		return area.Results5GS{EAIs: []area.EAI5GSResult{{EAI: 1, Cells: c}, {EAI: 2, Cells: c}}}
	}
	byTAI := func(c []area.CGIResult, from, to cells.TAC5GS) (r area.Results5GS) {
		for tac := from; tac < to; tac++ {
			r.TAIs = append(r.TAIs, area.TAI5GSResult{TAI: tais5GS(tac)[0], Cells: c})
		}
		return r
	}
	type stop = sbcap.StopWarningIndication
	for name, c := range map[string]struct {
		from    mme.Peer
		results area.Results5GS
		want    []stop
	}{
		"NR cells":       {1, area.Results5GS{Cells: nr}, []stop{{BroadcastCancelledAreaList5GS: area.Results5GS{Cells: nr}}}},
		"NR by EAI":      {1, byEAI(nr), []stop{{BroadcastCancelledAreaList5GS: area.Results5GS{Cells: nr}}}},
		"NR by TAI":      {1, byTAI(nr, 0, 2049), []stop{{BroadcastCancelledAreaList5GS: byTAI(nr, 0, 2048)}, {BroadcastCancelledAreaList5GS: byTAI(nr, 2048, 2049)}}},
		"E-UTRA cells":   {2, area.Results5GS{Cells: lte}, []stop{{BroadcastCancelledAreaList: eps}}},
		"E-UTRA by TAI":  {2, byTAI(lte, 0, 2), []stop{{BroadcastCancelledAreaList: eps}}},
		"E-UTRA by EAI":  {2, byEAI(lte), []stop{{BroadcastCancelledAreaList5GS: byEAI(lte)}}},
		"nothing at all": {2, area.Results5GS{}, []stop{{BroadcastEmptyAreaList5GS: []cells.GlobalRANNodeID{ngENB412}}}},
	} {
		r := newAMF(t, v)
		r.cbc(1, &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}, Delivery: sbcap.Delivery{SendIndication: true, RATSelector5GS: c.from == 1}})
		var want []sent
		for _, m := range c.want {
			m.ID = id
			want = append(want, to(&m, 0, 1))
		}
		assert.Equal(t, want, r.enb(c.from, &ngap.PWSCancelResponse{ID: id, BroadcastCancelledAreaList: c.results}), name)
	}
}

func TestOutagesHaveZerosWhereNothingApplies(t *testing.T) {
	v := vectors(t)
	r := newAMF(t, v)
	// The vector has the real PLMN in its dummies, where TS 29.168 4.3.4.2.7 has zeros.
	m, err := sbcap.Decode(v["iwf-restart"])
	require.NoError(t, err)
	want := m.(*sbcap.PWSRestartIndication)
	want.Cells[0].PLMN, want.GlobalENBID.PLMN, want.TAIs[0].PLMN = cells.PLMN{}, cells.PLMN{}, cells.PLMN{}
	assert.Equal(t, []sent{to(want, 0, 1)}, r.call(r.FromENB, 1, v["restart"]))

	assert.Equal(t, []sent{to(&sbcap.PWSFailureIndication{Cells: []cells.ECGI{{}}, NRCells: []cells.NRCGI{{PLMN: home, Cell: 0x66c003}}, GlobalGNBID: pws.Some(gnb411.GNB)}, 0, 1)},
		r.call(r.FromENB, 1, v["failure"]))
	assert.Equal(t, []sent{to(&sbcap.PWSRestartIndication{Cells: []cells.ECGI{lteCell}, GlobalENBID: enbID(412), TAIs: []cells.TAI{{}}, TAIs5GS: tais5GS(1)}, 0, 1)},
		r.enb(2, &ngap.PWSRestartIndication{Cells: []cells.CGI{lteCell.CGI()}, GlobalRANNodeID: ngENB412, TAIs: tais5GS(1)}))

	out := r.enb(2, &ngap.PWSFailureIndication{Cells: []cells.CGI{nrCell.CGI()}, GlobalRANNodeID: ngENB412})
	require.Len(t, out, 1)
	assert.Equal(t, pws.Some(ngap.CauseSemanticError), out[0].message.(*ngap.ErrorIndication).Cause)
}

func TestNGManagement(t *testing.T) {
	v := vectors(t)
	r := newRig(t, mme.Options{Node: trace.PoolAMF(2), Name: "amf3", PLMNs: []cells.PLMN{abroad}})
	assert.Equal(t, []sent{to(&ngap.NGSetupFailure{Failure: ngap.Failure{Cause: ngap.CauseUnknownPLMN}}, 1)}, r.call(r.FromENB, 1, v["setup-req-gnb"]))
	assert.Equal(t, pws.Some(ngap.CauseMessageNotCompatibleWithReceiverState), r.call(r.FromENB, 1, v["restart"])[0].message.(*ngap.ErrorIndication).Cause)

	slices := []ngap.PLMNSlices{{PLMN: abroad, Slices: []cells.SNSSAI{{SST: 2, HasSD: true, SD: 5}, {SST: 1}}}}
	assert.Equal(t, []sent{to(&ngap.NGSetupResponse{AMFName: "amf3", RelativeAMFCapacity: 255, PLMNSupport: slices,
		ServedGUAMIs: []ngap.ServedGUAMI{{GUAMI: ngap.GUAMI{PLMN: abroad, Region: 1, Set: 1, Pointer: 2}}}}, 1)},
		r.enb(1, &ngap.NGSetupRequest{GlobalRANNodeID: gnb411, SupportedTAs: []ngap.SupportedTA{{TAC: 1, BroadcastPLMNs: slices}, {TAC: 2, BroadcastPLMNs: slices}}}))
	assert.Equal(t, "gNB 411", r.Label(1))
	assert.Equal(t, v["ran-config-update-failure"], r.FromENB(0, 1, v["ran-config-update"])[0].PDU)
	assert.Equal(t, v["reset-part-ack"], r.FromENB(0, 1, v["reset-part"])[0].PDU)
	assert.Equal(t, pws.Some(ngap.CauseAbstractSyntaxErrorReject), r.call(r.FromENB, 1, v["wrw-all-req"])[0].message.(*ngap.ErrorIndication).Cause)
	assert.Contains(t, r.texts, "which only an AMF sends")
}

func TestRoutingFollowsARANConfigurationUpdate(t *testing.T) {
	v := vectors(t)
	r := newAMF(t, v)
	assert.Equal(t, v["ran-config-update-ack"], r.FromENB(0, 2, v["ran-config-update"])[0].PDU)
	assert.Equal(t, []mme.Peer{2}, r.cbc(0, warning(sbcap.Delivery{ListOf5GSTAIs: tais5GS(9)}))[1].to)
	assert.Len(t, r.cbc(0, warning(sbcap.Delivery{ListOf5GSTAIs: tais5GS(1)})), 1, "only the gNB is left in TAC 1")
}

func FuzzAMF(f *testing.F) {
	v := vectors(f)
	for sbc, ng := range map[string]string{"iwf-wrw-tais-req": "wrw-tais-resp", "iwf-stop-eais-req": "cancel-eais-resp",
		"iwf-wrw-nr-cells-req": "restart", "iwf-wrw-eutra-cells-req": "setup-req-ngenb", "iwf-restart": "reset-part"} {
		f.Add(v[sbc], v[ng])
	}
	f.Fuzz(func(t *testing.T, sbc, ng []byte) {
		testtool.InProportion(t, len(sbc)+len(ng))
		r := newAMF(t, v)
		for p := range mme.Peer(3) {
			r.call(r.FromCBC, p, sbc)
			require.NotEmpty(t, r.reasons)
			require.NotContains(t, r.texts, "cannot be encoded")
			r.call(r.FromENB, p, ng)
			require.NotContains(t, r.texts, "cannot be encoded")
		}
	})
}

func TestATestIsNeverBroadcast(t *testing.T) {
	test := warning(sbcap.Delivery{})
	test.TestFlag5GS = true
	unknown := sbcap.Response{ID: id, Cause: 1, CriticalityDiagnostics: &ap.CriticalityDiagnostics{IEs: []ap.IEDiagnostic{{ID: 47}}}}
	for _, c := range []struct {
		mme.Options
		want sbcap.Response
	}{
		{mme.Options{}, unknown}, {mme.Options{Node: trace.PoolAMF(0)}, unknown},
		{mme.Options{SBcRelease: 18}, sbcap.Response{ID: id, Cause: 9}}, {mme.Options{Node: trace.PoolAMF(0), SBcRelease: 18}, sbcap.Response{ID: id}},
	} {
		r := newRig(t, c.Options)
		if c.Node.Role == trace.AMF {
			r.call(r.FromENB, 2, vectors(t)["setup-req-ngenb"])
		}
		assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningResponse{Response: c.want}, 0)}, r.cbc(0, test))
	}
}

func TestRelease18NamesANodeThatBroadcastsNowhere(t *testing.T) {
	r := newRig(t, mme.Options{Node: trace.PoolAMF(0), SBcRelease: 18})
	r.call(r.FromENB, 2, vectors(t)["setup-req-ngenb"])
	r.cbc(0, asking)
	assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningIndication{ID: id, BroadcastEmptyAreaList5GS: []cells.GlobalRANNodeID{ngENB412}}, 0, 1)},
		r.enb(2, &ngap.WriteReplaceWarningResponse{ID: id}))

	for release, named := range map[ap.Release][]cells.GlobalENBID{0: nil, 15: nil, 18: {enbID(102)}} {
		r := newRig(t, mme.Options{SBcRelease: release})
		r.cbc(0, asking)
		assert.Equal(t, []sent{to(&sbcap.WriteReplaceWarningIndication{ID: id, BroadcastEmptyAreaList: named}, 0, 1)}, r.enb(2, nowhere))
	}
}
