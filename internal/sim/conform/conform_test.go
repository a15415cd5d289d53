package conform_test

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/report"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/scenarios"
)

var update = flag.Bool("update", false, "rewrite the support table in docs/conformance.md")

func load(t *testing.T, filters ...string) []*scenario.Scenario {
	suite, err := conform.Load(filters...)
	require.NoError(t, err)
	return suite
}

func TestSuitePasses(t *testing.T) {
	for _, s := range load(t) {
		t.Run(s.Name, func(t *testing.T) {
			r := sim.Run(t.Context(), s, sim.Options{})
			var failures strings.Builder
			report.NewTerminal(&failures).Failures(r)
			assert.NotEmpty(t, s.Conformance)
			assert.NotEmpty(t, r.Verdicts)
			assert.Equal(t, len(r.Verdicts), r.Count(expect.Passed), failures.String())
		})
	}
}

func TestEveryClauseAndRuleHasAScenario(t *testing.T) {
	clauses := strings.Fields("8.12.1.2 8.12.1.3 8.12.2.2 8.12.3.2 8.12.4.2 10.2 10.3.1 10.3.4.1 10.3.4.1A 10.3.4.2 10.3.5 10.3.6 10.4 10.5")
	for _, c := range strings.Fields("8.9.1.2 8.9.1.4 8.9.2.2 8.9.3.2 8.9.4.2 9.2.8.1 10.2 10.3.1 10.3.4.1 10.3.4.1A 10.3.4.2 10.3.5 10.3.6 10.4 10.5") {
		clauses = append(clauses, "38.413 "+c)
	}
	for rule := 1; rule <= 12; rule++ {
		clauses = append(clauses, fmt.Sprint("rule ", rule))
	}
	_, err := conform.Load(clauses...)
	assert.NoError(t, err)
}

func TestSpecificationScenariosAskNothingOfOurChoices(t *testing.T) {
	for _, s := range load(t, "specification") {
		for _, step := range s.Steps {
			assert.False(t, step.Expect != nil && (step.Expect.Listed.Given || step.Expect.Reasons.Given), s.Name)
		}
		for _, a := range s.Expect {
			assert.False(t, a.FirstPass.Given || a.Pages.Given || a.Primaries.Given || a.Segments.Given || a.Overruns.Given || a.Lists.Given, s.Name)
		}
	}
}

func TestFilters(t *testing.T) {
	for filter, want := range map[string][]string{
		"rule 1":           {"rule-01-shared-cell", "rule-01-three-octets"},
		"10.5":             {"faulty-error-indication", "terminating-cause"},
		"TS 36.413 8.7":    {"reset-keeps-warnings", "setup-tracking-areas"},
		"10.3.4.1a":        {"undecodable-type"},
		"KILL-ALL":         {"kill-all-in-area", "kill-all-one", "kill-all"},
		"enbsim rule 11":   {"rule-11-at-once", "rule-11-carousel-count", "rule-11-carousel-slow", "rule-11-next-in-line"},
		"9":                {"kill-count-overflow"},
		"choice-of-sib":    {"rule-02-choice-of-sib"},
		"8.1":              nil,
		"no such scenario": nil,
		"":                 nil,
	} {
		suite, err := conform.Load(filter)
		var got []string
		for _, s := range suite {
			got = append(got, s.Name)
		}
		assert.Equal(t, want, got, filter)
		assert.Equal(t, want == nil, err != nil, filter)
	}
	assert.Len(t, load(t), len(load(t, "choice"))+len(load(t, "specification")))
}

func TestTableShowsEachVerdict(t *testing.T) {
	pass, skip := expect.Verdict{}, expect.Verdict{Skip: "not seen"}
	fail := expect.Verdict{Subject: "411/1", Checks: []expect.Check{{Key: "broadcasts", Want: "3", Got: "2"}}}
	result := func(clause string, verdicts ...expect.Verdict) *sim.Result {
		return &sim.Result{Verdicts: verdicts, Scenario: &scenario.Scenario{Name: "name", Conformance: []scenario.Tag{{Clause: clause, Requirement: "words"}}}}
	}
	var out strings.Builder
	report.NewTerminal(&out).Clauses([]*sim.Result{
		result("10.2", pass), result("8.12", pass), result("8.7", skip), result("9", pass, skip), result("8.12", fail)})
	assert.Regexp(t, `(?s)8\.7 +specification +skip.*8\.12 +specification +FAIL.*9 +specification +part.*10\.2 +specification +ok.*expected 3, got 2`, out.String())
	assert.Contains(t, out.String(), "4 requirements in 5 scenarios: 1 passed, 1 failed, 1 passed in part, 1 skipped")
}

func TestEveryScenarioFileIsEmbedded(t *testing.T) {
	require.NoError(t, fs.WalkDir(os.DirFS("../../../scenarios"), ".", func(name string, _ fs.DirEntry, err error) error {
		if path.Ext(name) == ".yaml" {
			_, err = fs.Stat(scenarios.FS, name)
		}
		return err
	}))
}

func TestSupportTableIsCurrent(t *testing.T) {
	const file, heading = "../../../docs/conformance.md", "## Support table\n\n"
	text, err := os.ReadFile(file)
	require.NoError(t, err)
	head, table, found := strings.Cut(string(text), heading)
	require.True(t, found)
	want := supportTable(load(t))
	if *update {
		require.NoError(t, os.WriteFile(file, []byte(head+heading+want), 0o644))
		return
	}
	assert.Equal(t, want, table, "run go test ./internal/sim/conform -update")
}

func TestManualHasEveryReason(t *testing.T) {
	text, err := os.ReadFile("../../../docs/broadcast-rules.md")
	require.NoError(t, err)
	for _, r := range enb.Reasons() {
		assert.True(t, strings.Contains(string(text), "`"+r.String()+"`"), r)
	}
}

// supportTable returns the manual's support table.
func supportTable(suite []*scenario.Scenario) string {
	var b strings.Builder
	b.WriteString("| Clause | Basis | Requirement | Scenarios |\n| --- | --- | --- | --- |\n")
	for _, r := range conform.Requirements(suite) {
		var links []string
		for _, s := range r.Scenarios {
			links = append(links, fmt.Sprintf("[%s](%s)", s.Name, path.Join("../scenarios", s.File)))
		}
		fmt.Fprintf(&b, "| %s | %s | %s | %s |\n", r.Clause, r.Basis, strings.ReplaceAll(r.Requirement, "|", `\|`), strings.Join(links, ", "))
	}
	return b.String()
}
