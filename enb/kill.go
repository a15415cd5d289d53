package enb

import (
	"fmt"
	"math"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/s1ap"
)

// kill is 8.12.2.2. A count of 65535 means overflow, and after kill-all every count is 0 (9.2.1.71).
func (e *ENB) kill(m *s1ap.KillRequest, report *s1ap.Report) s1ap.Message {
	h := e.host
	for _, i := range e.matchArea(m.WarningAreaList) {
		cell := &e.cells[i]
		if m.KillAllWarningMessages {
			if n := cell.KillAll(); n > 0 {
				h.outcomes[i].Reported = true
				e.decide(i, Killed, func() string { return fmt.Sprintf("kill-all stops %d warnings; the count is reported as 0", n) })
			}
		} else if n, ok := cell.Kill(m.ID); ok {
			h.outcomes[i] = area.Outcome{Reported: true, Broadcasts: uint16(min(n, math.MaxUint16))}
			e.decide(i, Killed, func() string { return fmt.Sprintf("stopped after %d complete broadcasts", n) })
		}
		if !h.outcomes[i].Reported {
			e.decide(i, NothingToKill, func() string { return e.whyNothingToKill(i) })
		}
	}
	h.killed = s1ap.KillResponse{ID: m.ID, BroadcastCancelledAreaList: h.match.Results(h.outcomes), CriticalityDiagnostics: report.ForResponse()}
	return &h.killed
}

func (e *ENB) whyNothingToKill(i int) string {
	if e.cells[i].Failed() {
		return "left out: the cell has failed, and has no warnings"
	}
	var ongoing []string
	for w := range e.cells[i].Warnings {
		ongoing = append(ongoing, w.ID.String())
	}
	if ongoing == nil {
		return "left out: no warning is ongoing"
	}
	return "left out: this identifier and serial are not ongoing; the cell has " + words.Brief(ongoing, 4)
}
