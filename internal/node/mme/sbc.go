package mme

import (
	"fmt"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// order is either request of a CBC, in the terms that routing needs.
type order struct {
	*sbcap.Delivery
	id      pws.ID
	area    area.List
	enb     pws.Optional[cells.GlobalENBID]
	has5GS  bool
	lowered bool
	forward s1ap.Message
	respond func(sbcap.Response) sbcap.Message
	// The clauses for accepting and for refusing it.
	accept, refuse string
}

func orderOf(msg sbcap.Message) *order {
	switch r := msg.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		return &order{Delivery: &r.Delivery, id: r.ID, area: r.WarningAreaList, enb: r.GlobalENBID, has5GS: r.Has5GS(),
			lowered: r.RepetitionPeriod > s1ap.MaxRepetitionPeriod, forward: r.S1AP(),
			respond: func(c sbcap.Response) sbcap.Message { return &sbcap.WriteReplaceWarningResponse{Response: c} },
			accept:  "TS 29.168 4.3.3.2", refuse: "TS 29.168 4.3.3.3"}
	case *sbcap.StopWarningRequest:
		return &order{Delivery: &r.Delivery, id: r.ID, area: r.WarningAreaList, has5GS: r.Has5GS(), forward: r.S1AP(),
			respond: func(c sbcap.Response) sbcap.Message { return &sbcap.StopWarningResponse{Response: c} },
			accept:  "TS 29.168 4.3.3A.2", refuse: "TS 29.168 4.3.3A.3"}
	}
	return nil
}

// FromCBC takes any bytes from a CBC, and returns what to send. The answer to the CBC comes first.
func (m *MME) FromCBC(now cells.Time, p Peer, pdu []byte) []Output {
	m.begin(now)
	from := m.cbc(p)
	msg, report := m.sbc.Decode(pdu)
	switch msg.(type) {
	case *sbcap.WriteReplaceWarningIndication, *sbcap.StopWarningIndication, *sbcap.PWSRestartIndication, *sbcap.PWSFailureIndication:
		report.Unsupported(sbcap.Name(msg.Type()) + ", which only an MME sends,")
	}
	o, action := orderOf(msg), sbcap.ActionFor(&report)
	if o != nil && (action == ap.Proceed || sbcap.Identified(pdu)) {
		m.warning = pws.Some(o.id)
	}
	switch {
	case action == ap.Drop:
		m.decide(ignored, sbcap.Clause(&report), "ignored without an answer: %v", report.Err())
	case action == ap.Refuse && m.warning.Present:
		m.refuseOrder(p, o, &report, sbcap.RefusalFor(&report), sbcap.Clause(&report), report.Err().Error())
	case report.Fault != ap.NoFault:
		m.decide(refused, sbcap.Clause(&report), "refused with an Error Indication, %s: %v", sbcap.CauseFor(&report), report.Err())
		m.toCBCs(sbcap.NewErrorIndication(&report), p)
	case o != nil:
		m.route(from, o, &report)
	default:
		if e, ok := msg.(*sbcap.ErrorIndication); ok {
			m.decide(peerError, "TS 29.168 4.3.3B", "the CBC reports an error: %s", causeText(e.Cause))
		} else {
			m.decide(ignored, "TS 29.168 4.5.4", "%s answers nothing that an MME asks", sbcap.Name(msg.Type()))
		}
	}
	return m.out
}

func (m *MME) refuseOrder(p Peer, o *order, report *ap.Report, cause sbcap.Cause, clause, why string) {
	m.decide(refused, clause, "refused with %s, and nothing is forwarded: %s", cause, why)
	m.toCBCs(o.respond(sbcap.Response{ID: o.id, Cause: cause, CriticalityDiagnostics: report.ForResponse()}), p)
}

// route picks the eNBs for a sound request. The Warning Area List has no part in that: the eNBs match it.
func (m *MME) route(from *cbcLink, o *order, report *ap.Report) {
	for _, note := range report.Notes {
		m.decide(tolerated, "TS 29.168 4.5.3", "%s", note)
	}
	if o.OMCID != nil {
		m.decide(omcID, "TS 29.168 4.3.4.3.4", "trace records are for OMC ID %x (%+q)", o.OMCID, o.OMCID)
	}
	to, why := m.enbs.all, "every eNB, as there is no List of TAIs"
	var unknown []cells.TAI
	switch {
	case o.enb.Present:
		e := m.enbs.byID[o.enb.Value]
		if e == nil {
			m.refuseOrder(from.peer, o, report, sbcap.CauseParameterValueInvalid, o.refuse, fmt.Sprintf("eNB %s is not connected", o.enb.Value))
			return
		}
		to, why = enbList{e}, fmt.Sprintf("the Global eNB ID names %s", e.id)
	case len(o.ListOfTAIs) > 0:
		if to, unknown = m.enbs.serving(o.ListOfTAIs); len(to) == 0 {
			m.refuseOrder(from.peer, o, report, sbcap.CauseTrackingAreaNotValid, o.refuse, "no connected eNB serves "+words.Brief(unknown, 4))
			return
		}
		why = "those that serve " + words.Brief(o.ListOfTAIs, 4)
	case o.has5GS && o.area.Everywhere():
		m.refuseOrder(from.peer, o, report, sbcap.CauseWarningBroadcastNotSupported, "TS 29.168 4.3.4.2.1",
			"it is addressed only to 5GS, which takes a PWS-IWF; here it would reach every LTE cell")
		return
	}
	m.toCBCs(o.respond(sbcap.Response{ID: o.id, CriticalityDiagnostics: report.ForResponse(), UnknownTrackingAreaList: unknown}), from.peer)
	if o.has5GS {
		m.decide(tolerated, "TS 29.168 4.3.4.2.1", "the 5GS IEs are for a PWS-IWF, and are not forwarded")
	}
	if len(unknown) > 0 {
		m.decide(unknownTAIs, "TS 29.168 4.3.4.3.6", "no connected eNB serves %s; the response says so", words.Brief(unknown, 4))
	}
	if o.lowered {
		m.decide(lowered, "TS 29.168 4.4.5", "the Repetition Period of 4096 s is forwarded as 4095 s, the most that S1AP carries")
	}
	if len(to) == 0 {
		m.decide(undelivered, o.accept, "accepted, but no eNB is connected")
		return
	}
	m.decide(forwarded, o.accept, "accepted, and sent as %s to %d of %d eNBs: %s", s1ap.Name(o.forward.Type()), len(to), len(m.enbs.all), why)
	r := &request{at: m.now, procedure: o.forward.Type().Procedure, id: o.id, from: from, indicate: o.SendIndication}
	m.toENBs(o.forward, m.await(r, to)...)
}
