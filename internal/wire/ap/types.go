package ap

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// Unsigned is a named integer type.
type Unsigned interface{ ~uint8 | ~uint16 | ~uint32 }

// Integer is INTEGER (lo..hi).
func Integer[T Unsigned](lo, hi int64) Type[T] {
	return Type[T]{
		func(r *Reader, field string) T { return T(r.Int(field, lo, hi)) },
		func(w *per.Writer, field string, v T) { w.Int(field, int64(v), lo, hi) },
		Leaf[T],
	}
}

// Fixed is a bit or octet string of n bits, held as a number.
func Fixed[T Unsigned](n int) Type[T] {
	return Type[T]{
		func(r *Reader, field string) T {
			if n > 16 {
				r.Align()
			}
			return T(r.Bits(field, n))
		},
		func(w *per.Writer, field string, v T) {
			if uint64(v)>>n != 0 {
				w.Failf(field, "%#x does not fit in %d bits", uint64(v), n)
			}
			if n > 16 {
				w.Align()
			}
			w.Bits(uint64(v), n)
		},
		Leaf[T],
	}
}

// Hex is t, shown in hex with this many digits.
func Hex[T Unsigned](t Type[T], digits int) Type[T] {
	t.Show = func(field string, v T) Node { return Leaf(field, fmt.Sprintf("0x%0*x", digits, uint64(v))) }
	return t
}

// Octets is OCTET STRING (SIZE (lo..hi)).
func Octets(lo, hi int) Type[[]byte] {
	return Type[[]byte]{
		func(r *Reader, field string) []byte { return r.Octets(field, lo, hi) },
		func(w *per.Writer, field string, v []byte) { w.Octets(field, v, lo, hi) },
		func(field string, v []byte) Node { return Leaf(field, fmt.Sprintf("%x", v)) },
	}
}

// Enumerated is an extensible enumeration with root values, of known in all.
func Enumerated[T ~uint8](root, known int) Type[T] {
	return Type[T]{
		func(r *Reader, field string) T {
			i := r.Index(field, root)
			if i >= known {
				r.Unknown()
			}
			return T(i)
		},
		func(w *per.Writer, field string, v T) { w.Index(field, int(v), root) },
		Leaf[T],
	}
}

// True is ENUMERATED {true}, which has no bits.
func True() Type[bool] {
	return Type[bool]{func(*Reader, string) bool { return true }, func(*per.Writer, string, bool) {}, Leaf[bool]}
}

// List is SEQUENCE (SIZE (1..most)) OF item, where an item takes at least itemBits.
func List[T any](item Type[T], most, itemBits int) Type[[]T] {
	return Type[[]T]{
		func(r *Reader, field string) []T {
			list := make([]T, r.Count(field, 1, most, itemBits))
			for i := 0; i < len(list) && r.OK(); i++ {
				list[i] = item.Read(r, field)
			}
			return list
		},
		func(w *per.Writer, field string, list []T) {
			w.Count(field, len(list), 1, most)
			for _, v := range list {
				item.Write(w, field, v)
			}
		},
		func(field string, list []T) Node {
			n := Node{Name: field, Children: make([]Node, len(list))}
			for i, v := range list {
				n.Children[i] = item.Show(fmt.Sprint(i+1), v)
			}
			return n
		},
	}
}

// Sequence wraps the fields of t in an extensible sequence whose only optional field is iE-Extensions.
func Sequence[T any](t Type[T]) Type[T] {
	return Type[T]{
		func(r *Reader, field string) T {
			p := r.Preamble(field)
			v := t.Read(r, field)
			r.Tail(field, p)
			return v
		},
		func(w *per.Writer, field string, v T) {
			w.Bits(0, 2)
			t.Write(w, field, v)
		},
		t.Show,
	}
}
