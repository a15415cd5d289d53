package sandbox

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"slices"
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
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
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

func randomStep(t *rapid.T, ng bool) string {
	pick := func(from ...string) string { return rapid.SampledFrom(from).Draw(t, "") }
	id := fmt.Sprintf(`"message_id": %s, "serial": %s%s`, pick("4352", "4370"), pick("1", "2"),
		pick("", `, "area": {"tais": ["001-01/8"]}`, `, "area": {"eais": ["130001", "130002"]}`, `, "area": {"cells": ["411/1", "9/9"]}`))
	text, _ := json.Marshal(pick("a", "null", " x: #y\n\"z\" ", "地震\u2028\u0085\x1b\x7f", strings.Repeat("long ", 150)))
	write := fmt.Sprintf(`"write_replace": {%s, "period": "%s", "broadcasts": %s, "text": %s%s}`, id, pick("0s", "1s", "3s"), pick("0", "1", "4"), text,
		pick("", `, "concurrent": true`, `, "warning_type": "tsunami"`, `, "concurrent": true, "coordinates": {"circles": [{"centre": [35.3, 139.5], "radius_km": 2.5}]}`))
	outage := pick(`"411/1"`, `{"enb": 414}`, `{"mme": 1}`, `{"mme": 2}`)
	if ng {
		outage = pick(outage, `"500/1"`, `{"gnb": 500}`, `{"amf": 1}`, `{"amf": 2}`)
		return "{" + pick(write, `"amf": 2, `+write, `"from": "mme", `+write, `"kill": {`+id+`}`, `"kill": {"all": true}`,
			`"fail": `+outage, `"restart": `+outage, `"amf": 1, "raw": "00ff"`, `"from": "mme", "to": "gnb", "raw": "00ff"`) + "}"
	}
	return "{" + pick(write, write, `"mme": 2, `+write, `"from": "mme", `+write, `"fault": {"truncate": 3}, `+write, `"kill": {`+id+`}`, `"kill": {"all": true}`,
		`"fail": `+outage, `"restart": `+outage, `"raw": "00ff"`, `"from": "mme", "raw": "00ff"`) + "}"
}

