package s1ap

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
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

var causeGroups = [...]struct {
	name   string
	root   int
	values string
}{
	{"radioNetwork", 36, "unspecified"},
	{"transport", 2, "transport-resource-unavailable unspecified"},
	{"nas", 4, "normal-release authentication-failure detach unspecified"},
	{"protocol", 7, strings.Join(ap.ProtocolCauses, " ")},
	{"misc", 6, "control-processing-overload not-enough-user-plane-processing-resources hardware-failure om-intervention unspecified unknown-PLMN"},
}

func (c Cause) String() string {
	if int(c>>8) >= len(causeGroups) {
		return fmt.Sprintf("%#x", uint16(c))
	}
	g := causeGroups[c>>8]
	return g.name + "/" + ap.Name(uint8(c), strings.Fields(g.values)...)
}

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
	ieCause       = ap.NewIE(2, "Cause", ap.Type[Cause]{
		Read: func(r *ap.Reader, field string) Cause {
			group := r.Index(field, len(causeGroups))
			if group >= len(causeGroups) {
				r.Unknown()
				return 0
			}
			value := r.Index(field, causeGroups[group].root)
			if value >= causeGroups[group].root+64 {
				r.Unknown()
			}
			return Cause(group<<8 | value&0xff)
		},
		Write: func(w *per.Writer, field string, c Cause) {
			if int(c>>8) >= len(causeGroups) {
				w.Failf(field, "%s is in no group of causes", c)
				return
			}
			w.Index(field, int(c>>8), len(causeGroups))
			w.Index(field, int(c&0xff), causeGroups[c>>8].root)
		},
		Show: ap.Leaf[Cause],
	})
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
