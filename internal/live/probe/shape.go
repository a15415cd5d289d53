package probe

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
)

// shape is what is known of the eNB under test.
type shape struct {
	id      cells.GlobalENBID
	tais    []cells.TAI    // from S1 Setup
	network *cells.Network // nil if its cells are not known
	enb     int
	// noTAs and noEAIs say why no list of that form can be made, or are "".
	noTAs, noEAIs string
}

func (s *shape) cells() []cells.Cell {
	if s.network == nil {
		return nil
	}
	return s.network.ENBs()[s.enb].Cells
}

func inTA(c *cells.Cell, t cells.TAI) bool {
	return c.TAC == t.TAC && slices.Contains(c.PLMNs(), t.PLMN)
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
	case len(form.Cells) > 0:
		var ids []cells.ECGI
		for i := 0; i < len(all); i += 2 {
			ids = append(ids, all[i].ECGI)
		}
		candidates = []placing{{area.List{Cells: ids}, func(c *cells.Cell) bool { return slices.Contains(ids, c.ECGI) }}}
	case len(form.TAIs) > 0:
		// Every PLMN of the code is listed, as S1 Setup does not say which cell broadcasts which.
		for _, first := range all {
			tais := slices.DeleteFunc(slices.Clone(s.tais), func(t cells.TAI) bool { return t.TAC != first.TAC })
			candidates = append(candidates, placing{area.List{TAIs: tais}, func(c *cells.Cell) bool { return c.TAC == first.TAC }})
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
	case len(form.Cells) > 0:
		neighbour := cells.ENBID{Kind: s.id.ENB.Kind, Value: s.id.ENB.Value ^ 1}
		p.list.Cells = []cells.ECGI{{PLMN: s.id.PLMN, Cell: neighbour.Cell(0)}}
	case len(form.TAIs) > 0:
		tai := cells.TAI{PLMN: s.tais[0].PLMN, TAC: 99}
		for slices.ContainsFunc(s.tais, func(t cells.TAI) bool { return t.TAC == tai.TAC }) {
			tai.TAC++
		}
		p.list.TAIs = []cells.TAI{tai}
	default:
		eai := cells.MaxEAI - 1
		for own := s.eais(); slices.Contains(own, eai); {
			eai--
		}
		p.list.EAIs = []cells.EAI{eai}
	}
	return p
}
