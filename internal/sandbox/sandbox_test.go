package sandbox

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/benbjohnson/clock"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

func start(t require.TestingT, network string) *Sandbox {
	n, err := scenario.ParseNetwork("n", []byte(cmp.Or(network, string(builtIn))))
	require.NoError(t, err)
	s, err := New(n, clock.NewMock(), 1)
	require.NoError(t, err)
	return s
}

func do(t require.TestingT, s *Sandbox, then cells.Time, format string, args ...any) {
	_, err := s.Do(fmt.Appendf(nil, format, args...))
	require.NoError(t, err)
	s.StepBy(then)
}

// saved returns the saved scenario, which must pass with no other file at hand.
func saved(t require.TestingT, s *Sandbox, o sim.Options) (string, *sim.Result) {
	text, err := s.Save(context.Background())
	require.NoError(t, err)
	read, err := scenario.Parse(fstest.MapFS{}, "saved.yaml", text)
	require.NoError(t, err, "%s", text)
	r := sim.Run(context.Background(), read, o)
	for _, v := range r.Verdicts {
		require.Equal(t, expect.Passed, v.Status(), "%v\n%s", v, text)
	}
	return string(text), r
}

func TestSavedScenarioStatesWhatHappened(t *testing.T) {
	s := start(t, "{plmn: 001-01, enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 8}]}]}")
	s.StepBy(1500)
	do(t, s, 12*cells.Second, `{"write_replace": {"message_id": 4352, "serial": 1, "area": {"cells": ["411/1"]}, "period": "10s", "broadcasts": 5, "warning_type": "earthquake", "text": "010"}}`)
	do(t, s, 20*cells.Second, `{"mme": 2, "kill": {"message_id": 4352, "serial": 1}}`)
	text, r := saved(t, s, sim.Options{})
	for _, part := range []string{"duration: 33.5s", "at: 1.5s", "completed: [411/1]", "cancelled: {411/1: 2}", "broadcasts: 2", "primary: true", `handsets: {text: "010"}`, "{cell: [411/2], silent: true}"} {
		assert.Contains(t, text, part)
	}
	assert.Len(t, r.Verdicts, 5)
}

func randomStep(t *rapid.T) string {
	pick := func(from ...string) string { return rapid.SampledFrom(from).Draw(t, "") }
	id := fmt.Sprintf(`"message_id": %s, "serial": %s%s`, pick("4352", "4370"), pick("1", "2"),
		pick("", `, "area": {"tais": ["001-01/8"]}`, `, "area": {"eais": ["130001", "130002"]}`, `, "area": {"cells": ["411/1", "9/9"]}`))
	text, _ := json.Marshal(pick("a", "null", " x: #y\n\"z\" ", "地震\u2028\u0085\x1b\x7f", strings.Repeat("long ", 150)))
	write := fmt.Sprintf(`"write_replace": {%s, "period": "%s", "broadcasts": %s, "text": %s%s}`, id, pick("0s", "1s", "3s"), pick("0", "1", "4"), text,
		pick("", `, "concurrent": true`, `, "warning_type": "tsunami"`, `, "concurrent": true, "coordinates": {"circles": [{"centre": [35.3, 139.5], "radius_km": 2.5}]}`))
	outage := pick(`"411/1"`, `{"enb": 414}`, `{"mme": 1}`, `{"mme": 2}`)
	return "{" + pick(write, write, `"mme": 2, `+write, `"from": "mme", `+write, `"fault": {"truncate": 3}, `+write, `"kill": {`+id+`}`, `"kill": {"all": true}`,
		`"fail": `+outage, `"restart": `+outage, `"raw": "00ff"`, `"from": "mme", "raw": "00ff"`) + "}"
}

// The capture comes from the journal, and the run's from watching the cells of a world that read the saved file.
func TestSavedScenarioPassesAndGivesTheSameCapture(t *testing.T) {
	require.NoError(t, flag.Set("rapid.seed", "1"))
	require.NoError(t, flag.Set("rapid.checks", "60"))
	rapid.Check(t, func(t *rapid.T) {
		s := start(t, "")
		for range rapid.IntRange(1, 10).Draw(t, "steps") {
			do(t, s, rapid.SampledFrom([]cells.Time{0, 15, 700, 4000}).Draw(t, "wait"), "%s", randomStep(t))
		}
		s.StepBy(shortestTail)
		var replayed, run bytes.Buffer
		require.NoError(t, s.monitor.Capture(context.Background(), &replayed, s.monitor.All(), 0, time.Unix(0, 0)))
		c := record.NewCapture(&run, time.Unix(0, 0))
		c.Start(s.network.Network, 0)
		saved(t, s, sim.Options{Record: c})
		require.NoError(t, c.Err())
		require.True(t, bytes.Equal(run.Bytes(), replayed.Bytes()))
	})
}

