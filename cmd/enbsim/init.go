package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/scenarios"
)

func initCommand() *cobra.Command {
	var examples bool
	c := &cobra.Command{
		Use:     "init [FILE]",
		Short:   "Write a scenario to start from",
		Long:    "Write a scenario to start from (default: " + scenario.StarterName + "), and beside it the schema that gives editors completion.\nWith - it prints the scenario alone. Nothing is overwritten.",
		Example: "  enbsim init\n  enbsim init --examples",
		Args:    needArgs(0, 1, "at most one file name"),
		RunE: func(c *cobra.Command, args []string) error {
			if examples {
				return writeExamples(c, append(args, scenario.ExamplesName)[0])
			}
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
	c.Flags().BoolVar(&examples, "examples", false, "write the examples of the manual instead, into the folder FILE (default: "+scenario.ExamplesName+")")
	return c
}

func writeExamples(c *cobra.Command, folder string) error {
	if folder == outfile.Stdout || folder == "" {
		return errors.New("--examples writes many files; name a folder for them")
	}
	written, kept, err := scenario.WriteExamples(scenarios.FS, folder)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("%s: %w", words.Printable(e.Path), e.Err)
	} else if err != nil {
		return err
	}
	if kept != nil {
		fmt.Fprintln(c.ErrOrStderr(), "note: left as they are, though they differ from the examples:", words.Printable(words.Brief(kept, 5)))
	}
	done := "Wrote " + words.Plural(written, "file") + " to " + folder
	if written == 0 {
		done = folder + " has every example already"
	}
	fmt.Fprintln(c.OutOrStdout(), words.Printable(done+". Next: enbsim run "+filepath.Join(folder, "earthquake.yaml")))
	return nil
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
