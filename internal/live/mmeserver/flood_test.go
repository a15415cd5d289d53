package mmeserver_test

import (
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// flood sends a request n times without waiting, and returns the count of each procedure's messages once it has so many in all.
func (r *rig) flood(m sbcap.Message, n, expected int) <-chan map[s1ap.ProcedureCode]int {
	cbc, counts := r.dial(r.sbc, wire.SBcAP), make(chan map[s1ap.ProcedureCode]int, 1)
	pdu, err := sbcap.Append(nil, m)
	require.NoError(r.t, err)
	var running sync.WaitGroup
	r.t.Cleanup(running.Wait)
	running.Go(func() {
		for i := 0; i < n && cbc.Write(pdu) == nil; i++ {
		}
	})
	running.Go(func() {
		seen := map[s1ap.ProcedureCode]int{}
		for range expected {
			if pdu, err := cbc.Read(); err == nil {
				seen[s1ap.ProcedureCode(pdu[1])]++
			}
		}
		counts <- seen
	})
	return counts
}

// pass moves the clock on until a line is logged.
func (r *rig) pass(line string) {
	for r.log.count(line) == 0 {
		require.NoError(r.t, r.ctx.Err(), line)
		r.clock.Add(time.Second)
	}
}

func long() *sbcap.WriteReplaceWarningRequest {
	m := warning()
	m.WarningMessageContents = make([]byte, pws.MaxContents)
	return m
}

// overflowing is how many long requests are more than may wait for one peer.
const overflowing = 4000

func TestAFloodWaitsForASlowENB(t *testing.T) {
	each(t, func(t *testing.T, r *rig) {
		m, n := warning(), 600
		if r.sbc == "mem://sbc" {
			m, n = long(), 4200 // also more than an eNB may owe
		}
		slow, counts := r.station(411, 7), r.flood(m, n, 2*n)
		r.await("is held back")
		for range n {
			slow.answer(0)
		}
		assert.Equal(t, map[s1ap.ProcedureCode]int{sbcap.ProcedureWriteReplaceWarning: n, sbcap.ProcedureWriteReplaceWarningIndication: n}, <-counts)
		assert.Zero(t, r.log.count("link lost"))
		assert.Equal(t, 1, r.log.count("is held back"))
	})
}

func TestAFloodWaitsForAnENBThatReadsAndNeverAnswers(t *testing.T) {
	r := start(t, new(transport.Network), "mem://test")
	mute, counts := r.station(411, 7), r.flood(long(), overflowing, overflowing)
	r.await("is held back")
	r.clock.Add(time.Second)
	for range overflowing {
		mute.read()
	}
	assert.Equal(t, overflowing, (<-counts)[sbcap.ProcedureWriteReplaceWarning])
	assert.Zero(t, r.log.count("link lost"))
}

func TestADeadENBHoldsAFloodOnlyForAWhile(t *testing.T) {
	r := start(t, new(transport.Network), "mem://test")
	r.station(411, 7)
	counts := r.flood(long(), overflowing, overflowing)
	r.await("is held back")
	r.pass("is reading nothing")
	assert.GreaterOrEqual(t, r.clock.Since(time.Unix(0, 0)), 11*time.Second)
	assert.Equal(t, overflowing, (<-counts)[sbcap.ProcedureWriteReplaceWarning])
	r.await("the peer is not reading")
}

func TestAServerStopsWhileItHoldsACBCBack(t *testing.T) {
	r := start(t, new(transport.Network), "mem://test")
	silent, counts := r.station(411, 7), r.flood(warning(), 1000, 1000)
	for range 256 {
		silent.read()
	}
	r.await("is held back")
	r.stop()
	assert.Equal(t, 256, (<-counts)[sbcap.ProcedureWriteReplaceWarning])
}
