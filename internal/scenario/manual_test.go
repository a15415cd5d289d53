package scenario

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

var update = flag.Bool("update", false, "rewrite the generated tables of the manual")

// mappingOf returns the struct of keys that a field holds, through any lists, or nil.
func mappingOf(t reflect.Type) reflect.Type {
	switch t.Kind() {
	case reflect.Slice:
		return mappingOf(t.Elem())
	case reflect.Struct:
		if v, ok := t.FieldByName("V"); ok {
			return mappingOf(v.Type)
		}
		if strings.HasSuffix(t.Name(), "Keys") {
			return t
		}
	}
	return nil
}

func keyTables() string {
	var out strings.Builder
	titles := map[reflect.Type]string{}
	anchor := strings.NewReplacer(".", "").Replace
	var table func(t reflect.Type, title, prefix string)
	table = func(t reflect.Type, title, prefix string) {
		fmt.Fprintf(&out, "\n### %s\n\n| Key | Meaning |\n| --- | --- |\n", title)
		var inner []reflect.Type
		for _, f := range reflect.VisibleFields(t) {
			tag, ok := f.Tag.Lookup("key")
			if !ok {
				continue
			}
			words, doc := strings.Split(tag, ","), f.Tag.Get("doc")
			name := "`" + words[0] + "`"
			if m := mappingOf(f.Type); m != nil {
				if titles[m] == "" {
					titles[m], inner = prefix+words[0], append(inner, m)
				}
				name = fmt.Sprintf("[%s](#%s)", name, anchor(titles[m]))
			}
			for _, option := range []string{"required", "short"} {
				if slices.Contains(words[1:], option) {
					name += " (" + option + ")"
				}
			}
			if most := f.Tag.Get("max") + f.Tag.Get("most"); most != "" {
				doc += "; at most " + most
			}
			fmt.Fprintf(&out, "| %s | %s |\n", name, strings.ReplaceAll(doc, "|", `\|`))
		}
		for _, m := range inner {
			table(m, titles[m], titles[m]+".")
		}
	}
	table(reflect.TypeFor[scenarioKeys](), "Top level", "")
	return out.String()
}

func code(names []string) string { return "`" + strings.Join(names, "`, `") + "`" }

func nameTables() string {
	var out strings.Builder
	heading := func(title, about string, columns ...string) {
		fmt.Fprintf(&out, "\n## %s\n\n%s\n\n| %s |\n|%s\n", title, about, strings.Join(columns, " | "), strings.Repeat(" --- |", len(columns)))
	}
	heading("Message identifiers", "`message_id` takes any number up to 65535, or one of these names (TS 23.041 9.4.1.2.2). The classes from 4371 to 4378 are named by severity, urgency and certainty.\n"+
		"Where the last column has a number, the name with `_additional_language` after it stands for that number.", "Number", "Names", "In another language")
	byID := map[pws.MessageIdentifier][]string{}
	for _, name := range cbs.MessageIdentifierNames() {
		if id, _ := cbs.ParseMessageIdentifier(name); !strings.HasSuffix(name, "_additional_language") {
			byID[id] = append(byID[id], name)
		}
	}
	for _, id := range slices.Sorted(maps.Keys(byID)) {
		other := ""
		if second, ok := cbs.AdditionalLanguage(id); ok {
			other = fmt.Sprintf("%d ", second)
		}
		fmt.Fprintf(&out, "| %d | %s | %s|\n", id, code(byID[id]), other)
	}
	heading("Warning types", "`warning_type` takes one of these names, which also sets the flags for the user alert and the popup, or all 16 bits in hex (TS 23.041 9.3.24).", "Name", "Bits")
	for _, name := range cbs.WarningTypeNames() {
		bits, _ := cbs.ParseWarningType(name)
		fmt.Fprintf(&out, "| `%s` | `%#04x` |\n", name, uint16(bits))
	}

	heading("Settings and other keys", "Each key is listed under the first mapping that has it. A name such as `rf16` counts radio frames of 10 ms, `ms20` milliseconds, and `s40` slots.\n"+
		"Some keys also take numbers or patterns, which their [description](scenarios.md#keys) gives.", "Under", "Keys", "Names")
	type row struct{ under, names string }
	var rows []row
	keys := map[string][]string{code(cbs.MessageIdentifierNames()): nil, code(cbs.WarningTypeNames()): nil}
	var walk func(s *jsonschema.Schema, path []string)
	walk = func(s *jsonschema.Schema, path []string) {
		if s == nil {
			return
		}
		if len(s.Examples) > 0 {
			names, key := code(words.Strings(s.Examples)), path[len(path)-1]
			if _, seen := keys[names]; !seen {
				rows = append(rows, row{strings.Join(path[:len(path)-1], "."), names})
			}
			if !slices.Contains(keys[names], key) {
				keys[names] = append(keys[names], key)
			}
		}
		for _, name := range s.PropertyOrder {
			walk(s.Properties[name], append(slices.Clone(path), name))
		}
		for _, inner := range append([]*jsonschema.Schema{s.Items, s.AdditionalProperties}, s.AnyOf...) {
			walk(inner, path)
		}
	}
	walk(form.Schema[scenarioKeys](scalars), nil)
	for _, r := range rows {
		fmt.Fprintf(&out, "| `%s` | %s | %s |\n", r.under, code(keys[r.names]), r.names)
	}

	heading("Causes", "`error` and `causes` take a cause of the step's protocol. The end of a name is enough, as in `reject` for `abstract-syntax-error-reject`.", "Protocol", "Causes")
	for _, p := range wire.Protocols {
		fmt.Fprintf(&out, "| %s | %s |\n", p.Title, code(p.Causes))
	}
	fmt.Fprintf(&out, "\n## Reasons\n\n`reason` takes these. They are explained with the [broadcast rules](broadcast-rules.md#decision-reasons), the [advice](advice.md), the [MME](mme.md) and [UMTS](umts.md).\n\n%s\n", code(Reasons()))
	return out.String()
}

func TestManualListsEveryKey(t *testing.T)  { generated(t, "../../docs/scenarios.md", keyTables()) }
func TestManualListsEveryName(t *testing.T) { generated(t, "../../docs/names.md", nameTables()) }

func generated(t *testing.T, file, want string) {
	const mark = "<!-- The rest is generated: go test ./internal/scenario -run Manual -update -->\n"
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	tour, tables, found := strings.Cut(strings.ReplaceAll(string(data), "\r\n", "\n"), mark)
	require.True(t, found)
	if *update {
		require.NoError(t, os.WriteFile(file, []byte(tour+mark+want), 0o644))
		return
	}
	require.Equal(t, want, tables, "run go test ./internal/scenario -run Manual -update")
}
