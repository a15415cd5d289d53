package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/report/eventlog"
	"github.com/enbsim/enbsim/internal/scenario"
)

// release is set by make dist. Otherwise the version is the one that go install recorded.
var release string

func version() string {
	recorded := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		recorded = info.Main.Version
	}
	return fmt.Sprintf("%s, %s %s/%s; scenario format %d, event log format %d",
		cmp.Or(release, recorded), runtime.Version(), runtime.GOOS, runtime.GOARCH, scenario.Version, eventlog.Version)
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  needArgs(0, 0, "no arguments"),
		Run:   func(c *cobra.Command, _ []string) { fmt.Fprintln(c.OutOrStdout(), "enbsim", version()) },
	}
}
