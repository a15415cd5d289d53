package rnc

import (
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// advise says what phones would show wrongly. An RNC also carries ordinary cell
// broadcasts, so any identifier will do, and only a warning must be text.
func (x *exchange) advise(w *sabp.WriteReplace) {
	if x.options.OnDecision == nil {
		return
	}
	id := w.ID.MessageIdentifier
	for _, f := range cbs.Inspect(id, w.DataCodingScheme, w.Content.Octets) {
		// checkContent has spoken of the structure.
		if f.Fault == cbs.NotCBData || f.Fault == cbs.NotAWarning || f.Fault == cbs.NotText && !cbs.IsETWS(id) && !cbs.IsCMAS(id) {
			continue
		}
		x.options.OnDecision(trace.Decision{At: x.now, Node: Node(), Warning: x.warning, Reason: string(f.Fault), Clause: f.Clause, Text: f.Text, Attention: true})
	}
}
