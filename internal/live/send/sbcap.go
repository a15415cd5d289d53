package send

import (
	"errors"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// SBcAP builds the request for an MME or a PWS-IWF. indications asks it for the nodes' results.
func (f *Flags) SBcAP(release ap.Release, indications bool) (Request, error) {
	var p parser
	codec := sbcap.Codec{Release: release}
	pdu := parse(&p, "--raw", f.Raw, parseHex)
	if f.Raw == "" {
		m := f.sbcMessage(&p, release, indications)
		if p.err == nil {
			pdu, p.err = codec.Append(nil, m)
		}
	}
	r := Request{Protocol: wire.SBcAP, PDU: pdu, Judge: judgeSBcAP(codec, pdu), Note: wire.SBcAP.Digest(pdu).Advice}
	if strings.EqualFold(f.RAT, "eutra") {
		r.Note = wire.NoRATSelector + "; send it again with --rat nr for those"
	}
	return r, p.err
}

func (f *Flags) sbcMessage(p *parser, release ap.Release, indications bool) sbcap.Message {
	plmn := parse(p, "--plmn", f.PLMN, cells.ParsePLMN)
	delivery := sbcap.Delivery{SendIndication: indications, OMCID: parse(p, "--omc-id", f.OMCID, parseOMCID)}
	var where area.List
	var node pws.Optional[cells.GlobalRANNodeID]
	enb := optional(p, "--enb", f.ENB, func(s string) (cells.GlobalENBID, error) { return parseENB(s, plmn) })
	if f.RAT != "" || f.GNB != "" {
		node, enb = f.address5GS(p, plmn, enb, &delivery), pws.Optional[cells.GlobalENBID]{}
	} else {
		where = area.List{Cells: f.ecgis(p, plmn), TAIs: parseList(p, "--tais", f.TAIs, cells.ParseTAI), EAIs: parseList(p, "--eais", f.EAIs, cells.ParseEAI)}
		if delivery.ListOfTAIs = where.TAIs; len(f.ListOfTAIs) > 0 {
			delivery.ListOfTAIs = parseList(p, "--list-of-tais", f.ListOfTAIs, cells.ParseTAI)
		}
	}
	if f.Stop || f.StopAll {
		return &sbcap.StopWarningRequest{Delivery: delivery, Kill: sbcap.Kill{ID: f.id(p), WarningAreaList: where, KillAllWarningMessages: f.StopAll}}
	}
	m := sbcap.WriteReplaceFromS1AP(f.warning(p))
	m.Delivery, m.WarningAreaList, m.GlobalENBID, m.GlobalRANNodeID = delivery, where, enb, node
	if release == 8 && m.NumberOfBroadcastsRequested == 0 {
		p.fail("--broadcasts", errors.New("0 cannot be sent with --sbc-release 8, which counts from 1"))
	}
	if longest := sbcap.MaxRepetitionPeriod; m.RepetitionPeriod > s1ap.MaxRepetitionPeriod && (release != 8 || m.RepetitionPeriod > longest) {
		m.RepetitionPeriod, m.ExtendedRepetitionPeriod = s1ap.MaxRepetitionPeriod, pws.Some(m.RepetitionPeriod)
	}
	return m
}

func (f *Flags) ecgis(p *parser, plmn cells.PLMN) []cells.ECGI {
	return parseList(p, "--cells", f.Cells, func(s string) (cells.ECGI, error) { return scenario.ParseMacroCell(s, plmn) })
}

// judgeSBcAP takes a response with the request's procedure and warning, or an Error Indication, as its answer.
func judgeSBcAP(codec sbcap.Codec, request []byte) func([]byte) Verdict {
	var id pws.Optional[pws.ID]
	m, sent := codec.Decode(request)
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		id = pws.Some(m.ID)
	case *sbcap.StopWarningRequest:
		id = pws.Some(m.ID)
	}
	return func(pdu []byte) Verdict {
		m, report := sbcap.Codec{Lenient: true}.Decode(pdu)
		if _, ok := m.(*sbcap.ErrorIndication); ok {
			return Refused
		}
		switch r := sbcap.ResponseIn(m); {
		case r == nil || m.Type().Procedure != sent.Header.Procedure || id.Or(r.ID) != r.ID:
			return NoAnswer
		case report.Err() != nil || r.Cause != sbcap.CauseMessageAccepted:
			return Refused
		}
		return Accepted
	}
}

// splitPLMN takes the PLMN off the front of an identity, if it has one.
func splitPLMN(s string, fallback cells.PLMN) (cells.PLMN, []string) {
	parts := strings.Split(s, "/")
	if p, err := cells.ParsePLMN(parts[0]); err == nil && len(parts) > 1 {
		return p, parts[1:]
	}
	return fallback, parts
}

func parseENB(s string, fallback cells.PLMN) (cells.GlobalENBID, error) {
	plmn, parts := splitPLMN(s, fallback)
	value, ok := cells.ParseNumber(parts[0])
	for kind := cells.Macro; ok && kind <= cells.LongMacro; kind++ {
		if (len(parts) == 1 && kind == cells.Macro || len(parts) == 2 && parts[1] == kind.String()) && value>>kind.Bits() == 0 {
			return cells.GlobalENBID{PLMN: plmn, ENB: cells.ENBID{Kind: kind, Value: uint32(value)}}, nil
		}
	}
	return cells.GlobalENBID{}, fmt.Errorf("%q is not an eNB; write a 20-bit id as in 411 or 001-01/411, or add /home, /short_macro or /long_macro", s)
}

func parseOMCID(s string) ([]byte, error) {
	id, err := parseHex(s)
	if len(id) > sbcap.MaxOMCID {
		err = fmt.Errorf("%d octets are too many; the most is %d", len(id), sbcap.MaxOMCID)
	}
	return id, err
}
