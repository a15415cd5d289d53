package mmeserver

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
)

// addresses is how many nodes of any role a capture can tell apart.
const addresses = 1<<16 - 1

// link is one association. Only its reader uses what follows pace.
type link struct {
	side    *side
	peer    mme.Peer
	queue   *transport.Queue
	node    trace.Node
	dropped bool // on purpose
	pace

	*journal
	diagnoses int
}

func (s *Server) serve(d *side, conn transport.Conn) {
	l := &link{side: d, queue: transport.NewQueue(conn), journal: newJournal(s.options.Log.With("interface", d.name, "peer", conn.Remote()))}
	defer l.queue.Close()
	if !s.attach(l) {
		return
	}
	l.log.Log(context.Background(), d.level, "connected")
	pdu, err := conn.Read()
	for ; err == nil; pdu, err = conn.Read() {
		reached := s.receive(l, pdu)
		l.diagnose(conn, pdu)
		if l.write(); d == &s.sbc && !s.holdBack(l, reached) {
			break
		}
	}
	closing := s.detach(l)
	l.decisions.Flush()
	if err = l.queue.Why(err, "the "+d.peer); closing || err == nil || errors.Is(err, transport.ErrPeerClosed) && !errors.Is(err, transport.ErrPeerAborted) {
		l.log.Log(context.Background(), d.level, "disconnected")
	} else {
		l.log.Warn("link lost", "error", err)
	}
}

func (s *Server) attach(l *link) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closing {
		return false
	}
	d := l.side
	l.peer, d.next = d.next, d.next+1
	l.node = trace.Node{Role: d.role, Index: int(l.peer % addresses), Name: fmt.Sprintf("%s on link %d", d.peer, l.peer+1)}
	if d.links[l.peer] = l; d == &s.sbc {
		s.core.AttachCBC(l.peer)
	}
	return true
}

func (s *Server) detach(l *link) (closing bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	l.heard()
	if delete(l.side.links, l.peer); l.side == &s.sbc {
		s.core.DetachCBC(l.peer)
	} else {
		s.core.DetachENB(l.peer)
	}
	return s.closing || l.dropped
}

// receive returns the base stations to which the PDU led to a message.
func (s *Server) receive(from *link, pdu []byte) (reached []*link) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if from.dropped {
		return nil
	}
	now := s.now()
	s.options.Sink.Message(trace.Message{At: now, Protocol: from.side.protocol, From: from.node, To: s.self, PDU: pdu})
	var outputs []mme.Output
	if s.current = from.journal; from.side == &s.sbc {
		outputs = s.core.FromCBC(now, from.peer, pdu)
	} else {
		from.heard()
		before, _ := s.core.RANNode(from.peer)
		outputs = s.core.FromENB(now, from.peer, pdu)
		if id, ok := s.core.RANNode(from.peer); ok && id != before {
			from.node.Name = s.core.Label(from.peer)
		}
	}
	return s.dispatch(now, outputs)
}

// dispatch does what a call of the core asked for.
func (s *Server) dispatch(now cells.Time, outputs []mme.Output) (reached []*link) {
	if next := s.core.Deadline(); next < s.due {
		s.due = next
		s.timer.Reset(next.Duration() - s.options.Clock.Since(s.options.Origin))
	}
	for _, o := range outputs {
		links := s.s1.links
		if o.Protocol == wire.SBcAP {
			links = s.sbc.links
		}
		for _, p := range o.To {
			if to := links[p]; o.Drop {
				to.dropped = true
				s.running.Go(func() { to.queue.Close() })
			} else if to.queue.Send(o.PDU) == nil { // a queue that fails closes its link, and the link's reader says why
				s.options.Sink.Message(trace.Message{At: now, Protocol: o.Protocol, From: s.self, To: to.node, PDU: o.PDU})
				if to.side == &s.s1 {
					reached = append(reached, to)
				}
			}
		}
	}
	return reached
}

// journal holds the decisions that one goroutine has led to.
type journal struct {
	log       *slog.Logger
	decided   []trace.Decision // not yet logged
	decisions live.DecisionLog
}

func newJournal(log *slog.Logger) *journal {
	return &journal{log: log, decisions: live.DecisionLog{Logger: log}}
}

// decided leaves logging until the core is free again.
func (s *Server) decided(d trace.Decision) {
	if s.options.Ready != nil {
		select {
		case <-s.options.Ready:
		default:
			return
		}
	}
	s.options.Sink.Decision(d)
	s.current.decided = append(s.current.decided, d)
}

func (j *journal) write() {
	for _, d := range j.decided {
		j.decisions.Log(d.At, d)
	}
	j.decided = j.decided[:0]
}
