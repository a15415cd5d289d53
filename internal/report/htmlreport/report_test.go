package htmlreport

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
)

func write(t *testing.T, files ...string) string {
	var h Report
	var results []*sim.Result
	for i, text := range files {
		s, err := scenario.Parse(nil, fmt.Sprintf("s%d.yaml", i), []byte(text))
		require.NoError(t, err)
		results = append(results, sim.Run(t.Context(), s, sim.Options{Observe: h.Observe(s, nil), ObserveClasses: h.ObserveClasses}))
		require.NoError(t, h.Add(results[i]))
	}
	var out strings.Builder
	require.NoError(t, h.Write(&out, &report.Runs{Results: results}))
	return out.String()
}

// file is a scenario in which each cell broadcasts once.
func file(name string, enbs, expected int) string {
	return fmt.Sprintf("name: %q\nnetwork: {plmn: 001-01, generate: {enbs: %d}}\nsteps: [{write_replace: {message_id: 4352, serial: 1, text: %[1]q}}]\n"+
		"expect: [{cell: 1/2, broadcasts: %[3]d}]\n", name, enbs, expected)
}

func TestFailuresComeFirstAndTheFileIsTheSameEachTime(t *testing.T) {
	files := []string{file("Good one", 2, 1), file("Bad one", 2, 5)}
	html := write(t, files...)
	assert.Regexp(t, `(?s)1 passed, 1 failed.*1/2: broadcasts: expected 5, got 1.*s1\.yaml:4:.*<b>Bad one</b>.*"first":1,.*<b>Good one</b>`, html)
	assert.NotContains(t, html, "Left out")
	assert.True(t, html == write(t, files...))
}

func TestUsersTextStaysText(t *testing.T) {
	html := write(t, file("</script><!--<i>\x1b", 1, 2))
	assert.Equal(t, 2, strings.Count(html, "</script>"))
	for _, raw := range []string{"<i>", "<!--", "\x1b"} {
		assert.False(t, strings.Contains(html, raw), raw)
	}
}

func TestALargeRunHasATimelineForEachClassAndDelaysByArea(t *testing.T) {
	html := write(t, `
network: {plmn: 001-01, radio: {paging_cycle: rf256, warning_periodicity: rf256}, generate: {enbs: 1000, tacs: 4}}
steps:
- {at: 100ms, write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, text: Take cover}}
- {at: 1s, fail: 1000/1}
`)
	assert.Regexp(t, `"cell":"1/1".*"like":"2,998".*"cell":"1000/1"`, html)
	assert.Contains(t, html, "Delay of the primary of 4352/0x0001 in 4 tracking areas")
	assert.Regexp(t, `<g class="unfinished"><title>TAI 001-01/4, 750 cells: median 5.04s, worst 5.04s; not complete in 1 cell`, html)
	assert.Equal(t, 3, strings.Count(html, `<g class="late">`))
	assert.Regexp(t, `<td>3,070,976 handsets in 2,999 cells</td><td>median [^<]*</td><td>Take cover</td>`, html)

	endless := write(t, "duration: 90d\nnetwork: {plmn: 001-01, generate: {enbs: 30}}\nsteps: [{write_replace: {message_id: 4370, serial: 1, concurrent: true, period: 2s, broadcasts: 0, text: Go}}]")
	assert.Contains(t, endless, "Left out: the timelines and the ladder, as they would take about")
}

func TestALargeRunIsSummedUp(t *testing.T) {
	html := write(t, file("Large", 1000, 1))
	assert.Contains(t, html, "<td>4352/0x0001</td><td>3000</td><td>3000</td>")
	assert.Less(t, len(html), 70_000)
}

func TestSizeIsBoundedAndFailuresKeepTheirViews(t *testing.T) {
	busy := "network: {plmn: 001-01, generate: {enbs: 2}}\nsteps:\n"
	for i := range 260 {
		busy += fmt.Sprintf("- {at: %ds, write_replace: {message_id: 4352, serial: %[1]d, text: %s}}\n", 3*i, strings.Repeat("x", 600))
	}
	html := write(t, busy, busy, busy, busy, busy+"expect: [{cell: 1/1, silent: true}]")
	assert.Less(t, len(html), maxViewOctets+1<<20)
	runs := strings.Split(html, `<details class="run"`)[1:]
	for _, part := range []string{"s4.yaml", `class="views"`, "rows of the ladder", "frames", "decoded fields of", "Left out: 60 more rows"} {
		assert.True(t, strings.Contains(runs[0], part), part)
	}
	assert.True(t, strings.Contains(runs[4], "the report is full"))
}
