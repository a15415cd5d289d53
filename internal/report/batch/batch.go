// Package batch runs scenarios one after another, and writes the outputs that were asked for.
package batch

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/htmlreport"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
)

// Options say what to run and where results go. An empty path is no file.
type Options struct {
	Pcap, Events, JUnit, HTML string
	Cells                     []string // see sim.Select
	Shard                     sim.Shard
	Strict                    report.Strictness
	// Notices gets the progress line, if it is a terminal, and warnings about cost.
	Notices io.Writer
	// Each, if not nil, is given each result as it comes.
	Each func(*sim.Result)
}

// Run runs the scenarios until ctx ends. The files that it leaves are valid, and hold what ran.
func Run(ctx context.Context, suite *Suite, o Options) (*report.Runs, error) {
	scenarios, all := suite.Scenarios, &report.Runs{Broken: suite.Broken, Strict: o.Strict}
	runs := make([]sim.Options, len(scenarios))
	for i, s := range scenarios {
		if runs[i].Shard = o.Shard; o.Cells != nil {
			if err := runs[i].Select(s.Network, o.Cells); err != nil {
				return nil, fmt.Errorf("--cells, for %s: %w", s.File, err)
			}
		}
	}
	if err := outfile.Distinct([]string{o.Pcap, o.Events, o.JUnit, o.HTML}, suite.inputs); err != nil {
		return nil, err
	}
	junit, err := CreateReport(o.JUnit, report.JUnit)
	if err != nil {
		return nil, err
	}
	defer junit.Abort()
	page := htmlreport.Report{Strict: o.Strict}
	html, err := CreateReport(o.HTML, page.Write)
	if err != nil {
		return nil, err
	}
	defer html.Abort()
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	recorder, err := record.Open(o.Pcap, o.Events, time.Unix(0, 0), stop)
	if err != nil {
		return nil, err
	}
	defer recorder.Abort()

	if len(recorder.Tee) > 0 {
		var size sim.Size
		for i, s := range scenarios {
			size.Add(sim.Estimate(ctx, s, runs[i]))
		}
		if err := o.checkSize(size); err != nil {
			return nil, err
		}
	}
	var previous cells.Time
	for i := 0; i < len(scenarios) && (i == 0 || ctx.Err() == nil); i++ {
		s := scenarios[i]
		if recorder.Start(s.Name, s.Network.Network, previous); len(recorder.Tee) > 0 {
			runs[i].Record = recorder
		}
		run := runs[i]
		if o.HTML != "" {
			run.Observe, run.ObserveClasses = page.Observe(s, run.Cells), page.ObserveClasses
		}
		r := o.run(ctx, s, run)
		if o.HTML != "" {
			if err := page.Add(r); err != nil {
				return nil, err
			}
		}
		if all.Results, previous = append(all.Results, r), r.Reached+1; o.Each != nil {
			o.Each(r)
		}
	}
	if err := recorder.Commit(); err != nil {
		return nil, err
	}
	return all, errors.Join(junit.Commit(all), html.Commit(all))
}

func (o *Options) run(ctx context.Context, s *scenario.Scenario, run sim.Options) *sim.Result {
	if report.IsTerminal(o.Notices) {
		progress := report.NewProgress(o.Notices, clock.New(), s.Duration, len(s.Steps))
		defer progress.Stop()
		run.Progress = progress.Reached
	}
	run.OnCost = func(c sim.Cost) { o.announce(s.File, c) }
	return sim.Run(ctx, s, run)
}

// Report is a file that is written once all results are in. It is created first, so that a bad path costs no run.
type Report[T any] struct {
	file  *outfile.File
	write func(io.Writer, T) error
}

// CreateReport returns a report that does nothing if path is empty.
func CreateReport[T any](path string, write func(io.Writer, T) error) (r Report[T], err error) {
	if r.write = write; path != "" {
		r.file, err = outfile.Create(path)
	}
	return r, err
}

// Commit writes the report and puts it in place.
func (r Report[T]) Commit(results T) error {
	if r.file == nil {
		return nil
	}
	if err := r.write(r.file, results); err != nil {
		return err
	}
	return r.file.Commit()
}

// Abort removes a report that was not committed.
func (r Report[T]) Abort() {
	if r.file != nil {
		r.file.Abort()
	}
}
