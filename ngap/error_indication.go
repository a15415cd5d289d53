package ngap

import (
	"strings"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Cause is a group of 9.3.1.2 in the high octet, and a value of that group in the low one.
type Cause uint16

// CauseSliceNotSupported is the radio network cause with which an AMF may refuse NG Setup.
const CauseSliceNotSupported Cause = 39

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

// The miscellaneous causes. S1AP has the last two the other way round.
const (
	CauseControlProcessingOverload Cause = 0x400 + iota
	CauseNotEnoughUserPlaneProcessingResources
	CauseHardwareFailure
	CauseOMIntervention
	CauseUnknownPLMN
	CauseMiscUnspecified
)

var causeGroups = ie.CauseGroups{
	{Root: 45, Values: "unspecified " + strings.Repeat("- ", int(CauseSliceNotSupported)-1) + "slice-not-supported"},
	{Root: 2, Values: "transport-resource-unavailable unspecified"},
	{Root: 4, Values: "normal-release authentication-failure deregister unspecified"},
	{Root: 7, Values: strings.Join(ap.ProtocolCauses, " ")},
	{Root: 6, Values: "control-processing-overload not-enough-user-plane-processing-resources hardware-failure om-intervention unknown-PLMN-or-SNPN unspecified"},
}

func (c Cause) String() string { return causeGroups.Name(uint16(c)) }

// CauseFor returns the cause with which to answer a report.
func CauseFor(r *s1ap.Report) Cause { return Cause(s1ap.CauseFor(r)) }

// UEID is an AMF UE NGAP ID, of 40 bits, or a RAN UE NGAP ID, of 32.
type UEID uint64

var (
	ieAMFUEID     = ap.NewIE(10, "AMF-UE-NGAP-ID", ap.Integer[UEID](0, 1<<40-1))
	ieRANUEID     = ap.NewIE(85, "RAN-UE-NGAP-ID", ap.Integer[UEID](0, 1<<32-1))
	ieDiagnostics = ap.NewIE(19, "CriticalityDiagnostics", ie.CriticalityDiagnostics(ie.Diagnostic, 3))
	ieCause       = ap.NewIE(15, "Cause", ie.Cause[Cause](&causeGroups, true))
)

func describeDiagnostics(v *ap.Visitor, d **s1ap.CriticalityDiagnostics) {
	ap.When(v, ieDiagnostics, ap.Ignore, d, *d != nil)
}

// ErrorIndication reports an error that no failure message can carry (9.2.6.13).
type ErrorIndication struct {
	AMFUEID, RANUEID       pws.Optional[UEID]
	Cause                  pws.Optional[Cause]
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

// NewErrorIndication returns the Error Indication that answers a report.
func NewErrorIndication(r *s1ap.Report) *ErrorIndication {
	return &ErrorIndication{Cause: pws.Some(CauseFor(r)), CriticalityDiagnostics: r.ForErrorIndication()}
}

// Type implements Message.
func (*ErrorIndication) Type() s1ap.MessageType { return ap.Initiating(ProcedureErrorIndication) }

func (m *ErrorIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Optional(v, ieAMFUEID, ap.Ignore, &m.AMFUEID)
	ap.Optional(v, ieRANUEID, ap.Ignore, &m.RANUEID)
	ap.Optional(v, ieCause, ap.Ignore, &m.Cause)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
	ap.Opaque(v, 26, "FiveG-S-TMSI", ap.Ignore)
}
