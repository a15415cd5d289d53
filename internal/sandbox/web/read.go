package web

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/pws"
)

// Limits of answers.
const (
	maxPage         = 1000
	maxCaptureCells = 256
	maxCapture      = 64 << 20
)

func (s *Server) routes() {
	route(s, "GET /healthz", func(request) (file, error) { return file{kind: "text/plain; charset=utf-8", data: []byte("ok\n")}, nil })
	route(s, "GET /metrics", s.metrics)
	route(s, "GET /api/status", func(request) (status, error) { return s.status(), nil })
	route(s, "GET /api/cells", s.cells)
	route(s, "GET /api/groups", s.groups)
	route(s, "GET /api/map", func(request) ([]monitor.Place, error) { return s.monitor.Places(), nil })
	route(s, "GET /api/states", s.states)
	route(s, "GET /api/timeline", s.timeline)
	route(s, "GET /api/ladder", s.ladder)
	route(s, "GET /api/ladder/{id}", s.row)
	route(s, "GET /api/capture", s.capture)
	route(s, "POST /api/decode", s.decode)
	routeUpTo(s, "POST /api/audit", maxAuditBody, s.audit)
	s.mux.HandleFunc("GET /api/events", s.events)
	if s.config.Pool != nil {
		route(s, "GET /api/misbehaviour", s.rules)
		route(s, "POST /api/misbehaviour", s.misbehave)
	}
	if s.config.Sandbox == nil {
		route(s, "POST /api/steps", s.outage)
		return
	}
	route(s, "GET /api/names", names)
	route(s, "GET /api/steps", s.steps)
	route(s, "POST /api/steps", func(r request) (sandbox.Step, error) { return s.config.Sandbox.Do(r.body) })
	route(s, "POST /api/preview", func(r request) (sandbox.Preview, error) { return s.config.Sandbox.Preview(r.Context(), r.body) })
	route(s, "GET /api/warnings", func(request) (sandbox.Warnings, error) { return s.config.Sandbox.Warnings(), nil })
	route(s, "GET /api/service_areas", s.serviceAreas)
	route(s, "POST /api/area", s.area)
	route(s, "POST /api/cap", s.alert)
	route(s, "POST /api/clock", s.clock)
	route(s, "GET /api/scenario", s.scenario)
}

// query reads a request's parameters, and keeps the first mistake.
type query struct {
	url.Values
	err error
}

func (r request) query() *query { return &query{Values: r.URL.Query()} }

func number[T ~int | ~int64 | ~uint16](q *query, name string, fallback, most T) T {
	if !q.Has(name) {
		return fallback
	}
	n, err := strconv.ParseInt(q.Get(name), 10, 64)
	if (err != nil || n < 0 || n > int64(most)) && q.err == nil {
		q.err = fmt.Errorf("%s is a whole number from 0 to %d, not %.40q", name, int64(most), q.Get(name))
	}
	return T(n)
}

func (q *query) position() pws.Optional[cells.Position] {
	if !q.Has("lat") && !q.Has("lon") {
		return pws.Optional[cells.Position]{}
	}
	lat, badLat := strconv.ParseFloat(q.Get("lat"), 64)
	lon, badLon := strconv.ParseFloat(q.Get("lon"), 64)
	p := cells.Position{Lat: lat, Lon: lon}
	if cmp.Or(badLat, badLon) != nil || !p.Valid() {
		q.err = errors.New("lat and lon go together, and are degrees within 90 and 180 of zero")
	}
	return pws.Some(p)
}

func (q *query) page() (filter string, offset, limit int) {
	if filter = q.Get("filter"); len(strings.Fields(filter)) > 16 {
		q.err = errors.New("a filter has at most 16 words")
	}
	return filter, number(q, "offset", 0, math.MaxInt32), number(q, "limit", 100, maxPage)
}

