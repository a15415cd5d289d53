// Package record streams a run or a server's work into the files of --pcap and --events.
package record

import (
	"cmp"
	"io"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/node/observe"
)

// Sinks is an observe.Sink that makes one Write of each record. With no file to write, its Tee is empty.
type Sinks struct {
	observe.Tee
	capture *Capture
	events  *Events
}

func (s *Sinks) open(pcap, events string, origin time.Time, create func(path string) (io.Writer, error)) error {
	if pcap != "" {
		w, err := create(pcap)
		if err != nil {
			return err
		}
		s.capture = NewCapture(w, origin)
		s.Tee = append(s.Tee, s.capture)
	}
	if events != "" {
		w, err := create(events)
		if err != nil {
			return err
		}
		s.events = NewEvents(w)
		s.Tee = append(s.Tee, s.events)
	}
	return nil
}

// Start opens a run on a network, which may be nil. previous is how long the run before it lasted, if there was one.
func (s *Sinks) Start(name string, n *cells.Network, previous cells.Time) {
	if s.capture != nil {
		s.capture.Start(n, previous)
	}
	if s.events != nil {
		s.events.Start(name, n)
	}
}

// Datagram puts another's MAC frame in the capture, if there is one. index tells its cell from others.
func (s *Sinks) Datagram(at cells.Time, index int, payload []byte) {
	if s.capture != nil {
		s.capture.Datagram(at, index, payload)
	}
}

func (s *Sinks) err() error {
	if s.capture == nil {
		return nil
	}
	return s.capture.Err()
}

// Recorder is the recorder of runs in virtual time. Its files appear whole or not at all.
type Recorder struct {
	Sinks
	files   []*outfile.File
	failure error
	onError func()
}

// Open creates the files that have a path. Time 0 is stamped origin. onError is called if a write fails.
func Open(pcap, events string, origin time.Time, onError func()) (*Recorder, error) {
	r := &Recorder{onError: onError}
	if err := r.open(pcap, events, origin, r.create); err != nil {
		r.Abort()
		return nil, err
	}
	return r, nil
}

func (r *Recorder) create(path string) (io.Writer, error) {
	f, err := outfile.Create(path)
	if err != nil {
		return nil, err
	}
	r.files = append(r.files, f)
	return watched{f, r}, nil
}

type watched struct {
	io.Writer
	recorder *Recorder
}

func (w watched) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if r := w.recorder; err != nil && r.failure == nil {
		r.failure = err
		r.onError()
	}
	return n, err
}

// Commit puts the files in place, unless a write has failed.
func (r *Recorder) Commit() error {
	defer r.Abort()
	err := cmp.Or(r.failure, r.err())
	for i := 0; i < len(r.files) && err == nil; i++ {
		err = r.files[i].Commit()
	}
	return err
}

// Abort removes whatever has not been committed.
func (r *Recorder) Abort() {
	for _, f := range r.files {
		f.Abort()
	}
}
