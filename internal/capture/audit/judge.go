package audit

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/pws"
)

// trial applies to one warning the rules that need its whole story. It changes nothing but its ledger.
type trial struct {
	*ledger
	c           *cell
	w           *warning
	from, until cells.Time // when a frame of it would have been captured
}

const (
	startsLate    = "the capture starts after the warning may have"
	lacksSegments = "the capture lacks some of the segments"
	endsEarly     = "the capture ends too early"
)

func (c *cell) judge(w *warning) *ledger {
	t := trial{ledger: w.seen.clone(), c: c, w: w}
	if t.from, t.until = c.covered(); w.closed != 0 {
		t.until = min(t.until, w.closed)
	}
	t.listing()
	t.wholeness()
	t.paging()
	t.area()
	t.afterStop()
	if q := w.asked(); q != nil {
		t.broadcast(q)
		t.tooFew(q)
		t.tooMany(q)
		t.late(q)
	} else if w.aired.any && w.where != outside {
		for _, r := range []Rule{WrongArea, WrongContents, TooFew, TooMany, Late} {
			if (r != Late || w.parts[primary].frames > 0) && (r != TooFew && r != TooMany || w.text().frames > 0) {
				t.skip(r, cmp.Or(c.unasked(), "its request is not in the capture"))
			}
		}
	}
	t.inspect()
	t.distrust()
	for i := range t.findings {
		t.findings[i].Warning = pws.Some(w.id)
	}
	return t.ledger
}

// unasked says why no request can be tied to the cell, or is "".
func (c *cell) unasked() string {
	switch {
	case c.auditor.core.requests == 0:
		return "the capture has no requests"
	case !c.id.Present:
		return "no SIB1 says which cell this is"
	}
	return ""
}

// distrust withdraws what rests on evidence that later frames have put in doubt.
func (t *trial) distrust() {
	const manyBreaks = 24
	c := t.c
	for _, r := range rules {
		switch rule := r.Rule; {
		case rule == TooLarge || rule == DCS:
		case c.mixed || c.breaks > manyBreaks && c.breaks > c.frames/100:
			t.withdraw(rule, "its frames cannot be told from another cell's, or their numbers keep jumping")
		case rule == Interleaved && t.finding(rule) != nil && t.finding(rule).Count <= c.holes.within(0, cells.Never).count:
			t.withdraw(rule, lacksSegments)
		case c.twin && slices.Contains(needRequests, rule):
			t.withdraw(rule, "another cell in the capture has its identity")
		case t.finding(rule) != nil && c.partial() != "" && !c.steady() && (rule == NotListed || rule == OutsideWindow || rule == Interleaved):
			t.withdraw(rule, c.partial())
		}
	}
}

// hidden says why a frame that was sent in a span may not be in the capture, or is "".
func (t *trial) hidden(from, to cells.Time) string {
	if why := t.c.partial(); why != "" {
		return why
	} else if from < t.from {
		return startsLate
	} else if h := t.c.holes.within(from, to); h.count > 0 {
		return lacking(h)
	}
	return ""
}

func lacking(h hole) string { return fmt.Sprintf("the capture lacks about %s of the air", h.missing) }

// stoppedBefore says what may have ended the warning before a time, or is "".
func (t *trial) stoppedBefore(at cells.Time) string {
	if t.w.excusedAt < at {
		return t.w.excused
	}
	return ""
}

// skipUnlessStopped leaves a rule idle if the warning was surely stopped, since then nothing more was owed.
func (t *trial) skipUnlessStopped(r Rule, why string) {
	if !t.w.stop.sure() || why != t.w.excused {
		t.skip(r, why)
	}
}

func (t *trial) listing() {
	if t.w.aired.any && !t.held[NotListed.index()] && t.finding(NotListed) == nil {
		t.skip(NotListed, noSIB1)
		t.skip(OutsideWindow, noSIB1)
	}
}

func (t *trial) wholeness() {
	w, p := t.w, t.w.text()
	switch {
	case p.frames == 0:
		return
	case p.passes > 0:
		t.hold(Segments)
		return
	}
	if w.asked() != nil {
		t.skip(WrongContents, "no pass is whole")
	}
	if why := t.c.partial(); why != "" {
		t.skip(Segments, why)
	} else if p.restarts < 2+t.c.holes.within(p.first.at, p.last.at).count {
		t.skipUnlessStopped(Segments, cmp.Or(w.excused, "no pass is whole, but too few were captured to blame the cell"))
	} else {
		t.withdraw(Interleaved, "no pass is whole")
		t.find(Segments, p.restarts+1, p.first, func() string {
			missing := fmt.Sprintf("segment %d is never sent", bits.TrailingZeros64(^p.held))
			if p.count == 0 {
				missing = "no segment is marked as the last"
			}
			return fmt.Sprintf("%s begins %d passes and none is whole: %s.", w.id, p.restarts+1, missing)
		})
	}
}

// start returns when the warning began, and why handsets cannot be followed from then, or "".
func (t *trial) start() (cells.Time, string) {
	c, w := t.c, t.w
	at, known := w.began.at, c.fromStart(w)
	if w.asked() != nil {
		at, known = w.ordered.at, w.ordered.at >= t.from
	}
	switch {
	case c.partial() != "":
		return at, c.partial()
	case c.pagesUnlogged():
		return at, "no Short Message is logged"
	case !c.camping.Present:
		_, lacking := c.camp()
		return at, lacking
	case w.unsure != "":
		return at, w.unsure
	case !known:
		return at, startsLate
	case c.blind >= at:
		return at, "the paging settings were not known from its start, or changed"
	}
	return at, ""
}

