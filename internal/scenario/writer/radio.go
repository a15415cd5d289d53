package writer

import (
	"slices"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

// withRadio adds the settings in which r differs from those that it would inherit.
func withRadio(to Map, inherited, r *cells.Radio, offset cells.SFN) Map {
	var m Map
	differs := func(yes bool, key string, v Value) {
		if yes {
			m = m.With(key, v)
		}
	}
	// other_si takes the inherited other_sibs away.
	sameSI := slices.Equal(r.OtherSI, inherited.OtherSI) && (r.OtherSIBs != nil || inherited.OtherSIBs == nil)
	sameSIBs := sameSI && inherited.OtherSIBs != nil && slices.EqualFunc(r.OtherSIBs, inherited.OtherSIBs, slices.Equal)
	name, keys, nb, nr := "radio", [...]string{"sib10", "sib11", "sib12"}, "nb", r.NR
	if nr == nil {
		differs(r.SIWindow != inherited.SIWindow, "si_window", Word("ms"+strconv.Itoa(int(r.SIWindow))))
	} else {
		name, keys, nb = "nr_radio", [...]string{"sib6", "sib7", "sib8"}, "n"
		old, slots := inherited.NR, nr.SCS.Slots(r.SIWindow)
		differs(nr.SCS != old.SCS, "scs", Word(uint8(nr.SCS)))
		differs(slots != old.SCS.Slots(inherited.SIWindow), "si_window", Word("s"+strconv.Itoa(slots)))
		differs(nr.PagingOffset != old.PagingOffset, "paging_offset", Word(nr.PagingOffset))
		differs(nr.Ns != old.Ns, "ns", Word(nr.Ns))
		differs(nr.TDD != old.TDD, "tdd", tdd(nr))
	}
	differs(!sameSI, "other_si", each(r.OtherSI, frames))
	differs(r.OtherSIBs != nil && !sameSIBs, "other_sibs", each(r.OtherSIBs, sibs))
	differs(r.WarningPeriodicity != inherited.WarningPeriodicity, "warning_periodicity", frames(r.WarningPeriodicity))
	var mapping Map
	for i, key := range keys {
		differs(r.Periodicities[i] != inherited.Periodicities[i], key+"_periodicity", frames(r.Periodicities[i]))
		mapping = mapping.With(key, Word(r.Mapping[i]))
	}
	differs(r.Mapping != inherited.Mapping, "mapping", mapping)
	differs(r.Permanent != inherited.Permanent, "permanent", Word(r.Permanent))
	differs(r.PagingCycle != inherited.PagingCycle, "paging_cycle", frames(r.PagingCycle))
	differs(r.NB != inherited.NB, nb, Word(r.NB))
	differs(r.Duplex != inherited.Duplex, "tdd", Word(r.Duplex))
	differs(!slices.Equal(r.MBSFN, inherited.MBSFN), "mbsfn", each(r.MBSFN, mbsfn))
	differs(r.Policy != inherited.Policy, "policy", Word(r.Policy))
	differs(r.Copies != inherited.Copies, "copies", Word(r.Copies))
	differs(r.PrimaryFor != inherited.PrimaryFor, "primary_for", Word(r.PrimaryFor))
	differs(r.MaxSegment != inherited.MaxSegment, "max_segment", Word(r.MaxSegment))
	differs(r.OtherSISize != inherited.OtherSISize, "other_si_size", Word(r.OtherSISize))
	differs(offset != 0, "sfn_offset", Word(offset))
	if m == nil {
		return to
	}
	return to.With(name, m)
}

// tdd gives the slots as letters. A scenario has one split of the symbols for all special slots.
func tdd(nr *cells.NR) Value {
	usual := cells.UsualTDD(nr.SCS)[0]
	for _, p := range nr.TDD {
		if p.DownlinkSlots+p.UplinkSlots < p.Slots && (p.DownlinkSymbols != usual.DownlinkSymbols || p.UplinkSymbols != usual.UplinkSymbols) {
			return Map{}.With("pattern", Word(nr.TDD)).With("dl_symbols", Word(p.DownlinkSymbols)).With("ul_symbols", Word(p.UplinkSymbols))
		}
	}
	return Word(nr.TDD)
}

func each[T any](items []T, value func(T) Value) List {
	list := List{}
	for _, item := range items {
		list = append(list, value(item))
	}
	return list
}

func frames(f cells.Frames) Value { return Word("rf" + strconv.Itoa(int(f))) }

func sibs(types []uint8) Value {
	return each(types, func(t uint8) Value { return Word(sib.Type(t)) })
}

func mbsfn(m cells.MBSFN) Value {
	return Map{}.With("period", Word(int(m.Period))).With("offset", Word(m.Offset)).With("subframes", Text(m.Allocation()))
}

// shared returns the settings to state once for these eNBs: those of the first cell.
// A key that nothing takes away again is left to each cell unless all have it.
func shared(inherited *cells.Radio, enbs ...cells.ENB) *cells.Radio {
	r := *enbs[0].Cells[0].Radio
	for _, e := range enbs {
		for _, c := range e.Cells {
			unsetWith(&r.MaxSegment, c.Radio.MaxSegment)
			unsetWith(&r.Copies, c.Radio.Copies)
			unsetWith(&r.OtherSISize, c.Radio.OtherSISize)
			unsetWith(&r.Mapping, c.Radio.Mapping)
			for i, p := range c.Radio.Periodicities {
				unsetWith(&r.Periodicities[i], p)
			}
		}
	}
	if r.Validate() != nil {
		return inherited
	}
	return &r
}

func unsetWith[T comparable](setting *T, other T) {
	if other == *new(T) {
		*setting = other
	}
}
