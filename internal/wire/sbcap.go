package wire

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// SBcAP runs between a CBC and an MME (TS 29.168).
var SBcAP = &Protocol{Name: "sbcap", Title: "SBc-AP", Port: 29168, PPID: 24, Clause: sbcap.Clause, Action: sbcap.ActionFor, Digest: ofSBcAP,
	Causes: causes(sbcap.CauseMessageAccepted+1, sbcap.CauseAbstractSyntaxErrorFalselyConstructedMessage),
	Receive: func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, sbcap.Codec{Release: o.SBcRelease, Lenient: o.Lenient}.Decode, sbcap.Show)
	}}

func ofSBcAP(pdu []byte) Digest {
	m, report := sbcap.Codec{}.Decode(pdu)
	d := begin(&report, sbcap.Name)
	if m == nil {
		m, _ = sbcap.Codec{Lenient: true}.Decode(pdu)
	}
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		d.Warning, d.Area, d.Write = pws.Some(m.ID), describeDelivery(m.WarningAreaList, &m.Delivery, m.Has5GS()), m.S1AP()
		if d.Through, d.ENB = m.ListOfTAIs, m.GlobalENBID; d.ENB.Present {
			d.Area = describeArea(m.WarningAreaList) + " of eNB " + m.GlobalENBID.Value.String()
		}
	case *sbcap.StopWarningRequest:
		if d.Warning, d.Area = pws.Some(m.ID), describeDelivery(m.WarningAreaList, &m.Delivery, m.Has5GS()); m.KillAllWarningMessages {
			d.Area = "all warnings in " + d.Area
		}
	case *sbcap.WriteReplaceWarningResponse, *sbcap.StopWarningResponse:
		r := sbcap.ResponseIn(m)
		d.Warning, d.Areas = pws.Some(r.ID), append(words.Strings(r.UnknownTrackingAreaList), words.Strings(r.Unknown5GSTrackingAreaList)...)
		d.unknownAreas = true
		// A Cause that is missing must not read as 0, accepted.
		if d.diagnostics(r.CriticalityDiagnostics); d.Problem == "" || r.Cause != sbcap.CauseMessageAccepted {
			d.Cause, d.Accepted = r.Cause.String(), r.Cause == sbcap.CauseMessageAccepted
		}
	case *sbcap.WriteReplaceWarningIndication:
		d.Warning = pws.Some(m.ID)
		d.results(Completed, m.BroadcastScheduledAreaList)
	case *sbcap.StopWarningIndication:
		d.Warning = pws.Some(m.ID)
		d.results(Cancelled, m.BroadcastCancelledAreaList)
		if len(m.BroadcastEmptyAreaList) > 0 {
			d.Area = "eNB " + words.Brief(m.BroadcastEmptyAreaList, 2) + " with nothing to stop"
		}
	case *sbcap.PWSRestartIndication:
		d.indicated(Restarted, m.Cells, m.TAIs, m.EAIs)
	case *sbcap.PWSFailureIndication:
		d.indicated(Failed, m.Cells, nil, nil)
	case *sbcap.ErrorIndication:
		if d.diagnostics(m.CriticalityDiagnostics); m.Cause.Present {
			d.Cause = m.Cause.Value.String()
		}
	}
	d.Starts = d.Write != nil
	return d
}

func describeDelivery(l area.List, d *sbcap.Delivery, has5GS bool) string {
	switch {
	case len(d.ListOfTAIs) > 0:
		return describeArea(l) + " of the eNBs in " + words.Brief(d.ListOfTAIs, 2)
	case has5GS && l.Everywhere():
		return "5GS"
	}
	return describeArea(l)
}
