package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"syscall"

	"github.com/benbjohnson/clock"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/live/send"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
)

func sendCommand() *cobra.Command {
	var f send.Flags
	var out sendOutputs
	var to, wait, timeout string
	c := &cobra.Command{
		Use:   "send",
		Short: "Send one request to an MME, a PWS-IWF or an RNC, as a CBC",
		Long: "Send one warning or stop to an MME, as a CBC, and print the answer and the indications.\n" +
			"A PWS-IWF needs --rat: a request that has no RAT Selector, as without --rat nr, reaches no gNB.\n" +
			"With a tcp:// URL it speaks SABP to an RNC, and can also ask for a status or a load, or reset.\n\n" +
			"It answers a faulty message with an Error Indication, and says so if an indication never comes.\n" +
			"Exit 0: accepted. Exit 1: refused, or no answer, or with --strict any fault of the peer. Exit 2: bad input.",
		Example: "  enbsim send --to sctp+udp://127.0.0.1:29168 --message-id 4352 --serial 0x3000 \\\n" +
			"      --warning-type earthquake --text 'Strong shaking expected' --tais 001-01/7\n" +
			"  enbsim send --to sctp+udp://127.0.0.1:29168 --stop --message-id 4352 --serial 0x3000\n" +
			"  enbsim send --to sctp+udp://127.0.0.1:29168 --rat nr --message-id 4370 --serial 0x3000 --concurrent --text Flood --cells 411/1\n" +
			"  enbsim send --to tcp://127.0.0.1:3452 --load --service-areas 1/2",
		Args: needArgs(0, 0, "only flags"),
	}
	release := sbcReleaseFlag(c)
	c.RunE = func(c *cobra.Command, _ []string) error {
		if err := checkSendFlags(c.Flags()); err != nil {
			return err
		}
		if to == "" {
			return errors.New("send needs --to, the MME's URL, as in sctp://127.0.0.1:29168")
		}
		protocol := wire.SBcAP
		if strings.HasPrefix(to, "tcp://") {
			protocol, wait = wire.SABP, "0s"
		}
		if _, err := transport.Peer(to, protocol); err != nil {
			return fmt.Errorf("--to: %w", err)
		}
		if err := checkSendProtocol(c.Flags(), protocol); err != nil {
			return err
		}
		waitFor, err := scenario.ParseTime(wait)
		if err != nil {
			return fmt.Errorf("--wait: %w", err)
		}
		limit, err := scenario.ParseTime(timeout)
		if err != nil || limit == 0 {
			return fmt.Errorf("--timeout: %q is not a time above 0, such as 5s", timeout)
		}
		var request send.Request
		if protocol == wire.SABP {
			request, err = f.SABP()
		} else {
			request, err = f.SBcAP(*release, waitFor > 0)
		}
		if err != nil {
			return err
		}
		return out.exchange(c, to, request, send.Options{Timeout: limit.Duration(), Wait: waitFor.Duration(), Clock: clock.New()})
	}
	flags := c.Flags()
	flags.SortFlags = false
	flags.StringVar(&to, "to", "", "the `URL` of an MME or a PWS-IWF, sctp://HOST:PORT or sctp+udp://HOST:PORT, or of an RNC, tcp://HOST:PORT")
	flags.StringVar(&f.MessageID, "message-id", "", "the message identifier: a `NUMBER` such as 4352, or a name such as earthquake")
	flags.StringVar(&f.Serial, "serial", "", "the serial `NUMBER`, as in 0x3000")
	flags.StringVar(&f.Text, "text", "", "the `TEXT`; its coding is chosen from it")
	flags.StringVar(&f.Language, "language", "", "the text's ISO 639-1 `CODE`, as in en")
	flags.StringVar(&f.WarningType, "warning-type", "", "add an ETWS primary of this `TYPE`: a name such as earthquake, or 16 bits such as 0x0180")
	flags.StringVar(&f.SecurityInfo, "security-info", "", "the Warning Security Information: 50 octets in `HEX`")
	flags.StringArrayVar(&f.Circles, "circle", nil, "add a circle to the Warning Area Coordinates: `LAT,LON,KM`; repeatable")
	flags.StringArrayVar(&f.Polygons, "polygon", nil, "add a polygon to them: `POINTS` as LAT,LON with spaces between; repeatable")
	flags.StringVar(&f.MaxWait, "max-wait", "", "the `SECONDS` that a handset may take to find its position, up to 255")
	flags.StringVar(&f.Coordinates, "coordinates", "", "the Warning Area Coordinates in `HEX`, in place of shapes")
	flags.StringVar(&f.Period, "period", "0s", "the `TIME` between broadcasts, up to 131071s")
	flags.StringVar(&f.Broadcasts, "broadcasts", "1", "broadcast `N` times; 0 is endless, with --concurrent or at an RNC")
	flags.BoolVar(&f.Concurrent, "concurrent", false, "set the Concurrent Warning Message Indicator, as for CMAS")
	flags.BoolVar(&f.Stop, "stop", false, "stop the warning instead")
	flags.BoolVar(&f.StopAll, "stop-all", false, "stop every warning in the area")
	flags.StringSliceVar(&f.Cells, "cells", nil, "the area as `CELLS`: 411/1, 001-01/411/1, 411/short_macro/1, 411/long_macro/1, 411/home or 0x0019b01")
	flags.StringSliceVar(&f.TAIs, "tais", nil, "the area as `TAIS`, as in 001-01/7; they also pick the eNBs")
	flags.StringSliceVar(&f.EAIs, "eais", nil, "the area as `EAIS`, as in 130001")
	flags.StringSliceVar(&f.ListOfTAIs, "list-of-tais", nil, "go only to the eNBs that serve these `TAIS`")
	flags.StringVar(&f.ENB, "enb", "", "go only to the eNB with this Global eNB `ID`: 411 or 001-01/411")
	flags.StringVar(&f.RAT, "rat", "", "to a PWS-IWF: the `RAT`, nr for gNBs or eutra for ng-eNBs; the area and the TAIs then go in the 5GS IEs")
	flags.StringVar(&f.GNB, "gnb", "", "to a PWS-IWF: go only to the gNB with this `ID`: 411, 001-01/411, or 411:32 if it has 32 bits and not 22")
	flags.StringVar(&f.PLMN, "plmn", "001-01", "the `PLMN` of the cells, eNB and service areas that are written without one")
	flags.StringVar(&f.OMCID, "omc-id", "", "the OMC ID: 1 to 20 octets in `HEX`")
	flags.StringSliceVar(&f.ServiceAreas, "service-areas", nil, "to an RNC: the `AREAS`, as LAC/SAC or PLMN/LAC/SAC")
	flags.StringVar(&f.OldSerial, "old-serial", "", "to an RNC: replace the message with this serial `NUMBER`")
	flags.StringVar(&f.Category, "category", "", "to an RNC: the `CATEGORY`: high, normal or background")
	flags.BoolVar(&f.Status, "status", false, "to an RNC: ask how often the message has gone out")
	flags.BoolVar(&f.Load, "load", false, "to an RNC: ask for the free bandwidth")
	flags.BoolVar(&f.Reset, "reset", false, "to an RNC: stop every message in the areas")
	flags.StringVar(&f.Raw, "raw", "", "send these octets in `HEX`, valid or not")
	flags.StringVar(&wait, "wait", "1s", "print indications for this `TIME` after the answer; 0 asks for none")
	flags.StringVar(&timeout, "timeout", "5s", "the `TIME` allowed for connecting, and again for the answer")
	flags.StringVar(&out.pcap, "pcap", "", "write a capture for Wireshark to `FILE`; - is standard output")
	flags.BoolVar(&out.json, "json", false, "print the result and every message as JSON")
	flags.BoolVar(&out.strict, "strict", false, "exit 1 also for a faulty message, a wrong PPID, or an indication that never came")
	return c
}

