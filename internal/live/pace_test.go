package live

import (
	"math"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

func TestWaitingUntilAnInstantReachesIt(t *testing.T) {
	for speed, want := range map[float64]time.Duration{0.5: 6 * time.Second, 1: 3 * time.Second, 7: 428571429, MaxSpeed: 300 * time.Microsecond} {
		c := clock.NewMock()
		p, err := NewPace(c, speed)
		require.NoError(t, err)
		assert.Equal(t, want, p.Until(3*cells.Second))
		c.Add(want)
		assert.Equal(t, 3*cells.Second, p.Now())
		assert.Zero(t, p.Until(cells.Second))
		assert.Greater(t, p.Until(cells.Never), 24*time.Hour)
	}
}

func TestBadSpeeds(t *testing.T) {
	for _, speed := range []float64{0, -1, 1e9, math.NaN()} {
		_, err := NewPace(clock.NewMock(), speed)
		assert.ErrorContains(t, err, "a speed is from 0.001 to 10000")
	}
}
