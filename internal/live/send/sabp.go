package send

import (
	"errors"
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// SABP builds the request for an RNC.
func (f *Flags) SABP() (Request, error) {
	var p parser
	pdu := parse(&p, "--raw", f.Raw, parseHex)
	if f.Raw == "" {
		if m := f.sabpMessage(&p); p.err == nil {
			pdu, p.err = sabp.Append(nil, m)
		}
	}
	return Request{Protocol: wire.SABP, PDU: pdu, Peer: trace.Node{Role: trace.RNC, Name: "RNC"}, Judge: judgeSABP(pdu), Complain: complainSABP}, p.err
}

func (f *Flags) sabpMessage(p *parser) sabp.Message {
	plmn := parse(p, "--plmn", f.PLMN, cells.ParsePLMN)
	t := sabp.Target{ServiceAreas: parseList(p, "--service-areas", f.ServiceAreas, func(s string) (sabp.SAI, error) { return sabp.ParseSAI(s, plmn) })}
	if len(t.ServiceAreas) == 0 {
		p.fail("--service-areas", errors.New("a request to an RNC needs at least one, as in 1/2"))
	}
	switch {
	case f.Load:
		return &sabp.LoadQuery{Target: t}
	case f.Reset:
		return &sabp.Reset{Target: t}
	}
	switch t.ID = f.id(p); {
	case f.Stop:
		return &sabp.Kill{Target: t}
	case f.Status:
		return &sabp.MessageStatusQuery{Target: t}
	}
	w, old := f.warning(p), optional(p, "--old-serial", f.OldSerial, parseUint16)
	m := &sabp.WriteReplace{Target: t, OldSerialNumber: pws.Optional[pws.SerialNumber]{Value: pws.SerialNumber(old.Value), Present: old.Present},
		Category: optional(p, "--category", f.Category, parseCategory), RepetitionPeriod: max(1, w.RepetitionPeriod),
		NumberOfBroadcastsRequested: w.NumberOfBroadcastsRequested, DataCodingScheme: w.DataCodingScheme.Value,
		Content: sabp.Content{Octets: w.WarningMessageContents}, WarningType: w.WarningType, PagingETWS: w.WarningType.Present,
		WarningSecurityInfo: w.WarningSecurityInfo}
	if w.RepetitionPeriod > sabp.MaxRepetitionPeriod || w.RepetitionPeriod == 0 && w.NumberOfBroadcastsRequested != 1 {
		p.fail("--period", fmt.Errorf("in SABP it is 1s to %ds", sabp.MaxRepetitionPeriod))
	}
	if f.Text == "" {
		if m.OmitContent(); !m.PagingETWS {
			p.fail("--text", errors.New("a Write-Replace needs it, or --warning-type"))
		}
	}
	return m
}

func parseCategory(s string) (sabp.Category, error) {
	for c := range sabp.CategoryDefault + 1 {
		if c.String() == s {
			return c, nil
		}
	}
	return 0, fmt.Errorf("%q is not high, normal, background or default", s)
}

// judgeSABP takes an outcome with the request's procedure and message, or an Error Indication, as its answer.
func judgeSABP(request []byte) func([]byte) Verdict {
	asked, sent := sabp.Codec{}.Decode(request)
	return func(pdu []byte) Verdict {
		m, report := sabp.Codec{Lenient: true}.Decode(pdu)
		if _, ok := m.(*sabp.ErrorIndication); ok {
			return Refused
		}
		switch o, t := sabp.OutcomeIn(m), sabp.TargetOf(asked); {
		case o == nil || m.Type().Procedure != sent.Header.Procedure || t != nil && t.ID != o.ID:
			return NoAnswer
		case report.Err() != nil || len(o.Failures) > 0:
			return Refused
		}
		return Accepted
	}
}

// complainSABP applies clause 10 of TS 25.419, as a CBC.
func complainSABP(pdu []byte) []byte {
	m, report := sabp.Codec{}.Decode(pdu)
	if action := sabp.Protocol.Action(&report); action == ap.Proceed || action == ap.Drop {
		return nil
	}
	complaint, _ := sabp.Append(nil, sabp.NewErrorIndication(&report, m)) // a report always fits
	return complaint
}