// sendOutputs say how send reports.
type sendOutputs struct {
	pcap         string
	json, strict bool
}

// exchange connects, sends the request, and turns what comes of it into the outputs and the exit code.
func (out sendOutputs) exchange(c *cobra.Command, to string, request send.Request, o send.Options) error {
	if out.json && out.pcap == outfile.Stdout {
		return errJSONTakesStdout
	}
	outliveReaders()
	ctx, stop := context.WithCancel(c.Context())
	defer stop()
	o.Origin = o.Clock.Now()
	recorder, err := record.Open(out.pcap, "", o.Origin, stop)
	if err != nil {
		return err
	}
	defer recorder.Abort()
	var transcript send.Transcript
	if o.Sink, o.Out = recorder, reportStream(c, out.pcap); out.json {
		o.Sink, o.Out = observe.Tee{recorder, &transcript}, io.Discard
	}
	dialing, cancel := context.WithTimeout(ctx, o.Timeout)
	defer cancel()
	var result send.Result
	conn, why := new(transport.Network).Dial(dialing, to, request.Protocol)
	switch {
	case why == nil:
		if result, why = send.Exchange(ctx, conn, request, o); result.Verdict == send.Accepted {
			why = nil // it was only the wait for indications that was cut short
		}
		if err := recorder.Commit(); err != nil {
			return err
		}
	case errors.Is(why, transport.ErrNoKernel):
		return why
	case errors.Is(why, context.DeadlineExceeded):
		why = fmt.Errorf("connect to %s: no answer within %s", to, o.Timeout)
	case errors.Is(why, syscall.ECONNREFUSED) && request.Protocol == wire.SBcAP:
		why = fmt.Errorf("%w; in some MMEs SBc-AP is off until it is configured", why)
	}
	if out.json {
		_ = transcript.JSON(c.OutOrStdout(), result, why, request.Options) // see stdout.account
	}
	switch {
	case result.Verdict == send.Accepted && !out.strict:
		return nil
	case ctx.Err() != nil:
		return exitInterrupted
	case result.Verdict == send.Accepted && len(result.Faults) == 0:
		return nil
	case why != nil:
		fmt.Fprintln(c.ErrOrStderr(), "enbsim:", why)
	}
	return exitFailed
}

