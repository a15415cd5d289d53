package cover

import (
	"cmp"
	"math"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
)

const (
	radian      = math.Pi / 180
	kmPerDegree = 6371.0088 * radian
)

// Region is an area made ready for many questions.
type Region struct {
	polygons []banded
	circles  []cbs.Circle
	boxes    []bounds // of the polygons, then of the circles
}

// banded is an outline with its edges filed by latitude.
type banded struct {
	outline
	box   bounds
	bands [][]int32
	holes []*banded
}

func (p *banded) band(y float64) int {
	return int((y - p.box.y0) / (p.box.y1 - p.box.y0 + 1) * float64(len(p.bands)))
}

func newBanded(o outline) banded {
	p := banded{outline: o, box: o.bounds(), bands: make([][]int32, min(len(o)/8+1, 128))}
	for i, v := range o {
		w := o[(i+1)%len(o)]
		for b := p.band(min(v.y, w.y)); b <= p.band(max(v.y, w.y)); b++ {
			p.bands[b] = append(p.bands[b], int32(i))
		}
	}
	return p
}

// Hole is a polygon that is cut out of an area's Polygons[From:To], and out of no other shape.
type Hole struct {
	Points   []cells.Position
	From, To int
}

// NewRegion indexes an area. With holes, none of its polygons may be empty.
func NewRegion(a cbs.Area, holes ...Hole) *Region {
	r := &Region{circles: a.Circles}
	for _, o := range unrollAll(a.Polygons) {
		r.polygons, r.boxes = append(r.polygons, newBanded(o)), append(r.boxes, o.bounds())
	}
	for _, h := range holes {
		var hole *banded
		for i := h.From; i < h.To; i++ {
			p := &r.polygons[i]
			if hole == nil || math.Abs(hole.box.middle()-p.box.middle()) > turn/2 {
				hole = new(newBanded(unroll(h.Points).moveNear(p.box.middle())))
			}
			if hole.box.meets(p.box) {
				p.holes = append(p.holes, hole)
			}
		}
	}
	for _, c := range a.Circles {
		r.boxes = append(r.boxes, boxAbout(c.Centre, c.RadiusKm))
	}
	return r
}

// span is a stretch of a parallel, in degrees of longitude, which may run past the antimeridian.
type span struct{ west, east float64 }

// spans appends the polygon's parts of a parallel that meets its bounds, edges included and holes left out.
func (p *banded) spans(y float64, parts []span) []span {
	var cuts []span
	for _, h := range p.holes {
		if y > h.box.y0 && y < h.box.y1 {
			cuts = h.whole(y, cuts)
		}
	}
	if cuts == nil {
		return p.whole(y, parts)
	}
	slices.SortFunc(cuts, func(a, b span) int { return cmp.Compare(a.west, b.west) })
	for _, s := range p.whole(y, nil) {
		for _, cut := range cuts {
			if cut.west >= s.east {
				break
			} else if cut.west > s.west {
				parts = append(parts, span{s.west, cut.west})
			}
			s.west = max(s.west, cut.east)
		}
		if s.west < s.east {
			parts = append(parts, s)
		}
	}
	return parts
}

func (p *banded) whole(y float64, parts []span) []span {
	degrees := func(x float64) float64 { return x*360/turn - 180 }
	var room [16]float64
	cuts := room[:0]
	for _, e := range p.bands[p.band(y)] {
		a, b := p.outline[e], p.outline[(int(e)+1)%len(p.outline)]
		if (a.y > y) != (b.y > y) {
			cuts = append(cuts, a.x+(b.x-a.x)*(y-a.y)/(b.y-a.y))
		}
		if b.y != y {
			b = a
		}
		if a.y == y {
			parts = append(parts, span{degrees(min(a.x, b.x)), degrees(max(a.x, b.x))})
		}
	}
	for slices.Sort(cuts); len(cuts) > 1; cuts = cuts[2:] {
		parts = append(parts, span{degrees(cuts[0]), degrees(cuts[1])})
	}
	return parts
}

// spans yields each shape's part of a parallel, edges included.
func (r *Region) spans(lat float64) func(func(span) bool) {
	return func(yield func(span) bool) {
		y := vecOf(cells.Position{Lat: lat}).y
		var room [16]span
		for i := range r.polygons {
			if p := &r.polygons[i]; y >= p.box.y0 && y <= p.box.y1 {
				for _, s := range p.spans(y, room[:0]) {
					if !yield(s) {
						return
					}
				}
			}
		}
		for _, c := range r.circles {
			angle, north := min(c.RadiusKm/kmPerDegree, 180)*radian, (lat-c.Centre.Lat)*radian
			if math.Abs(north) > angle {
				continue
			}
			haversine := math.Sin((angle+north)/2) * math.Sin((angle-north)/2) / (math.Cos(lat*radian) * math.Cos(c.Centre.Lat*radian))
			half := 2 * math.Asin(math.Sqrt(min(haversine, 1))) / radian
			if !yield(span{c.Centre.Lon - half, c.Centre.Lon + half}) {
				return
			}
		}
	}
}

// Contains is cbs.Area.Contains, at a cost that hardly grows with the number of points.
func (r *Region) Contains(p cells.Position) bool {
	const tolerance = 1e-9
	for s := range r.spans(p.Lat) {
		if p.Lon+360*math.Ceil((s.west-tolerance-p.Lon)/360) <= s.east+tolerance {
			return true
		}
	}
	return false
}

// Measure estimates the area, overlaps counted once, from some two thousand
// parallels. It also finds a place inside, or on a shape that has no inside.
func (r *Region) Measure() (km2 float64, inside cells.Position) {
	var lats []float64
	for _, p := range r.polygons {
		lats = append(lats, p.box.y0*180/turn-90, p.box.y1*180/turn-90)
		inside = p.outline[0].position()
	}
	for _, c := range r.circles {
		lats = append(lats, max(c.Centre.Lat-c.RadiusKm/kmPerDegree, -90), min(c.Centre.Lat+c.RadiusKm/kmPerDegree, 90))
		inside = c.Centre
	}
	slices.Sort(lats)
	lats = slices.Compact(lats)
	widest := 0.0
	for i := 1; i < len(lats); i++ {
		rows := 2048/len(lats) + 2
		height := (lats[i] - lats[i-1]) / float64(rows)
		for row := range rows {
			lat := lats[i-1] + (float64(row)+0.5)*height
			for _, s := range r.union(lat) {
				km2 += (s.east - s.west) * math.Cos(lat*radian) * height * kmPerDegree * kmPerDegree
				// The weight keeps the place away from a shape's top and bottom.
				if score := (s.east - s.west) * min(lat-lats[i-1], lats[i]-lat); score > widest {
					widest, inside = score, cells.Position{Lat: lat, Lon: (s.west + s.east) / 2}
				}
			}
		}
	}
	return km2, inside
}

// union returns the area's parts of a parallel, apart from each other and within 180 degrees of zero.
func (r *Region) union(lat float64) (united []span) {
	var all []span
	for s := range r.spans(lat) {
		shift := 360 * math.Floor((s.west+180)/360)
		all = append(all, span{s.west - shift, min(s.east-shift, 180)})
		if s.east-shift > 180 {
			all = append(all, span{-180, min(s.east-shift-360, 180)})
		}
	}
	slices.SortFunc(all, func(a, b span) int { return cmp.Compare(a.west, b.west) })
	for _, s := range all {
		if last := len(united) - 1; last >= 0 && s.west <= united[last].east {
			united[last].east = max(united[last].east, s.east)
		} else {
			united = append(united, s)
		}
	}
	return united
}
