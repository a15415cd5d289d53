package scheduler

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
)

const (
	// SIB1 may change once in each period: in LTE in subframe 5 (TS 36.331 5.2.1.2), and in NR in slot 0 (TS 38.331 5.2.1).
	lteSIB1Period cells.Time = 80
	nrSIB1Period  cells.Time = 160
	// readSIB1 is how long a paged handset may need to read SIB1 again.
	readSIB1 cells.Time = 20
)

// timing is the arithmetic of one Radio. Its instants are local: at 0 every period of the cell begins.
type timing struct {
	group *Group
	radio *cells.Radio

	sib1Period cells.Time
	cycle      cells.Time // paging cycle
	// A frame is a paging frame if, with the offset added, it has none of the mask's bits set.
	pagingMask, pagingOffset cells.Time
	occasions                int       // in a cycle
	pages                    [4][]byte // by pagingFlags
	// By subframe: the nearest paging occasion of a paging frame at or after it, and at or before it; -1 if none.
	after, before [10]int8

	layout   cells.Layout
	windows  [cells.WarningSIs][cells.WarningSIs]window // by SIB and slot
	cut      cut
	carousel bool

	// Cells whose SFN offsets agree in these bits are in phase, and send at the same instants.
	phases cells.SFN
	idle   map[cells.Time]*state // of Shared cells, by phase
}

// window is the arithmetic of one SI message.
type window struct {
	period      cells.Time
	periodShift int // log2 of it in frames
	// Where in the period the window opens, and the first subframe in which it carries its message.
	opens, sends cells.Time
	// A broadcast that waits for nothing starts its pass at most lead after it falls due.
	lead     cells.Time
	ordinary []sib.Type // the other SIBs of the message
}

// cut is all that a cell's settings decide about a warning's plan.
type cut struct {
	limit   int32
	beside  [lanes]uint8 // octets kept for the other SIBs in SIB11's and SIB12's messages
	oneLane bool         // they are one message, and take turns in it
	nr      bool
}

func newTiming(g *Group, r *cells.Radio) (*timing, error) {
	layout, err := r.Layout()
	if err != nil {
		return nil, err
	}
	t := &timing{group: g, radio: r, cycle: r.PagingCycle.Time(), layout: layout, carousel: r.Policy == cells.Carousel}
	t.sib1Period = sib1Period(r)
	t.setPaging()
	pattern := max(t.sib1Period, r.NB.FrameGap())
	for i, choices := range layout.Windows {
		for slot, w := range choices {
			period := w.Periodicity.Time()
			pattern = max(pattern, period)
			t.windows[i][slot] = window{period: period, periodShift: bits.TrailingZeros16(uint16(w.Periodicity)),
				opens: w.Opens, sends: w.Sends[0], lead: t.cycle + readSIB1 + period + r.SIWindow, ordinary: carried(r, w.Message)}
		}
	}
	t.phases = cells.SFN(pattern/cells.Frame - 1)
	t.cut = cut{limit: int32(min(r.MaxSegment, math.MaxInt32)), oneLane: layout.With[1] == layout.With[2], nr: r.NR != nil}
	for l := range lanes {
		// A primary may come at any time, so its room is always kept.
		beside := 0
		if layout.With[1+l] == 0 && t.cut.nr {
			beside = sib.MaxSIB6
		} else if layout.With[1+l] == 0 {
			beside = sib.MaxSIB10
		}
		if layout.Windows[1+l][0].Ordinary {
			standIns, _ := (&sib.SI{Ordinary: t.windows[1+l][0].ordinary, Radio: r}).Append(nil)
			beside += max(len(standIns), cmp.Or(r.OtherSISize, cells.DefaultOtherSISize))
		}
		t.cut.beside[l] = uint8(min(beside, math.MaxUint8))
	}
	return t, nil
}

func sib1Period(r *cells.Radio) cells.Time {
	if r.NR != nil {
		return nrSIB1Period
	}
	return lteSIB1Period
}

// pagingSubframes returns the occasions of a paging frame. In LTE it has several if nB is above T (TS 36.304 7.2).
func pagingSubframes(r *cells.Radio) []cells.Time {
	switch {
	case r.NR != nil:
		return r.NR.PagingSubframes()
	case r.Duplex != cells.FDD:
		return [...][]cells.Time{{0, 1, 5, 6}, {0, 5}, {0}}[min(r.NB, cells.OneT)]
	}
	return [...][]cells.Time{{0, 4, 5, 9}, {4, 9}, {9}}[min(r.NB, cells.OneT)]
}

