package writer

import (
	"bytes"
	"encoding/hex"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Value is a YAML value: a scalar made by Text, Word or Hex, a List or a Map.
type Value interface{ flow() string }

type scalar struct {
	text  string
	plain bool // whether it may go without quotes
}

// List is a YAML sequence.
type List []Value

// Map is a YAML mapping, in order.
type Map []Entry

// Entry is a key of a Map, with its value and a comment for the end of its line.
type Entry struct {
	Key     string
	Value   Value
	Comment string
}

// Text is people's text. It reads back as it was, whatever it holds.
func Text(s string) Value { return scalar{text: s} }

var plainWord = regexp.MustCompile(`^-?[0-9A-Za-z][0-9A-Za-z_./-]*$`)

// Word is a number, a flag, a time, a name or an identity, as it prints.
func Word[T any](v T) Value {
	s := fmt.Sprint(v)
	return scalar{s, plainWord.MatchString(s)}
}

// Words is a List of each value as a Word.
func Words[T any](values []T) List {
	l := make(List, len(values))
	for i, v := range values {
		l[i] = Word(v)
	}
	return l
}

// Hex is octets.
func Hex(b []byte) Value { return Text(hex.EncodeToString(b)) }

// With returns the map with one more key at its end.
func (m Map) With(key string, v Value) Map { return m.noted(key, v, "") }

func (m Map) noted(key string, v Value, comment string) Map {
	return append(slices.Clip(m), Entry{key, v, comment})
}

func visible(r rune) bool { return unicode.IsGraphic(r) && r != unicode.ReplacementChar }

// escaped writes all that is not visible as YAML's escapes do.
func escaped(s string) string {
	var b strings.Builder
	for _, r := range s {
		switch {
		case visible(r):
			b.WriteRune(r)
		case r == '\n', r == '\r', r == '\t':
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		case r > 0xffff:
			fmt.Fprintf(&b, `\U%08X`, r)
		default:
			fmt.Fprintf(&b, `\u%04X`, r)
		}
	}
	return b.String()
}

var quoter = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func (s scalar) flow() string {
	if s.plain {
		return s.text
	}
	return `"` + escaped(quoter.Replace(s.text)) + `"`
}

// literal reports whether the text has several lines and survives as a literal block.
func (s scalar) literal() bool {
	lines := strings.Split(s.text, "\n")
	return len(lines) > 1 && lines[0] != "" && strings.TrimSpace(s.text) == s.text &&
		!slices.ContainsFunc(lines, func(l string) bool { return escaped(l) != l || strings.HasSuffix(l, " ") })
}

func (l List) flow() string {
	parts := make([]string, len(l))
	for i, v := range l {
		parts[i] = v.flow()
	}
	return "[" + strings.Join(parts, ", ") + "]"
}

func (m Map) flow() string {
	parts := make([]string, len(m))
	for i, e := range m {
		parts[i] = Word(e.Key).flow() + ": " + e.Value.flow()
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// block is a Map that is never written on one line, under a comment.
type block struct {
	Map
	comment string
}

// width is the column past which a collection is broken into lines.
const width = 110

type writer struct{ bytes.Buffer }

func (w *writer) comment(indent, text string) {
	for line := range strings.Lines(text) {
		w.WriteString(strings.TrimRight(indent+"# "+escaped(strings.TrimSuffix(line, "\n")), " ") + "\n")
	}
}

func (w *writer) line(text, comment string) {
	if comment != "" {
		text += "  # " + escaped(comment)
	}
	w.WriteString(text + "\n")
}

// fits reports whether a value goes on the line that starts with head.
func fits(head string, v Value) bool {
	switch v := v.(type) {
	case block:
		return false
	case scalar:
		return !v.literal()
	case Map:
		if len(v) == 0 || slices.ContainsFunc(v, func(e Entry) bool { return e.Comment != "" }) {
			return len(v) == 0
		}
	case List:
		if len(v) == 0 || isMap(v[0]) {
			return len(v) == 0
		}
	}
	return len(head)+len(v.flow()) < width
}

func isMap(v Value) bool {
	switch v.(type) {
	case Map, block:
		return true
	}
	return false
}

// entries writes a mapping a key a line. first stands in for the indent of its first line.
func (w *writer) entries(first, indent string, m Map) {
	for _, e := range m {
		head := first + Word(e.Key).flow() + ":"
		if first = indent; fits(head, e.Value) {
			w.line(head+" "+e.Value.flow(), e.Comment)
			continue
		}
		inner := indent + "  "
		if s, ok := e.Value.(scalar); ok {
			w.line(head+" |-", e.Comment)
			for line := range strings.SplitSeq(s.text, "\n") {
				w.line(strings.TrimRight(inner+line, " "), "")
			}
			continue
		}
		w.line(head, e.Comment)
		w.collection(inner, inner, e.Value)
	}
}

func (w *writer) collection(first, indent string, v Value) {
	switch v := v.(type) {
	case block:
		w.entries(first, indent, v.Map)
	case Map:
		w.entries(first, indent, v)
	case List:
		if slices.ContainsFunc(v, isMap) {
			w.items(indent, v)
		} else {
			w.filled(first, indent, v)
		}
	}
}

func (w *writer) items(indent string, l List) {
	for _, item := range l {
		if b, ok := item.(block); ok {
			w.comment(indent, b.comment)
		}
		if !isMap(item) || fits(indent+"- ", item) {
			w.line(indent+"- "+item.flow(), "")
		} else {
			w.collection(indent+"- ", indent+"  ", item)
		}
	}
}

// filled writes a long list in brackets, with as many items a line as fit.
func (w *writer) filled(first, indent string, l List) {
	line, empty := first+"[", true
	for i, v := range l {
		end := ","
		if i == len(l)-1 {
			end = "]"
		}
		if inner, ok := v.(List); ok && !fits(indent+" ", v) && len(inner) > 0 {
			if !empty {
				w.line(line, "")
				line = indent + " "
			}
			w.filled(line, indent+" ", inner)
			w.Truncate(w.Len() - 1)
			w.line(end, "")
			line, empty = indent+" ", true
			continue
		}
		item := v.flow() + end
		switch {
		case empty:
			line += item
		case len(line)+len(item) >= width:
			w.line(line, "")
			line = indent + " " + item
		default:
			line += " " + item
		}
		empty = false
	}
	if !empty {
		w.line(line, "")
	}
}
