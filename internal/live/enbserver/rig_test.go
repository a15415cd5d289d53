package enbserver

import (
	"bytes"
	"context"
	"log/slog"
	"sync"
	"testing"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/scenario/inventory"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

var (
	plmn     = cells.PLMN{0x00, 0xf1, 0x10}
	accepted = &s1ap.S1SetupResponse{MMEName: "mock", RelativeMMECapacity: 1,
		ServedGUMMEIs: []s1ap.ServedGUMMEI{{PLMNs: []cells.PLMN{plmn}, GroupIDs: []s1ap.MMEGroupID{1}, Codes: []s1ap.MMECode{1}}}}
)

// warning repeats every 10 s until it is killed.
func warning(serial pws.SerialNumber) *s1ap.WriteReplaceWarningRequest {
	return &s1ap.WriteReplaceWarningRequest{ID: pws.ID{MessageIdentifier: 4370, SerialNumber: serial}, RepetitionPeriod: 10,
		ConcurrentWarningMessage: true, DataCodingScheme: pws.Some[pws.DataCodingScheme](1),
		WarningMessageContents: append(append([]byte{1}, bytes.Repeat([]byte{0x41}, 82)...), 1)}
}

func encode(t testing.TB, m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

// rig is a server and its mock MMEs.
type rig struct {
	*Server
	t      testing.TB
	Config Config
	logged lockedBuffer
	stop   func()
}

type lockedBuffer struct {
	mu sync.Mutex
	b  bytes.Buffer
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.b.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.b.String()
}

// newRig has eNBs from 411 up, with two cells each in TAC 1.
func newRig(t testing.TB, n *transport.Network, enbs int, speed float64) *rig {
	network, err := inventory.Generate(inventory.Shape{ENBs: enbs, CellsPerENB: 2, TACs: 1, FirstENB: 411}, inventory.Defaults{PLMN: pws.Some(plmn)})
	require.NoError(t, err)
	p, err := live.NewPace(clock.New(), speed)
	require.NoError(t, err)
	r := &rig{t: t}
	r.Config = Config{Network: network, Transport: n, Pace: p, Log: slog.New(slog.NewTextHandler(&r.logged, nil))}
	return r
}

func (r *rig) start() {
	var err error
	r.Server, err = New(r.Config)
	require.NoError(r.t, err)
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() { assert.NoError(r.t, r.Run(ctx)) })
	r.stop = func() { cancel(); running.Wait() }
	r.t.Cleanup(r.stop)
}

// held returns the warnings of the first cell.
func (r *rig) held() (all []scheduler.Record) {
	r.With(func(f *fleet.Fleet) {
		for w := range f.Cell(cells.Ref{}).Warnings {
			all = append(all, w)
		}
	})
	return all
}

type mockMME struct {
	t testing.TB
	transport.Listener
}

// mme adds an MME to the pool.
func (r *rig) mme(url string) mockMME {
	l, err := r.Config.Transport.Listen(url, wire.S1AP)
	require.NoError(r.t, err)
	r.t.Cleanup(func() { l.Close() })
	r.Config.MMEs = append(r.Config.MMEs, l.URL())
	return mockMME{r.t, l}
}

// peer is the MME's end of one association.
type peer struct {
	t testing.TB
	transport.Conn
	request *s1ap.S1SetupRequest
}

// accept returns an association whose S1 Setup Request is not yet answered.
func (m mockMME) accept() peer {
	m.t.Helper()
	c, err := m.Accept()
	require.NoError(m.t, err)
	m.t.Cleanup(func() { c.Close() })
	p := peer{t: m.t, Conn: c}
	p.request = next[*s1ap.S1SetupRequest](p)
	return p
}

// setUp takes an eNB through its first setup.
func (m mockMME) setUp() peer {
	m.t.Helper()
	p := m.accept()
	p.send(accepted)
	next[*s1ap.PWSRestartIndication](p)
	return p
}

func (p peer) send(m s1ap.Message) {
	p.t.Helper()
	require.NoError(p.t, p.Write(encode(p.t, m)))
}

func next[M s1ap.Message](p peer) M {
	p.t.Helper()
	pdu, err := p.Read()
	require.NoError(p.t, err)
	m, err := s1ap.Decode(pdu)
	require.NoError(p.t, err)
	require.IsType(p.t, *new(M), m)
	return m.(M)
}

// warn sends a warning, and checks that both cells take it.
func (p peer) warn(m *s1ap.WriteReplaceWarningRequest) {
	p.t.Helper()
	p.send(m)
	answer := next[*s1ap.WriteReplaceWarningResponse](p)
	require.Equal(p.t, m.ID, answer.ID)
	require.Len(p.t, answer.BroadcastCompletedAreaList.Cells, 2)
}

// quiet checks that the eNB has sent nothing more, by way of a Reset.
func (p peer) quiet() {
	p.t.Helper()
	p.send(&s1ap.Reset{Cause: s1ap.CauseOMIntervention})
	next[*s1ap.ResetAcknowledge](p)
}
