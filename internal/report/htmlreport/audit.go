package htmlreport

import (
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// What is drawn of an audit.
const (
	maxAuditedCells = 64
	auditedRuns     = 20_000 // of frames in one cell
)

// Audit gathers the timelines of an audit. The zero value is empty.
type Audit struct {
	air map[int]*view.Air // by cell
}

// mark is a finding or a request on a timeline.
type mark struct {
	At    cells.Time `json:"at_ms"`
	Label string     `json:"label"`
	Level string     `json:"level"`
	Text  string     `json:"text,omitempty"`
}

// Frame is for audit.Options.Frame.
func (h *Audit) Frame(f *audit.Frame) {
	air := h.air[f.Cell]
	if air == nil && len(h.air) < maxAuditedCells {
		if air = view.NewAir("", 0, auditedRuns); h.air == nil {
			h.air = map[int]*view.Air{}
		}
		h.air[f.Cell] = air
	} else if air == nil {
		return
	}
	out := scheduler.Frame{At: max(0, f.At), PDU: f.PDU, Kind: scheduler.Paging, NR: f.NR}
	switch {
	case f.Kind == audit.SIB1Frame:
		out.Kind = scheduler.SIB1
	case len(f.Segments) > 0:
		s := &f.Segments[0]
		if out.Kind, out.Warning, out.Segment = scheduler.SIB12, s.ID, s.Number; s.Type == sib.Type11 {
			out.Kind = scheduler.SIB11
		}
		if s.Last {
			out.Segments = s.Number + 1
		}
		if f.Primary != nil {
			out.Primary = pws.Some(f.Primary.ID)
		}
	case f.Primary != nil:
		out.Kind, out.Warning = scheduler.SIB10, f.Primary.ID
	}
	air.Add(&out)
}

// Write writes the result, with a section for each cell.
func (h *Audit) Write(w io.Writer, r *audit.Result) error {
	d, sums := newDocument(), report.SumAudit(r)
	d.Command, d.Verdict, d.Failed, d.FailuresTitle = "audit", sums.String(), sums.Violations, "Violations"
	for _, note := range r.Notes {
		d.Notes = append(d.Notes, words.Printable(note))
	}
	var order []int
	for _, violated := range []bool{true, false} {
		for i, c := range r.Cells {
			if report.Violated(c) == violated {
				order = append(order, i)
			}
		}
	}
	if more := len(order) - maxListed; more > 0 {
		order, d.Notes = order[:maxListed], append(d.Notes, fmt.Sprintf("Left out: %s; --json has them all", words.Plural(more, "more cell")))
	}
	octets := 0
	for n, i := range order {
		c := r.Cells[i]
		out := run{Number: n + 1, Name: "Cell " + c.Name, File: brief(r.Sources[c.Source]), Size: words.Plural(len(c.Warnings)+c.Omitted, "warning"),
			Status: expect.Skipped, Open: n == 0 || n < 5 && report.Violated(c), Tables: d.auditTables(r, c)}
		if report.Violated(c) {
			out.Status = expect.Failed
		} else if slices.ContainsFunc(c.Verdicts, func(v audit.Verdict) bool { return v.Status == expect.Passed }) {
			out.Status = expect.Passed
		}
		for _, f := range c.Findings {
			if f.Level == audit.Violation && len(d.Failures) == maxListed {
				d.MoreFailures++
			} else if f.Level == audit.Violation {
				d.Failures = append(d.Failures, failure{n + 1, out.Name, string(f.Rule), report.FindingPlace(r, &f) + " [" + f.Clause + "]", brief(f.Sentence), f.Remedy})
			}
		}
		switch air := h.air[c.Number]; {
		case air == nil && len(h.air) < maxAuditedCells:
		case air == nil || octets > maxViewOctets:
			out.Omissions = "the timeline, as the report is full"
		default:
			data, omissions, err := auditViews(c, air)
			if err != nil {
				return err
			}
			out.Views, out.Omissions, octets = template.JS(data), strings.Join(omissions, "; "), octets+len(data)
		}
		d.Runs = append(d.Runs, out)
	}
	return render(w, layout, d)
}

func auditViews(c *audit.Cell, air *view.Air) (data []byte, omissions []string, err error) {
	air.Cell, air.SFNOffset = c.Name, c.SFNOffset
	drawn := &cell{Air: air, Alerts: []view.Alert{}, Marks: []mark{}}
	for _, w := range c.Warnings[:min(len(c.Warnings), maxAlerts)] {
		alert := func(a *audit.Airing, kind sib.Type, warningType string) {
			if a.Delays != nil && a.Delays.Count() > 0 {
				first := a.Delays.Percentile(0)
				drawn.Alerts = append(drawn.Alerts, view.Alert{At: w.Began + first, Delay: first, Kind: kind.Name(c.NR), Warning: view.WarningOf(pws.Some(w.ID)), Type: warningType})
			}
		}
		alert(&w.Primary.Airing, sib.Type10, cbs.DescribeWarningType(w.Primary.WarningType))
		alert(&w.Text.Airing, w.Text.SIB, "")
		if w.Requested.Present {
			drawn.Marks = append(drawn.Marks, mark{At: w.Requested.Value, Label: "request " + w.ID.String(), Level: "request"})
		}
		if w.Stopped.Present {
			drawn.Marks = append(drawn.Marks, mark{At: w.Stopped.Value, Label: "stop " + w.ID.String(), Level: "request"})
		}
	}
	for _, f := range c.Findings {
		drawn.Marks = append(drawn.Marks, mark{max(0, f.At), string(f.Rule), string(f.Level), brief(f.Sentence)})
	}
	slices.SortStableFunc(drawn.Alerts, func(a, b view.Alert) int { return int(a.At - b.At) })
	slices.SortStableFunc(drawn.Marks, func(a, b mark) int { return int(a.At - b.At) })
	v := views{Cells: []*cell{drawn}, Decoded: map[string]json.RawMessage{}, End: c.Until}
	for _, p := range air.PDUs {
		v.explain(p.Proto, p.Hex, enb.Options{})
	}
	if air.Omitted > 0 {
		omissions = append(omissions, fmt.Sprintf("the last %d frames", air.Omitted))
	}
	if v.undecoded > 0 {
		omissions = append(omissions, fmt.Sprintf("the decoded fields of %d PDUs", v.undecoded))
	}
	data, err = json.Marshal(v)
	return data, omissions, err
}

func (d *document) auditTables(r *audit.Result, c *audit.Cell) []table {
	findings := table{Title: "Findings", Heads: []string{"Rule", "Where", "What was seen, and what to change"}}
	for _, f := range c.Findings {
		class := "warn"
		if f.Level == audit.Violation {
			class = expect.Failed.String()
		}
		d.addWhole(&findings, class, string(f.Level)+" "+string(f.Rule), report.FindingPlace(r, &f), words.Printable(f.Sentence+" "+f.Remedy+" ["+f.Clause+"]"))
	}
	warnings := table{Title: "Warnings"}
	for _, w := range c.Warnings {
		name, story := report.WarningTitle(w)
		d.add(&warnings, "heading", name, story)
		for _, f := range report.WarningFacts(w) {
			d.addWhole(&warnings, "", f.Name, words.Printable(f.Text))
		}
	}
	facts := func(title string, facts []report.Fact) table {
		t := table{Title: title}
		for _, f := range facts {
			d.add(&t, map[string]string{"not judged": "skipped"}[f.Name], f.Name, f.Text)
		}
		return t
	}
	return slices.DeleteFunc([]table{findings, warnings, facts("Other rules", report.Outcomes(c)), facts("Settings", report.CellFacts(c))},
		func(t table) bool { return len(t.Rows)+t.More == 0 })
}
