package enbserver

import (
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/s1ap"
)

func (l *link) enb() *enb.ENB { return l.server.fleet.ENB(l.status.ENB) }

func (l *link) sendEncoded(pdu []byte, err error) {
	if err != nil {
		l.say(slog.LevelError, "cannot send", "error", err.Error())
		return
	}
	l.send(pdu)
}

// requestSetup starts S1 Setup (TS 36.413 8.7.3) or NG Setup (TS 38.413 8.7.1).
func (l *link) requestSetup() {
	l.enter(SettingUp, l.status.Problem)
	l.deadline = l.server.clock.Now().Add(setupTimeout)
	l.sendEncoded(l.mme.request(l.server.config.Options, l.enb().Config()))
}

// intercept handles what a PDU means before setup has finished. It leaves the node the ones
// that change nothing in any state: faulty ones, Error Indication, and answers to nothing.
func (l *link) intercept(pdu []byte) bool {
	m := l.mme.read(l.server.config.Options, pdu)
	h := m.report.Header
	outcome := m.report.HasHeader && h.Procedure == l.mme.setup && h.Kind != s1ap.InitiatingMessage && l.status.State == SettingUp
	early := m.report.Err() == nil && h.Kind == s1ap.InitiatingMessage && h.Procedure != l.mme.errorIndication
	if !outcome && !early {
		return false
	}
	if l.record(l.mme.node, l.station.node, pdu); outcome {
		l.concludeSetup(&m, pdu)
	} else {
		l.refuseEarly(&m, l.mme.protocol.Digest(pdu))
	}
	return true
}

func (l *link) concludeSetup(m *heard, pdu []byte) {
	peer := l.mme
	if action := peer.protocol.Action(&m.report); action == s1ap.Indicate || action == s1ap.ProceedAndIndicate {
		l.sendEncoded(m.indication())
	}
	if m.report.Err() != nil || m.report.Header.Kind == s1ap.UnsuccessfulOutcome {
		l.refused(m, pdu)
		return
	}
	l.enter(Up, "")
	l.failures, l.status.MMEName = 0, m.peer
	l.say(slog.LevelInfo, peer.Setup+" succeeded", peer.key()+"_name", m.peer)
	if peer.up == peer.nodes {
		l.server.log.say(slog.LevelInfo, "every "+peer.noun+" is set up", peer.key(), peer.url, strings.ToLower(peer.noun)+"s", peer.nodes)
	}
	l.announce()
}

// unusualID is a hint for a peer that hangs up during setup, or "".
func (l *link) unusualID() string {
	if e := l.enb().Config(); e.NG == nil && e.ID.ENB.Kind >= cells.ShortMacro {
		return fmt.Sprintf("; this eNB has a %s id, on which Open5GS 2.7.2 aborts", e.ID.ENB.Kind)
	}
	return ""
}

// refused explains a refusal or a faulty answer. It nearly always comes from a PLMN, a TAC or a slice that the peer does not serve.
func (l *link) refused(m *heard, pdu []byte) {
	e := l.enb().Config()
	var plmns []cells.PLMN
	var tacs []cells.TAC5GS
	var supported []cells.SNSSAI
	add := func(p cells.PLMN) {
		if !slices.Contains(plmns, p) {
			plmns = append(plmns, p)
		}
	}
	if e.NG == nil {
		for _, ta := range enb.SetupRequest(e).SupportedTAs {
			tacs = append(tacs, cells.TAC5GS(ta.TAC))
			for _, p := range ta.BroadcastPLMNs {
				add(p)
			}
		}
	} else {
		for _, ta := range enb.NGSetupRequest(e).SupportedTAs {
			tacs, supported = append(tacs, ta.TAC), ta.BroadcastPLMNs[0].Slices
			for _, p := range ta.BroadcastPLMNs {
				add(p.PLMN)
			}
		}
	}
	const most = 16
	sentPLMNs, sentTACs := words.Brief(plmns, most), words.Brief(tacs, most)
	gist, fault := l.mme.protocol.Salvage(pdu), m.report.Err()
	var args []any
	var findings []string
	message, clause, cause := " refused", l.mme.SetupRefused, m.cause
	if fault != nil {
		message, clause, cause = " failed", l.mme.Clause(m.report.Clause()), gist.Cause
		findings = append(findings, "the answer to "+l.mme.Setup+" Request is faulty: "+fault.Error())
		args = append(args, "why", findings[0], "hex", wire.Octets(pdu))
	}
	if cause != "" {
		args, findings = append(args, "cause", cause), append(findings, "refused with "+cause)
	}
	args = append(args, "plmns", sentPLMNs, "tacs", sentTACs)
	problem := strings.Join(append(findings, fmt.Sprintf("the %s sent PLMN %s and TAC %s", e.Noun(), sentPLMNs, sentTACs)), "; ")
	if supported != nil {
		args, problem = append(args, "slices", words.Brief(supported, most)), problem+", with slice "+words.Brief(supported, most)
	}
	var floor time.Duration
	if m.wait.Present {
		floor = m.wait.Value.Time().Duration()
		args = append(args, "time_to_wait", floor.String())
	}
	l.enter(Refused, problem)
	l.say(slog.LevelWarn, l.mme.Setup+message, live.Hinted(append(args, "clause", clause, "retry_in", l.backOff(floor).String()), gist.Hints()...)...)
}

// refuseEarly answers a request that the state does not allow (clause 10.4).
func (l *link) refuseEarly(m *heard, gist wire.Digest) {
	l.server.sink.Decision(trace.Decision{At: l.server.fleet.Now(), Node: l.station.node, Warning: gist.Warning,
		Reason: enb.Refused.String(), Clause: l.mme.Clause("10.4"), Attention: true,
		Text: fmt.Sprintf("refused with %s, and nothing changes: %s came from %s before %s had finished", earlyCause, gist.Name, l.mme.node.Name, l.mme.Setup)})
	l.sendEncoded(m.refusal())
}
