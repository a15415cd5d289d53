package probe

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// subject is what a request and its outcome have in common.
type subject struct {
	procedure ap.ProcedureCode
	warning   pws.Optional[pws.ID]
}

// ledger finds the answers that no request accounts for. They may come long after their step, or follow
// one of the run's own requests, so they are held against the whole run and not against one scenario.
type ledger struct {
	*dialect
	owed    map[subject]int
	surplus int
	first   string
}

func (l *ledger) sent(pdu []byte) {
	if h, ok := ap.Peek(pdu); ok && h.Kind == ap.InitiatingMessage {
		l.owed[subject{h.Procedure, l.gist(pdu).Warning}]++
	}
}

// repeats books an outcome, and reports whether its request has been answered already.
func (l *ledger) repeats(pdu []byte) bool {
	h, _ := ap.Peek(pdu)
	s := subject{h.Procedure, l.gist(pdu).Warning}
	n, asked := l.owed[s]
	if n > 0 {
		l.owed[s]--
	} else if asked {
		l.object("a second %s", pdu)
	}
	return asked && n == 0
}

// unexpected books what came while nothing was awaited, unless it is the late outcome of a request.
func (l *ledger) unexpected(pdu []byte) {
	h, _ := ap.Peek(pdu)
	if _, asked := l.owed[subject{h.Procedure, l.gist(pdu).Warning}]; !asked || h.Kind == ap.InitiatingMessage {
		l.object("%s, when no answer was due", pdu)
	}
}

func (l *ledger) object(format string, pdu []byte) {
	if l.surplus++; l.surplus == 1 {
		l.first = fmt.Sprintf(format, l.gist(pdu).Name)
	}
}

// failure is nil if every answer is accounted for.
func (l *ledger) failure() *sim.Result {
	if l.surplus == 0 {
		return nil
	}
	return l.ownResult("one-answer", l.spec+"8.1", "A request has one answer, and nothing else is answered",
		expect.Check{Key: "answers too many", Want: "none", Got: fmt.Sprintf("%d, beginning with %s", l.surplus, l.first)})
}
