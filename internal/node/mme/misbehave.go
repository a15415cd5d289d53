package mme

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// behave is the rule for whatever no other fits.
var behave Rule

// onPurpose stands where a decision has its clause.
const onPurpose = "on purpose"

// Misbehave replaces the rules. It takes those that are for this node, and counts their uses from 0.
func (m *MME) Misbehave(rules []Rule) {
	m.rules = nil
	for _, r := range rules {
		if r.IsFor(m.options.Node) {
			m.rules = append(m.rules, &r)
		}
	}
}

// Rules returns the rules, with how often each has been Used.
func (m *MME) Rules() (rules []Rule) {
	for _, r := range m.rules {
		rules = append(rules, *r)
	}
	return rules
}

func (o *order) event() Event {
	if o.stop {
		return OnStop
	}
	return OnWrite
}

// match returns the first rule that fits and is not used up.
func (m *MME) match(e Event, id pws.Optional[pws.ID]) *Rule {
	for _, r := range m.rules {
		if !r.fits(e, id) {
			continue
		}
		if r.skip > 0 {
			r.skip--
			continue
		}
		r.Used++
		m.decide(misbehaved, onPurpose, "misbehaving by the rule %s", r)
		return r
	}
	return &behave
}

// respond answers a request as its rule has it.
func (m *MME) respond(to Peer, o *order, response sbcap.Response) {
	r := o.rule
	if r.altersIndications() && !o.SendIndication {
		m.decide(misbehaved, onPurpose, "the request asks for no indications, so the rule has none to alter")
	}
	if r.answer == withCause {
		response = sbcap.Response{ID: o.id, Cause: r.cause, CriticalityDiagnostics: r.report().ForResponse()}
	}
	answer := o.respond(m.withUnknown(response, r.unknownTAIs))
	if r.answer == withError {
		report := r.report()
		report.Header = ap.Header{MessageType: ap.Initiating(answer.Type().Procedure), Criticality: ap.Reject}
		answer = &sbcap.ErrorIndication{Cause: pws.Some(r.cause), CriticalityDiagnostics: report.ForErrorIndication()}
	}
	m.at(m.now+r.late, func() {
		switch {
		case r.answer == silent:
		case !slices.Contains(m.cbcs, to):
			m.decide(undelivered, o.accept, "the CBC is gone before its late answer")
		case r.answer == dropped:
			m.out = append(m.out, Output{Protocol: wire.SBcAP, To: []Peer{to}, Drop: true})
			m.DetachCBC(to)
		default:
			m.toCBCs(answer, to)
		}
	})
}

// report has the diagnostics of a false answer. An IE that does not end the procedure is one marked notify.
func (r *Rule) report() *ap.Report {
	report := &ap.Report{IEs: slices.Clone(r.diagnostics)}
	for i := range report.IEs {
		if r.cause == sbcap.CauseMessageAccepted || r.cause == sbcap.CauseAbstractSyntaxErrorIgnoreAndNotify {
			report.IEs[i].Criticality = ap.Notify
		}
	}
	return report
}

// publish sends indications to every CBC, as a rule has it. One that is late counts from since, so none overtakes its response.
func (m *MME) publish(r *Rule, since cells.Time, reason trace.Reason, clause, what string, pdus [][]byte) {
	if r.noIndication || len(pdus) == 0 {
		return
	}
	m.at(since+r.late, func() {
		if len(m.cbcs) == 0 {
			m.decide(undelivered, clause, "no CBC is connected to take %s", what)
			return
		}
		if len(pdus) == 1 {
			m.decide(reason, clause, "%s goes to every CBC", what)
		} else {
			m.decide(reason, clause, "%s goes to every CBC, in %d indications", what, len(pdus))
		}
		for _, pdu := range pdus {
			pdu, err := m.corrupt(r, pdu)
			for range 1 + r.repeats {
				m.send(Output{Protocol: wire.SBcAP, To: slices.Clone(m.cbcs), PDU: pdu}, err)
			}
		}
	})
}

// strangeIE is an id that no release has.
const strangeIE ap.ProtocolIEID = 999

