package cells

import (
	"fmt"
	"strings"
)

// NRCellIdentity is the 36-bit NR cell identity. Its leading bits are the gNB's id.
type NRCellIdentity uint64

// MaxNRCellIdentity is the largest NRCellIdentity.
const MaxNRCellIdentity NRCellIdentity = 1<<nrCellBits - 1

const nrCellBits = 36

// NRCGI identifies an NR cell globally.
type NRCGI struct {
	PLMN PLMN
	Cell NRCellIdentity
}

// String does not split the identity, since an NRCGI alone does not say how long the gNB's id is.
func (c NRCGI) String() string { return fmt.Sprintf("%s/0x%09x", c.PLMN, uint64(c.Cell)) }

// CGI identifies a cell of either radio. It comes from an ECGI or an NRCGI, and can be a map's key.
type CGI struct {
	plmn PLMN
	nr   bool
	cell uint64
}

// CGI returns the identity in the form that holds either radio's.
func (e ECGI) CGI() CGI  { return CGI{e.PLMN, false, uint64(e.Cell)} }
func (c NRCGI) CGI() CGI { return CGI{c.PLMN, true, uint64(c.Cell)} }

// PLMN returns the cell's first PLMN.
func (c CGI) PLMN() PLMN { return c.plmn }

// IsNR reports whether it is an NR cell's.
func (c CGI) IsNR() bool { return c.nr }

// ECGI is meaningful unless IsNR, and NRCGI only then.
func (c CGI) ECGI() ECGI   { return ECGI{c.plmn, CellIdentity(c.cell)} }
func (c CGI) NRCGI() NRCGI { return NRCGI{c.plmn, NRCellIdentity(c.cell)} }

func (c CGI) String() string {
	if c.nr {
		return c.NRCGI().String()
	}
	return c.ECGI().String()
}

// TAC5GS is a tracking area code of 3 octets.
type TAC5GS uint32

// MaxTAC5GS is the largest TAC5GS.
const MaxTAC5GS TAC5GS = 1<<24 - 1

// TAI5GS identifies a 5GS tracking area. It is never the EPS one with the same digits.
type TAI5GS struct {
	PLMN PLMN
	TAC  TAC5GS
}

// ParseTAI5GS reads "MCC-MNC/TAC".
func ParseTAI5GS(s string) (TAI5GS, error) {
	plmn, tac, _ := strings.Cut(s, "/")
	p, err := ParsePLMN(plmn)
	n, ok := ParseNumber(tac)
	if err != nil || !ok || n > uint64(MaxTAC5GS) {
		return TAI5GS{}, fmt.Errorf("%q is not a 5GS TAI; write the PLMN, a slash and a TAC up to %d, as in 001-01/7", s, MaxTAC5GS)
	}
	return TAI5GS{p, TAC5GS(n)}, nil
}

func (t TAI5GS) String() string { return fmt.Sprintf("%s/%d", t.PLMN, t.TAC) }

// The lengths of a gNB's id (TS 38.413 9.3.1.6).
const (
	MinGNBIDBits = 22
	MaxGNBIDBits = 32
)

// GNBID identifies a gNB within a PLMN, by the leading Bits of its cells' identities.
type GNBID struct {
	Value uint32
	Bits  uint8
}

// Valid reports whether the length is allowed, and the value fits it.
func (id GNBID) Valid() bool {
	return id.Bits >= MinGNBIDBits && id.Bits <= MaxGNBIDBits && uint64(id.Value)>>id.Bits == 0
}

// Capacity returns how many cell identities begin with this id.
func (id GNBID) Capacity() uint32 {
	return 1 << (nrCellBits - min(max(id.Bits, MinGNBIDBits), MaxGNBIDBits))
}

// Cell returns the identity of the gNB's cell with this local id, which must be below Capacity.
func (id GNBID) Cell(local uint32) NRCellIdentity {
	return NRCellIdentity(id.Value)*NRCellIdentity(id.Capacity()) + NRCellIdentity(local)
}

// Owns reports whether the identity begins with this id.
func (id GNBID) Owns(c NRCellIdentity) bool {
	return uint64(c)/uint64(id.Capacity()) == uint64(id.Value)
}

// GlobalGNBID identifies a gNB globally.
type GlobalGNBID struct {
	PLMN PLMN
	GNB  GNBID
}

func (g GlobalGNBID) String() string {
	return fmt.Sprintf("%s/%d (%d bits)", g.PLMN, g.GNB.Value, g.GNB.Bits)
}

// GlobalRANNodeID identifies a gNB if GNB has a length, and otherwise an ng-eNB.
type GlobalRANNodeID struct {
	GNB   GlobalGNBID
	NgENB GlobalENBID
}

// IsGNB reports whether it is a gNB's.
func (n GlobalRANNodeID) IsGNB() bool { return n.GNB.GNB.Bits != 0 }

func (n GlobalRANNodeID) String() string {
	if n.IsGNB() {
		return "gNB " + n.GNB.String()
	}
	return "ng-eNB " + n.NgENB.String()
}

// SNSSAI is a network slice (TS 23.003 28.4.2).
type SNSSAI struct {
	SST   uint8
	HasSD bool
	SD    uint32 // 3 octets
}

func (s SNSSAI) String() string {
	if s.HasSD {
		return fmt.Sprintf("%d-%06x", s.SST, s.SD)
	}
	return fmt.Sprint(s.SST)
}
