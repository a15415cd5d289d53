package form

import (
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"github.com/enbsim/enbsim/internal/files/diag"
)

// Setting is a value that a flag gives for a key of a file. Key is a path with dots, and Value is YAML.
type Setting struct{ Flag, Key, Value string }

func (s Setting) String() string { return s.Key + "=" + s.Value }

var keyPath = regexp.MustCompile(`^\w[\w-]*(\.\w[\w-]*)*$`)

// ParseSetting reads a flag's KEY=VALUE.
func ParseSetting(flag, text string) (Setting, error) {
	key, value, found := strings.Cut(text, "=")
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	switch {
	case !found || !keyPath.MatchString(key) || strings.Contains("."+key, ".x-") || strings.Count(key, ".") >= MaxDepth:
		return Setting{}, fmt.Errorf("%s: %s is not KEY=VALUE, as in radio.paging_cycle=rf64", flag, Quote(text))
	case value == "":
		return Setting{}, fmt.Errorf("%s: %s has no value after its =", flag, key)
	case strings.ContainsAny(value, "\r\n"):
		return Setting{}, fmt.Errorf("%s: the value of %s has a line break; write a list as [a, b] and a mapping as {a: 1}", flag, key)
	}
	return Setting{flag, key, value}, nil
}

// CommandLine stands for the file in the place of a setting.
const CommandLine = "command line"

// Settings returns a document that has a line for each setting, so that a mistake is shown in its flag.
func Settings(settings []Setting, problems *diag.Problems) *Document {
	d := &Document{file: CommandLine, problems: problems, root: &yaml.Node{Kind: yaml.MappingNode, Line: 1, Column: 1}}
	for i, s := range settings {
		d.text = fmt.Appendf(d.text, "%s %s\n", s.Flag, s)
		line, column := i+1, len(s.Flag)+2
		before := column + len(s.Key) // the columns before the value
		var mistakes diag.Problems
		value := Parse(CommandLine, []byte(s.Value), &mistakes)
		if value == nil {
			Place{d, int32(line), int32(before + min(mistakes[0].Column, utf8.RuneCountInString(s.Value)))}.Failf(
				"%s: %s", s.Key, strings.Replace(mistakes[0].Message, "the file is empty", "there is no value", 1))
			continue
		}
		move(value.root, line, before)
		parent, names := d.root, strings.Split(s.Key, ".")
		for n, name := range names {
			key, child := &yaml.Node{Kind: yaml.ScalarNode, Value: name, Line: line, Column: column}, value.root
			if column += len(name) + 1; n < len(names)-1 {
				child = &yaml.Node{Kind: yaml.MappingNode, Line: line, Column: key.Column}
			}
			parent = graft(parent, key, child)
		}
	}
	return d
}

func move(n *yaml.Node, line, columns int) {
	n.Line, n.Column = line, n.Column+columns
	for _, child := range n.Content {
		move(child, line, columns)
	}
}

// graft adds a key to a mapping and returns its value. Two mappings under one key become one.
func graft(parent, key, value *yaml.Node) *yaml.Node {
	for i := 0; i < len(parent.Content) && value.Kind == yaml.MappingNode; i += 2 {
		if old := parent.Content[i+1]; parent.Content[i].Value == key.Value && old.Kind == yaml.MappingNode {
			old.Content = append(old.Content, value.Content...)
			return old
		}
	}
	parent.Content = append(parent.Content, key, value)
	return value
}

// ReadOver is Read into what another document has filled. Mappings keep the keys that d lacks, and all else is replaced.
func ReadOver[T any](d *Document, scalars Scalars, what string, into *Field[T]) {
	r := newReader(d, scalars)
	r.over = true
	into.OK = r.value(d.root, reflect.ValueOf(&into.V).Elem(), key{name: what}) && into.OK
}

// ReadPart is Read for a document that is meant for ReadOver, and so needs no key.
func ReadPart[T any](d *Document, scalars Scalars, what string) (part T) {
	r := newReader(d, scalars)
	r.partial = true
	r.value(d.root, reflect.ValueOf(&part).Elem(), key{name: what})
	return part
}
