package outfile

import (
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func start(t *testing.T, path, text string) *File {
	f, err := Create(path)
	require.NoError(t, err)
	t.Cleanup(f.Abort)
	_, err = io.WriteString(f, text)
	require.NoError(t, err)
	return f
}

func contents(t *testing.T, path string) string {
	b, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(b)
}

func listing(t *testing.T) []string {
	names, err := filepath.Glob("*")
	require.NoError(t, err)
	return names
}

func TestOnlyCommitChangesTheTarget(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("out", []byte("old"), 0o600))
	f := start(t, "out", "new")
	require.NoError(t, f.Flush())
	assert.Equal(t, "old", contents(t, "out"))
	f.Abort()
	assert.Error(t, f.Commit())
	assert.Equal(t, "old", contents(t, "out"))
	assert.Equal(t, []string{"out"}, listing(t))

	f = start(t, "out", "new")
	require.NoError(t, f.Commit())
	f.Abort()
	assert.Equal(t, "new", contents(t, "out"))
	assert.Equal(t, []string{"out"}, listing(t))
	_, err := f.Write([]byte("late"))
	assert.Error(t, err)
}

func TestFailedCommitLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	f := start(t, "out", "new")
	require.NoError(t, os.Mkdir("out", 0o700))
	assert.ErrorContains(t, f.Commit(), "cannot write out: ")
	assert.Equal(t, []string{"out"}, listing(t))
}

func TestCreateErrors(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, want := range map[string]string{"no/out": "cannot write no/out: its folder does not exist", "no/": "does not exist", ".": "it is a folder", "": "name is empty"} {
		_, err := Create(path)
		assert.ErrorContains(t, err, want)
	}
}

func TestDistinct(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	require.NoError(t, os.WriteFile("in", nil, 0o600))
	require.NoError(t, os.Link("in", "hard"))
	for _, out := range []string{"in", "./in", "hard", filepath.Join(dir, "in")} {
		assert.ErrorContains(t, Distinct([]string{"a", out}, []string{"in"}), "would overwrite the input in")
	}
	assert.ErrorContains(t, Distinct([]string{"a", filepath.Join(dir, "a")}, nil), "are the same file")
	assert.NoError(t, Distinct([]string{"a", "b", "", "", os.DevNull, os.DevNull}, []string{"in", ""}))
}
