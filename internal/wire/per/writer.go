package per

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
)

// Writer appends an encoding to a buffer. Its first error sticks.
type Writer struct {
	buf     []byte
	start   int // octets that were in the buffer before
	spare   int // unused bits in the last octet
	variant Variant
	err     *Error
}

// NewWriter returns a writer that appends to dst.
func NewWriter(dst []byte, v Variant) Writer { return Writer{buf: dst, start: len(dst), variant: v} }

// Bytes returns the buffer with the encoding appended, or as it was given and the first error.
func (w *Writer) Bytes() ([]byte, error) {
	if w.err != nil {
		return w.buf[:w.start], w.err
	}
	return w.buf, nil
}

// Failf records an error at the cursor, unless there is one already.
func (w *Writer) Failf(field, format string, args ...any) {
	if w.err == nil {
		w.err = &Error{field, 8*(len(w.buf)-w.start) - w.spare, fmt.Sprintf(format, args...)}
	}
}

// Bits writes the low n bits of v, at most 56, most significant first.
func (w *Writer) Bits(v uint64, n int) {
	word := v << 1 << ((63 - n) & 63)
	if w.spare > 0 {
		w.buf[len(w.buf)-1] |= byte(word >> ((64 - w.spare) & 63))
		if n <= w.spare {
			w.spare -= n
			return
		}
		word <<= w.spare & 7
		n -= w.spare
	}
	end := len(w.buf) + (n+7)>>3
	w.spare = -n & 7
	// Only the octets in use are stored: what lies beyond them may be the caller's.
	switch end - len(w.buf) {
	case 0:
	case 1:
		w.buf = append(w.buf, byte(word>>56))
	case 2:
		w.buf = binary.BigEndian.AppendUint16(w.buf, uint16(word>>48))
	case 7:
		w.buf = append(w.buf, byte(word>>56), byte(word>>48), byte(word>>40), byte(word>>32), byte(word>>24), byte(word>>16), byte(word>>8))
	default:
		for ; len(w.buf) < end; word <<= 8 {
			w.buf = append(w.buf, byte(word>>56))
		}
	}
}

// Word writes eight aligned octets.
func (w *Writer) Word(v uint64) { w.buf, w.spare = binary.BigEndian.AppendUint64(w.buf, v), 0 }

// Bool writes one bit.
func (w *Writer) Bool(b bool) {
	if b {
		w.Bits(1, 1)
	} else {
		w.Bits(0, 1)
	}
}

// Align pads to the next octet in the aligned variant.
func (w *Writer) Align() {
	if w.variant == Aligned {
		w.spare = 0
	}
}

// Int writes a whole number constrained to lo..hi (X.691 11.5).
func (w *Writer) Int(field string, v, lo, hi int64) {
	if v < lo || v > hi {
		w.Failf(field, "%d is outside %d..%d", v, lo, hi)
		return
	}
	span, offset := uint64(hi-lo), uint64(v-lo)
	n := bits.Len64(span)
	if w.variant == Aligned && span >= 255 {
		if n = (n + 7) &^ 7; n > 16 {
			octets := max(1, (bits.Len64(offset)+7)/8)
			w.Int(field, int64(octets), 1, int64(n/8))
			n = 8 * octets
		}
		w.Align()
	}
	w.Bits(offset, n)
}

// Count writes the length of a list or string of lo..hi items, hi below 65536.
func (w *Writer) Count(field string, n, lo, hi int) {
	if n < lo || n > hi {
		w.Failf(field, "a size of %d is outside %d..%d", n, lo, hi)
		return
	}
	w.Int(field, int64(n), int64(lo), int64(hi))
}

// Length writes an unconstrained length for as many of n items as one can
// cover. If more is set, the caller writes those and calls again, even with none left (X.691 11.9.3.8).
func (w *Writer) Length(n int) (covered int, more bool) {
	w.Align()
	switch {
	case n < 0x80:
		w.Bits(uint64(n), 8)
	case n < fragment:
		w.Bits(0x8000|uint64(n), 16)
	default:
		blocks := min(n/fragment, 4)
		w.Bits(0xc0|uint64(blocks), 8)
		return blocks * fragment, true
	}
	return n, false
}

// Raw writes octets with no length before them.
func (w *Writer) Raw(b []byte) {
	if w.spare == 0 {
		w.buf = append(w.buf, b...)
		return
	}
	for _, octet := range b {
		w.buf[len(w.buf)-1] |= octet >> (8 - w.spare)
		w.buf = append(w.buf, octet<<w.spare)
	}
}

// Octets writes an octet string of lo..hi octets, hi below 65536 (X.691 17).
func (w *Writer) Octets(field string, b []byte, lo, hi int) {
	w.Count(field, len(b), lo, hi)
	if lo != hi || hi > 2 {
		w.Align()
	}
	w.Raw(b)
}

// Open writes an unconstrained octet string, or an open type that is already encoded.
func (w *Writer) Open(b []byte) {
	for more := true; more; {
		var n int
		n, more = w.Length(len(b))
		w.Raw(b[:n])
		b = b[n:]
	}
}

// Index writes the index of an extensible choice or enumeration; see Reader.Index.
func (w *Writer) Index(field string, index, root int) {
	if index < root {
		w.Bool(false)
		w.Int(field, int64(index), 0, int64(root-1))
		return
	}
	w.Bits(0b10, 2)
	w.Int(field, int64(index-root), 0, 63)
}

// Mark is where an open type began.
type Mark struct{ at, spare int }

// Begin starts an open type whose content is written in place, up to End.
func (w *Writer) Begin() Mark {
	w.Align()
	m := Mark{len(w.buf), w.spare}
	w.buf, w.spare = append(w.buf, 0), 0
	return m
}

// BeginAfter writes three aligned octets and starts an open type, as every PDU and IE of an application protocol does.
func (w *Writer) BeginAfter(prefix uint32) Mark {
	w.buf, w.spare = binary.BigEndian.AppendUint32(w.buf, prefix<<8), 0
	return Mark{at: len(w.buf) - 1}
}

// End closes the open type that began at m.
func (w *Writer) End(m Mark) {
	if n := len(w.buf) - m.at - 1; m.spare == 0 && n > 0 && n < 0x80 {
		w.buf[m.at], w.spare = byte(n), 0
	} else {
		w.end(m)
	}
}

func (w *Writer) end(m Mark) {
	if len(w.buf) == m.at+1 {
		w.buf = append(w.buf, 0) // X.691 11.1.3
	}
	n := len(w.buf) - m.at - 1
	w.spare = 0
	switch {
	case m.spare != 0 || n >= fragment:
		content := slices.Clone(w.buf[m.at+1:])
		w.buf, w.spare = w.buf[:m.at], m.spare
		w.Open(content)
	case n < 0x80:
		w.buf[m.at] = byte(n)
	default:
		w.buf = append(w.buf, 0)
		copy(w.buf[m.at+2:], w.buf[m.at+1:])
		binary.BigEndian.PutUint16(w.buf[m.at:], 0x8000|uint16(n))
	}
}

// Uint16 writes two aligned octets whose value SetUint16 gives later.
func (w *Writer) Uint16() Mark {
	w.buf, w.spare = append(w.buf, 0, 0), 0
	return Mark{at: len(w.buf) - 2}
}

// SetUint16 fills in the octets that Uint16 left.
func (w *Writer) SetUint16(m Mark, v uint16) { binary.BigEndian.PutUint16(w.buf[m.at:], v) }

// Or sets bits in the octet just before m, for a presence flag that is known only later.
func (w *Writer) Or(m Mark, mask byte) { w.buf[m.at-1] |= mask }
