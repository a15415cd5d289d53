package enbserver

import (
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

func (l *link) enb() *enb.ENB { return l.server.fleet.ENB(l.status.ENB) }

func (l *link) sendMessage(m s1ap.Message) {
	pdu, err := l.server.codec.Append(nil, m)
	if err != nil {
		l.say(slog.LevelError, "cannot send", "error", err.Error())
		return
	}
	l.send(pdu)
}

// requestSetup starts S1 Setup (TS 36.413 8.7.3).
func (l *link) requestSetup() {
	l.enter(SettingUp, l.status.Problem)
	l.deadline = l.server.clock.Now().Add(setupTimeout)
	l.sendMessage(l.enb().SetupRequest())
}

// intercept handles what a PDU means before S1 Setup has finished. It leaves the eNB the ones
// that change nothing in any state: faulty ones, Error Indication, and answers to nothing.
func (l *link) intercept(pdu []byte) bool {
	m, report := l.server.codec.Decode(pdu)
	h := report.Header
	outcome := report.HasHeader && h.Procedure == s1ap.ProcedureS1Setup && h.Kind != s1ap.InitiatingMessage && l.status.State == SettingUp
	early := report.Err() == nil && h.Kind == s1ap.InitiatingMessage && h.Procedure != s1ap.ProcedureErrorIndication
	if !outcome && !early {
		return false
	}
	if l.record(l.mme.node, l.station.node, pdu); outcome {
		l.concludeSetup(m, &report)
	} else {
		l.refuseEarly(m, h.Criticality)
	}
	return true
}

func (l *link) concludeSetup(m s1ap.Message, report *s1ap.Report) {
	if action := s1ap.ActionFor(report); action == s1ap.Indicate || action == s1ap.ProceedAndIndicate {
		l.sendMessage(s1ap.NewErrorIndication(report))
	}
	if err := report.Err(); err != nil {
		l.enter(Refused, "the answer to S1 Setup Request is faulty: "+err.Error())
		l.say(slog.LevelWarn, "S1 Setup failed", "why", l.status.Problem, "clause", "TS 36.413 "+report.Clause(), "retry_in", l.backOff(0).String())
		return
	}
	switch m := m.(type) {
	case *s1ap.S1SetupFailure:
		l.refused(m)
	case *s1ap.S1SetupResponse:
		l.enter(Up, "")
		l.failures, l.status.MMEName = 0, m.MMEName
		l.say(slog.LevelInfo, "S1 Setup succeeded", "mme_name", m.MMEName)
		if all := len(l.server.stations); l.mme.up == all {
			l.server.log.say(slog.LevelInfo, "every eNB is set up", "mme", l.mme.url, "enbs", all)
		}
		l.announce()
	}
}

// refused explains a refusal, which nearly always comes from a PLMN or a TAC that the MME does not serve.
func (l *link) refused(m *s1ap.S1SetupFailure) {
	var plmns []cells.PLMN
	var tacs []cells.TAC
	for _, ta := range l.enb().SetupRequest().SupportedTAs {
		tacs = append(tacs, ta.TAC)
		for _, p := range ta.BroadcastPLMNs {
			if !slices.Contains(plmns, p) {
				plmns = append(plmns, p)
			}
		}
	}
	const most = 16
	sentPLMNs, sentTACs := words.Brief(plmns, most), words.Brief(tacs, most)
	args := []any{"cause", m.Cause.String(), "plmns", sentPLMNs, "tacs", sentTACs}
	var floor time.Duration
	if m.TimeToWait.Present {
		floor = m.TimeToWait.Value.Time().Duration()
		args = append(args, "time_to_wait", floor.String())
	}
	l.enter(Refused, fmt.Sprintf("refused with %s; the eNB sent PLMN %s and TAC %s", m.Cause, sentPLMNs, sentTACs))
	l.say(slog.LevelWarn, "S1 Setup refused", append(args, "clause", "TS 36.413 8.7.3.3", "retry_in", l.backOff(floor).String())...)
}

// refuseEarly answers a request that the state does not allow (TS 36.413 10.4).
func (l *link) refuseEarly(m s1ap.Message, criticality s1ap.Criticality) {
	const cause = s1ap.CauseMessageNotCompatibleWithReceiverState
	d := trace.Decision{At: l.server.fleet.Now(), Node: l.station.node, Reason: enb.Refused.String(), Clause: "TS 36.413 10.4", Attention: true,
		Text: fmt.Sprintf("refused with %s, and nothing changes: %s came from %s before S1 Setup had finished", cause, s1ap.Name(m.Type()), l.mme.node.Name)}
	var answer s1ap.Message = &s1ap.ErrorIndication{Cause: pws.Some(cause), CriticalityDiagnostics: &s1ap.CriticalityDiagnostics{
		ProcedureCode: pws.Some(m.Type().Procedure), TriggeringMessage: pws.Some(m.Type().Kind), ProcedureCriticality: pws.Some(criticality)}}
	switch m := m.(type) {
	case *s1ap.WriteReplaceWarningRequest:
		d.Warning = pws.Some(m.ID)
	case *s1ap.KillRequest:
		d.Warning = pws.Some(m.ID)
	case *s1ap.MMEConfigurationUpdate:
		answer = &s1ap.MMEConfigurationUpdateFailure{Failure: s1ap.Failure{Cause: cause}}
	}
	l.server.sink.Decision(d)
	l.sendMessage(answer)
}
