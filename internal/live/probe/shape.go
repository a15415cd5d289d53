package probe

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
)

// shape is what is known of the eNB under test.
type shape struct {
	*dialect
	introduction
	network *cells.Network // nil if its cells are not known
	enb     int
	// noTAs and noEAIs say why no list of that form can be made, or are "".
	noTAs, noEAIs string
}

// introduction is what S1 Setup says. An eNB's tracking areas are held in the wider type too.
type introduction struct {
	node cells.ENB // with no cells
	tais []cells.TAI5GS
	pdu  []byte
}

func (in *introduction) String() string {
	if in.node.NG == nil {
		return "eNB " + in.node.ID.String()
	}
	return in.node.RANNodeID().String()
}

// owns reports whether a cell's identity begins with the node's id. In a shared network its PLMN may be another.
func (in *introduction) owns(c cells.CGI) bool {
	if in.node.IsGNB() {
		return c.IsNR() && in.node.NG.GNB.Owns(c.NRCGI().Cell)
	}
	return !c.IsNR() && in.node.ID.ENB.Owns(c.ECGI().Cell)
}

// in returns the node's place in a network.
func (in *introduction) in(n *cells.Network) (int, bool) {
	if in.node.NG != nil {
		return n.FindRANNode(in.node.RANNodeID())
	}
	i, found := n.FindENB(in.node.ID)
	return i, found && n.ENBs()[i].NG == nil
}

// neighbour returns a cell of another node.
func (in *introduction) neighbour() cells.CGI {
	if in.node.IsGNB() {
		id := in.node.NG.GNB
		id.Value ^= 1
		return cells.NRCGI{PLMN: in.node.ID.PLMN, Cell: id.Cell(0)}.CGI()
	}
	id := in.node.ID.ENB
	id.Value ^= 1
	return cells.ECGI{PLMN: in.node.ID.PLMN, Cell: id.Cell(0)}.CGI()
}

// withCode returns the node's tracking areas that have a code, one for each PLMN.
func (in *introduction) withCode(tac cells.TAC5GS) []cells.TAI5GS {
	return slices.DeleteFunc(slices.Clone(in.tais), func(t cells.TAI5GS) bool { return t.TAC != tac })
}

func (s *shape) cells() []cells.Cell {
	if s.network == nil {
		return nil
	}
	return s.network.ENBs()[s.enb].Cells
}

func (s *shape) code(c *cells.Cell) cells.TAC5GS {
	if s.node.NG != nil {
		return c.TAC5GS
	}
	return cells.TAC5GS(c.TAC)
}

func cellList(ids ...cells.CGI) (l area.List) {
	for _, id := range ids {
		if id.IsNR() {
			l.NRCells = append(l.NRCells, id.NRCGI())
		} else {
			l.Cells = append(l.Cells, id.ECGI())
		}
	}
	return l
}

func byCell(l area.List) bool { return len(l.Cells)+len(l.NRCells) > 0 }
func byTAI(l area.List) bool  { return len(l.TAIs)+len(l.TAIs5GS) > 0 }

// otherRadio reports whether a list has cells of a radio that the node lacks.
func otherRadio(node *cells.ENB, l area.List) bool {
	return byCell(l) && node.IsGNB() != (len(l.NRCells) > 0)
}

// placing is an area of the real eNB that stands for a scenario's.
type placing struct {
	list   area.List
	inside func(*cells.Cell) bool
}

// placings returns an area of the same form that has some of the cells and lacks others. If there is none, as in an
// eNB of one cell, it returns one with all and one with none, so that two runs of a scenario show both sides.
func (s *shape) placings(form area.List) []placing {
	var candidates []placing
	all := s.cells()
	switch {
	case byCell(form):
		var ids []cells.CGI
		for i := 0; i < len(all); i += 2 {
			ids = append(ids, all[i].CGI())
		}
		candidates = []placing{{cellList(ids...), func(c *cells.Cell) bool { return slices.Contains(ids, c.CGI()) }}}
	case byTAI(form):
		// Every PLMN of the code is listed, as S1 Setup does not say which cell broadcasts which.
		for _, first := range all {
			candidates = append(candidates, placing{s.taiList(s.withCode(s.code(&first))), func(c *cells.Cell) bool { return s.code(c) == s.code(&first) }})
		}
	default:
		for _, eai := range s.eais() {
			candidates = append(candidates, placing{area.List{EAIs: []cells.EAI{eai}}, func(c *cells.Cell) bool { return slices.Contains(c.EAIs, eai) }})
		}
	}
	for _, p := range candidates {
		if slices.ContainsFunc(all, func(c cells.Cell) bool { return !p.inside(&c) }) {
			return []placing{p}
		}
	}
	return []placing{candidates[0], s.elsewhere(form)}
}

func (s *shape) eais() (eais []cells.EAI) {
	for _, c := range s.cells() {
		eais = append(eais, c.EAIs...)
	}
	slices.Sort(eais)
	return slices.Compact(eais)
}

// elsewhere returns an area of the same form that has none of the eNB's cells.
func (s *shape) elsewhere(form area.List) placing {
	p := placing{inside: func(*cells.Cell) bool { return false }}
	switch {
	case byCell(form):
		p.list = cellList(s.neighbour())
	case byTAI(form):
		tai := cells.TAI5GS{PLMN: s.tais[0].PLMN, TAC: 99}
		for len(s.withCode(tai.TAC)) > 0 {
			tai.TAC++
		}
		p.list = s.taiList([]cells.TAI5GS{tai})
	default:
		eai := cells.MaxEAI - 1
		for own := s.eais(); slices.Contains(own, eai); {
			eai--
		}
		p.list.EAIs = []cells.EAI{eai}
	}
	return p
}
