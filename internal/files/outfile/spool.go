package outfile

import (
	"io"
	"os"
	"sync"
	"time"
)

const (
	// maxSpooled is how many octets wait for a reader.
	maxSpooled = 16 << 20
	// atomicWrite is the most that a pipe takes whole or not at all (PIPE_BUF on Linux), and diskWrite is what suits a file.
	atomicWrite = 4096
	diskWrite   = 64 << 10
	// At the end a reader is waited for while it takes something every patience, and for lastCall at most.
	patience = 200 * time.Millisecond
	lastCall = 2 * time.Second
)

// Reports are how a Spool says what became of its records. Each may be nil, and may write to the Spool.
type Reports struct {
	// Stalled is called when dropping begins, and Dropped with the count when it ends.
	Stalled func()
	Dropped func(records int)
	// Failed is called with the error that ends all writing.
	Failed func(error)
}

// Spool writes records as soon as it can, from a goroutine of its own. Each Write is one record, which
// is kept or dropped whole. It waits for a disk, but never for a reader. It is safe for concurrent use.
type Spool struct {
	reports  Reports
	disk     bool
	progress chan struct{}
	done     chan struct{}

	mu      sync.Mutex
	changed sync.Cond
	queue   []*parcel // the first is being written, if busy
	busy    bool
	octets  int
	dropped int // and not yet reported
	closing bool
	ended   bool
	err     error
}

// parcel is the records of one write.
type parcel struct {
	data []byte
	ends []int
}

// NewSpool starts writing to w.
func NewSpool(w io.Writer, reports Reports) *Spool {
	s := newSpool(regular(w) != nil, reports)
	go s.run(w)
	return s
}

func newSpool(disk bool, reports Reports) *Spool {
	s := &Spool{reports: reports, disk: disk, progress: make(chan struct{}, 1), done: make(chan struct{})}
	s.changed.L = &s.mu
	return s
}

// regular returns nil unless w is a file on a disk.
func regular(w io.Writer) *os.File {
	if f, ok := w.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return f
		}
	}
	return nil
}

// Write takes a record. It never fails: the Reports say what is lost.
func (s *Spool) Write(record []byte) (int, error) {
	if s.add(record) && s.reports.Stalled != nil {
		s.reports.Stalled()
	}
	return len(record), nil
}

// add reports whether this is the first record to be dropped for want of room.
func (s *Spool) add(record []byte) (stalled bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	full := func() bool { return s.octets > 0 && s.octets+len(record) > maxSpooled }
	for s.disk && full() && !s.ended {
		s.changed.Wait()
	}
	if s.ended || full() {
		s.dropped++
		return s.dropped == 1 && !s.ended
	}
	most, n := atomicWrite, len(s.queue)
	if s.disk {
		most = diskWrite
	}
	if n == 0 || n == 1 && s.busy || len(s.queue[n-1].data)+len(record) > most {
		s.queue = append(s.queue, new(parcel))
	}
	p := s.queue[len(s.queue)-1]
	p.data, s.octets = append(p.data, record...), s.octets+len(record)
	p.ends = append(p.ends, len(p.data))
	s.changed.Broadcast()
	return false
}

func (s *Spool) run(w io.Writer) {
	defer close(s.done)
	for p := s.next(); p != nil; p = s.next() {
		if n, err := w.Write(p.data); err != nil {
			p.cutBack(w, n)
			s.fail(err)
			return
		}
		s.report(s.written())
		select {
		case s.progress <- struct{}{}:
		default:
		}
	}
}

// next waits for something to write, and returns nil when there will be no more.
func (s *Spool) next() *parcel {
	s.mu.Lock()
	defer s.mu.Unlock()
	for len(s.queue) == 0 && !s.closing {
		s.changed.Wait()
	}
	if s.busy = len(s.queue) > 0; !s.busy {
		return nil
	}
	return s.queue[0]
}

// written ends a write. If the reader has caught up, it returns how many records it missed.
func (s *Spool) written() (dropped int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return 0
	}
	s.octets -= len(s.queue[0].data)
	s.queue[0], s.queue, s.busy = nil, s.queue[1:], false
	if s.changed.Broadcast(); len(s.queue) == 0 {
		dropped, s.dropped = s.dropped, 0
	}
	return dropped
}

// cutBack removes from a file the part of a record that a write of only n octets left.
func (p *parcel) cutBack(w io.Writer, n int) {
	whole := 0
	for _, end := range p.ends {
		if end <= n {
			whole = end
		}
	}
	if f := regular(w); f != nil && n > whole {
		if at, err := f.Seek(int64(whole-n), io.SeekCurrent); err == nil {
			_ = f.Truncate(at) // the write's own error is the one to report
		}
	}
}

// end counts what still waits as dropped, and reports whether it is the first to.
func (s *Spool) end(err error) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.ended {
		return false
	}
	for _, p := range s.queue {
		s.dropped += len(p.ends)
	}
	s.ended, s.err, s.queue = true, err, nil
	s.changed.Broadcast()
	return true
}

func (s *Spool) fail(err error) {
	if s.end(err) && s.reports.Failed != nil {
		s.reports.Failed(err)
	}
}

func (s *Spool) report(dropped int) {
	if dropped > 0 && s.reports.Dropped != nil {
		s.reports.Dropped(dropped)
	}
}

// Close writes what waits, but gives up on a reader that has stalled. It returns the error that ended the writing, if one did.
func (s *Spool) Close() error {
	s.mu.Lock()
	s.closing = true
	s.changed.Broadcast()
	s.mu.Unlock()
	if s.disk {
		<-s.done
	}
	for last, waiting := time.After(lastCall), true; waiting; {
		waiting = false
		select {
		case <-s.progress:
			waiting = true
		case <-s.done:
		case <-last:
		case <-time.After(patience):
		}
	}
	s.end(nil)
	s.mu.Lock()
	dropped, err := s.dropped, s.err
	s.dropped = 0
	s.mu.Unlock()
	s.report(dropped)
	return err
}
