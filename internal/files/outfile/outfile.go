// Package outfile writes output files: whole or not at all, or for a server in place and record by record.
package outfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/enbsim/enbsim/internal/files/words"
)

// File is a buffered output that appears at its path on Commit. It is not safe for concurrent use.
type File struct {
	path   string // as the user gave it
	target string // what the temporary file replaces; empty when writing directly
	file   *os.File
	buf    *bufio.Writer
	shared bool // file is a standard stream, which stays open
	done   bool
}

// Create starts an output in a temporary file beside its target. A device, a pipe
// or the process's own standard output cannot be replaced, and is written directly.
func Create(path string) (*File, error) {
	f := &File{path: path}
	if err := f.open(); err != nil {
		return nil, f.explain(err)
	}
	f.buf = bufio.NewWriterSize(direct{f}, 64<<10)
	return f, nil
}

// direct lets the reader of a standard stream leave early, so that the other outputs are still written.
type direct struct{ *File }

func (d direct) Write(p []byte) (int, error) {
	n, err := d.file.Write(p)
	if d.shared && ReaderGone(err) {
		return len(p), nil
	}
	return n, err
}

var errFolder = errors.New("it is a folder; name a file")

// standard returns the standard stream that path names, or nil. /dev/stdout leads to a regular file when the shell redirects to one.
func standard(path string) *os.File {
	if path == Stdout {
		return os.Stdout
	}
	if info, err := os.Stat(path); err == nil {
		for _, stream := range []*os.File{os.Stdout, os.Stderr} {
			if s, err := stream.Stat(); err == nil && os.SameFile(s, info) {
				return stream
			}
		}
	}
	return nil
}

func (f *File) open() error {
	if f.file = standard(f.path); f.file != nil {
		f.shared = true
		return nil
	}
	info, err := os.Stat(f.path)
	switch {
	case f.path == "":
		return errors.New("the file name is empty")
	case errors.Is(err, fs.ErrNotExist):
		return f.openTemporary()
	case err != nil:
		return err
	case info.IsDir():
		return errFolder
	}
	// Opening also refuses a read-only file, which a rename would replace.
	if f.file, err = os.OpenFile(f.path, os.O_WRONLY, 0); err != nil || !info.Mode().IsRegular() {
		return err
	}
	f.file.Close()
	if err := f.openTemporary(); err != nil {
		return err
	}
	_ = f.file.Chmod(info.Mode().Perm()) // some file systems have no modes
	return nil
}

func (f *File) openTemporary() (err error) {
	if f.target, err = resolve(f.path); err != nil {
		return err
	}
	// Unlike os.CreateTemp, this leaves the permissions to the umask.
	name := filepath.Join(filepath.Dir(f.target), ".enbsim-"+rand.Text()+".tmp")
	f.file, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return err
}

// resolve returns the absolute path after symbolic links, even if the file itself
// does not exist yet. It cleans no path before its links, since link/.. is not ".".
func resolve(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		dir, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		if !filepath.IsAbs(dir) {
			if dir, err = absolute(dir); err != nil {
				return "", err
			}
		}
		path = filepath.Join(dir, name)
		link, err := os.Readlink(path)
		if err != nil {
			return path, nil
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", errors.New("too many symbolic links")
}

// absolute resolves the working directory first, because the shell's name for it may hold links.
func absolute(dir string) (string, error) {
	if !filepath.IsLocal(dir) && dir[0] != '.' { // Windows: \dir or C:dir
		return filepath.Abs(dir)
	}
	wd, err := os.Getwd()
	if err == nil {
		wd, err = filepath.EvalSymlinks(wd)
	}
	return filepath.Join(wd, dir), err
}

// Write implements io.Writer. After an error, every later call and Commit fail.
func (f *File) Write(p []byte) (int, error) {
	if f.done {
		return 0, f.explain(fs.ErrClosed)
	}
	n, err := f.buf.Write(p)
	return n, f.explain(err)
}

// Flush empties the buffer, so that the reader of a pipe sees what was written.
func (f *File) Flush() error { return f.explain(f.buf.Flush()) }

// Commit puts the output in place. If it fails, what was at the path is untouched.
func (f *File) Commit() error {
	if f.done {
		return f.explain(fs.ErrClosed)
	}
	defer f.Abort()
	err := f.buf.Flush()
	if err == nil && !f.shared {
		err = f.file.Close()
	}
	if err == nil && f.target != "" {
		err = os.Rename(f.file.Name(), f.target)
	}
	f.done = err == nil
	return f.explain(err)
}

// Abort discards the output. It does nothing after Commit, so it can be deferred.
func (f *File) Abort() {
	if f.done {
		return
	}
	f.done = true
	if !f.shared {
		f.file.Close()
	}
	if f.target != "" {
		os.Remove(f.file.Name())
	}
}

func (f *File) explain(err error) error { return explain(f.path, err) }

// explain names the user's path in place of the temporary file.
func explain(path string, err error) error {
	switch e := err.(type) {
	case nil:
		return nil
	case *fs.PathError:
		err = e.Err
	case *os.LinkError:
		err = e.Err
	}
	if errors.Is(err, fs.ErrNotExist) {
		err = errors.New("its folder does not exist")
	}
	if path == Stdout {
		path = "standard output"
	}
	return fmt.Errorf("cannot write %s: %w", words.Printable(path), err)
}
