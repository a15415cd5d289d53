package web

import (
	"context"
	"log/slog"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

func TestARealCBCDrivesAPool(t *testing.T) {
	n, err := scenario.ParseNetwork("n", []byte("{plmn: 001-01, enbs: [{id: 411, cells: [{id: 1, tac: 7}]}]}"))
	require.NoError(t, err)
	links, c, quiet := new(transport.Network), clock.NewMock(), slog.New(slog.DiscardHandler)
	p, err := live.NewPace(c, 2)
	require.NoError(t, err)
	bench, err := ForCBC(n, enbserver.Config{Network: n.Network, Transport: links, Pace: p, Log: quiet}, 2, mmeserver.Options{Log: quiet}, []string{"mem://a", "mem://b"}, nil)
	require.NoError(t, err)
	s, err := New(named{address: "127.0.0.1:8080"}, bench.Config)
	require.NoError(t, err)
	r := rig{s, t, c}
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(t, bench.Run(ctx, func() {})) })
	defer func() { stop(); running.Wait() }()

	dial := func(url string) transport.Conn {
		conn, err := links.Dial(ctx, url, wire.SBcAP)
		require.NoError(t, err)
		context.AfterFunc(ctx, func() { conn.Close() })
		return conn
	}
	hear := func(conn transport.Conn, name string) {
		pdu, err := conn.Read()
		require.NoError(t, err)
		require.Equal(t, name, wire.SBcAP.Digest(pdu).Name)
	}
	step, _, err := sandbox.Parse(n, pws.Some(scenario.DefaultCore()), []byte(quake))
	require.NoError(t, err)
	first, second := dial("mem://a"), dial("mem://b")
	assert.Equal(t, []rule{{"MME 1", "late=3s,mme=1", 0}}, ask[[]rule](r, "/api/misbehaviour", `{"rules": ["late=3s mme=1"]}`))
	require.NoError(t, second.Write(step.PDU))
	hear(second, "Write-Replace Warning Response")
	hear(second, "Write-Replace Warning Indication")

	assert.Contains(t, r.call("/api/misbehaviour", `{"rules": ["drop", "drop,mme=3"]}`).Body.String(), "there is no MME 3")
	assert.Contains(t, r.call("/api/misbehaviour", `{}`).Body.String(), "the body is like")
	require.NoError(t, first.Write(step.PDU))
	require.NoError(t, first.Write([]byte{0xff}))
	hear(first, "Error Indication")
	assert.Equal(t, []rule{{"MME 1", "late=3s,mme=1", 1}}, ask[[]rule](r, "/api/misbehaviour", ""))
	c.Add(3 * time.Second)
	hear(first, "Write-Replace Warning Response")
	hear(first, "Write-Replace Warning Indication")

	st := ask[status](r, "/api/status", "")
	assert.Equal(t, []any{"cbc", "mem://b", 1, 1}, []any{st.Mode, st.MMEs[1].URL, *st.MMEs[1].CBCs, st.MMEs[1].Links})
	assert.Equal(t, "Take cover.", ask[timeline](r, "/api/timeline?cell=411/1", "").Alerts[1].Text)
	var rows []string
	for _, row := range ask[ladder](r, "/api/ladder", "").Rows {
		rows = append(rows, row.At.String()+" "+row.From+">"+row.To+" "+row.Name)
	}
	assert.Subset(t, rows, []string{"0s CBC>MME 2 Write-Replace Warning Request", "0s MME 2>eNBs Write-Replace Warning Request", "0s MME 2> trace_record",
		"0s MME 1> misbehaved", "6s MME 1>CBC Write-Replace Warning Response"})
	assert.Less(t, slices.Index(rows, "0s CBC>MME 2 Write-Replace Warning Request"), slices.Index(rows, "0s MME 2>eNBs Write-Replace Warning Request"))
	assert.Empty(t, ask[[]rule](r, "/api/misbehaviour", `{"rules": []}`))
	assert.Equal(t, 404, local(t).call("/api/misbehaviour", "").Code)
}
