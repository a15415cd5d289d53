package cbs

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
)

func at(lat, lon float64) cells.Position { return cells.Position{Lat: lat, Lon: lon} }
func polygon(p ...cells.Position) Area   { return Area{Polygons: [][]cells.Position{p}} }
func circle(p cells.Position, km float64) Area {
	return Area{Circles: []Circle{{p, km}}}
}

func TestCoordinatesOctets(t *testing.T) {
	for want, area := range map[string]Area{
		"3028 b8e38d2aaaa 00141": circle(at(40, -75), 5),
		"100c1e":                 {MaxWait: pws.Some[uint8](30)},
		"204c 00000000000 80000200000 fffffffffff 0": polygon(at(-90, -180), at(0, 0), at(90, 180)),
	} {
		got, err := EncodeCoordinates(area)
		require.NoError(t, err)
		assert.Equal(t, testtool.Hex(t, want), got)
	}
}

func TestCoordinatesErrors(t *testing.T) {
	for want, area := range map[string]Area{
		"the area is empty":                            {},
		"polygon 1 needs at least 3 points, and has 2": polygon(at(0, 0), at(1, 1)),
		"polygon 1, point 2: latitude 91":              polygon(at(0, 0), at(91, 1), at(1, 1)),
		"circle 1: latitude NaN":                       circle(at(math.NaN(), 0), 1),
		"radius of 0 km":                               circle(at(0, 0), 0),
		"radius of 16383.99 km":                        circle(at(0, 0), 16383.99),
		"radius of 16384 km":                           circle(at(0, 0), 16384),
		"radius of NaN km":                             circle(at(0, 0), math.NaN()),
		"take 1025 octets and the limit is 1024":       polygon(make([]cells.Position, 186)...),
	} {
		_, err := EncodeCoordinates(area)
		assert.ErrorContains(t, err, want)
	}
}

func TestDecode(t *testing.T) {
	got, err := DecodeCoordinates(testtool.Hex(t, "f010abcd 100c05"))
	require.NoError(t, err)
	assert.Equal(t, Area{MaxWait: pws.Some[uint8](5)}, got)
	for in, want := range map[string]string{
		"100c05 10":   "offset 3: one octet is left",
		"100c05 0000": "offset 3: the element's length is 0",
		"3028 00":     "offset 0: the element's length is 10, and only 3",
		"1008":        "maximum wait has the length 2",
		"300c00":      "circle has the length 3",
		"200c00":      "polygon has the length 3",
	} {
		_, err := DecodeCoordinates(testtool.Hex(t, in))
		assert.ErrorContains(t, err, want)
	}
}

func TestCoordinatesRoundTrip(t *testing.T) {
	random := testtool.Rand(1, 2)
	for n := minPoints; n <= 183; n++ {
		points := make([]cells.Position, n)
		for i := range points {
			points[i] = at(random.Float64()*180-90, random.Float64()*360-180)
		}
		want := Area{[][]cells.Position{points}, []Circle{{points[0], 1 + random.Float64()*16000}}, pws.Some(uint8(n))}
		data, err := EncodeCoordinates(want)
		require.NoError(t, err)
		got, err := DecodeCoordinates(data)
		require.NoError(t, err)
		require.Len(t, got.Polygons[0], n)
		for i, p := range got.Polygons[0] {
			require.Less(t, DistanceKm(p, points[i]), 0.011)
		}
		require.InDelta(t, want.Circles[0].RadiusKm, got.Circles[0].RadiusKm, 1.0/64+0.011)
		again, err := EncodeCoordinates(got)
		require.NoError(t, err)
		require.Equal(t, data, again)
	}
}

func TestCircleIsRoundedOutwards(t *testing.T) {
	sent := func(a Area) Area {
		data, err := EncodeCoordinates(a)
		require.NoError(t, err)
		a, err = DecodeCoordinates(data)
		require.NoError(t, err)
		return a
	}
	assert.True(t, sent(circle(at(0, 0), 0.1)).Contains(at(0.000872, 0)))
	assert.Equal(t, circle(at(0, 0), 5), sent(circle(at(0, 0), 5)))
	random := testtool.Rand(1, 2)
	for range 2000 {
		centre, km := at(random.Float64()*180-90, random.Float64()*360-180), math.Pow(10, random.Float64()*6-3)
		got := sent(circle(centre, km)).Circles[0]
		spare := got.RadiusKm - km - DistanceKm(centre, got.Centre)
		require.True(t, spare >= 0 && spare < 1.0/64, "%v, %v km: %v", centre, km, got)
	}
}

func TestContains(t *testing.T) {
	for name, c := range map[string]struct {
		area    Area
		in, out []cells.Position
	}{
		"concave":      {polygon(at(0, 0), at(0, 4), at(4, 4), at(1, 2), at(4, 0)), []cells.Position{at(0.5, 2), at(0, 1)}, []cells.Position{at(3, 2)}},
		"antimeridian": {polygon(at(-20, -178), at(-20, 176), at(-15, 176), at(-15, -178)), []cells.Position{at(-17, 178), at(-17, -179), at(-17, 180), at(-17, -180)}, []cells.Position{at(-17, 0), at(-17, -177)}},
		"pole":         {polygon(at(-70, 0), at(-70, 120), at(-70, -120)), []cells.Position{at(-80, -60), at(-80, 179)}, []cells.Position{at(-60, 10), at(80, 10)}},
		"circle":       {circle(at(0, 179.9), 30), []cells.Position{at(0, -179.9)}, []cells.Position{at(0, -179.8)}},
		"no shape":     {polygon(), nil, []cells.Position{at(0, 0)}},
	} {
		for _, p := range c.in {
			assert.True(t, c.area.Contains(p), "%s %v", name, p)
		}
		for _, p := range c.out {
			assert.False(t, c.area.Contains(p), "%s %v", name, p)
		}
	}
}

func TestDistance(t *testing.T) {
	assert.InDelta(t, 111.195, DistanceKm(at(10, 5), at(11, 5)), 0.001)
	assert.InDelta(t, 6671.7, DistanceKm(at(60, 0), at(60, 180)), 0.1)
	assert.InDelta(t, 20015.1, DistanceKm(at(30, 10), at(-30, -170)), 0.1)
}

func FuzzCoordinates(f *testing.F) {
	f.Add(testtool.Hex(f, "100c1e 204c 00000000000 80000200000 fffffffffff 0 3028b8e38d2aaaa00140"))
	f.Fuzz(func(t *testing.T, data []byte) {
		testtool.InProportion(t, len(data))
		area, err := DecodeCoordinates(data)
		if err != nil {
			require.ErrorContains(t, err, "offset")
			return
		}
		for _, points := range area.Polygons {
			require.True(t, area.Contains(points[0]))
		}
		if data, err = EncodeCoordinates(area); err == nil {
			again, err := DecodeCoordinates(data)
			require.NoError(t, err)
			require.Equal(t, area, again)
		}
	})
}
