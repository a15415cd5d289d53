package monitor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// State is what a cell is doing, in the letter that States uses.
type State byte

// The states. ETWS goes before CMAS in a cell that has both.
const (
	Idle   State = '.'
	ETWS   State = 'E'
	CMAS   State = 'C'
	Failed State = 'F'
	hidden State = '-'
)

func (s State) String() string {
	return map[State]string{Idle: "idle", ETWS: "etws", CMAS: "cmas", Failed: "failed"}[s]
}

func stateOf(c *scheduler.Cell) State {
	if c.Failed() {
		return Failed
	}
	state := Idle
	for r := range c.Warnings {
		if state = CMAS; r.Text != sib.Type12 {
			return ETWS
		}
	}
	return state
}

// group is the cells of a node, a TAI, an EAI, a radio or a kind of node.
type group struct {
	name, title string
	members     []int
}

// index numbers the cells in the network's order, and groups them.
type index struct {
	refs   []cells.Ref
	labels []string
	words  []string // what a search looks in
	groups map[string][]*group
	named  map[string]*group // as in tai:001-01/7
}

func tais(c *cells.Cell) (list []string) {
	for _, p := range c.PLMNs() {
		list = append(list, cells.TAI5GS{PLMN: p, TAC: cmp.Or(c.TAC5GS, cells.TAC5GS(c.TAC))}.String())
	}
	return list
}

func newIndex(n *cells.Network) *index {
	x := &index{groups: map[string][]*group{"enb": nil, "tai": nil, "eai": nil}, named: map[string]*group{}}
	join := func(kind, title string, names ...string) {
		for _, name := range names {
			g := x.named[kind+":"+name]
			if g == nil {
				g = &group{name: name, title: title}
				x.named[kind+":"+name], x.groups[kind] = g, append(x.groups[kind], g)
			}
			g.members = append(g.members, len(x.refs))
		}
	}
	for e, config := range n.ENBs() {
		for i := range config.Cells {
			ref, c := cells.Ref{ENB: e, Cell: i}, &config.Cells[i]
			join("enb", config.Name, n.ENBLabel(e))
			join("is", "", strings.ToLower(config.Noun()), map[bool]string{false: "lte", true: "nr"}[c.NR])
			join("tai", "", tais(c)...)
			join("eai", "", words.Strings(c.EAIs)...)
			x.refs, x.labels = append(x.refs, ref), append(x.labels, n.Label(ref))
			x.words = append(x.words, strings.ToLower(n.Label(ref)+" "+config.Name))
		}
	}
	delete(x.groups, "is")
	for _, kind := range []string{"tai", "eai"} {
		slices.SortFunc(x.groups[kind], func(a, b *group) int { return cmp.Or(len(a.name)-len(b.name), cmp.Compare(a.name, b.name)) })
	}
	return x
}

// States returns a letter for each cell in the network's order; those that the filter leaves out have "-".
// A filter's words must all hold: enb:411, tai:001-01/7, eai:130001, is:on, is:idle, is:failed, is:nr, is:gnb,
// on:4352/0x3000, or part of a label or a node's name.
func (m *Monitor) States(filter string) (states []State) {
	m.with(func(f *fleet.Fleet) { states = m.states(f, filter) })
	return states
}

func (m *Monitor) states(f *fleet.Fleet, filter string) []State {
	states := make([]State, len(m.index.refs))
	for i, ref := range m.index.refs {
		states[i] = stateOf(f.Cell(ref))
	}
	for _, word := range strings.Fields(strings.ToLower(filter)) {
		holds := func(i int) bool { return strings.Contains(m.index.words[i], word) }
		if g := m.index.named[word]; g != nil {
			holds = func(i int) bool { _, found := slices.BinarySearch(g.members, i); return found }
		} else if id, ok := parseWarning(word); ok {
			holds = func(i int) bool { return holding(f.Cell(m.index.refs[i]), id) }
		} else if want, ok := map[string]string{"is:on": "EC", "is:etws": "E", "is:cmas": "C", "is:idle": ".", "is:failed": "F"}[word]; ok {
			holds = func(i int) bool { return strings.IndexByte(want, byte(states[i])) >= 0 }
		}
		for i := range states {
			if !holds(i) {
				states[i] = hidden
			}
		}
	}
	return states
}

// parseWarning reads a filter's word such as on:4352/0x3000.
func parseWarning(word string) (pws.ID, bool) {
	label, on := strings.CutPrefix(word, "on:")
	first, second, _ := strings.Cut(label, "/")
	id, isID := cells.ParseNumber(first)
	serial, isSerial := cells.ParseNumber(second)
	return pws.ID{MessageIdentifier: pws.MessageIdentifier(id), SerialNumber: pws.SerialNumber(serial)}, on && isID && isSerial && max(id, serial) <= math.MaxUint16
}

func holding(c *scheduler.Cell, id pws.ID) bool {
	for r := range c.Warnings {
		if r.ID == id {
			return true
		}
	}
	return false
}

