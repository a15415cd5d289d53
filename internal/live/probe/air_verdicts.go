package probe

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/pws"
)

// verdicts judges the air: by the scenario's expectations, as far as they hold under any policy, and by the audit's rules.
func (f *performance) verdicts() (all []expect.Verdict) {
	whole := f.audit(0, cells.Never)
	for i := range f.scenario.Expect {
		w, result := &f.scenario.Expect[i], whole
		if w.To < f.scenario.Duration {
			result = f.audit(f.real(w.From), f.real(w.To))
		} else if w.From > 0 {
			result = f.audit(f.real(w.From), cells.Never)
		}
		v := expect.Verdict{Place: w.Place}
		var labels []string
		for cell, plays := range f.plays {
			if !slices.Contains(w.Cells, plays) {
				continue
			}
			label := f.label(cell)
			labels = append(labels, label)
			if c := f.heard(result, cell); c == nil {
				v.Skip = "no frames came from cell " + label
			} else {
				h := hearing{Verdict: &v, performance: f, want: w, label: label, cell: f.heard(whole, cell), warnings: f.about(w, c)}
				h.judge()
			}
		}
		if v.Subject = "the air of " + words.Brief(labels, 3); len(v.Checks) > 0 || v.Skip != "" {
			all = append(all, v)
		}
	}
	rules := expect.Verdict{Place: f.scenario.Expect[0].Place, Subject: "the air"}
	for _, c := range whole.Cells {
		f.rules.add(c, f.scenario.Name, func(found *audit.Finding) bool { return !found.Warning.Present || !f.earlier[found.Warning.Value] }, &rules)
	}
	if len(rules.Checks) > 0 {
		all = append(all, rules)
	}
	if f.ear.gap > 0 {
		for i := range all {
			for j := range all[i].Checks {
				all[i].Checks[j].Cause = "frames may have been lost on their way, since a cell's SIB1 did not come in each of its periods"
			}
		}
	}
	return all
}

func (f *performance) label(cell int) string {
	s := f.adaptation.shape
	return s.network.Label(cells.Ref{ENB: s.enb, Cell: cell})
}

// about returns the cell's warnings that an expectation is about.
func (f *performance) about(w *scenario.Air, c *audit.Cell) []*audit.Warning {
	moved := *w
	moved.Serial.Value = f.serial(w.Serial.Value)
	return slices.DeleteFunc(slices.Clone(c.Warnings), func(heard *audit.Warning) bool { return f.earlier[heard.ID] || !moved.Matches(heard.ID) })
}

// hearing is one expectation in one cell.
type hearing struct {
	*expect.Verdict
	*performance
	want     *scenario.Air
	label    string
	cell     *audit.Cell // over the whole run
	warnings []*audit.Warning
}

// check keeps one check for each key: the first that fails, or else the first.
func check[T any](h *hearing, key string, w scenario.Want[T], want string, test func() (ok bool, got string)) {
	if !w.Given {
		return
	}
	ok, got := test()
	c := expect.Check{Place: w.Place, Key: key, Want: want, Got: got + " in cell " + h.label, OK: ok}
	if i := slices.IndexFunc(h.Checks, func(c expect.Check) bool { return c.Key == key }); i < 0 {
		h.Checks = append(h.Checks, c)
	} else if h.Checks[i].OK {
		h.Checks[i] = c
	}
}

// each tests something that every text or every primary must have, of which there must be one.
func each(sent []*audit.Warning, none string, test func(*audit.Warning) (bool, string)) func() (bool, string) {
	return func() (bool, string) {
		for _, w := range sent {
			if ok, got := test(w); !ok {
				return false, got
			}
		}
		return len(sent) > 0, none
	}
}

func octets(want []byte, of func(*audit.Warning) []byte) func(*audit.Warning) (bool, string) {
	return func(w *audit.Warning) (bool, string) { return bytes.Equal(of(w), want), expect.BriefHex(of(w)) }
}

