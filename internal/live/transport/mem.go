package transport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"sync/atomic"
	"syscall"
)

// memWindow is how many unread messages a mem:// peer holds before Write blocks.
const memWindow = 16

// errRefused is the same error on every transport.
var errRefused error = syscall.ECONNREFUSED

// signal is an event that happens once.
type signal struct {
	once sync.Once
	c    chan struct{}
}

func newSignal() *signal { return &signal{c: make(chan struct{})} }

func (s *signal) fire() { s.once.Do(func() { close(s.c) }) }

func (s *signal) fired() bool {
	select {
	case <-s.c:
		return true
	default:
		return false
	}
}

type memListener struct {
	network *Network
	name    string
	conns   chan Conn
	dialed  atomic.Int64
	closed  *signal
	// mu is held for reading by dialers, so that Close leaves none in conns.
	mu sync.RWMutex
}

func (n *Network) listenMem(name string) (Listener, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.mem[name] != nil {
		return nil, errors.New("address already in use")
	}
	if n.mem == nil {
		n.mem = map[string]*memListener{}
	}
	l := &memListener{network: n, name: name, conns: make(chan Conn, backlog), closed: newSignal()}
	n.mem[name] = l
	return l, nil
}

func (n *Network) dialMem(ctx context.Context, name string) (Conn, error) {
	n.mu.Lock()
	l := n.mem[name]
	n.mu.Unlock()
	if l == nil {
		return nil, errRefused
	}
	l.mu.RLock()
	defer l.mu.RUnlock()
	if l.closed.fired() {
		return nil, errRefused
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	up, down := make(chan []byte, memWindow), make(chan []byte, memWindow)
	client := &memConn{in: down, out: up, closed: newSignal(), peerClosed: newSignal(), remote: l.URL()}
	server := &memConn{in: up, out: down, closed: client.peerClosed, peerClosed: client.closed,
		remote: fmt.Sprintf("%s#%d", l.URL(), l.dialed.Add(1))}
	select {
	case l.conns <- server:
		return client, nil
	case <-l.closed.c:
		return nil, errRefused
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (l *memListener) URL() string { return "mem://" + l.name }

func (l *memListener) Accept() (Conn, error) {
	select {
	case c := <-l.conns:
		return c, nil
	case <-l.closed.c:
		return nil, net.ErrClosed
	}
}

func (l *memListener) Close() error {
	l.network.mu.Lock()
	if l.network.mem[l.name] == l {
		delete(l.network.mem, l.name)
	}
	l.network.mu.Unlock()
	l.closed.fire()
	l.mu.Lock()
	defer l.mu.Unlock()
	closeWaiting(l.conns)
	return nil
}

// backlog is how many associations may wait for Accept.
const backlog = 4096

// closeWaiting closes the associations that nobody accepted.
func closeWaiting(conns chan Conn) {
	for {
		select {
		case c := <-conns:
			c.Close()
		default:
			return
		}
	}
}

type memConn struct {
	ppids              // there are none
	in, out            chan []byte
	closed, peerClosed *signal
	remote             string
}

func (c *memConn) Remote() string { return c.remote }

func (c *memConn) Read() ([]byte, error) {
	if c.closed.fired() {
		return nil, net.ErrClosed
	}
	select {
	case pdu := <-c.in:
		return pdu, nil
	case <-c.closed.c:
		return nil, net.ErrClosed
	case <-c.peerClosed.c:
	}
	select {
	case pdu := <-c.in:
		return pdu, nil
	default:
		return nil, io.EOF
	}
}

func (c *memConn) Write(pdu []byte) error {
	if err := checkSize(pdu); err != nil {
		return err
	}
	if !c.closed.fired() && !c.peerClosed.fired() {
		select {
		case c.out <- bytes.Clone(pdu):
			return nil
		case <-c.closed.c:
		case <-c.peerClosed.c:
		}
	}
	if c.closed.fired() {
		return net.ErrClosed
	}
	return io.ErrClosedPipe
}

func (c *memConn) Close() error {
	c.closed.fire()
	return nil
}
