package htmlreport

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/sweep"
)

// drawn returns the page for primaries with these delays, of which 0 cannot work, and the classes of its map's tiles.
func drawn(t *testing.T, grid sweep.Grid, delays ...cells.Time) (html string, classes []string) {
	s := &sweep.Sweep{Plan: sweep.Plan{Grid: grid}, Name: "<i>\x1b"}
	for _, d := range delays {
		if s.Rows = append(s.Rows, sweep.Row{Figures: sweep.Figures{Primary: sweep.Delays{Worst: d}}}); d == 0 {
			s.Rows[len(s.Rows)-1].Reason = `"><i>`
		}
	}
	var b strings.Builder
	require.NoError(t, WriteSweep(&b, s))
	panels := regexp.MustCompile(`(?s)<div class="panels">.*?</div>`).FindString(b.String())
	for _, m := range regexp.MustCompile(`<td (?:class|title)="(.*?)"`).FindAllStringSubmatch(panels, -1) {
		classes = append(classes, m[1])
	}
	return b.String(), classes
}

func TestTheLinePartsTheDelaysAtFourSeconds(t *testing.T) {
	two := sweep.Axis{Key: "k", Values: []string{"<i>", "b"}}
	html, classes := drawn(t, sweep.Grid{two, two, two}, 500, 9000, 4000, 2500, 4001, 0, 20_000)
	assert.Equal(t, []string{
		"shade0 line-below", "shade3 line-below", "shade4", "shade6",
		"shade5 line-right", "shade2", "unworkable", "not run"}, classes)
	assert.NotContains(t, html, "<i>")
	assert.NotContains(t, html, "\x1b")

	_, classes = drawn(t, sweep.Grid{two}, 4001, 4000)
	assert.Equal(t, []string{"shade4 line-right", "shade3"}, classes)
	_, classes = drawn(t, nil, 1500)
	assert.Equal(t, []string{"shade1"}, classes)
}

func TestALargeSweepSaysWhatItLeavesOut(t *testing.T) {
	hundred, delays := sweep.Axis{Key: "k", Values: make([]string, 100)}, make([]cells.Time, 10_000)
	delays[0] = 1
	html, classes := drawn(t, sweep.Grid{hundred, hundred}, delays...)
	assert.Len(t, classes, maxTiles)
	assert.Contains(t, html, "Left out: 5000 more combinations")
	assert.Contains(t, html, "Left out: 5000 more rows")
}
