package htmlreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/sib"
)

func (d *document) tables(r *sim.Result) []table {
	notes := table{Title: "Notes", Heads: []string{"", "About the input"}}
	for _, note := range r.Scenario.Notes {
		d.addWhole(&notes, "warn", "note", words.Printable(note))
	}
	advice := table{Title: "Advice", Heads: []string{"Reason", "Advice"}}
	for _, t := range r.News() {
		d.addWhole(&advice, "warn", t.Reason, report.Advice(r, t))
	}
	verdicts := table{Title: "Expectations", Heads: []string{"Verdict", "About", "Checks"}}
	for _, status := range []expect.Status{expect.Failed, expect.Skipped, expect.Passed} {
		for _, v := range r.Verdicts {
			if v.Status() == status {
				d.add(&verdicts, status.String(), status.String(), v.Subject, strings.Trim(strings.Join(append(words.Strings(v.Checks), v.Skip), "; "), "; "))
			}
		}
	}
	steps := table{Title: "Steps", Heads: []string{"At", "Step", "Decisions"}}
	for _, x := range r.Exchanges {
		var reasons []string
		for _, t := range x.Reasons {
			reasons = append(reasons, fmt.Sprintf("%s ×%d", t.Reason, t.Count))
		}
		d.add(&steps, "", x.Step.At.String(), x.Title, strings.Join(reasons, ", "))
	}
	warnings := table{Title: "Warnings", Heads: []string{"Warning", "Cells", "Broadcasts", "Primary delay", "Text delay"}}
	for _, w := range r.Warnings {
		d.add(&warnings, "", w.ID.String(), fmt.Sprint(w.Cells), fmt.Sprint(w.Broadcasts), briefDelays(&w.Primary), briefDelays(&w.Text))
	}
	return slices.DeleteFunc([]table{notes, advice, verdicts, steps, warnings, d.handsets(r.Air)}, func(t table) bool { return len(t.Rows)+t.More == 0 })
}

func (d *document) handsets(air *sim.Air) table {
	t := table{Title: "Handsets", Heads: []string{"Notification", "Reached", "Delay", "Shown"}}
	for i := 0; air != nil && i < len(air.Receptions); i++ {
		got, class := air.Receptions[i], ""
		reached, shown := fmt.Sprintf("%s in %s", words.Plural(got.Delays.Count(), "handset"), words.Plural(got.Cells, "cell")), got.Text
		if got.Name != "" {
			reached = "handset " + got.Name
		}
		if got.Withheld != "" {
			class, shown = "warn", "no alert: "+got.Withheld
		} else if got.SIB == sib.Type10 {
			shown = cbs.DescribeWarningType(got.WarningType)
		}
		d.add(&t, class, fmt.Sprint(got.ID, " ", got.SIB.Name(got.NR)), reached, briefDelays(&got.Delays), shown)
	}
	return t
}

func briefDelays(h *tally.Histogram) string {
	if h.Count() == 0 {
		return "none"
	}
	return fmt.Sprintf("median %s, worst %s", h.Percentile(50), h.Percentile(100))
}
