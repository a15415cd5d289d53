package cover

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
)

// shape is something of which two can be replaced by one that contains both.
type shape[T any] interface {
	merge(T) T
	size() float64
	at() vec
}

// maxCompared is the most shapes of which every pair is tried.
const maxCompared = 256

// reduce merges the pair that adds least until at most this many shapes are left.
func reduce[T shape[T]](shapes []T, most int) []T {
	if len(shapes) <= most {
		return shapes
	}
	shapes = bunch(slices.Clone(shapes), maxCompared)
	cost := make([][]float64, len(shapes))
	price := func(i, j int) float64 { return shapes[i].merge(shapes[j]).size() - shapes[i].size() - shapes[j].size() }
	for i := range shapes {
		for j := range i {
			cost[i] = append(cost[i], price(i, j))
		}
	}
	for len(shapes) > most {
		gone, kept := 1, 0
		for i, row := range cost {
			for j, c := range row {
				if c < cost[gone][kept] {
					gone, kept = i, j
				}
			}
		}
		shapes[kept] = shapes[kept].merge(shapes[gone])
		shapes, cost = slices.Delete(shapes, gone, gone+1), slices.Delete(cost, gone, gone+1)
		for i := range shapes {
			if i >= gone {
				cost[i] = slices.Delete(cost[i], gone, gone+1)
			}
			if i != kept {
				cost[max(i, kept)][min(i, kept)] = price(i, kept)
			}
		}
	}
	return shapes
}

// bunch brings a crowd down to at most this many, by cutting it across its longer side again and again.
func bunch[T shape[T]](shapes []T, most int) []T {
	if len(shapes) <= most {
		return shapes
	}
	places := make(outline, len(shapes))
	for i, s := range shapes {
		places[i] = s.at()
	}
	b := places.bounds()
	along, middle := func(s T) float64 { return s.at().x }, (b.x0+b.x1)/2
	if b.y1-b.y0 > b.x1-b.x0 {
		along, middle = func(s T) float64 { return s.at().y }, (b.y0+b.y1)/2
	}
	slices.SortStableFunc(shapes, func(s, t T) int { return cmp.Compare(along(s), along(t)) })
	cut := slices.IndexFunc(shapes, func(s T) bool { return along(s) > middle })
	if cut < 0 {
		cut = len(shapes) / 2
	}
	if most == 1 {
		return []T{bunch(shapes[:cut], 1)[0].merge(bunch(shapes[cut:], 1)[0])}
	}
	share := min(max(most*cut/len(shapes), 1), most-1)
	return slices.Concat(bunch(shapes[:cut], share), bunch(shapes[cut:], most-share))
}

type circle cbs.Circle

func (c circle) size() float64 { return c.RadiusKm * c.RadiusKm }

func (c circle) at() vec { return vecOf(c.Centre) }

// merge finds the centre as if on a flat map, and the radius on the sphere, so that both are always inside.
func (c circle) merge(d circle) circle {
	apart := cbs.DistanceKm(c.Centre, d.Centre)
	if apart == 0 {
		return circle{c.Centre, max(c.RadiusKm, d.RadiusKm)}
	}
	t := min(max((apart+d.RadiusKm-c.RadiusKm)/(2*apart), 0), 1)
	centre := cells.Position{Lat: c.Centre.Lat + t*(d.Centre.Lat-c.Centre.Lat),
		Lon: math.Remainder(c.Centre.Lon+t*math.Remainder(d.Centre.Lon-c.Centre.Lon, 360), 360)}
	return circle{centre, max(c.reach(centre), d.reach(centre))}
}

// reach is the radius that a circle about p needs to contain c.
func (c circle) reach(p cells.Position) float64 { return cbs.DistanceKm(p, c.Centre) + c.RadiusKm }

func fitCircles(given []cbs.Circle, most int) (fitted []cbs.Circle, err error) {
	const unitsPerKm, maxKm = 64, 16384
	circles := make([]circle, len(given))
	for i, c := range given {
		circles[i] = circle(c)
	}
	for _, c := range reduce(circles, most) {
		v := c.at()
		p := point{int64(math.Round(v.x)), onGlobe(int64(math.Round(v.y)))}
		decoded := cells.Position{Lat: float64(p.y)*180/turn - 90, Lon: float64(p.x&(turn-1))*360/turn - 180}
		radius := math.Ceil((c.reach(decoded)+1e-6)*unitsPerKm) / unitsPerKm
		if radius >= maxKm {
			return nil, fmt.Errorf("%w: a radius must be under %d km", errTooLarge, maxKm)
		}
		fitted = append(fitted, cbs.Circle{Centre: decoded, RadiusKm: radius})
	}
	return fitted, nil
}
