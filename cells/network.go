package cells

import (
	"cmp"
	"slices"
	"strconv"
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

// Cell is the configuration of one cell. NewNRCell starts a gNB's.
type Cell struct {
	ECGI       ECGI // of an NR cell, the PLMN alone
	TAC        TAC
	SFNOffset  SFN            // the SFN at time 0
	TAC5GS     TAC5GS         // takes TAC's place in a gNB or an ng-eNB
	NCI        NRCellIdentity // if NR
	OtherPLMNs []PLMN         // broadcast after the ECGI's
	EAIs       []EAI
	Radio      *Radio // nil is DefaultRadio, or DefaultNRRadio
	Position   Position
	Located    bool // whether Position is known
	NR         bool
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

// ENB is the configuration of one node: an eNB, or with NG an ng-eNB or a gNB. NewGNB starts a gNB's.
type ENB struct {
	ID    GlobalENBID // of a gNB, the PLMN alone
	Name  string      // for S1 Setup or NG Setup, or empty. NewNetwork does not check it; s1ap.CheckName does
	Cells []Cell
	NG    *NG // nil for an eNB that speaks S1AP
}

// Label names the eNB's cell i as scenarios do: 411/1.
func (e *ENB) Label(i int) string { return e.label() + "/" + strconv.Itoa(int(e.LocalID(i))) }

// Find returns the index of the LTE cell with this identity. The cells must be in order, as in a Network.
func (e *ENB) Find(id CellIdentity) (int, bool) { return e.FindCGI(ECGI{e.ID.PLMN, id}.CGI()) }

// FindCGI is Find for a cell of either radio.
func (e *ENB) FindCGI(id CGI) (int, bool) {
	lo, hi := 0, len(e.Cells)
	for lo < hi {
		if mid := (lo + hi) / 2; e.Cells[mid].identity() < id.cell {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(e.Cells) && e.Cells[lo].identity() == id.cell && e.Cells[lo].NR == id.nr && e.ID.PLMN == id.plmn
}

// key orders cell identities: LTE before NR, then by PLMN.
func (c CGI) key() uint64 {
	key := c.plmn.key()<<nrCellBits | c.cell
	if c.nr {
		key |= 1 << 60
	}
	return key
}

// firstKey orders nodes by the first cell identity that they own.
func (e *ENB) firstKey() uint64 {
	if e.IsGNB() {
		return NRCGI{e.ID.PLMN, e.NG.GNB.Cell(0)}.CGI().key()
	}
	return ECGI{e.ID.PLMN, e.ID.ENB.Cell(0)}.CGI().key()
}

// Network is a validated set of nodes, all called eNBs here. They ascend by identity, gNBs last, and so do the cells of each.
// The zero value has no eNB.
type Network struct {
	enbs     []ENB
	plmns    []PLMN
	cells    int
	ng, gnbs int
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
	standard, standardNR := DefaultRadio(), DefaultNRRadio()
	for i := range enbs {
		e := &enbs[i]
		if !ascending(e.Cells) {
			slices.SortFunc(e.Cells, func(a, b Cell) int { return cmp.Compare(a.identity(), b.identity()) })
		}
		for j := range e.Cells {
			if c := &e.Cells[j]; c.Radio == nil && c.NR {
				c.Radio = &standardNR
			} else if c.Radio == nil {
				c.Radio = &standard
			}
		}
		if i == 0 || e.ID.PLMN != enbs[i-1].ID.PLMN {
			n.plmns = append(n.plmns, e.ID.PLMN)
		}
		n.cells += len(e.Cells)
		if e.NG != nil {
			n.ng++
		}
		if e.IsGNB() {
			n.gnbs++
			shadowed := n.gnbs <= i && len(n.numbered(nil, e.ID.PLMN, e.Number(), false)) > 0
			if e.NG.shadowed != shadowed { // on a copy, since another network may have the node too
				e.NG = &NG{e.NG.GNB, e.NG.Slices, shadowed}
			}
		}
	}
	slices.SortFunc(n.plmns, func(a, b PLMN) int { return cmp.Compare(a.key(), b.key()) })
	n.plmns = slices.Compact(n.plmns)
	return n, nil
}

// ENBs returns the eNBs, which the caller must not change.
func (n *Network) ENBs() []ENB { return n.enbs }

// Cells returns the number of cells.
func (n *Network) Cells() int { return n.cells }

// Nodes returns how many of the nodes are of each kind.
func (n *Network) Nodes() (enbs, ngENBs, gnbs int) { return len(n.enbs) - n.ng, n.ng - n.gnbs, n.gnbs }

// Cell returns the cell at r.
func (n *Network) Cell(r Ref) *Cell { return &n.enbs[r.ENB].Cells[r.Cell] }

// Label names a cell as scenarios do: 411/1, after its PLMN if the eNBs have several.
func (n *Network) Label(r Ref) string { return n.prefix(r.ENB) + n.enbs[r.ENB].Label(r.Cell) }

// ENBLabel names an eNB as scenarios do: 411, after its PLMN if the eNBs have several.
// A gNB is gnb411 if an eNB has its number.
func (n *Network) ENBLabel(i int) string { return n.prefix(i) + n.enbs[i].label() }

func (n *Network) prefix(i int) string {
	if len(n.plmns) == 1 {
		return ""
	}
	return n.enbs[i].ID.PLMN.String() + "/"
}

// owner returns the node whose id begins the identity.
func (n *Network) owner(id CGI) (int, bool) {
	key := id.key()
	lo, hi := 0, len(n.enbs)
	for lo < hi {
		if mid := (lo + hi) / 2; n.enbs[mid].firstKey() <= key {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo == 0 {
		return -1, false
	}
	e := &n.enbs[lo-1]
	first, count := e.span()
	return lo - 1, e.ID.PLMN == id.plmn && e.IsGNB() == id.nr && id.cell-first < count
}

// Find returns the place of an LTE cell.
func (n *Network) Find(id ECGI) (Ref, bool) { return n.FindCGI(id.CGI()) }

// FindCGI returns the place of a cell of either radio.
func (n *Network) FindCGI(id CGI) (Ref, bool) {
	e, ok := n.owner(id)
	if !ok {
		return Ref{}, false
	}
	c, ok := n.enbs[e].FindCGI(id)
	return Ref{e, c}, ok
}

// FindENB returns the index of an eNB or an ng-eNB.
func (n *Network) FindENB(id GlobalENBID) (int, bool) {
	i, ok := n.owner(ECGI{id.PLMN, id.ENB.Cell(0)}.CGI())
	return i, ok && n.enbs[i].ID == id
}

// FindRANNode returns the index of a gNB or an ng-eNB.
func (n *Network) FindRANNode(id GlobalRANNodeID) (int, bool) {
	if !id.IsGNB() {
		i, ok := n.FindENB(id.NgENB)
		return i, ok && n.enbs[i].NG != nil
	}
	i, ok := n.owner(NRCGI{id.GNB.PLMN, id.GNB.GNB.Cell(0)}.CGI())
	return i, ok && n.enbs[i].NG.GNB == id.GNB.GNB
}
