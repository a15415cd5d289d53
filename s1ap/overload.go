package s1ap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// OverloadAction is the index of the traffic that an overloaded MME wants refused (9.2.3.20).
type OverloadAction uint8

var (
	overloadAction = ap.Enumerated[OverloadAction](3, 7)

	ieOverloadResponse = ap.NewIE(101, "OverloadResponse", ap.Type[OverloadAction]{
		Read: func(r *ap.Reader, field string) OverloadAction {
			if r.Index(field, 1) != 0 {
				r.Unknown()
				return 0
			}
			return overloadAction.Read(r, field)
		},
		Write: func(w *per.Writer, field string, a OverloadAction) {
			w.Index(field, 0, 1)
			overloadAction.Write(w, field, a)
		},
		Show: overloadAction.Show,
	})
)

// OverloadStart asks an eNB to hold back connections. It does not touch warnings (9.1.8.13).
type OverloadStart struct {
	OverloadAction OverloadAction
	Unknown        []RawIE
}

// Type implements Message.
func (*OverloadStart) Type() MessageType { return ap.Initiating(ProcedureOverloadStart) }

func (m *OverloadStart) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieOverloadResponse, Reject, &m.OverloadAction)
	ap.Opaque(v, 154, "GUMMEIList", Ignore)
	ap.Opaque(v, 161, "TrafficLoadReductionIndication", Ignore)
}

// OverloadStop ends an overload (9.1.8.14).
type OverloadStop struct{ Unknown []RawIE }

// Type implements Message.
func (*OverloadStop) Type() MessageType { return ap.Initiating(ProcedureOverloadStop) }

func (m *OverloadStop) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Opaque(v, 154, "GUMMEIList", Ignore)
}
