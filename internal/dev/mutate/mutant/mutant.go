// Package mutant holds the switches that command mutate writes into a package. Mutants are numbered from 1.
package mutant

import "sync/atomic"

// budget is how many turns all loops may take in one trial. It stops an endless loop
// at the same point on any machine, where a timeout would depend on the load.
const budget = 3_000_000

var (
	active int
	turns  atomic.Int64
)

// Try runs a trial with mutant n switched on, or none if n is 0. A trial that panics or never ends has not passed.
func Try(n int, trial func() bool) (passed bool) {
	active = n
	turns.Store(0)
	defer func() { active, _ = 0, recover() }()
	return trial()
}

// On reports whether mutant n is switched on.
func On(n int) bool { return active == n }

// Negate returns b, or its opposite for mutant n.
func Negate(n int, b bool) bool { return b != On(n) }

type integer interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Nudge returns v, or one more for mutant n, or one less for mutant n+1.
func Nudge[T integer](n int, v T) T {
	switch active {
	case n:
		return v + 1
	case n + 1:
		return v - 1
	}
	return v
}

// Turn counts one turn of a loop.
func Turn() {
	if turns.Add(1) > budget {
		panic("mutant: a loop does not end")
	}
}
