package sim

import (
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
)

// Detail is what the nodes decided, cell by cell.
type Detail struct {
	observe.Discard
	world *World
	// Decisions are by the step that led to them.
	Decisions [][]trace.Decision
}

// Decision implements observe.Sink.
func (d *Detail) Decision(decision trace.Decision) {
	if decision.Reason != observe.Overrun {
		step := d.world.current.Index
		d.Decisions[step] = append(d.Decisions[step], decision)
	}
}
