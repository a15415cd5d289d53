package transport

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/internal/wire"
)

const (
	schemeKernel = "sctp"
	schemeUDP    = "sctp+udp"
	schemeTCP    = "tcp"
	schemeMem    = "mem"
)

// endpoint is a parsed URL with its defaults filled in.
type endpoint struct {
	scheme   string
	name     string // mem only
	hosts    []string
	port     uint16
	sctpPort uint16 // sctp+udp only; 0 if not given
}

// Check reports what is wrong with a URL for this protocol, without using the network.
func Check(url string, s *wire.Protocol) error {
	_, err := parse(url, s)
	return err
}

// CheckPeer is Check for a URL to dial.
func CheckPeer(url string, s *wire.Protocol) error {
	_, err := Peer(url, s)
	return err
}

// Peer returns a URL to dial with its defaults filled in, so that two ways to write an address compare equal.
func Peer(url string, s *wire.Protocol) (string, error) {
	e, err := parse(url, s)
	if err != nil {
		return "", err
	}
	if e.scheme != schemeMem && e.port == 0 {
		return "", fmt.Errorf("bad address %q: port 0 is only for listening; give the peer's port, from 1 to 65535", url)
	}
	return e.String(), nil
}

// AnyPort returns a URL to listen on beside this one, on a free port. One with a mistake is returned as it is.
func AnyPort(url string, s *wire.Protocol) string {
	e, err := parse(url, s)
	if err != nil {
		return url
	}
	e.port = 0
	return e.String()
}

// AirPort is where srsRAN's eNB sends its MAC frames unless it is told otherwise.
const AirPort = 5847

// Air resolves udp://HOST:PORT. The host defaults to loopback, and the port to AirPort.
func Air(ctx context.Context, url string) (netip.AddrPort, error) {
	e, err := endpoint{scheme: "udp", port: AirPort}, errors.New("write udp://HOST:PORT, as in udp://127.0.0.1:5847")
	if rest, ok := strings.CutPrefix(url, "udp://"); ok {
		err = e.parseAddress(rest)
	}
	var hosts []netip.Addr
	if err == nil {
		hosts, err = e.resolve(ctx)
	}
	if err != nil {
		return netip.AddrPort{}, fmt.Errorf("bad address %q: %w", url, err)
	}
	return netip.AddrPortFrom(hosts[0], e.port), nil
}

func parse(url string, s *wire.Protocol) (endpoint, error) {
	scheme, rest, found := strings.Cut(url, "://")
	if !found && s.Stream != nil {
		scheme, rest = schemeTCP, url
	}
	e := endpoint{scheme: scheme, port: s.Port}
	var err error
	switch {
	case found && scheme == schemeMem:
		if e.name = rest; rest == "" {
			err = errors.New("mem:// needs a name")
		}
	case s.Stream != nil && scheme == schemeTCP:
		err = e.parseAddress(rest)
	case s.Stream != nil:
		err = fmt.Errorf("%s runs on TCP; write HOST:PORT or tcp://HOST:PORT", s.Title)
	case found && (scheme == schemeKernel || scheme == schemeUDP):
		err = e.parseAddress(rest)
	default:
		err = errors.New("write sctp://HOST:PORT for kernel SCTP, or sctp+udp://HOST:PORT for SCTP in UDP")
	}
	if err != nil {
		return endpoint{}, fmt.Errorf("bad address %q: %w", url, err)
	}
	return e, nil
}

func (e *endpoint) parseAddress(text string) (err error) {
	text, query, hasQuery := strings.Cut(text, "?")
	if hasQuery {
		value, ok := strings.CutPrefix(query, "sctp_port=")
		if !ok || e.scheme != schemeUDP {
			return errors.New("the only option is ?sctp_port=N, on sctp+udp://")
		}
		if e.sctpPort, err = parsePort(value, 1); err != nil {
			return err
		}
	}
	text = strings.TrimSuffix(text, "/")
	if i := strings.LastIndexByte(text, ':'); i > strings.LastIndexByte(text, ']') {
		var port string
		if text, port = text[:i], text[i+1:]; strings.Count(text, ":") > 0 && !strings.Contains(text, "[") {
			return errors.New("write one port, after the last host, and IPv6 addresses in brackets, as in [::1]:36412")
		}
		if e.port, err = parsePort(port, 0); err != nil {
			return err
		}
	}
	if text == "" {
		text = "127.0.0.1"
	}
	for host := range strings.SplitSeq(text, ",") {
		if host, err = parseHost(host); err != nil {
			return err
		}
		e.hosts = append(e.hosts, host)
	}
	if len(e.hosts) > 1 && e.scheme != schemeKernel {
		return fmt.Errorf("%s:// takes one host; multi-homing needs sctp://", e.scheme)
	}
	return nil
}

func parsePort(text string, least uint64) (uint16, error) {
	n, err := strconv.ParseUint(text, 10, 16)
	if err != nil || n < least {
		return 0, fmt.Errorf("port %q is not a number from %d to 65535", text, least)
	}
	return uint16(n), nil
}

func parseHost(text string) (string, error) {
	if inner, ok := strings.CutPrefix(text, "["); ok {
		inner, closed := strings.CutSuffix(inner, "]")
		if a, err := netip.ParseAddr(inner); !closed || err != nil || !a.Is6() {
			return "", fmt.Errorf("%q is not an IPv6 address in brackets, such as [::1]", text)
		}
		return inner, nil
	}
	foreign := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(".-_", r)
	}
	if text == "" || strings.ContainsFunc(text, foreign) {
		return "", fmt.Errorf("%q is not a host name or an IP address", text)
	}
	return text, nil
}

func (e endpoint) String() string {
	if e.scheme == schemeMem {
		return "mem://" + e.name
	}
	hosts := make([]string, len(e.hosts))
	for i, h := range e.hosts {
		if hosts[i] = h; strings.Contains(h, ":") {
			hosts[i] = "[" + h + "]"
		}
	}
	url := fmt.Sprintf("%s://%s:%d", e.scheme, strings.Join(hosts, ","), e.port)
	if e.sctpPort != 0 {
		url += fmt.Sprintf("?sctp_port=%d", e.sctpPort)
	}
	return url
}

// resolve returns one address for each host. It prefers IPv4, so that a name
// means the same to a listener and a dialer.
func (e endpoint) resolve(ctx context.Context) ([]netip.Addr, error) {
	addrs := make([]netip.Addr, len(e.hosts))
	for i, host := range e.hosts {
		if a, err := netip.ParseAddr(host); err == nil {
			addrs[i] = a.Unmap()
			continue
		}
		found, err := net.DefaultResolver.LookupNetIP(ctx, "ip", host)
		if err != nil {
			return nil, err
		}
		for _, a := range found {
			if a = a.Unmap(); !addrs[i].IsValid() || a.Is4() && !addrs[i].Is4() {
				addrs[i] = a
			}
		}
	}
	return addrs, nil
}
