package main

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
)

// enbsimRun runs the command in this process. Bad input fails the test.
func enbsimRun(ctx context.Context, t *testing.T, args ...string) (string, exitCode) {
	t.Helper()
	var out bytes.Buffer
	c := rootCommand()
	c.SetArgs(append([]string{"run"}, args...))
	c.SetOut(&out)
	err := c.ExecuteContext(ctx)
	code, reported := errors.AsType[exitCode](err)
	if !reported {
		require.NoError(t, err)
	}
	return out.String(), code
}

func mustPass(t *testing.T, args ...string) string {
	t.Helper()
	out, code := enbsimRun(t.Context(), t, args...)
	require.Zero(t, code, out)
	return out
}

func scenarioFile(t *testing.T, text string) string {
	file := filepath.Join(t.TempDir(), "s.yaml")
	require.NoError(t, os.WriteFile(file, []byte(text), 0o644))
	return file
}

func contentsOf(t *testing.T, file string) string {
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	return string(data)
}

func smallExamples(t *testing.T) []string {
	files, _ := filepath.Glob("../../scenarios/*.yaml")
	require.Greater(t, len(files), 12)
	return slices.DeleteFunc(files, func(f string) bool { return filepath.Base(f) == "national.yaml" })
}

func TestExamplesPass(t *testing.T) {
	files := smallExamples(t)
	info, _ := debug.ReadBuildInfo()
	if !testing.Short() && !slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		files = append(files, "../../scenarios/national.yaml")
	}
	for _, file := range files {
		assert.Regexp(t, `\n[1-9]\d* passed, 0 failed`, mustPass(t, file), file)
	}
}

func TestFirstExampleFitsOneScreen(t *testing.T) {
	out := mustPass(t, "../../scenarios/earthquake.yaml")
	assert.LessOrEqual(t, strings.Count(out, "\n"), 45)
	assert.Contains(t, out, "segments 0-1")
}

// In testdata/expectations.yaml, «a¦b» is a value that holds and one that does not.
func TestEveryExpectationHoldsAndFails(t *testing.T) {
	parts := strings.FieldsFunc(contentsOf(t, "testdata/expectations.yaml"), func(r rune) bool { return r == '«' || r == '»' })
	spoil := func(wrong int) (text string, line int) {
		for i, part := range parts {
			good, bad, _ := strings.Cut(part, "¦")
			if i == wrong {
				good, line = bad, strings.Count(text, "\n")+1
			}
			text += good
		}
		return text, line
	}
	text, _ := spoil(-1)
	mustPass(t, scenarioFile(t, text))
	require.Greater(t, len(parts), 70)
	for i := 1; i < len(parts); i += 2 {
		text, line := spoil(i)
		out, code := enbsimRun(t.Context(), t, scenarioFile(t, text))
		shown := strings.Split(text, "\n")[line-1]
		assert.Equal(t, exitFailed, code, parts[i])
		assert.Contains(t, out, fmt.Sprintf("s.yaml:%d:", line), parts[i])
		assert.Contains(t, out, shown[:min(len(shown), 20)], parts[i])
		assert.Contains(t, out, " passed, 1 failed", parts[i])
	}
}

const faultless = "!(_ws.malformed || _ws.expert.severity == error)"

// cleanFrames checks in one reading that a capture is faultless and in time order, and returns each frame's S1AP procedure.
func cleanFrames(t *testing.T, pcap string) (procedures []string) {
	var times []float64
	for i, row := range testtool.Tshark(t, pcap, faultless, "frame.number", "frame.time_epoch", "s1ap.procedureCode") {
		require.Equal(t, strconv.Itoa(i+1), row[0], "Wireshark finds fault with the frame before")
		at, err := strconv.ParseFloat(row[1], 64)
		require.NoError(t, err)
		if times = append(times, at); row[2] != "" {
			procedures = append(procedures, row[2])
		}
	}
	require.NotEmpty(t, times)
	assert.True(t, slices.IsSorted(times), "frames are in time order")
	return procedures
}

func TestWiresharkShowsTheText(t *testing.T) {
	t.Parallel()
	pcap := filepath.Join(t.TempDir(), "out.pcapng")
	mustPass(t, "../../scenarios/earthquake.yaml", "--pcap", pcap, "--cells", "411/1")
	const page = "lte-rrc.warningMessageSegment.decoded_page"
	rows := testtool.Tshark(t, pcap, page, page)
	require.Len(t, rows, 3)
	for _, row := range rows {
		assert.Contains(t, row[0], "緊急地震速報です。強い揺れに備えてください。")
	}
}

