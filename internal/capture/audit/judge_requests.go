package audit

import (
	"cmp"
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
)

// This file holds the rules that compare the air with the requests.

func (t *trial) area() {
	switch w := t.w; {
	case w.order == nil:
	case w.where == unknown && w.aired.any:
		t.skip(WrongArea, "the air does not show a cell's emergency areas; --network can")
	case w.where == outside && w.aired.any:
		t.find(WrongArea, w.parts[primary].frames+w.parts[secondary].frames+w.parts[cmas].frames, w.began, func() string {
			return fmt.Sprintf("%s is sent, but the area of its request does not name this cell.", w.id)
		})
	case w.where == outside && t.until < w.ordered.at+t.c.patience():
		if w.closed == 0 {
			t.skip(WrongArea, endsEarly)
		}
	case w.where == outside && t.c.partial() != "":
		t.skip(WrongArea, t.c.partial())
	case w.where == outside || w.aired.any:
		t.hold(WrongArea)
	}
}

func (t *trial) afterStop() {
	switch w := t.w; {
	case w.stop == nil || !w.shown():
	case !w.stop.sure():
		if w.ghosts.count > 0 {
			t.skip(AfterStop, "nothing shows that the cell took its "+w.stop.what)
		}
	case w.ghosts.count > 0 && t.c.holes.within(w.stop.at, w.ghosts.last).jumped && w.ghosts.last-w.stop.at < wrap+stopGrace:
		t.skip(AfterStop, "the frame numbers jump")
	case w.ghosts.count > 0:
		t.find(AfterStop, w.ghosts.count, w.ghosts.first, func() string {
			return fmt.Sprintf("%s is still on the air %s after its %s.", w.id, w.ghosts.last-w.stop.at, w.stop.what)
		})
	case w.asked() != nil && !w.asked().endless && w.stop.at > max(w.due(), w.aired.last)+t.c.patience() && !w.killed():
		// It had ended by itself.
	case t.c.partial() != "":
		t.skip(AfterStop, t.c.partial())
	case t.until < w.stop.at+stopGrace+t.c.longestPeriod:
		if w.closed == 0 {
			t.skip(AfterStop, endsEarly)
		}
	default:
		t.hold(AfterStop)
	}
}

// wait is how long a cell may take to send anything of a warning.
func (t *trial) wait(q *request) cells.Time {
	if q.endless {
		return max(t.c.patience(), 2*overstay)
	}
	return max(t.c.patience(), min(max(t.w.due()-t.w.ordered.at, overstay), 2*overstay))
}

func (t *trial) broadcast(q *request) {
	c, w := t.c, t.w
	if !w.confirmed {
		if w.order.pair == nil && w.where == inside && !w.aired.any {
			t.skip(NotBroadcast, "the answer to its request is not in the capture")
		}
		return
	}
	var absent []string
	end, why := w.ordered.at+t.wait(q), ""
	if q.warningType.Present && w.parts[primary].frames == 0 {
		if absent = append(absent, "primary"); w.outranked != 0 && w.outranked < end {
			absent = nil
		}
	}
	if q.text && w.text().frames == 0 {
		if c.idle(w, t.until) {
			absent = append(absent, "text")
		} else {
			why = cmp.Or(w.excused, "other warnings filled the windows until the capture ends")
		}
	}
	switch {
	case absent == nil && why == "":
		if w.aired.any {
			t.hold(NotBroadcast)
		}
		return
	case w.unsure != "":
		why = w.unsure
	case w.again && !c.ng:
		why = "the cell has had it before, and in Release 8 does not send it again"
	case t.stoppedBefore(end) != "":
		why = w.excused
	case t.until < end:
		why = endsEarly
	case absent != nil:
		why = t.hidden(w.ordered.at, end)
	}
	if why != "" {
		t.skipUnlessStopped(NotBroadcast, why)
		return
	}
	t.find(NotBroadcast, 1, w.ordered, func() string {
		what := "nothing of it"
		if w.aired.any {
			what = "no " + absent[0]
		}
		return fmt.Sprintf("The cell was reported as completed for %s, and sends %s in the %s that follow.", w.id, what, min(t.until, cmp.Or(w.excusedAt, cells.Never))-w.ordered.at)
	})
	if !w.aired.any && c.fullest != nil && c.fullest.listed() == 0 {
		t.find(NoSIB1Change, 1, w.ordered, func() string { return "SIB1 never lists a warning SIB, so the request seems not to have reached RRC." })
	}
}

