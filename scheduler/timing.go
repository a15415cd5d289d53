package scheduler

import (
	"math/bits"

	"github.com/enbsim/enbsim/cells"
)

const (
	// sib1Period is how often SIB1 may change, which it does in subframe 5 (TS 36.331 5.2.1.2).
	sib1Period cells.Time = 80
	// readSIB1 is how long a paged handset may need to read SIB1 again.
	readSIB1 cells.Time = 20
)

// timing is the arithmetic of one Radio. Its instants are local: SFN 0 of the cell begins at 0.
type timing struct {
	group *Group
	radio *cells.Radio

	cycle      cells.Time // paging cycle
	pagingMask cells.Time // frames with none of these bits set are paging frames
	// By subframe: the nearest paging occasion of a paging frame at or after it, and at or before it; -1 if none.
	after, before [10]int8

	period      cells.Time // of the warning SI messages
	periodShift int        // log2 of it in frames
	// By slot: where in the period the window opens, and the subframe in which it carries its message.
	opens, sends [cells.WarningSIs]cells.Time

	// A broadcast that waits for nothing starts its pass at most lead after it falls due.
	lead cells.Time
}

func newTiming(g *Group, r *cells.Radio) *timing {
	t := &timing{group: g, radio: r, cycle: r.PagingCycle.Time(), period: r.WarningPeriodicity.Time(),
		periodShift: bits.TrailingZeros16(uint16(r.WarningPeriodicity))}
	// TS 36.304 7.1 and 7.2: with nB below T only every (T/nB)th frame pages; above it, several subframes do.
	subframes := [...][]int8{{0, 4, 5, 9}, {4, 9}, {9}}
	if r.Duplex != cells.FDD {
		subframes = [...][]int8{{0, 1, 5, 6}, {0, 5}, {0}}
	}
	t.pagingMask = 1<<(max(r.NB, cells.OneT)-cells.OneT) - 1
	for s := range int8(10) {
		t.after[s], t.before[s] = -1, -1
		for _, occasion := range subframes[min(r.NB, cells.OneT)] {
			if occasion <= s {
				t.before[s] = occasion
			}
			if occasion >= s && t.after[s] < 0 {
				t.after[s] = occasion
			}
		}
	}
	for slot := range t.opens {
		t.opens[slot], t.sends[slot], _ = r.Window(len(r.OtherSI) + slot)
	}
	t.lead = t.cycle + readSIB1 + t.period + r.SIWindow
	return t
}

// nextChange returns the first subframe at or after at in which SIB1 may change.
func nextChange(at cells.Time) cells.Time { return (at+sib1Period-6)/sib1Period*sib1Period + 5 }

// nextOccasion returns the first paging occasion at or after at.
func (t *timing) nextOccasion(at cells.Time) cells.Time {
	frame := at / cells.Frame
	if s := t.after[at-frame*cells.Frame]; s >= 0 && frame&t.pagingMask == 0 {
		return frame*cells.Frame + cells.Time(s)
	}
	return ((frame|t.pagingMask)+1)*cells.Frame + cells.Time(t.after[0])
}

// lastPage returns the last paging occasion of the cycle that starts at due.
func (t *timing) lastPage(due cells.Time) cells.Time {
	at := due + t.cycle - 1
	frame := at / cells.Frame
	if frame&t.pagingMask == 0 {
		if s := t.before[at-frame*cells.Frame]; s >= 0 {
			return frame*cells.Frame + cells.Time(s)
		}
		frame--
	}
	return (frame&^t.pagingMask)*cells.Frame + cells.Time(t.before[9])
}

// next returns the first instant at or after at that lies offset into an SI period.
func (t *timing) next(at, offset cells.Time) cells.Time {
	periods := ((at - offset + t.period - 1) / cells.Frame) >> (t.periodShift & 63)
	return periods*t.period + offset
}

// ready returns when a slot first sends, in a window that opens once every
// handset paged for the broadcast due at due has had time to read SIB1.
func (t *timing) ready(due cells.Time, slot slot) cells.Time {
	return t.next(t.lastPage(due)+readSIB1, t.opens[slot]) - t.opens[slot] + t.sends[slot]
}

// PrimaryBound returns the longest that a handset can wait for SIB10 after a request reaches the eNB.
func PrimaryBound(r *cells.Radio) cells.Time {
	r = r.OrDefault()
	return sib1Period + r.PagingCycle.Time() + readSIB1 + r.WarningPeriodicity.Time() + r.SIWindow
}
