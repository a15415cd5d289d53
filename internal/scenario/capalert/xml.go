package capalert

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/htmlindex"

	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Limits on one file.
const (
	maxFileSize = 32 << 20
	maxDepth    = 32
	maxElements = 200_000
)

// element is an XML element. Its text includes that of any markup inside it.
type element struct {
	name       xml.Name
	start, end int // offsets of its tag, and of what follows the tag
	text       []byte
	children   []*element
	link       string // its href
}

// source is a file as UTF-8, and what was found wrong or odd in it. Each of a file's several alerts has a source of its own.
type source struct {
	path string
	// file is what places are in, name is how notes speak of the alert, and listed says that it is one of several in the file.
	file, name string
	listed     bool
	text       []byte
	problems   diag.Problems
	notes      []string
	points     *int // in the whole file
}

func (s *source) noteOnce(note string) {
	if !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
}

func (s *source) failf(offset int, format string, args ...any) {
	if len(s.problems) >= diag.MaxProblems {
		return
	}
	before := s.text[:min(offset, len(s.text))]
	line := before[bytes.LastIndexByte(before, '\n')+1:]
	at := diag.Place{File: s.file, Line: bytes.Count(before, []byte{'\n'}) + 1, Column: utf8.RuneCount(line) + 1}
	s.problems.Add(at, s.text, words.Printable(fmt.Sprintf(format, args...)))
}

var declaration = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']*)["']`)

// decode goes by a byte-order mark first, and then by the declaration.
func (s *source) decode(data []byte) bool {
	if m := declaration.FindSubmatchIndex(data[:min(len(data), 1024)]); m != nil {
		name := string(data[m[2]:m[3]])
		switch encoding, err := htmlindex.Get(name); {
		case strings.HasPrefix(strings.ToLower(name), "utf"): // a declaration that reads as ASCII is in UTF-8
		case err != nil:
			s.text = data[:m[1]]
			s.failf(m[2], "the encoding %s is not known; save the file as UTF-8", form.Quote(name))
			return false
		default:
			if utf8.Valid(data) && utf8.RuneCount(data) < len(data) {
				s.notes = append(s.notes, fmt.Sprintf("read as %s, as it declares, although it looks like UTF-8; check the text", name))
			}
			if s.text, err = encoding.NewDecoder().Bytes(data); err != nil || bytes.ContainsRune(s.text, utf8.RuneError) {
				s.failf(max(0, bytes.IndexRune(s.text, utf8.RuneError)), "the file is not valid %s, which it declares; save it as UTF-8", name)
				return false
			}
			data = s.text
		}
	}
	text, _, err := textfile.Decode(data)
	if bad, ok := errors.AsType[*textfile.EncodingError](err); ok {
		s.problems.Add(diag.Place{File: s.file, Line: bad.Line, Column: bad.Column}, nil, bad.Error()+", or declare its encoding")
	}
	s.text = text
	return err == nil
}

// tree returns an element whose children are the outermost ones, or nil after a mistake.
func (s *source) tree() *element {
	d := xml.NewDecoder(bytes.NewReader(s.text))
	d.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	d.Entity = xml.HTMLEntity // each is one character
	top := new(element)
	open := []*element{top}
	for count := 0; ; {
		at := int(d.InputOffset())
		token, err := d.Token()
		if err == io.EOF && len(top.children) > 0 {
			return top
		}
		if err != nil {
			s.syntax(int(d.InputOffset()), err)
			return nil
		}
		parent := open[len(open)-1]
		switch t := token.(type) {
		case xml.Directive:
			if bytes.Contains(t, []byte("ENTITY")) {
				s.failf(at, "the file declares entities, which are never expanded; write their text in place")
				return nil
			}
		case xml.StartElement:
			if count++; len(open) > maxDepth || count > maxElements {
				s.failf(at, "the limits are %d elements, nested %d deep", maxElements, maxDepth)
				return nil
			}
			e := &element{name: t.Name, start: at, end: int(d.InputOffset())}
			if i := slices.IndexFunc(t.Attr, func(a xml.Attr) bool { return a.Name.Local == "href" }); i >= 0 {
				e.link = t.Attr[i].Value
			}
			parent.children, open = append(parent.children, e), append(open, e)
		case xml.EndElement:
			open = open[:len(open)-1]
			if outer := open[len(open)-1]; isProse(open) {
				outer.text = fmt.Appendf(outer.text, "%s%s%[1]s", spacing(t.Name.Local), parent.text)
				parent.text = nil
			}
		case xml.CharData:
			parent.text = append(parent.text, t...)
		}
	}
}

// isProse reports whether one of the open elements holds text in which people leave HTML unescaped.
func isProse(open []*element) bool {
	for _, e := range open {
		if n := e.name.Local; n == "headline" || n == "description" || n == "instruction" || n == "value" {
			return true
		}
	}
	return false
}

func (s *source) syntax(offset int, err error) {
	switch bad, ok := errors.AsType[*xml.SyntaxError](err); {
	case err == io.EOF:
		s.failf(0, "the file has no XML element; a CAP alert is XML that starts with <alert>")
	case ok && bad.Msg == "unexpected EOF":
		s.failf(len(bytes.TrimRight(s.text, "\n")), "the file ends before its elements are closed; it may have been cut short")
	case ok:
		s.failf(max(offset-1, 0), "this is not well-formed XML: %.200s", bad.Msg)
	default:
		s.failf(max(offset-1, 0), "this XML cannot be read: %.200v", err)
	}
}

// all returns the children of this name in e's own namespace, which leaves out signatures and extensions.
func (e *element) all(name string) (found []*element) {
	for _, c := range e.children {
		if c.name.Local == name && (c.name.Space == e.name.Space || c.name.Space == "") {
			found = append(found, c)
		}
	}
	return found
}

func (e *element) value() string { return string(bytes.TrimSpace(e.text)) }

// get returns the text of the first child of this name, or "".
func (e *element) get(name string) string {
	if found := e.all(name); len(found) > 0 {
		return found[0].value()
	}
	return ""
}
