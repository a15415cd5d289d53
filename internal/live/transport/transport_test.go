package transport_test

import (
	"bytes"
	"context"
	"io"
	"math/rand/v2"
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/s1ap"
)

func listen(t *testing.T, n *transport.Network, url string) transport.Listener {
	t.Helper()
	l, err := n.Listen(url, wire.S1AP)
	require.NoError(t, err)
	t.Cleanup(func() { l.Close() })
	return l
}

func dial(t *testing.T, n *transport.Network, url string) transport.Conn {
	t.Helper()
	c, err := n.Dial(t.Context(), url, wire.S1AP)
	require.NoError(t, err)
	t.Cleanup(func() { c.Close() })
	return c
}

func accept(t *testing.T, l transport.Listener) transport.Conn {
	t.Helper()
	c, err := l.Accept()
	require.NoError(t, err)
	t.Cleanup(func() { c.Close() })
	return c
}

func pair(t *testing.T, n *transport.Network, url string) (client, server transport.Conn) {
	t.Helper()
	l := listen(t, n, url)
	return dial(t, n, l.URL()), accept(t, l)
}

func noise(size int) []byte {
	b := make([]byte, size)
	rand.NewChaCha8([32]byte{byte(size)}).Read(b)
	return b
}

// carries checks that the messages arrive whole and in order.
func carries(t *testing.T, from, to transport.Conn, pdus ...[]byte) {
	t.Helper()
	var writer sync.WaitGroup
	writer.Go(func() {
		for _, pdu := range pdus {
			assert.NoError(t, from.Write(pdu))
		}
	})
	for _, pdu := range pdus {
		got, err := to.Read()
		require.NoError(t, err)
		require.True(t, bytes.Equal(pdu, got), "sent %d octets, and got %d others", len(pdu), len(got))
	}
	writer.Wait()
}

// largestRequest names 65,535 cells.
func largestRequest(t *testing.T) []byte {
	plmn, err := cells.ParsePLMN("001-01")
	require.NoError(t, err)
	m := &s1ap.WriteReplaceWarningRequest{}
	for i := range 65535 {
		m.WarningAreaList.Cells = append(m.WarningAreaList.Cells, cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(i)})
	}
	pdu, err := s1ap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func TestMessagesArriveWholeBothWays(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		client, server := pair(t, n, url)
		pdus := [][]byte{noise(1), noise(1191), noise(65536), noise(1 << 20), noise(2), largestRequest(t)}
		carries(t, client, server, pdus...)
		carries(t, server, client, pdus...)
		assert.NotEqual(t, client.Remote(), server.Remote())
	})
}

func TestLimitOnWriting(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		client, server := pair(t, n, url)
		assert.ErrorIs(t, client.Write(make([]byte, transport.MaxMessage+1)), transport.ErrTooLarge)
		assert.ErrorContains(t, client.Write(nil), "empty")
		carries(t, client, server, noise(transport.MaxMessage))
	})
}

func TestCloseDeliversWhatWasWritten(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		client, server := pair(t, n, url)
		q := transport.NewQueue(client)
		for i := range 10 {
			require.NoError(t, q.Send([]byte{byte(i)}))
		}
		require.NoError(t, q.Close())
		assert.ErrorIs(t, q.Send([]byte{1}), net.ErrClosed)
		assert.ErrorIs(t, client.Write([]byte{1}), net.ErrClosed)
		assert.NoError(t, client.Close(), "a second Close")
		for i := range 10 {
			pdu, err := server.Read()
			require.NoError(t, err)
			assert.Equal(t, []byte{byte(i)}, pdu)
		}
		_, err := server.Read()
		assert.Equal(t, io.EOF, err)
	})
}

func TestCloseUnblocksReadAndAccept(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		l := listen(t, n, url)
		client, server := dial(t, n, l.URL()), accept(t, l)
		errs := make(chan error)
		go func() { _, err := l.Accept(); errs <- err }()
		require.NoError(t, l.Close())
		assert.ErrorIs(t, <-errs, net.ErrClosed)
		assert.NoError(t, l.Close(), "a second Close")

		carries(t, client, server, noise(9))
		_, err := n.Dial(t.Context(), l.URL(), wire.S1AP)
		assert.ErrorContains(t, err, "connection refused")
		assert.ErrorContains(t, err, l.URL())

		go func() { _, err := client.Read(); errs <- err }()
		require.NoError(t, client.Close())
		assert.ErrorIs(t, <-errs, net.ErrClosed)
	})
}

func TestUnacceptedAssociationsEndWithTheListener(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		l := listen(t, n, url)
		client := dial(t, n, l.URL())
		l.Close()
		_, err := client.Read()
		assert.Error(t, err)
	})
}

func TestAddressInUseAndCancelledDial(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		l := listen(t, n, url)
		_, err := n.Listen(l.URL(), wire.S1AP)
		assert.ErrorContains(t, err, "listen on "+l.URL())
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		_, err = n.Dial(ctx, l.URL(), wire.S1AP)
		assert.ErrorIs(t, err, context.Canceled)
	})
}

func TestPeerThatNeverReadsCostsOnlyItsOwnConnection(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		l := listen(t, n, url)
		dial(t, n, l.URL())
		stuck := accept(t, l)
		client, server := dial(t, n, l.URL()), accept(t, l)

		q, pdu := transport.NewQueue(stuck), noise(1<<20)
		var err error
		for i := 0; err == nil && i < 100; i++ {
			err = q.Send(pdu)
			carries(t, server, client, noise(20))
		}
		assert.ErrorIs(t, err, transport.ErrOverflow)
		_, err = stuck.Read()
		assert.ErrorIs(t, err, net.ErrClosed)
		assert.ErrorIs(t, q.Err(), transport.ErrOverflow)
		q.Close()
		carries(t, client, server, noise(20))
	})
}

func TestIPv6(t *testing.T) {
	probe, err := net.ListenPacket("udp6", "[::1]:0")
	if err != nil {
		t.Skip("no IPv6 on loopback:", err)
	}
	probe.Close()
	client, server := pair(t, new(transport.Network), "sctp+udp://[::1]:0")
	carries(t, client, server, noise(5000))
	assert.Contains(t, server.Remote(), "sctp+udp://[::1]:")
}
