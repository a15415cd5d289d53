package scheduler

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Kind says what a Frame carries.
type Kind uint8

// The kinds of frame. Paging is on PCCH and the others on BCCH-DL-SCH.
const (
	Paging Kind = 0
	SIB1   Kind = 1
	SIB10       = Kind(sib.Type10)
	SIB11       = Kind(sib.Type11)
	SIB12       = Kind(sib.Type12)
)

func (k Kind) String() string {
	if k == Paging {
		return "paging"
	}
	return sib.Type(k).String()
}

// Frame is one RRC message in its subframe. SIB1 comes only when it changes.
type Frame struct {
	At   cells.Time
	PDU  []byte // shared: do not change it
	Kind Kind

	// For a warning SIB: whose it is. For text: which segment, from 0, of how many.
	Warning           pws.ID
	Segment, Segments uint8
	// Overrun is, on segment 0, how long the pass waited for the one before it.
	Overrun cells.Time
}

type watcher struct {
	see    func(Frame)
	listed listing // as in the last SIB1 that it saw
}

// Watch has AdvanceTo pass every frame to see, in time order; nil stops that. see must not call the cell.
// A watcher that joins during a warning is sent SIB1 in the next subframe in which it may change.
func (c *Cell) Watch(see func(Frame)) {
	c.watcher = nil
	if see != nil {
		c.watcher = &watcher{see, unlisted}
		c.stale = c.stale || c.listing != unlisted
	}
}

type pagingFlags uint8

const (
	pageETWS pagingFlags = 1 << laneETWS
	pageCMAS pagingFlags = 1 << laneCMAS
)

// paging returns the flags that paging occasions carry now, and the first instant at which they may differ.
// Each broadcast pages for one cycle from when it falls due, whether or not its pass has to wait.
func (c *Cell) paging() (flags pagingFlags, change cells.Time) {
	change = cells.Never
	cycle := func(due cells.Time, flag pagingFlags) {
		if c.now < due {
			change = min(change, due)
		} else if end := due + c.timing.cycle; c.now < end {
			flags, change = flags|flag, min(change, end)
		}
	}
	if c.primary != nil {
		cycle(c.primaryPaged, pageETWS)
	}
	for i := range c.runs {
		r := &c.runs[i]
		if r.due == cells.Never {
			continue
		}
		k := r.dueBefore(c.now + 1 - c.timing.cycle) // broadcasts whose paging is over
		if k < r.plan.count-int64(r.done) {
			cycle(r.due+cells.Time(k)*r.plan.period, 1<<r.plan.lane)
		}
	}
	return flags, change
}

// nextSI returns the next warning SIB as things stand. Its At is local, and Never if there is none.
func (c *Cell) nextSI() Frame {
	t, f := c.timing, Frame{At: cells.Never}
	if slot := c.listing.primary(); c.primary != nil && slot != noSlot {
		f = Frame{At: t.next(c.now, t.sends[slot]), PDU: c.primary.primary, Kind: SIB10, Warning: c.primary.id}
	}
	for l := range lanes {
		i := c.head(l)
		if i < 0 || c.listing.text(l) == noSlot {
			continue
		}
		pl := c.runs[i].plan
		start, onTime := c.start(&c.runs[i])
		segment := max(0, c.now-start+t.period-1) / t.period
		if at := start + segment*t.period; at < f.At {
			f = Frame{At: at, PDU: pl.segment(int(segment)), Kind: Kind(l.sib()), Warning: pl.id,
				Segment: uint8(segment), Segments: uint8(pl.segments)}
			if segment == 0 {
				f.Overrun = start - onTime
			}
		}
	}
	return f
}

// NextFrame returns an instant before which the cell sends nothing, unless it gets a request. It is Never for an idle cell.
func (c *Cell) NextFrame() cells.Time {
	if c.failed || c.timing == nil {
		return cells.Never
	}
	flags, next := c.paging()
	if flags != 0 {
		next = min(next, c.timing.nextOccasion(c.now))
	}
	if c.stale {
		next = min(next, nextChange(c.now))
	}
	if next = min(next, c.nextSI().At); next == cells.Never {
		return next
	}
	return next - c.local(0)
}

// air advances a watched cell, one stretch at a time in which only paging happens before a last SI message.
func (c *Cell) air(until cells.Time) {
	w, t, offset := c.watcher, c.timing, c.local(0)
	for c.now < until {
		if c.stale && nextChange(c.now) == c.now {
			if c.relist(); c.listing != w.listed {
				w.listed = c.listing
				w.see(Frame{At: c.now - offset, PDU: c.sib1(), Kind: SIB1})
			}
		}
		flags, stop := c.paging()
		if c.stale {
			stop = min(stop, nextChange(c.now))
		}
		si := c.nextSI()
		stop = min(stop, si.At+1, until)
		if flags != 0 {
			pdu := t.group.pages[flags]
			for at := t.nextOccasion(c.now); at < stop; at = t.nextOccasion(at + 1) {
				w.see(Frame{At: at - offset, PDU: pdu})
			}
		}
		if si.At < stop {
			si.At -= offset
			w.see(si)
		}
		c.settle(stop)
	}
}