func TestSaveSaysWhatItLacks(t *testing.T) {
	s := start(t, "{plmn: 001-01, generate: {enbs: 10}}")
	for i := range maxSteps + 3 {
		do(t, s, 50, `{"write_replace": {"message_id": 4370, "serial": %d, "period": "5s", "broadcasts": 0, "concurrent": true, "text": "x", "area": {"cells": "10/3"}}}`, i%2)
	}
	s.StepBy(3600 * cells.Second)
	text, r := saved(t, s, sim.Options{})
	assert.Len(t, r.Exchanges, maxSteps)
	for _, part := range []string{"no longer held its first 3 steps", "until 10m0s after the last step", "all 30 cells; 24 of them", "cell: [10/3]"} {
		assert.Contains(t, text[:400]+text[len(text)-2000:], part)
	}
}

func TestStepsAtOneInstantAreLimited(t *testing.T) {
	s := start(t, "")
	for range maxUnsettled {
		do(t, s, 0, `{"restart": {"mme": 1}}`)
	}
	_, err := s.Do([]byte(`{"fail": "411/1"}`))
	assert.ErrorContains(t, err, "let time move on")
	s.StepBy(1)
	do(t, s, 0, `{"fail": "411/1"}`)
}

func TestPreviewAgreesWithTheAir(t *testing.T) {
	s := start(t, "")
	step := `{"write_replace": {"message_id": 4370, "serial": 1, "concurrent": true, "area": {"tais": "001-01/8"}, "text": "\u5730\/` + strings.Repeat("x", 160) + `"}}`
	p, err := s.Preview([]byte(step))
	require.NoError(t, err)
	// 162 characters at 41 a page, each page 83 octets, after one octet of count.
	assert.Len(t, p.Pages, 4)
	assert.True(t, strings.HasPrefix(p.Pages[0], "地/x"))
	assert.Equal(t, 333, p.Contents)
	assert.Equal(t, []Segments{{Cells: 2, Count: 2}, {Cells: 2, MaxSegment: 64, Count: 6}}, p.Segments)
	do(t, s, 100, "%s", step)
	air := s.monitor.Cells("is:on", 0, 10).Items
	require.Len(t, air, p.Cells)
	assert.Equal(t, []int{2, 6}, []int{air[0].Warnings[0].Segments, air[3].Warnings[0].Segments})
}

// Once old entries are folded away, and once the start is further back than a timeline goes, frames are still those of a watched cell.
func TestTimelineAfterHistoryIsTrimmed(t *testing.T) {
	long, short := start(t, ""), start(t, "")
	for _, s := range []*Sandbox{long, short} {
		do(t, s, 0, `{"write_replace": {"message_id": 4370, "serial": 1, "period": "7s", "broadcasts": 0, "concurrent": true, "text": "Still here"}}`)
	}
	for range 2100 {
		do(t, long, 100, `{"kill": {"message_id": 1, "serial": 1}}`)
	}
	short.StepBy(210 * cells.Second)
	require.EqualValues(t, 9920, long.monitor.History().From)
	assert.NotZero(t, long.monitor.History().DroppedRows)
	want := short.monitor.Timeline(t.Context(), cells.Ref{}, 20_000, cells.Never, 0)
	got := long.monitor.Timeline(t.Context(), cells.Ref{}, 20_000, cells.Never, 0)
	require.Greater(t, len(want.Runs), 20)
	assert.Equal(t, want.Runs, got.Runs)
	assert.Equal(t, want.PDUs, got.PDUs)
	assert.EqualValues(t, 9920, got.Since)

	short.StepBy(3600 * cells.Second)
	late := short.monitor.Timeline(t.Context(), cells.Ref{}, 0, cells.Never, 0)
	assert.Equal(t, 2010*cells.Second, late.From)
	require.Len(t, late.Alerts, 1)
	assert.Equal(t, "Still here", late.Alerts[0].Text)
	assert.Equal(t, want.Runs, short.monitor.Timeline(t.Context(), cells.Ref{}, 20_000, 210_000, 0).Runs)
}

func TestServiceAreasAreLeftOut(t *testing.T) {
	s := start(t, "{plmn: 001-01, generate: {enbs: 1}, service_areas: [{lac: 1, sac: 2}]}")
	for _, step := range []string{`{"to": "rnc", "raw": "00"}`, `{"fail": {"service_areas": "all"}}`, `{"reset": {"service_areas": "1/2"}}`} {
		_, err := s.Do([]byte(step))
		assert.ErrorContains(t, err, "service", step)
	}
}

func TestANetworkCanBeTooLarge(t *testing.T) {
	n, err := scenario.ParseNetwork("n", []byte("{plmn: 001-01, generate: {enbs: 401, cells_per_enb: 250}}"))
	require.NoError(t, err)
	_, err = New(n, clock.NewMock(), 1)
	assert.ErrorContains(t, err, "100250 cells, and the page shows up to 100000")
}
