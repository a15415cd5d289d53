package sandbox

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/writer"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// What a saved scenario spells out. Past these it has counts.
const (
	maxNamedCells  = 24
	maxHeardFrames = 2_000_000
	maxHeard       = 32 // warnings in each cell
)

// addExpectations runs a scenario, and writes what it does into its file as expectations.
func addExpectations(ctx context.Context, s *scenario.Scenario, file *writer.Scenario) {
	n := s.Network.Network
	chosen := map[cells.Ref]bool{}
	choose := func(ref cells.Ref) {
		if len(chosen) < maxNamedCells {
			chosen[ref] = true
		}
	}
	world := sim.NewWorld(s.Network, s.Core, fleet.Config{Tally: true})
	world.StartRNC()
	world.Play(ctx, s, true, func(x *sim.Exchange) {
		var listed []cells.Ref
		if x.Step.RAT == scenario.UMTS {
			file.Steps[x.Index].Expect = rncAnswers(s.Network.RNC, x)
		} else if file.Steps[x.Index].Expect, listed = answers(n, x); len(listed) > 0 {
			choose(listed[0])
		}
	})
	for _, w := range world.Fleet().Finish() {
		file.Expect = append(file.Expect, about(writer.Map{}, w.ID).With("broadcasts", writer.Word(w.Broadcasts)))
	}
	for e := 0; e < len(n.ENBs()) && len(chosen) < maxNamedCells; e++ {
		for c := range n.ENBs()[e].Cells {
			choose(cells.Ref{ENB: e, Cell: c})
		}
	}
	refs := slices.SortedFunc(maps.Keys(chosen), cells.Ref.Compare)
	if sim.Estimate(ctx, s, sim.Options{Selection: observe.Selection{Cells: refs}}).Frames > maxHeardFrames {
		file.Comment += "\nIt is too long to follow frame by frame, so the air is checked by totals alone."
		return
	}
	if len(refs) < n.Cells() {
		file.Comment += fmt.Sprintf("\nThe totals are of all %d cells; %d of them are checked one by one.", n.Cells(), len(refs))
	}
	air := &listener{cells: map[cells.Ref][]*heard{}}
	watch := func(ref cells.Ref) (fleet.Watch, bool) { return fleet.Watch{Crowd: true}, chosen[ref] }
	world = sim.NewWorld(s.Network, s.Core, fleet.Config{Sink: air, Watch: watch})
	world.StartRNC()
	world.Play(ctx, s, false, nil)
	file.Expect = append(file.Expect, air.expectations(n, refs)...)
}

// answers returns the expectation that an exchange meets, and the cells that its answers list.
func answers(n *cells.Network, x *sim.Exchange) (m writer.Map, listed []cells.Ref) {
	if x.Step.Action == scenario.FailMME || x.Step.Action == scenario.RestartMME {
		return nil, nil
	}
	if len(x.Answers) == 0 {
		m = m.With("no_answer", writer.Word(true))
	}
	roles, counts, distinct := map[wire.Role][]string{}, writer.Map{}, map[cells.CGI]bool{}
	for _, answer := range x.Answers {
		d := answer.Protocol.Digest(answer.PDU)
		for _, c := range d.Cells {
			distinct[c.CGI] = true
			if ref, ok := n.FindCGI(c.CGI); ok && len(distinct) <= maxNamedCells && !slices.Contains(roles[d.Role], n.Label(ref)) {
				roles[d.Role], listed = append(roles[d.Role], n.Label(ref)), append(listed, ref)
				if d.Role == wire.Cancelled {
					counts = counts.With(n.Label(ref), writer.Word(c.Broadcasts))
				}
			}
		}
	}
	switch {
	case len(x.Answers) == 0:
	case len(distinct) == 0 || len(distinct) > maxNamedCells:
		m = m.With("cell_count", writer.Word(len(distinct)))
	case len(counts) > 0:
		m = m.With("cancelled", counts)
	default:
		m = withRoles(m, roles)
	}
	return withReasons(m, x), listed
}

