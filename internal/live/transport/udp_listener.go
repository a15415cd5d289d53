package transport

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	pion "github.com/pion/sctp"

	"github.com/enbsim/enbsim/internal/wire"
)

// handshakeWait is how long a listener waits for COOKIE ECHO.
const handshakeWait = 10 * time.Second

var errHandshake = errors.New("the handshake was not completed")

// peer identifies an association at a listener. The UDP port is no part of it, since a NAT may change that.
type peer struct {
	addr  netip.Addr
	ports ports
}

// path is a tunnel, and the UDP port from which its peer was last heard (RFC 6951 5.4).
type path struct {
	*tunnel
	port atomic.Uint32
}

func (p *path) uses(port uint16) bool { return p.port.Load() == uint32(port) }

// udpListener serves many associations on one socket, which stays open until it and they are all closed.
type udpListener struct {
	socket    *net.UDPConn
	url       string
	service   *wire.Protocol
	sctpPort  uint16 // 0 is any
	heartbeat time.Duration
	conns     chan Conn
	closed    *signal
	greeters  sync.WaitGroup

	mu sync.Mutex
	// tunnels has several for a peer while it restarts, or if it is several that only their UDP ports
	// and tags tell apart. Its slices are replaced, never changed.
	tunnels map[peer][]*path
	waiting map[*tunnel]bool // those in the handshake or in conns
}

func listenUDP(e endpoint, s *wire.Protocol, heartbeat time.Duration) (Listener, error) {
	addrs, err := e.resolve(context.Background())
	if err != nil {
		return nil, err
	}
	network := "udp"
	if addrs[0].Is4() {
		network = "udp4"
	}
	socket, err := net.ListenUDP(network, net.UDPAddrFromAddrPort(netip.AddrPortFrom(addrs[0], e.port)))
	if err != nil {
		return nil, errors.Unwrap(err) // the caller names the address
	}
	socket.SetReadBuffer(socketBuffer) // a smaller one only costs retransmissions
	e.port = socket.LocalAddr().(*net.UDPAddr).AddrPort().Port()
	l := &udpListener{socket: socket, url: e.String(), service: s, sctpPort: e.sctpPort, heartbeat: heartbeat,
		conns: make(chan Conn, backlog), closed: newSignal(), tunnels: map[peer][]*path{}, waiting: map[*tunnel]bool{}}
	go l.read()
	return l, nil
}

func (l *udpListener) read() {
	buf := make(packet, maxDatagram)
	for {
		n, from, err := l.socket.ReadFromUDPAddrPort(buf)
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if p := buf[:max(n, 0)]; err == nil && p.valid() && !l.route(peer{from.Addr(), p.ports()}, from.Port(), p) {
			if answer := refusal(p); answer != nil {
				l.socket.WriteToUDPAddrPort(answer, from)
			}
		}
	}
}

// route reports false for a packet that is out of the blue.
func (l *udpListener) route(from peer, port uint16, p packet) bool {
	l.mu.Lock()
	known := l.tunnels[from]
	l.mu.Unlock()
	init, met := p.first(), false
	for _, t := range known {
		if !t.uses(port) && init.kind() != chunkInit && t.verifies(p) {
			t.port.Store(uint32(port))
		}
		if t.uses(port) {
			if met = true; t.receive(p) {
				return true
			}
		}
	}
	if init.kind() != chunkInit || p.tag() != 0 || init.word() == 0 {
		return met // a wrong tag gets no answer
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.closed.fired() || l.sctpPort != 0 && l.sctpPort != from.ports.destination {
		return false
	}
	if len(l.waiting) >= backlog {
		return true // the peer will try again
	}
	t := new(path)
	t.port.Store(uint32(port))
	send := func(p packet) { l.socket.WriteToUDPAddrPort(p, netip.AddrPortFrom(from.addr, uint16(t.port.Load()))) }
	t.tunnel = newTunnel(from.ports.reversed(), l.heartbeat, send, func() { l.forget(from, t) })
	t.meet(init)
	t.unpack(packet(p[:packetHeader:packetHeader]).add(init))
	l.tunnels[from], l.waiting[t.tunnel] = append(slices.Clone(l.tunnels[from]), t), true
	l.greeters.Go(func() { l.greet(from, t) })
	return true
}

// greet completes the handshake. Only then is an earlier association of the same peer given up (RFC 9260 5.2.4).
func (l *udpListener) greet(from peer, t *path) {
	var server []pion.ServerOption
	for _, o := range options(t.tunnel) {
		server = append(server, o)
	}
	timer := time.AfterFunc(handshakeWait, func() { t.end(errHandshake) })
	a, err := pion.ServerWithOptions(server...)
	timer.Stop()
	if err != nil {
		t.end(err)
	}
	l.mu.Lock()
	known := l.tunnels[from]
	if err != nil {
		delete(l.waiting, t.tunnel)
	}
	l.mu.Unlock()
	if err != nil {
		return
	}
	addr := netip.AddrPortFrom(from.addr.Unmap(), uint16(t.port.Load()))
	for _, earlier := range known[:max(0, slices.Index(known, t))] {
		if earlier.uses(addr.Port()) {
			earlier.end(errRestarted)
		}
	}
	remote := fmt.Sprintf("%s://%s", schemeUDP, addr)
	if from.ports.source != addr.Port() {
		remote += fmt.Sprintf("?sctp_port=%d", from.ports.source)
	}
	l.conns <- newUDPConn(t.tunnel, a, l.service, remote) // route has kept a place
}

func (l *udpListener) forget(from peer, t *path) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.tunnels[from] = slices.DeleteFunc(slices.Clone(l.tunnels[from]), func(o *path) bool { return o == t })
	if len(l.tunnels[from]) == 0 {
		delete(l.tunnels, from)
	}
	l.releaseSocket()
}

func (l *udpListener) releaseSocket() {
	if l.closed.fired() && len(l.tunnels) == 0 {
		l.socket.Close()
	}
}

func (l *udpListener) URL() string { return l.url }

func (l *udpListener) Accept() (Conn, error) {
	if !l.closed.fired() {
		select {
		case c := <-l.conns:
			l.mu.Lock()
			defer l.mu.Unlock()
			delete(l.waiting, c.(*udpConn).tunnel)
			return c, nil
		case <-l.closed.c:
		}
	}
	return nil, net.ErrClosed
}

func (l *udpListener) Close() error {
	l.mu.Lock()
	l.closed.fire()
	l.releaseSocket()
	unaccepted := slices.Collect(maps.Keys(l.waiting))
	l.mu.Unlock()
	for _, t := range unaccepted {
		t.abort(net.ErrClosed)
	}
	l.greeters.Wait()
	closeWaiting(l.conns)
	return nil
}
