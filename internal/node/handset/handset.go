package handset

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

const (
	// maxAssemblies is how many SIB12 warnings a handset assembles at once, which TS 36.331
	// 5.2.2.19 leaves to it. One more pushes out the one begun first.
	maxAssemblies = 64
	// assemblyLife is how long an incomplete warning is kept (TS 36.331 5.2.2.18 and 5.2.2.19).
	assemblyLife = 3 * 3600 * cells.Second
)

// handset is the RRC state of one handset. Its times are on the cell's own clock.
type handset struct {
	index           int
	profile         *Profile // nil in the crowd
	arrives, leaves cells.Time
	supports        sibSet
	memory          *Memory
	slot            int                      // its place in memory
	lostPage        pws.Optional[cells.Time] // in virtual time, unless it has been paged since
	sameOccasion    int32                    // the next handset that wakes with this one, counted from 1

	awaited   sibSet     // what it will look for in SIB1; empty if it is not about to read it
	readsAt   cells.Time // the SIB1 copy that it tries next
	schedule  *Schedule  // from the SIB1 that it last read
	acquiring sibSet     // always among those that schedule lists
	// told is, from SIB10 on, when it was last sent to a SIB1 that listed that SIB; 0 if never.
	told [3]cells.Time

	secondary assembly
	cmas      []assembly // oldest first
}

// awaitSIB1 has the handset read the copy of SIB1 at t, unless it is about to read one already.
func (h *handset) awaitSIB1(t cells.Time, flags sibSet) {
	if h.lostPage.Present, flags = false, flags&h.supports; h.awaited == 0 {
		h.readsAt = t
	}
	h.awaited |= flags
}

// catchUp does the reading of SIB1 that fell before now. It must be called before onAir changes.
func (h *handset) catchUp(now cells.Time, onAir *Schedule) {
	if h.awaited != 0 && h.readsAt < now {
		h.readSIB1(now, onAir)
	}
}

func (h *handset) readSIB1(now cells.Time, onAir *Schedule) {
	if h.profile != nil && h.profile.Loss >= 1 {
		return // not worth trying every copy of a long run
	}
	for ; h.readsAt < now; h.readsAt += sib1Period {
		if !h.misses(h.readsAt, dlsch) {
			for i := range h.told {
				if (h.awaited&onAir.listed)>>i&1 != 0 {
					h.told[i] = h.readsAt
				}
			}
			h.schedule, h.acquiring, h.awaited = onAir, (h.acquiring|h.awaited)&onAir.listed, 0
			return
		}
	}
}

// channel tells apart two frames in one subframe.
type channel uint64

const (
	pch channel = iota
	dlsch
)

// misses depends on the seed and the frame alone, so one warning never changes what is lost of another.
func (h *handset) misses(now cells.Time, ch channel) bool {
	return h.profile != nil && draw(h.profile.Seed, uint64(now)<<1|uint64(ch)) < h.profile.Loss
}

// draw returns the nth number in [0, 1) of a SplitMix64 sequence.
func draw(seed, n uint64) float64 {
	const golden = 0x9e3779b97f4a7c15
	mix := func(z uint64) uint64 {
		z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
		z = (z ^ z>>27) * 0x94d049bb133111eb
		return z ^ z>>31
	}
	return float64(mix(mix(seed+golden)+n*golden)>>11) / (1 << 53)
}

// collect stores a segment. If that completes its warning it returns all the segments,
// which are good until the next call.
func (h *handset) collect(now cells.Time, s *sib.Segment) []*sib.Segment {
	if s.Type == sib.Type11 {
		whole := h.secondary.add(now, s)
		if whole != nil {
			h.acquiring &^= secondary
		}
		return whole
	}
	i := len(h.cmas) - 1 // the older buffers are mostly of warnings that have ended
	for i >= 0 && h.cmas[i].id != s.ID {
		i--
	}
	if i < 0 {
		if i = len(h.cmas); i == maxAssemblies && (s.Number > 0 || !s.Last) {
			h.release(0)
			i--
		}
		h.cmas = slices.Grow(h.cmas, 1)[:i+1]
	}
	whole := h.cmas[i].add(now, s)
	if whole != nil {
		h.release(i)
	}
	return whole
}

// release frees a SIB12 buffer, and leaves its memory past the end of the list for the next one.
func (h *handset) release(i int) {
	last := len(h.cmas) - 1
	h.cmas[i].held = 0
	if i < last {
		freed := h.cmas[i]
		copy(h.cmas[i:], h.cmas[i+1:])
		h.cmas[last] = freed
	}
	h.cmas = h.cmas[:last]
}

// assembly is the buffer of one warning. Unlike a sib.Joiner it is used again without allocating.
type assembly struct {
	id       pws.ID
	count    uint8  // known once the last segment is held
	held     uint64 // a bit a segment; 0 if the buffer is free
	since    cells.Time
	segments []*sib.Segment
}

func (a *assembly) add(now cells.Time, s *sib.Segment) (whole []*sib.Segment) {
	if a.held == 0 || a.id != s.ID || now-a.since > assemblyLife {
		a.id, a.count, a.held, a.since = s.ID, 0, 0, now
	}
	if missing := int(s.Number) + 1 - len(a.segments); missing > 0 {
		a.segments = append(a.segments, make([]*sib.Segment, missing)...)
	}
	a.segments[s.Number] = s
	a.held |= 1 << s.Number
	if s.Last {
		a.count = s.Number + 1
	}
	if all := uint64(1)<<a.count - 1; a.count == 0 || a.held&all != all {
		return nil
	}
	a.held = 0
	return a.segments[:a.count]
}
