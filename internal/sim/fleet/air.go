package fleet

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// event is something for the sink, held until the parts can be merged. It is a frame unless a pointer is set.
type event struct {
	frame    observe.Frame // its At is the event's, whatever the kind
	message  *trace.Message
	decision *trace.Decision
	alert    *observe.Alert
}

func (p *part) emit(at cells.Time, e event) {
	e.frame.At = at
	p.events = append(p.events, e)
}

func (e *event) tell(s observe.Sink) {
	switch {
	case e.message != nil:
		s.Message(*e.message)
	case e.decision != nil:
		s.Decision(*e.decision)
	case e.alert != nil:
		s.Alert(e.alert)
	default:
		s.Frame(&e.frame)
	}
}

// watch is a cell whose frames are produced.
type watch struct {
	Watch
	part     *part
	ref      cells.Ref
	cell     *scheduler.Cell
	handsets *handset.Cell
	origins  []origin // of the latest warnings that the cell started
}

// origin is when a warning was first sent towards a cell.
type origin struct {
	id   pws.ID
	sent cells.Time
}

// maxOrigins is twice the most warnings that a cell may be set to hold.
const maxOrigins = 8192

func (p *part) watch(ref cells.Ref, config Watch) {
	w := &watch{Watch: config, part: p, ref: ref, cell: p.enbs[ref.ENB-p.first].Cell(ref.Cell)}
	if c := p.fleet.config.Network.Cell(ref); w.Crowd || len(w.Handsets) > 0 {
		w.handsets = handset.NewCell(handset.CampOn(c, w.cell.SystemInformation), w.Crowd, w.Handsets, w.alerted)
	}
	w.cell.Watch(w.see)
	p.watches = append(p.watches, w)
}

// listeners returns the watch of a cell if it has handsets.
func (f *Fleet) listeners(ref cells.Ref) *watch {
	all := f.parts[ref.ENB/f.size].watches
	if i, found := slices.BinarySearchFunc(all, ref, func(w *watch, r cells.Ref) int { return w.ref.Compare(r) }); found && all[i].handsets != nil {
		return all[i]
	}
	return nil
}

// Handsets returns those of a cell, or nil if it has none.
func (f *Fleet) Handsets(ref cells.Ref) *handset.Cell {
	if w := f.listeners(ref); w != nil {
		return w.handsets
	}
	return nil
}

func (p *part) started(ref cells.Ref, id pws.ID) {
	if w := p.fleet.listeners(ref); w != nil {
		w.origins = append(w.origins[max(0, len(w.origins)+1-maxOrigins):], origin{id, p.sent})
	}
}

func (w *watch) see(f scheduler.Frame) {
	p := w.part
	p.events = append(p.events, event{frame: observe.Frame{Frame: f, Cell: w.ref}})
	if f.Overrun > 0 {
		p.emit(f.At, event{decision: &trace.Decision{At: f.At, Node: Node(p.fleet.config.Network, w.ref.ENB), Cell: pws.Some(w.ref),
			Warning: pws.Some(f.Warning), Reason: observe.Overrun, Clause: "enbsim rule 9",
			Text: fmt.Sprintf("this pass waited %s for the one before it in %s", f.Overrun, f.Kind.Name(f.NR))}})
	}
	if w.handsets != nil {
		w.handsets.Hear(f.At, f.Kind == scheduler.Paging, f.PDU)
	}
}

func (w *watch) alerted(a handset.Alert) {
	alert := &observe.Alert{Alert: a, Cell: w.ref}
	var since cells.Time
	for _, o := range slices.Backward(w.origins) {
		if o.id == a.ID {
			since = o.sent
			break
		}
	}
	if a.Handset >= 0 {
		alert.Name, alert.Arrived = w.Names[a.Handset], w.Handsets[a.Handset].Arrives.Or(0)
	}
	alert.Delay = a.At - max(since, alert.Arrived)
	w.part.emit(a.At, event{alert: alert})
}

// sliceBudget bounds the frames held before they are merged, since a cell sends at most about one every two subframes.
const sliceBudget = 1 << 20

// AdvanceTo makes every subframe before t past. Only watched cells do any work now; the others catch up when next asked.
func (f *Fleet) AdvanceTo(t cells.Time) {
	for f.now < t {
		f.Step(t)
	}
}

// NextFrame returns an instant before which no watched cell sends, unless it gets a request.
func (f *Fleet) NextFrame() cells.Time {
	next := cells.Never
	for _, p := range f.airing {
		next = min(next, p.next)
	}
	return max(next, f.now)
}

// Step is AdvanceTo that may stop early, after a bounded amount of work.
func (f *Fleet) Step(t cells.Time) {
	from := f.NextFrame()
	if from >= t {
		f.now = max(f.now, t)
		return
	}
	until := min(t, from+cells.Time(min(1280, max(1, sliceBudget/f.watched))))
	if i, _ := slices.BinarySearch(f.config.Moves, from+1); i < len(f.config.Moves) {
		until = min(until, f.config.Moves[i])
	}
	f.busy = f.busy[:0]
	for _, p := range f.airing {
		if p.next < until {
			f.busy = append(f.busy, p)
		}
	}
	f.each(f.busy, func(p *part) {
		p.next = cells.Never
		for _, w := range p.watches {
			p.current = w.ref.ENB - p.first
			w.cell.AdvanceTo(until)
			p.next = min(p.next, w.cell.NextFrame())
		}
	})
	f.now = until
	f.merge(from, until)
}

// merge tells the sink the busy parts' events, by a counting sort that keeps the order of cells within a subframe.
func (f *Fleet) merge(from, until cells.Time) {
	f.starts = append(f.starts[:0], make([]int, until-from+1)...)
	starts := f.starts
	for _, p := range f.busy {
		for i := range p.events {
			starts[p.events[i].frame.At-from+1]++
		}
	}
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	total := starts[len(starts)-1]
	f.order = slices.Grow(f.order[:0], total)[:total]
	for _, p := range f.busy {
		for i := range p.events {
			slot := &starts[p.events[i].frame.At-from]
			f.order[*slot] = &p.events[i]
			*slot++
		}
		p.events = p.events[:0]
	}
	for _, e := range f.order {
		e.tell(f.config.Sink)
	}
}
