package report

import (
	"slices"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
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
		if t.Explain {
			for _, d := range decisions {
				rows = append(rows, decisionRow(who(r, d), d))
			}
		}
		for _, tallied := range x.Reasons {
			if whole := x.Answers != nil && r.Detail != nil; t.Explain && whole || !t.Explain && !notable(tallied.Decision) {
				continue
			}
			subject := who(r, tallied.Decision)
			if tallied.Count > 1 {
				subject += " and " + words.Grouped(tallied.Count-1) + " more"
			}
			rows = append(rows, decisionRow(subject, tallied.Decision))
		}
		for j := range rows {
			rows[j][0].text = "  " + rows[j][0].text
		}
		t.table(rows)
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
		text = d.Reason
	}
	if d.Attention {
		return []piece{yellow.of("%s", subject), yellow.of("warning: %s [%s]", text, d.Clause)}
	}
	return []piece{plain.of("%s", subject), plain.of("%s [%s]", text, d.Clause)}
}

func matches(r *sim.Result, decisions []trace.Decision) [][]piece {
	labels := map[string][]string{}
	for _, d := range decisions {
		labels[d.Reason] = append(labels[d.Reason], who(r, d))
	}
	matched, not := labels["matched"], labels["not_matched"]
	switch {
	case len(not) == 0 && len(matched) == 0:
		return nil
	case len(not) == 0:
		return [][]piece{{plain.of("matched"), plain.of("%s", words.Brief(matched, 10))}}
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
		return [][]piece{{plain.of("%s", words.Plural(x.Reached, "eNB")), plain.of("%s", text)}}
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
