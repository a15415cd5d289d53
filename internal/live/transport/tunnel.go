package transport

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"time"
)

const (
	// defaultHeartbeat is how often a silent peer is probed. After missedHeartbeats it is dead.
	defaultHeartbeat = 5 * time.Second
	missedHeartbeats = 4
	// receiveWindow holds the largest message with room to spare, since pion/sctp delivers only whole ones.
	receiveWindow = 2 * MaxMessage
	// pionPort is the only SCTP port that pion/sctp dials.
	pionPort = 5000
)

var errAborted = errors.New("the peer aborted the association")

// tunnel is the net.Conn under one association of pion/sctp. That package expects DTLS beneath
// it, so the tunnel does the rest of SCTP: real ports, verification tags, heartbeats and ABORT.
type tunnel struct {
	ports     ports // as sent
	send      func(packet)
	release   func() // called once, when the tunnel ends
	heartbeat time.Duration
	ended     *signal

	mu        sync.Mutex
	arrived   sync.Cond
	inbox     []packet
	octets    int // in inbox
	ownTag    uint32
	peerTag   uint32
	fragments fragments
	unread    unread
	silent    int // heartbeat intervals since the last packet
	timer     *time.Timer
	err       error
}

func newTunnel(p ports, heartbeat time.Duration, send func(packet), release func()) *tunnel {
	t := &tunnel{ports: p, heartbeat: cmp.Or(heartbeat, defaultHeartbeat), send: send, release: release, ended: newSignal()}
	t.arrived.L = &t.mu
	return t
}

// receive takes a valid packet from the peer, without keeping it, and reports whether it belongs to this association.
func (t *tunnel) receive(p packet) bool {
	t.mu.Lock()
	if t.err != nil || !t.owns(p) {
		t.mu.Unlock()
		return false
	}
	t.silent = 0
	answer, err := t.unpack(p)
	t.mu.Unlock()
	if answer != nil {
		t.control(answer)
	}
	switch err {
	case errAborted:
		t.end(err)
	case ErrTooLarge:
		t.abort(err)
	}
	return true
}

// verifies reports whether receive would take a packet.
func (t *tunnel) verifies(p packet) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.err == nil && t.owns(p)
}

// owns applies the verification tag rules (RFC 9260 8.5).
func (t *tunnel) owns(p packet) bool {
	switch c := p.first(); {
	case p.ports() != t.ports.reversed():
		return false
	case c.kind() == chunkInit:
		return p.tag() == 0 && c.word() == t.peerTag
	case (c.kind() == chunkAbort || c.kind() == chunkShutdownComplete) && c.has(flagReflected):
		return p.tag() != 0 && p.tag() == t.peerTag
	}
	return p.tag() != 0 && p.tag() == t.ownTag
}

// unpack queues the chunks that pion/sctp knows, in packets that it can read. It drops a whole packet for one that it does not know.
func (t *tunnel) unpack(p packet) (answer chunk, err error) {
	out := newPacket(p.tag())
	flush := func() {
		if len(out) > packetHeader && t.octets < receiveWindow {
			t.inbox, t.octets = append(t.inbox, out.seal(ports{pionPort, pionPort})), t.octets+len(out)
			t.arrived.Signal()
		}
	}
	defer flush()
	for c := range p.chunks() {
		switch c.kind() {
		case chunkAbort:
			return nil, errAborted
		case chunkHeartbeat:
			answer = newChunk(chunkHeartbeatAck, 0, c[chunkHeader:])
			continue
		case chunkInit:
			// pion/sctp refuses the address parameters that a kernel sends, and needs none of the others.
			c = newChunk(chunkInit, 0, c[chunkHeader:initHeader])
		case chunkInitAck:
			if t.peerTag == 0 {
				t.meet(c)
			}
		case chunkData:
			if !t.unread.admits(c) {
				continue
			}
			if c, err = t.fragments.admit(c); err != nil {
				return nil, err
			}
		case chunkSack, chunkCookieEcho, chunkCookieAck, chunkShutdown, chunkShutdownAck, chunkShutdownComplete:
		case chunkReconfig, chunkForwardTSN:
			t.unread.uncounted = true
		default:
			continue
		}
		if len(out)+len(c) > pionPacket {
			flush()
			out = newPacket(p.tag())
		}
		if len(out)+len(c) <= pionPacket {
			out = out.add(c)
		}
	}
	return answer, nil
}

