package sim_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
)

const (
	oneCell    = "network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1}]}]}\n"
	threeCells = "network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 1}, {id: 2, tac: 1}]}, {id: 2, cells: [{id: 1, tac: 2}]}]}\n"
	quake      = "{write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, text: Cover}}"
	inTime     = "\nexpect: [{cell: 1/1, handsets: {alerted_within: 4s}}]"
)

func run(t *testing.T, text string) *sim.Result {
	return sim.Run(t.Context(), load(t, text), sim.Options{})
}

func failures(r *sim.Result) (lines string) {
	for _, v := range r.Verdicts {
		for _, c := range v.Checks {
			if !c.OK {
				lines += v.Subject + ": " + c.String() + "\n"
			}
		}
	}
	return lines
}

func shown(r *sim.Result, explain bool) string {
	var out strings.Builder
	terminal := report.NewTerminal(&out)
	terminal.Explain = explain
	terminal.Result(r)
	return out.String()
}

func TestWhatDidNotHappenFailsAndSaysWhy(t *testing.T) {
	then := func(step string) string { return oneCell + "steps: [" + quake + ", " + step + "]" }
	const tsunami = "{at: 20s, write_replace: {message_id: 4353, serial: 1, warning_type: tsunami}}"
	for want, text := range map[string]string{
		"no alert for 4353/0x0001: the cell had failed": then("{at: 10s, fail: 1/1}, "+tsunami) + inTime,
		"the cell held as many warnings as it can": strings.Replace(oneCell, "plmn", "max_warnings: 1, plmn", 1) + `steps:
  - write_replace: {message_id: 4370, serial: 1, concurrent: true, text: A, period: 5s, broadcasts: 0}
  - {at: 9s, write_replace: {message_id: 4371, serial: 1, concurrent: true, text: B}}` + inTime,
		"the request puts no text on the air":           then("{at: 9s, write_replace: {message_id: 4353, serial: 1, text: B, broadcasts: 0}}") + inTime,
		"the request had nothing to send":               then("{at: 9s, write_replace: {message_id: 4353, serial: 1}}") + inTime,
		"the eNB refused the request":                   then("{at: 9s, write_replace: {message_id: 4353, serial: 1, text: B}, fault: {omit: period}}") + inTime,
		"never reached the eNB":                         "core: {mmes: 1}\n" + then("{at: 10s, fail: {mme: 1}}, "+tsunami) + inTime,
		"dropped the request as a duplicate":            then("{at: 1s, write_replace: {message_id: 4352, serial: 1, text: Other}}") + inTime,
		"they had shown this serial by 1.32s":           then("{at: 9s, write_replace: {message_id: 4352, serial: 1, text: Other}}") + inTime,
		"at first the cell had failed":                  oneCell + "steps: [{fail: 1/1}, " + quake + ", {at: 9s, restart: 1/1}, " + quake + "]" + inTime,
		"of 1024 handsets: it was killed":               then("{at: 600ms, kill: {all: true}}") + inTime,
		"4352/0x0001: the cell had failed":              then("{at: 25h, fail: 1/1}, "+quake) + inTime,
		"no text for 4353/0x0001: the request has none": then(tsunami) + "\nexpect: [{cell: 1/1, handsets: {text_within: 4s}}]",

		"overruns: expected 0, got no complete pass: no step sends such a warning": oneCell + "expect: [{cell: 1/1, overruns: 0}]",
		"got 0: another warning replaced it":                                       then("{at: 1s, write_replace: {message_id: 4353, serial: 1, text: B}}") + "\nexpect: [{cell: 1/1, message_id: 4352, broadcasts: 1}]",
		"got 0: it was still under way":                                            "duration: 1s\n" + oneCell + "steps: [" + quake + "]\nexpect: [{cell: 1/1, broadcasts: 1}]",

		"no_answer: expected true, got no verdict": "duration: 10ms\ncore: {}\n" + oneCell + "steps: [{kill: {all: true}, expect: {no_answer: true}}]",
		"completed: expected none, got no verdict": "duration: 25ms\ncore: {}\n" + oneCell + "steps: [{write_replace: {message_id: 4352, serial: 1, text: A}, expect: {completed: []}}]",
		"messages: expected 0, got no verdict":     "duration: 500ms\ncore: {}\n" + oneCell + "steps: [{fail: {mme: 1}}, {kill: {all: true}, expect: {messages: 0}}]",
		"cell_count: expected 0, got no answer":    oneCell + "steps: [{kill: {all: true}, fault: {procedure: 200, criticality: ignore}, expect: {cell_count: 0}}]",
		"it arrived at 5s, after the only pass":    then("") + "\nhandsets: [{name: h, cell: 1/1, arrives: 5s}]\nexpect: [{handset: {name: h, text: Cover}}]",
		"it lost its page at 9ms":                  then("") + "\nhandsets: [{name: h, cell: 1/1, loss: 0.6, seed: 3}]\nexpect: [{handset: {name: h, text: Cover}}]",
		"it lost segment 0 at 1.32s":               then("") + "\nhandsets: [{name: h, cell: 1/1, loss: 0.3, seed: 5}]\nexpect: [{handset: {name: h, text: Cover}}]",
		"it supports only CMAS, and does not read": then("") + "\nhandsets: [{name: h, cell: 1/1, supports: cmas}]\nexpect: [{handset: {name: h, alerts: 1}}]",
		"2,701 of 3,000 cells: 0 in 2,700 (first 101/1), as no request for it names the cell; 0 in 5/1, as the cell had failed": manyCells,
	} {
		assert.Contains(t, failures(run(t, text)), want)
	}
}

