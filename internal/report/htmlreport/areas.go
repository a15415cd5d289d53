package htmlreport

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// A run has at most maxCharts, each of at most maxBars, in a plot of this size.
const (
	maxCharts, maxBars    = 6, 200
	plotWidth, plotHeight = 1000.0, 120.0
)

// chart is the delay of one notification in each tracking area, from the slowest.
type chart struct {
	Title, First, Last string
	Bars               []areaBar
	Ticks              []tick
}

// areaBar is one area, or a run of them with the figures of its slowest.
type areaBar struct {
	Title, Class  string
	X, Width      float64
	Worst, Median float64 // from the top
	Height        float64
}

type tick struct {
	Label, Class string
	Y            float64
}

// charts returns those of the warnings that reached several tracking areas, and how many it left out.
func charts(r *sim.Result) (all []chart, more int) {
	for i := range r.Warnings {
		w := &r.Warnings[i]
		name, delays := "primary", func(a *tally.Area) *tally.Histogram { return &a.Primary }
		if w.PrimaryBound == 0 {
			name, delays = "text", func(a *tally.Area) *tally.Histogram { return &a.Text }
		}
		switch {
		case len(w.Areas) < 2:
		case len(all) == maxCharts:
			more++
		default:
			all = append(all, chartOf(w, name, delays))
		}
	}
	return all, more
}

func chartOf(w *tally.Warning, name string, delays func(*tally.Area) *tally.Histogram) chart {
	// An area in which some cell never finished is slower than any other.
	areas := slices.Clone(w.Areas)
	unfinished := func(a *tally.Area) int64 { return a.Cells - delays(a).Count() }
	slices.SortStableFunc(areas, func(a, b tally.Area) int { return int(min(1, unfinished(&b)) - min(1, unfinished(&a))) })
	top := cells.Second
	for i := range areas {
		top = max(top, delays(&areas[i]).Percentile(100))
	}
	c := chart{Title: fmt.Sprintf("Delay of the %s of %s in %s", name, w.ID, words.Plural(len(areas), "tracking area")),
		First: "slowest: " + areas[0].TAI.String(), Last: "fastest: " + areas[len(areas)-1].TAI.String()}
	if w.PrimaryBound > 0 {
		top = max(top, enb.PrimaryDeadline)
	}
	y := func(t cells.Time) float64 { return plotHeight * (1 - float64(t)/float64(top)) }
	if c.Ticks = []tick{{"0s", "", y(0)}}; w.PrimaryBound > 0 {
		c.Ticks = append(c.Ticks, tick{enb.PrimaryDeadline.String(), "deadline", y(enb.PrimaryDeadline)})
	}
	if w.PrimaryBound == 0 || y(enb.PrimaryDeadline) > 12 { // or the two labels would overlap
		c.Ticks = append(c.Ticks, tick{top.String(), "", 0})
	}
	each, done := (len(areas)+maxBars-1)/maxBars, 0
	for some := range slices.Chunk(areas, each) {
		a, h := &some[0], delays(&some[0])
		bar := areaBar{X: plotWidth * float64(done) / float64(len(areas)), Width: 0.85 * plotWidth * float64(len(some)) / float64(len(areas)),
			Worst: y(h.Percentile(100)), Median: y(h.Percentile(50)), Title: fmt.Sprintf("TAI %s, %s: %s", a.TAI, words.Plural(a.Cells, "cell"), briefDelays(h))}
		if n := unfinished(a); n > 0 {
			bar.Class, bar.Worst, bar.Title = "unfinished", 0, bar.Title+"; not complete in "+words.Plural(n, "cell")
		} else if w.PrimaryBound > 0 && h.Percentile(100) > enb.PrimaryDeadline {
			bar.Class = "late"
		}
		if len(some) > 1 {
			bar.Title += fmt.Sprintf("; the slowest of the %d that this bar stands for", len(some))
		}
		bar.Height = plotHeight - bar.Worst
		c.Bars, done = append(c.Bars, bar), done+len(some)
	}
	return c
}