func (h *hearing) judge() {
	const noPass, noPrimary = "no complete pass", "no primary notification"
	w, passes := h.want, int64(0)
	var texts, primaries []*audit.Warning
	var noise, textNoise string
	for _, heard := range h.warnings {
		if heard.Primary.Frames > 0 {
			primaries, noise = append(primaries, heard), "the primary notification of "+heard.ID.String()
		}
		if heard.Text.Frames > 0 {
			textNoise = "the text of " + heard.ID.String()
		}
		if passes += int64(heard.Text.Passes); heard.Text.Passes > 0 {
			texts = append(texts, heard)
		}
	}
	noise = cmp.Or(textNoise, noise)
	check(h, "silent", w.Silent, fmt.Sprint(w.Silent.Value), func() (bool, string) { return w.Silent.Value == (noise == ""), cmp.Or(noise, "silence") })
	// A carousel has any number of passes, so an upper bound is left to the rule too_many.
	if count := w.Broadcasts.Value; count.Max == 0 {
		check(h, "broadcasts", w.Broadcasts, "0", func() (bool, string) { return textNoise == "", textNoise })
	} else if count.Min > 0 {
		check(h, "broadcasts", w.Broadcasts, fmt.Sprint(count.Min, " or more"), func() (bool, string) { return passes >= count.Min, fmt.Sprint(passes) })
	}
	if bounded(w) {
		h.ranOut()
	}
	check(h, "dcs", w.DCS, fmt.Sprintf("%#02x", uint8(w.DCS.Value)), each(texts, noPass, func(heard *audit.Warning) (bool, string) {
		return heard.Text.DataCodingScheme == pws.Some(w.DCS.Value), fmt.Sprintf("%#02x", uint8(heard.Text.DataCodingScheme.Value))
	}))
	contents := h.adaptation.fit.contents(w.Contents.Value)
	check(h, "contents", w.Contents, expect.BriefHex(contents), each(texts, noPass, octets(contents, func(w *audit.Warning) []byte { return w.Text.Contents })))
	check(h, "coordinates", w.Coordinates, expect.BriefHex(w.Coordinates.Value),
		each(texts, noPass, octets(w.Coordinates.Value, func(w *audit.Warning) []byte { return w.Text.Coordinates })))
	check(h, "primary", w.Primary, fmt.Sprint(w.Primary.Value), func() (bool, string) {
		return w.Primary.Value == (len(primaries) > 0), "that of " + words.Plural(len(primaries), "warning")
	})
	check(h, "warning_type", w.WarningType, fmt.Sprintf("%#04x", uint16(w.WarningType.Value)), each(primaries, noPrimary, func(heard *audit.Warning) (bool, string) {
		return heard.Primary.WarningType == w.WarningType.Value, fmt.Sprintf("%#04x", uint16(heard.Primary.WarningType))
	}))
	check(h, "security_info", w.SecurityInfo, expect.BriefHex(w.SecurityInfo.Value),
		each(primaries, noPrimary, octets(w.SecurityInfo.Value, func(w *audit.Warning) []byte { return w.Primary.SecurityInfo })))
	if w.AboutHandsets() {
		h.handsets()
	}
	if w.Segments.Given || w.Overruns.Given || w.Pages.Given || w.Primaries.Given || w.Every.Given || w.FirstPass.Given ||
		w.SIB.Given || w.Lists.Given || w.AlertedWithin.Given || w.TextWithin.Given || w.Handset != nil {
		h.Skip = "it expects something of the air that rests on the cell's policy"
	}
}

// ranOut sees to it that the count of each text that ran out was judged. A violation is reported with the other rules.
func (h *hearing) ranOut() {
	for id := range h.runsOut {
		for _, heard := range h.cell.Warnings {
			for _, rule := range []audit.Rule{audit.TooFew, audit.TooMany} {
				if v := heard.Verdicts.Of(rule); heard.ID == id && v.Status == expect.Skipped && !v.Idle {
					h.Skip = fmt.Sprintf("%s was not judged: %s", rule, v.Reason)
				}
			}
		}
	}
}

