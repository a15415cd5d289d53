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

// Sizes in the IE (ATIS-0700041 5.2).
const circleOctets = 10

func polygonOctets(points int) int { return 2 + (points*44+7)/8 }

// MinOctets is the smallest budget in which Fit can cover any area.
const MinOctets = 80

var errTooLarge = errors.New("the area is too large for the Warning Area Coordinates")

// Fit returns shapes that cbs.Encode puts in at most budget octets, and that
// contain a once encoded. Polygons may have any number of points, and may cross
// themselves. The last 5 m before the North Pole have no code, and stay outside.
func Fit(a cbs.Area, budget int) (cbs.Area, error) {
	outlines := unrollAll(a.Polygons)
	if slices.ContainsFunc(outlines, func(o outline) bool { b := o.bounds(); return b.x1-b.x0 > 1.25*turn }) {
		return cbs.Area{}, errors.New("a polygon winds round the globe more than once")
	}
	rings, kept := keepAll(outlines, budget)
	reserved := budget * 2 / 3
	if kept {
		reserved = min(reserved, octets(rings))
	}
	circles, err := fitCircles(a.Circles, (budget-reserved)/circleOctets)
	if err != nil {
		return cbs.Area{}, err
	}
	if budget -= len(circles) * circleOctets; !kept || octets(rings) > budget {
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

func octets(rings []ring) (n int) {
	for _, r := range rings {
		n += polygonOctets(len(r))
	}
	return n
}

// tightest tries several numbers of pieces, since each piece takes points from the rest.
func tightest(rings []ring, budget int) (best []ring) {
	pieces := make([]piece, len(rings))
	for i, r := range rings {
		pieces[i] = piece{r, hull(r), r.area()}
	}
	least := math.Inf(1)
	for most := min(len(pieces), budget/polygonOctets(4)); most > 0; most = most * 2 / 3 {
		pieces = reduce(pieces, most)
		rings = rings[:0]
		for _, p := range pieces {
			rings = append(rings, p.ring)
		}
		simple := simplify(rings, budget)
		if octets(simple) > budget {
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
