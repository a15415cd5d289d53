package mmeserver_test

import (
	"bytes"
	"context"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/live/mmeserver"
	"github.com/enbsim/enbsim/internal/live/send"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
	"github.com/enbsim/enbsim/scheduler"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

var plmn = cells.PLMN{0x00, 0xf1, 0x10}

// journal is a log that a test can wait on.
type journal struct {
	mu    sync.Mutex
	text  strings.Builder
	wrote chan struct{}
}

func (j *journal) Write(p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	select {
	case j.wrote <- struct{}{}:
	default:
	}
	return j.text.Write(p)
}

func (j *journal) count(s string) int {
	j.mu.Lock()
	defer j.mu.Unlock()
	return strings.Count(j.text.String(), s)
}

// rig is a running MME, whose clock stands still.
type rig struct {
	t       *testing.T
	ctx     context.Context // ends with the test, or if that hangs
	network *transport.Network
	s1, sbc string
	log     *journal
	clock   *clock.Mock
	stop    func()
}

func each(t *testing.T, test func(*testing.T, *rig)) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) { test(t, start(t, n, url)) })
}

func start(t *testing.T, n *transport.Network, url string) *rig {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	t.Cleanup(cancel)
	r, still := &rig{t: t, ctx: ctx, network: n, log: &journal{wrote: make(chan struct{}, 1)}}, clock.NewMock()
	r.clock = still
	s, err := mmeserver.Listen(mmeserver.Options{Network: n, S1: []string{url}, SBc: []string{transporttest.Another(url, "sbc")},
		Clock: still, Origin: still.Now(), Log: slog.New(slog.NewTextHandler(r.log, nil)), Sink: observe.Discard{}})
	require.NoError(t, err)
	s1, sbc := s.URLs()
	r.s1, r.sbc = s1[0], sbc[0]
	var running sync.WaitGroup
	serving, stop := context.WithCancel(ctx)
	running.Go(func() { s.Run(serving) })
	r.stop = func() { stop(); running.Wait() }
	t.Cleanup(r.stop)
	return r
}

func (r *rig) await(line string) {
	for r.log.count(line) == 0 {
		select {
		case <-r.log.wrote:
		case <-r.ctx.Done():
			require.FailNow(r.t, "never logged", line)
		}
	}
}

type peer struct {
	transport.Conn
	t *testing.T
}

func (r *rig) dial(url string, s *wire.Protocol) peer {
	conn, err := r.network.Dial(r.ctx, url, s)
	require.NoError(r.t, err)
	context.AfterFunc(r.ctx, func() { conn.Close() })
	return peer{conn, r.t}
}

func (p peer) read() []byte {
	pdu, err := p.Read()
	require.NoError(p.t, err)
	return pdu
}

func (p peer) write(pdu []byte, err error) {
	require.NoError(p.t, err)
	require.NoError(p.t, p.Write(pdu))
}

func (p peer) ask(m sbcap.Message) sbcap.Message {
	p.write(sbcap.Append(nil, m))
	return p.next()
}

func (p peer) next() sbcap.Message {
	m, err := sbcap.Decode(p.read())
	require.NoError(p.t, err)
	return m
}

// station is a real eNB of one cell, which the test drives.
type station struct {
	peer
	*enb.ENB
}

func (r *rig) station(n uint32, tac cells.TAC) station {
	id := cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Value: n}}
	e, err := enb.New(cells.ENB{ID: id, Cells: []cells.Cell{{ECGI: cells.ECGI{PLMN: plmn, Cell: id.ENB.Cell(1)}, TAC: tac}}}, enb.Options{})
	require.NoError(r.t, err)
	s := station{r.dial(r.s1, wire.S1AP), e}
	s.write(s1ap.Append(nil, e.SetupRequest()))
	m, err := s1ap.Decode(s.read())
	require.NoError(r.t, err)
	require.IsType(r.t, &s1ap.S1SetupResponse{}, m)
	return s
}

func (s station) answer(now cells.Time) { s.write(s.Receive(now, s.read()), nil) }

func warning(tacs ...cells.TAC) *sbcap.WriteReplaceWarningRequest {
	m := &sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: pws.ID{MessageIdentifier: 4352}, WarningType: pws.Some[pws.WarningType](0x180)}}
	for _, tac := range tacs {
		m.ListOfTAIs = append(m.ListOfTAIs, cells.TAI{PLMN: plmn, TAC: tac})
	}
	m.SendIndication = true
	return m
}

