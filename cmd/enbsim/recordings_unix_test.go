//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// shell returns a command that runs in dir, and ends within a minute.
func shell(t *testing.T, dir, line string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	c := exec.CommandContext(ctx, "sh", "-c", line)
	c.Dir, c.Env = dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0")
	return c
}

const anMME = "exec enbsim mme --s1 sctp+udp://127.0.0.1:0 --sbc sctp+udp://127.0.0.1:0 "

// startMME returns a function that sends the MME a request and waits for the answer, and the rest of its log.
func startMME(t *testing.T, server *exec.Cmd) (ask func() error, log *os.File) {
	log, w, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { log.Close() })
	server.Stderr = w
	require.NoError(t, server.Start())
	require.NoError(t, w.Close())
	url := sbcURL(t, log)
	return func() error { return shell(t, "", "exec enbsim send --wait 0 --stop-all --to "+url).Run() }, log
}

func wholeLines(t *testing.T, file string) string {
	text := contentsOf(t, file)
	require.True(t, strings.HasSuffix(text, "\n"), text)
	for line := range strings.Lines(text) {
		assert.True(t, json.Valid([]byte(line)), line)
	}
	return text
}

func TestARecordingIsFollowedAndSurvivesSIGKILL(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	server := shell(t, dir, anMME+"--pcap m.pcapng --events m.jsonl")
	ask, _ := startMME(t, server)
	require.NoError(t, ask())
	holdsAnswer := func() bool {
		out, _ := shell(t, dir, "enbsim decode m.pcapng").Output()
		events, _ := os.ReadFile(filepath.Join(dir, "m.jsonl"))
		return bytes.Contains(out, []byte("Stop Warning Response")) && bytes.Contains(events, []byte("Stop Warning Response"))
	}
	require.Eventually(t, holdsAnswer, 20*time.Second, 10*time.Millisecond)
	require.NoError(t, server.Process.Kill())
	require.Error(t, server.Wait())
	assert.True(t, holdsAnswer())
	wholeLines(t, filepath.Join(dir, "m.jsonl"))
}

func TestAFullDiskKeepsTheWholeRecordsBeforeIt(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	server := shell(t, dir, "ulimit -f 2; "+anMME+"--events m.jsonl")
	ask, log := startMME(t, server)
	for range 20 {
		if ask() != nil {
			break
		}
	}
	rest, _ := io.ReadAll(log)
	assert.EqualError(t, server.Wait(), "exit status 2")
	assert.Contains(t, string(rest), "cannot write m.jsonl: file too large")
	assert.Contains(t, wholeLines(t, filepath.Join(dir, "m.jsonl")), "Stop Warning Request")
}

func TestAFIFOWithNoReaderDelaysNeitherAnswerNorExit(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	server := shell(t, dir, "mkfifo f; "+anMME+"--pcap f")
	ask, log := startMME(t, server)
	require.NoError(t, ask())
	require.NoError(t, server.Process.Signal(syscall.SIGTERM))
	rest, _ := io.ReadAll(log)
	require.NoError(t, server.Wait())
	assert.Contains(t, string(rest), `"records were dropped" file=f count=3`)
}

func TestAStalledLogDelaysNeitherRecordingNorExit(t *testing.T) {
	t.Parallel()
	r, w, err := os.Pipe()
	require.NoError(t, err)
	defer r.Close()
	defer w.Close()
	require.NoError(t, w.SetWriteDeadline(time.Now().Add(100*time.Millisecond)))
	_, err = w.Write(make([]byte, 4<<20))
	require.ErrorIs(t, err, os.ErrDeadlineExceeded, "the pipe is full")

	server := shell(t, "", anMME+"--events -")
	server.Stderr = w
	events, err := server.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	first, err := bufio.NewReader(events).ReadString('\n')
	require.NoError(t, err)
	assert.Contains(t, first, `"type":"start"`)
	require.NoError(t, server.Process.Signal(syscall.SIGHUP))
	assert.NoError(t, server.Wait())
}

func TestRunWritesItsFilesWhenStandardOutputCloses(t *testing.T) {
	t.Parallel()
	for _, flags := range []string{"", "--json", "--events -"} {
		r, w, err := os.Pipe()
		require.NoError(t, err)
		require.NoError(t, r.Close())
		junit := filepath.Join(t.TempDir(), "j.xml")
		run := shell(t, "", "exec enbsim run ../../scenarios/earthquake.yaml --junit '"+junit+"' "+flags)
		run.Stdout = w
		assert.NoError(t, run.Run(), flags)
		assert.Contains(t, contentsOf(t, junit), `failures="0" skipped="0"`)
		w.Close()
	}
}
