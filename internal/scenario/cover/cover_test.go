package cover

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
)

func at(lat, lon float64) cells.Position {
	return cells.Position{Lat: min(max(lat, -90), 89.9999), Lon: math.Remainder(lon, 360)}
}

// coast is a ragged ring that does not cross itself.
func coast(r *rand.Rand, c cells.Position, size float64, n int) (points []cells.Position) {
	phase := r.Float64() * 7
	for i := range n {
		a := 2 * math.Pi * float64(i) / float64(n)
		d := size * (1 + 0.3*math.Sin(3*a+phase) + 0.1*math.Sin(11*a) + 0.02*r.Float64())
		points = append(points, at(c.Lat+d*math.Sin(a), c.Lon+d*math.Cos(a)))
	}
	return points
}

func scribble(r *rand.Rand, c cells.Position, size float64, n int) (points []cells.Position) {
	for range n {
		points = append(points, near(r, c, size))
	}
	return points
}

func near(r *rand.Rand, c cells.Position, size float64) cells.Position {
	return at(c.Lat+size*(2*r.Float64()-1), c.Lon+size*(2*r.Float64()-1))
}

// received is what a handset makes of the fitted area.
func received(t testing.TB, a cbs.Area, budget Budget) cbs.Area {
	fitted, err := Fit(a, budget)
	require.NoError(t, err)
	encoded, err := cbs.EncodeCoordinates(fitted)
	require.NoError(t, err)
	require.LessOrEqual(t, len(encoded), budget.Octets)
	got, err := cbs.DecodeCoordinates(encoded)
	require.NoError(t, err)
	shapes, points := len(got.Polygons)+len(got.Circles), len(got.Circles)
	for _, p := range got.Polygons {
		points += len(p) + 1
	}
	require.LessOrEqual(t, shapes, budget.Shapes)
	require.LessOrEqual(t, points, budget.Points)
	return got
}

func requireCovered(t *testing.T, r *rand.Rand, given, got cbs.Area) {
	check := func(what string, p cells.Position) {
		if !got.Contains(p) {
			require.Failf(t, "left out", "%s %v", what, p)
		}
	}
	for _, points := range given.Polygons {
		alone := cbs.Area{Polygons: [][]cells.Position{points}}
		between := func(a, b cells.Position) cells.Position {
			k := r.Float64()
			return at(a.Lat+k*(b.Lat-a.Lat), a.Lon+k*math.Remainder(b.Lon-a.Lon, 360))
		}
		for i, p := range points {
			check("vertex", p)
			check("edge point", between(p, points[(i+1)%len(points)]))
			if q := between(p, points[r.IntN(len(points))]); i < 50 && alone.Contains(q) {
				check("inner point", q)
			}
		}
	}
	for _, c := range given.Circles {
		check("centre", c.Centre)
		for range 12 {
			d, bearing, lat := c.RadiusKm/kmPerDegree*radian, r.Float64()*2*math.Pi, c.Centre.Lat*radian
			to := math.Asin(math.Sin(lat)*math.Cos(d) + math.Cos(lat)*math.Sin(d)*math.Cos(bearing))
			east := math.Atan2(math.Sin(bearing)*math.Sin(d)*math.Cos(lat), math.Cos(d)-math.Sin(lat)*math.Sin(to))
			check("rim point", at(to/radian, c.Centre.Lon+east/radian))
		}
	}
}

func TestFitLeavesNothingOut(t *testing.T) {
	for seed := range uint64(seeds) {
		r := testtool.Rand(seed, 1)
		centre, size := at(170*r.Float64()-85, 360*r.Float64()), math.Pow(10, 5.3*r.Float64()-4)
		if seed%3 == 0 {
			centre.Lon = 180
		}
		var a cbs.Area
		add := func(points []cells.Position) { a.Polygons = append(a.Polygons, points) }
		switch seed % 7 {
		case 0:
			add(coast(r, centre, size, 3+r.IntN(40)))
		case 1:
			add(coast(r, centre, size, 150+r.IntN(2000)))
		case 2:
			add(scribble(r, centre, size, 3+r.IntN(200)))
		case 3: // points, lines and triangles
			for range 1 + r.IntN(8) {
				points := scribble(r, centre, size, 1+r.IntN(3))
				add(append(points, points[0]))
			}
		case 4: // islands
			for range 1 + r.IntN(300) {
				add(coast(r, near(r, centre, size), size/40, 3+r.IntN(6)))
			}
		case 5:
			add(coast(r, centre, size, 300))
			fallthrough
		case 6:
			for range 1 + r.IntN(300) {
				a.Circles = append(a.Circles, cbs.Circle{Centre: near(r, centre, size), RadiusKm: size * float64(r.IntN(5))})
			}
		}
		budget := Octets(pws.MaxCoordinates)
		if seed%5 == 0 {
			budget.Octets = MinOctets + r.IntN(400)
		}
		if seed%2 == 1 {
			budget.Shapes, budget.Points = 10, 100
		}
		t.Run("", func(t *testing.T) { requireCovered(t, r, a, received(t, a, budget)) })
	}
}

