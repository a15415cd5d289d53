package sim_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

const twoAreas = `
network:
  plmn: 001-01
  enbs:
    - {id: 1, cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 9}]}
    - {id: 2, cells: [{id: 1, tac: 8}]}
x-quake: &quake {message_id: 4352, serial: 1, warning_type: earthquake, period: 10s, broadcasts: 3, text: Quake}
`

func TestScenariosThatBeginAtTheCBC(t *testing.T) {
	for name, text := range map[string]string{
		"a List of TAIs picks eNBs, not cells": `
steps: [{from: cbc, list_of_tais: [001-01/7, 001-01/99], write_replace: *quake, expect: {completed: [1/1, 1/2], areas: [001-01/99]}}]`,
		"concerned finds the TAIs of an emergency area": `
core: {}
steps: [{enb: concerned, write_replace: {<<: *quake, area: {eais: [130001]}}, expect: {completed: [1/1], messages: 2}}]`,
		"a Global eNB ID picks one": `
core: {}
steps: [{enb: 2, omc_id: "01", write_replace: *quake, expect: {completed: [2/1], reason: omc_id}}]`,
		"unknown TAIs are refused": `
core: {}
steps: [{list_of_tais: [001-01/99], write_replace: *quake, expect: {error: tracking-area-not-valid}}]
expect: [{cell: all, silent: true}]`,
		"a fault is answered by the MME": `
core: {}
steps: [{write_replace: *quake, fault: {omit: [period]}, expect: {error: missing-mandatory-element, diagnostics: [period]}}]`,
		"with every MME down the CBC gives up, and a restarted one works": `
core: {mmes: 2}
steps:
  - {fail: {mme: 1}}
  - {fail: {mme: 2}}
  - {write_replace: *quake, expect: {no_answer: true, reason: [retried, gave_up]}}
  - {at: 5s, restart: {mme: 1}}
  - {write_replace: *quake, expect: {completed: all}}
expect: [{cell: all, to: 5s, silent: true}]`,
		"a restarted cell is reloaded with the broadcasts that remain": `
core: {sbc_release: 8}
steps:
  - {write_replace: *quake}
  - {at: 5s, fail: {cells: [1/2]}, expect: {failed: [1/2]}}
  - {at: 15s, restart: {cells: [1/2]}, expect: {restarted: [1/2], completed: [1/2]}}
expect: [{cell: 1/2, from: 15s, broadcasts: 1..2}, {cell: 1/1, broadcasts: 3}]`,
		"an MME that is down sends nothing": `
core: {}
steps: [{fail: {mme: 1}}, {from: mme, write_replace: *quake, expect: {no_answer: true}}]
expect: [{cell: all, silent: true}]`,
		"a step can still come straight from an MME": `
core: {}
steps: [{from: mme, write_replace: *quake, expect: {completed: all, messages: 2}}]`,
	} {
		t.Run(name, func(t *testing.T) {
			r := sim.Run(t.Context(), load(t, twoAreas+text), sim.Options{})
			require.NotEmpty(t, r.Verdicts)
			assert.Equal(t, len(r.Verdicts), r.Count(expect.Passed), "%+v", r.Verdicts)
		})
	}
}

func TestTheFourSecondsCountFromTheCBC(t *testing.T) {
	r := sim.Run(t.Context(), load(t, twoAreas+`
core: {sbc_delay: 100ms, s1_delay: 100ms, timeout: 3s}
steps: [{fail: {mme: 1}}, {write_replace: *quake}]
expect: [{cell: 2/1, handsets: {alerted_within: 4s}}]`), sim.Options{})
	// The request reaches the eNB at 3.2 s, which is a whole number of SI periods, and SIB10 takes 1.3 s from there.
	assert.Equal(t, "4.5s for 4352/0x0001 at the slowest", r.Verdicts[0].Checks[0].Got)
	assert.EqualValues(t, 4500, r.Warnings[0].Primary.Percentile(100))
}

func TestEachCellsDelayHasItsOwnWayThroughTheCore(t *testing.T) {
	for name, steps := range map[string]string{
		"a later step is retried": `[{write_replace: {<<: *quake, area: {tais: [001-01/7]}}}, {at: 16s, fail: {mme: 1}}, {write_replace: {<<: *quake, area: {tais: [001-01/8]}}}]`,
		"a later step is direct":  `[{fail: {mme: 1}}, {write_replace: {<<: *quake, area: {tais: [001-01/7]}}}, {at: 16s, from: mme, mme: 2, write_replace: {<<: *quake, area: {tais: [001-01/8]}}}]`,
	} {
		r := sim.Run(t.Context(), load(t, twoAreas+"core: {sbc_delay: 100ms, s1_delay: 100ms, timeout: 3s}\nsteps: "+steps), sim.Options{})
		require.Len(t, r.Warnings[0].Areas, 2, name)
		assert.EqualValues(t, 4500, r.Warnings[0].Areas[0].Primary.Percentile(100), name)
		assert.Less(t, r.Warnings[0].Areas[1].Primary.Percentile(100), 2*cells.Second, name)
		require.Len(t, r.Remarks, 1, name)
		assert.Equal(t, "primary_late", r.Remarks[0].Reason, name)
	}
}

func TestARefusalIsNotAnEmptyResult(t *testing.T) {
	r := sim.Run(t.Context(), load(t, twoAreas+`
steps: [{from: cbc, list_of_tais: [001-01/99], write_replace: *quake, expect: {completed: []}}]`), sim.Options{})
	assert.Equal(t, 1, r.Count(expect.Failed))
}

func TestMistakesAboutTheCore(t *testing.T) {
	for text, want := range map[string]string{
		"steps: [{fail: {mme: 1}}]":                                  "add core:",
		"core: {}\nsteps: [{mme: 3, write_replace: *quake}]":         "the pool has 2 MMEs",
		"core: {timeout: 0s}":                                        "timeout is 0",
		"steps: [{list_of_tais: [001-01/7], write_replace: *quake}]": "list_of_tais does not apply",
		"core: {}\nsteps: [{enb: 1, kill: {all: true}}]":             "cannot name an eNB",
		"core: {}\nsteps: [{enb: [1, 2], write_replace: *quake}]":    "names one eNB",
	} {
		_, err := scenario.Parse(nil, "test.yaml", []byte(twoAreas+text))
		assert.ErrorContains(t, err, want)
	}
}
