package sim

import (
	"context"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// journal is all that a run's eNBs were given and its handsets were owed, in order. Several fleets may replay it at once.
type journal []entry

type entry struct {
	at cells.Time
	do func(*fleet.Fleet, *expect.Listener)
}

func (j *journal) input(at cells.Time, r fleet.Request) {
	r.Input = enb.NewInput(r.PDU)
	*j = append(*j, entry{at, func(f *fleet.Fleet, _ *expect.Listener) { f.Deliver(r) }})
}

func (j *journal) outage(at cells.Time, mme trace.Node, refs []cells.Ref, restart bool) {
	*j = append(*j, entry{at, func(f *fleet.Fleet, _ *expect.Listener) {
		if restart {
			f.Restart(mme, refs)
		} else {
			f.Fail(mme, refs)
		}
	}})
}

func (j *journal) owe(q *expect.Request) {
	*j = append(*j, entry{q.At, func(_ *fleet.Fleet, l *expect.Listener) { l.Owe(q) }})
}

// play reports whether it reached the end before ctx did.
func (j journal) play(ctx context.Context, f *fleet.Fleet, l *expect.Listener, end cells.Time, progress func(cells.Time)) bool {
	reach := func(t cells.Time) bool {
		for f.Now() < t && ctx.Err() == nil {
			f.Step(t)
			progress(f.Now())
		}
		return ctx.Err() == nil
	}
	for _, e := range j {
		if !reach(e.at) {
			return false
		}
		e.do(f, l)
	}
	return reach(end)
}
