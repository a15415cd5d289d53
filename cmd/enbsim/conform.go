package main

import (
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/sim/conform"
)

func conformCommand() *cobra.Command {
	var o batch.Options
	var filters []string
	var list bool
	var listen listenFlags
	c := &cobra.Command{
		Use:   "conform [FILTER...]",
		Short: "Run the conformance suite, and give a verdict clause by clause",
		Long: "Run the built-in conformance suite, and give a verdict clause by clause.\n\n" +
			"A filter is a clause (8.12.2, \"rule 9\"), a basis (specification, choice) or part of a\n" +
			"scenario's name. A scenario runs if any filter picks it.\n\n" +
			"With --listen it acts as the MME or AMF, waits for another eNB or gNB, and judges its answers.\n" +
			"With --air it also takes that eNB's frames, as srsRAN sends them, and judges what they carry.\n" +
			"That eNB broadcasts real warnings, so use only one in a lab.\n\n" +
			"Exit 0: none failed. Exit 1: one failed. Exit 2: bad input, a filter that picks nothing, no eNB,\n" +
			"or nothing that could be judged.",
		Example: "  enbsim conform --junit results.xml\n  enbsim conform 8.12.2 10.3\n  enbsim conform --list choice\n" +
			"  enbsim conform --listen sctp://127.0.0.1:36412 --air udp://127.0.0.1:5847 --network lab.yaml --junit results.xml",
		RunE: func(c *cobra.Command, args []string) error {
			suite, err := conform.Load(append(filters, args...)...)
			if err != nil {
				return err
			}
			if err := listen.check(c, list); err != nil {
				return err
			}
			outliveReaders()
			out := reportStream(c, o.JUnit, listen.pcap)
			terminal := report.NewTerminal(out)
			if list && o.JUnit != "" {
				return errors.New("--list runs nothing, so --junit would have no verdicts; give one of them")
			} else if list {
				terminal.Requirements(suite)
				return nil
			}
			o.Notices, terminal.Strict, listen.strict = c.ErrOrStderr(), o.Strict, o.Strict
			runs := &report.Runs{Strict: o.Strict}
			if c.Flags().Changed("listen") {
				runs.Results, err = listen.run(c, suite, o.JUnit)
				probe.Skips(out, runs.Results)
			} else {
				runs, err = batch.Run(c.Context(), &batch.Suite{Scenarios: suite}, o)
			}
			if err == nil {
				terminal.Clauses(runs.Results)
			}
			return outcome(c.Context(), runs, err)
		},
	}
	flags := c.Flags()
	flags.StringVar(&o.JUnit, "junit", "", "write the verdicts as JUnit XML to `FILE`")
	flags.StringSliceVar(&filters, "filter", nil, "run only what this `FILTER` picks, as an argument does")
	strictFlag(c, &o.Strict)
	flags.BoolVar(&list, "list", false, "list the requirements and their scenarios, and run nothing")
	flags.StringVar(&listen.url, "listen", "", "act as the MME on this `URL`, and test the eNB that connects")
	flags.StringVar(&listen.proto, "proto", "", "with --listen: s1ap for an eNB, or ngap for a gNB or an ng-eNB; by default the network, the port or the filters tell")
	flags.StringVar(&listen.AirURL, "air", "", "with --listen: judge the air too, from the frames that the eNB sends to `udp://HOST:PORT`; udp:// alone is 127.0.0.1:5847")
	flags.StringVar(&listen.network, "network", "", "with --listen: the network `FILE` with that eNB's cells and emergency areas")
	flags.StringVar(&listen.pcap, "pcap", "", "with --listen: write a capture of S1, and of the air if it is taken, to `FILE`")
	flags.DurationVar(&listen.Wait, "wait", time.Minute, "with --listen: how long to wait for the eNB to set up, also after a lost link")
	flags.DurationVar(&listen.Timeout, "timeout", 5*time.Second, "with --listen: how long to wait for an answer")
	flags.Float64Var(&listen.Speed, "speed", 1, "with --listen: the `FACTOR` by which the eNB runs faster than real time")
	return c
}