const manyCells = `
network: {plmn: 440-10, generate: {enbs: 1000, tacs: 10}}
steps:
  - {at: 0s, fail: 5/1}
  - {at: 1s, write_replace: {message_id: tsunami, serial: 1, warning_type: tsunami, text: Go, area: {tais: [440-10/1]}}}
expect:
  - {cell: [5/1, 500/1], handsets: {alerted_within: 4s}}
  - {cell: all, broadcasts: 1}
`

func TestARequestThatOwesNothingFailsNothing(t *testing.T) {
	const endless = "write_replace: {message_id: 4370, serial: 1, concurrent: true, text: A, period: 30m, broadcasts: 0}"
	for _, steps := range []string{
		quake + ", {at: 1s, mme: 2, " + quake[1:],
		quake + ", {at: 9s, " + quake[1:],
		"{" + endless + "}, {at: 25h, " + endless + "}",
		quake + ", {at: 9s, write_replace: {message_id: 4353, serial: 1, text: B, area: {cells: [1/2]}}}",
		quake + ", {at: 9s, enb: 2, write_replace: {message_id: 4353, serial: 1, text: B}}",
		quake + ", {at: 9s, from: cbc, list_of_tais: [001-01/2], write_replace: {message_id: 4353, serial: 1, text: B}}",
		quake + ", {at: 9s, write_replace: {message_id: 4400, serial: 1, concurrent: true, text: B}}",
	} {
		r := run(t, threeCells+"steps: ["+steps+"]"+inTime)
		assert.Empty(t, failures(r), steps)
		assert.Equal(t, 1, r.Count(expect.Passed))
	}
}

func TestAScenarioThatFailsWholeFailsInSomeShard(t *testing.T) {
	const first = "write_replace: {message_id: 4352, serial: 1, text: Hi, area: {tais: [001-01/1]}}"
	for _, c := range []struct{ text, right, wrong string }{
		{"steps: [{enb: concerned, " + first + ", expect: {completed: %s}}]", "[1/1, 1/2]", "all"},
		{"steps: [{" + first + ", expect: {cell_count: %s}}]", "2", "3"},
		{"steps: [{" + first + ", expect: {reason: %s}}]", "not_matched", "duplicate"},
		{"steps: [{enb: 2, " + first + ", expect: {no_answer: %s}}]", "false", "true"},
		{"steps: [{enb: concerned, kill: {all: true, area: {tais: [001-01/9]}}, expect: {%s}}]", "messages: 0", "cancelled: {}"},
		{"steps: [{fail: 1/1, expect: {failed: %s}}]", "[1/1]", "[1/1, 2/1]"},
		{"core: {}\nsteps: [{" + first + ", expect: {messages: %s}}]", "3", "2"},
		{"steps: [{" + first + "}]\nexpect: [{broadcasts: %s}]", "2", "3"},
		{"handsets: [{name: h, cell: 2/1, moves: [{at: 1s, cell: 1/1}]}]\nsteps: [{" + first + "}]\nexpect: [{handset: {name: h, alerts: %s}}]", "1", "0"},
	} {
		for value, fails := range map[string]bool{c.right: false, c.wrong: true} {
			s, judged, failed := load(t, threeCells+fmt.Sprintf(c.text, value)), 0, 0
			require.Equal(t, fails, sim.Run(t.Context(), s, sim.Options{}).Count(expect.Failed) > 0, c.text)
			for i := range 3 {
				r := sim.Run(t.Context(), s, sim.Options{Shard: sim.Shard{Index: i, Count: 3}})
				judged, failed = judged+r.Count(expect.Passed), failed+r.Count(expect.Failed)
			}
			assert.Equal(t, fails, failed > 0, "%s with %s", c.text, value)
			assert.Positive(t, judged+failed)
		}
	}
}

