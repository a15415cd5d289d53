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
		if first := c.timing.nextChange(c.now); c.stale && first < until {
			c.settle(first)
			c.relist()
		}
		if last := c.timing.nextChange(until) - c.timing.sib1Period; c.wake < last && c.now < last {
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
		if w := c.window(0); c.primary != nil && w != nil {
			c.wake = c.settlePrimary(w, until)
		}
		for l := range lanes {
			switch w := c.lane(l); {
			case w == nil:
			case c.timing.carousel:
				c.wake = min(c.wake, c.rotate(l, w, until))
			default:
				c.wake = min(c.wake, c.drain(l, w, until))
			}
		}
	}
	c.now = until
}

// settlePrimary returns when every handset has had the primary or when it ends, if that is not before until.
func (c *Cell) settlePrimary(w *window, until cells.Time) cells.Time {
	sent := c.timing.ready(c.primaryPaged, w)
	if sent >= until {
		return sent
	}
	r := &c.runs[c.find(c.primary.id)]
	r.primaryDelay = uint16(sent-c.primaryPaged) + uint16(r.wait)
	hold := min(c.timing.radio.PrimaryFor, cells.Never)
	if hold == 0 && c.timing.carousel {
		hold = c.primary.span
	}
	if last := min(c.primaryPaged+hold-1, cells.Never); last >= until {
		return last
	}
	c.endPrimary(Finished)
	return cells.Never
}

// onAir returns the run whose pass is on air or next, or -1.
func (c *Cell) onAir(l lane) int {
	if !c.timing.carousel {
		return c.head(l)
	}
	if w := c.lane(l); w != nil {
		i, _ := c.turn(l, w)
		return i
	}
	return -1
}

// head is onAir under the single policy: the earliest due, then the earliest to arrive.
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
func (c *Cell) start(r *run, w *window) (start, onTime cells.Time) {
	onTime = c.timing.ready(r.due, w)
	if free := c.free[r.plan.lane]; free > onTime {
		return w.next(free, w.sends), onTime
	}
	return onTime, onTime
}

// skipEvery is how many passes drain takes one by one between attempts to skip.
const skipEvery = 32

// maxPattern is how many passes drain takes one by one, at most, to find an overrun.
const maxPattern = 1 << 14

// pattern returns the time after which a lane's passes fall as they did before, if none waits.
func (c *Cell) pattern(l lane, w *window) cells.Time {
	span := max(w.period, c.timing.radio.NB.FrameGap())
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
func (c *Cell) drain(l lane, w *window, until cells.Time) cells.Time {
	var settled cells.Time // the passes due from now on repeat those before
	for n, next := 0, 0; ; n++ {
		i := c.head(l)
		if i < 0 {
			return cells.Never
		}
		r := &c.runs[i]
		start, onTime := c.start(r, w)
		end := start + cells.Time(r.plan.segments-1)*w.period
		if end >= until {
			return end
		}
		c.free[l], c.overran = end+1, c.overran || start > onTime
		first := r.done == 0
		if first {
			r.textDelay = uint32(min(end-r.due+cells.Time(r.wait), math.MaxUint32))
		}
		// Until a pass has waited, a whole cycle of the lane's pattern is gone through to see whether one does.
		due, far := r.due, until-end > 4*w.lead
		if c.complete(i, 1); far && !c.overran && (first || settled == 0) {
			settled = due + c.pattern(l, w)
		}
		if far && (c.overran || due >= settled || n >= maxPattern) && (first || n >= next) {
			c.skip(l, w, until)
			next = n + skipEvery
		}
	}
}

// complete counts n more passes of run i, and reports whether the run is still in the cell.
func (c *Cell) complete(i int, n int64) bool {
	r := &c.runs[i]
	r.done += uint32(n)
	r.due += cells.Time(n) * r.plan.period
	return int64(r.done) < r.plan.count || c.finish(i)
}

// finish ends the text of run i, and reports whether its primary keeps it in the cell.
func (c *Cell) finish(i int) bool {
	r := &c.runs[i]
	if r.due, c.stale = cells.Never, true; c.primary == r.plan {
		return true
	}
	c.remove(i, Finished)
	return false
}
