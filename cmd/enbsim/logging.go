package main

import (
	"fmt"
	"log/slog"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

// logFlags adds --log-level and --log-format. The logger that they describe writes to standard error.
func logFlags(c *cobra.Command) func() (*slog.Logger, error) {
	level := c.Flags().String("log-level", "info", "log at this `LEVEL` and above: debug, info, warn or error")
	format := c.Flags().String("log-format", "text", "the `FORMAT` of the log: text or json")
	return func() (*slog.Logger, error) {
		var least slog.Level
		if least.UnmarshalText([]byte(*level)) != nil {
			return nil, fmt.Errorf("--log-level: %q is not debug, info, warn or error", *level)
		}
		// Ctrl-C also ends whatever reads the log, as in "2>&1 | tee". The server must live to put its files in place.
		signal.Ignore(syscall.SIGPIPE)
		o := &slog.HandlerOptions{Level: least}
		switch *format {
		case "text":
			return slog.New(slog.NewTextHandler(c.ErrOrStderr(), o)), nil
		case "json":
			return slog.New(slog.NewJSONHandler(c.ErrOrStderr(), o)), nil
		}
		return nil, fmt.Errorf("--log-format: %q is not text or json", *format)
	}
}
