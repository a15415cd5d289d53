// Package record streams a run into the files of --pcap and --events, which appear whole or not at all.
package record

import (
	"errors"
	"io"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/outfile"
	"github.com/enbsim/enbsim/internal/node/observe"
)

// Recorder is an observe.Sink. With no file to write, its Tee is empty.
type Recorder struct {
	observe.Tee
	capture *Capture
	events  *Events
	files   []*outfile.File
	err     error
	onError func()
}

// Open creates the files that have a path. Time 0 is stamped origin. onError is called if a write fails.
func Open(pcap, events string, origin time.Time, onError func()) (*Recorder, error) {
	r := &Recorder{onError: onError}
	if pcap != "" {
		r.capture = NewCapture(r.create(pcap), origin)
		r.Tee = append(r.Tee, r.capture)
	}
	if events != "" {
		r.events = NewEvents(r.create(events))
		r.Tee = append(r.Tee, r.events)
	}
	if r.err != nil {
		r.Abort()
		return nil, r.err
	}
	return r, nil
}

func (r *Recorder) create(path string) io.Writer {
	f, err := outfile.Create(path)
	if err != nil {
		r.err = errors.Join(r.err, err)
		return io.Discard
	}
	r.files = append(r.files, f)
	return watched{f, r}
}

type watched struct {
	io.Writer
	recorder *Recorder
}

func (w watched) Write(p []byte) (int, error) {
	n, err := w.Writer.Write(p)
	if r := w.recorder; err != nil && r.err == nil {
		r.err = err
		r.onError()
	}
	return n, err
}

// Start opens a run on a network, which may be nil. previous is how long the run before it lasted, if there was one.
func (r *Recorder) Start(name string, n *cells.Network, previous cells.Time) {
	if r.capture != nil {
		r.capture.Start(n, previous)
	}
	if r.events != nil {
		r.events.Start(name, n)
	}
}

// Commit puts the files in place, unless a write has failed.
func (r *Recorder) Commit() error {
	defer r.Abort()
	if r.capture != nil && r.err == nil {
		r.err = r.capture.Flush()
	}
	for i := 0; i < len(r.files) && r.err == nil; i++ {
		r.err = r.files[i].Commit()
	}
	return r.err
}

// Abort removes whatever has not been committed.
func (r *Recorder) Abort() {
	for _, f := range r.files {
		f.Abort()
	}
}
