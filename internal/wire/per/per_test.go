package per_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/per"
)

var variants = []per.Variant{per.Aligned, per.Unaligned}

func reader(b []byte, v per.Variant) *per.Reader { return new(per.NewReader(per.Span{Bytes: b}, v)) }

func encode(t *testing.T, v per.Variant, write func(*per.Writer)) []byte {
	w := per.NewWriter(nil, v)
	write(&w)
	b, err := w.Bytes()
	require.NoError(t, err)
	return b
}

// Each value follows a one bit, so that alignment shows.
func TestConstrainedNumbers(t *testing.T) {
	for _, c := range []struct {
		v, lo, hi          int64
		aligned, unaligned string
	}{
		{5, 5, 5, "80", "80"},
		{2, 0, 2, "c0", "c0"},
		{-69, -70, -22, "82", "82"},
		{254, 0, 254, "ff00", "ff00"},
		{255, 0, 255, "80ff", "ff80"},
		{256, 0, 256, "800100", "c000"},
		{60, 0, 4095, "80003c", "81e0"},
		{65535, 0, 65535, "80ffff", "ffff80"},
		{4096, 4096, 131071, "8000", "800000"},
		{8192, 4096, 131071, "a01000", "840000"},
		{131071, 4096, 131071, "c001efff", "fbffc0"},
		{1<<32 - 1, 0, 1<<32 - 1, "e0ffffffff", "ffffffff80"},
	} {
		for i, hex := range []string{c.aligned, c.unaligned} {
			want := testtool.Hex(t, hex)
			assert.Equal(t, want, encode(t, variants[i], func(w *per.Writer) { w.Bool(true); w.Int("n", c.v, c.lo, c.hi) }), c)
			r := reader(want, variants[i])
			r.Bool("flag")
			assert.Equal(t, c.v, r.Int("n", c.lo, c.hi), c)
			r.End("n")
			assert.NoError(t, r.Err(), c)
		}
	}
}

func TestBitsOfEveryWidthAtEveryOffset(t *testing.T) {
	rng := testtool.Rand(1, 1)
	for offset := range 8 {
		for n := 1; n <= 56; n++ {
			v := rng.Uint64()
			got := encode(t, per.Unaligned, func(w *per.Writer) { w.Bits(0, offset); w.Bits(v, n) })
			v &= 1<<n - 1
			require.Equal(t, fmt.Sprintf("%016x", v<<(64-offset-n))[:(offset+n+7)/8*2], fmt.Sprintf("%x", got))
			r := reader(got, per.Unaligned)
			require.Zero(t, r.Bits("before", offset))
			require.Equal(t, v, r.Bits("v", n))
		}
	}
}

func noise(n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{}).Read(b)
	return b
}

func TestLengthsAndFragments(t *testing.T) {
	type piece struct {
		length string
		octets int
	}
	for n, pieces := range map[int][]piece{
		1: {{"01", 1}}, 127: {{"7f", 127}}, 128: {{"8080", 128}}, 16383: {{"bfff", 16383}},
		16384: {{"c1", 16384}, {"00", 0}}, 16385: {{"c1", 16384}, {"01", 1}},
		49352: {{"c3", 49152}, {"80c8", 200}}, 65536: {{"c4", 65536}, {"00", 0}},
		147456: {{"c4", 65536}, {"c4", 65536}, {"c1", 16384}, {"00", 0}},
	} {
		content := noise(n)
		var want []byte
		rest := content
		for _, p := range pieces {
			want, rest = slices.Concat(want, testtool.Hex(t, p.length), rest[:p.octets]), rest[p.octets:]
		}
		for _, v := range variants {
			assert.True(t, bytes.Equal(want, encode(t, v, func(w *per.Writer) { w.Open(content) })), n)
			assert.True(t, bytes.Equal(want, encode(t, v, func(w *per.Writer) { m := w.Begin(); w.Raw(content); w.End(m) })), n)
			input := slices.Clone(want)
			r := reader(input, v)
			assert.True(t, bytes.Equal(content, r.Open("value").Bytes), n)
			assert.Zero(t, r.Remaining())
			assert.True(t, bytes.Equal(want, input), "joining fragments must not write to the input")
		}
		_, span, ok := reader(append([]byte{1, 2, 3}, want...), per.Aligned).OpenAfter(0xc0)
		assert.Equal(t, n < 16384, ok, n)
		assert.True(t, !ok || bytes.Equal(content, span.Bytes), n)
	}
}

