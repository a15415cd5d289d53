package pcapread

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// stream is one direction of a TCP connection that carries PDUs.
type stream struct {
	ends
	protocol      *wire.Protocol
	opened        pws.Optional[uint32] // the sequence number of its SYN
	next          uint32
	partial       []byte    // the start of a PDU
	early         []segment // past a gap, by sequence number
	start         uint32    // the lowest sequence number that was read
	frame, latest int       // the first and the last
}

type segment struct {
	sequence uint32
	data     []byte
	frame    int
	at       time.Duration
}

// maxEarly is how many segments wait for a gap to fill before it is taken to be missing from the capture.
const maxEarly = 1024

func (r *reader) tcp(e ends, b []byte) {
	const header, flagSYN = 20, 2
	if !r.has(b, 4) {
		return
	}
	e = e.withPorts(b)
	p := cmp.Or(wire.Find(func(p *wire.Protocol) bool { return p.Stream != nil && e.uses(p.Port) }), r.identify(0, e))
	if p == nil || p.Stream == nil {
		return
	}
	if r.cut {
		r.lose(lostSnapped)
	}
	if len(b) < header || int(b[12]>>4)*4 < header || int(b[12]>>4)*4 > len(b) {
		return
	}
	sequence, data, s := be.Uint32(b[4:]), b[int(b[12]>>4)*4:], r.streams[e]
	var opened pws.Optional[uint32]
	if b[13]&flagSYN != 0 {
		if opened, sequence = pws.Some(sequence), sequence+1; s != nil && s.opened != opened {
			r.drain(s, lostPieces)
			s = nil
		}
	}
	if s == nil && (opened.Present || len(data) > 0) {
		s = &stream{ends: e, protocol: p, opened: opened, start: sequence, next: sequence, frame: r.summary.Frames, latest: r.summary.Frames}
		r.streams[e], r.held = s, r.held+flowCost
	}
	if len(data) == 0 {
		return
	}
	s.latest = r.summary.Frames
	arrived := segment{sequence, data, r.summary.Frames, r.at}
	if s.ahead(sequence) <= 0 {
		r.accept(s, arrived)
	} else {
		arrived.data = bytes.Clone(data)
		at, _ := slices.BinarySearchFunc(s.early, sequence, func(g segment, n uint32) int { return cmp.Compare(s.ahead(g.sequence), s.ahead(n)) })
		s.early = slices.Insert(s.early, at, arrived)
		r.held += len(data) + pieceCost
	}
	for len(s.early) > 0 && (s.ahead(s.early[0].sequence) <= 0 || len(s.early) > maxEarly) {
		s.early[0].frame, s.early[0].at = arrived.frame, arrived.at
		r.takeEarly(s)
	}
}

func (s *stream) ahead(sequence uint32) int { return int(int32(sequence - s.next)) }

// takeEarly accepts the first waiting segment, over a gap if there is one.
func (r *reader) takeEarly(s *stream) {
	g := s.early[0]
	s.early = slices.Delete(s.early, 0, 1)
	r.held -= len(g.data) + pieceCost
	if s.ahead(g.sequence) > 0 {
		r.loseAt(lostStream, g.frame)
		r.held -= len(s.partial)
		s.next, s.partial = g.sequence, nil
	}
	r.accept(s, g)
}

func (r *reader) accept(s *stream, g segment) {
	old := -s.ahead(g.sequence)
	// With no SYN, reading began at the first segment in the capture, which need not be the first sent.
	const window = 1 << 30
	missed := !s.opened.Present && s.next-s.start < window && int32(g.sequence-s.start) < 0
	if missed {
		r.loseAt(lostStream, g.frame)
	}
	if old >= len(g.data) {
		if !missed {
			r.summary.Retransmissions++
		}
		return
	}
	s.next += uint32(len(g.data) - old)
	r.held -= len(s.partial)
	rest := append(s.partial, g.data[old:]...)
	for len(rest) > 0 {
		size, err := s.protocol.Stream.Size(rest)
		if err != nil {
			r.loseAt(lostStream, g.frame)
			rest = nil
		}
		if size == 0 {
			break
		}
		r.emit(s.ends, Message{Frame: g.frame, At: g.at, Protocol: s.protocol, PDU: rest[:size]})
		rest = rest[size:]
	}
	if s.partial = rest; len(rest) == 0 {
		s.partial = nil
	}
	r.held += len(rest)
}

// drain reads what a stream still holds, and forgets it.
func (r *reader) drain(s *stream, as loss) {
	for len(s.early) > 0 {
		r.takeEarly(s)
	}
	if len(s.partial) > 0 {
		r.loseAt(as, s.latest)
	}
	r.held -= len(s.partial) + flowCost
	delete(r.streams, s.ends)
}

func (r *reader) expireStreams(before int, as loss) {
	for _, s := range slices.SortedFunc(maps.Values(r.streams), func(a, b *stream) int { return cmp.Compare(a.frame, b.frame) }) {
		if s.latest < before {
			r.drain(s, as)
		}
	}
}
