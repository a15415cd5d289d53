package mme

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// order is either request of a CBC, in the terms that routing needs.
type order struct {
	*sbcap.Delivery
	id pws.ID
	// What the request says for this side: the area, and the node or the tracking areas that pick the nodes.
	area area.List
	node pws.Optional[nodeID]
	tais []tai
	// foreign says that it has IEs for the other side.
	foreign, lowered, test bool
	stop                   bool
	rule                   *Rule // never nil
	forward                message
	respond                func(sbcap.Response) sbcap.Message
	// The clauses for accepting and for refusing it.
	accept, refuse string
}

const testFlag5GS ap.ProtocolIEID = 47

func (m *MME) orderOf(msg sbcap.Message) (o *order) {
	switch r := msg.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		o = &order{Delivery: &r.Delivery, id: r.ID, area: r.WarningAreaList, accept: "TS 29.168 4.3.3.2", refuse: "TS 29.168 4.3.3.3",
			respond: func(c sbcap.Response) sbcap.Message { return &sbcap.WriteReplaceWarningResponse{Response: c} }}
		o.test = r.TestFlag5GS
		if m.side == ng {
			o.forward, o.foreign, o.node = r.NGAP(), r.HasEPS(), r.GlobalRANNodeID
		} else {
			o.forward, o.foreign, o.lowered = r.S1AP(), r.Has5GS(), r.RepetitionPeriod > s1ap.MaxRepetitionPeriod
			o.node.Value.NgENB, o.node.Present = r.GlobalENBID.Value, r.GlobalENBID.Present
		}
	case *sbcap.StopWarningRequest:
		o = &order{Delivery: &r.Delivery, id: r.ID, area: r.WarningAreaList, stop: true, accept: "TS 29.168 4.3.3A.2", refuse: "TS 29.168 4.3.3A.3",
			respond: func(c sbcap.Response) sbcap.Message { return &sbcap.StopWarningResponse{Response: c} }}
		if o.forward, o.foreign = r.S1AP(), r.Has5GS(); m.side == ng {
			o.forward, o.foreign = r.NGAP(), r.HasEPS()
		}
	default:
		return nil
	}
	if o.rule = &behave; m.side == ng {
		o.area, o.tais = o.WarningAreaList5GS, o.ListOf5GSTAIs
		return o
	}
	for _, t := range o.ListOfTAIs {
		o.tais = append(o.tais, tai{PLMN: t.PLMN, TAC: cells.TAC5GS(t.TAC)})
	}
	return o
}

// FromCBC takes any bytes from a CBC, and returns what to send. The answer to the CBC comes first.
func (m *MME) FromCBC(now cells.Time, p Peer, pdu []byte) []Output {
	m.begin(now)
	m.AttachCBC(p)
	msg, report := m.sbc.Decode(pdu)
	switch msg.(type) {
	case *sbcap.WriteReplaceWarningIndication, *sbcap.StopWarningIndication, *sbcap.PWSRestartIndication, *sbcap.PWSFailureIndication:
		report.Unsupported(sbcap.Name(msg.Type()) + ", which only an " + m.Peer + " sends,")
	}
	o, action := m.orderOf(msg), sbcap.ActionFor(&report)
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
		if o.rule = m.match(o.event(), pws.Some(o.id)); o.rule.forwards() {
			m.route(p, o, &report)
		} else {
			m.respond(p, o, sbcap.Response{ID: o.id})
			m.recordUnsent(o, "not forwarded, on purpose")
		}
	default:
		if e, ok := msg.(*sbcap.ErrorIndication); ok {
			m.decide(peerError, "TS 29.168 4.3.3B", "the CBC reports an error: %s%s", causeText(e.Cause), diagnosticsText(e.CriticalityDiagnostics))
		} else {
			m.decide(ignored, "TS 29.168 4.5.4", "%s answers nothing that an %s asks", sbcap.Name(msg.Type()), m.Peer)
		}
	}
	return m.out
}