// rncAnswers is answers for a step that went to the RNC.
func rncAnswers(n *rnc.Network, x *sim.Exchange) writer.Map {
	if len(x.Answers) == 0 {
		return withReasons(writer.Map{}.With("no_answer", writer.Word(true)), x)
	}
	d, roles := x.Answers[0].Protocol.Digest(x.Answers[0].PDU), map[wire.Role][]string{}
	for _, a := range d.ServiceAreas {
		if label := n.Label(a.SAI); len(d.ServiceAreas) <= maxNamedCells && !slices.Contains(roles[a.Role], label) {
			roles[a.Role] = append(roles[a.Role], label)
		}
	}
	return withReasons(withRoles(writer.Map{}.With("message", writer.Text(d.Name)), roles), x)
}

func withRoles(m writer.Map, roles map[wire.Role][]string) writer.Map {
	for role, key := range []string{wire.Completed: "completed", wire.Failed: "failed", wire.Restarted: "restarted"} {
		if labels := roles[wire.Role(role)]; len(labels) > 0 {
			m = m.With(key, writer.Words(labels))
		}
	}
	return m
}

func withReasons(m writer.Map, x *sim.Exchange) writer.Map {
	var reasons []string
	for _, t := range x.Reasons {
		if t.Reason != enb.Matched.String() && t.Reason != enb.NotMatched.String() {
			reasons = append(reasons, t.Reason)
		}
	}
	if len(reasons) > 0 {
		m = m.With("reason", writer.Words(reasons))
	}
	return m
}

func about(m writer.Map, id pws.ID) writer.Map {
	return m.With("message_id", writer.Word(id.MessageIdentifier)).With("serial", writer.Word(id.SerialNumber))
}

// heard is what a cell sent of one warning, and what its handsets made of it.
type heard struct {
	id       pws.ID
	primary  bool
	passes   int
	text     string
	handsets int // that showed the text
}

// listener has an entry for each cell that sent anything.
type listener struct {
	observe.Discard
	cells map[cells.Ref][]*heard
}

func (l *listener) find(ref cells.Ref, id pws.ID) *heard {
	list := l.cells[ref]
	if i := slices.IndexFunc(list, func(h *heard) bool { return h.id == id }); i >= 0 {
		return list[i]
	}
	h := &heard{id: id}
	if len(list) < maxHeard {
		l.cells[ref] = append(list, h)
	}
	return h
}

func (l *listener) Frame(f *observe.Frame) {
	switch f.Kind {
	case scheduler.Paging, scheduler.SIB1:
		l.cells[f.Cell] = slices.Clip(l.cells[f.Cell])
	case scheduler.SIB10:
		l.find(f.Cell, f.Warning).primary = true
	default:
		if h := l.find(f.Cell, f.Warning); f.Segment+1 == f.Segments && f.Copy == 0 && !f.Extra {
			h.passes++
		}
		if f.Primary.Present {
			l.find(f.Cell, f.Primary.Value).primary = true
		}
	}
}

func (l *listener) Alert(a *observe.Alert) {
	if a.SIB != sib.Type10 && a.Withheld == "" {
		h := l.find(a.Cell, a.ID)
		h.text, h.handsets = a.Text, h.handsets+a.Identities
	}
}

// expectations has one entry for all the cells that did the same with a warning.
func (l *listener) expectations(n *cells.Network, refs []cells.Ref) (list []writer.Map) {
	var order []heard
	var silent []string
	alike := map[heard][]string{}
	for _, ref := range refs {
		all, sent := l.cells[ref]
		if !sent {
			silent = append(silent, n.Label(ref))
		}
		for _, h := range all {
			if h.handsets = min(h.handsets/handset.Identities, 1); h.handsets == 0 {
				h.text = ""
			}
			if alike[*h] == nil {
				order = append(order, *h)
			}
			alike[*h] = append(alike[*h], n.Label(ref))
		}
	}
	for _, h := range order {
		m := about(writer.Map{}.With("cell", writer.Words(alike[h])), h.id).With("broadcasts", writer.Word(h.passes))
		if h.primary {
			m = m.With("primary", writer.Word(true))
		}
		if h.text != "" {
			m = m.With("handsets", writer.Map{}.With("text", writer.Text(h.text)))
		}
		list = append(list, m)
	}
	if len(silent) > 0 {
		list = append(list, writer.Map{}.With("cell", writer.Words(silent)).With("silent", writer.Word(true)))
	}
	return list
}
