package enb

import (
	"fmt"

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
		return e.refuse(m, report, action)
	}
	for _, note := range report.Notes {
		e.decide(WholeENB, Tolerated, func() string { return note })
	}
	if answer := e.act(m, report); action != s1ap.ProceedAndIndicate {
		return answer
	}
	return s1ap.NewErrorIndication(report)
}

func (e *ENB) refuse(m s1ap.Message, report *s1ap.Report, action s1ap.Action) s1ap.Message {
	clause, cause := "TS 36.413 "+report.Clause(), s1ap.CauseFor(report)
	if action == s1ap.Drop {
		if report.Header.MessageType == new(s1ap.ErrorIndication).Type() {
			clause = "TS 36.413 10.5"
		}
		e.decideBy(WholeENB, Ignored, clause, func() string { return fmt.Sprintf("ignored without an answer: %v", report.Err()) })
		return nil
	}
	e.decideBy(WholeENB, Refused, clause, func() string { return fmt.Sprintf("refused with %s, and nothing changes: %v", cause, report.Err()) })
	if _, ok := m.(*s1ap.MMEConfigurationUpdate); ok {
		return &s1ap.MMEConfigurationUpdateFailure{Failure: s1ap.Failure{Cause: cause, CriticalityDiagnostics: report.ForResponse()}}
	}
	return s1ap.NewErrorIndication(report)
}

func (e *ENB) act(m s1ap.Message, report *s1ap.Report) s1ap.Message {
	note := func(clause, text string) {
		e.decideBy(WholeENB, Managed, "TS 36.413 "+clause, func() string { return text })
	}
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		return e.writeReplace(m, report)
	case *s1ap.KillRequest:
		return e.kill(m, report)
	case *s1ap.Reset:
		note("8.7.1", "Reset is acknowledged; it clears UE contexts, so warnings keep running")
		return m.Acknowledge(report)
	case *s1ap.MMEConfigurationUpdate:
		note("8.7.5", "MME Configuration Update is acknowledged")
		return &s1ap.MMEConfigurationUpdateAcknowledge{Acknowledge: s1ap.Acknowledge{CriticalityDiagnostics: report.ForResponse()}}
	case *s1ap.OverloadStart:
		note("8.7.6", "the MME is overloaded; that limits connections, not warnings")
	case *s1ap.OverloadStop:
		note("8.7.7", "the MME's overload is over")
	case *s1ap.ErrorIndication:
		e.decideBy(WholeENB, Ignored, "TS 36.413 8.7.2", func() string {
			if !m.Cause.Present {
				return "the MME reports an error, with no cause"
			}
			return fmt.Sprintf("the MME reports an error: %s", m.Cause.Value)
		})
	default:
		e.decideBy(WholeENB, Ignored, "TS 36.413 10.4", func() string { return s1ap.Name(m.Type()) + " answers nothing that this eNB asked" })
	}
	return nil
}
