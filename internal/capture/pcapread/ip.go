package pcapread

import (
	"encoding/binary"
	"hash/crc32"
	"net/netip"
)

// IP protocol numbers.
const (
	ipHopByHop       = 0
	ipIPv4           = 4
	ipTCP            = 6
	ipUDP            = 17
	ipIPv6           = 41
	ipRouting        = 43
	ipFragment       = 44
	ipGRE            = 47
	ipESP            = 50
	ipAuthentication = 51
	ipOptions        = 60
	ipSCTP           = 132
	ipMPLS           = 137
)

func (r *reader) ip(b []byte) {
	switch {
	case !r.deeper() || !r.has(b, 20):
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
// A packet that is cut short is a loss only to a layer that reads it.
func (r *reader) upTo(b []byte, header, size int) []byte {
	if size <= header {
		return b
	}
	r.cut = len(b) < size
	return b[:min(size, len(b))]
}

func (r *reader) ipv4(b []byte) {
	const moreFragments, offsetMask = 0x2000, 0x1fff
	header, fragment := int(b[0]&15)*4, be.Uint16(b[6:])
	if header < 20 || !r.has(b, header) {
		return
	}
	e, protocol := hosts(b[12:16], b[16:20]), b[9]
	b = r.upTo(b, header, int(be.Uint16(b[2:])))
	payload := b[header:]
	if fragment&(moreFragments|offsetMask) != 0 {
		payload = r.defragment(datagramKey{e, uint32(be.Uint16(b[4:])), protocol}, int(fragment&offsetMask)*8, fragment&moreFragments == 0, payload)
	}
	if len(payload) > 0 || r.cut {
		r.transport(protocol, e, payload)
	}
}

func (r *reader) ipv6(b []byte) {
	const header = 40
	e, next := hosts(b[8:24], b[24:40]), b[6]
	b = r.upTo(b, header, header+int(be.Uint16(b[4:])))
	for b = b[header:]; len(b) >= 8; {
		switch next {
		case ipHopByHop, ipRouting, ipOptions:
			next, b = b[0], b[min(len(b), 8+int(b[1])*8):]
		case ipFragment:
			place := be.Uint16(b[2:])
			next, b = b[0], r.defragment(datagramKey{e, be.Uint32(b[4:]), b[0]}, int(place&^7), place&1 == 0, b[8:])
		default:
			r.transport(next, e, b)
			return
		}
	}
	if r.cut {
		r.lose(lostSnapped)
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
	case ipIPv4, ipIPv6:
		r.ip(b)
	case ipGRE:
		r.gre(b)
	case ipMPLS:
		r.mpls(b)
	case ipESP:
		r.lose(otherEncrypted)
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// udp finds SCTP (RFC 6951) by its UDP port, its SCTP ports or its checksum, MAC-LTE by its signature, and GSMTAP and tunnels by their ports.
func (r *reader) udp(e ends, b []byte) {
	const header, sctpPort = 8, 9899
	if !r.has(b, header) {
		return
	}
	e, b = e.withPorts(b), b[header:]
	switch frame, source, signed := cutSignature(b); {
	case signed:
		r.mac(&e, source, frame)
	case r.udpTunnel(e.to.Port(), b):
	case e.uses(gsmtapPort):
		r.gsmtap(b)
	case len(b) >= sctpHeader && (byPort(e.withPorts(b)) != nil || e.uses(sctpPort) || checksummed(b)):
		r.sctp(e, b)
	case r.cut && len(b) < sctpHeader: // too little is left to tell what it was
		r.lose(lostSnapped)
	}
}

var noChecksum = make([]byte, 4)

func checksummed(b []byte) bool {
	sum := crc32.Update(crc32.Checksum(b[:8], castagnoli), castagnoli, noChecksum)
	return crc32.Update(sum, castagnoli, b[sctpHeader:]) == binary.LittleEndian.Uint32(b[8:])
}
