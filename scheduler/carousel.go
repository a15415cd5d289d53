package scheduler

import (
	"math"

	"github.com/enbsim/enbsim/cells"
)

// origin returns when a carousel's run first fell due.
func (r *run) origin() cells.Time {
	return r.due - (cells.Time(r.done)+cells.Time(r.skipped))*r.plan.period
}

// expiry returns count times period after that, or Never.
func (r *run) expiry() cells.Time { return min(r.origin()+r.plan.span, cells.Never) }

func (r *run) in(l lane) bool { return r.plan.lane == l && r.due != cells.Never }

// turn returns the run whose pass is on air or next, or -1, and when that pass starts. Runs take turns in order of
// arrival, each from its origin. A newcomer's is later than the start of any pass that is on air.
func (c *Cell) turn(l lane, w *window) (int, cells.Time) {
	for from := c.free[l]; from != cells.Never; {
		start := w.next(from, w.sends)
		from = cells.Never
		for k, i := 0, int(c.turns[l]); k < len(c.runs); k, i = k+1, i+1 {
			if i == len(c.runs) {
				i = 0
			}
			if r := &c.runs[i]; r.in(l) {
				if r.owed == 0 || r.origin() <= start {
					return i, start
				}
				from = min(from, r.origin())
			}
		}
	}
	return -1, cells.Never
}

// rotate is drain for a carousel. It returns the lane's next subframe in which a record changes.
func (c *Cell) rotate(l lane, w *window, until cells.Time) cells.Time {
	for {
		// A run may end once every handset has had a whole pass. Until quiet, passes only have to be counted.
		ending, last, quiet, round := -1, cells.Never, until, cells.Time(0)
		for i := range c.runs {
			r := &c.runs[i]
			if !r.in(l) {
				continue
			}
			expiry := r.expiry()
			if quiet, round = min(quiet, expiry), round+cells.Time(r.plan.segments)*w.period; r.owed > 0 {
				if origin := r.origin(); origin > c.free[l] {
					quiet = 0
				} else if quiet > c.free[l] {
					quiet = min(quiet, c.timing.ready(origin, w))
				}
			} else if expiry <= last {
				ending, last = i, expiry-1
			}
		}
		if round == 0 {
			return cells.Never
		}
		if quiet > c.free[l] {
			c.spin(l, w, round, quiet)
		}
		i, start := c.turn(l, w)
		r := &c.runs[i]
		end := start + cells.Time(r.plan.segments-1)*w.period
		next, ready := end, cells.Time(0)
		if r.owed > 0 {
			if ready = c.timing.ready(r.origin(), w); start >= ready && r.textDelay == 0 {
				next = start + cells.Time(r.owed-1)*w.period
			}
		}
		switch {
		case min(next, last) >= until:
			return min(next, last)
		case last < next:
			if ending == i {
				c.free[l] = max(c.free[l], last+1)
			}
			c.finish(ending)
			continue
		case start >= ready && r.textDelay == 0:
			if r.textDelay = uint32(min(next-r.origin()+cells.Time(r.wait), math.MaxUint32)); next < end {
				continue
			}
		}
		if end >= ready {
			r.owed = uint8(max(0, ready-start) / w.period)
		}
		r.count(end, 1, round)
		c.free[l], c.turns[l] = end+1, int32(i+1)
	}
}

// spin counts in closed form the passes that end before until, in a lane where each run has a turn in every round.
func (c *Cell) spin(l lane, w *window, round, until cells.Time) {
	end := w.next(c.free[l], w.sends) - w.period
	for k, i := 0, int(c.turns[l]); k < len(c.runs); k, i = k+1, i+1 {
		if i == len(c.runs) {
			i = 0
		}
		r := &c.runs[i]
		if !r.in(l) {
			continue
		}
		if end += cells.Time(r.plan.segments) * w.period; end >= until {
			return
		}
		more := (until - 1 - end) / round
		if r.count(end, more+1, round); end+more*round >= c.free[l] {
			c.free[l], c.turns[l] = end+more*round+1, int32(i+1)
		}
	}
}

// count takes n passes, of which the first ends at end and the others a round apart. Each period in which one ends is
// a broadcast, and one that ends after the last period belongs to that.
func (r *run) count(end, n, round cells.Time) {
	last, period := end+(n-1)*round, r.plan.period
	if !r.counts(last) {
		return
	}
	periods := min((last-r.due)/period+1, cells.Time(r.plan.count)-cells.Time(r.done)-cells.Time(r.skipped))
	switch {
	case n == 1:
	case round <= period:
		n = periods - max(0, end-r.due)/period
	case end < r.due:
		n--
	}
	r.done, r.skipped, r.due = r.done+uint32(n), r.skipped+uint32(periods-n), r.due+periods*period
}

// counts reports whether a pass that ends at end is the first of its period.
func (r *run) counts(end cells.Time) bool {
	return end >= r.due && int64(r.done)+int64(r.skipped) < r.plan.count
}
