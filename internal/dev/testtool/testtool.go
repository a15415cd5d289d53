// Package testtool lets tests use outside programs, chiefly tshark as an independent decoder.
package testtool

import (
	"bytes"
	"encoding/hex"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// requireTools is the environment variable that turns a skip into a failure, for CI.
const requireTools = "ENBSIM_REQUIRE_TOOLS"

// Need returns the path of a program. If it is absent the test is skipped, or
// fails when ENBSIM_REQUIRE_TOOLS is 1.
func Need(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	switch {
	case err == nil:
	case os.Getenv(requireTools) == "1":
		t.Fatalf("%s is not installed, and %s=1 forbids a skip", program, requireTools)
	default:
		t.Skipf("%s is not installed; install it to run this test", program)
	}
	return path
}

// Tshark reads a capture in two passes with no preference set, and returns a row
// of fields for each frame that the filter admits ("" admits all). Repeats of a
// field within a frame are joined by commas. With no fields it gives frame numbers.
func Tshark(t testing.TB, captureFile, displayFilter string, fields ...string) [][]string {
	t.Helper()
	// Unlike a tab, the unit separator does not occur in decoded text.
	const separator = "\x1f"
	args := []string{"-2", "-n", "-r", captureFile, "-T", "fields", "-E", "separator=" + separator}
	if displayFilter != "" {
		args = append(args, "-Y", displayFilter)
	}
	if len(fields) == 0 {
		fields = []string{"frame.number"}
	}
	for _, f := range fields {
		args = append(args, "-e", f)
	}
	cmd := exec.CommandContext(t.Context(), Need(t, "tshark"), args...)
	cmd.Env = append(os.Environ(), "WIRESHARK_CONFIG_DIR="+t.TempDir())
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("tshark %q: %v\n%s", args, err, &stderr)
	}
	var rows [][]string
	for line := range strings.Lines(string(out)) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), separator))
	}
	return rows
}

// Clean fails the test if Wireshark finds a malformed packet or an expert item of
// severity Error. Warnings pass, because every ETWS or CMAS page raises one.
func Clean(t testing.TB, captureFile string) {
	t.Helper()
	rows := Tshark(t, captureFile, "_ws.malformed || _ws.expert.severity == error", "frame.number", "_ws.expert.message")
	if len(rows) > 0 {
		t.Errorf("Wireshark finds fault with %d frames of %s; the first: %q", len(rows), captureFile, rows[:min(len(rows), 5)])
	}
}

// Hex decodes hex digits, ignoring white space.
func Hex(t testing.TB, s string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	if err != nil {
		t.Fatalf("bad hex in the test: %v", err)
	}
	return b
}

// Vectors reads files whose lines are a name and octets in hex, or a comment after #.
func Vectors(t testing.TB, files ...string) map[string][]byte {
	t.Helper()
	all := map[string][]byte{}
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(string(text)) {
			if name, octets, _ := strings.Cut(line, " "); name != "#" {
				all[name] = Hex(t, strings.TrimSpace(octets))
			}
		}
	}
	return all
}
