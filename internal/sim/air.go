package sim

import (
	"cmp"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Air is what the cells that are shown sent, and what their handsets made of it.
type Air struct {
	observe.Discard
	network *cells.Network
	// Classes, if not nil, has the only cells whose frames are taken, and the cells that each stands for.
	Classes   map[cells.Ref]tally.Cells
	Timelines map[cells.Ref]*tally.Timeline // of the cells that sent anything
	// Overruns counts the passes that had to wait.
	Overruns     int64
	FirstOverrun trace.Decision
	Receptions   []*Reception // in order of the first
	Misses       []Miss

	byKind map[reception]*Reception
}

// Reception is how one notification reached the cells' own handsets, or one that the scenario added.
type Reception struct {
	handset.Alert // the first
	Name          string
	Cells         int
	Delays        tally.Histogram
	counted       map[cells.Ref]int // identities; a warning that outlasts a handset's memory alerts again
}

// reception is what the alerts of one Reception have in common.
type reception struct {
	id                   pws.ID
	sib                  sib.Type
	nr                   bool
	name, text, withheld string
}

func newAir(n *cells.Network, classes map[cells.Ref]tally.Cells) *Air {
	return &Air{network: n, Classes: classes, Timelines: map[cells.Ref]*tally.Timeline{}, byKind: map[reception]*Reception{}}
}

// StandsFor returns the cells that sent what this one did: its class, or else itself alone.
func (a *Air) StandsFor(ref cells.Ref) tally.Cells {
	if a.Classes == nil {
		return tally.OneCell(ref)
	}
	return a.Classes[ref]
}

// Frame implements observe.Sink.
func (a *Air) Frame(f *observe.Frame) {
	t := a.Timelines[f.Cell]
	if t == nil {
		if a.StandsFor(f.Cell).Count == 0 {
			return
		}
		t = tally.NewTimeline(a.network.Cell(f.Cell).Radio)
		a.Timelines[f.Cell] = t
	}
	t.Add(&f.Frame)
}

// Decision implements observe.Sink.
func (a *Air) Decision(d trace.Decision) {
	if d.Reason == observe.Overrun {
		a.overran(d, int64(a.StandsFor(d.Cell.Value).Count))
	}
}

func (a *Air) overran(first trace.Decision, n int64) {
	if n > 0 && (a.Overruns == 0 || cmp.Or(cmp.Compare(first.At, a.FirstOverrun.At), first.Cell.Value.Compare(a.FirstOverrun.Cell.Value)) < 0) {
		a.FirstOverrun = first
	}
	a.Overruns += n
}

// Alert implements observe.Sink.
func (a *Air) Alert(alert *observe.Alert) {
	weight := 1
	if alert.Name == "" {
		weight = a.StandsFor(alert.Cell).Count
	}
	if weight == 0 {
		return
	}
	r := a.reception(&alert.Alert, alert.Name)
	counted := r.counted[alert.Cell]
	if counted == 0 {
		r.Cells += weight
	}
	if counted == 0 || alert.Name == "" && counted < handset.Identities {
		r.counted[alert.Cell] += alert.Identities
		r.Delays.Add(alert.Delay, int64(alert.Identities)*int64(weight))
	}
}

func (a *Air) reception(alert *handset.Alert, name string) *Reception {
	kind := reception{alert.ID, alert.SIB, alert.NR, name, alert.Text, alert.Withheld}
	r := a.byKind[kind]
	if r == nil {
		r = &Reception{Alert: *alert, Name: name, counted: map[cells.Ref]int{}}
		a.byKind[kind], a.Receptions = r, append(a.Receptions, r)
	}
	return r
}

// merge adds what was heard in other cells.
func (a *Air) merge(others []*Air) {
	for _, o := range others {
		maps.Copy(a.Timelines, o.Timelines)
		a.overran(o.FirstOverrun, o.Overruns)
		a.Misses = append(a.Misses, o.Misses...)
		for _, got := range o.Receptions {
			r := a.reception(&got.Alert, got.Name)
			if r.Cells += got.Cells; got.At < r.At {
				r.Alert = got.Alert
			}
			r.Delays.Merge(&got.Delays)
		}
	}
	slices.SortStableFunc(a.Receptions, func(a, b *Reception) int { return cmp.Compare(a.At, b.At) })
}
