package view

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/scheduler"
)

func load(t *testing.T, steps string) *scenario.Scenario {
	s, err := scenario.Parse(nil, "s", []byte("network: {plmn: 001-01, generate: {enbs: 30, cells_per_enb: 1}}\nsteps:\n"+steps))
	require.NoError(t, err)
	return s
}

func TestRunsHoldEveryFrameUntilTheyAreFull(t *testing.T) {
	n, random := load(t, "- kill: {all: true}").Network.Network, rand.New(rand.NewPCG(1, 2))
	for _, room := range []int{100, 10_000} {
		a := NewAir(n.Label(cells.Ref{}), n.Cell(cells.Ref{}).SFNOffset, room)
		var want, got []string
		var at cells.Time
		for range 2000 {
			at += cells.Time(1 + random.IntN(2))
			pdu := []byte{byte(random.IntN(5) / 4)}
			if a.Add(&scheduler.Frame{At: at, PDU: pdu}); a.Omitted == 0 {
				want = append(want, fmt.Sprintf("%d %x", at, pdu))
			}
		}
		for _, r := range a.Runs {
			for i := range r.Count {
				got = append(got, fmt.Sprintf("%d %s", r.At+cells.Time(i)*r.Every, a.PDUs[r.PDU].Hex))
			}
		}
		assert.Equal(t, slices.Sorted(slices.Values(want)), slices.Sorted(slices.Values(got)))
		assert.Equal(t, 2000, len(got)+a.Omitted)
		assert.Equal(t, room == 100, a.Omitted > 0)
	}
}

func TestLadderCondensesCopiesButNotRequests(t *testing.T) {
	const step = "- write_replace: {message_id: 4352, serial: 1, text: x, area: {cells: 25/1}}\n"
	s := load(t, step+step)
	for most, dropped := range map[int]int{100: 0, 7: 3} {
		l := NewLadder(s.Network.Network, most, 0)
		w := sim.NewWorld(s.Network, s.Core, fleet.Config{TraceAll: true, Sink: l})
		w.Do(&s.Steps[0], false)
		w.Do(&s.Steps[1], false)
		var got []string
		rows := l.Rows(0)
		for _, r := range rows {
			got = append(got, fmt.Sprint(r.Name, " ", r.Count))
		}
		assert.Equal(t, []string{"Write-Replace Warning Request 30", "not_matched 29", "matched 1", "started 1", "Write-Replace Warning Response 30",
			"Write-Replace Warning Request 30", "not_matched 29", "matched 1", "duplicate 1", "Write-Replace Warning Response 30"}[dropped:], got)
		assert.EqualValues(t, dropped, l.Dropped())
		answers, _ := l.Row(rows[len(rows)-1].ID)
		assert.Equal(t, "completed 25/1", answers.Text, "the one answer that lists a cell is shown")
		assert.Len(t, answers.Copies, maxCopies)
		assert.Empty(t, l.Rows(l.Version()))
	}
}
