// Package htmlreport writes runs as one HTML file that needs no other, with the failures first.
package htmlreport

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/page"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// Limits of a report. Runs that failed have the first claim on maxViewOctets and maxTableRows.
const (
	maxViewOctets = 8 << 20
	maxTableRows  = 10_000
	maxListed     = 200 // in one table, and failures in all
	maxCharted    = 20  // runs
	maxText       = 400 // characters
)

//go:embed report.html
var layout string

// Report gathers runs. The zero value is empty.
type Report struct {
	Strict   report.Strictness
	observer *observer
	drawn    map[*sim.Result]*drawing
	order    []*sim.Result // those with data, in the order of their claim
	octets   int
}

type drawing struct {
	data      []byte
	omissions []string
	rank      int // 0 if the run failed, and otherwise 1
}

// Observe returns the sink for sim.Options.Observe. Add must be given the run's result before the next call.
func (h *Report) Observe(s *scenario.Scenario, refs []cells.Ref) observe.Sink {
	h.observer = &observer{network: s.Network, refs: refs, ladder: view.NewLadder(s.Network.Network, maxRows, 0), cells: map[cells.Ref]*cell{}}
	return h.observer
}

// ObserveClasses is for sim.Options.ObserveClasses, after Observe.
func (h *Report) ObserveClasses(all map[cells.Ref]tally.Cells) observe.Sink {
	return h.observer.classes(all)
}

func (h *Report) failuresFirst(a, b *sim.Result) int {
	return cmp.Compare(h.drawn[a].rank, h.drawn[b].rank)
}

// Add takes the result of the run that was observed last.
func (h *Report) Add(r *sim.Result) (err error) {
	if h.drawn == nil {
		h.drawn = map[*sim.Result]*drawing{}
	}
	d, o := new(drawing), h.observer
	if !h.Strict.Fails(r) {
		d.rank = 1
	}
	if h.drawn[r], h.observer = d, nil; r.Air == nil {
		d.omissions = []string{fmt.Sprintf("the timelines and the ladder, as %s (--cells picks fewer cells)", cmp.Or(r.Unshown, "the run was interrupted"))}
		return nil
	}
	d.data, d.omissions, err = o.views(r)
	h.order, h.octets = append(h.order, r), h.octets+len(d.data)
	for slices.SortStableFunc(h.order, h.failuresFirst); h.octets > maxViewOctets; h.order = h.order[:len(h.order)-1] {
		last := h.drawn[h.order[len(h.order)-1]]
		h.octets -= len(last.data)
		*last = drawing{rank: last.rank, omissions: []string{"the timelines and the ladder, as the report is full (run this scenario alone)"}}
	}
	return err
}

type document struct {
	Command, FailuresTitle  string
	Verdict                 string // in place of the counts
	Notes                   []string
	Policy                  string
	Style                   template.CSS
	Script                  template.JS
	Passed, Failed, Skipped int
	Failures                []failure
	MoreFailures            int
	Objection               string
	Broken                  []broken
	MoreBroken              int
	Runs                    []run
	room                    int // for rows of tables
}

type failure struct {
	Run                  int
	Name, Subject        string
	Place, Check, Source string
}

type broken struct{ File, Mistakes string }

type run struct {
	Number                  int
	Name, File, Description string
	Size                    string
	Status                  expect.Status
	Open                    bool
	Objection               string
	Advice                  int
	Tables                  []table
	Charts                  []chart
	MoreCharts              int
	Views                   template.JS
	Omissions               string
}

type table struct {
	Title string
	Heads []string
	Rows  []row
	More  int
}

type row struct {
	Class string
	Cells []string
}

// brief makes users' text short, and its control characters visible. The template escapes it.
func brief(s string) string {
	if runes := []rune(s); len(runes) > maxText {
		s = string(runes[:maxText]) + "..."
	}
	return words.Printable(s)
}

func (d *document) add(t *table, class string, texts ...string) {
	for i := range texts {
		texts[i] = brief(texts[i])
	}
	d.addWhole(t, class, texts...)
}

func (d *document) addWhole(t *table, class string, texts ...string) {
	if len(t.Rows) == maxListed || d.room == 0 {
		t.More++
		return
	}
	t.Rows, d.room = append(t.Rows, row{class, texts}), d.room-1
}

func hash(s string) string {
	sum := sha256.Sum256([]byte(s))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

func policy(style string) string {
	return "default-src 'none'; base-uri 'none'; form-action 'none'; style-src " + hash(style)
}

func newDocument() *document {
	style, script := page.Report()
	return &document{Command: "run", FailuresTitle: "Failures", Style: template.CSS(style), Script: template.JS(script), room: maxTableRows,
		Policy: policy(style) + "; script-src " + hash(script)}
}

// Write writes the results, all of which have been added.
func (h *Report) Write(w io.Writer, runs *report.Runs) error {
	results := runs.Results
	d := newDocument()
	d.Objection, d.MoreBroken = h.Strict.Objection(results...), max(0, len(runs.Broken)-maxListed)
	for _, b := range runs.Broken[:len(runs.Broken)-d.MoreBroken] {
		d.Broken = append(d.Broken, broken{brief(b.File), strings.Join(b.Lines(), "\n")})
	}
	for i, r := range slices.SortedStableFunc(slices.Values(results), h.failuresFirst) {
		d.Passed, d.Failed, d.Skipped = d.Passed+r.Count(expect.Passed), d.Failed+r.Count(expect.Failed), d.Skipped+r.Count(expect.Skipped)
		d.failures(i+1, r)
		s, drawn := r.Scenario, h.drawn[r]
		out := run{Number: i + 1, Name: brief(s.Name), File: brief(s.File), Description: brief(strings.Join(strings.Fields(s.Description), " ")), Open: len(results) == 1,
			Size: fmt.Sprintf("cells: %d, time: %s, broadcasts: %d", r.Cells, r.Reached, r.Broadcasts()), Tables: d.tables(r),
			Views: template.JS(drawn.data), Omissions: strings.Join(drawn.omissions, "; ")}
		if len(d.Runs) < maxCharted {
			out.Charts, out.MoreCharts = charts(r)
		}
		if r.Shard.Count > 1 {
			out.Size += ", shard " + r.Shard.String()
		}
		if r.Interrupted {
			out.Status, out.Size = expect.Skipped, out.Size+", interrupted"
		}
		if out.Objection, out.Advice = h.Strict.Objection(r), len(r.News()); h.Strict.Fails(r) {
			out.Status, out.Open = expect.Failed, i < 5
		}
		d.Runs = append(d.Runs, out)
	}
	return render(w, layout, d)
}

func render[T any](w io.Writer, layout string, d T) error {
	t, err := template.New("report").Parse(layout)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(w)
	return cmp.Or(t.Execute(buffered, d), buffered.Flush())
}

func (d *document) failures(number int, r *sim.Result) {
	for _, v := range r.Verdicts {
		for _, c := range v.Checks {
			if !c.OK && len(d.Failures) == maxListed {
				d.MoreFailures++
			} else if !c.OK {
				source := strings.TrimSpace(diag.Line(r.Scenario.Text, c.Place.Line))
				d.Failures = append(d.Failures, failure{number, brief(r.Scenario.Name), brief(v.Subject), brief(c.Place.String()), brief(c.String()), brief(source)})
			}
		}
	}
}
