// Package sweep runs a scenario under every combination of some settings, and works out its delays over every
// arrival time and paging identity. It knows no radio's timing: scheduler.Trial has all of that.
package sweep

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
)

const (
	// MaxFailures is how many failed checks a row keeps, and maxNotes how many notes a sweep does.
	MaxFailures = 10
	maxNotes    = 100
	// A network of this many cells keeps the cores busy by itself, and several would cost memory.
	largeNetwork = 100_000
)

// Plan says what to sweep.
type Plan struct {
	File  string
	Fixed []form.Setting
	Grid  Grid
	// Loss is the share of frames that a handset misses, below 1.
	Loss pws.Optional[float64]
}

// Sweep is a plan and, once it has run, its rows.
type Sweep struct {
	Plan
	Name   string
	Inputs []string // the files that it reads
	// Rows are in the grid's order. If the sweep was Interrupted, they are the first few.
	Rows        []Row
	Interrupted bool
	Notes       []string

	source  *scenario.Source
	workers int
}

// Row is what came of one combination.
type Row struct {
	// Reason says why it cannot work. It then has no Figures, and no verdicts unless the scenario Ran.
	Reason string
	Figures
	Ran                     bool
	Passed, Failed, Skipped int
	Failures                []Failure
	Advice                  []string // the reasons
}

// Failure is a check of the scenario that does not hold.
type Failure struct {
	Line int
	Text string
}

// Late reports whether the primary can miss its deadline.
func (r *Row) Late() bool { return r.Primary.Worst > enb.PrimaryDeadline }

// New reads the scenario, which must have no mistake either as it is or with the fixed settings.
func New(p Plan) (*Sweep, error) {
	s := &Sweep{Plan: p, source: &scenario.Source{File: p.File}, workers: runtime.GOMAXPROCS(0)}
	base, inputs, err := s.source.Load(p.Fixed...)
	if err != nil {
		if base, _, _ = s.source.Load(); base == nil {
			return nil, err
		}
	}
	if s.Name, s.Inputs = base.Name, inputs; base.Network.Cells() >= largeNetwork {
		s.workers = 1
	}
	return s, nil
}

// Run fills in the rows until ctx ends. progress, if not nil, is told how many are done, from several goroutines.
func (s *Sweep) Run(ctx context.Context, progress func(rows int)) {
	rows, finished := make([]Row, s.Grid.Size()), make([]bool, s.Grid.Size())
	notes, inputs := make([][]string, len(rows)), make([][]string, len(rows))
	// Rows leave much garbage and little else, so the collector would run every few rows. These pages are never touched.
	defer runtime.KeepAlive(make([]byte, min(len(rows), 100)<<18))
	var next, done atomic.Int64
	var wg sync.WaitGroup
	for range s.workers {
		wg.Go(func() {
			for n := int(next.Add(1)) - 1; n < len(rows) && ctx.Err() == nil; n = int(next.Add(1)) - 1 {
				loaded, read, err := s.source.Load(s.Grid.settings(n, s.Fixed)...)
				if inputs[n] = read; err != nil {
					rows[n].Reason = firstMistake(err)
				} else {
					rows[n], notes[n] = run(ctx, loaded, s.Loss)
				}
				if finished[n] = ctx.Err() == nil; progress != nil {
					progress(int(done.Add(1)))
				}
			}
		})
	}
	wg.Wait()
	if n := slices.Index(finished, false); n >= 0 {
		rows, s.Interrupted = rows[:n], true
	}
	s.Rows, s.Notes = rows, distinct(notes...)
	if more := len(s.Notes) - maxNotes; more > 0 {
		s.Notes = append(s.Notes[:maxNotes], fmt.Sprintf("%d more notes are left out", more))
	}
	s.Inputs = distinct(append(inputs, s.Inputs)...)
}

func distinct(lists ...[]string) (all []string) {
	seen := map[string]bool{}
	for _, list := range lists {
		for _, text := range list {
			if !seen[text] {
				seen[text], all = true, append(all, text)
			}
		}
	}
	return all
}

// firstMistake leaves out the place of one that is in a flag, which the row shows.
func firstMistake(err error) string {
	problems, ok := errors.AsType[diag.Problems](err)
	if !ok {
		return err.Error()
	}
	// What a refused setting leads to in the file is not the cause.
	if i := slices.IndexFunc(problems, func(p diag.Problem) bool { return p.File == form.CommandLine }); i >= 0 {
		return problems[i].Message
	}
	return problems[0].Place.String() + ": " + problems[0].Message
}

func run(ctx context.Context, s *scenario.Scenario, loss pws.Optional[float64]) (row Row, notes []string) {
	loads := newLoads(s.Network.Network)
	r := sim.Run(ctx, s, sim.Options{Selection: observe.Selection{Cells: []cells.Ref{}}, OnStart: loads.started})
	row = Row{Ran: true, Passed: r.Count(expect.Passed), Failed: r.Count(expect.Failed), Skipped: r.Count(expect.Skipped)}
	for _, v := range r.Verdicts {
		for _, c := range v.Checks {
			if !c.OK && len(row.Failures) < MaxFailures {
				row.Failures = append(row.Failures, Failure{c.Place.Line, v.Subject + ": " + c.String()})
			}
		}
	}
	notes = slices.Clip(s.Notes)
	for _, t := range r.News() {
		if !slices.Contains(row.Advice, t.Reason) {
			row.Advice = append(row.Advice, t.Reason)
		}
		if row.Reason == "" && (t.Reason == enb.Unsendable.String() || t.Reason == enb.Full.String()) {
			row.Reason = fmt.Sprintf("%s, cell %s: %s", t.Warning.Value, s.Network.Label(t.Cell.Value), t.Text)
		}
	}
	if row.Reason != "" {
		return row, notes
	}
	figures, apart := loads.figures(ctx, loss)
	if figures.Text.Worst >= cells.Never {
		row.Reason = "a text waits so long for others that handsets do not have it within 3 hours"
	} else {
		row.Figures = figures
	}
	if apart {
		notes = append(notes, "a warning arrives while a cell holds another; their delays are worked out as if they arrived together")
	} else if len(loads.all) == 0 {
		notes = append(notes, "where no cell starts a warning, there are no delays")
	}
	return row, notes
}
