package ap

import (
	"slices"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// Reader reads one IE's value.
type Reader struct {
	per.Reader
	decoding *Visitor
	strange  bool // holds an extension that this release does not know
}

// Unknown marks the whole IE as not comprehended (TS 36.413 10.3.2), for a
// choice or enumeration with an unknown extension.
func (r *Reader) Unknown() { r.strange = true }

// SkipChoice passes over an alternative from a later release.
func (r *Reader) SkipChoice(field string) {
	r.Open(field)
	r.Unknown()
}

// Tolerate fails with the reason, or only notes it if the receiver is lenient.
func (r *Reader) Tolerate(field, reason string) {
	if r.decoding.options.Lenient {
		r.decoding.report.notef("%s: %s; accepted because the receiver is lenient", field, reason)
	} else {
		r.Failf(field, "%s", reason)
	}
}

// Nested reads the content of an open type with read.
func (r *Reader) Nested(field string, content per.Span, read func()) {
	outer := r.Reader
	r.Reader = per.NewReader(content, per.Aligned)
	read()
	if !r.strange {
		r.End(field)
	}
	outer.Adopt(&r.Reader)
	r.Reader = outer
}

// Preamble holds the flags that open a sequence with one optional field, iE-Extensions.
type Preamble uint64

// Flags of a Preamble.
const (
	HasExtensions Preamble = 1 << iota
	HasAdditions
)

// Preamble reads the start of an extensible sequence whose only optional field is iE-Extensions.
func (r *Reader) Preamble(field string) Preamble { return Preamble(r.Bits(field, 2)) }

// Tail reads what p says follows the sequence's own fields. No extension is comprehended.
func (r *Reader) Tail(field string, p Preamble) {
	if p != 0 {
		r.TailWith(field, p, nil)
	}
}

// TailWith is Tail for a sequence with extensions of its own, which known reads and reports true for.
func (r *Reader) TailWith(field string, p Preamble, known func(id ProtocolIEID, value per.Span) bool) {
	if p&HasExtensions != 0 {
		for range r.Count(field, 1, maxIEs, minIEBits) {
			id, criticality, value := ReadField(&r.Reader)
			if r.OK() && (known == nil || !known(id, value)) {
				r.decoding.report.notComprehended(id, criticality, "an extension of "+field)
			}
		}
	}
	if p&HasAdditions != 0 {
		r.Additions(field, nil)
	}
}

const (
	maxIEs    = 65535
	minIEBits = 32
)

// ReadField reads a ProtocolIE-Field or a ProtocolExtensionField.
func ReadField(r *per.Reader) (ProtocolIEID, Criticality, per.Span) {
	if prefix, value, ok := r.OpenAfter(0xc0); ok { // there is no criticality 3
		return ProtocolIEID(prefix >> 8), Criticality(prefix >> 6 & 3), value
	}
	r.Align()
	id := ProtocolIEID(r.Bits("id of an IE", 16))
	criticality := Criticality(r.Int("criticality of an IE", 0, 2))
	return id, criticality, r.Open("value of an IE")
}

// BeginField writes a field up to its value, which ends at w.End. The criticality must be one of the three.
func BeginField(w *per.Writer, id ProtocolIEID, c Criticality) per.Mark {
	return w.BeginAfter(uint32(id)<<8 | uint32(c)<<6)
}

func writeRaw(w *per.Writer, ie RawIE) {
	w.Align()
	w.Bits(uint64(ie.ID), 16)
	w.Int("criticality of an IE", int64(ie.Criticality), 0, 2)
	w.Open(ie.Value)
}

func readHeader(r *per.Reader) (h Header, body per.Span, ok bool) {
	quick := *r
	if prefix, body, ok := quick.OpenAfter(0xc0); ok && prefix>>21 <= uint32(UnsuccessfulOutcome) && quick.Remaining() == 0 {
		return Header{MessageType{ProcedureCode(prefix >> 8), Kind(prefix >> 21)}, Criticality(prefix >> 6 & 3)}, body, true
	}
	if r.Remaining() == 0 {
		r.Failf("PDU", "the input is empty")
	}
	if h.Kind = Kind(min(r.Index("type of message", 3), 3)); h.Kind > UnsuccessfulOutcome {
		r.Failf("type of message", "an extension that no release defines")
	}
	h.Procedure = ProcedureCode(r.Int("procedureCode", 0, 255))
	h.Criticality = Criticality(r.Int("criticality", 0, 2))
	ok = r.OK()
	body = r.Open("message")
	r.End("PDU")
	return h, body, ok
}

func writeHeader(w *per.Writer, h Header) {
	w.Index("type of message", int(h.Kind), 3)
	w.Int("procedureCode", int64(h.Procedure), 0, 255)
	w.Int("criticality", int64(h.Criticality), 0, 2)
}

// Peek returns the header of a PDU, if it has one.
func Peek(pdu []byte) (Header, bool) {
	r := per.NewReader(per.Span{Bytes: pdu[:min(len(pdu), 3)]}, per.Aligned)
	h, _, ok := readHeader(&r)
	return h, ok
}

// received is a field of a message that is being decoded.
type received struct {
	value       per.Span
	id          ProtocolIEID
	criticality Criticality
	extension   bool
	taken       bool
	opaque      bool // kept encoded, and needs no further report
}

func readContainer(dst []received, r *per.Reader, name string, extension bool) []received {
	least := 0
	if extension {
		least = 1
	}
	from, n := len(dst), r.Count(name, least, maxIEs, minIEBits)
	dst = slices.Grow(dst, n)[:from+n]
	for i := from; i < len(dst); i++ {
		f := &dst[i]
		f.extension, f.taken, f.opaque = extension, false, false
		if f.id, f.criticality, f.value = ReadField(r); !r.OK() {
			return dst[:i]
		}
	}
	return dst
}

// readBody appends the fields of a message's containers to dst.
func readBody(dst []received, body per.Span, extensible bool) ([]received, error) {
	r := per.NewReader(body, per.Aligned)
	additions := r.Bool("message")
	extensions := extensible && r.Bool("protocolExtensions")
	dst = readContainer(dst, &r, "protocolIEs", false)
	if extensions {
		dst = readContainer(dst, &r, "protocolExtensions", true)
	}
	if additions {
		r.Additions("message", nil)
	}
	r.End("message")
	return dst, r.Err()
}
