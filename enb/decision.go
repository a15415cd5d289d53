package enb

import (
	"fmt"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/terms"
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

var reasonNames = [reasons]string{
	Matched: "matched", NotMatched: "not_matched", Started: "started", Replaced: "replaced", Duplicate: "duplicate",
	Killed: "killed", NothingToKill: "nothing_to_kill", Failed: "failed", Restarted: "restarted", Managed: "managed", Ignored: "ignored",
	Refused: "refused", Tolerated: "tolerated", NoText: "no_text", Dropped: "dropped", NothingToSend: "nothing_to_send",
	Unsendable: "unsendable", Full: "full", Down: "down", Overloaded: "overloaded", PeriodTooShort: "period_too_short", PrimarySlow: "primary_slow",
}

// clause returns the one that governs a reason, if it is always the same.
func (r Reason) clause(t *terms.Terms) string {
	switch r {
	case Matched, Started, Replaced, Duplicate:
		return t.WriteReplace
	case NotMatched:
		return t.AreaList
	case Killed, NothingToKill:
		return t.Cancel
	case Failed, Down:
		return t.Failure
	case Restarted:
		return t.Restart
	case NothingToSend:
		return "enbsim rule 2"
	case Unsendable:
		return t.SIBs + ", enbsim rule 12"
	case Full:
		return "enbsim rule 4"
	case Overloaded, PeriodTooShort:
		return "enbsim rule 9"
	case PrimarySlow:
		return "TS 22.268"
	}
	return ""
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
	return reasonNames[r]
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

func (e *ENB) terms() *terms.Terms { return terms.Of(e.config) }

func (e *ENB) decide(cell int, reason Reason, text func() string) {
	e.decideBy(cell, reason, reason.clause(e.terms()), text)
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
			e.decide(i, NotMatched, func() string { return whyNotMatched(e.config, i, list) })
		}
	}
}

func whyMatched(via area.List) string {
	switch {
	case len(via.Cells)+len(via.NRCells) > 0:
		return "matches: the list names the cell"
	case len(via.TAIs) > 0:
		return fmt.Sprintf("matches: it is in tracking area %s", via.TAIs[0])
	case len(via.TAIs5GS) > 0:
		return fmt.Sprintf("matches: it is in tracking area %s", via.TAIs5GS[0])
	case len(via.EAIs) > 0:
		return fmt.Sprintf("matches: it is in emergency area %s", via.EAIs[0])
	}
	return "matches: a request with no Warning Area List names every cell"
}

func whyNotMatched(e *cells.ENB, i int, list area.List) string {
	c := &e.Cells[i]
	switch {
	case c.NR && len(list.Cells) > 0:
		return "no match: it is an NR cell, and the list has E-UTRA cells"
	case !c.NR && len(list.NRCells) > 0:
		return "no match: it is an E-UTRA cell, and the list has NR cells"
	case len(list.Cells)+len(list.NRCells) > 0:
		return fmt.Sprintf("no match: it is %s, and the list has %s", c.CGI(), briefOfEither(list.Cells, list.NRCells))
	case len(list.TAIs)+len(list.TAIs5GS) > 0:
		var own []cells.TAI5GS
		for _, p := range c.PLMNs() {
			own = append(own, cells.TAI5GS{PLMN: p, TAC: e.AreaCode(i)})
		}
		return fmt.Sprintf("no match: it is in tracking area %s, and the list has %s", words.Brief(own, 4), briefOfEither(list.TAIs, list.TAIs5GS))
	case len(c.EAIs) == 0:
		return fmt.Sprintf("no match: it is in no emergency area, and the list has %s", words.Brief(list.EAIs, 4))
	}
	return fmt.Sprintf("no match: it is in emergency area %s, and the list has %s", words.Brief(c.EAIs, 4), words.Brief(list.EAIs, 4))
}

func briefOfEither[A, B any](a []A, b []B) string {
	if len(a) > 0 {
		return words.Brief(a, 4)
	}
	return words.Brief(b, 4)
}
