package cover

import (
	"math"
	"slices"
)

const (
	// slack, in codes, is far more than the error of floating point.
	slack = 1e-3
	// maxSide is the pixels across a lone group's picture, and maxCorners the most that simplify is given from one.
	maxSide    = 1536
	maxCorners = 8000
)

// trace returns rings that contain the outlines. It draws each group of neighbours
// and follows the picture's rim, which unites them and undoes every crossing.
func trace(outlines []outline) (rings []ring) {
	groups := neighbours(outlines)
	for _, group := range groups {
		for side := max(16, maxSide/math.Sqrt(float64(len(groups)))); ; side /= 2 {
			found, corners := draw(group, side).rims(), 0
			for _, r := range found {
				corners += len(r)
			}
			if corners <= maxCorners {
				rings = append(rings, found...)
				break
			}
		}
	}
	return rings
}

// neighbours groups the outlines whose bounds meet.
func neighbours(outlines []outline) (groups [][]outline) {
	var boxes []bounds
	for _, o := range outlines {
		group, b := []outline{o}, o.bounds()
		for i := len(groups) - 1; i >= 0; i-- {
			if boxes[i].meets(b) {
				group, b = append(groups[i], group...), b.with(boxes[i])
				groups, boxes = slices.Delete(groups, i, i+1), slices.Delete(boxes, i, i+1)
			}
		}
		groups, boxes = append(groups, group), append(boxes, b)
	}
	return groups
}

type pixel uint8

const (
	blank pixel = iota // after flood, enclosed
	inked
	outside
)

// picture has pixels of a whole number of codes, and a blank border.
type picture struct {
	origin, step  point
	width, height int
	pixels        []pixel
}

func draw(group []outline, side float64) *picture {
	b := group[0].bounds()
	for _, o := range group {
		b = b.with(o.bounds())
	}
	b.y0 = min(b.y0, turn-2) // as row does
	p := &picture{step: point{int64((b.x1-b.x0)/side) + 1, int64((b.y1-b.y0)/side) + 1}}
	p.origin = point{int64(math.Floor(b.x0-2*slack)) - p.step.x, int64(math.Floor(b.y0-2*slack)) - p.step.y}
	p.width, p.height = p.column(b.x1+2*slack)+2, p.row(b.y1+2*slack)+2
	p.pixels = make([]pixel, p.width*p.height)
	for _, o := range group {
		for i, v := range o {
			p.line(v, o[(i+1)%len(o)])
		}
	}
	for i := range len(p.pixels) - p.width - 1 {
		p.unpinch(i)
	}
	p.flood()
	return p
}

func (p *picture) column(x float64) int { return int((x - float64(p.origin.x)) / float64(p.step.x)) }

// row keeps to the rows that have some height on the globe.
func (p *picture) row(y float64) int {
	return int((min(max(y, 0), turn-1.5) - float64(p.origin.y)) / float64(p.step.y))
}

// line inks every pixel that the segment touches.
func (p *picture) line(a, b vec) {
	if a.x > b.x {
		a, b = b, a
	}
	for x, last := p.column(a.x-slack), p.column(b.x+slack); x <= last; x++ {
		from, to := a.y, b.y
		if left := float64(p.origin.x + int64(x)*p.step.x); b.x > a.x {
			at := func(x float64) float64 { return a.y + (b.y-a.y)*min(max((x-a.x)/(b.x-a.x), 0), 1) }
			from, to = at(left-slack), at(left+float64(p.step.x)+slack)
		}
		for y, top := p.row(min(from, to)-slack), p.row(max(from, to)+slack); y <= top; y++ {
			p.pixels[y*p.width+x] = inked
		}
	}
}

// unpinch fills a block of four whose ink meets only at a corner, where a rim would touch itself.
func (p *picture) unpinch(i int) {
	px, w := p.pixels, p.width
	if px[i] == px[i+1] || px[i] != px[i+w+1] || px[i+1] != px[i+w] {
		return
	}
	px[i], px[i+1], px[i+w], px[i+w+1] = inked, inked, inked, inked
	for _, d := range [...]int{-w - 1, -w, -w + 1, -1, 1, w - 1, w, w + 1} {
		p.unpinch(i + d)
	}
}

// flood marks what the border can reach. Both ends of a row are border, so it may run on into the next.
func (p *picture) flood() {
	p.pixels[0] = outside
	for front, next := []int{0}, []int(nil); len(front) > 0; front, next = next, front[:0] {
		for _, i := range front {
			for _, j := range [...]int{i - 1, i + 1, i - p.width, i + p.width} {
				if j >= 0 && j < len(p.pixels) && p.pixels[j] == blank {
					p.pixels[j], next = outside, append(next, j)
				}
			}
		}
	}
}

// rims walks round each patch with the patch on its left.
func (p *picture) rims() (rings []ring) {
	w := p.width
	// By heading (east, north, west, south): the step, and the pixel ahead on the left of a corner.
	steps, left := [4]int{1, w, -1, -w}, [4]int{0, -1, -w - 1, -w}
	walked := make([]bool, len(p.pixels))
	for start := w; start < len(p.pixels); start++ {
		if p.pixels[start] == outside || p.pixels[start-w] != outside || walked[start] {
			continue
		}
		var r ring
		for at, heading := start, 0; ; {
			walked[at] = walked[at] || heading == 0
			at += steps[heading]
			was := heading
			if right := (heading + 3) % 4; p.pixels[at+left[heading]] == outside {
				heading = (heading + 1) % 4
			} else if p.pixels[at+left[right]] != outside {
				heading = right
			}
			corner := point{p.origin.x + int64(at%w)*p.step.x, onGlobe(p.origin.y + int64(at/w)*p.step.y)}
			// A long straight run is cut, so that every edge is short.
			if heading != was || heading%2 == 0 && corner.x>>20 != (corner.x+p.step.x)>>20 {
				r = append(r, corner)
			}
			if at == start && heading == 0 {
				break
			}
		}
		rings = append(rings, r)
	}
	return rings
}
