package report

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim/sweep"
)

type jsonSweep struct {
	Version     int               `json:"version"`
	Name        string            `json:"name"`
	File        string            `json:"file"`
	Set         map[string]string `json:"set,omitempty"`
	Vary        []jsonAxis        `json:"vary"`
	Loss        *float64          `json:"loss,omitempty"`
	Deadline    cells.Time        `json:"primary_deadline_ms"`
	Interrupted bool              `json:"interrupted,omitempty"`
	Notes       []string          `json:"notes,omitempty"`
	Rows        []jsonRow         `json:"rows"`
}

type jsonAxis struct {
	Key    string   `json:"key"`
	Values []string `json:"values"`
}

// jsonRow has null for what a row lacks, so that nothing is taken for a delay of 0.
type jsonRow struct {
	Settings      map[string]string `json:"settings"`
	Reason        string            `json:"reason,omitempty"`
	PrimaryWorst  *cells.Time       `json:"primary_worst_ms"`
	PrimaryMedian *cells.Time       `json:"primary_median_ms"`
	TextWorst     *cells.Time       `json:"text_worst_ms"`
	TextMedian    *cells.Time       `json:"text_median_ms"`
	Lossy         *cells.Time       `json:"text_p99_ms"`
	Reached       *float64          `json:"text_reached_share"`
	Windows       *float64          `json:"si_window_share"`
	Paging        *float64          `json:"paging_share"`
	Passed        *int              `json:"passed"`
	Failed        *int              `json:"failed"`
	Skipped       *int              `json:"skipped"`
	Failures      []jsonFailure     `json:"failures,omitempty"`
	Advice        []string          `json:"advice,omitempty"`
}

type jsonFailure struct {
	Line int    `json:"line"`
	Text string `json:"text"`
}

func rowOf(s *sweep.Sweep, n int) jsonRow {
	delay := func(t cells.Time) *cells.Time {
		if t == 0 || t == cells.Never {
			return nil
		}
		return &t
	}
	share := func(f float64) *float64 { return new(math.Round(1e6*f) / 1e6) }
	r := &s.Rows[n]
	out := jsonRow{Settings: map[string]string{}, Reason: r.Reason, PrimaryWorst: delay(r.Primary.Worst), PrimaryMedian: delay(r.Primary.Median),
		TextWorst: delay(r.Text.Worst), TextMedian: delay(r.Text.Median), Lossy: delay(r.Lossy.Delay), Advice: r.Advice}
	for i, v := range s.Grid.Values(n) {
		out.Settings[s.Grid[i].Key] = v
	}
	if r.Lossy.Delay == cells.Never {
		out.Reached = share(1 - r.Lossy.Unreached)
	}
	if r.Reason == "" {
		out.Windows, out.Paging = share(r.Windows), share(r.Paging)
	}
	if r.Ran {
		out.Passed, out.Failed, out.Skipped = &r.Passed, &r.Failed, &r.Skipped
	}
	for _, f := range r.Failures {
		out.Failures = append(out.Failures, jsonFailure(f))
	}
	return out
}

// SweepJSON writes a sweep as one object.
func SweepJSON(w io.Writer, s *sweep.Sweep) error {
	out := jsonSweep{Version: jsonVersion, Name: s.Name, File: s.File, Set: map[string]string{}, Vary: []jsonAxis{}, Deadline: enb.PrimaryDeadline,
		Interrupted: s.Interrupted, Notes: s.Notes, Rows: make([]jsonRow, len(s.Rows))}
	for _, set := range s.Fixed {
		out.Set[set.Key] = set.Value
	}
	for _, a := range s.Grid {
		out.Vary = append(out.Vary, jsonAxis(a))
	}
	if s.Loss.Present {
		out.Loss = &s.Loss.Value
	}
	for n := range s.Rows {
		out.Rows[n] = rowOf(s, n)
	}
	return jsonEncoder(w).Encode(out)
}

// SweepCSV writes a line for each combination, under the names that SweepJSON has.
func SweepCSV(w io.Writer, s *sweep.Sweep) error {
	var heads []string
	for _, a := range s.Grid {
		heads = append(heads, a.Key)
	}
	out := csv.NewWriter(w)
	_ = out.Write(append(heads, "primary_worst_ms", "primary_median_ms", "text_worst_ms", "text_median_ms", "text_p99_ms", "text_reached_share",
		"si_window_share", "paging_share", "passed", "failed", "skipped", "advice", "reason")) // see Error below
	for n := range s.Rows {
		r := rowOf(s, n)
		line := slices.Concat(s.Grid.Values(n), numbers(r.PrimaryWorst, r.PrimaryMedian, r.TextWorst, r.TextMedian, r.Lossy),
			numbers(r.Reached, r.Windows, r.Paging), numbers(r.Passed, r.Failed, r.Skipped), []string{strings.Join(r.Advice, " "), r.Reason})
		for i, text := range line {
			// A spreadsheet would run such a field as a formula.
			if line[i] = words.Printable(text); strings.IndexAny(text, "=+-@") == 0 {
				line[i] = "'" + line[i]
			}
		}
		_ = out.Write(line)
	}
	out.Flush()
	return out.Error()
}

func numbers[N ~int | ~int64 | ~float64](values ...*N) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		if v != nil {
			texts[i] = strconv.FormatFloat(float64(*v), 'f', -1, 64)
		}
	}
	return texts
}
