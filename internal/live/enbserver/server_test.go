package enbserver

import (
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// passes tells of each pass of text that starts, and drops the news if nobody waits for it.
type passes struct {
	observe.Discard
	c chan observe.Frame
}

func (p passes) Frame(f *observe.Frame) {
	if f.Kind == scheduler.SIB12 && f.Segment == 0 {
		select {
		case p.c <- *f:
		default:
		}
	}
}

func (r *rig) watchFirstCell(buffer int) <-chan observe.Frame {
	p := passes{c: make(chan observe.Frame, buffer)}
	r.Config.Record, r.Config.Cells = p, []cells.Ref{{}}
	return p.c
}

func TestSetupWarningAndManagement(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		r := newRig(t, n, 1, 1)
		mme := r.mme(url)
		var inputs []fleet.Request
		r.Config.OnInput = func(_ cells.Time, in fleet.Request) { inputs = append(inputs, in) }
		r.start()

		p := mme.accept()
		assert.EqualValues(t, 411, p.request.GlobalENBID.ENB.Value)
		assert.Equal(t, []s1ap.SupportedTA{{TAC: 1, BroadcastPLMNs: []cells.PLMN{plmn}}}, p.request.SupportedTAs)
		assert.Equal(t, SettingUp, r.Links()[0].State)
		p.send(accepted)
		assert.Len(t, next[*s1ap.PWSRestartIndication](p).Cells, 2)
		assert.Equal(t, Up, r.Links()[0].State)
		assert.Equal(t, "mock", r.Links()[0].MMEName)

		p.warn(warning(1))
		p.send(&s1ap.OverloadStop{})
		p.send(accepted)
		require.NoError(t, p.Write(testtool.Hex(t, "000a 40 03 000000")), "Paging, marked ignore")
		p.send(&s1ap.MMEConfigurationUpdate{})
		next[*s1ap.MMEConfigurationUpdateAcknowledge](p)
		p.quiet()
		assert.Len(t, r.held(), 1)

		r.stop()
		_, err := p.Read()
		assert.Equal(t, io.EOF, err)
		require.Len(t, inputs, 6)
		assert.Equal(t, encode(t, warning(1)), inputs[0].PDU)
		assert.Regexp(t, `msg=started cell=411/1 warning=4370/0x0001 why=.* clause="TS 36.413 8.12.1.2"`, r.logged.String())
		assert.NotContains(t, r.logged.String(), "WARN")
	})
}

func TestRequestsBeforeSetupAreRefused(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		r := newRig(t, n, 1, 1)
		mme := r.mme(url)
		r.start()
		p := mme.accept()
		p.send(&s1ap.ErrorIndication{Cause: pws.Some(s1ap.CauseProtocolUnspecified)})
		p.send(warning(1))
		refusal := next[*s1ap.ErrorIndication](p)
		assert.Equal(t, pws.Some(s1ap.CauseMessageNotCompatibleWithReceiverState), refusal.Cause)
		assert.Equal(t, pws.Some(s1ap.ProcedureWriteReplaceWarning), refusal.CriticalityDiagnostics.ProcedureCode)
		assert.Equal(t, pws.Some(s1ap.InitiatingMessage), refusal.CriticalityDiagnostics.TriggeringMessage)
		p.send(&s1ap.MMEConfigurationUpdate{})
		assert.Equal(t, s1ap.CauseMessageNotCompatibleWithReceiverState, next[*s1ap.MMEConfigurationUpdateFailure](p).Cause)
		assert.Empty(t, r.held())
		assert.Contains(t, r.logged.String(), "the MME reports an error")

		p.send(accepted)
		next[*s1ap.PWSRestartIndication](p)
		p.warn(warning(1))
	})
}

func TestLargestRequest(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		r := newRig(t, n, 1, 1)
		mme := r.mme(url)
		r.start()
		m := warning(1)
		for i := range 65535 {
			m.WarningAreaList.Cells = append(m.WarningAreaList.Cells, cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(411<<8 + 2 - 65534 + i)})
		}
		mme.setUp().warn(m)
	})
}

func TestTwoMMEsGiveTwoAnswersAndOneBroadcast(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		r := newRig(t, n, 1, 200)
		a, b := r.mme(url), r.mme(transporttest.Another(url, "b"))
		air := r.watchFirstCell(3)
		r.start()
		first, second := a.setUp(), b.setUp()
		first.warn(warning(1))
		start := (<-air).At
		second.warn(warning(1))
		for _, want := range []cells.Time{10 * cells.Second, 20 * cells.Second} {
			assert.InDelta(t, int(want), int((<-air).At-start), 160, "one SI period either way")
		}
		assert.Len(t, r.held(), 1)
		assert.Contains(t, r.logged.String(), "msg=duplicate")
	})
}

