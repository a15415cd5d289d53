// Package monitor answers questions about running eNBs without watching their cells.
//
// The eNBs are deterministic, so it keeps a journal of their inputs and a copy of them as
// they were before its first entry. What a cell sent is found by replaying that for the one eNB.
package monitor

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
)

// The limits. A saved scenario lists every cell, and must stay within what a scenario file may hold.
const (
	MaxCells         = 100_000
	maxRows          = 2000
	maxJournalOctets = 16 << 20
	// maxInputs bounds the requests and outages for any one eNB, and so the work of a replay.
	maxInputs     = 2000
	entryOverhead = 200
)

// Monitor is an observe.Sink for the messages and decisions of all eNBs. It is safe for concurrent use.
type Monitor struct {
	observe.Discard
	network *scenario.Network
	with    func(func(*fleet.Fleet))
	index   *index

	mu      sync.Mutex
	ladder  *view.Ladder
	base    *fleet.Fleet
	journal []*entry
	octets  int
	inputs  []int // in the journal, by eNB, besides those for all
	forAll  int
	counts  Counts
	asked   pws.Optional[asked]
}

// Counts are totals since the start.
type Counts struct {
	Messages  map[string]int64 // by protocol
	Decisions map[string]int64 // by reason
}

// entry is an input to eNBs, or a message between other nodes, which only captures need.
type entry struct {
	at      cells.Time
	request fleet.Request // of an outage, only From and ENBs
	refs    []cells.Ref
	restart bool
	shared  bool // its PDU is that of the entry before, as when an MME sends to one eNB after another
	message *trace.Message
}

func (e *entry) size() int {
	n := entryOverhead + 8*len(e.request.ENBs) + 16*len(e.refs)
	if !e.shared {
		n += len(e.request.PDU)
	}
	if e.message != nil {
		n += len(e.message.PDU)
	}
	return n
}

func (e *entry) apply(f *fleet.Fleet) {
	switch f.AdvanceTo(e.at); {
	case e.message != nil:
	case e.refs == nil:
		f.Deliver(e.request)
	case e.restart:
		f.Restart(e.request.From, e.refs)
	default:
		f.Fail(e.request.From, e.refs)
	}
}

// New returns a monitor of a network that is idle at time 0. with lends it the running
// eNBs, brought to the present. Messages within window of each other may share a row of the ladder.
func New(n *scenario.Network, window cells.Time, with func(func(*fleet.Fleet))) (*Monitor, error) {
	if n.Cells() > MaxCells {
		return nil, fmt.Errorf("the network has %d cells, and the page shows up to %d; give it a part of the network", n.Cells(), MaxCells)
	}
	return &Monitor{network: n, with: with, index: newIndex(n.Network), ladder: view.NewLadder(n.Network, maxRows, window),
		base: fleet.New(fleet.Config{Network: n.Network, Options: n.Options}), inputs: make([]int, len(n.ENBs())),
		counts: Counts{map[string]int64{}, map[string]int64{}}}, nil
}

// Network returns the network.
func (m *Monitor) Network() *scenario.Network { return m.network }

// Now returns the eNBs' time.
func (m *Monitor) Now() (now cells.Time) {
	m.with(func(f *fleet.Fleet) { now = f.Now() })
	return now
}

// Input is to be told of each request as it reaches eNBs.
func (m *Monitor) Input(at cells.Time, r fleet.Request) {
	m.mu.Lock()
	defer m.mu.Unlock()
	e := &entry{at: at, request: r}
	if n := len(m.journal); n > 0 && bytes.Equal(m.journal[n-1].request.PDU, r.PDU) {
		e.request.PDU, e.shared = m.journal[n-1].request.PDU, true
	} else {
		e.request.PDU = bytes.Clone(r.PDU)
		first := 0
		if len(r.ENBs) > 0 {
			first = r.ENBs[0]
		}
		m.noteRequest(at, fleet.Protocol(m.network.Network, first), r.PDU, false)
	}
	e.request.ENBs = slices.Clone(r.ENBs)
	m.record(e)
}

// Outage is to be told of cells as they fail or restart.
func (m *Monitor) Outage(at cells.Time, mme trace.Node, refs []cells.Ref, restart bool) {
	e := &entry{at: at, request: fleet.Request{From: mme, ENBs: []int{}}, refs: append([]cells.Ref{}, refs...), restart: restart}
	for _, ref := range refs {
		e.request.ENBs = append(e.request.ENBs, ref.ENB)
	}
	e.request.ENBs = slices.Compact(e.request.ENBs)
	m.mu.Lock()
	defer m.mu.Unlock()
	m.record(e)
}

// Message implements observe.Sink.
func (m *Monitor) Message(msg trace.Message) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.ladder.Message(msg)
	m.counts.Messages[msg.Protocol.String()]++
	if msg.From.Role == trace.CBC && msg.To.Role != trace.RNC {
		m.noteRequest(msg.At, msg.Protocol, msg.PDU, true)
	}
	if msg.From.Role != trace.ENB && msg.To.Role != trace.ENB {
		kept := msg
		kept.PDU = bytes.Clone(msg.PDU)
		m.record(&entry{at: msg.At, message: &kept})
	}
}

// Decision implements observe.Sink.
func (m *Monitor) Decision(d trace.Decision) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.ladder.Decision(d)
	m.counts.Decisions[d.Reason]++
}

// count adds n to the inputs of each eNB that e reaches, and returns the most that one of them has.
func (m *Monitor) count(e *entry, n int) (most int) {
	if m.octets += n * e.size(); e.message == nil && e.request.ENBs == nil {
		m.forAll += n
	}
	for _, i := range e.request.ENBs {
		m.inputs[i] += n
		most = max(most, m.inputs[i])
	}
	return most + m.forAll
}

// record adds an entry, and folds the oldest into the base until the journal is within its limits.
func (m *Monitor) record(e *entry) {
	m.journal = append(m.journal, e)
	for m.count(e, 1); m.count(e, 0) > maxInputs || m.octets > maxJournalOctets; {
		old := m.journal[0]
		old.apply(m.base)
		m.count(old, -1)
		m.journal[0], m.journal = nil, m.journal[1:]
	}
}

// History says how much of the past is held.
type History struct {
	// Version grows with every message and decision.
	Version int64 `json:"version"`
	// From is the earliest time that can be shown.
	From        cells.Time `json:"history_from_ms"`
	DroppedRows int64      `json:"dropped_rows"`
	Octets      int        `json:"-"`
}

// History returns the state of the journal and the ladder.
func (m *Monitor) History() History {
	m.mu.Lock()
	defer m.mu.Unlock()
	return History{m.ladder.Version(), m.base.Now(), m.ladder.Dropped(), m.octets}
}

// Counts returns the totals.
func (m *Monitor) Counts() Counts {
	m.mu.Lock()
	defer m.mu.Unlock()
	return Counts{maps.Clone(m.counts.Messages), maps.Clone(m.counts.Decisions)}
}

// Rows returns the rows of the ladder that have changed after a version, and the present one.
func (m *Monitor) Rows(after int64) ([]view.Row, int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.ladder.Rows(after), m.ladder.Version()
}

// Row returns a row of the ladder with its copies, if it is still held.
func (m *Monitor) Row(id int64) (view.Row, bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.ladder.Row(id)
}
