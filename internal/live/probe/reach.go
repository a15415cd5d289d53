package probe

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

const (
	onTheAir     = "its point is on the air, which S1 does not show; give --air"
	airUnseen    = "S1 does not show the air, so only the answers were judged"
	longestSteps = 60 * cells.Second
)

// answersShow names the Write-Replace scenarios that look at the air, and whose answers bear on their requirement
// too. In the others the answer is incidental. Kill and error handling always show in the answers.
var answersShow = []string{"concurrent", "duplicate", "replace-by-identifier", "replace-by-serial", "response",
	"write-cells", "write-emergency-areas", "write-no-area", "write-tracking-areas"}

func (d *dialect) under(s *scenario.Scenario, clause string) bool {
	return slices.ContainsFunc(s.Conformance, func(t scenario.Tag) bool { return strings.HasPrefix(t.Clause, d.spec+clause) })
}

func anyStep(s *scenario.Scenario, test func(*scenario.Step) bool) bool {
	return slices.ContainsFunc(s.Steps, func(step scenario.Step) bool { return test(&step) })
}

// canOnlyFail reports whether a wrong answer breaks the requirement though a right one does not
// show it: an abnormal request is owed an ordinary response, but the point is that no text goes out.
func (d *dialect) canOnlyFail(s *scenario.Scenario) bool {
	return d.under(s, d.abnormalClause) && anyStep(s, func(step *scenario.Step) bool { return step.Expect != nil && step.Expect.Message.Given })
}

// foreign reports whether a scenario is for the other dialect.
func (d *dialect) foreign(s *scenario.Scenario) bool {
	return conform.ForNG(s) != (d.protocol == wire.NGAP)
}

// outOfReach says why a scenario can be run on no real eNB with what this run sees, or is "".
func (p *prober) outOfReach(s *scenario.Scenario) string {
	if s.Network.RNC != nil {
		return "it is for a UMTS RNC, and this is an eNB"
	}
	switch {
	case p.foreign(s):
		return "it is for a node of the other protocol; see --proto, and name the specification in a filter, as in \"38.413 10.2\""
	case slices.ContainsFunc(s.Conformance, func(t scenario.Tag) bool { return t.Basis == scenario.Choice }):
		return "it tests a choice of enbsim's own, which another eNB need not make"
	case anyStep(s, func(step *scenario.Step) bool { return step.Action != scenario.Send }):
		return "an MME cannot make a cell fail or restart"
	case p.protocol == wire.NGAP && (p.under(s, "9.3.1.7") || p.under(s, "9.3.3.10")):
		return "its point is in the identities of its own cells, which a real node does not have"
	case anyStep(s, func(step *scenario.Step) bool { return step.At > longestSteps }) || p.ear != nil && s.Duration > longestSteps:
		return fmt.Sprint("it would take ", s.Duration)
	case p.ear == nil && p.under(s, p.writeClause) && len(s.Expect) > 0 && !slices.Contains(answersShow, strings.TrimPrefix(s.Name, "ng-")) && !p.canOnlyFail(s):
		return onTheAir
	}
	return ""
}

// obstacle says why a scenario cannot be run on this eNB, or is "".
func (p *prober) obstacle(s *scenario.Scenario) string {
	for _, step := range s.Steps {
		if h, _ := ap.Peek(step.PDU); p.unsupported[h.Procedure] {
			return fmt.Sprintf("the eNB says that it lacks %s, which 10.3.2 allows", p.name(h.MessageType))
		}
	}
	stops := anyStep(s, func(step *scenario.Step) bool { return step.Expect != nil && len(step.Expect.Cancelled.Value) > 0 })
	starts := anyStep(s, func(step *scenario.Step) bool { return step.Expect != nil && len(step.Expect.Completed.Value) > 0 })
	lists := p.areas(s)
	written := &s.Network.ENBs()[0]
	switch {
	case written.Noun() != p.setup.node.Noun() && (!written.IsGNB() || slices.ContainsFunc(lists, func(l area.List) bool { return otherRadio(written, l) })):
		return "it is for the other radio's cells"
	case (starts || stops || p.ear != nil && len(s.Expect) > 0) && p.shape.network == nil:
		return "the eNB named no cells of its own; give them with --network"
	case stops && !p.killReports && !p.under(s, p.killClause):
		return "only Kill could show which warnings run, and the eNB's Kill lists no cells"
	case p.barrier == nil && anyStep(s, func(step *scenario.Step) bool { return step.Expect != nil && step.Expect.NoAnswer.Value }):
		return "the eNB answers no harmless request, so its silence cannot be told from its absence"
	case len(lists) == 0 || !starts || several(lists):
	case byTAI(lists[0]):
		return p.shape.noTAs
	case len(lists[0].EAIs) > 0:
		return p.shape.noEAIs
	}
	return ""
}

func (d *dialect) skipped(s *scenario.Scenario, why string) *sim.Result {
	return &sim.Result{Scenario: s, Verdicts: []expect.Verdict{{Subject: "the scenario", Skip: d.say(why)}}}
}

// Skips says what was not judged, reason by reason.
func Skips(w io.Writer, results []*sim.Result) {
	var reasons []string
	names := map[string][]string{}
	for _, r := range results {
		if i := slices.IndexFunc(r.Verdicts, func(v expect.Verdict) bool { return v.Status() == expect.Skipped }); i >= 0 {
			why := r.Verdicts[i].Skip
			if names[why] = append(names[why], r.Scenario.Name); len(names[why]) == 1 {
				reasons = append(reasons, why)
			}
		}
	}
	if len(reasons) == 0 {
		return
	}
	fmt.Fprintln(w, "Skipped, in whole or in part")
	for _, why := range reasons {
		fmt.Fprintf(w, "  %s\n    %s\n", words.Printable(why), words.Brief(names[why], 5))
	}
	fmt.Fprintln(w)
}
