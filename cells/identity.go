// Package cells describes a radio network: identities, radio settings, radio
// time, and the validated set of eNBs and cells.
package cells

import (
	"fmt"
	"strconv"
	"strings"
)

// PLMN is a PLMN identity in its S1AP form (TS 36.413 9.2.3.8): the MCC, then a
// filler and two MNC digits or three MNC digits, low nibble first.
type PLMN [3]byte

const filler = 0xf

// ParsePLMN reads "MCC-MNC". The MNC's length matters: 001-01 is not 001-001.
func ParsePLMN(s string) (PLMN, error) {
	mcc, mnc, _ := strings.Cut(s, "-")
	if len(mcc) != 3 || len(mnc) < 2 || len(mnc) > 3 || strings.Trim(mcc+mnc, "0123456789") != "" {
		return PLMN{}, fmt.Errorf("%q is not a PLMN; write three MCC digits, a hyphen and two or three MNC digits, as in 001-01", s)
	}
	digits := []byte(mcc + mnc)
	if len(mnc) == 2 {
		digits = []byte(mcc + string(rune('0'+filler)) + mnc)
	}
	var p PLMN
	for i, d := range digits {
		p[i/2] |= (d - '0') << (4 * (i % 2))
	}
	return p, nil
}

// Digits returns the MCC and the MNC, one digit a byte.
func (p PLMN) Digits() (mcc, mnc []byte) {
	d := []byte{p[0] & 15, p[0] >> 4, p[1] & 15, p[1] >> 4, p[2] & 15, p[2] >> 4}
	if d[3] == filler {
		return d[:3:3], d[4:]
	}
	return d[:3:3], d[3:]
}

// Valid reports whether every digit is decimal.
func (p PLMN) Valid() bool {
	return p[0]&15 < 10 && p[0]>>4 < 10 && p[1]&15 < 10 && (p[1]>>4 < 10 || p[1]>>4 == filler) && p[2]&15 < 10 && p[2]>>4 < 10
}

func (p PLMN) String() string {
	const hex = "0123456789abcdef"
	mcc, mnc := p.Digits()
	s := []byte{hex[mcc[0]], hex[mcc[1]], hex[mcc[2]], '-'}
	for _, d := range mnc {
		s = append(s, hex[d])
	}
	return string(s)
}

func (p PLMN) key() uint64 { return uint64(p[0])<<16 | uint64(p[1])<<8 | uint64(p[2]) }

// CellIdentity is the 28-bit E-UTRAN cell identity. Its leading bits are the eNB's id.
type CellIdentity uint32

// MaxCellIdentity is the largest CellIdentity.
const MaxCellIdentity CellIdentity = 1<<28 - 1

// ECGI identifies a cell globally. Its PLMN is the first that the cell broadcasts.
type ECGI struct {
	PLMN PLMN
	Cell CellIdentity
}

// String splits the identity as for a macro eNB, since an ECGI alone does not say the eNB's kind.
func (e ECGI) String() string { return fmt.Sprintf("%s/%d/%d", e.PLMN, e.Cell>>8, e.Cell&0xff) }

// TAC is a tracking area code.
type TAC uint16

// TAI identifies a tracking area.
type TAI struct {
	PLMN PLMN
	TAC  TAC
}

// ParseTAI reads "MCC-MNC/TAC".
func ParseTAI(s string) (TAI, error) {
	plmn, tac, _ := strings.Cut(s, "/")
	p, err := ParsePLMN(plmn)
	n, ok := ParseNumber(tac)
	if err != nil || !ok || n > 0xffff {
		return TAI{}, fmt.Errorf("%q is not a TAI; write the PLMN, a slash and a TAC up to 65535, as in 001-01/7", s)
	}
	return TAI{p, TAC(n)}, nil
}

func (t TAI) String() string { return fmt.Sprintf("%s/%d", t.PLMN, t.TAC) }

// EAI is a 3-octet Emergency Area ID.
type EAI uint32

// MaxEAI is the largest EAI.
const MaxEAI EAI = 1<<24 - 1

// ParseEAI reads exactly six hex digits.
func ParseEAI(s string) (EAI, error) {
	n, err := strconv.ParseUint(s, 16, 24)
	if err != nil || len(s) != 6 {
		return 0, fmt.Errorf("%q is not an Emergency Area ID; write six hex digits, as in 010006", s)
	}
	return EAI(n), nil
}

func (e EAI) String() string { return fmt.Sprintf("%06x", uint32(e)) }

// ParseNumber reads a whole number as identities are written: in decimal, where
// leading zeros mean nothing, or in hex after 0x.
func ParseNumber(s string) (uint64, bool) {
	base := 10
	if len(s) > 2 && s[0] == '0' && s[1]|0x20 == 'x' {
		s, base = s[2:], 16
	}
	n, err := strconv.ParseUint(s, base, 64)
	return n, err == nil
}

// ENBKind says how many leading bits of a cell identity are the eNB's id (TS 36.413 9.2.1.37).
type ENBKind uint8

// The kinds of eNB id, in the order of the ASN.1 choice.
const (
	Macro ENBKind = iota
	Home
	ShortMacro
	LongMacro
)

// Bits returns the length of an eNB id of this kind.
func (k ENBKind) Bits() int { return [...]int{20, 28, 18, 21}[k&3] }

func (k ENBKind) String() string {
	return [...]string{"macro", "home", "short_macro", "long_macro"}[k&3]
}

// ENBID identifies an eNB within a PLMN.
type ENBID struct {
	Kind  ENBKind
	Value uint32
}

// Valid reports whether the value fits the kind.
func (id ENBID) Valid() bool { return id.Kind <= LongMacro && id.Value>>id.Kind.Bits() == 0 }

// Capacity returns how many cell identities begin with this id.
func (id ENBID) Capacity() uint32 { return 1 << (28 - id.Kind.Bits()) }

// Cell returns the identity of the eNB's cell with this local id, which must be below Capacity.
func (id ENBID) Cell(local uint32) CellIdentity { return CellIdentity(id.Value*id.Capacity() + local) }

// Owns reports whether the identity begins with this id.
func (id ENBID) Owns(c CellIdentity) bool { return uint32(c)/id.Capacity() == id.Value }

// Label names one of the eNB's cells as scenarios do: 411/1.
func (id ENBID) Label(c CellIdentity) string {
	return strconv.Itoa(int(id.Value)) + "/" + strconv.Itoa(int(uint32(c)%id.Capacity()))
}

// GlobalENBID identifies an eNB globally.
type GlobalENBID struct {
	PLMN PLMN
	ENB  ENBID
}

func (g GlobalENBID) String() string {
	if g.ENB.Kind == Macro {
		return fmt.Sprintf("%s/%d", g.PLMN, g.ENB.Value)
	}
	return fmt.Sprintf("%s/%d (%s)", g.PLMN, g.ENB.Value, g.ENB.Kind)
}
