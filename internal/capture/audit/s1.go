package audit

import (
	"bytes"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

var s1Dialect = dialect{Protocol: wire.S1AP, read: readS1}

// readS1 returns what an S1AP PDU means for the air, or nil if that is nothing.
func readS1(pdu []byte) *event {
	if len(pdu) < 2 {
		return nil
	}
	switch s1ap.ProcedureCode(pdu[1]) {
	case s1ap.ProcedureWriteReplaceWarning, s1ap.ProcedureKill, s1ap.ProcedureErrorIndication, s1ap.ProcedureS1Setup,
		s1ap.ProcedurePWSRestartIndication, s1ap.ProcedurePWSFailureIndication:
	default:
		return nil
	}
	// What a strict receiver would refuse, a lenient or an older one may act on. The answer tells.
	pdu = bytes.Clone(pdu)
	m, err := s1ap.Decode(pdu)
	for _, codec := range []s1ap.Codec{{Lenient: true}, {Release: 8}} {
		if m == nil {
			m, _ = codec.Decode(pdu)
		}
	}
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		return &event{kind: write, id: m.ID, area: m.WarningAreaList, faulty: err != nil, request: requestOf(m)}
	case *s1ap.KillRequest:
		return &event{kind: kill, id: m.ID, area: m.WarningAreaList, faulty: err != nil, all: m.KillAllWarningMessages}
	case *s1ap.WriteReplaceWarningResponse:
		return &event{kind: written, id: m.ID, cells: ecgisOf(m.BroadcastCompletedAreaList)}
	case *s1ap.KillResponse:
		return &event{kind: killed, id: m.ID, cells: ecgisOf(m.BroadcastCancelledAreaList)}
	case *s1ap.ErrorIndication:
		if d := m.CriticalityDiagnostics; d != nil && d.ProcedureCode.Present && d.ProcedureCode.Value != s1ap.ProcedureWriteReplaceWarning && d.ProcedureCode.Value != s1ap.ProcedureKill {
			return nil
		}
		return &event{kind: refused}
	case *s1ap.S1SetupRequest:
		return &event{kind: setUp, enb: pws.Some(cells.GlobalRANNodeID{NgENB: m.GlobalENBID})}
	case *s1ap.PWSRestartIndication:
		return &event{kind: emptied, enb: pws.Some(cells.GlobalRANNodeID{NgENB: m.GlobalENBID}), cells: setOf(m.Cells, cells.ECGI.CGI)}
	case *s1ap.PWSFailureIndication:
		return &event{kind: emptied, enb: pws.Some(cells.GlobalRANNodeID{NgENB: m.GlobalENBID}), cells: setOf(m.Cells, cells.ECGI.CGI)}
	}
	return nil
}

func ecgisOf(r area.Results) map[cells.CGI]bool {
	return setOf(slices.Collect(r.All), func(c area.CellResult) cells.CGI { return c.ECGI.CGI() })
}

func requestOf(m *s1ap.WriteReplaceWarningRequest) *request {
	return request{warningType: m.WarningType, securityInfo: m.WarningSecurityInfo, dcs: m.DataCodingScheme, contents: m.WarningMessageContents,
		coordinates: m.WarningAreaCoordinates, concurrent: m.ConcurrentWarningMessage, period: seconds(m.Period()), count: int(m.NumberOfBroadcastsRequested)}.decided()
}
