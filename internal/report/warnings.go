package report

import (
	"slices"

	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
)

// What one screen shows without --explain.
const (
	briefWarnings = 20
	briefAreas    = 6 // over all warnings
	maxAreas      = 1000
)

// requestedAreas returns the area of the first request for each warning.
func requestedAreas(r *sim.Result) map[pws.ID]string {
	areas := map[pws.ID]string{}
	for _, x := range slices.Backward(r.Exchanges) {
		if x.Warning.Present && x.Step.RAT == scenario.LTE {
			areas[x.Warning.Value] = x.Area
		}
	}
	return areas
}

// warnings sums up a run that is too large to show cell by cell.
func (t *Terminal) warnings(r *sim.Result) {
	if len(r.Warnings) == 0 {
		t.heading("Warnings", yellow.of("  no cell started one"))
		return
	}
	t.heading("Warnings", dim.of("  delay from the request until a cell has paged every handset and sent it all; percentiles over cells"))
	rows := [][]piece{{dim.of("warning"), dim.of("cells"), dim.of("broadcasts"), dim.of("delay of"), dim.of("p50"), dim.of("p90"), dim.of("p99"), dim.of("worst"), dim.of("area")}}
	shown, perWarning := r.Warnings, 20
	if !t.Explain {
		shown, perWarning = shown[:min(len(shown), briefWarnings)], briefAreas/len(shown)
	}
	requested := requestedAreas(r)
	for i := range shown {
		w := &shown[i]
		rows = append(rows, totalsRows(w.ID.String(), &w.Totals, requested[w.ID])...)
		for j := 0; j < min(len(w.Areas), perWarning) && len(w.Areas) > 1; j++ {
			note := "TAI " + w.Areas[j].TAI.String()
			if j == 0 {
				note += ", the slowest of " + words.Grouped(len(w.Areas))
			}
			rows = append(rows, totalsRows("", &w.Areas[j].Totals, note)[0])
		}
	}
	if len(shown) < len(r.Warnings) {
		rows = append(rows, []piece{dim.of("and %s; --explain and --json have all", words.Plural(len(r.Warnings)-len(shown), "more warning"))})
	}
	if t.table(rows); r.Overran > 0 {
		t.line(yellow.of("  overruns in %s, first %s: a pass waited for the one before it [enbsim rule 9]", words.Plural(r.Overran, "cell"), r.Scenario.Network.Label(r.FirstOverran)))
	}
}

func totalsRows(name string, sum *tally.Totals, area string) (rows [][]piece) {
	lead := []piece{plain.of("%s", name), plain.of("%s", words.Grouped(sum.Cells)), plain.of("%s", words.Grouped(sum.Broadcasts))}
	for _, kind := range []struct {
		name   string
		delays *tally.Histogram
	}{{"primary", &sum.Primary}, {"text", &sum.Text}} {
		if kind.delays.Count() == 0 {
			continue
		}
		row := append(lead, plain.of("%s", kind.name))
		for _, p := range []float64{50, 90, 99, 100} {
			row = append(row, plain.of("%s", seconds(kind.delays.Percentile(p))))
			if kind.name == "primary" && kind.delays.Percentile(p) > enb.PrimaryDeadline {
				row[len(row)-1].style = red
			}
		}
		if missing := sum.Cells - kind.delays.Count(); missing > 0 {
			area += " (not complete in " + words.Plural(missing, "cell") + ")"
		}
		rows, lead, area = append(rows, append(row, plain.of("%s", area))), make([]piece, 3), ""
	}
	if rows == nil {
		rows = [][]piece{append(lead, yellow.of("none yet"), plain.of(""), plain.of(""), plain.of(""), plain.of(""), plain.of("%s", area))}
	}
	return rows
}
