// Package mmeserver runs an MME or an AMF live: it takes base stations on S1 or NG, and CBCs on SBc.
//
// Each link has its own reader and its own outbox. Only the core is shared, and
// it never waits for a peer. A CBC's reader does, when its requests pile up.
package mmeserver

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
)

// Options configure a Server. Every field but Rules, Ready and AMF is needed.
type Options struct {
	// MME configures the core, except for its Records and OnDecision. Its Node may be left out.
	MME mme.Options
	// Rules are how it misbehaves at first.
	Rules []mme.Rule
	// Ready, if not nil, keeps CBCs waiting until it is closed. Decisions before that are not reported.
	Ready <-chan struct{}
	// AMF makes it an AMF with its PWS-IWF. What is called S1 here is then NG.
	AMF     bool
	Network *transport.Network
	// S1 and SBc are the URLs to listen on.
	S1, SBc []string
	// Clock's time at Origin is time 0 for the Sink.
	Clock  clock.Clock
	Origin time.Time
	Log    *slog.Logger
	Sink   observe.Sink
}

// Node returns the node that the server is.
func (o *Options) Node() trace.Node {
	switch {
	case o.MME.Node.Name != "":
		return o.MME.Node
	case o.AMF:
		return trace.Node{Role: trace.AMF, Name: "AMF"}
	}
	return trace.Node{Role: trace.MME, Name: "MME"}
}

// side is one of the MME's two interfaces.
type side struct {
	name, peer string
	protocol   *wire.Protocol
	role       trace.Role
	listeners  []transport.Listener
	urls       []string
	links      map[mme.Peer]*link
	next       mme.Peer
	level      slog.Level // at which its links come and go in the log
}

// Server is a listening MME.
type Server struct {
	options Options
	self    trace.Node
	s1, sbc side
	running sync.WaitGroup
	done    <-chan struct{}

	mu      sync.Mutex // for the core, the sink, the links and what follows
	core    *mme.MME
	current *journal // of whoever is calling the core
	timer   *clock.Timer
	due     cells.Time // when the timer fires
	closing bool
}

// Listen opens every listener, or none. Run must follow.
func Listen(o Options) (*Server, error) {
	s := &Server{options: o, self: o.Node(), due: cells.Never,
		s1:  side{name: "S1", peer: "eNB", protocol: wire.S1AP, role: trace.ENB, links: map[mme.Peer]*link{}},
		sbc: side{name: "SBc", peer: "CBC", protocol: wire.SBcAP, role: trace.CBC, links: map[mme.Peer]*link{}}}
	if o.AMF {
		s.s1.name, s.s1.peer, s.s1.protocol = "NG", "node", wire.NGAP
	}
	o.MME.Node, o.MME.Records, o.MME.OnDecision = s.self, true, s.decided
	s.core = mme.New(o.MME)
	s.core.Misbehave(o.Rules)
	err := s.s1.listen(o.Network, o.S1)
	if err == nil {
		err = s.sbc.listen(o.Network, o.SBc)
	}
	if err != nil {
		s.closeListeners()
		return nil, err
	}
	return s, nil
}

func (d *side) listen(n *transport.Network, urls []string) error {
	for _, url := range urls {
		l, err := n.Listen(url, d.protocol)
		if err != nil {
			return fmt.Errorf("%s: %w", d.name, err)
		}
		d.listeners, d.urls = append(d.listeners, l), append(d.urls, l.URL())
	}
	return nil
}

func (s *Server) sides() [2]*side { return [2]*side{&s.s1, &s.sbc} }

func (s *Server) closeListeners() {
	for _, d := range s.sides() {
		for _, l := range d.listeners {
			l.Close()
		}
	}
}

// Run serves until the context ends. It returns once every link is closed, and tells the Sink nothing after that.
func (s *Server) Run(ctx context.Context) {
	s.done, s.timer = ctx.Done(), s.options.Clock.Timer(time.Hour)
	defer s.timer.Stop()
	for _, d := range s.sides() {
		for _, l := range d.listeners {
			gated := d == &s.sbc && s.options.Ready != nil
			announce := func() {
				s.options.Log.Log(ctx, d.level, "listening", "interface", d.name, "url", l.URL())
			}
			if !gated {
				announce()
			}
			s.running.Go(func() {
				if gated {
					select {
					case <-s.options.Ready:
						announce()
					case <-ctx.Done():
						return
					}
				}
				transport.AcceptAll(ctx, l, s.options.Clock, s.options.Log.With("interface", d.name), func(conn transport.Conn) {
					s.running.Go(func() { s.serve(d, conn) })
				})
			})
		}
	}
	own := newJournal(s.options.Log)
	for ctx.Err() == nil {
		select {
		case <-s.timer.C:
			s.expire(own)
		case <-ctx.Done():
		}
	}
	s.mu.Lock()
	s.closing = true
	for _, d := range s.sides() {
		for _, l := range d.links {
			s.running.Go(func() { l.queue.Close() })
		}
	}
	s.mu.Unlock()
	s.closeListeners()
	s.running.Wait()
	s.mu.Lock()
	s.current = own
	s.core.Stop(s.now())
	s.mu.Unlock()
	own.write()
	own.decisions.Flush()
}

// expire does what the core left until now.
func (s *Server) expire(own *journal) {
	s.mu.Lock()
	now := s.now()
	s.current, s.due = own, cells.Never
	s.dispatch(now, s.core.Expire(now))
	s.mu.Unlock()
	own.write()
}

func (s *Server) now() cells.Time { return cells.TimeOf(s.options.Clock.Since(s.options.Origin)) }

// URLs returns what eNBs and CBCs dial, with the real ports.
func (s *Server) URLs() (s1, sbc []string) { return s.s1.urls, s.sbc.urls }
