//go:build unix

package main

import (
	"bufio"
	"context"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
)

func TestThePageIsServedUntilASignal(t *testing.T) {
	mme, err := new(transport.Network).Listen("sctp+udp://127.0.0.1:0", wire.S1AP)
	require.NoError(t, err)
	defer mme.Close()
	network := filepath.Join(t.TempDir(), "n.yaml")
	require.NoError(t, os.WriteFile(network, []byte("plmn: 001-01\nenbs: [{id: 411, cells: [{id: 1, tac: 7}]}]\n"), 0o600))
	for signal, args := range map[syscall.Signal][]string{syscall.SIGINT: {"sandbox"}, syscall.SIGHUP: {"sandbox", "--sbc", "sctp+udp://127.0.0.1:0"},
		syscall.SIGTERM: {"serve", "--network", network, "--mme", mme.URL()}} {
		ctx, stop := context.WithTimeout(t.Context(), time.Minute)
		defer stop()
		command := exec.CommandContext(ctx, "enbsim", append(args, "--http", "127.0.0.1:0")...)
		command.Dir, command.Env = t.TempDir(), append(os.Environ(), "ENBSIM_TOKEN=")
		out, err := command.StdoutPipe()
		require.NoError(t, err)
		command.Stderr = command.Stdout
		require.NoError(t, command.Start())
		var url string
		for lines := bufio.NewScanner(out); url == "" && lines.Scan(); {
			url = regexp.MustCompile(`http://127\.0\.0\.1:\d+/`).FindString(lines.Text())
		}
		require.NotEmpty(t, url)
		stream, err := http.Get(url + "api/events")
		require.NoError(t, err)
		defer stream.Body.Close()
		require.Equal(t, http.StatusOK, stream.StatusCode)
		require.NoError(t, command.Process.Signal(signal))
		require.NoError(t, command.Wait())
	}
}
