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

// scope is where a request applies: the eNBs that an MME picks, and the cells that those pick.
type scope struct {
	enb     pws.Optional[cells.GlobalENBID]
	route   set[cells.TAI]
	cells   set[cells.ECGI]
	tais    set[cells.TAI]
	eais    set[cells.EAI]
	only5GS bool
}

func newScope(enb pws.Optional[cells.GlobalENBID], route []cells.TAI, l area.List, has5GS bool) *scope {
	if enb.Present {
		route = nil
	}
	return &scope{enb, setOf(route), setOf(l.Cells), setOf(l.TAIs), setOf(l.EAIs), has5GS && !enb.Present && len(route) == 0 && l.Everywhere()}
}

func (s *scope) everyCell() bool { return len(s.cells)+len(s.tais)+len(s.eais) == 0 }

// covers reports whether s is sure to name every cell that other does.
func (s *scope) covers(other *scope) bool {
	enbs := (!s.enb.Present || s.enb == other.enb) && (len(s.route) == 0 || len(other.route) > 0 && s.route.hasAll(other.route))
	return enbs && (s.everyCell() || !other.everyCell() && s.cells.hasAll(other.cells) && s.tais.hasAll(other.tais) && s.eais.hasAll(other.eais))
}

// within returns the part of a restart that s names, as cells where it can tell them.
// An indication gives the areas of its cells only as a whole, not cell by cell.
func (s *scope) within(r *sbcap.PWSRestartIndication) (l area.List, named bool) {
	if s.enb.Present && s.enb.Value != r.GlobalENBID || len(s.route) > 0 && s.route.pick(r.TAIs, true) == nil {
		return l, false
	}
	l = area.List{Cells: s.cells.pick(r.Cells, true), TAIs: s.tais.pick(r.TAIs, true), EAIs: s.eais.pick(r.EAIs, true)}
	if s.everyCell() || len(l.TAIs) == len(r.TAIs) || len(r.Cells) == 1 && !l.Everywhere() {
		l = area.List{Cells: r.Cells}
	}
	return l, !l.Everywhere()
}

// subtract takes one part of a restart from another. If their forms do not let it tell, it takes nothing and is not exact.
func subtract(l, cut area.List, r *sbcap.PWSRestartIndication) (rest area.List, exact bool) {
	if len(cut.Cells) == len(r.Cells) {
		return rest, true
	}
	if len(l.Cells) == len(r.Cells) && len(cut.TAIs) > 0 {
		l = area.List{TAIs: r.TAIs}
	}
	switch {
	case len(l.Cells) > 0 && len(cut.Cells) > 0:
		return area.List{Cells: setOf(cut.Cells).pick(l.Cells, false)}, true
	case len(l.TAIs) > 0 && len(cut.TAIs) > 0:
		// A shared cell has one TAC in all its PLMNs, and a stop in any of them stops it.
		return area.List{TAIs: slices.DeleteFunc(slices.Clone(l.TAIs), func(t cells.TAI) bool {
			return slices.ContainsFunc(cut.TAIs, func(stopped cells.TAI) bool { return stopped.TAC == t.TAC })
		})}, true
	case len(l.EAIs) > 0 && len(cut.EAIs) > 0:
		// A cell may be in both a stopped area and one that is left.
		rest.EAIs = setOf(cut.EAIs).pick(l.EAIs, false)
		return rest, rest.EAIs == nil
	}
	return l, false
}
