package enb

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// handleNG is handle for a gNB or an ng-eNB.
func (e *ENB) handleNG(m ngap.Message, report *s1ap.Report) ngap.Message {
	switch m := m.(type) {
	case *ngap.WriteReplaceWarningRequest:
		e.host.warning = pws.Some(m.ID)
	case *ngap.PWSCancelRequest:
		e.host.warning = pws.Some(m.ID)
	case *ngap.NGSetupRequest, *ngap.RANConfigurationUpdate, *ngap.PWSRestartIndication, *ngap.PWSFailureIndication:
		report.Unsupported(ngap.Name(m.Type()) + ", which only a gNB or an ng-eNB sends,")
	}
	action := ngap.ActionFor(report)
	if report.Fault != s1ap.NoFault {
		cause := ngap.CauseFor(report)
		if !e.refuses(report, action, cause, new(ngap.ErrorIndication).Type()) {
			return nil
		}
		if _, ok := m.(*ngap.AMFConfigurationUpdate); ok {
			return &ngap.AMFConfigurationUpdateFailure{Failure: ngap.Failure{Cause: cause, CriticalityDiagnostics: report.ForResponse()}}
		}
		return ngap.NewErrorIndication(report)
	}
	e.tolerate(report)
	if answer := e.actNG(m, report); action != s1ap.ProceedAndIndicate {
		return answer
	}
	return ngap.NewErrorIndication(report)
}

func (e *ENB) actNG(m ngap.Message, report *s1ap.Report) ngap.Message {
	h := e.host
	switch m := m.(type) {
	case *ngap.WriteReplaceWarningRequest:
		e.writeReplace(m.S1AP())
		h.ng.written = ngap.WriteReplaceWarningResponse{ID: m.ID, BroadcastCompletedAreaList: h.match.Results5GS(h.outcomes), CriticalityDiagnostics: report.ForResponse()}
		return &h.ng.written
	case *ngap.PWSCancelRequest:
		e.kill(m.ID, m.WarningAreaList, m.CancelAllWarningMessages)
		h.ng.cancelled = ngap.PWSCancelResponse{ID: m.ID, BroadcastCancelledAreaList: h.match.Results5GS(h.outcomes), CriticalityDiagnostics: report.ForResponse()}
		return &h.ng.cancelled
	case *ngap.NGReset:
		e.managed(terms.NG.Reset, "NG "+resetText)
		return m.Acknowledge(report)
	case *ngap.AMFConfigurationUpdate:
		e.updated()
		return &ngap.AMFConfigurationUpdateAcknowledge{CriticalityDiagnostics: report.ForResponse()}
	case *ngap.AMFStatusIndication:
		e.managed("TS 38.413 8.7.6", "some of the AMF's identities are out of service; that concerns connections, not warnings")
	case *ngap.OverloadStart:
		e.overload(true)
	case *ngap.OverloadStop:
		e.overload(false)
	case *ngap.ErrorIndication:
		e.toldOfError(m.Cause.Present, m.Cause.Value)
	default:
		e.unasked(ngap.Name(m.Type()))
	}
	return nil
}

// encodeNG is encode for NGAP.
func (h *Host) encodeNG(dst []byte, m ngap.Message) []byte {
	out, err := h.ng.decoder.Codec.Append(dst, m)
	if err != nil {
		panic(fmt.Sprintf("enb: a validated value does not encode: %v", err))
	}
	return out
}
