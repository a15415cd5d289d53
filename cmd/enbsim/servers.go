package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/wire"
)

// checkReachable refuses the transport that no other program can reach.
func checkReachable(flag, url string) error {
	if strings.HasPrefix(url, "mem://") {
		return fmt.Errorf("%s: %q would be inside this process; use sctp:// or sctp+udp://", flag, url)
	}
	return nil
}

// checkURLs refuses what check does, and the transport that no other program can reach.
func checkURLs(flag string, p *wire.Protocol, check func(string, *wire.Protocol) error, urls ...string) error {
	for _, url := range urls {
		if err := cmp.Or(checkReachable(flag, url), inFlag(flag, check(url, p))); err != nil {
			return err
		}
	}
	return nil
}

// logFlags adds --log-level and --log-format. The logger that they describe writes to standard error.
func logFlags(c *cobra.Command) func() (*slog.Logger, error) {
	level := c.Flags().String("log-level", "info", "log at this `LEVEL` and above: debug, info, warn or error")
	format := c.Flags().String("log-format", "text", "the `FORMAT` of the log: text or json")
	return func() (*slog.Logger, error) {
		var least slog.Level
		if least.UnmarshalText([]byte(*level)) != nil {
			return nil, fmt.Errorf("--log-level: %q is not debug, info, warn or error", *level)
		}
		o := &slog.HandlerOptions{Level: least}
		switch *format {
		case "text":
			return spoolLog(c, func(w io.Writer) slog.Handler { return slog.NewTextHandler(w, o) }), nil
		case "json":
			return spoolLog(c, func(w io.Writer) slog.Handler { return slog.NewJSONHandler(w, o) }), nil
		}
		return nil, fmt.Errorf("--log-format: %q is not text or json", *format)
	}
}

func recordFlags(c *cobra.Command, pcap, events *string) {
	c.Flags().StringVar(pcap, "pcap", "", "write a capture for Wireshark to `FILE`; - is standard output")
	c.Flags().StringVar(events, "events", "", "write every event as JSON Lines to `FILE`; - is standard output")
}

// recorded runs a server with the files of --pcap and --events, which may not be among its inputs.
// serve calls Begin once it has started. A failed write ends the context that it is given.
func recorded(ctx context.Context, log *slog.Logger, pcap, events string, inputs []string, origin time.Time, serve func(context.Context, *record.Live) error) error {
	if err := outfile.Distinct([]string{pcap, events}, inputs); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	recorder, err := record.OpenLive(pcap, events, origin, log, stop)
	if err != nil {
		return err
	}
	return errors.Join(serve(ctx, recorder), recorder.Close())
}

func newPace(speed float64) (*live.Pace, error) {
	p, err := live.NewPace(clock.New(), speed)
	return p, inFlag("--speed", err)
}
