package transport

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"sync"
	"syscall"
	"time"

	"github.com/pion/logging"
	pion "github.com/pion/sctp"

	"github.com/enbsim/enbsim/internal/wire"
)

const (
	// maxDatagram is the largest UDP payload.
	maxDatagram = 1 << 16
	// socketBuffer is asked of the kernel for each UDP socket, which may grant less.
	socketBuffer = 4 << 20
	// shutdownWait is how long Close tries to shut down in good order before it aborts.
	shutdownWait = time.Second
)

// options suit signalling: plain DATA chunks, and a quick retry since a primary notification has only 4 s.
func options(t *tunnel) []pion.AssociationOption {
	return []pion.AssociationOption{
		pion.WithNetConn(t),
		pion.WithLoggerFactory(&logging.DefaultLoggerFactory{Writer: io.Discard, DefaultLogLevel: logging.LogLevelDisabled}),
		pion.WithEnableInterleaving(false),
		pion.WithBlockWrite(true),
		pion.WithMaxMessageSize(2 * MaxMessage), // Write has the limit
		pion.WithMaxReceiveBufferSize(receiveWindow),
		pion.WithRTOMin(300),
		pion.WithRTOMax(3000),
	}
}

// dialUDP finds the SCTP port, if the URL has none, by trying the service's and then the UDP port's number.
func dialUDP(ctx context.Context, e endpoint, s *wire.Protocol, heartbeat time.Duration) (Conn, error) {
	addrs, err := e.resolve(ctx)
	if err != nil {
		return nil, err
	}
	candidates := []uint16{s.Port, e.port}
	if e.sctpPort != 0 {
		candidates = []uint16{e.sctpPort}
	} else if e.port == s.Port {
		candidates = candidates[:1]
	}
	for _, port := range candidates {
		t, a, err := associate(ctx, netip.AddrPortFrom(addrs[0], e.port), port, heartbeat)
		if err == nil {
			return newUDPConn(t, a, s, e.String()), nil
		} else if err != errAborted {
			return nil, err
		}
	}
	return nil, fmt.Errorf("%w: nothing listens on SCTP port %d behind that UDP port; ?sctp_port=N names another", errRefused, candidates[0])
}

func associate(ctx context.Context, to netip.AddrPort, port uint16, heartbeat time.Duration) (*tunnel, *pion.Association, error) {
	socket, err := net.DialUDP("udp", nil, net.UDPAddrFromAddrPort(to))
	if err != nil {
		return nil, nil, err
	}
	socket.SetReadBuffer(socketBuffer) // a smaller one only costs retransmissions
	// The UDP port is unique on this host, so it serves as the SCTP port too.
	own := socket.LocalAddr().(*net.UDPAddr).AddrPort().Port()
	var t *tunnel
	send := func(p packet) {
		if _, err := socket.Write(p); isRefusal(err) {
			t.end(errRefused)
		}
	}
	t = newTunnel(ports{own, port}, heartbeat, send, func() { socket.Close() })
	go func() {
		buf := make(packet, maxDatagram)
		for {
			n, err := socket.Read(buf)
			if isRefusal(err) {
				err = errRefused
			}
			if err != nil {
				t.end(err)
				return
			}
			if buf[:n].valid() {
				t.receive(buf[:n])
			}
		}
	}()
	var client []pion.ClientOption
	for _, o := range options(t) {
		client = append(client, o)
	}
	a, err := pion.ClientContext(ctx, client...)
	if err != nil {
		if err != ctx.Err() {
			err = t.reason(err)
		}
		t.abort(err)
		return nil, nil, err
	}
	return t, a, nil
}

// udpConn is an established association in UDP.
type udpConn struct {
	ppids
	tunnel      *tunnel
	association *pion.Association
	out         *pion.Stream // stream 0; nil if the peer was gone at once
	remote      string
	messages    chan message // closed when every stream has ended
	closed      *signal
	closing     sync.Once
	readers     sync.WaitGroup
}

type message struct {
	pdu  []byte
	ppid pion.PayloadProtocolIdentifier
}

func newUDPConn(t *tunnel, a *pion.Association, s *wire.Protocol, remote string) *udpConn {
	c := &udpConn{tunnel: t, association: a, ppids: ppids{protocol: s}, remote: remote, messages: make(chan message), closed: newSignal()}
	t.watch()
	if out, err := a.OpenStream(0, 0); err == nil {
		c.out = out
		c.readers.Go(func() { c.readStream(out) })
	}
	go func() {
		for in, err := a.AcceptStream(); err == nil; in, err = a.AcceptStream() {
			if in != c.out {
				c.readers.Go(func() { c.readStream(in) })
			}
		}
		t.Close()
		c.readers.Wait()
		close(c.messages)
	}()
	return c
}

func (c *udpConn) readStream(s *pion.Stream) {
	for {
		// With no room, the read waits for a message and gives its size.
		n, ppid, err := s.ReadSCTP(nil)
		var pdu []byte
		for errors.Is(err, io.ErrShortBuffer) {
			pdu = make([]byte, n)
			n, ppid, err = s.ReadSCTP(pdu)
		}
		if err != nil {
			return
		}
		if pdu = c.tunnel.redeem(s.StreamIdentifier(), pdu[:n]); len(pdu) > MaxMessage {
			c.tunnel.abort(ErrTooLarge)
			return
		}
		select {
		case c.messages <- message{pdu, ppid}:
		case <-c.closed.c:
		}
	}
}

func (c *udpConn) Remote() string { return c.remote }

func (c *udpConn) Read() ([]byte, error) {
	select {
	case m, ok := <-c.messages:
		if ok {
			c.see(uint32(m.ppid))
			return m.pdu, nil
		}
	case <-c.closed.c:
	}
	return nil, c.reason(io.EOF)
}

func (c *udpConn) reason(fallback error) error {
	if c.closed.fired() {
		return net.ErrClosed
	}
	return c.tunnel.reason(fallback)
}

func (c *udpConn) Write(pdu []byte) error {
	if err := checkSize(pdu); err != nil {
		return err
	}
	if c.out != nil && !c.closed.fired() {
		// The PPID is given with each write, since incoming data resets a stream's default.
		if _, err := c.out.WriteSCTP(pdu, pion.PayloadProtocolIdentifier(c.protocol.PPID)); err == nil {
			return nil
		}
	}
	if err := c.reason(io.EOF); err != io.EOF {
		return err
	}
	return io.ErrClosedPipe
}

func (c *udpConn) Close() error {
	c.closing.Do(func() {
		c.closed.fire()
		ctx, cancel := context.WithTimeout(context.Background(), shutdownWait)
		defer cancel()
		c.association.Shutdown(ctx) // fails if the peer began first; the tunnel ends either way
		select {
		case <-c.tunnel.ended.c:
		case <-ctx.Done():
			c.tunnel.abort(net.ErrClosed)
		}
		c.association.Close()
		for range c.messages {
		}
	})
	return nil
}

// isRefusal reports an ICMP port unreachable, which Windows calls WSAECONNRESET.
func isRefusal(err error) bool {
	const wsaeconnreset = syscall.Errno(10054)
	return errors.Is(err, syscall.ECONNREFUSED) || errors.Is(err, wsaeconnreset)
}
