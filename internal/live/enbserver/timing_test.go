package enbserver

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// timed runs a test in which the clock jumps whenever everything waits, so that times are exact. The speed must not shorten them.
func timed(t *testing.T, enbs int, test func(*testing.T, *rig)) {
	synctest.Test(t, func(t *testing.T) { test(t, newRig(t, new(transport.Network), enbs, 5)) })
}

func within(t *testing.T, since time.Time, least, most time.Duration) {
	t.Helper()
	assert.WithinRange(t, time.Now(), since.Add(least), since.Add(most))
}

func refusal(wait pws.Optional[s1ap.TimeToWait]) *s1ap.S1SetupFailure {
	return &s1ap.S1SetupFailure{Failure: s1ap.Failure{Cause: s1ap.CauseUnknownPLMN, TimeToWait: wait}}
}

func TestRefusalIsExplainedAndTriedAgain(t *testing.T) {
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		r := newRig(t, n, 1, 1)
		mme := r.mme(url)
		r.start()
		p := mme.accept()
		p.send(refusal(pws.Optional[s1ap.TimeToWait]{}))
		assert.Equal(t, p.request, next[*s1ap.S1SetupRequest](p))
		assert.Contains(t, r.logged.String(), `msg="S1 Setup refused" enb=411 mme=`+mme.URL()+` cause=misc/unknown-PLMN plmns=001-01 tacs=1 `)
		assert.Equal(t, "refused with misc/unknown-PLMN; the eNB sent PLMN 001-01 and TAC 1", r.Links()[0].Problem)
	})
}

func TestTimeToWaitHoldsEvenIfTheMMEHangsUp(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		mme := r.mme("mem://a")
		r.start()
		p, refused := mme.accept(), time.Now()
		p.send(refusal(pws.Some(s1ap.Wait20s)))
		next[*s1ap.S1SetupRequest](p)
		within(t, refused, 20*time.Second, 21*time.Second)

		refused = time.Now()
		p.send(refusal(pws.Some(s1ap.Wait60s)))
		p.Close()
		mme.setUp()
		within(t, refused, 60*time.Second, 61*time.Second)
	})
}

func TestSilentMMEIsLeftAndDelaysNoOther(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		silent, good := r.mme("mem://a"), r.mme("mem://b")
		r.start()
		p, began := silent.accept(), time.Now()
		good.setUp().warn(warning(1))
		within(t, began, 0, 0)
		_, err := p.Read()
		assert.Equal(t, io.EOF, err)
		within(t, began, setupTimeout, setupTimeout)
		silent.accept()
		assert.Contains(t, r.logged.String(), "no answer to S1 Setup Request in 10s")
	})
}

func TestFaultySetupAnswers(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		mme := r.mme("mem://a")
		r.start()
		p := mme.accept()
		require.NoError(t, p.Write(testtool.Hex(t, "2011 00 03 000000")), "no Served GUMMEIs")
		next[*s1ap.S1SetupRequest](p) // and no Error Indication (10.3.5)
		assert.Contains(t, r.Links()[0].Problem, "faulty")

		require.NoError(t, p.Write(encode(t, accepted)[:10]))
		assert.Equal(t, pws.Some(s1ap.CauseTransferSyntaxError), next[*s1ap.ErrorIndication](p).Cause)
		next[*s1ap.S1SetupRequest](p)

		odd := *accepted
		odd.Unknown = []s1ap.RawIE{{ID: 999, Criticality: s1ap.Notify, Value: []byte{0}}}
		p.send(&odd)
		assert.Equal(t, pws.Some(s1ap.CauseAbstractSyntaxErrorIgnoreAndNotify), next[*s1ap.ErrorIndication](p).Cause)
		next[*s1ap.PWSRestartIndication](p)
	})
}

func TestBackOffGrowsAndStartsOverAfterASetup(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		mme := r.mme("mem://a")
		r.start()
		p := mme.accept()
		drop := func(most time.Duration) {
			lost := time.Now()
			p.Close()
			p = mme.accept()
			within(t, lost, most/2, most)
		}
		for _, ms := range []time.Duration{500, 1000, 2000, 4000, 8000, 10000, 10000} {
			drop(ms * time.Millisecond)
		}
		p.send(accepted)
		drop(leastBackOff)
	})
}

func TestStartIsPacedAndReturnsAreSpread(t *testing.T) {
	timed(t, 100, func(t *testing.T, r *rig) {
		mme := r.mme("mem://a")
		r.Config.ConnectRate = 1000
		r.start()
		began := time.Now()
		var peers []peer
		for i := range time.Duration(100) {
			peers = append(peers, mme.setUp())
			within(t, began, i*time.Millisecond, i*time.Millisecond)
		}
		for _, p := range peers {
			p.Close()
		}
		var order []uint32
		for range peers {
			order = append(order, mme.accept().request.GlobalENBID.ENB.Value)
		}
		assert.False(t, slices.IsSorted(order))
		within(t, began, 550*time.Millisecond, 700*time.Millisecond)

		r.stop()
		log := r.logged.String()
		assert.Contains(t, log, `msg="every eNB is set up" mme=mem://a enbs=100`)
		assert.Contains(t, log, `like="S1 Setup succeeded" count=94`)
		assert.Less(t, strings.Count(log, "\n"), 20)
	})
}

func TestMMEThatStartsLateIsFoundButNotToldOfAnOldRestart(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		early := r.mme("mem://a")
		r.mme("mem://b").Close()
		r.start()
		early.setUp()
		time.Sleep(time.Minute)
		assert.Equal(t, "connect to mem://b: connection refused", r.Links()[1].Problem)
		p := r.mme("mem://b").accept()
		p.send(accepted)
		p.quiet()
	})
}

func TestIndicationsGoThroughOneOrTwoMMEs(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		mmes := []mockMME{r.mme("mem://a"), r.mme("mem://b"), r.mme("mem://c")}
		r.start()
		peers := []peer{mmes[0].setUp(), mmes[1].setUp(), mmes[2].accept()}
		peers[2].send(accepted)
		peers[2].warn(warning(1))

		r.Fail([]cells.Ref{{Cell: 1}, {Cell: 0}})
		assert.Len(t, next[*s1ap.PWSFailureIndication](peers[0]).Cells, 2)
		assert.Empty(t, r.held())
		r.Restart([]cells.Ref{{Cell: 1}})
		for i, p := range peers {
			if i < 2 {
				assert.Len(t, next[*s1ap.PWSRestartIndication](p).Cells, 1)
			}
			p.quiet()
			p.Close()
		}

		synctest.Wait()
		r.Restart([]cells.Ref{{Cell: 0}})
		mmes[2].setUp().quiet() // the indication has waited for a link
	})
}

func TestAirKeepsToTheClockAtItsSpeed(t *testing.T) {
	timed(t, 1, func(t *testing.T, r *rig) {
		mme, air := r.mme("mem://a"), r.watchFirstCell(1)
		r.start()
		p := mme.setUp()
		time.Sleep(time.Second)
		p.warn(warning(1))
		for range 5 {
			f := <-air
			assert.Equal(t, (f.At+1).Duration()/5, time.Since(r.Config.Pace.Origin()))
			assert.Equal(t, cells.Ref{}, f.Cell)
		}
	})
}
