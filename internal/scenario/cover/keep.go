package cover

import (
	"math"
	"slices"
)

// margin is how far, in codes, an edge moves out. Rounding then moves a corner by at most 0.71.
const margin = 0.75

// keepAll puts each outline on the grid corner for corner, if all allow it and fit.
func keepAll(outlines []outline, budget Budget) (rings []ring, ok bool) {
	for _, o := range outlines {
		if !budget.allows(polygonCost(len(o))) {
			return nil, false
		}
		r := widen(o)
		if !r.sendable() || !encloses(r.outline(), o) {
			if r, ok = wrap(o); !ok {
				return nil, false
			}
		}
		if budget = budget.plus(-1, polygonCost(len(r))); !budget.allows(Budget{}) {
			return nil, false
		}
		rings = append(rings, r)
	}
	return rings, true
}

// widen moves every edge outwards. The result is a guess, which encloses must check.
func widen(o outline) (r ring) {
	if len(o) < 3 {
		return nil
	}
	if o.area() < 0 {
		o = slices.Clone(o)
		slices.Reverse(o)
	}
	normal := func(a, b vec) vec { d := math.Hypot(b.x-a.x, b.y-a.y); return vec{(b.y - a.y) / d, (a.x - b.x) / d} }
	for i, v := range o {
		m, n := normal(o[(i+len(o)-1)%len(o)], v), normal(v, o[(i+1)%len(o)])
		k := margin / max(1+m.x*n.x+m.y*n.y, 1e-3)
		r = append(r, point{int64(math.Round(v.x + k*(m.x+n.x))), int64(math.Round(v.y + k*(m.y+n.y)))})
	}
	return r
}

// encloses reports whether outer is simple and has all of inner strictly inside.
func encloses(outer, inner outline) bool {
	n, inside, p := len(outer), false, inner[0]
	for i, a := range outer {
		b := outer[(i+1)%n]
		for j := i + 2; j < n && (j+1)%n != i; j++ {
			if touches(a, b, outer[j], outer[(j+1)%n]) {
				return false
			}
		}
		for j, c := range inner {
			if touches(a, b, c, inner[(j+1)%len(inner)]) {
				return false
			}
		}
		if (a.y > p.y) != (b.y > p.y) && (cross(a, b, p) > 0) == (b.y > a.y) {
			inside = !inside
		}
	}
	return inside && outer.area() > 0
}

// wrap returns the hull of the grid squares around the corners, if that adds
// only a thin border: so it does for a point, a line or a sliver.
func wrap(o outline) (ring, bool) {
	var corners []point
	length := 4.0
	for i, v := range o {
		next := o[(i+1)%len(o)]
		length += math.Hypot(next.x-v.x, next.y-v.y)
		for _, d := range [...]vec{{-slack, -slack}, {1 + slack, -slack}, {-slack, 1 + slack}, {1 + slack, 1 + slack}} {
			corners = append(corners, point{int64(math.Floor(v.x + d.x)), onGlobe(int64(math.Floor(v.y + d.y)))})
		}
	}
	h := hull(corners)
	return h, h.sendable() && h.area()-math.Abs(o.area()) <= 2*length
}
