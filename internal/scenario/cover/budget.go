package cover

import "math"

// Budget is the most that an area may take, or what it does take.
type Budget struct {
	Octets int // in the IE
	Shapes int
	// Points are counted as CAP writes them: a circle has one, and a polygon repeats its first.
	Points int
}

// Octets returns a budget that limits only those.
func Octets(n int) Budget { return Budget{n, math.MaxInt32, math.MaxInt32} }

// Sizes in the IE (ATIS-0700041 5.2).
var circleCost = Budget{10, 1, 1}

func polygonCost(points int) Budget { return Budget{2 + (points*44+7)/8, 1, points + 1} }

func costOf(rings []ring) (sum Budget) {
	for _, r := range rings {
		sum = sum.plus(1, polygonCost(len(r)))
	}
	return sum
}

// plus adds n times c.
func (b Budget) plus(n int, c Budget) Budget {
	return Budget{b.Octets + n*c.Octets, b.Shapes + n*c.Shapes, b.Points + n*c.Points}
}

// times returns how often c fits.
func (b Budget) times(c Budget) int {
	return min(b.Octets/c.Octets, b.Shapes/c.Shapes, b.Points/c.Points)
}

func (b Budget) allows(c Budget) bool {
	return c.Octets <= b.Octets && c.Shapes <= b.Shapes && c.Points <= b.Points
}
