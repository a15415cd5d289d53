package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"

	"github.com/enbsim/enbsim/internal/files/words"
)

// Read returns the octets of a file or pipe, decompressed if they are gzip. It
// refuses more than limit octets, before or after decompression. Errors begin with
// the path; that of a missing file matches fs.ErrNotExist.
func Read(path string, limit int64) ([]byte, error) {
	data, err := read(path, limit)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = missing{}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", words.Printable(path), err)
	}
	return data, nil
}

// missing has the same words on every system.
type missing struct{}

func (missing) Error() string { return "no such file" }
func (missing) Unwrap() error { return fs.ErrNotExist }

func read(path string, limit int64) ([]byte, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file")
	case info.Size() > limit:
		return nil, fmt.Errorf("the file has %d bytes, over the limit of %s", info.Size(), amount(limit))
	}
	data, err := readUpTo(f, info.Size(), limit)
	switch {
	case err != nil:
		return nil, err
	case int64(len(data)) > limit:
		return nil, fmt.Errorf("the input is over the limit of %s", amount(limit))
	case bytes.HasPrefix(data, []byte{0x1f, 0x8b}):
		return gunzip(data, limit)
	}
	return data, nil
}

func gunzip(data []byte, limit int64) ([]byte, error) {
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = readUpTo(z, 0, limit)
	}
	switch {
	case err != nil:
		return nil, fmt.Errorf("the gzip data is damaged or cut short (%w)", err)
	case int64(len(data)) > limit:
		return nil, fmt.Errorf("decompressed, the file is over the limit of %s", amount(limit))
	}
	return data, nil
}

// readUpTo stops one octet past the limit. A known size saves growing the buffer.
func readUpTo(r io.Reader, size, limit int64) ([]byte, error) {
	r = io.LimitReader(r, min(limit, math.MaxInt64-1)+1)
	if size <= 0 {
		return io.ReadAll(r)
	}
	buf := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buf.ReadFrom(r)
	return buf.Bytes(), err
}

func amount(n int64) string {
	if n > 0 && n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}
