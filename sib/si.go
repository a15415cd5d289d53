package sib

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// SI is an SI message in which warning SIBs may follow ordinary ones.
type SI struct {
	// Ordinary SIBs are written as the smallest valid stand-ins. A warning SIB or an unknown type is left out.
	Ordinary []Type
	// Radio gives SIB2 its paging cycle, nB and MBSFN subframes; nil is the default settings. With NR settings the message is NR's.
	Radio   *cells.Radio
	SIB10   *SIB10
	Segment *Segment
}

const (
	rootSIBs = 10 // the choice of SIBs in SystemInformation starts at SIB2 and has this many root alternatives
	maxSIB   = 32
)

func hasStandIn(t Type, nr bool) bool {
	if nr {
		return hasNRStandIn(t)
	}
	return t >= Type2 && t < Type10 || leastOctets[t] > 0
}

// Append encodes the BCCH-DL-SCH message. It does not hold it to MaxSIMessage.
func (m *SI) Append(dst []byte) ([]byte, error) {
	return m.append(dst, m.Radio != nil && m.Radio.NR != nil)
}

func (m *SI) append(dst []byte, nr bool) ([]byte, error) {
	n := 0
	for _, t := range m.Ordinary {
		if hasStandIn(t, nr) {
			n++
		}
	}
	if m.SIB10 != nil {
		n++
	}
	if s := m.Segment; s != nil {
		if n++; s.Type != Type12 && (s.Type != Type11 || len(s.Coordinates) > 0) {
			return dst, fmt.Errorf("%s cannot carry this segment: text goes in %s or %s, and coordinates only in %[3]s", s.Type.Name(nr), Type11.Name(nr), Type12.Name(nr))
		}
	}
	w := per.NewWriter(dst, per.Unaligned)
	w.Bits(0, 4) // c1, systemInformation, r8, no extension
	if nr {
		w.Bool(false) // nor a late one
	}
	w.Count("sib-TypeAndInfo", n, 1, maxSIB)
	for _, t := range m.Ordinary {
		switch {
		case !hasStandIn(t, nr):
		case nr:
			writeNRStandIn(&w, t)
		default:
			m.writeStandIn(&w, t)
		}
	}
	if s := m.SIB10; s != nil && nr {
		s.writeSIB6(&w)
	} else if s != nil {
		s.write(&w)
	}
	if s := m.Segment; s != nil && nr {
		s.writeNR(&w)
	} else if s != nil {
		s.write(&w)
	}
	return w.Bytes()
}

func writeType(w *per.Writer, t Type) { w.Index("sib-TypeAndInfo", indexOf(t, Type2), rootSIBs) }

func (m *SI) writeStandIn(w *per.Writer, t Type) {
	switch writeType(w, t); {
	case t == Type2:
		r := m.Radio.OrDefault()
		(&SIB2{PagingCycle: r.PagingCycle, NB: r.NB, MBSFN: r.MBSFN}).write(w)
	case t < Type10:
		rootShapes[t].writeLeast(w)
	default:
		w.Length(leastOctets[t])
		writeZeros(w, 8*leastOctets[t])
	}
}

func (m *BCCH) readSI(r *per.Reader) {
	v8a0 := r.Bool("nonCriticalExtension")
	m.SIBs = make([]Type, r.Count("sib-TypeAndInfo", 1, maxSIB, 5))
	for i := 0; i < len(m.SIBs) && r.OK(); i++ {
		t := typeAt(r.Index("sib-TypeAndInfo", rootSIBs), Type2)
		switch m.SIBs[i] = t; {
		case t == Type2:
			m.SIB2 = readSIB2(r)
		case t == Type10:
			m.SIB10 = readSIB10(r)
		case t == Type11:
			m.Segments = append(m.Segments, readSegment(r, t))
		case t == Type12:
			inner := per.NewReader(r.Open("sib12"), per.Unaligned)
			m.Segments = append(m.Segments, readSegment(&inner, t))
			r.Adopt(&inner)
		case t > Type2 && t < Type10:
			rootShapes[t].skip(r, rootShapes[t].name)
		default:
			r.SkipOpen("sib-TypeAndInfo")
		}
	}
	if v8a0 && r.Bits("nonCriticalExtension", 2)&0b10 != 0 {
		r.SkipOpen("lateNonCriticalExtension")
	}
}
