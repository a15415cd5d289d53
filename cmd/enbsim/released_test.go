package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var newRelease = flag.String("release", "", "record what the commands offer as the promises of the release with this `name`")

const (
	released = "testdata/released"
	stored   = released + "/398a176/"
)

// offer is what a program can depend on, one fact a line.
type offer map[string]bool

func (o offer) add(format string, args ...any) { o[fmt.Sprintf(format, args...)] = true }

func TestEveryReleasesFlagsExitCodesRoutesAndKeysRemain(t *testing.T) {
	now := offer{}
	now.flags(rootCommand())
	now.commands(t)
	now.routes(t)
	if *newRelease != "" {
		text := strings.Join(slices.Sorted(maps.Keys(now)), "\n") + "\n"
		require.NoError(t, os.WriteFile(filepath.Join(released, *newRelease+".txt"), []byte(text), 0o644))
	}
	files, _ := filepath.Glob(released + "/*.txt")
	require.NotEmpty(t, files)
	for _, file := range files {
		for fact := range strings.Lines(contentsOf(t, file)) {
			assert.True(t, now[strings.TrimSpace(fact)], "%s promises: %s", file, fact)
		}
	}
}

func (o offer) flags(c *cobra.Command) {
	o.add("command %s", c.CommandPath())
	c.Flags().VisitAll(func(f *pflag.Flag) { o.add("flag %s --%s %s %q", c.CommandPath(), f.Name, f.Value.Type(), f.DefValue) })
	for _, sub := range c.Commands() {
		o.flags(sub)
	}
}

// keys adds the path and the type of every value in a stream of JSON.
func (o offer) keys(t *testing.T, source string, data []byte) {
	for _, v := range jsonValues(t, data) {
		for path, leaf := range leaves(v) {
			o.add("key %s %s %T", source, regexp.MustCompile(`\[\d+\]`).ReplaceAllString(path, "[]"), leaf)
		}
	}
}

func jsonValues(t *testing.T, data []byte) (values []any) {
	for d := json.NewDecoder(bytes.NewReader(data)); d.More(); {
		var v any
		require.NoError(t, d.Decode(&v))
		values = append(values, v)
	}
	return values
}

// leaves returns the strings, numbers and booleans of a JSON value by their paths.
func leaves(root any) map[string]any {
	found := map[string]any{}
	var walk func(path string, v any)
	walk = func(path string, v any) {
		switch v := v.(type) {
		case nil:
		case map[string]any:
			for key, child := range v {
				walk(path+"."+key, child)
			}
		case []any:
			for i, child := range v {
				walk(fmt.Sprintf("%s[%d]", path, i), child)
			}
		default:
			found[path] = v
		}
	}
	walk("", root)
	return found
}

func program(t *testing.T, args ...string) *exec.Cmd {
	ctx, stop := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(stop)
	c := exec.CommandContext(ctx, "enbsim", args...)
	c.Env = append(os.Environ(), "ENBSIM_TOKEN=", "GORACE=atexit_sleep_ms=0")
	return c
}

func (o offer) commands(t *testing.T) {
	const kill, cutShort = "002b000f000002006f00021112007000023000", "002b000f000002006f000211120070000230"
	work := t.TempDir()
	for _, line := range []string{
		"run ../../scenarios/earthquake.yaml", "run $S/scenario.yaml --json --pcap $W/run.pcapng", "run $S/scenario.yaml --shard 1/2 --json",
		"run $S/scenario.yaml ../../scenarios/earthquake.yaml --json", "run $S/network.yaml", "run absent.yaml", "run", "run --absent",
		"decode $W/run.pcapng --json", "decode " + kill + " --json", "decode --proto s1ap " + cutShort + " --json", "decode zz",
		"decode $W/run.pcapng --scenario", "conform 8.12.2", "conform --list", "conform absent", "cap ../../scenarios/flood.cap.xml", "cap absent.xml",
		"init $W", "init $W", "schema", "schema --network", "version", "serve", "rnc", "mme --s1 x", "send", "sandbox absent.yaml", "absent",
	} {
		args := strings.Fields(line)
		for i := range args {
			args[i] = strings.NewReplacer("$S/", stored, "$W", work).Replace(args[i])
		}
		c := program(t, args...)
		out, err := c.Output()
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			require.NoError(t, err)
		}
		o.add("exit %d of %s", c.ProcessState.ExitCode(), line)
		if strings.HasSuffix(line, "schema") || strings.HasSuffix(line, "--network") {
			o.fileKeys(line, jsonValues(t, out)[0])
		} else if slices.Contains(args, "--json") {
			o.keys(t, args[0], out)
		}
	}
}

