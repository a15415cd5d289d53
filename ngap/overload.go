package ngap

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// OverloadAction is the index of the traffic that an overloaded AMF wants refused (9.3.1.105).
type OverloadAction uint8

var (
	overloadResponse = ap.Choice{Root: 1, Contained: true}
	overloadAction   = ap.Enumerated[OverloadAction](4, 4)

	ieOverloadResponse = ap.NewIE(2, "AMFOverloadResponse", ap.Type[OverloadAction]{
		Read: func(r *ap.Reader, field string) OverloadAction {
			return readIf(r, field, overloadAction, overloadResponse.Read(r, field) == 0).Value
		},
		Write: func(w *per.Writer, field string, a OverloadAction) {
			overloadResponse.Write(w, field, 0)
			overloadAction.Write(w, field, a)
		},
		Show: overloadAction.Show,
	})
)

// OverloadStart asks a node to hold back connections. It does not touch warnings (9.2.6.14).
type OverloadStart struct {
	OverloadAction pws.Optional[OverloadAction]
	Unknown        []s1ap.RawIE
}

// Type implements Message.
func (*OverloadStart) Type() s1ap.MessageType { return ap.Initiating(ProcedureOverloadStart) }

func (m *OverloadStart) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Optional(v, ieOverloadResponse, ap.Reject, &m.OverloadAction)
	ap.Opaque(v, 9, "AMFTrafficLoadReductionIndication", ap.Ignore)
	ap.Opaque(v, 49, "OverloadStartNSSAIList", ap.Ignore)
}

// OverloadStop ends an overload (9.2.6.15).
type OverloadStop struct{ Unknown []s1ap.RawIE }

// Type implements Message.
func (*OverloadStop) Type() s1ap.MessageType { return ap.Initiating(ProcedureOverloadStop) }

func (m *OverloadStop) describe(v *ap.Visitor) { v.Begin(&m.Unknown) }
