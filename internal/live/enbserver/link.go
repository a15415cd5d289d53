package enbserver

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// The waits of a link. TS 36.413 leaves them all to the implementation.
const (
	connectTimeout = 10 * time.Second
	setupTimeout   = 10 * time.Second
	leastBackOff   = 500 * time.Millisecond
	mostBackOff    = 10 * time.Second
)

// State is how far an association has got.
type State uint8

// The states.
const (
	Down      State = iota // there is no association
	SettingUp              // S1 Setup Request is not yet answered
	Refused                // S1 Setup failed, and will be tried again
	Up
)

func (s State) String() string { return [...]string{"down", "setting up", "refused", "up"}[s] }

// Link is the association of one eNB with one MME.
type Link struct {
	ENB, MME int // indexes in the network and in Config.MMEs followed by Config.AMFs
	State    State
	Since    time.Time
	// MMEName is from the latest S1 Setup Response. Problem is why the link last failed, or "" once it is up.
	MMEName, Problem string
}

// link keeps one association up.
type link struct {
	server  *Server
	station *station
	mme     *mme

	// Changed under the server's lock, and only by the link's own goroutine.
	status Link
	queue  *transport.Queue

	// The link's own.
	random   *rand.Rand
	failures int
	deadline time.Time // SettingUp: of the answer. Otherwise: the earliest next attempt.
}

func newLink(s *Server, st *station, m *mme) *link {
	seed := uint64(s.config.Pace.Origin().UnixNano())
	return &link{server: s, station: st, mme: m, status: Link{ENB: st.node.Index, MME: m.place, Since: s.clock.Now()},
		random: rand.New(rand.NewPCG(seed, uint64(st.node.Index)<<16|uint64(m.node.Index)))}
}

// run connects, first at the given time, until ctx ends. It returns an error only if trying again is pointless.
func (l *link) run(ctx context.Context, first time.Time) error {
	s := l.server
	for at := first; l.sleep(ctx, at); at = s.reserve(l.mme) {
		dialing, cancel := s.clock.WithTimeout(ctx, connectTimeout)
		conn, err := s.config.Transport.Dial(dialing, l.mme.url, l.mme.protocol)
		cancel()
		switch {
		case err == nil:
			l.serve(ctx, conn)
		case errors.Is(err, transport.ErrNoKernel):
			return err
		case errors.Is(err, context.DeadlineExceeded):
			l.fail(ctx, "cannot connect", fmt.Errorf("no answer from %s in %s", l.mme.url, connectTimeout))
		default:
			l.fail(ctx, "cannot connect", err)
		}
		if !l.sleep(ctx, l.deadline) {
			break
		}
	}
	return nil
}

func (l *link) sleep(ctx context.Context, until time.Time) bool {
	if wait := l.server.clock.Until(until); wait > 0 {
		timer := l.server.clock.Timer(wait)
		defer timer.Stop()
		select {
		case <-timer.C:
		case <-ctx.Done():
		}
	}
	return ctx.Err() == nil
}

// backOff sets the next attempt at least floor away, with jitter so that eNBs that failed together do not return together.
func (l *link) backOff(floor time.Duration) time.Duration {
	half := min(mostBackOff, leastBackOff<<min(l.failures, 8)) / 2
	wait := max(floor, half) + time.Duration(l.random.Int64N(int64(half)))
	l.failures++
	l.deadline = l.server.clock.Now().Add(wait)
	return wait.Round(time.Millisecond)
}

// fail takes the link down. An MME that refused and then hung up still gets its Time To Wait.
func (l *link) fail(ctx context.Context, message string, err error) {
	s := l.server
	s.mu.Lock()
	defer s.mu.Unlock()
	wait := max(0, s.clock.Until(l.deadline)).Round(time.Millisecond)
	if l.status.State != Refused {
		wait = l.backOff(0)
	}
	if l.enter(Down, err.Error()); ctx.Err() == nil {
		l.say(slog.LevelWarn, message, "error", err.Error(), "retry_in", wait.String())
	}
}

