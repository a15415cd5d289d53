package form

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/words"
)

// Read returns the document as a T, which is a struct; what names it in messages. Mistakes go to the document's problems.
func Read[T any](d *Document, scalars Scalars, what string) Field[T] {
	r := newReader(d, scalars)
	var root Field[T]
	r.field(d.root, reflect.ValueOf(&root).Elem(), key{name: what})
	return root
}

type reader struct {
	doc     *Document
	scalars Scalars
	budget  int
	held    int
	// over says that the target holds another document's values, and partial that it may come to.
	over, partial bool
}

func newReader(d *Document, scalars Scalars) *reader {
	return &reader{doc: d, scalars: scalars, budget: MaxExpanded}
}

func (r *reader) failf(n *yaml.Node, format string, args ...any) bool {
	if r.budget >= 0 {
		r.doc.place(n).Failf(format, args...)
	}
	if len(*r.doc.problems) >= diag.MaxProblems {
		r.budget = -1
	}
	return false
}

// allocate makes v a slice of count items, if that is within the limits.
func (r *reader) allocate(n *yaml.Node, v reflect.Value, count int, k key) bool {
	if most, err := strconv.Atoi(k.tag.Get("most")); err == nil && count > most {
		return r.failf(n, "%s has %d items, over the limit of %d", k.name, count, most)
	}
	if r.held += count * int(v.Type().Elem().Size()); r.held > maxHeld {
		r.failf(n, "with its aliases expanded the file's lists need over the limit of %d MiB of memory", maxHeld>>20)
		r.budget = -1
		return false
	}
	v.Set(reflect.MakeSlice(v.Type(), count, count))
	return true
}

// visit follows an alias and charges the value to the budget. It returns nil once that is spent.
func (r *reader) visit(n *yaml.Node) *yaml.Node {
	at := n
	if n.Kind == yaml.AliasNode {
		n = n.Alias
	}
	cost := 8 + len(n.Value)
	if r.budget < cost {
		r.failf(at, "with its aliases expanded the file is over the limit of %d MiB", MaxExpanded>>20)
		r.budget = -1
		return nil
	}
	r.budget -= cost
	return n
}

// field reads into v, which is a Field.
func (r *reader) field(n *yaml.Node, v reflect.Value, k key) bool {
	f, at := v.Addr().Interface().(field), r.doc.place(n)
	n = r.visit(n)
	sound := !f.Unread()
	ok := n != nil && r.tag(n) && r.value(n, f.value(), k) && sound
	f.mark(at, ok)
	return ok
}

func (r *reader) value(n *yaml.Node, v reflect.Value, k key) bool {
	_, isMap := v.Interface().(interface{ isMap() })
	switch {
	case r.scalars.find(v.Type()) != nil:
	case isMap:
		return r.entries(n, v, k)
	case v.Kind() == reflect.Slice:
		return r.list(n, v, k)
	case v.Kind() == reflect.Struct:
		return r.object(n, v, k)
	}
	if isNull(n) && n.Value != "" && v.Kind() == reflect.String {
		return r.failf(n, "%s is null; leave the key out, or put %s in quotes if it is the text", k.name, n.Value)
	}
	if isNull(n) {
		return r.failf(n, "%s has no value; expected %s", k.name, r.scalars.expected(v.Type(), k))
	}
	if n.Kind != yaml.ScalarNode {
		return r.failf(n, "%s is %s; expected %s", k.name, kindOf(n), r.scalars.expected(v.Type(), k))
	}
	if err := r.scalars.parse(n.Value, v, k); err != nil {
		return r.failf(n, "%s: %v", k.name, err)
	}
	return v.Kind() != reflect.String || r.text(n, k)
}

func kindOf(n *yaml.Node) string {
	switch n.Kind {
	case yaml.MappingNode:
		return "a mapping"
	case yaml.SequenceNode:
		return "a list"
	}
	return Quote(n.Value)
}

