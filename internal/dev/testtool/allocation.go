package testtool

import (
	"runtime"
	"testing"
)

// What a reader may allocate: room for its buffers and tables, and for the trees and messages that an octet can lead to.
const (
	allocationBase     = 8 << 20
	allocationPerOctet = 8 << 10
)

// InProportion fails the test if, by its end, it has allocated out of proportion to an input of this many octets.
func InProportion(t testing.TB, octets int) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	t.Cleanup(func() {
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; used > allocationBase+allocationPerOctet*uint64(octets) {
			t.Errorf("%d octets of input allocated %d", octets, used)
		}
	})
}
