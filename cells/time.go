package cells

import (
	"math"
	"time"
)

// Time is an instant or a span in subframes, which are milliseconds. Unlike an SFN it does not wrap.
type Time int64

// Spans of radio time.
const (
	Subframe Time = 1
	Frame    Time = 10
	Second   Time = 1000
)

// Never is later than any instant, with room left to add a span to it.
const Never Time = math.MaxInt64 / 4

// TimeOf rounds a duration down to whole subframes.
func TimeOf(d time.Duration) Time { return Time(d / time.Millisecond) }

// Duration converts a span for use with package time.
func (t Time) Duration() time.Duration { return time.Duration(t) * time.Millisecond }

func (t Time) String() string { return t.Duration().String() }

// SFN is a system frame number, 0 to MaxSFN.
type SFN uint16

// MaxSFN is the last frame before the numbers wrap.
const MaxSFN SFN = 1023

// Frames is a span in radio frames, as RRC's rf8 to rf512.
type Frames uint16

// Time converts the span to subframes.
func (f Frames) Time() Time { return Time(f) * Frame }
