package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/scenario/capalert"
)

func capCommand() *cobra.Command {
	var networkFile string
	c := &cobra.Command{
		Use:   "cap FILE...",
		Short: "Turn CAP alerts into a scenario",
		Long: "Print a scenario that broadcasts OASIS CAP 1.1 or 1.2 alerts. Among several files, an\n" +
			"Update replaces and a Cancel kills what it refers to. Notes on what was shortened or\n" +
			"could not be used go to standard error, and into the scenario as comments.\n\n" +
			"Exit 0: the scenario was printed. Exit 2: bad input.",
		Example: "  enbsim cap scenarios/flood.cap.xml > flood.yaml\n  enbsim cap alert.xml update.xml cancel.xml --network city.yaml > storm.yaml",
		Args:    needArgs(1, -1, "one or more CAP files"),
		RunE: func(c *cobra.Command, args []string) (err error) {
			alerts := make([]*capalert.Alert, len(args))
			for i, file := range args {
				if alerts[i], err = capalert.Load(file); err != nil {
					return err
				}
			}
			var network *capalert.Network
			if c.Flags().Changed("network") {
				if network, err = capalert.LoadNetwork(networkFile); err != nil {
					return err
				}
			}
			yaml, notes, err := capalert.Convert(alerts, network)
			if err != nil {
				return err
			}
			for _, note := range notes {
				fmt.Fprintln(c.ErrOrStderr(), "note:", note)
			}
			_, err = c.OutOrStdout().Write(yaml)
			return err
		},
	}
	c.Flags().StringVar(&networkFile, "network", "", "choose cells by position or coverage from the network in `FILE`; default: make a small one")
	return c
}
