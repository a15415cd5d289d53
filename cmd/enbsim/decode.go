package main

import (
	"errors"
	"fmt"
	"os/signal"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/listing"
	"github.com/enbsim/enbsim/internal/capture/replay"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
)

type decodeFlags struct {
	proto, dcs          string
	release, sbcRelease int
	lenient, all        bool
	asJSON, scenario    bool
}

func decodeCommand() *cobra.Command {
	var f decodeFlags
	c := &cobra.Command{
		Use:   "decode HEX...|FILE|-",
		Short: "Explain a PDU in hex, or a capture",
		Long: "Explain a PDU given in hex, or the messages of a pcap or pcapng capture.\n" +
			"Hex may have spaces, colons, commas or 0x, or be a C array, a dump with offsets or a modem's +CBM: lines.\n\n" +
			"Exit 0: a receiver would accept it. Exit 1: it would refuse it. Exit 2: bad input.",
		Example: "  enbsim decode --proto s1ap 002b000f000002006f00021112007000023000\n" +
			"  enbsim decode lab.pcapng --json\n  enbsim decode lab.pcapng --scenario > replay.yaml",
		Args: needArgs(1, -1, "hex, a file of hex, a capture, or - for standard input"),
		RunE: f.run,
	}
	flags := c.Flags()
	flags.StringVar(&f.proto, "proto", "", "the `PROTOCOL`: "+strings.Join(explain.FormatNames(), ", ")+"; default: try each")
	flags.StringVar(&f.dcs, "dcs", "", "the data coding `SCHEME` of cbdata, as in 0x48; default: guess the alphabet")
	flags.IntVar(&f.release, "release", 17, "receive S1AP as this `RELEASE` does: 17 or 8")
	flags.IntVar(&f.sbcRelease, "sbc-release", 15, "receive SBc-AP as this `RELEASE` does: 8, or 15 or 18, which read alike")
	flags.BoolVar(&f.lenient, "lenient", false, "accept IEs out of order, empty flags and forbidden characters in names, with a note")
	flags.BoolVar(&f.all, "all", false, "list every air frame of a capture, and fold no repeats")
	flags.BoolVar(&f.asJSON, "json", false, "print JSON")
	flags.BoolVar(&f.scenario, "scenario", false, "print a scenario that replays a capture's warning requests")
	cobra.CheckErr(c.RegisterFlagCompletionFunc("proto", cobra.FixedCompletions(explain.FormatNames(), cobra.ShellCompDirectiveNoFileComp)))
	return c
}

// options returns a nil format if none is named.
func (f *decodeFlags) options() (format *explain.Format, o explain.Options, err error) {
	o.Lenient = f.lenient
	if f.release == 8 {
		o.Release = 8
	}
	if f.sbcRelease == 8 {
		o.SBcRelease = 8
	}
	dcs, isNumber := cells.ParseNumber(f.dcs)
	o.Scheme = pws.Optional[pws.DataCodingScheme]{Value: pws.DataCodingScheme(dcs), Present: f.dcs != ""}
	switch {
	case f.release != 8 && f.release != 17:
		err = fmt.Errorf("--release is 17 or 8, not %d", f.release)
	case f.sbcRelease != 8 && f.sbcRelease != 15 && f.sbcRelease != 18:
		err = fmt.Errorf("--sbc-release is 8, 15 or 18, not %d", f.sbcRelease)
	case o.Scheme.Present && (!isNumber || dcs > 0xff):
		err = fmt.Errorf("--dcs: %q is not a number from 0 to 255, as in 15 or 0x0f", f.dcs)
	case f.scenario && f.asJSON:
		err = errors.New("--scenario prints YAML; leave out --json")
	case f.proto != "":
		if format, err = explain.ParseFormat(f.proto); err != nil {
			err = fmt.Errorf("--proto: %w", err)
		}
	}
	return format, o, err
}

func (f *decodeFlags) run(c *cobra.Command, args []string) error {
	format, o, err := f.options()
	if err != nil {
		return err
	}
	signal.Reset() // there is no file to finish, and a read of a pipe cannot be cancelled
	in, err := listing.Open(args, c.InOrStdin())
	if err != nil {
		return err
	}
	defer in.Close()
	p := listing.NewPrinter(c.OutOrStdout(), f.asJSON, len(in.PDUs) != 1)
	switch {
	case in.Capture != nil:
		err = f.capture(c, in, format, o, p)
	case f.scenario:
		err = errors.New("--scenario needs a pcap or pcapng capture, and this is hex")
	case in.FromModem && format == nil:
		err = listing.Hex(in.PDUs, &explain.CellBroadcast, o, p)
	default:
		err = listing.Hex(in.PDUs, format, o, p)
	}
	if err == nil && p.Refused() {
		return exitFailed
	}
	return err
}

func (f *decodeFlags) capture(c *cobra.Command, in *listing.Input, format *explain.Format, o explain.Options, p *listing.Printer) error {
	var assume *wire.Protocol
	if format != nil {
		if assume = format.Link(); assume == nil {
			return fmt.Errorf("with a capture, --proto names the protocol on unknown ports: %s", words.Brief(wire.Protocols, len(wire.Protocols)))
		}
	}
	if !f.scenario {
		summary, err := listing.Capture(in.Capture, assume, o, f.all, p)
		if err != nil && summary.Frames == 0 {
			return in.Wrap(err)
		}
		return p.Close(&summary)
	}
	yaml, notes, err := replay.Scenario(filepath.Base(in.Name), in.Capture, assume, o.Options)
	for _, note := range notes {
		fmt.Fprintln(c.ErrOrStderr(), "note:", note)
	}
	if err != nil {
		return in.Wrap(err)
	}
	_, err = c.OutOrStdout().Write(yaml)
	return err
}
