package main

import (
	"cmp"
	"fmt"
	"os"

	"github.com/benbjohnson/clock"
	"github.com/spf13/cobra"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/sandbox/web"
	"github.com/enbsim/enbsim/internal/scenario"
)

// pageOptions are the flags of a command that serves the page.
type pageOptions struct{ address, token string }

func (o *pageOptions) flags(c *cobra.Command, address string) {
	c.Flags().StringVar(&o.address, "http", address, "serve the page and its API on `ADDR`; port 0 takes any that is free")
	c.Flags().StringVar(&o.token, "token", "", "demand this `TOKEN`; default: $ENBSIM_TOKEN, or off loopback a random one")
}

func (o *pageOptions) open(c web.Config) (*web.Server, error) {
	l, err := web.Listen(o.address)
	if err != nil {
		return nil, fmt.Errorf("--http: %w", err)
	}
	c.Token = cmp.Or(o.token, os.Getenv("ENBSIM_TOKEN"))
	server, err := web.New(l, c)
	if err != nil {
		l.Close()
		return nil, fmt.Errorf("--token: %w", err)
	}
	return server, nil
}

func sandboxCommand() *cobra.Command {
	var page pageOptions
	var speed float64
	var cbc *realCBC
	c := &cobra.Command{
		Use:   "sandbox [NETWORK]",
		Short: "Run a whole network behind a page for sending warnings and seeing the air",
		Long: "Run the base stations of a network file, or of a built-in network, with a CBC and their MMEs or AMFs, and serve\n" +
			"a page for sending warnings and seeing what each cell broadcasts. SIGINT, SIGTERM or SIGHUP ends it with exit 0.\n\n" +
			"With --sbc a real CBC sends the warnings, and the MMEs can misbehave on purpose.",
		Example: "  enbsim sandbox\n  enbsim sandbox network.yaml --http 127.0.0.1:0\n  enbsim sandbox --sbc sctp://127.0.0.1:29168 --misbehave silent,count=1",
		Args:    needArgs(0, 1, "at most one network file"),
		RunE: func(c *cobra.Command, args []string) error {
			if _, err := newPace(speed); err != nil {
				return err
			}
			if err := cbc.check(c); err != nil {
				return err
			}
			network, err := sandbox.BuiltIn()
			if len(args) == 1 {
				network, err = scenario.LoadNetwork(args[0])
			}
			if err != nil {
				return err
			}
			for _, note := range network.Notes {
				fmt.Fprintln(c.ErrOrStderr(), "enbsim:", words.Printable(note))
			}
			if cbc.wanted() {
				return cbc.run(c, network, &page, speed)
			}
			box, err := sandbox.New(network, clock.New(), speed)
			if err != nil {
				return err
			}
			server, err := page.open(web.Config{Sandbox: box})
			if err != nil {
				return err
			}
			fmt.Fprintf(c.OutOrStdout(), "The sandbox is at %s\nCtrl-C ends it.\n", server.URL())
			return server.Serve(c.Context())
		},
	}
	page.flags(c, "127.0.0.1:8080")
	cbc = realCBCFlags(c)
	c.Flags().Float64Var(&speed, "speed", 1, "run `N` times as fast as the clock")
	return c
}
