package sweep_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/sweep"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

var scale = flag.Int("scale", 1, "multiplies the number of random cases")

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// randomScenario has one cell, and up to three warnings that arrive together. Its settings may not work.
func randomScenario(r *rand.Rand) string {
	periodicity := func() int { return pick(r, 8, 8, 8, 16, 16, 16, 32, 32, 64, pick(r, 64, 128, 256, 512)) }
	radio := fmt.Sprintf("si_window: ms%d, paging_cycle: rf%d, warning_periodicity: rf%d, nb: %s, policy: %s, sfn_offset: %d, other_si: [rf%d%s]",
		pick(r, 1, 2, 5, 10, 15, 20, 20, 40, 40), pick(r, 32, 32, 32, 64, 64, 128, pick(r, 128, 256)), periodicity(), cells.NB(r.IntN(8)),
		cells.Policy(r.IntN(2)), r.IntN(1024), periodicity(), strings.Repeat(", rf16", r.IntN(4)))
	for _, more := range []string{
		"tdd: " + (cells.SA0 + cells.Duplex(r.IntN(7))).String(),
		fmt.Sprint("copies: ", pick(r, 2, 3, 8, 30)),
		"permanent: true",
		fmt.Sprintf("sib%d_periodicity: rf%d", 10+r.IntN(3), periodicity()),
		fmt.Sprintf("mapping: {sib10: %d, sib11: %d, sib12: %d}", 1+r.IntN(4), 1+r.IntN(4), 1+r.IntN(4)),
		fmt.Sprintf("mbsfn: [{period: %d, subframes: '%06b'}]", pick(r, 1, 2, 32), r.IntN(64)),
		"max_segment: 60",
		"primary_for: 3s",
	} {
		if r.IntN(3) == 0 {
			radio += ", " + more
		}
	}
	if r.IntN(3) == 0 {
		radio = randomNRRadio(r, periodicity)
	}
	text := func() string {
		return fmt.Sprintf("period: %ds, broadcasts: %d, text: %s", pick(r, 1, 3, 10), pick(r, 1, 4, 8), strings.Repeat("x", pick(r, 9, 200, 500)))
	}
	steps := []string{pick(r, "4352, warning_type: earthquake", "4352, "+text(), "4352, warning_type: earthquake, "+text(),
		"4370, concurrent: true, "+text(), "4370, concurrent: true, warning_type: tsunami, "+text())}
	for n := range pick(r, 0, 0, 1, 2) {
		steps = append(steps, fmt.Sprintf("%d, concurrent: true, %s", 4371+n, text()))
	}
	return oneCell(radio, steps...)
}

func randomNRRadio(r *rand.Rand, periodicity func() int) string {
	n := r.IntN(5)
	return fmt.Sprintf("scs: %d, si_window: s%d, paging_cycle: rf%d, warning_periodicity: rf%d, n: %s, paging_offset: %d, ns: %d, policy: %s, sfn_offset: %d, other_si: [%s], tdd: %s, copies: %d, permanent: %t",
		pick(r, 15, 30), 10<<r.IntN(4), pick(r, 32, 32, 64), periodicity(), cells.OneT+cells.NB(n), r.IntN(1<<n), 1<<r.IntN(3), cells.Policy(r.IntN(2)), r.IntN(1024),
		pick(r, "", "rf16", "rf8"), pick(r, "false", "true", "DDSUU"), pick(r, 1, 1, 3), r.IntN(4) == 0)
}

func oneCell(radio string, warnings ...string) string {
	text := "network: {plmn: 001-01, radio: {" + radio + "}, enbs: [{id: 1, cells: [{id: 1, tac: 7}]}]}\nsteps:\n"
	if strings.HasPrefix(radio, "scs") {
		text = strings.NewReplacer("radio", "nr_radio", "enbs", "gnbs").Replace(text)
	}
	for _, w := range warnings {
		text += "- write_replace: {serial: 1, message_id: " + w + "}\n"
	}
	return text
}

func parse(t *testing.T, text string) *scenario.Scenario {
	s, err := scenario.Parse(nil, "case.yaml", []byte(text))
	require.NoError(t, err)
	return s
}

// randomCases calls check with n scenarios that load.
func randomCases(t *testing.T, stream uint64, n int, check func(r *rand.Rand, text string, s *scenario.Scenario)) {
	for r, left := testtool.Rand(12, stream), n**scale; left > 0; {
		text := randomScenario(r)
		if s, err := scenario.Parse(nil, "random.yaml", []byte(text)); err == nil {
			check(r, text, s)
			left--
		} else {
			require.Contains(t, err.Error(), "radio: ", text)
		}
	}
}

