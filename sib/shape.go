package sib

import "github.com/enbsim/enbsim/internal/wire/per"

// shape is as much of an ASN.1 type as it takes to find where a value ends. The values themselves are not checked.
type shape struct {
	kind       shapeKind
	optional   bool // in the sequence that holds it
	extensible bool
	bits       int // of a fixed value, or of a sequence's presence map
	lo, hi     int // a list's size
	parts      []shape
}

type namedShape struct {
	name string
	shape
}

type shapeKind uint8

const (
	fixedShape shapeKind = iota
	sequenceShape
	listShape
	choiceShape
	enumShape   // an extensible one with hi values
	octetsShape // any number, after their length
)

// fixed is fields that are always there, each of a number of bits.
func fixed(widths ...int) (s shape) {
	for _, n := range widths {
		s.bits += n
	}
	return s
}

func optional(s shape) shape {
	s.optional = true
	return s
}

func sequence(parts ...shape) shape {
	s := shape{kind: sequenceShape, parts: parts}
	for _, p := range parts {
		if p.optional {
			s.bits++
		}
	}
	return s
}

// extensible is a sequence with an extension marker. Its additions are read past by their lengths.
func extensible(parts ...shape) shape {
	s := sequence(parts...)
	s.extensible = true
	return s
}

func list(lo, hi int, of shape) shape {
	return shape{kind: listShape, lo: lo, hi: hi, parts: []shape{of}}
}

func choice(of ...shape) shape { return shape{kind: choiceShape, hi: len(of) - 1, parts: of} }

func extensibleEnum(values int) shape { return shape{kind: enumShape, hi: values} }

// skip reads past one value.
func (s *shape) skip(r *per.Reader, field string) {
	switch s.kind {
	case fixedShape:
		r.Skip(field, s.bits)
	case sequenceShape:
		extended := s.extensible && r.Bool(field)
		present, left := r.Bits(field, s.bits), s.bits
		for i := range s.parts {
			p := &s.parts[i]
			if p.optional {
				if left--; present>>left&1 == 0 {
					continue
				}
			}
			p.skip(r, field)
		}
		if extended {
			r.Additions(field, nil)
		}
	case listShape:
		n, of := r.Count(field, s.lo, s.hi, 0), &s.parts[0]
		if of.kind == fixedShape {
			r.Skip(field, n*of.bits)
			return
		}
		for ; n > 0 && r.OK(); n-- {
			of.skip(r, field)
		}
	case choiceShape:
		s.parts[r.Int(field, 0, int64(s.hi))].skip(r, field)
	case enumShape:
		r.Index(field, s.hi)
	case octetsShape:
		r.SkipOpen(field)
	}
}

// writeLeast writes a value with no optional field, the shortest lists, and the first of each choice and range.
func (s *shape) writeLeast(w *per.Writer) {
	switch s.kind {
	case fixedShape:
		writeZeros(w, s.bits)
	case sequenceShape:
		if s.extensible {
			w.Bool(false)
		}
		writeZeros(w, s.bits)
		for i := range s.parts {
			if p := &s.parts[i]; !p.optional {
				p.writeLeast(w)
			}
		}
	case listShape:
		w.Count("a list", s.lo, s.lo, s.hi)
		for range s.lo {
			s.parts[0].writeLeast(w)
		}
	case choiceShape:
		w.Int("a choice", 0, 0, int64(s.hi))
		s.parts[0].writeLeast(w)
	case enumShape:
		w.Index("an enumeration", 0, s.hi)
	case octetsShape:
		w.Open([]byte{0}) // which is the least of each type that one contains
	}
}

func writeZeros(w *per.Writer, n int) {
	for ; n > 0; n -= 56 {
		w.Bits(0, min(n, 56))
	}
}
