package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim/sweep"
)

// SweepColumn is a figure of a sweep's rows, as people read it.
type SweepColumn struct {
	Head string
	Text func(*sweep.Row) string
	// Delay is nil for a share. It returns 0 if the row has none.
	Delay func(*sweep.Row) cells.Time
	// Binding says that the deadline applies to the delay, and Mapped that it is worth a heat map.
	Binding, Mapped bool
}

// Late reports whether the figure misses a deadline that binds it.
func (c *SweepColumn) Late(r *sweep.Row) bool { return c.Binding && c.Delay(r) > enb.PrimaryDeadline }

// SweepColumns returns the figures that any row has.
func SweepColumns(s *sweep.Sweep) (columns []SweepColumn) {
	delay := func(c SweepColumn) {
		c.Text = func(r *sweep.Row) string {
			switch d := c.Delay(r); d {
			case 0:
				return "none"
			case cells.Never:
				// Rounding down keeps a share that falls short from showing as enough.
				return fmt.Sprintf("never (%.1f%%)", min(math.Floor(1000*(1-r.Lossy.Unreached)+1e-3), 1000*sweep.Most-1)/10)
			default:
				return seconds(d)
			}
		}
		if slices.ContainsFunc(s.Rows, func(r sweep.Row) bool { return c.Delay(&r) > 0 }) {
			columns = append(columns, c)
		}
	}
	delay(SweepColumn{Head: "primary worst", Binding: true, Mapped: true, Delay: func(r *sweep.Row) cells.Time { return r.Primary.Worst }})
	delay(SweepColumn{Head: "primary median", Binding: true, Delay: func(r *sweep.Row) cells.Time { return r.Primary.Median }})
	delay(SweepColumn{Head: "text worst", Mapped: true, Delay: func(r *sweep.Row) cells.Time { return r.Text.Worst }})
	delay(SweepColumn{Head: "text median", Delay: func(r *sweep.Row) cells.Time { return r.Text.Median }})
	delay(SweepColumn{Head: fmt.Sprintf("text for %g%% at loss %g", 100*sweep.Most, s.Loss.Value), Mapped: true,
		Delay: func(r *sweep.Row) cells.Time { return r.Lossy.Delay }})
	if columns == nil {
		return nil
	}
	return append(columns, SweepColumn{Head: "SI windows", Text: func(r *sweep.Row) string { return percent(r.Windows) }},
		SweepColumn{Head: "paging", Text: func(r *sweep.Row) string { return percent(r.Paging) }})
}

func percent(share float64) string {
	if share > 0 && share < 0.001 {
		return "<0.1%"
	}
	return fmt.Sprintf("%.1f%%", 100*share)
}

// SweepVerdicts words how the scenario's own expectations came out in a row, and its advice.
func SweepVerdicts(r *sweep.Row) string {
	text := fmt.Sprintf("%d passed", r.Passed)
	if r.Passed+r.Failed+r.Skipped == 0 {
		text = "none"
	}
	if r.Failed > 0 {
		text += fmt.Sprintf(", %d failed (line %d)", r.Failed, r.Failures[0].Line)
	}
	if r.Skipped > 0 {
		text += fmt.Sprintf(", %d skipped", r.Skipped)
	}
	if r.Advice != nil {
		text += "; advice: " + strings.Join(r.Advice, ", ")
	}
	return text
}

// SweepTotal sums up the rows in a sentence.
func SweepTotal(s *sweep.Sweep) string {
	var timely, late, failing, unworkable int
	for i := range s.Rows {
		switch r := &s.Rows[i]; {
		case r.Reason != "":
			unworkable++
			continue
		case r.Late():
			late++
		case r.Primary.Worst > 0:
			timely++
		}
		if s.Rows[i].Failed > 0 {
			failing++
		}
	}
	text := words.Plural(len(s.Rows), "combination")
	if s.Interrupted {
		text = fmt.Sprintf("Interrupted after %s of %s", words.Grouped(len(s.Rows)), words.Plural(s.Grid.Size(), "combination"))
	}
	if timely+late > 0 {
		text += fmt.Sprintf("; the primary is always within %s in %s, and can be late in %s", enb.PrimaryDeadline, words.Grouped(timely), words.Grouped(late))
	}
	if failing > 0 {
		text += "; an expectation fails in " + words.Grouped(failing)
	}
	if unworkable > 0 {
		text += "; " + words.Grouped(unworkable) + " cannot work"
	}
	return text
}

// Sweep shows a row for each combination.
func (t *Terminal) Sweep(s *sweep.Sweep) {
	t.line(bold.of("%s", s.Name), dim.of("  delays over every arrival time and paging identity"))
	for _, note := range s.Notes {
		t.line(yellow.of("  note  %s", note))
	}
	columns, rows := SweepColumns(s), make([][]piece, 1, 1+len(s.Rows))
	for _, a := range s.Grid {
		rows[0] = append(rows[0], dim.of("%s", strings.TrimPrefix(a.Key, "radio.")))
	}
	for _, c := range columns {
		rows[0] = append(rows[0], dim.of("%s", c.Head))
	}
	rows[0] = append(rows[0], dim.of("expectations"))
	for n := range s.Rows {
		var row []piece
		for _, v := range s.Grid.Values(n) {
			row = append(row, piece{plain, v})
		}
		r := &s.Rows[n]
		if r.Reason != "" {
			rows = append(rows, append(row, yellow.of("cannot work: %s", r.Reason)))
			continue
		}
		for _, c := range columns {
			if c.Late(r) {
				row = append(row, red.of("%s late", c.Text(r)))
			} else {
				row = append(row, piece{plain, c.Text(r)})
			}
		}
		if row = append(row, piece{plain, SweepVerdicts(r)}); r.Failed > 0 {
			row[len(row)-1].style = red
		}
		rows = append(rows, row)
	}
	t.line()
	t.table(rows)
	t.line()
	t.line(piece{plain, SweepTotal(s)})
}
