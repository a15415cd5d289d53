package cover

import (
	"container/heap"
	"math"
)

// corner is a point of a ring that is being simplified.
type corner struct {
	vec
	prev, next *corner
	count      *int // of its ring's corners
	version    int  // rises when its moves go stale
}

// move takes a corner away by adding area. It cuts across a hollow corner, or
// replaces two that bulge by the tip at which the edges beside them meet.
type move struct {
	cost    float64
	at      *corner
	version int
	tip     *vec
}

type moves []move

func (m moves) Len() int           { return len(m) }
func (m moves) Less(i, j int) bool { return m[i].cost < m[j].cost }
func (m moves) Swap(i, j int)      { m[i], m[j] = m[j], m[i] }
func (m *moves) Push(x any)        { *m = append(*m, x.(move)) }
func (m *moves) Pop() any {
	last := (*m)[len(*m)-1]
	*m = (*m)[:len(*m)-1]
	return last
}

// simplify makes the cheapest moves until the rings fit, or none is left. A move adds only
// anticlockwise triangles and keeps its ring simple, so the ring still contains all that it did.
func simplify(rings []ring, budget Budget) []ring {
	size := costOf(rings)
	all := make([][]corner, len(rings))
	for i, r := range rings {
		n := len(r)
		all[i] = make([]corner, n)
		for j, p := range r {
			all[i][j] = corner{vec: p.vec(), prev: &all[i][(j+n-1)%n], next: &all[i][(j+1)%n], count: &n}
		}
	}
	// A move that was blocked may be free after others, so go round until nothing changes.
	for before := (Budget{}); !budget.allows(size) && size != before; {
		before = size
		var queue moves
		for i := range all {
			for j := range all[i] {
				queue.offer(&all[i][j])
			}
		}
		for len(queue) > 0 && (!budget.allows(size) || queue[0].cost == 0) {
			m := heap.Pop(&queue).(move)
			if m.version != m.at.version || *m.at.count <= 3 || !m.free() {
				continue
			}
			size = size.plus(-1, polygonCost(*m.at.count)).plus(1, polygonCost(*m.at.count-1))
			c := m.apply()
			for _, near := range [...]*corner{c.prev.prev, c.prev, c, c.next} {
				queue.offer(near)
			}
		}
	}
	simple := make([]ring, len(rings))
	for i := range all {
		for _, c := range all[i] {
			if c.next != nil {
				simple[i] = append(simple[i], point{int64(c.x), int64(c.y)})
			}
		}
	}
	return simple
}

func (m *moves) offer(at *corner) {
	if at.version++; at.next == nil {
		return
	}
	a, b, c, d := at.prev.vec, at.vec, at.next.vec, at.next.next.vec
	if bulge := cross(a, b, c); bulge <= 0 {
		heap.Push(m, move{-bulge, at, at.version, nil})
		return
	}
	meet := cross(vec{}, vec{b.x - a.x, b.y - a.y}, vec{d.x - c.x, d.y - c.y})
	if meet <= 0 || cross(b, c, d) <= 0 {
		return
	}
	t := cross(b, c, d) / meet
	x, y := math.Round(b.x+t*(b.x-a.x)), math.Round(b.y+t*(b.y-a.y))
	best := move{math.Inf(1), at, at.version, nil}
	for i := range 25 {
		p := vec{x + float64(i%5-2), y + float64(i/5-2)}
		first, middle, last := cross(a, p, b), cross(b, p, c), cross(c, p, d)
		if cost := first + middle + last; min(first, middle, last) >= 0 && cost < best.cost && p.y >= 0 && p.y < turn && math.Abs(p.x-b.x) < turn/8 {
			best.cost, best.tip = cost, &vec{p.x, p.y}
		}
	}
	if best.tip != nil {
		heap.Push(m, best)
	}
}

// free reports whether the ring stays simple, with every edge short.
func (m move) free() bool {
	from, to := m.at.prev, m.at.next
	if m.tip == nil {
		return short(from.vec, to.vec) && !folds(from.prev.vec, from.vec, to.vec) && !folds(from.vec, to.vec, to.next.vec) &&
			misses(from.vec, to.vec, to.next, from.prev)
	}
	p, to := *m.tip, to.next
	return short(from.vec, p) && short(p, to.vec) &&
		!folds(from.prev.vec, from.vec, p) && !folds(from.vec, p, to.vec) && !folds(p, to.vec, to.next.vec) &&
		misses(from.vec, p, to, from.prev) && misses(p, to.vec, to.next, from)
}

// folds reports whether bc runs back along ab.
func folds(a, b, c vec) bool {
	return cross(a, b, c) == 0 && (b.x-a.x)*(c.x-b.x)+(b.y-a.y)*(c.y-b.y) <= 0
}

// misses reports whether ab is clear of the edges from first round to last.
func misses(a, b vec, first, last *corner) bool {
	for c := first; c != last; c = c.next {
		if touches(a, b, c.vec, c.next.vec) {
			return false
		}
	}
	return true
}

// apply returns the corner that follows the one removed.
func (m move) apply() *corner {
	gone, next := m.at, m.at.next
	if m.tip != nil {
		next.vec = *m.tip
	}
	gone.prev.next, next.prev = next, gone.prev
	gone.next = nil
	gone.version++
	*gone.count--
	return next
}
