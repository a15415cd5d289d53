package sib

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// OnNR exchanges SIB10 to SIB12 with SIB6 to SIB8. For an NR cell, Type10, Type11 and Type12 stand for the SIBs that
// do the same job, so OnNR turns a Type into NR's number for it, and NR's number into a Type.
func (t Type) OnNR() Type {
	const apart = Type10 - 6
	switch {
	case t.IsWarning():
		return t - apart
	case (t + apart).IsWarning():
		return t + apart
	}
	return t
}

// Name is String, with NR's number if nr is set.
func (t Type) Name(nr bool) string {
	if nr {
		t = t.OnNR()
	}
	return t.String()
}

// The choice of SIBs in NR's SystemInformation has SIB2 to SIB9 in its root, and goes on to SIB21.
const (
	rootNRSIBs = 8
	lastNRSIB  = 21
)

func nrTypeAt(index int, last Type) Type {
	if index > int(last-Type2) {
		return 0
	}
	return (Type2 + Type(index)).OnNR()
}

func writeNRType(w *per.Writer, t Type) {
	w.Index("sib-TypeAndInfo", int(t.OnNR()-Type2), rootNRSIBs)
}

func hasNRStandIn(t Type) bool {
	n := t.OnNR()
	_, later := laterNRShapes[n]
	return later || n >= Type2 && int(n) < len(nrRootShapes) && !t.IsWarning()
}

func writeNRStandIn(w *per.Writer, t Type) {
	writeNRType(w, t)
	if n := t.OnNR(); int(n) < len(nrRootShapes) {
		nrRootShapes[n].writeLeast(w)
	} else {
		body, s := w.Begin(), laterNRShapes[n]
		s.writeLeast(w)
		w.End(body)
	}
}

func (m *BCCH) readNRSI(r *per.Reader) {
	late := r.Bool("lateNonCriticalExtension")
	r.Bool("nonCriticalExtension")
	m.SIBs = make([]Type, r.Count("sib-TypeAndInfo", 1, maxSIB, 4))
	for i := 0; i < len(m.SIBs) && r.OK(); i++ {
		index := r.Index("sib-TypeAndInfo", rootNRSIBs)
		t := nrTypeAt(index, lastNRSIB)
		switch m.SIBs[i] = t; {
		case t == Type10:
			m.SIB10 = readSIB6(r)
		case t.IsWarning():
			m.Segments = append(m.Segments, readNRSegment(r, t))
		case index < rootNRSIBs:
			nrRootShapes[t].skip(r, nrRootShapes[t].name)
		default:
			r.SkipOpen("sib-TypeAndInfo")
		}
	}
	if late {
		r.SkipOpen("lateNonCriticalExtension")
	}
}

func (s *SIB10) writeSIB6(w *per.Writer) {
	writeNRType(w, Type10)
	w.Bits(0, 2) // no extension of either kind
	writeID(w, s.ID)
	w.Bits(uint64(s.WarningType), 16)
}

func readSIB6(r *per.Reader) *SIB10 {
	extended, late := r.Bool("sib6"), r.Bool("lateNonCriticalExtension")
	s := &SIB10{NR: true, ID: readID(r), WarningType: readWarningType(r)}
	skipExtensions(r, late, extended)
	return s
}

func skipExtensions(r *per.Reader, late, extended bool) {
	if late {
		r.SkipOpen("lateNonCriticalExtension")
	}
	if extended {
		r.Additions("extension additions", nil)
	}
}

func (s *Segment) writeNR(w *per.Writer) {
	coordinates := len(s.Coordinates) > 0
	writeNRType(w, s.Type)
	w.Bool(false)
	if w.Bool(s.DataCodingScheme.Present); s.Type == Type12 {
		w.Bool(coordinates)
	}
	w.Bool(false) // lateNonCriticalExtension
	if s.writeText(w); coordinates {
		w.Open(s.Coordinates)
	}
}

func readNRSegment(r *per.Reader, t Type) Segment {
	const field = "warningAreaCoordinatesSegment"
	extended, scheme := r.Bool("extension marker"), r.Bool("dataCodingScheme")
	coordinates, late := t == Type12 && r.Bool(field), r.Bool("lateNonCriticalExtension")
	s := readText(r, t, scheme)
	if s.NR = true; coordinates {
		s.Coordinates = r.Open(field).Bytes
	}
	skipExtensions(r, late, extended)
	return s
}

// nrMessageSize is messageSize for SIB7 and SIB8.
func nrMessageSize(t Type, first bool, text, coordinates int) int {
	bits := 14 + 3 + 32 + 1 + 6 + openBits(text)
	if first {
		bits += 8
	}
	if t == Type12 {
		bits++
	}
	if coordinates > 0 {
		bits += openBits(coordinates)
	}
	return (bits + 7) / 8
}

// The bits of a Short Message (TS 38.331 6.5).
const (
	systemInfoModification = 0x80
	etwsAndCmasIndication  = 0x40
)

// AppendShortMessage appends the flags as NR's Short Message, which has one bit for ETWS and CMAS.
func (p Paging) AppendShortMessage(dst []byte) []byte {
	var bits byte
	if p.SystemInfoModification {
		bits |= systemInfoModification
	}
	if p.ETWS || p.CMAS {
		bits |= etwsAndCmasIndication
	}
	return append(dst, bits)
}

// DecodePage reads a PCCH message, or NR's Short Message if nr is set. Its one bit for warnings sets both ETWS and CMAS.
func DecodePage(pdu []byte, nr bool) (Paging, error) {
	if !nr {
		p, _, err := DecodePCCH(pdu)
		return p, err
	}
	if len(pdu) != 1 {
		return Paging{}, fmt.Errorf("a Short Message is one octet, and this has %d (TS 38.331 6.5)", len(pdu))
	}
	warns := pdu[0]&etwsAndCmasIndication != 0
	return Paging{SystemInfoModification: pdu[0]&systemInfoModification != 0, ETWS: warns, CMAS: warns}, nil
}
