package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync/atomic"

	"github.com/enbsim/enbsim/internal/files/words"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// Name returns what messages call the input at path.
func Name(path string) string {
	if path == Stdin {
		return "standard input"
	}
	return path
}

var stdinTaken, stdinAwaited atomic.Bool

// AwaitsStdin reports whether a Read of standard input is under way.
func AwaitsStdin() bool { return stdinAwaited.Load() }

const (
	// MaxUnsized is the most that is read from a pipe or a device, whose end cannot be known before it is all in memory.
	MaxUnsized = 256 << 20
	// HeadSize is how much of a longer input ReadChecked shows first.
	HeadSize = 1 << 20
)

// Read returns the octets of a file or pipe, decompressed if they are gzip. It
// refuses more than limit octets, before or after decompression. Errors begin with
// the path; that of a missing file matches fs.ErrNotExist.
func Read(path string, limit int64) ([]byte, error) {
	return ReadChecked(path, limit, func([]byte) error { return nil })
}

// ReadChecked is Read, but lets check refuse a long input by its head, before memory is spent on the rest.
func ReadChecked(path string, limit int64, check func(head []byte) error) ([]byte, error) {
	data, err := read(path, limit, check)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = missing{}
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", words.Printable(Name(path)), err)
	}
	return data, nil
}

// missing has the same words on every system.
type missing struct{}

func (missing) Error() string { return "no such file" }
func (missing) Unwrap() error { return fs.ErrNotExist }

var gzipMagic = []byte{0x1f, 0x8b}

func read(path string, limit int64, check func([]byte) error) (data []byte, err error) {
	f := os.Stdin
	if path != Stdin {
		if f, err = os.Open(path); err != nil {
			return nil, err
		}
		defer f.Close()
	} else if stdinTaken.Swap(true) {
		return nil, errors.New("it can be read only once; give the other input as a file")
	} else {
		stdinAwaited.Store(true)
		defer stdinAwaited.Store(false)
	}
	info, err := f.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file")
	case info.Size() > limit:
		return nil, fmt.Errorf("the file has %d bytes, over the limit of %s", info.Size(), amount(limit))
	}
	most := limit
	if !info.Mode().IsRegular() {
		most = min(limit, MaxUnsized)
	}
	data, err = readUpTo(f, info.Size(), most, func(head []byte) error {
		if bytes.HasPrefix(head, gzipMagic) {
			return nil
		}
		return check(head)
	})
	switch {
	case err == errOverLimit && most < limit:
		return nil, fmt.Errorf("the input is over the limit of %s for a pipe or a device; a file may have %s", amount(most), amount(limit))
	case err == errOverLimit:
		return nil, fmt.Errorf("the input is over the limit of %s", amount(limit))
	case err == nil && bytes.HasPrefix(data, gzipMagic):
		return gunzip(data, limit, check)
	}
	return data, err
}

// gunzip measures before it keeps anything, since a small file can stand for any size.
func gunzip(data []byte, limit int64, check func([]byte) error) ([]byte, error) {
	var size int64
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		size, err = io.CopyN(io.Discard, z, limit+1)
	}
	switch {
	case err == nil:
		return nil, fmt.Errorf("decompressed, the file is over the limit of %s", amount(limit))
	case err != io.EOF:
		return nil, fmt.Errorf("the gzip data is damaged or cut short (%w)", err)
	}
	if err := z.Reset(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	return readUpTo(z, size, limit, check)
}

var errOverLimit = errors.New("over the limit")

// readUpTo reads in pieces, so that a refusal costs no more than the limit. A known size saves joining them.
func readUpTo(r io.Reader, size, limit int64, check func([]byte) error) ([]byte, error) {
	r = io.LimitReader(r, limit+1)
	piece, err := io.ReadAll(io.LimitReader(r, HeadSize))
	total := int64(len(piece))
	if err == nil && total == HeadSize {
		err = check(piece)
	}
	if err == nil && size > total {
		piece = append(make([]byte, 0, size+1), piece...)
	}
	pieces := [][]byte{piece}
	for err == nil && total >= HeadSize {
		if len(piece) == cap(piece) {
			piece, pieces = make([]byte, 0, HeadSize), append(pieces, nil)
		}
		var n int
		n, err = r.Read(piece[len(piece):cap(piece)])
		piece, total = piece[:len(piece)+n], total+int64(n)
		pieces[len(pieces)-1] = piece
	}
	switch {
	case err != nil && err != io.EOF:
		return nil, err
	case total > limit:
		return nil, errOverLimit
	case len(pieces) == 1:
		return piece, nil
	}
	return bytes.Join(pieces, nil), nil
}

func amount(n int64) string {
	if n > 0 && n%(1<<20) == 0 {
		return fmt.Sprintf("%d MiB", n>>20)
	}
	return fmt.Sprintf("%d bytes", n)
}
