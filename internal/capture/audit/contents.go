package audit

import (
	"fmt"

	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// compare checks what was sent against the request.
func (w *warning) compare(r role, m mark, differs func(*request) string) {
	q := w.asked()
	if q == nil {
		return
	}
	switch how := differs(q); {
	case how == "":
		w.seen.hold(WrongContents)
	case w.muddled:
		w.seen.skip(WrongContents, w.unsure)
	default:
		w.seen.find(WrongContents, 1, m, func() string { return fmt.Sprintf("%s of %s %s.", r.name(w.nr), w.id, how) })
	}
}

func (q *request) differsFromPrimary(s *sib.SIB10) string {
	switch {
	case !q.warningType.Present:
		return "is sent, but the request has no warning type"
	case q.warningType.Value != s.WarningType:
		return fmt.Sprintf("has the warning type %#04x, where the request has %#04x", uint16(s.WarningType), uint16(q.warningType.Value))
	}
	return difference("security information", s.SecurityInfo, q.securityInfo)
}

func (q *request) differsFromText(n *sib.Notification, dcs pws.Optional[pws.DataCodingScheme], r role) string {
	if dcs.Present && q.dcs.Present && dcs != q.dcs {
		return fmt.Sprintf("has the coding scheme %#02x, where the request has %#02x", uint8(dcs.Value), uint8(q.dcs.Value))
	}
	if how := difference("contents", n.Contents, q.contents); how != "" || r != cmas {
		return how // the secondary notification has no field for coordinates
	}
	return difference("coordinates", n.Coordinates, q.coordinates)
}

func difference(what string, got, want []byte) string {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Sprintf("has %#02x at offset %d of its %s, where the request has %#02x", got[i], i, what, want[i])
		}
	}
	if len(got) != len(want) {
		return fmt.Sprintf("has %d octets of %s, where the request has %d", len(got), what, len(want))
	}
	return ""
}
