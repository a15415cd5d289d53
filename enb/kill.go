package enb

import (
	"fmt"
	"math"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
)

// kill is TS 36.413 8.12.2.2 and TS 38.413 8.9.2.2. A count of 65535 means overflow, and after kill-all every count is 0.
func (e *ENB) kill(id pws.ID, list area.List, all bool) {
	h := e.host
	for _, i := range e.matchArea(list) {
		cell := &e.cells[i]
		if all {
			if n := cell.KillAll(); n > 0 {
				h.outcomes[i].Reported = true
				e.decide(i, Killed, func() string {
					return fmt.Sprintf("%s-all stops %s; the count is reported as 0", e.terms().Kill, words.Plural(n, "warning"))
				})
			}
		} else if n, ok := cell.Kill(id); ok {
			h.outcomes[i] = area.Outcome{Reported: true, Broadcasts: uint16(min(n, math.MaxUint16))}
			e.decide(i, Killed, func() string { return "stopped after " + words.Plural(n, "complete broadcast") })
		}
		if !h.outcomes[i].Reported {
			e.decide(i, NothingToKill, func() string { return e.whyNothingToKill(i) })
		}
	}
}

func (e *ENB) whyNothingToKill(i int) string {
	if e.Peek(i).Failed() {
		return "left out: the cell has failed, and has no warnings"
	}
	var ongoing []string
	for w := range e.Peek(i).Warnings {
		ongoing = append(ongoing, w.ID.String())
	}
	if ongoing == nil {
		return "left out: no warning is ongoing"
	}
	return "left out: this identifier and serial are not ongoing; the cell has " + words.Brief(ongoing, 4)
}
