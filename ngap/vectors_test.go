package ngap_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

var (
	plmn       = cells.PLMN{0x00, 0xf1, 0x10}
	etws, cmas = pws.ID{MessageIdentifier: 4352, SerialNumber: 0x3001}, pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001}
	gnb        = cells.GlobalRANNodeID{GNB: cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Value: 411, Bits: 22}}}
	eutra      = cells.ECGI{PLMN: plmn, Cell: 412<<8 | 1}
	embb       = []ngap.PLMNSlices{{PLMN: plmn, Slices: []cells.SNSSAI{{SST: 1}}}}
	guami      = ngap.GUAMI{PLMN: plmn, Region: 2, Set: 1}
	top        = ngap.GUAMI{PLMN: plmn, Region: 255, Set: 1022, Pointer: 63}
	connected  = []ngap.Connection{{AMFUEID: pws.Some[ngap.UEID](1<<40 - 1), RANUEID: pws.Some[ngap.UEID](7)}, {AMFUEID: pws.Some[ngap.UEID](1)}}
)

func ngENB(kind cells.ENBKind, id uint32) cells.GlobalRANNodeID {
	return cells.GlobalRANNodeID{NgENB: cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: kind, Value: id}}}
}

func nr(local uint32) cells.NRCGI { return cells.NRCGI{PLMN: plmn, Cell: gnb.GNB.GNB.Cell(local)} }

func tais(tacs ...cells.TAC5GS) (list []cells.TAI5GS) {
	for _, tac := range tacs {
		list = append(list, cells.TAI5GS{PLMN: plmn, TAC: tac})
	}
	return list
}

func counted(n uint16, locals ...uint32) (list []area.CGIResult) {
	for _, local := range locals {
		list = append(list, area.CGIResult{CGI: nr(local).CGI(), Broadcasts: n})
	}
	return list
}

func write(where area.List, period pws.Seconds, coordinates ...byte) *ngap.WriteReplaceWarningRequest {
	page := "\x01\x00T\x00E\x00S\x00T" + strings.Repeat("\x00\r", 37) + "\x08"
	return &ngap.WriteReplaceWarningRequest{ID: cmas, WarningAreaList: where, RepetitionPeriod: period, DataCodingScheme: pws.Some[pws.DataCodingScheme](0x48),
		WarningMessageContents: []byte(page), ConcurrentWarningMessage: true, WarningAreaCoordinates: coordinates}
}

