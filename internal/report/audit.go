package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// This file words an audit, for the terminal, JUnit and HTML alike.

// briefCells is how many cells with no violation the terminal shows.
const briefCells = 8

// Fact is a line about a cell or a warning.
type Fact struct{ Name, Text string }

// CellFacts returns what was learnt of a cell.
func CellFacts(c *audit.Cell) []Fact {
	air := fmt.Sprintf("%s from %s to %s, %s with a warning's flag", words.Plural(c.Frames, "frame"), seconds(c.From), seconds(c.Until), words.Plural(c.Pages, "page"))
	if c.Phone {
		air += "; logged by a phone"
	}
	if c.Speed != 1 {
		air += fmt.Sprintf("; it runs at %.3g times the speed of the timestamps", c.Speed)
	}
	if c.Missing > 0 {
		air += fmt.Sprintf("; about %s are missing", c.Missing)
	}
	system, paging := "not captured", "not known, as no SIB2 was captured"
	if c.NR {
		paging = "not known, as no SIB1 gives it"
	}
	if s := c.SIB1; s != nil {
		var messages []string
		for n, si := range s.SchedulingInfoList {
			sibs := sibNames(si, c.NR)
			if n == 0 && !c.NR {
				sibs = append([]string{sib.Type2.String()}, sibs...)
			}
			messages = append(messages, fmt.Sprintf("rf%d [%s]", si.Periodicity, strings.Join(sibs, " ")))
		}
		j := sib1Of(s)
		window := j.Window.String()
		if c.NR {
			window = words.Plural(j.WindowSlots, "slot")
		}
		if system = fmt.Sprintf("TAC %d, %s", j.TAC, j.Duplex); j.SCS > 0 {
			system += fmt.Sprintf(", %d kHz", j.SCS)
		}
		if messages != nil {
			system += fmt.Sprintf(", window %s, SI messages %s", window, strings.Join(messages, ", "))
		}
	}
	if r := &c.Radio; c.PagingKnown && c.NR {
		paging = fmt.Sprintf("cycle rf%d, N %s, offset %d, Ns %d", r.PagingCycle, r.NB, r.NR.PagingOffset, r.NR.Ns)
	} else if c.PagingKnown {
		if paging = fmt.Sprintf("cycle rf%d, nB %s", c.Radio.PagingCycle, c.Radio.NB); c.SIB2 == nil {
			paging += ", from the network file"
		}
	}
	facts := []Fact{{"air", air}, {"SIB1", system}, {"paging", paging}}
	for _, m := range c.Radio.MBSFN {
		facts = append(facts, Fact{"MBSFN", fmt.Sprintf("subframes %s, period %d, offset %d", m.Allocation(), m.Period, m.Offset)})
	}
	return facts
}

func sibNames(si sib.SchedulingInfo, nr bool) []string {
	names := make([]string, len(si.SIBs))
	for i, t := range si.SIBs {
		names[i] = t.Name(nr)
	}
	return names
}

// WarningTitle names a warning, and says when it was asked for and stopped.
func WarningTitle(w *audit.Warning) (name, story string) {
	if name = w.ID.String(); cbs.MessageIdentifierName(w.MessageIdentifier) != "" {
		name += " " + cbs.MessageIdentifierName(w.MessageIdentifier)
	}
	if story = "no request captured"; w.Requested.Present {
		story = "requested at " + seconds(max(0, w.Requested.Value))
	}
	if w.Stopped.Present {
		story += ", stopped at " + seconds(max(0, w.Stopped.Value))
	}
	if w.Primary.Frames+w.Text.Frames == 0 {
		story += "; nothing of it was captured"
	}
	return name, story
}

// WarningFacts returns what a cell sent of a warning, and who got it.
func WarningFacts(w *audit.Warning) (facts []Fact) {
	add := func(name, what string, a *audit.Airing) {
		facts = append(facts, Fact{name, fmt.Sprintf("%s, from %s to %s", what, seconds(max(0, a.First)), seconds(max(0, a.Last)))})
		if a.Delays != nil {
			facts = append(facts, Fact{"", reception(a, w.Requested == pws.Some(w.Began))})
		}
	}
	if p := &w.Primary; p.Frames > 0 {
		add("primary", fmt.Sprintf("%s; in %s", cbs.DescribeWarningType(p.WarningType), words.Plural(p.Passes, "window")), &p.Airing)
	}
	switch x := &w.Text; {
	case x.Frames == 0:
	case x.Passes == 0:
		add(x.SIB.Name(w.NR), "no whole pass", &x.Airing)
	default:
		what := fmt.Sprintf("%s of %s", audit.WholePasses(x.Passes), words.Plural(x.Segments, "segment"))
		if len(x.Coordinates) > 0 {
			what += ", with coordinates"
		}
		if add(x.SIB.Name(w.NR), what, &x.Airing); x.Text.Present {
			facts = append(facts, Fact{"text", x.Text.Value})
		} else {
			facts = append(facts, Fact{"contents", words.Plural(len(x.Contents), "octet") + " that are not shown as text"})
		}
	}
	return facts
}

func reception(a *audit.Airing, requested bool) string {
	who, since := "all handsets", "its first frame"
	if requested {
		since = "the request"
	}
	switch n := a.Delays.Count(); {
	case n == 0:
		return "no handset gets it"
	case n < handset.Identities:
		who = fmt.Sprintf("%s of %s paging identities", words.Grouped(n), words.Grouped(handset.Identities))
	}
	return fmt.Sprintf("%s get it: best %s, median %s, worst %s after %s", who, seconds(a.Delays.Percentile(0)), seconds(a.Delays.Percentile(50)), seconds(a.Delays.Percentile(100)), since)
}

