package send

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// indications are those that a request asks for. A nil one awaits none.
type indications struct {
	kind   ap.MessageType
	clause string
	// named are the cells of a Write-Replace, each of which an indication should list.
	named       []cells.CGI
	starts      bool
	other       pws.Optional[pws.ID] // of an indication about another warning
	listed      map[cells.CGI]bool
	came, vague bool // vague: one could not be read
}

// awaitedBy reads the request itself, so that one of --raw is followed too.
func awaitedBy(m sbcap.Message) *indications {
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		if m.SendIndication {
			w := &indications{kind: ap.Initiating(sbcap.ProcedureWriteReplaceWarningIndication), clause: "4.3.3C", starts: true, listed: map[cells.CGI]bool{}}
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

// take is given each PDU, and whether it is about the request's warning. It reports whether it lists only cells that earlier ones did.
func (w *indications) take(h ap.Header, d *wire.Digest, ours bool) (repeats bool) {
	if w == nil || h.MessageType != w.kind {
		return false
	} else if !ours {
		w.other = d.Warning
		return false
	}
	known := len(w.listed)
	w.came, w.vague = true, w.vague || d.Problem != ""
	for _, c := range d.Cells {
		w.listed[c.CGI] = true
	}
	return len(d.Cells) > 0 && len(w.listed) == known
}

// missing says what has not come, or "".
func (w *indications) missing(when string) string {
	if w == nil || w.vague {
		return ""
	}
	if !w.came && w.other.Present {
		return fmt.Sprintf("no %s came %s about this warning, but one came about %s (TS 29.168 %s)", sbcap.Name(w.kind), when, w.other.Value, w.clause)
	} else if !w.came {
		return fmt.Sprintf("no %s came %s, though the request asked for one (TS 29.168 %s); either no base station has answered, or the peer sends none, as some do not",
			sbcap.Name(w.kind), when, w.clause)
	}
	if left := slices.DeleteFunc(slices.Clone(w.named), func(c cells.CGI) bool { return w.listed[c] }); len(left) > 0 {
		return fmt.Sprintf("no indication listed cell %s %s, so the warning is not known to be scheduled there", words.Brief(left, 8), when)
	}
	if w.starts && len(w.listed) == 0 {
		return "no indication listed any cell " + when + ", so the warning is not known to be scheduled anywhere; " +
			"the area may name no cell, or the request may give nothing to send, as several broadcasts with no period do"
	}
	return ""
}

// strayAreas says which tracking areas a response calls unknown though the request did not name them, or "".
func strayAreas(request, response []byte) string {
	asked, _ := sbcap.Decode(request)
	answer, _ := sbcap.Decode(response)
	var d *sbcap.Delivery
	switch m := asked.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		d = &m.Delivery
	case *sbcap.StopWarningRequest:
		d = &m.Delivery
	}
	r := sbcap.ResponseIn(answer)
	if d == nil || r == nil {
		return ""
	}
	stray := append(notAmong(r.UnknownTrackingAreaList, d.ListOfTAIs), notAmong(r.Unknown5GSTrackingAreaList, d.ListOf5GSTAIs)...)
	if len(stray) == 0 {
		return ""
	}
	return fmt.Sprintf("the response calls tracking area %s unknown, which is not in the request's list of TAIs", words.Brief(stray, 8))
}

func notAmong[T comparable](some, all []T) []string {
	among := map[T]bool{}
	for _, v := range all {
		among[v] = true
	}
	return words.Strings(slices.DeleteFunc(some, func(v T) bool { return among[v] }))
}
