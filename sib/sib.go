// Package sib encodes and decodes what a cell sends for the Public Warning
// System (TS 36.331 6.2.2 and 6.3.1): SIB1, SIB10, SIB11, SIB12 and Paging. It
// also cuts a warning into segments and joins them again.
package sib

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// Type is the number of a system information block.
type Type uint8

// The warning SIBs.
const (
	Type10 Type = 10 // ETWS primary notification
	Type11 Type = 11 // ETWS secondary notification
	Type12 Type = 12 // CMAS notification
)

// Type26a stands for SIB26a, which has no number of its own. Type 0 is a SIB from a later release.
const Type26a Type = 126

func (t Type) String() string {
	switch t {
	case 0:
		return "an unknown SIB"
	case Type26a:
		return "SIB26a"
	}
	return fmt.Sprintf("SIB%d", uint8(t))
}

// typeAt returns the SIB at an index of an RRC list that counts up from first. No SIB22 or SIB23 is in LTE's lists.
func typeAt(index int, first Type) Type {
	later := [...]Type{24, 25, 26, Type26a, 27, 28, 29, 30, 31, 32}
	switch n := index + int(first); {
	case n <= 21:
		return Type(n)
	case n-22 < len(later):
		return later[n-22]
	}
	return 0
}

// BCCH is a decoded BCCH-DL-SCH message: SIB1, or an SI message's warning SIBs.
type BCCH struct {
	SIB1     *SIB1
	SIB10    *SIB10
	Segments []Segment
	// Undecoded says where decoding stopped, if the message goes on with something that is not a warning SIB.
	Undecoded string
}

// The choice of SIBs in SystemInformation starts at SIB2 and has this many root alternatives.
const rootSIBs = 10

// DecodeBCCH reads a BCCH-DL-SCH message. Padding after it is ignored.
func DecodeBCCH(pdu []byte) (BCCH, error) {
	r := per.NewReader(per.Span{Bytes: pdu}, per.Unaligned)
	var m BCCH
	switch {
	case r.Bool("BCCH-DL-SCH-MessageType"):
		m.Undecoded = "a message class extension"
	case r.Bool("c1"):
		m.SIB1 = readSIB1(&r)
	case r.Bool("criticalExtensions"):
		m.Undecoded = "positioning system information"
	default:
		r.Bool("nonCriticalExtension")
		for n := r.Count("sib-TypeAndInfo", 1, 32, 5); n > 0 && r.OK() && m.Undecoded == ""; n-- {
			m.readSIB(&r)
		}
	}
	if !r.OK() {
		return BCCH{}, r.Err()
	}
	return m, nil
}

func (m *BCCH) readSIB(r *per.Reader) {
	switch t := typeAt(r.Index("sib-TypeAndInfo", rootSIBs), 2); t {
	case Type10:
		m.SIB10 = readSIB10(r)
	case Type11:
		m.Segments = append(m.Segments, readSegment(r, t))
	case Type12:
		inner := per.NewReader(r.Open("sib12"), per.Unaligned)
		m.Segments = append(m.Segments, readSegment(&inner, t))
		r.Adopt(&inner)
	default:
		m.Undecoded = t.String()
	}
}

// beginSI writes an SI message that holds one SIB, up to the SIB itself.
func beginSI(dst []byte, t Type) per.Writer {
	w := per.NewWriter(dst, per.Unaligned)
	w.Bits(0, 9) // c1, systemInformation, r8, no extension, one SIB
	w.Index("sib-TypeAndInfo", int(t-2), rootSIBs)
	return w
}
