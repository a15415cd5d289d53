package handset

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

// sibSet is a set of warning SIBs.
type sibSet uint8

const (
	primary sibSet = 1 << iota
	secondary
	cmas
	etws = primary | secondary
)

// setOf is empty for a SIB that carries no warning.
func setOf(t sib.Type) sibSet {
	if t < sib.Type10 || t > sib.Type12 {
		return 0
	}
	return 1 << (t - sib.Type10)
}

// SIB1 is in every even frame: in subframe 5 (TS 36.331 5.2.1.2), or for NR's first beam in slot 0 (TS 38.213 13).
const (
	sib1Period   = 2 * cells.Frame
	sib1Subframe = 5
)

// nextSIB1 returns the first subframe from t on that carries SIB1.
func nextSIB1(t cells.Time, nr bool) cells.Time {
	if nr {
		return t + (sib1Period-t%sib1Period)%sib1Period
	}
	return t + (sib1Period+sib1Subframe-t%sib1Period)%sib1Period
}

// uplink has a bit for each uplink subframe (TS 36.211 table 4.2-2).
var uplink = map[cells.Duplex]uint16{
	cells.SA0: 1<<2 | 1<<3 | 1<<4 | 1<<7 | 1<<8 | 1<<9,
	cells.SA1: 1<<2 | 1<<3 | 1<<7 | 1<<8,
	cells.SA2: 1<<2 | 1<<7,
	cells.SA3: 1<<2 | 1<<3 | 1<<4,
	cells.SA4: 1<<2 | 1<<3,
	cells.SA5: 1 << 2,
	cells.SA6: 1<<2 | 1<<3 | 1<<4 | 1<<7 | 1<<8,
}

type slots int64

// Schedule is what one SIB1 says about the warning SIBs. The zero value lists none.
type Schedule struct {
	place  place
	listed sibSet
	// Windows are in slots. An LTE subframe counts as one.
	perSubframe slots
	windows     [3]struct{ opens, period slots } // from SIB10
	length      slots
	uplink      uint16
	nr          *sib.ServingCell
}

// ScheduleOf reads a decoded SIB1. An NR one that does not give the subcarrier spacing places no window.
func ScheduleOf(s *sib.SIB1) *Schedule {
	sch := &Schedule{perSubframe: 1, length: slots(s.SIWindowLength), uplink: uplink[s.Duplex], place: placeOf(s)}
	if s.NR != nil {
		if sch.nr = s.NR.Serving; sch.nr == nil {
			return sch
		}
		sch.perSubframe, sch.length = slotsPerSubframe(sch.nr), slots(s.NR.WindowSlots)
	}
	for n, info := range s.SchedulingInfoList {
		opens, period := slots(n)*sch.length, slots(info.Periodicity.Time())*sch.perSubframe
		for _, t := range info.SIBs {
			// No frame has SFN mod T = floor(x/10) if x is past the period (TS 36.331 5.2.3, TS 38.331 5.2.2.3.2).
			if set := setOf(t); set&^sch.listed != 0 && opens < period {
				sch.listed |= set
				w := &sch.windows[t-sib.Type10]
				w.opens, w.period = opens, period
			}
		}
	}
	return sch
}

// Window returns where a warning SIB's window opens within its period. The period is 0 if it has none.
// A window that is not whole subframes is given as those that it touches.
func (s *Schedule) Window(t sib.Type) (opens, length, period cells.Time) {
	w, per := s.windows[t-sib.Type10], max(1, s.perSubframe)
	opens = cells.Time(w.opens / per)
	return opens, cells.Time((w.opens+s.length+per-1)/per) - opens, cells.Time(w.period / per)
}

// Deafness is why handsets do not look for a SIB in some subframe. It is empty if they do.
type Deafness string

// The reasons of TS 36.331 5.2.3 and TS 38.331 5.2.2.3.2 that SIB1 shows.
const (
	NoWindow       Deafness = "its SI window never opens"
	OutsideWindow  Deafness = "that is outside its SI window"
	SIB1Subframe   Deafness = "that is SIB1's subframe"
	UplinkSubframe Deafness = "that is an uplink subframe"
	UplinkSlot     Deafness = "that is an uplink slot"
)

// Deaf says why a handset does not listen for a warning SIB in a subframe counted from SFN 0.
func (s *Schedule) Deaf(t sib.Type, now cells.Time) Deafness { return s.DeafInSlot(t, now, 0) }

// DeafInSlot is Deaf for one of the slots of an NR subframe, counted from 0.
func (s *Schedule) DeafInSlot(t sib.Type, now cells.Time, within int) Deafness {
	slot := slots(now)*s.perSubframe + slots(within)
	switch w := s.windows[t-sib.Type10]; {
	case w.period == 0:
		return NoWindow
	case (slot+w.period-w.opens)%w.period >= s.length:
		return OutsideWindow
	case s.nr != nil && isUplink(s.nr.TDD, slot):
		return UplinkSlot
	case s.nr != nil:
	case now%sib1Period == sib1Subframe:
		return SIB1Subframe
	case s.uplink>>(now%cells.Frame)&1 != 0:
		return UplinkSubframe
	}
	return ""
}