// fileKeys adds the path of every key that a schema allows.
func (o offer) fileKeys(source string, schema any) {
	for path := range leaves(schema) {
		var names []string
		for _, m := range regexp.MustCompile(`\.properties\.(\w+)`).FindAllStringSubmatch(path, -1) {
			names = append(names, m[1])
		}
		o.add("key %s .%s", source, strings.Join(names, "."))
	}
}

func (o offer) routes(t *testing.T) {
	sandbox := program(t, "sandbox", "--http", "127.0.0.1:0", "--speed", "0.001")
	out, err := sandbox.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, sandbox.Start())
	defer func() { _, _ = sandbox.Process.Kill(), sandbox.Wait() }()
	greeting, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err)
	site := regexp.MustCompile(`http://127\.0\.0\.1:\d+`).FindString(greeting)

	const step = `{"write_replace":{"message_id":"earthquake","serial":1,"warning_type":"earthquake","text":"Take-cover.","period":"9s","broadcasts":2}}`
	for _, call := range []string{
		`POST /api/clock {"paused":true}`, "GET /api/scenario", "POST /api/preview " + step, "POST /api/steps " + step, `POST /api/clock {"step":"5s"}`,
		"POST /api/steps {}", `POST /api/decode {"proto":"rrc-pcch","hex":"10"}`, "GET /", "GET /healthz", "GET /metrics", "GET /api/status", "GET /api/cells",
		"GET /api/groups?by=tai", "GET /api/states", "GET /api/map", "GET /api/timeline?cell=411/1", "GET /api/timeline?cell=9/9", "GET /api/ladder",
		"GET /api/ladder/1", "GET /api/events", "GET /api/capture?cells=411/1", "GET /api/steps", "GET /api/scenario", "GET /api/names", "GET /api/absent",
	} {
		words := append(strings.Fields(call), "")
		request, err := http.NewRequestWithContext(t.Context(), words[0], site+words[1], strings.NewReader(words[2]))
		require.NoError(t, err)
		request.Header.Set("Content-Type", "application/json")
		answer, err := http.DefaultClient.Do(request)
		require.NoError(t, err)
		kind, _, _ := strings.Cut(answer.Header.Get("Content-Type"), ";")
		route := fmt.Sprint(words[0], " ", words[1], " ", answer.StatusCode)
		var body []byte
		if o.add("route %s %s", route, kind); kind != "text/event-stream" {
			body, err = io.ReadAll(answer.Body)
		}
		require.NoError(t, errors.Join(err, answer.Body.Close()))
		if kind == "application/json" {
			o.keys(t, route, body)
		} else if words[1] == "/metrics" {
			for _, m := range regexp.MustCompile(`(?m)^\w+({\w+)?`).FindAll(body, -1) {
				o.add("metric %s", m)
			}
		}
	}
}

// The stored files were written by their release, and never change.
func TestStoredFilesStillOpenAndMeanTheSame(t *testing.T) {
	events := filepath.Join(t.TempDir(), "events.jsonl")
	dir := t.TempDir()
	require.NoError(t, os.CopyFS(dir, os.DirFS(stored)))
	t.Chdir(dir)
	// One result has been corrected: the release sent a circle that left out a rim of the one asked for. This is what it held.
	corrected := strings.Replace(contentsOf(t, "scenario.yaml"), "radius_km: 2}", "radius_km: 1.99}", 1)
	require.NoError(t, os.WriteFile("scenario.yaml", []byte(corrected), 0o644))
	result, code := enbsimRun(t.Context(), t, "scenario.yaml", "--json", "--events", events)
	assert.Equal(t, exitFailed, code, "its last expectation is wrong on purpose")

	// Sentences for people may be reworded, and keys and events may be added.
	prose := regexp.MustCompile(`^\.(attention\[\d+\]\.text|expectations.*\.(got|subject)|(handsets\[\d+\]\.)?withheld)$`)
	lost := func(then, now any) (paths []string) {
		have := leaves(now)
		for path, v := range leaves(then) {
			worded := prose.MatchString(path) || path == ".text" && have[".type"] == "decision"
			if have[path] != v && (have[path] == nil || !worded) {
				paths = append(paths, path)
			}
		}
		return paths
	}
	assert.Empty(t, lost(jsonValues(t, []byte(contentsOf(t, "result.json")))[0], jsonValues(t, []byte(result))[0]))
	rest := jsonValues(t, []byte(contentsOf(t, events)))
	// So has one citation: an indication goes to every CBC, which is not what the release cited.
	log := regexp.MustCompile(`("reason":"indicated".*"clause":)"TS 29.168 4.3.3C"`).ReplaceAllString(contentsOf(t, "events.jsonl"), `$1"TS 23.041 9.2.20"`)
	for _, event := range jsonValues(t, []byte(log)) {
		i := slices.IndexFunc(rest, func(now any) bool { return lost(event, now) == nil })
		require.GreaterOrEqual(t, i, 0, "the log no longer has %v", event)
		rest = rest[i+1:]
	}
}
