package audit

import (
	"bytes"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
)

var ngDialect = dialect{Protocol: wire.NGAP, read: readNG, ng: true}

// readNG is readS1 for NGAP.
func readNG(pdu []byte) *event {
	if len(pdu) < 2 {
		return nil
	}
	switch ap.ProcedureCode(pdu[1]) {
	case ngap.ProcedureWriteReplaceWarning, ngap.ProcedurePWSCancel, ngap.ProcedureErrorIndication, ngap.ProcedureNGSetup,
		ngap.ProcedurePWSRestartIndication, ngap.ProcedurePWSFailureIndication:
	default:
		return nil
	}
	pdu = bytes.Clone(pdu)
	m, err := ngap.Decode(pdu)
	if m == nil {
		m, _ = ngap.Codec{Lenient: true}.Decode(pdu)
	}
	itself := func(id cells.CGI) cells.CGI { return id }
	switch m := m.(type) {
	case *ngap.WriteReplaceWarningRequest:
		// Security information is ignored (TS 38.413 9.2.8.1).
		q := request{warningType: m.WarningType, dcs: m.DataCodingScheme, contents: m.WarningMessageContents, coordinates: m.WarningAreaCoordinates,
			concurrent: m.ConcurrentWarningMessage, period: seconds(m.RepetitionPeriod), count: int(m.NumberOfBroadcastsRequested)}
		return &event{kind: write, id: m.ID, area: m.WarningAreaList, faulty: err != nil, request: q.decided()}
	case *ngap.PWSCancelRequest:
		return &event{kind: kill, id: m.ID, area: m.WarningAreaList, faulty: err != nil, all: m.CancelAllWarningMessages}
	case *ngap.WriteReplaceWarningResponse:
		return &event{kind: written, id: m.ID, cells: cgisOf(m.BroadcastCompletedAreaList)}
	case *ngap.PWSCancelResponse:
		return &event{kind: killed, id: m.ID, cells: cgisOf(m.BroadcastCancelledAreaList)}
	case *ngap.ErrorIndication:
		if d := m.CriticalityDiagnostics; d != nil && d.ProcedureCode.Present && d.ProcedureCode.Value != ngap.ProcedureWriteReplaceWarning && d.ProcedureCode.Value != ngap.ProcedurePWSCancel {
			return nil
		}
		return &event{kind: refused}
	case *ngap.NGSetupRequest:
		return &event{kind: setUp, enb: pws.Some(m.GlobalRANNodeID)}
	case *ngap.PWSRestartIndication:
		return &event{kind: emptied, enb: pws.Some(m.GlobalRANNodeID), cells: setOf(m.Cells, itself)}
	case *ngap.PWSFailureIndication:
		return &event{kind: emptied, enb: pws.Some(m.GlobalRANNodeID), cells: setOf(m.Cells, itself)}
	}
	return nil
}

func cgisOf(r area.Results5GS) map[cells.CGI]bool {
	return setOf(slices.Collect(r.All), func(c area.CGIResult) cells.CGI { return c.CGI })
}
