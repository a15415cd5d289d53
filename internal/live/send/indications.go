package send

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/sbcap"
)

// indications are those that a request asks for. A nil one awaits none.
type indications struct {
	kind   ap.MessageType
	clause string
	// named are the cells of a Write-Replace, each of which an indication should list.
	named       []cells.CGI
	listed      map[cells.CGI]bool
	came, vague bool // vague: one could not be read
}

// awaitedBy reads the request itself, so that one of --raw is followed too.
func awaitedBy(m sbcap.Message) *indications {
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		if m.SendIndication {
			w := &indications{kind: ap.Initiating(sbcap.ProcedureWriteReplaceWarningIndication), clause: "4.3.3C", listed: map[cells.CGI]bool{}}
			for _, c := range slices.Concat(m.WarningAreaList.Cells, m.WarningAreaList5GS.Cells) {
				w.named = append(w.named, c.CGI())
			}
			for _, c := range m.WarningAreaList5GS.NRCells {
				w.named = append(w.named, c.CGI())
			}
			return w
		}
	case *sbcap.StopWarningRequest:
		if m.SendIndication {
			return &indications{kind: ap.Initiating(sbcap.ProcedureStopWarningIndication), clause: "4.3.3D", listed: map[cells.CGI]bool{}}
		}
	}
	return nil
}

// take is given each PDU that is about the request's warning.
func (w *indications) take(h ap.Header, d *wire.Digest) {
	if w == nil || h.MessageType != w.kind {
		return
	}
	w.came, w.vague = true, w.vague || d.Problem != ""
	for _, c := range d.Cells {
		w.listed[c.CGI] = true
	}
}

// missing says what has not come, or "".
func (w *indications) missing(when string) string {
	if w == nil || w.vague {
		return ""
	}
	if !w.came {
		return fmt.Sprintf("no %s came %s, though the request asked for one (TS 29.168 %s); either no base station has answered, or the peer sends none, as some do not",
			sbcap.Name(w.kind), when, w.clause)
	}
	if left := slices.DeleteFunc(slices.Clone(w.named), func(c cells.CGI) bool { return w.listed[c] }); len(left) > 0 {
		return fmt.Sprintf("no indication listed cell %s %s, so the warning is not known to be scheduled there", words.Brief(left, 8), when)
	}
	return ""
}
