package transport

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"sync"
	"syscall"
	"time"
)

// The limits of a Queue. The count leaves room for one indication from each
// eNB of a national network, all at once.
const (
	queueMessages = 1 << 17
	queueOctets   = 8 * MaxMessage
	queueLinger   = time.Second
)

// ErrOverflow reports a peer that fell too far behind.
var ErrOverflow = fmt.Errorf("the peer is not reading: over %d messages or %d MiB were waiting for it, so the connection was closed",
	queueMessages, queueOctets>>20)

// Queue gives a Conn a bounded outbox and its own writer, so that one slow
// peer never delays another. It is safe for concurrent use.
type Queue struct {
	conn Conn

	mu       sync.Mutex
	outbox   [][]byte
	messages int           // not yet written
	octets   int           // not yet written
	idle     chan struct{} // closed when the writer ends; nil if there is none
	last     []byte
	longest  int
	closed   bool
	err      error
	aborting sync.WaitGroup
}

// NewQueue takes over writing to c and closing it. The caller still reads c.
func NewQueue(c Conn) *Queue { return &Queue{conn: c} }

// Send queues a message and never blocks. The caller must not change pdu
// afterwards. If the outbox is full, Send closes the connection and returns
// ErrOverflow.
func (q *Queue) Send(pdu []byte) error {
	if err := checkSize(pdu); err != nil {
		return err
	}
	q.mu.Lock()
	defer q.mu.Unlock()
	switch {
	case q.err != nil:
		return q.err
	case q.closed:
		return net.ErrClosed
	case q.messages == queueMessages || q.octets+len(pdu) > queueOctets:
		q.err, q.outbox = ErrOverflow, nil
		q.aborting.Go(func() { q.conn.Close() })
		return q.err
	}
	q.outbox = append(q.outbox, pdu)
	q.last, q.longest = pdu, max(q.longest, len(pdu))
	q.messages++
	q.octets += len(pdu)
	if q.idle == nil {
		q.idle = make(chan struct{})
		go q.write()
	}
	return nil
}

// write runs until the outbox is empty, so an idle peer costs no goroutine.
func (q *Queue) write() {
	q.mu.Lock()
	defer q.mu.Unlock()
	for len(q.outbox) > 0 {
		pdu := q.outbox[0]
		q.outbox[0], q.outbox = nil, q.outbox[1:]
		q.mu.Unlock()
		err := q.conn.Write(pdu)
		q.mu.Lock()
		q.messages--
		q.octets -= len(pdu)
		if err != nil && q.err == nil {
			q.err, q.outbox = err, nil
			q.aborting.Go(func() { q.conn.Close() })
		}
	}
	close(q.idle)
	q.idle, q.outbox = nil, nil
}

// Backlog describes a peer that is an eighth of the way to overflowing: how many octets wait for it,
// and a channel that is closed when none do. For any other peer the channel is nil.
func (q *Queue) Backlog() (octets int, drained <-chan struct{}) {
	q.mu.Lock()
	defer q.mu.Unlock()
	if q.messages < queueMessages/8 && q.octets < queueOctets/8 {
		return 0, nil
	}
	return q.octets, q.idle
}

// Err returns why the queue closed its connection by itself, or nil. It is the
// cause when Read then fails with net.ErrClosed.
func (q *Queue) Err() error {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.err
}

// Sent returns the last message that was queued, or nil, and the size of the longest.
func (q *Queue) Sent() (last []byte, longest int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.last, q.longest
}

// ErrPeerClosed is in the error of a link that the peer closed.
var ErrPeerClosed = errors.New("closed the link")

// ErrPeerAborted is an ErrPeerClosed that was not in good order.
var ErrPeerAborted = fmt.Errorf("%w abruptly", ErrPeerClosed)

// Why says why the link ended, given the error of Read and a name for the peer, such as "the MME".
// A write may find the peer gone before Read does, and Read then sees only that the queue has closed the link.
func (q *Queue) Why(readErr error, peer string) error {
	switch err := cmp.Or(q.Err(), readErr); {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrClosedPipe), errors.Is(err, syscall.EPIPE), errors.Is(err, syscall.ESHUTDOWN):
		return fmt.Errorf("%s %w", peer, ErrPeerClosed)
	case errors.Is(err, errAborted), errors.Is(err, syscall.ECONNRESET):
		return fmt.Errorf("%s %w", peer, ErrPeerAborted)
	default:
		return err
	}
}

// Close gives the queued messages a second to leave, then closes the connection.
func (q *Queue) Close() error {
	q.mu.Lock()
	q.closed = true
	idle := q.idle
	q.mu.Unlock()
	if idle != nil {
		select {
		case <-idle:
		case <-time.After(queueLinger):
		}
	}
	err := q.conn.Close()
	if idle != nil {
		<-idle
	}
	q.aborting.Wait()
	return err
}
