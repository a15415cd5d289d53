package pcapwrite

import (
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
)

// TS 36.321 table 7.1-1.
const (
	pRNTI  = 0xfffe
	siRNTI = 0xffff
)

// Air writes a PCCH message if paging is set, and otherwise a BCCH-DL-SCH message.
// Each index has its own source address, from 10.0.0.1 on: nothing else keeps
// Wireshark from mixing the segments of different cells.
func (w *Writer) Air(at cells.Time, index int, cell *cells.Cell, paging bool, pdu []byte) {
	radio, kind, rnti := byte(macFDD), byte(macSI), uint16(siRNTI)
	if cell.Radio != nil && cell.Radio.Duplex != cells.FDD {
		radio = macTDD
	}
	if paging {
		kind, rnti = macPaging, pRNTI
	}
	sfn, subframe := cell.At(at)
	b := append(w.fromCell("mac-lte-framed", index), radio, macDownlink, kind)
	b = be.AppendUint16(append(b, macTagRNTI), rnti)
	b = be.AppendUint16(append(b, macTagFrame), uint16(sfn)<<4|uint16(subframe))
	w.record(at, append(b, macTagPayload), pdu)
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
	b := appendName(w.head, tagDissector, dissector)
	return appendEnd(appendAddresses(b, w.address(cellBlock, index), broadcast))
}
