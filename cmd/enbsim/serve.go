package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/sandbox/web"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/wire"
)

type serveOptions struct {
	network, pcap, events string
	air                   string
	mmes, amfs, cells     []string
	speed                 float64
	connectRate           int
	page                  pageOptions
}

func serveCommand() *cobra.Command {
	var o serveOptions
	c := &cobra.Command{
		Use:   "serve --network FILE {--mme URL | --amf URL}...",
		Short: "Run eNBs and gNBs in real time, connected to MMEs and AMFs",
		Long: "Run the eNBs of a network in real time. Each connects to every MME, and reconnects when it must.\n" +
			"Its gNBs and ng-eNBs connect to every AMF in the same way.\n\n" +
			"A URL is sctp://HOST:PORT for the kernel's SCTP, or sctp+udp://HOST:PORT for SCTP in UDP.\n" +
			"SIGINT, SIGTERM or SIGHUP ends it with exit 0.",
		Example: "  enbsim serve --network network.yaml --mme sctp://127.0.0.1:36412 --pcap live.pcapng",
		Args:    needArgs(0, 0, "only flags"),
	}
	flags := c.Flags()
	flags.StringVar(&o.network, "network", "", "read the eNBs from `FILE`, a network or a scenario")
	flags.StringArrayVar(&o.mmes, "mme", nil, "connect to the MME at `URL`; repeat it for a pool")
	flags.StringArrayVar(&o.amfs, "amf", nil, "connect gNBs and ng-eNBs to the AMF at `URL`; repeat it for a pool")
	recordFlags(c, &o.pcap, &o.events)
	flags.StringVar(&o.air, "air", "", "send the cells' frames to `udp://HOST:PORT` as srsRAN does; udp:// alone is 127.0.0.1:5847")
	flags.StringSliceVar(&o.cells, "cells", nil, "record and send only these `CELLS`: 411/1, an eNB's 411, tai:001-01/7 or eai:130001")
	flags.Float64Var(&o.speed, "speed", 1, "run the air `N` times as fast as the clock")
	flags.IntVar(&o.connectRate, "connect-rate", 500, "open at most `N` associations a second to each MME or AMF; 0 is no limit")
	o.page.flags(c, "")
	logger := logFlags(c)
	c.RunE = func(c *cobra.Command, _ []string) error {
		log, err := logger()
		if err != nil {
			return err
		}
		if err := o.check(); err != nil {
			return err
		}
		return o.serve(c.Context(), log)
	}
	return c
}

func (o *serveOptions) check() error {
	switch {
	case o.network == "":
		return errors.New("serve needs --network FILE; see enbsim serve --help")
	case len(o.mmes)+len(o.amfs) == 0:
		return errors.New("serve needs --mme URL, such as sctp://127.0.0.1:36412, or --amf URL; see enbsim serve --help")
	case o.page.token != "" && o.page.address == "":
		return errors.New("--token guards the page, which needs --http ADDR")
	case o.cells != nil && len(o.cells) == 0:
		return errors.New("--cells is empty; give it a value, or leave it out")
	case o.connectRate < 0:
		return fmt.Errorf("--connect-rate is a number of associations a second, or 0 for no limit, not %d", o.connectRate)
	}
	return cmp.Or(checkURLs("--mme", wire.S1AP, transport.CheckPeer, o.mmes...), checkURLs("--amf", wire.NGAP, transport.CheckPeer, o.amfs...))
}

func (o *serveOptions) serve(ctx context.Context, log *slog.Logger) error {
	network, err := scenario.LoadNetwork(o.network)
	if err != nil {
		return err
	}
	config := enbserver.Config{Network: network.Network, Options: network.Options, MMEs: o.mmes, AMFs: o.amfs,
		Transport: new(transport.Network), ConnectRate: o.connectRate, Log: log}
	if o.cells != nil {
		if config.Cells, err = sim.Select(network.Network, o.cells); err != nil {
			return fmt.Errorf("--cells: %w", err)
		}
	}
	if o.air != "" {
		if config.Air, err = macnet.Dial(ctx, o.air, log); err != nil {
			return fmt.Errorf("--air: %w", err)
		}
	}
	if config.Pace, err = newPace(o.speed); err != nil {
		return err
	}
	err = recorded(ctx, log, o.pcap, o.events, network.Inputs, config.Pace.Origin(), func(ctx context.Context, recorder *record.Live) error {
		if recorder.Start("serve", network.Network, 0); len(recorder.Tee) > 0 {
			config.Record = recorder
		}
		run, err := o.page.live(network, config, o.speed)
		if err != nil {
			return err
		}
		recorder.Begin()
		for _, note := range network.Notes {
			log.Warn("network file", "note", note)
		}
		o.announce(network.Network, log)
		return run(ctx)
	})
	if err != nil {
		return err
	}
	log.Info("stopped")
	return nil
}

// announce says what is served, and which nodes have nobody to connect to.
func (o *serveOptions) announce(n *cells.Network, log *slog.Logger) {
	enbs, ngENBs, gnbs := n.Nodes()
	args := []any{"enbs", enbs, "cells", n.Cells(), "mmes", len(o.mmes), "speed", o.speed}
	if ngENBs+gnbs > 0 {
		args = append(args, "gnbs", gnbs, "ng_enbs", ngENBs, "amfs", len(o.amfs))
	}
	log.Info("serving", args...)
	if enbs > 0 && len(o.mmes) == 0 {
		log.Warn("the eNBs connect to nothing; add --mme URL")
	}
	if ngENBs+gnbs > 0 && len(o.amfs) == 0 {
		log.Warn("the gNBs and ng-eNBs connect to nothing; add --amf URL")
	}
}

// live returns what runs the eNBs until its context ends, with the page if --http asks for it.
func (o *pageOptions) live(network *scenario.Network, config enbserver.Config, speed float64) (func(context.Context) error, error) {
	if o.address == "" {
		server, err := enbserver.New(config)
		return server.Run, err
	}
	site, err := web.ForLive(network, config, speed)
	if err != nil {
		return nil, err
	}
	page, err := o.open(site)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context) error {
		config.Log.Info("the page is ready", "url", page.URL())
		return beside(ctx, page, site.Live.Run)
	}, nil
}

// beside serves a page while something runs. When either ends, so does the other.
func beside(ctx context.Context, page *web.Server, run func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	served := make(chan error)
	go func() {
		err := page.Serve(ctx)
		stop()
		served <- err
	}()
	err := run(ctx)
	stop()
	return errors.Join(err, <-served)
}
