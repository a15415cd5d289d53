package transport

import "time"

// SetHeartbeat spares a test the wait for real heartbeats.
func (n *Network) SetHeartbeat(d time.Duration) { n.heartbeat = d }

// WriteUnchecked sends over sctp+udp:// as another implementation might: on any stream, and past MaxMessage.
func WriteUnchecked(c Conn, stream uint16, pdu []byte) error {
	s, err := c.(*udpConn).association.OpenStream(stream, 18)
	if err == nil {
		_, err = s.Write(pdu)
	}
	return err
}

// Kill ends an sctp+udp:// association without a word to the peer.
func Kill(c Conn) { c.(*udpConn).tunnel.end(errAborted) }

// Retag returns a HEARTBEAT between the ports of a packet, under a tag that is not the association's.
func Retag(b []byte) []byte {
	return newPacket(packet(b).tag() + 1).add(newChunk(chunkHeartbeat, 0, nil)).seal(packet(b).ports())
}
