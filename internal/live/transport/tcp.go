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

	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// tcpLinger is how long Close lets a peer that sent garbage read what it was told.
const tcpLinger = 500 * time.Millisecond

// tcpConn carries SABP, whose PDUs say their own length. Read fails with sabp.ErrFraming once it cannot find the next.
type tcpConn struct {
	conn    *net.TCPConn
	scanner *bufio.Scanner
	garbled atomic.Bool
}

func newTCPConn(c *net.TCPConn) *tcpConn {
	s := bufio.NewScanner(c)
	s.Buffer(nil, sabp.MaxPDU+2)
	s.Split(sabp.Split)
	return &tcpConn{conn: c, scanner: s}
}

func (c *tcpConn) Read() ([]byte, error) {
	if c.scanner.Scan() {
		return bytes.Clone(c.scanner.Bytes()), nil
	}
	c.garbled.Store(errors.Is(c.scanner.Err(), sabp.ErrFraming))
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

func dialTCP(ctx context.Context, e endpoint) (Conn, error) {
	address, err := tcpAddress(ctx, e)
	if err != nil {
		return nil, err
	}
	c, err := new(net.Dialer).DialTCP(ctx, "tcp", netip.AddrPort{}, address)
	if err != nil {
		return nil, withoutAddress(err)
	}
	return newTCPConn(c), nil
}

type tcpListener struct {
	*net.TCPListener
	url string
}

func listenTCP(e endpoint) (Listener, error) {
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
	return tcpListener{l, e.String()}, nil
}

func (l tcpListener) Accept() (Conn, error) {
	c, err := l.AcceptTCP()
	if err != nil {
		return nil, err
	}
	return newTCPConn(c), nil
}

func (l tcpListener) URL() string { return l.url }
