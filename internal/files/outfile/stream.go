package outfile

import (
	"errors"
	"io/fs"
	"os"
	"sync"
	"syscall"
)

// Stream is an output that is written in place as records come, so that it can be followed, and outlives a crash.
type Stream struct {
	*Spool
	path    string
	file    *os.File // nil for a FIFO that has no reader yet
	shared  bool     // file is a standard stream, which stays open
	created bool
	begin   sync.Once
}

// OpenStream checks that path can be written. What is there stays until Begin, since
// a server that cannot start must not cost the recording of the one that runs.
func OpenStream(path string, reports Reports) (*Stream, error) {
	s := &Stream{path: path}
	if err := s.open(); err != nil {
		return nil, explain(path, err)
	}
	if failed := reports.Failed; failed != nil {
		reports.Failed = func(err error) { failed(explain(path, err)) }
	}
	s.Spool = newSpool(s.file != nil && regular(s.file) != nil, reports)
	return s, nil
}

func (s *Stream) open() error {
	if s.file = standard(s.path); s.file != nil {
		s.shared = true
		return nil
	}
	info, err := os.Stat(s.path)
	switch s.created = errors.Is(err, fs.ErrNotExist); {
	case err == nil && info.IsDir():
		return errFolder
	case err == nil && info.Mode()&fs.ModeNamedPipe != 0:
		if s.file, err = os.OpenFile(s.path, os.O_WRONLY|syscall.O_NONBLOCK, 0); errors.Is(err, syscall.ENXIO) {
			return nil
		} else if err == nil {
			err = block(s.file)
		}
		return err
	}
	s.file, err = os.OpenFile(s.path, os.O_WRONLY|os.O_CREATE, 0o666)
	return err
}

// Begin empties the file, and starts writing.
func (s *Stream) Begin() { s.begin.Do(func() { go s.write() }) }

func (s *Stream) write() {
	f, err := s.file, error(nil)
	if f == nil {
		f, err = os.OpenFile(s.path, os.O_WRONLY, 0) // waits for a reader
	} else if s.disk && !s.shared {
		err = f.Truncate(0)
	}
	if err != nil {
		s.fail(err)
		close(s.done)
		return
	}
	if s.run(f); !s.disk && !s.shared {
		f.Close()
	}
}

// Close ends the output. If it never began, the path is left as it was found.
func (s *Stream) Close() error {
	var err error
	begun := true
	if s.begin.Do(func() { begun = false }); begun {
		err = s.Spool.Close()
	}
	// A pipe's own goroutine closes it, as that may be held up in a write.
	if s.file != nil && !s.shared && (s.disk || !begun) {
		if closing := s.file.Close(); err == nil {
			err = closing
		}
	}
	if target, unresolved := resolve(s.path); !begun && s.created && unresolved == nil {
		os.Remove(target)
	}
	return explain(s.path, err)
}
