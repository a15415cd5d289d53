package fleet

import (
	"bytes"
	"fmt"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// advice finds requests that are legal but alert nobody. An eNB never interprets
// the identifier or the contents, so this is said here, once for all the copies of a request.
type advice struct {
	pdu   []byte
	at    cells.Time
	found []trace.Decision
}

// about returns what is wrong with a request, and whether that is news.
func (a *advice) about(pdu []byte, now cells.Time) (found []trace.Decision, fresh bool) {
	if bytes.Equal(pdu, a.pdu) && now-a.at < cells.Second {
		return a.found, false
	}
	a.pdu, a.at, a.found = append(a.pdu[:0], pdu...), now, nil
	decoded, report := s1ap.Codec{Lenient: true}.Decode(pdu)
	m, ok := decoded.(*s1ap.WriteReplaceWarningRequest)
	if !ok || report.Err() != nil || m.WarningMessageContents == nil {
		return nil, false
	}
	say := func(reason, clause, text string) {
		a.found = append(a.found, trace.Decision{Warning: pws.Some(m.ID), Reason: reason, Clause: clause, Text: text, Attention: true})
	}
	if cbs.IsCMAS(m.MessageIdentifier) && !m.ConcurrentWarningMessage {
		say(observe.NotConcurrent, "TS 23.041 9.4.1.2.2", fmt.Sprintf(
			"%d is a CMAS identifier but the concurrent indicator is absent, so the text goes in SIB11 and replaces every other warning; CMAS handsets read SIB12", m.MessageIdentifier))
	}
	if err := cbs.Check(m.WarningMessageContents); err != nil {
		say(observe.NotCBData, "TS 23.041 9.4.2.2.5", fmt.Sprintf("the eNB sends the contents as they are, but no handset can show them: %v", err))
	}
	return a.found, true
}
