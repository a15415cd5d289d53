// Package sib encodes and decodes what a cell sends for the Public Warning
// System (TS 36.331 6.2.2 and 6.3.1): SIB1, SIB10, SIB11, SIB12 and Paging, and
// the ordinary SIBs as far as it takes to share an SI message with them. It also
// cuts a warning into segments and joins them again.
//
// The same types hold NR's SIB1, SIB6, SIB7, SIB8 and Short Message (TS 38.331); see Type.OnNR.
package sib

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// Type is the number of a system information block.
type Type uint8

// Type2 is in the first SI message, and SIB1 never lists it.
const Type2 Type = 2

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

// IsWarning reports whether t is SIB10, SIB11 or SIB12.
func (t Type) IsWarning() bool { return t >= Type10 && t <= Type12 }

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

// indexOf is the inverse of typeAt, and -1 for a SIB that the list lacks.
func indexOf(t, first Type) int {
	if t >= first && t <= 21 {
		return int(t - first)
	}
	for i := 22 - int(first); typeAt(i, first) != 0; i++ {
		if typeAt(i, first) == t {
			return i
		}
	}
	return -1
}

// BCCH is a decoded BCCH-DL-SCH message: SIB1, or an SI message.
type BCCH struct {
	SIB1     *SIB1
	SIBs     []Type // all that an SI message holds, in order
	SIB2     *SIB2
	SIB10    *SIB10
	Segments []Segment
	// Undecoded names a message that is neither, which is not read.
	Undecoded string
}

// DecodeBCCH reads a BCCH-DL-SCH message. Padding after it is ignored.
func DecodeBCCH(pdu []byte) (BCCH, error) { return Decode(pdu, false) }

// Decode is DecodeBCCH, for NR's message (TS 38.331 6.2.1) if nr is set.
func Decode(pdu []byte, nr bool) (BCCH, error) {
	r := per.NewReader(per.Span{Bytes: pdu}, per.Unaligned)
	var m BCCH
	switch {
	case r.Bool("BCCH-DL-SCH-MessageType"):
		m.Undecoded = "a message class extension"
	case r.Bool("c1"):
		if nr {
			m.SIB1 = readNRSIB1(&r)
		} else {
			m.SIB1 = readSIB1(&r)
		}
	case r.Bool("criticalExtensions"):
		m.Undecoded = "positioning system information"
	case nr:
		m.readNRSI(&r)
	default:
		m.readSI(&r)
	}
	if !r.OK() {
		return BCCH{}, r.Err()
	}
	return m, nil
}
