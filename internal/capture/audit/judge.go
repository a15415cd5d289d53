package audit

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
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
		case c.phone && c.sender.several && t.finding(rule) != nil && (rule == Segments || rule == WrongArea || rule == WrongContents && t.w.seen.finding(Segments) != nil):
			t.withdraw(rule, "the phone moved, and its capture does not show for sure which cell sent what")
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
