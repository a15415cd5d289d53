package expect

import (
	"slices"
	"sync"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
)

// Judge gathers what the Listeners of one run find, and gives the verdicts on the air.
type Judge struct {
	scenario  *scenario.Scenario
	includes  func(enb int) bool
	directory *area.Directory
	requests  map[scenario.Filter][]*Request
	mu        sync.Mutex
	sums      []sum // by expectation
}

// NewJudge returns the judge of the eNBs that includes picks; nil is all.
func NewJudge(s *scenario.Scenario, includes func(enb int) bool) *Judge {
	return &Judge{scenario: s, includes: includes, directory: area.NewDirectory(s.Network.Network),
		requests: map[scenario.Filter][]*Request{}, sums: make([]sum, len(s.Expect))}
}

// Listener is an observe.Sink that follows some cells or service areas for a Judge. It decodes each frame, and keeps
// only what a verdict needs, so a long run takes no more memory than a short one. Several may work at once.
type Listener struct {
	observe.Discard
	*Judge
	ears    map[cells.Ref]*ear
	areas   map[int][]*record // by service area
	records []*record
	// Why says what kept a cell's crowd, or a handset by its name, from a warning or made it late. Conclude needs it.
	Why func(cell cells.Ref, name string, id pws.ID, late bool) string

	owing   []int // the eNBs whose handsets are asked about
	sorted  bool
	match   area.Match
	namings map[naming]bool
	moving  sync.Mutex // a handset that moves has one record for several cells
}

// Listen returns a listener to each place of the expectations that pick picks.
func (j *Judge) Listen(pick func(*scenario.Air) bool) *Listener {
	l := &Listener{Judge: j, ears: map[cells.Ref]*ear{}, areas: map[int][]*record{}, namings: map[naming]bool{}}
	for i := 0; pick != nil && i < len(j.scenario.Expect); i++ {
		if w := &j.scenario.Expect[i]; pick(w) {
			rats[w.RAT].listen(l, i)
		}
	}
	return l
}

func (l *Listener) newRecord(expectation int, stands tally.Cells) *record {
	r := &record{want: &l.scenario.Expect[expectation], expectation: expectation, stands: stands}
	l.records = append(l.records, r)
	return r
}

// Represent has one cell stand for others in an expectation. If that asks only for the broadcasts
// of the whole run, the cell's own count answers it, as frames would take far longer to make.
func (l *Listener) Represent(expectation int, ref cells.Ref, others tally.Cells) {
	r := l.newRecord(expectation, others)
	r.counted = r.want.OnlyBroadcasts
	l.attach(r, ref)
}

func (l *Listener) attach(r *record, ref cells.Ref) {
	if l.ears[ref] == nil {
		l.ears[ref] = newEar()
	}
	if r.ears == nil {
		r.ref, r.radio = ref, l.scenario.Network.Cell(ref).Radio
	}
	if l.ears[ref].add(r); r.want.AboutHandsets() {
		l.owing, l.sorted = append(l.owing, ref.ENB), false
	}
}

// owingENBs returns them in order.
func (l *Listener) owingENBs() []int {
	if !l.sorted {
		slices.Sort(l.owing)
		l.owing, l.sorted = slices.Compact(l.owing), true
	}
	return l.owing
}

// lte judges eNBs and their cells.
type lte struct{}

func (lte) elsewhere(places string) string { return "its " + places + " are in other shards" }

func (lte) listen(l *Listener, expectation int) {
	w := &l.scenario.Expect[expectation]
	if l.includes != nil && moves(w) {
		return
	}
	var r *record
	for _, ref := range w.Cells {
		if l.includes != nil && !l.includes(ref.ENB) {
			continue
		}
		if w.Handset == nil || r == nil {
			r = l.newRecord(expectation, tally.OneCell(ref))
		}
		l.attach(r, ref)
	}
}

// moves reports whether an expectation is about a handset that changes cells.
func moves(w *scenario.Air) bool { return w.Handset != nil && len(w.Handset.Stays) > 1 }

func (lte) places(n *scenario.Network, w *scenario.Air, only tally.Cells) (names, kind string) {
	if only.Count == 0 {
		only = tally.CellsOf(w.Cells)
	}
	return only.Brief(n.Label), "cell"
}

// Cells yields, in no order, the cells that the listener follows.
func (l *Listener) Cells(yield func(cells.Ref) bool) {
	for ref := range l.ears {
		if !yield(ref) {
			return
		}
	}
}

// Follows reports whether there are any.
func (l *Listener) Follows() bool { return len(l.ears) > 0 }

// Needs reports whether a cell's frames must be produced, and whether it needs its 1,024 handsets.
func (l *Listener) Needs(ref cells.Ref) (frames, crowd bool) {
	if e := l.ears[ref]; e != nil {
		return e.frames, e.crowd
	}
	return false, false
}

// Frame implements observe.Sink.
func (l *Listener) Frame(f *observe.Frame) {
	if e := l.ears[f.Cell]; e != nil && f.Copy == 0 {
		e.hear(&f.Frame)
	}
}

// Decision implements observe.Sink.
func (l *Listener) Decision(d trace.Decision) {
	if e := l.ears[d.Cell.Value]; e != nil && d.Cell.Present && d.Reason == enb.Started.String() {
		e.started(d.At, d.Cell.Value, d.Warning.Value)
	}
}

// Alert implements observe.Sink.
func (l *Listener) Alert(a *observe.Alert) {
	if e := l.ears[a.Cell]; e != nil {
		e.alert(a)
	}
}
