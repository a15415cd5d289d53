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

// SIB1 is in subframe 5 of every even frame (TS 36.331 5.2.1.2).
const (
	sib1Period   = 2 * cells.Frame
	sib1Subframe = 5
)

// nextSIB1 returns the first subframe from t on that carries SIB1.
func nextSIB1(t cells.Time) cells.Time {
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

// Schedule is what one SIB1 says about the warning SIBs. The zero value lists none.
type Schedule struct {
	place   place
	listed  sibSet
	windows [3]struct{ opens, period cells.Time } // from SIB10
	length  cells.Time
	uplink  uint16
}

// ScheduleOf reads a decoded SIB1.
func ScheduleOf(s *sib.SIB1) *Schedule {
	sch := &Schedule{length: s.SIWindowLength, uplink: uplink[s.Duplex], place: place{s.PLMNs[0], s.TAC, s.CellIdentity}}
	for n, info := range s.SchedulingInfoList {
		opens, period := cells.Time(n)*s.SIWindowLength, info.Periodicity.Time()
		for _, t := range info.SIBs {
			// No frame has SFN mod T = floor(x/10) if x is past the period (TS 36.331 5.2.3).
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
func (s *Schedule) Window(t sib.Type) (opens, length, period cells.Time) {
	w := s.windows[t-sib.Type10]
	return w.opens, s.length, w.period
}

// Deafness is why handsets do not look for a SIB in some subframe. It is empty if they do.
type Deafness string

// The reasons of TS 36.331 5.2.3 that SIB1 shows.
const (
	NoWindow       Deafness = "its SI window never opens"
	OutsideWindow  Deafness = "that is outside its SI window"
	SIB1Subframe   Deafness = "that is SIB1's subframe"
	UplinkSubframe Deafness = "that is an uplink subframe"
)

// Deaf says why a handset does not listen for a warning SIB in a subframe counted from SFN 0.
func (s *Schedule) Deaf(t sib.Type, now cells.Time) Deafness {
	switch w := s.windows[t-sib.Type10]; {
	case w.period == 0:
		return NoWindow
	case (now+w.period-w.opens)%w.period >= s.length:
		return OutsideWindow
	case now%sib1Period == sib1Subframe:
		return SIB1Subframe
	case s.uplink>>(now%cells.Frame)&1 != 0:
		return UplinkSubframe
	}
	return ""
}
