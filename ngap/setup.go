package ngap

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// NGSetupRequest introduces a gNB or an ng-eNB to an AMF (9.2.6.1).
type NGSetupRequest struct {
	GlobalRANNodeID  cells.GlobalRANNodeID
	RANNodeName      string
	SupportedTAs     []SupportedTA
	DefaultPagingDRX s1ap.PagingDRX
	Unknown          []s1ap.RawIE
}

// Type implements Message.
func (*NGSetupRequest) Type() s1ap.MessageType { return ap.Initiating(ProcedureNGSetup) }

func (m *NGSetupRequest) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieGlobalRANNodeID, ap.Reject, &m.GlobalRANNodeID)
	ranNodeName(v, &m.RANNodeName)
	ap.Mandatory(v, ieSupportedTAs, ap.Reject, &m.SupportedTAs)
	ap.Mandatory(v, iePagingDRX, ap.Ignore, &m.DefaultPagingDRX)
	ap.Opaque(v, 147, "UERetentionInformation", ap.Ignore)
	ap.Opaque(v, 204, "NB-IoT-DefaultPagingDRX", ap.Ignore)
	ap.Opaque(v, 273, "Extended-RANNodeName", ap.Ignore)
}

// NGSetupResponse accepts a node (9.2.6.2).
type NGSetupResponse struct {
	AMFName                string
	ServedGUAMIs           []ServedGUAMI
	RelativeAMFCapacity    uint8
	PLMNSupport            []PLMNSlices
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

// Type implements Message.
func (*NGSetupResponse) Type() s1ap.MessageType { return ap.Successful(ProcedureNGSetup) }

func (m *NGSetupResponse) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieAMFName, ap.Reject, &m.AMFName)
	ap.Mandatory(v, ieServedGUAMIs, ap.Reject, &m.ServedGUAMIs)
	ap.Mandatory(v, ieCapacity, ap.Ignore, &m.RelativeAMFCapacity)
	ap.Mandatory(v, iePLMNSupport, ap.Reject, &m.PLMNSupport)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
	ap.Opaque(v, 147, "UERetentionInformation", ap.Ignore)
	ap.Opaque(v, 200, "IAB-Supported", ap.Ignore)
	ap.Opaque(v, 274, "Extended-AMFName", ap.Ignore)
}

// Failure is the content of the three failure messages.
type Failure struct {
	Cause                  Cause
	TimeToWait             pws.Optional[s1ap.TimeToWait]
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

func (m *Failure) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieCause, ap.Ignore, &m.Cause)
	ap.Optional(v, ieTimeToWait, ap.Ignore, &m.TimeToWait)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}

// NGSetupFailure refuses a node (9.2.6.3).
type NGSetupFailure struct{ Failure }

// Type implements Message.
func (*NGSetupFailure) Type() s1ap.MessageType { return ap.Unsuccessful(ProcedureNGSetup) }
