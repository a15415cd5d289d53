package web

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"time"
)

// A stream has no queue. At each tick it reads what has changed, so one that is slow only skips states.
const (
	maxStreams   = 32
	tick         = 200 * time.Millisecond
	heartbeat    = 10 * time.Second
	stallTimeout = 10 * time.Second
)

// event appends a server-sent event. JSON has no raw line ends, so one data line holds it.
func event[T any](out *bytes.Buffer, name string, v T) {
	fmt.Fprintf(out, "event: %s\ndata: ", name)
	json.NewEncoder(out).Encode(v)
	out.WriteByte('\n')
}

func (s *Server) events(w http.ResponseWriter, r *http.Request) {
	defer s.streams.Add(-1)
	if s.streams.Add(1) > maxStreams {
		fail(w, refuse(http.StatusServiceUnavailable, "%d event streams are open, which is the limit", maxStreams))
		return
	}
	q := request{Request: r}.query()
	version := number[int64](q, "after", 0, math.MaxInt64)
	if q.err != nil {
		fail(w, q.err)
		return
	}
	w.Header().Set("Content-Type", "text/event-stream")
	control, ticker := http.NewResponseController(w), s.config.Clock.Ticker(tick)
	defer ticker.Stop()
	control.SetReadDeadline(time.Time{})
	var last []byte
	for quiet := time.Duration(0); ; quiet += tick {
		var out, state bytes.Buffer
		event(&state, "status", s.status())
		rows, latest := s.monitor.Rows(version)
		for _, row := range rows {
			event(&out, "row", row)
		}
		if version = latest; len(rows) > 0 || quiet >= heartbeat || !bytes.Equal(state.Bytes(), last) {
			last, quiet = state.Bytes(), 0
			out.Write(last)
			control.SetWriteDeadline(time.Now().Add(stallTimeout))
			if _, err := w.Write(out.Bytes()); err != nil || control.Flush() != nil {
				return
			}
		}
		select {
		case <-ticker.C:
		case <-r.Context().Done():
			return
		}
	}
}
