package sim_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/sbcap"
)

const threeKinds = `
network:
  plmn: 001-01
  enbs: [{id: 1, cells: [{id: 1, tac: 7, eais: [130001]}]}]
  ng_enbs: [{id: 2, cells: [{id: 1, tac: 7}, {id: 2, tac: 8, eais: [130001]}]}]
  gnbs:
    - {id: 3, cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 0x010203}, {id: 3, tac: 9}]}
    - {id: 4, id_bits: 32, cells: [{id: 1, tac: 9}]}
core: {}
x-quake: &quake {message_id: 4352, serial: 1, warning_type: earthquake, period: 10s, broadcasts: 3, text: Quake}
`

func TestTheCBCSplitsAStep(t *testing.T) {
	for step, want := range map[string][]string{
		"write_replace: *quake": {"every cell", "AMF: every cell", "AMF: every cell of the gNBs"},
		"write_replace: {<<: *quake, area: {tais: [001-01/9, 001-01/0x010203, 001-01/8]}}": {"AMF: 5GS TAI 001-01/8 of the ng-eNBs",
			"AMF: 5GS TAI 001-01/9 of the gNBs", "AMF: 5GS TAI 001-01/66051 of the gNBs"},
		"kill: {all: true, area: {cells: [4/1, 2/2, 1/1]}}": {"all warnings in cell 001-01/1/1", "AMF: all warnings in cell 001-01/2/2 of the ng-eNBs",
			"AMF: all warnings in NR cell 001-01/0x000000041 of the gNBs"},
		"enb: concerned, write_replace: {<<: *quake, area: {eais: [130001]}}": {"EAI 130001 of the eNBs in 001-01/7",
			"AMF: EAI 130001 of the ng-eNBs in 001-01/8", "AMF: EAI 130001 of the gNBs in 001-01/7"},
		"list_of_tais: [001-01/9, 001-01/8, 001-01/99], write_replace: *quake": {"AMF: every cell of the ng-eNBs in 001-01/8, 001-01/99", "AMF: every cell of the gNBs in 001-01/9, 001-01/99"},
		"gnb: 4, write_replace: *quake":                                        {"AMF: every cell of gNB 001-01/4 (32 bits)"},
		"enb: 2, write_replace: *quake":                                        {"AMF: every cell of ng-eNB 001-01/2"},
		"to: enb, write_replace: *quake":                                       {"every cell"},
	} {
		var got []string
		for part := range load(t, threeKinds+"steps: [{"+step+"}]").Steps[0].Parts {
			got = append(got, map[bool]string{true: "AMF: "}[part.IWF]+part.Protocol.Digest(part.PDU).Area)
		}
		assert.Equal(t, want, got, step)
	}
}

func TestTheCBCKeepsWithinTheListsOfSBcAP(t *testing.T) {
	var labels, tais []string
	for i := range sbcap.MaxNRCells + 1 {
		labels = append(labels, fmt.Sprintf("001-01/0x%09x", 3<<14+i))
	}
	for i := range sbcap.Max5GSTAIs + 1 {
		tais = append(tais, fmt.Sprint("001-01/", 0x010203+i))
	}
	step := load(t, threeKinds+fmt.Sprintf("steps: [{list_of_tais: [%s], kill: {all: true, area: {cells: [%s]}}}]", strings.Join(tais, ", "), strings.Join(labels, ", "))).Steps[0]
	var sizes [][2]int
	for part := range step.Parts {
		m, err := sbcap.Decode(part.PDU)
		require.NoError(t, err)
		d := m.(*sbcap.StopWarningRequest).Delivery
		sizes = append(sizes, [2]int{len(d.WarningAreaList5GS.NRCells), len(d.ListOf5GSTAIs)})
	}
	assert.Equal(t, [][2]int{{16384, 2048}, {16384, 1}, {1, 2048}, {1, 1}}, sizes)
}

