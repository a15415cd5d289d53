package s1ap

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// S1SetupRequest introduces an eNB to an MME (9.1.8.4).
type S1SetupRequest struct {
	GlobalENBID      cells.GlobalENBID
	ENBName          string
	SupportedTAs     []SupportedTA
	DefaultPagingDRX PagingDRX
	Unknown          []RawIE
}

// Type implements Message.
func (*S1SetupRequest) Type() MessageType { return ap.Initiating(ProcedureS1Setup) }

func (m *S1SetupRequest) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieGlobalENBID, Reject, &m.GlobalENBID)
	enbName(v, &m.ENBName)
	ap.Mandatory(v, ieSupportedTAs, Reject, &m.SupportedTAs)
	ap.Mandatory(v, iePagingDRX, Ignore, &m.DefaultPagingDRX)
	ap.Opaque(v, 128, "CSG-IdList", Reject)
	ap.Opaque(v, 228, "UE-RetentionInformation", Ignore)
	ap.Opaque(v, 234, "NB-IoT-DefaultPagingDRX", Ignore)
	ap.Opaque(v, 291, "ConnectedengNBList", Ignore)
}

// S1SetupResponse accepts an eNB (9.1.8.5).
type S1SetupResponse struct {
	MMEName                string
	ServedGUMMEIs          []ServedGUMMEI
	RelativeMMECapacity    uint8
	CriticalityDiagnostics *CriticalityDiagnostics
	Unknown                []RawIE
}

// Type implements Message.
func (*S1SetupResponse) Type() MessageType { return ap.Successful(ProcedureS1Setup) }

func (m *S1SetupResponse) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.When(v, ieMMEName, Ignore, &m.MMEName, m.MMEName != "")
	ap.Mandatory(v, ieServedGUMMEIs, Reject, &m.ServedGUMMEIs)
	ap.Mandatory(v, ieCapacity, Ignore, &m.RelativeMMECapacity)
	ap.Opaque(v, 163, "MMERelaySupportIndicator", Ignore)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
	ap.Opaque(v, 228, "UE-RetentionInformation", Ignore)
	ap.Opaque(v, 247, "ServedDCNs", Ignore)
	ap.Opaque(v, 303, "IAB-Supported", Ignore)
}

// Failure is the content of the three failure messages.
type Failure struct {
	Cause                  Cause
	TimeToWait             pws.Optional[TimeToWait]
	CriticalityDiagnostics *CriticalityDiagnostics
	Unknown                []RawIE
}

func (m *Failure) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieCause, Ignore, &m.Cause)
	ap.Optional(v, ieTimeToWait, Ignore, &m.TimeToWait)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}

// S1SetupFailure refuses an eNB (9.1.8.6).
type S1SetupFailure struct{ Failure }

// Type implements Message.
func (*S1SetupFailure) Type() MessageType { return ap.Unsuccessful(ProcedureS1Setup) }
