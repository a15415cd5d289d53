package scheduler

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Cell schedules one cell. Requests take effect at the instant that it was last advanced to.
// A Cell comes from a Group: the zero value sends nothing, and answers every Write with Down.
type Cell struct {
	config *cells.Cell
	timing *timing
	runs   []run // in order of arrival

	// All instants are local. Subframes before now are past.
	now   cells.Time
	wake  cells.Time        // nothing ends before this subframe
	free  [lanes]cells.Time // a lane's next pass starts no earlier
	turns [lanes]int32      // in a carousel, the run after the one that had a lane's last whole pass

	primary      *plan      // what SIB10 carries, if anything
	primaryPaged cells.Time // when its paging cycle starts

	listing listing
	stale   bool // SIB1 may have to change
	failed  bool
	overran bool
	phase   cells.SFN

	watcher    *watcher
	remembered *[]pws.ID
}

// run is a warning in a cell.
type run struct {
	plan *plan
	due  cells.Time // of the next broadcast; Never if the text is finished or there is none
	done uint32     // broadcasts
	// From arrival to the end of the first pass and of the primary; 0 until then.
	textDelay    uint32
	primaryDelay uint16
	wait         uint8 // from arrival to the first broadcast falling due

	// In a carousel, due starts the first period that is not yet counted, and skipped are those that had no whole pass.
	// owed are the segments, from 0, that the last handset to be paged lacks; 0 once it has had a whole pass.
	owed    uint8
	skipped uint32
}

// NewCell returns an idle cell at time 0. It panics, and says why, if the radio settings fail Radio.Validate.
func (g *Group) NewCell(config *cells.Cell) Cell {
	c := Cell{config: config, timing: g.timingOf(config), wake: cells.Never, listing: unlisted}
	c.phase = config.SFNOffset & c.timing.phases
	c.now, c.stale = c.local(0), c.timing.radio.Permanent
	return c
}

var defaultNRRadio = cells.DefaultNRRadio()

func (g *Group) timingOf(config *cells.Cell) *timing {
	radio := config.Radio
	if radio == nil && config.NR {
		radio = &defaultNRRadio
	}
	if t := g.timings[radio]; t != nil {
		return t
	}
	t, err := newTiming(g, radio.OrDefault())
	if err != nil {
		panic("scheduler: NewCell needs valid radio settings, such as cells.DefaultRadio: " + err.Error())
	}
	if g.timings == nil {
		*g = *NewGroup(Options{})
	}
	g.timings[radio] = t
	return t
}

// Fork returns a copy of a cell of another group, which goes its own way and has no watcher.
func (g *Group) Fork(c *Cell) Cell {
	f := *c
	if c.timing == nil {
		return f
	}
	f.timing, f.runs, f.watcher, f.remembered = g.timingOf(c.config), slices.Clone(c.runs), nil, c.memory()
	for i := range f.runs {
		own := g.Prepare(f.runs[i].plan.warning).plan(f.timing.cut)
		if f.primary == f.runs[i].plan {
			f.primary = own
		}
		f.runs[i].plan = own
	}
	return f
}

// memory returns a copy of what the cell remembers.
func (c *Cell) memory() *[]pws.ID {
	if c.remembered == nil {
		return nil
	}
	return new(slices.Clone(*c.remembered))
}

func (c *Cell) local(t cells.Time) cells.Time { return t + cells.Time(c.phase)*cells.Frame }

// Result is what a cell did with a warning.
type Result uint8

// The results of Write. Only the first three leave the warning in the cell's care.
const (
	Started       Result = iota
	Duplicate            // it is ongoing already
	Remembered           // it has ended, and Options.Remember makes it a duplicate still
	NothingToSend        // it has no primary and no text
	Unsendable           // see Prepared.Segments
	Full                 // the cell holds Options.MaxWarnings
	Down                 // the cell has failed
)

// Write offers the cell a warning. Unless the result is Started, nothing changes. p must be from the cell's Group.
func (c *Cell) Write(p *Prepared) Result {
	if c.timing == nil {
		return Down
	}
	pl := p.plan(c.timing.cut)
	switch {
	case c.failed:
		return Down
	case c.find(pl.id) >= 0:
		return Duplicate
	case c.remembered != nil && slices.Contains(*c.remembered, pl.id):
		return Remembered
	case pl.err != nil:
		return Unsendable
	case pl.primary == nil && pl.segments == 0:
		return NothingToSend
	case !p.warning.Concurrent:
		c.stopAll(Replaced)
	case len(c.runs) >= c.timing.group.options.MaxWarnings:
		return Full
	}
	first := c.timing.nextChange(c.now)
	r := run{plan: pl, due: cells.Never, wait: uint8(first - c.now), owed: uint8(pl.segments)}
	if pl.segments > 0 {
		r.due = first
	}
	if pl.primary != nil {
		if c.primary != nil {
			c.endPrimary(TakenOver)
		}
		c.primary, c.primaryPaged = pl, first
	}
	if len(c.runs) == cap(c.runs) { // doubling would leave much slack in a million cells
		c.runs = append(make([]run, 0, len(c.runs)+len(c.runs)/4+2), c.runs...)
	}
	c.runs = append(c.runs, r)
	c.stale, c.wake = true, min(c.wake, first)
	return Started
}

