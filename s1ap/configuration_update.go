package s1ap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// ENBConfigurationUpdate changes what S1 Setup said of an eNB. An absent IE is unchanged (9.1.8.7).
type ENBConfigurationUpdate struct {
	ENBName          string
	SupportedTAs     []SupportedTA
	DefaultPagingDRX pws.Optional[PagingDRX]
	Unknown          []RawIE
}

// Type implements Message.
func (*ENBConfigurationUpdate) Type() MessageType {
	return ap.Initiating(ProcedureENBConfigurationUpdate)
}

func (m *ENBConfigurationUpdate) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	enbName(v, &m.ENBName)
	ap.When(v, ieSupportedTAs, Reject, &m.SupportedTAs, len(m.SupportedTAs) > 0)
	ap.Opaque(v, 128, "CSG-IdList", Reject)
	ap.Optional(v, iePagingDRX, Ignore, &m.DefaultPagingDRX)
	ap.Opaque(v, 234, "NB-IoT-DefaultPagingDRX", Ignore)
	ap.Opaque(v, 292, "ConnectedengNBToAddList", Ignore)
	ap.Opaque(v, 293, "ConnectedengNBToRemoveList", Ignore)
}

// MMEConfigurationUpdate changes what S1 Setup said of an MME. An absent IE is unchanged (9.1.8.10).
type MMEConfigurationUpdate struct {
	MMEName             string
	ServedGUMMEIs       []ServedGUMMEI
	RelativeMMECapacity pws.Optional[uint8]
	Unknown             []RawIE
}

// Type implements Message.
func (*MMEConfigurationUpdate) Type() MessageType {
	return ap.Initiating(ProcedureMMEConfigurationUpdate)
}

func (m *MMEConfigurationUpdate) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.When(v, ieMMEName, Ignore, &m.MMEName, m.MMEName != "")
	ap.When(v, ieServedGUMMEIs, Reject, &m.ServedGUMMEIs, len(m.ServedGUMMEIs) > 0)
	ap.Optional(v, ieCapacity, Reject, &m.RelativeMMECapacity)
	ap.Opaque(v, 247, "ServedDCNs", Ignore)
}

// Acknowledge is the content of the two messages that accept an update.
type Acknowledge struct {
	CriticalityDiagnostics *CriticalityDiagnostics
	Unknown                []RawIE
}

func (m *Acknowledge) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}

type (
	// ENBConfigurationUpdateAcknowledge accepts an eNB's update (9.1.8.8).
	ENBConfigurationUpdateAcknowledge struct{ Acknowledge }
	// ENBConfigurationUpdateFailure refuses an eNB's update (9.1.8.9).
	ENBConfigurationUpdateFailure struct{ Failure }
	// MMEConfigurationUpdateAcknowledge accepts an MME's update (9.1.8.11).
	MMEConfigurationUpdateAcknowledge struct{ Acknowledge }
	// MMEConfigurationUpdateFailure refuses an MME's update (9.1.8.12).
	MMEConfigurationUpdateFailure struct{ Failure }
)

// Type implements Message.
func (*ENBConfigurationUpdateAcknowledge) Type() MessageType {
	return ap.Successful(ProcedureENBConfigurationUpdate)
}

// Type implements Message.
func (*ENBConfigurationUpdateFailure) Type() MessageType {
	return ap.Unsuccessful(ProcedureENBConfigurationUpdate)
}

// Type implements Message.
func (*MMEConfigurationUpdateAcknowledge) Type() MessageType {
	return ap.Successful(ProcedureMMEConfigurationUpdate)
}

// Type implements Message.
func (*MMEConfigurationUpdateFailure) Type() MessageType {
	return ap.Unsuccessful(ProcedureMMEConfigurationUpdate)
}
