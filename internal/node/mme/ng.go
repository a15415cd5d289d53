package mme

import (
	"cmp"
	"fmt"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

var ng = &side{Interface: terms.NG, protocol: wire.NGAP, decode: decodeNG, name: ngap.Name,
	node: "node", aNode: "a node", nodeIE: "Global RAN Node ID", taiList: "List of 5GS TAIs",
	warnings: "TS 38.413 8.9", transport: "TS 38.412 7", accepted: "TS 38.413 8.7.1.2", unknownPLMN: "TS 38.413 8.7.1.4", unknownAreas: "TS 29.168 4.3.4.3.11",
	delivery: "TS 23.041 9.1.3.5"}

func decodeNG(pdu []byte) (message, ap.Report) {
	msg, report := decodeLeniently(pdu, ngap.Codec{}.Decode, ngap.Codec{Lenient: true}.Decode)
	switch msg.(type) {
	case *ngap.WriteReplaceWarningRequest, *ngap.PWSCancelRequest, *ngap.AMFConfigurationUpdate, *ngap.AMFStatusIndication, *ngap.OverloadStart, *ngap.OverloadStop:
		report.Unsupported(ngap.Name(msg.Type()) + ", which only an AMF sends,")
	}
	return msg, report
}

// ngCause translates the causes that an MME gives. The two protocols number the protocol causes alike.
func ngCause(c s1ap.Cause) ngap.Cause {
	if c == s1ap.CauseUnknownPLMN {
		return ngap.CauseUnknownPLMN
	}
	return ngap.Cause(c)
}

func ngTAIs(tas []ngap.SupportedTA) (list []tai) {
	for _, ta := range tas {
		for _, p := range ta.BroadcastPLMNs {
			list = append(list, tai{PLMN: p.PLMN, TAC: ta.TAC})
		}
	}
	return list
}

func (m *MME) setUpNG(p Peer, msg *ngap.NGSetupRequest, report *ap.Report) {
	response := &ngap.NGSetupResponse{AMFName: cmp.Or(m.options.Name, "enbsim"), RelativeAMFCapacity: 255, CriticalityDiagnostics: report.ForResponse()}
	for _, plmn := range m.setUp(p, msg, report, msg.GlobalRANNodeID, ngTAIs(msg.SupportedTAs), ngap.MaxPLMNs) {
		response.ServedGUAMIs = append(response.ServedGUAMIs, ngap.ServedGUAMI{GUAMI: ngap.GUAMI{PLMN: plmn, Region: 1, Set: 1, Pointer: uint8(m.options.Node.Index)}})
		response.PLMNSupport = append(response.PLMNSupport, ngap.PLMNSlices{PLMN: plmn, Slices: slicesIn(msg.SupportedTAs, plmn)})
	}
	if response.PLMNSupport != nil {
		m.toENBs(response, p)
	}
}

// slicesIn returns the slices that a node has in a PLMN, or else one. Warnings need none, so the AMF supports them all.
func slicesIn(tas []ngap.SupportedTA, plmn cells.PLMN) (list []cells.SNSSAI) {
	seen := map[cells.SNSSAI]bool{}
	for _, ta := range tas {
		for _, p := range ta.BroadcastPLMNs {
			for _, s := range p.Slices {
				if p.PLMN == plmn && !seen[s] && len(list) < ngap.MaxSlices {
					seen[s], list = true, append(list, s)
				}
			}
		}
	}
	if list == nil {
		return []cells.SNSSAI{{SST: 1}}
	}
	return list
}

// actOnNG reports whether the message is one that an AMF expects of a node that is set up.
func (m *MME) actOnNG(e *enbLink, msg message, report *ap.Report) bool {
	switch msg := msg.(type) {
	case *ngap.WriteReplaceWarningResponse:
		m.answered(e, msg.Type(), msg.ID, translate(msg.BroadcastCompletedAreaList))
	case *ngap.PWSCancelResponse:
		m.answered(e, msg.Type(), msg.ID, translate(msg.BroadcastCancelledAreaList))
	case *ngap.PWSRestartIndication:
		if o, ok := m.outage(e, msg, report, msg.GlobalRANNodeID, msg.Cells); ok {
			m.relay(e, &sbcap.PWSRestartIndication{Cells: o.Cells, GlobalENBID: o.GlobalENBID, NRCells: o.NRCells, GlobalGNBID: o.GlobalGNBID,
				TAIs: make([]cells.TAI, 1), TAIs5GS: msg.TAIs, EAIs: msg.EAIs})
		}
	case *ngap.PWSFailureIndication:
		if o, ok := m.outage(e, msg, report, msg.GlobalRANNodeID, msg.Cells); ok {
			m.relay(e, o)
		}
	case *ngap.RANConfigurationUpdate:
		m.update(e, msg, report, "TS 38.413 8.7.2", ngTAIs(msg.SupportedTAs), &ngap.RANConfigurationUpdateAcknowledge{CriticalityDiagnostics: report.ForResponse()})
	case *ngap.NGReset:
		m.reset(e, msg, msg.Acknowledge(report))
	default:
		return false
	}
	return true
}

// outage returns a node and its cells as SBc-AP has them, with zeros in the mandatory IEs that do not apply (TS 29.168 4.3.4.2.7).
func (m *MME) outage(e *enbLink, msg message, report *ap.Report, id nodeID, list []cells.CGI) (*sbcap.PWSFailureIndication, bool) {
	if list[0].IsNR() != id.IsGNB() {
		m.refuseENB(e.peer, msg, report, s1ap.CauseSemanticError, m.Clause("10.4"), fmt.Sprintf("the %s of %s lists cells of the other radio", m.name(msg.Type()), id))
		return nil, false
	}
	o := &sbcap.PWSFailureIndication{GlobalENBID: id.NgENB}
	if id.IsGNB() {
		o.Cells, o.GlobalGNBID = make([]cells.ECGI, 1), pws.Some(id.GNB)
	}
	for _, c := range list {
		if id.IsGNB() {
			o.NRCells = append(o.NRCells, c.NRCGI())
		} else {
			o.Cells = append(o.Cells, c.ECGI())
		}
	}
	return o, true
}

// translate fits a node's results into SBc-AP, whose 5GS list has NR cells alone or by TAI, and E-UTRA cells only by EAI.
// What does not fit goes as plain cells, an ng-eNB's in the list that an MME uses.
func translate(r area.Results5GS) results {
	nr := false
	for c := range r.All {
		nr = c.CGI.IsNR()
		break
	}
	if r.Empty() || nr == (len(r.EAIs) == 0) {
		return results{fiveGS: r}
	}
	var part results
	seen := map[cells.CGI]bool{}
	for c := range r.All {
		switch {
		case seen[c.CGI]:
		case nr:
			part.fiveGS.Cells = append(part.fiveGS.Cells, c)
		default:
			part.eps.Cells = append(part.eps.Cells, area.CellResult{ECGI: c.CGI.ECGI(), Broadcasts: c.Broadcasts})
		}
		seen[c.CGI] = true
	}
	return part
}
