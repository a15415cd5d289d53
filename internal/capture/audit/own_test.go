package audit_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// randomScenario has settings under which the primary can be on time, and any requests.
func randomScenario(r *rand.Rand, policy string, tdd, nr bool) string {
	var b strings.Builder
	radio := fmt.Sprintf("policy: %s, si_window: %s, other_si: %s, warning_periodicity: %s, paging_cycle: %s, nb: %s, copies: %d, max_segment: %d, permanent: %t, sfn_offset: random",
		policy, pick(r, "ms10", "ms15", "ms20", "ms40"), pick(r, "[rf8]", "[rf16]", "[rf16, rf32]"), pick(r, "rf8", "rf16", "rf32"), pick(r, "rf32", "rf64", "rf128", "rf256"),
		pick(r, "fourT", "twoT", "oneT", "quarterT", "oneThirtySecondT"), pick(r, 1, 1, 2), pick(r, 40, 100, 300), r.IntN(3) == 0)
	if tdd {
		radio += fmt.Sprint(", tdd: sa", r.IntN(7))
	} else if r.IntN(3) == 0 {
		radio += `, mbsfn: [{subframes: "110010"}]`
	}
	release := pick(r, 17, 17, 17, 17, 8)
	key, nodes := "radio", "enbs"
	if nr {
		key, nodes, release = "nr_radio", "gnbs", 17
		radio = fmt.Sprintf("policy: %s, scs: %d, si_window: %s, other_si: %s, warning_periodicity: %s, paging_cycle: %s, %s, ns: %d, copies: %d, max_segment: %d, permanent: %t, sfn_offset: random, tdd: %t",
			policy, pick(r, 15, 30), pick(r, "s10", "s20", "s40", "s80", "s160"), pick(r, "[]", "[rf16]", "[rf16, rf32]"), pick(r, "rf8", "rf16", "rf32"), pick(r, "rf32", "rf64", "rf128", "rf256"),
			pick(r, "n: oneT", "n: halfT", "n: oneSixteenthT, paging_offset: 11"), pick(r, 1, 2, 4), pick(r, 1, 1, 2), pick(r, 40, 100, 400), r.IntN(3) == 0, tdd)
	} else if release > 8 && r.IntN(4) == 0 {
		nodes = "ng_enbs"
	}
	fmt.Fprintf(&b, "duration: 120s\nnetwork:\n  plmn: 001-01\n  seed: %d\n  release: %d\n  max_warnings: %d\n  %s: {%s}\n", r.IntN(1000), release, pick(r, 2, 64, 64), key, radio)
	b.WriteString("  " + nodes + ": [{id: 1, cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 8}]}, {id: 2, cells: [{id: 1, tac: 7}]}]\nsteps:\n")
	at := 0
	for range 1 + r.IntN(7) {
		at += r.IntN(pick(r, 50, 2000, 15_000))
		id := fmt.Sprintf("message_id: %d, serial: %d", pick(r, 4352, 4371), 0x3000+r.IntN(2))
		area := pick(r, "", "", ", area: {cells: [1/1]}", ", area: {tais: [001-01/7]}", ", area: {eais: [130001]}")
		fmt.Fprintf(&b, "  - {at: %dms, ", at)
		switch n := r.IntN(12); {
		case n < 2:
			fmt.Fprintf(&b, "kill: {%s%s}", id, area)
		case n == 2:
			fmt.Fprintf(&b, "kill: {all: true%s}", area)
		case n == 3 && release > 8: // before that no message tells of a restart
			b.WriteString("restart: [1/1]")
		default:
			fmt.Fprintf(&b, "write_replace: {%s%s, period: %ds, broadcasts: %d, concurrent: %t", id, area, pick(r, 0, 1, 3, 8, 8, 20), pick(r, 0, 1, 1, 2, 4), r.IntN(2) == 0)
			if r.IntN(2) == 0 {
				b.WriteString(", warning_type: " + pick(r, "earthquake", "tsunami", "test"))
			}
			if r.IntN(6) > 0 {
				fmt.Fprintf(&b, ", text: %q", strings.Repeat(pick(r, "Take cover. ", "Go uphill. "), pick(r, 1, 12, 40)))
			}
			b.WriteString("}")
		}
		b.WriteString("}\n")
	}
	return b.String()
}

func recorded(t testing.TB, s *scenario.Scenario) []byte {
	var file bytes.Buffer
	c := record.NewCapture(&file, time.Unix(0, 0))
	c.Start(s.Network.Network, 0)
	sim.Run(t.Context(), s, sim.Options{Record: c})
	require.NoError(t, c.Err())
	return file.Bytes()
}

func read(t testing.TB, o audit.Options, files ...[]byte) *audit.Result {
	var captures []audit.Capture
	for i, file := range files {
		in, _, err := pcapread.Open(bytes.NewReader(file))
		require.NoError(t, err)
		captures = append(captures, audit.Capture{Name: fmt.Sprint("file ", i), Reader: in})
	}
	a := audit.New(o)
	require.NoError(t, a.Read(captures, func() {}))
	return a.Result()
}

func TestOwnCapturesHaveNoViolation(t *testing.T) {
	type kind struct {
		policy  string
		tdd, nr bool
	}
	held, ran := map[bool]map[audit.Rule]int{false: {}, true: {}}, map[kind]int{}
	for i := range 400 {
		k := kind{[]string{"single", "carousel"}[i%2], i%4 > 1, i%5 > 2}
		text := randomScenario(testtool.Rand(4, uint64(i)), k.policy, k.tdd, k.nr)
		s, err := scenario.Parse(nil, "random.yaml", []byte(text))
		if err != nil {
			continue // settings that leave no window, or a step that the release lacks
		}
		ran[k]++
		file := recorded(t, s)
		for _, o := range []audit.Options{{}, {Network: s.Network.Network}} {
			got := read(t, o, file)
			if !assert.Empty(t, violations(got), "%d\n%s%s", i, text, told(got)) {
				break
			}
			for _, c := range got.Cells {
				for _, v := range c.Verdicts {
					if v.Status == expect.Passed {
						held[c.NR][v.Rule]++
					}
				}
			}
		}
	}
	assert.Len(t, ran, 8)
	for k, n := range ran {
		assert.Greater(t, n, 10, "%+v is hardly ever tried", k)
	}
	for _, rule := range audit.Rules() {
		assert.Greater(t, min(held[false][rule], held[true][rule]), 10, "%s is hardly ever judged", rule)
	}
}
