package sim_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

const everyKind = `
duration: 40s
network:
  plmn: 001-01
  enbs: [{id: 411, cells: [{id: 1, tac: 7}, {id: 2, tac: 8}]}]
  ng_enbs: [{id: 412, cells: [{id: 1, tac: 7}]}]
  gnbs:
    - id: 411
      cells: [{id: 1, tac: 7, eais: [130001]}, {id: 9000, tac: 0x010007, nr_radio: {scs: 15, si_window: s20, tdd: true}}]
`

const everyKindSteps = `
handsets: [{name: a, cell: 411/2, moves: [{at: 14s, cell: gnb411/9000}]}]
steps:
  - write_replace: {message_id: 4352, serial: 1, warning_type: earthquake, text: Quake, period: 5s, broadcasts: 2, area: {tais: [001-01/7]}}
    expect: {completed: [411/1, 412/1, gnb411/1], messages: 3}
  - at: 15s
    amf: 2
    enb: concerned
    write_replace: {message_id: 4370, serial: 1, concurrent: true, text: Flood, period: 5s, broadcasts: 0, area: {cells: [411/2, gnb411/9000, gnb411/5]}}
    expect: {completed: [411/2, gnb411/9000], messages: 2}
  - write_replace: {message_id: 4370, serial: 1, concurrent: true, text: Other, period: 5s, area: {tais: [001-01/0x010007]}}
    expect: {completed: [gnb411/9000], messages: 2, reason: [duplicate, changed_duplicate]}
  - write_replace: {message_id: 4370, serial: 2, concurrent: true}
    fault: {omit: [period, concurrent]}
    expect: {error: reject, diagnostics: [period], messages: 3}
  - {to: ng_enb, raw: 00200014000003002300021112005f00024001000e000100, expect: {message: PWS Cancel Response, messages: 1}}
  - {at: 30s, kill: {message_id: 4370, serial: 1}, expect: {cancelled: {411/2: 3, gnb411/9000: 3}}}
  - {fail: {cells: [411/1, gnb411/1]}, expect: {failed: [411/1, gnb411/1]}}
  - {restart: {gnb: 411}, expect: {restarted: [gnb411/1, gnb411/9000], areas: [001-01/7, 001-01/65543, 130001]}}
expect:
  - {tai: 001-01/7, message_id: 4352, broadcasts: 2, sib: 7, warning_type: earthquake, every: 5s, handsets: {text: Quake, alerted_within: 4s}}
  - {cell: gnb411/9000, to: 25s, lists: [8], pages: 256}
  - {handset: {name: a, text: Flood, alerts: 1}}
`

func TestAStepReachesEachKindOfNodeInItsOwnProtocol(t *testing.T) {
	s := load(t, everyKind+everyKindSteps)
	var events, out bytes.Buffer
	log := record.NewEvents(&events)
	log.Start(s.Name, s.Network.Network)
	r := sim.Run(t.Context(), s, sim.Options{Record: log})
	terminal := report.NewTerminal(&out)
	terminal.Explain = true
	terminal.Result(r)
	require.Equal(t, 11, r.Count(expect.Passed), out.String())
	for _, want := range []string{"1 eNB, 1 ng-eNB, 1 gNB, 5 cells", "Kill Request and PWS Cancel Request", "lists SIB6 and SIB7", "4370/0x0001 SIB8",
		"the gNB already has 4370/0x0001 with other contents"} {
		assert.Contains(t, out.String(), want)
	}
	for _, want := range []string{`"protocol":"ngap","from":"AMF 2","to":"gNB 411"`, `"protocol":"ngap","from":"gNB 411","to":"AMF 1","name":"PWS Failure Indication"`,
		`"protocol":"s1ap","from":"eNB 411","to":"MME 1","name":"PWS Failure Indication"`, `"kind":"SIB8","delay_ms"`} {
		assert.Contains(t, events.String(), want)
	}
	for i := range 3 {
		shard := sim.Run(t.Context(), s, sim.Options{Shard: sim.Shard{Index: i, Count: 3}})
		assert.Zero(t, shard.Count(expect.Failed), "%v", shard.Verdicts)
	}
}

func TestWhatAnNRCellMissesIsSaidInItsTerms(t *testing.T) {
	r := sim.Run(t.Context(), load(t, everyKind+`
steps:
  - {gnb: 411, write_replace: {message_id: 4370, serial: 1, concurrent: true, text: Flood, period: 5s, broadcasts: 9}}
  - {at: 8s, kill: {all: true}}
expect: [{cell: gnb411/1, broadcasts: 9, sib: 7, primary: true}, {cell: 411/1, broadcasts: 9}]`), sim.Options{})
	var said []string
	for _, v := range r.Verdicts {
		for _, c := range v.Checks {
			said = append(said, c.String())
		}
	}
	assert.Equal(t, []string{"broadcasts: expected 9, got 2: it was cancelled", "sib: expected SIB7, got SIB8",
		"primary: expected true, got SIB6 in 0 windows: it was cancelled", "broadcasts: expected 9, got 0: no request for it names the cell"}, said)
}

func TestSelectingNRCells(t *testing.T) {
	n := load(t, everyKind).Network.Network
	for name, want := range map[string][]string{"gnb411": {"gnb411/1", "gnb411/9000"}, "411": {"411/1", "411/2"}, "gnb411/9000": {"gnb411/9000"},
		"tai:001-01/7": {"411/1", "412/1", "gnb411/1"}, "tai:001-01/65543": {"gnb411/9000"}} {
		refs, err := sim.Select(n, []string{name})
		require.NoError(t, err)
		var got []string
		for _, ref := range refs {
			got = append(got, n.Label(ref))
		}
		assert.Equal(t, want, got)
	}
}

func TestEachRadioHasItsOwnWorstArrival(t *testing.T) {
	out := shown(run(t, "network: {plmn: 001-01, radio: {paging_cycle: rf256, warning_periodicity: rf256}, generate: {enbs: 1, gnbs: 1}}\nsteps: ["+quake+"]"), false)
	assert.Regexp(t, `SIB10 .* another can take 5.24s\n`, out)
	assert.Regexp(t, `SIB6 .* within the 4s requirement\n`, out)
}
