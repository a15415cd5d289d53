package sim

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// audience is who follows the air of one fleet.
type audience struct {
	listener *expect.Listener
	added    *added
	// sink, if not nil, is told of the selected cells. With crowds, each has its 1,024 handsets.
	sink      observe.Tee
	selection observe.Selection
	crowds    bool
}

// config returns that of a fleet that makes just the frames that the audience needs.
func (a *audience) config(includes func(enb int) bool) fleet.Config {
	c := fleet.Config{Includes: includes, Tally: true, Moves: a.added.moves, Sink: observe.Tee{a.listener, observe.Filter{Selection: &a.selection, To: a.sink}}}
	if a.listener.Why = a.added.why; a.listener.Follows() {
		c.OnRecord, c.OnLeftOut = a.listener.Ended, a.listener.LeftOut
	} else if a.sink == nil {
		return c
	}
	c.Watch = func(ref cells.Ref) (fleet.Watch, bool) {
		w, selected := a.added.watches[ref], a.sink != nil && a.selection.HasCell(ref)
		frames, crowd := a.listener.Needs(ref)
		w.Crowd = crowd || selected && a.crowds
		return w, frames || selected || a.added.passed[ref]
	}
	return c
}
