package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
)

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
	case gaps.count > 0 && (gaps.jumped || 3*c.holes.worst(gaps.from, gaps.to, cycle)*cells.Time(u.Of) >= cycle*cells.Time(u.Occasions-2)):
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