func (m *MME) refuseOrder(p Peer, o *order, report *ap.Report, cause sbcap.Cause, clause, why string) {
	m.decide(refused, clause, "refused with %s, and nothing is forwarded: %s", cause, why)
	m.respond(p, o, sbcap.Response{ID: o.id, Cause: cause, CriticalityDiagnostics: report.ForResponse()})
	m.recordUnsent(o, "refused with "+cause.String())
}

func diagnosticsText(d *ap.CriticalityDiagnostics) (text string) {
	if d == nil {
		return ""
	}
	if d.ProcedureCode.Present {
		text = ", about " + sbcap.Name(ap.MessageType{Procedure: d.ProcedureCode.Value, Kind: d.TriggeringMessage.Value})
	}
	for _, ie := range d.IEs[:min(len(d.IEs), 4)] {
		text += fmt.Sprintf(", IE %d (%s) %s", ie.ID, ie.Criticality, ie.TypeOfError)
	}
	return text
}

// route picks the eNBs for a sound request. The Warning Area List has no part in that: the eNBs match it.
func (m *MME) route(from Peer, o *order, report *ap.Report) {
	for _, note := range report.Notes {
		m.decide(tolerated, "TS 29.168 4.5.3", "%s", note)
	}
	if o.OMCID != nil {
		m.decide(omcID, "TS 29.168 4.3.4.3.4", "trace records are for OMC ID %x (%+q)", o.OMCID, o.OMCID)
	}
	if o.test && !m.release17() {
		report.IEs = append(report.IEs, ap.IEDiagnostic{Criticality: ap.Reject, ID: testFlag5GS})
	}
	if cause, clause, why := m.objection(o); why != "" {
		m.refuseOrder(from, o, report, cause, clause, why)
		return
	}
	nr := m.side == ng && o.RATSelector5GS
	picked, why := m.enbs.all, "every "+m.kind(nr)+", as there is no "+m.taiList
	var unknown []tai
	switch {
	case o.node.Present:
		e := m.enbs.byID[keyOf(o.node.Value)]
		if e == nil {
			m.refuseOrder(from, o, report, sbcap.CauseParameterValueInvalid, o.refuse, m.named(o.node.Value)+" is not connected")
			return
		}
		picked, why = enbList{e}, "the "+m.nodeIE+" names "+strings.TrimPrefix(m.named(e.id), "eNB ")
	case len(o.tais) > 0:
		if picked, unknown = m.enbs.serving(o.tais); len(picked) == 0 {
			m.refuseOrder(from, o, report, sbcap.CauseTrackingAreaNotValid, o.refuse, "no connected "+m.node+" serves "+words.Brief(unknown, 4))
			return
		}
		why = "those that serve " + words.Brief(o.tais, 4)
	}
	m.respond(from, o, m.withUnknown(sbcap.Response{ID: o.id, CriticalityDiagnostics: report.ForResponse()}, unknown))
	if o.foreign {
		m.decide(tolerated, "TS 29.168 4.3.4.2.1", "the 5GS IEs are for a PWS-IWF, and are not forwarded")
	}
	if len(unknown) > 0 {
		m.decide(unknownTAIs, m.unknownAreas, "no connected %s serves %s; the response says so", m.node, words.Brief(unknown, 4))
	}
	if o.lowered {
		m.decide(lowered, "TS 29.168 4.4.5", "the Repetition Period of 4096 s is forwarded as 4095 s, the most that S1AP carries")
	}
	to, of := picked, len(m.enbs.all)-m.enbs.gnbs
	if m.side == ng {
		if to = picked.ofRadio(nr); nr {
			of = m.enbs.gnbs
		} else {
			m.explainSelector(o, len(picked)-len(to), len(to))
		}
	}
	switch {
	case o.test:
		m.decide(testOnly, testClause, "accepted as a test; NGAP cannot carry the flag, so nothing is forwarded")
		m.recordUnsent(o, "a test, which is not forwarded")
	case of == 0:
		m.decide(undelivered, o.accept, "accepted, but no %s is connected", m.kind(nr))
		m.recordUnsent(o, "failure: it went to no "+m.node)
	case len(to) == 0:
		m.decide(undelivered, o.accept, "accepted, but no %s serves %s", m.kind(nr), words.Brief(o.tais, 4))
		m.recordUnsent(o, "failure: it went to no "+m.node)
	default:
		m.decide(forwarded, o.accept, "accepted, and sent as %s to %d of %d %ss: %s", m.name(o.forward.Type()), len(to), of, m.kind(nr), why)
		r := &request{at: m.now, procedure: o.forward.Type().Procedure, id: o.id, stop: o.stop, indicate: o.SendIndication, rule: o.rule,
			record: record{omcID: slices.Clone(o.OMCID)}}
		m.toENBs(o.forward, m.await(r, to)...)
	}
}

