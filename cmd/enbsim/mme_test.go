//go:build unix

package main

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
)

func TestMMEAnswersSendAndLeavesWholeFiles(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	enbsim := func(args ...string) *exec.Cmd {
		c := exec.CommandContext(ctx, "enbsim", args...)
		c.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0")
		return c
	}
	const anyPort = "sctp+udp://127.0.0.1:0"
	pcap, events := filepath.Join(t.TempDir(), "mme.pcapng"), filepath.Join(t.TempDir(), "mme.jsonl")
	server := enbsim("mme", "--s1", anyPort, "--sbc", anyPort, "--pcap", pcap, "--events", events)
	log, err := server.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	url := sbcURL(t, log)

	out, err := enbsim("send", "--to", url, "--wait", "0", "--message-id", "4370", "--serial", "1", "--text", "Flood", "--omc-id", "6f6d63").Output()
	require.NoError(t, err)
	assert.Contains(t, string(out), "Write-Replace Warning Response 4370/0x0001: message-accepted")
	out, err = enbsim("send", "--to", url, "--stop-all", "--tais", "001-01/7").Output()
	assert.EqualError(t, err, "exit status 1")
	assert.Contains(t, string(out), "tracking-area-not-valid")

	// No eNB is connected, so no indication can come.
	sent := filepath.Join(t.TempDir(), "send.pcapng")
	out, err = enbsim("send", "--to", url, "--wait", "10ms", "--message-id", "4352", "--serial", "2", "--warning-type", "tsunami", "--strict", "--json", "--pcap", sent,
		"--security-info", strings.Repeat("a5", 50), "--circle", "0,0,1", "--polygon", "45,90 -45,90 0,-90", "--max-wait", "9", "--cells", "3/long_macro/1").Output()
	assert.EqualError(t, err, "exit status 1")
	var result struct {
		Verdict  string
		Faults   []string
		Messages []struct{ Direction, Name string }
	}
	require.NoError(t, json.Unmarshal(out, &result))
	assert.Regexp(t, `^\{accepted \[no Write-Replace Warning Indication came within 10ms[^]]*\] \[\{sent .* Request\} \{received .* Response\}\]\}$`, fmt.Sprint(result))
	testtool.Clean(t, sent)
	assert.Equal(t, [][]string{{strings.Repeat("a5", 50), "00001810", "100c09" + "204cc000030000040000300000800001000000" + "30288000020000000040"}},
		testtool.Tshark(t, sent, "sbc-ap.initiatingMessage_element", "sbc-ap.Warning_Security_Information", "sbc-ap.cell_ID", "sbc-ap.Warning_Area_Coordinates"))

	require.NoError(t, server.Process.Signal(syscall.SIGTERM))
	rest, err := io.ReadAll(log)
	require.NoError(t, err)
	require.NoError(t, server.Wait())
	assert.Contains(t, string(rest), "OMC ID 6f6d63")
	recorded, err := os.ReadFile(events)
	require.NoError(t, err)
	assert.Contains(t, string(recorded), `"omc_id"`)
	testtool.Clean(t, pcap)
	assert.Equal(t, [][]string{{"0", ""}, {"0", "0"}, {"1", ""}, {"1", "4"}, {"0", ""}, {"0", "0"}}, testtool.Tshark(t, pcap, "", "sbc-ap.procedureCode", "sbc-ap.Cause"))
}

func TestAnAMFMisbehavesByItsFlags(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	const anyPort = "sctp+udp://127.0.0.1:0"
	server := exec.CommandContext(ctx, "enbsim", "amf", "--ng", anyPort, "--sbc", anyPort, "--misbehave", "late=1ms,cause=7,ie=27,count=1")
	log, err := server.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	url := sbcURL(t, log)
	for _, want := range []string{"mme-capacity-exceeded; IE 27 not-understood", "message-accepted"} {
		out, _ := exec.CommandContext(ctx, "enbsim", "send", "--to", url, "--wait", "0", "--stop-all").Output()
		assert.Contains(t, string(out), want)
	}
	require.NoError(t, server.Process.Signal(syscall.SIGTERM))
	rest, err := io.ReadAll(log)
	require.NoError(t, err)
	require.NoError(t, server.Wait())
	assert.Equal(t, 1, strings.Count(string(rest), "reason=misbehaved"))
	assert.Equal(t, 2, strings.Count(string(rest), "reason=trace_record"))
}

func TestAServerOutlivesTheReaderOfItsLog(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	const anyPort = "sctp+udp://127.0.0.1:0"
	events := filepath.Join(t.TempDir(), "mme.jsonl")
	server := exec.CommandContext(ctx, "enbsim", "mme", "--s1", anyPort, "--sbc", anyPort, "--events", events)
	log, err := server.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	url := sbcURL(t, log)
	require.NoError(t, log.Close())

	require.NoError(t, exec.CommandContext(ctx, "enbsim", "send", "--to", url, "--wait", "0", "--stop-all").Run())
	require.NoError(t, server.Process.Signal(syscall.SIGINT))
	require.NoError(t, server.Wait())
	recorded, err := os.ReadFile(events)
	require.NoError(t, err)
	assert.Contains(t, string(recorded), "Stop Warning Response")
}

func sbcURL(t *testing.T, log io.Reader) string { return listeningURLs(t, log)["SBc"] }

// listeningURLs reads an MME's log as far as the address on which it listens for CBCs, which comes last.
func listeningURLs(t *testing.T, log io.Reader) map[string]string {
	urls := map[string]string{}
	for lines, listening := bufio.NewScanner(log), regexp.MustCompile(`interface=(\S+) url=(\S+)`); urls["SBc"] == "" && lines.Scan(); {
		if found := listening.FindStringSubmatch(lines.Text()); found != nil {
			urls[found[1]] = found[2]
		}
	}
	require.Contains(t, urls, "SBc")
	return urls
}
