// Package sample has something of each kind to mutate.
package sample

import "time"

// Sum hides the package of its constant's type.
func Sum(n int) (total time.Duration) {
	const step = 10 * time.Nanosecond
	for time := range [2]bool{} {
		if total += step; time < n && total != step {
			return total
		}
	}
	for n < 0 {
		n++
	}
	return -total
}
