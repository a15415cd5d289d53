// Package sysinfo turns a cell's SIB1 and SIB2 into its radio settings.
package sysinfo

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

// Notes say where the settings differ from what the SIBs state.
type Notes struct {
	Ignored []string
	Guessed []string // the places of warning SIBs that SIB1 does not list
}

// All returns the notes of both kinds.
func (n Notes) All() []string { return slices.Concat(n.Ignored, n.Guessed) }

// Radio returns r with the settings that the SIBs show. Either may be nil.
//
// SIB1 gives the window, the duplex and the ordinary SI messages. If it lists a warning SIB, it gives the mapping
// and the warning SIBs' periodicities too. SIB2 gives the paging cycle, nB and the MBSFN subframes.
// NR's SIB1 gives paging too, and needs NR settings in r.
// The result is not validated, because a cell may state a schedule that cannot work.
func Radio(r cells.Radio, sib1 *sib.SIB1, sib2 *sib.SIB2) (_ cells.Radio, notes Notes) {
	if sib2 != nil {
		r.PagingCycle, r.NB, r.MBSFN = sib2.PagingCycle, sib2.NB, nil
		for _, m := range sib2.MBSFN {
			if cells.Frames(m.Offset) < m.Period {
				r.MBSFN = append(r.MBSFN, m)
			} else {
				notes.Ignored = append(notes.Ignored, fmt.Sprintf("SIB2's MBSFN allocation with offset %d in a period of %d names no frame (TS 36.331 6.3.7), and is ignored", m.Offset, m.Period))
			}
		}
	}
	if sib1 != nil {
		if sib1.NR != nil {
			notes.Ignored = takeNR(&r, sib1)
		} else {
			r.SIWindow, r.Duplex = sib1.SIWindowLength, sib1.Duplex
		}
		notes.Ignored = append(notes.Ignored, takeOrdinary(&r, sib1.SchedulingInfoList)...)
		notes.Guessed = takeWarnings(&r, sib1.SchedulingInfoList)
	}
	return r, notes
}

func takeNR(r *cells.Radio, s *sib.SIB1) (notes []string) {
	if c := s.NR.Serving; c == nil {
		notes = append(notes, "SIB1 has no servingCellConfigCommon, so the spacing, the duplex and paging are not known")
	} else {
		r.NR, r.PagingCycle, r.NB = new(c.NR), c.PagingCycle, c.N
		if space := c.PagingSpace.Value; c.Beams != 1 || c.MovedOccasions || space.Period != c.SCS.Slots(cells.Subframe) || space.Offset != 0 || space.Duration != 1 {
			notes = append(notes, "SIB1's beams and search spaces are ignored: a cell here has one beam, and sends in the first slot of a subframe")
		}
	}
	if slots, per := cells.Time(s.NR.WindowSlots), cells.Time(r.NR.SCS.Slots(cells.Subframe)); slots%per != 0 {
		r.SIWindow = 5
		notes = append(notes, fmt.Sprintf("SIB1's window of %d slots is not whole milliseconds, and is lengthened to %s", slots, r.SIWindow))
	} else if slots > 0 {
		r.SIWindow = slots / per
	}
	return notes
}

// Mapping returns the SI messages, counted from 1, for which a SIB1 lists SIB10, SIB11 and SIB12; 0 if it does not.
func Mapping(list []sib.SchedulingInfo) (mapping [cells.WarningSIs]int) {
	for i := range mapping {
		mapping[i] = 1 + slices.IndexFunc(list, func(si sib.SchedulingInfo) bool { return slices.Contains(si.SIBs, warning(i)) })
	}
	return mapping
}

func warning(i int) sib.Type { return sib.Type10 + sib.Type(i) }

// takeOrdinary takes the SI messages up to the last with an ordinary SIB. In LTE the first always has SIB2.
func takeOrdinary(r *cells.Radio, list []sib.SchedulingInfo) (notes []string) {
	count, sibs, seen := 1, make([][]uint8, len(list)), map[sib.Type]bool{}
	clause := "TS 36.331 5.2.1.2"
	if r.NR != nil {
		count, clause = 0, "TS 38.331 5.2.1"
	}
	for n, si := range list {
		for _, t := range si.SIBs {
			switch {
			case t == 0:
				count = n + 1
				notes = append(notes, fmt.Sprintf("SI message %d has a SIB of a later release, which is left out", n+1))
			case seen[t]:
				notes = append(notes, fmt.Sprintf("SIB1 lists %s again for SI message %d, which is ignored (%s)", t.Name(r.NR != nil), n+1, clause))
			case !t.IsWarning() && r.NR != nil:
				count, sibs[n] = n+1, append(sibs[n], uint8(t.OnNR()))
			case !t.IsWarning():
				count, sibs[n] = n+1, append(sibs[n], uint8(t))
			}
			seen[t] = true
		}
	}
	r.OtherSI, r.OtherSIBs = nil, nil
	for _, si := range list[:count] {
		r.OtherSI = append(r.OtherSI, si.Periodicity)
	}
	for n := range count {
		if !slices.Equal(r.Ordinary(n), sibs[n]) {
			r.OtherSIBs = sibs[:count]
		}
	}
	return notes
}

// takeWarnings fixes the mapping if SIB1 lists a warning SIB, and finds a place for those that it does not.
func takeWarnings(r *cells.Radio, list []sib.SchedulingInfo) (notes []string) {
	listed := Mapping(list)
	// An empty SI message after the ordinary ones holds the place of a warning SIB.
	if len(list) > len(r.OtherSI) {
		r.WarningPeriodicity = list[len(r.OtherSI)].Periodicity
	}
	first := slices.IndexFunc(listed[:], func(m int) bool { return m > 0 })
	if first < 0 {
		return nil
	}
	place := func(r *cells.Radio, i, message int) {
		r.Mapping[i], r.Periodicities[i] = message, 0
		if message > len(r.OtherSI) && message <= len(list) && list[message-1].Periodicity != r.WarningPeriodicity {
			r.Periodicities[i] = list[message-1].Periodicity
		}
	}
	for i, message := range listed {
		if message == 0 {
			message = listed[first]
		}
		place(r, i, message)
	}
	for i := range listed {
		if listed[i] > 0 {
			continue
		}
		for message := 2; message <= len(list)+cells.WarningSIs; message++ {
			own := *r
			free := !slices.Contains(r.Mapping[:], message) && (message > len(list) || len(list[message-1].SIBs) == 0)
			if place(&own, i, message); free && own.Validate() == nil {
				*r = own
				break
			}
		}
		notes = append(notes, fmt.Sprintf("SIB1 lists %s but not %s, which is guessed to go in SI message %d", warning(first).Name(r.NR != nil), warning(i).Name(r.NR != nil), r.Mapping[i]))
	}
	return notes
}
