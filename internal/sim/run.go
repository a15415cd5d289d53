// Package sim runs scenarios in virtual time.
package sim

import (
	"context"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// Up to these sizes a run is shown cell by cell. Past them it is summed up, and only one cell of each class makes frames.
const (
	MaxShownCells  = 64
	maxShownSteps  = 2000
	maxShownFrames = 10_000_000
)

// Options say what to run and observe.
type Options struct {
	Shard Shard
	// Selection is what to show and record.
	observe.Selection
	// Record, if not nil, is told everything about those cells and their eNBs.
	Record observe.Sink
	// Observe, if not nil, is told the same, but only if the run is small enough to be shown cell by cell.
	Observe observe.Sink
	// ObserveClasses, if not nil, is called if a larger run is shown by class, with the cells that stand for the others.
	// Its sink is told their frames and alerts, those of different cells at once.
	ObserveClasses func(map[cells.Ref]tally.Cells) observe.Sink
	// OnCost, if not nil, is told before a large run makes the frames of its classes.
	OnCost func(Cost)
	// OnStart is as in fleet.Config.
	OnStart func(fleet.Start)
	// Progress, if not nil, is told now and then how far the run has got, perhaps by several goroutines.
	// A large run goes through its time twice.
	Progress func(at cells.Time, steps int)

	asIfLarge bool // for the test that compares the two ways
}

// Result is what a run did.
type Result struct {
	Scenario *scenario.Scenario
	Shard    Shard
	Cells    int // that ran
	// Narrowed says that a shard or a selection leaves cells out of Detail and Air.
	Narrowed    bool
	Reached     cells.Time
	Interrupted bool
	Exchanges   []*Exchange
	Warnings    []tally.Warning
	// Overran counts the cells in which a pass had to wait for another.
	Overran      int
	FirstOverran cells.Ref
	UMTSResult
	// Remarks are advice that belongs to no step.
	Remarks []fleet.Tallied
	// Detail is nil if the run was too large to show cell by cell.
	Detail *Detail
	// Air is cell by cell if there is a Detail, and otherwise by class. If it is nil, Unshown may say why.
	Air      *Air
	Unshown  string
	Verdicts []expect.Verdict
}

// Broadcasts returns the complete passes of text in all cells and service areas.
func (r *Result) Broadcasts() (n int64) {
	for _, w := range slices.Concat(r.Warnings, r.CBSMessages) {
		n += w.Broadcasts
	}
	return n
}

// Count returns how many expectations came out so.
func (r *Result) Count(s expect.Status) (n int) {
	for i := range r.Verdicts {
		if r.Verdicts[i].Status() == s {
			n++
		}
	}
	return n
}

func (o *Options) selected(s *scenario.Scenario) int {
	if o.Cells == nil {
		return s.Network.Cells()
	}
	return len(o.Cells)
}

// Run runs a scenario. If ctx ends it stops at a whole subframe, and judges nothing that it has not seen to the end.
func Run(ctx context.Context, s *scenario.Scenario, o Options) *Result {
	r := &Result{Scenario: s, Shard: o.Shard, Narrowed: o.Shard.Count > 1 || o.selected(s) < s.Network.Cells()}
	var includes func(int) bool
	if o.Shard.Count > 1 {
		includes = o.Shard.Includes
	}
	a := audience{added: addHandsets(s.Handsets), selection: o.Selection}
	if !o.asIfLarge && o.selected(s) <= MaxShownCells && len(s.Steps) <= maxShownSteps && Estimate(ctx, s, o).Frames <= maxShownFrames {
		r.Detail, r.Air = &Detail{Decisions: make([][]trace.Decision, len(s.Steps))}, newAir(s.Network.Network, nil)
		if a.sink, a.crowds = (observe.Tee{r.Detail, r.Air}), true; o.Observe != nil {
			a.sink = append(a.sink, o.Observe)
		}
	}
	if o.Record != nil {
		a.sink = append(a.sink, o.Record)
	}
	small, asked := r.Detail != nil && s.Network.Cells() <= MaxShownCells, slices.ContainsFunc(s.Expect, func(w scenario.Air) bool { return len(w.Cells) > 0 })
	later := &byClass{Result: r, options: &o, judge: expect.NewJudge(s, includes)}
	a.listener = later.judge.Listen(func(w *scenario.Air) bool { return small || len(w.Cells) == 0 })
	config := a.config(includes)
	config.OnStart, config.Classes = o.OnStart, !small && (asked || r.Detail == nil)
	w := NewWorld(s.Network, s.Core, config)
	if a.added.fleet = w.fleet; r.Detail != nil {
		r.Detail.world = w
	}
	if config.Classes {
		w.OnInput, w.OnOutage = later.journal.input, later.journal.outage
	}
	w.addRANs(o.Shard, func(i int) bool { return a.listener.NeedsArea(i) || o.Record != nil && o.HasArea(i) })
	owe := func(q *expect.Request) {
		if a.listener.Owe(q); config.Classes {
			later.journal.owe(q)
			w.fleet.Distinguish(q.Gist, later.judge.Meant(q))
		}
	}

	// A step is judged as soon as its answers are in, since a nation's are too many to keep.
	verdicts := map[int]expect.Verdict{}
	conclude := func(x *Exchange, unsettled bool) {
		if x.Step.Expect != nil {
			verdicts[x.Index] = judge(s, x, includes, unsettled)
		}
		if !small {
			x.Answers = nil
		}
	}
	progress := func(at cells.Time) {
		if o.Progress != nil {
			o.Progress(at, len(r.Exchanges))
		}
	}
	for i := range s.Steps {
		progress(w.Now())
		step := &s.Steps[i]
		if w.AdvanceTo(ctx, step.At, progress); ctx.Err() != nil {
			break
		}
		if asked {
			for _, q := range later.judge.Requests(step) {
				owe(q)
			}
		}
		x := w.Do(step, step.Expect != nil || small)
		if r.Exchanges = append(r.Exchanges, x); !x.Routed {
			conclude(x, false)
		}
	}
	w.AdvanceTo(ctx, s.Duration, progress)
	progress(w.Now())
	unsettled := w.core.unsettled()
	for _, x := range r.Exchanges {
		if x.Routed && ctx.Err() == nil {
			conclude(x, unsettled[x.Index])
		}
	}
	for i := range s.Steps {
		if v, judged := verdicts[i]; judged {
			r.Verdicts = append(r.Verdicts, v)
		} else if step := &s.Steps[i]; step.Expect != nil {
			r.Verdicts = append(r.Verdicts, expect.Verdict{Place: step.Place, Subject: "answer at " + step.At.String(), Skip: interrupted})
		}
	}

	w.finish(r)
	if a.listener.Conclude(ctx); config.Classes && ctx.Err() == nil {
		later.hear(ctx, w.fleet.Classes(), r.Detail == nil)
	}
	if r.Interrupted = ctx.Err() != nil; r.Interrupted {
		for _, e := range s.Expect {
			r.Verdicts = append(r.Verdicts, expect.Verdict{Place: e.Place, Subject: "the air", Skip: interrupted})
		}
		return r
	}
	r.Verdicts = append(r.Verdicts, later.judge.Verdicts(slices.Concat(r.Warnings, r.CBSMessages))...)
	if r.advise(); r.Detail != nil {
		r.Air.Misses = a.added.misses(&o.Selection, r.Air.Receptions)
	}
	if includes != nil && includes(0) {
		r.judgeWhole(ctx)
	}
	return r
}

const interrupted = "the run was interrupted"

func judge(s *scenario.Scenario, x *Exchange, includes func(int) bool, unsettled bool) expect.Verdict {
	seen := expect.Exchange{Network: s.Network.Network, Includes: includes, Reached: x.Reached,
		Sole: x.Receiver != "", Core: s.Core.Present, Unsettled: unsettled, Routed: x.Routed, Answers: x.Answers}
	for _, t := range x.Reasons {
		seen.Reasons = append(seen.Reasons, t.Reason)
	}
	return expect.Answer(x.Step, seen)
}
