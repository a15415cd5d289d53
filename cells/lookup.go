package cells

import (
	"fmt"
	"math"
	"strings"
)

// numbered appends the gNBs, or the other nodes, whose id has this value at any length.
func (n *Network) numbered(found []int, p PLMN, value uint32, gnb bool) []int {
	add := func(i int, ok bool) {
		if ok {
			found = append(found, i)
		}
	}
	for kind := Macro; !gnb && kind <= LongMacro; kind++ {
		if id := (ENBID{kind, value}); id.Valid() {
			add(n.FindENB(GlobalENBID{p, id}))
		}
	}
	for bits := uint8(MinGNBIDBits); gnb && bits <= MaxGNBIDBits; bits++ {
		if id := (GNBID{value, bits}); id.Valid() {
			add(n.FindRANNode(GlobalRANNodeID{GNB: GlobalGNBID{p, id}}))
		}
	}
	return found
}

// LookupENB returns the eNB that a label such as 411 or 001-01/411 names. It is a gNB if no eNB has the number, or after gnb, as in gnb411.
func (n *Network) LookupENB(label string) (int, error) {
	if len(n.enbs) == 0 {
		return 0, fmt.Errorf("the network has no eNB %s, nor any other", label)
	}
	plmns, number := n.plmns, label
	if prefix, rest, ok := strings.Cut(label, "/"); ok {
		p, err := ParsePLMN(prefix)
		if err != nil {
			return 0, fmt.Errorf("%q is not an eNB; write its id, as in 411 or 001-01/411", label)
		}
		plmns, number = []PLMN{p}, rest
	}
	number, onlyGNB := strings.CutPrefix(number, gnbPrefix)
	article, noun := "an ", "eNB"
	if onlyGNB || n.gnbs == len(n.enbs) {
		article, noun = "a ", "gNB"
	} else if n.gnbs > 0 {
		noun = "eNB or gNB"
	}
	value, ok := ParseNumber(number)
	if !ok || value > math.MaxUint32 || noun == "eNB" && value > uint64(MaxCellIdentity) {
		return 0, fmt.Errorf("%q is not %s; write its id, as in 411", label, article+noun)
	}
	var found []int
	for _, p := range plmns {
		before := len(found)
		if !onlyGNB {
			found = n.numbered(found, p, uint32(value), false)
		}
		if len(found) == before && n.gnbs > 0 {
			found = n.numbered(found, p, uint32(value), true)
		}
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("the network has no %s %s; its first is %s", noun, label, n.ENBLabel(0))
	case 1:
		return found[0], nil
	}
	a, b := &n.enbs[found[0]], &n.enbs[found[1]]
	return 0, fmt.Errorf("%s %s could be %s or %s; put the PLMN first, as in %s/%d", noun, label, a.globalID(), b.globalID(), a.ID.PLMN, value)
}

// Lookup returns the cell that a label such as 411/1 or 001-01/411/1 names.
func (n *Network) Lookup(label string) (Ref, error) {
	if len(n.enbs) == 0 {
		return Ref{}, fmt.Errorf("no cell %s: the network has no eNB", label)
	}
	cut := strings.LastIndexByte(label, '/')
	local, ok := ParseNumber(label[cut+1:])
	if cut < 0 || !ok {
		return Ref{}, fmt.Errorf("%q is not a cell; write the eNB id, a slash and the cell id, as in %s", label, n.Label(Ref{}))
	}
	i, err := n.LookupENB(label[:cut])
	if err != nil {
		return Ref{}, fmt.Errorf("no cell %s: %w", label, err)
	}
	e := &n.enbs[i]
	if first, count := e.span(); local < count {
		if c, ok := e.FindCGI(CGI{e.ID.PLMN, e.IsGNB(), first + local}); ok {
			return Ref{i, c}, nil
		}
	}
	var has []string
	for c := range min(len(e.Cells), 8) {
		has = append(has, e.Label(c))
	}
	if len(e.Cells) > len(has) {
		has = append(has, "and more")
	}
	return Ref{}, fmt.Errorf("the network has no cell %s; that %s has %s", label, e.Noun(), strings.Join(has, ", "))
}