func TestFromSendToTheAir(t *testing.T) {
	each(t, func(t *testing.T, r *rig) {
		near, far := r.station(411, 7), r.station(412, 8)
		var texts [][]byte
		near.Cell(0).Watch(func(f scheduler.Frame) {
			if f.Kind == scheduler.SIB12 {
				texts = append(texts, bytes.Clone(f.PDU))
			}
		})
		flags := send.Flags{MessageID: "4370", Serial: "1", Text: "Flood", Period: "10s", Broadcasts: "0", Concurrent: true, TAIs: []string{"001-01/7"}}
		request, err := flags.SBcAP(0, true)
		require.NoError(t, err)
		verdict, err := send.Exchange(r.ctx, r.dial(r.sbc, wire.SBcAP), request, send.Options{Timeout: time.Minute, Clock: clock.New(), Out: r.log, Sink: observe.Discard{}})
		require.NoError(t, err)
		require.Equal(t, send.Accepted, verdict.Verdict)

		cbc, id := r.dial(r.sbc, wire.SBcAP), pws.ID{MessageIdentifier: 4370, SerialNumber: 1}
		assert.IsType(t, &sbcap.StopWarningResponse{}, cbc.ask(&sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}, Delivery: sbcap.Delivery{SendIndication: true}}))
		near.answer(0)
		assert.IsType(t, &sbcap.WriteReplaceWarningIndication{}, cbc.next(), "it goes to every CBC")
		near.answer(25 * cells.Second)
		stopped := area.Results{Cells: []area.CellResult{{ECGI: near.Config().Cells[0].ECGI, Broadcasts: 3}}}
		assert.Equal(t, &sbcap.StopWarningIndication{ID: id, BroadcastCancelledAreaList: stopped}, cbc.next())
		far.answer(25 * cells.Second)
		assert.Equal(t, &sbcap.StopWarningIndication{ID: id, BroadcastEmptyAreaList: []cells.GlobalENBID{far.Config().ID}}, cbc.next())

		dcs, contents, err := cbs.Encode("Flood", "")
		require.NoError(t, err)
		direct := r.station(413, 7) // the same warning, straight over S1AP
		direct.Cell(0).Watch(func(f scheduler.Frame) {
			if f.Kind == scheduler.SIB12 {
				texts = append(texts, bytes.Clone(f.PDU))
			}
		})
		pdu, err := s1ap.Append(nil, &s1ap.WriteReplaceWarningRequest{ID: id, NumberOfBroadcastsRequested: 1, ConcurrentWarningMessage: true,
			DataCodingScheme: pws.Some(dcs), WarningMessageContents: contents})
		require.NoError(t, err)
		direct.Receive(0, pdu)
		direct.AdvanceTo(5 * cells.Second)
		require.Len(t, texts, 4)
		assert.Equal(t, texts[3], texts[0])

		far.write(far.Restart(30 * cells.Second)[0], nil)
		assert.Equal(t, far.Config().ID, cbc.next().(*sbcap.PWSRestartIndication).GlobalENBID)
	})
}

func largest() *sbcap.WriteReplaceWarningRequest {
	m := warning()
	for i := range cells.CellIdentity(area.MaxEntries) {
		m.WarningAreaList.Cells = append(m.WarningAreaList.Cells, cells.ECGI{PLMN: plmn, Cell: 411<<8 + i})
	}
	return m
}

func TestBadPeersDelayNobody(t *testing.T) {
	each(t, func(t *testing.T, r *rig) {
		good, cbc := r.station(411, 7), r.dial(r.sbc, wire.SBcAP)
		r.station(412, 7)       // never reads again
		r.dial(r.s1, wire.S1AP) // never speaks
		var floods sync.WaitGroup
		for _, flooder := range []peer{r.dial(r.s1, wire.S1AP), r.dial(r.sbc, wire.SBcAP)} {
			floods.Go(func() { // never reads its Error Indications
				for i := range 1000 {
					assert.NoError(t, flooder.Write([]byte{0xff, byte(i)}))
				}
			})
		}
		for i := range 40 {
			m := warning()
			if i == 0 {
				m = largest()
			}
			require.Zero(t, sbcap.ResponseIn(cbc.ask(m)).Cause)
			good.answer(0)
			require.Len(t, cbc.next().(*sbcap.WriteReplaceWarningIndication).BroadcastScheduledAreaList.Cells, 1)
		}
		floods.Wait()
		r.stop()
		assert.LessOrEqual(t, r.log.count("reason=refused"), 200)
	})
}

func TestALostENBLeavesTheRoutes(t *testing.T) {
	each(t, func(t *testing.T, r *rig) {
		lost, cbc := r.station(411, 7), r.dial(r.sbc, wire.SBcAP)
		assert.Zero(t, sbcap.ResponseIn(cbc.ask(warning(7))).Cause)
		lost.read()
		lost.Close()
		r.await("msg=disconnected")
		assert.Equal(t, sbcap.CauseTrackingAreaNotValid, sbcap.ResponseIn(cbc.ask(warning(7))).Cause)
		r.stop()
		_, err := cbc.Read()
		assert.Error(t, err)
		assert.NoError(t, r.ctx.Err())
	})
}

func TestListenOpensAllOrNothing(t *testing.T) {
	n := new(transport.Network)
	_, err := mmeserver.Listen(mmeserver.Options{Network: n, S1: []string{"mem://a"}, SBc: []string{"mem://a"}})
	require.ErrorContains(t, err, "SBc: ")
	l, err := n.Listen("mem://a", wire.S1AP)
	require.NoError(t, err)
	l.Close()
}

func TestASilentENBEndsInATraceRecord(t *testing.T) {
	r := start(t, new(transport.Network), "mem://test")
	r.station(411, 7)
	cbc := r.dial(r.sbc, wire.SBcAP)
	cbc.ask(warning())
	r.clock.Add(10 * time.Second)
	r.await("failure: broadcast in 0 cells of 0 of 1 eNB; 1 with no answer (eNB 001-01/411)")
	cbc.ask(warning())
	r.stop()
	assert.Equal(t, 2, r.log.count("reason=trace_record"), "the second is written as the server stops")
}
