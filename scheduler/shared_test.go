package scheduler_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/scheduler"
)

// Each request goes to some of the cells, which are compared with cells that share nothing.
func TestSharedCellsBehaveAsCellsOfTheirOwn(t *testing.T) {
	const size = 24
	for seed := range uint64(60) {
		r := testtool.Rand(seed, 9)
		ended := [2]map[*cells.Cell][]scheduler.Record{{}, {}}
		group := func(i int) *scheduler.Group {
			return scheduler.NewGroup(scheduler.Options{MaxWarnings: 4, Remember: int(seed % 3), OnEnd: func(c *cells.Cell, r scheduler.Record) { ended[i][c] = append(ended[i][c], r) }})
		}
		alone, sharing, kind := group(0), group(1), randomCell(r)
		var want [size]scheduler.Cell
		var got [size]scheduler.Shared
		for i := range size {
			config := *kind
			config.SFNOffset, config.TAC = pick[cells.SFN](r, 0, 512, 3), cells.TAC(i)
			want[i], got[i] = alone.NewCell(&config), sharing.NewShared(&config)
		}
		var now cells.Time
		for range 40 {
			now += below(r, pick[cells.Time](r, 1, 1, 300, 20_000))
			w, verb, share := randomWarning(r, r.IntN(4) > 0), r.IntN(12), pick(r, 1, 1, 2, 8)
			for i := range size {
				if r.IntN(share) > 0 {
					continue
				}
				a, b := &want[i], &got[i]
				a.AdvanceTo(now)
				switch b.AdvanceTo(now); verb {
				case 0:
					a.Fail()
					b.Fail()
				case 1, 2:
					a.Restart()
					b.Restart()
				case 3:
					require.Equal(t, a.KillAll(), b.KillAll())
				case 4, 5:
					n, found := a.Kill(w.ID)
					m, also := b.Kill(w.ID)
					require.True(t, n == m && found == also)
				default:
					require.Equal(t, a.Write(alone.Prepare(&w)), b.Write(sharing.Prepare(&w)))
				}
			}
			for i := range size {
				require.Equal(t, slices.Collect(want[i].Warnings), slices.Collect(got[i].Peek().Warnings), "seed %d", seed)
				require.Equal(t, want[i].Load(), got[i].Load(), "seed %d", seed)
			}
		}
		for i := range size {
			var frames [2][]scheduler.Frame
			for side, c := range []*scheduler.Cell{&want[i], got[i].Own()} {
				c.AdvanceTo(now)
				c.Watch(func(f scheduler.Frame) { frames[side] = append(frames[side], f) })
				c.AdvanceTo(now + 2*cells.Second)
			}
			require.Equal(t, frames[0], frames[1], "seed %d", seed)
		}
		require.Equal(t, ended[0], ended[1], "seed %d", seed)
	}
}

func TestCellsInPhaseHaveOneStateUntilTheyDiffer(t *testing.T) {
	radio, g := cells.DefaultRadio(), scheduler.NewGroup(scheduler.Options{})
	var all []*scheduler.Shared
	for _, offset := range []cells.SFN{1, 17, 1009, 2} {
		c := g.NewShared(&cells.Cell{Radio: &radio, SFNOffset: offset})
		c.AdvanceTo(100)
		c.Write(g.Prepare(earthquake(1)))
		all = append(all, &c)
	}
	assert.EqualValues(t, 16, all[0].Peek().Phases())
	assert.Same(t, all[0].Peek(), all[1].Peek())
	assert.NotSame(t, all[0].Peek(), all[3].Peek())
	all[1].KillAll()
	assert.Same(t, all[0].Peek(), all[2].Peek())
	assert.Len(t, slices.Collect(all[0].Peek().Warnings), 1)
}
