package sim

import (
	"context"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// Size is roughly how much recording a run would produce.
type Size struct{ Frames, CBSMessages, Messages, MessageOctets int64 }

// Add adds another run's.
func (s *Size) Add(o Size) {
	*s = Size{s.Frames + o.Frames, s.CBSMessages + o.CBSMessages, s.Messages + o.Messages, s.MessageOctets + o.MessageOctets}
}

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
