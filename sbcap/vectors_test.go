package sbcap_test

import (
	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

var (
	plmn    = cells.PLMN{0x00, 0xf1, 0x10}
	id      = pws.ID{MessageIdentifier: 4370, SerialNumber: 0x3001}
	enb     = cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Value: 411}}
	ecgis   = []cells.ECGI{{PLMN: plmn, Cell: 0x19b01}, {PLMN: plmn, Cell: 0x19b02}}
	tais    = []cells.TAI{{PLMN: plmn, TAC: 7}, {PLMN: plmn, TAC: 8}}
	eais    = []cells.EAI{0x130001}
	tais5GS = []cells.TAI5GS{{PLMN: plmn, TAC: 0x10203}, {PLMN: plmn, TAC: 9}}
	nrCells = []cells.NRCGI{{PLMN: plmn, Cell: 0xfedcba987}, {PLMN: plmn, Cell: 1}}
	gnb     = cells.GlobalRANNodeID{GNB: cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Value: 0x2aaaaa, Bits: 22}}}
	ngENB   = cells.GlobalRANNodeID{NgENB: cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: cells.LongMacro, Value: 0x1fffff}}}
	least   = sbcap.Warning{ID: id, RepetitionPeriod: 10, NumberOfBroadcastsRequested: 3}
	ie999   = []ap.IEDiagnostic{{Criticality: ap.Reject, ID: 999, TypeOfError: ap.NotUnderstood}}
)

func results(n uint16) area.Results {
	c := []area.CellResult{{ECGI: ecgis[0], Broadcasts: n}, {ECGI: ecgis[1], Broadcasts: n}}
	return area.Results{Cells: c, TAIs: []area.TAIResult{{TAI: tais[0], Cells: c}}, EAIs: []area.EAIResult{{EAI: eais[0], Cells: c}}}
}

func results5GS(n uint16) area.Results5GS {
	c := []area.CGIResult{{CGI: nrCells[0].CGI(), Broadcasts: n}, {CGI: nrCells[1].CGI(), Broadcasts: n}}
	var byEAI []area.EAI5GSResult
	for _, e := range results(n).EAIs {
		byEAI = append(byEAI, area.EAI5GSResult{EAI: e.EAI})
		for _, c := range e.Cells {
			last := &byEAI[len(byEAI)-1]
			last.Cells = append(last.Cells, area.CGIResult{CGI: c.ECGI.CGI(), Broadcasts: c.Broadcasts})
		}
	}
	return area.Results5GS{Cells: c, TAIs: []area.TAI5GSResult{{TAI: tais5GS[1], Cells: c}}, EAIs: byEAI}
}

// longListSum is the SHA-256 of pycrate's indication with NR cells 0 to 199.
const longListSum = "b0289422b94a5511d7450349bf4a74b816aa570147264a8954a51b5b5cd0ed2b"

