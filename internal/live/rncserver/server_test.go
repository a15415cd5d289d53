package rncserver

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"log/slog"
	"net"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

const patience = 30 * time.Second

type rig struct {
	*Server
	observe.Discard
	t     *testing.T
	clock *clock.Mock
	stop  func()
	logs  chan string
	air   []cells.Time
}

func (r *rig) Broadcast(b *rnc.Broadcast) { r.air = append(r.air, b.At) }

func (r *rig) Write(line []byte) (int, error) {
	select {
	case r.logs <- string(line):
	default:
	}
	return len(line), nil
}

func (r *rig) awaitLog(text string) {
	for timeout := time.After(patience); ; {
		select {
		case line := <-r.logs:
			if strings.Contains(line, text) {
				return
			}
		case <-timeout:
			require.FailNow(r.t, "never logged", text)
		}
	}
}

func start(t *testing.T, areas int, cbc string) *rig {
	transporttest.NoLeaks(t)
	r, n := &rig{t: t, clock: clock.NewMock(), logs: make(chan string, 1000)}, new(rnc.Network)
	for i := range areas {
		require.NoError(t, n.Add(rnc.Area{SAI: sabp.SAI{PLMN: cells.PLMN{0, 0xf1, 0x10}, LAC: 1, SAC: sabp.SAC(i)}, Capacity: 1000}))
	}
	p, err := live.NewPace(r.clock, 10)
	require.NoError(t, err)
	r.Server, err = Listen(Options{Network: n, Transport: new(transport.Network), Listen: "127.0.0.1:0", CBC: cbc,
		Pace: p, Log: slog.New(slog.NewTextHandler(r, nil)), Record: r})
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { r.Run(ctx) })
	r.stop = func() { cancel(); running.Wait() }
	t.Cleanup(r.stop)
	return r
}

func (r *rig) target() sabp.Target {
	return sabp.Target{ServiceAreas: r.options.Network.IDs(r.options.Network.All())}
}

func (r *rig) encode(m sabp.Message) []byte {
	pdu, err := sabp.Append(nil, m)
	require.NoError(r.t, err)
	return pdu
}

type peer struct {
	net.Conn
	t    *testing.T
	pdus *bufio.Scanner
}

func (r *rig) dial() peer {
	c, err := net.Dial("tcp", strings.TrimPrefix(r.listener.URL(), "tcp://"))
	require.NoError(r.t, err)
	r.t.Cleanup(func() { c.Close() })
	require.NoError(r.t, c.SetDeadline(time.Now().Add(patience)))
	s := bufio.NewScanner(c)
	s.Buffer(nil, sabp.MaxPDU+2)
	s.Split(sabp.Split)
	return peer{c, r.t, s}
}

func (p peer) send(b []byte) peer {
	_, err := p.Write(b)
	require.NoError(p.t, err)
	return p
}

func describe(pdu []byte) string {
	d := wire.SABP.Digest(pdu)
	return d.Name + ": " + d.Result(nil)
}

func (p peer) next() string {
	if !p.pdus.Scan() {
		require.NoError(p.t, p.pdus.Err())
		return "closed"
	}
	return describe(p.pdus.Bytes())
}

func TestPDUsSplitAndJoined(t *testing.T) {
	r := start(t, 1, "")
	p, query, reset := r.dial(), r.encode(&sabp.LoadQuery{Target: r.target()}), r.encode(&sabp.Reset{Target: r.target()})
	for cut := range reset {
		assert.Equal(t, "Load Query Complete: completed 001-01/1/0 with 1000 bit/s free", p.send(slices.Concat(query, reset[:cut])).next())
		assert.Equal(t, "Reset Complete: completed 001-01/1/0", p.send(reset[cut:]).next())
	}
	require.NoError(t, p.send(reset).Conn.(*net.TCPConn).CloseWrite())
	assert.Equal(t, []string{"Reset Complete: completed 001-01/1/0", "closed"}, []string{p.next(), p.next()})
}

