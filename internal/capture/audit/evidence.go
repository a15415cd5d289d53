package audit

import "github.com/enbsim/enbsim/cells"

// This file says how much of what a cell sent is in the capture.

// steady reports whether the capture has each period's SIB1, so that a gap in it shows.
func (c *cell) steady() bool { return !c.phone && c.repeats >= 3 && c.beat <= sib1Period(c.nr) }

// covered returns the time in which a frame of the cell would have been captured. Unless the cell is
// steady its silence shows nothing, and this is the time that its files span.
func (c *cell) covered() (from, until cells.Time) {
	from, until = c.heard.first, c.heard.last
	if c.steady() || c.phone {
		return from, until
	}
	all := c.auditor.listened
	for _, i := range c.sources {
		s := c.auditor.sources[i]
		all.add(s.first)
		all.add(s.last)
	}
	if c.auditor.held.len()+c.waiting.len() == 0 {
		until = max(until, c.clock.guess(all.last))
	}
	return min(from, c.clock.guess(all.first)), until
}

// partial says why the capture has only some of what the cell sent, or is "".
func (c *cell) partial() string {
	switch {
	case c.phone:
		return "a phone's capture has only what that phone read"
	case !c.anySI:
		return "the capture has no system information"
	case !c.steady() && c.allPages > 2 && !c.otherOccasions && c.sib2 != nil && c.sib2.NB < cells.OneThirtySecondT:
		return "the capture has one paging occasion and few SIB1s, as a phone's does"
	case c.untimed:
		return c.whyUntimed()
	}
	return c.auditor.doubt
}

func (c *cell) whyUntimed() string {
	switch {
	case !c.nr:
		return "frames have no SFN and subframe"
	case c.listing.serving() == nil:
		return noSpacing
	}
	return "frames have no SFN and slot"
}

// pagesUnlogged reports whether the capture may have no place for an NR cell's Short Messages, as MAC-NR framing has none.
func (c *cell) pagesUnlogged() bool { return c.nr && c.allPages == 0 }

const (
	noSpacing = "no SIB1 gives the subcarrier spacing, so slots have no time"
	noSIB1    = "no SIB1 was captured before it"
)
