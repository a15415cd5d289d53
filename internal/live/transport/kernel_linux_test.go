package transport_test

import (
	"fmt"
	"io"
	"net"
	"os"
	"runtime/pprof"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/ishidawataru/sctp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/wire"
)

func portOf(t *testing.T, l transport.Listener) int {
	port, err := strconv.Atoi(l.URL()[strings.LastIndexByte(l.URL(), ':')+1:])
	require.NoError(t, err)
	return port
}

// plainClient connects with package sctp's own calls, and none of ours.
func plainClient(t *testing.T, port int) *sctp.SCTPConn {
	config := sctp.SocketConfig{InitMsg: sctp.InitMsg{NumOstreams: 8}, Control: func(_, _ string, c syscall.RawConn) error {
		return c.Control(func(fd uintptr) {
			unix.SetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_SNDBUFFORCE, 4*transport.MaxMessage)
		})
	}}
	c, err := config.Dial("sctp4", nil, &sctp.SCTPAddr{IPAddrs: []net.IPAddr{{IP: net.IPv4(127, 0, 0, 1)}}, Port: port})
	require.NoError(t, err)
	t.Cleanup(func() { c.Close() })
	require.NoError(t, c.SubscribeEvents(sctp.SCTP_EVENT_DATA_IO))
	return c
}

// sysctl sets a value of net.sctp for one test, but never on a real host.
func sysctl(t *testing.T, name string, value int) {
	transporttest.NeedKernel(t)
	if os.Getenv("ENBSIM_GUEST") == "" {
		t.Skip("this test changes net.sctp, so it runs only in the guest of .ci/with-sctp")
	}
	path := "/proc/sys/net/sctp/" + name
	require.NoError(t, os.WriteFile(path, []byte(strconv.Itoa(value)), 0))
	t.Cleanup(func() { assert.NoError(t, os.WriteFile(path, []byte("0"), 0)) })
}

func TestMissingKernelSupportNamesTheAlternative(t *testing.T) {
	l, err := new(transport.Network).Listen("sctp://:0", wire.S1AP)
	if err == nil {
		l.Close()
		t.Skip("this kernel has SCTP")
	}
	assert.ErrorIs(t, err, transport.ErrNoKernel)
	assert.ErrorContains(t, err, "use sctp+udp://")
}

func TestKernelPPIDAndStreams(t *testing.T) {
	transporttest.NeedKernel(t)
	for _, service := range []*wire.Protocol{wire.S1AP, wire.SBcAP} {
		l, err := new(transport.Network).Listen("sctp://:0", service)
		require.NoError(t, err)
		defer l.Close()
		client, server := plainClient(t, portOf(t, l)), accept(t, l)
		require.NoError(t, server.Write([]byte{1}))
		_, info, err := client.SCTPRead(make([]byte, 10))
		require.NoError(t, err)
		assert.Equal(t, service.PPID, info.PPID)
		assert.Zero(t, info.Stream)

		_, err = client.SCTPWrite([]byte{2}, &sctp.SndRcvInfo{Stream: 7})
		require.NoError(t, err)
		pdu, err := server.Read()
		require.NoError(t, err)
		assert.Equal(t, []byte{2}, pdu)
	}
}

func TestKernelOversizedMessage(t *testing.T) {
	transporttest.NeedKernel(t)
	transporttest.NoLeaks(t)
	n := new(transport.Network)
	l := listen(t, n, "sctp://:0")
	greedy, victim := plainClient(t, portOf(t, l)), accept(t, l)
	_, err := greedy.Write(make([]byte, transport.MaxMessage+1))
	require.NoError(t, err)
	_, err = victim.Read()
	assert.ErrorIs(t, err, transport.ErrTooLarge)
	carries(t, dial(t, n, l.URL()), accept(t, l), noise(10))
}

