// Package live holds what the drivers that run against a clock share: the pace of simulated time, and a bounded log.
package live

import (
	"fmt"
	"math"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
)

// The range of speeds, in simulated seconds to one of the clock.
const (
	MinSpeed = 0.001
	MaxSpeed = 10000
)

// Pace is simulated time that started at 0 when it was made. It is safe for concurrent use.
type Pace struct {
	clock  clock.Clock
	origin time.Time
	speed  float64
}

// NewPace starts time now.
func NewPace(c clock.Clock, speed float64) (*Pace, error) {
	if !(speed >= MinSpeed && speed <= MaxSpeed) {
		return nil, fmt.Errorf("a speed is from %v to %v, not %v", MinSpeed, MaxSpeed, speed)
	}
	return &Pace{clock: c, origin: c.Now(), speed: speed}, nil
}

// Clock returns the clock, for waits that the speed must not shorten.
func (p *Pace) Clock() clock.Clock { return p.clock }

// Origin returns when time was 0.
func (p *Pace) Origin() time.Time { return p.origin }

// Now returns the present subframe.
func (p *Pace) Now() cells.Time {
	return cells.Time(float64(p.clock.Since(p.origin)) * p.speed / float64(time.Millisecond))
}

// Until returns how long the clock takes to reach t, which is 0 if t is past. It is at most a century.
func (p *Pace) Until(t cells.Time) time.Duration {
	const century = 100 * 365 * 24 * time.Hour
	at := math.Ceil(float64(t) * float64(time.Millisecond) / p.speed)
	return max(0, time.Duration(min(at, float64(century)))-p.clock.Since(p.origin))
}
