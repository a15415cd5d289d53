package pcapwrite

import (
	"strconv"

	"github.com/enbsim/enbsim/cells"
)

// Wireshark's MAC-NR framing, where it differs from MAC-LTE's.
const (
	macNRSignature = "mac-nr"
	macTagUE       = 3
	macNRTagSlot   = 7
)

// appendNRDatagram gives the carrier as the UE id, which system information has no other use for.
func appendNRDatagram(dst []byte, at cells.Time, carrier uint8, cell *cells.Cell, pdu []byte) []byte {
	radio := byte(macFDD)
	if cell.Radio != nil && cell.Radio.NR != nil && cell.Radio.NR.TDD != (cells.TDD{}) {
		radio = macTDD
	}
	sfn, slot := cell.SlotAt(at)
	b := be.AppendUint16(append(append(dst, macNRSignature...), radio, macDownlink, macSI, macTagRNTI), siRNTI)
	b = be.AppendUint16(append(b, macTagUE, 0, carrier, macNRTagSlot), uint16(sfn))
	return append(append(b, 0, slot, macTagPayload), pdu...)
}

// nrAir writes a bare message, with its SFN and slot in a comment: Wireshark 4.0 takes MAC-NR framing
// only with a heuristic enabled, and has no dissector for a Short Message.
func (w *Writer) nrAir(at cells.Time, index int, cell *cells.Cell, paging bool, pdu []byte) {
	var b []byte
	if paging {
		b = appendName(appendName(w.head, tagDissector, "data"), tagProtocolColumn, "NR Short Message")
	} else {
		b = appendName(w.head, tagDissector, "nr-rrc.bcch.dl.sch")
	}
	sfn, slot := cell.SlotAt(at)
	var room [len("SFN 1023 slot 19")]byte
	comment := strconv.AppendInt(append(room[:0], "SFN "...), int64(sfn), 10)
	comment = strconv.AppendInt(append(comment, " slot "...), int64(slot), 10)
	w.commented(at, w.endFromCell(b, index), pdu, comment)
}