func TestNestedFragments(t *testing.T) {
	for _, v := range variants {
		for _, n := range []int{5, 16380, 16381, 16382, 16384, 32765, 70000} {
			content := noise(n)
			inner := encode(t, v, func(w *per.Writer) { w.Bits(5, 3); w.Open(content) })
			want := encode(t, v, func(w *per.Writer) { w.Bool(true); w.Open(inner); w.Bool(true) })
			require.True(t, bytes.Equal(want, encode(t, v, func(w *per.Writer) {
				w.Bool(true)
				outer := w.Begin()
				w.Bits(5, 3)
				m := w.Begin()
				w.Raw(content)
				w.End(m)
				w.End(outer)
				w.Bool(true)
			})), n)
			r := reader(want, v)
			r.Bool("flag")
			nested := per.NewReader(r.Open("outer"), v)
			assert.EqualValues(t, 5, nested.Bits("bits", 3))
			assert.True(t, bytes.Equal(content, nested.Open("inner").Bytes), n)
			assert.True(t, r.Bool("after"))
		}
	}
}

// X.691 11.9.3.3: a count with an upper bound below 64K is never fragmented.
func TestLongListsHaveAPlainCount(t *testing.T) {
	for n, hex := range map[int]string{16384: "3fff", 65535: "fffe"} {
		b := encode(t, per.Aligned, func(w *per.Writer) { w.Count("list", n, 1, 65535) })
		assert.Equal(t, testtool.Hex(t, hex), b)
		assert.Equal(t, n, reader(append(b, make([]byte, n)...), per.Aligned).Count("list", 1, 65535, 8))
		assert.Zero(t, reader(append(b, make([]byte, n-1)...), per.Aligned).Count("list", 1, 65535, 8))
	}
}

func TestExtensions(t *testing.T) {
	// Three additions, the first and last present, and then an octet.
	for i, hex := range []string{"0540 01aa 02bbcc 77", "05406a80aef31dc0"} {
		r := reader(testtool.Hex(t, hex), variants[i])
		got := map[int][]byte{}
		r.Additions("sequence", func(i int, s per.Span) { got[i] = s.Bytes })
		assert.Equal(t, map[int][]byte{0: {0xaa}, 2: {0xbb, 0xcc}}, got)
		assert.EqualValues(t, 0x77, r.Bits("next", 8))
	}
	for index, b := range map[int]byte{2: 0x40, 3: 0x80, 66: 0xbf} {
		assert.Equal(t, []byte{b}, encode(t, per.Aligned, func(w *per.Writer) { w.Index("choice", index, 3) }))
		assert.Equal(t, index, reader([]byte{b}, per.Aligned).Index("choice", 3))
	}
	assert.Equal(t, 67, reader([]byte{0xc0, 1, 64}, per.Aligned).Index("choice", 3))
	assert.Equal(t, []byte{1, 0}, encode(t, per.Aligned, func(w *per.Writer) { w.End(w.Begin()) }))
}

func TestErrorsNameFieldAndOffset(t *testing.T) {
	for _, c := range []struct {
		hex, want string
		read      func(*per.Reader)
	}{
		{"00", "f at octet 10: the input ends early: needs 2 octets, has 1", func(r *per.Reader) { r.Bits("f", 16) }},
		{"60", "f at octet 10, bit 1: 3 is outside 0..2", func(r *per.Reader) { r.Bool("b"); r.Int("f", 0, 2) }},
		{"c5", "f at octet 10: 0xc5 is not a length", func(r *per.Reader) { r.Open("f") }},
		{"c400", "f at octet 11: the input ends early: needs 65536 octets, has 1", func(r *per.Reader) { r.Open("f") }},
		{"fffe00", "f at octet 12: 65535 items cannot fit in the 1 octets that remain", func(r *per.Reader) { r.Count("f", 1, 65535, 8) }},
		{"000000", "f at octet 11: 2 octets follow the end of the value", func(r *per.Reader) { r.Bits("b", 8); r.End("f") }},
	} {
		r := per.NewReader(per.Span{Bytes: testtool.Hex(t, c.hex), Bit: 80}, per.Aligned)
		c.read(&r)
		assert.Zero(t, r.Bits("later", 8))
		assert.EqualError(t, r.Err(), c.want)
	}
	w := per.NewWriter([]byte{9}, per.Aligned)
	w.Bits(0, 11)
	w.Int("f", 7, 0, 6)
	w.Count("later", 0, 1, 2)
	b, err := w.Bytes()
	assert.Equal(t, []byte{9}, b)
	assert.EqualError(t, err, "f at octet 1, bit 3: 7 is outside 0..6")
}
