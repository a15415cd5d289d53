package scheduler

import (
	"math"

	"github.com/enbsim/enbsim/cells"
)

// horizon is where a cell's time stops, far enough below cells.Never that no sum of spans reaches it.
const horizon = cells.Never >> 10

// AdvanceTo makes every subframe before t past. An earlier t does nothing. Time stops after some
// 70,000 years, so cells.Never runs a cell to its end, which a watched endless warning does not have.
func (c *Cell) AdvanceTo(t cells.Time) {
	if c.timing == nil {
		return
	}
	until := c.local(min(t, horizon))
	switch {
	case until <= c.now:
	case c.failed:
		c.now = until
	case c.watcher != nil:
		c.air(until)
	default:
		// Only two of the SIB1 changes on the way matter: the first, which lists
		// what has arrived, and the last, which frees the slots of what has ended.
		if first := nextChange(c.now); c.stale && first < until {
			c.settle(first)
			c.relist()
		}
		if last := nextChange(until) - sib1Period; c.wake < last && c.now < last {
			if c.settle(last); c.stale {
				c.relist()
			}
		}
		c.settle(until)
	}
}

// settle counts the passes and the primary that end before until. No SIB may gain a slot on the way.
func (c *Cell) settle(until cells.Time) {
	if c.wake < until {
		c.wake = cells.Never
		if c.primary != nil && c.listing.primary() != noSlot {
			if end := c.timing.ready(c.primaryPaged, c.listing.primary()); end < until {
				r := &c.runs[c.find(c.primary.id)]
				r.primaryDelay = uint16(end-c.primaryPaged) + uint16(r.wait)
				c.endPrimary(Finished)
			} else {
				c.wake = end
			}
		}
		for l := range lanes {
			if c.listing.text(l) != noSlot {
				c.wake = min(c.wake, c.drain(l, until))
			}
		}
	}
	c.now = until
}

// head returns the run whose pass is on air or next, or -1: the earliest due, then the earliest to arrive.
// A newcomer falls due after any pass that has started did, so the head never changes in mid-pass.
func (c *Cell) head(l lane) int {
	head, due := -1, cells.Never
	for i := range c.runs {
		if r := &c.runs[i]; r.due < due && r.plan.lane == l {
			head, due = i, r.due
		}
	}
	return head
}

// start returns when the head's first segment goes out, and when it would have with the lane free.
func (c *Cell) start(r *run) (start, onTime cells.Time) {
	slot := c.listing.text(r.plan.lane)
	onTime = c.timing.ready(r.due, slot)
	if free := c.free[r.plan.lane]; free > onTime {
		return c.timing.next(free, c.timing.sends[slot]), onTime
	}
	return onTime, onTime
}

// skipEvery is how many passes drain takes one by one between attempts to skip.
const skipEvery = 32

// maxPattern is how many passes drain takes one by one, at most, to find an overrun.
const maxPattern = 1 << 14

// pattern returns the time after which a lane's passes fall as they did before, if none waits.
func (c *Cell) pattern(l lane) cells.Time {
	span := max(c.timing.period, c.timing.radio.NB.FrameGap())
	for i := range c.runs {
		if r := &c.runs[i]; r.due != cells.Never && r.plan.lane == l && span%r.plan.period != 0 {
			common, rest := span, r.plan.period
			for rest != 0 {
				common, rest = rest, common%rest
			}
			if span /= common; span > horizon/r.plan.period {
				return horizon
			}
			span *= r.plan.period
		}
	}
	return span
}

// drain completes a lane's passes that end before until, and returns when the next one ends.
func (c *Cell) drain(l lane, until cells.Time) cells.Time {
	var settled cells.Time // the passes due from now on repeat those before
	for n, next := 0, 0; ; n++ {
		i := c.head(l)
		if i < 0 {
			return cells.Never
		}
		r := &c.runs[i]
		start, onTime := c.start(r)
		end := start + cells.Time(r.plan.segments-1)*c.timing.period
		if end >= until {
			return end
		}
		c.free[l], c.overran = end+1, c.overran || start > onTime
		first := r.done == 0
		if first {
			r.textDelay = uint32(min(end-r.due+cells.Time(r.wait), math.MaxUint32))
		}
		// Until a pass has waited, a whole cycle of the lane's pattern is gone through to see whether one does.
		due, far := r.due, until-end > 4*c.timing.lead
		if c.complete(i, 1); far && !c.overran && (first || settled == 0) {
			settled = due + c.pattern(l)
		}
		if far && (c.overran || due >= settled || n >= maxPattern) && (first || n >= next) {
			c.skip(l, until)
			next = n + skipEvery
		}
	}
}

// complete counts n more passes of run i, and reports whether the run is still in the cell.
func (c *Cell) complete(i int, n int64) bool {
	r := &c.runs[i]
	r.done += uint32(n)
	r.due += cells.Time(n) * r.plan.period
	if int64(r.done) < r.plan.count {
		return true
	}
	if r.due, c.stale = cells.Never, true; c.primary == r.plan {
		return true
	}
	c.remove(i, Finished)
	return false
}
