package pcapread

// The layers that carry other frames and packets. They are read by hand, because gopacket
// has no ERSPAN type III and takes memory for each MPLS packet.

// EtherTypes, which GRE and Geneve use too.
const (
	etherIPv4          = 0x0800
	etherERSPAN3       = 0x22eb
	etherBridged       = 0x6558
	etherVLAN          = 0x8100
	etherIPv6          = 0x86dd
	etherMPLS          = 0x8847
	etherMPLSMulticast = 0x8848
	etherProviderVLAN  = 0x88a8
	etherERSPAN        = 0x88be
	etherOldProvider   = 0x9100
)

// The UDP ports that tunnels are sent to.
const (
	portIPsec      = 4500
	portVXLAN      = 4789
	portGeneve     = 6081
	portMPLS       = 6635
	portLinuxVXLAN = 8472
)

// maxDepth is the most Ethernet and IP headers in one frame.
const maxDepth = 16

// deeper counts a header, and reports whether it may be read.
func (r *reader) deeper() bool {
	if r.depth++; r.depth > maxDepth {
		r.lose(lostDepth)
	}
	return r.depth <= maxDepth
}

func (r *reader) ethernet(b []byte) {
	if r.deeper() && r.has(b, 14) {
		r.ether(be.Uint16(b[12:]), b[14:])
	}
}

func (r *reader) ether(etherType uint16, b []byte) {
	for (etherType == etherVLAN || etherType == etherProviderVLAN || etherType == etherOldProvider) && r.has(b, 4) {
		etherType, b = be.Uint16(b[2:]), b[4:]
	}
	switch etherType {
	case etherIPv4, etherIPv6:
		r.ip(b)
	case etherMPLS, etherMPLSMulticast:
		r.mpls(b)
	case etherBridged:
		r.ethernet(b)
	}
}

// mpls reads a label stack (RFC 3032). Nothing names what follows it: IP, or an Ethernet
// pseudowire with or without a control word (RFC 4448). A MAC address may begin as any of them.
func (r *reader) mpls(b []byte) {
	for bottom := false; !bottom; b = b[4:] {
		if !r.has(b, 8) {
			return
		}
		bottom = b[2]&1 != 0
	}
	switch version := b[0] >> 4; {
	case fillsAsIP(b):
		r.ip(b)
	case version == 0 && b[0]|b[1] == 0 && isEthernet(b[4:]):
		r.ethernet(b[4:])
	case isEthernet(b):
		r.ethernet(b)
	case version == 0:
		r.ethernet(b[4:])
	case version == 4, version == 6:
		r.ip(b)
	}
}

// fillsAsIP reports whether b begins as an IP packet of its own length, with or without a frame check sequence.
func fillsAsIP(b []byte) bool {
	size := 0
	switch {
	case len(b) < 20:
		return false
	case b[0]>>4 == 4:
		size = int(be.Uint16(b[2:]))
	case b[0]>>4 == 6:
		size = 40 + int(be.Uint16(b[4:]))
	}
	return size == len(b) || size == len(b)-4
}

func isEthernet(b []byte) bool {
	if len(b) < 14 {
		return false
	}
	switch be.Uint16(b[12:]) {
	case etherIPv4, etherIPv6, etherVLAN, etherProviderVLAN, etherOldProvider, etherMPLS:
		return true
	}
	return false
}

// gre reads RFC 2784 with the fields of RFC 2890, and the three types of ERSPAN in it.
func (r *reader) gre(b []byte) {
	const checksum, routing, key, sequence, versionMask = 0x80, 0x40, 0x20, 0x10, 7
	if !r.has(b, 4) {
		return
	}
	if b[0]&routing != 0 || b[1]&versionMask != 0 {
		r.lose(otherTunnel)
		return
	}
	flags, etherType, header := b[0], be.Uint16(b[2:]), 4
	for _, field := range [...]byte{checksum, key, sequence} {
		if flags&field != 0 {
			header += 4
		}
	}
	if !r.has(b, header) {
		return
	}
	switch b = b[header:]; {
	case etherType == etherERSPAN && flags&sequence == 0: // type I has no header
		r.ethernet(b)
	case etherType == etherERSPAN && r.has(b, 8):
		r.ethernet(b[8:])
	case etherType == etherERSPAN3:
		r.erspan3(b)
	default:
		r.ether(etherType, b)
	}
}

// erspan3 follows draft-foschiano-erspan-03 4.3.
func (r *reader) erspan3(b []byte) {
	const frameEthernet, frameIP = 0, 2
	if !r.has(b, 12) {
		return
	}
	header := 12 + 8*int(b[11]&1) // with the platform's subheader
	switch frameType := b[10] >> 2 & 31; {
	case !r.has(b, header):
	case frameType == frameEthernet:
		r.ethernet(b[header:])
	case frameType == frameIP:
		r.ip(b[header:])
	default:
		r.lose(otherTunnel)
	}
}

// udpTunnel reads a datagram's payload if its port is a tunnel's, and reports whether it is.
func (r *reader) udpTunnel(port uint16, b []byte) bool {
	const header, hasVNI = 8, 0x08
	switch {
	case len(b) < header:
		return false
	case (port == portVXLAN || port == portLinuxVXLAN) && b[0]&hasVNI != 0: // RFC 7348 5
		r.ethernet(b[header:])
	case port == portGeneve && b[0]>>6 == 0: // RFC 8926 3.4
		if size := header + 4*int(b[0]); r.has(b, size) {
			r.ether(be.Uint16(b[2:]), b[size:])
		}
	case port == portMPLS:
		r.mpls(b)
	case port == portIPsec && be.Uint32(b) != 0: // RFC 3948 2.1
		r.lose(otherEncrypted)
	default:
		return false
	}
	return true
}
