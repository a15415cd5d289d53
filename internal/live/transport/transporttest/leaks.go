package transporttest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"go.uber.org/goleak"
)

// NoLeaks fails the test if it leaves a goroutine running or, on Linux, a socket open.
// Call it first, so that it looks after the other cleanups. The test must not be parallel.
func NoLeaks(t testing.TB) {
	running, open := goleak.IgnoreCurrent(), sockets()
	t.Cleanup(func() {
		goleak.VerifyNone(t, running)
		assert.Subset(t, open, sockets(), "sockets left open")
	})
}

func sockets() []string {
	names := []string{}
	paths, _ := filepath.Glob("/proc/self/fd/*")
	for _, path := range paths {
		if name, _ := os.Readlink(path); strings.HasPrefix(name, "socket:") {
			names = append(names, name)
		}
	}
	return names
}
