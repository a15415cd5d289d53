package transport_test

import (
	"bytes"
	"context"
	"encoding/binary"
	"net"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/wire"
)

const anyUDP = "sctp+udp://127.0.0.1:0"

// relay stands between a listener and its latest client, and keeps what passes.
type relay struct {
	url            string
	server, client netip.AddrPort
	front, back    *net.UDPConn // facing each
	mu             sync.Mutex
	packets        [][]byte
	drop           func(packet []byte) bool
}

func udpAddr(url string) netip.AddrPort {
	return netip.MustParseAddrPort(strings.TrimPrefix(url, "sctp+udp://"))
}

func udpSocket(t *testing.T) *net.UDPConn {
	socket, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	require.NoError(t, err)
	t.Cleanup(func() { socket.Close() })
	return socket
}

func newRelay(t *testing.T, l transport.Listener) *relay {
	r := &relay{front: udpSocket(t), server: udpAddr(l.URL())}
	r.url = "sctp+udp://" + r.front.LocalAddr().String()
	r.rebind(t)
	go r.pass(r.front)
	return r
}

// rebind takes a new port towards the listener and forgets the old one, as a NAT does.
func (r *relay) rebind(t *testing.T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.back = udpSocket(t)
	go r.pass(r.back)
}

func (r *relay) pass(in *net.UDPConn) {
	for buf := make([]byte, 2000); ; {
		n, from, err := in.ReadFromUDPAddrPort(buf)
		if err != nil {
			return
		}
		r.mu.Lock()
		out, to := r.front, r.client
		if in == r.front {
			r.client, out, to = from, r.back, r.server
		}
		if (in == r.front || in == r.back) && (r.drop == nil || !r.drop(buf[:n])) {
			r.packets = append(r.packets, bytes.Clone(buf[:n]))
			out.WriteToUDPAddrPort(buf[:n], to)
		}
		r.mu.Unlock()
	}
}

// first is the client's INIT.
func (r *relay) first() []byte {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.packets[0]
}

func (r *relay) setDrop(drop func([]byte) bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.drop = drop
}

func (r *relay) capture(t *testing.T) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	const linkTypeSCTP = 248
	file, _ := binary.Append(nil, binary.BigEndian, []uint32{0xa1b2c3d4, 2<<16 | 4, 0, 0, 65535, linkTypeSCTP})
	for _, p := range r.packets {
		file, _ = binary.Append(file, binary.BigEndian, []uint32{0, 0, uint32(len(p)), uint32(len(p))})
		file = append(file, p...)
	}
	path := filepath.Join(t.TempDir(), "sctp.pcap")
	require.NoError(t, os.WriteFile(path, file, 0o600))
	return path
}

func TestPortsAndPPIDOnTheWire(t *testing.T) {
	for service, want := range map[*wire.Protocol][]string{wire.S1AP: {"36412", "18"}, wire.SBcAP: {"29168", "24"}} {
		n := new(transport.Network)
		l, err := n.Listen(anyUDP, service)
		require.NoError(t, err)
		defer l.Close()
		r := newRelay(t, l)
		client, err := n.Dial(t.Context(), r.url, service)
		require.NoError(t, err)
		defer client.Close()
		server := accept(t, l)
		carries(t, client, server, []byte{1})
		carries(t, server, client, []byte{2})
		rows := testtool.Tshark(t, r.capture(t), "sctp.chunk_type == 0", "sctp.dstport", "sctp.data_payload_proto_id", "sctp.data_sid", "sctp.srcport")
		require.GreaterOrEqual(t, len(rows), 2)
		own := rows[0][3]
		assert.Equal(t, []string{want[0], want[1], "0x0000", own}, rows[0])
		assert.Contains(t, rows, []string{own, want[1], "0x0000", want[0]})
	}
}

func TestListenerCanInsistOnAnSCTPPort(t *testing.T) {
	n := new(transport.Network)
	l := listen(t, n, anyUDP+"?sctp_port=7")
	dial(t, n, l.URL())
	_, err := n.Dial(t.Context(), strings.TrimSuffix(l.URL(), "?sctp_port=7"), wire.S1AP)
	assert.ErrorContains(t, err, "nothing listens on SCTP port 36412")
}

func TestEveryStreamIsRead(t *testing.T) {
	client, server := pair(t, new(transport.Network), anyUDP)
	for _, stream := range []uint16{5, 0, 1, 5, 300} {
		require.NoError(t, transport.WriteUnchecked(client, stream, noise(int(stream)+1)))
		pdu, err := server.Read()
		require.NoError(t, err)
		assert.Equal(t, noise(int(stream)+1), pdu)
	}
}

func TestOversizedMessageCostsOnlyItsConnection(t *testing.T) {
	transporttest.NoLeaks(t)
	n := new(transport.Network)
	l := listen(t, n, anyUDP)
	greedy, victim := dial(t, n, l.URL()), accept(t, l)
	client, server := dial(t, n, l.URL()), accept(t, l)
	require.NoError(t, transport.WriteUnchecked(greedy, 0, make([]byte, transport.MaxMessage+1)))
	_, err := victim.Read()
	assert.ErrorIs(t, err, transport.ErrTooLarge)
	_, err = greedy.Read()
	assert.ErrorContains(t, err, "aborted")
	carries(t, client, server, noise(10))
}

func TestLossAndStrayDatagrams(t *testing.T) {
	transporttest.NoLeaks(t)
	n := new(transport.Network)
	l := listen(t, n, anyUDP)
	r := newRelay(t, l)
	client, server := dial(t, n, r.url), accept(t, l)
	stray := udpSocket(t)
	for size := range 40 {
		_, err := stray.WriteToUDPAddrPort(noise(size), udpAddr(l.URL()))
		require.NoError(t, err)
	}
	count := 0
	r.setDrop(func([]byte) bool { count++; return count%23 == 0 })
	carries(t, client, server, noise(100_000), noise(3))
	r.setDrop(nil)
}

func TestPeerLostMidMessage(t *testing.T) {
	transporttest.NoLeaks(t)
	n := new(transport.Network)
	n.SetHeartbeat(20 * time.Millisecond)
	l := listen(t, n, anyUDP)
	r := newRelay(t, l)
	client, server := dial(t, n, r.url), accept(t, l)
	count := 0
	r.setDrop(func([]byte) bool { count++; return count > 20 })
	require.NoError(t, server.Write(noise(100_000)))
	for _, c := range []transport.Conn{client, server} {
		_, err := c.Read()
		assert.ErrorContains(t, err, "did not answer 4 heartbeats")
	}
}

func TestHeartbeatsKeepAnIdlePeerAndFindOneThatForgot(t *testing.T) {
	transporttest.NoLeaks(t)
	n := new(transport.Network)
	l := listen(t, n, anyUDP)
	r, acks := newRelay(t, l), make(chan bool, 100)
	r.setDrop(func(p []byte) bool {
		if p[12] == 5 && len(acks) < cap(acks) {
			acks <- true
		}
		return false
	})
	n.SetHeartbeat(30 * time.Millisecond)
	client, server := dial(t, n, r.url), accept(t, l)
	for range 6 {
		<-acks
	}
	carries(t, server, client, noise(4))
	transport.Kill(server)
	_, err := client.Read()
	assert.ErrorContains(t, err, "aborted")
}

func TestDialGivesUpOnSilence(t *testing.T) {
	transporttest.NoLeaks(t)
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	_, err := new(transport.Network).Dial(ctx, "sctp+udp://"+udpSocket(t).LocalAddr().String(), wire.S1AP)
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}
