package scheduler_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/scheduler"
)

// BenchmarkEveryFrame is 100 cells for a minute, with a 15-page ETWS warning every 10 s.
func BenchmarkEveryFrame(b *testing.B) {
	radio, w := cells.DefaultRadio(), earthquake(6)
	configs := make([]*cells.Cell, 100)
	for i := range configs {
		configs[i] = cellWith(radio, cells.SFN(i*37%1024))
		configs[i].Radio = &radio
	}
	var plain, fast time.Duration
	var want, got int
	for b.Loop() {
		start := time.Now()
		for _, c := range configs {
			m := newModel(c, scheduler.Options{}, func(f scheduler.Frame) { want += len(f.PDU) })
			m.Write(w)
			m.AdvanceTo(60 * cells.Second)
		}
		middle := time.Now()
		g := scheduler.NewGroup(scheduler.Options{})
		for _, config := range configs {
			c := g.NewCell(config)
			c.Watch(func(f scheduler.Frame) { got += len(f.PDU) })
			c.Write(g.Prepare(w))
			c.AdvanceTo(60 * cells.Second)
		}
		plain, fast = plain+middle.Sub(start), fast+time.Since(middle)
	}
	require.Equal(b, want, got)
	b.ReportMetric(float64(fast)/float64(b.N), "ns/op")
	b.ReportMetric(float64(plain)/float64(b.N), "model-ns/op")
	b.ReportMetric(float64(plain)/float64(fast), "times-faster")
}

// BenchmarkUnwatchedHour is one cell with ten 15-page warnings, each every 30 s, 100 times.
func BenchmarkUnwatchedHour(b *testing.B) {
	var broadcasts int64
	g := scheduler.NewGroup(scheduler.Options{OnEnd: func(_ *cells.Cell, r scheduler.Record) { broadcasts += r.Broadcasts }})
	config := cellWith(cells.DefaultRadio(), 0)
	var warnings []*scheduler.Prepared
	for i := range 10 {
		warnings = append(warnings, g.Prepare(&scheduler.Warning{ID: id(i), Concurrent: true, Contents: text(1246), Period: 30 * cells.Second, Broadcasts: 100}))
	}
	b.ReportAllocs()
	for b.Loop() {
		c := g.NewCell(config)
		for _, w := range warnings {
			c.Write(w)
		}
		c.AdvanceTo(3600 * cells.Second)
	}
	require.EqualValues(b, 1000*b.N, broadcasts)
}
