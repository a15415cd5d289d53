// Package rncserver runs an RNC live: it answers CBCs on TCP, and reports Restart and Failure to one.
//
// Each connection has its own reader and its own outbox. Only the core is shared, and it never waits for a peer.
package rncserver

import (
	"context"
	"log/slog"
	"sync"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// Options configure a Server.
type Options struct {
	Network   *rnc.Network
	Transport *transport.Network
	Listen    string
	// CBC is where Restart and Failure go, or "" for nowhere.
	CBC  string
	Pace *live.Pace
	Log  *slog.Logger
	// Record, if not nil, is told everything. Without it broadcasts are only counted.
	Record observe.Sink
}

// Server is a listening RNC.
type Server struct {
	options  Options
	listener transport.Listener
	running  sync.WaitGroup
	changed  chan struct{} // the core's next event may have moved
	reports  chan []byte   // for the CBC

	logging   sync.Mutex
	decisions live.DecisionLog

	mu      sync.Mutex // for the core, the sink and what follows
	core    *rnc.RNC
	sink    observe.Sink
	now     cells.Time
	lagging bool
	decided []trace.Decision // not yet logged
	links   map[*link]bool
	opened  int
	heard   uint64 // counts connections and PDUs, to find the quietest link
	closing bool
}

// Listen opens the listener. Run must follow.
func Listen(o Options) (*Server, error) {
	l, err := o.Transport.Listen(o.Listen, wire.SABP)
	if err != nil {
		return nil, err
	}
	s := &Server{options: o, listener: l, changed: make(chan struct{}, 1), reports: make(chan []byte, maxReports),
		decisions: live.DecisionLog{Logger: o.Log}, sink: o.Record, links: map[*link]bool{}}
	if o.Record == nil {
		s.sink = observe.Discard{}
	}
	s.core = rnc.New(o.Network, rnc.Options{OnBroadcast: s.sink.Broadcast, OnDecision: func(d trace.Decision) {
		s.sink.Decision(d)
		s.decided = append(s.decided, d)
	}})
	for i := 0; o.Record != nil && i < len(o.Network.Areas()); i++ {
		s.core.Watch(i)
	}
	o.Log.Info("listening", "url", l.URL(), "service_areas", len(o.Network.Areas()))
	s.restart(o.Network.All(), sabp.DataLost) // TS 25.419 8.7.1
	return s, nil
}

// Run serves until the context ends. It returns once every connection is closed, and records nothing after that.
func (s *Server) Run(ctx context.Context) {
	s.running.Go(func() { transport.AcceptAll(ctx, s.listener, s.options.Pace.Clock(), s.options.Log, s.attach) })
	s.running.Go(func() { s.report(ctx) })
	s.keepTime(ctx)
	s.withCore(func() {
		s.closing = true
		for l := range s.links {
			s.running.Go(func() { l.queue.Close() })
		}
	})
	s.listener.Close()
	s.running.Wait()
	s.logging.Lock()
	defer s.logging.Unlock()
	s.decisions.Flush()
}

// keepTime makes each broadcast when it is due, until the context ends.
func (s *Server) keepTime(ctx context.Context) {
	for ctx.Err() == nil {
		var next cells.Time
		s.withCore(func() { next = s.core.Next() })
		timer := s.options.Pace.Clock().Timer(s.options.Pace.Until(next))
		select {
		case <-ctx.Done():
		case <-timer.C:
		case <-s.changed:
		}
		timer.Stop()
	}
}

// catchUp bounds how long the core goes on recording before a request or a signal has its turn.
const catchUp = 100 * time.Millisecond

// withCore brings the core to the present and calls do, unless the server is closing. If broadcasts
// come faster than they can be recorded, the RNC's time falls behind and none is lost.
func (s *Server) withCore(do func()) (done bool) {
	p := s.options.Pace
	s.mu.Lock()
	if s.closing {
		s.mu.Unlock()
		return false
	}
	began, now, lagged := p.Clock().Now(), max(s.now, p.Now()), s.lagging
	for next := s.core.Next(); next <= now; next = s.core.Next() {
		if s.core.AdvanceThrough(next); next < now && p.Clock().Since(began) > catchUp {
			now, s.lagging = next, true
		}
	}
	s.now = now
	do()
	decided, fellBehind := s.decided, s.lagging && !lagged
	s.decided = nil
	s.mu.Unlock()

	if fellBehind {
		s.options.Log.Warn("broadcasts come faster than they can be recorded, so time runs slower; lower --speed")
	}
	if len(decided) > 0 {
		s.logging.Lock()
		defer s.logging.Unlock()
		for _, d := range decided {
			s.decisions.Log(cells.TimeOf(p.Clock().Since(p.Origin())), d)
		}
	}
	return true
}

// change is withCore for what may start or stop a message.
func (s *Server) change(do func()) {
	s.withCore(do)
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

func (s *Server) trace(from, to trace.Node, pdu []byte) {
	s.sink.Message(trace.Message{At: s.now, Protocol: wire.SABP, From: from, To: to, PDU: pdu})
}
