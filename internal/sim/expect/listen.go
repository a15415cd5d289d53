package expect

import (
	"cmp"
	"slices"
	"sync"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// Listener is an observe.Sink that judges the expectations about the air. It decodes
// each frame, and keeps only what a verdict needs, so a long run takes no more memory than a short one.
type Listener struct {
	observe.Discard
	scenario *scenario.Scenario
	ears     map[cells.Ref]*ear
	areas    map[int][]*record // by service area
	records  [][]*record       // by expectation, then cell
	counts   []*count
	includes func(enb int) bool
	// Why says what kept a cell's crowd, or a handset by its name, from a warning or made it late. Verdicts needs it.
	Why func(cell cells.Ref, name string, id pws.ID, late bool) string

	requests []*request
	owing    []int // the eNBs whose handsets are asked about
	match    area.Match
	mu       sync.Mutex
}

// ear listens to one cell.
type ear struct {
	records []*record
	passes  [2]pass // under way in SIB11 and SIB12
}

// pass is a run of segments in order with none of another warning between them.
type pass struct {
	start, end cells.Time
	overrun    bool
	extra      bool // in a carousel, its period has had a broadcast already
	segments   int
	joiner     sib.Joiner
	first      *sib.Segment
}

// NewListener listens to the cells that expectations name, of the eNBs that includes picks; nil is all.
// In a large run it counts where it can, and needs no frames for that.
func NewListener(s *scenario.Scenario, includes func(enb int) bool, large bool) *Listener {
	l := &Listener{scenario: s, includes: includes, ears: map[cells.Ref]*ear{}, areas: map[int][]*record{}, records: make([][]*record, len(s.Expect))}
	for i := range s.Expect {
		if w := &s.Expect[i]; large && w.OnlyBroadcasts && len(w.Cells) > 0 {
			l.counts = append(l.counts, &count{w, make([]int64, len(w.Cells)), make([]fate, len(w.Cells))})
		} else {
			l.records[i] = rats[w.RAT].listen(l, w)
		}
	}
	slices.Sort(l.owing)
	l.owing = slices.Compact(l.owing)
	return l
}

// lte judges eNBs and their cells.
type lte struct{}

func (lte) elsewhere(places string) string { return "its " + places + " are in other shards" }

func (lte) listen(l *Listener, w *scenario.Air) (records []*record) {
	if l.includes != nil && moves(w) {
		return nil
	}
	for _, ref := range w.Cells {
		if l.includes != nil && !l.includes(ref.ENB) {
			continue
		}
		if l.ears[ref] == nil {
			l.ears[ref] = new(ear)
		}
		if w.Handset == nil || records == nil {
			records = append(records, &record{want: w, ref: ref, radio: l.scenario.Network.Cell(ref).Radio})
		}
		if l.ears[ref].records = append(l.ears[ref].records, records[len(records)-1]); w.AboutHandsets() {
			l.owing = append(l.owing, ref.ENB)
		}
	}
	return records
}

// moves reports whether an expectation is about a handset that changes cells.
func moves(w *scenario.Air) bool { return w.Handset != nil && len(w.Handset.Stays) > 1 }

func (lte) places(n *scenario.Network, w *scenario.Air, only []*record) (names, kind string) {
	labels := make([]string, cmp.Or(len(only), len(w.Cells)))
	for i := range labels[:min(len(labels), 3)] {
		if only != nil {
			labels[i] = n.Label(only[i].ref)
		} else {
			labels[i] = n.Label(w.Cells[i])
		}
	}
	return words.Brief(labels, 3), "cell"
}

// Needs reports whether a cell's frames must be produced, and whether it needs its 1,024 handsets.
func (l *Listener) Needs(ref cells.Ref) (frames, crowd bool) {
	e := l.ears[ref]
	if e == nil {
		return false, false
	}
	for _, r := range e.records {
		crowd = crowd || r.want.AboutHandsets() && r.want.Handset == nil
	}
	return true, crowd
}

// Frame implements observe.Sink.
func (l *Listener) Frame(f *observe.Frame) {
	e := l.ears[f.Cell]
	if e == nil || f.Copy > 0 {
		return
	}
	if f.Kind == scheduler.Paging {
		p, err := sib.DecodePage(f.PDU, f.NR)
		for _, r := range e.records {
			if r.decoded(f.At, err); p.ETWS || p.CMAS {
				r.page(f.At)
			}
		}
		return
	}
	m, err := sib.Decode(f.PDU, f.NR)
	for _, r := range e.records {
		r.system(f.At, &m, err)
	}
	for i := range m.Segments {
		if p := e.collect(f, &m.Segments[i]); p != nil {
			n := p.joiner.Notification()
			for _, r := range e.records {
				r.pass(p, &n)
			}
		}
	}
}

// collect returns the pass that s completes, if it does.
func (e *ear) collect(f *observe.Frame, s *sib.Segment) *pass {
	p := &e.passes[s.Type-sib.Type11]
	if s.Number == 0 {
		*p = pass{start: f.At, overrun: f.Overrun > 0, first: s}
	}
	if p.first == nil || p.first.ID != s.ID || int(s.Number) != p.segments {
		*p = pass{}
		return nil
	}
	if p.segments++; !p.joiner.Add(s) {
		return nil
	}
	p.end, p.extra = f.At, f.Extra
	return p
}

// Decision implements observe.Sink.
func (l *Listener) Decision(d trace.Decision) {
	if e := l.ears[d.Cell.Value]; e != nil && d.Cell.Present && d.Reason == enb.Started.String() {
		for _, r := range e.records {
			r.started(d.At, d.Cell.Value, d.Warning.Value)
		}
	}
}

// Alert implements observe.Sink.
func (l *Listener) Alert(a *observe.Alert) {
	if e := l.ears[a.Cell]; e != nil {
		for _, r := range e.records {
			r.alert(a)
		}
	}
}