func (s *Server) cells(r request) (p monitor.Page[monitor.Cell], err error) {
	q := r.query()
	if filter, offset, limit := q.page(); q.err == nil {
		p = s.monitor.Cells(filter, offset, limit)
	}
	return p, q.err
}

func (s *Server) groups(r request) (p monitor.Page[monitor.Group], err error) {
	q := r.query()
	if filter, offset, limit := q.page(); q.err == nil {
		return s.monitor.Groups(q.Get("by"), filter, offset, limit)
	}
	return p, q.err
}

func (s *Server) serviceAreas(r request) (p monitor.Page[sandbox.ServiceArea], err error) {
	q := r.query()
	if filter, offset, limit := q.page(); q.err == nil {
		p = s.config.Sandbox.ServiceAreas(filter, offset, limit)
	}
	return p, q.err
}

func (s *Server) states(r request) (map[string]string, error) {
	q := r.query()
	if filter, _, _ := q.page(); q.err == nil {
		return map[string]string{"states": string(s.monitor.States(filter))}, nil
	}
	return nil, q.err
}

func (s *Server) lookup(label string) (cells.Ref, error) {
	ref, err := s.monitor.Network().Lookup(label)
	if err != nil {
		err = refuse(http.StatusNotFound, "cell: %v", err)
	}
	return ref, err
}

type timeline struct {
	*monitor.Timeline
	State monitor.Cell `json:"state"`
}

func (s *Server) timeline(r request) (timeline, error) {
	q := r.query()
	from, to, ue := number(q, "from_ms", 0, cells.Never), number(q, "to_ms", cells.Never, cells.Never), number[uint16](q, "ue_id", 0, 1023)
	ref, err := s.lookup(q.Get("cell"))
	phone := monitor.Phone{UEID: ue, Position: q.position()}
	if err := cmp.Or(q.err, err); err != nil {
		return timeline{}, err
	}
	return timeline{s.monitor.Timeline(r.Context(), ref, from, to, phone), s.monitor.Cell(ref)}, nil
}

type ladder struct {
	Version int64      `json:"version"`
	Rows    []view.Row `json:"rows"`
}

func (s *Server) ladder(r request) (l ladder, err error) {
	q := r.query()
	l.Rows, l.Version = s.monitor.Rows(number[int64](q, "after", 0, math.MaxInt64))
	return l, q.err
}

func (s *Server) row(r request) (view.Row, error) {
	id, _ := strconv.ParseInt(r.PathValue("id"), 10, 64)
	row, held := s.monitor.Row(id)
	if !held {
		return row, refuse(http.StatusNotFound, "the ladder does not hold a row %.40q", r.PathValue("id"))
	}
	return row, nil
}

// limited is a buffer that calls full once it has over maxCapture.
type limited struct {
	bytes.Buffer
	full func()
}

func (l *limited) Write(p []byte) (int, error) {
	if l.Len() > maxCapture {
		l.full()
		return len(p), nil
	}
	return l.Buffer.Write(p)
}

func (s *Server) capture(r request) (f file, err error) {
	q, refs := r.query(), s.monitor.All()
	from := number(q, "from_ms", 0, cells.Never)
	if q.Has("cells") {
		refs, err = sim.Select(s.monitor.Network().Network, strings.Split(q.Get("cells"), ","))
	}
	if err := cmp.Or(q.err, err); err != nil {
		return f, err
	}
	if len(refs) > maxCaptureCells {
		return f, fmt.Errorf("a capture has up to %d cells, not %d; name some, as in cells=411/1,412", maxCaptureCells, len(refs))
	}
	ctx, cancel := context.WithCancel(r.Context())
	defer cancel()
	out := &limited{full: cancel}
	if err = s.monitor.Capture(ctx, out, refs, from, s.config.Origin); out.Len() > maxCapture {
		err = fmt.Errorf("the capture is over the limit of %d MiB; name fewer cells, or a later from_ms", maxCapture>>20)
	}
	return file{"enbsim.pcapng", "application/x-pcapng", out.Bytes()}, err
}
