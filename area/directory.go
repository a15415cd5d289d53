package area

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// Directory finds the eNBs of a network that a list concerns. It builds each table when first asked,
// so it is for one goroutine at a time. The zero value has no eNBs.
type Directory struct {
	network *cells.Network
	tais    map[core]nodeTable // by TAC
	eais    nodeTable
}

// NewDirectory returns the directory of a network.
func NewDirectory(n *cells.Network) *Directory { return &Directory{network: n} }

// core is a PLMN's EPS or its 5GS, which number their tracking areas apart.
type core struct {
	plmn cells.PLMN
	ng   bool
}

func (d *Directory) taiTable(of core) nodeTable {
	if d.tais != nil {
		return d.tais[of]
	}
	d.tais = map[core]nodeTable{}
	var open core // whose table is out of the map, since most cells in a row have the same
	var t nodeTable
	add := func(to core, tac cells.TAC5GS, node int) {
		if to != open {
			d.tais[open], open = t, to
			t = d.tais[to]
		}
		if len(t) == 0 || t[len(t)-1] != t.pair(key(tac), uint32(node)) {
			t = t.add(key(tac), node)
		}
	}
	enbs := d.network.ENBs()
	for i := range enbs {
		e := &enbs[i]
		for j := range e.Cells {
			add(core{e.ID.PLMN, e.NG != nil}, e.AreaCode(j), i)
			for _, p := range e.Cells[j].OtherPLMNs {
				add(core{p, e.NG != nil}, e.AreaCode(j), i)
			}
		}
	}
	d.tais[open] = t
	for c, t := range d.tais {
		d.tais[c] = t.sorted()
	}
	return d.tais[of]
}

func (d *Directory) eaiTable() nodeTable {
	if d.eais == nil {
		t, enbs := nodeTable{}, d.network.ENBs()
		for i := range enbs {
			from := len(t)
			for j := range enbs[i].Cells {
				t = t.addEAIs(&enbs[i], j, i)
			}
			t = t[:from+len(t[from:].sorted())]
		}
		d.eais = t.sorted()
	}
	return d.eais
}

// ENBs returns, in ascending order, the indexes of the eNBs with a cell that l names.
// The list may have the cells of both radios, or the TAIs of both core networks.
func (d *Directory) ENBs(l List) []int {
	found := []int{}
	if d.network == nil {
		return found
	}
	if l.Everywhere() {
		for i := range d.network.ENBs() {
			found = append(found, i)
		}
		return found
	}
	for _, id := range l.Cells {
		if ref, ok := d.network.Find(id); ok {
			found = append(found, ref.ENB)
		}
	}
	for _, id := range l.NRCells {
		if ref, ok := d.network.FindCGI(id.CGI()); ok {
			found = append(found, ref.ENB)
		}
	}
	tacs := map[core][]key{}
	for _, tai := range l.TAIs {
		tacs[core{tai.PLMN, false}] = append(tacs[core{tai.PLMN, false}], key(tai.TAC))
	}
	for _, tai := range l.TAIs5GS {
		tacs[core{tai.PLMN, true}] = append(tacs[core{tai.PLMN, true}], key(tai.TAC))
	}
	for of, keys := range tacs {
		found = d.taiTable(of).appendMembers(found, keys)
	}
	if len(tacs) == 0 && len(l.EAIs) > 0 {
		keys := make([]key, len(l.EAIs))
		for i, eai := range l.EAIs {
			keys[i] = key(eai)
		}
		found = d.eaiTable().appendMembers(found, keys)
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// Cells returns the cells that l names, eNB by eNB, and within one in the order of the list.
func (d *Directory) Cells(l List) (found []cells.Ref) {
	var m Match
	q := NewQuery(l)
	for _, e := range d.ENBs(l) {
		(&Index{enb: &d.network.ENBs()[e]}).Lookup(q, &m)
		for _, c := range m.Cells {
			found = append(found, cells.Ref{ENB: e, Cell: c})
		}
	}
	return found
}
