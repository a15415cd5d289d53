// Package form fills Go structs from YAML, keeping the place of every value and
// collecting every mistake. Scalars are read from their text, never by YAML's
// own typing, so 010 is ten and 1e0500 can be an identifier.
//
// A struct's fields are tagged `key:"name" doc:"what it is"`, with the options
// required, and short for the field that a lone scalar stands for. `most:"n"` bounds a list.
package form

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/enbsim/enbsim/internal/files/diag"
)

// Place is where a value stands in a Document.
type Place struct {
	doc          *Document
	line, column int32
}

// Diag returns the place as file, line and column.
func (p Place) Diag() diag.Place {
	if p.doc == nil {
		return diag.Place{}
	}
	return diag.Place{File: p.doc.file, Line: int(p.line), Column: int(p.column)}
}

// Failf records a mistake here.
func (p Place) Failf(format string, args ...any) {
	p.doc.problems.Add(p.Diag(), p.doc.text, fmt.Sprintf(format, args...))
}

// Notef records here what was guessed or passed over.
func (p Place) Notef(format string, args ...any) { p.doc.notef(p.Diag(), format, args...) }

// Field is a value with its place.
type Field[T any] struct {
	V T
	Place
	// Given says that the key is there. OK says that V was read from it without a mistake.
	Given, OK bool
	// guessed says that a misspelt key was taken to mean this one, so that its absence is not a second mistake.
	guessed bool
}

// Or returns the value, or fallback if there is no good one.
func (f Field[T]) Or(fallback T) T {
	if f.OK {
		return f.V
	}
	return fallback
}

// Set stores the value in dst, if there is a good one.
func (f Field[T]) Set(dst *T) {
	if f.OK {
		*dst = f.V
	}
}

type field interface {
	value() reflect.Value
	mark(at Place, ok bool)
	guess(at Place)
	Unread() bool
}

func (f *Field[T]) value() reflect.Value   { return reflect.ValueOf(&f.V).Elem() }
func (f *Field[T]) mark(at Place, ok bool) { f.Place, f.Given, f.OK = at, true, ok }

func (f *Field[T]) guess(at Place) { f.Place, f.Given, f.guessed = at, true, true }

// Unread reports whether the key is there, but with a mistake.
func (f Field[T]) Unread() bool { return f.Given && !f.OK }

// List is a sequence whose items keep their places. A lone item may stand for a sequence of one.
type List[T any] = Field[[]Field[T]]

// Values returns the good items of a list.
func Values[T any](l List[T]) (values []T) {
	for _, item := range l.V {
		if item.OK {
			values = append(values, item.V)
		}
	}
	return values
}

// Map is a mapping whose keys are the user's. A sequence of keys stands for one with no values given.
type Map[T any] []Entry[T]

// Entry is a key of a Map and its value.
type Entry[T any] struct {
	Key   Field[string]
	Value Field[T]
}

func (Map[T]) isMap() {}

// Scalar says how a type is read from text.
type Scalar struct {
	goType reflect.Type
	parse  func(string) (reflect.Value, error)
	what   string
	names  []string
}

// NewScalar defines a scalar. what completes "expected ..."; names are offered by editors.
func NewScalar[T any](what string, parse func(string) (T, error), names ...string) Scalar {
	return Scalar{reflect.TypeFor[T](), func(s string) (reflect.Value, error) {
		v, err := parse(s)
		return reflect.ValueOf(v), err
	}, what, names}
}

// Scalars are the scalar types of a format. Strings and booleans are built in, and
// integers with a `max:"n"` tag, and perhaps a `min:"n"`, are numbers.
type Scalars []Scalar

func (s Scalars) find(t reflect.Type) *Scalar {
	if i := slices.IndexFunc(s, func(s Scalar) bool { return s.goType == t }); i >= 0 {
		return &s[i]
	}
	return nil
}

// key is a tagged field of a struct.
type key struct {
	name            string
	index           []int
	tag             reflect.StructTag
	required, short bool
}

var knownKeys sync.Map // by type

// keysOf returns a shared slice: do not change it.
func keysOf(t reflect.Type) (keys []key) {
	if known, ok := knownKeys.Load(t); ok {
		return known.([]key)
	}
	for _, f := range reflect.VisibleFields(t) {
		if tag, ok := f.Tag.Lookup("key"); ok {
			words := strings.Split(tag, ",")
			keys = append(keys, key{words[0], f.Index, f.Tag, slices.Contains(words[1:], "required"), slices.Contains(words[1:], "short")})
		}
	}
	knownKeys.Store(t, keys)
	return keys
}

// Given returns the keys that the struct which v points to was given, spelt rightly.
func Given[T any](v *T) (names []string) {
	s := reflect.ValueOf(v).Elem()
	for _, k := range keysOf(s.Type()) {
		if f := s.FieldByIndex(k.index); f.FieldByName("Given").Bool() && !f.FieldByName("guessed").Bool() {
			names = append(names, k.name)
		}
	}
	return names
}
