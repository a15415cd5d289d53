package ngap

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// RANConfigurationUpdate changes what NG Setup said of a gNB or an ng-eNB. An absent IE is unchanged (9.2.6.4).
type RANConfigurationUpdate struct {
	RANNodeName      string
	SupportedTAs     []SupportedTA
	DefaultPagingDRX pws.Optional[s1ap.PagingDRX]
	GlobalRANNodeID  pws.Optional[cells.GlobalRANNodeID]
	Unknown          []s1ap.RawIE
}

// Type implements Message.
func (*RANConfigurationUpdate) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureRANConfigurationUpdate)
}

func (m *RANConfigurationUpdate) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ranNodeName(v, &m.RANNodeName)
	ap.When(v, ieSupportedTAs, ap.Reject, &m.SupportedTAs, len(m.SupportedTAs) > 0)
	ap.Optional(v, iePagingDRX, ap.Ignore, &m.DefaultPagingDRX)
	ap.Optional(v, ieGlobalRANNodeID, ap.Ignore, &m.GlobalRANNodeID)
	ap.Opaque(v, 167, "NGRAN-TNLAssociationToRemoveList", ap.Reject)
	ap.Opaque(v, 204, "NB-IoT-DefaultPagingDRX", ap.Ignore)
	ap.Opaque(v, 273, "Extended-RANNodeName", ap.Ignore)
}

// RANConfigurationUpdateAcknowledge accepts a node's update (9.2.6.5).
type RANConfigurationUpdateAcknowledge struct {
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

// Type implements Message.
func (*RANConfigurationUpdateAcknowledge) Type() s1ap.MessageType {
	return ap.Successful(ProcedureRANConfigurationUpdate)
}

func (m *RANConfigurationUpdateAcknowledge) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}

// RANConfigurationUpdateFailure refuses a node's update (9.2.6.6).
type RANConfigurationUpdateFailure struct{ Failure }

// Type implements Message.
func (*RANConfigurationUpdateFailure) Type() s1ap.MessageType {
	return ap.Unsuccessful(ProcedureRANConfigurationUpdate)
}

// AMFConfigurationUpdate changes what NG Setup said of an AMF. An absent IE is unchanged (9.2.6.7).
type AMFConfigurationUpdate struct {
	AMFName             string
	ServedGUAMIs        []ServedGUAMI
	RelativeAMFCapacity pws.Optional[uint8]
	PLMNSupport         []PLMNSlices
	Unknown             []s1ap.RawIE
}

// Type implements Message.
func (*AMFConfigurationUpdate) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureAMFConfigurationUpdate)
}

func (m *AMFConfigurationUpdate) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.When(v, ieAMFName, ap.Reject, &m.AMFName, m.AMFName != "")
	ap.When(v, ieServedGUAMIs, ap.Reject, &m.ServedGUAMIs, len(m.ServedGUAMIs) > 0)
	ap.Optional(v, ieCapacity, ap.Ignore, &m.RelativeAMFCapacity)
	ap.When(v, iePLMNSupport, ap.Reject, &m.PLMNSupport, len(m.PLMNSupport) > 0)
	ap.Opaque(v, 6, "AMF-TNLAssociationToAddList", ap.Ignore)
	ap.Opaque(v, 7, "AMF-TNLAssociationToRemoveList", ap.Ignore)
	ap.Opaque(v, 8, "AMF-TNLAssociationToUpdateList", ap.Ignore)
	ap.Opaque(v, 274, "Extended-AMFName", ap.Ignore)
}

// AMFConfigurationUpdateAcknowledge accepts an AMF's update (9.2.6.8).
type AMFConfigurationUpdateAcknowledge struct {
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

// Type implements Message.
func (*AMFConfigurationUpdateAcknowledge) Type() s1ap.MessageType {
	return ap.Successful(ProcedureAMFConfigurationUpdate)
}

func (m *AMFConfigurationUpdateAcknowledge) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Opaque(v, 5, "AMF-TNLAssociationSetupList", ap.Ignore)
	ap.Opaque(v, 4, "AMF-TNLAssociationFailedToSetupList", ap.Ignore)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}

// AMFConfigurationUpdateFailure refuses an AMF's update (9.2.6.9).
type AMFConfigurationUpdateFailure struct{ Failure }

// Type implements Message.
func (*AMFConfigurationUpdateFailure) Type() s1ap.MessageType {
	return ap.Unsuccessful(ProcedureAMFConfigurationUpdate)
}
