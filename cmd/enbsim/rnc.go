package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/live/rncserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
)

func rncCommand() *cobra.Command {
	o := rncserver.Options{Transport: new(transport.Network)}
	var file, pcap, events string
	var speed float64
	c := &cobra.Command{
		Use:   "rnc --network FILE",
		Short: "Be a UMTS RNC that answers a CBC in SABP",
		Long: "Be a UMTS RNC that answers a CBC in SABP, on TCP. It takes these lines on standard input:\n\n" +
			"  fail AREA...      take service areas out of service; an AREA is LAC/SAC, or all\n" +
			"  restart AREA...   put them in service with no messages\n" +
			"  resume AREA...    put them in service with the messages that they had\n\n" +
			"SIGINT, SIGTERM or SIGHUP ends it with exit 0.",
		Example: "  enbsim rnc --network scenarios/umts.yaml --listen 127.0.0.1:3452 --pcap rnc.pcapng",
		Args:    needArgs(0, 0, "only flags"),
	}
	logger := logFlags(c)
	c.RunE = func(c *cobra.Command, _ []string) (err error) {
		if o.Log, err = logger(); err != nil {
			return err
		}
		if file == "" {
			return errors.New("rnc needs --network FILE; see enbsim rnc --help")
		}
		if err := errors.Join(checkSABPAddress("--listen", o.Listen, transport.Check), checkSABPAddress("--cbc", o.CBC, transport.CheckPeer)); err != nil {
			return err
		}
		network, err := scenario.LoadRNC(file)
		if err != nil {
			return err
		}
		if o.Pace, err = newPace(speed); err != nil {
			return err
		}
		return recorded(c.Context(), o.Log, pcap, events, network.Inputs, o.Pace.Origin(), func(ctx context.Context, recorder *record.Live) error {
			if recorder.Start("rnc", nil, 0); len(recorder.Tee) > 0 {
				o.Record = recorder
			}
			o.Network = network.RNC
			server, err := rncserver.Listen(o)
			if err != nil {
				return err
			}
			recorder.Begin()
			for _, note := range network.Notes {
				o.Log.Warn("network file", "note", note)
			}
			allowBackgroundReads()
			go server.Console(c.InOrStdin())
			server.Run(ctx)
			return nil
		})
	}
	flags := c.Flags()
	flags.StringVar(&file, "network", "", "read the service areas from `FILE`, a network or a scenario")
	flags.StringVar(&o.Listen, "listen", "127.0.0.1:3452", "listen on `ADDR`: HOST:PORT or tcp://HOST:PORT; port 0 picks a free one")
	flags.StringVar(&o.CBC, "cbc", "", "report Restart and Failure to the CBC that listens on `ADDR`")
	flags.Float64Var(&speed, "speed", 1, "run the air `N` times as fast as the clock")
	recordFlags(c, &pcap, &events)
	return c
}

func checkSABPAddress(flag, address string, check func(string, *wire.Protocol) error) error {
	err := check(address, wire.SABP)
	switch {
	case strings.HasPrefix(address, "mem://"):
		err = fmt.Errorf("%q would be inside this process; write HOST:PORT", address)
	case address != "" && strings.Trim(address, "0123456789") == "":
		err = fmt.Errorf("%s is only a port; write HOST:PORT, as in 127.0.0.1:%[1]s", address)
	}
	return inFlag(flag, err)
}
