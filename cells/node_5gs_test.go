package cells_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

var testPLMN = cells.PLMN{0x00, 0xf1, 0x10}

func gnbOf(value uint32, bits uint8, locals ...uint32) cells.ENB {
	id := cells.GNBID{Value: value, Bits: bits}
	g := cells.NewGNB(cells.GlobalGNBID{PLMN: testPLMN, GNB: id})
	for _, local := range locals {
		g.Cells = append(g.Cells, cells.NewNRCell(cells.NRCGI{PLMN: testPLMN, Cell: id.Cell(local)}, 1))
	}
	return g
}

func TestGNBsFollowENBsAndKeepTheirLabelsApart(t *testing.T) {
	id := cells.GlobalENBID{PLMN: testPLMN, ENB: cells.ENBID{Value: 411}}
	lte := cells.ENB{ID: id, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: testPLMN, Cell: id.ENB.Cell(1)}}}}
	n, err := cells.NewNetwork([]cells.ENB{gnbOf(1<<32-1, 32, 15), gnbOf(411, 22, 16383, 1), lte, gnbOf(0, 22, 0)})
	require.NoError(t, err)
	var labels []string
	for i, e := range n.ENBs() {
		for j := range e.Cells {
			at := cells.Ref{ENB: i, Cell: j}
			labels = append(labels, n.Label(at))
			byLabel, err := n.Lookup(n.Label(at))
			require.NoError(t, err)
			byCGI, ok := n.FindCGI(e.Cells[j].CGI())
			assert.Equal(t, []any{at, at, true}, []any{byLabel, byCGI, ok})
		}
		found, ok := n.FindRANNode(e.RANNodeID())
		assert.Equal(t, e.IsGNB(), ok && found == i)
	}
	assert.Equal(t, []string{"411/1", "0/0", "gnb411/1", "gnb411/16383", "4294967295/15"}, labels)
	assert.EqualValues(t, 0x00066c001, n.ENBs()[2].Cells[0].NCI)

	at, err := n.Lookup("001-01/gnb0/0")
	require.NoError(t, err)
	assert.Equal(t, cells.Ref{ENB: 1}, at)
	_, ok := n.Find(cells.ECGI{PLMN: testPLMN})
	assert.False(t, ok, "an ECGI with the digits of an NR cell")
	_, err = n.Lookup("gnb411/2")
	assert.EqualError(t, err, "the network has no cell gnb411/2; that gNB has gnb411/1, gnb411/16383")
}

func TestFaultsOfGNBs(t *testing.T) {
	with := func(change func(*cells.ENB)) []cells.ENB {
		g := gnbOf(411, 22, 1)
		change(&g)
		return []cells.ENB{g}
	}
	for want, nodes := range map[string][]cells.ENB{
		"an id of 21 bits":             {gnbOf(1, 21, 1)},
		"does not fit 22 bits":         {gnbOf(1<<22, 22, 1)},
		"gNB 1 is listed twice":        {gnbOf(1, 22, 1), gnbOf(1, 22, 2)},
		"own the same cell identities": {gnbOf(1, 22, 1), gnbOf(7, 24, 1)},
		"cell 1/2 is listed twice":     {gnbOf(1, 22, 2, 2)},
		"does not begin with its gNB":  {gnbOf(1, 32, 16)},
		"NR cells only":                with(func(g *cells.ENB) { g.Cells[0].NR = false }),
		"longer than 3 octets":         with(func(g *cells.ENB) { g.Cells[0].TAC5GS = 1 << 24 }),
		"no TAC5GS":                    with(func(g *cells.ENB) { g.Cells[0].TAC, g.Cells[0].TAC5GS = 1, 0 }),
		"slice 1 is repeated":          with(func(g *cells.ENB) { g.NG.Slices = []cells.SNSSAI{{SST: 1}, {SST: 1}} }),
	} {
		_, err := cells.NewNetwork(nodes)
		assert.ErrorContains(t, err, want)
	}
}
