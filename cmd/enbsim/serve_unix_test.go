//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
)

func TestServeEndsOnASignalWithWholeFiles(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		t.Run(signal.String(), func(t *testing.T) {
			t.Parallel()
			mme, err := new(transport.Network).Listen("sctp+udp://127.0.0.1:0", wire.S1AP)
			require.NoError(t, err)
			defer mme.Close()
			defer time.AfterFunc(time.Minute, func() { mme.Close() }).Stop()
			dir, began := t.TempDir(), time.Now()
			require.NoError(t, os.WriteFile(filepath.Join(dir, "n.yaml"), []byte("plmn: 001-01\nenbs: [{id: 411, cells: [{id: 1, tac: 7}]}]\n"), 0o600))
			serve := exec.CommandContext(t.Context(), "enbsim", "serve", "--network", "n.yaml", "--mme", mme.URL(),
				"--pcap", "s.pcapng", "--events", "s.jsonl", "--log-format", "json")
			var log bytes.Buffer
			serve.Dir, serve.Stderr = dir, &log
			require.NoError(t, serve.Start())

			enb, err := mme.Accept()
			require.NoError(t, err)
			defer enb.Close()
			_, err = enb.Read()
			require.NoError(t, err)
			require.NoError(t, serve.Process.Signal(signal))
			require.NoError(t, serve.Wait(), log.String())

			events, err := os.ReadFile(filepath.Join(dir, "s.jsonl"))
			require.NoError(t, err)
			assert.Contains(t, string(events), "S1 Setup Request")
			for line := range bytes.Lines(append(events, log.Bytes()...)) {
				assert.True(t, json.Valid(line), "%s", line)
			}
			rows := testtool.Tshark(t, filepath.Join(dir, "s.pcapng"), "s1ap.procedureCode == 17", "frame.time_epoch")
			require.Len(t, rows, 1)
			stamp, err := strconv.ParseFloat(rows[0][0], 64)
			require.NoError(t, err)
			assert.WithinRange(t, time.UnixMilli(int64(stamp*1000)), began.Add(-time.Second), time.Now())
		})
	}
}
