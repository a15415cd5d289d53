package mme

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// FromENB takes any bytes from an eNB, and returns what to send. A new link needs no attaching: S1 Setup does that.
func (m *MME) FromENB(now cells.Time, p Peer, pdu []byte) []Output {
	m.begin(now)
	msg, report := decodeS1(pdu)
	switch action := s1ap.ActionFor(&report); {
	case action == s1ap.Drop:
		m.decide(ignored, "TS 36.413 "+report.Clause(), "ignored without an answer: %v", report.Err())
	case report.Fault != ap.NoFault:
		m.refuseENB(p, msg, &report, s1ap.CauseFor(&report), report.Clause(), report.Err().Error())
	default:
		for _, note := range report.Notes {
			m.decide(tolerated, "TS 36.413 10.3", "%s", note)
		}
		if m.act(p, msg, &report) && action == s1ap.ProceedAndIndicate {
			m.toENBs(s1ap.NewErrorIndication(&report), p)
		}
	}
	return m.out
}

func decodeS1(pdu []byte) (s1ap.Message, s1ap.Report) {
	msg, report := s1ap.Codec{}.Decode(pdu)
	switch msg.(type) {
	case nil:
		// Real eNBs have names such as eNB_1, which PrintableString forbids.
		if again, lenient := (s1ap.Codec{Lenient: true}).Decode(pdu); lenient.Fault == ap.NoFault {
			return again, lenient
		}
	case *s1ap.WriteReplaceWarningRequest, *s1ap.KillRequest, *s1ap.MMEConfigurationUpdate, *s1ap.OverloadStart, *s1ap.OverloadStop:
		report.Unsupported(s1ap.Name(msg.Type()) + ", which only an MME sends,")
	}
	return msg, report
}

// refuseENB answers with the procedure's failure message if it has one, and otherwise with Error Indication.
func (m *MME) refuseENB(p Peer, msg s1ap.Message, report *s1ap.Report, cause s1ap.Cause, clause, why string) {
	m.decide(refused, "TS 36.413 "+clause, "refused with %s: %s", cause, why)
	failure := s1ap.Failure{Cause: cause, CriticalityDiagnostics: report.ForResponse()}
	switch msg.(type) {
	case *s1ap.S1SetupRequest:
		m.DetachENB(p) // 8.7.3.1: the procedure erases what was known, whatever its outcome
		m.toENBs(&s1ap.S1SetupFailure{Failure: failure}, p)
	case *s1ap.ENBConfigurationUpdate:
		m.toENBs(&s1ap.ENBConfigurationUpdateFailure{Failure: failure}, p)
	default:
		m.toENBs(&s1ap.ErrorIndication{Cause: pws.Some(cause), CriticalityDiagnostics: report.ForErrorIndication()}, p)
	}
}

// act reports whether the link's state allows the message.
func (m *MME) act(p Peer, msg s1ap.Message, report *s1ap.Report) bool {
	e := m.enbs.at(p)
	switch msg := msg.(type) {
	case *s1ap.S1SetupRequest:
		m.setUp(p, msg, report)
		return true
	case *s1ap.ErrorIndication:
		m.errorFrom(e, msg)
		return true
	}
	if e == nil {
		why := s1ap.Name(msg.Type()) + " came on a link that is not set up"
		if msg.Type().Kind == s1ap.InitiatingMessage {
			m.refuseENB(p, msg, report, s1ap.CauseMessageNotCompatibleWithReceiverState, "10.4", why)
		} else {
			m.decide(ignored, "TS 36.413 10.4", "%s", why)
		}
		return false
	}
	switch msg := msg.(type) {
	case *s1ap.WriteReplaceWarningResponse:
		m.answered(e, msg.Type(), msg.ID, msg.BroadcastCompletedAreaList)
	case *s1ap.KillResponse:
		m.answered(e, msg.Type(), msg.ID, msg.BroadcastCancelledAreaList)
	case *s1ap.PWSRestartIndication:
		m.relay(e, &sbcap.PWSRestartIndication{Cells: msg.Cells, GlobalENBID: msg.GlobalENBID, TAIs: msg.TAIs, EAIs: msg.EAIs}, "TS 29.168 4.3.3E")
	case *s1ap.PWSFailureIndication:
		m.relay(e, &sbcap.PWSFailureIndication{Cells: msg.Cells, GlobalENBID: msg.GlobalENBID}, "TS 29.168 4.3.3F")
	case *s1ap.ENBConfigurationUpdate:
		m.update(e, msg, report)
	case *s1ap.Reset:
		m.decide(managed, "TS 36.413 8.7.1", "the Reset of eNB %s is acknowledged; it stays set up", e.id)
		m.toENBs(msg.Acknowledge(report), p)
	default:
		m.decide(ignored, "TS 36.413 10.4", "the %s of eNB %s answers nothing that this MME asked", s1ap.Name(msg.Type()), e.id)
	}
	return true
}

