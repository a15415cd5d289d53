package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/sandbox/web"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
)

// realCBC is the flags with which the sandbox takes real CBCs in place of its own.
type realCBC struct {
	mmes, amfs []string
	bench      *bench
	logger     func() (*slog.Logger, error)
}

func realCBCFlags(c *cobra.Command) *realCBC {
	o := &realCBC{bench: benchFlags(c), logger: logFlags(c)}
	c.Flags().StringArrayVar(&o.mmes, "sbc", nil, "take real CBCs at an MME on this `URL`, in place of the page's own; repeat it for a pool")
	c.Flags().StringArrayVar(&o.amfs, "sbc-amf", nil, "the same `URL` for an AMF; default: a free port, if the network needs one")
	return o
}

func (o *realCBC) wanted() bool { return len(o.mmes)+len(o.amfs) > 0 }

func (o *realCBC) check(c *cobra.Command) error {
	for _, name := range []string{"sbc-release", "misbehave", "merge-indications", "max-indication", "log-level", "log-format"} {
		if c.Flags().Changed(name) && !o.wanted() {
			return fmt.Errorf("--%s is for a real CBC, and needs --sbc URL", name)
		}
	}
	return cmp.Or(checkURLs("--sbc", wire.SBcAP, transport.Check, o.mmes...), checkURLs("--sbc-amf", wire.SBcAP, transport.Check, o.amfs...))
}

// pools returns the URLs of the MMEs and the AMFs, so that every base station has one or the other.
func (o *realCBC) pools(n *scenario.Network) (mmes, amfs []string, err error) {
	enbs, ngENBs, gnbs := n.Nodes()
	switch mmes, amfs = o.mmes, o.amfs; {
	case enbs+ngENBs+gnbs == 0:
		err = errors.New("--sbc: the network has no base station; for service areas, use enbsim rnc")
	case enbs == 0:
		mmes, amfs = nil, append(mmes, amfs...)
	case ngENBs+gnbs == 0 && amfs != nil:
		err = errors.New("--sbc-amf: the network has no gNB or ng-eNB for an AMF to serve")
	case mmes == nil:
		mmes = []string{transport.AnyPort(amfs[0], wire.SBcAP)}
	case amfs == nil && ngENBs+gnbs > 0:
		amfs = []string{transport.AnyPort(mmes[0], wire.SBcAP)}
	}
	return mmes, amfs, err
}

func (o *realCBC) run(c *cobra.Command, n *scenario.Network, page *pageOptions, speed float64) error {
	mmes, amfs, err := o.pools(n)
	if err != nil {
		return err
	}
	var core mmeserver.Options
	if err := o.bench.apply(&core, mmeserver.PoolNodes(len(mmes), len(amfs))...); err != nil {
		return err
	}
	if core.Log, err = o.logger(); err != nil {
		return err
	}
	// The page has what the base stations do, and the log is left to the MMEs.
	stations := enbserver.Config{Network: n.Network, Options: n.Options, Transport: new(transport.Network), Log: slog.New(slog.DiscardHandler)}
	if stations.Pace, err = newPace(speed); err != nil {
		return err
	}
	bench, err := web.ForCBC(n, stations, speed, core, mmes, amfs)
	if err != nil {
		return err
	}
	server, err := page.open(bench.Config)
	if err != nil {
		bench.Pool.Close()
		return err
	}
	if len(n.RNC.Areas()) > 0 {
		core.Log.Warn("the service areas are left out; enbsim rnc serves those to a real CBC")
	}
	return beside(c.Context(), server, func(ctx context.Context) error {
		return bench.Run(ctx, func() {
			text := ""
			for _, m := range bench.Pool.Members() {
				text += fmt.Sprintf("%s takes CBCs at %s\n", m.Node.Name, m.URL)
			}
			fmt.Fprintf(c.OutOrStdout(), "%sThe sandbox is at %s\nCtrl-C ends it.\n", text, server.URL())
		})
	})
}
