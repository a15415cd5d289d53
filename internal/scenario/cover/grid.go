package cover

import (
	"cmp"
	"math"
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// turn is the number of codes of latitude, and of longitude.
const turn = 1 << 22

// point is a pair of codes. x, the longitude, runs on past the antimeridian.
type point struct{ x, y int64 }

// vec is a place in the same units, between the codes.
type vec struct{ x, y float64 }

// ring is a polygon on the grid: anticlockwise, and neither crossing nor touching itself.
type ring []point

// outline is a polygon as it was given.
type outline []vec

type bounds struct{ x0, y0, x1, y1 float64 }

func (p point) vec() vec { return vec{float64(p.x), float64(p.y)} }

func vecOf(p cells.Position) vec { return vec{(p.Lon + 180) / 360 * turn, (p.Lat + 90) / 180 * turn} }

func onGlobe(y int64) int64 { return min(max(y, 0), turn-1) }

// unroll reads a polygon as cbs.Area.Contains does.
func unroll(points []cells.Position) outline {
	o := make(outline, 0, len(points)+3)
	lon, north := points[0].Lon, 0.0
	for i := range len(points) + 1 {
		q := points[i%len(points)]
		lon = q.Lon + 360*math.Round((lon-q.Lon)/360)
		north += q.Lat
		o = append(o, vecOf(cells.Position{Lat: q.Lat, Lon: lon}))
	}
	if lon != points[0].Lon {
		pole := turn/2 + math.Copysign(turn/2, north)
		o = append(o, vec{o[len(o)-1].x, pole}, vec{o[0].x, pole})
	}
	if o = slices.Compact(o); len(o) > 1 && o[0] == o[len(o)-1] {
		o = o[:len(o)-1]
	}
	return o
}

// unrollAll puts each polygon within half a turn of the first.
func unrollAll(polygons [][]cells.Position) (all []outline) {
	var first float64
	for _, points := range polygons {
		if len(points) == 0 {
			continue
		}
		o := unroll(points)
		if len(all) == 0 {
			first = o.bounds().middle()
		}
		all = append(all, o.moveNear(first))
	}
	return all
}

// moveNear moves the outline by whole turns, to within half a turn of x.
func (o outline) moveNear(x float64) outline {
	shift := turn * math.Round((x-o.bounds().middle())/turn)
	for i := range o {
		o[i].x += shift
	}
	return o
}

func (b bounds) middle() float64 { return (b.x0 + b.x1) / 2 }

func (o outline) bounds() bounds {
	b := bounds{o[0].x, o[0].y, o[0].x, o[0].y}
	for _, v := range o {
		b = b.with(bounds{v.x, v.y, v.x, v.y})
	}
	return b
}

func (b bounds) with(c bounds) bounds {
	return bounds{min(b.x0, c.x0), min(b.y0, c.y0), max(b.x1, c.x1), max(b.y1, c.y1)}
}

func (b bounds) meets(c bounds) bool {
	return b.x0 <= c.x1 && c.x0 <= b.x1 && b.y0 <= c.y1 && c.y0 <= b.y1
}

// area is positive for an anticlockwise outline.
func (o outline) area() (sum float64) {
	for i := 2; i < len(o); i++ {
		sum += cross(o[0], o[i-1], o[i]) / 2
	}
	return sum
}

func (r ring) area() float64 { return r.outline().area() }

func (r ring) outline() outline {
	o := make(outline, len(r))
	for i, p := range r {
		o[i] = p.vec()
	}
	return o
}

// cross is positive if a, b, c turn left. It is exact for points of the grid, whose products stay under 2^53.
func cross(a, b, c vec) float64 { return (b.x-a.x)*(c.y-a.y) - (b.y-a.y)*(c.x-a.x) }

// touches reports whether the segments ab and cd share a point.
func touches(a, b, c, d vec) bool {
	if c.x < a.x && c.x < b.x && d.x < a.x && d.x < b.x || c.x > a.x && c.x > b.x && d.x > a.x && d.x > b.x ||
		c.y < a.y && c.y < b.y && d.y < a.y && d.y < b.y || c.y > a.y && c.y > b.y && d.y > a.y && d.y > b.y {
		return false
	}
	return cross(a, b, c)*cross(a, b, d) <= 0 && cross(c, d, a)*cross(c, d, b) <= 0
}

// short reports whether a receiver, which takes the shorter way round, draws the edge as meant.
func short(a, b vec) bool { return math.Abs(a.x-b.x) < turn/2 }

func (r ring) sendable() bool {
	for i, p := range r {
		if p.y != onGlobe(p.y) || !short(p.vec(), r[(i+1)%len(r)].vec()) {
			return false
		}
	}
	return len(r) >= 3
}

// box returns the bounding rectangle, its long sides in parts that are short.
func (r ring) box() (box ring) {
	b := r.outline().bounds()
	x0, width := int64(b.x0), int64(b.x1-b.x0)
	parts := width/(turn/2-1) + 1
	for i := range parts + 1 {
		box = append(box, point{x0 + width*i/parts, int64(b.y0)})
	}
	for i := range parts + 1 {
		box = append(box, point{x0 + width*(parts-i)/parts, int64(b.y1)})
	}
	return box
}

// hull returns the convex hull, by the monotone chain.
func hull(points []point) (h ring) {
	points = slices.Clone(points)
	slices.SortFunc(points, func(a, b point) int { return cmp.Or(cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y)) })
	for range 2 {
		start := len(h)
		for _, p := range points {
			for len(h) >= start+2 && cross(h[len(h)-2].vec(), h[len(h)-1].vec(), p.vec()) <= 0 {
				h = h[:len(h)-1]
			}
			h = append(h, p)
		}
		h = h[:len(h)-1]
		slices.Reverse(points)
	}
	return h
}
