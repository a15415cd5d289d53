package pcapwrite

import (
	"strconv"

	"github.com/enbsim/enbsim/cells"
)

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
	w.commented(at, appendEnd(appendAddresses(b, w.address(cellBlock, index), broadcast)), pdu, comment)
}
