package sim

import (
	"context"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// judgeWhole runs the whole network for what no shard can judge, lest a failing scenario pass in every shard.
func (r *Result) judgeWhole(ctx context.Context) {
	whole := *r.Scenario
	whole.Steps, whole.Expect = slices.Clone(whole.Steps), nil
	var open []*expect.Verdict
	next := 0
	needed := func() bool {
		if next++; r.Verdicts[next-1].Whole {
			open = append(open, &r.Verdicts[next-1])
		}
		return r.Verdicts[next-1].Whole
	}
	for i := range whole.Steps {
		if whole.Steps[i].Expect != nil && !needed() {
			whole.Steps[i].Expect = nil
		}
	}
	for _, e := range r.Scenario.Expect {
		if needed() {
			whole.Expect = append(whole.Expect, e)
		}
	}
	if open != nil {
		again := Run(ctx, &whole, Options{Selection: observe.Selection{Cells: []cells.Ref{}}})
		for i, v := range again.Verdicts {
			*open[i] = v
		}
		r.Interrupted = again.Interrupted
	}
}