func messages() map[string]ngap.Message {
	completed := func(r area.Results5GS) ngap.Message {
		return &ngap.WriteReplaceWarningResponse{ID: cmas, BroadcastCompletedAreaList: r}
	}
	cancelled := func(r area.Results5GS) ngap.Message {
		return &ngap.PWSCancelResponse{ID: cmas, BroadcastCancelledAreaList: r}
	}
	security := make([]byte, pws.SecurityInfoSize)
	for i := range security {
		security[i] = byte(i)
	}
	return map[string]ngap.Message{
		"setup-req-gnb": &ngap.NGSetupRequest{GlobalRANNodeID: gnb, RANNodeName: "gnb411", DefaultPagingDRX: s1ap.DRX128,
			SupportedTAs: []ngap.SupportedTA{{TAC: 1, BroadcastPLMNs: embb}, {TAC: 0x10203, BroadcastPLMNs: embb}}},
		"setup-req-ngenb": &ngap.NGSetupRequest{GlobalRANNodeID: ngENB(cells.Macro, 412), DefaultPagingDRX: s1ap.DRX128,
			SupportedTAs: []ngap.SupportedTA{{TAC: 1, BroadcastPLMNs: embb}}},
		"setup-resp-empty-diagnostics": &ngap.NGSetupResponse{AMFName: "amf1", ServedGUAMIs: []ngap.ServedGUAMI{{GUAMI: guami}}, RelativeAMFCapacity: 255,
			PLMNSupport: []ngap.PLMNSlices{{PLMN: plmn, Slices: []cells.SNSSAI{{SST: 1, HasSD: true, SD: 0x10203}}}}, CriticalityDiagnostics: new(s1ap.CriticalityDiagnostics)},
		"setup-failure": &ngap.NGSetupFailure{Failure: ngap.Failure{Cause: ngap.CauseUnknownPLMN, TimeToWait: pws.Some(s1ap.Wait10s)}},

		"wrw-all-req":              &ngap.WriteReplaceWarningRequest{ID: etws, NumberOfBroadcastsRequested: 1, WarningType: pws.Some[pws.WarningType](0x180), WarningSecurityInfo: security},
		"wrw-all-resp":             &ngap.WriteReplaceWarningResponse{ID: etws, BroadcastCompletedAreaList: area.Results5GS{Cells: counted(0, 1, 2, 3)}},
		"wrw-nr-cells-req":         write(area.List{NRCells: []cells.NRCGI{nr(1), {PLMN: plmn, Cell: cells.MaxNRCellIdentity}}}, 131071, 0x30, 0x28, 0xb8, 0xe3, 0x8d, 0x2a, 0xaa, 0xa0, 1, 0x40),
		"wrw-nr-cells-resp":        completed(area.Results5GS{Cells: counted(0, 1)}),
		"wrw-tais-req":             write(area.List{TAIs5GS: tais(0x10203)}, 60),
		"wrw-tais-resp":            completed(area.Results5GS{TAIs: []area.TAI5GSResult{{TAI: tais(0x10203)[0], Cells: counted(0, 2)}}}),
		"wrw-eais-req":             write(area.List{EAIs: []cells.EAI{0x130001, 0x130002}}, 256),
		"wrw-eais-resp":            completed(area.Results5GS{EAIs: []area.EAI5GSResult{{EAI: 0x130001, Cells: counted(0, 1, 2)}}}),
		"wrw-eutra-cells-req":      write(area.List{Cells: []cells.ECGI{eutra}}, 60),
		"wrw-eutra-cells-resp":     completed(area.Results5GS{Cells: []area.CGIResult{{CGI: eutra.CGI()}}}),
		"wrw-eutra-cells-resp-gnb": completed(area.Results5GS{}),

		"cancel-tais-req":  &ngap.PWSCancelRequest{ID: cmas, WarningAreaList: area.List{TAIs5GS: tais(1, 0x10203, 9)}},
		"cancel-tais-resp": cancelled(area.Results5GS{TAIs: []area.TAI5GSResult{{TAI: tais(1)[0], Cells: counted(3, 1, 3)}, {TAI: tais(0x10203)[0], Cells: counted(65535, 2)}}}),
		"cancel-eais-req":  &ngap.PWSCancelRequest{ID: cmas, WarningAreaList: area.List{EAIs: []cells.EAI{0x130001}}},
		"cancel-eais-resp": cancelled(area.Results5GS{EAIs: []area.EAI5GSResult{{EAI: 0x130001, Cells: counted(7, 1, 2)}}}),
		"cancel-all-req":   &ngap.PWSCancelRequest{ID: cmas, CancelAllWarningMessages: true},
		"cancel-all-resp":  cancelled(area.Results5GS{Cells: counted(0, 1, 2)}),

		"restart": &ngap.PWSRestartIndication{Cells: []cells.CGI{nr(1).CGI(), nr(2).CGI()}, GlobalRANNodeID: gnb, TAIs: tais(1, 0x10203), EAIs: []cells.EAI{0x130001}},
		"failure": &ngap.PWSFailureIndication{Cells: []cells.CGI{nr(3).CGI()}, GlobalRANNodeID: gnb},
		"error-missing-ie": &ngap.ErrorIndication{Cause: pws.Some(ngap.CauseAbstractSyntaxErrorReject), CriticalityDiagnostics: &s1ap.CriticalityDiagnostics{
			ProcedureCode: pws.Some(ngap.ProcedureWriteReplaceWarning), TriggeringMessage: pws.Some(s1ap.InitiatingMessage), ProcedureCriticality: pws.Some(s1ap.Reject),
			IEs: []s1ap.IEDiagnostic{{ID: 87, TypeOfError: s1ap.Missing}}}},
		"reset-part":            &ngap.NGReset{Cause: ngap.CauseOMIntervention, Connections: connected},
		"reset-part-ack":        &ngap.NGResetAcknowledge{Connections: connected},
		"amf-config-update-ack": new(ngap.AMFConfigurationUpdateAcknowledge),
		"amf-config-update": &ngap.AMFConfigurationUpdate{AMFName: "amf2", ServedGUAMIs: []ngap.ServedGUAMI{{GUAMI: top, BackupAMFName: "amf1"}, {GUAMI: guami}},
			RelativeAMFCapacity: pws.Some[uint8](0), PLMNSupport: []ngap.PLMNSlices{{PLMN: plmn, Slices: []cells.SNSSAI{{SST: 255, HasSD: true, SD: 0xfffffe}, {SST: 1}, {SST: 1}}}}},
		"amf-config-update-failure": &ngap.AMFConfigurationUpdateFailure{Failure: ngap.Failure{Cause: ngap.CauseSliceNotSupported}},
		"ran-config-update": &ngap.RANConfigurationUpdate{RANNodeName: "gnb411", SupportedTAs: []ngap.SupportedTA{{TAC: 9, BroadcastPLMNs: embb}},
			DefaultPagingDRX: pws.Some(s1ap.DRX32), GlobalRANNodeID: pws.Some(ngENB(cells.Macro, 412))},
		"ran-config-update-ack":     new(ngap.RANConfigurationUpdateAcknowledge),
		"ran-config-update-failure": &ngap.RANConfigurationUpdateFailure{Failure: ngap.Failure{Cause: ngap.CauseUnknownPLMN}},
		"amf-status":                &ngap.AMFStatusIndication{UnavailableGUAMIs: []ngap.UnavailableGUAMI{{GUAMI: guami, ApplyTimer: true, BackupAMFName: "amf2"}, {GUAMI: top}}},
		"overload-start":            &ngap.OverloadStart{OverloadAction: pws.Some[ngap.OverloadAction](3), Unknown: []s1ap.RawIE{{ID: 9, Criticality: s1ap.Ignore, Value: []byte{0x62}, Position: 1}}},
		"overload-stop":             new(ngap.OverloadStop),
		"reset-all":                 &ngap.NGReset{Cause: ngap.CauseMiscUnspecified},
		"error-ue":                  &ngap.ErrorIndication{AMFUEID: pws.Some[ngap.UEID](256), RANUEID: pws.Some[ngap.UEID](1<<32 - 1), Cause: pws.Some[ngap.Cause](46)},

		"restart-long-macro":  &ngap.PWSRestartIndication{Cells: []cells.CGI{eutra.CGI(), eutra.CGI()}, GlobalRANNodeID: ngENB(cells.LongMacro, 0x1fffff), TAIs: tais(1)},
		"failure-short-macro": &ngap.PWSFailureIndication{Cells: []cells.CGI{eutra.CGI()}, GlobalRANNodeID: ngENB(cells.ShortMacro, 103)},
		"failure-32-bits": &ngap.PWSFailureIndication{Cells: []cells.CGI{cells.NRCGI{PLMN: plmn, Cell: cells.MaxNRCellIdentity}.CGI()},
			GlobalRANNodeID: cells.GlobalRANNodeID{GNB: cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Value: 1<<32 - 1, Bits: 32}}}},
		"wrw-eutra-tais-resp":    completed(area.Results5GS{TAIs: []area.TAI5GSResult{{TAI: tais(1)[0], Cells: []area.CGIResult{{CGI: eutra.CGI()}}}}}),
		"cancel-eutra-eais-resp": cancelled(area.Results5GS{EAIs: []area.EAI5GSResult{{EAI: 0x130001, Cells: []area.CGIResult{{CGI: eutra.CGI(), Broadcasts: 9}}}}}),
	}
}

func vectors(t testing.TB) map[string][]byte { return testtool.Vectors(t, "testdata/vectors.txt") }

func encode(t testing.TB, m ngap.Message) []byte {
	pdu, err := ngap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func TestVectorsBothWays(t *testing.T) {
	var reused ngap.Decoder
	values, pdus := messages(), vectors(t)
	require.Len(t, values, len(pdus))
	for name, want := range values {
		got, report := reused.Decode(pdus[name])
		assert.Empty(t, append(report.Errors, report.Notes...), name)
		assert.Equal(t, want, got, name)
		assert.Equal(t, pdus[name], encode(t, want), name)
		assert.NotEmpty(t, ngap.Show(want).Name, name)
	}
}
