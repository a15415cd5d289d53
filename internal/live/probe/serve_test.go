package probe_test

import (
	"context"
	"fmt"
	"log/slog"
	"testing"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/sim/expect"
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

func TestServeSendsItsAirOverUDP(t *testing.T) {
	air, url, err := macnet.Listen(t.Context(), "udp://:0")
	require.NoError(t, err)
	quiet := slog.New(slog.DiscardHandler)
	send, err := macnet.Dial(t.Context(), url, quiet)
	require.NoError(t, err)
	tenfold, err := live.NewPace(clock.New(), 10)
	require.NoError(t, err)
	recorded := map[int]bool{}
	o := probe.Options{Air: air, AirURL: url, OnAir: func(_ cells.Time, index int, _ []byte) { recorded[index] = true }}
	out := run(t.Context(), t, new(transport.Network), "mem://test", o, func(ctx context.Context, n *transport.Network, url string) {
		s, err := enbserver.New(enbserver.Config{Network: network(t, `{plmn: 001-01, generate: {enbs: 2, cells_per_enb: 2}}`).Network,
			MMEs: []string{url}, Transport: n, Pace: tenfold, Log: quiet, Air: send})
		if assert.NoError(t, err) {
			assert.NoError(t, s.Run(ctx))
		}
	}, "coordinates")
	out.fails(t, "")
	assert.ElementsMatch(t, []string{"s1-setup", "coordinates", "air-rules"}, out.with(expect.Passed))
	assert.NotContains(t, out.with(expect.Skipped), "coordinates")
	assert.Contains(t, out.notices, "the air of 2 cells is heard", "the other eNB's cells are passed over")
	assert.Len(t, recorded, 4)
}
