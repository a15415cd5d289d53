package sim_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// drawer draws small scenarios in which many cells are alike, and others differ in one thing only.
type drawer struct {
	*rand.Rand
	cells, enbCells []string
	core            bool
}

func (d *drawer) one(of ...string) string { return of[d.IntN(len(of))] }

// rarely returns one of some in a quarter of the calls, and otherwise nothing.
func (d *drawer) rarely(of ...string) string {
	if d.IntN(4) > 0 {
		return ""
	}
	return d.one(of...)
}

func (d *drawer) nodes(first, n int, own string) string {
	var nodes []string
	for id := first; id < first+n; id++ {
		var list []string
		for c := 1; c <= 4; c++ {
			// 512 frames are a multiple of every period, so some offsets that differ are in phase.
			list = append(list, fmt.Sprintf("{id: %d, tac: %d, eais: [00000%d], radio: {sfn_offset: %d%s}}", c, 1+c%2, 1+c/3, 512*d.IntN(2)+[]int{0, 0, 0, 8, 16, 37}[d.IntN(6)], d.rarely(own)))
			if d.cells = append(d.cells, fmt.Sprintf("%d/%d", id, c)); first == 1 {
				d.enbCells = d.cells
			}
		}
		nodes = append(nodes, fmt.Sprintf("{id: %d, cells: [%s]}", id, strings.Join(list, ", ")))
	}
	return "[" + strings.Join(nodes, ", ") + "]"
}

func (d *drawer) some(of []string) string {
	var names []string
	for _, i := range d.Perm(len(of))[:1+d.IntN(len(of))] {
		names = append(names, of[i])
	}
	return "[" + strings.Join(names, ", ") + "]"
}

func (d *drawer) area() string {
	return d.one("", "", ", area: {tais: [001-01/1]}", ", area: {tais: [001-01/2]}", ", area: {eais: [000002]}", ", area: {cells: "+d.some(d.enbCells)+"}")
}

func (d *drawer) step() string {
	id := fmt.Sprintf("message_id: %s, serial: %d", d.one("4370", "4371"), d.IntN(2))
	repeats := fmt.Sprintf("period: %ds, broadcasts: %d, text: %s", 1+d.IntN(4), d.IntN(5), d.one("Go", "Stay", strings.Repeat("Flood. ", 150)))
	switch d.IntN(12) {
	case 0:
		return "fail: {cells: " + d.some(d.cells[:6]) + "}"
	case 1:
		return "restart: {cells: " + d.some(d.cells[:6]) + "}"
	case 2, 3:
		return "kill: {" + d.one(id, id, "all: true") + d.area() + "}"
	case 4:
		if d.core {
			return d.one("fail", "fail", "restart") + ": {mme: " + d.one("1", "2") + "}"
		}
		return "enb: [1], fault: {omit: [RepetitionPeriod]}, write_replace: {" + id + ", concurrent: true, " + repeats + "}"
	case 5, 6:
		return fmt.Sprintf("write_replace: {message_id: 4352, serial: %d, warning_type: earthquake, %s%s}", d.IntN(2), repeats, d.area())
	}
	return "write_replace: {" + id + ", concurrent: true, " + repeats + d.area() + "}"
}

func (d *drawer) expectation() string {
	subject := d.one("cell: all", "cell: all", "eai: 000001", "cell: "+d.some(d.cells))
	window := d.rarely(", from: 2s", ", to: 9s", ", from: 3s, to: 7s")
	if d.IntN(6) == 0 {
		return "cell: all" + window + d.one(", pages: 128", ", lists: [12]", ", silent: true")
	}
	key := d.one("broadcasts: 0", "broadcasts: 2", "broadcasts: 4", "every: 2s", "first_pass: 1500ms", "segments: 1", "overruns: 0", "primary: true", "primaries: 9", "silent: true",
		"handsets: {alerted_within: 1400ms}", "handsets: {alerted_within: 4s}", "handsets: {text_within: 3s}", "handsets: {text: Go}", "handsets: {alerts: 1}")
	if d.IntN(8) == 0 {
		subject, key = "handset: {name: "+d.one("driver", "late")+", alerted_within: 3s}", "to: 12s"
		window = ""
	}
	return subject + window + d.one("", ", message_id: 4370", ", message_id: 4352", ", message_id: 4371, serial: 1") + ", " + key
}

