package writer

import (
	"errors"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/s1ap"
)

// Network is a scenario's network.
type Network struct {
	// File, if set, is written in place of the rest, which then only says how to name cells and encode requests.
	File        string
	Cells       *cells.Network
	Release     s1ap.Release
	Lenient     bool
	MaxWarnings int
}

func (n *Network) value() (Value, error) {
	switch {
	case n.File != "":
		return Text(n.File), nil
	case n.Cells == nil:
		return nil, errors.New("the scenario has no network")
	}
	enbs := n.Cells.ENBs()
	defaults := new(cells.DefaultRadio())
	plmn, radio := enbs[0].ID.PLMN, shared(defaults, enbs...)
	m := Map{}.With("plmn", Word(plmn))
	if n.Release == 8 {
		m = m.With("release", Word(8))
	}
	if n.Lenient {
		m = m.With("lenient", Word(true))
	}
	if n.MaxWarnings != 0 {
		m = m.With("max_warnings", Word(n.MaxWarnings))
	}
	m = withRadio(m, defaults, radio, 0)
	var list List
	for i := range enbs {
		list = append(list, enb(&enbs[i], plmn, radio))
	}
	return block{Map: m.With("enbs", list)}, nil
}

func enb(e *cells.ENB, plmn cells.PLMN, radio *cells.Radio) Value {
	m := Map{}.With("id", Word(e.ID.ENB.Value))
	if e.ID.ENB.Kind != cells.Macro {
		m = m.With("kind", Word(e.ID.ENB.Kind))
	}
	if e.Name != "" {
		m = m.With("name", Text(e.Name))
	}
	if e.ID.PLMN != plmn {
		m = m.With("plmn", Word(e.ID.PLMN))
	}
	var list List
	own := shared(radio, *e)
	for _, c := range e.Cells {
		k := Map{}.With("id", Word(uint32(c.ECGI.Cell-e.ID.ENB.Cell(0)))).With("tac", Word(c.TAC))
		if len(c.EAIs) > 0 {
			k = k.With("eais", Words(c.EAIs))
		}
		if len(c.OtherPLMNs) > 0 {
			k = k.With("plmns", Words(c.OtherPLMNs))
		}
		if c.Located {
			k = k.With("position", Position(c.Position))
		}
		list = append(list, withRadio(k, own, c.Radio, c.SFNOffset))
	}
	return block{Map: withRadio(m, radio, own, 0).With("cells", list)}
}

// Position is a place as [latitude, longitude].
func Position(p cells.Position) Value { return List{decimal(p.Lat), decimal(p.Lon)} }

func decimal(f float64) Value { return Word(strconv.FormatFloat(f, 'f', -1, 64)) }
