package sweep_test

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/sim/sweep"
	"github.com/enbsim/enbsim/pws"
)

func plan(t testing.TB, text string, p sweep.Plan, vary ...string) *sweep.Sweep {
	p.File = filepath.Join(t.TempDir(), "scenario.yaml")
	require.NoError(t, os.WriteFile(p.File, []byte(text), 0o644))
	var err error
	p.Grid, err = sweep.ParseGrid(vary, nil)
	require.NoError(t, err)
	s, err := sweep.New(p)
	require.NoError(t, err)
	return s
}

func run(t testing.TB, text string, p sweep.Plan, vary ...string) *sweep.Sweep {
	s := plan(t, text, p, vary...)
	s.Run(t.Context(), nil)
	return s
}

const quake = "4352, warning_type: earthquake, period: 10s, broadcasts: 3, text: Take cover."

func TestOnlyCellsThatStartAWarningCountAndTheSlowestDecides(t *testing.T) {
	alone := run(t, oneCell("", quake), sweep.Plan{}, "radio.paging_cycle=rf32,rf64,rf128").Rows
	s := run(t, `
network:
  plmn: 001-01
  enbs:
    - {id: 1, cells: [{id: 1, tac: 7}, {id: 2, tac: 7, radio: {paging_cycle: rf64}}, {id: 3, tac: 8, radio: {paging_cycle: rf256}}]}
steps: [{write_replace: {serial: 1, area: {tais: [001-01/7]}, message_id: `+quake+`}}]`, sweep.Plan{}, "radio.paging_cycle=rf32,rf128")
	assert.Equal(t, alone[1].Figures, s.Rows[0].Figures)
	assert.Equal(t, alone[2].Figures, s.Rows[1].Figures)
	assert.Contains(t, strings.Join(s.Notes, "\n"), "--vary radio.paging_cycle does not hold in cell")
}

func TestAKeyOfTheOtherRadioIsNoted(t *testing.T) {
	lte := oneCell("", quake)
	nr := strings.NewReplacer("radio", "nr_radio", "enbs", "gnbs").Replace(lte)
	assert.Contains(t, strings.Join(run(t, nr, sweep.Plan{}, "radio.paging_cycle=rf32").Notes, ""), "changes nothing, as the network has no LTE cell")
	assert.Contains(t, strings.Join(run(t, lte, sweep.Plan{}, "nr_radio.scs=15").Notes, ""), "changes nothing, as the network has no NR cell")
	assert.Empty(t, run(t, nr, sweep.Plan{}, "nr_radio.paging_cycle=rf32").Notes)
}

func TestAWarningThatIsReplacedAsItArrivesDoesNotCount(t *testing.T) {
	long := "4353, period: 10s, broadcasts: 1, text: " + strings.Repeat("x", 1000)
	want := run(t, oneCell("", quake), sweep.Plan{}).Rows[0].Figures
	assert.Equal(t, want, run(t, oneCell("", long, quake), sweep.Plan{}).Rows[0].Figures)
	later := strings.Replace(oneCell("", long, quake), "- write_replace: {serial: 1, message_id: 4352", "- at: 9s\n  write_replace: {serial: 1, message_id: 4352", 1)
	assert.Greater(t, run(t, later, sweep.Plan{}).Rows[0].Text.Worst, want.Text.Worst)
}

func TestWarningsThatOverlapAreTimedTogether(t *testing.T) {
	const rest = ", concurrent: true, period: 10s, broadcasts: 3, text: x"
	one, two := run(t, oneCell("", "4370"+rest), sweep.Plan{}), run(t, oneCell("", "4370"+rest, "4371"+rest), sweep.Plan{})
	assert.Equal(t, one.Rows[0].Text.Worst+160, two.Rows[0].Text.Worst)
	assert.Empty(t, two.Notes)
	second := func(at string) *sweep.Sweep {
		return run(t, oneCell("", "4370"+rest)+"- {at: "+at+", write_replace: {serial: 1, message_id: 4371"+rest+"}}", sweep.Plan{})
	}
	assert.Equal(t, two.Rows, second("5s").Rows)
	assert.Contains(t, second("5s").Notes[0], "as if they arrived together")
	assert.Equal(t, one.Rows, second("50s").Rows)
	assert.Empty(t, second("50s").Notes)
}

func TestDelaysCountFromTheCBC(t *testing.T) {
	p := sweep.Plan{Loss: pws.Some(0.01)}
	want := run(t, oneCell("", quake), p).Rows[0].Figures
	for _, d := range []*sweep.Delays{&want.Primary, &want.Text} {
		d.Worst, d.Median = d.Worst+730, d.Median+730
	}
	want.Lossy.Delay += 730
	assert.Equal(t, want, run(t, "core: {sbc_delay: 700ms, s1_delay: 30ms}\n"+oneCell("", quake), p).Rows[0].Figures)
}

func TestValuesAreCutAtCommasOutsideBracketsAndQuotes(t *testing.T) {
	g, err := sweep.ParseGrid([]string{"radio.other_si=[rf16, rf32], rf8", `inventory=it's.csv,"a,b.csv",{file: 'c],.csv', pad_eais: true}`}, nil)
	require.NoError(t, err)
	assert.Equal(t, 6, g.Size())
	assert.Equal(t, []string{"[rf16, rf32]", "it's.csv"}, g.Values(0))
	assert.Equal(t, []string{"[rf16, rf32]", `"a,b.csv"`}, g.Values(1))
	assert.Equal(t, []string{"rf8", "{file: 'c],.csv', pad_eais: true}"}, g.Values(5))
}

func TestAnInterruptedSweepKeepsItsFirstRows(t *testing.T) {
	vary := []string{"radio.paging_cycle=rf32,rf64,rf128,rf256", "radio.copies=1,2,3,4,5,6,7,8"}
	s := plan(t, oneCell("", quake), sweep.Plan{}, vary...)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	s.Run(ctx, func(rows int) {
		if rows == 1 {
			stop()
		}
	})
	whole := run(t, oneCell("", quake), sweep.Plan{}, vary...)
	assert.False(t, whole.Interrupted)
	assert.Equal(t, len(s.Rows) < 32, s.Interrupted)
	assert.Equal(t, whole.Rows[:len(s.Rows)], s.Rows)

	s.Run(ctx, nil)
	assert.True(t, s.Interrupted)
	assert.Empty(t, s.Rows)
}

// BenchmarkThousandCombinations sweeps the earthquake example, with its five cells, handsets and expectations.
func BenchmarkThousandCombinations(b *testing.B) {
	text, err := os.ReadFile("../../../scenarios/earthquake.yaml")
	require.NoError(b, err)
	for _, c := range []struct {
		name string
		loss pws.Optional[float64]
	}{{name: "plain"}, {"loss", pws.Some(0.1)}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				s := run(b, string(text), sweep.Plan{Loss: c.loss}, "radio.paging_cycle=rf32,rf64,rf128,rf256", "radio.policy=single,carousel",
					"radio.warning_periodicity=rf16,rf32,rf64,rf128,rf256", "radio.si_window=ms5,ms10,ms15,ms20,ms40", "radio.nb=twoT,oneT,halfT,quarterT,oneEighthT")
				require.Len(b, s.Rows, 1000)
				for _, r := range s.Rows {
					require.Empty(b, r.Reason)
				}
			}
		})
	}
}