func TestScenariosThroughTheAMF(t *testing.T) {
	for name, text := range map[string]string{
		"the answers are judged together": `
steps:
  - {write_replace: *quake, expect: {completed: all, messages: 7}}
  - {at: 15s, kill: {message_id: 4352, serial: 1, area: {eais: [130001]}}, expect: {cancelled: {1/1: 2, 2/2: 2, 3/1: 2}}}
expect: [{cell: all, handsets: {alerted_within: 4s}}]`,
		"two TAIs of one gNB": `
steps: [{write_replace: {<<: *quake, area: {tais: [001-01/0x010203, 001-01/9]}}, expect: {completed: [3/2, 3/3, 4/1]}}]
expect: [{cell: [3/2, 3/3], handsets: {alerts: 1}}, {cell: [3/1, 1/1, 2/1], silent: true}]`,
		"an AMF is down": `
steps: [{fail: {amf: 1}}, {write_replace: *quake, expect: {completed: all, reason: retried}}]`,
		"no RAT Selector": `
steps: [{to: gnb, write_replace: {<<: *quake, area: {cells: [3/1]}}, fault: {omit: RAT-Selector-5GS}, expect: {completed: [], reason: no_rat_selector}}]
expect: [{cell: all, silent: true}]`,
		"each kind is reloaded, where the warning still is": `
steps:
  - {write_replace: {<<: *quake, area: {tais: [001-01/7, 001-01/8, 001-01/9]}}}
  - {at: 5s, kill: {message_id: 4352, serial: 1, area: {tais: [001-01/9]}}}
  - {at: 6s, restart: {enb: [1, 2, 3]}, expect: {restarted: [1/1, 2/1, 2/2, 3/1, 3/2, 3/3], completed: [1/1, 2/1, 2/2, 3/1]}}`,
		"a reload for what a stop leaves takes a request for each TAI": `
steps:
  - {to: gnb, write_replace: *quake}
  - {at: 5s, kill: {message_id: 4352, serial: 1, area: {tais: [001-01/9]}}}
  - {at: 6s, restart: {gnb: 3}, expect: {completed: [3/1, 3/2]}}
  - {at: 9s, restart: {enb: 2}, expect: {reason: nothing_to_reload}}`,
		"a stop for ng-eNBs leaves the gNBs' warning live": `
steps:
  - {write_replace: *quake}
  - {at: 5s, to: ng_enb, kill: {all: true}, expect: {cell_count: 2}}
  - {at: 6s, fail: {cells: [4/1]}, expect: {failed: [4/1], reason: failure_noted}}
  - {at: 7s, restart: {cells: [4/1, 2/1]}, expect: {completed: [4/1]}}`,
	} {
		r := sim.Run(t.Context(), load(t, threeKinds+text), sim.Options{})
		assert.Equal(t, len(r.Verdicts), r.Count(expect.Passed), "%s: %+v", name, r.Verdicts)
	}
}

func TestARequestThatNoAMFAnswersFailsTheStep(t *testing.T) {
	r := sim.Run(t.Context(), load(t, threeKinds+`
steps: [{fail: {amf: 1}}, {fail: {amf: 2}}, {write_replace: *quake, expect: {completed: [1/1]}}]`), sim.Options{})
	require.Equal(t, 1, r.Count(expect.Failed))
	assert.Equal(t, "1 answers from 3 receivers", r.Verdicts[0].Checks[0].Got)
}

func TestMistakesAboutTheAMF(t *testing.T) {
	for text, want := range map[string]string{
		threeKinds + "steps: [{amf: 3, write_replace: *quake}]":                          "the pool has 2 AMFs",
		threeKinds + "steps: [{raw: '00'}]":                                              "add mme: 1 or amf: 1",
		threeKinds + "steps: [{gnb: 3, kill: {all: true}}]":                              "cannot name",
		threeKinds + "steps: [{to: enb, kill: {all: true, area: {cells: [3/1]}}}]":       "can name none of their cells",
		threeKinds + "steps: [{to: enb, list_of_tais: 001-01/70000, kill: {all: true}}]": "can name none of their cells",
		twoAreas + "core: {amfs: 1}":                                                     "no gNB or ng-eNB",
		twoAreas + "core: {}\nsteps: [{fail: {amf: 1}}]":                                 "no AMF",
	} {
		_, err := scenario.Parse(nil, "test.yaml", []byte(text))
		assert.ErrorContains(t, err, want)
	}
}
