package ie

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// The least bits that an item of each type takes in a list.
const (
	NRCGIBits  = 62
	TAI5GSBits = 49
)

var (
	// TAC5GS has 3 octets.
	TAC5GS = ap.Fixed[cells.TAC5GS](24)

	nrCellIdentity = ap.Fixed[cells.NRCellIdentity](36)
)

// TAI5GS is extensible in NGAP and not in SBc-AP.
func TAI5GS(extensible bool) ap.Type[cells.TAI5GS] {
	preamble := preambleBits(extensible)
	return ap.Type[cells.TAI5GS]{
		Read: func(r *ap.Reader, field string) cells.TAI5GS {
			p := ap.Preamble(r.Bits(field, preamble))
			r.Align()
			v := r.Bits(field, 48)
			r.Tail(field, p)
			return cells.TAI5GS{PLMN: plmnOf(v >> 24), TAC: cells.TAC5GS(v) & cells.MaxTAC5GS}
		},
		Write: func(w *per.Writer, field string, t cells.TAI5GS) {
			w.Bits(0, preamble)
			PLMN.Write(w, field, t.PLMN)
			TAC5GS.Write(w, field, t.TAC)
		},
		Show: ap.Leaf[cells.TAI5GS],
	}
}

// NRCGI is NR-CGI.
var NRCGI = ap.Sequence(ap.Type[cells.NRCGI]{
	Read: func(r *ap.Reader, field string) cells.NRCGI {
		return cells.NRCGI{PLMN: PLMN.Read(r, field), Cell: nrCellIdentity.Read(r, field)}
	},
	Write: func(w *per.Writer, field string, c cells.NRCGI) {
		PLMN.Write(w, field, c.PLMN)
		nrCellIdentity.Write(w, field, c.Cell)
	},
	Show: ap.Leaf[cells.NRCGI],
})

// NRCGIList is a list of up to most cells.
// A cell with no extensions and the preamble of the next fill eight octets, which go as one word.
func NRCGIList(most int) ap.Type[[]cells.NRCGI] {
	t := ap.List(NRCGI, most, NRCGIBits)
	t.Read = func(r *ap.Reader, field string) []cells.NRCGI {
		list := make([]cells.NRCGI, r.Count(field, 1, most, NRCGIBits))
		p := r.Preamble(field)
		for i := 0; i < len(list) && r.OK(); i++ {
			more := i+1 < len(list)
			if r.Align(); p == 0 && more {
				word := r.Word(field)
				list[i].PLMN, list[i].Cell, p = plmnOf(word>>40), cells.NRCellIdentity(word>>4)&cells.MaxNRCellIdentity, ap.Preamble(word>>2&3)
				continue
			}
			list[i] = cells.NRCGI{PLMN: plmnOf(r.Bits(field, 24)), Cell: cells.NRCellIdentity(r.Bits(field, 36))}
			if r.Tail(field, p); more {
				p = r.Preamble(field)
			}
		}
		return list
	}
	t.Write = func(w *per.Writer, field string, list []cells.NRCGI) {
		w.Count(field, len(list), 1, most)
		w.Bits(0, 2)
		for i := range list {
			if c := &list[i]; i+1 < len(list) && c.Cell <= cells.MaxNRCellIdentity {
				w.Word(plmnBits(c.PLMN)<<40 | uint64(c.Cell)<<4)
			} else {
				PLMN.Write(w, field, c.PLMN)
				nrCellIdentity.Write(w, field, c.Cell)
			}
		}
	}
	return t
}

// CGI is a cell in a list that holds one radio's.
func CGI(nr bool) ap.Type[cells.CGI] {
	return ap.Type[cells.CGI]{
		Read: func(r *ap.Reader, field string) cells.CGI {
			if nr {
				return NRCGI.Read(r, field).CGI()
			}
			return readECGI(r, field).CGI()
		},
		Write: func(w *per.Writer, field string, c cells.CGI) {
			switch {
			case nr && c.IsNR():
				NRCGI.Write(w, field, c.NRCGI())
			case nr:
				w.Failf(field, "E-UTRA cell %s is in a list of NR cells", c)
			case c.IsNR():
				w.Failf(field, "NR cell %s is in a list of E-UTRA cells", c)
			default:
				writeECGI(w, field, c.ECGI())
			}
		},
		Show: ap.Leaf[cells.CGI],
	}
}

// GlobalGNBID has a choice of one alternative, which is contained in NGAP.
func GlobalGNBID(contained bool) ap.Type[cells.GlobalGNBID] {
	choice := ap.Choice{Root: 1, Contained: contained}
	return ap.Sequence(ap.Type[cells.GlobalGNBID]{
		Read: func(r *ap.Reader, field string) (g cells.GlobalGNBID) {
			if g.PLMN = PLMN.Read(r, field); choice.Read(r, field) == 0 {
				g.GNB.Bits = uint8(r.Count(field, cells.MinGNBIDBits, cells.MaxGNBIDBits, 1))
				r.Align()
				g.GNB.Value = uint32(r.Bits(field, int(g.GNB.Bits)))
			}
			return g
		},
		Write: func(w *per.Writer, field string, g cells.GlobalGNBID) {
			PLMN.Write(w, field, g.PLMN)
			choice.Write(w, field, 0)
			if w.Count(field, int(g.GNB.Bits), cells.MinGNBIDBits, cells.MaxGNBIDBits); !g.GNB.Valid() {
				w.Failf(field, "gNB id %d does not fit in %d bits", g.GNB.Value, g.GNB.Bits)
				return
			}
			w.Align()
			w.Bits(uint64(g.GNB.Value), int(g.GNB.Bits))
		},
		Show: ap.Leaf[cells.GlobalGNBID],
	})
}

// GlobalRANNodeID is the choice of a gNB or an ng-eNB. A node of another kind has no cells, and is not comprehended.
func GlobalRANNodeID(choice ap.Choice, ngENB ap.Type[cells.GlobalENBID]) ap.Type[cells.GlobalRANNodeID] {
	gnb := GlobalGNBID(choice.Contained)
	return ap.Type[cells.GlobalRANNodeID]{
		Read: func(r *ap.Reader, field string) (n cells.GlobalRANNodeID) {
			switch choice.Read(r, field) {
			case 0:
				n.GNB = gnb.Read(r, field)
			case 1:
				n.NgENB = ngENB.Read(r, field)
			default:
				r.Unknown()
			}
			return n
		},
		Write: func(w *per.Writer, field string, n cells.GlobalRANNodeID) {
			if n.GNB != (cells.GlobalGNBID{}) {
				choice.Write(w, field, 0)
				gnb.Write(w, field, n.GNB)
			} else {
				choice.Write(w, field, 1)
				ngENB.Write(w, field, n.NgENB)
			}
		},
		Show: ap.Leaf[cells.GlobalRANNodeID],
	}
}
