package audit

import (
	"math"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
)

// disorder is how far frames may be out of order on the air, as when several threads log them.
const disorder = 320 * cells.Subframe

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

// hole is a time of which the capture lacks some part.
type hole struct {
	from, to, missing cells.Time
	count             int
	jumped            bool
}

// holes are in order. The older are joined when there are many.
type holes []hole

func (all *holes) add(h hole) {
	const most = 1024
	if *all = append(*all, h); len(*all) < most {
		return
	}
	for i := range most / 4 {
		(*all)[i] = (*all)[2*i].join((*all)[2*i+1])
	}
	*all = slices.Delete(*all, most/4, most/2)
}

func (h hole) join(o hole) hole {
	return hole{min(h.from, o.from), max(h.to, o.to), h.missing + o.missing, h.count + o.count, h.jumped || o.jumped}
}

// within sums up the holes that touch a span.
func (all holes) within(from, to cells.Time) (sum hole) {
	for _, h := range all {
		if h.to >= from && h.from <= to {
			if sum.count == 0 {
				sum = h
			} else {
				sum = sum.join(h)
			}
		}
	}
	return sum
}

// worst returns the most that is missing of any stretch of this length in a span.
func (all holes) worst(from, to, length cells.Time) (most cells.Time) {
	for _, h := range all {
		if h.to >= from && h.from <= to {
			most = max(most, all.within(h.from, h.from+length).missing)
		}
	}
	return most
}
