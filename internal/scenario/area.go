package scenario

import (
	"fmt"
	"math"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
)

// tai is a tracking area as files have it. The same digits name one in the EPS, if they fit, and one in the 5GS.
type tai cells.TAI5GS

func parseTAI(s string) (tai, error) {
	t, err := cells.ParseTAI5GS(s)
	if err != nil {
		_, err = cells.ParseTAI(s)
	}
	return tai(t), err
}

// addTo adds the area to the lists of those core networks that n has nodes of.
func (t tai) addTo(list *area.List, n *cells.Network) error {
	_, ngENBs, gnbs := n.Nodes()
	ng := ngENBs + gnbs
	if ng > 0 {
		list.TAIs5GS = append(list.TAIs5GS, cells.TAI5GS(t))
	}
	switch {
	case t.TAC <= math.MaxUint16 && (ng == 0 || ng < len(n.ENBs())):
		list.TAIs = append(list.TAIs, cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)})
	case ng == 0:
		_, err := cells.ParseTAI(cells.TAI5GS(t).String())
		return err
	}
	return nil
}

func (l *loader) addTAI(list *area.List, f form.Field[tai]) bool {
	if !f.OK || l.network == nil {
		return false
	}
	err := f.V.addTo(list, l.network.Network)
	if err != nil {
		f.Failf("%v", err)
	}
	return err == nil
}

type areaKeys struct {
	Cells form.List[string]    `key:"cells" doc:"cells of either radio, as in 411/1; with the PLMN first for one outside the network"`
	TAIs  form.List[tai]       `key:"tais" doc:"tracking areas, as in 001-01/7"`
	EAIs  form.List[cells.EAI] `key:"eais" doc:"emergency areas, as in 130001"`
}

// area reads a list that may have the cells of both radios, or the TAIs of both core networks.
func (l *loader) area(f form.Field[areaKeys]) (list area.List) {
	if !f.Given {
		return list
	}
	kind, n := oneOf(f, "area", "cells", "tais", "eais"), len(f.V.Cells.V)+len(f.V.TAIs.V)+len(f.V.EAIs.V)
	if kind == "" {
		return list
	}
	if n < 1 || n > area.MaxEntries {
		f.Failf("area has %d entries; a list has 1 to %d, and no area at all means every cell", n, area.MaxEntries)
		return list
	}
	for _, c := range f.V.Cells.V {
		if c.OK && l.network != nil {
			list.Add(l.cgi(c))
		}
	}
	for _, t := range f.V.TAIs.V {
		l.addTAI(&list, t)
	}
	list.EAIs = form.Values(f.V.EAIs)
	return list
}

// cgi reads a cell of a request, which may name one that the network lacks. That is taken to be of a macro eNB,
// unless its node is a gNB, its label begins with gnb, or the network has only gNBs.
func (l *loader) cgi(f form.Field[string]) cells.CGI {
	ref, err := l.network.Lookup(f.V)
	if err == nil {
		return l.network.Cell(ref).CGI()
	}
	first := &l.network.ENBs()[0]
	nr, bits := first.IsGNB() || strings.Contains(f.V, "gnb"), uint8(cells.MinGNBIDBits)
	if i, absent := l.network.LookupENB(f.V[:max(0, strings.LastIndexByte(f.V, '/'))]); absent == nil {
		if first = &l.network.ENBs()[i]; first.IsGNB() {
			nr, bits = true, first.NG.GNB.Bits
		}
	}
	if id, ok := parseNRCell(f.V, first.ID.PLMN, bits, nr); ok {
		return id.CGI()
	}
	id, unread := parseMacroCell(f.V, first.ID.PLMN)
	if unread != nil || nr {
		f.Failf("%v", err)
	}
	return id.CGI()
}

// cellParts splits a label after its PLMN, which is plmn if it has none.
func cellParts(s string, plmn cells.PLMN) (cells.PLMN, []string) {
	parts := strings.Split(s, "/")
	if p, err := cells.ParsePLMN(parts[0]); err == nil {
		return p, parts[1:]
	}
	return plmn, parts
}

// parseNRCell reads an NR CGI as it prints, or if split is set, the id of a gNB that has these bits and the cell's.
func parseNRCell(s string, plmn cells.PLMN, bits uint8, split bool) (cells.NRCGI, bool) {
	plmn, parts := cellParts(s, plmn)
	switch {
	case len(parts) == 1 && strings.Contains(s, "/0x"):
		n, ok := cells.ParseNumber(parts[0])
		return cells.NRCGI{PLMN: plmn, Cell: cells.NRCellIdentity(n)}, ok && n <= uint64(cells.MaxNRCellIdentity)
	case len(parts) == 2 && split:
		n, isID := cells.ParseNumber(strings.TrimPrefix(parts[0], "gnb"))
		local, isLocal := cells.ParseNumber(parts[1])
		id := cells.GNBID{Value: uint32(n), Bits: bits}
		return cells.NRCGI{PLMN: plmn, Cell: id.Cell(uint32(local))}, isID && isLocal && n>>bits == 0 && local < uint64(id.Capacity())
	}
	return cells.NRCGI{}, false
}

// parseMacroCell reads a cell of a macro eNB with no network to look it up in. plmn is for a label that has none.
func parseMacroCell(s string, plmn cells.PLMN) (cells.ECGI, error) {
	if plmn, parts := cellParts(s, plmn); len(parts) == 2 {
		id, isID := cells.ParseNumber(parts[0])
		local, isLocal := cells.ParseNumber(parts[1])
		if isID && isLocal && id < 1<<20 && local < 256 {
			return cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(id<<8 | local)}, nil
		}
	}
	return cells.ECGI{}, fmt.Errorf("%q is not a cell; write a macro eNB's id and the cell's, up to 255, as in 411/1 or 001-01/411/1", s)
}

// ParseArea reads tai:001-01/7 or eai:130001 as a list of one area of the network. Any other name is no area, and no error.
func ParseArea(n *cells.Network, name string) (list area.List, isArea bool, err error) {
	switch kind, value, _ := strings.Cut(strings.TrimSpace(name), ":"); kind {
	case "tai":
		t, err := parseTAI(value)
		if err == nil {
			err = t.addTo(&list, n)
		}
		return list, true, err
	case "eai":
		list.EAIs = make([]cells.EAI, 1)
		list.EAIs[0], err = cells.ParseEAI(value)
	}
	return list, !list.Everywhere(), err
}

// cellsIn returns the cells of one area. None is a mistake, since anything holds of no cells.
func (l *loader) cellsIn(at form.Place, one area.List) []cells.Ref {
	if l.network == nil {
		return nil
	}
	refs := l.areas().Cells(one)
	switch {
	case refs != nil:
	case one.TAIs != nil:
		at.Failf("no cell of the network is in tracking area %s", one.TAIs[0])
	case one.TAIs5GS != nil:
		at.Failf("no cell of the network is in tracking area %s", one.TAIs5GS[0])
	default:
		at.Failf("no cell of the network is in emergency area %s", one.EAIs[0])
	}
	return refs
}
