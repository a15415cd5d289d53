// Package cover fits an area into the Warning Area Coordinates without leaving any of it out,
// and finds the cells that reach into it.
//
// It works on the grid of the 22-bit codes, in whole numbers, so that encoding moves nothing.
package cover

import (
	"errors"
	"math"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
)

// MinOctets is the smallest budget in which Fit can cover any area.
const MinOctets = 80

var errTooLarge = errors.New("the area is too large for the Warning Area Coordinates")

// Fit returns shapes that cbs.Encode puts within the budget, and that
// contain a once encoded. Polygons may have any number of points, and may cross
// themselves. The last 5 m before the North Pole have no code, and stay outside.
func Fit(a cbs.Area, budget Budget) (cbs.Area, error) {
	outlines := unrollAll(a.Polygons)
	if slices.ContainsFunc(outlines, func(o outline) bool { b := o.bounds(); return b.x1-b.x0 > 1.25*turn }) {
		return cbs.Area{}, errors.New("a polygon winds round the globe more than once")
	}
	rings, kept := keepAll(outlines, budget)
	// Circles may take what the polygons leave, and at least a third.
	reserved := Budget{budget.Octets * 2 / 3, min(len(outlines), budget.Shapes/3*2), budget.Points / 3 * 2}
	if kept {
		reserved.Octets, reserved.Points = min(reserved.Octets, costOf(rings).Octets), min(reserved.Points, costOf(rings).Points)
	}
	circles, err := fitCircles(a.Circles, budget.plus(-1, reserved).times(circleCost))
	if err != nil {
		return cbs.Area{}, err
	}
	if budget = budget.plus(-len(circles), circleCost); !kept || !budget.allows(costOf(rings)) {
		if rings = tightest(trace(outlines), budget); rings == nil {
			return cbs.Area{}, errTooLarge
		}
	}
	fitted := cbs.Area{Circles: circles}
	for _, r := range rings {
		fitted.Polygons = append(fitted.Polygons, r.positions())
	}
	return fitted, nil
}

// tightest tries several numbers of pieces, since each piece takes points from the rest.
func tightest(rings []ring, budget Budget) (best []ring) {
	pieces := make([]piece, len(rings))
	for i, r := range rings {
		pieces[i] = piece{r, hull(r), r.area()}
	}
	least := math.Inf(1)
	for most := min(len(pieces), budget.times(polygonCost(4))); most > 0; most = most * 2 / 3 {
		pieces = reduce(pieces, most)
		rings = rings[:0]
		for _, p := range pieces {
			rings = append(rings, p.ring)
		}
		simple := simplify(rings, budget)
		if !budget.allows(costOf(simple)) {
			continue
		}
		size := 0.0
		for _, r := range simple {
			size += r.area()
		}
		if size >= least {
			break
		}
		best, least = simple, size
	}
	return best
}

// piece is a ring that can be merged with another into their convex hull.
type piece struct {
	ring, hull ring
	area       float64
}

func (p piece) size() float64 { return p.area }

func (p piece) at() vec { return p.hull[0].vec() }

func (p piece) merge(q piece) piece {
	h := hull(slices.Concat(p.hull, q.hull))
	if !h.sendable() {
		return piece{h.box(), h, h.box().area()}
	}
	return piece{h, h, h.area()}
}

// position returns the middle of the code's step, which survives both printing and rounding down.
func (p point) position() cells.Position {
	degrees := func(code int64, span float64) float64 {
		return math.Round(((float64(code)+0.5)*span/turn-span/2)*1e5) / 1e5
	}
	return cells.Position{Lat: degrees(p.y, 180), Lon: degrees(p.x&(turn-1), 360)}
}

// positions starts near the middle longitude, since a receiver unrolls the ring from its first point.
func (r ring) positions() []cells.Position {
	b, first := r.outline().bounds(), 0
	off := func(i int) float64 { return math.Abs(float64(r[i].x) - (b.x0+b.x1)/2) }
	for i := range r {
		if off(i) < off(first) {
			first = i
		}
	}
	list := make([]cells.Position, len(r))
	for i := range r {
		list[i] = r[(first+i)%len(r)].position()
	}
	return list
}
