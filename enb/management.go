package enb

import (
	"fmt"

	"github.com/enbsim/enbsim/s1ap"
)

// refuses explains a faulty PDU, and reports whether it is owed an answer.
func (e *ENB) refuses(report *s1ap.Report, action s1ap.Action, cause fmt.Stringer, errorIndication s1ap.MessageType) bool {
	clause := e.terms().Clause(report.Clause())
	if action == s1ap.Drop {
		if report.Header.MessageType == errorIndication {
			clause = e.terms().Clause("10.5")
		}
		e.decideBy(WholeENB, Ignored, clause, func() string { return fmt.Sprintf("ignored without an answer: %v", report.Err()) })
		return false
	}
	e.decideBy(WholeENB, Refused, clause, func() string { return fmt.Sprintf("refused with %s, and nothing changes: %v", cause, report.Err()) })
	return true
}

func (e *ENB) tolerate(report *s1ap.Report) {
	for _, note := range report.Notes {
		e.decideBy(WholeENB, Tolerated, e.terms().Clause("10.3"), func() string { return note })
	}
}

const resetText = "Reset is acknowledged; it clears UE contexts, so warnings keep running"

func (e *ENB) managed(clause, text string) {
	e.decideBy(WholeENB, Managed, clause, func() string { return text })
}

func (e *ENB) updated() {
	e.managed(e.terms().Update, e.terms().Peer+" Configuration Update is acknowledged")
}

func (e *ENB) overload(starts bool) {
	if t := e.terms(); starts {
		e.managed(t.OverloadStart, "the "+t.Peer+" is overloaded; that limits connections, not warnings")
	} else {
		e.managed(t.OverloadStop, "the "+t.Peer+"'s overload is over")
	}
}

func (e *ENB) toldOfError(hasCause bool, cause fmt.Stringer) {
	t := e.terms()
	e.decideBy(WholeENB, Ignored, t.ErrorIndication, func() string {
		if !hasCause {
			return "the " + t.Peer + " reports an error, with no cause"
		}
		return fmt.Sprintf("the %s reports an error: %s", t.Peer, cause)
	})
}

func (e *ENB) unasked(message string) {
	t := e.terms()
	e.decideBy(WholeENB, Ignored, t.Clause("10.4"), func() string { return message + " answers nothing that this " + t.Node + " asked" })
}
