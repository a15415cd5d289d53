package inventory

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

func TestGenerate(t *testing.T) {
	n, err := Generate(Shape{ENBs: 5, CellsPerENB: 1, TACs: 3, EAIs: 2, FirstENB: 10}, lab)
	require.NoError(t, err)
	assert.Equal(t, []string{
		"001-01/10/1 1 [000001]", "001-01/11/1 1 [000001]", "001-01/12/1 2 [000001]", "001-01/13/1 2 [000002]", "001-01/14/1 3 [000002]",
	}, describe(n))

	d := lab
	d.SFNOffset = func(e cells.CGI) cells.SFN { return cells.SFN(e.ECGI().Cell & 0xff) }
	n, err = Generate(Shape{ENBs: 1, CellsPerENB: 256, TACs: 1, FirstENB: macroIDs - 1}, d)
	require.NoError(t, err)
	assert.Equal(t, "001-01/1048575/0 1 []", describe(n)[0])
	assert.Equal(t, cells.SFN(255), n.ENBs()[0].Cells[255].SFNOffset)
}

func TestGeneratedSitesAreAGridAnywhereOnTheGlobe(t *testing.T) {
	for _, around := range []cells.Position{{Lat: 35.68, Lon: 139.77}, {Lat: -17, Lon: 180}, {Lat: 90}, {Lat: -90, Lon: -180}} {
		n, err := Generate(Shape{ENBs: 9, CellsPerENB: 3, TACs: 1, Around: pws.Some(around)}, lab)
		require.NoError(t, err)
		at := func(enb, cell int) cells.Position { return n.ENBs()[enb].Cells[cell].Position }
		assert.InDelta(t, 2, cbs.DistanceKm(at(4, 0), at(5, 0)), 0.05, around)
		assert.InDelta(t, 2, cbs.DistanceKm(at(4, 0), at(7, 0)), 0.05, around)
		assert.InDelta(t, 0.52, cbs.DistanceKm(at(4, 0), at(4, 1)), 0.05, around)
		if around.Lat > -89 && around.Lat < 89 {
			assert.InDelta(t, 0.3, cbs.DistanceKm(around, at(4, 0)), 0.01, around)
		}
	}
	_, err := Generate(Shape{ENBs: 100_000, CellsPerENB: 1, TACs: 1, Around: pws.Some(cells.Position{Lat: 90})}, lab)
	assert.NoError(t, err)
}

func TestGenerateRefuses(t *testing.T) {
	d := lab
	d.MaxCells = 100
	for want, s := range map[string]Shape{
		"enbs is 0":             {CellsPerENB: 1, TACs: 1},
		"go past 1048575":       {ENBs: 2, CellsPerENB: 1, TACs: 1, FirstENB: macroIDs - 1},
		"cells_per_enb is 257":  {ENBs: 1, CellsPerENB: 257, TACs: 1},
		"over the limit of 100": {ENBs: 34, CellsPerENB: 3, TACs: 1},
		"tacs is 3":             {ENBs: 2, CellsPerENB: 1, TACs: 3},
		"eais is -1":            {ENBs: 2, CellsPerENB: 1, TACs: 1, EAIs: -1},
		"not on the globe":      {ENBs: 1, CellsPerENB: 1, TACs: 1, Around: pws.Some(cells.Position{Lat: 139})},
	} {
		_, err := Generate(s, d)
		assert.ErrorContains(t, err, want)
	}
	_, err := Generate(Shape{ENBs: 1, CellsPerENB: 1, TACs: 1}, Defaults{})
	assert.ErrorContains(t, err, "needs a PLMN")
}

func BenchmarkGenerateMillionCells(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		_, err := Generate(Shape{ENBs: 333_334, CellsPerENB: 3, TACs: 1000, EAIs: 100, Around: pws.Some(cells.Position{})}, lab)
		require.NoError(b, err)
	}
}
