package wire

import (
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
)

// NGAP runs between an AMF and a gNB or an ng-eNB (TS 38.413, and TS 38.412 clause 7).
var NGAP = &Protocol{Name: "ngap", Title: "NGAP", Port: 38412, PPID: 60, Bearer: "TS 38.412 7", Dissector: "ngap", LinkType: 152, Causes: ap.ProtocolCauses,
	Clause: func(r *ap.Report) string { return "TS 38.413 " + ap.ClauseOf(r, ngap.ProcedureErrorIndication) }, Action: ngap.ActionFor, Foreign: foreign(ngap.Codec{}.Decode, ngap.Defined), Digest: ofNGAP,
	Receive: func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, ngap.Codec{Lenient: o.Lenient}.Decode, ngap.Show)
	}}

func ofNGAP(pdu []byte) Digest {
	m, report := ngap.Codec{}.Decode(pdu)
	d := begin(&report, ngap.Name)
	if m == nil {
		m, _ = ngap.Codec{Lenient: true}.Decode(pdu)
	}
	switch m := m.(type) {
	case *ngap.WriteReplaceWarningRequest:
		d.Starts, d.Write = true, m.S1AP()
		d.Write.WarningSecurityInfo = nil // which its receiver ignores (9.2.8.1)
		d.request(m.ID, m.WarningAreaList, false)
	case *ngap.PWSCancelRequest:
		d.request(m.ID, m.WarningAreaList, m.CancelAllWarningMessages)
	case *ngap.WriteReplaceWarningResponse:
		d.Warning = pws.Some(m.ID)
		d.results5GS(Completed, m.BroadcastCompletedAreaList)
		d.diagnostics(m.CriticalityDiagnostics)
	case *ngap.PWSCancelResponse:
		d.Warning = pws.Some(m.ID)
		d.results5GS(Cancelled, m.BroadcastCancelledAreaList)
		d.diagnostics(m.CriticalityDiagnostics)
	case *ngap.PWSRestartIndication:
		d.indicated(Restarted, m.Cells, words.Strings(m.TAIs), m.EAIs)
	case *ngap.PWSFailureIndication:
		d.indicated(Failed, m.Cells, nil, nil)
	case *ngap.ErrorIndication:
		if d.diagnostics(m.CriticalityDiagnostics); m.Cause.Present {
			d.cause(m.Cause.Value)
		}
	case *ngap.NGSetupFailure:
		d.cause(m.Cause)
		d.diagnostics(m.CriticalityDiagnostics)
	case *ngap.RANConfigurationUpdateFailure:
		d.cause(m.Cause)
		d.diagnostics(m.CriticalityDiagnostics)
	case *ngap.AMFConfigurationUpdateFailure:
		d.cause(m.Cause)
		d.diagnostics(m.CriticalityDiagnostics)
	case *ngap.AMFConfigurationUpdateAcknowledge:
		d.diagnostics(m.CriticalityDiagnostics)
	case *ngap.NGResetAcknowledge:
		d.diagnostics(m.CriticalityDiagnostics)
	}
	return d
}
