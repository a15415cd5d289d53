package cbc

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

type set[T comparable] map[T]bool

func setOf[T comparable](list []T) set[T] {
	s := make(set[T], len(list))
	for _, v := range list {
		s[v] = true
	}
	return s
}

// pick returns the entries of a list that are in the set, or those that are not.
func (s set[T]) pick(list []T, in bool) (picked []T) {
	for _, v := range list {
		if s[v] == in {
			picked = append(picked, v)
		}
	}
	return picked
}

func (s set[T]) hasAll(other set[T]) bool {
	for v := range other {
		if !s[v] {
			return false
		}
	}
	return true
}

// scope is where a request applies: the nodes that an MME picks, and the cells that those pick.
type scope struct {
	nr    bool
	node  pws.Optional[nodeID]
	route set[cells.TAI5GS]
	cells set[cells.CGI]
	tais  set[cells.TAI5GS]
	eais  set[cells.EAI]
	// tacs are those of tais, ascending. A shared cell has one TAC in all its PLMNs.
	tacs []cells.TAC5GS
	// foreign says that the request is for the other core network, and will be refused.
	foreign bool
}

type addressed interface {
	HasEPS() bool
	Has5GS() bool
}

func (c *CBC) scopeOf(m addressed, d *sbcap.Delivery, l area.List, enb pws.Optional[cells.GlobalENBID], node pws.Optional[nodeID]) *scope {
	s, route := &scope{nr: d.RATSelector5GS, node: node, foreign: m.HasEPS()}, d.ListOf5GSTAIs
	if c.options.IWF {
		l = d.WarningAreaList5GS
	} else {
		s, route = &scope{foreign: m.Has5GS() && !m.HasEPS()}, widen(d.ListOfTAIs)
		s.node.Value.NgENB, s.node.Present = enb.Value, enb.Present
	}
	if s.node.Present {
		route = nil
	}
	s.route, s.cells, s.tais, s.eais = setOf(route), setOf(cgis(l.Cells, l.NRCells)), setOf(append(widen(l.TAIs), l.TAIs5GS...)), setOf(l.EAIs)
	for tai := range s.tais {
		s.tacs = append(s.tacs, tai.TAC)
	}
	slices.Sort(s.tacs)
	return s
}

func (s *scope) everyCell() bool { return len(s.cells)+len(s.tais)+len(s.eais) == 0 }

// covers reports whether s is sure to name every cell that other does.
func (s *scope) covers(other *scope) bool {
	nodes := s.nr == other.nr && (!s.node.Present || s.node == other.node) && (len(s.route) == 0 || len(other.route) > 0 && s.route.hasAll(other.route))
	return nodes && (s.everyCell() || !other.everyCell() && s.cells.hasAll(other.cells) && s.tais.hasAll(other.tais) && s.eais.hasAll(other.eais))
}

// apart reports whether two scopes are sure to have no cell in common.
func (s *scope) apart(other *scope) bool {
	if s.nr != other.nr {
		return true
	}
	for _, tac := range s.tacs {
		if _, shared := slices.BinarySearch(other.tacs, tac); shared {
			return false
		}
	}
	return len(s.tacs) > 0 && len(other.tacs) > 0
}

// within returns the part of a restart that s names, as cells where it can tell them.
// An indication gives the areas of its cells only as a whole, not cell by cell.
func (s *scope) within(r *restart) (z zone) {
	if s.nr != r.node.IsGNB() || s.node.Or(r.node) != r.node || len(s.route) > 0 && s.route.pick(r.tais, true) == nil {
		return z
	}
	z = zone{s.cells.pick(r.cells, true), s.tais.pick(r.tais, true), s.eais.pick(r.eais, true)}
	if s.everyCell() || len(z.tais) == len(r.tais) || len(r.cells) == 1 && !z.empty() {
		return zone{cells: r.cells}
	}
	return z
}

// subtract takes one part of a restart from another. If their forms do not let it tell, it takes nothing and is not exact.
func subtract(z, cut zone, r *restart) (rest zone, exact bool) {
	if len(cut.cells) == len(r.cells) {
		return rest, true
	}
	if len(z.cells) == len(r.cells) && len(cut.tais) > 0 {
		z = zone{tais: r.tais}
	}
	switch {
	case len(z.cells) > 0 && len(cut.cells) > 0:
		return zone{cells: setOf(cut.cells).pick(z.cells, false)}, true
	case len(z.tais) > 0 && len(cut.tais) > 0:
		// A shared cell has one TAC in all its PLMNs, and a stop in any of them stops it.
		return zone{tais: slices.DeleteFunc(slices.Clone(z.tais), func(t cells.TAI5GS) bool {
			return slices.ContainsFunc(cut.tais, func(stopped cells.TAI5GS) bool { return stopped.TAC == t.TAC })
		})}, true
	case len(z.eais) > 0 && len(cut.eais) > 0:
		// A cell may be in both a stopped area and one that is left.
		rest.eais = setOf(cut.eais).pick(z.eais, false)
		return rest, rest.eais == nil
	}
	return z, false
}
