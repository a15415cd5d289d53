package probe_test

import (
	"context"
	"fmt"
	"log/slog"
	"testing"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
)

func TestServePasses(t *testing.T) {
	transporttest.NoLeaks(t)
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		for name, text := range map[string]string{"one cell": oneCell, "three cells": threeCells, "many cells": manyCells,
			"five eNBs": `{plmn: 001-001, generate: {enbs: 5, tacs: 2, eais: 2}}`} {
			for _, withFile := range []bool{true, false} {
				t.Run(fmt.Sprint(name, "/file ", withFile), func(t *testing.T) {
					tenfold, err := live.NewPace(clock.New(), 10)
					require.NoError(t, err)
					var o probe.Options
					if withFile {
						o.Network = network(t, text).Network
					}
					run(t.Context(), t, n, url, o, func(ctx context.Context, n *transport.Network, url string) {
						s, err := enbserver.New(enbserver.Config{Network: network(t, text).Network, MMEs: []string{url}, Transport: n,
							Pace: tenfold, Log: slog.New(slog.DiscardHandler)})
						if assert.NoError(t, err) {
							assert.NoError(t, s.Run(ctx))
						}
					}).passes(t, withFile)
				})
			}
		}
	})
}
