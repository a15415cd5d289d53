package wire

import (
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// S1AP runs between an MME and an eNB (TS 36.413, and TS 36.412 clause 7).
var S1AP = &Protocol{Name: "s1ap", Title: "S1AP", Port: 36412, PPID: 18, Bearer: "TS 36.412 7", Dissector: "s1ap", LinkType: 150, Causes: ap.ProtocolCauses,
	Clause: func(r *ap.Report) string { return "TS 36.413 " + ap.ClauseOf(r, s1ap.ProcedureErrorIndication) }, Action: s1ap.ActionFor, Foreign: foreign(s1ap.Codec{}.Decode, s1ap.Defined), Digest: ofS1AP,
	Receive: func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, s1ap.Codec{Release: o.Release, Lenient: o.Lenient}.Decode, s1ap.Show)
	}}

func ofS1AP(pdu []byte) Digest {
	m, report := s1ap.Codec{}.Decode(pdu)
	d := begin(&report, s1ap.Name)
	if m == nil {
		// What a strict receiver cannot read, an older or a lenient one may act on.
		if m, _ = (s1ap.Codec{Lenient: true}).Decode(pdu); m == nil {
			m, _ = s1ap.Codec{Release: 8}.Decode(pdu)
		}
	}
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		d.Write = m
		d.request(m.ID, m.WarningAreaList, false)
	case *s1ap.KillRequest:
		d.request(m.ID, m.WarningAreaList, m.KillAllWarningMessages)
	case *s1ap.WriteReplaceWarningResponse:
		d.Warning = pws.Some(m.ID)
		d.results(Completed, m.BroadcastCompletedAreaList)
		d.diagnostics(m.CriticalityDiagnostics)
	case *s1ap.KillResponse:
		d.Warning = pws.Some(m.ID)
		d.results(Cancelled, m.BroadcastCancelledAreaList)
		d.diagnostics(m.CriticalityDiagnostics)
	case *s1ap.PWSRestartIndication:
		d.indicated(Restarted, cgis(m.Cells), words.Strings(m.TAIs), m.EAIs)
	case *s1ap.PWSFailureIndication:
		d.indicated(Failed, cgis(m.Cells), nil, nil)
	case *s1ap.ErrorIndication:
		if d.diagnostics(m.CriticalityDiagnostics); m.Cause.Present {
			d.cause(m.Cause.Value)
		}
	case *s1ap.S1SetupFailure:
		d.cause(m.Cause)
		d.diagnostics(m.CriticalityDiagnostics)
	case *s1ap.MMEConfigurationUpdateFailure:
		d.cause(m.Cause)
		d.diagnostics(m.CriticalityDiagnostics)
	case *s1ap.MMEConfigurationUpdateAcknowledge:
		d.diagnostics(m.CriticalityDiagnostics)
	case *s1ap.ResetAcknowledge:
		d.diagnostics(m.CriticalityDiagnostics)
	}
	d.Starts = d.Write != nil
	return d
}