// The capture comes from the journal, and the run's from watching the cells of a world that read the saved file.
func TestSavedScenarioPassesAndGivesTheSameCapture(t *testing.T) {
	require.NoError(t, flag.Set("rapid.seed", "1"))
	require.NoError(t, flag.Set("rapid.checks", "60"))
	rapid.Check(t, func(t *rapid.T) {
		network := rapid.SampledFrom([]string{"", mixed + "}"}).Draw(t, "network")
		s := start(t, network)
		for range rapid.IntRange(1, 10).Draw(t, "steps") {
			do(t, s, rapid.SampledFrom([]cells.Time{0, 15, 700, 4000}).Draw(t, "wait"), "%s", randomStep(t, network != ""))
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
	p, err := s.Preview(t.Context(), []byte(step))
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
	want := short.monitor.Timeline(t.Context(), cells.Ref{}, 20_000, cells.Never, monitor.Phone{})
	got := long.monitor.Timeline(t.Context(), cells.Ref{}, 20_000, cells.Never, monitor.Phone{})
	require.Greater(t, len(want.Runs), 20)
	assert.Equal(t, want.Runs, got.Runs)
	assert.Equal(t, want.PDUs, got.PDUs)
	assert.EqualValues(t, 9920, got.Since)

	short.StepBy(3600 * cells.Second)
	late := short.monitor.Timeline(t.Context(), cells.Ref{}, 0, cells.Never, monitor.Phone{})
	assert.Equal(t, 2010*cells.Second, late.From)
	require.Len(t, late.Alerts, 1)
	assert.Equal(t, "Still here", late.Alerts[0].Text)
	assert.Equal(t, want.Runs, short.monitor.Timeline(t.Context(), cells.Ref{}, 20_000, 210_000, monitor.Phone{}).Runs)
}

const mixed = `{plmn: 001-01, enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 8}]}], ng_enbs: [{id: 414, cells: [{id: 1, tac: 8}]}],
  gnbs: [{id: 500, nr_radio: {tdd: DDDSU}, cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 8}]}]`

func TestServiceAreasRunAndAreSaved(t *testing.T) {
	s := start(t, mixed+", max_messages: 9, service_areas: [{lac: 1, sac: 2, count: 3}, {lac: 1, sac: 5, capacity: 0}]}")
	write := `{"write_replace": {"message_id": 4370, "serial": 1, "period": "2s", "broadcasts": 0, "text": "x", "service_areas": "all"}}`
	p, err := s.Preview(t.Context(), []byte(write))
	require.NoError(t, err)
	assert.Equal(t, []int{0, 3}, []int{p.Cells, p.ServiceAreas})
	do(t, s, 5*cells.Second, "%s", write)
	do(t, s, 0, `{"fail": {"service_areas": "1/4"}}`)
	on := s.ServiceAreas("is:on on:4370/0x0001", 1, 10)
	require.Equal(t, 2, on.Total)
	assert.Equal(t, "1/3", on.Items[0].ID)
	assert.EqualValues(t, 3, on.Items[0].Warnings[0].Broadcasts)
	assert.Equal(t, "1/4", s.ServiceAreas("is:failed", 0, 10).Items[0].ID)
	do(t, s, 0, `{"restart": {"service_areas": "1/4"}}`)
	assert.Equal(t, 2, s.Warnings().Items[0].ServiceAreas)
	do(t, s, 0, `{"kill": {"message_id": 4370, "serial": 1, "service_areas": "all"}}`)
	do(t, s, 0, `{"reset": {"service_areas": "all"}}`)
	do(t, s, 0, `{"to": "rnc", "raw": "00"}`)
	assert.Zero(t, s.Warnings().Items[0].ServiceAreas)
	text, _ := saved(t, s, sim.Options{})
	for _, part := range []string{"{lac: 1, sac: 2, count: 3, capacity: 20480}", "{lac: 1, sac: 5, capacity: 0}", "max_messages: 9", "completed: [1/2, 1/3, 1/4]", "failed: [1/5]"} {
		assert.Contains(t, text, part)
	}
}

func TestPreviewSaysWhatEachRadioWouldSend(t *testing.T) {
	s := start(t, mixed+"}")
	preview := func(route, keys string) Preview {
		p, err := s.Preview(t.Context(), []byte(`{`+route+`"write_replace": {"message_id": 4352, "serial": 1, "period": "5s", "text": "x", `+keys+`}}`))
		require.NoError(t, err)
		return p
	}
	assert.Equal(t, []Airing{{"LTE", 3, []string{"SIB10", "SIB11"}}, {"NR", 2, []string{"SIB6", "SIB7"}}}, preview("", `"warning_type": "tsunami"`).Airings)
	assert.Equal(t, []Airing{{"NR", 2, []string{"SIB8"}}}, preview(`"to": "gnb", `, `"concurrent": true`).Airings)
	assert.Equal(t, []string{"SIB10", "SIB6"}, preview("", `"warning_type": "tsunami", "broadcasts": 0`).SIBs)
	nothing := preview("", `"broadcasts": 0`)
	assert.Empty(t, nothing.SIBs)
	assert.Empty(t, nothing.Segments)
	assert.Equal(t, 5, nothing.Cells)
	assert.True(t, slices.ContainsFunc(nothing.Reasons, func(r Reason) bool { return strings.Contains(r.Text, "0 broadcasts are requested") }))
	assert.Nil(t, nothing.SentAt)
	s.StepBy(70)
	do(t, s, 0, `{"write_replace": {"message_id": 4352, "serial": 1, "text": "x"}}`)
	assert.Equal(t, new(cells.Time(70)), preview("", `"broadcasts": 0`).SentAt)
}

func TestWarningsAreFollowedToTheirEnd(t *testing.T) {
	s := start(t, mixed+"}")
	write := func(code, broadcasts int, more string) {
		do(t, s, 5*cells.Second, `{"write_replace": {"message_id": 4352, "serial": %d, "period": "1s", "broadcasts": %d, "text": "x"%s}}`, 0x4000|code<<4, broadcasts, more)
	}
	write(0, 1, "")
	write(1, 99, "")
	write(3, 99, `, "area": {"tais": "001-01/8"}`)
	do(t, s, 100, `{"fail": "500/2"}`)
	do(t, s, 100, `{"to": "enb", "kill": {"all": true}}`)
	var got []string
	all := s.Warnings()
	for _, f := range all.Items {
		got = append(got, fmt.Sprint(f.Label, " ", f.Cells, " ", f.Ended))
	}
	assert.Equal(t, []string{"4352/0x4030 1 map[killed:1 lost:1]", "4352/0x4010 1 map[killed:1 replaced:3]", "4352/0x4000 0 map[finished:5]"}, got)
	assert.EqualValues(t, 0x4020, all.NextSerial)
}

func TestThePhoneSaysWhyItShowsNothing(t *testing.T) {
	s := start(t, "")
	why := func(label string, p monitor.Phone) (texts string) {
		ref, err := s.network.Lookup(label)
		require.NoError(t, err)
		air := s.monitor.Timeline(t.Context(), ref, 0, cells.Never, p)
		for _, a := range air.Alerts {
			texts += a.Withheld
		}
		for _, silence := range air.Silences {
			texts += silence.Text
		}
		return texts
	}
	write := `{"list_of_tais": "001-01/7", "write_replace": {"message_id": 4370, "serial": 1, "concurrent": true, "period": "1s", "broadcasts": 2, "text": "x",
		"area": {"eais": "130001"}, "coordinates": {"circles": [{"centre": [35.33, 139.55], "radius_km": 1}]}}}`
	do(t, s, 0, `{"fail": "411/2"}`)
	do(t, s, 50, "%s", write)
	assert.Contains(t, why("411/1", monitor.Phone{}), "it is waiting to be paged")
	s.StepBy(10 * cells.Second)
	assert.Empty(t, why("411/1", monitor.Phone{}))
	assert.Contains(t, why("411/1", monitor.Phone{Position: pws.Some(cells.Position{Lat: 35.35, Lon: 139.55})}), "is outside the warning area")
	assert.Contains(t, why("411/2", monitor.Phone{}), "the cell has failed")
	assert.Contains(t, why("412/1", monitor.Phone{}), "it is in emergency area 130002, and the list has 130001")
	assert.Equal(t, "the request has not reached eNB 413", why("413/1", monitor.Phone{}))
	do(t, s, 10*cells.Second, "%s", write)
	assert.Contains(t, why("411/1", monitor.Phone{}), "it had shown this serial at")
	assert.Regexp(t, "^the handset, .* is outside the warning area coordinates$", why("411/1", monitor.Phone{Position: pws.Some(cells.Position{Lat: 35.35, Lon: 139.55})}))
	do(t, s, 50, `{"write_replace": {"message_id": 4352, "serial": 1, "text": "x"}}`)
	do(t, s, 5*cells.Second, `{"kill": {"all": true}}`)
	assert.Equal(t, "the cell stopped sending it before the phone had it", why("411/1", monitor.Phone{}))
}

func TestANetworkCanBeTooLarge(t *testing.T) {
	n, err := scenario.ParseNetwork("n", []byte("{plmn: 001-01, generate: {enbs: 401, cells_per_enb: 250}}"))
	require.NoError(t, err)
	_, err = New(n, clock.NewMock(), 1)
	assert.ErrorContains(t, err, "100250 cells, and the page shows up to 100000")
}