func (d *drawer) scenario() string {
	var s strings.Builder
	policy := d.one("single", "carousel")
	fmt.Fprintf(&s, "duration: 14s\nnetwork:\n  plmn: 001-01\n  max_warnings: %s\n  radio: {policy: %s, nb: %s, warning_periodicity: %s, tdd: %s}\n  enbs: %s\n",
		d.one("2", "64"), policy, d.one("oneT", "quarterT", "oneThirtySecondT"), d.one("rf8", "rf16", "rf32"), d.one("fdd", "sa1"), d.nodes(1, 4, ", paging_cycle: rf64"))
	if d.IntN(2) == 0 {
		fmt.Fprintf(&s, "  nr_radio: {policy: %s}\n  gnbs: %s\n  ng_enbs: %s\n", policy, d.nodes(11, 2, ", paging_cycle: rf64"), d.nodes(21, 1, ", max_segment: 90"))
	}
	if d.core = d.IntN(3) == 0; d.core {
		s.WriteString("core: {s1_delay: 70ms}\n")
	}
	s.WriteString("handsets: [{name: driver, cell: 1/1, moves: [{at: 4s, cell: 2/2}]}, {name: late, cell: 3/1, arrives: 3s, loss: 0.2}]\nsteps:\n")
	for at, n := 0, 1+d.IntN(7); n > 0; n-- {
		fmt.Fprintf(&s, "- {at: %dms, %s}\n", at, d.step())
		at += d.IntN(2) * d.IntN(3000) / 2
	}
	s.WriteString("expect:\n")
	for range 14 {
		fmt.Fprintf(&s, "- {%s}\n", d.expectation())
	}
	return s.String()
}

// heard returns a run's receptions without what is only the first's.
func heard(r *sim.Result) (all []string) {
	for _, got := range r.Air.Receptions {
		all = append(all, fmt.Sprint(got.At, got.ID, got.SIB, got.NR, got.Name, got.Text, got.Withheld, got.Cells, got.Delays))
	}
	return all
}

func TestClassesGiveTheVerdictsAndFiguresOfTheirCells(t *testing.T) {
	var cellCount, classCount, passed, failed int
	for seed := range uint64(100) {
		text := (&drawer{Rand: testtool.Rand(seed, 15)}).scenario()
		s, o := load(t, text), sim.Options{}
		if seed%5 == 0 {
			o.Shard = sim.Shard{Index: 1, Count: 2}
		}
		want, got := sim.Run(t.Context(), s, o), sim.Run(t.Context(), s, sim.ByClass(o))
		require.Nil(t, want.Air.Classes)
		require.Equal(t, want.Verdicts, got.Verdicts, text)
		require.Equal(t, want.Warnings, got.Warnings, text)
		require.Equal(t, want.Remarks, got.Remarks, text)
		require.ElementsMatch(t, heard(want), heard(got), text)
		require.Equal(t, want.Air.Misses, got.Air.Misses, text)
		require.Equal(t, want.Air.Overruns, got.Air.Overruns, text)
		require.Equal(t, want.Air.FirstOverrun, got.Air.FirstOverrun, text)
		sent := 0
		for ref, timeline := range got.Air.Timelines {
			for _, member := range got.Air.Classes[ref].Named() {
				require.True(t, timeline.Equal(want.Air.Timelines[member]), "%v for %v in\n%s", ref, member, text)
			}
			sent += got.Air.Classes[ref].Count
		}
		require.Len(t, want.Air.Timelines, sent, text)
		cellCount, classCount = cellCount+got.Cells, classCount+len(got.Air.Classes)
		passed, failed = passed+got.Count(expect.Passed), failed+got.Count(expect.Failed)
	}
	assert.Less(t, classCount, cellCount*3/4, "many cells share a class")
	assert.Greater(t, min(passed, failed), 100)
}

const province = `
duration: 70s
network: {plmn: 001-01, radio: {sfn_offset: random}, generate: {enbs: 2000, tacs: 4}}
steps:
  - write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, period: 30s, broadcasts: 2, text: Take cover}
`