// serve runs one association to its end.
func (l *link) serve(ctx context.Context, conn transport.Conn) {
	queue, inbox := transport.NewQueue(conn), make(chan []byte)
	var readErr error
	go func() {
		defer close(inbox)
		for {
			var pdu []byte
			if pdu, readErr = conn.Read(); readErr != nil {
				return
			}
			if fault := conn.WrongPPID(); fault != "" {
				l.say(slog.LevelWarn, "wrong PPID", "why", fault)
			}
			inbox <- pdu
		}
	}()
	l.server.With(func(*fleet.Fleet) {
		l.queue = queue
		l.requestSetup()
	})
	err := l.converse(ctx, inbox)
	if err == nil {
		if err = queue.Why(readErr, "the "+l.mme.Peer); l.status.State == SettingUp {
			err = fmt.Errorf("%w before it answered %s Request%s", err, l.mme.Setup, l.unusualID())
		}
	}
	l.fail(ctx, "link lost", err)
	queue.Close()
	for range inbox {
	}
}

// converse handles messages and the S1 Setup timers. It returns nil if the inbox closes.
func (l *link) converse(ctx context.Context, inbox <-chan []byte) error {
	s := l.server
	for {
		var expired <-chan time.Time
		stop := func() bool { return false }
		if l.status.State != Up {
			timer := s.clock.Timer(s.clock.Until(l.deadline))
			expired, stop = timer.C, timer.Stop
		}
		select {
		case pdu, open := <-inbox:
			if stop(); !open {
				return nil
			}
			s.With(func(*fleet.Fleet) { l.receive(pdu) })
		case <-expired:
			if l.status.State == SettingUp {
				return fmt.Errorf("no answer to %s Request in %s", l.mme.Setup, setupTimeout)
			}
			s.With(func(*fleet.Fleet) { l.requestSetup() })
		case <-ctx.Done():
			stop()
			return errors.New("the server has stopped")
		}
	}
}

// The methods from here on, and those in setup.go, run under the server's lock.

func (l *link) receive(pdu []byte) {
	s := l.server
	if l.status.State != Up && l.intercept(pdu) {
		return
	}
	r := fleet.Request{From: l.mme.node, PDU: pdu, ENBs: []int{l.status.ENB}, Sent: s.fleet.Now()}
	if s.config.OnInput != nil {
		s.config.OnInput(r.Sent, r)
	}
	for _, answer := range s.fleet.Deliver(r).Answers {
		if h, _ := ap.Peek(answer); h.Procedure == l.mme.errorIndication {
			l.sayFaulty(pdu)
		}
		l.post(bytes.Clone(answer))
	}
}

// sayFaulty logs what can be read of a PDU, if it is faulty.
func (l *link) sayFaulty(pdu []byte) {
	if args := live.Faulty(l.mme.protocol, pdu); args != nil {
		l.say(slog.LevelWarn, "faulty PDU", args...)
	}
}

func (l *link) enter(state State, problem string) {
	if l.status.State == Up {
		l.mme.up--
	}
	if state == Up {
		l.mme.up++
	}
	if state != l.status.State {
		l.status.State, l.status.Since = state, l.server.clock.Now()
	}
	l.status.Problem = problem
}

// send records and posts a message that the fleet does not know of.
func (l *link) send(pdu []byte) {
	l.record(l.station.node, l.mme.node, pdu)
	l.post(pdu)
}

// post logs only the error that leaves the association open; the reader reports the others.
func (l *link) post(pdu []byte) {
	if err := l.queue.Send(pdu); errors.Is(err, transport.ErrTooLarge) {
		l.say(slog.LevelError, "cannot send", "error", err.Error())
	}
}

func (l *link) record(from, to trace.Node, pdu []byte) {
	l.server.sink.Message(trace.Message{At: l.server.fleet.Now(), Protocol: l.mme.protocol, From: from, To: to, PDU: pdu})
}

func (l *link) say(level slog.Level, message string, args ...any) {
	s := l.server
	s.log.say(level, message, append(s.log.node(l.status.ENB, l.mme.key(), l.mme.url), args...)...)
}
