package mmeserver

import (
	"slices"
	"time"
)

// How long a peer may make no progress and still hold a CBC back. A dead one must not keep warnings from the rest.
const (
	answerPatience = time.Second
	readPatience   = 10 * time.Second
)

// pace is what is known of how a peer keeps up. It is under the server's lock.
type pace struct {
	// mute and deaf say that it is no longer waited for: to answer, and to read.
	mute, deaf bool
	spoke      chan struct{} // closed at its next message; nil unless somebody waits for that
	heldBack   bool          // a CBC, ever
}

func (p *pace) heard() {
	if p.mute = false; p.spoke != nil {
		close(p.spoke)
		p.spoke = nil
	}
}

// holdBack keeps a CBC's reader until the links that its request loaded have caught up. SCTP's flow control then stops the CBC.
// It reports whether the server is still running.
func (s *Server) holdBack(cbc *link, reached []*link) (serving bool) {
	reached = append(reached, cbc)
	return s.await(cbc, reached, readPatience, func(l *link) lag {
		octets, drained := l.queue.Backlog()
		if l.deaf = l.deaf && drained != nil; l.deaf {
			return lag{}
		}
		return lag{drained, octets}
	}, func(l *link) {
		l.deaf = true
		l.log.Warn("the peer is reading nothing, and no CBC waits for it any longer", "waited", readPatience.String())
	}) && s.await(cbc, reached, answerPatience, func(l *link) lag {
		if l.mute || l.side != &s.s1 || !s.core.Behind(s.now(), l.peer) {
			return lag{}
		}
		if l.spoke == nil {
			l.spoke = make(chan struct{})
		}
		return lag{eased: l.spoke}
	}, func(l *link) { l.mute = true })
}

// lag is how a link is behind, and is zero if it is not. It changes when the link makes progress.
type lag struct {
	eased  <-chan struct{}
	octets int
}

// await returns when no link lags. It gives up on each whose lag has not changed within patience, on all of them at once.
func (s *Server) await(cbc *link, links []*link, patience time.Duration, lagOf func(*link) lag, giveUp func(*link)) (serving bool) {
	var before map[*link]lag
	for {
		s.mu.Lock()
		lags := map[*link]lag{}
		for _, l := range links {
			switch now := lagOf(l); {
			case now.eased == nil:
			case now.eased == before[l].eased && now.octets >= before[l].octets:
				giveUp(l)
			default:
				lags[l] = now
			}
		}
		if len(lags) == 0 {
			s.mu.Unlock()
			return true
		}
		links, before = slices.DeleteFunc(slices.Clone(links), func(l *link) bool { return lags[l].eased == nil }), lags
		timer := s.options.Clock.Timer(patience)
		if !cbc.heldBack {
			cbc.heldBack = true
			cbc.log.Warn("the CBC sends faster than a peer keeps up, and is held back whenever it does", "slowest", links[0].node.Name)
		}
		s.mu.Unlock()
	waiting:
		for _, l := range links {
			select {
			case <-lags[l].eased:
			case <-timer.C:
				break waiting
			case <-s.done:
				timer.Stop()
				return false
			}
		}
		timer.Stop()
	}
}