// meet takes the peer's INIT or INIT ACK.
func (t *tunnel) meet(init chunk) {
	t.peerTag = init.word()
	t.fragments.start(init)
}

// control sends a chunk of the tunnel's own, once the peer is known.
func (t *tunnel) control(c chunk) {
	t.mu.Lock()
	tag := t.peerTag
	t.mu.Unlock()
	if tag != 0 {
		t.send(newPacket(tag).add(c).seal(t.ports))
	}
}

// watch starts the heartbeats.
func (t *tunnel) watch() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.err == nil {
		t.timer = time.AfterFunc(t.heartbeat, t.beat)
	}
}

func (t *tunnel) beat() {
	t.mu.Lock()
	silent, ended := t.silent, t.err != nil
	if t.silent++; !ended {
		t.timer.Reset(t.heartbeat)
	}
	t.mu.Unlock()
	switch {
	case ended:
	case silent > missedHeartbeats:
		t.abort(fmt.Errorf("the peer did not answer %d heartbeats, %s apart", missedHeartbeats, t.heartbeat))
	case silent > 0:
		t.control(newChunk(chunkHeartbeat, 0, []byte{0, 1, 0, 8, 0, 0, 0, byte(silent)})) // a Heartbeat Info parameter
	}
}

// abort tells the peer, and ends the tunnel.
func (t *tunnel) abort(err error) {
	if !t.ended.fired() {
		t.control(newChunk(chunkAbort, 0, nil))
	}
	t.end(err)
}

// end stops the tunnel. The first reason stands.
func (t *tunnel) end(err error) {
	t.mu.Lock()
	first := t.err == nil
	if first {
		if t.err = err; t.timer != nil {
			t.timer.Stop()
		}
		t.arrived.Broadcast()
	}
	t.mu.Unlock()
	if first {
		t.release()
		t.ended.fire()
	}
}

// reason returns why the tunnel ended, or else fallback.
func (t *tunnel) reason(fallback error) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	return cmp.Or(t.err, fallback)
}

// redeem takes a message that has been read from a stream, and returns it as the peer sent it.
func (t *tunnel) redeem(stream uint16, message []byte) []byte {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.unread.read(stream)
	return t.fragments.redeem(message)
}

// Read implements net.Conn. What arrived before the end is still delivered.
func (t *tunnel) Read(b []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for len(t.inbox) == 0 {
		if t.err != nil {
			return 0, t.err
		}
		t.arrived.Wait()
	}
	p := t.inbox[0]
	t.inbox[0], t.inbox, t.octets = nil, t.inbox[1:], t.octets-len(p)
	return copy(b, p), nil
}

// Write implements net.Conn. pion/sctp marshals each packet afresh, so it is changed in place.
func (t *tunnel) Write(b []byte) (int, error) {
	p := packet(b)
	t.mu.Lock()
	for c := range p.chunks() {
		switch c.kind() {
		case chunkInit, chunkInitAck:
			t.ownTag = c.word()
		case chunkSack:
			t.fragments.acknowledged(c)
			t.unread.advertise(c)
		}
	}
	ended := t.err != nil
	t.mu.Unlock()
	if !ended {
		t.send(p.seal(t.ports))
	}
	return len(b), nil
}

// Close implements net.Conn. pion/sctp calls it when the association has shut down.
func (t *tunnel) Close() error {
	t.end(io.EOF)
	return nil
}

func (*tunnel) LocalAddr() net.Addr              { return &net.UDPAddr{} }
func (*tunnel) RemoteAddr() net.Addr             { return &net.UDPAddr{} }
func (*tunnel) SetDeadline(time.Time) error      { return errors.ErrUnsupported }
func (*tunnel) SetReadDeadline(time.Time) error  { return errors.ErrUnsupported }
func (*tunnel) SetWriteDeadline(time.Time) error { return errors.ErrUnsupported }
