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

// showRealOutput are the pages in which each text block is from what the commands above it print.
var showRealOutput = []string{"README.md", "tutorial.md"}

// shell is a reader following one page, in a folder that is empty at first.
type shell struct {
	dir, root string
	env       []string
	saved     string            // the last file that the page gave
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
	line, remark, _ := strings.Cut(line, " # ")
	line = strings.TrimSpace(line)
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
	if strings.HasPrefix(remark, "exits 1") {
		require.EqualError(t, err, "exit status 1", "%s\n%s", line, out)
	} else {
		require.NoError(t, err, "%s\n%s", line, out)
	}
	return string(out)
}

// yaml saves a block that begins with a file's name, and runs any other that is a whole scenario.
func (s *shell) yaml(t *testing.T, block string) {
	if m := regexp.MustCompile(`^# (\w+\.yaml)\n`).FindStringSubmatch(block); m != nil {
		s.saved = filepath.Join(s.dir, m[1])
		require.NoError(t, os.WriteFile(s.saved, []byte(block), 0o644))
	} else if strings.Contains("\n"+block, "\nnetwork:") && strings.Contains(block, "\nsteps:") {
		require.NoError(t, os.WriteFile(filepath.Join(s.dir, "block.yaml"), []byte(block), 0o644))
		s.run(t, "enbsim run block.yaml")
	}
}

// patch applies a diff block to the file that was saved last.
func (s *shell) patch(t *testing.T, block string) {
	side := func(other string) string {
		return regexp.MustCompile(`(?m)^(\`+other+`.*\n|.)`).ReplaceAllString(block, "")
	}
	text, err := os.ReadFile(s.saved)
	require.NoError(t, err)
	require.Equal(t, 1, strings.Count(string(text), side("+")), block)
	require.NoError(t, os.WriteFile(s.saved, []byte(strings.Replace(string(text), side("+"), side("-"), 1)), 0o644))
}

// Every line of every sh block runs, and so does every yaml block that is a whole scenario.
func TestEveryCommandRunsAsWritten(t *testing.T) {
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	bin := t.TempDir()
	env := append(os.Environ(), "GOBIN="+bin, "PATH="+bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	shell{dir: root, root: root, env: env}.run(t, "go install ./cmd/enbsim")
	count := 0
	for name, text := range pages(t) {
		t.Run(filepath.Base(name), func(t *testing.T) {
			s := shell{dir: t.TempDir(), root: root, env: env, ports: map[string]string{}}
			var printed string // by the last sh block
			for _, m := range regexp.MustCompile("(?ms)^```(\\w+)\n(.*?)^```$").FindAllStringSubmatch(text, -1) {
				switch block := m[2]; m[1] {
				case "yaml":
					s.yaml(t, block)
				case "diff":
					s.patch(t, block)
				case "sh":
					printed = ""
					for line := range strings.Lines(strings.ReplaceAll(block, "\\\n", "")) {
						if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
							count++
							printed += s.run(t, line)
						}
					}
				case "text":
					if slices.Contains(showRealOutput, filepath.Base(name)) {
						for line := range strings.Lines(block) {
							assert.Contains(t, printed, strings.TrimPrefix(line, "  ...\n"))
						}
					}
				}
			}
			assert.NotRegexp(t, "(?m)^```(bash|shell|console)?\n(\\$ )?enbsim ", text, "commands belong in sh blocks, where they are run")
		})
	}
	assert.Greater(t, count, 20)
}
