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
	order, keys := make([]int, 0, len(enbs)), make([]uint64, len(enbs))
	for i := range enbs {
		if v.enb(i, &enbs[i]) {
			order, keys[i] = append(order, i), enbs[i].firstKey()
		}
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(a, b))
	})
	var reach *ENB // the eNB whose identities extend furthest so far
	var end uint64 // of those
	for _, i := range order {
		e := &enbs[i]
		switch {
		case reach == nil || keys[i] >= end:
		case e.RANNodeID() == reach.RANNodeID():
			v.add(i, -1, "%s %d is listed twice; give all its cells in one place", e.Noun(), e.Number())
		case e.IsGNB():
			v.add(i, -1, "gNBs %s and %s own the same cell identities (TS 38.413 9.3.1.6); renumber one", reach.globalID(), e.globalID())
		default:
			v.add(i, -1, "eNBs %s and %s own the same cell identities (TS 36.413 9.2.1.37); renumber one", reach.ID, e.ID)
		}
		if _, n := e.span(); reach == nil || keys[i]+n > end {
			reach, end = e, keys[i]+n
		}
	}
	return v.errs
}

// enb reports whether the eNB's id is good enough to compare with the others.
func (v *validator) enb(i int, e *ENB) bool {
	if err := e.checkID(); err != nil {
		v.add(i, -1, "%w", err)
		return false
	}
	if e.NG != nil {
		if err := e.NG.checkSlices(); err != nil {
			v.add(i, -1, "%s %d: %w", e.Noun(), e.Number(), err)
		}
	}
	if !e.ID.PLMN.Valid() {
		v.add(i, -1, "%s %d has the PLMN %s, which is not decimal", e.Noun(), e.Number(), e.ID.PLMN)
	}
	if len(e.Cells) == 0 {
		v.add(i, -1, "%s %d has no cell", e.Noun(), e.Number())
	}
	node, setup := "an eNB", "S1"
	if e.NG != nil {
		node, setup = "a node", "NG"
	}
	if !ascending(e.Cells) {
		seen := make(map[uint64]bool, len(e.Cells))
		for j := range e.Cells {
			if seen[e.Cells[j].identity()] {
				v.add(i, j, "cell %s is listed twice; each cell of %s needs its own id", e.Label(j), node)
			}
			seen[e.Cells[j].identity()] = true
		}
	}
	if len(e.Cells) > MaxTACsPerENB {
		tacs := map[TAC5GS]bool{}
		for j := range e.Cells {
			tacs[e.AreaCode(j)] = true
		}
		if len(tacs) > MaxTACsPerENB {
			v.add(i, -1, "%s %d has %d TACs; %s Setup carries at most %d", e.Noun(), e.Number(), len(tacs), setup, MaxTACsPerENB)
		}
	}
	for j := range e.Cells {
		if err := v.cell(e, &e.Cells[j]); err != nil {
			v.add(i, j, "cell %s: %w", e.Label(j), err)
		}
	}
	return true
}

func (e *ENB) checkID() error {
	switch id := e.ID.ENB; {
	case e.IsGNB() && (e.NG.GNB.Bits < MinGNBIDBits || e.NG.GNB.Bits > MaxGNBIDBits):
		return fmt.Errorf("gNB %d has an id of %d bits; NGAP allows %d to %d", e.Number(), e.NG.GNB.Bits, MinGNBIDBits, MaxGNBIDBits)
	case e.IsGNB() && !e.NG.GNB.Valid():
		return fmt.Errorf("gNB id %d does not fit %d bits", e.Number(), e.NG.GNB.Bits)
	case !id.Valid():
		return fmt.Errorf("eNB id %d does not fit the %d bits of a %s eNB", id.Value, id.Kind.Bits(), id.Kind)
	case e.NG != nil && id.Kind == Home:
		return fmt.Errorf("ng-eNB %d has a home eNB's id, which NGAP cannot carry (TS 38.413 9.3.1.8)", id.Value)
	}
	return nil
}

func (ng *NG) checkSlices() error {
	if len(ng.Slices) > MaxSlices {
		return fmt.Errorf("it has %d slices; NG Setup carries at most %d", len(ng.Slices), MaxSlices)
	}
	for i, s := range ng.Slices {
		if s.SD >= 1<<24 || slices.Contains(ng.Slices[:i], s) {
			return fmt.Errorf("slice %s is repeated, or its SD is longer than 3 octets", s)
		}
	}
	return nil
}

func (v *validator) cell(e *ENB, c *Cell) error {
	cgi, plmns := "ECGI", MaxPLMNs
	if c.NR {
		cgi, plmns = "NR CGI", MaxNRPLMNs
	}
	switch first, n := e.span(); {
	case c.NR != e.IsGNB():
		return errors.New("a gNB has NR cells only, and no other node has any")
	case c.ECGI.PLMN != e.ID.PLMN || c.identity()-first >= n:
		return fmt.Errorf("its %s %s does not begin with its %s's id %s", cgi, c.CGI(), e.Noun(), e.globalID())
	case c.Radio != nil && c.NR != (c.Radio.NR != nil):
		return errors.New("its settings are the other radio's; an NR cell's start from DefaultNRRadio, and an LTE cell's from DefaultRadio")
	case c.TAC5GS > MaxTAC5GS:
		return fmt.Errorf("its TAC %d is longer than 3 octets", c.TAC5GS)
	case e.NG != nil && c.TAC != 0 && c.TAC5GS == 0:
		return fmt.Errorf("it has a TAC but no TAC5GS, which is the one that its %s uses", e.Noun())
	case len(c.OtherPLMNs) >= plmns:
		return fmt.Errorf("it has %d PLMNs; SIB1 carries at most %d", len(c.OtherPLMNs)+1, plmns)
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
		if cells[i-1].identity() >= cells[i].identity() {
			return false
		}
	}
	return true
}
