package scheduler_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

func earthquake(broadcasts uint16) *scheduler.Warning {
	return &scheduler.Warning{ID: id(1), Type: pws.Some[pws.WarningType](0x180), DataCodingScheme: 1,
		Contents: text(1246), Period: 10 * cells.Second, Broadcasts: broadcasts}
}

func watch(g *grouped, until cells.Time) (frames []scheduler.Frame) {
	g.Watch(func(f scheduler.Frame) { frames = append(frames, f) })
	g.AdvanceTo(until)
	return frames
}

func TestTimelineWorkedByHand(t *testing.T) {
	g := newGrouped(cellWith(cells.DefaultRadio(), 0), scheduler.Options{})
	assert.Equal(t, cells.Never, g.NextFrame())
	g.Write(earthquake(1))
	at := map[scheduler.Kind][]cells.Time{}
	for _, f := range watch(g, 60*cells.Second) {
		at[f.Kind] = append(at[f.Kind], f.At)
	}
	pages := at[scheduler.Paging]
	require.Len(t, pages, 128)
	assert.Equal(t, []cells.Time{9, 1279}, []cells.Time{pages[0], pages[127]})
	assert.Equal(t, []cells.Time{5, 1365, 2005}, at[scheduler.SIB1])
	assert.Equal(t, []cells.Time{20, 180, 340, 500, 660, 820, 980, 1140, 1300}, at[scheduler.SIB10])
	assert.Equal(t, []cells.Time{1320, 1480, 1640, 1800, 1960}, at[scheduler.SIB11])
	assert.Equal(t, cells.Never, g.NextFrame())
}

// A handset sees only bytes: it wakes at its own occasion, reads SIB1 within 20 ms, and then the windows that SIB1 gives.
func TestEveryPagingIdentityGetsASingleBroadcast(t *testing.T) {
	for seed := range 30 * *scale {
		r := testtool.Rand(seed, 4)
		c, arrival, w := randomCellOf(r, false), below(r, 20*cells.Second), earthquake(1)
		w.Concurrent = seed%2 == 0
		g := newGrouped(c, scheduler.Options{})
		g.AdvanceTo(arrival)
		require.Equal(t, scheduler.Started, g.Write(w))
		frames := watch(g, 1000*cells.Second)
		var pages, others []scheduler.Frame
		var decoded []sib.BCCH
		for _, f := range frames {
			if f.Kind == scheduler.Paging {
				p, _, err := sib.DecodePCCH(f.PDU)
				require.NoError(t, err)
				require.Equal(t, sib.Paging{ETWS: true, CMAS: w.Concurrent}, p)
				pages = append(pages, f)
			} else {
				others, decoded = append(others, f), append(decoded, must(sib.DecodeBCCH(f.PDU)))
			}
		}
		cycle, n, subframes := pagingShape(c.Radio)
		for ue := range 1024 {
			own := slices.IndexFunc(pages, func(f scheduler.Frame) bool {
				sfn, subframe := c.At(f.At)
				return int(sfn)%cycle == cycle/n*(ue%n) && int(subframe) == subframes[ue/n%len(subframes)]
			})
			if own < 0 {
				t.Fatalf("seed %d: identity %d is never paged", seed, ue)
			}
			var sib1 *sib.SIB1
			var joiner sib.Joiner
			primary := cells.Never
			for i, m := range decoded {
				at := others[i].At
				if m.SIB1 != nil {
					sib1 = m.SIB1
				}
				if at < pages[own].At+20 {
					continue
				}
				if m.SIB10 != nil && inWindow(c, sib1, sib.Type10, at) {
					primary = min(primary, at)
				}
				if len(m.Segments) > 0 && inWindow(c, sib1, m.Segments[0].Type, at) {
					joiner.Add(&m.Segments[0])
				}
			}
			if primary-arrival > scheduler.PrimaryBound(c.Radio) || !slices.Equal(w.Contents, joiner.Notification().Contents) {
				t.Fatalf("seed %d: identity %d has SIB10 after %d ms, and %d octets of text", seed, ue, primary-arrival, len(joiner.Notification().Contents))
			}
		}
	}
}

func inWindow(c *cells.Cell, s *sib.SIB1, t sib.Type, at cells.Time) bool {
	sfn, subframe := c.At(at)
	for n, si := range s.SchedulingInfoList {
		into := cells.Time(sfn)%cells.Time(si.Periodicity)*10 + cells.Time(subframe) - cells.Time(n)*s.SIWindowLength
		if slices.Contains(si.SIBs, t) && into >= 0 && into < s.SIWindowLength {
			return true
		}
	}
	return false
}

func TestAForkGoesItsOwnWay(t *testing.T) {
	o := scheduler.Options{Remember: 4}
	g := newGrouped(cellWith(cells.DefaultRadio(), 0), o)
	g.Write(&scheduler.Warning{ID: id(9), Contents: text(1)})
	g.Write(earthquake(0))
	g.AdvanceTo(25 * cells.Second)
	before := slices.Collect(g.Warnings)

	group := scheduler.NewGroup(o)
	fork := grouped{group.Fork(&g.Cell), group}
	fork.AdvanceTo(55 * cells.Second)
	n, _ := fork.Kill(id(1))
	assert.EqualValues(t, 6, n)
	assert.Equal(t, scheduler.Remembered, fork.Write(earthquake(0)))
	assert.Equal(t, before, slices.Collect(g.Warnings))
	assert.EqualValues(t, 3, before[0].Broadcasts)
}

func TestALateWatcherIsSentSIB1(t *testing.T) {
	g := newGrouped(cellWith(cells.DefaultRadio(), 0), scheduler.Options{})
	g.Write(earthquake(0))
	g.AdvanceTo(8 * cells.Second)
	frames := watch(g, 9*cells.Second)
	require.Len(t, frames, 1)
	assert.Equal(t, scheduler.SIB1, frames[0].Kind)
	assert.EqualValues(t, 8005, frames[0].At)
}

func TestAYearIsCountedExactly(t *testing.T) {
	const year = 365 * 86400 * cells.Second
	for period, want := range map[cells.Time]int64{
		10000: 3153600,
		800:   (int64(year)-1300-640-1)/800 + 1, // a load of exactly 1: back to back from 1300 ms
		100:   (int64(year)-1300-640-1)/800 + 1,
	} {
		g := newGrouped(cellWith(cells.DefaultRadio(), 0), scheduler.Options{})
		g.Write(&scheduler.Warning{ID: id(1), Concurrent: true, Contents: text(1246), Period: period})
		assert.InDelta(t, 800/float64(period), g.Load(), 1e-9)
		g.AdvanceTo(year)
		got, _ := g.Kill(id(1))
		assert.Equal(t, want, got, "period %d", period)
	}
}
