package ap

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// Unsigned is a named integer type.
type Unsigned interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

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

// LongList is a list whose bound is over 65535, so its length is unconstrained and comes in fragments (X.691 20.6).
func LongList[T any](item Type[T], most int) Type[[]T] {
	const outside = "a size of %d is outside 1..%d"
	return Type[[]T]{
		Read: func(r *Reader, field string) (list []T) {
			for n, more := 0, true; more && r.OK(); {
				for n, more = r.Length(field); n > 0 && r.OK(); n-- {
					list = append(list, item.Read(r, field))
				}
			}
			if len(list) == 0 || len(list) > most {
				r.Failf(field, outside, len(list), most)
			}
			return list
		},
		Write: func(w *per.Writer, field string, list []T) {
			if len(list) > most {
				w.Failf(field, outside, len(list), most)
			}
			for n, more := 0, true; more; list = list[n:] {
				n, more = w.Length(len(list))
				for _, v := range list[:n] {
					item.Write(w, field, v)
				}
			}
		},
		Show: List(item, most, 0).Show,
	}
}

// Choice is the index of a choice of Root alternatives. It has an extension marker,
// unless it is Contained: NGAP's end in one more alternative, which holds an IE.
type Choice struct {
	Root      int
	Contained bool
}

// Read returns the alternative. It passes over one from a later release, and then returns Root or more.
func (c Choice) Read(r *Reader, field string) int {
	if !c.Contained {
		i := r.Index(field, c.Root)
		if i >= c.Root {
			r.SkipChoice(field)
		}
		return i
	}
	i := int(r.Int(field, 0, int64(c.Root)))
	if i == c.Root {
		if id, criticality, _ := ReadField(&r.Reader); r.OK() {
			r.decoding.report.notComprehended(id, criticality, "an alternative of "+field)
		}
		r.Unknown()
	}
	return i
}

// Write writes the index of a root alternative.
func (c Choice) Write(w *per.Writer, field string, i int) {
	if c.Contained {
		w.Int(field, int64(i), 0, int64(c.Root))
	} else {
		w.Index(field, i, c.Root)
	}
}