// vectors have every IE of every message. Their bytes are pycrate's, from the ASN.1 of TS 29.168 V15.1.0.
var vectors = []struct {
	name  string
	value sbcap.Message
	hex   string
}{
	{"the least warning", &sbcap.WriteReplaceWarningRequest{Warning: least},
		`0000001b000004000500021112000b00023001000a0002000a000700020003`},
	{"a warning with every LTE IE", &sbcap.WriteReplaceWarningRequest{GlobalENBID: pws.Some(enb),
		Delivery: sbcap.Delivery{ListOfTAIs: tais, OMCID: []byte("omc"), SendIndication: true},
		Warning: sbcap.Warning{ID: id, WarningAreaList: area.List{Cells: ecgis}, RepetitionPeriod: 4096, ExtendedRepetitionPeriod: pws.Some[pws.Seconds](8192),
			WarningType: pws.Some[pws.WarningType](0x180), WarningSecurityInfo: make([]byte, 50), DataCodingScheme: pws.Some[pws.DataCodingScheme](1),
			WarningMessageContents: append([]byte{1}, make([]byte, 83)...), ConcurrentWarningMessage: true, WarningAreaCoordinates: []byte{0x10, 3, 0x1e}}},
		`000000810c000010000500021112000b00023001000e000e00010000f11000070000f1100008000f40120000010000f1100019b01000f1100019b020
		000a00021000001500034010000007000200000012400201800011403200000000000000000000000000000000000000000000000000000000000000
		000000000000000000000000000000000000000003400101001040560053010000000000000000000000000000000000000000000000000000000000
		00000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000134004106f
		6d6300140001000018400100001c40080000f110000019b0002e4005000210031e`},
	{"a warning for a gNB", &sbcap.WriteReplaceWarningRequest{Warning: least, GlobalRANNodeID: pws.Some(gnb),
		Delivery: sbcap.Delivery{ListOf5GSTAIs: tais5GS, WarningAreaList5GS: area.List{NRCells: nrCells}, RATSelector5GS: true}},
		`0000005a400004000500021112000b00023001000a0002000a00070002000300030022401000010000f1100102030000f11000000900234014200001
		0000f110fedcba987000f1100000000010002440080000f11000aaaaa80026400100`},
	{"a warning for an ng-eNB", &sbcap.WriteReplaceWarningRequest{Warning: least, GlobalRANNodeID: pws.Some(ngENB),
		Delivery: sbcap.Delivery{WarningAreaList5GS: area.List{Cells: ecgis[:1]}}},
		`00000039400004000500021112000b00023001000a0002000a00070002000300010023400b0000000000f1100019b010002440094000f1108103ffff
		f8`},
	{"a stop with every IE", &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id, WarningAreaList: area.List{TAIs: tais}, KillAllWarningMessages: true},
		Delivery: sbcap.Delivery{ListOfTAIs: tais[:1], OMCID: []byte("omc"), SendIndication: true,
			ListOf5GSTAIs: tais5GS[1:], WarningAreaList5GS: area.List{TAIs5GS: tais5GS[1:]}, RATSelector5GS: true}},
		`0001005f400007000500021112000b00023001000e000800000000f1100007000f400f2000010000f11000070000f110000800134004106f6d63001a
		400100001b00010000020022400900000000f110000009002340074000f1100000090026400100`},
	{"a stop in emergency areas", &sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id, WarningAreaList: area.List{EAIs: eais}},
		Delivery: sbcap.Delivery{WarningAreaList5GS: area.List{EAIs: eais}}},
		`00010025400003000500021112000b00023001000f4006400000130001000000234006600000130001`},
	{"an acceptance", &sbcap.WriteReplaceWarningResponse{Response: sbcap.Response{ID: id, UnknownTrackingAreaList: tais[1:], Unknown5GSTrackingAreaList: tais5GS[1:]}},
		`2000002f400004000500021112000b0002300100010001000016400800000000f110000800000027400900000000f110000009`},
	{"a refusal", &sbcap.StopWarningResponse{Response: sbcap.Response{ID: id, Cause: sbcap.CauseParameterNotRecognised,
		CriticalityDiagnostics: &ap.CriticalityDiagnostics{IEs: ie999}}},
		`2001001e000004000500021112000b0002300100010001010002400608000003e700`},
	{"an error", &sbcap.ErrorIndication{Cause: pws.Some(sbcap.CauseAbstractSyntaxErrorReject), CriticalityDiagnostics: &ap.CriticalityDiagnostics{
		ProcedureCode: pws.Some[ap.ProcedureCode](9), TriggeringMessage: pws.Some[ap.Kind](3), ProcedureCriticality: pws.Some(ap.Reject), IEs: ie999}},
		`000240140000020001400110000240087809c0000003e700`},
	{"scheduled", &sbcap.WriteReplaceWarningIndication{ID: id, BroadcastScheduledAreaList: results(0), BroadcastScheduledAreaList5GS: results5GS(0)},
		`00034080a1400003000500021112000b00023001001700427000010000f1100019b01000f1100019b02000000000f110000700010000f1100019b010
		00f1100019b02000000013000100010000f1100019b01000f1100019b02000000028404670020000f110fedcba987000f110000000001000000000f1
		1000000900010000f110fedcba987000f110000000001000000013000100010000f1100019b01000f1100019b020`},
	{"cancelled", &sbcap.StopWarningIndication{ID: id, BroadcastCancelledAreaList: results(5), BroadcastEmptyAreaList: []cells.GlobalENBID{enb, enb},
		BroadcastCancelledAreaList5GS: results5GS(5), BroadcastEmptyAreaList5GS: []cells.GlobalRANNodeID{gnb, ngENB}},
		`00044080ea400004000500021112000b00023001001900517000010000f1100019b01000050000f1100019b020000500000000f110000700010000f1
		100019b01000050000f1100019b020000500000013000100010000f1100019b01000050000f1100019b0200005001d4010010000f110000019b000f1
		10000019b000010029405570020000f110fedcba987000050000f1100000000010000500000000f11000000900010000f110fedcba987000050000f1
		100000000010000500000013000100010000f1100019b01000050000f1100019b0200005002a401300010000f11000aaaaa90000f1108103fffff8`},
	{"a restart", &sbcap.PWSRestartIndication{Cells: ecgis, GlobalENBID: enb, TAIs: tais[:1], EAIs: eais, NRCells: nrCells, TAIs5GS: tais5GS[1:],
		GlobalGNBID: pws.Some(cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Value: 0xffffffff, Bits: 32}})},
		`0005406a400004001e0010010000f1100019b01000f1100019b020001c00080000f110000019b0001f000800000000f1100007002000040013000100
		02002b401300010000f110fedcba987000f1100000000010002d400900000000f110000009002540090000f11050ffffffff`},
	{"a failure", &sbcap.PWSFailureIndication{Cells: ecgis, GlobalENBID: enb, NRCells: nrCells, GlobalGNBID: pws.Some(gnb.GNB)},
		`0006404840000200210010010000f1100019b01000f1100019b020001c00080000f110000019b00001002c401300010000f110fedcba987000f11000
		00000010002540080000f11000aaaaa8`},
	// These two are from the ASN.1 of V18.0.0.
	{"a warning that is broadcast nowhere", &sbcap.WriteReplaceWarningIndication{ID: id,
		BroadcastEmptyAreaList: []cells.GlobalENBID{enb}, BroadcastEmptyAreaList5GS: []cells.GlobalRANNodeID{gnb}},
		`0003402c400002000500021112000b000230010001001d4009000000f110000019b0002a400a00000000f11000aaaaa8`},
	{"a test", &sbcap.WriteReplaceWarningRequest{Warning: least, Delivery: sbcap.Delivery{RATSelector5GS: true}, TestFlag5GS: true},
		`00000027400004000500021112000b00023001000a0002000a00070002000300010026400100002f000100`},
}
