package web

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"runtime"
	"sync"
	"testing"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/scenario"
)

func generated(b *testing.B, enbs int) rig {
	n, err := scenario.ParseNetwork("n", fmt.Appendf(nil, "{plmn: 001-01, generate: {enbs: %d, cells_per_enb: 4, tacs: 3, around: [48, 16]}}", enbs))
	require.NoError(b, err)
	box, err := sandbox.New(n, clock.NewMock(), 1)
	require.NoError(b, err)
	s, err := New(named{address: "127.0.0.1:8080"}, Config{Sandbox: box})
	require.NoError(b, err)
	return rig{Server: s, t: b}
}

func (r rig) send(i int, then cells.Time) {
	_, err := r.config.Sandbox.Do(fmt.Appendf(nil, `{"write_replace": {"message_id": %d, "serial": %d, "period": "5s", "broadcasts": 1000, "text": "Warning %[2]d"}}`, 4352+i>>16, i&0xffff))
	require.NoError(r.t, err)
	r.config.Sandbox.StepBy(then)
}

// stalled is a client that never takes what it is sent.
type stalled struct {
	*httptest.ResponseRecorder
	until <-chan struct{}
}

func (s stalled) Write([]byte) (int, error) { <-s.until; return 0, context.Canceled }

// BenchmarkLeftRunning reports the heap after some requests and after four times as many. They
// come so fast that the core is never idle, and every event stream is open and stalled.
func BenchmarkLeftRunning(b *testing.B) {
	for _, c := range []struct{ enbs, steps int }{{3, 20_000}, {2500, 100}} {
		b.Run(fmt.Sprintf("%d cells, %d requests", 4*c.enbs, c.steps), func(b *testing.B) {
			for b.Loop() {
				r := generated(b, c.enbs)
				ctx, stop := context.WithCancel(b.Context())
				var streams sync.WaitGroup
				for i := 1; i <= 4*c.steps; i++ {
					if r.send(i, 15); i == c.steps/2 {
						for range maxStreams {
							streams.Go(func() {
								r.ServeHTTP(stalled{httptest.NewRecorder(), ctx.Done()}, httptest.NewRequestWithContext(ctx, http.MethodGet, "http://localhost/api/events", nil))
							})
						}
					}
					if i == c.steps || i == 4*c.steps {
						var m runtime.MemStats
						runtime.GC()
						runtime.ReadMemStats(&m)
						b.ReportMetric(float64(m.HeapAlloc)/1e6, fmt.Sprintf("MB-at-%dx", i/c.steps))
					}
				}
				stop()
				streams.Wait()
			}
		})
	}
}

// BenchmarkTenThousandCells times what the page asks for, a day into a warning that has been repeating all along.
func BenchmarkTenThousandCells(b *testing.B) {
	r := generated(b, 2500)
	ask[sandbox.Step](r, "/api/steps", `{"write_replace": {"message_id": 4370, "serial": 1, "period": "5s", "broadcasts": 0, "concurrent": true, "text": "x"}}`)
	r.config.Sandbox.StepBy(86_400 * cells.Second)
	for name, path := range map[string]string{"cells": "/api/cells?limit=50", "states": "/api/states", "timeline": "/api/timeline?cell=2000/1&from_ms=86280000"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				require.Equal(b, http.StatusOK, r.call(path, "").Code)
			}
		})
	}
	b.Run("preview", func(b *testing.B) {
		for b.Loop() {
			require.Equal(b, http.StatusOK, r.call("/api/preview", `{"write_replace": {"message_id": 4352, "serial": 1, "text": "x"}}`).Code)
		}
	})
	b.Run("send", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			r.send(i, 100)
		}
	})
}
