package mmeserver

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/sbcap"
)

// maxDiagnoses is how many of a link's PDUs are examined, so that a peer cannot fill the log with hex.
const maxDiagnoses = 100

// shortBuffer is the most that osmo-cbc 0.4.0 reads of a message.
const shortBuffer = 1500

// diagnose logs what the core's decisions on a PDU cannot say of the peer's fault.
func (l *link) diagnose(conn transport.Conn, pdu []byte) {
	if fault := conn.WrongPPID(); fault != "" {
		l.log.Warn("wrong PPID", "why", fault)
	}
	p := l.side.protocol
	h, _ := ap.Peek(pdu)
	complains := p == wire.SBcAP && h.MessageType == ap.Initiating(sbcap.ProcedureErrorIndication)
	if l.diagnoses == maxDiagnoses || !complains && !slices.ContainsFunc(l.decided, func(d trace.Decision) bool { return d.Attention }) {
		return
	}
	if args := live.Faulty(p, pdu); args != nil {
		l.diagnoses++
		l.log.Warn("faulty PDU", args...)
	} else if last, longest := l.queue.Sent(); complains && last != nil {
		l.diagnoses++
		d := p.Digest(last)
		args := []any{"last_sent", d.Title(), "octets", len(last)}
		if longest > shortBuffer {
			args = live.Hinted(args, fmt.Sprintf("it has been sent a message of %d octets, and some CBCs, such as osmo-cbc, read at most %d", longest, shortBuffer))
		}
		l.log.Warn("the CBC's error may be about the last message", args...)
	}
}
