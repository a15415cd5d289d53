package transport

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"net"
	"net/netip"
	"sync/atomic"
	"time"

	"github.com/enbsim/enbsim/internal/wire"
)

// tcpLinger is how long Close lets a peer that sent garbage read what it was told.
const tcpLinger = 500 * time.Millisecond

// tcpConn carries a protocol whose PDUs say their own length. Read fails with the error of its framing once it cannot find the next.
type tcpConn struct {
	ppids   // there are none
	conn    *net.TCPConn
	scanner *bufio.Scanner
	garbled atomic.Bool
}

func newTCPConn(conn *net.TCPConn, s *wire.Stream) *tcpConn {
	c := &tcpConn{conn: conn, scanner: bufio.NewScanner(conn)}
	c.scanner.Buffer(nil, s.MaxPDU+2)
	c.scanner.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		n, pdu, err := s.Split(data, atEOF)
		c.garbled.Store(err != nil)
		return n, pdu, err
	})
	return c
}

func (c *tcpConn) Read() ([]byte, error) {
	if c.scanner.Scan() {
		return bytes.Clone(c.scanner.Bytes()), nil
	}
	return nil, cmp.Or(c.scanner.Err(), io.EOF)
}

func (c *tcpConn) Write(pdu []byte) error {
	_, err := c.conn.Write(pdu)
	return err
}

// Close first reads away what follows garbage: closing over unread input resets the connection, and may lose the last answer.
func (c *tcpConn) Close() error {
	if c.garbled.Swap(false) && c.conn.CloseWrite() == nil && c.conn.SetReadDeadline(time.Now().Add(tcpLinger)) == nil {
		_, _ = io.Copy(io.Discard, c.conn)
	}
	if err := c.conn.Close(); !errors.Is(err, net.ErrClosed) {
		return err
	}
	return nil
}

func (c *tcpConn) Remote() string { return schemeTCP + "://" + c.conn.RemoteAddr().String() }

func tcpAddress(ctx context.Context, e endpoint) (netip.AddrPort, error) {
	addrs, err := e.resolve(ctx)
	if err != nil {
		return netip.AddrPort{}, err
	}
	return netip.AddrPortFrom(addrs[0], e.port), nil
}

// withoutAddress drops the part of an error that the caller's own words repeat.
func withoutAddress(err error) error {
	if op, ok := errors.AsType[*net.OpError](err); ok {
		return op.Err
	}
	return err
}

func dialTCP(ctx context.Context, e endpoint, s *wire.Stream) (Conn, error) {
	address, err := tcpAddress(ctx, e)
	if err != nil {
		return nil, err
	}
	c, err := new(net.Dialer).DialTCP(ctx, "tcp", netip.AddrPort{}, address)
	if err != nil {
		return nil, withoutAddress(err)
	}
	return newTCPConn(c, s), nil
}

type tcpListener struct {
	*net.TCPListener
	url    string
	stream *wire.Stream
}

func listenTCP(e endpoint, s *wire.Stream) (Listener, error) {
	address, err := tcpAddress(context.Background(), e)
	if err != nil {
		return nil, err
	}
	network := "tcp"
	if address.Addr().Is4() {
		network = "tcp4" // or 0.0.0.0 would take IPv6 too
	}
	l, err := net.ListenTCP(network, net.TCPAddrFromAddrPort(address))
	if err != nil {
		return nil, withoutAddress(err)
	}
	e.port = l.Addr().(*net.TCPAddr).AddrPort().Port()
	return tcpListener{l, e.String(), s}, nil
}

func (l tcpListener) Accept() (Conn, error) {
	c, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return newTCPConn(c, l.stream), nil
}

func (l tcpListener) URL() string { return l.url }