// air gives a fresh eNB the scenario's requests, and its cell's bytes to handsets: the crowd, if there are no profiles.
func air(host *enb.Host, s *scenario.Scenario, at cells.Time, profiles []handset.Profile, alert func(handset.Alert)) *enb.ENB {
	e := host.Add(s.Network.Network, 0)
	c := &e.Config().Cells[0]
	camp := handset.CampOn(c, e.Cell(0).SystemInformation)
	handsets := handset.NewCell(camp, profiles == nil, profiles, alert)
	e.Cell(0).Watch(func(f scheduler.Frame) { handsets.Hear(f.At, f.Kind == scheduler.Paging, f.PDU) })
	for _, step := range s.Steps {
		e.Receive(at, step.PDU)
	}
	return e
}

type notification struct {
	pws.ID
	primary bool
}

// everyArrival runs the scenario at each millisecond of the longest cycle that its cell has.
func everyArrival(t *testing.T, s *scenario.Scenario, first cells.Time) (primary, text sweep.Delays) {
	radio := s.Network.Cell(cells.Ref{}).Radio
	arrivals := slices.Max(slices.Concat(radio.OtherSI, radio.Periodicities[:], []cells.Frames{radio.PagingCycle, radio.WarningPeriodicity})).Time()
	host, counts := enb.NewHost(enb.Options{}), map[notification][]int{}
	for at := first; at < first+arrivals; at++ {
		waiting := 0
		e := air(host, s, at, nil, func(a handset.Alert) {
			n, delay := notification{a.ID, a.SIB == sib.Type10}, int(a.At-at)
			byDelay := append(counts[n], make([]int, max(0, delay+1-len(counts[n])))...)
			byDelay[delay] += a.Identities
			counts[n], waiting = byDelay, waiting-a.Identities
		})
		for w := range e.Cell(0).Warnings {
			if waiting += handset.Identities * min(1, w.Segments); w.Primary {
				waiting += handset.Identities
			}
		}
		for until := at; waiting > 0 && until < at+sweep.Horizon; until += 200 {
			e.AdvanceTo(until)
		}
		require.Zero(t, waiting)
	}
	for n, byDelay := range counts {
		median, slowest := 0, &text
		for sum := byDelay[0]; 2*sum < handset.Identities*int(arrivals); sum += byDelay[median] {
			median++
		}
		if n.primary {
			slowest = &primary
		}
		*slowest = sweep.Delays{Worst: max(slowest.Worst, cells.Time(len(byDelay)-1)), Median: max(slowest.Median, cells.Time(median))}
	}
	return primary, text
}

func TestDelaysAreThoseOfHandsetsAtEveryArrivalTime(t *testing.T) {
	seen := map[string]int{}
	check := func(r *rand.Rand, text string, s *scenario.Scenario) {
		row := run(t, text, sweep.Plan{}).Rows[0]
		primary, secondary := everyArrival(t, s, cells.Time(r.IntN(20_000)))
		require.Equal(t, []sweep.Delays{primary, secondary}, []sweep.Delays{row.Primary, row.Text}, text)
		layout, _ := s.Network.Cell(cells.Ref{}).Radio.Layout()
		text += fmt.Sprint("shared ", layout.Shares(0), " ordinary ", layout.Windows[0][0].Ordinary)
		for _, kind := range []string{"single", "carousel", "copies", "permanent", "mbsfn", "tdd", "mapping", "4372", "gnbs", "shared true", "ordinary true"} {
			seen[kind] += strings.Count(text, kind)
		}
	}
	randomCases(t, 1, 40, check)
	for kind, n := range seen {
		assert.NotZero(t, n, "no case has %s", kind)
	}

	// Only a request that comes before SIB10's window opens has its copies on the air for the first handsets.
	early := oneCell("permanent: true, si_window: ms40, copies: 38, paging_cycle: rf32, nb: oneThirtySecondT, mapping: {sib10: 1, sib11: 1, sib12: 1}, other_si: [rf32]",
		"4352, warning_type: earthquake")
	check(testtool.Rand(12, 0), early, parse(t, early))
}

