// Package web serves the page and its JSON API, for a sandbox or for eNBs on a real MME.
package web

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live/enbserver"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/report/page"
	"github.com/enbsim/enbsim/internal/sandbox"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
)

// Limits of the server.
const (
	maxBody        = 1 << 20
	maxWorkers     = 8 // requests that are worked on at once
	requestTimeout = time.Minute
	stopTimeout    = 2 * time.Second
)

const policy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
	"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"

// Config says what to serve: a Sandbox, or a Live server with its Monitor and MMEs.
type Config struct {
	Sandbox    *sandbox.Sandbox
	Live       *enbserver.Server
	Monitor    *monitor.Monitor
	MMEs, AMFs []string  // URLs
	Origin     time.Time // of Live's time, for captures
	Speed      float64   // of Live's time
	// Pool is Live's MMEs and AMFs, if they are in this process.
	Pool *mmeserver.Pool

	Token string
	// Clock paces event streams; nil is the machine's.
	Clock clock.Clock
}

// Server is an http.Handler.
type Server struct {
	config   Config
	monitor  *monitor.Monitor
	listener net.Listener
	access   access
	mux      *http.ServeMux
	workers  chan struct{}
	streams  atomic.Int64
}

// Listen opens an address. One with no host, such as :8080 or 8080, is on loopback.
func Listen(address string) (net.Listener, error) {
	if address != "" && strings.Trim(address, "0123456789") == "" {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || port == "" {
		return nil, fmt.Errorf("%q is not an address; write HOST:PORT, as in 127.0.0.1:8080", address)
	}
	l, err := net.Listen("tcp", net.JoinHostPort(cmp.Or(host, "127.0.0.1"), port))
	if err != nil {
		return nil, fmt.Errorf("%w; port 0 takes any that is free", err)
	}
	return l, nil
}

// New returns a server for a listener. Unless that is on loopback it demands a token, and makes one if need be.
func New(l net.Listener, c Config) (s *Server, err error) {
	if c.Clock == nil {
		c.Clock = clock.New()
	}
	if c.Sandbox != nil {
		c.Monitor, c.Origin = c.Sandbox.Monitor(), time.Unix(0, 0)
	}
	s = &Server{config: c, monitor: c.Monitor, listener: l, mux: http.NewServeMux(), workers: make(chan struct{}, maxWorkers)}
	if s.access, err = newAccess(l.Addr(), c.Token); err != nil {
		return nil, err
	}
	s.routes()
	files := http.FileServerFS(page.Files())
	s.mux.Handle("GET /{$}", files)
	s.mux.Handle("GET /{file}", files)
	return s, nil
}

// URL returns where the page is. The token is in the fragment, which browsers do not send.
func (s *Server) URL() string {
	u := url.URL{Scheme: "http", Host: s.listener.Addr().String(), Path: "/"}
	if at, ok := s.listener.Addr().(*net.TCPAddr); ok && at.IP.IsUnspecified() {
		u.Host = fmt.Sprint("localhost:", at.Port)
	}
	if s.access.token != "" {
		return u.String() + "#token=" + url.QueryEscape(s.access.token)
	}
	return u.String()
}

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context) error {
	h := &http.Server{Handler: s, BaseContext: func(net.Listener) context.Context { return ctx }, ErrorLog: log.New(io.Discard, "", 0),
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 20 * time.Second, WriteTimeout: requestTimeout + 10*time.Second,
		IdleTimeout: time.Minute, MaxHeaderBytes: 32 << 10}
	failed := make(chan error, 1)
	go func() { failed <- h.Serve(s.listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.Background(), stopTimeout)
	defer cancel()
	if h.Shutdown(grace) != nil {
		h.Close()
	}
	<-failed
	return nil
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h := w.Header()
	h.Set("Content-Security-Policy", policy)
	h.Set("X-Content-Type-Options", "nosniff")
	h.Set("Cross-Origin-Resource-Policy", "same-origin")
	h.Set("Referrer-Policy", "no-referrer")
	h.Set("Cache-Control", "no-store")
	if err := s.access.check(r); err != nil {
		fail(w, err)
		return
	}
	s.mux.ServeHTTP(w, r)
}

func fail(w http.ResponseWriter, err error) {
	status := http.StatusBadRequest
	if r, ok := errors.AsType[refusal](err); ok {
		status = r.status
	} else if errors.Is(err, sandbox.ErrNothingNext) || errors.Is(err, sandbox.ErrNothingToSave) {
		status = http.StatusConflict
	} else if errors.Is(err, context.DeadlineExceeded) {
		status, err = http.StatusServiceUnavailable, fmt.Errorf("this takes over %s, which is the limit", requestTimeout)
	}
	if status == http.StatusUnauthorized {
		w.Header().Set("WWW-Authenticate", "Bearer")
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	json.NewEncoder(w).Encode(map[string]string{"error": err.Error()})
}

// request is an HTTP request with its body read.
type request struct {
	*http.Request
	body []byte
}

// file is an answer that is not JSON.
type file struct {
	name, kind string
	data       []byte
}

// route has a function answer a pattern, with JSON or a file. The answer is made before any is sent, so a slow reader holds no worker.
func route[T any](s *Server, pattern string, answer func(request) (T, error)) {
	routeUpTo(s, pattern, maxBody, answer)
}

func routeUpTo[T any](s *Server, pattern string, maxBody int64, answer func(request) (T, error)) {
	work := func(w http.ResponseWriter, r *http.Request) (f file, err error) {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
		if _, large := errors.AsType[*http.MaxBytesError](err); large {
			return f, refuse(http.StatusRequestEntityTooLarge, "the body is over the limit of %d octets", maxBody)
		} else if err != nil {
			return f, err
		}
		ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
		defer cancel()
		select {
		case s.workers <- struct{}{}:
			defer func() { <-s.workers }()
		case <-ctx.Done():
			return f, ctx.Err()
		}
		v, err := answer(request{r.WithContext(ctx), body})
		if f, isFile := any(v).(file); isFile || err != nil {
			return f, err
		}
		data, err := json.Marshal(v)
		return file{kind: "application/json", data: append(data, '\n')}, cmp.Or(err, ctx.Err())
	}
	s.mux.HandleFunc(pattern, func(w http.ResponseWriter, r *http.Request) {
		f, err := work(w, r)
		if err != nil {
			fail(w, err)
			return
		}
		if w.Header().Set("Content-Type", f.kind); f.name != "" {
			w.Header().Set("Content-Disposition", `attachment; filename="`+f.name+`"`)
		}
		w.Write(f.data)
	})
}

// spread is how far apart a real MME's copies of a request may arrive and still share a row of the ladder.
const spread = 500 * cells.Subframe

// ForLive makes a live server that the page can show. The caller runs it.
func ForLive(n *scenario.Network, c enbserver.Config, speed float64) (site Config, err error) {
	site = Config{MMEs: c.MMEs, AMFs: c.AMFs, Origin: c.Pace.Origin(), Speed: speed}
	if site.Monitor, err = monitor.New(n, spread, func(do func(*fleet.Fleet)) { site.Live.With(do) }); err != nil {
		return site, err
	}
	c.Sink, c.OnInput, c.OnOutage = site.Monitor, site.Monitor.Input, site.Monitor.Outage
	site.Live, err = enbserver.New(c)
	return site, err
}
