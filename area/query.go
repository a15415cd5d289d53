package area

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// Query is a list that is indexed once for many eNBs, so that matching it at each costs that eNB's cells and not the list.
// Several goroutines may use one at once. The zero value names every cell.
type Query struct {
	list    List
	indexed bool
	cells   positions[cells.ECGI]
	nrCells positions[cells.NRCGI]
	tais    positions[cells.TAI]
	tais5GS positions[cells.TAI5GS]
	eais    positions[cells.EAI]
}

// shortList is the longest that is quicker to go through than to look up.
const shortList = 8

// positions says where each entry of a list first stands.
type positions[T comparable] map[T]int

func positionsOf[T comparable](list []T) positions[T] {
	p := make(positions[T], len(list))
	for i, entry := range slices.Backward(list) {
		p[entry] = i
	}
	return p
}

func (p positions[T]) note(found []int, entry T) []int {
	if i, listed := p[entry]; listed {
		return append(found, i)
	}
	return found
}

// NewQuery indexes a list, which must not change afterwards.
func NewQuery(l List) *Query {
	if len(l.Cells)+len(l.NRCells)+len(l.TAIs)+len(l.TAIs5GS)+len(l.EAIs) <= shortList {
		return &Query{list: l}
	}
	return &Query{l, true, positionsOf(l.Cells), positionsOf(l.NRCells), positionsOf(l.TAIs), positionsOf(l.TAIs5GS), positionsOf(l.EAIs)}
}

// Lookup is Match for the query's list.
func (x *Index) Lookup(q *Query, m *Match) {
	if !q.indexed || x.enb == nil {
		x.Match(q.list, m)
		return
	}
	e, own := x.enb, &m.narrowed
	own.Cells = narrow(own.Cells, q.list.Cells, e, m, func(found []int, c *cells.Cell) []int { return q.cells.note(found, c.ECGI) })
	own.NRCells = narrow(own.NRCells, q.list.NRCells, e, m, func(found []int, c *cells.Cell) []int {
		return q.nrCells.note(found, cells.NRCGI{PLMN: c.ECGI.PLMN, Cell: c.NCI})
	})
	own.TAIs = narrow(own.TAIs, q.list.TAIs, e, m, func(found []int, c *cells.Cell) []int {
		for _, p := range c.OtherPLMNs {
			found = q.tais.note(found, cells.TAI{PLMN: p, TAC: c.TAC})
		}
		return q.tais.note(found, cells.TAI{PLMN: c.ECGI.PLMN, TAC: c.TAC})
	})
	own.TAIs5GS = narrow(own.TAIs5GS, q.list.TAIs5GS, e, m, func(found []int, c *cells.Cell) []int {
		for _, p := range c.OtherPLMNs {
			found = q.tais5GS.note(found, cells.TAI5GS{PLMN: p, TAC: c.TAC5GS})
		}
		return q.tais5GS.note(found, cells.TAI5GS{PLMN: c.ECGI.PLMN, TAC: c.TAC5GS})
	})
	own.EAIs = narrow(own.EAIs, q.list.EAIs, e, m, func(found []int, c *cells.Cell) []int {
		for _, eai := range c.EAIs {
			found = q.eais.note(found, eai)
		}
		return found
	})
	x.Match(*own, m)
}

// narrow returns, in their order, the entries of a list that may name a cell of e.
// The first always stays, since no list at all would name every cell.
func narrow[T any](dst, list []T, e *cells.ENB, m *Match, find func([]int, *cells.Cell) []int) []T {
	if dst = dst[:0]; len(list) == 0 {
		return dst
	}
	m.found = append(m.found[:0], 0)
	for i := range e.Cells {
		m.found = find(m.found, &e.Cells[i])
	}
	slices.Sort(m.found)
	for _, i := range slices.Compact(m.found) {
		dst = append(dst, list[i])
	}
	return dst
}
