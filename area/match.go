package area

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// Index finds the cells of one eNB by area. It builds each table when first asked,
// so it is for one goroutine at a time. The zero value has no cells.
type Index struct {
	enb        *cells.ENB
	tais, eais cellTable
}

// NewIndex returns the index of an eNB of a cells.Network.
func NewIndex(e *cells.ENB) Index { return Index{enb: e} }

func (x *Index) taiTable() cellTable {
	if x.tais == nil {
		t := make(cellTable, 0, len(x.enb.Cells))
		for i := range x.enb.Cells {
			c, tac := &x.enb.Cells[i], x.enb.AreaCode(i)
			t = t.add(taiKey(c.ECGI.PLMN, tac), i)
			for _, p := range c.OtherPLMNs {
				t = t.add(taiKey(p, tac), i)
			}
		}
		x.tais = t.sorted()
	}
	return x.tais
}

func (x *Index) eaiTable() cellTable {
	if x.eais == nil {
		t := make(cellTable, 0, len(x.enb.Cells))
		for i := range x.enb.Cells {
			t = t.addEAIs(x.enb, i, i)
		}
		x.eais = t.sorted()
	}
	return x.eais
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

	narrowed List  // the entries of a Query that concern the eNB
	found    []int // their places in it

	results []CellResult
	tais    []TAIResult
	eais    []EAIResult
	ng      Results5GS
}

// group is a TAI or EAI of the request that the eNB serves.
type group struct {
	entry int
	pairs cellTable
}

func cleared(b []bool, n int) []bool {
	b = slices.Grow(b[:0], n)[:n]
	clear(b)
	return b
}

// Match fills m with the cells that l names. Its cost follows the list plus the cells, never their product.
// Cells of the other radio, and TAIs of the other core network, name none.
func (x *Index) Match(l List, m *Match) {
	if x.enb == nil {
		x.enb = new(cells.ENB)
	}
	e := x.enb
	everywhere := l.Everywhere()
	if e.IsGNB() {
		l.Cells = nil
	} else {
		l.NRCells = nil
	}
	if e.NG != nil {
		l.TAIs = nil
	} else {
		l.TAIs5GS = nil
	}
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
	case len(l.NRCells) > 0:
		first, last := e.Cells[0].NCI, e.Cells[len(e.Cells)-1].NCI
		for _, id := range l.NRCells {
			if id.Cell-first > last-first {
				continue
			}
			if i, ok := e.FindCGI(id.CGI()); ok {
				m.add(i)
			}
		}
	case len(l.TAIs) > 0:
		m.listed = cleared(m.listed, len(x.taiTable()))
		for entry, tai := range l.TAIs {
			m.addGroup(x.tais, taiKey(tai.PLMN, cells.TAC5GS(tai.TAC)), entry)
		}
	case len(l.TAIs5GS) > 0:
		m.listed = cleared(m.listed, len(x.taiTable()))
		for entry, tai := range l.TAIs5GS {
			m.addGroup(x.tais, taiKey(tai.PLMN, tai.TAC), entry)
		}
	case len(l.EAIs) > 0:
		m.listed = cleared(m.listed, len(x.eaiTable()))
		for entry, eai := range l.EAIs {
			m.addGroup(x.eais, key(eai), entry)
		}
	case everywhere:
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

func (m *Match) addGroup(t cellTable, k key, entry int) {
	from, to := t.find(k)
	if from == to || m.listed[from] {
		return
	}
	m.listed[from] = true
	m.groups = append(m.groups, group{entry, t[from:to]})
	for i := from; i < to; i++ {
		m.add(t.member(i))
	}
}

// Names reports whether the list names the eNB's cell i.
func (m *Match) Names(i int) bool { return i >= 0 && i < len(m.named) && m.named[i] }

// Via returns the first entry of the list that names cell i, as a list of one. It is empty if there was no list.
func (m *Match) Via(i int) List {
	for _, g := range m.groups {
		if slices.ContainsFunc(g.pairs, func(p uint64) bool { return int(uint16(p)) == i }) {
			switch {
			case len(m.list.TAIs) > 0:
				return List{TAIs: m.list.TAIs[g.entry : g.entry+1]}
			case len(m.list.TAIs5GS) > 0:
				return List{TAIs5GS: m.list.TAIs5GS[g.entry : g.entry+1]}
			}
			return List{EAIs: m.list.EAIs[g.entry : g.entry+1]}
		}
	}
	if len(m.list.Cells) > 0 && m.Names(i) {
		return List{Cells: []cells.ECGI{m.enb.Cells[i].ECGI}}
	}
	if len(m.list.NRCells) > 0 && m.Names(i) {
		return List{NRCells: []cells.NRCGI{m.enb.Cells[i].CGI().NRCGI()}}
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
		for i := range g.pairs {
			report(g.pairs.member(i))
		}
		switch own := m.results[from:]; {
		case len(own) == 0:
		case len(m.list.TAIs) > 0:
			m.tais = append(m.tais, TAIResult{m.list.TAIs[g.entry], own})
		case len(m.list.EAIs) > 0:
			m.eais = append(m.eais, EAIResult{m.list.EAIs[g.entry], own})
		}
	}
	return Results{TAIs: m.tais, EAIs: m.eais}
}
