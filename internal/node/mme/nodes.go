package mme

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// FromENB takes any bytes from a base station, and returns what to send. A new link needs no attaching: its setup does that.
func (m *MME) FromENB(now cells.Time, p Peer, pdu []byte) []Output {
	m.begin(now)
	msg, report := m.decode(pdu)
	switch action := m.protocol.Action(&report); {
	case action == ap.Drop:
		m.decide(ignored, m.protocol.Clause(&report), "ignored without an answer: %v", report.Err())
	case report.Fault != ap.NoFault:
		m.refuseENB(p, msg, &report, s1ap.CauseFor(&report), m.protocol.Clause(&report), report.Err().Error())
	default:
		for _, note := range report.Notes {
			m.decide(tolerated, m.Clause("10.3"), "%s", note)
		}
		if m.act(p, msg, &report) && action == ap.ProceedAndIndicate {
			m.indicateError(p, s1ap.CauseFor(&report), &report)
		}
	}
	return m.out
}

// decodeLeniently accepts what real nodes send and cannot otherwise be read, such as the name eNB_1, which PrintableString forbids.
func decodeLeniently[M message](pdu []byte, strict, lenient func([]byte) (M, ap.Report)) (message, ap.Report) {
	msg, report := strict(pdu)
	if message(msg) == nil {
		if again, second := lenient(pdu); second.Fault == ap.NoFault {
			return again, second
		}
	}
	return msg, report
}

// refuseENB answers with the procedure's failure message if it has one, and otherwise with Error Indication.
func (m *MME) refuseENB(p Peer, msg message, report *ap.Report, cause s1ap.Cause, clause, why string) {
	var said fmt.Stringer = cause
	if m.side == ng {
		said = ngCause(cause)
	}
	m.decide(refused, clause, "refused with %s: %s", said, why)
	failure := s1ap.Failure{Cause: cause, CriticalityDiagnostics: report.ForResponse()}
	ngFailure := ngap.Failure{Cause: ngCause(cause), CriticalityDiagnostics: report.ForResponse()}
	switch msg.(type) {
	case *s1ap.S1SetupRequest:
		m.DetachENB(p) // the procedure erases what was known, whatever its outcome
		m.toENBs(&s1ap.S1SetupFailure{Failure: failure}, p)
	case *ngap.NGSetupRequest:
		m.DetachENB(p)
		m.toENBs(&ngap.NGSetupFailure{Failure: ngFailure}, p)
	case *ngap.RANConfigurationUpdate:
		m.toENBs(&ngap.RANConfigurationUpdateFailure{Failure: ngFailure}, p)
	case *s1ap.ENBConfigurationUpdate:
		m.toENBs(&s1ap.ENBConfigurationUpdateFailure{Failure: failure}, p)
	default:
		m.indicateError(p, cause, report)
	}
}

func (m *MME) indicateError(p Peer, cause s1ap.Cause, report *ap.Report) {
	if m.side == ng {
		m.toENBs(&ngap.ErrorIndication{Cause: pws.Some(ngCause(cause)), CriticalityDiagnostics: report.ForErrorIndication()}, p)
	} else {
		m.toENBs(&s1ap.ErrorIndication{Cause: pws.Some(cause), CriticalityDiagnostics: report.ForErrorIndication()}, p)
	}
}

// act reports whether the link's state allows the message.
func (m *MME) act(p Peer, msg message, report *ap.Report) bool {
	e := m.enbs.at(p)
	switch msg := msg.(type) {
	case *s1ap.S1SetupRequest:
		m.setUpS1(p, msg, report)
	case *ngap.NGSetupRequest:
		m.setUpNG(p, msg, report)
	case *s1ap.ErrorIndication:
		m.errorFrom(e, causeText(msg.Cause), msg.Cause.Value == s1ap.CauseAbstractSyntaxErrorIgnoreAndNotify, msg.CriticalityDiagnostics)
	case *ngap.ErrorIndication:
		m.errorFrom(e, causeText(msg.Cause), msg.Cause.Value == ngap.CauseAbstractSyntaxErrorIgnoreAndNotify, msg.CriticalityDiagnostics)
	default:
		if e == nil {
			why := m.name(msg.Type()) + " came on a link that is not set up"
			if msg.Type().Kind == ap.InitiatingMessage {
				m.refuseENB(p, msg, report, s1ap.CauseMessageNotCompatibleWithReceiverState, m.Clause("10.4"), why)
			} else {
				m.decide(ignored, m.Clause("10.4"), "%s", why)
			}
			return false
		}
		if !m.actOnS1(e, msg, report) && !m.actOnNG(e, msg, report) {
			m.decide(ignored, m.Clause("10.4"), "the %s of %s answers nothing that this %s asked", m.name(msg.Type()), m.named(e.id), m.Peer)
		}
	}
	return true
}

