package monitor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// maxSilences is how many are given, the latest first.
const maxSilences = 4

// Silence says why the handset has not shown a warning.
type Silence struct {
	At      cells.Time    `json:"at_ms"` // of the request
	Warning *view.Warning `json:"warning"`
	Text    string        `json:"text"`
}

// asked is a request to start a warning.
type asked struct {
	id pws.ID
	at cells.Time
}

// noteRequest keeps the latest request to start a warning. One from the CBC counts even if it goes no further.
func (m *Monitor) noteRequest(at cells.Time, p *wire.Protocol, pdu []byte, fromCBC bool) {
	if d := p.Digest(pdu); d.Starts && (fromCBC || !m.asked.Present || m.asked.Value.id != d.Warning.Value) {
		m.asked = pws.Some(asked{d.Warning.Value, at})
	}
}

// story is what one cell did with each warning, and whether its handset got it after that.
type story map[pws.ID]*chapter

type chapter struct {
	trace.Decision    // what the cell made of the request
	alerted, withheld bool
}

var writeOutcomes = []enb.Reason{enb.Started, enb.Duplicate, enb.NotMatched, enb.NothingToSend, enb.Unsendable, enb.Full, enb.Down, enb.Refused}

func (s story) decided(d trace.Decision) {
	if !d.Warning.Present || !slices.ContainsFunc(writeOutcomes, func(r enb.Reason) bool { return r.String() == d.Reason }) {
		return
	}
	// A later request that passes the cell by, which may be a Kill, changes nothing for its handset.
	if c := s[d.Warning.Value]; c != nil && c.Reason == enb.Started.String() && d.Reason != c.Reason {
		c.At = d.At
		return
	}
	// A handset says only once that it withholds a warning, and that still holds when the cell starts it again.
	withheld := s[d.Warning.Value] != nil && s[d.Warning.Value].withheld
	s[d.Warning.Value] = &chapter{d, withheld, withheld}
}

func (s story) alerted(a *observe.Alert) {
	if c := s[a.ID]; c != nil {
		c.alerted, c.withheld = true, a.Withheld != ""
	}
}

// silences explains those that the handset lacks, of the warnings that the cell holds and of the latest request.
func (m *Monitor) silences(f *fleet.Fleet, ref cells.Ref, s story, since cells.Time) []Silence {
	m.mu.Lock()
	last := m.asked
	m.mu.Unlock()
	list, cell := []Silence{}, f.Cell(ref)
	say := func(at cells.Time, id pws.ID, text string) {
		list = append(list, Silence{at, view.WarningOf(pws.Some(id)), text})
	}
	if a := last.Value; last.Present && a.at >= since && a.at <= f.Now() {
		if !holding(cell, a.id) && (s[a.id] == nil || s[a.id].At < a.at) {
			say(a.at, a.id, fmt.Sprintf("the request has not reached %s", fleet.Node(m.network.Network, ref.ENB).Name))
			delete(s, a.id)
		}
	}
	for id, c := range s {
		held := holding(cell, id)
		if c.alerted || !held && (!last.Present || last.Value.id != id) {
			continue
		}
		switch why := f.Handsets(ref).Why(0, id, false); {
		case c.Reason != enb.Started.String():
			say(c.At, id, "the cell does not send it ("+c.Text+")")
		case why != "":
			say(c.At, id, why)
		case held:
			say(c.At, id, "it is waiting to be paged, and then for the whole warning")
		default:
			say(c.At, id, "the cell stopped sending it before the phone had it")
		}
	}
	slices.SortFunc(list, func(a, b Silence) int {
		return cmp.Or(cmp.Compare(b.At, a.At), cmp.Compare(a.Warning.Label, b.Warning.Label))
	})
	return list[:min(len(list), maxSilences)]
}
