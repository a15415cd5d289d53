package scheduler

import "github.com/enbsim/enbsim/cells"

// skip counts in closed form passes that are sure to end before until, leaving
// drain few to take one by one. It never skips a first pass, whose end is recorded.
//
// A lane is a queue served in order of due time, so pass j starts at the largest,
// over i up to j, of ready(i) plus the work of passes i to j-1. Both jumps follow from that.
func (c *Cell) skip(l lane, w *window, until cells.Time) {
	t := c.timing
	var round cells.Time // one pass of every warning
	var load float64
	head, firstPass := cells.Never, cells.Never
	for i := range c.runs {
		r := &c.runs[i]
		if r.due == cells.Never || r.plan.lane != l {
			continue
		}
		round += cells.Time(r.plan.segments) * w.period
		load += r.plan.rate * float64(w.period)
		head = min(head, r.due)
		if r.done == 0 {
			firstPass = min(firstPass, r.due)
		}
	}
	if head == cells.Never {
		return
	}

	// A queue that keeps up forgets its past. The passes due in any span d take at
	// most load*d + round, so none delays one due more than memory after it, and
	// each ends within reach of falling due. Drain may then resume with too early a
	// free time: it is exact again from the cut plus memory, before anything can be seen.
	if load < 0.99 && firstPass == cells.Never {
		reach := w.lead + round + max(0, c.free[l]-head-t.cycle)
		memory := cells.Time(float64(reach-t.cycle+(t.pagingMask+1)*cells.Frame)/(1-load)) + 1
		if cut := until - reach - memory; cut > head {
			c.completeBefore(l, cut)
			return
		}
	}

	// In a backlog, passes that are ready by the free time go out back to back.
	for cut := min(c.free[l]-w.lead, firstPass); cut-head > round; cut = head + (cut-head)/2 {
		var work cells.Time
		for i := range c.runs {
			if r := &c.runs[i]; r.plan.lane == l {
				work += cells.Time(r.dueBefore(cut)) * cells.Time(r.plan.segments) * w.period
			}
		}
		if free := w.next(c.free[l], w.sends) + work - w.period + 1; free <= until {
			c.free[l] = free
			c.completeBefore(l, cut)
			return
		}
	}
}

// dueBefore returns how many of the run's remaining broadcasts fall due before cut.
func (r *run) dueBefore(cut cells.Time) int64 {
	if r.due >= cut {
		return 0
	}
	return min(int64((cut-r.due-1)/r.plan.period)+1, r.plan.count-int64(r.done))
}

func (c *Cell) completeBefore(l lane, cut cells.Time) {
	for i := 0; i < len(c.runs); i++ {
		if r := &c.runs[i]; r.plan.lane == l && r.due < cut && !c.complete(i, r.dueBefore(cut)) {
			i--
		}
	}
}
