package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/scenario/capalert"
)

type capFlags struct {
	network, geocodes, profile, messageID string
	usLimits                              bool
}

func capCommand() *cobra.Command {
	var f capFlags
	c := &cobra.Command{
		Use:   "cap FILE...",
		Short: "Turn CAP alerts into a scenario",
		Long: "Print a scenario that broadcasts OASIS CAP alerts, which may be in an EDXL envelope or an Atom feed.\n" +
			"Among several, an Update replaces and a Cancel kills what it refers to. Notes on what was chosen,\n" +
			"shortened or could not be used go to standard error, and into the scenario as comments.\n\n" +
			"Exit 0: the scenario was printed. Exit 2: bad input.",
		Example: "  enbsim cap scenarios/flood.cap.xml > flood.yaml\n  enbsim cap alert.xml update.xml cancel.xml --network city.yaml > storm.yaml\n" +
			"  enbsim cap amber.xml --network state.yaml --geocodes counties.csv --us-limits > amber.yaml",
		Args: needArgs(1, -1, "one or more CAP files"),
		RunE: f.run,
	}
	flags := c.Flags()
	flags.StringVar(&f.network, "network", "", "choose cells by position or coverage from the network in `FILE`; default: make a small one")
	flags.StringVar(&f.geocodes, "geocodes", "", "place geocodes by the CSV `FILE`, which has the column geocode and one of cell, tai and eai")
	flags.StringVar(&f.profile, "profile", capalert.AutoProfile, "take the identifier and the text as this `COUNTRY` does: "+strings.Join(capalert.ProfileNames(), ", "))
	flags.StringVar(&f.messageID, "message-id", "", "send every alert with this identifier: a `NUMBER` such as 4370, or a name such as amber")
	flags.BoolVar(&f.usLimits, "us-limits", false, "hold the coordinates to the 10 shapes and 100 points of US Wireless Emergency Alerts")
	cobra.CheckErr(c.RegisterFlagCompletionFunc("profile", cobra.FixedCompletions(capalert.ProfileNames(), cobra.ShellCompDirectiveNoFileComp)))
	return c
}

func (f *capFlags) run(c *cobra.Command, args []string) (err error) {
	given, o := c.Flags().Changed, capalert.Options{USLimits: f.usLimits}
	if given("geocodes") && !given("network") {
		return errors.New("--geocodes names the cells of a network; give --network too")
	}
	if o.Profile, err = capalert.ParseProfile(f.profile); err != nil {
		return fmt.Errorf("--profile: %w", err)
	}
	if o.MessageID.Present = given("message-id"); o.MessageID.Present {
		if o.MessageID.Value, err = cbs.ParseMessageIdentifier(f.messageID); err != nil {
			return fmt.Errorf("--message-id: %w", err)
		}
	}
	var alerts []*capalert.Alert
	for _, file := range args {
		found, err := capalert.Load(file)
		if err != nil {
			return err
		}
		alerts = append(alerts, found...)
	}
	if given("network") {
		if o.Network, err = capalert.LoadNetwork(f.network); err == nil && given("geocodes") {
			err = o.Network.LoadGeocodes(f.geocodes)
		}
		if err != nil {
			return err
		}
	}
	yaml, notes, err := capalert.Convert(alerts, o)
	if err != nil {
		return err
	}
	for _, note := range notes {
		fmt.Fprintln(c.ErrOrStderr(), "note:", note)
	}
	_, err = c.OutOrStdout().Write(yaml)
	return err
}