const selectorClause, testClause = "TS 29.168 4.3.4.3.10", "TS 29.168 4.3.4.3.15"

// objection says why a request would reach cells that its sender did not mean, if it would.
func (m *MME) objection(o *order) (cause sbcap.Cause, clause, why string) {
	const addressing = "TS 29.168 4.3.4.2.1"
	switch {
	case o.test && !m.release17():
		return sbcap.CauseParameterNotRecognised, "TS 29.168 4.5.3.4.3", "the Test Flag 5GS is of Release 17, and without it the warning would be broadcast; see --sbc-release"
	case o.test && m.side == s1:
		return sbcap.CauseWarningBroadcastNotSupported, testClause, "the Test Flag 5GS is for a PWS-IWF, and without it the warning would be broadcast"
	case m.side == s1:
		if o.foreign && !o.node.Present && len(o.tais) == 0 && o.area.Everywhere() {
			return sbcap.CauseWarningBroadcastNotSupported, addressing, "it is addressed only to 5GS, which takes a PWS-IWF; here it would reach every LTE cell"
		}
	case o.foreign:
		return sbcap.CauseParameterValueInvalid, addressing,
			"List of TAIs, Warning Area List and Global eNB ID are for an MME, and passing over them would reach every cell; a PWS-IWF takes the 5GS IEs"
	case o.node.Present && o.node.Value.IsGNB() && !o.RATSelector5GS:
		return sbcap.CauseParameterValueInvalid, selectorClause, fmt.Sprintf("it names %s, but %s", o.node.Value, wire.NoRATSelector)
	case o.node.Present && !o.node.Value.IsGNB() && o.RATSelector5GS:
		return sbcap.CauseParameterValueInvalid, selectorClause, fmt.Sprintf("it names %s, but its RAT Selector 5GS says that it is for gNBs", o.node.Value)
	}
	return 0, "", ""
}

// explainSelector says whom a request with no RAT Selector misses. That is as meant if it is the ng-eNBs' part of a warning.
func (m *MME) explainSelector(o *order, gnbs, ngENBs int) {
	switch {
	case len(o.area.NRCells) > 0:
		m.decide(noSelector, selectorClause, "the request names NR cells, but %s", wire.NoRATSelector)
	case gnbs > 0 && ngENBs == 0:
		m.decide(noSelector, selectorClause, "the request would go to %s, but %s", words.Plural(gnbs, "gNB"), wire.NoRATSelector)
	case gnbs > 0:
		m.decide(ngENBsOnly, selectorClause, "%s; a second request, with the selector, would go to %s", wire.NoRATSelector, words.Plural(gnbs, "gNB"))
	}
}

// withUnknown adds tracking areas to a response's list of those that are unknown.
func (m *MME) withUnknown(r sbcap.Response, unknown []tai) sbcap.Response {
	if m.side == ng {
		r.Unknown5GSTrackingAreaList = append(r.Unknown5GSTrackingAreaList, unknown...)
		return r
	}
	for _, t := range unknown {
		r.UnknownTrackingAreaList = append(r.UnknownTrackingAreaList, cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)})
	}
	return r
}
