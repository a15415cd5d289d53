package enbserver

import (
	"bytes"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

const (
	// restartMMEs is how many MMEs are told of a restart (TS 23.007 15A.1).
	restartMMEs = 2
	// restartNews is how long after its first setup an eNB still tells a second MME that it has started.
	restartNews = 30 * time.Second
	// maxHeld is how many indications wait for a link. Beyond it the oldest go.
	maxHeld = 256
)

// station is an eNB's side of S1.
type station struct {
	node  trace.Node
	links []*link
	told  []*link // of the start
	first time.Time
	held  [][]byte
}

// announce sends what the eNB has to say once a link is up.
func (l *link) announce() {
	st, now := l.station, l.server.clock.Now()
	for _, pdu := range st.held {
		l.send(pdu)
	}
	if st.held = nil; len(st.told) == 0 {
		st.first = now
	}
	if len(st.told) < restartMMEs && !slices.Contains(st.told, l) && now.Sub(st.first) <= restartNews {
		st.told = append(st.told, l)
		for _, pdu := range l.enb().RestartIndications() {
			l.send(pdu)
		}
	}
}

// Fail makes cells of the network fail. Each eNB tells one MME, at once or when it next has a link.
func (s *Server) Fail(refs []cells.Ref) { s.outage(refs, false, (*fleet.Fleet).Fail, 1) }

// Restart leaves cells of the network working and with no warnings. Each eNB tells two MMEs if it can.
func (s *Server) Restart(refs []cells.Ref) { s.outage(refs, true, (*fleet.Fleet).Restart, restartMMEs) }

func (s *Server) outage(refs []cells.Ref, restart bool, do func(*fleet.Fleet, trace.Node, []cells.Ref) fleet.Outcome, copies int) {
	refs = slices.SortedFunc(slices.Values(refs), cells.Ref.Compare)
	s.With(func(f *fleet.Fleet) {
		if s.config.OnOutage != nil {
			s.config.OnOutage(f.Now(), trace.PoolMME(0), refs, restart)
		}
		// Which MMEs are told differs by eNB, so the links record the indications.
		s.sink.muted = true
		outcome := do(f, trace.Node{}, refs)
		s.sink.muted = false
		for i, pdu := range outcome.Answers {
			s.stations[i].indicate(bytes.Clone(pdu), copies)
		}
	})
}

func (st *station) indicate(pdu []byte, copies int) {
	sent := 0
	for _, l := range st.links {
		if l.status.State == Up && sent < copies {
			l.send(pdu)
			sent++
		}
	}
	if sent == 0 {
		st.held = append(st.held[max(0, len(st.held)+1-maxHeld):], pdu)
	}
}
