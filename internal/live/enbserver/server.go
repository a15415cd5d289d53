// Package enbserver runs the eNBs of a network in real time, each connected to every MME of a pool.
// A gNB or an ng-eNB is connected in the same way to every AMF, and what is said here of MMEs holds for those.
//
// One lock guards the fleet. Nothing that a peer can stall is done under it: each
// association has its own reader, and a transport.Queue for what it is sent.
package enbserver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// Config describes a server. Its sinks and functions are called under the server's lock, so they must not call the server.
type Config struct {
	Network *cells.Network
	Options enb.Options
	// MMEs and AMFs are the URLs of the two pools.
	MMEs, AMFs []string
	Transport  *transport.Network
	// Pace times the air. Waits for an MME use its clock, whatever the speed.
	Pace *live.Pace
	// ConnectRate is how many associations a second are opened to each MME; 0 is no limit.
	ConnectRate int
	Log         *slog.Logger

	// Record, if not nil, is told of the Selection, whose frames are produced for it.
	Record observe.Sink
	observe.Selection
	// Air, if not nil, is given the whole air of the Selection's cells, as macnet's datagrams.
	Air func(datagram []byte)

	// Sink, if not nil, is told every message and decision, and the frames and alerts of watched cells.
	Sink observe.Sink
	// Watch, if not nil, picks cells to watch besides the recorded ones.
	Watch func(cells.Ref) (fleet.Watch, bool)
	// OnInput, if not nil, is given each request just before its eNB. It may keep it.
	OnInput func(at cells.Time, r fleet.Request)
	// OnOutage, if not nil, is told of cells just before they fail or restart. The node is the pool's first MME.
	OnOutage func(at cells.Time, mme trace.Node, refs []cells.Ref, restart bool)
}

// Server is a network of live eNBs. It is safe for concurrent use.
type Server struct {
	config Config
	clock  clock.Clock
	log    *journal
	wake   chan struct{} // tells the air that a frame may be due earlier

	mu       sync.Mutex
	fleet    *fleet.Fleet
	sink     *outlet
	sender   *macnet.Sender // nil unless the air is sent
	mmes     []mme
	stations []station
	due      cells.Time // when the air next wakes by itself
}

// mme is one member of a pool.
type mme struct {
	*dialect
	place int    // among all
	nodes int    // that connect to it
	noun  string // for them
	node  trace.Node
	url   string
	up    int       // links
	slot  time.Time // when the next association may be opened
}

// key names it in the log.
func (m *mme) key() string { return strings.ToLower(m.Peer) }

// addPool adds the peers of so many nodes.
func (s *Server) addPool(d *dialect, urls []string, member func(int) trace.Node, nodes int, noun string) error {
	if nodes == 0 && len(urls) > 0 {
		return fmt.Errorf("the network has no %s to connect to an %s; eNBs connect to --mme, and gNBs and ng-eNBs to --amf", noun, d.Peer)
	}
	for i, given := range urls {
		url, err := transport.Peer(given, d.protocol)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(s.mmes, func(m mme) bool { return m.url == url && m.dialect == d }) {
			if d == ng {
				return fmt.Errorf("%s is given twice, but a node sets up once with each AMF", url)
			}
			return fmt.Errorf("%s is given twice, but an eNB has one association with each MME (TS 36.412 clause 7)", url)
		}
		s.mmes = append(s.mmes, mme{dialect: d, place: len(s.mmes), nodes: nodes, noun: noun, node: member(i), url: url})
	}
	return nil
}

// New returns a server whose eNBs are idle and not yet connected.
func New(c Config) (*Server, error) {
	s := &Server{config: c, clock: c.Pace.Clock(),
		log: newJournal(c.Log, c.Network), wake: make(chan struct{}, 1), stations: make([]station, len(c.Network.ENBs()))}
	enbs, ngENBs, gnbs := c.Network.Nodes()
	ngNoun := "gNB"
	if ngENBs > 0 {
		ngNoun = "node"
	}
	if err := cmp.Or(s.addPool(s1, c.MMEs, trace.PoolMME, enbs, "eNB"), s.addPool(ng, c.AMFs, trace.PoolAMF, ngENBs+gnbs, ngNoun)); err != nil {
		return nil, err
	}
	s.sink = &outlet{Tee: observe.Tee{s.log}}
	if c.Record != nil {
		s.sink.Tee = append(s.sink.Tee, observe.Filter{Selection: &c.Selection, To: c.Record})
	}
	if c.Sink != nil {
		s.sink.Tee = append(s.sink.Tee, c.Sink)
	}
	aired, err := c.aired()
	if err != nil {
		return nil, err
	}
	if c.Air != nil {
		s.sender = macnet.NewSender(c.Air)
		s.sink.Tee = append(s.sink.Tee, s.sender)
	}
	s.fleet = fleet.New(fleet.Config{Network: c.Network, Options: c.Options, TraceAll: true, Sink: s.sink, Watch: s.watch})
	for _, ref := range aired {
		s.sender.Add(ref, c.Network.Cell(ref), s.fleet.Cell(ref))
	}
	for i := range s.stations {
		st := &s.stations[i]
		st.node = fleet.Node(c.Network, i)
		for m := range s.mmes {
			if s.mmes[m].protocol == fleet.Protocol(c.Network, i) {
				st.links = append(st.links, newLink(s, st, &s.mmes[m]))
			}
		}
	}
	return s, nil
}

