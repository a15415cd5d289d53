// Package transport carries whole signalling messages between peers, over
// kernel SCTP (sctp://), SCTP in UDP (sctp+udp://), TCP (tcp://) or memory (mem://).
package transport

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"sync"
	"syscall"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/internal/wire"
)

// MaxMessage is the size of the largest message, in octets, in either
// direction. A peer that sends a larger one loses its connection.
const MaxMessage = 4 << 20

// ErrTooLarge reports a message over MaxMessage.
var ErrTooLarge = fmt.Errorf("message is larger than the limit of %d octets", MaxMessage)

var errRestarted = errors.New("the peer restarted the association")

// ErrNoKernel reports that sctp:// cannot be used here.
var ErrNoKernel = errors.New("no kernel SCTP on this system (it needs Linux with the sctp module); use sctp+udp://, which needs none")

// Conn is one association. One goroutine may read while another writes.
type Conn interface {
	// Read returns one whole message, which the caller may keep. It returns
	// io.EOF once the peer has closed in good order.
	Read() ([]byte, error)
	// Write sends one message. It blocks while the peer is far behind.
	Write(pdu []byte) error
	// Close unblocks Read and Write. It may be called more than once.
	Close() error
	// Remote names the peer.
	Remote() string
	// WrongPPID, called after a Read, says what was wrong with that message's PPID.
	// It does so once for an association, and otherwise returns "".
	WrongPPID() string
}

// ppids finds an association's first wrong PPID. It is for the goroutine that reads.
type ppids struct {
	protocol *wire.Protocol
	found    bool
	unsaid   string
}

func (p *ppids) see(ppid uint32) {
	if !p.found && ppid != p.protocol.PPID {
		p.found, p.unsaid = true, p.protocol.WrongPPID(ppid)
	}
}

func (p *ppids) WrongPPID() (fault string) {
	fault, p.unsaid = p.unsaid, ""
	return fault
}

// Listener accepts associations. Those that it has accepted outlive it.
type Listener interface {
	// Accept returns net.ErrClosed after Close.
	Accept() (Conn, error)
	Close() error
	// URL is what a peer would dial: it has the real port if 0 was asked for.
	URL() string
}

// Network dials and listens. It holds the mem:// endpoints, which are visible
// only through the same Network. The zero value is ready.
type Network struct {
	mu  sync.Mutex
	mem map[string]*memListener
	// heartbeat replaces defaultHeartbeat if it is not 0.
	heartbeat time.Duration
}

// Dial opens an association. The context bounds the handshake only.
func (n *Network) Dial(ctx context.Context, url string, s *wire.Protocol) (Conn, error) {
	e, err := parse(url, s)
	if err != nil {
		return nil, err
	}
	var c Conn
	switch e.scheme {
	case schemeMem:
		c, err = n.dialMem(ctx, e.name)
	case schemeTCP:
		c, err = dialTCP(ctx, e, s.Stream)
	case schemeKernel:
		c, err = dialKernel(ctx, e, s)
	case schemeUDP:
		c, err = dialUDP(ctx, e, s, n.heartbeat)
	}
	if err != nil {
		return nil, fmt.Errorf("connect to %s: %w", e, err)
	}
	return c, nil
}

// Listen waits for associations.
func (n *Network) Listen(url string, s *wire.Protocol) (Listener, error) {
	e, err := parse(url, s)
	if err != nil {
		return nil, err
	}
	var l Listener
	switch e.scheme {
	case schemeMem:
		l, err = n.listenMem(e.name)
	case schemeTCP:
		l, err = listenTCP(e, s.Stream)
	case schemeKernel:
		l, err = listenKernel(e, s)
	case schemeUDP:
		l, err = listenUDP(e, s, n.heartbeat)
	}
	if errors.Is(err, syscall.EADDRINUSE) && e.scheme == schemeKernel && slices.Contains(e.hosts, "127.0.0.1") {
		// osmo-cbc's stock configuration does, even where it is the client.
		err = fmt.Errorf("%w; if a peer on this host binds the port too, listen on 127.0.0.2", err)
	}
	if err != nil {
		return nil, fmt.Errorf("listen on %s: %w", e, err)
	}
	return l, nil
}

// checkSize refuses what SCTP cannot carry, and what our own reader would not.
func checkSize(pdu []byte) error {
	switch {
	case len(pdu) == 0:
		return errors.New("SCTP cannot carry an empty message")
	case len(pdu) > MaxMessage:
		return ErrTooLarge
	}
	return nil
}

// acceptPause is the wait after a failed accept, as when descriptors have run out.
const acceptPause = 200 * time.Millisecond

// AcceptAll hands each connection to take, which must not block, until the listener is closed.
func AcceptAll(ctx context.Context, l Listener, c clock.Clock, log *slog.Logger, take func(Conn)) {
	for {
		conn, err := l.Accept()
		switch {
		case err == nil:
			take(conn)
		case errors.Is(err, net.ErrClosed):
			return
		default:
			log.Warn("cannot accept", "error", err)
			select {
			case <-c.After(acceptPause):
			case <-ctx.Done():
				return
			}
		}
	}
}
