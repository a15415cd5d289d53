package area

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// A key is a TAI or an EAI as one number. The two never share a table.
type key uint64

func taiKey(t cells.TAI) key {
	return key(t.PLMN[0])<<32 | key(t.PLMN[1])<<24 | key(t.PLMN[2])<<16 | key(t.TAC)
}

// table holds (key, member) pairs, each packed in a word and sorted, so one search finds a key's members in order.
type table []uint64

const memberBits = 24

func pair(k key, member int) uint64 { return uint64(k)<<memberBits | uint64(member) }

func member(pair uint64) int { return int(pair & (1<<memberBits - 1)) }

// find returns the range of the pairs with this key.
func (t table) find(k key) (from, to int) {
	if len(t) == 0 || k < key(t[0]>>memberBits) || k > key(t[len(t)-1]>>memberBits) {
		return 0, 0
	}
	from, _ = slices.BinarySearch(t, pair(k, 0))
	n, found := slices.BinarySearch(t[from:], pair(k, 1<<memberBits-1))
	if found {
		n++
	}
	return from, from + n
}

func (t table) addTAIs(c *cells.Cell, member int) table {
	t = append(t, pair(taiKey(cells.TAI{PLMN: c.ECGI.PLMN, TAC: c.TAC}), member))
	for _, p := range c.OtherPLMNs {
		t = append(t, pair(taiKey(cells.TAI{PLMN: p, TAC: c.TAC}), member))
	}
	return t
}

func (t table) addEAIs(c *cells.Cell, member int) table {
	for _, e := range c.EAIs {
		t = append(t, pair(key(e), member))
	}
	return t
}

func (t table) sorted() table {
	slices.Sort(t)
	return slices.Compact(t)
}

// Index finds the cells of one eNB by area. It builds each table when first asked,
// so it is for one goroutine at a time. The zero value has no cells.
type Index struct {
	enb        *cells.ENB
	tais, eais table
}

// NewIndex returns the index of an eNB of a cells.Network.
func NewIndex(e *cells.ENB) Index { return Index{enb: e} }

func (x *Index) build(add func(table, *cells.Cell, int) table) table {
	t := make(table, 0, len(x.enb.Cells))
	for i := range x.enb.Cells {
		t = add(t, &x.enb.Cells[i], i)
	}
	return t.sorted()
}

// Match is the cells that a list names at one eNB. Reusing one spares its memory.
type Match struct {
	// Cells holds each named cell once, as its index in the eNB, in the order of the request.
	Cells []int

	enb    *cells.ENB
	list   List
	groups []group
	named  []bool // by cell
	listed []bool // by the first pair of a key

	results []CellResult
	tais    []TAIResult
	eais    []EAIResult
}

// group is a TAI or EAI of the request that the eNB serves.
type group struct {
	entry int
	pairs table
}

func cleared(b []bool, n int) []bool {
	b = slices.Grow(b[:0], n)[:n]
	clear(b)
	return b
}

// Match fills m with the cells that l names. Its cost follows the list plus the cells, never their product.
func (x *Index) Match(l List, m *Match) {
	if x.enb == nil {
		x.enb = new(cells.ENB)
	}
	e := x.enb
	m.enb, m.list, m.Cells, m.groups = e, l, m.Cells[:0], m.groups[:0]
	m.named = cleared(m.named, len(e.Cells))
	switch {
	case len(e.Cells) == 0:
	case len(l.Cells) > 0:
		first, last := e.Cells[0].ECGI.Cell, e.Cells[len(e.Cells)-1].ECGI.Cell
		for _, id := range l.Cells {
			if id.Cell-first > last-first || id.PLMN != e.ID.PLMN {
				continue
			}
			if i, ok := e.Find(id.Cell); ok {
				m.add(i)
			}
		}
	case len(l.TAIs) > 0:
		if x.tais == nil {
			x.tais = x.build(table.addTAIs)
		}
		m.listed = cleared(m.listed, len(x.tais))
		for entry, tai := range l.TAIs {
			m.addGroup(x.tais, taiKey(tai), entry)
		}
	case len(l.EAIs) > 0:
		if x.eais == nil {
			x.eais = x.build(table.addEAIs)
		}
		m.listed = cleared(m.listed, len(x.eais))
		for entry, eai := range l.EAIs {
			m.addGroup(x.eais, key(eai), entry)
		}
	default:
		for i := range e.Cells {
			m.add(i)
		}
	}
}

func (m *Match) add(cell int) {
	if !m.named[cell] {
		m.named[cell] = true
		m.Cells = append(m.Cells, cell)
	}
}

func (m *Match) addGroup(t table, k key, entry int) {
	from, to := t.find(k)
	if from == to || m.listed[from] {
		return
	}
	m.listed[from] = true
	m.groups = append(m.groups, group{entry, t[from:to]})
	for _, p := range t[from:to] {
		m.add(member(p))
	}
}

// Names reports whether the list names the eNB's cell i.
func (m *Match) Names(i int) bool { return i >= 0 && i < len(m.named) && m.named[i] }

// Via returns the first entry of the list that names cell i, as a list of one. It is empty if there was no list.
func (m *Match) Via(i int) List {
	for _, g := range m.groups {
		if slices.ContainsFunc(g.pairs, func(p uint64) bool { return member(p) == i }) {
			if len(m.list.TAIs) > 0 {
				return List{TAIs: m.list.TAIs[g.entry : g.entry+1]}
			}
			return List{EAIs: m.list.EAIs[g.entry : g.entry+1]}
		}
	}
	if len(m.list.Cells) > 0 && m.Names(i) {
		return List{Cells: []cells.ECGI{m.enb.Cells[i].ECGI}}
	}
	return List{}
}

// Outcome is what a response says of one cell.
type Outcome struct {
	Reported   bool
	Broadcasts uint16
}

// Results builds a result list from the outcomes, which are indexed by cell. It
// has the request's form and order, and no empty entry. It is valid until m is next used.
func (m *Match) Results(outcomes []Outcome) Results {
	m.results, m.tais, m.eais = m.results[:0], m.tais[:0], m.eais[:0]
	report := func(i int) {
		if o := outcomes[i]; o.Reported {
			m.results = append(m.results, CellResult{m.enb.Cells[i].ECGI, o.Broadcasts})
		}
	}
	if len(m.groups) == 0 {
		for _, i := range m.Cells {
			report(i)
		}
		return Results{Cells: m.results}
	}
	for _, g := range m.groups {
		from := len(m.results)
		for _, p := range g.pairs {
			report(member(p))
		}
		switch own := m.results[from:]; {
		case len(own) == 0:
		case len(m.list.TAIs) > 0:
			m.tais = append(m.tais, TAIResult{m.list.TAIs[g.entry], own})
		default:
			m.eais = append(m.eais, EAIResult{m.list.EAIs[g.entry], own})
		}
	}
	return Results{TAIs: m.tais, EAIs: m.eais}
}
