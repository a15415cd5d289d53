package ngap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/s1ap"
)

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
