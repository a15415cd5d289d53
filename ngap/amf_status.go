package ngap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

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

// AMFConfigurationUpdateAcknowledge accepts an update (9.2.6.8).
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

// AMFConfigurationUpdateFailure refuses an update (9.2.6.9).
type AMFConfigurationUpdateFailure struct{ Failure }

// Type implements Message.
func (*AMFConfigurationUpdateFailure) Type() s1ap.MessageType {
	return ap.Unsuccessful(ProcedureAMFConfigurationUpdate)
}

// UnavailableGUAMI is an identity that an AMF no longer answers to.
type UnavailableGUAMI struct {
	GUAMI         GUAMI
	ApplyTimer    bool
	BackupAMFName string
}

var ieUnavailableGUAMIs = ap.NewIE(120, "UnavailableGUAMIList", ap.List(ap.Type[UnavailableGUAMI]{
	Read: func(r *ap.Reader, field string) UnavailableGUAMI {
		flags := r.Bits(field, 4) // the extension bit, then three optional fields
		g := UnavailableGUAMI{guami.Read(r, field), readIf(r, field, present, flags&4 != 0).Value, readIf(r, "backupAMFName", ieAMFName.Type, flags&2 != 0).Value}
		r.Tail(field, ap.Preamble(flags>>3<<1|flags&1))
		return g
	},
	Write: func(w *per.Writer, field string, g UnavailableGUAMI) {
		writeFlags(w, g.ApplyTimer, g.BackupAMFName != "")
		writeGUAMI(w, field, g.GUAMI, g.ApplyTimer, g.BackupAMFName)
	},
	Show: func(field string, g UnavailableGUAMI) ap.Node {
		return showGUAMI(field, g.GUAMI, g.ApplyTimer, g.BackupAMFName)
	},
}, maxGUAMIs, guamiBits))

// AMFStatusIndication says that some of an AMF's identities are out of service. It does not touch warnings (9.2.6.10).
type AMFStatusIndication struct {
	UnavailableGUAMIs []UnavailableGUAMI
	Unknown           []s1ap.RawIE
}

// Type implements Message.
func (*AMFStatusIndication) Type() s1ap.MessageType {
	return ap.Initiating(ProcedureAMFStatusIndication)
}

func (m *AMFStatusIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieUnavailableGUAMIs, ap.Reject, &m.UnavailableGUAMIs)
}
