package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/benbjohnson/clock"
	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/report/htmlreport"
	"github.com/enbsim/enbsim/internal/sim/sweep"
)

func sweepCommand() *cobra.Command {
	var plan sweep.Plan
	var set, vary []string
	var csv, html string
	var asJSON bool
	c := &cobra.Command{
		Use:   "sweep FILE",
		Short: "Compare a scenario's delays under many settings",
		Long: "Run a scenario under every combination of some settings of its network. Each row has the\n" +
			"worst and median delay over every arrival time and paging identity, and the scenario's verdicts.\n\n" +
			"Exit 0: every combination has its row, whatever is in it. Exit 2: bad input.",
		Example: "  enbsim sweep scenarios/earthquake.yaml --vary radio.paging_cycle=rf64,rf128,rf256 --vary radio.policy=single,carousel",
		Args:    needArgs(1, 1, "one scenario file"),
		RunE: func(c *cobra.Command, args []string) (err error) {
			outputs := []string{csv, html}
			if asJSON && slices.Contains(outputs, outfile.Stdout) {
				return errJSONTakesStdout
			}
			if plan.File, plan.Loss.Present = args[0], c.Flags().Changed("loss"); !(plan.Loss.Value >= 0 && plan.Loss.Value < 1) {
				return fmt.Errorf("--loss is %v; give a share from 0 to below 1, as in 0.1 for 10%%", plan.Loss.Value)
			}
			if plan.Fixed, err = parseSettings(set); err != nil {
				return err
			}
			if plan.Grid, err = sweep.ParseGrid(vary, plan.Fixed); err != nil {
				return err
			}
			outliveReaders()
			s, err := sweep.New(plan)
			if err != nil {
				return err
			}
			if err := sweepToFiles(c.Context(), s, csv, html, c.ErrOrStderr()); err != nil {
				return err
			}
			if asJSON {
				_ = report.SweepJSON(c.OutOrStdout(), s) // see stdout.account
			} else {
				report.NewTerminal(reportStream(c, outputs...)).Sweep(s)
			}
			if s.Interrupted {
				return exitInterrupted
			}
			return nil
		},
	}
	flags := c.Flags()
	flags.StringArrayVar(&vary, "vary", nil, "try each value of a key of the network with `KEY=A,B,...`, as in radio.paging_cycle=rf64,rf128; repeatable")
	setFlag(c, &set)
	flags.Float64Var(&plan.Loss.Value, "loss", 0, "also give the time by which 99% of handsets have the text, if they miss the share `P` of frames")
	flags.BoolVar(&asJSON, "json", false, "print the rows as JSON")
	flags.StringVar(&csv, "csv", "", "write the rows as CSV to `FILE`, or to standard output with -")
	flags.StringVar(&html, "html", "", "write heat maps and the rows to `FILE`")
	return c
}

func sweepToFiles(ctx context.Context, s *sweep.Sweep, csvPath, htmlPath string, notices io.Writer) error {
	outputs := []string{csvPath, htmlPath}
	if err := outfile.Distinct(outputs, s.Inputs); err != nil {
		return err
	}
	csv, err := batch.CreateReport(csvPath, report.SweepCSV)
	if err != nil {
		return err
	}
	defer csv.Abort()
	html, err := batch.CreateReport(htmlPath, htmlreport.WriteSweep)
	if err != nil {
		return err
	}
	defer html.Abort()
	if report.IsTerminal(notices) {
		progress := report.NewCount(notices, clock.New(), s.Grid.Size(), "combinations")
		s.Run(ctx, func(rows int) { progress.Reached(0, rows) })
		progress.Stop()
	} else {
		s.Run(ctx, nil)
	}
	// A varied value may have named another file.
	if err := outfile.Distinct(outputs, s.Inputs); err != nil {
		return err
	}
	return errors.Join(csv.Commit(s), html.Commit(s))
}
