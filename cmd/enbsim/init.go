package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/scenario"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a scenario to start from",
		Long:  "Write a scenario to start from (default: " + scenario.StarterName + "), and beside it the schema that gives editors completion.\nWith - it prints the scenario alone.",
		Args:  needArgs(0, 1, "at most one file name"),
		RunE: func(c *cobra.Command, args []string) error {
			if len(args) == 1 && args[0] == outfile.Stdout {
				_, err := c.OutOrStdout().Write(scenario.Starter)
				return err
			}
			written, err := scenario.WriteStarter(append(args, scenario.StarterName)[0])
			if err == nil {
				fmt.Fprintf(c.OutOrStdout(), "Wrote %s. Next: enbsim run %s\n", strings.Join(written, " and "), written[0])
			}
			return err
		},
	}
}

func schemaCommand() *cobra.Command {
	var network bool
	c := &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of scenario files",
		Args:  needArgs(0, 0, "no arguments"),
		RunE: func(c *cobra.Command, _ []string) error {
			schema, err := scenario.Schema(network)
			if err == nil {
				_, err = c.OutOrStdout().Write(schema)
			}
			return err
		},
	}
	c.Flags().BoolVar(&network, "network", false, "print that of network files instead")
	return c
}
