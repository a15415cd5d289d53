package mme

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

var s1 = &side{Interface: terms.S1, protocol: wire.S1AP, decode: decodeS1, name: s1ap.Name,
	node: "eNB", aNode: "an eNB", nodeIE: "Global eNB ID", taiList: "List of TAIs",
	warnings: "TS 36.413 8.12", transport: "TS 36.412 7", accepted: "TS 36.413 8.7.3.2", unknownPLMN: "TS 36.413 8.7.3.4", unknownAreas: "TS 29.168 4.3.4.3.6",
	delivery: "TS 23.041 9.1.3.4"}

func decodeS1(pdu []byte) (message, ap.Report) {
	msg, report := decodeLeniently(pdu, s1ap.Codec{}.Decode, s1ap.Codec{Lenient: true}.Decode)
	switch msg.(type) {
	case *s1ap.WriteReplaceWarningRequest, *s1ap.KillRequest, *s1ap.MMEConfigurationUpdate, *s1ap.OverloadStart, *s1ap.OverloadStop:
		report.Unsupported(s1ap.Name(msg.Type()) + ", which only an MME sends,")
	}
	return msg, report
}

func s1TAIs(tas []s1ap.SupportedTA) (list []tai) {
	for _, ta := range tas {
		for _, p := range ta.BroadcastPLMNs {
			list = append(list, tai{PLMN: p, TAC: cells.TAC5GS(ta.TAC)})
		}
	}
	return list
}

// groupID has the top bit set, which tells an MME group from a location area (TS 23.003 2.8.2.2.2).
const groupID s1ap.MMEGroupID = 0x8001

func (m *MME) setUpS1(p Peer, msg *s1ap.S1SetupRequest, report *ap.Report) {
	if plmns := m.setUp(p, msg, report, nodeID{NgENB: msg.GlobalENBID}, s1TAIs(msg.SupportedTAs), MaxPLMNs); plmns != nil {
		gummei := s1ap.ServedGUMMEI{PLMNs: plmns, GroupIDs: []s1ap.MMEGroupID{groupID}, Codes: []s1ap.MMECode{s1ap.MMECode(m.options.Node.Index + 1)}}
		m.toENBs(&s1ap.S1SetupResponse{MMEName: m.options.Name, ServedGUMMEIs: []s1ap.ServedGUMMEI{gummei},
			RelativeMMECapacity: 255, CriticalityDiagnostics: report.ForResponse()}, p)
	}
}

// actOnS1 reports whether the message is one that an MME expects of an eNB that is set up.
func (m *MME) actOnS1(e *enbLink, msg message, report *ap.Report) bool {
	switch msg := msg.(type) {
	case *s1ap.WriteReplaceWarningResponse:
		m.answered(e, msg.Type(), msg.ID, results{eps: msg.BroadcastCompletedAreaList})
	case *s1ap.KillResponse:
		m.answered(e, msg.Type(), msg.ID, results{eps: msg.BroadcastCancelledAreaList})
	case *s1ap.PWSRestartIndication:
		m.relay(e, &sbcap.PWSRestartIndication{Cells: msg.Cells, GlobalENBID: msg.GlobalENBID, TAIs: msg.TAIs, EAIs: msg.EAIs})
	case *s1ap.PWSFailureIndication:
		m.relay(e, &sbcap.PWSFailureIndication{Cells: msg.Cells, GlobalENBID: msg.GlobalENBID})
	case *s1ap.ENBConfigurationUpdate:
		m.update(e, msg, report, "TS 36.413 8.7.4", s1TAIs(msg.SupportedTAs),
			&s1ap.ENBConfigurationUpdateAcknowledge{Acknowledge: s1ap.Acknowledge{CriticalityDiagnostics: report.ForResponse()}})
	case *s1ap.Reset:
		m.reset(e, msg, msg.Acknowledge(report))
	default:
		return false
	}
	return true
}
