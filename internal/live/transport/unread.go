package transport

import "encoding/binary"

// With closeWindowAt messages unread on a stream the peer is told to wait, and at mostUnread its chunks are not taken.
const closeWindowAt, mostUnread = 1 << 14, 1<<15 - 1024

// unread keeps a peer from getting too far ahead of the reader. The window of pion/sctp counts only octets, and a message
// that is 32,768 ahead looks to it like an old one, which it acknowledges and then discards.
type unread struct {
	next map[uint16]uint16 // by stream, the sequence number of the next message to be read
	// The stream and the sequence number of the latest chunk.
	stream, latest uint16
	// uncounted says that the peer has done something after which sequence numbers do not count messages.
	uncounted bool
}

func (u *unread) ahead(stream, number uint16) int16 { return int16(number - u.next[stream]) }

// admits reports whether a DATA chunk may go to pion/sctp now. The peer sends any other again.
func (u *unread) admits(c chunk) bool {
	stream, number := binary.BigEndian.Uint16(c[8:]), binary.BigEndian.Uint16(c[10:])
	u.uncounted = u.uncounted || c.has(flagUnordered)
	if ahead := u.ahead(stream, number); !u.uncounted && (ahead >= mostUnread || ahead < -closeWindowAt) {
		return false
	}
	u.stream, u.latest = stream, number
	return true
}

// read counts a message that has left pion/sctp.
func (u *unread) read(stream uint16) {
	if u.next == nil {
		u.next = map[uint16]uint16{}
	}
	u.next[stream]++
}

// advertise closes the window of a SACK that is being sent, if the reader is far behind.
func (u *unread) advertise(sack chunk) {
	if !u.uncounted && u.ahead(u.stream, u.latest) >= closeWindowAt {
		binary.BigEndian.PutUint32(sack[8:], 0)
	}
}
