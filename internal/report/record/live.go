package record

import (
	"errors"
	"io"
	"log/slog"
	"time"

	"github.com/enbsim/enbsim/internal/files/outfile"
)

// Live is a server's recorder. Its files are written in place, and no reader can hold it up.
type Live struct {
	Sinks
	streams []*outfile.Stream
}

// OpenLive is Open for a server. What is dropped goes to log. onError is called if a write fails, unless only because its reader left.
func OpenLive(pcap, events string, origin time.Time, log *slog.Logger, onError func()) (*Live, error) {
	l := new(Live)
	err := l.open(pcap, events, origin, func(path string) (io.Writer, error) {
		log := log.With("file", path)
		s, err := outfile.OpenStream(path, outfile.Reports{
			Stalled: func() { log.Warn("the recording's reader has stalled, so records are being dropped") },
			Dropped: func(n int) { log.Warn("records were dropped", "count", n) },
			Failed: func(err error) {
				if outfile.ReaderGone(err) {
					log.Warn("the recording's reader has gone, so the rest is dropped")
				} else {
					onError()
				}
			},
		})
		if err == nil {
			l.streams = append(l.streams, s)
		}
		return s, err
	})
	if err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

// Begin replaces what the files held. It is for when nothing more can keep the server from starting.
func (l *Live) Begin() {
	for _, s := range l.streams {
		s.Begin()
	}
}

// Close ends the files. They keep all that was written, whatever the error.
func (l *Live) Close() error {
	errs := []error{l.err()}
	for _, s := range l.streams {
		if err := s.Close(); !outfile.ReaderGone(err) {
			errs = append(errs, err)
		}
	}
	return errors.Join(errs...)
}