func (m *MME) unknownPLMN(id cells.GlobalENBID, tas []s1ap.SupportedTA) string {
	return fmt.Sprintf("eNB %s has tracking areas %s, and this MME serves only %s", id, words.Brief(tais(tas, nil), 4), words.Brief(m.options.PLMNs, 4))
}

func (m *MME) setUp(p Peer, msg *s1ap.S1SetupRequest, report *s1ap.Report) {
	served := tais(msg.SupportedTAs, m.options.PLMNs)
	if len(served) == 0 {
		m.refuseENB(p, msg, report, s1ap.CauseUnknownPLMN, "8.7.3.4", m.unknownPLMN(msg.GlobalENBID, msg.SupportedTAs))
		return
	}
	if old := m.enbs.byID[msg.GlobalENBID]; old != nil && old.peer != p {
		m.decide(reconnected, "TS 36.412 7", "eNB %s is on a new link, so its old one is no longer used; or two eNBs have this id", old.id)
	}
	m.AttachENB(p, msg)
	plmns := m.options.PLMNs
	if len(plmns) == 0 {
		for _, tai := range served {
			if len(plmns) < MaxPLMNs && !slices.Contains(plmns, tai.PLMN) {
				plmns = append(plmns, tai.PLMN)
			}
		}
	}
	m.decide(setUp, "TS 36.413 8.7.3.2", "eNB %s is set up, with tracking areas %s", msg.GlobalENBID, words.Brief(served, 4))
	gummei := s1ap.ServedGUMMEI{PLMNs: plmns[:min(len(plmns), MaxPLMNs)], GroupIDs: []s1ap.MMEGroupID{groupID}, Codes: []s1ap.MMECode{s1ap.MMECode(m.options.Node.Index + 1)}}
	m.toENBs(&s1ap.S1SetupResponse{MMEName: m.options.Name, ServedGUMMEIs: []s1ap.ServedGUMMEI{gummei},
		RelativeMMECapacity: 255, CriticalityDiagnostics: report.ForResponse()}, p)
}

// groupID has the top bit set, which tells an MME group from a location area (TS 23.003 2.8.2.2.2).
const groupID s1ap.MMEGroupID = 0x8001

func (m *MME) update(e *enbLink, msg *s1ap.ENBConfigurationUpdate, report *s1ap.Report) {
	if tas := msg.SupportedTAs; len(tas) > 0 {
		if len(tais(tas, m.options.PLMNs)) == 0 {
			m.refuseENB(e.peer, msg, report, s1ap.CauseUnknownPLMN, "8.7.4.3", m.unknownPLMN(e.id, tas))
			return
		}
		m.enbs.setTAs(e, tas)
	}
	m.decide(managed, "TS 36.413 8.7.4.2", "the update of eNB %s is acknowledged; its tracking areas are %s", e.id, words.Brief(tais(e.tas, m.options.PLMNs), 4))
	m.toENBs(&s1ap.ENBConfigurationUpdateAcknowledge{Acknowledge: s1ap.Acknowledge{CriticalityDiagnostics: report.ForResponse()}}, e.peer)
}

// errorFrom takes an Error Indication, which stands in for the response if it names a request's procedure.
func (m *MME) errorFrom(e *enbLink, msg *s1ap.ErrorIndication) {
	if e == nil {
		m.decide(peerError, "TS 36.413 8.7.2", "an eNB that is not set up reports an error: %s", causeText(msg.Cause))
		return
	}
	if d := msg.CriticalityDiagnostics; d != nil && d.ProcedureCode.Present && msg.Cause.Value != s1ap.CauseAbstractSyntaxErrorIgnoreAndNotify {
		if r := e.settle(m.now, func(r *request) bool { return r.procedure == d.ProcedureCode.Value }); r != nil {
			m.warning = pws.Some(r.id)
		}
	}
	m.decide(peerError, "TS 36.413 8.7.2", "eNB %s reports an error: %s", e.id, causeText(msg.Cause))
}
