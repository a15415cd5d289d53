package form

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
	"go.yaml.in/yaml/v4/plugin/loaderlimits"

	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/textfile"
)

// Limits on a document.
const (
	MaxFileSize = 16 << 20
	MaxDepth    = 64
	// MaxExpanded bounds what aliases may multiply a document to, in octets of text plus 8 a value.
	MaxExpanded = 64 << 20
	// MaxItems bounds the lines, commas and opening brackets, and so the parser's tree, which takes far more memory than its text.
	MaxItems = 2_000_000
	// maxHeld bounds the memory of a document's lists, whose items are much larger than an alias to them.
	maxHeld = 512 << 20
)

// Document is a parsed YAML file.
type Document struct {
	file     string
	text     []byte
	root     *yaml.Node
	problems *diag.Problems
	notes    []string
	guessed  bool     // the encoding is a guess
	lines    [][]byte // of text, once they are needed
}

// Parse reads a file's bytes. It returns nil if they are not one YAML document, and adds the reason to problems.
func Parse(file string, data []byte, problems *diag.Problems) *Document {
	d := &Document{file: file, problems: problems}
	var note string
	var err error
	if d.text, note, err = textfile.DecodeLegacy(data); err != nil {
		at := Place{d, 1, 1}
		if e, ok := errors.AsType[*textfile.EncodingError](err); ok {
			at, d.text = Place{d, int32(e.Line), int32(e.Column)}, bytes.ToValidUTF8(data, []byte("?"))
		}
		at.Failf("%v", err)
		return nil
	}
	if d.guessed = note == textfile.Guessed; d.guessed {
		d.notef(diag.Place{File: file}, "%s", note)
	}
	if bytes.HasPrefix(d.text, []byte("<?xml ")) {
		Place{d, 1, 1}.Failf("this is XML, not YAML; to turn a CAP alert into a scenario, use enbsim cap")
		return nil
	}
	text, known := d.forLibrary()
	if !known || !d.checkItems() || !d.checkCharacters() {
		return nil
	}
	loader, err := yaml.NewLoader(bytes.NewReader(text), yaml.WithPlugin(loaderlimits.New(loaderlimits.DepthValue(MaxDepth))))
	var first, second yaml.Node
	if err == nil {
		err = loader.Load(&first)
	}
	if errors.Is(err, io.EOF) || err == nil && (len(first.Content) == 0 || isNull(first.Content[0])) {
		Place{d, 1, 1}.Failf("the file is empty")
		return nil
	}
	if err == nil {
		if err = loader.Load(&second); err == nil && len(second.Content) > 0 && !isNull(second.Content[0]) {
			d.place(&second).Failf("a second YAML document starts here; put each in a file of its own")
			return nil
		}
	}
	if err != nil && !errors.Is(err, io.EOF) {
		d.syntaxError(err)
		return nil
	}
	d.root = first.Content[0]
	return d
}

func (d *Document) checkItems() bool {
	items := 0
	for _, mark := range []string{"\n", ",", "[", "{", "- - "} {
		items += bytes.Count(d.text, []byte(mark))
	}
	if items > MaxItems {
		Place{d, 1, 1}.Failf("the file has %d lines and items, over the limit of %d; put a large network in a CSV inventory", items, MaxItems)
	}
	return items <= MaxItems
}

// checkCharacters finds what YAML forbids, because the library does not say on which line it is.
func (d *Document) checkCharacters() bool {
	at := bytes.IndexFunc(d.text, func(r rune) bool {
		return unicode.IsControl(r) && r != '\n' && r != '\t' && r != 0x85 || r == 0xfffe || r == 0xffff
	})
	if at >= 0 && bytes.Count(d.text, []byte{0}) > 8 { // more than a stray one
		Place{doc: d}.Failf("this is a binary file, not YAML; to read a capture, use enbsim decode or enbsim audit")
	} else if at >= 0 {
		r, _ := utf8.DecodeRune(d.text[at:])
		before := d.text[:at]
		column := utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:])
		Place{d, int32(bytes.Count(before, []byte("\n")) + 1), int32(column + 1)}.Failf(
			`YAML forbids the character U+%04X; inside double quotes, write it as \u%04X`, r, r)
	}
	return at < 0
}

func (d *Document) syntaxError(err error) {
	e, ok := errors.AsType[*yaml.LoadError](err)
	if !ok {
		Place{d, 1, 1}.Failf("this is not YAML: %v", err)
		return
	}
	mark, hint := e.Mark, ""
	line := diag.Line(d.text, mark.Line)
	indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	switch {
	case strings.Contains(e.Message, "depth"):
		Place{d, int32(max(mark.Line, 1)), int32(mark.Column)}.Failf("lists and mappings nest deeper than the limit of %d", MaxDepth)
		return
	case strings.Contains(indent, "\t"):
		hint = "; indent with spaces, not tabs"
	case strings.HasPrefix(line, "```"):
		hint = "; remove the Markdown fence around the text"
	case d.hintAtColon(mark.Line, e.ContextMark.Line, mark.Line-1):
		return
	case strings.Contains(e.Message, "mapping values are not allowed"):
		hint = `; check the indentation, and put text that has ": " in quotes`
	case e.ContextMark.Line > 0 && (line == "" || strings.Contains(e.Message, "expected ','") || strings.Contains(e.Message, "expected ':'")):
		mark, hint = e.ContextMark, "; what starts here is not closed"
	case strings.Contains(e.Message, "did not find expected"):
		hint = "; check the indentation against the lines above"
	}
	if d.guessed {
		hint += "; the file is " + textfile.Guessed
	}
	Place{d, int32(max(mark.Line, 1)), int32(mark.Column)}.Failf("this is not YAML: %s%s", e.Message, hint)
}

var unspacedKey = regexp.MustCompile(`^([ -]*[a-z_]+:)[^ \t]`)

// hintAtColon reports the first of these lines whose key lacks its space, since YAML stumbles only later.
func (d *Document) hintAtColon(lines ...int) bool {
	for _, n := range lines {
		if m := unspacedKey.FindStringSubmatch(diag.Line(d.text, n)); m != nil {
			Place{d, int32(n), int32(len(m[1]) + 1)}.Failf("this is not YAML: a key's colon needs an ordinary space after it")
			return true
		}
	}
	return false
}

func (d *Document) place(n *yaml.Node) Place { return Place{d, int32(n.Line), int32(n.Column)} }

// Start returns the place of the document's first value.
func (d *Document) Start() Place { return d.place(d.root) }

// Text returns the document as UTF-8.
func (d *Document) Text() []byte { return d.text }

// Has reports whether the document is a mapping with one of these keys.
func (d *Document) Has(keys ...string) bool {
	for i := 0; d.root.Kind == yaml.MappingNode && i < len(d.root.Content); i += 2 {
		for _, k := range keys {
			if d.root.Content[i].Value == k {
				return true
			}
		}
	}
	return false
}