// served keeps the tracking areas that are in the PLMNs which the MME serves.
func (m *MME) served(tais []tai) []tai {
	if len(m.options.PLMNs) == 0 {
		return tais
	}
	return slices.DeleteFunc(slices.Clone(tais), func(t tai) bool { return !slices.Contains(m.options.PLMNs, t.PLMN) })
}

func (m *MME) refusePLMNs(p Peer, msg message, report *ap.Report, clause string, id nodeID, tais []tai) {
	m.refuseENB(p, msg, report, s1ap.CauseUnknownPLMN, clause, fmt.Sprintf("%s has tracking areas %s, and this %s serves only %s",
		m.named(id), words.Brief(tais, 4), m.Peer, words.Brief(m.options.PLMNs, 4)))
}

// setUp takes a node on, and returns up to most PLMNs to name in the response. If it returns none, it has refused the node.
func (m *MME) setUp(p Peer, msg message, report *ap.Report, id nodeID, tais []tai, most int) []cells.PLMN {
	served := m.served(tais)
	if len(served) == 0 {
		m.refusePLMNs(p, msg, report, m.unknownPLMN, id, tais)
		return nil
	}
	if old := m.enbs.byID[keyOf(id)]; old != nil && old.peer != p {
		m.decide(reconnected, m.transport, "%s is on a new link, so its old one is no longer used; or two %ss have this id", m.named(id), m.kind(id.IsGNB()))
	}
	m.enbs.add(p, id, served)
	plmns := m.options.PLMNs
	if len(plmns) == 0 {
		for _, t := range served {
			if len(plmns) < most && !slices.Contains(plmns, t.PLMN) {
				plmns = append(plmns, t.PLMN)
			}
		}
	}
	m.decide(setUp, m.accepted, "%s is set up, with tracking areas %s", m.named(id), words.Brief(served, 4))
	return plmns[:min(len(plmns), most)]
}

// update takes a node's new tracking areas, if it gives any. The procedure's clause has success in .2 and failure in .3.
func (m *MME) update(e *enbLink, msg message, report *ap.Report, clause string, tais []tai, acknowledge message) {
	if len(tais) > 0 {
		served := m.served(tais)
		if len(served) == 0 {
			m.refusePLMNs(e.peer, msg, report, clause+".3", e.id, tais)
			return
		}
		m.enbs.setTAIs(e, served)
	}
	m.decide(managed, clause+".2", "the update of %s is acknowledged; its tracking areas are %s", m.named(e.id), words.Brief(e.tais, 4))
	m.toENBs(acknowledge, e.peer)
}

func (m *MME) reset(e *enbLink, request, acknowledge message) {
	m.decide(managed, m.Reset, "the %s of %s is acknowledged; it stays set up", m.name(request.Type()), m.named(e.id))
	m.toENBs(acknowledge, e.peer)
}

// errorFrom takes an Error Indication. Unless it only notifies, it stands in for the response if it names a request's procedure.
func (m *MME) errorFrom(e *enbLink, cause string, notifies bool, d *ap.CriticalityDiagnostics) {
	if e == nil {
		m.decide(peerError, m.ErrorIndication, "%s that is not set up reports an error: %s", m.aNode, cause)
		return
	}
	if d != nil && d.ProcedureCode.Present && !notifies {
		if r := e.settle(m.now, func(r *request) bool { return r.procedure == d.ProcedureCode.Value }); r != nil {
			m.warning = pws.Some(r.id)
			defer m.settled(r)
			r.erred.add(e)
		}
	}
	m.decide(peerError, m.ErrorIndication, "%s reports an error: %s", m.named(e.id), cause)
}
