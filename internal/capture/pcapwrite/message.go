package pcapwrite

import (
	"hash/crc32"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
)

// Port types of an exported PDU.
const (
	portSCTP = 1
	portTCP  = 2
)

// link is one direction between two nodes.
type link struct {
	protocol *wire.Protocol
	from, to address
}

// flow numbers the fragments sent on a link.
type flow struct {
	tag      uint32 // Wireshark tells SCTP associations apart by this, not by address
	sequence uint32 // the next SCTP TSN or TCP sequence number
	messages uint16
}

// Message writes a PDU between two nodes. The first node of each role has the
// address 192.168.0.1 (CBC), 172.16.0.1 (MME), 100.64.0.1 (eNB) or 172.24.0.1 (RNC).
// A PDU too large for a record becomes IP packets, which Wireshark reassembles.
func (w *Writer) Message(m trace.Message) {
	l := link{m.Protocol, w.address(nodeBlocks[m.From.Role], m.From.Index), w.address(nodeBlocks[m.To.Role], m.To.Index)}
	t, b, portType := m.Protocol, w.head, uint32(portSCTP)
	if t.Stream != nil {
		portType = portTCP
	}
	if t.Dissector != "" {
		b = appendName(b, tagDissector, t.Dissector)
	} else {
		b = appendNumber(appendName(b, tagTable, "sctp.ppi"), tagTableKey, t.PPID)
	}
	b = appendNumber(appendAddresses(b, l.from, l.to), tagPortType, portType)
	b = appendNumber(appendNumber(b, tagSourcePort, uint32(t.Port)), tagDestinationPort, uint32(t.Port))
	if b = appendEnd(b); len(b)+len(m.PDU) <= maxRecord {
		w.record(m.At, b, m.PDU)
	} else if portType == portSCTP {
		w.sctp(m.At, l, m.PDU)
	} else {
		w.tcp(m.At, l, m.PDU)
	}
}

func (w *Writer) flow(l link) *flow {
	if w.flows[l] == nil {
		w.flows[l] = &flow{tag: uint32(len(w.flows)) + 1, sequence: 1}
	}
	return w.flows[l]
}

// fragmentSize leaves room for the headers in an IP packet, and needs no SCTP padding.
const fragmentSize = 65000

// IP protocol numbers.
const (
	ipTCP  = 6
	ipSCTP = 132
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// sctp writes one DATA chunk a packet, on stream 0 (RFC 9260 3.3.1).
func (w *Writer) sctp(at cells.Time, l link, pdu []byte) {
	const ending, beginning, chunkHeader = 1, 2, 16
	f, t := w.flow(l), l.protocol
	var p []byte
	for flags := byte(beginning); len(pdu) > 0; flags = 0 {
		n := min(len(pdu), fragmentSize)
		if n == len(pdu) {
			flags |= ending
		}
		p = be.AppendUint32(be.AppendUint16(be.AppendUint16(p[:0], t.Port), t.Port), f.tag)
		p = append(p, zeros[:]...) // checksum
		p = be.AppendUint16(append(p, 0, flags), uint16(chunkHeader+n))
		p = be.AppendUint32(p, f.sequence)
		p = be.AppendUint32(be.AppendUint16(append(p, 0, 0), f.messages), t.PPID)
		p = append(append(p, pdu[:n]...), zeros[:-n&3]...)
		le.PutUint32(p[8:], crc32.Checksum(p, castagnoli))
		w.ip(at, l, ipSCTP, p)
		f.sequence++
		pdu = pdu[n:]
	}
	f.messages++
}

// tcp writes segments of an established connection (RFC 9293 3.1).
func (w *Writer) tcp(at cells.Time, l link, pdu []byte) {
	const dataOffset, pushAck, window = 5 << 4, 0x18, 0xffff
	f, back, port := w.flow(l), w.flow(link{l.protocol, l.to, l.from}), l.protocol.Port
	var p []byte
	for _, segment := range segmentsOf(pdu) {
		// The checksum covers a pseudo-header that is not sent.
		p = be.AppendUint32(be.AppendUint32(p[:0], uint32(l.from)), uint32(l.to))
		p = be.AppendUint16(append(p, 0, ipTCP), uint16(20+len(segment)))
		start := len(p)
		p = be.AppendUint16(be.AppendUint16(p, port), port)
		p = be.AppendUint32(be.AppendUint32(p, f.sequence), back.sequence)
		p = be.AppendUint16(append(p, dataOffset, pushAck), window)
		p = append(append(p, zeros[:]...), segment...) // after the checksum and urgent pointer
		be.PutUint16(p[start+16:], checksum(p))
		w.ip(at, l, ipTCP, p[start:])
		f.sequence += uint32(len(segment))
	}
}

// segmentsOf ends a segment two octets after each PER fragment of the PDU's value.
// Wireshark asks TCP for exactly that much each time, and stalls if given more.
func segmentsOf(pdu []byte) [][]byte {
	const valueOffset, fragmented, blockSize, lookAhead = 3, 0xc0, 16384, 2
	var segments [][]byte
	start := 0
	for at := valueOffset; at < len(pdu) && pdu[at] > fragmented; {
		at += 1 + int(pdu[at]-fragmented)*blockSize
		end := min(at+lookAhead, len(pdu))
		segments, start = slices.AppendSeq(segments, slices.Chunk(pdu[start:end], fragmentSize)), end
	}
	return slices.AppendSeq(segments, slices.Chunk(pdu[start:], fragmentSize))
}

func (w *Writer) ip(at cells.Time, l link, protocol byte, payload []byte) {
	const versionAndSize, dontFragment, timeToLive = 0x45, 0x40, 64
	b := appendEnd(appendAddresses(appendName(w.head, tagDissector, "ip"), l.from, l.to))
	start := len(b)
	b = be.AppendUint16(append(b, versionAndSize, 0), uint16(20+len(payload)))
	b = append(b, 0, 0, dontFragment, 0, timeToLive, protocol, 0, 0)
	b = be.AppendUint32(be.AppendUint32(b, uint32(l.from)), uint32(l.to))
	be.PutUint16(b[start+10:], checksum(b[start:]))
	w.record(at, b, payload)
}

// checksum is the Internet checksum (RFC 1071).
func checksum(b []byte) uint16 {
	var sum uint64
	for i, octet := range b {
		sum += uint64(octet) << (8 * (1 - i%2))
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}
