package scheduler

import (
	"bytes"
	"iter"

	"github.com/enbsim/enbsim/cells"
)

// Trial is an idle cell that has just been given some warnings. Watch it and advance it to see what follows.
type Trial struct {
	Cell *Cell
	// Paged handsets would get the same frames had the warnings arrived at any instant from Earliest to Latest.
	Earliest, Latest cells.Time
	// A handset wakes once in each Cycle, at one of its Occasions. Each has an equal share of the handsets.
	Cycle     cells.Time
	Occasions int
	// Window is the length of an SI window.
	Window cells.Time
}

// Trials returns what would come of the warnings that the cell now holds, if they all reached an idle cell like it at once.
// The trials cover every arrival time until the cell's timing repeats. They do not depend on what the cell does later,
// and are for one goroutine at a time.
func (c *Cell) Trials() iter.Seq[*Trial] {
	if len(c.runs) == 0 {
		return func(func(*Trial) bool) {}
	}
	t, config, g := c.timing, *c.config, NewGroup(Options{MaxWarnings: len(c.runs)})
	config.SFNOffset = 0
	pattern, early := max(t.sib1Period, t.radio.NB.FrameGap()), false
	var warnings []*Prepared
	for i := range c.runs {
		pl := c.runs[i].plan
		if warnings = append(warnings, g.Prepare(pl.warning)); pl.primary != nil {
			pattern, early = max(pattern, t.windows[0][0].period), t.radio.Permanent
		}
		if pl.segments > 0 {
			pattern = max(pattern, t.windows[1+pl.text][0].period)
		}
	}
	return func(yield func(*Trial) bool) {
		first := t.nextChange(0) + 1
		for at := first; at < first+pattern; {
			latest := t.nextChange(at)
			if w := &t.windows[0][0]; early {
				// A SIB10 that is listed already need not wait for SIB1, and its copies may outlast the first pages.
				latest = min(latest, w.next(at, w.sends))
			}
			cell := g.NewCell(&config)
			cell.AdvanceTo(latest)
			for _, p := range warnings {
				cell.Write(p)
			}
			if !yield(&Trial{Cell: &cell, Earliest: at, Latest: latest, Cycle: t.cycle, Occasions: t.occasions, Window: t.radio.SIWindow}) {
				return
			}
			at = latest + 1
		}
	}
}

// Announces reports whether a page of the trial sends handsets to look for a warning SIB (TS 36.331 5.3.2.3).
func (t *Trial) Announces(page *Frame, k Kind) bool {
	flag, pages := pageETWS, &t.Cell.timing.pages
	if k == SIB12 {
		flag = pageCMAS
	}
	return bytes.Equal(page.PDU, pages[flag]) || bytes.Equal(page.PDU, pages[pageETWS|pageCMAS])
}

// NextSIB1 returns the first subframe after at that has a copy of SIB1 (TS 36.331 5.2.1.2, TS 38.331 5.2.1).
func (t *Trial) NextSIB1(at cells.Time) cells.Time {
	first := t.Cell.timing.nextChange(0)
	return (at+readSIB1-first)/readSIB1*readSIB1 + first
}
