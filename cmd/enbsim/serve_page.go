package main

import (
	"context"
	"errors"

	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/sandbox/web"
	"github.com/enbsim/enbsim/internal/scenario"
)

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
		ctx, stop := context.WithCancel(ctx)
		served := make(chan error)
		go func() {
			err := page.Serve(ctx)
			stop()
			served <- err
		}()
		err := site.Live.Run(ctx)
		stop()
		return errors.Join(err, <-served)
	}, nil
}
