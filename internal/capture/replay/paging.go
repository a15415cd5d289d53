package replay

import (
	"math/bits"

	"github.com/enbsim/enbsim/cells"
)

// pages is when a cell paged with a warning's flag. It stands in for a SIB2 that the capture lacks.
type pages struct {
	sfns      cells.SFN // the bits that any of their SFNs has
	subframes uint16    // a bit for each subframe that had one
	count     int
	first     int // how many came before the first pause
	last      instant
}

func (p *pages) add(now instant) {
	if p.count == 0 || p.first == p.count && now.since(p.last) <= cells.OneThirtySecondT.FrameGap() {
		p.first++
	}
	p.sfns, p.subframes = p.sfns|now.SFN, p.subframes|1<<now.Subframe
	p.count, p.last = p.count+1, now
}

// guess sets the least nB that has an occasion for each page (TS 36.304 7.1 and 7.2).
// If the first run of pages is as long as a paging cycle, it returns that cycle.
func (p *pages) guess(nb *cells.NB) cells.Frames {
	perFrame := bits.OnesCount16(p.subframes)
	switch {
	case p.count == 0:
		return 0
	case perFrame > 2:
		*nb = cells.FourT
	case perFrame == 2:
		*nb = cells.TwoT
	default:
		*nb = min(cells.OneT+cells.NB(bits.TrailingZeros16(uint16(p.sfns))), cells.OneThirtySecondT)
	}
	for _, cycle := range cells.PagingCycles() {
		if int(cycle.Time()/nb.FrameGap())*perFrame == p.first {
			return cycle
		}
	}
	return 0
}
