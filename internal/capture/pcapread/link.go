package pcapread

import (
	"fmt"
	"net/netip"

	"github.com/enbsim/enbsim/internal/wire"
)

// linkType is a LINKTYPE value of tcpdump.org's registry.
type linkType uint16

const (
	linkNull       linkType = 0
	linkEthernet   linkType = 1
	linkRawDLT     linkType = 12
	linkRawOpenBSD linkType = 14
	linkRaw        linkType = 101
	linkLoop       linkType = 108
	linkCooked     linkType = 113
	linkUserMAC    linkType = 147 // private use; srsRAN's UE writes this one, and its eNB the next
	linkUserUDP    linkType = 149
	linkIPv4       linkType = 228
	linkIPv6       linkType = 229
	linkSCTP       linkType = 248
	linkExported   linkType = 252
	linkCooked2    linkType = 276
)

func (r *reader) link(t linkType, b []byte) {
	tagged := func(typeAt, header int) {
		if r.has(b, header) {
			r.ether(be.Uint16(b[typeAt:]), b[header:])
		}
	}
	switch t {
	case linkEthernet:
		r.ethernet(b)
	case linkCooked:
		tagged(14, 16)
	case linkCooked2:
		tagged(0, 20)
	case linkNull, linkLoop: // the family's number and byte order depend on the system; IP says its own version
		if r.has(b, 4) {
			r.ip(b[4:])
		}
	case linkRaw, linkRawDLT, linkRawOpenBSD, linkIPv4, linkIPv6:
		r.ip(b)
	case linkSCTP:
		r.sctp(ends{}, b)
	case linkExported:
		r.exported(b)
	case linkUserMAC:
		r.mac(&ends{}, Source{Phone: true}, b)
	case linkUserUDP:
		r.udp(ends{}, b)
	default:
		if p := wire.Find(func(p *wire.Protocol) bool { return linkType(p.LinkType) == t }); p != nil {
			r.emitRest(ends{}, Message{Protocol: p, PDU: b})
		} else {
			r.foreign++
			r.loseNamed(loss(fmt.Sprintf("frames of link type %d, which is not read", t)))
		}
	}
}

// exported reads Wireshark's exported PDU: tags, then the PDU for the dissector that they name.
func (r *reader) exported(b []byte) {
	const (
		tagEnd, tagDissector, tagTable, tagTableKey = 0, 12, 14, 32
		tagFrom4, tagTo4, tagFrom6, tagTo6          = 20, 21, 22, 23
		tagHeuristic, tagProtocolColumn             = 13, 33
		tagFromPort, tagToPort                      = 25, 26
	)
	var name, column []byte
	var key uint32
	var from, to netip.Addr
	var fromPort, toPort uint16
	for tag := -1; tag != tagEnd; {
		if !r.has(b, 4) || !r.has(b, 4+int(be.Uint16(b[2:]))) {
			return
		}
		value := b[4 : 4+int(be.Uint16(b[2:]))]
		tag, b = int(be.Uint16(b)), b[4+len(value):]
		var number uint32
		if len(value) == 4 {
			number = be.Uint32(value)
		}
		switch tag {
		case tagProtocolColumn:
			column = unpadded(value)
		case tagDissector, tagHeuristic, tagTable:
			name = unpadded(value)
		case tagTableKey:
			key = number
		case tagFrom4, tagFrom6:
			from, _ = netip.AddrFromSlice(value)
		case tagTo4, tagTo6:
			to, _ = netip.AddrFromSlice(value)
		case tagFromPort:
			fromPort = uint16(number)
		case tagToPort:
			toPort = uint16(number)
		}
	}
	switch e := (ends{netip.AddrPortFrom(from, fromPort), netip.AddrPortFrom(to, toPort)}); {
	case string(name) == "mac-lte-framed": // nearly every frame
		r.mac(&e, Source{}, b)
	case string(name) == "data" && string(column) == shortMessage:
		r.dissect(column, key, e, b)
	default:
		r.dissect(name, key, e, b)
	}
}

func unpadded(b []byte) []byte {
	for len(b) > 0 && b[len(b)-1] == 0 {
		b = b[:len(b)-1]
	}
	return b
}

func (r *reader) dissect(name []byte, key uint32, e ends, b []byte) {
	if p := wire.Find(func(p *wire.Protocol) bool { return p.Name == string(name) }); p != nil {
		r.emitRest(e, Message{Protocol: p, PDU: b})
		return
	}
	var room [32]byte
	dotted := room[:copy(room[:], name)]
	for i, c := range dotted {
		if c == '_' {
			dotted[i] = '.'
		}
	}
	switch string(dotted) {
	case "sctp.ppi":
		if p := r.identify(key, e); p != nil {
			r.emitRest(e, Message{Protocol: p, PDU: b})
		}
	case "ip", "ipv6":
		r.ip(b)
	case "sctp":
		r.sctp(e, b)
	case "gsmtap":
		r.gsmtap(b)
	case "mac-nr-framed":
		r.mac(&e, Source{NR: true}, b)
	case "mac.lte.udp", "mac.nr.udp":
		if frame, source, signed := cutSignature(b); signed {
			r.mac(&e, source, frame)
		}
	case "udp":
		r.udp(e, b)
	case "nr-rrc.bcch.dl.sch", "nr.rrc.bcch.dl.sch":
		r.bareNR(e, BCCH, b)
	case shortMessage:
		r.bareNR(e, PCCH, b)
	case "nr-rrc.pcch", "nr.rrc.pcch":
	case "lte-rrc.bcch.dl.sch", "lte.rrc.bcch.dl.sch":
		r.emitRest(e, Message{Channel: BCCH, PDU: b})
	case "lte-rrc.pcch", "lte.rrc.pcch":
		r.emitRest(e, Message{Channel: PCCH, PDU: b})
	default:
		r.loseNamed(loss(fmt.Sprintf("frames for Wireshark's dissector %.32q, which are not read", name)))
	}
}
