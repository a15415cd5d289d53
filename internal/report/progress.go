package report

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
)

// progressEvery is how long a run is left in peace, and how often its line is then redrawn.
const progressEvery = 500 * time.Millisecond

// Progress keeps a line on a terminal while a long run goes on.
type Progress struct {
	reached, steps atomic.Int64
	stop           chan struct{}
	done           sync.WaitGroup
}

// NewProgress starts showing how much of a run's time and steps is done.
func NewProgress(w io.Writer, c clock.Clock, total cells.Time, steps int) *Progress {
	return newProgress(w, c, func(at cells.Time, done int64) string {
		return fmt.Sprintf("%s of %s, %d of %d steps", at-at%cells.Second, total, done, steps)
	})
}

// NewCount starts showing how many of some things are done, which Reached takes as steps.
func NewCount(w io.Writer, c clock.Clock, total int, things string) *Progress {
	return newProgress(w, c, func(_ cells.Time, done int64) string { return fmt.Sprintf("%d of %d %s", done, total, things) })
}

func newProgress(w io.Writer, c clock.Clock, line func(cells.Time, int64) string) *Progress {
	p, ticker := &Progress{stop: make(chan struct{})}, c.Ticker(progressEvery)
	p.done.Go(func() {
		defer ticker.Stop()
		for shown := false; ; shown = true {
			select {
			case <-ticker.C:
				fmt.Fprint(w, "\r\x1b[K"+line(cells.Time(p.reached.Load()), p.steps.Load()))
			case <-p.stop:
				if shown {
					fmt.Fprint(w, "\r\x1b[K")
				}
				return
			}
		}
	})
	return p
}

// Reached records how far the run has got.
func (p *Progress) Reached(t cells.Time, steps int) {
	p.reached.Store(int64(t))
	p.steps.Store(int64(steps))
}

// Stop clears the line.
func (p *Progress) Stop() {
	close(p.stop)
	p.done.Wait()
}
