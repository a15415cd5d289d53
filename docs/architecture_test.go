package docs

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/enbsim/enbsim/"

// districts are the folders of internal/. Each may import those before it, and the public packages.
var districts = []string{"files", "wire", "node", "scenario", "sim", "capture", "report", "live", "sandbox", "dev"}

// speakers are the only places that may name a protocol.
var speakers = map[string][]string{
	"s1ap": {"enb/", "internal/node/mme/", "internal/live/enbserver/", "internal/live/mmeserver/", "internal/live/probe/", "internal/live/send/",
		"internal/live/transport/transporttest/", "internal/sim/fleet/", "internal/sim/conform/conformtest/", "internal/sim/core.go", "internal/sim/world.go", "internal/scenario/", "internal/capture/replay/",
		"internal/capture/audit/s1.go", "cmd/enbsim/serve.go", "cmd/enbsim/mme.go", "cmd/enbsim/conform_listen.go", "internal/dev/mutate/corpus.go", "sbcap/", "ngap/"},
	"sbcap": {"internal/node/mme/", "internal/node/cbc/", "internal/live/mmeserver/", "internal/live/send/", "internal/sim/core.go", "internal/sim/world.go",
		"internal/scenario/cbc.go", "internal/scenario/step.go", "internal/capture/replay/", "cmd/enbsim/mme.go", "cmd/enbsim/send.go", "enbsimtest/mme.go",
		"cmd/enbsim/sandbox_cbc.go"},
	"ngap": {"enb/", "sbcap/", "internal/node/mme/", "internal/live/", "internal/sim/", "internal/scenario/", "internal/capture/replay/", "internal/capture/audit/",
		"cmd/enbsim/serve.go", "cmd/enbsim/mme.go", "cmd/enbsim/conform_listen.go", "internal/dev/mutate/"},
	"sabp": {"internal/node/rnc/", "internal/live/rncserver/", "internal/live/send/sabp.go", "internal/scenario/umts_", "internal/sim/umts.go",
		"internal/sim/expect/umts.go", "cmd/enbsim/rnc.go", "cmd/enbsim/send.go"},
}

// source is a Go file that is not a test.
type source struct {
	text    string
	imports []string // ours without the module's path
}

func sources(t *testing.T) map[string]source {
	all := map[string]source{}
	require.NoError(t, fs.WalkDir(os.DirFS(".."), ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		text, err := os.ReadFile("../" + name)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		require.NoError(t, err)
		s := source{text: string(text)}
		for _, i := range file.Imports {
			s.imports = append(s.imports, strings.TrimPrefix(strings.Trim(i.Path.Value, `"`), module))
		}
		all[name] = s
		return nil
	}))
	return all
}

// below returns a package and all that it imports, directly or not.
func below(all map[string]source, pkg string) []string {
	found := []string{pkg}
	for i := 0; i < len(found); i++ {
		for name, s := range all {
			for _, imported := range s.imports {
				if path.Dir(name) == found[i] && !slices.Contains(found, imported) {
					found = append(found, imported)
				}
			}
		}
	}
	return found
}

func TestADistrictImportsOnlyThoseBeforeIt(t *testing.T) {
	rank := func(name string) int {
		rest, inside := strings.CutPrefix(name, "internal/")
		district, _, _ := strings.Cut(rest, "/")
		assert.True(t, !inside || slices.Contains(districts, district), "%s is in no district", name)
		if !inside {
			return -1
		}
		return slices.Index(districts, district)
	}
	for name, s := range sources(t) {
		most := rank(name)
		if strings.HasPrefix(name, "cmd/") || strings.HasPrefix(name, "enbsimtest/") {
			most = rank("internal/sandbox")
		} else if most < 0 {
			most = rank("internal/wire")
		}
		for _, imported := range s.imports {
			assert.True(t, rank(imported) <= most && imported != "enbsimtest", "%s imports %s", name, imported)
		}
	}
	var listed []string
	for _, m := range regexp.MustCompile("(?m)^\\| `internal/(\\w+)`").FindAllStringSubmatch(pages(t)["architecture.md"], -1) {
		listed = append(listed, m[1])
	}
	assert.Equal(t, districts, listed, "the architecture page lists them in order")
}

func TestAProtocolIsNamedOnlyWhereItIsSpoken(t *testing.T) {
	for name, s := range sources(t) {
		for protocol, places := range speakers {
			named := regexp.MustCompile(`(?i)\bwire\.` + protocol + `\b|["/]` + protocol + `"`).MatchString(s.text)
			speaks := slices.ContainsFunc(append(places, "internal/wire/"), func(place string) bool { return strings.HasPrefix(name, place) })
			assert.True(t, speaks || !named, "%s names %s; look it up in package wire", name, protocol)
		}
	}
}

func TestCoresAreApart(t *testing.T) {
	all := sources(t)
	for _, pkg := range below(all, "enb") {
		assert.NotRegexp(t, `^(os|io|net|log|syscall|context|math/rand)(/|$)|\.`, pkg, "the eNB has no I/O, clock or dependency")
	}
	for _, core := range []string{"mme", "cbc", "rnc", "handset"} {
		assert.NotContains(t, below(all, "internal/node/"+core), "scheduler", core)
	}
	for pkg, unwanted := range map[string]string{"internal/wire": "internal/node/trace", "internal/live/enbserver": "internal/sim"} {
		assert.NotContains(t, below(all, pkg), unwanted, pkg)
	}
}
