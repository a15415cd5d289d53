package sbcap

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

type (
	// TAC5GS is a tracking area code of 3 octets.
	TAC5GS uint32
	// NRCellIdentity has 36 bits.
	NRCellIdentity uint64
)

// TAI5GS identifies a 5GS tracking area.
type TAI5GS struct {
	PLMN cells.PLMN
	TAC  TAC5GS
}

func (t TAI5GS) String() string { return fmt.Sprintf("%s/%d", t.PLMN, t.TAC) }

// NRCGI identifies an NR cell globally.
type NRCGI struct {
	PLMN cells.PLMN
	Cell NRCellIdentity
}

func (c NRCGI) String() string { return fmt.Sprintf("%s/0x%09x", c.PLMN, uint64(c.Cell)) }

// GlobalGNBID identifies a gNB by a Value of 22 to 32 Bits.
type GlobalGNBID struct {
	PLMN  cells.PLMN
	Value uint32
	Bits  int
}

func (g GlobalGNBID) String() string { return fmt.Sprintf("%s/%d (%d bits)", g.PLMN, g.Value, g.Bits) }

// RANNodeID is a gNB if GNB is present, and otherwise an ng-eNB.
type RANNodeID struct {
	GNB   pws.Optional[GlobalGNBID]
	NgENB cells.GlobalENBID
}

func (n RANNodeID) String() string {
	if n.GNB.Present {
		return "gNB " + n.GNB.Value.String()
	}
	return "ng-eNB " + n.NgENB.String()
}

const (
	nrCellBits             = 36
	minGNBBits, maxGNBBits = 22, 32
	nrCGIBits              = ie.PLMNBits + nrCellBits
	tai5GSBits             = ie.PLMNBits + 24
)

func writeBits(w *per.Writer, field string, v uint64, n int) {
	if v>>n != 0 {
		w.Failf(field, "%#x does not fit in %d bits", v, n)
	}
	w.Align()
	w.Bits(v, n)
}

// tai5GS is not extensible, so it opens with one flag.
var tai5GS = ap.Type[TAI5GS]{
	Read: func(r *ap.Reader, field string) TAI5GS {
		p := ap.Preamble(r.Bits(field, 1))
		t := TAI5GS{ie.PLMN.Read(r, field), TAC5GS(r.Bits(field, 24))}
		r.Tail(field, p)
		return t
	},
	Write: func(w *per.Writer, field string, t TAI5GS) {
		w.Bool(false)
		ie.PLMN.Write(w, field, t.PLMN)
		writeBits(w, field, uint64(t.TAC), 24)
	},
	Show: ap.Leaf[TAI5GS],
}

var nrCGI = ap.Sequence(ap.Type[NRCGI]{
	Read: func(r *ap.Reader, field string) NRCGI {
		return NRCGI{ie.PLMN.Read(r, field), NRCellIdentity(r.Bits(field, nrCellBits))}
	},
	Write: func(w *per.Writer, field string, c NRCGI) {
		ie.PLMN.Write(w, field, c.PLMN)
		writeBits(w, field, uint64(c.Cell), nrCellBits)
	},
	Show: ap.Leaf[NRCGI],
})

var globalGNBID = ap.Sequence(ap.Type[GlobalGNBID]{
	Read: func(r *ap.Reader, field string) (g GlobalGNBID) {
		if g.PLMN = ie.PLMN.Read(r, field); r.Index(field, 1) != 0 {
			r.SkipChoice(field)
			return g
		}
		g.Bits = r.Count(field, minGNBBits, maxGNBBits, 1)
		r.Align()
		g.Value = uint32(r.Bits(field, g.Bits))
		return g
	},
	Write: func(w *per.Writer, field string, g GlobalGNBID) {
		ie.PLMN.Write(w, field, g.PLMN)
		w.Index(field, 0, 1)
		w.Count(field, g.Bits, minGNBBits, maxGNBBits)
		writeBits(w, field, uint64(g.Value), min(max(g.Bits, minGNBBits), maxGNBBits))
	},
	Show: ap.Leaf[GlobalGNBID],
})

// ranNodeID's ng-eNB has the type of an eNB's id: the ASN.1 defines NgENB-ID and does not use it.
var ranNodeID = ap.Type[RANNodeID]{
	Read: func(r *ap.Reader, field string) (n RANNodeID) {
		switch r.Index(field, 2) {
		case 0:
			n.GNB = pws.Some(globalGNBID.Read(r, field))
		case 1:
			n.NgENB = ie.GlobalENBID.Read(r, field)
		default:
			r.SkipChoice(field)
		}
		return n
	},
	Write: func(w *per.Writer, field string, n RANNodeID) {
		if n.GNB.Present {
			w.Index(field, 0, 2)
			globalGNBID.Write(w, field, n.GNB.Value)
		} else {
			w.Index(field, 1, 2)
			ie.GlobalENBID.Write(w, field, n.NgENB)
		}
	},
	Show: ap.Leaf[RANNodeID],
}
