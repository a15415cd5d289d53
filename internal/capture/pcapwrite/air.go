package pcapwrite

import (
	"bytes"
	"math/bits"

	"github.com/enbsim/enbsim/cells"
)

// Wireshark's MAC-LTE framing.
const (
	macFDD      = 1
	macTDD      = 2
	macDownlink = 1
	macPaging   = 1
	macSI       = 4

	macTagPayload = 1
	macTagRNTI    = 2
	macTagFrame   = 4
	macTagCarrier = 10
)

// TS 36.321 table 7.1-1.
const (
	pRNTI  = 0xfffe
	siRNTI = 0xffff
)

// Air writes a PCCH message, or NR's Short Message, if paging is set, and otherwise a BCCH-DL-SCH message.
// Each index has its own source address, from 10.0.0.1 on: nothing else keeps
// Wireshark from mixing the segments of different cells.
func (w *Writer) Air(at cells.Time, index int, cell *cells.Cell, paging bool, pdu []byte) {
	if cell.NR {
		w.nrAir(at, index, cell, paging, pdu)
		return
	}
	b := appendMAC(w.fromCell("mac-lte-framed", index), at, cell, paging)
	w.record(at, append(b, macTagPayload), pdu)
}

// macSignature is how Wireshark knows MAC-LTE in UDP.
const macSignature = "mac-lte"

// AppendDatagram appends the payload of the UDP datagram in which srsRAN's eNB would send a message.
// An NR cell's is in MAC-NR framing, which cannot carry a Short Message, so for that nothing is appended.
func AppendDatagram(dst []byte, at cells.Time, carrier uint8, cell *cells.Cell, paging bool, pdu []byte) []byte {
	if cell.NR && paging {
		return dst
	} else if cell.NR {
		return appendNRDatagram(dst, at, carrier, cell, pdu)
	}
	b := appendMAC(append(dst, macSignature...), at, cell, paging)
	return append(append(b, macTagCarrier, carrier, macTagPayload), pdu...)
}

// Datagram writes such a payload as it came, from the cell with this index.
func (w *Writer) Datagram(at cells.Time, index int, payload []byte) {
	if bytes.HasPrefix(payload, []byte(macNRSignature)) {
		w.record(at, w.endFromCell(appendName(w.head, tagHeuristic, "mac_nr_udp"), index), payload)
		return
	}
	w.record(at, w.fromCell("mac-lte-framed", index), bytes.TrimPrefix(payload, []byte(macSignature)))
}

// appendMAC appends the framing, up to the payload's tag.
func appendMAC(b []byte, at cells.Time, cell *cells.Cell, paging bool) []byte {
	radio, kind, rnti := byte(macFDD), byte(macSI), uint16(siRNTI)
	if cell.Radio != nil && cell.Radio.Duplex != cells.FDD {
		radio = macTDD
	}
	if paging {
		kind, rnti = macPaging, pRNTI
	}
	sfn, subframe := cell.At(at)
	b = be.AppendUint16(append(b, radio, macDownlink, kind, macTagRNTI), rnti)
	return be.AppendUint16(append(b, macTagFrame), uint16(sfn)<<4|uint16(subframe))
}

// BMC writes a UMTS BMC message (TS 25.324), given as the specification draws it:
// a CBS message begins with 0x01. Wireshark expects each octet's bits reversed.
func (w *Writer) BMC(at cells.Time, index int, message []byte) {
	b := w.fromCell("bmc", index)
	for _, octet := range message {
		b = append(b, bits.Reverse8(octet))
	}
	w.record(at, b, nil)
}

func (w *Writer) fromCell(dissector string, index int) []byte {
	return w.endFromCell(appendName(w.head, tagDissector, dissector), index)
}

func (w *Writer) endFromCell(b []byte, index int) []byte {
	return appendEnd(appendAddresses(b, w.address(cellBlock, index), broadcast))
}
