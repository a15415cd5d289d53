package fleet

import (
	"fmt"
	"iter"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// lineage stands for all that has happened to a cell. Cells with the same one have had the same.
type lineage uint64

// lineages hands them out. Events at different instants are never alike, so it remembers only the present one's.
type lineages struct {
	last    lineage
	at      cells.Time
	follows map[string]map[lineage]lineage // by event
}

// after returns the function that moves a cell's lineage on past an event.
func (l *lineages) after(now cells.Time, event string) func(*lineage) {
	if l.at != now || l.follows == nil {
		l.at, l.follows = now, map[string]map[lineage]lineage{}
	}
	follows := l.follows[event]
	if follows == nil {
		follows = map[lineage]lineage{}
		l.follows[event] = follows
	}
	var from, to lineage // neighbours mostly have the same
	return func(of *lineage) {
		if *of != from || to == 0 {
			if from, to = *of, follows[*of]; to == 0 {
				l.last++
				to, follows[from] = l.last, l.last
			}
		}
		*of = to
	}
}

// touch notes that the call in hand concerns a cell of the current eNB.
func (p *part) touch(cell int) {
	if p.lineages == nil {
		return
	} else if p.touched == nil {
		p.touched = make([]int32, 0, len(p.lineages))
	}
	p.touched = append(p.touched, p.firsts[p.current]+int32(cell))
}

// place returns a cell's number within its part.
func (p *part) place(ref cells.Ref) int { return int(p.firsts[ref.ENB-p.first]) + ref.Cell }

// split sets the cells that the call in hand has touched apart from the others.
func (f *Fleet) split(event func() string) {
	var follow func(*lineage)
	for _, p := range f.busy {
		if follow == nil && len(p.touched) > 0 {
			follow = f.lineages.after(f.now, event())
		}
		for _, i := range p.touched {
			follow(&p.lineages[i])
		}
		p.touched = p.touched[:0]
	}
}

// Distinguish sets some cells apart for a reason that the eNBs do not see. Those that get the same reason at the same instant stay alike.
// nil stands for all cells.
func (f *Fleet) Distinguish(reason string, refs iter.Seq[cells.Ref]) {
	if refs == nil {
		f.lineages.follows = nil // what comes after this is not like what came before it
		return
	}
	follow := f.lineages.after(f.now, "for "+reason)
	for ref := range refs {
		if p := f.parts[ref.ENB/f.size]; p.lineages != nil {
			follow(&p.lineages[p.place(ref)])
		}
	}
}

// Class numbers the sets of cells that have the same settings, phase and history, and so send the same at the same instants.
// Only the identities in their SIB1s differ. They count from 1, in the order of their first cells.
type Class int32

// Classes says which class each cell that ran is in.
type Classes struct {
	fleet *Fleet
	of    [][]Class // by part and cell
	// All has every class, with all its cells.
	All   []Share
	slots []int32 // by class: its place, from 1, in the list that Among is making
}

// Share is those of some cells that are in one class.
type Share struct {
	Class Class
	tally.Cells
}

// kind is what makes cells alike, apart from their phase. The PLMN decides how long handsets remember a warning.
type kind struct {
	lineage  lineage
	settings *cells.Radio
	plmn     cells.PLMN
	ng       bool
}

// Classes sorts the cells of a fleet that has Config.Classes.
func (f *Fleet) Classes() *Classes {
	c := &Classes{fleet: f, of: make([][]Class, len(f.parts))}
	type phased struct {
		kind  int32
		phase cells.SFN
	}
	settings, kinds, classes := sameSettings(), map[kind]int32{}, map[phased]Class{}
	var last kind
	var number int32
	var recent [64]struct { // spares most cells the map
		phased
		Class
	}
	for _, p := range f.running {
		of := make([]Class, len(p.lineages))
		c.of[p.first/f.size] = of
		for at, e := range p.enbs {
			for i := 0; e != nil && i < len(e.Config().Cells); i++ {
				cell, place := &e.Config().Cells[i], int(p.firsts[at])+i
				if k := (kind{p.lineages[place], cell.Radio, cell.ECGI.PLMN, e.Config().NG != nil}); k != last {
					last, k.settings = k, settings(cell.Radio)
					if number = kinds[k]; number == 0 {
						number = int32(len(kinds) + 1)
						kinds[k] = number
					}
				}
				key := phased{number, cell.SFNOffset & (e.Peek(i).Phases() - 1)}
				known := &recent[int(key.phase)%len(recent)]
				if known.phased != key {
					if known.phased, known.Class = key, classes[key]; known.Class == 0 {
						known.Class = Class(len(c.All) + 1)
						classes[key], c.All = known.Class, append(c.All, Share{Class: known.Class})
					}
				}
				of[place] = known.Class
				c.All[known.Class-1].Add(cells.Ref{ENB: p.first + at, Cell: i})
			}
		}
	}
	c.slots = make([]int32, len(c.All)+1)
	return c
}

// sameSettings returns a function that gives equal radio settings one address.
func sameSettings() func(*cells.Radio) *cells.Radio {
	known, byValue := map[*cells.Radio]*cells.Radio{}, map[string]*cells.Radio{}
	return func(r *cells.Radio) *cells.Radio {
		if known[r] == nil {
			lte := *r
			lte.NR = nil
			value := fmt.Sprintf("%#v %#v", lte, r.NR)
			if byValue[value] == nil {
				byValue[value] = r
			}
			known[r] = byValue[value]
		}
		return known[r]
	}
}

// Among divides cells, which ascend, by class, and leaves out those that did not run. nil is all. The result must not be changed.
func (c *Classes) Among(refs []cells.Ref) (shares []Share) {
	f := c.fleet
	if refs == nil || len(refs) == f.config.Network.Cells() {
		return c.All
	}
	for _, ref := range refs {
		if f.ENB(ref.ENB) == nil {
			continue
		}
		p := f.parts[ref.ENB/f.size]
		class := c.of[ref.ENB/f.size][p.place(ref)]
		if c.slots[class] == 0 {
			shares = append(shares, Share{Class: class})
			c.slots[class] = int32(len(shares))
		}
		shares[c.slots[class]-1].Add(ref)
	}
	for _, s := range shares {
		c.slots[s.Class] = 0
	}
	slices.SortFunc(shares, func(a, b Share) int { return int(a.Class - b.Class) })
	return shares
}
