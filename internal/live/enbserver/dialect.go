package enbserver

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// dialect is S1AP or NGAP, as far as a link needs it. The node's core has the rest.
type dialect struct {
	*terms.Interface
	protocol               *wire.Protocol
	setup, errorIndication s1ap.ProcedureCode
	request                func(enb.Options, *cells.ENB) ([]byte, error)
	read                   func(enb.Options, []byte) heard
}

// heard is a PDU that came before setup had finished.
type heard struct {
	report s1ap.Report
	// Of an answer to setup: the peer's name, or the cause of its refusal.
	peer, cause string
	wait        pws.Optional[s1ap.TimeToWait]
	// indication reports its faults, and refusal says that it came too early.
	indication, refusal func() ([]byte, error)
}

// earlyCause has the same name and value in both protocols.
const earlyCause = s1ap.CauseMessageNotCompatibleWithReceiverState

func (h *heard) diagnostics() *s1ap.CriticalityDiagnostics {
	header := h.report.Header
	return &s1ap.CriticalityDiagnostics{ProcedureCode: pws.Some(header.Procedure), TriggeringMessage: pws.Some(header.Kind), ProcedureCriticality: pws.Some(header.Criticality)}
}

var s1 = &dialect{&terms.S1, wire.S1AP, s1ap.ProcedureS1Setup, s1ap.ProcedureErrorIndication,
	func(o enb.Options, e *cells.ENB) ([]byte, error) {
		return s1ap.Codec{Release: o.Release, Lenient: o.Lenient}.Append(nil, enb.SetupRequest(e))
	},
	func(o enb.Options, pdu []byte) heard {
		codec := s1ap.Codec{Release: o.Release, Lenient: o.Lenient}
		m, report := codec.Decode(pdu)
		h := heard{report: report}
		var refusal s1ap.Message = &s1ap.ErrorIndication{Cause: pws.Some(earlyCause), CriticalityDiagnostics: h.diagnostics()}
		switch m := m.(type) {
		case *s1ap.S1SetupResponse:
			h.peer = m.MMEName
		case *s1ap.S1SetupFailure:
			h.cause, h.wait = m.Cause.String(), m.TimeToWait
		case *s1ap.MMEConfigurationUpdate:
			refusal = &s1ap.MMEConfigurationUpdateFailure{Failure: s1ap.Failure{Cause: earlyCause}}
		}
		h.indication = func() ([]byte, error) { return codec.Append(nil, s1ap.NewErrorIndication(&report)) }
		h.refusal = func() ([]byte, error) { return codec.Append(nil, refusal) }
		return h
	}}

var ng = &dialect{&terms.NG, wire.NGAP, ngap.ProcedureNGSetup, ngap.ProcedureErrorIndication,
	func(o enb.Options, e *cells.ENB) ([]byte, error) {
		return ngap.Codec{Lenient: o.Lenient}.Append(nil, enb.NGSetupRequest(e))
	},
	func(o enb.Options, pdu []byte) heard {
		const cause = ngap.CauseMessageNotCompatibleWithReceiverState
		m, report := ngap.Codec{Lenient: o.Lenient}.Decode(pdu)
		h := heard{report: report}
		var refusal ngap.Message = &ngap.ErrorIndication{Cause: pws.Some(cause), CriticalityDiagnostics: h.diagnostics()}
		switch m := m.(type) {
		case *ngap.NGSetupResponse:
			h.peer = m.AMFName
		case *ngap.NGSetupFailure:
			h.cause, h.wait = m.Cause.String(), m.TimeToWait
		case *ngap.AMFConfigurationUpdate:
			refusal = &ngap.AMFConfigurationUpdateFailure{Failure: ngap.Failure{Cause: cause}}
		}
		h.indication = func() ([]byte, error) { return ngap.Append(nil, ngap.NewErrorIndication(&report)) }
		h.refusal = func() ([]byte, error) { return ngap.Append(nil, refusal) }
		return h
	}}