func (t *trial) tooFew(q *request) {
	c, w, p := t.c, t.w, t.w.text()
	if !q.text || q.endless || !w.aired.any {
		return
	}
	const slack = 2 * cells.Frame // in placing the request
	due, short, early := w.due(), p.passes < q.count, p.begunAt < w.lastPeriod()-slack
	if !short && !early {
		t.hold(TooFew)
		return
	}
	// The cell has had its chance once its windows have been empty for a while.
	end := min(t.until, cmp.Or(w.excusedAt, cells.Never))
	done := c.idle(w, t.until) && end >= due || !short && end >= due+c.patience()
	why := ""
	switch {
	case w.unsure != "":
		why = w.unsure
	case !done && w.excused != "":
		why = w.excused
	case t.finding(Segments) != nil:
		why = "its segments are at fault"
	case !done && t.until < due+c.patience():
		why = endsEarly
	case !done:
		why = "other warnings filled the windows until the capture ends"
	default:
		why = t.hidden(w.ordered.at, max(due, p.last.at)+c.patience()) // a gap may hide a Kill as well as a pass
	}
	if round := t.round(); why == "" && q.period > 0 && round > q.period && p.last.at >= due-round && p.passes > 0 {
		why = "the windows cannot carry a pass in each period"
		t.find(Overloaded, 1, p.last, func() string {
			return fmt.Sprintf("%s had %s of %d requested: the cell's warnings need %s for a pass each, and its period is %s.", w.id, WholePasses(p.passes), q.count, round, q.period)
		})
	}
	if why = cmp.Or(why, c.auditor.requestsCut); why != "" {
		t.skipUnlessStopped(TooFew, why)
		return
	}
	at := p.last
	if p.frames == 0 {
		at = w.ordered
	}
	t.find(TooFew, 1, at, func() string {
		if short {
			return fmt.Sprintf("%s has %s of the %d requested, and nothing stopped it.", w.id, WholePasses(p.passes), q.count)
		}
		return fmt.Sprintf("The last pass of %s begins %s after the request, and none in the last of %d periods of %s, which begins after %s.",
			w.id, p.begunAt-w.ordered.at, q.count, q.period, w.lastPeriod()-w.ordered.at)
	})
}

// WholePasses words a count of them.
func WholePasses(n int) string {
	if n == 1 {
		return "1 whole pass"
	}
	return words.Grouped(n) + " whole passes"
}

// round is how long the cell takes to send one pass of each text that was on the air with this one.
func (t *trial) round() (sum cells.Time) {
	for _, o := range t.c.warnings {
		if p := o.text(); p.frames > 0 && p.first.at <= t.w.due() && p.last.at >= t.w.ordered.at {
			sum += cells.Time(len(p.segments)) * cmp.Or(p.period, t.c.longestPeriod)
		}
	}
	return sum
}

func (t *trial) tooMany(q *request) {
	w, p := t.w, t.w.text()
	if q.endless || p.frames == 0 {
		return
	}
	// A repetition too many would have begun by then.
	end := max(w.due()+min(overstay, t.c.patience()), p.last.at+t.c.longestPeriod+longestWindow)
	switch over := w.surplus.count > 0 && p.passes > q.count; {
	case over && w.unsure != "":
		t.skip(TooMany, w.unsure)
	case over && t.c.holes.within(w.ordered.at, w.surplus.first.at).jumped:
		t.skip(TooMany, "the frame numbers jump")
	case over && w.ordered.at < t.from-wrap && t.c.clock.speed() != 1:
		t.skip(TooMany, startsLate)
	case over:
		t.find(TooMany, w.surplus.count, w.surplus.first, func() string {
			return fmt.Sprintf("%s has %s where %d were requested, and is still on the air %s after count times period.", w.id, WholePasses(p.passes), q.count, w.surplus.last-w.due())
		})
	case w.stop.sure() && w.stop.at < end:
	case t.c.partial() != "":
		t.skip(TooMany, t.c.partial())
	case t.until < end:
		t.skip(TooMany, cmp.Or(w.excused, endsEarly))
	default:
		t.hold(TooMany)
	}
}

func (t *trial) late(q *request) {
	w, p := t.w, &t.w.parts[primary]
	if !q.warningType.Present || p.frames == 0 {
		return
	}
	_, why := t.start()
	limit, reached := w.ordered.at+primaryLimit, p.delays.Count() >= handset.Identities
	if why == "" && reached && p.late == 0 {
		t.hold(Late)
		return
	}
	if p.first.at > limit && w.unsure == "" {
		why = "" // it is late wherever handsets camp
	} else if why == "" && p.late == 0 && t.until < limit {
		why = cmp.Or(t.stoppedBefore(limit), endsEarly)
	} else if why == "" && p.late == 0 {
		why = cmp.Or(t.stoppedBefore(limit), "some handsets never get it")
	}
	if w.outranked != 0 && w.outranked < limit {
		why = "another primary took its place"
	}
	if why = cmp.Or(why, t.hidden(w.ordered.at, limit)); why != "" {
		t.skipUnlessStopped(Late, why)
		return
	}
	t.find(Late, 1, p.first, func() string {
		if p.first.at > limit {
			return fmt.Sprintf("The primary of %s is first sent %s after the request, where handsets must have it within %s.", w.id, p.first.at-w.ordered.at, primaryLimit)
		}
		return fmt.Sprintf("%d of %d paging identities get the primary of %s over %s after the request, the last after %s.", p.late, handset.Identities, w.id, primaryLimit, p.delays.Percentile(100))
	})
}
