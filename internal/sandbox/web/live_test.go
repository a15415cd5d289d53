package web

import (
	"context"
	"log/slog"
	"sync"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

func TestENBsOnARealMME(t *testing.T) {
	n, err := scenario.ParseNetwork("n", []byte("{plmn: 001-01, enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]}"))
	require.NoError(t, err)
	links, c := new(transport.Network), clock.NewMock()
	mme, err := links.Listen("mem://mme", wire.S1AP)
	require.NoError(t, err)
	defer mme.Close()
	p, err := live.NewPace(c, 1)
	require.NoError(t, err)
	site, err := ForLive(n, enbserver.Config{Network: n.Network, MMEs: []string{"mem://mme"}, Transport: links, Pace: p, Log: slog.New(slog.DiscardHandler)}, 1)
	require.NoError(t, err)
	s, err := New(named{address: "127.0.0.1:8080"}, site)
	require.NoError(t, err)
	r := rig{s, t, c}
	ctx, stop := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, site.Live.Run(ctx)) })
	defer func() { stop(); running.Wait() }()

	enb, err := mme.Accept()
	require.NoError(t, err)
	defer enb.Close()
	hear := func(name string) {
		pdu, err := enb.Read()
		require.NoError(t, err)
		require.Equal(t, name, wire.S1AP.Digest(pdu).Name)
	}
	hear("S1 Setup Request")
	accept, err := s1ap.Append(nil, &s1ap.S1SetupResponse{RelativeMMECapacity: 1,
		ServedGUMMEIs: []s1ap.ServedGUMMEI{{PLMNs: []cells.PLMN{n.ENBs()[0].ID.PLMN}, GroupIDs: []s1ap.MMEGroupID{1}, Codes: []s1ap.MMECode{1}}}})
	require.NoError(t, err)
	require.NoError(t, enb.Write(accept))
	hear("PWS Restart Indication")
	step, _, err := sandbox.Parse(n, pws.Optional[scenario.Core]{}, []byte(quake))
	require.NoError(t, err)
	require.NoError(t, enb.Write(step.PDU))
	hear("Write-Replace Warning Response")

	c.Add(2 * time.Second)
	assert.Equal(t, 1, ask[status](r, "/api/steps", `{"fail": "411/1"}`).MMEs[0].Links)
	hear("PWS Failure Indication")
	c.Add(20 * time.Second)
	air := ask[timeline](r, "/api/timeline?cell=411/1", "")
	require.Len(t, air.Alerts, 2)
	assert.Equal(t, "Take cover.", air.Alerts[1].Text)
	assert.Less(t, air.Runs[len(air.Runs)-1].At, 2*cells.Second, "the replay has the failure too")
	assert.Equal(t, "S1 Setup Request", ask[ladder](r, "/api/ladder", "").Rows[0].Name)

	assert.Contains(t, r.call("/api/steps", quake).Body.String(), "come from the real MME")
	assert.Contains(t, r.call("/api/steps", `{"fail": {"mme": 1}}`).Body.String(), "error")
	assert.Equal(t, 404, r.call("/api/scenario", "").Code)
}
