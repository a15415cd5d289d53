package enb

import (
	"fmt"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
)

// Reason is the kind of a Decision.
type Reason uint8

// The reasons. Their names, from String, are the ones in event logs and scenarios.
const (
	Matched Reason = iota
	NotMatched
	Started
	Replaced
	Duplicate
	Killed
	NothingToKill
	Failed
	Restarted
	Managed
	Ignored

	// From here on they call for attention.
	Refused
	Tolerated
	NoText
	Dropped
	NothingToSend
	Unsendable
	Full
	Down
	Overloaded
	PeriodTooShort
	PrimarySlow

	reasons
)

var reasonTable = [reasons]struct{ name, clause string }{
	Matched:        {"matched", "TS 36.413 8.12.1.2"},
	NotMatched:     {"not_matched", "TS 36.413 9.2.1.46"},
	Started:        {"started", "TS 36.413 8.12.1.2"},
	Replaced:       {"replaced", "TS 36.413 8.12.1.2"},
	Duplicate:      {"duplicate", "TS 36.413 8.12.1.2"},
	Killed:         {"killed", "TS 36.413 8.12.2.2"},
	NothingToKill:  {"nothing_to_kill", "TS 36.413 8.12.2.2"},
	Failed:         {"failed", "TS 36.413 8.12.4"},
	Restarted:      {"restarted", "TS 36.413 8.12.3"},
	Managed:        {name: "managed"},
	Ignored:        {name: "ignored"},
	Refused:        {name: "refused"},
	Tolerated:      {"tolerated", "TS 36.413 10.3"},
	NoText:         {name: "no_text"},
	Dropped:        {name: "dropped"},
	NothingToSend:  {"nothing_to_send", "enbsim rule 2"},
	Unsendable:     {"unsendable", "TS 36.331 6.3.1, enbsim rule 12"},
	Full:           {"full", "enbsim rule 4"},
	Down:           {"down", "TS 36.413 8.12.4"},
	Overloaded:     {"overloaded", "enbsim rule 9"},
	PeriodTooShort: {"period_too_short", "enbsim rule 9"},
	PrimarySlow:    {"primary_slow", "TS 22.268"},
}

// Reasons returns every reason.
func Reasons() (all []Reason) {
	for r := range reasons {
		all = append(all, r)
	}
	return all
}

func (r Reason) String() string {
	if r >= reasons {
		return fmt.Sprint(uint8(r))
	}
	return reasonTable[r].name
}

// Attention reports whether the sender of the request probably meant something else.
func (r Reason) Attention() bool { return r >= Refused }

// WholeENB is the Cell of a decision that is not about one cell.
const WholeENB = -1

// Decision is something that an eNB did or did not do, and why.
type Decision struct {
	At      cells.Time
	ENB     *cells.ENB
	Cell    int // an index into ENB.Cells, or WholeENB
	Warning pws.Optional[pws.ID]
	Reason  Reason
	// Clause is in a specification, or names one of enbsim's own broadcast rules where they are silent.
	Clause string
	Text   string
}

// SetTerse spares an eNB in a large network the cost of wording. A terse eNB reports no Matched or
// NotMatched, and a decision has Text only if it is its host's first with that reason for that request.
func (e *ENB) SetTerse(terse bool) { e.terse = terse }

func (e *ENB) decide(cell int, reason Reason, text func() string) {
	e.decideBy(cell, reason, reasonTable[reason].clause, text)
}

func (e *ENB) decideBy(cell int, reason Reason, clause string, text func() string) {
	h := e.host
	if h.options.OnDecision == nil {
		return
	}
	d := Decision{At: h.now, ENB: e.config, Cell: cell, Warning: h.warning, Reason: reason, Clause: clause}
	if this := (request{h.now, h.pdu, h.warning}); !e.terse || !h.warning.Present || h.worded[reason] != this {
		d.Text, h.worded[reason] = text(), this
	}
	h.options.OnDecision(d)
}

func (e *ENB) explainMatch(list area.List) {
	for i := range e.config.Cells {
		if e.host.match.Names(i) {
			e.decide(i, Matched, func() string { return whyMatched(e.host.match.Via(i)) })
		} else {
			e.decide(i, NotMatched, func() string { return whyNotMatched(&e.config.Cells[i], list) })
		}
	}
}

func whyMatched(via area.List) string {
	switch {
	case len(via.Cells) > 0:
		return "matches: the list names the cell"
	case len(via.TAIs) > 0:
		return fmt.Sprintf("matches: it is in tracking area %s", via.TAIs[0])
	case len(via.EAIs) > 0:
		return fmt.Sprintf("matches: it is in emergency area %s", via.EAIs[0])
	}
	return "matches: a request with no Warning Area List names every cell"
}

func whyNotMatched(c *cells.Cell, list area.List) string {
	switch {
	case len(list.Cells) > 0:
		return fmt.Sprintf("no match: it is %s, and the list has %s", c.ECGI, words.Brief(list.Cells, 4))
	case len(list.TAIs) > 0:
		var own []cells.TAI
		for _, p := range c.PLMNs() {
			own = append(own, cells.TAI{PLMN: p, TAC: c.TAC})
		}
		return fmt.Sprintf("no match: it is in tracking area %s, and the list has %s", words.Brief(own, 4), words.Brief(list.TAIs, 4))
	case len(c.EAIs) == 0:
		return fmt.Sprintf("no match: it is in no emergency area, and the list has %s", words.Brief(list.EAIs, 4))
	}
	return fmt.Sprintf("no match: it is in emergency area %s, and the list has %s", words.Brief(c.EAIs, 4), words.Brief(list.EAIs, 4))
}
