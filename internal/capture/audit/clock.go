package audit

import (
	"cmp"
	"math"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
)

// disorder is how far frames may be out of order on the air, as when several threads log them.
const disorder = 320 * cells.Subframe

// stamp is a time by the capture's clock, since 1970.
type stamp time.Duration

func stampOf(t time.Time) stamp {
	if t.IsZero() {
		return 0
	}
	return stamp(t.UnixNano())
}

func (s stamp) time() time.Time { return time.Unix(0, int64(s)).UTC() }

// span is the least that holds all the times that it was given. The zero value is empty.
type span[T ~int64] struct {
	first, last T
	any         bool
}

func (s *span[T]) add(t T) {
	if !s.any {
		*s = span[T]{t, t, true}
	}
	s.first, s.last = min(s.first, t), max(s.last, t)
}

// tick is a subframe within the wrap, or untimed.
type tick int32

const untimed tick = -1

func tickOf(m *pcapread.Message) tick {
	if !m.Radio.Present {
		return untimed
	}
	return tick(m.Radio.Value.SFN)*tick(cells.Frame) + tick(m.Radio.Value.Subframe)
}

// slotTime is when an NR frame was sent. It gives a tick once a SIB1 has given the subcarrier spacing.
type slotTime struct {
	sfn  cells.SFN
	slot pcapread.Slot
}

// time sets the tick of an NR frame, and its slot within that subframe, by its own SIB1 or its sender's.
func (in *arrival) time() {
	l := in.content.listing
	if c := in.sender.current; l == nil && c != nil {
		l = c.listing
	}
	if l = cmp.Or(l, in.sender.first); l == nil || l.serving() == nil {
		return
	}
	scs := l.serving().SCS
	if at, per := in.slot.Value, scs.Slots(cells.Subframe); int(at.slot) < scs.Slots(cells.Frame) {
		in.tick, in.within = tick(at.sfn)*tick(cells.Frame)+tick(int(at.slot)/per), uint8(int(at.slot)%per)
	}
}

// clock turns a cell's frame numbers into a time that does not wrap. Timestamps only count the wraps.
type clock struct {
	set   bool
	at    cells.Time // of the latest frame; the remainder by wrap is its tick
	stamp stamp
	// How much air has passed in how much of the timestamps' time, lately.
	air  cells.Time
	wall stamp
	// behind counts the frames in a row that seem to be from the past.
	behind int
}

// epoch keeps times above 0, also those of requests long before a cell's first frame.
const epoch = wrap << 30

// speed is 1 unless the air has clearly run at another.
func (k *clock) speed() float64 {
	if k.air < cells.Second/2 {
		return 1
	}
	if s := float64(k.air.Duration()) / float64(max(k.wall, 1)); math.Abs(s-1) > 0.02 {
		return s
	}
	return 1
}

// guess returns the time on the air at a timestamp, from the latest frame's.
func (k *clock) guess(s stamp) cells.Time {
	const most = float64(epoch / 4)
	return k.at + cells.Time(math.Floor(min(max(float64(s-k.stamp)*k.speed()/float64(time.Millisecond), -most), most)))
}

// nearest returns the time with this tick that is closest to t.
func nearest(t cells.Time, k tick) cells.Time {
	return t + (cells.Time(k)-t%wrap+wrap+wrap/2)%wrap - wrap/2
}

func distance(a, b cells.Time) cells.Time { return max(a-b, b-a) }

// offBy returns how far a frame's numbers are from those expected at its timestamp.
func (k *clock) offBy(in *arrival) cells.Time {
	if in.tick == untimed {
		return 0
	}
	guess := k.guess(in.stamp)
	return distance(nearest(guess, in.tick), guess)
}

// read returns a frame's time. jumped says that the numbers and the timestamps disagree, so that wraps may be
// miscounted. ok is false for a stray frame from the past. steady says that the cell's frames come without a pause.
func (k *clock) read(in *arrival, steady bool) (at cells.Time, jumped, ok bool) {
	if !k.set {
		k.set, k.at, k.stamp = true, epoch+cells.Time(max(in.tick, 0)), in.stamp
		return k.at, false, true
	}
	if in.tick == untimed {
		return k.guess(in.stamp), false, true
	}
	const agree, restart = 200 * cells.Subframe, 8
	at, wall := nearest(k.at, in.tick), in.stamp-k.stamp
	near := at-k.at <= sib1Period(in.sender.NR) && k.at-at <= disorder
	if !near || wall > stamp(100*time.Millisecond) {
		guess := k.guess(in.stamp)
		switch byStamp := nearest(guess, in.tick); {
		case near && steady && (byStamp == at || distance(byStamp, guess) > agree):
			wall = min(wall, stamp(time.Second)) // a simulated radio may have stalled
		case byStamp < k.at-disorder && k.behind < restart && steady:
			k.behind++
			return 0, false, false
		default:
			if at = byStamp; at < k.at-disorder {
				at += wrap
			}
			jumped = distance(at, guess) > cells.Second+(guess-k.at)/4
		}
	}
	if k.behind = 0; at > k.at {
		if !jumped {
			k.air, k.wall = k.air+at-k.at, k.wall+wall
		}
		if k.at, k.stamp = at, in.stamp; k.air > 60*cells.Second {
			k.air, k.wall = k.air/2, k.wall/2
		}
	}
	return at, jumped, true
}
