package form

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"
	"golang.org/x/text/encoding/charmap"

	"github.com/enbsim/enbsim/internal/files/diag"
)

// Notes says what was guessed about the document, and what in it may not mean what its author did.
func (d *Document) Notes() []string { return d.notes }

func (d *Document) notef(at diag.Place, format string, args ...any) {
	switch note := at.String() + ": " + fmt.Sprintf(format, args...); {
	case len(d.notes) > diag.MaxProblems || slices.Contains(d.notes, note):
	case len(d.notes) == diag.MaxProblems:
		d.notes = append(d.notes, fmt.Sprintf("%s: stopped after %d notes", at, diag.MaxProblems))
	default:
		d.notes = append(d.notes, note)
	}
}

// spoken is the key of a warning's own words, where a wrong guess does harm.
const spoken = "text"

// notWestern matches what other encodings become in Windows-1252, whose own languages have few accents in a row.
var notWestern = regexp.MustCompile(`[\x{80}-\x{9f}\x{fffd}]|[^\x00-\x7f]{4}|[ƒ‚ˆ‰‹][^ ]`)

// text checks that a value holds the words that were written.
func (r *reader) text(n *yaml.Node, k key) bool {
	d := r.doc
	if n.Style&yaml.TaggedStyle != 0 && n.Tag != "!!str" {
		return r.failf(n, "%s is text, and cannot have the tag %s", k.name, n.Tag)
	}
	if d.guessed && utf8.RuneCountInString(n.Value) < len(n.Value) {
		switch octets, err := charmap.Windows1252.NewEncoder().String(n.Value); {
		case k.name != spoken:
		case err == nil && utf8.ValidString(octets):
			return r.failf(n, "%s is in UTF-8 but other parts of the file are not; save it all as UTF-8", k.name)
		case notWestern.MatchString(n.Value):
			return r.failf(n, "%s is neither UTF-8 nor likely in Windows-1252, where it reads %s; save the file as UTF-8", k.name, Quote(n.Value))
		}
		d.notef(d.place(n).Diag(), "in Windows-1252, %s reads %q; if that is wrong, save the file as UTF-8", k.name, n.Value)
	}
	if d.cutShort(n, k) {
		d.notef(d.place(n).Diag(), "%s ends before %s, which YAML takes for a comment; if that is part of it, put the whole in quotes", k.name, Quote(n.LineComment))
	}
	return true
}

// cutShort reports whether a comment may have been meant as part of the value before it.
// One that is set off as people do is not, and after a warning's text that takes two spaces.
func (d *Document) cutShort(n *yaml.Node, k key) bool {
	if n.Style&^yaml.TaggedStyle != 0 || len(n.LineComment) == 0 {
		return false
	}
	if len(n.LineComment) > 1 && n.LineComment[1] != ' ' {
		return true
	}
	if k.name != spoken {
		return false
	}
	if d.lines == nil {
		d.lines = bytes.Split(d.text, []byte("\n"))
	}
	return n.Line > len(d.lines) || !bytes.Contains(d.lines[n.Line-1], []byte("  "+strings.TrimSpace(n.LineComment)))
}

// tags are those that say no more than the format does, by the kind of value that they suit.
var tags = map[yaml.Kind][]string{
	yaml.ScalarNode:   {"!!str", "!!int", "!!float", "!!bool", "!!null"},
	yaml.SequenceNode: {"!!seq"},
	yaml.MappingNode:  {"!!map"},
}

// tag refuses the tags that would change a value, since what follows them is not the value itself.
func (r *reader) tag(n *yaml.Node) bool {
	switch {
	case n.Style&yaml.TaggedStyle == 0 && n.Tag != "!" || slices.Contains(tags[n.Kind], n.Tag):
		return true
	case n.Tag == "!!binary":
		return r.failf(n, "!!binary is not read; write text as it is, and octets in hex")
	}
	return r.failf(n, "the YAML tag %s is not read; write the value itself, and put text that begins with ! in quotes", Quote(n.Tag))
}

// isNull is true for a value that is left out, or is YAML's null.
func isNull(n *yaml.Node) bool {
	if n.Style&yaml.TaggedStyle != 0 {
		return n.Tag == "!!null"
	}
	return n.Kind == yaml.ScalarNode && n.Style == 0 && slices.Contains([]string{"", "~", "null", "Null", "NULL"}, n.Value)
}

var directive = regexp.MustCompile(`\A(?:[ \t]*(?:#.*)?\n|%TAG.*\n)*%YAML[ \t]+(\d+\.\d+)`)

// forLibrary returns the text with a %YAML 1.2 directive as 1.1, the only one that the library
// takes. The versions differ in how they type scalars, which Read does itself.
func (d *Document) forLibrary() ([]byte, bool) {
	m := directive.FindSubmatchIndex(d.text)
	if m == nil {
		return d.text, true
	}
	if version := string(d.text[m[2]:m[3]]); version != "1.1" && version != "1.2" {
		Place{d, int32(bytes.Count(d.text[:m[2]], []byte("\n")) + 1), 1}.Failf("the file is YAML %s, and enbsim reads 1.1 and 1.2", version)
		return nil, false
	}
	return slices.Concat(d.text[:m[2]], []byte("1.1"), d.text[m[3]:]), true
}
