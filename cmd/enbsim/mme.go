package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/s1ap"
)

func mmeCommand() *cobra.Command {
	return coreCommand(&cobra.Command{
		Use:   "mme",
		Short: "Be an MME for real CBCs and eNBs",
		Long: "Be an MME that takes eNBs on S1 and CBCs on SBc, and relays warnings between them.\n\n" +
			"SIGINT, SIGTERM or SIGHUP ends it with exit 0.",
		Example: "  enbsim mme --s1 sctp+udp://127.0.0.1:36412 --sbc sctp+udp://127.0.0.1:29168 --pcap mme.pcapng",
	}, ranSide{&terms.S1, wire.S1AP, "s1", "eNBs", mme.MaxPLMNs})
}

func amfCommand() *cobra.Command {
	return coreCommand(&cobra.Command{
		Use:   "amf",
		Short: "Be an AMF with its PWS-IWF for real CBCs, gNBs and ng-eNBs",
		Long: "Be an AMF with its PWS-IWF. It takes gNBs and ng-eNBs on NG and CBCs on SBc, and relays warnings between them.\n" +
			"A request goes to gNBs if it has the RAT Selector 5GS, and otherwise to ng-eNBs.\n\n" +
			"SIGINT, SIGTERM or SIGHUP ends it with exit 0.",
		Example: "  enbsim amf --ng sctp+udp://127.0.0.1:38412 --sbc sctp+udp://127.0.0.1:29168 --pcap amf.pcapng",
	}, ranSide{&terms.NG, wire.NGAP, "ng", "gNBs and ng-eNBs", ngap.MaxPLMNs})
}

// ranSide is the interface on which a core node takes base stations.
type ranSide struct {
	*terms.Interface
	protocol    *wire.Protocol
	flag, nodes string
	maxPLMNs    int
}

func coreCommand(c *cobra.Command, ran ranSide) *cobra.Command {
	o := mmeserver.Options{AMF: ran.protocol == wire.NGAP, Network: new(transport.Network), Clock: clock.New()}
	var pcap, events string
	var plmns []string
	c.Args = needArgs(0, 0, "only flags")
	logger, bench := logFlags(c), benchFlags(c)
	c.RunE = func(c *cobra.Command, _ []string) (err error) {
		if o.Log, err = logger(); err != nil {
			return err
		}
		if err := cmp.Or(checkURLs("--"+ran.flag, ran.protocol, transport.Check, o.S1...), checkURLs("--sbc", wire.SBcAP, transport.Check, o.SBc...)); err != nil {
			return err
		}
		if c.Flags().Changed("plmn") && len(plmns) == 0 {
			return errors.New("--plmn is empty; give it a value, or leave it out")
		}
		if o.MME.PLMNs, err = ran.parsePLMNs(plmns); err != nil {
			return fmt.Errorf("--plmn: %w", err)
		}
		if err := s1ap.CheckName(o.MME.Name); err != nil {
			return fmt.Errorf("--name: %w", err)
		}
		if err := bench.apply(&o, o.Node()); err != nil {
			return err
		}
		o.Origin = o.Clock.Now()
		return recorded(c.Context(), o.Log, pcap, events, nil, o.Origin, func(ctx context.Context, recorder *record.Live) error {
			recorder.Start(o.MME.Name, nil, 0)
			o.Sink = recorder
			server, err := mmeserver.Listen(o)
			if err != nil {
				return err
			}
			recorder.Begin()
			server.Run(ctx)
			return nil
		})
	}
	flags := c.Flags()
	flags.StringArrayVar(&o.S1, ran.flag, []string{fmt.Sprint("sctp://127.0.0.1:", ran.protocol.Port)}, "listen for "+ran.nodes+" on this `URL`; repeatable")
	flags.StringArrayVar(&o.SBc, "sbc", []string{"sctp://127.0.0.1:29168"}, "listen for CBCs on this `URL`; repeatable")
	flags.StringSliceVar(&plmns, "plmn", nil, "serve only this `PLMN`, as in 001-01; repeatable (default: any)")
	flags.StringVar(&o.MME.Name, "name", "enbsim", "the "+ran.Peer+"'s `NAME` in "+ran.Setup)
	recordFlags(c, &pcap, &events)
	return c
}

func (ran ranSide) parsePLMNs(texts []string) (plmns []cells.PLMN, err error) {
	for _, s := range texts {
		p, err := cells.ParsePLMN(s)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(plmns, p) {
			plmns = append(plmns, p)
		}
	}
	if len(plmns) > ran.maxPLMNs {
		return nil, fmt.Errorf("%d PLMNs are too many; %s names at most %d", len(plmns), ran.Setup, ran.maxPLMNs)
	}
	return plmns, nil
}

// bench is the flags that say how an MME treats its CBCs.
type bench struct {
	release *ap.Release
	rules   []string
	merge   time.Duration
	limit   int
}

func benchFlags(c *cobra.Command) *bench {
	b, flags := &bench{release: sbcReleaseFlag(c)}, c.Flags()
	flags.StringArrayVar(&b.rules, "misbehave", nil, "misbehave by this `RULE`, as in silent,count=1 or late=3s,on=stop; repeatable")
	flags.DurationVar(&b.merge, "merge-indications", 0, "hold a result for up to this `TIME`, so that those of one request share an indication")
	flags.IntVar(&b.limit, "max-indication", 0, "split an indication that has more than so many `OCTETS`")
	return b
}

// apply fills in the options of some nodes.
func (b *bench) apply(o *mmeserver.Options, nodes ...trace.Node) (err error) {
	o.MME.SBcRelease, o.MME.Merge, o.MME.MaxIndication = *b.release, cells.TimeOf(b.merge), b.limit
	o.Rules, err = mme.ParseRules(b.rules, nodes)
	return cmp.Or(inFlag("--misbehave", err), inFlag("--merge-indications", mme.CheckMerge(b.merge)), inFlag("--max-indication", mme.CheckMaxIndication(b.limit)))
}

func sbcReleaseFlag(c *cobra.Command) *ap.Release {
	release := new(ap.Release)
	c.Flags().Func("sbc-release", "the `RELEASE` of SBc-AP: 15; 18, which names the eNBs that broadcast nowhere; or 8, which counts broadcasts from 1 (default 15)", func(s string) error {
		r, known := map[string]ap.Release{"8": 8, "15": 15, "18": 18}[s]
		if *release = r; !known {
			return errors.New("write 8, 15 or 18")
		}
		return nil
	})
	return release
}
