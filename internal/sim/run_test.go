package sim_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/scheduler"
)

// mixed has enough eNBs for several parts of a fleet.
const mixed = `
duration: 9s
network:
  plmn: 001-01
  radio: {sfn_offset: random, nb: oneSixteenthT}
  generate: {enbs: 700, cells_per_enb: 2, tacs: 7, eais: 5}
steps:
  - write_replace: {message_id: 4370, serial: 1, concurrent: true, period: 2s, broadcasts: 0, text: Flood}
    expect: {completed: all}
  - at: 700ms
    enb: concerned
    write_replace: {message_id: 4371, serial: 2, concurrent: true, period: 1s, broadcasts: 4, text: Storm, area: {tais: [001-01/2, 001-01/6]}}
  - at: 3s
    write_replace: {message_id: 4352, serial: 3, warning_type: earthquake, text: Quake, area: {eais: [000003]}}
  - {at: 4s, fail: {enb: [5, 600]}}
  - {at: 5s, restart: {enb: [5]}}
  - {at: 6s, kill: {message_id: 4370, serial: 1, area: {tais: [001-01/1]}}}
expect:
  - {cell: 699/1, message_id: 4370, broadcasts: 4, handsets: {text: Flood}}
`

func load(t *testing.T, text string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse(nil, "test.yaml", []byte(text))
	require.NoError(t, err)
	return s
}

func TestTheOutputIsTheSameOnAnyNumberOfCores(t *testing.T) {
	s := load(t, mixed)
	output := func(cores int) []byte {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		hash := sha256.New()
		log := record.NewEvents(hash)
		log.Start(s.Name, s.Network.Network)
		for _, record := range []observe.Sink{log, nil} {
			r := sim.Run(t.Context(), s, sim.Options{Record: record})
			require.Equal(t, 2, r.Count(expect.Passed), "%v", r.Verdicts)
			require.NoError(t, report.JSON(hash, &report.Runs{Results: []*sim.Result{r}}, false))
			report.NewTerminal(hash).Result(r)
		}
		return hash.Sum(nil)
	}
	assert.True(t, bytes.Equal(output(1), output(5)))
}

type counter struct {
	observe.Discard
	t              *testing.T
	last           cells.Time
	frames, passes int64
	cells          map[cells.Ref]bool
	after          func()
}

func (c *counter) Message(m trace.Message) { c.at(m.At) }

func (c *counter) at(t cells.Time) {
	if t < c.last {
		c.t.Fatalf("%s comes after %s", t, c.last)
	}
	c.last = t
}

func (c *counter) Frame(f *observe.Frame) {
	c.at(f.At)
	if c.frames++; f.Kind >= scheduler.SIB11 && f.Segment+1 == f.Segments {
		c.passes++
	}
	if c.cells[f.Cell] = true; c.after != nil {
		c.after()
	}
}

func newCounter(t *testing.T) *counter { return &counter{t: t, cells: map[cells.Ref]bool{}} }

func TestCountsWithoutFramesEqualThePassesOnTheAir(t *testing.T) {
	s, air := load(t, mixed), newCounter(t)
	watched, unwatched := sim.Run(t.Context(), s, sim.Options{Record: air}), sim.Run(t.Context(), s, sim.Options{})
	assert.Equal(t, watched.Warnings, unwatched.Warnings)
	assert.Equal(t, air.passes, unwatched.Broadcasts())
	assert.InEpsilon(t, air.frames, sim.Estimate(t.Context(), s, sim.Options{}).Frames, 0.5)
}

func TestShardsAddUpToTheWholeCountingFromZeroOrOne(t *testing.T) {
	s := load(t, mixed)
	whole := sim.Run(t.Context(), s, sim.Options{})
	for first := range 2 {
		var cells, broadcasts, passed, skipped int64
		for i := range 3 {
			r := sim.Run(t.Context(), s, sim.Options{Shard: sim.Shard{Index: first + i, Count: 3}})
			cells, broadcasts = cells+int64(r.Cells), broadcasts+r.Broadcasts()
			passed, skipped = passed+int64(r.Count(expect.Passed)), skipped+int64(r.Count(expect.Skipped))
		}
		assert.Equal(t, []int64{1400, whole.Broadcasts(), 4, 2}, []int64{cells, broadcasts, passed, skipped})
	}
}

func TestOnlySelectedCellsAreRecorded(t *testing.T) {
	s, air := load(t, mixed), newCounter(t)
	refs, err := sim.Select(s.Network.Network, []string{"3/2", "9", "3/2"})
	require.NoError(t, err)
	r := sim.Run(t.Context(), s, sim.Options{Selection: observe.Selection{Cells: refs}, Record: air})
	assert.Equal(t, map[cells.Ref]bool{{ENB: 2, Cell: 1}: true, {ENB: 8}: true, {ENB: 8, Cell: 1}: true}, air.cells)
	assert.Len(t, r.Air.Timelines, 3)
	assert.Equal(t, 2, r.Count(expect.Passed), "an expectation about another cell is still judged")

	refs, err = sim.Select(s.Network.Network, []string{"tai:001-01/2"})
	require.NoError(t, err)
	assert.Len(t, refs, 200)
	for name, want := range map[string]string{"701": "no eNB 701", "3/9": "no cell 3/9", "eai:00000f": "no cell of the network", "tai:7": "not a TAI"} {
		_, err := sim.Select(s.Network.Network, []string{name})
		assert.ErrorContains(t, err, want)
	}
}

func TestAnInterruptedRunJudgesNothingThatItDidNotSee(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	air := newCounter(t)
	air.after = cancel
	r := sim.Run(ctx, load(t, mixed), sim.Options{Record: air})
	assert.True(t, r.Interrupted)
	assert.Less(t, r.Reached, 9*cells.Second)
	assert.Equal(t, expect.Skipped, r.Verdicts[len(r.Verdicts)-1].Status())
}

func TestALargeRunCountsEachCellsBroadcastsWithoutFrames(t *testing.T) {
	s := load(t, `
duration: 30d
network: {plmn: 001-01, generate: {enbs: 600}}
steps:
  - write_replace: {message_id: 4370, serial: 1, concurrent: true, period: 30s, broadcasts: 0, text: Flood}
  - write_replace: {message_id: 4371, serial: 1, concurrent: true, period: 30s, broadcasts: 7, text: Storm}
  - {at: 100s, kill: {message_id: 4370, serial: 1, area: {cells: [500/2]}}}
expect:
  - {cell: all, message_id: 4371, broadcasts: 7}
  - {cell: [1/1, 600/3], broadcasts: 86407}
  - {cell: all, message_id: 4370, broadcasts: 86400}
`)
	r := sim.Run(t.Context(), s, sim.Options{})
	require.Equal(t, 2, r.Count(expect.Passed), "%+v", r.Verdicts)
	assert.Equal(t, "500/2 id 4370", r.Verdicts[2].Subject)
	assert.Equal(t, "4 in 1 of 1,800 cells", r.Verdicts[2].Checks[0].Got)

	r = sim.Run(t.Context(), s, sim.Options{Shard: sim.Shard{Index: 2, Count: 3}})
	assert.Equal(t, 3, r.Count(expect.Passed), "500/2 is in another shard")
	r = sim.Run(t.Context(), s, sim.Options{Shard: sim.Shard{Index: 1, Count: 3}})
	assert.Equal(t, expect.Skipped, r.Verdicts[1].Status())
}
