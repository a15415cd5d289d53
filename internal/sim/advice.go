package sim

import (
	"slices"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// Advice returns all that calls for attention, in the order of the steps.
func (r *Result) Advice() (all []fleet.Tallied) {
	for _, x := range r.Exchanges {
		for _, t := range x.Reasons {
			if t.Attention {
				all = append(all, t)
			}
		}
	}
	return append(all, r.Remarks...)
}

// News returns the advice, but for what the steps say that they provoke.
func (r *Result) News() []fleet.Tallied {
	foreseen := map[fleet.Tallied]int{}
	for _, x := range r.Exchanges {
		for _, t := range x.Reasons {
			if t.Attention && foresees(r.Scenario, x.Step.Expect, t.Reason) {
				foreseen[t]++
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(r.Advice()), func(t fleet.Tallied) bool {
		foreseen[t]--
		return foreseen[t] >= 0
	})
}

// foresees reports whether a step's expectation names a reason, or the refusal. A conformance scenario provokes the
// receiver on purpose, and may not ask for enbsim's own reasons, so there it is enough to state what must come back.
func foresees(s *scenario.Scenario, e *scenario.Answer, reason string) bool {
	return e != nil && (len(s.Conformance) > 0 || slices.Contains(e.Reasons.Value, reason) || e.Error.Given && reason == "refused")
}
