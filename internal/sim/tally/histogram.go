package tally

import (
	"math"

	"github.com/enbsim/enbsim/cells"
)

// Histogram counts delays exactly. Radio timing makes few distinct ones. The zero value is empty.
type Histogram struct {
	bins  []bin // ascending
	total int64
}

type bin struct {
	delay cells.Time
	count int64
}

// Add counts a delay n times.
func (h *Histogram) Add(delay cells.Time, n int64) {
	h.total += n
	lo, hi := 0, len(h.bins)
	for lo < hi {
		if mid := (lo + hi) / 2; h.bins[mid].delay < delay {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo == len(h.bins) || h.bins[lo].delay != delay {
		h.bins = append(h.bins, bin{})
		copy(h.bins[lo+1:], h.bins[lo:])
		h.bins[lo] = bin{delay: delay}
	}
	h.bins[lo].count += n
}

// Merge adds everything that o has counted.
func (h *Histogram) Merge(o *Histogram) {
	for _, b := range o.bins {
		h.Add(b.delay, b.count)
	}
}

// Count returns how many delays there are.
func (h *Histogram) Count() int64 { return h.total }

// Percentile returns the least delay that p percent are at or below: 0 is the best and 100 the worst. It is 0 if there are none.
func (h *Histogram) Percentile(p float64) cells.Time {
	rank := int64(math.Ceil(p * float64(h.total) / 100))
	for _, b := range h.bins {
		if rank -= b.count; rank <= 0 {
			return b.delay
		}
	}
	return 0
}
