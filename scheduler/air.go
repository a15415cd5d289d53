package scheduler

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Kind says what a Frame carries.
type Kind uint8

// The kinds of frame. Paging is on PCCH, or is NR's Short Message, and the others are on BCCH-DL-SCH.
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
	NR   bool // it is an NR cell's

	// For a warning SIB: whose it is. For text: which segment, from 0, of how many.
	Warning           pws.ID
	Segment, Segments uint8
	// Overrun is, on segment 0, how long the pass waited for the one before it.
	Overrun cells.Time
	// Primary is, for text, the warning whose SIB10 is in the same SI message.
	Primary pws.Optional[pws.ID]
	// Copy counts, from 0, how often the message has been sent in this window before.
	Copy uint8
	// Extra marks, in a carousel, the last segment of a pass whose period has had its broadcast already.
	Extra bool
}

// Name is the kind as the cell's radio calls it: SIB8 where LTE has SIB12.
func (k Kind) Name(nr bool) string {
	if k == Paging {
		return k.String()
	}
	return sib.Type(k).Name(nr)
}

type watcher struct {
	see    func(Frame)
	listed listing // as in the last SIB1 that it saw
	// The latest SI message, and the subframes of its window that are still to carry it, from the start of the period.
	latest Frame
	copies []cells.Time
	period cells.Time
}

// Watch has AdvanceTo pass every frame to see, in time order; nil stops that. see must not call the cell.
// A watcher that joins during a warning is sent SIB1 in the next subframe in which it may change.
func (c *Cell) Watch(see func(Frame)) {
	c.watcher = nil
	if see != nil {
		c.watcher = &watcher{see: see, listed: unlisted}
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
		if c.timing.carousel {
			r = &run{plan: r.plan, due: r.origin()}
		}
		k := r.dueBefore(c.now + 1 - c.timing.cycle) // broadcasts whose paging is over
		if k < r.plan.count-int64(r.done) {
			cycle(r.due+cells.Time(k)*r.plan.period, 1<<r.plan.text)
		}
	}
	return flags, change
}

// nextSI returns the next SI message as things stand, without its PDU, and the text in it if there is any.
// Its At is local, and Never if there is none.
func (c *Cell) nextSI() (f Frame, text *plan) {
	if w := c.watcher; w != nil && len(w.copies) > 0 {
		f = w.latest
		f.At, f.Copy, f.Overrun = w.period+w.copies[0], f.Copy+1, 0
		return f, nil
	}
	f.At = cells.Never
	primary := cells.Never
	if w := c.window(0); c.primary != nil && w != nil {
		primary = w.next(c.now, w.sends)
		f = Frame{At: primary, Kind: SIB10, Warning: c.primary.id}
	}
	for l := range lanes {
		w, i := c.lane(l), c.onAir(l)
		if w == nil || i < 0 {
			continue
		}
		r := &c.runs[i]
		var start, onTime cells.Time
		if c.timing.carousel {
			_, start = c.turn(l, w)
			onTime = start
		} else {
			start, onTime = c.start(r, w)
		}
		segment := max(0, c.now-start+w.period-1) / w.period
		at := start + segment*w.period
		if at > f.At {
			continue
		}
		text = r.plan
		f = Frame{At: at, Kind: Kind(text.text.sib()), Warning: text.id, Segment: uint8(segment), Segments: uint8(text.segments)}
		if f.Extra = c.timing.carousel && f.Segment+1 == f.Segments && !r.counts(at); segment == 0 {
			f.Overrun = start - onTime
		}
		if at == primary {
			f.Primary = pws.Some(c.primary.id)
		}
	}
	return f, text
}

// send gives the watcher what nextSI returned.
func (c *Cell) send(f Frame, text *plan) {
	w := c.watcher
	if f.Copy == 0 {
		i := int(f.Kind - SIB10)
		f.PDU = c.encode(&f, text, c.window(i).ordinary)
		w.copies = c.timing.layout.Windows[i][c.listing[i]].Sends
		w.period = f.At - w.copies[0]
	}
	w.latest, w.copies = f, w.copies[1:]
	f.At, f.NR = f.At-c.local(0), c.timing.cut.nr
	w.see(f)
}

func (c *Cell) encode(f *Frame, text *plan, ordinary []sib.Type) []byte {
	switch alone := len(ordinary) == 0 && !f.Primary.Present; {
	case alone && text == nil:
		return c.primary.primary
	case alone:
		return text.segment(int(f.Segment))
	}
	si := sib.SI{Ordinary: ordinary, Radio: c.timing.radio}
	if text == nil || f.Primary.Present {
		si.SIB10 = c.primary.sib10
	}
	if text != nil {
		si.Segment = &text.parts[f.Segment]
	}
	return must(si.Append(nil))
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
		next = min(next, c.timing.nextChange(c.now))
	}
	if c.wake < horizon { // a warning that ends between its frames changes SIB1
		next = min(next, c.timing.nextChange(max(c.now, c.wake)))
	}
	si, _ := c.nextSI()
	if next = min(next, si.At); next == cells.Never {
		return next
	}
	return next - c.local(0)
}

// air advances a watched cell, one stretch at a time in which only paging happens before a last SI message.
func (c *Cell) air(until cells.Time) {
	w, t, offset := c.watcher, c.timing, c.local(0)
	for c.now < until {
		if c.stale && c.timing.nextChange(c.now) == c.now {
			if c.relist(); c.listing != w.listed {
				if w.listed = c.listing; len(w.copies) > 0 && (c.listing[w.latest.Kind-SIB10] == noSlot || w.latest.Primary.Present && c.listing[0] == noSlot) {
					w.copies = nil
				}
				w.see(Frame{At: c.now - offset, PDU: c.sib1(), Kind: SIB1, NR: t.cut.nr})
			}
		}
		flags, stop := c.paging()
		if c.stale {
			stop = min(stop, c.timing.nextChange(c.now))
		}
		si, text := c.nextSI()
		stop = min(stop, si.At+1, max(c.now, c.wake)+1, until)
		if flags != 0 {
			pdu := t.pages[flags]
			for at := t.nextOccasion(c.now); at < stop; at = t.nextOccasion(at + 1) {
				w.see(Frame{At: at - offset, PDU: pdu, NR: t.cut.nr})
			}
		}
		if si.At < stop {
			c.send(si, text)
		}
		c.settle(stop)
	}
}
