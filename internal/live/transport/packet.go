package transport

import (
	"encoding/binary"
	"hash/crc32"
	"iter"
)

// packet is an SCTP packet (RFC 9260 section 3).
type packet []byte

// chunk is one chunk of a packet, without its padding.
type chunk []byte

type chunkType uint8

const (
	chunkData             chunkType = 0
	chunkInit             chunkType = 1
	chunkInitAck          chunkType = 2
	chunkSack             chunkType = 3
	chunkHeartbeat        chunkType = 4
	chunkHeartbeatAck     chunkType = 5
	chunkAbort            chunkType = 6
	chunkShutdown         chunkType = 7
	chunkShutdownAck      chunkType = 8
	chunkError            chunkType = 9
	chunkCookieEcho       chunkType = 10
	chunkCookieAck        chunkType = 11
	chunkShutdownComplete chunkType = 14
	chunkReconfig         chunkType = 130
	chunkForwardTSN       chunkType = 192
)

const (
	packetHeader = 12
	chunkHeader  = 4
	dataHeader   = 16
	initHeader   = 20

	flagReflected = 1 // the T bit of ABORT and SHUTDOWN COMPLETE
	flagEnding    = 1 // the E bit of DATA
	flagBeginning = 2 // the B bit of DATA
	flagUnordered = 4 // the U bit of DATA
)

// ports are the SCTP ports of a packet.
type ports struct{ source, destination uint16 }

func (p ports) reversed() ports { return ports{p.destination, p.source} }

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// newPacket returns a header, to which chunks are added before it is sealed.
func newPacket(tag uint32) packet {
	p := make(packet, packetHeader)
	binary.BigEndian.PutUint32(p[4:], tag)
	return p
}

func (p packet) add(c chunk) packet {
	var padding [3]byte
	return append(append(p, c...), padding[:-len(c)&3]...)
}

// seal writes the ports and the checksum.
func (p packet) seal(to ports) packet {
	binary.BigEndian.PutUint16(p, to.source)
	binary.BigEndian.PutUint16(p[2:], to.destination)
	binary.LittleEndian.PutUint32(p[8:], p.checksum())
	return p
}

func (p packet) checksum() uint32 {
	var zero [4]byte
	return crc32.Update(crc32.Update(crc32.Checksum(p[:8], castagnoli), castagnoli, zero[:]), castagnoli, p[packetHeader:])
}

// valid reports whether p is intact and has a first chunk. The other methods need that.
func (p packet) valid() bool {
	return len(p) > packetHeader && p.first() != nil && binary.LittleEndian.Uint32(p[8:]) == p.checksum()
}

func (p packet) ports() ports {
	return ports{binary.BigEndian.Uint16(p), binary.BigEndian.Uint16(p[2:])}
}

func (p packet) tag() uint32 { return binary.BigEndian.Uint32(p[4:]) }

func (p packet) first() chunk { return cutChunk(p[packetHeader:]) }

// chunks yields the chunks as far as they are well formed.
func (p packet) chunks() iter.Seq[chunk] {
	return func(yield func(chunk) bool) {
		rest := p[packetHeader:]
		for c := cutChunk(rest); c != nil && yield(c); c = cutChunk(rest) {
			rest = rest[min(len(rest), (len(c)+3)&^3):]
		}
	}
}

// cutChunk returns the chunk at the start of b, or nil if it is cut short or lacks its fixed fields.
func cutChunk(b []byte) chunk {
	if len(b) < chunkHeader {
		return nil
	}
	least := chunkHeader
	switch chunkType(b[0]) {
	case chunkData, chunkSack:
		least = dataHeader
	case chunkInit, chunkInitAck:
		least = initHeader
	}
	if n := int(binary.BigEndian.Uint16(b[2:])); n >= least && n <= len(b) {
		return b[:n:n]
	}
	return nil
}

func newChunk(t chunkType, flags byte, value []byte) chunk {
	return append(binary.BigEndian.AppendUint16(chunk{byte(t), flags}, uint16(chunkHeader+len(value))), value...)
}

func (c chunk) kind() chunkType { return chunkType(c[0]) }

func (c chunk) has(flag byte) bool { return c[1]&flag != 0 }

// word is the first field: the TSN of DATA, the cumulative TSN of SACK, or the Initiate Tag of INIT and INIT ACK.
func (c chunk) word() uint32 { return binary.BigEndian.Uint32(c[chunkHeader:]) }

// after compares TSNs, which wrap.
func after(a, b uint32) bool { return int32(a-b) > 0 }

// refusal returns the answer to a packet that belongs to no association, or nil if none is due (RFC 9260 8.4).
func refusal(p packet) packet {
	tag, answer := p.tag(), newChunk(chunkAbort, flagReflected, nil)
	for c := range p.chunks() {
		switch c.kind() {
		case chunkAbort, chunkShutdownComplete, chunkCookieAck, chunkError:
			return nil
		case chunkInit:
			tag, answer = c.word(), newChunk(chunkAbort, 0, nil)
		case chunkShutdownAck:
			answer = newChunk(chunkShutdownComplete, flagReflected, nil)
		}
	}
	return newPacket(tag).add(answer).seal(p.ports().reversed())
}