// setPaging works out TS 36.304 7.1 or TS 38.304 7.1: with N below T only every (T/N)th frame pages.
func (t *timing) setPaging() {
	r, subframes := t.radio, pagingSubframes(t.radio)
	t.pagingMask, t.occasions, t.pages = r.NB.FrameGap()/cells.Frame-1, int(t.cycle/r.NB.FrameGap())*len(subframes), ltePages
	if r.NR != nil {
		t.pagingOffset, t.pages = cells.Time(r.NR.PagingOffset), nrPages
	}
	for s := range cells.Frame {
		t.after[s], t.before[s] = -1, -1
		for _, occasion := range subframes {
			if occasion <= s {
				t.before[s] = int8(occasion)
			}
			if occasion >= s && t.after[s] < 0 {
				t.after[s] = int8(occasion)
			}
		}
	}
}

var ltePages, nrPages = pagesOf(sib.Paging.Append), pagesOf(sib.Paging.AppendShortMessage)

func pagesOf(encode func(sib.Paging, []byte) []byte) (pages [4][]byte) {
	for flags := range pagingFlags(len(pages)) {
		pages[flags] = slices.Clip(encode(sib.Paging{ETWS: flags&pageETWS != 0, CMAS: flags&pageCMAS != 0}, nil))
	}
	return pages
}

// ordinary returns the SIBs that SIB1 lists for an SI message when there is no warning.
func ordinary(r *cells.Radio, message int) (types []sib.Type) {
	for _, number := range r.Ordinary(message) {
		t := sib.Type(number)
		if r.NR != nil {
			t = t.OnNR()
		}
		types = append(types, t)
	}
	return types
}

// carried adds LTE's SIB2, which is in the first SI message though SIB1 does not list it.
func carried(r *cells.Radio, message int) []sib.Type {
	if message == 0 && r.NR == nil {
		return append([]sib.Type{sib.Type2}, ordinary(r, 0)...)
	}
	return ordinary(r, message)
}

// nextChange returns the first subframe at or after at in which SIB1 may change.
func (t *timing) nextChange(at cells.Time) cells.Time {
	if t.cut.nr {
		return (at + nrSIB1Period - 1) / nrSIB1Period * nrSIB1Period
	}
	return (at+lteSIB1Period-6)/lteSIB1Period*lteSIB1Period + 5
}

// nextOccasion returns the first paging occasion at or after at.
func (t *timing) nextOccasion(at cells.Time) cells.Time {
	frame := at / cells.Frame
	if s := t.after[at-frame*cells.Frame]; s >= 0 && (frame+t.pagingOffset)&t.pagingMask == 0 {
		return frame*cells.Frame + cells.Time(s)
	}
	return (((frame+t.pagingOffset)|t.pagingMask)+1-t.pagingOffset)*cells.Frame + cells.Time(t.after[0])
}

// lastPage returns the last paging occasion of the cycle that starts at due.
func (t *timing) lastPage(due cells.Time) cells.Time {
	at := due + t.cycle - 1
	frame := at / cells.Frame
	if (frame+t.pagingOffset)&t.pagingMask == 0 {
		if s := t.before[at-frame*cells.Frame]; s >= 0 {
			return frame*cells.Frame + cells.Time(s)
		}
		frame--
	}
	return ((frame+t.pagingOffset)&^t.pagingMask-t.pagingOffset)*cells.Frame + cells.Time(t.before[9])
}

// next returns the first instant at or after at that lies offset into an SI period.
func (w *window) next(at, offset cells.Time) cells.Time {
	periods := ((at - offset + w.period - 1) / cells.Frame) >> (w.periodShift & 63)
	return periods*w.period + offset
}

// ready returns when a message is first sent, in a window that opens once every
// handset paged for the broadcast due at due has had time to read SIB1.
func (t *timing) ready(due cells.Time, w *window) cells.Time {
	return w.next(t.lastPage(due)+readSIB1, w.opens) - w.opens + w.sends
}

// PrimaryBound returns the longest that a handset can wait for SIB10 after a request reaches the eNB.
func PrimaryBound(r *cells.Radio) cells.Time {
	r = r.OrDefault()
	period := r.WarningPeriodicity
	if layout, err := r.Layout(); err == nil {
		period = layout.Windows[0][0].Periodicity
	}
	return sib1Period(r) + r.PagingCycle.Time() + readSIB1 + period.Time() + r.SIWindow
}

// PrimaryBound is that of the cell's settings, which it has worked out before.
func (c *Cell) PrimaryBound() cells.Time {
	if c.timing == nil {
		return PrimaryBound(nil)
	}
	return c.timing.sib1Period + c.timing.windows[0][0].lead
}

// Phases returns after how many frames the cell's timing repeats, which is a power of two. Cells with the same settings
// and history send at the same instants if their SFN offsets differ by a multiple of it.
func (c *Cell) Phases() cells.SFN {
	if c.timing == nil {
		return 1
	}
	return c.timing.phases + 1
}

// Layout says where the cell puts its warning SIBs. It is shared: do not change it. The zero Cell has none.
func (c *Cell) Layout() *cells.Layout {
	if c.timing == nil {
		return nil
	}
	return &c.timing.layout
}
