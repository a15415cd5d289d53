package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/batch"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// listenFlags are those of a run on another eNB.
type listenFlags struct {
	probe.Options
	url, network, pcap, proto string
	strict                    report.Strictness
}

func (f *listenFlags) check(c *cobra.Command, list bool) error {
	listens := c.Flags().Changed("listen")
	for _, name := range []string{"network", "pcap", "wait", "timeout", "speed", "air", "proto"} {
		if c.Flags().Changed(name) && !listens {
			return fmt.Errorf("--%s is for testing another eNB; add --listen URL", name)
		}
	}
	switch unreachable := checkReachable("--listen", f.url); {
	case listens && list:
		return errors.New("--list runs nothing, so --listen would test no eNB; give one of them")
	case c.Flags().Changed("air") && f.AirURL == "":
		return errors.New("--air is empty; give it udp://HOST:PORT, or leave it out")
	case c.Flags().Changed("proto") && f.proto != wire.S1AP.Name && f.proto != wire.NGAP.Name:
		return fmt.Errorf("--proto is %q; give s1ap for an eNB, or ngap for a gNB or an ng-eNB", f.proto)
	case unreachable != nil:
		return unreachable
	case f.Wait <= 0 || f.Timeout <= 0:
		return errors.New("--wait and --timeout must be longer than 0, as in 30s")
	case !(f.Speed >= 0.001 && f.Speed <= 1e6):
		return fmt.Errorf("--speed is %v; give a factor from 0.001 to 1000000, as in 10", f.Speed)
	}
	return nil
}

// protocol is the one that --proto names, or else the only one that the network, the port or the scenarios allow.
func (f *listenFlags) protocol(suite []*scenario.Scenario) *wire.Protocol {
	var enbs int
	if f.Network != nil {
		enbs, _, _ = f.Network.Nodes()
	}
	switch {
	case f.proto == wire.S1AP.Name:
	case f.proto == wire.NGAP.Name, f.Network != nil && enbs == 0, strings.Contains(f.url+"?", fmt.Sprintf(":%d?", wire.NGAP.Port)),
		!slices.ContainsFunc(suite, func(s *scenario.Scenario) bool { return !conform.ForNG(s) }):
		return wire.NGAP
	}
	return wire.S1AP
}

func (f *listenFlags) run(c *cobra.Command, suite []*scenario.Scenario, junitPath string) ([]*sim.Result, error) {
	var inputs []string
	if f.network != "" {
		n, err := scenario.LoadNetwork(f.network)
		if err != nil {
			return nil, err
		}
		f.Network, inputs = n.Network, n.Inputs
		for _, note := range n.Notes {
			fmt.Fprintln(c.ErrOrStderr(), "enbsim:", words.Printable(note))
		}
	}
	f.Protocol = f.protocol(suite)
	if err := outfile.Distinct([]string{f.pcap, junitPath}, inputs); err != nil {
		return nil, err
	}
	junit, err := batch.CreateReport(junitPath, report.JUnit)
	if err != nil {
		return nil, err
	}
	defer junit.Abort()
	var results []*sim.Result
	var failed error
	f.Origin = time.Now()
	log := spoolLog(c, func(w io.Writer) slog.Handler { return slog.NewTextHandler(w, nil) })
	defer unspoolLog(c)
	err = recorded(c.Context(), log, f.pcap, "", nil, f.Origin, func(ctx context.Context, recorder *record.Live) error {
		if f.AirURL != "" {
			var err error
			if f.Air, f.AirURL, err = macnet.Listen(ctx, f.AirURL); err != nil {
				return fmt.Errorf("--air: %w", err)
			}
			f.OnAir = recorder.Datagram
		}
		l, err := new(transport.Network).Listen(f.url, f.Protocol)
		if err == nil {
			recorder.Begin()
			// Serials differ from run to run, as an eNB may remember those of the last.
			f.Notices, f.Sink, f.Serial = c.ErrOrStderr(), recorder, pws.SerialNumber(rand.Uint32())
			results, failed = probe.Run(ctx, l, suite, f.Options)
		}
		return err // the capture is kept even with no verdicts, since it shows what the eNB tried
	})
	if err := errors.Join(failed, err); err != nil {
		return results, err
	}
	return results, junit.Commit(&report.Runs{Results: results, Strict: f.strict})
}
