package mme

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// request is what the MME remembers of a forwarded request. Neither protocol has a
// transaction id, so answers go to the oldest with their procedure and warning.
type request struct {
	at        cells.Time
	procedure s1ap.ProcedureCode
	id        pws.ID
	stop      bool
	indicate  bool
	rule      *Rule // never nil
	awaited   int   // answers
	// The results of so many nodes are held until then, to be merged.
	held       []result
	merged     int
	mergeUntil cells.Time
	record
}

const (
	// An eNB may owe maxOwed answers. In a large network it has its share of maxOwedInAll, but at least minOwed.
	maxOwed, minOwed, maxOwedInAll = 4096, 16, 1 << 22
	// The same for the answers that make an eNB Behind. Their indications must fit a CBC's outbox.
	maxWindow, minWindow, windowInAll = 256, 4, 1 << 16
	// patience is how long a request keeps its claim on an answer that a later one also fits.
	patience = 10 * cells.Second
)

// await notes that the eNBs owe an answer, and returns their links.
func (m *MME) await(r *request, to enbList) []Peer {
	most := min(max(maxOwedInAll/len(m.enbs.all), minOwed), maxOwed)
	r.awaited = len(to)
	m.openRecord(r)
	peers, behind := make([]Peer, len(to)), 0
	for i, e := range to {
		if over := len(e.owed) + 1 - most; over > 0 {
			clear(e.owed[:over])
			e.owed = e.owed[over:]
			behind++
		}
		peers[i], e.owed = e.peer, append(e.owed, r)
	}
	if behind > 0 {
		m.decide(unanswered, m.warnings, "%d %ss owe %d answers each, so their oldest is no longer awaited", behind, m.node, most)
	}
	return peers
}

// Behind reports whether an eNB owes so many answers that a driver should let it catch up before it takes more requests.
// Those that it has owed for too long are probably lost, and do not count.
func (m *MME) Behind(now cells.Time, p Peer) bool {
	e := m.enbs.at(p)
	if e == nil {
		return false
	}
	first := len(e.owed) - min(max(windowInAll/len(m.enbs.all), minWindow), maxWindow)
	return first >= 0 && now-e.owed[first].at <= patience
}

// settle removes and returns the oldest request that an answer fits, or nil.
// It gives up on stale ones first, so that one lost answer does not shift all that follow.
func (e *enbLink) settle(now cells.Time, fits func(*request) bool) (found *request) {
	for found == nil || now-found.at > patience {
		i := slices.IndexFunc(e.owed, fits)
		if i < 0 {
			break
		}
		found = e.owed[i]
		e.owed = slices.Delete(e.owed, i, i+1)
	}
	return found
}

// answered takes a node's result.
func (m *MME) answered(e *enbLink, t ap.MessageType, id pws.ID, got results) {
	m.warning = pws.Some(id)
	r := e.settle(m.now, func(r *request) bool { return r.procedure == t.Procedure && r.id == id })
	if r == nil {
		m.decide(ignored, m.Clause("10.4"), "the %s of %s answers nothing that is awaited", m.name(t), m.named(e.id))
		return
	}
	if m.options.Records {
		m.tally(r, e, got)
	}
	if r.indicate {
		if got.none() && (r.stop || m.release17()) {
			got.empty = []nodeID{e.id}
		}
		m.indicate(r, e, got)
	}
	m.settled(r)
}

// settled counts an answer of any kind.
func (m *MME) settled(r *request) {
	if r.awaited--; r.awaited == 0 {
		m.flush(r)
		m.closeRecord(r)
	}
}
