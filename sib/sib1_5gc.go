package sib

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// sib1Extensions are the optional fields of LTE's SIB1 extensions from v890 to v1450, each of which has the next
// as its last (TS 36.331 6.2.2). An ng-eNB's tracking area is in the one after them.
var sib1Extensions = [...][]shape{
	{octets},
	{fixed(), sequence(fixed(5), optional(fixed(3)))},
	{fixed(1), fixed(5)},
	{fixed(5), fixed()}, // v1250, which begins with a mandatory sequence of one flag
	{fixed(10), fixed(), cellSelectionCE, sequence(fixed(3, 2), optional(list(1, 32, fixed(4, 4))), optional(oneOf(10, 40)),
		optional(fixed(10)), fixed(2, 1), optional(fixed()), optional(list(1, 32, fixed(2))))},
	{sequence(optional(fixed(1)), optional(fixed(1, 2)), optional(fixed(1, 2)), optional(fixed(4)))},
	{cellSelectionCE},
	{fixed(3)},
	{fixed(), fixed(), list(1, 5, sequence(list(1, 6, sequence(plmnIdentity, fixed(1))), fixed(16, 28)))},
	{fixed()},
}

const v1250 = 3

var (
	cellSelectionCE = sequence(fixed(6), optional(fixed(5)))
	plmnIdentity    = sequence(optional(fixed(4, 4, 4)), list(2, 3, fixed(4)))
)

// write5GC writes the extensions up to cellAccessRelatedInfo-5GC-r15, with the PLMNs and the identity by reference.
func (s *SIB1) write5GC(w *per.Writer) {
	for i, fields := range sib1Extensions {
		if w.Bits(1, len(fields)+1); i == v1250 {
			w.Bool(false)
		}
	}
	w.Bits(0b000001000, 9) // of v1530, only that
	w.Bits(0b111_000, 6)   // not barred in any way; one entry
	w.Bool(false)          // ran-AreaCode-r15
	w.Count("plmn-IdentityList-r15", len(s.PLMNs), 1, cells.MaxPLMNs)
	for i := range s.PLMNs {
		w.Bits(0b1000|uint64(i), 4)
		w.Bits(0b11, 2) // not reserved
	}
	w.Int("trackingAreaCode-5GC-r15", int64(s.TAC5GS.Value), 0, int64(cells.MaxTAC5GS))
	w.Bits(0b1000, 4) // the first cell identity
}

// read5GC looks through the extensions for the first 5GS TAC. It takes a copy of the reader, since a SIB1
// is of use whatever they hold. It does not look past a schedule of positioning SIBs.
func read5GC(r per.Reader) (tac pws.Optional[cells.TAC5GS]) {
	const field = "nonCriticalExtension"
	for i, fields := range sib1Extensions {
		has := presence(&r, field, len(fields)+1)
		skipIf(&r, i == v1250, field, fixed(1))
		for _, f := range fields {
			skipIf(&r, has(), field, f)
		}
		if !has() {
			return tac
		}
	}
	has := presence(&r, field, 9)
	for _, f := range [...]shape{fixed(), fixed(3), oneOf(0, 1)} {
		skipIf(&r, has(), field, f)
	}
	r.Skip("cellBarred-CRS-r15", 1)
	if skipIf(&r, has(), field, list(1, 6, fixed(1))); has() || !has() {
		return tac
	}
	r.Skip(field, 2+3) // barring, and the length of the list
	area := r.Bool("ran-AreaCode-r15")
	skipIf(&r, true, field, list(1, 6, sequence(choice(plmnIdentity, fixed(3)), fixed(2))))
	skipIf(&r, area, field, fixed(8))
	return pws.Optional[cells.TAC5GS]{Value: cells.TAC5GS(r.Bits("trackingAreaCode-5GC-r15", 24)), Present: r.OK()}
}
