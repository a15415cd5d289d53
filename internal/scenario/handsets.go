package scenario

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/pws"
)

// Handset is one that a scenario adds.
type Handset struct {
	Name string
	// Stays are its cells, in time order. It has more than one only if it moves.
	Stays []Stay
}

// Stay is a handset in one cell.
type Stay struct {
	Cell    cells.Ref
	Profile handset.Profile
}

// Cells returns those that the handset is ever in, ascending.
func (h *Handset) Cells() (refs []cells.Ref) {
	for _, s := range h.Stays {
		refs = append(refs, s.Cell)
	}
	slices.SortFunc(refs, cells.Ref.Compare)
	return slices.Compact(refs)
}

type handsetKeys struct {
	Name     form.Field[string]         `key:"name,required" doc:"what expectations and reports call it"`
	Cell     form.Field[string]         `key:"cell,required" doc:"its cell, as in 411/1"`
	UEID     form.Field[uint16]         `key:"ue_id" max:"1023" doc:"its paging identity, IMSI mod 1024; default 0"`
	Arrives  form.Field[cells.Time]     `key:"arrives" doc:"when it enters the cell; default: it is there already"`
	Loss     form.Field[number]         `key:"loss" doc:"the share of frames that it loses, 0 to 1"`
	Seed     form.Field[uint64]         `key:"seed" max:"4294967295" doc:"the seed of its losses"`
	Position form.List[number]          `key:"position" doc:"[latitude, longitude]; it then alerts only inside a warning's coordinates"`
	Supports form.Field[handset.System] `key:"supports" doc:"etws, which reads SIB10 and SIB11; cmas, which reads SIB12; or both, the default"`
	Test     form.Field[bool]           `key:"test" doc:"it is designed for testing, and shows the test messages that others discard"`
	Moves    form.List[moveKeys]        `key:"moves" most:"1000" doc:"where it goes, in time order"`
}

type moveKeys struct {
	At       form.Field[cells.Time] `key:"at,required" doc:"when"`
	Cell     form.Field[string]     `key:"cell" doc:"the cell that it enters; default: it stays in its own"`
	Position form.List[number]      `key:"position" doc:"[latitude, longitude]; default: as before"`
}

func (l *loader) handset(f form.Field[handsetKeys], s *Scenario) {
	k := f.V
	if k.Loss.V < 0 || k.Loss.V > 1 {
		k.Loss.Failf("loss is a share from 0 to 1, as in 0.3")
	}
	if k.Arrives.V > s.Duration {
		k.Arrives.Failf("the handset arrives at %s, after the run ends at %s", k.Arrives.V, s.Duration)
	}
	if k.Name.OK && (k.Name.V == "" || l.handsets[k.Name.V] != nil) {
		k.Name.Failf("each handset needs a name of its own")
	}
	ref, found := l.cell(k.Cell)
	l.handsetsUnread = l.handsetsUnread || !found
	h := &Handset{k.Name.V, []Stay{{ref, handset.Profile{UEID: k.UEID.V, Arrives: optional(k.Arrives), Loss: float64(k.Loss.V), Seed: k.Seed.V,
		Position: position(k.Position), Supports: k.Supports.V, Test: k.Test.V}}}}
	l.moves(h, k.Moves, s.Duration)
	if l.handsets == nil {
		l.handsets = map[string]*Handset{}
	}
	l.handsets[h.Name], s.Handsets = h, append(s.Handsets, h)
}

func (l *loader) moves(h *Handset, moves form.List[moveKeys], end cells.Time) {
	var track []handset.Fix
	before := h.Stays[0].Profile.Arrives.Value
	for _, m := range moves.V {
		at, stay := m.V.At.V, &h.Stays[len(h.Stays)-1]
		switch {
		case !m.OK:
		case !m.V.Cell.Given && !m.V.Position.Given:
			m.Failf("a move needs cell or position")
		case at <= before:
			m.V.At.Failf("a move must come after %s, when the handset arrived or last moved", before)
		case at > end:
			m.V.At.Failf("the handset moves at %s, after the run ends at %s", at, end)
		}
		if to := position(m.V.Position); to.Present {
			track = append(track, handset.Fix{At: at, Position: to.Value})
		}
		if ref, ok := l.cell(m.V.Cell); ok && ref != stay.Cell {
			next := Stay{ref, stay.Profile}
			stay.Profile.Leaves, next.Profile.Arrives = pws.Some(at), pws.Some(at)
			h.Stays = append(h.Stays, next)
		}
		before = at
	}
	for i := range h.Stays {
		h.Stays[i].Profile.Track = track
	}
}
