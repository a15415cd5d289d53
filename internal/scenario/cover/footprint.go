package cover

import (
	"math"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
)

// Footprint is where a cell is heard: its polygons, or else a sector or a circle about its position.
type Footprint struct {
	Polygons [][]cells.Position
	RadiusKm float64
	// Azimuth is in degrees clockwise from north. A Beamwidth of 0 is the whole circle.
	Azimuth, Beamwidth float64
}

// Footprints are those of the cells that have one.
type Footprints map[cells.CGI]Footprint

// Reach returns a place of the region that the cell covers. A cell with no footprint covers only its position.
func (r *Region) Reach(c *cells.Cell, all Footprints) (cells.Position, bool) {
	f, known := all[c.CGI()]
	if c.Located && r.Contains(c.Position) && (f.Polygons == nil || cbs.Area{Polygons: f.Polygons}.Contains(c.Position)) {
		return c.Position, true
	}
	if known && f.Polygons == nil && r.near(c.Position, f.RadiusKm) {
		return r.overlap(f.arc(c.Position))
	}
	for _, points := range f.Polygons {
		if p, ok := r.overlap(points); ok {
			return p, true
		}
	}
	return cells.Position{}, false
}

// near rules out most cells before their arcs are drawn.
func (r *Region) near(p cells.Position, km float64) bool {
	return len(r.within(boxAbout(p, km*1.01))) > 0
}

// boxAbout returns bounds that hold a circle.
func boxAbout(p cells.Position, km float64) bounds {
	at, degrees, east := vecOf(p), km/kmPerDegree, 180.0
	if furthest := math.Abs(p.Lat) + degrees; furthest < 90 {
		east = min(degrees/math.Cos(furthest*radian), 180)
	}
	dx, dy := east/360*turn, degrees/180*turn
	return bounds{at.x - dx, at.y - dy, at.x + dx, at.y + dy}
}

// neighbour is a shape of the region, and the turns of the globe that bring a box over it.
// Circles are numbered after the polygons.
type neighbour struct {
	shape int
	shift float64
}

func (r *Region) within(b bounds) (found []neighbour) {
	for i, box := range r.boxes {
		if b.y1 < box.y0 || b.y0 > box.y1 {
			continue
		}
		for shift := turn * math.Ceil((box.x0-b.x1)/turn); b.x0+shift <= box.x1; shift += turn {
			found = append(found, neighbour{i, shift})
		}
	}
	return found
}

// arcStep is the most degrees between an arc's corners, which then stand 0.1% outside it.
const arcStep = 5

// arc returns a polygon that holds the sector or the circle.
func (f Footprint) arc(mast cells.Position) (points []cells.Position) {
	sweep := 360.0
	if f.Beamwidth > 0 {
		sweep, points = f.Beamwidth, append(points, mast)
	}
	steps := math.Ceil(sweep / arcStep)
	sinFar, cosFar := math.Sincos(f.RadiusKm / math.Cos(arcStep*radian/2) / kmPerDegree * radian)
	sinLat, cosLat := math.Sincos(mast.Lat * radian)
	for i := 0.0; i <= steps; i++ {
		east, north := math.Sincos((f.Azimuth + sweep*(i/steps-0.5)) * radian)
		lat := math.Asin(min(max(sinLat*cosFar+cosLat*sinFar*north, -1), 1))
		lon := math.Atan2(east*sinFar, cosLat*cosFar-sinLat*sinFar*north)
		points = append(points, cells.Position{Lat: lat / radian, Lon: math.Remainder(mast.Lon+lon/radian, 360)})
	}
	return points
}