func TestWhatCouldNotHaveFailedGetsAdvice(t *testing.T) {
	const slowRadio = "network: {plmn: 001-01, radio: {paging_cycle: rf256, warning_periodicity: %s}, enbs: [{id: 1, cells: [{id: 1, tac: 1}]}]}\n"
	steps := "steps: [" + quake + "]\n"
	for want, text := range map[string]string{
		"line 3 proves nothing: no step sends": oneCell + steps + "expect: [{cell: 1/1, message_id: 4307, silent: true}]",
		"line 2 proves nothing: no step sends": oneCell + "expect: [{cell: 1/1, handsets: {alerts: 0}}]",
		"the run ends 4ms after the request":   "duration: 4ms\n" + oneCell + steps + "expect: [{cell: 1/1, silent: true}]",
		"the request goes to no eNB":           oneCell + "steps: [{enb: concerned, kill: {all: true, area: {eais: [000001]}}, expect: {no_answer: true}}]",
		"can take 5.24s":                       fmt.Sprintf(slowRadio, "rf256") + steps,
		"with the core's delay":                "core: {s1_delay: 200ms}\n" + fmt.Sprintf(slowRadio, "rf128") + steps,
		"from the CBC, over the 4s required":   "core: {timeout: 3s}\n" + oneCell + "steps: [{fail: {mme: 1}}, " + quake + "]",
	} {
		assert.Contains(t, shown(run(t, text), false), want)
		assert.True(t, slices.ContainsFunc(run(t, text).Advice(), func(a fleet.Tallied) bool { return strings.Contains(a.Text, want) }), want)
	}
	assert.Empty(t, run(t, oneCell+steps+"expect: [{cell: 1/1, message_id: 4352, from: 9s, silent: true}]").Advice())
	assert.Contains(t, shown(run(t, fmt.Sprintf(slowRadio, "rf256")+steps), false), "within the 4s requirement only at this arrival time")
}

func TestFiguresAreTrue(t *testing.T) {
	r := run(t, manyCells)
	assert.Regexp(t, `2,700 cells +not matched`, shown(r, true))
	assert.Regexp(t, `300 cells +matched`, shown(r, true))
	chosen := shown(sim.Run(t.Context(), r.Scenario, sim.Options{Selection: observe.Selection{Cells: []cells.Ref{{}}}}), true)
	assert.Equal(t, 1, strings.Count(chosen, "starts SIB10"), chosen)
	assert.Regexp(t, `298 more +started`, chosen)

	twice := run(t, oneCell+"steps: ["+quake+", {at: 10s, "+quake[1:]+"]").Warnings[0]
	assert.Equal(t, []int64{1, 2, 1}, []int64{twice.Cells, twice.Broadcasts, twice.Text.Count()})

	const large = "network: {plmn: 001-01, radio: {max_segment: 10}, generate: {enbs: 22}}\nduration: 1h\n"
	advice := run(t, large+"steps: [{fail: 5/1}, "+quake+", "+quake+", {at: 2s, "+quake[1:]+"]").Advice()
	require.Len(t, advice, 3)
	for _, a := range advice {
		assert.Contains(t, a.Text, "the cell has failed")
	}

	// These two first meet after some ten minutes.
	const cmas = "write_replace: {message_id: %d, serial: 1, concurrent: true, text: A, period: %s, broadcasts: 0, area: {cells: [1/1, 2/1]}}"
	meeting := run(t, large+"steps: [{"+fmt.Sprintf(cmas, 4370, "60s")+"}, {at: 11s, "+fmt.Sprintf(cmas, 4371, "59s")+"}]")
	assert.Contains(t, shown(meeting, false), "overruns in 2 cells, first 1/1")
	assert.Zero(t, run(t, large+"steps: [{"+fmt.Sprintf(cmas, 4370, "60s")+"}, {at: 11s, "+fmt.Sprintf(cmas, 4371, "30s")+"}]").Overran)
}

func TestTheTimelineFoldsRepeatsAndReachesTheKill(t *testing.T) {
	r := run(t, oneCell+`steps:
  - write_replace: {message_id: 4370, serial: 1, concurrent: true, text: A, period: 2s, broadcasts: 0}
  - {at: 1000s, kill: {message_id: 4370, serial: 1}, expect: {cancelled: {1/1: 500}}}`)
	for _, explain := range []bool{false, true} {
		assert.Regexp(t, `4370/0x0001 whole 499 times more\n +1000.005s +SIB1 +lists no warning SIB`, shown(r, explain))
	}
}

