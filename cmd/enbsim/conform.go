package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/batch"
	"github.com/enbsim/enbsim/internal/conform"
	"github.com/enbsim/enbsim/internal/outfile"
	"github.com/enbsim/enbsim/internal/probe"
	"github.com/enbsim/enbsim/internal/record"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/transport"
	"github.com/enbsim/enbsim/pws"
)

func conformCommand() *cobra.Command {
	var o batch.Options
	var filters []string
	var list bool
	var live listenFlags
	c := &cobra.Command{
		Use:   "conform [FILTER...]",
		Short: "Run the conformance suite, and give a verdict clause by clause",
		Long: "Run the built-in conformance suite, and give a verdict clause by clause.\n\n" +
			"A filter is a clause (8.12.2, \"rule 9\"), a basis (specification, choice) or part of a\n" +
			"scenario's name. A scenario runs if any filter picks it.\n\n" +
			"With --listen it acts as the MME, waits for another eNB, and judges what S1 shows of it.\n" +
			"That eNB broadcasts real warnings, so use only one in a lab.\n\n" +
			"Exit 0: none failed. Exit 1: one failed. Exit 2: bad input, a filter that picks nothing, or no eNB.",
		Example: "  enbsim conform --junit results.xml\n  enbsim conform 8.12.2 10.3\n  enbsim conform --list choice\n" +
			"  enbsim conform --listen sctp://127.0.0.1:36412 --network lab.yaml --junit results.xml",
		RunE: func(c *cobra.Command, args []string) error {
			suite, err := conform.Load(append(filters, args...)...)
			if err != nil {
				return err
			}
			if err := live.check(c, list); err != nil {
				return err
			}
			terminal := report.NewTerminal(c.OutOrStdout())
			if list && o.JUnit != "" {
				return errors.New("--list runs nothing, so --junit would have no verdicts; give one of them")
			} else if list {
				terminal.Requirements(suite)
				return nil
			}
			o.Notices = c.ErrOrStderr()
			var results []*sim.Result
			if c.Flags().Changed("listen") {
				results, err = live.run(c, suite, o.JUnit)
				probe.Skips(c.OutOrStdout(), results)
			} else {
				results, err = batch.Run(c.Context(), suite, o)
			}
			if err == nil {
				terminal.Clauses(results)
			}
			return outcome(c.Context(), results, err)
		},
	}
	flags := c.Flags()
	flags.StringVar(&o.JUnit, "junit", "", "write the verdicts as JUnit XML to `FILE`")
	flags.StringSliceVar(&filters, "filter", nil, "run only what this `FILTER` picks, as an argument does")
	flags.BoolVar(&list, "list", false, "list the requirements and their scenarios, and run nothing")
	flags.StringVar(&live.url, "listen", "", "act as the MME on this `URL`, and test the eNB that connects")
	flags.StringVar(&live.network, "network", "", "with --listen: the network `FILE` with that eNB's cells and emergency areas")
	flags.StringVar(&live.pcap, "pcap", "", "with --listen: write a capture of S1 to `FILE`")
	flags.DurationVar(&live.Wait, "wait", time.Minute, "with --listen: how long to wait for the eNB to set up, also after a lost link")
	flags.DurationVar(&live.Timeout, "timeout", 5*time.Second, "with --listen: how long to wait for an answer")
	flags.Float64Var(&live.Speed, "speed", 1, "with --listen: the `FACTOR` by which the eNB runs faster than real time")
	return c
}

// listenFlags are those of a run on another eNB.
type listenFlags struct {
	probe.Options
	url, network, pcap string
}

func (f *listenFlags) check(c *cobra.Command, list bool) error {
	listens := c.Flags().Changed("listen")
	for _, name := range []string{"network", "pcap", "wait", "timeout", "speed"} {
		if c.Flags().Changed(name) && !listens {
			return fmt.Errorf("--%s is for testing another eNB; add --listen URL", name)
		}
	}
	switch {
	case listens && list:
		return errors.New("--list runs nothing, so --listen would test no eNB; give one of them")
	case strings.HasPrefix(f.url, "mem://"):
		return fmt.Errorf("--listen: %q would be inside this process; use sctp:// or sctp+udp://", f.url)
	case f.Wait <= 0 || f.Timeout <= 0:
		return errors.New("--wait and --timeout must be longer than 0, as in 30s")
	case !(f.Speed >= 0.001 && f.Speed <= 1e6):
		return fmt.Errorf("--speed is %v; give a factor from 0.001 to 1000000, as in 10", f.Speed)
	}
	return nil
}

func (f *listenFlags) run(c *cobra.Command, suite []*scenario.Scenario, junitPath string) ([]*sim.Result, error) {
	var inputs []string
	if f.network != "" {
		n, err := scenario.LoadNetwork(f.network)
		if err != nil {
			return nil, err
		}
		f.Network, inputs = n.Network, n.Inputs
	}
	if err := outfile.Distinct([]string{f.pcap, junitPath}, inputs); err != nil {
		return nil, err
	}
	junit, err := batch.CreateReport(junitPath, report.JUnit)
	if err != nil {
		return nil, err
	}
	defer junit.Abort()
	ctx, stop := context.WithCancel(c.Context())
	defer stop()
	f.Origin = time.Now()
	recorder, err := record.Open(f.pcap, "", f.Origin, stop)
	if err != nil {
		return nil, err
	}
	defer recorder.Abort()
	l, err := new(transport.Network).Listen(f.url, transport.S1AP)
	if err != nil {
		return nil, err
	}
	// Serials differ from run to run, as an eNB may remember those of the last.
	f.Notices, f.Sink, f.Serial = c.ErrOrStderr(), recorder, pws.SerialNumber(rand.Uint32())
	results, err := probe.Run(ctx, l, suite, f.Options)
	// The capture is kept even with no verdicts, since it shows what the eNB tried.
	if err := errors.Join(err, recorder.Commit()); err != nil {
		return nil, err
	}
	return results, junit.Commit(results)
}
