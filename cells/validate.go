package cells

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// ConfigError is a fault in the eNBs given to NewNetwork.
type ConfigError struct {
	// At is the place in the order given. Cell is -1 for a fault of the eNB, and both are for one of the network.
	At  Ref
	Err error
}

// ConfigErrors is every fault that NewNetwork found.
type ConfigErrors []ConfigError

func (c ConfigErrors) Error() string {
	lines := make([]string, len(c))
	for i, e := range c {
		lines[i] = e.Err.Error()
	}
	return strings.Join(lines, "\n")
}

// maxConfigErrors keeps one mistake, repeated through a national inventory, from filling memory.
const maxConfigErrors = 100

type validator struct {
	errs   ConfigErrors
	radios map[*Radio]bool
	last   *Radio
}

func (v *validator) add(enb, cell int, format string, args ...any) {
	if len(v.errs) < maxConfigErrors {
		v.errs = append(v.errs, ConfigError{Ref{enb, cell}, fmt.Errorf(format, args...)})
	}
}

func validate(enbs []ENB) ConfigErrors {
	if len(enbs) == 0 {
		return ConfigErrors{{Ref{-1, -1}, errors.New("the network has no eNB")}}
	}
	v := validator{radios: map[*Radio]bool{nil: true}}
	order := make([]int, 0, len(enbs))
	for i := range enbs {
		if v.enb(i, &enbs[i]) {
			order = append(order, i)
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(enbs[a].firstKey(), enbs[b].firstKey()), cmp.Compare(a, b))
	})
	var reach *ENB // the eNB whose identities extend furthest so far
	end := func(e *ENB) uint64 { return e.firstKey() + uint64(e.ID.ENB.Capacity()) }
	for _, i := range order {
		e := &enbs[i]
		switch {
		case reach == nil || e.firstKey() >= end(reach):
		case e.ID == reach.ID:
			v.add(i, -1, "eNB %d is listed twice; give all its cells in one place", e.ID.ENB.Value)
		default:
			v.add(i, -1, "eNBs %s and %s own the same cell identities (TS 36.413 9.2.1.37); renumber one", reach.ID, e.ID)
		}
		if reach == nil || end(e) > end(reach) {
			reach = e
		}
	}
	return v.errs
}

// enb reports whether the eNB's id is good enough to compare with the others.
func (v *validator) enb(i int, e *ENB) bool {
	id := e.ID.ENB
	if !id.Valid() {
		v.add(i, -1, "eNB id %d does not fit the %d bits of a %s eNB", id.Value, id.Kind.Bits(), id.Kind)
		return false
	}
	if !e.ID.PLMN.Valid() {
		v.add(i, -1, "eNB %d has the PLMN %s, which is not decimal", id.Value, e.ID.PLMN)
	}
	if len(e.Cells) == 0 {
		v.add(i, -1, "eNB %d has no cell", id.Value)
	}
	if !ascending(e.Cells) {
		seen := make(map[CellIdentity]bool, len(e.Cells))
		for j := range e.Cells {
			if seen[e.Cells[j].ECGI.Cell] {
				v.add(i, j, "cell %s is listed twice; each cell of an eNB needs its own id", e.Label(j))
			}
			seen[e.Cells[j].ECGI.Cell] = true
		}
	}
	if len(e.Cells) > MaxTACsPerENB {
		tacs := map[TAC]bool{}
		for j := range e.Cells {
			tacs[e.Cells[j].TAC] = true
		}
		if len(tacs) > MaxTACsPerENB {
			v.add(i, -1, "eNB %d has %d TACs; S1 Setup carries at most %d", id.Value, len(tacs), MaxTACsPerENB)
		}
	}
	for j := range e.Cells {
		if err := v.cell(e, &e.Cells[j]); err != nil {
			v.add(i, j, "cell %s: %w", e.Label(j), err)
		}
	}
	return true
}

func (v *validator) cell(e *ENB, c *Cell) error {
	switch {
	case c.ECGI.PLMN != e.ID.PLMN || !e.ID.ENB.Owns(c.ECGI.Cell):
		return fmt.Errorf("its ECGI %s does not begin with its eNB's id %s", c.ECGI, e.ID)
	case len(c.OtherPLMNs) >= MaxPLMNs:
		return fmt.Errorf("it has %d PLMNs; SIB1 carries at most %d", len(c.OtherPLMNs)+1, MaxPLMNs)
	case len(c.EAIs) > MaxEAIsPerCell:
		return fmt.Errorf("it is in %d emergency areas; the limit is %d", len(c.EAIs), MaxEAIsPerCell)
	case c.SFNOffset > MaxSFN:
		return fmt.Errorf("sfn_offset %d is over %d", c.SFNOffset, MaxSFN)
	case c.Located && !c.Position.Valid():
		return fmt.Errorf("latitude %v and longitude %v are not on the globe", c.Position.Lat, c.Position.Lon)
	}
	for i, p := range c.OtherPLMNs {
		if !p.Valid() || p == c.ECGI.PLMN || slices.Contains(c.OtherPLMNs[:i], p) {
			return fmt.Errorf("PLMN %s is repeated or not decimal", p)
		}
	}
	for i, eai := range c.EAIs {
		if eai > MaxEAI || slices.Contains(c.EAIs[:i], eai) {
			return fmt.Errorf("emergency area %s is repeated or longer than 3 octets", eai)
		}
	}
	if c.Radio == v.last || v.radios[c.Radio] {
		return nil
	}
	v.last, v.radios[c.Radio] = c.Radio, true
	return c.Radio.Validate()
}

func ascending(cells []Cell) bool {
	for i := 1; i < len(cells); i++ {
		if cells[i-1].ECGI.Cell >= cells[i].ECGI.Cell {
			return false
		}
	}
	return true
}
