package enb_test

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

func idle(t *testing.T, o enb.Options) *enb.ENB {
	e, err := enb.New(station(3, func(i int, c *cells.Cell) { c.SFNOffset = cells.SFN(i) }), o)
	require.NoError(t, err)
	return e
}

func wire(t *testing.T, m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func TestNewRefusesWhatS1SetupCannotCarry(t *testing.T) {
	for name, want := range map[string]string{"mast_4": "'_' is not allowed", strings.Repeat("a", 151): "1 to 150 characters"} {
		config := station(3, threeCells)
		config.Name = name
		_, err := enb.New(config, enb.Options{})
		assert.ErrorContains(t, err, want)
	}
	_, err := enb.New(cells.ENB{}, enb.Options{})
	assert.ErrorContains(t, err, "has no cell")
}

func TestSetupRequestOfAnUnvalidatedENB(t *testing.T) {
	assert.Equal(t, s1ap.DRX128, enb.SetupRequest(new(station(3, threeCells))).DefaultPagingDRX)
	_, err := s1ap.Append(nil, enb.SetupRequest(new(cells.ENB)))
	assert.ErrorContains(t, err, "SupportedTAs")
}

func TestIndexesOutOfRangeNameNoCell(t *testing.T) {
	e := idle(t, enb.Options{})
	assert.Empty(t, e.Fail(0, -1, 3))
	assert.Empty(t, e.Restart(0, -1, 3))
	assert.Len(t, e.Fail(0, 1, 3), 1)
	assert.Equal(t, []bool{false, true, false}, []bool{e.Cell(0).Failed(), e.Cell(1).Failed(), e.Cell(2).Failed()})
}

func TestIndicationsNeedTheirRelease(t *testing.T) {
	for release, want := range map[s1ap.Release][2]int{8: {0, 0}, 11: {0, 0}, 12: {0, 1}, 13: {1, 1}, 0: {1, 1}} {
		e := idle(t, enb.Options{Release: release})
		assert.Equal(t, want, [2]int{len(e.Fail(0)), len(e.Restart(0))}, "release %d", release)
	}
}

func TestARequestFromThePastActsAtThePresent(t *testing.T) {
	frames := func(present, arrival cells.Time) (all []scheduler.Frame) {
		e := idle(t, enb.Options{})
		e.Cell(1).Watch(func(f scheduler.Frame) { all = append(all, f) })
		e.AdvanceTo(present)
		e.Receive(arrival, wire(t, text(1, true)))
		e.AdvanceTo(arrival)
		e.AdvanceTo(present + 60*cells.Second)
		require.NotEmpty(t, all)
		return all
	}
	for _, present := range []cells.Time{0, 5000} {
		for _, past := range []cells.Time{present - 1, -7, math.MinInt64} {
			assert.Equal(t, frames(present, present), frames(present, past), "at %d, from %d", present, past)
		}
	}
}

func TestAdvancingToTheEndOfTime(t *testing.T) {
	for _, end := range []cells.Time{cells.Never, math.MaxInt64} {
		for _, watched := range []bool{false, true} {
			var broadcasts []int64
			e := idle(t, enb.Options{OnEnd: func(_ *cells.Cell, r scheduler.Record) { broadcasts = append(broadcasts, r.Broadcasts) }})
			if watched {
				e.Cell(1).Watch(func(scheduler.Frame) {})
			}
			e.Receive(0, wire(t, text(1, true)))
			e.AdvanceTo(end)
			assert.Equal(t, []int64{3, 3, 3}, broadcasts, "end %d, watched %v", int64(end), watched)
			assert.NotEmpty(t, e.Receive(end, wire(t, text(2, true))))
			assert.NotEmpty(t, e.Receive(end, wire(t, &s1ap.KillRequest{ID: id(2)})))
		}
	}
}