func TestRandomOffsetsMakeFewClasses(t *testing.T) {
	var cost sim.Cost
	r := sim.Run(t.Context(), load(t, province+"expect: [{cell: all, every: 30s, handsets: {alerted_within: 4s, text: Take cover}}]"), sim.Options{OnCost: func(c sim.Cost) { cost = c }})
	assert.Equal(t, 1, r.Count(expect.Passed))
	assert.Len(t, r.Air.Classes, 16, "an SI period of 16 frames")
	assert.Equal(t, 16, cost.Cells)
	require.Len(t, r.Air.Receptions, 2)
	for _, got := range r.Air.Receptions {
		assert.EqualValues(t, 6000*1024, got.Delays.Count())
	}
	assert.Contains(t, shown(r, false), "within the 4s requirement")

	split := sim.Run(t.Context(), load(t, province+"  - {at: 1s, fail: 7/1}\n  - {at: 2s, kill: {all: true, area: {tais: [001-01/4]}}}\n"), sim.Options{})
	assert.Len(t, split.Air.Classes, 2*16+1)
}

// An MME may send each eNB a list of its own cells. They all hear the same.
func TestRequestsThatDifferOnlyInAreaSplitNoClass(t *testing.T) {
	text := "network: {plmn: 001-01, generate: {enbs: 30}}\nsteps:\n"
	for e := 1; e <= 30; e++ {
		text += fmt.Sprintf("- {enb: [%d], write_replace: {message_id: 4352, serial: 1, text: Go, area: {cells: [%[1]d/1, %[1]d/2]}}}\n", e)
	}
	r := sim.Run(t.Context(), load(t, text+"expect: [{cell: all, handsets: {text: Go}}]"), sim.Options{})
	assert.Len(t, r.Air.Classes, 2)
	assert.Contains(t, r.Verdicts[0].Checks[0].Seen(), "in 30 of 90 cells: no request for it names the cell")
}

func TestALargeRunSaysWhyItShowsNoHandsets(t *testing.T) {
	s := load(t, strings.NewReplacer("70s", "30d", "broadcasts: 2", "concurrent: true, broadcasts: 0").Replace(province)+"expect: [{cell: all, broadcasts: 86400}]")
	r := sim.Run(t.Context(), s, sim.Options{OnCost: func(c sim.Cost) { t.Errorf("a count needs no frames, not %v", c) }})
	assert.Nil(t, r.Air)
	assert.Equal(t, 1, r.Count(expect.Passed))
	assert.Regexp(t, `No timelines or handsets are shown, as they would take about [\d,]+ frames`, shown(r, false))
}

func TestSelectedCellsAreShownByClass(t *testing.T) {
	s := load(t, province)
	refs, err := sim.Select(s.Network.Network, []string{"tai:001-01/3"})
	require.NoError(t, err)
	r := sim.Run(t.Context(), s, sim.Options{Selection: observe.Selection{Cells: refs}})
	assert.Equal(t, len(refs), r.Air.Receptions[0].Cells)
	for ref := range r.Air.Timelines {
		assert.True(t, slices.Contains(refs, ref))
	}
}

func TestAnInterruptionAmongTheClassesPassesNothing(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	hearing := false
	r := sim.Run(ctx, load(t, province+"expect: [{cell: all, silent: false}]"), sim.Options{OnCost: func(sim.Cost) { hearing = true }, Progress: func(at cells.Time, _ int) {
		if hearing && at > 0 {
			stop()
		}
	}})
	assert.True(t, r.Interrupted)
	assert.Equal(t, 1, r.Count(expect.Skipped))
	assert.Nil(t, r.Air)
}

func TestLateCellsFailAsOneGroupWithTheirWorstDelay(t *testing.T) {
	r := sim.Run(t.Context(), load(t, province+"  - {fail: 7/1}\nexpect: [{cell: all, handsets: {alerted_within: 1s}}]"), sim.Options{})
	worst := r.Air.Receptions[0].Delays.Percentile(100)
	assert.Equal(t, fmt.Sprintf("otherwise in 6,000 of 6,000 cells: %s for 4352/0x0001 at the slowest in 5,999 (first 1/1); "+
		"no alert for 4352/0x0001 in 7/1, as the cell failed or restarted, and lost it", worst), r.Verdicts[0].Checks[0].Seen())
}
