package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/batch"
	"github.com/enbsim/enbsim/internal/conform"
	"github.com/enbsim/enbsim/internal/report"
)

func conformCommand() *cobra.Command {
	var o batch.Options
	var filters []string
	var list bool
	c := &cobra.Command{
		Use:   "conform [FILTER...]",
		Short: "Run the conformance suite, and give a verdict clause by clause",
		Long: "Run the built-in conformance suite, and give a verdict clause by clause.\n\n" +
			"A filter is a clause (8.12.2, \"rule 9\"), a basis (specification, choice) or part of a\n" +
			"scenario's name. A scenario runs if any filter picks it.\n\n" +
			"Exit 0: none failed. Exit 1: one failed. Exit 2: bad input, or a filter that picks nothing.",
		Example: "  enbsim conform --junit results.xml\n  enbsim conform 8.12.2 10.3\n  enbsim conform --list choice",
		RunE: func(c *cobra.Command, args []string) error {
			suite, err := conform.Load(append(filters, args...)...)
			if err != nil {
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
			results, err := batch.Run(c.Context(), suite, o)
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
	return c
}
