// Package ie holds the codecs of the IE types that S1AP, NGAP, SBc-AP and SABP share.
package ie

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// The fields of a warning.
var (
	MessageIdentifier        = ap.Fixed[pws.MessageIdentifier](16)
	SerialNumber             = ap.Fixed[pws.SerialNumber](16)
	WarningType              = ap.Hex(ap.Fixed[pws.WarningType](16), 4)
	DataCodingScheme         = ap.Hex(ap.Fixed[pws.DataCodingScheme](8), 2)
	SecurityInfo             = ap.Octets(pws.SecurityInfoSize, pws.SecurityInfoSize)
	Contents                 = ap.Octets(1, pws.MaxContents)
	Coordinates              = ap.Octets(1, pws.MaxCoordinates)
	ExtendedRepetitionPeriod = ap.Integer[pws.Seconds](4096, 131071)
	NumberOfBroadcasts       = ap.Integer[uint16](0, 65535)
)

// The least bits that an item of each type takes in a list.
const (
	PLMNBits = 24
	ECGIBits = 54
	TAIBits  = 41
	EAIBits  = 24
)

func plmnOf(v uint64) cells.PLMN { return cells.PLMN{byte(v >> 16), byte(v >> 8), byte(v)} }

func plmnBits(p cells.PLMN) uint64 { return uint64(p[0])<<16 | uint64(p[1])<<8 | uint64(p[2]) }

// PLMN is PLMNidentity.
var PLMN = ap.Type[cells.PLMN]{
	Read: func(r *ap.Reader, field string) cells.PLMN {
		r.Align()
		return plmnOf(r.Bits(field, 24))
	},
	Write: func(w *per.Writer, _ string, p cells.PLMN) {
		w.Align()
		w.Bits(plmnBits(p), 24)
	},
	Show: ap.Leaf[cells.PLMN],
}

// ECGI is EUTRAN-CGI.
var ECGI = ap.Type[cells.ECGI]{Read: readECGI, Write: writeECGI, Show: ap.Leaf[cells.ECGI]}

func readECGI(r *ap.Reader, field string) cells.ECGI {
	p := r.Preamble(field)
	r.Align()
	v := r.Bits(field, 52)
	r.Tail(field, p)
	return ecgiOf(v)
}

func ecgiOf(v uint64) cells.ECGI {
	return cells.ECGI{PLMN: plmnOf(v >> 28), Cell: cells.CellIdentity(v) & cells.MaxCellIdentity}
}

func ecgiBits(e *cells.ECGI) uint64 {
	return uint64(e.PLMN[0])<<44 | uint64(e.PLMN[1])<<36 | uint64(e.PLMN[2])<<28 | uint64(e.Cell)
}

func writeECGI(w *per.Writer, field string, e cells.ECGI) {
	if e.Cell > cells.MaxCellIdentity {
		w.Failf(field, "cell identity %#x does not fit in 28 bits", uint32(e.Cell))
	}
	w.Bits(0, 2)
	w.Align()
	w.Bits(ecgiBits(&e), 52)
}

func preambleBits(extensible bool) int {
	if extensible {
		return 2
	}
	return 1
}

// TAI is extensible in S1AP and not in SBc-AP, which shows once one has iE-Extensions.
func TAI(extensible bool) ap.Type[cells.TAI] {
	preamble := preambleBits(extensible)
	return ap.Type[cells.TAI]{
		Read: func(r *ap.Reader, field string) cells.TAI {
			p := ap.Preamble(r.Bits(field, preamble))
			r.Align()
			v := r.Bits(field, 40)
			r.Tail(field, p)
			return cells.TAI{PLMN: plmnOf(v >> 16), TAC: cells.TAC(v)}
		},
		Write: func(w *per.Writer, _ string, t cells.TAI) {
			w.Bits(0, preamble)
			w.Align()
			w.Bits(plmnBits(t.PLMN)<<16|uint64(t.TAC), 40)
		},
		Show: ap.Leaf[cells.TAI],
	}
}

// EAI is EmergencyAreaID.
var EAI = ap.Fixed[cells.EAI](24)

// GlobalENBID is Global-ENB-ID. The short and long macro ids are extensions of its choice.
var GlobalENBID = ap.Sequence(ap.Type[cells.GlobalENBID]{
	Read: func(r *ap.Reader, field string) (g cells.GlobalENBID) {
		g.PLMN = PLMN.Read(r, field)
		index := r.Index(field, 2)
		g.ENB.Kind = cells.ENBKind(index)
		value := func() {
			r.Align()
			g.ENB.Value = uint32(r.Bits(field, g.ENB.Kind.Bits()))
		}
		switch {
		case index <= int(cells.Home):
			value()
		case index <= int(cells.LongMacro):
			r.Nested(field, r.Open(field), value)
		default:
			r.SkipChoice(field)
		}
		return g
	},
	Write: func(w *per.Writer, field string, g cells.GlobalENBID) {
		if !g.ENB.Valid() {
			w.Failf(field, "%d is not a %s eNB id", g.ENB.Value, g.ENB.Kind)
		}
		PLMN.Write(w, field, g.PLMN)
		w.Index(field, int(g.ENB.Kind), 2)
		if g.ENB.Kind > cells.Home {
			defer w.End(w.Begin())
		}
		w.Align()
		w.Bits(uint64(g.ENB.Value), g.ENB.Kind.Bits())
	},
	Show: ap.Leaf[cells.GlobalENBID],
})