// FindingPlace says how often a finding was seen, and where first.
func FindingPlace(r *audit.Result, f *audit.Finding) string {
	place := fmt.Sprintf("frame %d", f.Frame)
	if len(r.Sources) > 1 {
		place += " of " + r.Sources[f.Source]
	}
	if f.Count > 1 {
		place = words.Grouped(f.Count) + " times, first in " + place
	}
	return place + ", at " + seconds(max(0, f.At))
}

// Outcomes groups a cell's rules that have no violation: those that held, those not judged by reason, and those with nothing to judge.
func Outcomes(c *audit.Cell) (facts []Fact) {
	var held, idle, reasons []string
	byReason := map[string][]string{}
	for _, v := range c.Verdicts {
		switch {
		case v.Status == expect.Passed:
			held = append(held, string(v.Rule))
		case v.Idle:
			idle = append(idle, string(v.Rule))
		case v.Status == expect.Skipped:
			if byReason[v.Reason] = append(byReason[v.Reason], string(v.Rule)); len(byReason[v.Reason]) == 1 {
				reasons = append(reasons, v.Reason)
			}
		}
	}
	if held != nil {
		facts = append(facts, Fact{"held", strings.Join(held, ", ")})
	}
	for _, why := range reasons {
		facts = append(facts, Fact{"not judged", strings.Join(byReason[why], ", ") + ": " + why})
	}
	if len(idle) == len(c.Verdicts) {
		idle = []string{"no warning was captured or owed"}
	}
	if idle != nil {
		facts = append(facts, Fact{"no case", strings.Join(idle, ", ")})
	}
	return facts
}

// AuditSums counts the rules of all cells. Those with nothing to judge are in none of the counts.
type AuditSums struct {
	Violations int `json:"violations"`
	Held       int `json:"held"`
	NotJudged  int `json:"not_judged"`
}

// SumAudit counts an audit's verdicts.
func SumAudit(r *audit.Result) (s AuditSums) {
	s.Violations = r.Violations()
	for _, c := range r.Cells {
		for _, v := range c.Verdicts {
			if v.Status == expect.Passed {
				s.Held++
			} else if v.Status == expect.Skipped && !v.Idle {
				s.NotJudged++
			}
		}
	}
	return s
}

func (s AuditSums) String() string {
	verdict := "no violation"
	if s.Violations > 0 {
		verdict = words.Plural(s.Violations, "violation")
	}
	return fmt.Sprintf("%s; %s held, %s not judged", verdict, words.Plural(s.Held, "rule"), words.Grouped(s.NotJudged))
}

// Violated reports whether a cell has a violation.
func Violated(c *audit.Cell) bool {
	return slices.ContainsFunc(c.Findings, func(f audit.Finding) bool { return f.Level == audit.Violation })
}

// Audit prints each cell with a violation, and the first few others.
func (t *Terminal) Audit(r *audit.Result) {
	t.line(bold.of("%s", strings.Join(r.Sources, ", ")), dim.of("  %s, %s, %s", words.Plural(len(r.Cells), "cell"), words.Plural(r.AirFrames, "air frame"), words.Plural(r.Messages, "link message")))
	for _, note := range r.Notes {
		t.line(yellow.of("note: "), plain.of("%s", note))
	}
	sound := 0
	for _, c := range r.Cells {
		if !Violated(c) {
			if sound++; sound > briefCells {
				continue
			}
		}
		t.auditedCell(r, c)
	}
	if t.line(); sound > briefCells {
		t.line(dim.of("and %s with no violation; --json has all", words.Plural(sound-briefCells, "more cell")))
	}
	switch s := SumAudit(r); {
	case s.Violations > 0:
		t.line(red.of("%s", s))
	case s.Held == 0:
		t.line(yellow.of("%s", s))
	default:
		t.line(green.of("%s", s))
	}
}

func (t *Terminal) facts(indent string, facts []Fact) {
	var rows [][]piece
	for _, f := range facts {
		for line := range strings.Lines(f.Text) {
			rows, f.Name = append(rows, []piece{dim.of("%s%s", indent, f.Name), plain.of("%s", strings.TrimRight(line, "\r\n"))}), ""
		}
	}
	t.table(rows)
}

func (t *Terminal) auditedCell(r *audit.Result, c *audit.Cell) {
	t.heading("Cell " + c.Name)
	t.facts("", CellFacts(c))
	shown := c.Warnings[:min(len(c.Warnings), briefWarnings)]
	for _, w := range shown {
		name, story := WarningTitle(w)
		t.line()
		t.line(bold.of("  %s", name), dim.of("  %s", story))
		t.facts("  ", WarningFacts(w))
	}
	if more := len(c.Warnings) - len(shown) + c.Omitted; more > 0 {
		t.line(dim.of("  and %s; --json has the latest %s", words.Plural(more, "more warning"), words.Grouped(len(c.Warnings))))
	}
	for i := range c.Findings {
		t.line()
		t.Finding(r, "", &c.Findings[i])
	}
	t.line()
	t.facts("", Outcomes(c))
}

// Finding prints one finding. cell is "" under the cell's own heading.
func (t *Terminal) Finding(r *audit.Result, cell string, f *audit.Finding) {
	level := yellow
	if f.Level == audit.Violation {
		level = red
	}
	if cell != "" {
		cell = "cell " + cell + ", "
	}
	t.line(level.of("  %s %s", f.Level, f.Rule), dim.of("  %s%s [%s]", cell, FindingPlace(r, f), f.Clause))
	if t.line(plain.of("    %s", f.Sentence)); f.Remedy != "" {
		t.line(plain.of("    %s", f.Remedy))
	}
}
