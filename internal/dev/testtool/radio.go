package testtool

import (
	"math/rand/v2"

	"github.com/enbsim/enbsim/cells"
)

// MakeNR turns LTE settings into those of an NR cell, and draws what only NR has. They may not be valid.
func MakeNR(r *rand.Rand, radio *cells.Radio) {
	nr := &cells.NR{SCS: cells.KHz15 << r.IntN(2), Ns: 1 << r.IntN(3)}
	radio.NR, radio.Duplex, radio.MBSFN = nr, cells.FDD, nil
	radio.SIWindow, radio.NB = 5<<r.IntN(6), cells.OneT+cells.NB(r.IntN(5))
	nr.PagingOffset = uint8(r.IntN(1 << (radio.NB - cells.OneT)))
	if r.IntN(4) == 0 {
		radio.OtherSI = nil
	}
	// The slots of each pattern: all, downlink and uplink.
	patterns := [][][3]uint8{nil, nil, {{5, 3, 1}}, {{10, 7, 2}}, {{5, 3, 1}, {5, 2, 2}}, {{6, 3, 2}, {4, 4, 0}}, {{5, 1, 3}}, {{2, 1, 1}}}
	for i, p := range patterns[r.IntN(len(patterns))] {
		nr.TDD[i] = cells.TDDPattern{Slots: p[0], DownlinkSlots: p[1], UplinkSlots: p[2]}
	}
}