// overlap returns a place in both the region and a polygon. If there is one, then
// one of them has a point of the other's rim, or their rims cross.
func (r *Region) overlap(points []cells.Position) (cells.Position, bool) {
	o := unroll(points)
	near := r.within(o.bounds())
	if len(near) == 0 {
		return cells.Position{}, false
	}
	for _, p := range points {
		if r.Contains(p) {
			return p, true
		}
	}
	own := cbs.Area{Polygons: [][]cells.Position{points}}
	// touch tries one rim, given a point of it and where a line meets it.
	touch := func(shift float64, inner cells.Position, meets func(a, b vec) (cells.Position, bool), keep func(cells.Position) (cells.Position, bool)) (cells.Position, bool) {
		if p, ok := keep(inner); ok && own.Contains(inner) {
			return p, true
		}
		for i, a := range o {
			b := o[(i+1)%len(o)]
			if p, ok := meets(vec{a.x + shift, a.y}, vec{b.x + shift, b.y}); ok {
				if p, ok = keep(p); ok {
					return p, true
				}
			}
		}
		return cells.Position{}, false
	}
	always := func(p cells.Position) (cells.Position, bool) { return p, true }
	for _, n := range near {
		if n.shape >= len(r.polygons) {
			c := r.circles[n.shape-len(r.polygons)]
			if p, ok := touch(n.shift, c.Centre, func(a, b vec) (cells.Position, bool) { return nearest(c, a, b) }, always); ok {
				return p, true
			}
			continue
		}
		whole, keep := &r.polygons[n.shape], always
		if whole.holes != nil {
			keep = r.beside
		}
		for _, rim := range append([]*banded{whole}, whole.holes...) {
			if p, ok := touch(n.shift, rim.outline[0].position(), rim.crossing, keep); ok {
				return p, true
			}
		}
	}
	return cells.Position{}, false
}

// beside returns a place of the region within a metre or two of a point of a rim. There is none
// where a hole has taken that part of a polygon's rim, or where a hole's rim is outside its polygon.
func (r *Region) beside(p cells.Position) (cells.Position, bool) {
	const step = 1e-5
	for _, d := range [...][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if q := (cells.Position{Lat: p.Lat + step*d[0], Lon: math.Remainder(p.Lon+step*d[1], 360)}); q.Valid() && r.Contains(q) {
			return q, true
		}
	}
	return p, false
}

func (v vec) position() cells.Position {
	return cells.Position{Lat: v.y*180/turn - 90, Lon: math.Remainder(v.x*360/turn-180, 360)}
}

func between(a, b vec, t float64) cells.Position {
	return vec{a.x + t*(b.x-a.x), a.y + t*(b.y-a.y)}.position()
}

// crossing returns where the line from a to b crosses the polygon's rim.
func (p *banded) crossing(a, b vec) (cells.Position, bool) {
	south, north := max(min(a.y, b.y), p.box.y0), min(max(a.y, b.y), p.box.y1)
	if south > north {
		return cells.Position{}, false
	}
	for _, band := range p.bands[p.band(south) : p.band(north)+1] {
		for _, e := range band {
			c, d := p.outline[e], p.outline[(int(e)+1)%len(p.outline)]
			// For parallel lines these are not numbers, and the test fails.
			across := (b.x-a.x)*(d.y-c.y) - (b.y-a.y)*(d.x-c.x)
			t := ((c.x-a.x)*(d.y-c.y) - (c.y-a.y)*(d.x-c.x)) / across
			u := ((c.x-a.x)*(b.y-a.y) - (c.y-a.y)*(b.x-a.x)) / across
			if t >= 0 && t <= 1 && u >= 0 && u <= 1 {
				return between(a, b, t), true
			}
		}
	}
	return cells.Position{}, false
}

// nearest returns the place from a to b that is nearest a circle's centre, if that is in the circle.
func nearest(c cbs.Circle, a, b vec) (cells.Position, bool) {
	distance := func(t float64) float64 { return cbs.DistanceKm(c.Centre, between(a, b, t)) }
	// No way along the line is longer than it would be at the equator.
	if longest := math.Hypot((b.x-a.x)*360/turn, (b.y-a.y)*180/turn) * kmPerDegree; distance(0.5) > c.RadiusKm+longest/2 {
		return cells.Position{}, false
	}
	lo, hi := 0.0, 1.0
	for range 40 {
		if third := (hi - lo) / 3; distance(lo+third) < distance(hi-third) {
			hi -= third
		} else {
			lo += third
		}
	}
	return between(a, b, lo), distance(lo) <= c.RadiusKm
}
