// Package transporttest runs a test over every transport.
package transporttest

import (
	"errors"
	"os"
	"testing"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
)

// Each runs test as the subtests mem, udp and kernel, with a fresh Network and a
// loopback URL to listen on. Peers dial the Listener's URL. For a second
// listener, use Another.
func Each(t *testing.T, test func(t *testing.T, n *transport.Network, listenURL string)) {
	t.Helper()
	t.Run("mem", func(t *testing.T) { test(t, new(transport.Network), "mem://test") })
	t.Run("udp", func(t *testing.T) { test(t, new(transport.Network), "sctp+udp://127.0.0.1:0") })
	t.Run("kernel", func(t *testing.T) {
		NeedKernel(t)
		test(t, new(transport.Network), "sctp://127.0.0.1:0")
	})
}

// Another returns a URL of the same transport that can be listened on beside
// listenURL. Each further listener needs its own name.
func Another(listenURL, name string) string {
	if listenURL == "mem://test" {
		return "mem://" + name
	}
	return listenURL
}

// NeedKernel skips the test if the kernel has no SCTP, or fails it if
// ENBSIM_REQUIRE_SCTP is set.
func NeedKernel(t testing.TB) {
	t.Helper()
	l, err := new(transport.Network).Listen("sctp://127.0.0.1:0", wire.S1AP)
	switch {
	case err == nil:
		l.Close()
	case errors.Is(err, transport.ErrNoKernel) && os.Getenv("ENBSIM_REQUIRE_SCTP") == "":
		t.Skip("no kernel SCTP: .ci/kernel-tests runs this test")
	default:
		t.Fatal(err)
	}
}
