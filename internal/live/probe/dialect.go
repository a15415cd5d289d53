package probe

import (
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// dialect is all that S1AP and NGAP differ in here. The package's own names and texts are S1AP's.
type dialect struct {
	protocol *wire.Protocol
	core     trace.Node
	// The clauses of the procedures, and their specification.
	spec, writeClause, killClause, abnormalClause, setupClause, indicationClause string

	ies        struct{ identifier, serial, areaList, period, contents, concurrent, killAll ap.ProtocolIEID }
	procedures struct{ setup, write, kill, errorIndication, update, overloadStart, overloadStop ap.ProcedureCode }

	name     func(ap.MessageType) string
	write    func(*s1ap.WriteReplaceWarningRequest) []byte
	kill     func(pws.ID) []byte
	taiList  func([]cells.TAI5GS) area.List
	initiate func(pdu []byte) initiative
	// The PDUs that never vary.
	update, overloadStop, turnAway []byte
	terms                          *strings.Replacer
}

// initiative is what the run needs of a message that the node sends unasked.
type initiative struct {
	// node has a setup's identity, and no cells. tais are those of a setup or an update.
	node   *cells.ENB
	tais   []cells.TAI5GS
	outage bool
	// Of an Error Indication.
	indication, aboutUE, hasCause bool
	diagnostics                   *ap.CriticalityDiagnostics
}

func dialectOf(p *wire.Protocol) *dialect {
	if p == wire.NGAP {
		return ng()
	}
	return s1()
}

// valid is for messages that are so by construction.
func valid(pdu []byte, _ error) []byte { return pdu }

func s1() *dialect {
	encode := func(m s1ap.Message) []byte { return valid(s1ap.Append(nil, m)) }
	d := &dialect{protocol: wire.S1AP, core: trace.Node{Role: trace.MME, Name: "enbsim"}, name: s1ap.Name, initiate: s1Initiative,
		spec: "TS 36.413 ", writeClause: "8.12.1", killClause: "8.12.2", abnormalClause: "8.12.1.3", setupClause: "8.7.3", indicationClause: "8.7.2.2",
		write:  func(m *s1ap.WriteReplaceWarningRequest) []byte { return encode(m) },
		kill:   func(id pws.ID) []byte { return encode(&s1ap.KillRequest{ID: id}) },
		update: encode(&s1ap.MMEConfigurationUpdate{}), overloadStop: encode(&s1ap.OverloadStop{}), terms: strings.NewReplacer(),
		turnAway: encode(&s1ap.S1SetupFailure{Failure: s1ap.Failure{Cause: s1ap.CauseOMIntervention, TimeToWait: pws.Some(s1ap.Wait10s)}}),
		taiList: func(tais []cells.TAI5GS) (l area.List) {
			for _, t := range tais {
				l.TAIs = append(l.TAIs, cells.TAI{PLMN: t.PLMN, TAC: cells.TAC(t.TAC)})
			}
			return l
		}}
	i, p := &d.ies, &d.procedures // TS 36.413 9.3.6
	i.identifier, i.serial, i.areaList, i.period, i.contents, i.concurrent, i.killAll = 111, 112, 113, 114, 119, 142, 191
	p.setup, p.write, p.kill, p.errorIndication = s1ap.ProcedureS1Setup, s1ap.ProcedureWriteReplaceWarning, s1ap.ProcedureKill, s1ap.ProcedureErrorIndication
	p.update, p.overloadStart, p.overloadStop = s1ap.ProcedureMMEConfigurationUpdate, s1ap.ProcedureOverloadStart, s1ap.ProcedureOverloadStop
	return d
}

func s1Initiative(pdu []byte) (in initiative) {
	var tas []s1ap.SupportedTA
	switch m, _ := (s1ap.Codec{Lenient: true}).Decode(pdu); m := m.(type) {
	case *s1ap.S1SetupRequest:
		in.node, tas = &cells.ENB{ID: m.GlobalENBID}, m.SupportedTAs
	case *s1ap.ENBConfigurationUpdate:
		tas = m.SupportedTAs
	case *s1ap.PWSRestartIndication, *s1ap.PWSFailureIndication:
		in.outage = true
	case *s1ap.ErrorIndication:
		in = initiative{indication: true, aboutUE: m.MMEUEID.Present || m.ENBUEID.Present, hasCause: m.Cause.Present, diagnostics: m.CriticalityDiagnostics}
	}
	for _, ta := range tas {
		for _, plmn := range ta.BroadcastPLMNs {
			in.tais = append(in.tais, cells.TAI5GS{PLMN: plmn, TAC: cells.TAC5GS(ta.TAC)})
		}
	}
	return in
}

func ng() *dialect {
	encode := func(m ngap.Message) []byte { return valid(ngap.Append(nil, m)) }
	d := &dialect{protocol: wire.NGAP, core: trace.Node{Role: trace.AMF, Name: "enbsim"}, name: ngap.Name, initiate: ngInitiative,
		spec: "TS 38.413 ", writeClause: "8.9.1", killClause: "8.9.2", abnormalClause: "8.9.1.4", setupClause: "8.7.1", indicationClause: "8.7.5.2",
		write:  func(m *s1ap.WriteReplaceWarningRequest) []byte { return encode(ngap.WriteReplaceFromS1AP(m)) },
		kill:   func(id pws.ID) []byte { return encode(&ngap.PWSCancelRequest{ID: id}) },
		update: encode(&ngap.AMFConfigurationUpdate{}), overloadStop: encode(&ngap.OverloadStop{}),
		turnAway: encode(&ngap.NGSetupFailure{Failure: ngap.Failure{Cause: ngap.CauseOMIntervention, TimeToWait: pws.Some(s1ap.Wait10s)}}),
		taiList:  func(tais []cells.TAI5GS) area.List { return area.List{TAIs5GS: tais} },
		terms:    strings.NewReplacer("ng-eNB", "ng-eNB", "an eNB", "a gNB", "eNB", "gNB", "S1", "NG", "MME", "AMF", "Kill", "PWS Cancel", "kill-all", "cancel-all")}
	i, p := &d.ies, &d.procedures // TS 38.413 9.4.7
	i.identifier, i.serial, i.areaList, i.period, i.contents, i.concurrent, i.killAll = 35, 95, 122, 87, 123, 17, 14
	p.setup, p.write, p.kill, p.errorIndication = ngap.ProcedureNGSetup, ngap.ProcedureWriteReplaceWarning, ngap.ProcedurePWSCancel, ngap.ProcedureErrorIndication
	p.update, p.overloadStart, p.overloadStop = ngap.ProcedureAMFConfigurationUpdate, ngap.ProcedureOverloadStart, ngap.ProcedureOverloadStop
	return d
}

func ngInitiative(pdu []byte) (in initiative) {
	switch m, _ := (ngap.Codec{Lenient: true}).Decode(pdu); m := m.(type) {
	case *ngap.NGSetupRequest:
		if in.node = (&cells.ENB{ID: m.GlobalRANNodeID.NgENB, NG: new(cells.NG)}); m.GlobalRANNodeID.IsGNB() {
			*in.node = cells.NewGNB(m.GlobalRANNodeID.GNB)
		}
		for _, ta := range m.SupportedTAs {
			for _, p := range ta.BroadcastPLMNs {
				in.tais = append(in.tais, cells.TAI5GS{PLMN: p.PLMN, TAC: ta.TAC})
			}
		}
	case *ngap.PWSRestartIndication, *ngap.PWSFailureIndication:
		in.outage = true
	case *ngap.ErrorIndication:
		in = initiative{indication: true, aboutUE: m.AMFUEID.Present || m.RANUEID.Present, hasCause: m.Cause.Present, diagnostics: m.CriticalityDiagnostics}
	}
	return in
}

func (d *dialect) gist(pdu []byte) wire.Digest { return d.protocol.Digest(pdu) }

// say puts one of the package's own texts in the dialect's terms.
func (d *dialect) say(text string) string { return d.terms.Replace(text) }

// vehicle returns a sound request that has every IE which is rewritten.
func vehicle() *s1ap.WriteReplaceWarningRequest {
	return &s1ap.WriteReplaceWarningRequest{WarningAreaList: area.List{EAIs: []cells.EAI{0}}, WarningMessageContents: []byte{0}}
}

// read decodes one IE on its own, as a field of a request. It is nil if the value is faulty.
func (d *dialect) read(ie ap.RawIE) *s1ap.WriteReplaceWarningRequest {
	e, _ := ap.Open(d.write(vehicle()), false)
	for i := range e.IEs {
		if e.IEs[i].ID == ie.ID {
			e.IEs[i].Value = ie.Value
		}
	}
	if g := d.gist(valid(e.Append(nil))); g.Problem == "" {
		return g.Write
	}
	return nil
}

// value is the reverse of read.
func (d *dialect) value(id ap.ProtocolIEID, m *s1ap.WriteReplaceWarningRequest) []byte {
	e, _ := ap.Open(d.write(m), false)
	for _, ie := range e.IEs {
		if ie.ID == id {
			return ie.Value
		}
	}
	return nil
}
