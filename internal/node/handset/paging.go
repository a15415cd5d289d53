package handset

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

// Identities is how many values UE_ID has (TS 36.304 7.1), and so how many handsets a crowd has.
const Identities = 1024

// Camp is what a handset knows from MIB and SIB2, which are not simulated, or from an NR cell's SIB1.
type Camp struct {
	PagingCycle cells.Frames
	NB          cells.NB
	TDD         bool
	SFNOffset   cells.SFN
	nr          nrPaging
}

// CampOn returns what handsets know on a simulated cell. In NR they read it from the system information, which must be sound.
func CampOn(c *cells.Cell, systemInformation func() (sib1, first []byte)) Camp {
	if c.Radio.NR == nil {
		return Camp{PagingCycle: c.Radio.PagingCycle, NB: c.Radio.NB, TDD: c.Radio.Duplex != cells.FDD, SFNOffset: c.SFNOffset}
	}
	var camp Camp
	sib1, _ := systemInformation()
	m, err := sib.Decode(sib1, true)
	if err == nil {
		camp, err = NRCamp(m.SIB1.NR)
	}
	if err != nil {
		panic("handset: a simulated cell's SIB1 does not say when it pages: " + err.Error())
	}
	camp.SFNOffset = c.SFNOffset
	return camp
}

// cycle is T of TS 36.304 7.1.
func (c Camp) cycle() cells.Frames { return min(max(c.PagingCycle, 32), 256) }

// occasions is nB, the paging occasions in a cycle.
func (c Camp) occasions() int {
	return max(1, c.nr.ns) * 4 * int(c.cycle()) >> min(c.NB, cells.OneThirtySecondT)
}

// The subframes of TS 36.304 7.2, by Ns and i_s.
var (
	fddOccasions = [...][]cells.Time{1: {9}, 2: {4, 9}, 4: {0, 4, 5, 9}}
	tddOccasions = [...][]cells.Time{1: {0}, 2: {0, 5}, 4: {0, 1, 5, 6}}
)

// occasion returns the subframe of the paging cycle in which a handset wakes (TS 36.304 7.1).
func (c Camp) occasion(ueID uint16) cells.Time {
	if c.isNR() {
		return c.nrOccasion(int(ueID % Identities))
	}
	id, t, nB := int(ueID%Identities), int(c.cycle()), c.occasions()
	n, ns := min(t, nB), max(1, nB/t)
	subframes := fddOccasions[ns]
	if c.TDD {
		subframes = tddOccasions[ns]
	}
	return cells.Frames(t/n*(id%n)).Time() + subframes[id/n%ns]
}

// Cycle returns the paging cycle's length.
func (c Camp) Cycle() cells.Time { return c.cycle().Time() }

// Untold is the part of a crowd that paging has not sent to a warning SIB.
type Untold struct {
	Occasions, Of int
	// First is the earliest of those occasions, as a subframe of the paging cycle.
	First cells.Time
}

// Untold returns who has not, from since until now, been paged with a SIB's flag and then found that SIB in SIB1.
func (c *Cell) Untold(t sib.Type, since, now cells.Time) Untold {
	u := Untold{Of: c.crowd.others + 1}
	for subframe, n := range c.wakes {
		for ; n != 0; n = c.handsets[n-1].sameOccasion {
			h := &c.handsets[n-1]
			h.catchUp(now+c.offset, c.onAir)
			if told := h.told[t-sib.Type10]; h.index == Crowd && (told == 0 || told < since+c.offset) {
				if u.Occasions++; u.Occasions == 1 {
					u.First = cells.Time(subframe)
				}
			}
		}
	}
	return u
}

// flagsOf returns the SIBs that a page tells a handset to look for (TS 36.331 5.3.2.3, TS 38.331 5.2.2.2.2).
func flagsOf(pdu []byte, nr bool) (flags sibSet) {
	p, err := sib.DecodePage(pdu, nr)
	if err == nil && p.ETWS {
		flags |= etws
	}
	if err == nil && p.CMAS {
		flags |= cmas
	}
	return flags
}