func TestBroadcastsFollowThePace(t *testing.T) {
	r := start(t, 1, "")
	write := &sabp.WriteReplace{Target: r.target(), RepetitionPeriod: 4, Content: sabp.Content{Octets: []byte{1}}}
	query := r.encode(&sabp.MessageStatusQuery{Target: r.target()})
	p := r.dial().send(slices.Concat(r.encode(write), query))
	assert.Equal(t, "Write-Replace Complete: completed 001-01/1/0 count 0", p.next())
	assert.Equal(t, "Message Status Query Complete: completed 001-01/1/0 count 1", p.next())
	r.clock.Add(time.Second)
	assert.Equal(t, "Message Status Query Complete: completed 001-01/1/0 count 3", r.dial().send(query).next())
	r.clock.Add(time.Second / 2)
	r.stop()
	assert.Equal(t, []cells.Time{0, 4000, 8000, 12000}, r.air)
}

func TestABadPeerCostsOnlyItsConnection(t *testing.T) {
	r := start(t, 2000, "")
	query := r.encode(&sabp.LoadQuery{Target: r.target()})
	good, idle := r.dial(), r.dial().send(query[:9])
	const refusal = "Error Indication: transfer-syntax-error"
	oversized := append([]byte{0, 2, 0}, bytes.Repeat(append([]byte{0xc4}, make([]byte, 1<<16)...), 20)...)
	for _, garbage := range [][]byte{[]byte("GET / HTTP/1.1\r\n\r\n"), oversized} {
		p := r.dial().send(garbage)
		assert.Equal(t, []string{refusal, "closed"}, []string{p.next(), p.next()})
		p.Close()
	}
	assert.Equal(t, refusal, good.send([]byte{0, 2, 0, 1, 0xff}).next(), "a PDU whose end is known leaves the connection open")

	deaf := r.dial()
	for err := error(nil); err == nil; {
		_, err = deaf.Write(query)
	}
	r.awaitLog("the peer is not reading")
	assert.Contains(t, good.send(query).next(), "Load Query Complete")
	assert.Contains(t, idle.send(query[9:]).next(), "Load Query Complete")
}

func TestTheQuietestConnectionMakesRoom(t *testing.T) {
	r := start(t, 1, "")
	reset := r.encode(&sabp.Reset{Target: r.target()})
	first, second := r.dial(), r.dial()
	second.send(reset).next()
	first.send(reset).next()
	for range maxLinks - 1 {
		r.dial()
	}
	assert.Equal(t, "closed", second.next())
	assert.Contains(t, first.send(reset).next(), "Reset Complete")
}

func TestReportsReachTheCBCInOrder(t *testing.T) {
	n := new(transport.Network)
	l, err := n.Listen("127.0.0.1:0", wire.SABP)
	require.NoError(t, err)
	require.NoError(t, l.Close())
	r := start(t, 2, l.URL())
	r.awaitLog("cannot report")
	r.Console(strings.NewReader("fail 1/1\n\n# a note\nfail\nfail 9/9\nresume 1/1, 1/0\nfail all"))
	r.awaitLog("is not a command")
	r.awaitLog("the network has no service area 9/9")
	assert.Contains(t, r.dial().send(r.encode(&sabp.Reset{Target: r.target()})).next(), "service-area-broadcast-not-operational")

	l, err = n.Listen(l.URL(), wire.SABP)
	require.NoError(t, err)
	defer l.Close()
	defer time.AfterFunc(patience, func() { l.Close() }).Stop()
	r.clock.Add(firstRetry)
	for _, want := range []string{"Restart: data-lost; restarted 001-01/1/0, 001-01/1/1", "Failure: failed 001-01/1/1",
		"Restart: data-available; restarted 001-01/1/0, 001-01/1/1", "Failure: failed 001-01/1/0, 001-01/1/1"} {
		c, err := l.Accept()
		require.NoError(t, err)
		pdu, err := c.Read()
		require.NoError(t, err)
		assert.Equal(t, want, describe(pdu))
		_, err = c.Read()
		assert.ErrorIs(t, err, io.EOF)
		c.Close()
	}
}

func TestReportsForAnAbsentCBCAreBounded(t *testing.T) {
	r := start(t, 1, "mem://absent")
	r.Console(strings.NewReader(strings.Repeat("fail all\n", maxReports+2)))
	r.awaitLog("the oldest is dropped")
}
