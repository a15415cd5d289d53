package audit

import (
	"cmp"
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/pws"
)

// This file gives each warning SIB to its warning, and applies the rules that one frame can break.

// warn takes a frame with a warning SIB.
func (c *cell) warn(s *step) {
	c.draw(s, SIFrame)
	m, news := s.content, false
	if m.primary != nil {
		w := c.owner(m.primary.ID, primary, s.at, func(p *part) bool { return p.primary != nil && samePrimary(p.primary, m.primary) })
		news = c.sent(w, primary, s, 0, func(p *part, isCopy bool) { c.primary(w, p, s, isCopy) })
	}
	for i := range m.segments {
		g, r := &m.segments[i], roleOf(m.segments[i].Type)
		w := c.owner(g.ID, r, s.at, func(p *part) bool { return sameSegment(p.segment(g.Number), g) })
		if old := w.parts[r].segment(g.Number); old != nil && w.order == nil && c.unlisted[r] > w.parts[r].last.at && !sameSegment(old, g) {
			w = c.open(g.ID) // the identifier and serial have been used again
		}
		news = c.sent(w, r, s, g.Number, func(p *part, isCopy bool) { c.segment(w, r, g, s, isCopy) }) || news
	}
	if news {
		c.tell(s)
	}
}

// owner returns the record that a SIB belongs to. An earlier broadcast of the same warning may take a moment to stop.
func (c *cell) owner(id pws.ID, r role, at cells.Time, repeats func(*part) bool) *warning {
	w := c.current[id]
	if w == nil {
		return c.open(id)
	}
	o := w.prior
	if o == nil || o.gone || o.stop == nil || at > o.stop.at+stopGrace || w.aired.any {
		return w
	}
	if p := &o.parts[r]; repeats(p) && at-p.last.at <= stopGrace+p.period && !sameRequest(o.asked(), w.asked()) {
		w.unsure = cmp.Or(w.unsure, "it cannot be told from the end of its earlier broadcast")
		return o
	}
	return w
}

// sent judges where a SIB was sent, and has it collected. It reports whether handsets may gain by hearing it.
func (c *cell) sent(w *warning, r role, s *step, number uint8, collect func(p *part, isCopy bool)) bool {
	p := &w.parts[r]
	if !w.aired.any {
		w.began, w.lead = s.mark, c.leadTo(r, s.at)
	} else {
		w.lead.pause = max(w.lead.pause, s.at-w.aired.last)
		w.lead.paged = w.lead.paged || distance(max(c.flagAt[0], c.flagAt[1]), w.began.at) < c.patience()
	}
	if p.frames == 0 {
		if p.first = s.mark; w.asked() != nil && (r != cmas || !w.alongside) {
			p.since = w.ordered.at
		} else if o := c.latest[r]; o != nil && r != cmas && o.id != w.id {
			p.since = o.parts[r].last.at
		}
	}
	isCopy := p.frames > 0 && number == p.number && c.listing.oneWindow(r, p.last.at, s.at)
	c.placed(w, r, s)
	collect(p, isCopy)
	w.aired.add(s.at)
	p.stamps.add(s.stamp)
	p.frames, p.last, p.number, c.latest[r] = p.frames+1, s.mark, number, w
	if w.stop != nil && s.at > w.stop.at+stopGrace {
		w.ghosts.add(s.mark)
	}
	if q := w.asked(); q != nil && r != primary && !q.endless && !w.stop.sure() && s.at > w.deadline(p) {
		w.surplus.add(s.mark)
	}
	return !isCopy || p.delays.Count() < handset.Identities
}

// deadline is when a text must be off the air. It may always stay until every handset has had a whole pass.
func (w *warning) deadline(p *part) cells.Time {
	if p.served == 0 {
		return cells.Never
	}
	return max(w.due()+overstay, p.served+cells.Time(p.count)*p.period)
}

// placed applies the rules about one frame's place and size.
func (c *cell) placed(w *warning, r role, s *step) {
	seen, l := &w.seen, c.listing
	if seen.hold(TooLarge); s.content.excess != "" {
		seen.find(TooLarge, 1, s.mark, func() string { return fmt.Sprintf("%s of %s is in %s.", r.name(w.nr), w.id, s.content.excess) })
	}
	stale := ""
	if c.phone {
		stale = "a phone's capture may lack the SIB1 that was in force"
	} else if c.steady() && s.at-c.sib1At > c.beat {
		stale = "the capture lacks the SIB1 just before it"
	}
	convict := func(rule Rule, sentence func() string) {
		if stale != "" {
			seen.skip(rule, stale)
		} else {
			seen.find(rule, 1, s.mark, sentence)
		}
	}
	switch {
	case l == nil:
		return
	case l.message[r] == 0:
		convict(NotListed, func() string {
			return fmt.Sprintf("%s of %s is sent, but the last SIB1 does not map %s, so no handset looks for it.", r.name(w.nr), w.id, r.name(w.nr))
		})
		seen.skip(OutsideWindow, "SIB1 gives it no window")
		return
	}
	w.parts[r].period = l.period(r)
	if seen.hold(NotListed); !s.timed {
		seen.skip(OutsideWindow, c.whyUntimed())
	} else if why, lacking := c.misplaced(r, s.at, s.within); why != "" {
		convict(OutsideWindow, func() string {
			return fmt.Sprintf("%s of %s is sent in %s, but %s.", r.name(w.nr), w.id, l.radioTime(s.at, s.within), why)
		})
	} else if seen.hold(OutsideWindow); lacking != "" {
		seen.skip(OutsideWindow, lacking)
	}
}
