package sim

import (
	"cmp"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
)

// added is the handsets that a scenario adds, in one run.
type added struct {
	handsets []*scenario.Handset
	watches  map[cells.Ref]fleet.Watch
	// passed are the cells of handsets that move, which must hear each of them to know a duplicate in the next.
	passed map[cells.Ref]bool
	moves  []cells.Time
	latest map[visit]int // the handset's last stay in the cell, among the watch's
	fleet  *fleet.Fleet
}

type visit struct {
	name string
	cell cells.Ref
}

func addHandsets(all []*scenario.Handset) *added {
	a := &added{handsets: all, watches: map[cells.Ref]fleet.Watch{}, passed: map[cells.Ref]bool{}, latest: map[visit]int{}}
	for _, h := range all {
		memory := new(handset.Memory)
		for i, stay := range h.Stays {
			w := a.watches[stay.Cell]
			stay.Profile.Memory, a.latest[visit{h.Name, stay.Cell}] = memory, len(w.Names)
			a.watches[stay.Cell] = fleet.Watch{Names: append(w.Names, h.Name), Handsets: append(w.Handsets, stay.Profile)}
			if i > 0 {
				a.passed[stay.Cell], a.passed[h.Stays[i-1].Cell], a.moves = true, true, append(a.moves, stay.Profile.Arrives.Value)
			}
		}
	}
	slices.Sort(a.moves)
	return a
}

// why is handset.Cell.Why for a handset by its name, which is empty for the cell's crowd.
func (a *added) why(ref cells.Ref, name string, id pws.ID, late bool) string {
	index, named := a.latest[visit{name, ref}]
	if !named {
		index = handset.Crowd
	}
	if c := a.fleet.Handsets(ref); c != nil {
		return c.Why(index, id, late)
	}
	return ""
}

// Miss is a warning that was on the air in an added handset's cell, and that never reached it.
type Miss struct {
	Name    string
	Warning pws.ID
	Why     string
}

func (a *added) misses(shown *observe.Selection, got []*Reception) (misses []Miss) {
	known := map[Miss]bool{}
	for _, r := range got {
		known[Miss{Name: r.Name, Warning: r.ID}] = true
	}
	for _, h := range a.handsets {
		if slices.ContainsFunc(h.Stays, func(s scenario.Stay) bool { return !shown.HasCell(s.Cell) || a.fleet.Handsets(s.Cell) == nil }) {
			continue
		}
		for _, stay := range slices.Backward(h.Stays) {
			for id := range a.fleet.Handsets(stay.Cell).Aired {
				if m := (Miss{Name: h.Name, Warning: id}); !known[m] {
					known[m], m.Why = true, cmp.Or(a.why(stay.Cell, h.Name, id, false), "the warning ended before the handset was paged, or before a whole pass")
					misses = append(misses, m)
				}
			}
		}
	}
	return misses
}
