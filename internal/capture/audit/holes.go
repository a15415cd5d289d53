package audit

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// hole is a time of which the capture lacks some part.
type hole struct {
	from, to, missing cells.Time
	count             int
	jumped            bool
}

// holes are in order. The older are joined when there are many.
type holes []hole

func (all *holes) add(h hole) {
	const most = 1024
	if *all = append(*all, h); len(*all) < most {
		return
	}
	for i := range most / 4 {
		(*all)[i] = (*all)[2*i].join((*all)[2*i+1])
	}
	*all = slices.Delete(*all, most/4, most/2)
}

func (h hole) join(o hole) hole {
	return hole{min(h.from, o.from), max(h.to, o.to), h.missing + o.missing, h.count + o.count, h.jumped || o.jumped}
}

// within sums up the holes that touch a span.
func (all holes) within(from, to cells.Time) (sum hole) {
	for _, h := range all {
		if h.to >= from && h.from <= to {
			if sum.count == 0 {
				sum = h
			} else {
				sum = sum.join(h)
			}
		}
	}
	return sum
}

// worst returns the most that is missing of any stretch of this length in a span.
func (all holes) worst(from, to, length cells.Time) (most cells.Time) {
	for _, h := range all {
		if h.to >= from && h.from <= to {
			most = max(most, all.within(h.from, h.from+length).missing)
		}
	}
	return most
}