// Quote returns a user's value for a message, shortened if it is long.
func Quote(s string) string {
	if runes := []rune(s[:min(len(s), 200)]); len(runes) > 40 {
		s = string(runes[:40]) + "..."
	}
	return strconv.Quote(s)
}

func bounds(k key) (lo, hi uint64) {
	lo, _ = strconv.ParseUint(k.tag.Get("min"), 10, 64)
	hi, _ = strconv.ParseUint(k.tag.Get("max"), 10, 64)
	return lo, hi
}

func (s Scalars) expected(t reflect.Type, k key) string {
	switch scalar := s.find(t); {
	case scalar != nil:
		return scalar.what
	case t.Kind() == reflect.String:
		return "text"
	case t.Kind() == reflect.Bool:
		return "true or false"
	}
	lo, hi := bounds(k)
	return fmt.Sprintf("a whole number from %d to %d, in decimal or after 0x", lo, hi)
}

func (s Scalars) parse(text string, v reflect.Value, k key) error {
	if scalar := s.find(v.Type()); scalar != nil {
		parsed, err := scalar.parse(text)
		if err == nil {
			v.Set(parsed)
		}
		return err
	}
	switch v.Kind() {
	case reflect.String:
		v.SetString(text)
		return nil
	case reflect.Bool:
		if i := slices.Index([]string{"false", "true", "no", "yes", "off", "on"}, strings.ToLower(text)); i >= 0 {
			v.SetBool(i%2 == 1)
			return nil
		}
	default:
		lo, hi := bounds(k)
		if n, ok := cells.ParseNumber(text); ok && n >= lo && n <= hi {
			v.Set(reflect.ValueOf(n).Convert(v.Type()))
			return nil
		}
	}
	return fmt.Errorf("%s is not %s", Quote(text), s.expected(v.Type(), k))
}

func (r *reader) list(n *yaml.Node, v reflect.Value, k key) bool {
	items := n.Content
	if n.Kind != yaml.SequenceNode && !isNull(n) {
		items = []*yaml.Node{n}
	}
	if !r.allocate(n, v, len(items), k) {
		return false
	}
	ok := true
	for i, item := range items {
		if ok = r.field(item, v.Index(i), k) && ok; r.budget < 0 {
			v.SetLen(i)
			break
		}
	}
	return ok
}

func (r *reader) entries(n *yaml.Node, v reflect.Value, k key) bool {
	step := 1
	if n.Kind == yaml.MappingNode {
		step = 2
	} else if n.Kind != yaml.SequenceNode && !isNull(n) {
		return r.failf(n, "%s is %s; expected a mapping or a list", k.name, kindOf(n))
	}
	if !r.allocate(n, v, len(n.Content)/step, k) {
		return false
	}
	ok, seen := true, map[string]bool{}
	for i := range v.Len() {
		ok = r.field(n.Content[i*step], v.Index(i).Field(0), k) && ok
		if name := v.Index(i).Field(0).Interface().(Field[string]); name.OK && seen[name.V] {
			ok = r.failf(n.Content[i*step], "%s has %s twice; keep one", k.name, Quote(name.V))
		} else {
			seen[name.V] = name.OK
		}
		ok = (step == 1 || r.field(n.Content[i*step+1], v.Index(i).Field(1), k)) && ok
	}
	return ok
}

func (r *reader) object(n *yaml.Node, v reflect.Value, outer key) bool {
	keys := keysOf(v.Type())
	if n.Kind != yaml.MappingNode {
		for _, k := range keys {
			if k.short && !isNull(n) {
				k.name = outer.name
				return r.field(n, v.FieldByIndex(k.index), k)
			}
		}
		if isNull(n) {
			return r.failf(n, "%s has no value; expected a mapping with keys from: %s", outer.name, names(keys))
		}
		return r.failf(n, "%s is %s; expected a mapping with keys from: %s", outer.name, kindOf(n), names(keys))
	}
	m := mapping{reader: r, target: v, keys: keys, name: outer.name, seen: make([]bool, len(keys)), ok: true}
	m.read(n, 0)
	for i, k := range keys {
		if k.required && !m.seen[i] && !r.partial && !(r.over && v.FieldByIndex(k.index).FieldByName("Given").Bool()) {
			m.ok = r.failf(n, "%s needs %s: %s", outer.name, k.name, k.tag.Get("doc"))
		}
	}
	return m.ok
}

