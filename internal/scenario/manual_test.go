package scenario

import (
	"flag"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the tables of keys in docs/scenarios.md")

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

func TestManualListsEveryKey(t *testing.T) {
	const file, mark = "../../docs/scenarios.md", "<!-- The rest is generated: go test ./internal/scenario -run Manual -update -->\n"
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	tour, tables, found := strings.Cut(strings.ReplaceAll(string(data), "\r\n", "\n"), mark)
	require.True(t, found)
	if *update {
		require.NoError(t, os.WriteFile(file, []byte(tour+mark+keyTables()), 0o644))
		return
	}
	require.Equal(t, keyTables(), tables, "run go test ./internal/scenario -run Manual -update")
}
