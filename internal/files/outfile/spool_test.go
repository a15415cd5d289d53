package outfile

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const recordSize, overflow = 1000, maxSpooled/recordSize + 500

func writeRecords(w io.Writer, count int) {
	for i := range count {
		fmt.Fprintf(w, "%0*d\n", recordSize-1, i)
	}
}

func TestAReaderThatResumesGetsWholeRecordsAndTheRestIsCounted(t *testing.T) {
	r, w := io.Pipe()
	stalls, dropped := 0, make(chan int, 1)
	s := NewSpool(w, Reports{Stalled: func() { stalls++ }, Dropped: func(n int) { dropped <- n }})
	writeRecords(s, overflow)
	assert.Equal(t, 1, stalls)
	lines := bufio.NewScanner(r)
	const kept = maxSpooled / recordSize
	for i := range kept {
		require.True(t, lines.Scan())
		require.Equal(t, fmt.Sprintf("%0*d", recordSize-1, i), lines.Text())
	}
	assert.Equal(t, overflow-kept, <-dropped)
	fmt.Fprintln(s, "again")
	require.True(t, lines.Scan())
	assert.Equal(t, "again", lines.Text())
	assert.NoError(t, s.Close())
}

func TestCloseGivesUpOnAStalledReader(t *testing.T) {
	r, w := io.Pipe()
	defer r.Close()
	dropped := 0
	s := NewSpool(w, Reports{Dropped: func(n int) { dropped += n }})
	writeRecords(s, 7)
	assert.NoError(t, s.Close())
	assert.Equal(t, 7, dropped)
}

func TestAStreamReplacesAFileOnlyOnceItBeginsAndDropsNothing(t *testing.T) {
	old, fresh := filepath.Join(t.TempDir(), "old"), filepath.Join(t.TempDir(), "fresh")
	require.NoError(t, os.WriteFile(old, []byte("earlier"), 0o600))
	for _, path := range []string{old, fresh} {
		s, err := OpenStream(path, Reports{})
		require.NoError(t, err)
		writeRecords(s, 1)
		require.NoError(t, s.Close())
	}
	assert.NoFileExists(t, fresh)
	data, _ := os.ReadFile(old)
	assert.Equal(t, "earlier", string(data))

	s, err := OpenStream(old, Reports{})
	require.NoError(t, err)
	s.Begin()
	writeRecords(s, overflow)
	require.NoError(t, s.Close())
	data, _ = os.ReadFile(old)
	assert.Equal(t, overflow*recordSize, len(data))
	assert.True(t, strings.HasPrefix(string(data), "0000000"))
}
