package mme

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// request is what the MME remembers of a forwarded request. Neither protocol has a
// transaction id, so answers go to the oldest with their procedure and warning.
type request struct {
	at        cells.Time
	procedure s1ap.ProcedureCode
	id        pws.ID
	from      *cbcLink
	indicate  bool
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

// answered passes a node's result to the CBC that asked for it, in the indications that build returns.
func (m *MME) answered(e *enbLink, t ap.MessageType, id pws.ID, stop bool, build func() []sbcap.Message) {
	m.warning = pws.Some(id)
	r := e.settle(m.now, func(r *request) bool { return r.procedure == t.Procedure && r.id == id })
	clause := "TS 29.168 4.3.3C"
	if stop {
		clause = "TS 29.168 4.3.3D"
	}
	switch {
	case r == nil:
		m.decide(ignored, m.Clause("10.4"), "the %s of %s answers nothing that is awaited", m.name(t), m.named(e.id))
	case !r.indicate:
	case r.from.gone:
		m.decide(undelivered, clause, "the CBC that asked for the result of %s is gone", m.named(e.id))
	default:
		m.decide(indicated, clause, "the result of %s goes to the CBC that asked for it", m.named(e.id))
		for _, indication := range build() {
			m.toCBCs(indication, r.from.peer)
		}
	}
}

// relay sends an eNB's restart or failure to every CBC.
func (m *MME) relay(e *enbLink, indication sbcap.Message, clause string) {
	name := sbcap.Name(indication.Type())
	if len(m.cbcs) == 0 {
		m.decide(undelivered, clause, "no CBC is connected to take the %s of %s", name, m.named(e.id))
		return
	}
	to := make([]Peer, len(m.cbcs))
	for i, c := range m.cbcs {
		to[i] = c.peer
	}
	m.decide(relayed, clause, "the %s of %s goes to every CBC", name, m.named(e.id))
	m.toCBCs(indication, to...)
}
