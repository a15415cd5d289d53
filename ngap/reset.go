package ngap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Connection is a UE-associated logical NG connection.
type Connection struct{ AMFUEID, RANUEID pws.Optional[UEID] }

var connections = ap.LongList(ap.Type[Connection]{
	Read: func(r *ap.Reader, field string) (c Connection) {
		flags := r.Bits(field, 4) // the extension bit, then three optional fields
		c.AMFUEID = readIf(r, ieAMFUEID.Name, ieAMFUEID.Type, flags&4 != 0)
		c.RANUEID = readIf(r, ieRANUEID.Name, ieRANUEID.Type, flags&2 != 0)
		r.Tail(field, ap.Preamble(flags>>3<<1|flags&1))
		return c
	},
	Write: func(w *per.Writer, _ string, c Connection) {
		writeFlags(w, c.AMFUEID.Present, c.RANUEID.Present)
		if c.AMFUEID.Present {
			ieAMFUEID.Type.Write(w, ieAMFUEID.Name, c.AMFUEID.Value)
		}
		if c.RANUEID.Present {
			ieRANUEID.Type.Write(w, ieRANUEID.Name, c.RANUEID.Value)
		}
	},
	Show: func(field string, c Connection) ap.Node {
		n := ap.Node{Name: field}
		if c.AMFUEID.Present {
			n.Children = append(n.Children, ap.Leaf(ieAMFUEID.Name, c.AMFUEID.Value))
		}
		if c.RANUEID.Present {
			n.Children = append(n.Children, ap.Leaf(ieRANUEID.Name, c.RANUEID.Value))
		}
		return n
	},
}, 65536)

func readIf[T any](r *ap.Reader, field string, t ap.Type[T], present bool) (v pws.Optional[T]) {
	if present {
		return pws.Some(t.Read(r, field))
	}
	return v
}

// writeFlags opens an extensible sequence that has these optional fields, and no extensions.
func writeFlags(w *per.Writer, present ...bool) {
	w.Bool(false)
	for _, p := range present {
		w.Bool(p)
	}
	w.Bool(false)
}

var (
	resetType = ap.Choice{Root: 2, Contained: true}

	ieResetAcknowledged = ap.NewIE(111, "UE-associatedLogicalNG-connectionList", connections)
	ieResetType         = ap.NewIE(88, "ResetType", ap.Type[[]Connection]{
		Read: func(r *ap.Reader, field string) []Connection {
			switch resetType.Read(r, field) {
			case 0:
				present.Read(r, field)
			case 1:
				return connections.Read(r, field)
			}
			return nil
		},
		Write: func(w *per.Writer, field string, list []Connection) {
			if resetType.Write(w, field, min(len(list), 1)); len(list) == 0 {
				present.Write(w, field, true)
			} else {
				connections.Write(w, field, list)
			}
		},
		Show: func(field string, list []Connection) ap.Node {
			if len(list) == 0 {
				return ap.Leaf(field, "reset-all")
			}
			return connections.Show(field, list)
		},
	})
)

// NGReset clears UE contexts: those of Connections, or all if it is empty. It does not touch warnings (9.2.6.11).
type NGReset struct {
	Cause       Cause
	Connections []Connection
	Unknown     []s1ap.RawIE
}

// Type implements Message.
func (*NGReset) Type() s1ap.MessageType { return ap.Initiating(ProcedureNGReset) }

func (m *NGReset) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieCause, ap.Ignore, &m.Cause)
	ap.Mandatory(v, ieResetType, ap.Reject, &m.Connections)
}

// Acknowledge returns the answer of a node that holds no UE context: the same connections, in order (8.7.4.2).
func (m *NGReset) Acknowledge(r *s1ap.Report) *NGResetAcknowledge {
	return &NGResetAcknowledge{Connections: m.Connections, CriticalityDiagnostics: r.ForResponse()}
}

// NGResetAcknowledge answers an NG Reset (9.2.6.12).
type NGResetAcknowledge struct {
	Connections            []Connection
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

// Type implements Message.
func (*NGResetAcknowledge) Type() s1ap.MessageType { return ap.Successful(ProcedureNGReset) }

func (m *NGResetAcknowledge) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.When(v, ieResetAcknowledged, ap.Ignore, &m.Connections, len(m.Connections) > 0)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}
