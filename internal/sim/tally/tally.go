// Package tally sums up what cells did: totals for each warning and tracking area, and timelines that a person can read.
package tally

import (
	"cmp"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// Totals are over the cells that started a warning. One that started it twice counts once, with the delays that it first had.
type Totals struct {
	Cells, Broadcasts int64
	// Primary and Text hold each cell's delay until all its handsets had been paged and sent SIB10, or a whole pass.
	Primary, Text Histogram
	// PrimaryBound is the most that the primary could have taken, whenever it had arrived.
	PrimaryBound      cells.Time
	lteBound, nrBound cells.Time
	// Frames estimates the pages and SI messages that were sent.
	Frames int64
}

// BoundOn is PrimaryBound for the cells of one radio.
func (t *Totals) BoundOn(nr bool) cells.Time { return *t.boundOn(nr) }

func (t *Totals) boundOn(nr bool) *cells.Time {
	if nr {
		return &t.nrBound
	}
	return &t.lteBound
}

func (t *Totals) merge(o *Totals) {
	t.Cells += o.Cells
	t.Broadcasts += o.Broadcasts
	t.Frames += o.Frames
	t.PrimaryBound, t.lteBound, t.nrBound = max(t.PrimaryBound, o.PrimaryBound), max(t.lteBound, o.lteBound), max(t.nrBound, o.nrBound)
	t.Primary.Merge(&o.Primary)
	t.Text.Merge(&o.Text)
}

// Area is a warning's totals in the cells whose own TAI has these digits, in the EPS or the 5GS.
type Area struct {
	TAI cells.TAI5GS
	Totals
}

// Warning is a warning's totals, and those of its areas from the slowest.
type Warning struct {
	pws.ID
	Totals
	Areas []Area
}

// Tally collects records in any order. The zero value is empty.
type Tally struct {
	// The settings of the latest cell with a primary, and their PrimaryBound.
	radio *cells.Radio
	bound cells.Time

	areas  map[cells.TAI5GS]*area
	last   *area // neighbouring cells mostly share a TAI, and a few warnings
	recent [31]struct {
		area *area
		id   uint32
		*Totals
	}
}

type area struct {
	tai      cells.TAI5GS
	warnings map[uint32]*Totals
}

func pack(id pws.ID) uint32 { return uint32(id.MessageIdentifier)<<16 | uint32(id.SerialNumber) }

// CompareIDs orders warnings by identifier and serial.
func CompareIDs(a, b pws.ID) int { return cmp.Compare(pack(a), pack(b)) }

func (t *Tally) totals(tai cells.TAI5GS, id uint32) *Totals {
	if t.last == nil || t.last.tai != tai {
		if t.areas == nil {
			t.areas = map[cells.TAI5GS]*area{}
		}
		if t.last = t.areas[tai]; t.last == nil {
			t.last = &area{tai, map[uint32]*Totals{}}
			t.areas[tai] = t.last
		}
	}
	known := &t.recent[id%uint32(len(t.recent))]
	if known.area != t.last || known.id != id {
		if known.area, known.id, known.Totals = t.last, id, t.last.warnings[id]; known.Totals == nil {
			known.Totals = new(Totals)
			t.last.warnings[id] = known.Totals
		}
	}
	return known.Totals
}

// Counted is what has been counted of one cell for one warning. The zero value is nothing.
type Counted uint8

const (
	countedCell Counted = 1 << iota
	countedPrimary
	countedText
)

func (c *Counted) first(what Counted) bool {
	before := *c
	*c |= what
	return before&what == 0
}

// Add counts what a cell did with a warning that took lag to reach it.
func (t *Tally) Add(c *cells.Cell, r *scheduler.Record, lag cells.Time, counted *Counted) {
	totals := t.totals(cells.TAI5GS{PLMN: c.ECGI.PLMN, TAC: cmp.Or(c.TAC5GS, cells.TAC5GS(c.TAC))}, pack(r.ID))
	if counted.first(countedCell) {
		totals.Cells++
	}
	totals.Broadcasts += r.Broadcasts
	occasions := 4 * int64(c.Radio.PagingCycle) >> c.Radio.NB
	if c.NR {
		occasions *= int64(c.Radio.NR.Ns)
	}
	messages := int64(r.Segments)
	if c.Radio.Policy == cells.Carousel {
		messages = max(messages, int64(r.Period/c.Radio.WarningPeriodicity.Time()))
		if r.Primary {
			messages *= 2
		}
	}
	totals.Frames += max(1, r.Broadcasts) * (occasions + messages*int64(max(1, c.Radio.Copies)))
	if r.Primary {
		if t.radio != c.Radio {
			t.radio, t.bound = c.Radio, scheduler.PrimaryBound(c.Radio)
		}
		own := totals.boundOn(c.NR)
		totals.PrimaryBound, *own = max(totals.PrimaryBound, lag+t.bound), max(*own, lag+t.bound)
	}
	if r.PrimaryDelay > 0 && counted.first(countedPrimary) {
		totals.Primary.Add(r.PrimaryDelay+lag, 1)
	}
	if r.TextDelay > 0 && counted.first(countedText) {
		totals.Text.Add(r.TextDelay+lag, 1)
	}
}

// Sum merges tallies into one row for each warning, in order of identifier and serial.
func Sum(tallies []*Tally) (warnings []Warning) {
	var all Tally
	for _, t := range tallies {
		for tai, a := range t.areas {
			for id, totals := range a.warnings {
				all.totals(tai, id).merge(totals)
			}
		}
	}
	rows := map[uint32]*Warning{}
	for tai, a := range all.areas {
		for id, totals := range a.warnings {
			if rows[id] == nil {
				rows[id] = &Warning{ID: pws.ID{MessageIdentifier: pws.MessageIdentifier(id >> 16), SerialNumber: pws.SerialNumber(id)}}
			}
			rows[id].merge(totals)
			rows[id].Areas = append(rows[id].Areas, Area{tai, *totals})
		}
	}
	for _, w := range rows {
		slices.SortFunc(w.Areas, func(a, b Area) int {
			return cmp.Or(cmp.Compare(b.Primary.Percentile(100), a.Primary.Percentile(100)), cmp.Compare(b.Text.Percentile(100), a.Text.Percentile(100)),
				slices.Compare(a.TAI.PLMN[:], b.TAI.PLMN[:]), cmp.Compare(a.TAI.TAC, b.TAI.TAC))
		})
		warnings = append(warnings, *w)
	}
	slices.SortFunc(warnings, func(a, b Warning) int { return CompareIDs(a.ID, b.ID) })
	return warnings
}