func TestWarningsSurviveALinkDrop(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		r := newRig(t, n, 1, 200)
		mme := r.mme(url)
		air := r.watchFirstCell(0)
		r.start()
		p := mme.setUp()
		p.warn(warning(1))
		// The MME goes while a large message is on its way.
		var writer sync.WaitGroup
		writer.Go(func() { p.Write(make([]byte, 1<<20)) })
		p.Close()
		writer.Wait()

		p = mme.accept()
		<-air
		<-air
		p.send(accepted)
		p.send(&s1ap.KillRequest{ID: warning(1).ID})
		cancelled := next[*s1ap.KillResponse](p).BroadcastCancelledAreaList.Cells // and no second Restart Indication
		require.Len(t, cancelled, 2)
		assert.NotZero(t, cancelled[0].Broadcasts)
		assert.Contains(t, r.logged.String(), `msg="link lost"`)
	})
}

func TestGarbageAndAFloodAreAnsweredInOrder(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		r := newRig(t, n, 1, 1)
		mme := r.mme(url)
		r.start()
		p, random := mme.setUp(), rand.NewChaCha8([32]byte{})
		const rounds = 1000
		for i := range rounds {
			garbage := make([]byte, 1+i%200)
			random.Read(garbage)
			garbage[0] = 0x60 // no such choice of S1AP-PDU
			require.NoError(t, p.Write(garbage))
			p.send(&s1ap.KillRequest{ID: warning(pws.SerialNumber(i)).ID})
		}
		for i := range rounds {
			require.Equal(t, pws.Some(s1ap.CauseTransferSyntaxError), next[*s1ap.ErrorIndication](p).Cause)
			require.EqualValues(t, i, next[*s1ap.KillResponse](p).SerialNumber)
		}
		p.warn(warning(1))
		r.stop()
		assert.Less(t, strings.Count(r.logged.String(), "\n"), rounds/2)
	})
}

func TestMMEThatNeverReadsDelaysNobody(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		transporttest.NoLeaks(t)
		r := newRig(t, n, 1, 200)
		a, b := r.mme(url), r.mme(transporttest.Another(url, "b"))
		air := r.watchFirstCell(0)
		r.start()
		deaf, good := a.setUp(), b.setUp()
		good.warn(warning(1))
		// Real answers are too small to fill the buffers quickly.
		filler := make([]byte, 1<<20)
		fill := func(count int) {
			r.With(func(*fleet.Fleet) {
				for range count {
					r.stations[0].links[0].post(filler)
				}
			})
		}
		fill(24)
		deaf.send(warning(2))
		good.warn(warning(3))
		<-air
		assert.Equal(t, Up, r.Links()[0].State)

		fill(40)
		good.quiet()
		a.accept()
		assert.Contains(t, r.Links()[0].Problem, "the peer is not reading")
	})
}

func TestWiresharkReadsAllThatIsSent(t *testing.T) {
	r := newRig(t, new(transport.Network), 1, 200)
	mme, file := r.mme("mem://a"), filepath.Join(t.TempDir(), "live.pcapng")
	recorder, err := record.Open(file, "", r.Config.Pace.Origin(), func() {})
	require.NoError(t, err)
	recorder.Start("", r.Config.Network, 0)
	air := passes{c: make(chan observe.Frame, 1)}
	r.Config.Record, r.Config.Sink = recorder, air
	r.start()

	p := mme.accept()
	p.send(warning(1))
	next[*s1ap.ErrorIndication](p)
	p.send(&s1ap.MMEConfigurationUpdate{})
	next[*s1ap.MMEConfigurationUpdateFailure](p)
	p.send(accepted)
	next[*s1ap.PWSRestartIndication](p)
	p.warn(warning(1))
	<-air.c
	p.quiet()
	r.Fail([]cells.Ref{{}})
	next[*s1ap.PWSFailureIndication](p)
	r.stop()
	require.NoError(t, recorder.Commit())

	testtool.Clean(t, file)
	assert.Equal(t, [][]string{
		{"0", "17", ""}, {"0", "36", ""}, {"0", "15,36", "3"}, {"0", "30", ""}, {"2", "30", "3"}, {"1", "17", ""},
		{"0", "49", ""}, {"0", "36", ""}, {"1", "36", ""}, {"0", "14", ""}, {"1", "14", ""}, {"0", "51", ""},
	}, testtool.Tshark(t, file, "s1ap", "s1ap.S1AP_PDU", "s1ap.procedureCode", "s1ap.protocol"))
	assert.NotEmpty(t, testtool.Tshark(t, file, "lte-rrc.messageIdentifier_r9"))
}
