package area_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
)

func TestAListNamesOnlyItsOwnRadioAndCore(t *testing.T) {
	home, guest := cells.PLMN{0x00, 0xf1, 0x10}, cells.PLMN{0x01, 0xf1, 0x10} // they differ in the key's highest octet
	g, e, ng := cells.GNBID{Value: 1, Bits: 22}, cells.ENBID{Value: 64}, cells.ENBID{Value: 65}
	nr := func(local uint32) cells.NRCGI { return cells.NRCGI{PLMN: home, Cell: g.Cell(local)} }
	shared := cells.NewNRCell(nr(16383), 0x010001)
	shared.OtherPLMNs, shared.EAIs = []cells.PLMN{guest}, []cells.EAI{7}
	lte := cells.ECGI{PLMN: home, Cell: e.Cell(1)}
	require.EqualValues(t, lte.Cell, nr(1).Cell)
	n, err := cells.NewNetwork([]cells.ENB{
		cells.NewGNB(cells.GlobalGNBID{PLMN: home, GNB: g}, shared, cells.NewNRCell(nr(1), 1)),
		{ID: cells.GlobalENBID{PLMN: home, ENB: e}, Cells: []cells.Cell{{ECGI: lte, TAC: 1, EAIs: []cells.EAI{7}}}},
		{ID: cells.GlobalENBID{PLMN: home, ENB: ng}, NG: &cells.NG{}, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: home, Cell: ng.Cell(1)}, TAC5GS: 1}}},
	})
	require.NoError(t, err)
	tai := func(p cells.PLMN, tac cells.TAC5GS) area.List {
		return area.List{TAIs5GS: []cells.TAI5GS{{PLMN: p, TAC: tac}}}
	}
	for _, c := range []struct {
		list area.List
		want []string
	}{
		{area.List{}, []string{"64/1", "65/1", "1/1", "1/16383"}},
		{area.List{Cells: []cells.ECGI{lte}}, []string{"64/1"}},
		{area.List{NRCells: []cells.NRCGI{nr(1)}}, []string{"1/1"}},
		{area.List{Cells: []cells.ECGI{lte}, NRCells: []cells.NRCGI{nr(16383)}}, []string{"64/1", "1/16383"}},
		{area.List{TAIs: []cells.TAI{{PLMN: home, TAC: 1}}}, []string{"64/1"}},
		{tai(home, 1), []string{"65/1", "1/1"}},
		{tai(guest, 0x010001), []string{"1/16383"}},
		{tai(guest, 1), nil},
		{area.List{EAIs: []cells.EAI{7}}, []string{"64/1", "1/16383"}},
	} {
		var viaDirectory, viaIndex []string
		for _, r := range area.NewDirectory(n).Cells(c.list) {
			viaDirectory = append(viaDirectory, n.Label(r))
		}
		for i := range n.ENBs() {
			var m area.Match
			x := area.NewIndex(&n.ENBs()[i])
			x.Match(c.list, &m)
			for _, cell := range m.Cells {
				viaIndex = append(viaIndex, n.Label(cells.Ref{ENB: i, Cell: cell}))
			}
		}
		assert.Equal(t, c.want, viaDirectory, c.list)
		assert.Equal(t, c.want, viaIndex, c.list)

		l := c.list // long enough for a Query to index it
		l.Cells, l.NRCells, l.TAIs, l.TAIs5GS, l.EAIs = slices.Repeat(l.Cells, 9), slices.Repeat(l.NRCells, 9), slices.Repeat(l.TAIs, 9), slices.Repeat(l.TAIs5GS, 9), slices.Repeat(l.EAIs, 9)
		if len(l.TAIs5GS) > 0 {
			l.TAIs5GS[0].TAC = 99
		} else if len(l.NRCells) > 0 {
			l.NRCells[0] = nr(99)
		}
		assert.Equal(t, area.NewDirectory(n).Cells(c.list), area.NewDirectory(n).Cells(l), c.list)
	}

	var m area.Match
	x, list := area.NewIndex(&n.ENBs()[2]), tai(guest, 0x010001)
	x.Match(list, &m)
	assert.Equal(t, list, m.Via(1))
	assert.Equal(t, []area.TAI5GSResult{{TAI: list.TAIs5GS[0], Cells: []area.CGIResult{{CGI: nr(16383).CGI(), Broadcasts: 3}}}},
		m.Results5GS([]area.Outcome{{}, {Reported: true, Broadcasts: 3}}).TAIs)
}
