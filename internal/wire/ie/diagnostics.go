package ie

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// TypeOfError is the enumeration in an IE's diagnostic.
var TypeOfError = ap.Enumerated[ap.TypeOfError](2, 2)

// Diagnostic is one IE's entry in the Criticality Diagnostics of S1AP and SBc-AP.
var Diagnostic = ap.Sequence(ap.Type[ap.IEDiagnostic]{
	Read: func(r *ap.Reader, field string) ap.IEDiagnostic {
		return ap.IEDiagnostic{
			Criticality: ap.Criticality(r.Int("iECriticality", 0, 2)),
			ID:          ap.ProtocolIEID(r.Int("iE-ID", 0, 65535)),
			TypeOfError: TypeOfError.Read(r, "typeOfError"),
		}
	},
	Write: func(w *per.Writer, _ string, d ap.IEDiagnostic) {
		w.Int("iECriticality", int64(d.Criticality), 0, 2)
		w.Int("iE-ID", int64(d.ID), 0, 65535)
		TypeOfError.Write(w, "typeOfError", d.TypeOfError)
	},
	Show: func(_ string, d ap.IEDiagnostic) ap.Node {
		return ap.Leaf(fmt.Sprintf("IE %d", d.ID), fmt.Sprintf("%s, marked %s", d.TypeOfError, d.Criticality))
	},
})

// CriticalityDiagnostics has entries of the given type, and a triggering message with this many values.
func CriticalityDiagnostics(entry ap.Type[ap.IEDiagnostic], kinds int64) ap.Type[*ap.CriticalityDiagnostics] {
	entries := ap.List(entry, ap.MaxDiagnostics, 20)
	return ap.Type[*ap.CriticalityDiagnostics]{
		Read: func(r *ap.Reader, field string) *ap.CriticalityDiagnostics {
			d := new(ap.CriticalityDiagnostics)
			flags := r.Bits(field, 6) // the extension bit, then five optional fields
			if flags&0x10 != 0 {
				d.ProcedureCode = pws.Some(ap.ProcedureCode(r.Int("procedureCode", 0, 255)))
			}
			if flags&0x08 != 0 {
				d.TriggeringMessage = pws.Some(ap.Kind(r.Int("triggeringMessage", 0, kinds-1)))
			}
			if flags&0x04 != 0 {
				d.ProcedureCriticality = pws.Some(ap.Criticality(r.Int("procedureCriticality", 0, 2)))
			}
			if flags&0x02 != 0 {
				d.IEs = entries.Read(r, field)
			}
			r.Tail(field, ap.Preamble(flags>>5<<1|flags&1))
			return d
		},
		Write: func(w *per.Writer, field string, d *ap.CriticalityDiagnostics) {
			for _, flag := range [...]bool{false, d.ProcedureCode.Present, d.TriggeringMessage.Present, d.ProcedureCriticality.Present, len(d.IEs) > 0, false} {
				w.Bool(flag)
			}
			if d.ProcedureCode.Present {
				w.Int("procedureCode", int64(d.ProcedureCode.Value), 0, 255)
			}
			if d.TriggeringMessage.Present {
				w.Int("triggeringMessage", int64(d.TriggeringMessage.Value), 0, kinds-1)
			}
			if d.ProcedureCriticality.Present {
				w.Int("procedureCriticality", int64(d.ProcedureCriticality.Value), 0, 2)
			}
			if len(d.IEs) > 0 {
				entries.Write(w, field, d.IEs)
			}
		},
		Show: func(field string, d *ap.CriticalityDiagnostics) ap.Node {
			var parts []ap.Node
			if d.ProcedureCode.Present {
				parts = append(parts, ap.Leaf("procedureCode", d.ProcedureCode.Value))
			}
			if d.TriggeringMessage.Present {
				parts = append(parts, ap.Leaf("triggeringMessage", d.TriggeringMessage.Value))
			}
			if d.ProcedureCriticality.Present {
				parts = append(parts, ap.Leaf("procedureCriticality", d.ProcedureCriticality.Value))
			}
			return ap.Node{Name: field, Children: append(parts, entries.Show(field, d.IEs).Children...)}
		},
	}
}
