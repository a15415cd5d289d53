package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"os/signal"
	"strings"
	"syscall"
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

func recordFlags(c *cobra.Command, pcap, events *string) {
	c.Flags().StringVar(pcap, "pcap", "", "write a capture for Wireshark to `FILE`")
	c.Flags().StringVar(events, "events", "", "write every event as JSON Lines to `FILE`")
}

// recorded runs a server with the files of --pcap and --events, and puts them in place if it ends well.
// They may not be among its inputs. A failed write ends the context that serve is given.
func recorded(ctx context.Context, pcap, events string, inputs []string, origin time.Time, serve func(context.Context, *record.Recorder) error) error {
	if err := outfile.Distinct([]string{pcap, events}, inputs); err != nil {
		return err
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	recorder, err := record.Open(pcap, events, origin, stop)
	if err != nil {
		return err
	}
	defer recorder.Abort()
	if err := serve(ctx, recorder); err != nil {
		return err
	}
	return recorder.Commit()
}

func newPace(speed float64) (*live.Pace, error) {
	p, err := live.NewPace(clock.New(), speed)
	return p, inFlag("--speed", err)
}
