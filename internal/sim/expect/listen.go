package expect

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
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
			l.counts = append(l.counts, &count{w, make([]int64, len(w.Cells))})
		} else {
			l.records[i] = rats[w.RAT].listen(l, w)
		}
	}
	return l
}

// lte judges eNBs and their cells.
type lte struct{}

func (lte) elsewhere(places string) string { return "its " + places + " are in other shards" }

func (lte) listen(l *Listener, w *scenario.Air) (records []*record) {
	for _, ref := range w.Cells {
		if l.includes != nil && !l.includes(ref.ENB) {
			continue
		}
		if l.ears[ref] == nil {
			l.ears[ref] = new(ear)
		}
		r := &record{want: w, ref: ref, radio: l.scenario.Network.Cell(ref).Radio}
		l.ears[ref].records, records = append(l.ears[ref].records, r), append(records, r)
	}
	return records
}

func (lte) places(n *scenario.Network, w *scenario.Air, r *record) (labels []string) {
	if r != nil {
		return []string{n.Label(r.ref)}
	}
	for _, ref := range w.Cells {
		labels = append(labels, n.Label(ref))
	}
	return labels
}

// Needs reports whether a cell's frames must be produced, and whether it needs its 1,024 handsets.
func (l *Listener) Needs(ref cells.Ref) (frames, crowd bool) {
	e := l.ears[ref]
	if e == nil {
		return false, false
	}
	for _, r := range e.records {
		crowd = crowd || r.want.AboutHandsets() && r.want.Handset == ""
	}
	return true, crowd
}

// Frame implements observe.Sink.
func (l *Listener) Frame(f *observe.Frame) {
	e := l.ears[f.Cell]
	if e == nil {
		return
	}
	if f.Kind == scheduler.Paging {
		if p, _, err := sib.DecodePCCH(f.PDU); err == nil && (p.ETWS || p.CMAS) {
			for _, r := range e.records {
				r.page(f.At)
			}
		}
		return
	}
	m, err := sib.DecodeBCCH(f.PDU)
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
	p.end = f.At
	return p
}

// Decision implements observe.Sink. Handsets owe an alert for every warning that their cell starts.
func (l *Listener) Decision(d trace.Decision) {
	if e := l.ears[d.Cell.Value]; e != nil && d.Cell.Present && d.Reason == "started" {
		for _, r := range e.records {
			if r.want.AboutHandsets() && r.covers(d.At) && r.want.Matches(d.Warning.Value) {
				r.reach(d.Warning.Value)
			}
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
