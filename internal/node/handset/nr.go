package handset

import (
	"errors"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

// nrPaging is what TS 38.304 7.1 needs beside T and N. The zero value is an LTE cell's.
type nrPaging struct {
	offset, ns int
	subframes  [4]cells.Time // by i_s
}

func (c Camp) isNR() bool { return c.nr.ns > 0 }

// NRCamp reads an NR cell's paging occasions from its SIB1. It says why if they are not ones that handsets here can
// follow, who keep time in subframes and know of one beam.
func NRCamp(s *sib.NRSIB1) (Camp, error) {
	cell := s.Serving
	if cell == nil || !cell.PagingSpace.Present {
		return Camp{}, errors.New("SIB1 has no paging search space")
	}
	space, per := cell.PagingSpace.Value, slotsPerSubframe(cell)
	frame := per * slots(cells.Frame)
	switch pattern := slots(cell.TDD[0].Slots) + slots(cell.TDD[1].Slots); {
	case space.Period == 0:
		return Camp{}, errors.New("SIB1 does not give the slots of the paging search space")
	case cell.Beams != 1 || cell.MovedOccasions:
		return Camp{}, errors.New("the cell pages on several beams, or moves its occasions")
	case frame%slots(space.Period) != 0 || pattern > 0 && frame%pattern != 0:
		return Camp{}, errors.New("the paging occasions differ from frame to frame")
	}
	p := nrPaging{offset: int(cell.PagingOffset)}
	for slot := slots(0); slot < frame && p.ns < int(cell.Ns); slot++ {
		if int(slot+frame-slots(space.Offset))%space.Period >= space.Duration || isUplink(cell.TDD, slot) {
			continue
		}
		if p.subframes[p.ns] = cells.Time(slot / per); p.ns > 0 && p.subframes[p.ns] == p.subframes[p.ns-1] {
			return Camp{}, errors.New("two paging occasions are in one subframe")
		}
		p.ns++
	}
	if p.ns < int(cell.Ns) {
		return Camp{}, errors.New("the paging occasions run past their frame")
	}
	return Camp{PagingCycle: cell.PagingCycle, NB: cell.N, nr: p}, nil
}

// nrOccasion is occasion by TS 38.304 7.1: (SFN + PF_offset) mod T = (T div N) * (UE_ID mod N).
func (c Camp) nrOccasion(id int) cells.Time {
	t := int(c.cycle())
	n := c.occasions() / c.nr.ns
	return cells.Frames((t/n*(id%n)+t-c.nr.offset)%t).Time() + c.nr.subframes[id/n%c.nr.ns]
}

func slotsPerSubframe(c *sib.ServingCell) slots { return slots(c.SCS / 15) }

// isUplink reports whether every symbol of a slot, counted from SFN 0, is uplink (TS 38.213 11.1).
func isUplink(tdd cells.TDD, slot slots) bool {
	first, both := slots(tdd[0].Slots), slots(tdd[0].Slots)+slots(tdd[1].Slots)
	if both == 0 {
		return false
	}
	if slot %= both; slot < first {
		return slot >= first-slots(tdd[0].UplinkSlots)
	}
	return slot >= both-slots(tdd[1].UplinkSlots)
}
