//go:build unix

package docs

import (
	"bufio"
	"context"
	"io"
	"maps"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
)

var (
	server = regexp.MustCompile(`^(enbsim|go run \./cmd/enbsim) (sandbox|serve|mme|amf|rnc)\b`)
	// ready is what a server prints once a later command may count on it.
	ready = regexp.MustCompile(`(?i)listening|every \w+ is set up|http://|cannot connect`)
)

// shell is a reader following one page, in a folder that has the examples.
type shell struct {
	dir, root string
	env       []string
	ports     map[string]string // the page's addresses, and the free ones that stand for them
}

// onFreePorts moves a line's addresses, so that the tests run beside anything, even themselves.
func (s shell) onFreePorts(t *testing.T, line string) string {
	if strings.HasPrefix(line, "enbsim sandbox") && !strings.Contains(line, "--http") {
		line = strings.TrimSuffix(line, "&") + " --http 127.0.0.1:8080"
	}
	return regexp.MustCompile(`127\.0\.0\.1:[1-9]\d*`).ReplaceAllStringFunc(line, func(address string) string {
		for s.ports[address] == "" {
			tcp, err := net.Listen("tcp", "127.0.0.1:0")
			require.NoError(t, err)
			free := tcp.Addr().String()
			if udp, err := net.ListenPacket("udp", free); err == nil {
				if udp.Close(); !slices.Contains(slices.Collect(maps.Values(s.ports)), free) {
					s.ports[address] = free
				}
			}
			tcp.Close()
		}
		return s.ports[address]
	})
}

func (s shell) command(ctx context.Context, line string) *exec.Cmd {
	c := exec.CommandContext(ctx, "sh", "-ec", line)
	if c.Dir, c.Env = s.dir, s.env; strings.Contains(line, "./") && strings.Contains(line, "go ") || strings.Contains(line, "make ") {
		c.Dir = s.root
	}
	return c
}

// start leaves a server running until the page ends, when a signal must end it well.
func (s shell) start(t *testing.T, line string) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	c := s.command(ctx, "exec "+strings.Replace(strings.TrimSuffix(line, "&"), "go run ./cmd/enbsim", "enbsim", 1))
	out, err := c.StdoutPipe()
	require.NoError(t, err)
	c.Stderr = c.Stdout
	require.NoError(t, c.Start())
	var said string
	lines := bufio.NewScanner(out)
	for !ready.MatchString(said) && lines.Scan() {
		said += lines.Text() + "\n"
	}
	drained := make(chan struct{})
	go func() {
		_, _ = io.Copy(io.Discard, out)
		close(drained)
	}()
	t.Cleanup(func() {
		defer cancel()
		_ = c.Process.Signal(syscall.SIGTERM)
		<-drained
		assert.True(t, c.Wait() == nil, "%s\n%s%s", line, said, c.ProcessState)
	})
	require.Regexp(t, ready, said, line)
}

// run returns what a command printed, unless it is a server.
func (s shell) run(t *testing.T, line string) string {
	for _, url := range regexp.MustCompile(`://\S*`).FindAllString(line, -1) {
		require.Regexp(t, `^://127\.0\.0\.1:`, url, "a command that is run may name only loopback")
	}
	switch line = s.onFreePorts(t, line); {
	case server.MatchString(line):
		s.start(t, line)
		return ""
	case strings.HasSuffix(line, "&"):
		t.Fatalf("nothing would stop this command, for it is no known server: %s", line)
	// The tests cannot run the tests, so these are only checked for their targets.
	case strings.HasPrefix(line, "make "):
		line = "make -n" + strings.TrimPrefix(line, "make")
	case strings.HasPrefix(line, "go test "):
		line = "go list " + strings.Fields(line)[2]
	}
	if tool, _, _ := strings.Cut(line, " "); tool == "make" || tool == "curl" || tool == "tshark" {
		testtool.Need(t, tool)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	out, err := s.command(ctx, line).CombinedOutput()
	require.NoError(t, err, "%s\n%s", line, out)
	return string(out)
}

// Every line of every sh block runs, and so does every yaml block that is a whole scenario.
func TestEveryCommandRunsAsWritten(t *testing.T) {
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	bin := t.TempDir()
	env := append(os.Environ(), "GOBIN="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	shell{root, root, env, nil}.run(t, "go install ./cmd/enbsim")
	count := 0
	for name, text := range pages(t) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			s := shell{t.TempDir(), root, env, map[string]string{}}
			require.NoError(t, os.CopyFS(filepath.Join(s.dir, "scenarios"), os.DirFS("../scenarios")))
			for _, block := range blocks(text, "yaml") {
				if strings.Contains("\n"+block, "\nnetwork:") && strings.Contains(block, "\nsteps:") {
					require.NoError(t, os.WriteFile(filepath.Join(s.dir, "block.yaml"), []byte(block), 0o644))
					s.run(t, "enbsim run block.yaml")
				}
			}
			var printed string
			for _, block := range blocks(text, "sh") {
				for line := range strings.Lines(strings.ReplaceAll(block, "\\\n", "")) {
					line, _, _ = strings.Cut(line, " # ")
					if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
						count++
						printed += s.run(t, line)
					}
				}
			}
			if filepath.Base(name) == "README.md" { // the output that it shows is real
				for line := range strings.Lines(blocks(text, "text")[0]) {
					assert.Contains(t, printed, strings.TrimPrefix(line, "  ...\n"))
				}
			}
			assert.NotRegexp(t, "(?m)^```(bash|shell|console)?\n(\\$ )?enbsim ", text, "commands belong in sh blocks, where they are run")
		})
	}
	assert.Greater(t, count, 20)
}
