// Package sim runs scenarios in virtual time.
package sim

import (
	"context"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// Up to these sizes a run is shown cell by cell, with handsets. Past them it is summed up, and no frame is made unless asked for.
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
	// Progress, if not nil, is told now and then how far the run has got.
	Progress func(at cells.Time, steps int)
}

// Result is what a run did.
type Result struct {
	Scenario    *scenario.Scenario
	Shard       Shard
	Cells       int // that ran
	Reached     cells.Time
	Interrupted bool
	Exchanges   []*Exchange
	Warnings    []tally.Warning
	UMTSResult
	// Detail is nil if the run was too large to show cell by cell.
	Detail   *Detail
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

// Size is roughly how much recording a run would produce.
type Size struct{ Frames, CBSMessages, Messages, MessageOctets int64 }

// Estimate runs the selected cells' eNBs without frames, which is quick, to find the size of a recording.
func Estimate(ctx context.Context, s *scenario.Scenario, o Options) (size Size) {
	includes := o.Shard.Includes
	if o.Cells != nil {
		includes = func(enb int) bool { return o.Shard.Includes(enb) && o.HasENB(enb) }
	}
	w := NewWorld(s.Network, s.Core, fleet.Config{Includes: includes, Tally: true})
	w.addRANs(o.Shard, func(int) bool { return false })
	w.Play(ctx, s, false, func(x *Exchange) {
		size.Messages += int64(x.Reached + x.Answered)
		size.MessageOctets += int64(x.Reached) * int64(len(x.Step.PDU))
	})
	var r Result
	w.finish(&r)
	for _, t := range r.Warnings {
		size.Frames += t.Frames
	}
	for _, m := range r.CBSMessages {
		size.CBSMessages += m.Broadcasts
	}
	if o.Cells != nil && size.CBSMessages > 0 {
		size.CBSMessages = size.CBSMessages / int64(r.ServiceAreas) * int64(len(o.ServiceAreas))
	}
	if running := w.fleet.Cells(); running > o.selected(s) {
		size.Frames = size.Frames / int64(running) * int64(o.selected(s))
	}
	return size
}

// Run runs a scenario. If ctx ends it stops at a whole subframe, and judges nothing that it has not seen to the end.
func Run(ctx context.Context, s *scenario.Scenario, o Options) *Result {
	r := &Result{Scenario: s, Shard: o.Shard}
	var includes func(int) bool
	if o.Shard.Count > 1 {
		includes = o.Shard.Includes
	}
	var chosen observe.Tee
	if o.selected(s) <= MaxShownCells && len(s.Steps) <= maxShownSteps && Estimate(ctx, s, o).Frames <= maxShownFrames {
		r.Detail = newDetail(s.Network.Network, len(s.Steps))
		if chosen = append(chosen, r.Detail); o.Observe != nil {
			chosen = append(chosen, o.Observe)
		}
	}
	if o.Record != nil {
		chosen = append(chosen, o.Record)
	}
	small := r.Detail != nil && s.Network.Cells() <= MaxShownCells
	listener := expect.NewListener(s, includes, !small)
	config := fleet.Config{Includes: includes, Tally: true,
		Watch: watches(s, listener, &o, chosen != nil, r.Detail != nil), Sink: observe.Tee{listener, observe.Filter{Selection: &o.Selection, To: chosen}}}
	if listener.Counts() {
		config.OnRecord = listener.Ended
	}
	w := NewWorld(s.Network, s.Core, config)
	if r.Detail != nil {
		r.Detail.world = w
	}
	w.addRANs(o.Shard, func(i int) bool { return listener.NeedsArea(i) || o.Record != nil && o.HasArea(i) })
	// A step is judged as soon as its answers are in, since a nation's are too many to keep.
	verdicts := map[*Exchange]expect.Verdict{}
	conclude := func(x *Exchange) {
		if x.Step.Expect != nil {
			verdicts[x] = judge(s, x, includes)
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
		x := w.Do(step, step.Expect != nil || small)
		if r.Exchanges = append(r.Exchanges, x); !x.Routed {
			conclude(x)
		}
	}
	w.AdvanceTo(ctx, s.Duration, progress)
	progress(w.Now())
	for _, x := range r.Exchanges {
		if x.Routed && ctx.Err() == nil {
			conclude(x)
		}
		if v, judged := verdicts[x]; judged {
			r.Verdicts = append(r.Verdicts, v)
		}
	}
	w.finish(r)
	if r.Interrupted = w.Now() < s.Duration || len(r.Exchanges) < len(s.Steps); r.Interrupted {
		for _, e := range s.Expect {
			r.Verdicts = append(r.Verdicts, expect.Verdict{Place: e.Place, Subject: "the air", Skip: "the run was interrupted"})
		}
		return r
	}
	r.Verdicts = append(r.Verdicts, listener.Verdicts(slices.Concat(r.Warnings, r.CBSMessages))...)
	return r
}

func judge(s *scenario.Scenario, x *Exchange, includes func(int) bool) expect.Verdict {
	seen := expect.Exchange{Network: s.Network.Network, Includes: includes, Reached: x.Reached, Whole: x.Receiver != "", Routed: x.Routed, Answers: x.Answers}
	for _, t := range x.Reasons {
		seen.Reasons = append(seen.Reasons, t.Reason)
	}
	return expect.Answer(x.Step, seen)
}

// watches says which cells must produce frames, and which of those need handsets.
func watches(s *scenario.Scenario, listener *expect.Listener, o *Options, recorded, shown bool) func(cells.Ref) (fleet.Watch, bool) {
	added := map[cells.Ref]fleet.Watch{}
	for _, h := range s.Handsets {
		w := added[h.Cell]
		added[h.Cell] = fleet.Watch{Names: append(w.Names, h.Name), Handsets: append(w.Handsets, h.Profile)}
	}
	return func(ref cells.Ref) (fleet.Watch, bool) {
		w, chosen := added[ref], recorded && o.HasCell(ref)
		frames, crowd := listener.Needs(ref)
		w.Crowd = crowd || chosen && shown
		return w, frames || chosen
	}
}
