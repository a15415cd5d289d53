//go:build linux || darwin

package outfile

import (
	"io"
	"io/fs"
	"os"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func mode(t *testing.T, path string) fs.FileMode {
	info, err := os.Lstat(path)
	require.NoError(t, err)
	return info.Mode()
}

func TestModes(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("usual", nil, 0o666))
	require.NoError(t, start(t, "out", "").Commit())
	assert.Equal(t, mode(t, "usual"), mode(t, "out"))
	require.NoError(t, os.Chmod("out", 0o640))
	require.NoError(t, start(t, "out", "").Commit())
	assert.Equal(t, fs.FileMode(0o640), mode(t, "out"))
}

func TestSymbolicLinks(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.MkdirAll("a/b", 0o700))
	require.NoError(t, os.Symlink("a/b", "short"))
	require.NoError(t, os.Symlink("../real", "a/b/link"))
	for _, text := range []string{"dangling", "existing"} {
		assert.Error(t, Distinct([]string{"short/link", "short/../real"}, nil), text)
		require.NoError(t, start(t, "short/link", text).Commit())
		assert.Equal(t, text, contents(t, "a/real"))
		assert.Equal(t, fs.ModeSymlink, mode(t, "a/b/link").Type())
	}
}

func TestPipeIsWrittenDirectly(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, syscall.Mkfifo("pipe", 0o600))
	r, err := os.OpenFile("pipe", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	require.NoError(t, err)
	defer r.Close()
	require.NoError(t, start(t, "pipe", "live").Commit())
	got, err := io.ReadAll(r)
	require.NoError(t, err)
	assert.Equal(t, "live", string(got))
	assert.Equal(t, fs.ModeNamedPipe, mode(t, "pipe").Type())
}

func TestRedirectedStandardOutputIsNotReplaced(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	require.NoError(t, err)
	defer log.Close()
	defer func(saved *os.File) { os.Stdout = saved }(os.Stdout)
	os.Stdout = log
	_, _ = log.WriteString("before ")
	require.NoError(t, start(t, "log", "output").Commit())
	_, _ = log.WriteString(" after")
	assert.Equal(t, "before output after", contents(t, "log"))
}
