package sim

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// maxOverruns is how many overruns a Detail keeps; it only counts the rest.
const maxOverruns = 20

// Detail is a run cell by cell.
type Detail struct {
	observe.Discard
	network   *cells.Network
	world     *World
	Timelines map[cells.Ref]*tally.Timeline // of the cells that sent anything
	// Decisions are by the step that led to them.
	Decisions [][]trace.Decision
	Overruns  []trace.Decision
	// OverrunCount includes those that were not kept.
	OverrunCount int
	Receptions   []*Reception // in order of the first
	Misses       []Miss
}

// Reception is how one notification reached the cells' own handsets, or one that the scenario added.
type Reception struct {
	handset.Alert // the first
	Name          string
	Cells         []cells.Ref
	Delays        tally.Histogram
	counted       []int // identities, by cell; a warning that outlasts a handset's memory alerts again
}

func newDetail(n *cells.Network, steps int) *Detail {
	return &Detail{network: n, Decisions: make([][]trace.Decision, steps), Timelines: map[cells.Ref]*tally.Timeline{}}
}

// Frame implements observe.Sink.
func (d *Detail) Frame(f *observe.Frame) {
	t := d.Timelines[f.Cell]
	if t == nil {
		t = tally.NewTimeline(d.network.Cell(f.Cell).Radio)
		d.Timelines[f.Cell] = t
	}
	t.Add(&f.Frame)
}

// Decision implements observe.Sink.
func (d *Detail) Decision(decision trace.Decision) {
	if decision.Reason != observe.Overrun {
		step := d.world.current.Index
		d.Decisions[step] = append(d.Decisions[step], decision)
	} else if d.OverrunCount++; len(d.Overruns) < maxOverruns {
		d.Overruns = append(d.Overruns, decision)
	}
}

// Alert implements observe.Sink.
func (d *Detail) Alert(a *observe.Alert) {
	var r *Reception
	for _, old := range slices.Backward(d.Receptions) {
		if old.ID == a.ID && old.SIB == a.SIB && old.NR == a.NR && old.Name == a.Name && old.Text == a.Text && old.Withheld == a.Withheld {
			r = old
			break
		}
	}
	if r == nil {
		r = &Reception{Alert: a.Alert, Name: a.Name}
		d.Receptions = append(d.Receptions, r)
	}
	i := slices.Index(r.Cells, a.Cell)
	if i < 0 {
		i, r.Cells, r.counted = len(r.Cells), append(r.Cells, a.Cell), append(r.counted, 0)
	}
	if r.counted[i] == 0 || a.Name == "" && r.counted[i] < handset.Identities {
		r.counted[i] += a.Identities
		r.Delays.Add(a.Delay, int64(a.Identities))
	}
}
