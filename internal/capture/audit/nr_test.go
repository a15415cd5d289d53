package audit_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// Of the changes to a capture, these need LTE's frames.
var onlyLTE = []string{"beside another eNB in the same framing", "beside another eNB with the same clock", "with no SIB2", "by a phone"}

func forNR[T any](changes map[string]T) []string {
	return slices.DeleteFunc(names(changes), func(name string) bool { return slices.Contains(onlyLTE, name) })
}

func TestASoundGNBHoldsEveryRule(t *testing.T) {
	for i := range 12 {
		r := testtool.Rand(38, uint64(i))
		l := newLab(r, histories[i%4], "").asGNB(r)
		whole := l.run()
		for _, name := range forNR(harmless) {
			got := harmless[name](whole, r).audit(audit.Options{})
			require.Empty(t, told(got), "%s: %+v", name, l)
			c := got.Cells[0]
			require.Equal(t, l.name(), c.Name)
			for _, rule := range []audit.Rule{audit.NotListed, audit.OutsideWindow, audit.NotPaged, audit.NotBroadcast, audit.WrongContents, audit.TooFew, audit.TooMany} {
				assert.Equal(t, expect.Passed, c.Verdicts.Of(rule).Status, "%s: %s", name, rule)
			}
			assert.Equal(t, textOf(c.Warnings[0].ID), c.Warnings[0].Text.Text.Value)
		}
		for _, name := range forNR(lossy) {
			got := lossy[name](whole, r).audit(audit.Options{})
			require.Empty(t, violations(got), "%s: %+v%s", name, l, told(got))
		}
	}
}

func TestEachFaultOfAGNBBreaksItsRule(t *testing.T) {
	for n, f := range faults {
		if f.name == "security" {
			continue // SIB6 has none
		}
		f.name = strings.Replace(f.name, "mbsfn", "uplink", 1)
		t.Run(f.name, func(t *testing.T) {
			for i := range 4 {
				r := testtool.Rand(39, uint64(4*n+i))
				l := newLab(r, f.histories[i%len(f.histories)], f.name).asGNB(r)
				got := harmless[pick(r, forNR(harmless)...)](l.run(), r).audit(audit.Options{})
				found := slices.DeleteFunc(violations(got), func(r audit.Rule) bool { return r == f.also })
				require.Equal(t, []audit.Rule{f.rule}, found, "%+v%s", l, told(got))
				for _, finding := range slices.Concat(got.Cells[0].Findings, got.Cells[1].Findings) {
					assert.NotRegexp(t, `TS 36\.|SIB1[012]|subframe|Kill`, finding.Clause+finding.Sentence+finding.Remedy)
				}
			}
		})
	}
}

func TestPagingIsNotJudgedWithNoShortMessage(t *testing.T) {
	for i, fault := range []string{"", "half paged"} {
		r := testtool.Rand(40, uint64(i))
		got := newLab(r, "etws", fault).asGNB(r).run().only(func(m *pcapread.Message, _ cells.Time) bool { return m.Channel != pcapread.PCCH }).audit(audit.Options{})
		c := got.Cells[0]
		assert.Empty(t, c.Findings)
		assert.Equal(t, audit.Verdict{Rule: audit.NotPaged, Status: expect.Skipped, Reason: "no Short Message is logged"}, c.Verdicts.Of(audit.NotPaged))
		assert.Equal(t, expect.Passed, c.Verdicts.Of(audit.OutsideWindow).Status)
		assert.Equal(t, expect.Passed, c.Verdicts.Of(audit.TooFew).Status)
	}
}
