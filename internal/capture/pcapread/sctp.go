package pcapread

import (
	"bytes"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	"github.com/enbsim/enbsim/internal/wire"
)

// RFC 9260 3, and RFC 8260 2.1 for I-DATA.
const (
	sctpHeader  = 12
	dataHeader  = 16
	iDataHeader = 20

	chunkData    = 0
	chunkInit    = 1
	chunkInitAck = 2
	chunkIData   = 64

	flagEnding    = 1
	flagBeginning = 2
	flagUnordered = 4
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
	seen      []span // in the order of their TSNs
	fragments map[place]*fragment
	latest    int // frame
	// ours and other say that it has carried a protocol that is read, and one that is not.
	ours, other bool
	misnumbered bool // its wrong PPID has been noted
}

func (a *association) foreign() bool { return a.other && !a.ours }

// span is the TSNs from first to last, which may wrap.
type span struct {
	first, last uint32
	frame       int // of the first
}

// place is where a fragment belongs. Those of one message differ only in their numbers, which
// are consecutive: TSNs in DATA (RFC 9260 6.9), and fragment sequence numbers in I-DATA.
type place struct {
	number, message        uint32
	stream                 uint16
	interleaved, unordered bool
}

func (p place) at(number uint32) place {
	p.number = number
	return p
}

type fragment struct {
	data     []byte
	protocol *wire.Protocol // of a first fragment; nil if it is not read
	frame    int
	flags    byte
	// far is, at either end of a run of adjacent fragments, the number of the other end.
	far uint32
}

func adjacent(before, after *fragment) bool {
	return before != nil && after != nil && before.flags&flagEnding == 0 && after.flags&flagBeginning == 0
}

func (r *reader) sctp(e ends, b []byte) {
	if r.cut {
		r.lose(lostSnapped)
	}
	if len(b) < sctpHeader {
		return
	}
	e = e.withPorts(b)
	tag := be.Uint32(b[4:])
	for b = b[sctpHeader:]; len(b) >= 4; {
		size := int(be.Uint16(b[2:]))
		if size < 4 || size > len(b) {
			if !r.cut {
				r.lose(lostChunk)
			}
			return
		}
		switch kind := b[0]; {
		case kind == chunkData && size > dataHeader, kind == chunkIData && size > iDataHeader:
			r.data(e, tag, b[:size])
		case (kind == chunkInit || kind == chunkInitAck) && size >= 8:
			if a := r.associations[keyOf(ends{e.to, e.from}, be.Uint32(b[4:]))]; a != nil {
				r.forgetTSNs(a, len(a.seen)) // they were an earlier association's, with the same tag
			}
		}
		b = b[min(padded(size), len(b)):]
	}
}

// data reads a DATA or an I-DATA chunk.
func (r *reader) data(e ends, tag uint32, chunk []byte) {
	key := keyOf(e, tag)
	a := r.associations[key]
	if a == nil {
		a = &association{ends: e}
		r.associations[key], r.held = a, r.held+flowCost
	}
	a.latest = r.summary.Frames
	flags, tsn := chunk[1]&(flagBeginning|flagEnding), be.Uint32(chunk[4:])
	p, ppid, pdu := place{number: tsn, stream: be.Uint16(chunk[8:])}, be.Uint32(chunk[12:]), chunk[dataHeader:]
	if p.interleaved = chunk[0] == chunkIData; p.interleaved {
		// One field is the first fragment's PPID, and the others' number.
		p.message, p.unordered, p.number = be.Uint32(chunk[12:]), chunk[1]&flagUnordered != 0, be.Uint32(chunk[16:])
		if ppid, pdu = p.number, chunk[iDataHeader:]; flags&flagBeginning != 0 {
			p.number = 0
		}
	}
	var protocol *wire.Protocol
	if !p.interleaved || flags&flagBeginning != 0 {
		protocol = r.identify(ppid, e)
		if port := byPort(e); port != nil && port != protocol && flags == flagBeginning|flagEnding && protocol.Digest(pdu).Problem != "" && port.Digest(pdu).Problem == "" {
			protocol = port // sent under another protocol's PPID
		}
		a.ours, a.other = a.ours || protocol != nil, a.other || protocol == nil
	}
	if !r.isNew(a, tsn) {
		if !a.foreign() {
			r.summary.Retransmissions++
		}
		return
	}
	if protocol == nil && flags&flagBeginning != 0 {
		r.lose(otherProtocol)
	}
	if protocol != nil && ppid != protocol.PPID && !a.misnumbered {
		a.misnumbered = true
		r.notePPID(a.ends, protocol.WrongPPID(ppid))
	}
	if flags != flagBeginning|flagEnding && (protocol != nil || p.interleaved) {
		protocol, pdu = r.join(a, p, &fragment{data: bytes.Clone(pdu), protocol: protocol, flags: flags, frame: r.summary.Frames})
	}
	if protocol != nil {
		r.emit(a.ends, Message{Protocol: protocol, PDU: pdu})
	}
}

