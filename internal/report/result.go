package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire/terms"
)

// Result shows one run in full.
func (t *Terminal) Result(r *sim.Result) {
	s := r.Scenario
	size := "  "
	if s.Network.Cells() > 0 {
		size += fmt.Sprintf("%s, %s, ", terms.Count(s.Network.Network), words.Plural(s.Network.Cells(), "cell"))
	}
	if areas := len(s.Network.RNC.Areas()); areas > 0 {
		size += words.Plural(areas, "service area") + ", "
	}
	size += s.Duration.String()
	if r.Shard.Count > 1 {
		size += fmt.Sprintf("; shard %s has %s", r.Shard, words.Plural(r.Cells, "cell"))
		if r.ServiceAreas > 0 {
			size += " and the RNC"
		}
	}
	t.line(bold.of("%s", s.Name), dim.of("%s", size))
	t.notes(r)
	t.steps(r)
	if r.Air != nil && (r.Detail != nil || len(r.Warnings) > 0) {
		t.timelines(r)
		t.handsets(r)
	}
	if r.Detail == nil && s.Network.Cells() > 0 || s.Network.Cells() > sim.MaxShownCells {
		t.warnings(r)
	}
	if r.Unshown != "" {
		t.line(dim.of("  No timelines or handsets are shown, as %s; --cells picks fewer cells.", r.Unshown))
	}
	t.serviceAreas(r)
	if len(r.Verdicts) > 0 {
		t.heading("Expectations")
	}
	for i := range r.Verdicts {
		t.verdict(r, &r.Verdicts[i])
	}
	if t.Strict.Objection(r) != "" {
		t.heading("Under --strict")
		t.remarks(r)
	}
	t.line()
	if r.Interrupted && r.Reached < s.Duration {
		t.line(yellow.of("Interrupted at %s of %s.", r.Reached, s.Duration))
	} else if r.Interrupted {
		t.line(yellow.of("Interrupted while the air was being judged."))
	}
	t.Total(&Runs{Results: []*sim.Result{r}})
}

func (t *Terminal) notes(r *sim.Result) {
	for _, note := range r.Scenario.Notes {
		t.line(yellow.of("  note  %s", note))
	}
}

// briefAdvice is how much advice is shown for a run without --explain.
const briefAdvice = 10

// remarks shows the advice that no step foresaw and, if they fail the run, its skipped expectations.
func (t *Terminal) remarks(r *sim.Result) {
	mark, news := yellow.of("warn"), r.News()
	if t.Strict {
		mark = marks[expect.Failed]
	}
	for i, advice := range news {
		if i == briefAdvice && !t.Explain {
			t.line(dim.of("  and %s of advice; --json and --junit have all", words.Plural(len(news)-i, "more piece")))
			break
		}
		t.line(plain.of("  "), mark, plain.of("  advice %s", Advice(r, advice)))
	}
	for i := range r.Verdicts {
		if v := &r.Verdicts[i]; t.Strict && v.Status() == expect.Skipped {
			t.line(plain.of("  "), mark, plain.of("  skipped: %s", summary(v)))
		}
	}
}

// Broken shows a file that could not be run, with its first mistake.
func (t *Terminal) Broken(b Broken) {
	t.line(red.of("ERR "), plain.of("  %s", b.File))
	t.line(plain.of("  %s", b.Lines()[0]))
}

func (t *Terminal) objection(results []*sim.Result) {
	if text := t.Strict.Objection(results...); text != "" {
		t.line(red.of("%s", text))
	}
}

// Brief shows one run of several in a line, and its notes, failures and advice in full.
func (t *Terminal) Brief(r *sim.Result) {
	mark := marks[expect.Passed]
	if t.Strict.Fails(r) {
		mark = marks[expect.Failed]
	} else if r.Interrupted {
		mark = marks[expect.Skipped]
	}
	t.line(mark, plain.of("  %s", r.Scenario.File), dim.of("  %s", r.Scenario.Name))
	t.notes(r)
	t.Failures(r)
	t.remarks(r)
}

// Failures shows the expectations of a run that failed.
func (t *Terminal) Failures(r *sim.Result) {
	for i := range r.Verdicts {
		if r.Verdicts[i].Status() == expect.Failed {
			t.verdict(r, &r.Verdicts[i])
		}
	}
}

var marks = [...]piece{expect.Passed: green.of("ok  "), expect.Failed: red.of("FAIL"), expect.Skipped: yellow.of("skip")}

// summary returns a verdict in a line.
func summary(v *expect.Verdict) string {
	var checks []string
	for _, c := range v.Checks {
		checks = append(checks, c.Key+" "+c.Want)
	}
	if v.Skip != "" {
		checks = append(checks, v.Skip)
	}
	return v.Subject + ": " + strings.Join(checks, "; ")
}

// Failures returns each check that failed, with its place and line.
func Failures(r *sim.Result, v *expect.Verdict) (lines []string) {
	for _, c := range v.Checks {
		if !c.OK {
			p := diag.Problem{Place: c.Place, Message: v.Subject + ": " + c.String(), Source: diag.Line(r.Scenario.Text, c.Place.Line)}
			lines = append(lines, strings.Split(p.Error(), "\n")...)
		}
	}
	return lines
}

func (t *Terminal) verdict(r *sim.Result, v *expect.Verdict) {
	if v.Status() != expect.Failed {
		t.line(plain.of("  "), marks[v.Status()], plain.of("  %s", summary(v)))
	}
	for _, line := range Failures(r, v) {
		if strings.HasPrefix(line, " ") {
			t.line(plain.of("    %s", line))
		} else {
			t.line(plain.of("  "), marks[expect.Failed], plain.of("  %s", line))
		}
	}
}

// Total closes a report with the sums of its runs.
func (t *Terminal) Total(runs *Runs) {
	results := runs.Results
	sum := add(results)
	text := fmt.Sprintf("%d passed, %d failed", sum.Passed, sum.Failed)
	if sum.Skipped > 0 {
		text += fmt.Sprintf(", %d skipped", sum.Skipped)
	}
	rest := "; " + words.Plural(sum.Broadcasts, "broadcast")
	if len(results) > 1 {
		rest += " in " + words.Plural(len(results), "scenario")
	}
	if len(runs.Broken) > 0 {
		rest += "; " + words.Plural(len(runs.Broken), "file") + " could not be run"
	}
	if slices.ContainsFunc(results, t.Strict.Fails) || len(runs.Broken) > 0 {
		t.line(red.of("%s", text), plain.of("%s", rest))
	} else {
		t.line(green.of("%s", text), plain.of("%s", rest))
	}
	t.objection(results)
}