func (c *Cell) find(id pws.ID) int {
	for i := range c.runs {
		if c.runs[i].plan.id == id {
			return i
		}
	}
	return -1
}

// Kill stops a warning at once. If it was ongoing, it returns its broadcasts and true.
func (c *Cell) Kill(id pws.ID) (broadcasts int64, ok bool) {
	i := c.find(id)
	if i < 0 {
		return 0, false
	}
	broadcasts = int64(c.runs[i].done)
	c.stop(i, Killed)
	return broadcasts, true
}

// KillAll stops every warning, and returns how many there were.
func (c *Cell) KillAll() int { return c.stopAll(Killed) }

// Fail drops the cell's warnings. It is silent, and takes none, until Restart.
func (c *Cell) Fail() {
	c.stopAll(Lost)
	if c.failed = true; c.watcher != nil {
		c.watcher.copies = nil
	}
}

// Restart leaves the cell working, with every warning forgotten.
func (c *Cell) Restart() {
	c.stopAll(Lost)
	c.failed, c.remembered = false, nil
}

// Primary returns the warning that SIB10 carries, if there is one.
func (c *Cell) Primary() (pws.ID, bool) {
	if c.primary == nil {
		return pws.ID{}, false
	}
	return c.primary.id, true
}

// Overran reports whether any complete pass has had to wait for another, watched or not.
func (c *Cell) Overran() bool { return c.overran }

// Failed reports whether the cell is between Fail and Restart.
func (c *Cell) Failed() bool { return c.failed }

func (c *Cell) stopAll(why Ending) int {
	n := len(c.runs)
	for range n {
		c.stop(0, why)
	}
	return n
}

func (c *Cell) stop(i int, why Ending) {
	pl := c.runs[i].plan
	if c.onAir(pl.lane) == i {
		c.free[pl.lane] = max(c.free[pl.lane], c.now) // the next in line cannot have used the windows gone by
	}
	if c.primary == pl {
		c.primary = nil
	}
	c.remove(i, why)
	c.wake = c.now
}

// endPrimary takes SIB10 off the air, and with it a warning that has no text left to send.
func (c *Cell) endPrimary(why Ending) {
	i := c.find(c.primary.id)
	c.primary, c.stale = nil, true
	if c.runs[i].due == cells.Never {
		c.remove(i, why)
	}
}

func (c *Cell) remove(i int, why Ending) {
	r, options := c.runs[i], &c.timing.group.options
	c.runs, c.stale = slices.Delete(c.runs, i, i+1), true
	for l, turn := range c.turns {
		if i < int(turn) {
			c.turns[l]--
		}
	}
	if options.Remember > 0 {
		if c.remembered == nil {
			c.remembered = new([]pws.ID)
		}
		ids := append(*c.remembered, r.plan.id)
		*c.remembered = ids[max(0, len(ids)-options.Remember):]
	}
	c.timing.group.ended(c.config, r.record(why))
}

// Ending is how a warning left a cell.
type Ending uint8

// The endings.
const (
	Ongoing   Ending = iota // it has not
	Finished                // every broadcast went out
	Replaced                // by a warning that is not concurrent
	Killed                  // by Kill or KillAll
	Lost                    // in a failure or restart
	TakenOver               // it had only a primary left, and a newer one took SIB10
)

// Record is what a cell has done with a warning.
type Record struct {
	pws.ID
	Ending     Ending
	Primary    bool     // whether it has a primary notification
	Text       sib.Type // SIB11 or SIB12, or 0 if it has no text
	Segments   int
	Broadcasts int64      // complete passes; in a carousel, the periods in which one ended
	Period     cells.Time // of the broadcasts, if there is text
	// From the warning's arrival until every handset had been paged and then sent
	// SIB10, or every segment. Each is 0 if that has not happened.
	PrimaryDelay, TextDelay cells.Time
}

func (r *run) record(why Ending) Record {
	rec := Record{ID: r.plan.id, Ending: why, Primary: r.plan.primary != nil, Segments: r.plan.segments,
		Broadcasts: int64(r.done), PrimaryDelay: cells.Time(r.primaryDelay), TextDelay: cells.Time(r.textDelay)}
	if rec.Segments > 0 {
		rec.Text, rec.Period = r.plan.text.sib(), r.plan.warning.Period
	}
	return rec
}

// Warnings yields the ongoing warnings in order of arrival.
func (c *Cell) Warnings(yield func(Record) bool) {
	for i := range c.runs {
		if !yield(c.runs[i].record(Ongoing)) {
			return
		}
	}
}

// Load returns the share of SIB12's windows that the repeating warnings ask for. Above 1, passes
// fall ever further behind, or in a carousel some periods have none.
func (c *Cell) Load() (load float64) {
	for i := range c.runs {
		if r := &c.runs[i]; (r.plan.text == laneCMAS || c.timing.cut.oneLane) && r.due != cells.Never {
			load += r.plan.rate * float64(c.timing.windows[1+laneCMAS][0].period)
		}
	}
	return load
}

// Format shows the fields under %+v, and otherwise the ID.
func (r Record) Format(f fmt.State, verb rune) { words.Format(f, verb, r) }
