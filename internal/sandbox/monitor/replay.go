package monitor

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// Limits of one answer about a cell.
const (
	// Span is the longest stretch whose frames are produced.
	Span         = 30 * 60 * cells.Second
	maxRuns      = 20_000
	maxAlerts    = 50
	maxDecisions = 200
)

// replay is a copy of some eNBs, and the journal that it has yet to go through.
type replay struct {
	*fleet.Fleet
	rest []*entry
	sink observe.Sink
}

// replay returns the eNBs of these cells, which ascend, with the cells watched from a time
// or from the start of the journal if that is later. Its caller need hold no lock.
func (m *Monitor) replay(ctx context.Context, refs []cells.Ref, from cells.Time, watch func(since cells.Time) fleet.Watch, sink observe.Sink) *replay {
	r, chosen := &replay{sink: observe.Discard{}}, observe.Selection{Cells: append([]cells.Ref{}, refs...)}
	m.mu.Lock()
	r.Fleet, r.rest = m.base.Fork(fleet.Config{Includes: chosen.HasENB}), slices.Clone(m.journal)
	m.mu.Unlock()
	if from > r.Now() {
		r.run(ctx, from-1)
		r.AdvanceTo(from)
	}
	var w fleet.Watch
	if watch != nil {
		w = watch(r.Now())
	}
	r.sink, r.Fleet = sink, r.Fork(fleet.Config{Sink: sink, Watch: func(ref cells.Ref) (fleet.Watch, bool) { return w, chosen.HasCell(ref) }})
	return r
}

// run goes through the entries up to and including t, unless ctx ends first.
func (r *replay) run(ctx context.Context, t cells.Time) {
	for ctx.Err() == nil {
		switch due := len(r.rest) > 0 && r.rest[0].at <= t; {
		case due && r.rest[0].at > r.Now():
			r.Step(r.rest[0].at)
		case due:
			if r.rest[0].apply(r.Fleet); r.rest[0].message != nil {
				r.sink.Message(*r.rest[0].message)
			}
			r.rest = r.rest[1:]
		case r.Now() < t:
			r.Step(t)
		default:
			return
		}
	}
}

// Timeline is what a cell sent and decided, and what its model handset showed.
type Timeline struct {
	*view.Air
	From cells.Time `json:"from_ms"`
	To   cells.Time `json:"to_ms"`
	// Since is when the handset entered the cell. Alerts and Decisions are the latest from then on.
	Since     cells.Time      `json:"since_ms"`
	Alerts    []view.Alert    `json:"alerts"`
	Decisions []view.Decision `json:"decisions"`
	Silences  []Silence       `json:"silences"`
}

type timelineSink struct {
	observe.Discard
	*Timeline
	network *cells.Network
	ref     cells.Ref
	story   story
}

func (t timelineSink) Frame(f *observe.Frame) {
	if f.At >= t.From {
		t.Add(&f.Frame)
	}
}

func (t timelineSink) Alert(a *observe.Alert) {
	t.story.alerted(a)
	t.Alerts = append(t.Alerts[max(0, len(t.Alerts)+1-maxAlerts):], view.AlertOf(a))
}

func (t timelineSink) Decision(d trace.Decision) {
	if d.Node.Role == trace.ENB && (!d.Cell.Present || d.Cell.Value == t.ref) {
		t.story.decided(d)
		t.Decisions = append(t.Decisions[max(0, len(t.Decisions)+1-maxDecisions):], view.DecisionOf(t.network, d))
	}
}

// Phone is the model handset. It has been where it is all along.
type Phone struct {
	UEID     uint16
	Position pws.Optional[cells.Position] // by default its cell's
}

// Timeline returns a cell's frames from one time until before another, within the present, the
// journal and Span.
func (m *Monitor) Timeline(ctx context.Context, ref cells.Ref, from, to cells.Time, p Phone) *Timeline {
	n := m.network.Network
	t := &Timeline{Air: view.AirOf(n, ref, maxRuns), To: min(to, m.Now()), Alerts: []view.Alert{}, Decisions: []view.Decision{}}
	heard := story{}
	r := m.replay(ctx, []cells.Ref{ref}, t.To-Span, func(since cells.Time) fleet.Watch {
		t.Since, t.To = since, max(t.To, since)
		t.From = min(max(from, since), t.To)
		phone := handset.Profile{UEID: p.UEID, Arrives: pws.Optional[cells.Time]{Value: since, Present: since > 0},
			Position: cmp.Or(p.Position, pws.Optional[cells.Position]{Value: n.Cell(ref).Position, Present: n.Cell(ref).Located})}
		return fleet.Watch{Names: []string{"phone"}, Handsets: []handset.Profile{phone}}
	}, timelineSink{Timeline: t, network: n, ref: ref, story: heard})
	r.run(ctx, t.To)
	t.Silences = m.silences(r.Fleet, ref, heard, t.Since)
	return t
}

// pagingGap is the longest between the occasions of one paging cycle, with nB at T/32.
const pagingGap = 32 * cells.Frame

// novelty finds the first frame from a time on that does not just continue a paging cycle.
type novelty struct {
	observe.Discard
	from, found, paged cells.Time
}

func (n *novelty) Frame(f *observe.Frame) {
	if f.At >= n.from && (f.Kind != scheduler.Paging || f.At > n.paged+pagingGap) {
		n.found = min(n.found, f.At)
	}
	if f.Kind == scheduler.Paging {
		n.paged = f.At
	}
}

// NextFrame returns when a cell next sends a SIB or begins to page, if it gets no request; Never if it will not.
func (m *Monitor) NextFrame(ctx context.Context, ref cells.Ref, now cells.Time) cells.Time {
	n := &novelty{from: now, found: cells.Never, paged: -cells.Never}
	// A new watcher is sent SIB1 within 160 ms, which must be over by now.
	r := m.replay(ctx, []cells.Ref{ref}, now-cells.Second, nil, n)
	for r.run(ctx, now); n.found == cells.Never && r.NextFrame() < cells.Never && ctx.Err() == nil; {
		r.Step(cells.Never)
	}
	return n.found
}

// Capture writes as pcapng these cells' frames, their eNBs' messages and all SBc-AP,
// from a time or the start of the journal until now. The cells ascend. Time 0 is stamped origin.
func (m *Monitor) Capture(ctx context.Context, w io.Writer, refs []cells.Ref, from cells.Time, origin time.Time) error {
	c, now := record.NewCapture(w, origin), m.Now()
	c.Start(m.network.Network, 0)
	m.replay(ctx, refs, min(from, now), nil, c).run(ctx, now)
	return errors.Join(ctx.Err(), c.Err())
}
