package web

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// spread is how far apart a real MME's copies of a request may arrive and still share a row of the ladder.
const spread = 500 * cells.Subframe

// ForLive makes a live server that the page can show. The caller runs it.
func ForLive(n *scenario.Network, c enbserver.Config, speed float64) (site Config, err error) {
	site = Config{MMEs: c.MMEs, Origin: c.Pace.Origin(), Speed: speed}
	if site.Monitor, err = monitor.New(n, spread, func(do func(*fleet.Fleet)) { site.Live.With(do) }); err != nil {
		return site, err
	}
	c.Sink, c.OnInput, c.OnOutage = site.Monitor, site.Monitor.Input, site.Monitor.Outage
	site.Live, err = enbserver.New(c)
	return site, err
}