// checkSendProtocol refuses the flags that only the other protocol has.
func checkSendProtocol(flags *pflag.FlagSet, protocol *wire.Protocol) error {
	foreign, peer := "service-areas old-serial category status load reset", "an RNC, whose URL begins with tcp://"
	if protocol == wire.SABP {
		foreign, peer = "concurrent stop-all cells tais eais list-of-tais enb gnb rat omc-id wait sbc-release circle polygon max-wait coordinates", "an MME, and tcp:// is an RNC"
	}
	for name := range strings.FieldsSeq(foreign) {
		if flags.Changed(name) {
			return fmt.Errorf("--%s is for %s", name, peer)
		}
	}
	return nil
}

// checkSendFlags refuses what would otherwise be dropped in silence. An empty --cells would mean every cell.
func checkSendFlags(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		if v, kind := f.Value.String(), f.Value.Type(); kind == "string" && v == "" || kind == "stringSlice" && v == "[]" {
			err = fmt.Errorf("--%s is empty; give it a value, or leave it out", f.Name)
		}
	})
	const content = "text language warning-type period broadcasts concurrent enb gnb old-serial category security-info circle polygon max-wait coordinates"
	for _, rule := range []struct{ flag, excludes string }{
		{"raw", content + " message-id serial stop stop-all cells tais eais list-of-tais rat omc-id service-areas status load reset"},
		{"status", content + " stop"}, {"load", content + " message-id serial stop status"}, {"reset", content + " message-id serial stop status load"},
		{"stop", content}, {"stop-all", content}, {"cells", "tais eais"}, {"tais", "eais"}, {"gnb", "enb"},
		{"coordinates", "circle polygon max-wait"},
	} {
		for other := range strings.FieldsSeq(rule.excludes) {
			if err == nil && flags.Changed(rule.flag) && flags.Changed(other) {
				err = fmt.Errorf("--%s does not go with --%s", other, rule.flag)
			}
		}
	}
	return err
}
