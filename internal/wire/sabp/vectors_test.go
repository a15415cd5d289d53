package sabp

import (
	"bytes"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

var (
	id       = pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001}
	home     = cells.PLMN{0x00, 0xf1, 0x10}
	both     = []SAI{{home, 1, 2}, {home, 0x1234, 0xfedc}}
	named    = Target{ID: id, ServiceAreas: both}
	counts   = []Count{{both[0], 65535, pws.Some(CountOverflow)}, {both[1], 0, pws.Some(CountUnknown)}, {SAI: both[0], Broadcasts: 3}}
	failures = []FailedArea{{both[1], CauseMessageReferenceAlreadyUsed}}
	loadings = []Loading{{both[0], MaxBandwidth}}
	notified = &ap.CriticalityDiagnostics{IEs: []ap.IEDiagnostic{{Criticality: ap.Notify, ID: 99, Place: &ap.Place{RepetitionNumber: pws.Some[uint8](1)}}}}
	// page is "TEST" as CB Data.
	page = slices.Concat([]byte{1, 0xd4, 0xe2, 0x94, 0xda}, bytes.Repeat([]byte{0x68, 0x34, 0x1a, 0x8d, 0x46, 0xa3, 0xd1}, 11), []byte{0, 4})
)

// resetOf10000 is the SHA-256 of pycrate's Reset for 001-01/1/0 to 001-01/1/9999, whose fragments nest.
const resetOf10000 = "1c2b5a244536097ab521c4147cee2782aec5e29542fa7b70cabc006959425762"

// The bytes are pycrate's encoding of the same values.
var vectors = []struct {
	message Message
	hex     string
}{
	{&WriteReplace{Target: named, RepetitionPeriod: 60, DataCodingScheme: 15, Content: Content{Octets: page}},
		"000000808e000007000600021112000700024001000f0010000100f1100001000200f1101234fedc000d0002003b000900020000000400010f00000056029f01d4e294da68341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d168341a8d46a3d10004"},
	{&WriteReplace{Target: named, OldSerialNumber: pws.Some[pws.SerialNumber](0x4000), Category: pws.Some(CategoryBackground),
		RepetitionPeriod: 4096, NumberOfBroadcastsRequested: 65535, DataCodingScheme: 15, Content: Content{[]byte{0xa0}, 5},
		WarningSecurityInfo: bytes.Repeat([]byte{7}, 50), PagingETWS: true, WarningType: pws.Some[pws.WarningType](0x0380), ContentNotValid: true},
		"000000808e400009000600021112000700024001000a40024000000f0010000100f1100001000200f1101234fedc0001400120000d00020fff00090002ffff000400010f000000030002a0000300144032070707070707070707070707070707070707070707070707070707070707070707070707070707070707070707070707070700124001000013400203800015400100"},
	{&WriteReplaceComplete{Outcome{ID: id, Counts: counts, CriticalityDiagnostics: notified}},
		"200000440000040006000211120007000240010008002000024000f11000010002ffff1000f1101234fedc00004000f1100001000200030003400d08007000630100000011400100"},
	{&WriteReplaceFailure{Outcome{ID: id, Failures: failures, Counts: counts}},
		"400000420000040006000211120007000240010005000b00000000f1101234fedc0a0008402000024000f11000010002ffff1000f1101234fedc00004000f110000100020003"},
	{&Kill{named},
		"00010023000003000600021112000a00024001000f0010000100f1100001000200f1101234fedc"},
	{&KillComplete{Outcome{ID: id, Counts: counts}},
		"20010033000003000600021112000a000240010008002000024000f11000010002ffff1000f1101234fedc00004000f110000100020003"},
	{&KillFailure{Outcome{ID: id, Failures: failures, CriticalityDiagnostics: notified}},
		"4001002f000004000600021112000a000240010005000b00000000f1101234fedc0a0003400d08007000630100000011400100"},
	{&LoadQuery{Target{ServiceAreas: both}},
		"00020017000001000f0010000100f1100001000200f1101234fedc"},
	{&LoadQueryComplete{Outcome{Loadings: loadings}},
		"20020013000001000b000c00000000f110000100025000"},
	{&LoadQueryFailure{Outcome{Failures: failures, Loadings: loadings}},
		"400200220000020005000b00000000f1101234fedc0a000b400c00000000f110000100025000"},
	{&MessageStatusQuery{named},
		"00030023000003000600021112000a00024001000f0010000100f1100001000200f1101234fedc"},
	{&MessageStatusQueryComplete{Outcome{ID: id, Counts: counts}},
		"20030033000003000600021112000a000240010008002000024000f11000010002ffff1000f1101234fedc00004000f110000100020003"},
	{&MessageStatusQueryFailure{Outcome{ID: id, Failures: failures, Counts: counts}},
		"400300420000040006000211120005000b00000000f1101234fedc0a000a000240010008402000024000f11000010002ffff1000f1101234fedc00004000f110000100020003"},
	{&Reset{Target{ServiceAreas: both}},
		"00050017000001000f0010000100f1100001000200f1101234fedc"},
	{&ResetComplete{Outcome{ServiceAreas: both}},
		"20050017000001000f0010000100f1100001000200f1101234fedc"},
	{&ResetFailure{Outcome{Failures: failures, ServiceAreas: both[:1]}},
		"4005001f0000020005000b00000000f1101234fedc0a000f0009000000f11000010002"},
	{&Restart{ServiceAreas: both, Recovery: pws.Some(DataAvailable)},
		"0004401c000002000f4010000100f1100001000200f1101234fedc000c400180"},
	{&Failure{ServiceAreas: both},
		"00064017000001000f4010000100f1100001000200f1101234fedc"},
	{&ErrorIndication{MessageIdentifier: pws.Some(id.MessageIdentifier), SerialNumber: pws.Some(id.SerialNumber), Cause: pws.Some(CauseAbstractSyntaxErrorReject),
		CriticalityDiagnostics: &ap.CriticalityDiagnostics{
			ProcedureCode: pws.Some(ProcedureKill), TriggeringMessage: pws.Some(ap.InitiatingMessage), ProcedureCriticality: pws.Some(ap.Reject),
			IEs: []ap.IEDiagnostic{{ID: 15, TypeOfError: ap.Missing}, {ID: 300, Place: &ap.Place{MessageStructure: []ap.Level{{ID: 8, RepetitionNumber: 256}, {ID: 9}}}}}}},
		"0007403c000004000640021112000e40024001000240010f000340247801000120000f0000001140014020012c00010010400801400008ff0000090011400100"},
}
