// Package per reads and writes the Packed Encoding Rules of X.691, aligned and
// unaligned, through one bit cursor and without reflection.
package per

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
)

// Variant is one of the two forms of PER.
type Variant bool

// S1AP, SBc-AP and SABP are aligned; RRC is unaligned.
const (
	Aligned   Variant = true
	Unaligned Variant = false
)

// fragment is the unit in which long values are cut (X.691 11.9.3.8).
const fragment = 16384

// Error is a value that cannot be read or written.
type Error struct {
	Field string
	// Bit counts from the start of the PDU. Inside a fragmented value it leaves out the fragments' length octets.
	Bit    int
	Reason string
}

func (e *Error) Error() string {
	if e.Bit%8 != 0 {
		return fmt.Sprintf("%s at octet %d, bit %d: %s", e.Field, e.Bit/8, e.Bit%8, e.Reason)
	}
	return fmt.Sprintf("%s at octet %d: %s", e.Field, e.Bit/8, e.Reason)
}

// Span is the content of an open type or octet string, and the bit of the PDU at which it starts.
type Span struct {
	Bytes []byte
	Bit   int
}

// Reader is a cursor over an encoding. Its first error sticks, and later reads return zeros.
// Octet strings that it returns share the input's memory where they can.
type Reader struct {
	buf     []byte
	pos     int // bits read
	base    int
	variant Variant
	err     *Error
}

// NewReader starts reading at the first bit of s.
func NewReader(s Span, v Variant) Reader { return Reader{buf: s.Bytes, base: s.Bit, variant: v} }

// Err returns the first error.
func (r *Reader) Err() error {
	if r.err == nil {
		return nil
	}
	return r.err
}

// OK reports whether there has been no error.
func (r *Reader) OK() bool { return r.err == nil }

// Failf records an error at the cursor, unless there is one already.
func (r *Reader) Failf(field, format string, args ...any) { r.failAt(r.pos, field, format, args...) }

func (r *Reader) failAt(pos int, field, format string, args ...any) {
	if r.err == nil {
		r.err = &Error{field, r.base + pos, fmt.Sprintf(format, args...)}
	}
	r.pos = 8 * len(r.buf)
}

// Adopt takes over the error of a reader of nested content.
func (r *Reader) Adopt(inner *Reader) {
	if r.err == nil && inner.err != nil {
		r.err, r.pos = inner.err, 8*len(r.buf)
	}
}

// Remaining returns the number of unread bits.
func (r *Reader) Remaining() int { return 8*len(r.buf) - r.pos }

// need is the bounds check that every read passes.
func (r *Reader) need(field string, n int) bool {
	if n > r.Remaining() {
		r.short(field, n)
		return false
	}
	return true
}

func (r *Reader) short(field string, n int) {
	if r.err != nil {
		return
	}
	if n%8 == 0 {
		r.Failf(field, "the input ends early: needs %d octets, has %d", n/8, r.Remaining()/8)
	} else {
		r.Failf(field, "the input ends early: needs %d bits, has %d", n, r.Remaining())
	}
}

// Bits reads up to 56 bits, most significant first.
func (r *Reader) Bits(field string, n int) uint64 {
	if !r.need(field, n) {
		return 0
	}
	var window uint64
	if rest := r.buf[r.pos>>3:]; len(rest) >= 8 {
		window = binary.BigEndian.Uint64(rest)
	} else if len(rest) == 2 { // the commonest value of an IE
		window = uint64(binary.BigEndian.Uint16(rest)) << 48
	} else {
		for i, b := range rest {
			window |= uint64(b) << ((56 - 8*i) & 63)
		}
	}
	v := window << (r.pos & 7) >> 1 >> ((63 - n) & 63)
	r.pos += n
	return v
}

// Word reads eight octets, which must be aligned.
func (r *Reader) Word(field string) uint64 {
	if !r.need(field, 64) {
		return 0
	}
	r.pos += 64
	return binary.BigEndian.Uint64(r.buf[r.pos>>3-8:])
}

// Bool reads one bit.
func (r *Reader) Bool(field string) bool { return r.Bits(field, 1) == 1 }

// Skip reads past n bits.
func (r *Reader) Skip(field string, n int) {
	if r.need(field, n) {
		r.pos += n
	}
}

// Align skips to the next octet in the aligned variant.
func (r *Reader) Align() {
	if r.variant == Aligned {
		r.pos = (r.pos + 7) &^ 7
	}
}

// Int reads a whole number constrained to lo..hi (X.691 11.5).
func (r *Reader) Int(field string, lo, hi int64) int64 {
	span := uint64(hi - lo)
	n := bits.Len64(span)
	if r.variant == Aligned && span >= 255 {
		if n = (n + 7) &^ 7; n > 16 {
			n = 8 * int(r.Int(field, 1, int64(n/8)))
		}
		r.Align()
	}
	v := r.Bits(field, n)
	if v > span {
		r.failAt(r.pos-n, field, "%d is outside %d..%d", lo+int64(v), lo, hi)
		return lo
	}
	return lo + int64(v)
}

// Count reads the length of a list of lo..hi items, hi below 65536. It fails
// unless the input could hold that many of itemBits each, so the caller may allocate.
func (r *Reader) Count(field string, lo, hi, itemBits int) int {
	n := int(r.Int(field, int64(lo), int64(hi)))
	if r.err == nil && n*itemBits > r.Remaining() {
		r.Failf(field, "%d items cannot fit in the %d octets that remain", n, r.Remaining()/8)
	}
	if r.err != nil {
		return 0
	}
	return n
}

