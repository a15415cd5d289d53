package cells

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Limits of one cell and one eNB.
const (
	MaxPLMNs       = 6   // maxnoofBPLMNs
	MaxEAIsPerCell = 256 // maxnoofRestartEAIs
	MaxTACsPerENB  = 256 // maxnoofTACs
)

// Position is a place in degrees.
type Position struct{ Lat, Lon float64 }

// Valid reports whether the position is on the globe.
func (p Position) Valid() bool { return p.Lat >= -90 && p.Lat <= 90 && p.Lon >= -180 && p.Lon <= 180 }

// Cell is the configuration of one cell.
type Cell struct {
	ECGI       ECGI
	TAC        TAC
	SFNOffset  SFN    // the SFN at time 0
	OtherPLMNs []PLMN // broadcast after the ECGI's
	EAIs       []EAI
	Radio      *Radio // nil is DefaultRadio
	Position   Position
	Located    bool // whether Position is known
}

// PLMNs returns every PLMN that the cell broadcasts, its own first.
func (c *Cell) PLMNs() []PLMN { return append([]PLMN{c.ECGI.PLMN}, c.OtherPLMNs...) }

// At returns the cell's frame and subframe numbers at t, which may be before time 0.
func (c *Cell) At(t Time) (sfn SFN, subframe uint8) {
	frame, within := t/Frame, t%Frame
	if within < 0 {
		frame, within = frame-1, within+Frame
	}
	return SFN(frame+Time(c.SFNOffset)) & MaxSFN, uint8(within)
}

// ENB is the configuration of one eNB.
type ENB struct {
	ID    GlobalENBID
	Name  string // for S1 Setup, or empty. NewNetwork does not check it; s1ap.CheckName does
	Cells []Cell
}

// Label names the eNB's cell i as scenarios do: 411/1.
func (e *ENB) Label(i int) string { return e.ID.ENB.Label(e.Cells[i].ECGI.Cell) }

// Find returns the index of the cell with this identity. The cells must be in order, as in a Network.
func (e *ENB) Find(id CellIdentity) (int, bool) {
	lo, hi := 0, len(e.Cells)
	for lo < hi {
		if mid := (lo + hi) / 2; e.Cells[mid].ECGI.Cell < id {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(e.Cells) && e.Cells[lo].ECGI.Cell == id
}

// firstKey orders eNBs by the first cell identity that they own.
func (e *ENB) firstKey() uint64 { return e.ID.PLMN.key()<<28 | uint64(e.ID.ENB.Cell(0)) }

// Network is a validated set of eNBs. The eNBs ascend by identity, and so do the cells of each.
// The zero value has no eNB.
type Network struct {
	enbs  []ENB
	plmns []PLMN
	cells int
}

// Ref is the place of a cell in a Network: ENBs()[ENB].Cells[Cell].
type Ref struct{ ENB, Cell int }

// Compare orders cells as their network does.
func (r Ref) Compare(o Ref) int {
	return cmp.Or(cmp.Compare(r.ENB, o.ENB), cmp.Compare(r.Cell, o.Cell))
}

// NewNetwork validates the eNBs and takes them over: it sorts them in place and
// fills in default radio settings. Its error is a ConfigErrors.
func NewNetwork(enbs []ENB) (*Network, error) {
	if errs := validate(enbs); len(errs) > 0 {
		return nil, errs
	}
	n := &Network{enbs: enbs}
	byKey := func(a, b ENB) int { return cmp.Compare(a.firstKey(), b.firstKey()) }
	if !slices.IsSortedFunc(enbs, byKey) {
		slices.SortFunc(enbs, byKey)
	}
	standard := DefaultRadio()
	for i := range enbs {
		e := &enbs[i]
		if !ascending(e.Cells) {
			slices.SortFunc(e.Cells, func(a, b Cell) int { return cmp.Compare(a.ECGI.Cell, b.ECGI.Cell) })
		}
		for j := range e.Cells {
			if e.Cells[j].Radio == nil {
				e.Cells[j].Radio = &standard
			}
		}
		if i == 0 || e.ID.PLMN != enbs[i-1].ID.PLMN {
			n.plmns = append(n.plmns, e.ID.PLMN)
		}
		n.cells += len(e.Cells)
	}
	return n, nil
}

// ENBs returns the eNBs, which the caller must not change.
func (n *Network) ENBs() []ENB { return n.enbs }

// Cells returns the number of cells.
func (n *Network) Cells() int { return n.cells }

// Cell returns the cell at r.
func (n *Network) Cell(r Ref) *Cell { return &n.enbs[r.ENB].Cells[r.Cell] }

// Label names a cell as scenarios do: 411/1, after its PLMN if the eNBs have several.
func (n *Network) Label(r Ref) string { return n.prefix(r.ENB) + n.enbs[r.ENB].Label(r.Cell) }

// ENBLabel names an eNB as scenarios do: 411, after its PLMN if the eNBs have several.
func (n *Network) ENBLabel(i int) string { return n.prefix(i) + fmt.Sprint(n.enbs[i].ID.ENB.Value) }

func (n *Network) prefix(i int) string {
	if len(n.plmns) == 1 {
		return ""
	}
	return n.enbs[i].ID.PLMN.String() + "/"
}

// owner returns the eNB whose id begins the identity.
func (n *Network) owner(id ECGI) (int, bool) {
	key := id.PLMN.key()<<28 | uint64(id.Cell)
	lo, hi := 0, len(n.enbs)
	for lo < hi {
		if mid := (lo + hi) / 2; n.enbs[mid].firstKey() <= key {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	i := lo - 1
	return i, i >= 0 && n.enbs[i].ID.PLMN == id.PLMN && n.enbs[i].ID.ENB.Owns(id.Cell)
}

// Find returns the place of a cell.
func (n *Network) Find(id ECGI) (Ref, bool) {
	e, ok := n.owner(id)
	if !ok {
		return Ref{}, false
	}
	c, ok := n.enbs[e].Find(id.Cell)
	return Ref{e, c}, ok
}

// FindENB returns the index of an eNB.
func (n *Network) FindENB(id GlobalENBID) (int, bool) {
	i, ok := n.owner(ECGI{id.PLMN, id.ENB.Cell(0)})
	return i, ok && n.enbs[i].ID == id
}

// LookupENB returns the eNB that a label such as 411 or 001-01/411 names.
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
	value, ok := ParseNumber(number)
	if !ok || value > uint64(MaxCellIdentity) {
		return 0, fmt.Errorf("%q is not an eNB; write its id, as in 411", label)
	}
	var found []int
	for _, p := range plmns {
		for kind := Macro; kind <= LongMacro; kind++ {
			if id := (ENBID{kind, uint32(value)}); id.Valid() {
				if i, ok := n.FindENB(GlobalENBID{p, id}); ok {
					found = append(found, i)
				}
			}
		}
	}
	switch len(found) {
	case 0:
		return 0, fmt.Errorf("the network has no eNB %s; its first is %s", label, n.ENBLabel(0))
	case 1:
		return found[0], nil
	}
	return 0, fmt.Errorf("eNB %s could be %s or %s; put the PLMN first, as in %s/%d", label,
		n.enbs[found[0]].ID, n.enbs[found[1]].ID, n.enbs[found[0]].ID.PLMN, value)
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
	if local < uint64(e.ID.ENB.Capacity()) {
		if c, ok := e.Find(e.ID.ENB.Cell(uint32(local))); ok {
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
	return Ref{}, fmt.Errorf("the network has no cell %s; that eNB has %s", label, strings.Join(has, ", "))
}
