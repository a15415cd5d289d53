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

// schedule is what one SIB1 says about the warning SIBs. The zero value lists none.
type schedule struct {
	place   place
	listed  sibSet
	windows [3]struct{ opens, period cells.Time } // from SIB10
	length  cells.Time
	uplink  uint16
}

func scheduleOf(s *sib.SIB1) *schedule {
	sch := &schedule{length: s.SIWindowLength, uplink: uplink[s.Duplex], place: place{s.PLMNs[0], s.TAC, s.CellIdentity}}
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

// open reports whether a handset listens for a listed SIB in this subframe (TS 36.331 5.2.3).
func (s *schedule) open(t sib.Type, now cells.Time) bool {
	w := s.windows[t-sib.Type10]
	return (now+w.period-w.opens)%w.period < s.length &&
		now%sib1Period != sib1Subframe && s.uplink>>(now%cells.Frame)&1 == 0
}
