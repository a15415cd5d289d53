package web

import (
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"errors"
	"fmt"
	"mime"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"regexp"
	"strings"
)

// access is who may use a server.
type access struct {
	loopback bool
	token    string // "" only on loopback
}

var tokenForm = regexp.MustCompile(`^[A-Za-z0-9._~+/=-]{8,256}$`)

// newAccess makes up a token if the address needs one and none is given.
func newAccess(addr net.Addr, token string) (access, error) {
	at, err := netip.ParseAddrPort(addr.String())
	a := access{loopback: err == nil && at.Addr().IsLoopback(), token: token}
	if token == "" && !a.loopback {
		a.token = rand.Text()
	} else if token != "" && !tokenForm.MatchString(token) {
		return a, errors.New("a token has 8 to 256 characters: letters, digits and . _ ~ + / = -")
	}
	return a, nil
}

func namesLoopback(host string) bool {
	name := (&url.URL{Host: host}).Hostname()
	ip, err := netip.ParseAddr(name)
	return strings.EqualFold(name, "localhost") || err == nil && ip.IsLoopback()
}

// check says why a request is refused. The page's own files hold no data, and need no token.
func (a access) check(r *http.Request) error {
	// Elsewhere the machine has names that are not known here, and the token does this job.
	if a.loopback && !namesLoopback(r.Host) {
		return refuse(http.StatusForbidden, "this server answers to localhost and loopback addresses, not to %.80q", r.Host)
	}
	if origin := r.Header.Get("Origin"); origin != "" && !strings.EqualFold(origin, "http://"+r.Host) && !strings.EqualFold(origin, "https://"+r.Host) {
		return refuse(http.StatusForbidden, "pages from %.80q may not use this server", origin)
	}
	if !strings.HasPrefix(r.URL.Path, "/api/") && r.URL.Path != "/metrics" {
		return nil
	}
	// A browser sends no Origin for an image or a link, which could still set costly work going.
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		return refuse(http.StatusForbidden, "other sites may not use this server")
	}
	if a.token != "" {
		scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		want, got := sha256.Sum256([]byte(a.token)), sha256.Sum256([]byte(given))
		if subtle.ConstantTimeCompare(want[:], got[:]) != 1 || !strings.EqualFold(scheme, "Bearer") {
			return refuse(http.StatusUnauthorized, "this server needs its token: open the whole URL that it printed, or send Authorization: Bearer TOKEN")
		}
	}
	if kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type")); r.Method == http.MethodPost && kind != "application/json" {
		return refuse(http.StatusUnsupportedMediaType, "send the body as Content-Type: application/json")
	}
	return nil
}

// refusal is an error with its HTTP status. Any other error is a bad request.
type refusal struct {
	error
	status int
}

func refuse(status int, format string, args ...any) error {
	return refusal{fmt.Errorf(format, args...), status}
}
