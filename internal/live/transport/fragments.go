package transport

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"slices"
)

// pionPacket is the largest packet that pion/sctp reads.
const pionPacket = 8192

// fragments follows the DATA chunks of an association, for two things that pion/sctp cannot do.
//
// It sees a message grow past MaxMessage, which would otherwise fill the window for good.
//
// It keeps the payload of a chunk over pionPacket, which a kernel sends on loopback or with jumbo
// frames. pion/sctp orders and acknowledges a ticket in its place, and redeem swaps it back.
type fragments struct {
	highest uint32 // TSN received
	acked   uint32 // the cumulative TSN that was last sent
	message uint32 // the stream and sequence number of the message in hand
	size    int    // of that message so far

	secret []byte            // starts each ticket; the peer never sees it
	kept   map[uint32][]byte // by TSN; nil once redeemed, until it is acknowledged
	octets int               // in kept
}

// start takes the peer's INIT or INIT ACK.
func (f *fragments) start(init chunk) {
	f.acked = binary.BigEndian.Uint32(init[16:]) - 1
	f.highest = f.acked
}

// admit returns what pion/sctp should get for a DATA chunk, or nil if there is no room for it now.
func (f *fragments) admit(c chunk) (chunk, error) {
	tsn, payload := c.word(), c[dataHeader:]
	jumbo, newest := packetHeader+len(c) > pionPacket, after(tsn, f.highest)
	if _, known := f.kept[tsn]; jumbo && !known && after(tsn, f.acked) {
		// A chunk that fills a gap gets extra room, or the ones behind it could never leave.
		if f.octets > 2*receiveWindow || newest && f.octets > receiveWindow {
			return nil, nil
		}
		if f.kept == nil {
			f.kept, f.secret = map[uint32][]byte{}, []byte(rand.Text())
		}
		f.kept[tsn] = bytes.Clone(payload)
		f.octets += len(payload)
	}
	if newest {
		message := binary.BigEndian.Uint32(c[8:])
		if message != f.message || c.has(flagBeginning) {
			f.message, f.size = message, 0
		}
		if f.highest, f.size = tsn, f.size+len(payload); f.size > MaxMessage {
			return nil, ErrTooLarge
		}
		if c.has(flagEnding) {
			f.size = 0
		}
	}
	if jumbo {
		return newChunk(chunkData, c[1], slices.Concat(c[chunkHeader:dataHeader], f.secret, c[chunkHeader:chunkHeader+4])), nil
	}
	return c, nil
}

// acknowledged takes a SACK that is being sent.
func (f *fragments) acknowledged(sack chunk) {
	f.acked = sack.word()
	for tsn, payload := range f.kept {
		if payload == nil && !after(tsn, f.acked) {
			delete(f.kept, tsn)
		}
	}
}

// redeem returns a reassembled message with the payloads in place of their tickets.
func (f *fragments) redeem(message []byte) []byte {
	if f.octets == 0 {
		return message
	}
	var whole []byte
	for {
		before, rest, found := bytes.Cut(message, f.secret)
		if whole = append(whole, before...); !found {
			return whole
		}
		tsn := binary.BigEndian.Uint32(rest)
		whole, message = append(whole, f.kept[tsn]...), rest[4:]
		f.octets -= len(f.kept[tsn])
		f.kept[tsn] = nil
	}
}
