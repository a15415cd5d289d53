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

// Options configure a Server. Every field but AMF is needed.
type Options struct {
	// MME configures the core, except for its Node and OnDecision.
	MME mme.Options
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

// side is one of the MME's two interfaces.
type side struct {
	name, peer string
	protocol   *wire.Protocol
	role       trace.Role
	listeners  []transport.Listener
	urls       []string
	links      map[mme.Peer]*link
	next       mme.Peer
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
	current *link // whose PDU the core is handling
	closing bool
}

// Listen opens every listener, or none. Run must follow.
func Listen(o Options) (*Server, error) {
	s := &Server{options: o, self: trace.Node{Role: trace.MME, Name: "MME"},
		s1:  side{name: "S1", peer: "eNB", protocol: wire.S1AP, role: trace.ENB, links: map[mme.Peer]*link{}},
		sbc: side{name: "SBc", peer: "CBC", protocol: wire.SBcAP, role: trace.CBC, links: map[mme.Peer]*link{}}}
	if o.AMF {
		s.self, s.s1.name, s.s1.peer, s.s1.protocol = trace.Node{Role: trace.AMF, Name: "AMF"}, "NG", "node", wire.NGAP
	}
	o.MME.Node, o.MME.OnDecision = s.self, s.decided
	s.core = mme.New(o.MME)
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
	s.done = ctx.Done()
	for _, d := range s.sides() {
		for _, l := range d.listeners {
			s.options.Log.Info("listening", "interface", d.name, "url", l.URL())
			s.running.Go(func() {
				transport.AcceptAll(ctx, l, s.options.Clock, s.options.Log.With("interface", d.name), func(conn transport.Conn) {
					s.running.Go(func() { s.serve(d, conn) })
				})
			})
		}
	}
	<-ctx.Done()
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
}

func (s *Server) now() cells.Time { return cells.TimeOf(s.options.Clock.Since(s.options.Origin)) }

// URLs returns what eNBs and CBCs dial, with the real ports.
func (s *Server) URLs() (s1, sbc []string) { return s.s1.urls, s.sbc.urls }
