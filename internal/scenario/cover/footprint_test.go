package cover

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
)

func rectangle(south, west, north, east float64) [][]cells.Position {
	return [][]cells.Position{{{Lat: south, Lon: west}, {Lat: south, Lon: east}, {Lat: north, Lon: east}, {Lat: north, Lon: west}}}
}

func TestReach(t *testing.T) {
	// A hundredth of a degree is 1.112 km at the equator.
	east := cbs.Area{Polygons: rectangle(-1, 0.01, 1, 1)}
	spot := func(lat, lon, km float64) cbs.Area {
		return cbs.Area{Circles: []cbs.Circle{{Centre: cells.Position{Lat: lat, Lon: lon}, RadiusKm: km}}}
	}
	for name, c := range map[string]struct {
		mast      cells.Position
		footprint Footprint
		area      cbs.Area
		want      bool
	}{
		"just reaches":          {footprint: Footprint{RadiusKm: 1.113}, area: east, want: true},
		"falls short":           {footprint: Footprint{RadiusKm: 1.109}, area: east},
		"faces it":              {footprint: Footprint{RadiusKm: 2, Azimuth: 90, Beamwidth: 60}, area: east, want: true},
		"faces away":            {footprint: Footprint{RadiusKm: 2, Azimuth: 270, Beamwidth: 180}, area: east},
		"sector through north":  {footprint: Footprint{RadiusKm: 2, Azimuth: 350, Beamwidth: 60}, area: spot(0.01, 0.002, 0.01), want: true},
		"holds the whole area":  {footprint: Footprint{RadiusKm: 9}, area: cbs.Area{Polygons: rectangle(0.01, 0.01, 0.02, 0.02)}, want: true},
		"only the rims cross":   {footprint: Footprint{Polygons: rectangle(-1, 2, 1, 3)}, area: cbs.Area{Polygons: rectangle(-0.1, 1, 0.1, 4)}, want: true},
		"a circle cuts an edge": {footprint: Footprint{Polygons: rectangle(-1, 2, 1, 3)}, area: spot(0.3, 1.99, 1.2), want: true},
		"only its mast":         {footprint: Footprint{Polygons: rectangle(-1, 2, 1, 3)}, area: spot(0, 0, 5)},
		"the antimeridian":      {cells.Position{Lon: 179.995}, Footprint{RadiusKm: 1.2}, cbs.Area{Polygons: rectangle(-1, -179.995, 1, -179)}, true},
		"over the pole":         {cells.Position{Lat: 89.99}, Footprint{RadiusKm: 3}, spot(89.99, 180, 0.1), true},
	} {
		p, got := NewRegion(c.area).Reach(&cells.Cell{Position: c.mast, Located: true}, Footprints{{}: c.footprint})
		if assert.Equal(t, c.want, got, name); got {
			assert.True(t, NewRegion(c.area).Contains(p), name)
		}
	}
}

// A sector and a circle meet if a place of a fine grid is in both, by distance and bearing alone.
func TestReachAgreesWithAGrid(t *testing.T) {
	random, met := testtool.Rand(3, 4), 0
	const trials = 300
	for range trials {
		mast := cells.Position{Lat: random.Float64()*140 - 70, Lon: 179.99}
		at := func(eastKm, northKm float64) cells.Position {
			return cells.Position{Lat: mast.Lat + northKm/kmPerDegree, Lon: math.Remainder(mast.Lon+eastKm/kmPerDegree/math.Cos(mast.Lat*radian), 360)}
		}
		f := Footprint{RadiusKm: 1 + 4*random.Float64(), Azimuth: 360 * random.Float64(), Beamwidth: 20 + 330*random.Float64()}
		corner := func() cells.Position { return at(14*random.Float64()-7, 14*random.Float64()-7) }
		area := cbs.Area{Polygons: [][]cells.Position{{corner(), corner(), corner()}}}
		if random.IntN(2) == 0 {
			area = cbs.Area{Circles: []cbs.Circle{{Centre: corner(), RadiusKm: 3 * random.Float64()}}}
		}
		covers := func(p cells.Position, slackKm float64) bool {
			km := cbs.DistanceKm(mast, p)
			bearing := math.Atan2(math.Remainder(p.Lon-mast.Lon, 360)*math.Cos(mast.Lat*radian), p.Lat-mast.Lat) / radian
			return km <= f.RadiusKm+slackKm && (math.Abs(math.Remainder(bearing-f.Azimuth, 360))-f.Beamwidth/2)*radian*km <= slackKm
		}
		if p, ok := NewRegion(area).Reach(&cells.Cell{Position: mast, Located: true}, Footprints{{}: f}); ok {
			require.True(t, covers(p, 0.02) && NewRegion(area).Contains(p), "%+v %+v", f, area)
			met++
			continue
		}
		for x := -5.0; x <= 5; x += 0.1 {
			for y := -5.0; y <= 5; y += 0.1 {
				if p := at(x, y); covers(p, -0.02) && area.Contains(p) {
					t.Fatalf("%+v at %v covers %v of %+v", f, mast, p, area)
				}
			}
		}
	}
	assert.InDelta(t, trials/2, met, trials/3)
}

// The oracle tries a grid of places, so it can show only that a cell was missed. Whatever place is given must be right.
func TestHolesAgainstAGridOfPlaces(t *testing.T) {
	reached, missed := 0, 0
	for seed := range uint64(300) {
		r := testtool.Rand(seed, 7)
		centre := at(120*r.Float64()-60, []float64{10, 180}[seed%2])
		outer, heard := coast(r, centre, 1, 5+r.IntN(20)), coast(r, near(r, centre, 0.7), 0.05+0.3*r.Float64(), 3+r.IntN(4))
		holes := []Hole{{coast(r, near(r, centre, 0.1), 0.55, 5+r.IntN(30)), 0, 1}, {coast(r, near(r, centre, 1), 0.3, 4), 0, 1}}
		in := func(ring []cells.Position, p cells.Position) bool {
			return cbs.Area{Polygons: [][]cells.Position{ring}}.Contains(p)
		}
		inRegion := func(p cells.Position) bool { return in(outer, p) && !in(holes[0].Points, p) && !in(holes[1].Points, p) }
		region, cell := NewRegion(cbs.Area{Polygons: [][]cells.Position{outer}}, holes...), new(cells.Cell)
		p, ok := region.Reach(cell, Footprints{cell.CGI(): {Polygons: [][]cells.Position{heard}}})
		if ok {
			reached++
			require.True(t, inRegion(p), seed)
			require.True(t, slices.ContainsFunc([]int{0, 1, 2, 3, 4, 5, 6, 7, 8}, func(i int) bool {
				return in(heard, at(p.Lat+1e-4*float64(i/3-1), p.Lon+1e-4*float64(i%3-1))) ||
					slices.ContainsFunc(heard, func(q cells.Position) bool { return cbs.DistanceKm(p, q) < 0.01 })
			}), seed)
			continue
		}
		missed++
		for i := range 40 * 40 {
			q := at(heard[0].Lat+float64(i/40-20)/25, heard[0].Lon+float64(i%40-20)/25)
			require.Equal(t, inRegion(q), region.Contains(q), seed)
			require.False(t, in(heard, q) && inRegion(q), seed)
		}
	}
	assert.Greater(t, min(reached, missed), 20)
}