func (m *MME) corrupt(r *Rule, pdu []byte) ([]byte, error) {
	switch r.corruption {
	case sound:
		return pdu, nil
	case cut:
		return pdu[:len(pdu)-1], nil
	}
	e, err := ap.Open(pdu, true)
	if err != nil {
		return nil, err
	}
	switch i := slices.IndexFunc(e.IEs, func(ie ap.RawIE) bool { return ie.ID == r.victim }); {
	case r.corruption == unknownIE:
		e.IEs = append(e.IEs, ap.RawIE{ID: strangeIE, Criticality: ap.Reject, Value: []byte{0}})
	case r.corruption == misordered:
		e.IEs[0], e.IEs[1] = e.IEs[1], e.IEs[0]
	case i < 0:
		m.decide(misbehaved, onPurpose, "the %s has no IE %d to corrupt, and goes as it is", sbcap.Name(e.Header.MessageType), r.victim)
	case r.corruption == missingIE:
		e.IEs = slices.Delete(e.IEs, i, i+1)
	default:
		if e.IEs[i].Value, err = falseValue(pdu, r.victim); err != nil {
			return nil, err
		}
	}
	return e.Append(nil)
}

// falseValue returns a value for an indication's IE that can be decoded and that no CBC can know:
// the inverse of an identifier or a serial number, and otherwise something in a PLMN whose digits are not decimal.
func falseValue(pdu []byte, id ap.ProtocolIEID) ([]byte, error) {
	msg, err := sbcap.Decode(pdu)
	if err != nil {
		return nil, err
	}
	plmn := cells.PLMN{0xaa, 0xaa, 0xaa}
	lte, nr := []cells.ECGI{{PLMN: plmn}}, []cells.NRCGI{{PLMN: plmn}}
	enb, gnb := cells.GlobalENBID{PLMN: plmn}, cells.GlobalGNBID{PLMN: plmn, GNB: cells.GNBID{Bits: cells.MinGNBIDBits}}
	eps, fiveGS := area.Results{Cells: []area.CellResult{{ECGI: lte[0]}}}, area.Results5GS{Cells: []area.CGIResult{{CGI: nr[0].CGI()}}}
	inverse := func(id pws.ID) pws.ID {
		return pws.ID{MessageIdentifier: ^id.MessageIdentifier, SerialNumber: ^id.SerialNumber}
	}
	switch m := msg.(type) {
	case *sbcap.WriteReplaceWarningIndication:
		*m = sbcap.WriteReplaceWarningIndication{ID: inverse(m.ID), BroadcastScheduledAreaList: eps, BroadcastScheduledAreaList5GS: fiveGS,
			BroadcastEmptyAreaList: []cells.GlobalENBID{enb}, BroadcastEmptyAreaList5GS: []nodeID{{GNB: gnb}}}
	case *sbcap.StopWarningIndication:
		*m = sbcap.StopWarningIndication{ID: inverse(m.ID), BroadcastCancelledAreaList: eps, BroadcastCancelledAreaList5GS: fiveGS,
			BroadcastEmptyAreaList: []cells.GlobalENBID{enb}, BroadcastEmptyAreaList5GS: []nodeID{{GNB: gnb}}}
	case *sbcap.PWSRestartIndication:
		*m = sbcap.PWSRestartIndication{Cells: lte, GlobalENBID: enb, TAIs: []cells.TAI{{PLMN: plmn}}, EAIs: []cells.EAI{0xaaaaaa},
			NRCells: nr, TAIs5GS: []tai{{PLMN: plmn}}, GlobalGNBID: pws.Some(gnb)}
	case *sbcap.PWSFailureIndication:
		*m = sbcap.PWSFailureIndication{Cells: lte, GlobalENBID: enb, NRCells: nr, GlobalGNBID: pws.Some(gnb)}
	}
	if pdu, err = sbcap.Append(nil, msg); err != nil {
		return nil, err
	}
	e, err := ap.Open(pdu, true)
	for _, ie := range e.IEs {
		if ie.ID == id {
			return ie.Value, nil
		}
	}
	return nil, err
}
