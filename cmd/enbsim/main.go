// Command enbsim simulates how LTE, 5G and UMTS networks broadcast public warnings.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
)

// exitCode is an error that has been reported already, and only sets the exit code.
type exitCode int

// The exit codes besides 0. Any other error is exitBadInput.
const (
	exitFailed      exitCode = 1
	exitBadInput    exitCode = 2
	exitInterrupted exitCode = 130
)

func (c exitCode) Error() string { return fmt.Sprint("exit code ", int(c)) }

func main() { os.Exit(execute()) }

func execute() int {
	ctx, stop := untilSignal()
	defer stop()
	root, out := rootCommand(), new(stdout)
	root.SetOut(out)
	defer unspoolLog(root)
	err := out.account(root.ExecuteContext(ctx))
	if code, reported := errors.AsType[exitCode](err); reported || err == nil {
		return int(code)
	}
	if _, placed := errors.AsType[diag.Problems](err); !placed {
		fmt.Fprint(root.ErrOrStderr(), "enbsim: ")
	}
	for line := range strings.SplitSeq(err.Error(), "\n") {
		fmt.Fprintln(root.ErrOrStderr(), words.Printable(strings.ReplaceAll(line, "\t", "  ")))
	}
	return int(exitBadInput)
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "enbsim",
		Short: "Simulate how LTE, 5G and UMTS networks broadcast public warnings",
		Long: "Simulate how LTE, 5G and UMTS networks broadcast public warnings (ETWS and CMAS),\n" +
			"and test a real base station or Cell Broadcast Centre against the simulation.",
		Example:           "  enbsim init\n  enbsim run scenario.yaml",
		PersistentPreRunE: refuseFlagAsFile,
		Version:           version(),
		SilenceUsage:      true,
		SilenceErrors:     true,
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, c.CommandPath())
	})
	root.AddCommand(
		runCommand(),
		sweepCommand(),
		sandboxCommand(),
		capCommand(),
		serveCommand(),
		decodeCommand(),
		auditCommand(),
		mmeCommand(), amfCommand(),
		rncCommand(),
		sendCommand(),
		conformCommand(),
		initCommand(),
		schemaCommand(),
		versionCommand(),
	)
	return root
}

// needArgs checks the number of arguments, and says what they should be. most is -1 for no limit.
func needArgs(least, most int, what string) cobra.PositionalArgs {
	return func(c *cobra.Command, args []string) error {
		if len(args) < least || most >= 0 && len(args) > most {
			return fmt.Errorf("%s takes %s; see %s --help", c.Name(), what, c.CommandPath())
		}
		return nil
	}
}

// refuseFlagAsFile catches a file that was left out, as in --junit $UNSET --strict, which would silently lose the second flag.
func refuseFlagAsFile(c *cobra.Command, _ []string) (err error) {
	c.Flags().Visit(func(f *pflag.Flag) {
		next, dashed := strings.CutPrefix(f.Value.String(), "--")
		next, _, _ = strings.Cut(next, "=")
		if kind, _ := pflag.UnquoteUsage(f); kind == "FILE" && dashed && c.Flags().Lookup(next) != nil {
			err = fmt.Errorf("--%s needs a file, and what follows it is the flag --%s", f.Name, next)
		}
	})
	return err
}

// inFlag puts a flag's name before an error, which may be nil.
func inFlag(name string, err error) error {
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// release is set by make dist. Otherwise the version is the one that go install recorded.
var release string

func version() string {
	recorded := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		recorded = info.Main.Version
	}
	return fmt.Sprintf("%s, %s %s/%s; scenario format %d, event log format %d",
		cmp.Or(release, recorded), runtime.Version(), runtime.GOOS, runtime.GOARCH, scenario.Version, record.EventsVersion)
}

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  needArgs(0, 0, "no arguments"),
		Run:   func(c *cobra.Command, _ []string) { fmt.Fprintln(c.OutOrStdout(), "enbsim", version()) },
	}
}
