package writer

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/wire/terms"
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
	RNC         *rnc.Network // may be nil
}

func (n *Network) value() (Value, error) {
	switch {
	case n.File != "":
		return Text(n.File), nil
	case n.Cells == nil:
		return nil, errors.New("the scenario has no network")
	}
	enbs := n.Cells.ENBs()
	_, _, gnbs := n.Cells.Nodes()
	plmn := enbs[0].ID.PLMN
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
	lte, nr := new(cells.DefaultRadio()), new(cells.DefaultNRRadio())
	share := func(radio **cells.Radio, nodes []cells.ENB) {
		if defaults := *radio; len(nodes) > 0 {
			*radio = shared(defaults, nodes...)
			m = withRadio(m, defaults, *radio, 0)
		}
	}
	share(&lte, enbs[:len(enbs)-gnbs])
	share(&nr, enbs[len(enbs)-gnbs:])
	lists := map[*terms.Terms]List{}
	for i := range enbs {
		e, radio := &enbs[i], lte
		if e.IsGNB() {
			radio = nr
		}
		lists[terms.Of(e)] = append(lists[terms.Of(e)], enb(e, plmn, radio))
	}
	for i, kind := range [...]*terms.Terms{terms.ENB, terms.NgENB, terms.GNB} {
		if lists[kind] != nil {
			m = m.With([...]string{"enbs", "ng_enbs", "gnbs"}[i], lists[kind])
		}
	}
	if n.RNC != nil {
		if m = m.With("service_areas", serviceAreas(n.RNC, plmn)); n.RNC.MaxMessages != 0 {
			m = m.With("max_messages", Word(n.RNC.MaxMessages))
		}
	}
	return block{Map: m}, nil
}

// serviceAreas has one entry for each run of areas that differ only by a SAC that counts up.
func serviceAreas(n *rnc.Network, plmn cells.PLMN) (list List) {
	for areas := n.Areas(); len(areas) > 0; {
		first, next, count := areas[0], areas[0], 0
		for ; count < len(areas) && areas[count] == next && next.SAI.SAC >= first.SAI.SAC; count++ {
			next.SAI.SAC++
		}
		m := Map{}.With("lac", Word(uint16(first.SAI.LAC))).With("sac", Word(uint16(first.SAI.SAC)))
		if count > 1 {
			m = m.With("count", Word(count))
		}
		if first.SAI.PLMN != plmn {
			m = m.With("plmn", Word(first.SAI.PLMN))
		}
		list, areas = append(list, m.With("capacity", Word(int(first.Capacity)))), areas[count:]
	}
	return list
}

func slice(s cells.SNSSAI) Value {
	if !s.HasSD {
		return Word(s.SST)
	}
	return Map{}.With("sst", Word(s.SST)).With("sd", Text(fmt.Sprintf("%06x", s.SD)))
}

func enb(e *cells.ENB, plmn cells.PLMN, radio *cells.Radio) Value {
	m := Map{}.With("id", Word(e.Number()))
	if e.ID.ENB.Kind != cells.Macro {
		m = m.With("kind", Word(e.ID.ENB.Kind))
	}
	if e.IsGNB() && e.NG.GNB.Bits != cells.MinGNBIDBits {
		m = m.With("id_bits", Word(e.NG.GNB.Bits))
	}
	if e.NG != nil && len(e.NG.Slices) > 0 {
		m = m.With("slices", each(e.NG.Slices, slice))
	}
	if e.Name != "" {
		m = m.With("name", Text(e.Name))
	}
	if e.ID.PLMN != plmn {
		m = m.With("plmn", Word(e.ID.PLMN))
	}
	var list List
	own := shared(radio, *e)
	for i, c := range e.Cells {
		k := Map{}.With("id", Word(e.LocalID(i))).With("tac", Word(e.AreaCode(i)))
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