func TestHandsetsAsTS23041HasThem(t *testing.T) {
	resent := func(mcc, at string, alerts int) string {
		return strings.Replace(oneCell, "001", mcc, 1) + fmt.Sprintf("steps: [%s, {at: %s, %s]\nexpect: [{cell: 1/1, handsets: {alerts: %d}}]", quake, at, quake[1:], alerts)
	}
	moved := func(scope, cell string, alerts int) string {
		return threeCells + fmt.Sprintf(`handsets: [{name: h, cell: 1/1, moves: [{at: 7s, cell: %s}]}]
steps: [{write_replace: {message_id: 4370, serial: {scope: %s}, concurrent: true, text: A, period: 5s, broadcasts: 4}}]
expect: [{handset: {name: h, alerts: %d}}]`, cell, scope, alerts)
	}
	kinds := func(request string, alerts ...int) string {
		text := oneCell + "handsets: [{name: h0, cell: 1/1}, {name: h1, cell: 1/1, test: true}, {name: h2, cell: 1/1, supports: etws}, {name: h3, cell: 1/1, supports: cmas}]\n" +
			fmt.Sprintf("steps: [{write_replace: {serial: 1, %s}}]\nexpect:\n  - {cell: 1/1, handsets: {alerts: %d}}\n", request, alerts[0])
		for i, n := range alerts {
			text += fmt.Sprintf("  - {handset: {name: h%d, alerts: %d}}\n", i, n)
		}
		return text
	}
	fenced := func(listed pws.SerialNumber, lat float64, alerts int) string {
		trigger, err := cbs.EncodeTrigger([]pws.ID{{MessageIdentifier: 4371, SerialNumber: listed}})
		require.NoError(t, err)
		return oneCell + fmt.Sprintf(`handsets: [{name: h, cell: 1/1, position: [1, 0], moves: [{at: 5s, position: [%v, 0]}]}]
steps:
  - write_replace: {message_id: 4371, serial: 1, concurrent: true, text: A, coordinates: {circles: [{centre: [0, 0], radius_km: 5}]}}
  - {at: 10s, write_replace: {message_id: 4400, serial: 1, concurrent: true, dcs: 1, contents: "%x", period: 3s, broadcasts: 3}}
expect: [{to: 10s, handset: {name: h, alerts: 0}}, {handset: {name: h, alerts: %d}}, {cell: 1/1, handsets: {alerts: 1}}]`, lat, trigger, alerts)
	}
	for _, text := range []string{
		resent("440", "2h", 2), resent("441", "2h", 2), resent("440", "59m", 1), resent("442", "2h", 1), resent("001", "25h", 2),
		moved("plmn", "2/1", 1), moved("tracking_area", "1/2", 1), moved("tracking_area", "2/1", 2), moved("cell", "1/2", 2), moved("cell_immediate", "1/2", 2),
		kinds("message_id: etws_test, warning_type: test, text: A", 0, 1, 0, 0), kinds("message_id: etws_test, text: A", 0, 1, 0, 0),
		kinds("message_id: earthquake, warning_type: test, text: A", 0, 1, 0, 0), kinds("message_id: earthquake, text: A", 1, 1, 1, 0),
		kinds("message_id: 4370, concurrent: true, text: A", 1, 1, 0, 1), kinds("message_id: 4370, text: A", 1, 1, 1, 0),
		kinds("message_id: 4400, concurrent: true, text: A", 0, 0, 0, 0),
		fenced(1, 0, 1), fenced(1, 0.5, 0), fenced(2, 0, 0),
	} {
		r := run(t, text)
		assert.Empty(t, failures(r), text)
		assert.Len(t, r.Scenario.Expect, r.Count(expect.Passed))
	}
	reversed := run(t, oneCell+"steps: [{write_replace: {message_id: 4352, serial: 1, text: Cover}}, {at: 9s, "+quake[1:]+"]")
	assert.Contains(t, shown(reversed, false), "no alert: its text came first")
}

func TestMistakesInAHandsetsMoves(t *testing.T) {
	for want, moves := range map[string]string{"needs cell or position": "{at: 1s}", "must come after 2s": "{at: 2s, cell: 1/2}, {at: 1s, cell: 1/1}",
		"after the run ends": "{at: 1h, cell: 1/2}", "silent does not apply": "{at: 1s, cell: 1/2}"} {
		_, err := scenario.Parse(nil, "s.yaml", []byte(threeCells+"handsets: [{name: h, cell: 1/1, moves: ["+moves+"]}]\nexpect: [{silent: true, handset: {name: h, alerts: 0}}]"))
		assert.ErrorContains(t, err, want)
	}
}
