package scheduler

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

// slot is a place in SIB1's list of SI messages, counted from the first after the ordinary ones.
type slot int8

const noSlot slot = -1

// listing holds the slots of SIB10, SIB11 and SIB12.
type listing [cells.WarningSIs]slot

var unlisted = listing{noSlot, noSlot, noSlot}

func (l listing) primary() slot       { return l[0] }
func (l listing) text(lane lane) slot { return l[1+lane] }

// relist brings SIB1 up to date. A SIB keeps its slot for as long as it is
// needed, so its window never moves; a new one takes the first that is free.
func (c *Cell) relist() {
	needed := [len(c.listing)]bool{c.primary != nil}
	for i := range c.runs {
		if r := &c.runs[i]; r.due != cells.Never {
			needed[1+r.plan.lane] = true
		}
	}
	for i, need := range needed {
		if !need {
			c.listing[i] = noSlot
		}
	}
	for i, need := range needed {
		for s := slot(0); need && c.listing[i] == noSlot; s++ {
			if !slices.Contains(c.listing[:], s) {
				c.listing[i], c.wake = s, min(c.wake, c.now)
			}
		}
	}
	c.stale = false
}

// Bands for SIB1, which must name one. Nothing else depends on them.
const (
	fddBand = 7
	tddBand = 38
)

// sib1 encodes the cell's SIB1. A free slot before a used one is an SI message with no SIB.
func (c *Cell) sib1() []byte {
	radio := c.timing.radio
	s := sib.SIB1{PLMNs: c.config.PLMNs(), TAC: c.config.TAC, CellIdentity: c.config.ECGI.Cell,
		FreqBandIndicator: fddBand, Duplex: radio.Duplex, SIWindowLength: radio.SIWindow}
	if radio.Duplex != cells.FDD {
		s.FreqBandIndicator = tddBand
	}
	ordinary := [...]sib.Type{3, 4, 5, 6, 7, 8, 9, 13, 14, 15, 16, 17, 18}
	for i, period := range radio.OtherSI {
		si := sib.SchedulingInfo{Periodicity: period}
		if i < len(ordinary) {
			si.SIBs = ordinary[i : i+1]
		}
		s.SchedulingInfoList = append(s.SchedulingInfoList, si)
	}
	for used := range slices.Max(c.listing[:]) + 1 {
		si := sib.SchedulingInfo{Periodicity: radio.WarningPeriodicity}
		if i := slices.Index(c.listing[:], used); i >= 0 {
			si.SIBs = []sib.Type{sib.Type10 + sib.Type(i)}
		}
		s.SchedulingInfoList = append(s.SchedulingInfoList, si)
	}
	return must(s.Append(nil))
}