// aired returns the cells whose air is sent.
func (c *Config) aired() (refs []cells.Ref, err error) {
	if c.Air == nil {
		return nil, nil
	}
	for i, e := range c.Network.ENBs() {
		for j := range e.Cells {
			if ref := (cells.Ref{ENB: i, Cell: j}); c.HasCell(ref) {
				refs = append(refs, ref)
			}
		}
	}
	if len(refs) > macnet.MaxCells {
		return nil, fmt.Errorf("--air tells at most %d cells apart, and there are %d; pick some with --cells", macnet.MaxCells, len(refs))
	}
	return refs, nil
}

func (s *Server) watch(ref cells.Ref) (w fleet.Watch, watched bool) {
	if s.config.Watch != nil {
		w, watched = s.config.Watch(ref)
	}
	return w, watched || (s.config.Record != nil || s.config.Air != nil) && s.config.HasCell(ref)
}

// Run serves until ctx ends, and then closes every association. It fails only if no retry could reach an MME. Call it once.
func (s *Server) Run(ctx context.Context) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	var links sync.WaitGroup
	for i := range s.stations {
		for _, l := range s.stations[i].links {
			first := s.reserve(l.mme)
			links.Go(func() {
				if err := l.run(ctx, first); err != nil {
					stop(err)
				}
			})
		}
	}
	s.air(ctx)
	links.Wait()
	s.With(func(*fleet.Fleet) {})
	s.log.summarise()
	if err := context.Cause(ctx); errors.Is(err, transport.ErrNoKernel) {
		return err
	}
	return nil
}

// reserve returns when the next association to an MME may be opened.
func (s *Server) reserve(m *mme) time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	at := slices.MaxFunc([]time.Time{m.slot, s.clock.Now()}, time.Time.Compare)
	if s.config.ConnectRate > 0 {
		m.slot = at.Add(time.Second / time.Duration(s.config.ConnectRate))
	}
	return at
}

// air sends the watched cells' frames as they fall due. With none due it sleeps.
func (s *Server) air(ctx context.Context) {
	summaries := s.clock.Ticker(journalWindow)
	defer summaries.Stop()
	for ctx.Err() == nil {
		s.mu.Lock()
		s.advance()
		if s.due = s.fleet.NextFrame() + 1; s.sender != nil {
			s.due = min(s.due, s.sender.Next()+1)
		}
		timer := s.clock.Timer(s.config.Pace.Until(s.due))
		s.mu.Unlock()
		select {
		case <-timer.C:
		case <-s.wake:
		case <-summaries.C:
			s.log.summarise()
		case <-ctx.Done():
		}
		timer.Stop()
	}
}

// catchUp bounds the time for which producing frames holds the lock.
const catchUp = 100 * time.Millisecond

// advance brings the fleet to the present. If there are too many frames for that, the fleet runs late and MMEs are still answered.
func (s *Server) advance() {
	began, now := s.clock.Now(), s.config.Pace.Now()
	for s.step(now); s.fleet.Now() < now; s.step(now) {
		if s.clock.Since(began) > catchUp {
			s.log.say(slog.LevelWarn, "the air is running late; record fewer cells or lower the speed", "behind", (now - s.fleet.Now()).String())
			return
		}
	}
}

// step brings the fleet a bounded way towards t.
func (s *Server) step(t cells.Time) {
	if s.sender == nil {
		s.fleet.Step(t)
		return
	}
	s.fleet.Step(min(t, s.fleet.Now()+cells.Second))
	s.sender.AdvanceTo(s.fleet.Now())
}

// With calls do under the server's lock, with the fleet advanced to the present.
func (s *Server) With(do func(*fleet.Fleet)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.advance()
	do(s.fleet)
	if next := s.fleet.NextFrame() + 1; next < s.due {
		s.due = next
		select {
		case s.wake <- struct{}{}:
		default:
		}
	}
}

// Links returns every association, by eNB and then by MME.
func (s *Server) Links() []Link {
	s.mu.Lock()
	defer s.mu.Unlock()
	all := make([]Link, 0, len(s.stations)*len(s.mmes))
	for i := range s.stations {
		for _, l := range s.stations[i].links {
			all = append(all, l.status)
		}
	}
	return all
}

// outlet is the fleet's sink. It can hold back the fleet's idea of where a message goes.
type outlet struct {
	observe.Tee
	muted bool
}

func (o *outlet) Message(m trace.Message) {
	if !o.muted {
		o.Tee.Message(m)
	}
}
