// Package docs keeps the README and the manual true.
package docs

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/scenarios"
)

// pages returns the README and every page of the manual, by path from here.
func pages(t *testing.T) map[string]string {
	names, err := filepath.Glob("*.md")
	require.NoError(t, err)
	texts := map[string]string{}
	for _, name := range append(names, "../README.md") {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		texts[name] = strings.ReplaceAll(string(text), "\r\n", "\n")
	}
	return texts
}

func TestTheBinaryHasEveryExample(t *testing.T) {
	require.NoError(t, fs.WalkDir(os.DirFS("../scenarios"), ".", func(name string, _ fs.DirEntry, err error) error {
		if err == nil && filepath.Ext(name) != ".go" {
			_, err = fs.Stat(scenarios.FS, name)
		}
		return err
	}))
}

func TestEveryLinkLeadsSomewhereAndTheREADMEListsEveryPage(t *testing.T) {
	all := pages(t)
	for name, text := range all {
		if !strings.Contains(name, "README") {
			assert.Contains(t, all["../README.md"], "(docs/"+name+")")
		}
		for _, m := range regexp.MustCompile(`\]\(([^):#]*)(#[^)]*)?\)`).FindAllStringSubmatch(text, -1) {
			target := filepath.Join(filepath.Dir(name), cmp.Or(m[1], filepath.Base(name)))
			_, err := os.Stat(target)
			if assert.NoError(t, err, "in %s", name) && m[2] != "" {
				assert.Contains(t, anchors(t, target), m[2], "in %s, a link to %s", name, target)
			}
		}
	}
}

// anchors returns those that GitHub makes of a page's headings.
func anchors(t *testing.T, path string) (found []string) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	for _, m := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(strings.ToLower(string(text)), -1) {
		found = append(found, "#"+strings.ReplaceAll(regexp.MustCompile(`[^\w -]`).ReplaceAllString(m[1], ""), " ", "-"))
	}
	return found
}
