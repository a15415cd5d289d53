package cbs

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// Area is the union of the shapes of Warning Area Coordinates (ATIS-0700041 5.2), with
// which a handset decides whether a warning is meant for where it is.
type Area struct {
	Polygons [][]cells.Position // the last point need not repeat the first
	Circles  []Circle
	MaxWait  pws.Optional[uint8] // seconds to wait for a position fix; 255 is the handset's default
}

// Circle is every place within RadiusKm of Centre.
type Circle struct {
	Centre   cells.Position
	RadiusKm float64
}

// Contains reports whether p is in a shape or on its edge. A polygon's edges are
// straight in latitude and longitude, and take the shorter way round the globe.
func (a Area) Contains(p cells.Position) bool {
	return slices.ContainsFunc(a.Circles, func(c Circle) bool { return DistanceKm(c.Centre, p) <= c.RadiusKm }) ||
		slices.ContainsFunc(a.Polygons, func(points []cells.Position) bool { return polygonContains(points, p) })
}

func polygonContains(points []cells.Position, p cells.Position) bool {
	if len(points) < minPoints {
		return false
	}
	// Unroll the longitudes, so that the ring has no jump at the antimeridian.
	var small [32]orb.Point
	ring := orb.Ring(small[:0])
	lon, north := points[0].Lon, 0.0
	for i := range len(points) + 1 {
		q := points[i%len(points)]
		lon = q.Lon + 360*math.Round((lon-q.Lon)/360)
		north += q.Lat
		ring = append(ring, orb.Point{lon, q.Lat})
	}
	if lon != points[0].Lon { // it went round the globe, so it encloses the nearer pole
		pole := math.Copysign(90, north)
		ring = append(ring, orb.Point{lon, pole}, orb.Point{points[0].Lon, pole}, ring[0])
	}
	for _, turn := range [...]float64{0, 360, -360} {
		if planar.RingContains(ring, orb.Point{p.Lon + turn, p.Lat}) {
			return true
		}
	}
	return false
}

// DistanceKm returns the great-circle distance on a sphere of the Earth's mean radius.
func DistanceKm(a, b cells.Position) float64 {
	const earthRadiusKm, radian = 6371.0088, math.Pi / 180
	lat, lon := math.Sin((b.Lat-a.Lat)*radian/2), math.Sin((b.Lon-a.Lon)*radian/2)
	haversine := lat*lat + math.Cos(a.Lat*radian)*math.Cos(b.Lat*radian)*lon*lon
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(min(haversine, 1)))
}
