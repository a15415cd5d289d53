package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// Runs is all that one command has to report.
type Runs struct {
	Results []*sim.Result
	Broken  []Broken
	Strict  Strictness
}

// Broken is a scenario or a folder that could not be read.
type Broken struct {
	File string
	Err  error
}

// Lines returns the mistakes, safe to print.
func (b Broken) Lines() []string {
	lines := strings.Split(b.Err.Error(), "\n")
	for i := range lines {
		lines[i] = words.Printable(lines[i])
	}
	return lines
}

// Failed reports whether any run fails.
func (rs *Runs) Failed() bool { return slices.ContainsFunc(rs.Results, rs.Strict.Fails) }

// Strictness is true if advice and skipped expectations fail a run.
type Strictness bool

// Fails reports whether a run fails.
func (s Strictness) Fails(r *sim.Result) bool {
	return r.Count(expect.Failed) > 0 || s.Objection(r) != ""
}

// Objection says what fails these runs only because of strictness, and is "" if nothing does.
func (s Strictness) Objection(results ...*sim.Result) string {
	if !s {
		return ""
	}
	var advice, skipped int
	for _, r := range results {
		advice, skipped = advice+len(r.News()), skipped+r.Count(expect.Skipped)
	}
	var causes []string
	if advice > 0 {
		causes = append(causes, words.Plural(advice, "piece")+" of advice")
	}
	if skipped > 0 {
		causes = append(causes, words.Plural(skipped, "skipped expectation"))
	}
	if causes == nil {
		return ""
	}
	return "--strict fails on " + strings.Join(causes, " and ")
}

// Advice words a piece of advice in full: when, for whom, what, and on whose authority.
func Advice(r *sim.Result, t fleet.Tallied) string {
	text := "at " + seconds(t.At)
	if subject := who(r, t.Decision); subject != "" {
		if text += ", " + subject; t.Count > 1 {
			text += " and " + words.Grouped(t.Count-1) + " more"
		}
	}
	if text += fmt.Sprintf(": %s (%s)", t.Text, t.Reason); t.Clause != "" {
		text += " [" + t.Clause + "]"
	}
	return words.Printable(text)
}