func (t *trial) paging() {
	for r := range roles {
		if p := &t.w.parts[r]; p.frames > 0 && t.finding(NotPaged) == nil {
			t.paged(r, p)
		}
	}
}

func (t *trial) paged(r role, p *part) {
	c, w := t.c, t.w
	start, why := t.start()
	missed := handset.Identities - int(p.delays.Count())
	// Handsets that were told of an earlier warning may still be reading, but not those that have no reason to.
	if p.passes > 0 && (p.told || missed <= 0 && (p.flagged || p.since == 0)) {
		if t.hold(NotPaged); missed > 0 && why == "" && len(t.findings) == 0 && t.hidden(start, p.last.at) == "" && w.excused == "" && w.outranked == 0 && t.until > p.last.at+c.patience() {
			t.find(NotReceived, 1, p.lastWhole, func() string {
				return fmt.Sprintf("%d of %d paging identities never get %s of %s, though they were paged.", missed, handset.Identities, r.name(w.nr), w.id)
			})
		}
		return
	}
	cycle, u, gaps := c.cycle(), p.untold, c.holes.within(start-c.patience(), p.last.at+c.patience())
	// A sound cell has been round every occasion by now.
	long := p.lastWhole.at-p.first.at >= cycle+c.patience()
	switch q := w.asked(); {
	case why != "":
	case p.passes == 0:
		why = cmp.Or(w.excused, "no pass is whole")
	case t.finding(NotListed) != nil:
		why = "SIB1 does not list the warning, so paging cannot help"
	case r == cmas && slices.ContainsFunc(c.warnings, func(o *warning) bool {
		return o != w && o.parts[cmas].frames > 0 && o.asked() == nil && !c.fromStart(o) && (q == nil || w.alongside)
	}):
		why = "handsets may have been paged for another warning before the capture starts"
	case gaps.count > 0 && 3*gaps.missing*cells.Time(u.Of) >= cycle*cells.Time(u.Occasions):
		why = lacking(gaps)
	case long:
	case w.excused != "" && (w.excusedAt < p.last.at+c.patience() || q == nil || q.endless || w.excusedAt < w.due()):
		why = w.excused
	case r == primary && w.outranked != 0 && w.outranked < p.last.at+c.patience():
		why = "another primary took its place"
	case t.until < p.last.at+c.patience(), q != nil && q.text && (q.endless || r != primary && t.until < w.due()):
		why = endsEarly
	case q == nil && p.flagged:
		why = "with no requests, it may have been stopped before everyone was paged"
	}
	if why == "" {
		t.find(NotPaged, max(1, u.Occasions), p.lastWhole, func() string {
			return fmt.Sprintf("%d of %d paging occasions never carry %s while SIB1 lists %s, up to the last whole pass of %s, so handsets that camp there are not told. The first is %s.",
				u.Occasions, u.Of, r.flag(w.nr), r.name(w.nr), w.id, c.listing.occasion(u, cycle))
		})
		return
	}
	if t.skipUnlessStopped(NotPaged, why); c.flagAt[r.flagIndex()] == 0 && !c.phone && !c.pagesUnlogged() && p.last.at-p.first.at > 2*longestCycle && t.finding(NoFlag) == nil {
		t.find(NoFlag, 1, p.first, func() string {
			return fmt.Sprintf("%s is on the air for %s, and no page in the capture has %s.", w.id, p.last.at-p.first.at, r.flag(w.nr))
		})
	}
}

func (t *trial) area() {
	switch w := t.w; {
	case w.order == nil:
	case w.where == unknown && w.aired.any:
		t.skip(WrongArea, "the air does not show a cell's emergency areas; --network can")
	case w.where == outside && w.aired.any:
		t.find(WrongArea, w.parts[primary].frames+w.parts[secondary].frames+w.parts[cmas].frames, w.began, func() string {
			return fmt.Sprintf("%s is sent, but the area of its request in frame %d does not name this cell.", w.id, w.ordered.place.Frame)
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
			return fmt.Sprintf("%s is still on the air %s after its %s in frame %d.", w.id, w.ghosts.last-w.stop.at, w.stop.what, w.stop.place.Frame)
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

// inspect notes what phones would not show as it was meant.
func (t *trial) inspect() {
	w, p := t.w, t.w.text()
	var found []cbs.Finding
	if p.whole != nil && p.segments[0].DataCodingScheme.Present {
		found = cbs.Inspect(w.id.MessageIdentifier, p.whole.DataCodingScheme, p.whole.Contents)
	} else if w.aired.any {
		found = cbs.Inspect(w.id.MessageIdentifier, 0, nil)
	}
	for _, f := range found {
		t.findings = append(t.findings, Finding{Rule: Rule(f.Fault), Level: Note, Clause: f.Clause, Count: 1, Place: w.began.place, At: w.began.at,
			Sentence: fmt.Sprintf("In %s, %s.", w.id, f.Text)})
	}
}
