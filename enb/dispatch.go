package enb

import (
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// handle applies clause 10 to a decoded PDU, acts on what is left, and returns the answer if there is one.
func (e *ENB) handle(m s1ap.Message, report *s1ap.Report) s1ap.Message {
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		e.host.warning = pws.Some(m.ID)
	case *s1ap.KillRequest:
		e.host.warning = pws.Some(m.ID)
	case *s1ap.S1SetupRequest, *s1ap.ENBConfigurationUpdate, *s1ap.PWSRestartIndication, *s1ap.PWSFailureIndication:
		report.Unsupported(s1ap.Name(m.Type()) + ", which only an eNB sends,")
	}
	action := s1ap.ActionFor(report)
	if report.Fault != s1ap.NoFault {
		cause := s1ap.CauseFor(report)
		if !e.refuses(report, action, cause, new(s1ap.ErrorIndication).Type()) {
			return nil
		}
		if _, ok := m.(*s1ap.MMEConfigurationUpdate); ok {
			return &s1ap.MMEConfigurationUpdateFailure{Failure: s1ap.Failure{Cause: cause, CriticalityDiagnostics: report.ForResponse()}}
		}
		return s1ap.NewErrorIndication(report)
	}
	e.tolerate(report)
	if answer := e.act(m, report); action != s1ap.ProceedAndIndicate {
		return answer
	}
	return s1ap.NewErrorIndication(report)
}

func (e *ENB) act(m s1ap.Message, report *s1ap.Report) s1ap.Message {
	h := e.host
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		e.writeReplace(m)
		h.written = s1ap.WriteReplaceWarningResponse{ID: m.ID, BroadcastCompletedAreaList: h.match.Results(h.outcomes), CriticalityDiagnostics: report.ForResponse()}
		return &h.written
	case *s1ap.KillRequest:
		e.kill(m.ID, m.WarningAreaList, m.KillAllWarningMessages)
		h.killed = s1ap.KillResponse{ID: m.ID, BroadcastCancelledAreaList: h.match.Results(h.outcomes), CriticalityDiagnostics: report.ForResponse()}
		return &h.killed
	case *s1ap.Reset:
		e.managed(terms.S1.Reset, resetText)
		return m.Acknowledge(report)
	case *s1ap.MMEConfigurationUpdate:
		e.updated()
		return &s1ap.MMEConfigurationUpdateAcknowledge{Acknowledge: s1ap.Acknowledge{CriticalityDiagnostics: report.ForResponse()}}
	case *s1ap.OverloadStart:
		e.overload(true)
	case *s1ap.OverloadStop:
		e.overload(false)
	case *s1ap.ErrorIndication:
		e.toldOfError(m.Cause.Present, m.Cause.Value)
	default:
		e.unasked(s1ap.Name(m.Type()))
	}
	return nil
}
