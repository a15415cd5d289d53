package transport_test

import (
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/wire"
)

func TestAWrongPPIDIsSaidOnceALink(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		if url == "mem://test" {
			return // it has no PPID
		}
		l := listen(t, n, url)
		for ppid, want := range map[uint32]string{18: "^$", 0: "PPID 0, and it must be 18", 18 << 24: "which is 18 with its octets swapped"} {
			careless := *wire.S1AP
			careless.PPID = ppid
			client, err := n.Dial(t.Context(), l.URL(), &careless)
			require.NoError(t, err)
			defer client.Close()
			server := accept(t, l)
			carries(t, client, server, noise(70_000))
			assert.Regexp(t, want, server.WrongPPID())
			carries(t, client, server, noise(3))
			assert.Empty(t, server.WrongPPID())
			carries(t, server, client, noise(3))
			assert.Equal(t, ppid == 18, client.WrongPPID() == "", "the end that dialled looks too")
		}
	})
}

func TestAWriteMayFindThePeerGoneFirst(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		client, server := pair(t, n, url)
		server.Close()
		q := transport.NewQueue(client)
		require.Eventually(t, func() bool { return q.Send(noise(3)) != nil }, time.Minute, time.Millisecond)
		q.Close()
		_, err := client.Read()
		require.ErrorIs(t, err, net.ErrClosed)
		assert.ErrorContains(t, q.Why(err, "the MME"), "the MME closed the link")
	})
}

func TestAListenerFollowsAPeerToItsNewPort(t *testing.T) {
	transporttest.NoLeaks(t)
	n := new(transport.Network)
	l := listen(t, n, anyUDP)
	r := newRelay(t, l)
	client, server := dial(t, n, r.url), accept(t, l)
	for range 3 {
		carries(t, client, server, noise(5))
		carries(t, server, client, noise(6))
		r.rebind(t)
	}
	carries(t, client, server, noise(7))

	// A packet of the same SCTP ports with another tag is refused, and the association stays where it is.
	other, answer := udpSocket(t), make([]byte, 100)
	_, err := other.WriteToUDPAddrPort(transport.Retag(r.first()), udpAddr(l.URL()))
	require.NoError(t, err)
	_, err = other.Read(answer)
	require.NoError(t, err)
	assert.EqualValues(t, 6, answer[12], "ABORT")
	carries(t, server, client, noise(8))
}
