package sim

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// The reasons of Remarks.
const (
	unproven    = "unproven"
	primaryLate = "primary_late"
)

func (r *Result) remark(at cells.Time, reason, clause, format string, args ...any) {
	r.Remarks = append(r.Remarks, fleet.Tallied{Count: 1,
		Decision: trace.Decision{At: at, Reason: reason, Clause: clause, Text: fmt.Sprintf(format, args...), Attention: true}})
}

// advise finds the expectations that could not have failed, and primaries that are late for more than the radio.
func (r *Result) advise() {
	s, slow := r.Scenario, map[pws.ID]bool{}
	type subject struct {
		scenario.Filter
		rat pws.Optional[scenario.RAT] // absent for the network as a whole
	}
	firsts := map[subject]*Exchange{}
	unreadable := false
	for _, x := range r.Exchanges {
		for _, filter := range scenario.FiltersOf(x.Warning.Value) {
			for _, of := range [...]subject{{Filter: filter}, {filter, pws.Some(x.Step.RAT)}} {
				if x.Writes && firsts[of] == nil {
					firsts[of] = x
				}
			}
		}
		unreadable = unreadable || x.Faulty
		slow[x.Warning.Value] = slow[x.Warning.Value] || slices.ContainsFunc(x.Reasons, func(t fleet.Tallied) bool { return t.Reason == enb.PrimarySlow.String() })
		if w := x.Step.Expect; w != nil && w.NoAnswer.Value && x.Step.Action == scenario.Send && !x.Routed && x.Step.ENBs != nil && len(x.Step.ENBs) == 0 {
			r.remark(x.Step.At, unproven, "enbsim", "no_answer on line %d proves nothing: the request goes to no eNB", w.NoAnswer.Place.Line)
		}
	}
	for i := range s.Expect {
		w := &s.Expect[i]
		of := subject{Filter: w.Filter}
		if w.Cells != nil {
			of.rat = pws.Some(w.RAT)
		}
		switch first := firsts[of]; {
		case r.Verdicts[len(r.Verdicts)-len(s.Expect)+i].Status() != expect.Passed:
		case first == nil && !unreadable && (w.MessageID.Present || w.Serial.Present || len(s.Steps) == 0):
			r.remark(0, unproven, "enbsim", "the expectation on line %d proves nothing: no step sends a warning that it is about", w.Place.Line)
		case first != nil && w.Cells != nil && w.To == s.Duration && w.AsksForNothing():
			if at := first.Step.At; at+r.lag()+scheduler.PrimaryBound(s.Network.Cell(w.Cells[0]).Radio) > s.Duration {
				r.remark(at, unproven, "enbsim", "the expectation on line %d proves nothing: the run ends %s after the request, before a warning need be on the air; lengthen duration",
					w.Place.Line, s.Duration-at)
			}
		}
	}
	for _, w := range r.Warnings {
		if worst := w.Primary.Percentile(100); slow[w.ID] {
			continue
		} else if worst > enb.PrimaryDeadline {
			r.remark(0, primaryLate, "TS 22.268", "the primary of %s took %s from the CBC, over the %s required", w.ID, worst, enb.PrimaryDeadline)
		} else if w.PrimaryBound > enb.PrimaryDeadline {
			r.remark(0, primaryLate, "TS 22.268", "with the core's delay, the primary of %s can take %s at another arrival time, over the %s required", w.ID, w.PrimaryBound, enb.PrimaryDeadline)
		}
	}
}

// lag returns how long a request takes from the CBC to the eNBs if no MME is down, or 0 with no core.
func (r *Result) lag() cells.Time {
	return r.Scenario.Core.Value.SBcDelay + r.Scenario.Core.Value.S1Delay
}
