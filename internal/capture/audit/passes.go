package audit

import (
	"bytes"
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// This file collects segments into passes.

func samePrimary(a, b *sib.SIB10) bool {
	return a == b || a.WarningType == b.WarningType && bytes.Equal(a.SecurityInfo, b.SecurityInfo)
}

func sameSegment(a, b *sib.Segment) bool {
	return a == b || a != nil && a.Last == b.Last && bytes.Equal(a.Contents, b.Contents) && bytes.Equal(a.Coordinates, b.Coordinates) &&
		(a.DataCodingScheme == b.DataCodingScheme || a.DataCodingScheme.Present != b.DataCodingScheme.Present)
}

// sameRequest reports whether two requests ask for the same octets.
func sameRequest(a, b *request) bool {
	return a != nil && b != nil && a.warningType == b.warningType && a.dcs == b.dcs &&
		bytes.Equal(a.securityInfo, b.securityInfo) && bytes.Equal(a.contents, b.contents) && bytes.Equal(a.coordinates, b.coordinates)
}

func (c *cell) primary(w *warning, p *part, s *step, isCopy bool) {
	if p.primary == nil || !samePrimary(p.primary, s.content.primary) {
		p.primary = s.content.primary
		w.compare(primary, s.mark, func(q *request) string { return q.differsFromPrimary(p.primary) })
	}
	if !isCopy {
		p.passes++
	}
	c.begin(w, primary, s.mark)
	c.complete(w, primary, s.at)
}

func (p *part) segment(n uint8) *sib.Segment {
	if int(n) < len(p.segments) {
		return p.segments[n]
	}
	return nil
}

func (c *cell) segment(w *warning, r role, g *sib.Segment, s *step, isCopy bool) {
	p := &w.parts[r]
	if w.seen.hold(DCS); g.DataCodingScheme.Present != (g.Number == 0) {
		w.seen.find(DCS, 1, s.mark, func() string {
			if g.Number == 0 {
				return fmt.Sprintf("Segment 0 of %s has no dataCodingScheme, so handsets cannot read the text.", w.id)
			}
			return fmt.Sprintf("Segment %d of %s has a dataCodingScheme.", g.Number, w.id)
		})
	}
	w.keep(p, g, s.mark)
	paused := s.at-c.textAt > max(cells.Second, 3*c.longestPeriod)
	if c.textAt != 0 && s.at-c.textAt >= c.patience() {
		c.rest = span[cells.Time]{c.textAt, s.at, true}
	}
	if c.textAt = s.at; isCopy {
		return
	}
	if r == cmas {
		c.takeTurn(w, g, s.mark, paused)
	}
	switch {
	case p.frames == 0:
	case g.Number > p.number:
		p.repeats = 0
	case g.Number < p.number || paused || p.repeats == 7: // a few windows in a row may be meant as copies
		p.restarts, p.repeats = p.restarts+1, 0
	default:
		p.repeats++
	}
	if g.Number == 0 || paused || c.latest[r] != w {
		p.begunAt = s.at
	}
	if p.held == 0 {
		c.begin(w, r, s.mark)
	}
	// Handsets collect segments in any order, so a pass is whole once each has been sent.
	if p.held |= 1 << g.Number; p.count == 0 || bits.TrailingZeros64(^p.held) < p.count {
		return
	}
	p.held, p.passes = 0, p.passes+1
	if c.complete(w, r, s.at); p.changed {
		var joiner sib.Joiner
		for _, g := range p.segments[:p.count] {
			joiner.Add(g)
		}
		p.whole, p.changed = new(joiner.Notification()), false
		w.compare(r, p.lastWhole, func(q *request) string { return q.differsFromText(p.whole, p.segments[0].DataCodingScheme, r) })
	}
}

// keep stores a segment, and objects if it contradicts those before it.
func (w *warning) keep(p *part, g *sib.Segment, m mark) {
	old, n := p.segment(g.Number), int(g.Number)
	if old != nil && sameSegment(old, g) {
		return
	}
	const pastLast = "%s has a segment %d, though segment %d is marked as its last."
	fault := ""
	switch {
	case old != nil:
		fault = fmt.Sprintf("Segment %d of %s differs from its earlier self, so a handset may join parts of two texts.", n, w.id)
	case p.count > 0 && n >= p.count:
		fault = fmt.Sprintf(pastLast, w.id, n, p.count-1)
	case g.Last && n+1 < len(p.segments):
		fault = fmt.Sprintf(pastLast, w.id, len(p.segments)-1, n)
	}
	if fault != "" && w.muddled {
		w.seen.skip(Segments, w.unsure)
	} else if fault != "" {
		w.seen.find(Segments, 1, m, func() string { return fault })
	}
	if n >= len(p.segments) {
		p.segments = slices.Grow(p.segments, n+1-len(p.segments))[:n+1]
	}
	if p.segments[n], p.changed = g, true; g.Last {
		p.count = n + 1
	} else if p.count == n+1 {
		p.count = 0
	}
}

// takeTurn objects when a warning goes on with a pass that another has broken into. A sender
// may begin with any segment and stop at any, so a pass that is given up is no fault.
func (c *cell) takeTurn(w *warning, g *sib.Segment, m mark, paused bool) {
	p := &w.parts[cmas]
	if o := c.latest[cmas]; o != nil && o != w && o.id != w.id {
		o.parts[cmas].turn.broken, o.parts[cmas].turn.at = pws.Some(w.id), m
		o.seen.hold(Interleaved)
		w.seen.hold(Interleaved)
	}
	if paused {
		c.pausedAt = m.at
	}
	if t := &p.turn; t.broken.Present {
		resumes := g.Number == p.number+1 || g.Number > 0 && t.held>>g.Number&1 == 0
		finished := int(p.number)+1 == p.count || p.count > 0 && t.length%p.count == 0
		switch from, _ := c.covered(); {
		case !resumes || finished || c.pausedAt > p.last.at:
		case t.from-from <= cmp.Or(p.period, longestPeriod)+longestWindow && (w.asked() == nil || w.ordered.at < from):
			// The turn may have begun before the capture.
		case c.phone || c.holes.within(t.from-c.longestPeriod, m.at).count > 0:
			w.seen.skip(Interleaved, lacksSegments)
		default:
			w.seen.find(Interleaved, 1, t.at, func() string {
				return fmt.Sprintf("%s of %s comes between segments %d and %d of %s.", cmas.name(w.nr), t.broken.Value, p.number, g.Number, w.id)
			})
		}
	}
	if p.turn.broken.Present || paused || p.frames == 0 {
		p.turn = turn{from: m.at}
	}
	p.turn.length++
	p.turn.held |= 1 << g.Number
}

// begin notes who has not been paged as a pass begins.
func (c *cell) begin(w *warning, r role, m mark) {
	p := &w.parts[r]
	if p.passAt = m; p.told || !c.camping.Present {
		return
	}
	if c.crowd == nil {
		c.gather()
	}
	p.pending = c.crowd.Untold(r.sib(), p.since, m.at)
}

func (c *cell) complete(w *warning, r role, at cells.Time) {
	p := &w.parts[r]
	p.lastWhole, p.untold, p.told = p.passAt, p.pending, p.pending.Of > 0 && p.pending.Occasions == 0
	p.flagged = c.flagAt[r.flagIndex()] > p.since
	if p.served == 0 && p.passAt.at > w.ordered.at+c.cycle()+2*sib1Period(c.nr) {
		p.served = at
	}
}
