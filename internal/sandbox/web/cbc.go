package web

import (
	"context"
	"errors"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// Bench is a whole network behind SBc, for real CBCs, which the page can show.
type Bench struct {
	Config
	ready   chan struct{}
	crossed atomic.Int64 // messages with base stations, as the pool counts them
}

// ForCBC opens an MME or an AMF on each URL, in front of a network's base stations. core has their Log, MME and Rules.
// The caller runs the bench, or closes its Pool.
func ForCBC(n *scenario.Network, c enbserver.Config, speed float64, core mmeserver.Options, mmes, amfs []string) (b *Bench, err error) {
	b = &Bench{ready: make(chan struct{})}
	core.Network, core.Clock, core.Origin, core.Sink, core.Ready = c.Transport, c.Pace.Clock(), c.Pace.Origin(), coreSink{bench: b}, b.ready
	pool, err := mmeserver.ListenPool(core, mmes, amfs)
	if err != nil {
		return nil, err
	}
	c.MMEs, c.AMFs = pool.Inside()
	if b.Config, err = ForLive(n, c, speed); err != nil {
		pool.Close()
		return nil, err
	}
	b.Pool = pool
	return b, nil
}

// Run serves until ctx ends. Once every base station is set up it calls ready, and lets CBCs in.
func (b *Bench) Run(ctx context.Context, ready func()) error {
	ctx, stop := context.WithCancel(ctx)
	var running sync.WaitGroup
	defer running.Wait()
	defer stop()
	running.Go(func() { b.Pool.Run(ctx) })
	running.Go(func() {
		for !b.settled() {
			select {
			case <-time.After(10 * time.Millisecond):
			case <-ctx.Done():
				return
			}
		}
		close(b.ready)
		ready()
	})
	return b.Live.Run(ctx)
}

// settled reports whether every link is up, and the restart with which each node opens has arrived. An early CBC would see that only sometimes.
func (b *Bench) settled() bool {
	if slices.ContainsFunc(b.Live.Links(), func(l enbserver.Link) bool { return l.State != enbserver.Up }) {
		return false
	}
	var sent int64
	for _, n := range b.Monitor.Counts().Messages {
		sent += n
	}
	return b.crossed.Load() >= sent
}

// coreSink gives the monitor what only the MMEs see, in the base stations' time.
type coreSink struct {
	observe.Discard
	bench *Bench
}

func (s coreSink) Message(m trace.Message) {
	switch trace.CBC { // all CBCs share a lane of the ladder, and keep their addresses in a capture
	case m.From.Role:
		m.From.Name = trace.TheCBC.Name
	case m.To.Role:
		m.To.Name = trace.TheCBC.Name
	default:
		s.bench.crossed.Add(1)
		return
	}
	s.bench.Live.With(func(f *fleet.Fleet) {
		m.At = f.Now()
		s.bench.Monitor.Message(m)
	})
}

func (s coreSink) Decision(d trace.Decision) {
	s.bench.Live.With(func(f *fleet.Fleet) {
		d.At = f.Now()
		s.bench.Monitor.Decision(d)
	})
}

// rule is a way to misbehave that one MME or AMF has.
type rule struct {
	Node string `json:"node"`
	Rule string `json:"rule"`
	Used int    `json:"used"`
}

func (s *Server) rules(request) ([]rule, error) {
	all := []rule{}
	for _, m := range s.config.Pool.Members() {
		for _, r := range m.Rules {
			all = append(all, rule{m.Node.Name, r.String(), r.Used})
		}
	}
	return all, nil
}

func (s *Server) misbehave(r request) ([]rule, error) {
	const example = `{"rules": ["silent,count=1"]}`
	b, err := parse[struct{ Rules []string }](r.body, example)
	if err == nil && b.Rules == nil {
		err = errors.New("the body is like " + example + "; an empty list ends the misbehaviour")
	}
	if err == nil {
		err = s.config.Pool.Misbehave(b.Rules)
	}
	if err != nil {
		return nil, err
	}
	return s.rules(r)
}
