package htmlreport

import (
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/page"
	"github.com/enbsim/enbsim/internal/sim/sweep"
)

// maxTiles is how many combinations a heat map draws, and the table lists.
const maxTiles = 5000

//go:embed sweep.html
var sweepLayout string

// shades are where a heat map's colour changes. The deadline is one of them.
var shades = []cells.Time{1000, 2000, 3000, enb.PrimaryDeadline, 6000, 10_000}

type sweepDocument struct {
	Policy, Name, File, Total string
	Style                     template.CSS
	Deadline                  cells.Time
	Notes                     []string
	Legend                    []tile
	Maps                      []heatMap
	Table                     [][]tile
	Heads                     []string
	More                      int
}

// heatMap has the first axis down and the second across, in a panel for each combination of the others.
type heatMap struct {
	Title, Down, Across string
	Binding             bool
	Panels              []panel
	More                int
}

type panel struct {
	Title string
	Heads []string
	Lines []line
}

type line struct {
	Head  string
	Tiles []tile
}

type tile struct {
	Class, Text, Title string
	Span               int
}

// WriteSweep writes heat maps of a sweep's delays, and its rows.
func WriteSweep(w io.Writer, s *sweep.Sweep) error {
	style, columns := page.SweepStyle(), report.SweepColumns(s)
	d := sweepDocument{Policy: policy(style), Style: template.CSS(style), Name: brief(s.Name), File: brief(s.File), Total: report.SweepTotal(s),
		Deadline: enb.PrimaryDeadline, More: max(0, len(s.Rows)-maxTiles)}
	for _, note := range s.Notes {
		d.Notes = append(d.Notes, brief(note))
	}
	for i, upTo := range shades {
		if d.Legend = append(d.Legend, tile{Class: fmt.Sprint("shade", i), Text: "to " + upTo.String()}); upTo == enb.PrimaryDeadline {
			d.Legend[i].Class += " line-right"
		}
	}
	d.Legend = append(d.Legend, tile{Class: fmt.Sprint("shade", len(shades)), Text: "longer"}, tile{Class: "unworkable", Text: "cannot work"})
	for _, a := range s.Grid {
		d.Heads = append(d.Heads, brief(a.Key))
	}
	for _, c := range columns {
		if d.Heads = append(d.Heads, c.Head); c.Mapped {
			d.Maps = append(d.Maps, newHeatMap(s, &c))
		}
	}
	for n := range len(s.Rows) - d.More {
		d.Table = append(d.Table, listed(s, n, columns))
	}
	return render(w, sweepLayout, d)
}

func listed(s *sweep.Sweep, n int, columns []report.SweepColumn) (row []tile) {
	for _, v := range s.Grid.Values(n) {
		row = append(row, tile{Text: brief(v)})
	}
	r := &s.Rows[n]
	if r.Reason != "" {
		return append(row, tile{Class: "warn prose", Text: "cannot work: " + brief(r.Reason), Span: len(columns) + 1})
	}
	for _, c := range columns {
		if row = append(row, tile{Text: c.Text(r)}); c.Late(r) {
			row[len(row)-1].Class = "failed"
		}
	}
	if r.Failed > 0 {
		return append(row, tile{Class: "failed prose", Text: report.SweepVerdicts(r), Title: brief(r.Failures[0].Text)})
	}
	return append(row, tile{Class: "prose", Text: report.SweepVerdicts(r)})
}

func newHeatMap(s *sweep.Sweep, c *report.SweepColumn) heatMap {
	// With fewer than two axes, the map is one line.
	grid := append(slices.Repeat(sweep.Grid{{Values: []string{""}}}, max(0, 2-len(s.Grid))), s.Grid...)
	down, across, others := grid[0].Values, grid[1].Values, grid[2:]
	m := heatMap{Title: c.Head, Binding: c.Binding, Down: brief(grid[0].Key), Across: brief(grid[1].Key)}
	width := min(len(across), maxTiles)
	height := min(len(down), maxTiles/width)
	panels := min(others.Size(), maxTiles/(width*height))
	m.More = grid.Size() - panels*height*width
	for k := range panels {
		at := func(y, x int) *sweep.Row {
			if n := (y*len(across)+x)*others.Size() + k; y < height && x < width && n < len(s.Rows) {
				return &s.Rows[n]
			}
			return nil
		}
		var p panel
		var title []string
		for i, v := range others.Values(k) {
			title = append(title, others[i].Key+"="+v)
		}
		p.Title = brief(strings.Join(title, " "))
		for _, v := range across[:width] {
			p.Heads = append(p.Heads, brief(v))
		}
		for y := range height {
			l := line{Head: brief(down[y])}
			for x := range width {
				l.Tiles = append(l.Tiles, newTile(c, at(y, x), at(y, x+1), at(y+1, x)))
			}
			p.Lines = append(p.Lines, l)
		}
		m.Panels = append(m.Panels, p)
	}
	return m
}

// newTile draws the deadline towards the neighbours that are on its other side. A row that did not run is nil.
func newTile(c *report.SweepColumn, r, right, below *sweep.Row) tile {
	switch {
	case r == nil:
		return tile{Title: "not run"}
	case r.Reason != "":
		return tile{Class: "unworkable", Text: "×", Title: brief(r.Reason)}
	case c.Delay(r) == 0:
		return tile{Text: c.Text(r)}
	}
	shade, _ := slices.BinarySearch(shades, c.Delay(r))
	t := tile{Class: fmt.Sprint("shade", shade), Text: c.Text(r)}
	crosses := func(to *sweep.Row) bool {
		return to != nil && c.Delay(to) > 0 && c.Delay(to) > enb.PrimaryDeadline != (c.Delay(r) > enb.PrimaryDeadline)
	}
	if crosses(right) {
		t.Class += " line-right"
	}
	if crosses(below) {
		t.Class += " line-below"
	}
	return t
}
