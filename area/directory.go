package area

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// Directory finds the eNBs of a network that a list concerns. It builds each table when first asked,
// so it is for one goroutine at a time. The zero value has no eNBs.
type Directory struct {
	network    *cells.Network
	tais, eais table
}

// NewDirectory returns the directory of a network.
func NewDirectory(n *cells.Network) *Directory { return &Directory{network: n} }

func (d *Directory) build(add func(table, *cells.Cell, int) table) table {
	t := table{}
	for i, e := range d.network.ENBs() {
		from := len(t)
		for j := range e.Cells {
			t = add(t, &e.Cells[j], i)
		}
		t = t[:from+len(t[from:].sorted())]
	}
	return t.sorted()
}

// ENBs returns, in ascending order, the indexes of the eNBs with a cell that l names.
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
	var t table
	var keys []key
	if len(l.TAIs) > 0 {
		if d.tais == nil {
			d.tais = d.build(table.addTAIs)
		}
		for _, tai := range l.TAIs {
			t, keys = d.tais, append(keys, taiKey(tai))
		}
	} else if len(l.EAIs) > 0 {
		if d.eais == nil {
			d.eais = d.build(table.addEAIs)
		}
		for _, eai := range l.EAIs {
			t, keys = d.eais, append(keys, key(eai))
		}
	}
	slices.Sort(keys)
	for _, k := range slices.Compact(keys) {
		from, to := t.find(k)
		for _, p := range t[from:to] {
			found = append(found, member(p))
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// Cells returns the cells that l names, eNB by eNB, and within one in the order of the list.
func (d *Directory) Cells(l List) (found []cells.Ref) {
	var m Match
	for _, e := range d.ENBs(l) {
		(&Index{enb: &d.network.ENBs()[e]}).Match(l, &m)
		for _, c := range m.Cells {
			found = append(found, cells.Ref{ENB: e, Cell: c})
		}
	}
	return found
}