func names(keys []key) string {
	list := make([]string, len(keys))
	for i, k := range keys {
		list[i] = k.name
	}
	return strings.Join(list, ", ")
}

// mapping is a struct being filled.
type mapping struct {
	*reader
	target reflect.Value
	keys   []key
	name   string
	seen   []bool
	ok     bool
}

// read takes a mapping's own keys, and then those that it merges in with <<, which do not override.
func (m *mapping) read(n *yaml.Node, depth int) {
	var merges []*yaml.Node
	for i := 0; i+1 < len(n.Content) && m.visit(n.Content[i]) != nil; i += 2 {
		name, value := n.Content[i], n.Content[i+1]
		at := slices.IndexFunc(m.keys, func(k key) bool { return k.name == name.Value })
		switch {
		case !m.tag(name), name.Value == "<<" && !m.tag(value):
			m.ok = false
		case name.Value == "<<" && value.Kind == yaml.SequenceNode:
			merges = append(merges, value.Content...)
		case name.Value == "<<":
			merges = append(merges, value)
		case strings.HasPrefix(name.Value, "x-"): // a place to keep anchors
		case at < 0:
			m.unknown(name, value, n)
		case !m.seen[at]:
			m.seen[at] = true
			m.ok = m.field(value, m.target.FieldByIndex(m.keys[at].index), m.keys[at]) && m.ok
		case depth == 0:
			m.ok = m.failf(name, "%s is given twice; keep one", name.Value)
		}
	}
	for _, merge := range merges {
		switch from := m.visit(merge); {
		case from == nil:
		case from.Kind != yaml.MappingNode:
			m.ok = m.failf(merge, "<< merges a mapping, and this is %s", kindOf(from))
		case depth >= MaxDepth:
			m.ok = m.failf(merge, "merges nest deeper than the limit of %d, or a mapping merges itself", MaxDepth)
			m.budget = -1
		default:
			m.read(from, depth+1)
		}
	}
	m.ok = m.ok && m.budget >= 0
}

func hasKey(n *yaml.Node, name string) bool {
	for i := 0; i < len(n.Content); i += 2 {
		if n.Content[i].Value == name {
			return true
		}
	}
	return false
}

func (m *mapping) unknown(name, value, parent *yaml.Node) {
	m.ok = false
	all := strings.Split(names(m.keys), ", ")
	if near, ok := words.Nearest(name.Value, all); ok {
		// The key that was meant is not also reported as missing, unless it is there to be read.
		meant := slices.Index(all, near)
		if !m.seen[meant] && !hasKey(parent, near) {
			m.seen[meant] = true
			m.target.FieldByIndex(m.keys[meant].index).Addr().Interface().(field).guess(m.doc.place(name))
		}
		m.failf(name, "%s has no key %s; did you mean %s?", m.name, Quote(name.Value), near)
		return
	}
	hint := "its keys are: " + names(m.keys)
	if holders := m.holders(name.Value); holders != nil {
		hint = "it goes under " + strings.Join(holders, " or ")
	} else if parent.Style&yaml.FlowStyle != 0 && name != parent.Content[0] && isNull(value) {
		hint = "inside { } a comma ends the value before it, so put a text in quotes and a list in [ ]"
	}
	m.failf(name, "%s has no key %s; %s", m.name, kindOf(name), hint)
}

// holders returns the keys whose own mappings have a key of this name.
func (m *mapping) holders(name string) (holders []string) {
	for _, k := range m.keys {
		t := valueOf(m.target.FieldByIndex(k.index).Type())
		if t.Kind() == reflect.Struct && slices.ContainsFunc(keysOf(t), func(inner key) bool { return inner.name == name }) {
			holders = append(holders, k.name)
		}
	}
	return holders
}