func (h *hearing) handsets() {
	reached := func(a *audit.Airing) int64 {
		if a.Delays == nil {
			return 0
		}
		return a.Delays.Count()
	}
	if !h.cell.PagingKnown {
		h.Skip = "no SIB2 came, so the handsets' paging occasions are not known"
		return
	}
	if h.cell.NR && !h.ear.pages {
		h.Skip = "MAC-NR frames have no Short Message, so it is not seen whether handsets are told"
		return
	}
	var everyone, anyone int64
	text, shown := h.fittedText(), "no text"
	for _, heard := range h.warnings {
		n := max(reached(&heard.Primary.Airing), reached(&heard.Text.Airing))
		everyone, anyone = everyone+n/handset.Identities, anyone+min(n, 1)
		if n := reached(&heard.Text.Airing); shown != "" && heard.Text.Passes > 0 {
			if shown = fmt.Sprintf("%q at %d of %d handsets", heard.Text.Text.Value, n, handset.Identities); n >= handset.Identities && heard.Text.Text.Value == text {
				shown = ""
			}
		}
	}
	check(h, "text", h.want.Text, fmt.Sprintf("%q", text), func() (bool, string) { return shown == "", shown })
	alerts := h.want.Alerts.Value
	check(h, "alerts", h.want.Alerts, alerts.String(), func() (bool, string) {
		return alerts.Holds(everyone) && alerts.Holds(anyone), fmt.Sprintf("%d at every handset and %d at some", everyone, anyone)
	})
}

// fittedText is what became of the text that handsets are to show.
func (h *hearing) fittedText() string {
	for _, step := range h.scenario.Steps {
		if w := h.gist(step.PDU).Write; w != nil {
			if t, err := cbs.Decode(w.DataCodingScheme.Value, w.WarningMessageContents); err == nil && t.Text == h.want.Text.Value {
				t, _ = cbs.Decode(w.DataCodingScheme.Value, h.adaptation.fit.contents(w.WarningMessageContents))
				return t.Text
			}
		}
	}
	return h.want.Text.Value
}

// ruleBook gathers, over the run, the audit's rules that are not about requests. Breaking one is no fault of a scenario's own clause.
type ruleBook struct {
	held   map[audit.Rule]bool
	broken []brokenRule
	clause string // of system information, if the cells are NR's
}

type brokenRule struct {
	audit.Finding
	cell, scenario string
}

// add takes a cell's findings. Those about its requests become checks of the scenario's verdict.
func (b *ruleBook) add(c *audit.Cell, scenario string, counts func(*audit.Finding) bool, v *expect.Verdict) {
	if b.held == nil {
		b.held = map[audit.Rule]bool{}
	}
	if c.NR {
		b.clause = "TS 38.331 5.2"
	}
	for _, verdict := range c.Verdicts {
		b.held[verdict.Rule] = b.held[verdict.Rule] || verdict.Status == expect.Passed
	}
	for _, f := range c.Findings {
		i := slices.IndexFunc(b.broken, func(r brokenRule) bool { return r.Rule == f.Rule })
		switch {
		case f.Level != audit.Violation || !counts(&f):
		case f.Rule.ComparesRequests() && f.Rule != audit.Late:
			if !slices.ContainsFunc(v.Checks, func(c expect.Check) bool { return c.Key == string(f.Rule) }) {
				v.Checks = append(v.Checks, violation(&f, "cell "+c.Name))
				v.Checks[len(v.Checks)-1].Place = v.Place
			}
		case i < 0:
			b.broken = append(b.broken, brokenRule{f, c.Name, scenario})
		default:
			b.broken[i].Count += f.Count
		}
	}
}

func violation(f *audit.Finding, where string) expect.Check {
	got := fmt.Sprintf("%s, first in %s: %s", words.Plural(f.Count, "case"), where, f.Sentence)
	if f.Remedy != "" {
		got = strings.TrimSuffix(got, ".") + ". " + f.Remedy
	}
	return expect.Check{Key: string(f.Rule), Want: "no violation of " + f.Clause, Got: got}
}

// results has a row for each rule that was broken, and one for those that were seen to hold.
func (b *ruleBook) results(d *dialect) (results []*sim.Result) {
	for _, r := range b.broken {
		delete(b.held, r.Rule)
		clause, _, _ := strings.Cut(r.Clause, ",")
		results = append(results, d.ownResult("air-"+string(r.Rule), clause, "The air keeps the audit's rule "+string(r.Rule),
			violation(&r.Finding, fmt.Sprintf("cell %s during %s", r.cell, r.scenario))))
	}
	held := slices.DeleteFunc(audit.Rules(), func(r audit.Rule) bool { return !b.held[r] || r.ComparesRequests() && r != audit.Late })
	if len(held) > 0 {
		results = append(results, d.ownResult("air-rules", cmp.Or(b.clause, "TS 36.331 5.2"), "The air keeps the audit's rules "+strings.Join(words.Strings(held), ", "),
			expect.Check{Key: "violations", Want: "none", OK: true}))
	}
	return results
}
