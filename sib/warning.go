package sib

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// SIB10 is the ETWS primary notification: LTE's SIB10, or NR's SIB6.
type SIB10 struct {
	pws.ID
	WarningType pws.WarningType
	// SecurityInfo is nil or 50 octets. TS 36.331 now calls it dummy, but TS 36.413 8.12.1.2 still has it sent.
	SecurityInfo []byte
	NR           bool // it is a SIB6, which has no field for SecurityInfo
}

// Append encodes an SI message that holds only this SIB.
func (s *SIB10) Append(dst []byte) ([]byte, error) { return (&SI{SIB10: s}).append(dst, s.NR) }

func (s *SIB10) write(w *per.Writer) {
	writeType(w, Type10)
	w.Bool(false)
	w.Bool(s.SecurityInfo != nil)
	writeID(w, s.ID)
	w.Bits(uint64(s.WarningType), 16)
	if s.SecurityInfo != nil {
		w.Octets("dummy", s.SecurityInfo, pws.SecurityInfoSize, pws.SecurityInfoSize)
	}
}

func readSIB10(r *per.Reader) *SIB10 {
	extended, security := r.Bool("sib10"), r.Bool("dummy")
	s := &SIB10{ID: readID(r), WarningType: readWarningType(r)}
	if security {
		s.SecurityInfo = r.Raw("dummy", pws.SecurityInfoSize)
	}
	if extended {
		r.Additions("sib10", nil)
	}
	return s
}

func readWarningType(r *per.Reader) pws.WarningType {
	return pws.WarningType(r.Bits("warningType", 16))
}

func writeID(w *per.Writer, id pws.ID) {
	w.Bits(uint64(id.MessageIdentifier)<<16|uint64(id.SerialNumber), 32)
}

func readID(r *per.Reader) pws.ID {
	return pws.ID{
		MessageIdentifier: pws.MessageIdentifier(r.Bits("messageIdentifier", 16)),
		SerialNumber:      pws.SerialNumber(r.Bits("serialNumber", 16)),
	}
}

// Segment is a SIB11 or a SIB12: one piece of a Notification.
type Segment struct {
	pws.ID
	Type             Type
	Number           uint8
	Last             bool
	NR               bool                               // it is a SIB7 or a SIB8
	DataCodingScheme pws.Optional[pws.DataCodingScheme] // in segment 0 only
	Contents         []byte
	Coordinates      []byte // in SIB12 only
}

// Append encodes an SI message that holds only this SIB.
func (s *Segment) Append(dst []byte) ([]byte, error) { return (&SI{Segment: s}).append(dst, s.NR) }

func (s *Segment) write(w *per.Writer) {
	cmas, coordinates := s.Type == Type12, len(s.Coordinates) > 0
	writeType(w, s.Type)
	var body per.Mark
	if cmas {
		body = w.Begin()
	}
	w.Bool(coordinates)
	w.Bool(s.DataCodingScheme.Present)
	if cmas {
		w.Bool(false) // lateNonCriticalExtension
	}
	if s.writeText(w); coordinates {
		w.Bits(1, 8) // one extension group, present
		group := w.Begin()
		w.Bool(true)
		w.Open(s.Coordinates)
		w.End(group)
	}
	if cmas {
		w.End(body)
	}
}

// writeText writes the fields that the text SIBs of both radios have.
func (s *Segment) writeText(w *per.Writer) {
	writeID(w, s.ID)
	w.Bool(s.Last)
	w.Int("warningMessageSegmentNumber", int64(s.Number), 0, MaxSegments-1)
	w.Open(s.Contents)
	if s.DataCodingScheme.Present {
		w.Bits(uint64(s.DataCodingScheme.Value), 8)
	}
}

func readText(r *per.Reader, t Type, scheme bool) Segment {
	s := Segment{
		Type:     t,
		ID:       readID(r),
		Last:     r.Bool("warningMessageSegmentType"),
		Number:   uint8(r.Bits("warningMessageSegmentNumber", 6)),
		Contents: r.Open("warningMessageSegment").Bytes,
	}
	if scheme {
		s.DataCodingScheme = pws.Some(pws.DataCodingScheme(r.Bits("dataCodingScheme", 8)))
	}
	return s
}

func readSegment(r *per.Reader, t Type) Segment {
	extended, scheme := r.Bool("extension marker"), r.Bool("dataCodingScheme")
	late := t == Type12 && r.Bool("lateNonCriticalExtension")
	s := readText(r, t, scheme)
	if late {
		r.Open("lateNonCriticalExtension")
	}
	if extended {
		r.Additions("extension additions", func(index int, content per.Span) {
			const field = "warningAreaCoordinatesSegment-r15"
			group := per.NewReader(content, per.Unaligned)
			if t == Type12 && index == 0 && group.Bool(field) {
				s.Coordinates = group.Open(field).Bytes
			}
			r.Adopt(&group)
		})
	}
	return s
}

// Format shows the fields under %+v, and otherwise the ID.
func (s SIB10) Format(f fmt.State, verb rune)   { words.Format(f, verb, s) }
func (s Segment) Format(f fmt.State, verb rune) { words.Format(f, verb, s) }