func TestTheLossFigureIsThatOfLossyHandsets(t *testing.T) {
	const arrivals, each = 400, 50
	var reached, unreached int
	check := func(r *rand.Rand, text string, s *scenario.Scenario, loss float64) {
		got := run(t, text, sweep.Plan{Loss: pws.Some(loss)}).Rows[0].Lossy
		if got.Delay == 0 {
			return
		}
		// The shares of handsets with each text, just before the figure and at it.
		host, before, by := enb.NewHost(enb.Options{}), map[pws.ID]float64{}, map[pws.ID]float64{}
		for n := range cells.Time(arrivals) {
			at, profiles := n*10_240/arrivals+cells.Time(r.IntN(10_240/arrivals)), make([]handset.Profile, each)
			for i := range profiles {
				profiles[i] = handset.Profile{UEID: uint16(r.IntN(handset.Identities)), Loss: loss, Seed: r.Uint64()}
			}
			air(host, s, at, profiles, func(a handset.Alert) {
				if a.SIB == sib.Type10 {
					return
				}
				if by[a.ID] += 1.0 / (arrivals * each); a.At-at < got.Delay {
					before[a.ID] += 1.0 / (arrivals * each)
				}
			}).AdvanceTo(at + min(got.Delay, sweep.Horizon) + 1)
		}
		least := func(shares map[pws.ID]float64) float64 {
			share := 1.0
			for id := range by {
				share = min(share, shares[id])
			}
			return share
		}
		margin := func(p float64) float64 { return 4.5 * math.Sqrt(p*(1-p)/(arrivals*each)) }
		if text += fmt.Sprintf("loss %v: %+v", loss, got); got.Delay == cells.Never {
			unreached++
			require.InDelta(t, 1-got.Unreached, least(by), margin(got.Unreached), text)
			return
		}
		reached++
		require.Greater(t, least(by), sweep.Most-margin(sweep.Most), text)
		require.Less(t, least(before), sweep.Most+margin(sweep.Most), text)
	}
	for _, text := range []string{
		// A handset that needs several tries at SIB1 misses the only pass.
		oneCell("paging_cycle: rf32, nb: oneThirtySecondT, si_window: ms40, copies: 4", "4352, period: 1s, broadcasts: 1, text: x"),
		// Pages for ETWS send nobody to SIB12.
		oneCell("policy: carousel, paging_cycle: rf32", "4352, period: 1s, broadcasts: 9, text: x", "4370, concurrent: true, period: 3s, broadcasts: 9, text: x"),
	} {
		check(testtool.Rand(12, 3), text, parse(t, text), 0.5)
	}
	randomCases(t, 2, 14, func(r *rand.Rand, text string, s *scenario.Scenario) { check(r, text, s, pick(r, 0.02, 0.1, 0.3, 0.5)) })
	assert.NotZero(t, reached)
	assert.NotZero(t, unreached)
}

func TestLossAndUseInCasesWorkedOutByHand(t *testing.T) {
	// Three frames must come through: the one page, and two segments.
	once := run(t, oneCell("max_segment: 50", "4370, concurrent: true, period: 16s, broadcasts: 1, text: x"), sweep.Plan{Loss: pws.Some(0.1)}).Rows[0]
	assert.Equal(t, cells.Never, once.Lossy.Delay)
	assert.InDelta(t, 1-0.9*0.9*0.9, once.Lossy.Unreached, 1e-3)
	// 16 s have 800 windows of 20 ms, and 12.5 paging cycles.
	assert.InDelta(t, 2.0/800, once.Windows, 1e-9)
	assert.InDelta(t, 1/12.5, once.Paging, 1e-9)

	// A carousel takes one window in eight for each SIB, whatever its copies, and two warnings page together.
	both := run(t, oneCell("policy: carousel, copies: 3, nb: halfT", "4352, warning_type: earthquake, period: 16s, broadcasts: 9",
		"4370, concurrent: true, period: 16s, broadcasts: 0, text: x"), sweep.Plan{Loss: pws.Some(0.2)}).Rows[0]
	assert.InDelta(t, 2.0/8, both.Windows, 1e-9)
	assert.InDelta(t, 1/12.5, both.Paging, 1e-9)
	// Two pages reach 96% and three 99.2%, so it takes most of the third cycle.
	assert.InDelta(t, 32_000+1280*(0.99-0.96)/(0.992-0.96)+160, float64(both.Lossy.Delay), 100)

	hopeless := run(t, oneCell("policy: carousel", "4370, concurrent: true, period: 3600s, broadcasts: 0, text: x"), sweep.Plan{Loss: pws.Some(0.5)}).Rows[0]
	assert.Equal(t, cells.Never, hopeless.Lossy.Delay)
	assert.InDelta(t, 0.125, hopeless.Lossy.Unreached, 1e-6, "three hours have three pages")
}
