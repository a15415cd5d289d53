package docs

import (
	"cmp"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the table of packages")

const module = "github.com/enbsim/enbsim/"

type pkg struct {
	job          string
	ours, others []string // imports
}

func packages(t *testing.T) map[string]pkg {
	list := exec.Command("go", "list", "-f", `{{if .GoFiles}}{{.ImportPath}}	{{join .Imports " "}}	{{.Doc}}{{end}}`, "../...")
	list.Env = append(os.Environ(), "GOOS=linux")
	out, err := list.Output()
	require.NoError(t, err)
	all := map[string]pkg{}
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		words := strings.SplitN(fields[2], " ", 3)
		require.Len(t, words, 3, "%s has no package comment", fields[0])
		p := pkg{job: strings.ToUpper(words[2][:1]) + strings.TrimSuffix(words[2][1:], ".")}
		for _, imported := range strings.Fields(fields[1]) {
			if name, ok := strings.CutPrefix(imported, module); ok {
				p.ours = append(p.ours, name)
			} else {
				p.others = append(p.others, imported)
			}
		}
		all[strings.TrimPrefix(fields[0], module)] = p
	}
	return all
}

// below returns all that a package imports, directly or not.
func below(all map[string]pkg, name string, found map[string]bool) map[string]bool {
	for _, imported := range all[name].ours {
		if !found[imported] {
			found[imported] = true
			below(all, imported, found)
		}
	}
	return found
}

func TestTheTableOfPackagesMatchesTheImports(t *testing.T) {
	all := packages(t)
	depth := func(name string) int { return len(below(all, name, map[string]bool{})) }
	table := "| Package | Its job | Builds on |\n| --- | --- | --- |\n"
	for _, name := range slices.SortedFunc(maps.Keys(all), func(a, b string) int { return cmp.Or(depth(a)-depth(b), strings.Compare(a, b)) }) {
		indirect := map[string]bool{}
		for _, imported := range all[name].ours {
			below(all, imported, indirect)
		}
		var nearest []string
		for _, imported := range all[name].ours {
			if !indirect[imported] {
				nearest = append(nearest, path.Base(imported))
			}
		}
		table += fmt.Sprintf("| `%s` | %s | %s |\n", name, all[name].job, strings.Join(nearest, ", "))
	}
	const start, end = "<!-- packages -->\n", "<!-- end packages -->"
	before, rest, _ := strings.Cut(pages(t)["architecture.md"], start)
	written, after, _ := strings.Cut(rest, end)
	if *update {
		require.NoError(t, os.WriteFile("architecture.md", []byte(before+start+table+end+after), 0o644))
		return
	}
	assert.Equal(t, table, written, "run go test ./docs -update")
}

func TestTheCoreHasNoInputOutputOrClock(t *testing.T) {
	all := packages(t)
	core := below(all, "enb", map[string]bool{"enb": true})
	assert.ElementsMatch(t, slices.Collect(maps.Keys(core)),
		[]string{"pws", "cells", "area", "s1ap", "sib", "scheduler", "enb", "internal/wire/per", "internal/wire/ap", "internal/wire/ie"})
	for name := range core {
		for _, imported := range all[name].others {
			assert.NotRegexp(t, `^(os|io|net|log|syscall|reflect|context|math/rand)(/|$)|\.`, imported, "imported by %s", name)
		}
	}
	assert.NotContains(t, below(all, "internal/node/handset", map[string]bool{}), "scheduler")
}
