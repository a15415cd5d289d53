package report

import (
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/sim"
)

// serviceAreas sums up what the RNC broadcast.
func (t *Terminal) serviceAreas(r *sim.Result) {
	if r.ServiceAreas == 0 {
		return
	}
	if len(r.CBSMessages) == 0 {
		t.heading("Service areas", yellow.of("  none started a CBS message"))
		return
	}
	t.heading("Service areas", dim.of("  BMC CBS messages; the UMTS radio frame is not modelled"))
	rows := [][]piece{{dim.of("message"), dim.of("areas"), dim.of("broadcasts")}}
	for i, m := range r.CBSMessages {
		if i == briefWarnings && !t.Explain {
			rows = append(rows, []piece{dim.of("and %s; --explain and --json have all", words.Plural(len(r.CBSMessages)-i, "more message"))})
			break
		}
		rows = append(rows, []piece{plain.of("%s", m.ID), plain.of("%s", words.Grouped(m.Cells)), plain.of("%s", words.Grouped(m.Broadcasts))})
	}
	t.table(rows)
}

type jsonCBSMessage struct {
	jsonID
	ServiceAreas int64 `json:"service_areas"`
	Broadcasts   int64 `json:"broadcasts"`
}

func cbsMessagesOf(r *sim.Result) (messages []jsonCBSMessage) {
	for _, m := range r.CBSMessages {
		messages = append(messages, jsonCBSMessage{jsonID{m.MessageIdentifier, m.SerialNumber}, m.Cells, m.Broadcasts})
	}
	return messages
}
