package report

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/wire/terms"
)

// What one screen shows without --explain.
const (
	briefSteps   = 12
	briefAnswers = 8
)

func (t *Terminal) steps(r *sim.Result) {
	if len(r.Exchanges) > 0 {
		t.heading("Steps")
	}
	for i, x := range r.Exchanges {
		if i == briefSteps && !t.Explain {
			t.line(dim.of("  and %s; --explain shows all", words.Plural(len(r.Exchanges)-i, "more step")))
			t.laterAttention(r.Exchanges[i:])
			break
		}
		t.line(plain.of("  %s  ", seconds(x.Step.At)), bold.of("%s", x.Title))
		var decisions []trace.Decision
		if r.Detail != nil {
			decisions = r.Detail.Decisions[i]
		}
		var rows [][]piece
		if x.Answers != nil && !t.Explain {
			rows = matches(r, decisions)
		}
		rows = append(rows, t.answers(r, x)...)
		shown := map[string]int{}
		for j := 0; t.Explain && j < len(decisions); j++ {
			rows = append(rows, decisionRow(who(r, decisions[j]), decisions[j]))
			shown[decisions[j].Reason]++
		}
		for _, tallied := range x.Reasons {
			d, rest := tallied.Decision, tallied.Count-shown[tallied.Reason]
			if rest <= 0 || !t.Explain && !notable(d) {
				continue
			}
			subject := who(r, d)
			switch {
			case rest < tallied.Count:
				subject, d.Text = words.Grouped(rest)+" more", ""
			case subject == "":
				subject = words.Plural(rest, "cell")
			case rest > 1:
				subject += " and " + words.Grouped(rest-1) + " more"
			}
			rows = append(rows, decisionRow(subject, d))
		}
		for j := range rows {
			rows[j][0].text = "  " + rows[j][0].text
		}
		t.table(rows)
	}
	if len(r.Remarks) > 0 {
		t.heading("Advice")
	}
	for _, remark := range r.Remarks {
		t.line(yellow.of("  warning: %s [%s]", remark.Text, remark.Clause))
	}
}

// laterAttention keeps a long scenario's problems from being lost among the steps left out.
func (t *Terminal) laterAttention(exchanges []*sim.Exchange) {
	var seen []string
	for _, x := range exchanges {
		for _, tallied := range x.Reasons {
			if tallied.Attention && !slices.Contains(seen, tallied.Reason) {
				seen = append(seen, tallied.Reason)
				t.table([][]piece{decisionRow("  at "+seconds(x.Step.At), tallied.Decision)})
			}
		}
	}
}

func notable(d trace.Decision) bool {
	return d.Attention || slices.Contains([]string{"duplicate", "replaced", "ignored", "nothing_to_kill"}, d.Reason)
}

func who(r *sim.Result, d trace.Decision) string {
	if d.Cell.Present {
		return r.Scenario.Network.Label(d.Cell.Value)
	}
	return d.Node.Name
}

func decisionRow(subject string, d trace.Decision) []piece {
	text := d.Text
	if text == "" {
		text = strings.ReplaceAll(d.Reason, "_", " ")
	}
	if d.Attention {
		return []piece{yellow.of("%s", subject), yellow.of("warning: %s [%s]", text, d.Clause)}
	}
	return []piece{plain.of("%s", subject), plain.of("%s [%s]", text, d.Clause)}
}

func matches(r *sim.Result, decisions []trace.Decision) [][]piece {
	labels, seen := map[string][]string{}, map[[2]string]bool{}
	for _, d := range decisions {
		if key := [2]string{d.Reason, who(r, d)}; !seen[key] { // a CBC may send it again
			seen[key], labels[d.Reason] = true, append(labels[d.Reason], who(r, d))
		}
	}
	matched := labels["matched"]
	// A step may be several requests, each for some of a node's cells.
	not := slices.DeleteFunc(labels["not_matched"], func(cell string) bool { return seen[[2]string{"matched", cell}] })
	switch {
	case len(not) == 0 && len(matched) == 0:
		return nil
	case len(not) == 0:
		return [][]piece{{plain.of("matched"), plain.of("%s", words.Brief(matched, 10))}}
	case len(matched) == 0 && r.Narrowed:
		return [][]piece{{yellow.of("matched"), yellow.of("none of the cells shown; --explain says why")}}
	case len(matched) == 0:
		return [][]piece{{yellow.of("matched"), yellow.of("no cell; --explain says why")}}
	}
	return [][]piece{{plain.of("matched"), plain.of("%s (not %s)", words.Brief(matched, 10), words.Brief(not, 6))}}
}

func (t *Terminal) answers(r *sim.Result, x *sim.Exchange) (rows [][]piece) {
	switch {
	case x.Answered > 0:
	case x.Step.Action != scenario.Send:
		return nil
	case x.Receiver != "" && x.Reached == 0:
		return [][]piece{{plain.of("%s", x.Receiver), plain.of("in another shard")}}
	case x.Routed:
		return [][]piece{{plain.of("CBC"), plain.of("no answer")}}
	default:
		return [][]piece{{plain.of("%s", words.Plural(x.Reached, "receiver")), plain.of("no answer")}}
	}
	if x.Answers == nil && x.Receiver != "" {
		return [][]piece{{plain.of("%s", x.Receiver), plain.of("answered")}}
	}
	if x.Answers == nil {
		text := words.Plural(x.Answered, "message") + " back"
		for _, tallied := range x.Reasons {
			if tallied.Reason == "started" || tallied.Reason == "killed" {
				text += "; " + tallied.Reason + " in " + words.Plural(tallied.Count, "cell")
			}
		}
		return [][]piece{{plain.of("%s", words.Plural(x.Reached, terms.Noun(r.Scenario.Network.Network))), plain.of("%s", text)}}
	}
	for i, m := range x.Answers {
		if i == briefAnswers && !t.Explain {
			return append(rows, []piece{dim.of("and"), dim.of("%s", words.Plural(len(x.Answers)-i, "more answer"))})
		}
		d := m.Protocol.Digest(m.PDU)
		text := d.Name
		if result := d.Result(r.Scenario.Network.Network); result != "" {
			text += ": " + result
		}
		rows = append(rows, []piece{plain.of("%s", m.From.Name), plain.of("%s", text)})
	}
	return rows
}
