package s1ap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// Connection is a UE-associated logical S1 connection.
type Connection struct{ MMEUEID, ENBUEID pws.Optional[UEID] }

const idConnectionItem = 91

// connections is a list of single containers, each marked with criticality c.
func connections(c Criticality) ap.Type[[]Connection] {
	return ap.List(ap.Type[Connection]{
		Read: func(r *ap.Reader, field string) (item Connection) {
			id, _, value := ap.ReadField(&r.Reader)
			if id != idConnectionItem {
				r.Unknown()
				return item
			}
			r.Nested(field, value, func() {
				flags := r.Bits(field, 4) // the extension bit, then three optional fields
				if flags&4 != 0 {
					item.MMEUEID = pws.Some(ieMMEUEID.Type.Read(r, ieMMEUEID.Name))
				}
				if flags&2 != 0 {
					item.ENBUEID = pws.Some(ieENBUEID.Type.Read(r, ieENBUEID.Name))
				}
				r.Tail(field, ap.Preamble(flags>>3<<1|flags&1))
			})
			return item
		},
		Write: func(w *per.Writer, _ string, item Connection) {
			mark := ap.BeginField(w, idConnectionItem, c)
			for _, flag := range [...]bool{false, item.MMEUEID.Present, item.ENBUEID.Present, false} {
				w.Bool(flag)
			}
			if item.MMEUEID.Present {
				ieMMEUEID.Type.Write(w, ieMMEUEID.Name, item.MMEUEID.Value)
			}
			if item.ENBUEID.Present {
				ieENBUEID.Type.Write(w, ieENBUEID.Name, item.ENBUEID.Value)
			}
			w.End(mark)
		},
		Show: func(field string, item Connection) Node {
			n := Node{Name: field}
			if item.MMEUEID.Present {
				n.Children = append(n.Children, ap.Leaf(ieMMEUEID.Name, item.MMEUEID.Value))
			}
			if item.ENBUEID.Present {
				n.Children = append(n.Children, ap.Leaf(ieENBUEID.Name, item.ENBUEID.Value))
			}
			return n
		},
	}, 256, 40)
}

var (
	resetConnections = connections(Reject)

	ieResetAcknowledged = ap.NewIE(93, "UE-associatedLogicalS1-ConnectionListResAck", connections(Ignore))
	ieResetType         = ap.NewIE(92, "ResetType", ap.Type[[]Connection]{
		Read: func(r *ap.Reader, field string) []Connection {
			choice := r.Index(field, 2)
			if choice == 1 {
				return resetConnections.Read(r, field)
			}
			if choice != 0 || r.Index(field, 1) != 0 {
				r.Unknown()
			}
			return nil
		},
		Write: func(w *per.Writer, field string, list []Connection) {
			if len(list) == 0 {
				w.Index(field, 0, 2)
				w.Index(field, 0, 1)
				return
			}
			w.Index(field, 1, 2)
			resetConnections.Write(w, field, list)
		},
		Show: func(field string, list []Connection) Node {
			if len(list) == 0 {
				return ap.Leaf(field, "reset-all")
			}
			return resetConnections.Show(field, list)
		},
	})
)

// Reset clears UE contexts: those of Connections, or all if it is empty. It does not touch warnings (9.1.8.1).
type Reset struct {
	Cause       Cause
	Connections []Connection
	Unknown     []RawIE
}

// Type implements Message.
func (*Reset) Type() MessageType { return ap.Initiating(ProcedureReset) }

func (m *Reset) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieCause, Ignore, &m.Cause)
	ap.Mandatory(v, ieResetType, Reject, &m.Connections)
}

// Acknowledge returns the answer of a node that holds no UE context: the same connections, in order (8.7.1.2).
func (m *Reset) Acknowledge(r *Report) *ResetAcknowledge {
	return &ResetAcknowledge{Connections: m.Connections, CriticalityDiagnostics: r.ForResponse()}
}

// ResetAcknowledge answers a Reset (9.1.8.2).
type ResetAcknowledge struct {
	Connections            []Connection
	CriticalityDiagnostics *CriticalityDiagnostics
	Unknown                []RawIE
}

// Type implements Message.
func (*ResetAcknowledge) Type() MessageType { return ap.Successful(ProcedureReset) }

func (m *ResetAcknowledge) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.When(v, ieResetAcknowledged, Ignore, &m.Connections, len(m.Connections) > 0)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}
