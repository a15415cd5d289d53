package report_test

import (
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/report"
)

type writes chan string

func (w writes) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

func TestProgressShowsOnlyForALongRunAndClearsItself(t *testing.T) {
	out, mock := make(writes, 2), clock.NewMock()
	report.NewProgress(out, mock, 3600*cells.Second, 10).Stop()
	assert.Empty(t, out)

	p := report.NewProgress(out, mock, 3600*cells.Second, 10)
	p.Reached(61_500, 4)
	mock.Add(600 * time.Millisecond)
	assert.Equal(t, "\r\x1b[K1m1s of 1h0m0s, 4 of 10 steps", <-out)
	p.Stop()
	assert.Equal(t, "\r\x1b[K", <-out)
}
