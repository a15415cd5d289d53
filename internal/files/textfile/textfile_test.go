package textfile

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	utf "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/files/words"
)

func TestEveryEncodingReadsTheSame(t *testing.T) {
	random := testtool.Rand(1, 2)
	chars := []rune("a: \né津一🌊\ufffd")
	for _, e := range []encoding.Encoding{
		utf.UTF8, utf.UTF8BOM,
		utf.UTF16(utf.LittleEndian, utf.UseBOM), utf.UTF16(utf.BigEndian, utf.UseBOM),
		utf.UTF16(utf.LittleEndian, utf.IgnoreBOM), utf.UTF16(utf.BigEndian, utf.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for range 100 {
			want := "name: warning\ntext: "
			for range random.IntN(40) {
				want += string(chars[random.IntN(len(chars))])
			}
			data, err := e.NewEncoder().String(strings.ReplaceAll(want, "\n", []string{"\n", "\r\n", "\r"}[random.IntN(3)]))
			require.NoError(t, err)
			got, _, err := Decode([]byte(data))
			require.NoError(t, err, e)
			require.Equal(t, want, string(got), e)
		}
	}
}

func TestShortUTF16WithZerosOnBothSides(t *testing.T) {
	want := "a: 一一一一一一一一一一一一\n"
	for _, order := range []utf.Endianness{utf.LittleEndian, utf.BigEndian} {
		data, err := utf.UTF16(order, utf.IgnoreBOM).NewEncoder().String(want)
		require.NoError(t, err)
		got, _, err := Decode([]byte(data))
		require.NoError(t, err)
		assert.Equal(t, want, string(got))
	}
}

func TestALongInputIsReadWholeOrRefusedAtTheCostOfItsLimit(t *testing.T) {
	accept := func([]byte) error { return nil }
	want := bytes.Repeat([]byte("abcdefg"), HeadSize/2)
	for _, size := range []int{0, HeadSize + 1, len(want)} {
		got, err := readUpTo(bytes.NewReader(want), int64(size), int64(len(want)), accept)
		require.NoError(t, err)
		assert.True(t, bytes.Equal(want, got), size)
	}
	var bomb bytes.Buffer
	z := gzip.NewWriter(&bomb)
	for range 10 {
		_, _ = z.Write(want)
	}
	require.NoError(t, z.Close())
	testtool.InProportion(t, 0)
	_, err := readUpTo(bytes.NewReader(want), 0, 3<<20, accept)
	assert.ErrorIs(t, err, errOverLimit)
	_, err = gunzip(bomb.Bytes(), 32<<20, accept)
	assert.ErrorContains(t, err, "over the limit of 32 MiB")
}

func TestCleanTextIsNotCopied(t *testing.T) {
	data := []byte("a,b\n津\n")
	got, note, err := DecodeLegacy(data)
	require.NoError(t, err)
	assert.Same(t, &data[0], &got[0])
	assert.Empty(t, note)
}

func TestEncodingErrors(t *testing.T) {
	for in, want := range map[string]EncodingError{
		"a\r\nb\ré\xe9":                 {3, 2, ""},
		"\ufeff\xe9":                    {1, 1, ""},
		"\xff\xfea\x00\x00\xd8b\x00":    {1, 2, "UTF-16LE"},
		"\xfe\xff\x00\n\x00":            {2, 1, "UTF-16BE"},
		"\x00\x00\xfe\xff\x00\x11\x00a": {1, 1, "UTF-32BE"},
	} {
		_, _, err := Decode([]byte(in))
		assert.Equal(t, &want, err)
		assert.ErrorContains(t, err, "save it as UTF-8")
	}
}

func TestDecodeLegacy(t *testing.T) {
	got, note, err := DecodeLegacy([]byte("Z\xfcrich,\x80\r\n"))
	require.NoError(t, err)
	assert.Equal(t, "Zürich,€\n", string(got))
	assert.Contains(t, note, "Windows-1252")
}

func TestRead(t *testing.T) {
	dir := t.TempDir()
	file := func(name string, data []byte) string {
		path := filepath.Join(dir, name)
		require.NoError(t, os.WriteFile(path, data, 0o600))
		return path
	}
	text := bytes.Repeat([]byte("a"), 1000)
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	_, _ = z.Write(text)
	require.NoError(t, z.Close())
	for path, tooLarge := range map[string]string{
		file("plain.gz", text):             "has 1000 bytes, over the limit of 999 bytes",
		file("zipped.csv", zipped.Bytes()): "decompressed, the file is over the limit of 999 bytes",
	} {
		got, err := Read(path, 1000)
		require.NoError(t, err)
		assert.Equal(t, text, got)
		_, err = Read(path, 999)
		assert.ErrorContains(t, err, tooLarge)
	}
	_, err := Read(file("cut", zipped.Bytes()[:zipped.Len()-3]), 1000)
	assert.ErrorContains(t, err, "damaged or cut short")
	_, err = Read(dir, 1)
	assert.EqualError(t, err, dir+": this is a folder; name a file")
	_, err = Read("absent.yaml", 1)
	assert.EqualError(t, err, "absent.yaml: no such file")
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestReadPipe(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no /dev/fd")
	}
	through := func(limit int64) ([]byte, error) {
		r, w, err := os.Pipe()
		require.NoError(t, err)
		defer r.Close()
		_, _ = w.WriteString("abc")
		require.NoError(t, w.Close())
		return Read(fmt.Sprint("/dev/fd/", r.Fd()), limit)
	}
	got, err := through(3)
	require.NoError(t, err)
	assert.Equal(t, "abc", string(got))
	_, err = through(2)
	assert.ErrorContains(t, err, "over the limit of 2 bytes")
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\n", "\xff\xfea\x00", "\x00a\x00b", "\xff\xfe\x00\x00a\x00\x00\x00", "\xe9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		testtool.InProportion(t, len(data))
		before := string(data)
		for _, decode := range []func([]byte) ([]byte, string, error){Decode, DecodeLegacy} {
			text, _, err := decode(data)
			if err != nil {
				require.IsType(t, &EncodingError{}, err)
			}
			require.True(t, utf8.Valid(text))
			require.NotContains(t, string(text), "\r")
		}
		require.Equal(t, before, string(data))
		require.False(t, strings.ContainsFunc(words.Printable(before), unicode.IsControl))
	})
}