// Length reads an unconstrained length. If more is set, another follows its items (X.691 11.9.3).
func (r *Reader) Length(field string) (n int, more bool) {
	r.Align()
	first := int(r.Bits(field, 8))
	switch {
	case first < 0x80:
		return first, false
	case first < 0xc0:
		return (first&0x3f)<<8 | int(r.Bits(field, 8)), false
	case first > 0xc0 && first <= 0xc4:
		return (first & 7) * fragment, true
	}
	r.failAt(r.pos-8, field, "%#02x is not a length", first)
	return 0, false
}

// Raw reads n octets with no length before them.
func (r *Reader) Raw(field string, n int) []byte {
	if !r.need(field, 8*n) {
		return nil
	}
	if at := r.pos >> 3; r.pos&7 == 0 {
		r.pos += 8 * n
		return r.buf[at : at+n : at+n]
	}
	out := make([]byte, n)
	from, shift := r.buf[r.pos>>3:], r.pos&7
	for i := range out {
		out[i] = from[i]<<shift | from[i+1]>>(8-shift)
	}
	r.pos += 8 * n
	return out
}

// Octets reads an octet string of lo..hi octets, hi below 65536 (X.691 17).
func (r *Reader) Octets(field string, lo, hi int) []byte {
	n := int(r.Int(field, int64(lo), int64(hi)))
	if lo != hi || n > 2 {
		r.Align()
	}
	return r.Raw(field, n)
}

// Open reads an open type or an unconstrained octet string, joining its fragments.
func (r *Reader) Open(field string) Span {
	n, more := r.Length(field)
	s := Span{Bit: r.base + r.pos}
	s.Bytes = r.Raw(field, n)
	if more {
		parts := append(make([][]byte, 0, 16), s.Bytes)
		for more && r.err == nil {
			n, more = r.Length(field)
			parts = append(parts, r.Raw(field, n))
		}
		s.Bytes = slices.Clip(bytes.Join(parts, nil))
	}
	return s
}

// SkipOpen reads past what Open would return, without copying it.
func (r *Reader) SkipOpen(field string) {
	for more := true; more; {
		var n int
		n, more = r.Length(field)
		r.Skip(field, 8*n)
	}
}

// OpenAfter reads three aligned octets and an open type, as Writer.BeginAfter starts. If they are
// cut short or fragmented, or the prefix has every bit of never set, it reads nothing and reports false.
func (r *Reader) OpenAfter(never uint32) (prefix uint32, content Span, ok bool) {
	at := (r.pos+7)>>3 + 4
	if at >= len(r.buf) {
		return 0, Span{}, false
	}
	head := binary.BigEndian.Uint32(r.buf[at-4:])
	prefix, n := head>>8, int(head&0xff)
	if n >= 0x80 {
		n, at = n&0x7f<<8|int(r.buf[at]), at+1
	}
	if n >= fragment || at+n > len(r.buf) || prefix&never == never {
		return 0, Span{}, false
	}
	r.pos = 8 * (at + n)
	return prefix, Span{r.buf[at : at+n : at+n], r.base + 8*at}, true
}

// AfterZero reads a zero octet and the n octets after it, which is how most items of a long
// list are laid out. If that is not what comes next, it reads nothing and returns nil.
func (r *Reader) AfterZero(n int) []byte {
	at := r.pos >> 3
	if r.pos&7 != 0 || len(r.buf)-at <= n || r.buf[at] != 0 {
		return nil
	}
	r.pos += 8 * (1 + n)
	return r.buf[at+1 : at+1+n]
}

// Reset starts reading s afresh, in the same variant.
func (r *Reader) Reset(s Span) { r.buf, r.pos, r.base, r.err = s.Bytes, 0, s.Bit, nil }

// Index reads the index of an extensible choice or enumeration with root
// alternatives. An index of root or more is an extension; a choice's value then follows as an open type.
func (r *Reader) Index(field string, root int) int {
	if !r.Bool(field) {
		return int(r.Int(field, 0, int64(root-1)))
	}
	if !r.Bool(field) {
		return root + int(r.Bits(field, 6))
	}
	n, _ := r.Length(field)
	if n < 1 || n > 3 {
		r.Failf(field, "an extension index of %d octets", n)
		return root
	}
	return root + int(r.Bits(field, 8*n))
}

// Additions reads the extension additions of a sequence whose extension bit was
// set (X.691 19.7), and passes each that is present to visit. A nil visit skips them.
func (r *Reader) Additions(field string, visit func(index int, content Span)) {
	var n int
	if r.Bool(field) {
		n, _ = r.Length(field)
	} else {
		n = int(r.Bits(field, 6)) + 1
	}
	if !r.need(field, n) {
		return
	}
	present := *r
	r.pos += n
	for i := 0; i < n && r.err == nil; i++ {
		switch {
		case !present.Bool(field):
		case visit == nil:
			r.SkipOpen(field)
		default:
			if content := r.Open(field); r.err == nil {
				visit(i, content)
			}
		}
	}
}

// End fails if whole octets are unread. A value of no bits takes one octet (X.691 11.1.3).
func (r *Reader) End(field string) {
	if uint(r.Remaining()) > 7 || r.pos == 0 {
		r.end(field)
	}
}

func (r *Reader) end(field string) {
	if extra := len(r.buf) - max(1, (r.pos+7)/8); extra == 1 {
		r.Failf(field, "1 octet follows the end of the value")
	} else if extra > 0 {
		r.Failf(field, "%d octets follow the end of the value", extra)
	} else if extra < 0 {
		r.Failf(field, "the value is empty; even one of no bits takes an octet (X.691 11.1.3)")
	}
}
