package enbserver

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/s1ap"
)

func (r *rig) awaitLog(text string) {
	r.t.Helper()
	require.EventuallyWithT(r.t, func(c *assert.CollectT) { assert.Contains(c, r.logged.String(), text) }, 30*time.Second, time.Millisecond)
}

func TestAFaultySetupFailureStillGivesItsCause(t *testing.T) {
	r := newRig(t, new(transport.Network), 1, 1)
	m := r.mme("mem://mme")
	r.start()
	p := m.accept()
	require.NoError(t, p.Write(testtool.Hex(t, "4011000d 000002 0002400145 0041400170"))) // unknown-PLMN, and a Time To Wait of 7
	next[*s1ap.ErrorIndication](p)
	r.awaitLog("hex=4011000d00000200024001450041400170 cause=misc/unknown-PLMN plmns=001-01 tacs=1")
	assert.Contains(t, r.logged.String(), "extension bit of Time To Wait; some MMEs, such as Open5GS, also give this cause for a TAC")
}

func TestTheLogNamesTheMMEsFaults(t *testing.T) {
	r := newRig(t, new(transport.Network), 1, 1)
	careless := *wire.S1AP
	careless.PPID = 0
	l, err := r.Config.Transport.Listen("sctp+udp://127.0.0.1:0", &careless)
	require.NoError(t, err)
	defer l.Close()
	r.Config.MMEs = []string{l.URL()}
	r.start()
	p := mockMME{t, l}.setUp()
	pdu := encode(t, warning(7))
	require.NoError(t, p.Write(bytes.Clone(pdu[:len(pdu)-9])))
	next[*s1ap.ErrorIndication](p)
	p.Close()
	r.awaitLog(`error="the MME closed the link"`)
	assert.Contains(t, r.logged.String(), `message="Write-Replace Warning Request" warning=4370/0x0007 why=`)
	assert.Equal(t, 1, strings.Count(r.logged.String(), "PPID 0, and it must be 18"))
}