func TestWiresharkReadsSeveralScenarios(t *testing.T) {
	t.Parallel()
	pcap := filepath.Join(t.TempDir(), "out.pcapng")
	mustPass(t, append(smallExamples(t), "--pcap", pcap)...)
	testtool.Clean(t, pcap)
	assert.Contains(t, cleanFrames(t, pcap), "36")
}

func TestWiresharkReadsTheLargestRequest(t *testing.T) {
	if testing.Short() {
		t.Skip("Wireshark takes many seconds over 65,535 cells")
	}
	t.Parallel()
	labels := make([]string, 65535)
	for i := range labels {
		labels[i] = fmt.Sprintf("%d/%d", 1+i/256, i%256)
	}
	pcap := filepath.Join(t.TempDir(), "out.pcapng")
	mustPass(t, "--pcap", pcap, scenarioFile(t, `
network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1}]}]}
steps:
  - expect: {completed: 1/1}
    write_replace: {message_id: 4352, serial: 1, text: a, area: {cells: [`+strings.Join(labels, ",")+`]}}`))
	assert.Equal(t, []string{"36", "36"}, cleanFrames(t, pcap))
}

func TestOutputsRepeatByteForByte(t *testing.T) {
	outputs := func() [4]string {
		dir := t.TempDir()
		p, e, j := filepath.Join(dir, "p"), filepath.Join(dir, "e"), filepath.Join(dir, "j")
		out := mustPass(t, append(smallExamples(t), "--explain", "--pcap", p, "--events", e, "--junit", j)...)
		return [4]string{out, contentsOf(t, p), contentsOf(t, e), contentsOf(t, j)}
	}
	first, second := outputs(), outputs()
	assert.True(t, first == second)
}

func TestUsersTextStaysText(t *testing.T) {
	const text, quoted = "<b>&\"]]>\x1b[2J\u202e%s", `"<b>&\"]]>\e[2J\u202e%s"`
	file := scenarioFile(t, strings.ReplaceAll(`
name: TEXT
network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1}]}]}
handsets: [{name: TEXT, cell: 1/1}]
steps: [{write_replace: {message_id: 4352, serial: 1, text: TEXT}, expect: {message: TEXT}}]
expect: [{handset: {name: TEXT, text: TEXT}}]`, "TEXT", quoted))
	out, code := enbsimRun(t.Context(), t, file, "--explain", "--junit", file+".xml", "--events", file+".jsonl")
	assert.Equal(t, exitFailed, code)
	assert.False(t, strings.ContainsAny(out, "\x1b\u202e"), out)

	var junit struct {
		Tests    int `xml:"tests,attr"`
		Failures int `xml:"failures,attr"`
		Suite    struct {
			Name string `xml:"name,attr"`
		} `xml:"testsuite"`
	}
	require.NoError(t, xml.Unmarshal([]byte(contentsOf(t, file+".xml")), &junit))
	assert.Equal(t, []int{2, 1}, []int{junit.Tests, junit.Failures})
	assert.Equal(t, `<b>&"]]>\x1b[2J\u202e%s`, junit.Suite.Name)

	type object struct {
		Version          int
		Type, Name, Text string
	}
	last := map[string]object{}
	for line := range strings.Lines(contentsOf(t, file+".jsonl")) {
		var event object
		require.NoError(t, json.Unmarshal([]byte(line), &event))
		require.Equal(t, 1, event.Version)
		last[event.Type] = event
	}
	assert.Len(t, last, 5)
	assert.Equal(t, text, last["start"].Name)
	assert.Equal(t, text, last["alert"].Text)

	var result object
	out, _ = enbsimRun(t.Context(), t, file, "--json")
	require.NoError(t, json.Unmarshal([]byte(out), &result))
	assert.Equal(t, text, result.Name)
}

func TestInterruptedRunPassesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	junit := filepath.Join(t.TempDir(), "j.xml")
	out, code := enbsimRun(ctx, t, "../../scenarios/earthquake.yaml", "--junit", junit)
	assert.Equal(t, exitInterrupted, code)
	assert.Contains(t, out, "0 passed, 0 failed, 4 skipped")
	assert.Contains(t, contentsOf(t, junit), `tests="4" failures="0" skipped="4"`)
}