// notePPID says what is wrong with a link's PPID, for the first few links.
func (r *reader) notePPID(e ends, fault string) {
	const most = 8
	if fault == "" {
		return
	}
	if r.misnumbered++; r.misnumbered > most {
		r.lose(morePPIDs)
		return
	}
	r.summary.Notes = append(r.summary.Notes, fmt.Sprintf("from %s to %s, first in frame %d: %s", e.from, e.to, r.summary.Frames, fault))
}

// maxSpans bounds the gaps in an association's TSNs that are remembered.
const maxSpans = 256

// isNew notes a TSN, and reports whether this is its first time.
func (r *reader) isNew(a *association, tsn uint32) bool {
	i := len(a.seen)
	for i > 0 && int32(tsn-a.seen[i-1].last) <= 0 {
		if i--; tsn-a.seen[i].first <= a.seen[i].last-a.seen[i].first {
			return false
		}
	}
	extends, precedes := i > 0 && a.seen[i-1].last+1 == tsn, i < len(a.seen) && a.seen[i].first-1 == tsn
	switch {
	case extends && precedes:
		a.seen[i-1].last = a.seen[i].last
		a.seen, r.held = slices.Delete(a.seen, i, i+1), r.held-spanCost
	case extends:
		a.seen[i-1].last = tsn
	case precedes:
		a.seen[i].first, a.seen[i].frame = tsn, r.summary.Frames
	default:
		a.seen, r.held = slices.Insert(a.seen, i, span{tsn, tsn, r.summary.Frames}), r.held+spanCost
		if len(a.seen) > maxSpans {
			r.forgetTSNs(a, 1)
		}
	}
	return true
}

// forgetTSNs drops the lowest n spans, and takes the gaps after them as never to be filled.
func (r *reader) forgetTSNs(a *association, n int) {
	for i := 1; i <= n && i < len(a.seen) && !a.foreign(); i++ {
		r.loseAt(lostTSNs, a.seen[i].frame)
	}
	a.seen, r.held = slices.Delete(a.seen, 0, n), r.held-n*spanCost
}

// join returns a message and its protocol once it is whole, and nil before.
func (r *reader) join(a *association, p place, f *fragment) (*wire.Protocol, []byte) {
	if a.fragments == nil {
		a.fragments = map[place]*fragment{}
	}
	if a.fragments[p] != nil {
		r.summary.Retransmissions++
		return nil, nil
	}
	first, last := p.number, p.number
	if before := a.fragments[p.at(p.number-1)]; adjacent(before, f) {
		first = before.far
	}
	if after := a.fragments[p.at(p.number+1)]; adjacent(f, after) {
		last = after.far
	}
	a.fragments[p] = f
	r.held += len(f.data) + pieceCost
	head, tail := a.fragments[p.at(first)], a.fragments[p.at(last)]
	if head.far, tail.far = last, first; head.flags&flagBeginning == 0 || tail.flags&flagEnding == 0 {
		return nil, nil
	}
	var pdu []byte
	r.takeRun(a, p.at(first), func(f *fragment) { pdu = append(pdu, f.data...) })
	return head.protocol, pdu
}

// takeRun removes the adjacent fragments that begin at a place.
func (r *reader) takeRun(a *association, p place, each func(*fragment)) {
	for end := a.fragments[p].far + 1; p.number != end; p.number++ {
		each(a.fragments[p])
		r.held -= len(a.fragments[p].data) + pieceCost
		delete(a.fragments, p)
	}
	if len(a.fragments) == 0 {
		a.fragments = nil // a map keeps its room
	}
}

// idleRuns returns where the runs begin whose fragments all came before a frame.
func (a *association) idleRuns(before int) (heads []place) {
	for head, f := range a.fragments {
		idle := !adjacent(a.fragments[head.at(head.number-1)], f)
		for n := head.number; idle && n != f.far+1; n++ {
			idle = a.fragments[head.at(n)].frame < before
		}
		if idle {
			heads = append(heads, head)
		}
	}
	return heads
}

func (r *reader) expireAssociations(before int, as loss) {
	maps.DeleteFunc(r.associations, func(_ associationKey, a *association) bool {
		for _, head := range a.idleRuns(before) {
			r.takeRun(a, head, func(f *fragment) {
				if !a.foreign() {
					r.loseAt(as, f.frame)
				}
			})
		}
		if a.latest < before {
			r.forgetTSNs(a, len(a.seen))
			r.held -= flowCost
		}
		return a.latest < before
	})
}
