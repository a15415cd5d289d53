package s1ap

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/pws"
)

// Cause is a group of 9.2.1.3 in the high octet, and a value of that group in the low one.
type Cause uint16

// The protocol causes.
const (
	CauseTransferSyntaxError Cause = 0x300 + iota
	CauseAbstractSyntaxErrorReject
	CauseAbstractSyntaxErrorIgnoreAndNotify
	CauseMessageNotCompatibleWithReceiverState
	CauseSemanticError
	CauseAbstractSyntaxErrorFalselyConstructedMessage
	CauseProtocolUnspecified
)

// The miscellaneous causes.
const (
	CauseControlProcessingOverload Cause = 0x400 + iota
	CauseNotEnoughUserPlaneProcessingResources
	CauseHardwareFailure
	CauseOMIntervention
	CauseMiscUnspecified
	CauseUnknownPLMN
)

var causeGroups = ie.CauseGroups{
	{Root: 36, Values: "unspecified"},
	{Root: 2, Values: "transport-resource-unavailable unspecified"},
	{Root: 4, Values: "normal-release authentication-failure detach unspecified"},
	{Root: 7, Values: strings.Join(ap.ProtocolCauses, " ")},
	{Root: 6, Values: "control-processing-overload not-enough-user-plane-processing-resources hardware-failure om-intervention unspecified unknown-PLMN"},
}

func (c Cause) String() string { return causeGroups.Name(uint16(c)) }

// CauseFor returns the cause with which to answer a report.
func CauseFor(r *Report) Cause {
	return CauseTransferSyntaxError + Cause(slices.Index(ap.ProtocolCauses, ap.CauseOf(r)))
}

// UEID is an MME UE S1AP ID or an eNB UE S1AP ID.
type UEID uint32

var (
	ieMMEUEID     = ap.NewIE(0, "MME-UE-S1AP-ID", ap.Integer[UEID](0, 1<<32-1))
	ieENBUEID     = ap.NewIE(8, "eNB-UE-S1AP-ID", ap.Integer[UEID](0, 1<<24-1))
	ieDiagnostics = ap.NewIE(58, "CriticalityDiagnostics", ie.CriticalityDiagnostics(ie.Diagnostic, 3))
	ieCause       = ap.NewIE(2, "Cause", ie.Cause[Cause](&causeGroups, false))
)

func describeDiagnostics(v *ap.Visitor, d **CriticalityDiagnostics) {
	ap.When(v, ieDiagnostics, Ignore, d, *d != nil)
}

// ErrorIndication reports an error that no failure message can carry (9.1.8.3).
type ErrorIndication struct {
	MMEUEID, ENBUEID       pws.Optional[UEID]
	Cause                  pws.Optional[Cause]
	CriticalityDiagnostics *CriticalityDiagnostics
	Unknown                []RawIE
}

// NewErrorIndication returns the Error Indication that answers a report.
func NewErrorIndication(r *Report) *ErrorIndication {
	return &ErrorIndication{Cause: pws.Some(CauseFor(r)), CriticalityDiagnostics: r.ForErrorIndication()}
}

// Type implements Message.
func (*ErrorIndication) Type() MessageType { return ap.Initiating(ProcedureErrorIndication) }

func (m *ErrorIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Optional(v, ieMMEUEID, Ignore, &m.MMEUEID)
	ap.Optional(v, ieENBUEID, Ignore, &m.ENBUEID)
	ap.Optional(v, ieCause, Ignore, &m.Cause)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
	ap.Opaque(v, 96, "S-TMSI", Ignore)
}