func TestKernelPeerLostMidMessage(t *testing.T) {
	transporttest.NeedKernel(t)
	l := listen(t, new(transport.Network), "sctp://:0")
	client, server := plainClient(t, portOf(t, l)), accept(t, l)
	var err error
	for range 3 { // the window holds less, so part of one stays here
		_, err = client.Write(make([]byte, 3<<20))
		require.NoError(t, err)
	}
	raw, err := client.SyscallConn()
	require.NoError(t, err)
	raw.Control(func(fd uintptr) {
		unix.SetsockoptLinger(int(fd), unix.SOL_SOCKET, unix.SO_LINGER, &unix.Linger{Onoff: 1})
	})
	client.Close()
	count := 0
	for pdu, err := server.Read(); err == nil; pdu, err = server.Read() {
		assert.Equal(t, 3<<20, len(pdu))
		count++
	}
	assert.Less(t, count, 3)
}

func TestKernelMultiHomingAndIPv6(t *testing.T) {
	transporttest.NeedKernel(t)
	n := new(transport.Network)
	l := listen(t, n, "sctp://127.0.0.1,127.0.0.2,[::1]:0")
	for _, hosts := range []string{"127.0.0.1", "127.0.0.2", "[::1]", "[::1],127.0.0.2"} {
		client, server := dial(t, n, fmt.Sprintf("sctp://%s:%d", hosts, portOf(t, l))), accept(t, l)
		carries(t, client, server, noise(100))
		carries(t, server, client, noise(100))
	}
	peer, err := plainClient(t, portOf(t, l)).SCTPRemoteAddr(0)
	require.NoError(t, err)
	assert.Contains(t, peer.String(), "127.0.0.2", "the listener announces its other address")
}

func TestKernelReadersHoldNoThreads(t *testing.T) {
	transporttest.NeedKernel(t)
	n, threads := new(transport.Network), pprof.Lookup("threadcreate")
	l, before := listen(t, n, "sctp://:0"), threads.Count()
	var readers sync.WaitGroup
	var clients []transport.Conn
	for range 200 {
		client, server := dial(t, n, l.URL()), accept(t, l)
		clients = append(clients, client)
		readers.Go(func() { server.Read() })
	}
	for _, c := range clients {
		require.NoError(t, c.Write([]byte{1}))
	}
	readers.Wait()
	assert.Less(t, threads.Count()-before, 20)
}

// exchange includes chunks of 64 kB, which a kernel sends on loopback.
func exchange(t *testing.T, a, b transport.Conn) {
	pdus := [][]byte{noise(1), largestRequest(t), noise(8170), noise(1 << 20), noise(3000), noise(3001), noise(3002), noise(3003)}
	carries(t, a, b, pdus...)
	carries(t, b, a, pdus...)
}

func TestKernelListenerTakesUDP(t *testing.T) {
	sysctl(t, "udp_port", 9899)
	for _, c := range []struct{ name, listen, dial string }{
		{"default port", "sctp://", "sctp+udp://:9899"},
		{"one port for both", "sctp://:9899", "sctp+udp://:9899"},
		{"named port", "sctp://:7", "sctp+udp://:9899?sctp_port=7"},
	} {
		t.Run(c.name, func(t *testing.T) {
			transporttest.NoLeaks(t)
			n := new(transport.Network)
			l := listen(t, n, c.listen)
			exchange(t, dial(t, n, c.dial), accept(t, l))
		})
	}
}

func TestKernelClientsReachUDP(t *testing.T) {
	sysctl(t, "udp_port", 9899)
	n := new(transport.Network)
	l := listen(t, n, anyUDP)
	sysctl(t, "encap_port", portOf(t, l))
	first, firstServer := dial(t, n, "sctp://"), accept(t, l)
	second, secondServer := plainClient(t, 7), accept(t, l)
	exchange(t, first, firstServer)

	require.NoError(t, secondServer.Write([]byte{1}))
	_, info, err := second.SCTPRead(make([]byte, 10))
	require.NoError(t, err)
	assert.EqualValues(t, 18, info.PPID)
	second.Close()
	_, err = secondServer.Read()
	assert.Equal(t, io.EOF, err)
}
