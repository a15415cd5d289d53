package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
)

var errJSONTakesStdout = errors.New("--json takes standard output, so no other output can be -; give it a file")

func runCommand() *cobra.Command {
	var o batch.Options
	var shard string
	var set []string
	var asJSON, explain bool
	c := &cobra.Command{
		Use:   "run FILE|DIR|-...",
		Short: "Run scenarios in virtual time",
		Long: "Run scenarios in virtual time, and judge their expectations.\n\n" +
			"Exit 0: all hold, or there are none. Exit 1: one failed. Exit 2: bad input.\n" +
			"Among several, a file with a mistake is reported and the rest run.",
		Example: "  enbsim run scenarios/earthquake.yaml --explain\n  enbsim run scenarios --junit results.xml",
		Args:    needArgs(1, -1, "one or more scenario files or folders"),
		RunE: func(c *cobra.Command, args []string) (err error) {
			if c.Flags().Changed("shard") {
				if o.Shard, err = sim.ParseShard(shard); err != nil {
					return fmt.Errorf("--shard: %w", err)
				}
			}
			outputs := []string{o.Pcap, o.Events, o.JUnit, o.HTML}
			if asJSON && slices.Contains(outputs, outfile.Stdout) {
				return errJSONTakesStdout
			}
			settings, err := parseSettings(set)
			if err != nil {
				return err
			}
			outliveReaders()
			suite := loadUnlessStopped(c.Context(), args, settings)
			if suite == nil {
				return exitInterrupted
			}
			if !suite.Several && len(suite.Broken) > 0 {
				return suite.Err()
			}
			terminal := report.NewTerminal(reportStream(c, outputs...))
			terminal.Explain, terminal.Strict, o.Notices = explain, o.Strict, c.ErrOrStderr()
			switch {
			case asJSON:
			case suite.Several && !explain:
				o.Each = terminal.Brief
			default:
				o.Each = terminal.Result
			}
			runs, err := batch.Run(c.Context(), suite, o)
			if err == nil && asJSON {
				_ = report.JSON(c.OutOrStdout(), runs, suite.Several) // see stdout.account
			} else if err == nil && suite.Several {
				for _, b := range runs.Broken {
					terminal.Broken(b)
				}
				terminal.Total(runs)
			}
			return outcome(c.Context(), runs, errors.Join(suite.Err(), err))
		},
	}
	flags := c.Flags()
	recordFlags(c, &o.Pcap, &o.Events)
	flags.StringVar(&o.JUnit, "junit", "", "write the verdicts as JUnit XML to `FILE`")
	flags.StringVar(&o.HTML, "html", "", "write a report with timelines and ladders to `FILE`")
	strictFlag(c, &o.Strict)
	setFlag(c, &set)
	flags.BoolVar(&asJSON, "json", false, "print the result as JSON")
	flags.BoolVar(&explain, "explain", false, "show every decision with its reason and clause")
	flags.StringSliceVar(&o.Cells, "cells", nil, "show and record only these `CELLS`: 411/1, an eNB's 411, tai:001-01/7, eai:130001 or a service area's sa:1/2")
	flags.StringVar(&shard, "shard", "", "run only part `i/n` of the eNBs; i may count from 0 or from 1")
	return c
}

// loadUnlessStopped returns nil if the files are still being read well after ctx has ended. No output has been begun by then.
func loadUnlessStopped(ctx context.Context, args []string, settings []form.Setting) *batch.Suite {
	const patience = 600 * time.Millisecond
	loaded := make(chan *batch.Suite, 1)
	go func() { loaded <- batch.Load(args, settings...) }()
	select {
	case suite := <-loaded:
		return suite
	case <-ctx.Done():
	}
	select {
	case suite := <-loaded:
		return suite
	case <-time.After(patience):
		return nil
	}
}

func strictFlag(c *cobra.Command, strict *report.Strictness) {
	c.Flags().BoolVar((*bool)(strict), "strict", false, "exit 1 also for a skipped expectation, and for advice that no step expects")
}

func setFlag(c *cobra.Command, set *[]string) {
	c.Flags().StringArrayVar(set, "set", nil, "override a key of the network with `KEY=VALUE`, as in radio.paging_cycle=rf64; repeatable")
}

func parseSettings(set []string) (settings []form.Setting, err error) {
	for _, text := range set {
		s, err := form.ParseSetting(scenario.SetFlag, text)
		if err != nil {
			return nil, err
		}
		settings = append(settings, s)
	}
	return settings, scenario.CheckSettings(settings)
}

// outcome turns results into the command's exit code.
func outcome(ctx context.Context, runs *report.Runs, err error) error {
	switch {
	case err != nil:
		return err
	case ctx.Err() != nil:
		return exitInterrupted
	case runs.Failed():
		return exitFailed
	}
	return nil
}
