package pcapread

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"hash/crc32"
	"net/netip"
	"slices"
	"time"
)

// IP protocol numbers.
const (
	ipHopByHop       = 0
	ipTCP            = 6
	ipUDP            = 17
	ipRouting        = 43
	ipFragment       = 44
	ipAuthentication = 51
	ipOptions        = 60
	ipSCTP           = 132
)

func (r *reader) ip(b []byte) {
	switch {
	case !r.has(b, 20):
	case b[0]>>4 == 4:
		r.ipv4(b)
	case b[0]>>4 == 6 && r.has(b, 40):
		r.ipv6(b)
	}
}

func hosts(from, to []byte) ends {
	a, _ := netip.AddrFromSlice(from)
	b, _ := netip.AddrFromSlice(to)
	return ends{netip.AddrPortFrom(a, 0), netip.AddrPortFrom(b, 0)}
}

// upTo cuts the link's padding from a packet. A length of 0 is left by segmentation offload.
func (r *reader) upTo(b []byte, header, size int) (packet []byte, whole bool) {
	if size <= header {
		return b, true
	}
	r.cut = !r.has(b, size)
	return b[:min(size, len(b))], !r.cut
}

func (r *reader) ipv4(b []byte) {
	const moreFragments, offsetMask = 0x2000, 0x1fff
	header, fragment := int(b[0]&15)*4, be.Uint16(b[6:])
	if header < 20 || !r.has(b, header) {
		return
	}
	e, protocol := hosts(b[12:16], b[16:20]), b[9]
	b, whole := r.upTo(b, header, int(be.Uint16(b[2:])))
	payload := b[header:]
	if fragment&(moreFragments|offsetMask) != 0 {
		if !whole {
			return
		}
		payload = r.defragment(datagramKey{e, uint32(be.Uint16(b[4:])), protocol}, int(fragment&offsetMask)*8, fragment&moreFragments == 0, payload)
	}
	r.transport(protocol, e, payload)
}

func (r *reader) ipv6(b []byte) {
	const header = 40
	e, next := hosts(b[8:24], b[24:40]), b[6]
	b, whole := r.upTo(b, header, header+int(be.Uint16(b[4:])))
	for b = b[header:]; len(b) >= 8; {
		switch next {
		case ipHopByHop, ipRouting, ipOptions:
			next, b = b[0], b[min(len(b), 8+int(b[1])*8):]
		case ipFragment:
			if !whole {
				return
			}
			place := be.Uint16(b[2:])
			next, b = b[0], r.defragment(datagramKey{e, be.Uint32(b[4:]), b[0]}, int(place&^7), place&1 == 0, b[8:])
		default:
			r.transport(next, e, b)
			return
		}
	}
}

func (r *reader) transport(protocol byte, e ends, b []byte) {
	for protocol == ipAuthentication && len(b) >= 8 {
		protocol, b = b[0], b[min(len(b), 8+int(b[1])*4):]
	}
	switch protocol {
	case ipSCTP:
		r.sctp(e, b)
	case ipTCP:
		r.tcp(e, b)
	case ipUDP:
		r.udp(e, b)
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// udp finds SCTP (RFC 6951) by its UDP port, its SCTP ports or its checksum, MAC-LTE by its signature, and GSMTAP by its port.
func (r *reader) udp(e ends, b []byte) {
	const header, sctpPort = 8, 9899
	if len(b) < header {
		return
	}
	e, b = e.withPorts(b), b[header:]
	switch frame, signed := bytes.CutPrefix(b, []byte(macSignature)); {
	case signed:
		r.mac(e, false, frame)
	case e.uses(gsmtapPort):
		r.gsmtap(b)
	case len(b) >= sctpHeader && (byPort(e.withPorts(b)) != nil || e.uses(sctpPort) || checksummed(b)):
		r.sctp(e, b)
	}
}

var noChecksum = make([]byte, 4)

func checksummed(b []byte) bool {
	sum := crc32.Update(crc32.Checksum(b[:8], castagnoli), castagnoli, noChecksum)
	return crc32.Update(sum, castagnoli, b[sctpHeader:]) == binary.LittleEndian.Uint32(b[8:])
}

type datagramKey struct {
	ends
	id       uint32
	protocol byte
}

type piece struct {
	offset int
	data   []byte
}

// datagram is an IP packet of which fragments are missing.
type datagram struct {
	pieces []piece // by offset
	size   int     // 0 until the last is seen
	frame  int
	since  time.Duration
}

// fragmentLife is how long fragments wait (RFC 8200 4.5); their identifier may then be another packet's.
const fragmentLife = 60 * time.Second

// defragment returns the packet's payload once it is whole, and nil before.
func (r *reader) defragment(key datagramKey, offset int, last bool, b []byte) []byte {
	d := r.datagrams[key]
	if d != nil && r.at-d.since > fragmentLife {
		r.loseAt(lostPieces, d.frame)
		r.release(key)
		d = nil
	}
	if d == nil {
		d = &datagram{frame: r.summary.Frames, since: r.at}
		r.datagrams[key] = d
	}
	if at, seen := slices.BinarySearchFunc(d.pieces, offset, func(p piece, at int) int { return cmp.Compare(p.offset, at) }); !seen {
		d.pieces = slices.Insert(d.pieces, at, piece{offset, bytes.Clone(b)})
		r.held += len(b) + pieceCost
	}
	if last {
		d.size = offset + len(b)
	}
	reach := 0
	for i := 0; d.size > 0 && i < len(d.pieces) && d.pieces[i].offset <= reach; i++ {
		reach = max(reach, d.pieces[i].offset+len(d.pieces[i].data))
	}
	if d.size == 0 || reach < d.size {
		return nil
	}
	whole := make([]byte, d.size)
	for _, p := range d.pieces {
		copy(whole[min(p.offset, d.size):], p.data)
	}
	r.release(key)
	return whole
}

func (r *reader) release(key datagramKey) {
	for _, p := range r.datagrams[key].pieces {
		r.held -= len(p.data) + pieceCost
	}
	delete(r.datagrams, key)
}
