//go:build unix

package main

import (
	"context"
	"io"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/wire"
)

// relayVectors plays a CBC and a gNB against enbsim amf, with another encoder's bytes, and returns the capture.
func relayVectors(t *testing.T, anyPort string) (pcap string) {
	v := testtool.Vectors(t, "../../internal/node/mme/testdata/iwf.txt", "../../ngap/testdata/vectors.txt")
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	pcap = filepath.Join(t.TempDir(), "amf.pcapng")
	server := exec.CommandContext(ctx, "enbsim", "amf", "--ng", anyPort, "--sbc", anyPort, "--pcap", pcap)
	log, err := server.StderrPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	urls := listeningURLs(t, log)
	dial := func(url string, p *wire.Protocol) transport.Conn {
		conn, err := new(transport.Network).Dial(ctx, url, p)
		require.NoError(t, err)
		context.AfterFunc(ctx, func() { conn.Close() })
		return conn
	}
	read := func(conn transport.Conn) []byte {
		pdu, err := conn.Read()
		require.NoError(t, err)
		return pdu
	}
	gnb, cbc := dial(urls["NG"], wire.NGAP), dial(urls["SBc"], wire.SBcAP)
	require.NoError(t, gnb.Write(v["setup-req-gnb"]))
	assert.Equal(t, "NG Setup Response", wire.NGAP.Digest(read(gnb)).Name)

	require.NoError(t, cbc.Write(v["iwf-wrw-tais-req"]))
	assert.Equal(t, v["iwf-wrw-tais-resp"], read(cbc))
	assert.Equal(t, v["wrw-tais-req"], read(gnb))
	require.NoError(t, gnb.Write(v["wrw-tais-resp"]))
	assert.Equal(t, v["iwf-wrw-tais-indication"], read(cbc))
	require.NoError(t, gnb.Write(v["restart"]))
	assert.Len(t, wire.SBcAP.Digest(read(cbc)).Cells, 2)

	out, err := exec.CommandContext(ctx, "enbsim", "send", "--to", urls["SBc"], "--wait", "0", "--rat", "eutra", "--stop-all").Output()
	require.NoError(t, err)
	assert.Contains(t, string(out), "reaches no gNB; send it again with --rat nr")

	require.NoError(t, server.Process.Signal(syscall.SIGTERM))
	rest, err := io.ReadAll(log)
	require.NoError(t, err)
	require.NoError(t, server.Wait())
	assert.Regexp(t, `level=WARN.*would go to 1 gNB, but it has no RAT Selector`, string(rest))
	return pcap
}

func TestKernelAMFRelaysByteForByte(t *testing.T) {
	transporttest.NeedKernel(t)
	relayVectors(t, "sctp://127.0.0.1:0")
}

func TestAMFRelaysByteForByte(t *testing.T) {
	pcap := relayVectors(t, "sctp+udp://127.0.0.1:0")
	testtool.Clean(t, pcap)
	assert.Equal(t, [][]string{{"21", "gnb411", ""}, {"21", "", "enbsim"}, {"51", "", ""}, {"51", "", ""}, {"34", "", ""}},
		testtool.Tshark(t, pcap, "ngap", "ngap.procedureCode", "ngap.RANNodeName", "ngap.AMFName"))
}
