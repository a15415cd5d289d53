// Package scheduler is one cell's warnings over time: duplicates, replacement,
// repetition, SI windows and paging. docs/broadcast-rules.md has the rules.
// An NR cell differs only by its cells.Radio, and its SIB6, SIB7 and SIB8 go by the names SIB10, SIB11 and SIB12 here.
//
// It has no clock and no goroutines. Nothing ticks: a cell that nobody watches
// jumps to the instant asked for, at a cost that does not grow with the distance.
package scheduler

import (
	"bytes"
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// DefaultMaxWarnings is how many warnings a cell holds at once unless told otherwise.
const DefaultMaxWarnings = 64

// Options apply to every cell of a Group.
type Options struct {
	// MaxWarnings is how many warnings a cell holds at once; 0 is DefaultMaxWarnings.
	MaxWarnings int
	// Remember is how many ended warnings a cell still treats as duplicates.
	// Concurrent warnings that end within one AdvanceTo are forgotten in no set order.
	Remember int
	// OnEnd is told of each warning that leaves a cell. It must not call the cell.
	OnEnd func(*cells.Cell, Record)
}

// Group is what cells share, so that a warning is segmented and encoded once for
// all of them. A Group and its cells are for one goroutine at a time. The zero value has the default Options.
type Group struct {
	options Options
	timings map[*cells.Radio]*timing
	recent  [8]*Prepared
	oldest  int
	sharing
}

// NewGroup returns a group with no cells.
func NewGroup(o Options) *Group {
	if o.MaxWarnings <= 0 {
		o.MaxWarnings = DefaultMaxWarnings
	}
	return &Group{options: o, timings: map[*cells.Radio]*timing{}}
}

// Warning is what a cell is asked to broadcast.
type Warning struct {
	pws.ID
	// Concurrent adds the warning, with its text in SIB12. Otherwise it replaces all others, with its text in SIB11.
	Concurrent bool

	// Type makes it have a primary notification, which carries SecurityInfo if that is not nil.
	Type         pws.Optional[pws.WarningType]
	SecurityInfo []byte

	// Contents makes it have text. Coordinates go with the text in SIB12, and are dropped in SIB11.
	Contents         []byte
	Coordinates      []byte
	DataCodingScheme pws.DataCodingScheme
	// The text goes out Broadcasts times, or until stopped if that is 0. With no Period it goes out once.
	// A carousel repeats the primary for as long, with or without text.
	Broadcasts uint16
	Period     cells.Time
}

func (w *Warning) equal(o *Warning) bool {
	return w.ID == o.ID && w.Concurrent == o.Concurrent && w.Type == o.Type && w.DataCodingScheme == o.DataCodingScheme &&
		w.Broadcasts == o.Broadcasts && w.Period == o.Period && bytes.Equal(w.Contents, o.Contents) &&
		bytes.Equal(w.Coordinates, o.Coordinates) && bytes.Equal(w.SecurityInfo, o.SecurityInfo)
}

// Prepared is a warning that the cells of one Group can take.
type Prepared struct {
	warning Warning
	plans   []*plan
}

// Prepare copies the warning, unless it has just done so for an equal one.
func (g *Group) Prepare(w *Warning) *Prepared {
	for i := range g.recent {
		if p := g.recent[(g.oldest+len(g.recent)-1-i)%len(g.recent)]; p != nil && p.warning.equal(w) {
			return p
		}
	}
	p := &Prepared{warning: *w}
	p.warning.SecurityInfo = bytes.Clone(w.SecurityInfo)
	p.warning.Contents = bytes.Clone(w.Contents)
	p.warning.Coordinates = bytes.Clone(w.Coordinates)
	g.recent[g.oldest], g.oldest = p, (g.oldest+1)%len(g.recent)
	return p
}

// lane is a queue of passes: SIB11's or SIB12's. Where the two are in one SI message, SIB11's serves both.
type lane uint8

const (
	laneETWS lane = iota
	laneCMAS
	lanes
)

func (l lane) sib() sib.Type { return sib.Type11 + sib.Type(l) }

// plan is a warning as cells with one cut broadcast it.
type plan struct {
	id       pws.ID
	text     lane // by its SIB
	lane     lane // by its queue
	segments int  // 0 if there is no text
	period   cells.Time
	count    int64   // of broadcasts
	rate     float64 // segments a millisecond, if it repeats

	span cells.Time // count times period; Never if it is endless

	cut     cut
	err     error
	warning *Warning
	sib10   *sib.SIB10
	primary []byte
	parts   []sib.Segment
	encoded [][]byte // filled when first watched
}

const endless = 1 << 62

func (p *Prepared) plan(c cut) *plan {
	for _, pl := range p.plans {
		if pl.cut == c {
			return pl
		}
	}
	w := &p.warning
	pl := &plan{id: w.ID, cut: c, warning: w, period: w.Period, count: int64(w.Broadcasts)}
	p.plans = append(p.plans, pl)
	switch {
	case w.Period <= 0:
		pl.period, pl.count = cells.Second, 1
	case w.Broadcasts == 0:
		pl.count = endless
	}
	if w.Period > 0 && (w.Broadcasts > 0 || len(w.Contents) > 0) {
		if pl.span = cells.Never; pl.period < horizon/cells.Time(pl.count) {
			pl.span = cells.Time(pl.count) * pl.period
		}
	}
	if w.Type.Present {
		pl.sib10 = &sib.SIB10{ID: w.ID, WarningType: w.Type.Value, SecurityInfo: w.SecurityInfo, NR: c.nr}
		pl.primary, pl.err = pl.sib10.Append(nil)
	}
	if len(w.Contents) > 0 && pl.err == nil {
		n := sib.Notification{ID: w.ID, Type: sib.Type11, DataCodingScheme: w.DataCodingScheme, Contents: w.Contents, NR: c.nr}
		if w.Concurrent {
			pl.text, n.Type, n.Coordinates = laneCMAS, sib.Type12, w.Coordinates
		}
		if !c.oneLane {
			pl.lane = pl.text
		}
		pl.parts, pl.err = n.SplitBeside(int(c.limit), int(c.beside[pl.text]))
		if pl.segments = len(pl.parts); pl.count > 1 {
			pl.rate = float64(pl.segments) / float64(pl.period)
		}
	}
	return pl
}

// Segments returns how many segments the text has in a cell with these settings, or why it cannot be sent there.
func (p *Prepared) Segments(r *cells.Radio) (int, error) {
	segments, _, err := p.Pass(r)
	return segments, err
}

// Pass is Segments, with the time that they take.
func (p *Prepared) Pass(r *cells.Radio) (segments int, takes cells.Time, err error) {
	t, err := newTiming(nil, r.OrDefault())
	if err != nil {
		t = &timing{cut: cut{limit: int32(r.MaxSegment), nr: r.NR != nil}} // settings that no cell can have still limit a segment
	}
	segments, takes = (&Cell{timing: t}).Pass(p)
	return segments, takes, p.plan(t.cut).err
}

// Pass is Prepared.Pass for the settings that the cell has worked out before. It is 0 for text that cannot be sent.
func (c *Cell) Pass(p *Prepared) (segments int, takes cells.Time) {
	if c.timing == nil {
		return 0, 0
	}
	pl := p.plan(c.timing.cut)
	return pl.segments, cells.Time(pl.segments) * c.timing.windows[1+pl.text][0].period
}

func (p *plan) segment(i int) []byte {
	if p.encoded == nil {
		for _, part := range p.parts {
			p.encoded = append(p.encoded, must(part.Append(nil)))
		}
	}
	return p.encoded[i]
}

// must is for encoding values that Split or cells.NewNetwork has already held to their ranges.
func must(pdu []byte, err error) []byte {
	if err != nil {
		panic(fmt.Sprintf("scheduler: a validated value does not encode: %v", err))
	}
	return pdu
}

// Format shows the fields under %+v, and otherwise the ID.
func (w Warning) Format(f fmt.State, verb rune) { words.Format(f, verb, w) }
