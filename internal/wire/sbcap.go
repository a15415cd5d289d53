package wire

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// SBcAP runs between a CBC and an MME or a PWS-IWF (TS 29.168).
var SBcAP = &Protocol{Name: "sbcap", Title: "SBc-AP", Port: 29168, PPID: 24, Bearer: "TS 29.168 4.1.3", Clause: sbcap.Clause, Action: sbcap.ActionFor, Digest: ofSBcAP,
	Causes: causes(sbcap.CauseMessageAccepted+1, sbcap.CauseAbstractSyntaxErrorFalselyConstructedMessage),
	Refusal: func(pdu []byte, r *ap.Report) string {
		if sbcap.ActionFor(r) == ap.Refuse && r.Header.Procedure <= sbcap.ProcedureStopWarning && sbcap.Identified(pdu) {
			return sbcap.RefusalFor(r).String()
		}
		return sbcap.CauseFor(r).String()
	},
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
		d.Write, d.ENB, d.RANNode = m.S1AP(), m.GlobalENBID, m.GlobalRANNodeID
		d.Write.WarningAreaList = d.order(m.ID, m.WarningAreaList, &m.Delivery, m.Has5GS())
		if m.TestFlag5GS {
			d.Advice = "its Test Flag 5GS asks for no broadcast; a receiver before Release 17 refuses it with parameter-not-recognised (TS 29.168 4.3.4.3.15)"
		}
	case *sbcap.StopWarningRequest:
		if d.order(m.ID, m.WarningAreaList, &m.Delivery, m.Has5GS()); m.KillAllWarningMessages {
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
		d.results5GS(Completed, m.BroadcastScheduledAreaList5GS)
		d.idle(m.BroadcastEmptyAreaList, m.BroadcastEmptyAreaList5GS, " with no broadcast")
	case *sbcap.StopWarningIndication:
		d.Warning = pws.Some(m.ID)
		d.results(Cancelled, m.BroadcastCancelledAreaList)
		d.results5GS(Cancelled, m.BroadcastCancelledAreaList5GS)
		d.idle(m.BroadcastEmptyAreaList, m.BroadcastEmptyAreaList5GS, " with nothing to stop")
	case *sbcap.PWSRestartIndication:
		if len(m.TAIs5GS) > 0 {
			m.TAIs = slices.DeleteFunc(m.TAIs, func(dummy cells.TAI) bool { return dummy.TAC == 0 })
		}
		tais := append(words.Strings(m.TAIs), words.Strings(m.TAIs5GS)...)
		d.indicated(Restarted, indicatedCells(m.Cells, m.NRCells), tais, m.EAIs)
	case *sbcap.PWSFailureIndication:
		d.indicated(Failed, indicatedCells(m.Cells, m.NRCells), nil, nil)
	case *sbcap.ErrorIndication:
		if d.diagnostics(m.CriticalityDiagnostics); m.Cause.Present {
			d.Cause = m.Cause.Value.String()
		}
	}
	d.Starts = d.Write != nil
	return d
}

// idle notes the nodes of the Broadcast Empty Area Lists.
func (d *Digest) idle(enbs []cells.GlobalENBID, nodes []cells.GlobalRANNodeID, what string) {
	idle := words.Strings(nodes)
	if len(enbs) > 0 {
		idle = slices.Insert(idle, 0, "eNB "+words.Brief(enbs, 2))
	}
	if len(idle) > 0 {
		d.Area = words.Brief(idle, 2) + what
	}
}

// indicatedCells leaves out the dummy E-UTRA cell that goes with NR cells (4.3.4.2.7).
func indicatedCells(eutra []cells.ECGI, nr []cells.NRCGI) []cells.CGI {
	if len(nr) > 0 {
		eutra = slices.DeleteFunc(eutra, func(dummy cells.ECGI) bool { return dummy.Cell == 0 })
	}
	return append(cgis(eutra), cgis(nr)...)
}

// NoRATSelector is what a CBC's developer most often overlooks about a PWS-IWF.
const NoRATSelector = "it has no RAT Selector 5GS, so a PWS-IWF sends it to ng-eNBs alone, and it reaches no gNB"

// order notes where a CBC's request applies, and returns the area list that base stations get.
func (d *Digest) order(id pws.ID, l area.List, to *sbcap.Delivery, has5GS bool) area.List {
	d.Warning, d.Through = pws.Some(id), area.List{TAIs: to.ListOfTAIs}
	nodes := "eNB"
	if has5GS && l.Everywhere() && len(to.ListOfTAIs) == 0 && !d.ENB.Present {
		if nodes, l, d.Through = "gNB", to.WarningAreaList5GS, (area.List{TAIs5GS: to.ListOf5GSTAIs}); !to.RATSelector5GS {
			nodes, d.Advice = "ng-eNB", NoRATSelector+" (TS 29.168 4.3.4.3.10)"
		}
	}
	switch d.Area = describeArea(l); {
	case d.ENB.Present:
		d.Area += " of eNB " + d.ENB.Value.String()
	case nodes != "eNB" && d.RANNode.Present:
		d.Area += " of " + d.RANNode.Value.String()
	case !d.Through.Everywhere() && (nodes == "eNB" || !slices.Equal(d.Through.TAIs5GS, l.TAIs5GS)):
		d.Area += " of the " + nodes + "s in " + words.Brief(append(words.Strings(d.Through.TAIs), words.Strings(d.Through.TAIs5GS)...), 2)
	case nodes != "eNB":
		d.Area += " of the " + nodes + "s"
	}
	return l
}