// OnAir is a warning that a cell holds.
type OnAir struct {
	*view.Warning
	SIBs       []string `json:"sibs"`
	Segments   int      `json:"segments"`
	Broadcasts int64    `json:"broadcasts"`
}

// Cell is a cell and what it has on the air.
type Cell struct {
	Cell     string   `json:"cell"`
	ENB      string   `json:"enb"`
	Kind     string   `json:"kind"` // of its node: eNB, ng-eNB or gNB
	Name     string   `json:"name,omitempty"`
	TAIs     []string `json:"tais"`
	EAIs     []string `json:"eais"`
	State    string   `json:"state"`
	Warnings []OnAir  `json:"warnings"`
}

// Page is a part of a list.
type Page[T any] struct {
	Total  int `json:"total"`
	Offset int `json:"offset"`
	Items  []T `json:"items"`
}

// Take counts an item, and reports whether it belongs on the page.
func (p *Page[T]) Take(limit int) bool {
	p.Total++
	return p.Total > p.Offset && len(p.Items) < limit
}

// Cells returns a page of the cells that a filter admits; see States.
func (m *Monitor) Cells(filter string, offset, limit int) Page[Cell] {
	p := Page[Cell]{Offset: offset, Items: []Cell{}}
	m.with(func(f *fleet.Fleet) {
		for i, state := range m.states(f, filter) {
			if state != hidden && p.Take(limit) {
				p.Items = append(p.Items, m.cell(f, m.index.refs[i]))
			}
		}
	})
	return p
}

// Cell returns one cell.
func (m *Monitor) Cell(ref cells.Ref) (c Cell) {
	m.with(func(f *fleet.Fleet) { c = m.cell(f, ref) })
	return c
}

func (m *Monitor) cell(f *fleet.Fleet, ref cells.Ref) Cell {
	n, running := m.network, f.Cell(ref)
	c := Cell{Cell: n.Label(ref), ENB: n.ENBLabel(ref.ENB), Kind: n.ENBs()[ref.ENB].Noun(), Name: n.ENBs()[ref.ENB].Name, TAIs: tais(n.Cell(ref)),
		EAIs: words.Strings(n.Cell(ref).EAIs), State: stateOf(running).String(), Warnings: []OnAir{}}
	primary, sent := running.Primary()
	for r := range running.Warnings {
		w := OnAir{Warning: view.WarningOf(pws.Some(r.ID)), SIBs: []string{}, Segments: r.Segments, Broadcasts: r.Broadcasts}
		if sent && primary == r.ID {
			w.SIBs = append(w.SIBs, sib.Type10.Name(n.Cell(ref).NR))
		}
		if r.Text != 0 {
			w.SIBs = append(w.SIBs, r.Text.Name(n.Cell(ref).NR))
		}
		c.Warnings = append(c.Warnings, w)
	}
	return c
}

// Group counts those cells of an eNB, a TAI or an EAI that a filter admits.
type Group struct {
	ID     string `json:"id"`
	Kind   string `json:"kind,omitempty"` // of a node
	Name   string `json:"name,omitempty"`
	Cells  int    `json:"cells"`
	ETWS   int    `json:"etws"`
	CMAS   int    `json:"cmas"`
	Failed int    `json:"failed"`
}

// Add counts a cell.
func (g *Group) Add(s State) {
	switch s {
	case hidden:
		return
	case ETWS:
		g.ETWS++
	case CMAS:
		g.CMAS++
	case Failed:
		g.Failed++
	}
	g.Cells++
}

// Groups returns a page of the groups of one kind.
func (m *Monitor) Groups(kind, filter string, offset, limit int) (Page[Group], error) {
	p := Page[Group]{Offset: offset, Items: []Group{}}
	groups, known := m.index.groups[kind]
	if !known {
		return p, fmt.Errorf("cells are grouped by enb, tai or eai, not %.40q", kind)
	}
	states := m.States(filter)
	for _, g := range groups {
		sum := Group{ID: g.name, Name: g.title}
		if kind == "enb" {
			sum.Kind = m.network.ENBs()[m.index.refs[g.members[0]].ENB].Noun()
		}
		for _, i := range g.members {
			sum.Add(states[i])
		}
		if sum.Cells > 0 && p.Take(limit) {
			p.Items = append(p.Items, sum)
		}
	}
	return p, nil
}

// Place is a cell that has a position.
type Place struct {
	Index int     `json:"index"` // into States
	Cell  string  `json:"cell"`
	ENB   string  `json:"enb"`
	Lat   float64 `json:"lat"`
	Lon   float64 `json:"lon"`
	NR    bool    `json:"nr,omitempty"`
}

// Places returns the cells that have a position.
func (m *Monitor) Places() []Place {
	places := []Place{}
	for i, ref := range m.index.refs {
		if c := m.network.Cell(ref); c.Located {
			places = append(places, Place{i, m.index.labels[i], m.network.ENBLabel(ref.ENB), c.Position.Lat, c.Position.Lon, c.NR})
		}
	}
	return places
}

// All returns every cell, in order. The caller must not change it.
func (m *Monitor) All() []cells.Ref { return m.index.refs }