const seeds = 70

func TestFitRoundTheGlobe(t *testing.T) {
	r := testtool.Rand(2, 2)
	var north, south []cells.Position
	var scattered [][]cells.Position
	for lon := -180.0; lon < 180; lon++ {
		north, south = append(north, at(70+r.Float64(), lon)), append(south, at(-60-r.Float64(), -lon))
		scattered = append(scattered, coast(r, at(160*r.Float64()-80, lon), 0.1, 4))
	}
	for _, polygons := range [][][]cells.Position{{north}, {south}, {north, south}, scattered} {
		for _, budget := range []int{MinOctets, pws.MaxCoordinates} {
			a := cbs.Area{Polygons: polygons}
			requireCovered(t, r, a, received(t, a, Budget{budget, 10, 100}))
			requireCovered(t, r, a, received(t, a, Octets(budget)))
		}
	}
	assert.True(t, received(t, cbs.Area{Polygons: [][]cells.Position{north}}, Octets(200)).Contains(at(89, 12)))
	for _, lat := range []float64{90, 89.99998, -90} {
		line := []cells.Position{{Lat: lat}, {Lat: lat, Lon: 10}}
		assert.True(t, received(t, cbs.Area{Polygons: [][]cells.Position{line}}, Octets(200)).Contains(cells.Position{Lat: min(lat, 89.99994), Lon: 5}), lat)
	}
	_, err := Fit(cbs.Area{Circles: []cbs.Circle{{RadiusKm: 17000}}}, Octets(100))
	assert.ErrorContains(t, err, "under 16384 km")
}

func TestFitIsTight(t *testing.T) {
	r := testtool.Rand(3, 3)
	for _, c := range []struct {
		polygons [][]cells.Position
		added    float64
	}{
		{[][]cells.Position{coast(r, at(50, 8), 0.2, 12)}, 0.002},
		{[][]cells.Position{coast(r, at(-17, 180), 1, 5000)}, 0.04}, // covering the coast's noise alone adds 2%,
		{[][]cells.Position{coast(r, at(10, 10), 0.1, 900), coast(r, at(-40, 120), 0.1, 900)}, 0.04},
	} {
		a := cbs.Area{Polygons: c.polygons}
		got := received(t, a, Octets(pws.MaxCoordinates))
		before, _ := NewRegion(a).Measure()
		after, _ := NewRegion(got).Measure()
		assert.InEpsilon(t, before, after, c.added)
		assert.LessOrEqual(t, len(got.Polygons[0]), len(c.polygons[0]))
	}
}

func TestRegion(t *testing.T) {
	square := []cells.Position{at(0, 179.5), at(0, -179.5), at(1, -179.5), at(1, 179.5)}
	a := cbs.Area{Polygons: [][]cells.Position{square, square}, Circles: []cbs.Circle{{Centre: at(3, 180), RadiusKm: 50}}}
	km2, inside := NewRegion(a).Measure()
	assert.InEpsilon(t, 12364+math.Pi*50*50, km2, 0.001)
	assert.True(t, a.Contains(inside))

	r := testtool.Rand(4, 4)
	a.Polygons = append(a.Polygons, scribble(r, at(2, 179), 1, 40))
	region := NewRegion(a)
	for _, p := range append(scribble(r, at(2, 180), 2.5, 5000), square...) {
		require.Equal(t, a.Contains(p), region.Contains(p), p)
	}
}

func BenchmarkFit(b *testing.B) {
	a := cbs.Area{Polygons: [][]cells.Position{coast(rand.New(rand.NewPCG(1, 1)), at(40, -75), 1, 10000)}}
	for b.Loop() {
		received(b, a, Octets(pws.MaxCoordinates))
	}
}
