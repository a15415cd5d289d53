package tally_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

func TestPercentilesAreByNearestRank(t *testing.T) {
	var h tally.Histogram
	assert.Zero(t, h.Percentile(50))
	h.Add(900, 1)
	h.Add(100, 50)
	h.Add(500, 48)
	h.Add(700, 1)
	for p, want := range map[float64]cells.Time{0: 100, 50: 100, 51: 500, 98: 500, 99: 700, 100: 900} {
		assert.Equal(t, want, h.Percentile(p), "p%v", p)
	}
}

func TestSumMergesWorkersAndPutsTheSlowestAreaFirst(t *testing.T) {
	radio, id := cells.DefaultRadio(), pws.ID{MessageIdentifier: 4370, SerialNumber: 1}
	var a, b tally.Tally
	a.Add(&cells.Cell{TAC: 1, Radio: &radio}, &scheduler.Record{ID: id, Broadcasts: 3, TextDelay: 1000}, 0, new(tally.Counted))
	b.Add(&cells.Cell{TAC: 1, Radio: &radio}, &scheduler.Record{ID: id}, 0, new(tally.Counted))
	b.Add(&cells.Cell{TAC: 2, Radio: &radio}, &scheduler.Record{ID: id, Broadcasts: 2, TextDelay: 1000}, 30, new(tally.Counted))
	rows := tally.Sum([]*tally.Tally{&a, &b})
	require.Len(t, rows, 1)
	w := rows[0]
	assert.Equal(t, []int64{3, 5, 2, 0}, []int64{w.Cells, w.Broadcasts, w.Text.Count(), w.Primary.Count()})
	assert.EqualValues(t, 2, w.Areas[0].TAI.TAC)
	assert.EqualValues(t, 1030, w.Areas[0].Text.Percentile(100))
	assert.EqualValues(t, 2, w.Areas[1].Cells)
}
