package report

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// Requirements lists what a suite tests, and with which scenarios.
func (t *Terminal) Requirements(suite []*scenario.Scenario) {
	rows := [][]piece{{bold.of("Clause"), bold.of("Basis"), bold.of("Requirement (scenarios)")}}
	for _, r := range conform.Requirements(suite) {
		var names []string
		for _, s := range r.Scenarios {
			names = append(names, s.Name)
		}
		rows = append(rows, []piece{plain.of("%s", r.Clause), dim.of("%s", r.Basis), plain.of("%s (%s)", r.Requirement, strings.Join(names, ", "))})
	}
	t.table(rows)
}

// Clauses shows a verdict for each requirement, then the failures in full. A requirement
// is skipped if none of its expectations was judged, and passed in part if only some were.
func (t *Terminal) Clauses(results []*sim.Result) {
	var suite []*scenario.Scenario
	for _, r := range results {
		suite = append(suite, r.Scenario)
	}
	var passed, partly, failed, skipped int
	rows := [][]piece{{bold.of("Clause"), bold.of("Basis"), bold.of("Verdict"), bold.of("Requirement")}}
	for _, req := range conform.Requirements(suite) {
		own := slices.DeleteFunc(slices.Clone(results), func(r *sim.Result) bool { return !slices.Contains(req.Scenarios, r.Scenario) })
		has := func(s expect.Status) bool {
			return slices.ContainsFunc(own, func(r *sim.Result) bool { return r.Count(s) > 0 })
		}
		var mark piece
		switch {
		case has(expect.Failed):
			mark, failed = marks[expect.Failed], failed+1
		case !has(expect.Passed):
			mark, skipped = marks[expect.Skipped], skipped+1
		case has(expect.Skipped) || slices.ContainsFunc(own, func(r *sim.Result) bool { return r.Interrupted || len(r.Verdicts) == 0 }):
			mark, partly = yellow.of("part"), partly+1
		default:
			mark, passed = marks[expect.Passed], passed+1
		}
		rows = append(rows, []piece{plain.of("%s", req.Clause), dim.of("%s", req.Basis), mark, plain.of("%s", req.Requirement)})
	}
	t.table(rows)
	for _, r := range results {
		if t.Strict.Fails(r) || len(r.News()) > 0 {
			t.heading(r.Scenario.Name)
			t.Failures(r)
			t.remarks(r)
		}
	}
	verdict := green
	if slices.ContainsFunc(results, t.Strict.Fails) {
		verdict = red
	}
	total := []piece{plain.of("%s in %s: ", words.Plural(len(rows)-1, "requirement"), words.Plural(len(results), "scenario")), verdict.of("%d passed, %d failed", passed, failed)}
	if partly > 0 {
		total = append(total, yellow.of(", %d passed in part", partly))
	}
	if skipped > 0 {
		total = append(total, yellow.of(", %d skipped", skipped))
	}
	t.line()
	t.line(total...)
	t.objection(results)
}
