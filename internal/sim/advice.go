package sim

import "github.com/enbsim/enbsim/internal/sim/fleet"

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
