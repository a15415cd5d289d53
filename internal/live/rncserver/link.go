package rncserver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net"
	"slices"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

const (
	// maxLinks is how many connections stay open. One more closes the one that has been silent longest.
	maxLinks = 1000
	// addresses is how many CBCs a capture can tell apart, beside the one that gets the reports.
	addresses = 1<<16 - 2
)

// link is a connection that a CBC opened.
type link struct {
	conn  transport.Conn
	queue *transport.Queue
	node  trace.Node
	heard uint64 // the server's, when this link last spoke
}

func (s *Server) attach(conn transport.Conn) {
	l := &link{conn: conn, queue: transport.NewQueue(conn)}
	var evicted *link
	attached := s.withCore(func() {
		if len(s.links) == maxLinks {
			evicted = slices.MinFunc(slices.Collect(maps.Keys(s.links)), func(a, b *link) int { return cmp.Compare(a.heard, b.heard) })
			delete(s.links, evicted)
		}
		s.opened, s.heard = s.opened+1, s.heard+1
		l.node = trace.Node{Role: trace.CBC, Index: 1 + (s.opened-1)%addresses, Name: fmt.Sprint("CBC on link ", s.opened)}
		s.links[l], l.heard = true, s.heard
	})
	if !attached {
		conn.Close()
		return
	}
	if evicted != nil {
		s.running.Go(func() {
			evicted.queue.Close()
			s.options.Log.Warn("closed the connection that was silent longest", "peer", evicted.conn.Remote(), "limit", maxLinks)
		})
	}
	s.running.Go(func() { s.serve(l) })
}

func (s *Server) serve(l *link) {
	log := s.options.Log.With("peer", l.conn.Remote())
	log.Debug("connected")
	pdu, err := l.conn.Read()
	for ; err == nil; pdu, err = l.conn.Read() {
		s.change(func() {
			s.heard++
			l.heard = s.heard
			s.trace(l.node, rnc.Node(), pdu)
			s.answer(l, s.core.Receive(s.now, pdu))
		})
	}
	garbled := errors.Is(err, sabp.ErrFraming)
	s.withCore(func() {
		if delete(s.links, l); garbled {
			s.answer(l, s.core.Garbled(s.now, fmt.Errorf("%s: %w", l.conn.Remote(), err)))
		}
	})
	lost := l.queue.Err()
	if l.queue.Close(); lost == nil && (garbled || errors.Is(err, io.EOF) || errors.Is(err, net.ErrClosed)) {
		log.Debug("disconnected")
	} else {
		log.Warn("connection lost", "error", cmp.Or(lost, err))
	}
}

// A queue that fails closes its connection, and the reader says why.
func (s *Server) answer(l *link, pdu []byte) {
	if pdu != nil && l.queue.Send(pdu) == nil {
		s.trace(rnc.Node(), l.node, pdu)
	}
}
