package pcapread

import (
	"bytes"
	"net/netip"
	"slices"
)

// RFC 9260 3.
const (
	sctpHeader = 12
	dataHeader = 16

	chunkData    = 0
	chunkInit    = 1
	chunkInitAck = 2
	chunkIData   = 64

	flagEnding    = 1
	flagBeginning = 2
)

// associationKey names one direction of an association.
type associationKey struct {
	ends
	tag uint32
}

// keyOf leaves out the addresses, so that a multi-homed association is one. Tools that
// make up captures use a small tag for every association, and then the addresses count.
func keyOf(e ends, tag uint32) associationKey {
	if tag > 0xffff {
		e = ends{netip.AddrPortFrom(netip.Addr{}, e.from.Port()), netip.AddrPortFrom(netip.Addr{}, e.to.Port())}
	}
	return associationKey{e, tag}
}

type association struct {
	ends
	seen      []span // oldest first
	fragments map[uint32]*fragment
}

// span is the TSNs from first to last, which may wrap.
type span struct{ first, last uint32 }

type fragment struct {
	data   []byte
	flags  byte
	stream uint16
	frame  int
	// far is, at either end of a run of adjacent fragments, the TSN of the other end.
	far uint32
}

func (r *reader) sctp(e ends, b []byte) {
	if len(b) < sctpHeader {
		return
	}
	e = e.withPorts(b)
	tag := be.Uint32(b[4:])
	for b = b[sctpHeader:]; len(b) >= 4; {
		size := int(be.Uint16(b[2:]))
		if size < 4 || size > len(b) {
			r.lose(lostChunk)
			return
		}
		switch kind := b[0]; {
		case kind == chunkData && size > dataHeader:
			r.data(e, tag, b[:size])
		case (kind == chunkInit || kind == chunkInitAck) && size >= 8:
			r.restart(keyOf(ends{e.to, e.from}, be.Uint32(b[4:])))
		case kind == chunkIData:
			r.lose(lostIData)
		}
		b = b[min(padded(size), len(b)):]
	}
}

// restart forgets the TSNs of an earlier association with the same tag.
func (r *reader) restart(key associationKey) {
	if a := r.associations[key]; a != nil {
		a.seen = nil
	}
}

func (r *reader) data(e ends, tag uint32, chunk []byte) {
	protocol := r.identify(be.Uint32(chunk[12:]), e)
	if protocol == nil {
		return
	}
	key := keyOf(e, tag)
	a := r.associations[key]
	if a == nil {
		a = &association{ends: e}
		r.associations[key] = a
	}
	flags, tsn, pdu := chunk[1]&(flagBeginning|flagEnding), be.Uint32(chunk[4:]), chunk[dataHeader:]
	if !a.first(tsn) {
		r.summary.Retransmissions++
		return
	}
	if flags != flagBeginning|flagEnding {
		pdu = r.join(a, tsn, &fragment{data: bytes.Clone(pdu), flags: flags, stream: be.Uint16(chunk[8:]), frame: r.summary.Frames})
	}
	if pdu != nil {
		r.emit(a.ends, Message{Protocol: protocol, PDU: pdu})
	}
}

// maxSpans bounds the gaps in the TSNs that are remembered.
const maxSpans = 32

// first notes a TSN, and reports whether it is new.
func (a *association) first(tsn uint32) bool {
	joined := span{tsn, tsn}
	for _, s := range a.seen {
		if tsn-s.first <= s.last-s.first {
			return false
		}
		if s.last+1 == tsn {
			joined.first = s.first
		}
		if s.first-1 == tsn {
			joined.last = s.last
		}
	}
	a.seen = slices.DeleteFunc(a.seen, func(s span) bool { return s.first == joined.first || s.last == joined.last })
	if len(a.seen) == maxSpans {
		a.seen = slices.Delete(a.seen, 0, 1)
	}
	a.seen = append(a.seen, joined)
	return true
}

// join returns a message once it is whole. Its fragments have consecutive TSNs (RFC 9260 6.9).
func (r *reader) join(a *association, tsn uint32, f *fragment) []byte {
	if a.fragments == nil {
		a.fragments = map[uint32]*fragment{}
	}
	if a.fragments[tsn] != nil {
		r.summary.Retransmissions++
		return nil
	}
	adjacent := func(before, after *fragment) bool {
		return before != nil && after != nil && before.flags&flagEnding == 0 && after.flags&flagBeginning == 0 && before.stream == after.stream
	}
	run := span{tsn, tsn}
	if before := a.fragments[tsn-1]; adjacent(before, f) {
		run.first = before.far
	}
	if after := a.fragments[tsn+1]; adjacent(f, after) {
		run.last = after.far
	}
	a.fragments[tsn] = f
	r.held += len(f.data) + pieceCost
	head, tail := a.fragments[run.first], a.fragments[run.last]
	if head.far, tail.far = run.last, run.first; head.flags&flagBeginning == 0 || tail.flags&flagEnding == 0 {
		return nil
	}
	var pdu []byte
	for at := run.first; at != run.last+1; at++ {
		pdu = append(pdu, a.fragments[at].data...)
		r.held -= len(a.fragments[at].data) + pieceCost
		delete(a.fragments, at)
	}
	if len(a.fragments) == 0 {
		a.fragments = nil // a map keeps its room
	}
	return pdu
}
