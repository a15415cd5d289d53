package sim_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

func parseUMTS(t *testing.T, text string) *scenario.Scenario {
	s, err := scenario.Parse(nil, "umts.yaml", []byte(text))
	require.NoError(t, err)
	return s
}

func TestWrongExpectationsOfAnRNCFail(t *testing.T) {
	const file = `
duration: 25s
network: {plmn: 001-01, service_areas: [{lac: 1, sac: 1, count: 2}]}
steps:
  - write_replace: {message_id: 1, serial: 0, service_areas: 1/1, period: 10s, broadcasts: 0, warning_type: tsunami, text: Go}
  - {at: 15s, %s}
expect: [%s]`
	const query = "status_query: {message_id: 1, serial: 0}"
	for _, c := range []struct{ step, air, got string }{
		{query + ", expect: {counts: {1/1: 3}}", "", "001-01/1/1 count 2"},
		{query + ", expect: {counts: {1/1: unknown}}", "", "001-01/1/1 count 2"},
		{query + ", expect: {counts: {}}", "", "001-01/1/1 as well"},
		{query + ", expect: {completed: all}", "", "no such entry for 001-01/1/2"},
		{query + ", expect: {failed: []}", "", "001-01/1/2 as well"},
		{query + ", expect: {causes: {1/2: rnc-memory-exceeded}}", "", "valid-cn-message-not-identified"},
		{query + ", expect: {error: valid-cn-message-not-identified}", "", "completed 001-01/1/1"},
		{"load_query: 1/1, expect: {available: {1/1: 20480}}", "", "20408 bit/s"},
		{"raw: ff, expect: {failed: []}", "", "Error Indication"},
		{"restart: {service_areas: all}, expect: {recovery: data-available}", "", "data-lost"},
		{query, "{service_area: all, broadcasts: 3}", "0"},
		{query, "{service_area: 1/1, every: 10001ms}", "pass 2"},
		{query, "{service_area: 1/1, text: Stay}", `"Go"`},
		{query, "{service_area: 1/2, text: Go}", "no complete pass"},
		{query, "{service_area: 1/1, warning_type: earthquake}", "0x0380"},
		{query, "{service_area: 1/1, from: 1s, silent: true}", "at 10s"},
		{query, "{broadcasts: 4}", "3"},
	} {
		r := sim.Run(t.Context(), parseUMTS(t, fmt.Sprintf(file, c.step, c.air)), sim.Options{})
		require.Equal(t, 1, r.Count(expect.Failed), c)
		assert.Contains(t, r.Verdicts[0].Checks[0].Got, c.got)
	}
}

const bothRadios = `
duration: 20s
network: {plmn: 001-01, generate: {enbs: 2, cells_per_enb: 1}, service_areas: [{lac: 1, sac: 1, count: 2}]}
steps:
  - write_replace: {message_id: 4370, serial: 0, concurrent: true, period: 4s, broadcasts: 3, text: LTE}
    expect: {completed: all}
  - write_replace: {message_id: 4370, serial: 0, service_areas: all, period: 1s, broadcasts: 0, text: UMTS}
    expect: {completed: all, messages: 1}
expect:
  - {service_area: all, broadcasts: 20}
  - {broadcasts: 46}`

type bothOnAir struct {
	observe.Discard
	times         []cells.Time
	frames, areas int
}

func (a *bothOnAir) Frame(f *observe.Frame) { a.times, a.frames = append(a.times, f.At), a.frames+1 }

func (a *bothOnAir) Broadcast(b *rnc.Broadcast) {
	a.times, a.areas = append(a.times, b.At), a.areas+1
}

func TestAnRNCBesideENBs(t *testing.T) {
	s, air := parseUMTS(t, bothRadios), new(bothOnAir)
	assert.Equal(t, 4, sim.Run(t.Context(), s, sim.Options{Record: air}).Count(expect.Passed))
	assert.True(t, slices.IsSorted(air.times))
	assert.Equal(t, 40, air.areas)
	assert.Positive(t, air.frames)

	for shard, want := range []struct{ broadcasts, passed int }{{43, 4}, {3, 1}} {
		r := sim.Run(t.Context(), s, sim.Options{Shard: sim.Shard{Index: shard, Count: 2}})
		assert.EqualValues(t, want.broadcasts, r.Broadcasts())
		assert.Equal(t, []int{want.passed, 0}, []int{r.Count(expect.Passed), r.Count(expect.Failed)})
	}

	air = new(bothOnAir)
	o := sim.Options{Record: air}
	require.NoError(t, o.Select(s.Network, []string{"sa:1/2"}))
	assert.Equal(t, 4, sim.Run(t.Context(), s, o).Count(expect.Passed))
	assert.Equal(t, []int{0, 20}, []int{air.frames, air.areas})
	assert.EqualValues(t, 20, sim.Estimate(t.Context(), s, o).CBSMessages)
}
