package send

import (
	"errors"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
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
	sent, _ := codec.Decode(pdu)
	r := Request{Protocol: wire.SBcAP, PDU: pdu, Peer: trace.Node{Role: trace.MME, Name: "MME"},
		Judge: judgeSBcAP(codec, pdu), Complain: complainSBcAP, Note: wire.SBcAP.Digest(pdu).Advice, awaited: awaitedBy(sent)}
	if release == 8 { // later IEs are read whatever the release
		r.Options.SBcRelease = release
	}
	if f.RAT != "" || f.GNB != "" {
		r.Peer = trace.Node{Role: trace.AMF, Name: "PWS-IWF"}
	}
	if strings.EqualFold(f.RAT, "eutra") {
		r.Note = wire.NoRATSelector + "; send it again with --rat nr for those"
	}
	return r, p.err
}

func (f *Flags) sbcMessage(p *parser, release ap.Release, indications bool) sbcap.Message {
	plmn := parse(p, "--plmn", f.PLMN, cells.ParsePLMN)
	delivery := sbcap.Delivery{SendIndication: indications, OMCID: parse(p, "--omc-id", f.OMCID, octets(1, sbcap.MaxOMCID))}
	var where area.List
	var node pws.Optional[cells.GlobalRANNodeID]
	enb := optional(p, "--enb", f.ENB, func(s string) (cells.GlobalENBID, error) { return parseENB(s, plmn) })
	if f.RAT != "" || f.GNB != "" {
		node, enb = f.address5GS(p, plmn, enb, &delivery), pws.Optional[cells.GlobalENBID]{}
	} else {
		where = area.List{Cells: f.ecgis(p, plmn, enb), TAIs: parseList(p, "--tais", f.TAIs, cells.ParseTAI), EAIs: parseList(p, "--eais", f.EAIs, cells.ParseEAI)}
		if delivery.ListOfTAIs = where.TAIs; len(f.ListOfTAIs) > 0 {
			delivery.ListOfTAIs = parseList(p, "--list-of-tais", f.ListOfTAIs, cells.ParseTAI)
		}
	}
	if f.Stop || f.StopAll {
		return &sbcap.StopWarningRequest{Delivery: delivery, Kill: sbcap.Kill{ID: f.id(p), WarningAreaList: where, KillAllWarningMessages: f.StopAll}}
	}
	m := sbcap.WriteReplaceFromS1AP(f.warning(p))
	m.Delivery, m.WarningAreaList, m.GlobalENBID, m.GlobalRANNodeID = delivery, where, enb, node
	m.WarningAreaCoordinates = f.coordinates(p)
	if release == 8 && m.NumberOfBroadcastsRequested == 0 {
		p.fail("--broadcasts", errors.New("0 cannot be sent with --sbc-release 8, which counts from 1"))
	}
	if longest := sbcap.MaxRepetitionPeriod; m.RepetitionPeriod > s1ap.MaxRepetitionPeriod && (release != 8 || m.RepetitionPeriod > longest) {
		m.RepetitionPeriod, m.ExtendedRepetitionPeriod = s1ap.MaxRepetitionPeriod, pws.Some(m.RepetitionPeriod)
	}
	return m
}

func (f *Flags) ecgis(p *parser, plmn cells.PLMN, enb pws.Optional[cells.GlobalENBID]) []cells.ECGI {
	return parseList(p, "--cells", f.Cells, func(s string) (cells.ECGI, error) { return parseCell(s, plmn, enb) })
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
		if report.HasHeader && report.Header.MessageType == ap.Initiating(sbcap.ProcedureErrorIndication) {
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

// complainSBcAP applies clause 4.5, as a CBC.
func complainSBcAP(pdu []byte) []byte {
	m, report := sbcap.Codec{}.Decode(pdu)
	switch m.(type) {
	case *sbcap.WriteReplaceWarningRequest, *sbcap.StopWarningRequest:
		report.Unsupported(sbcap.Name(m.Type()))
	}
	if action := sbcap.ActionFor(&report); action == ap.Proceed || action == ap.Drop {
		return nil
	}
	complaint, _ := sbcap.Append(nil, sbcap.NewErrorIndication(&report)) // a report always fits
	return complaint
}

// splitPLMN takes the PLMN off the front of an identity, if it has one.
func splitPLMN(s string, fallback cells.PLMN) (cells.PLMN, []string) {
	parts := strings.Split(s, "/")
	if p, err := cells.ParsePLMN(parts[0]); err == nil && len(parts) > 1 {
		return p, parts[1:]
	}
	return fallback, parts
}

// enbID reads an eNB's id, and the name of its kind unless that is macro.
func enbID(parts []string) (cells.ENBID, bool) {
	value, ok := cells.ParseNumber(parts[0])
	for kind := cells.Macro; ok && kind <= cells.LongMacro; kind++ {
		if (len(parts) == 1 && kind == cells.Macro || len(parts) == 2 && parts[1] == kind.String()) && value>>kind.Bits() == 0 {
			return cells.ENBID{Kind: kind, Value: uint32(value)}, true
		}
	}
	return cells.ENBID{}, false
}

func parseENB(s string, fallback cells.PLMN) (cells.GlobalENBID, error) {
	plmn, parts := splitPLMN(s, fallback)
	id, ok := enbID(parts)
	if !ok {
		return cells.GlobalENBID{}, fmt.Errorf("%q is not an eNB; write a 20-bit id as in 411 or 001-01/411, or add /home, /short_macro or /long_macro", s)
	}
	return cells.GlobalENBID{PLMN: plmn, ENB: id}, nil
}

// parseCell reads 411/1, 411/long_macro/1, 411/home or a whole identity in hex. A cell of the one eNB that is named has that eNB's kind of id.
func parseCell(s string, fallback cells.PLMN, named pws.Optional[cells.GlobalENBID]) (cells.ECGI, error) {
	plmn, parts := splitPLMN(s, fallback)
	if len(parts) == 2 && parts[1] == cells.Home.String() {
		parts = append(parts, "0")
	}
	last := len(parts) - 1
	number, ok := cells.ParseNumber(parts[last])
	if ok && last == 0 && strings.HasPrefix(strings.ToLower(parts[0]), "0x") && number <= uint64(cells.MaxCellIdentity) {
		return cells.ECGI{PLMN: plmn, Cell: cells.CellIdentity(number)}, nil
	}
	id, valid := enbID(parts[:max(last, 1)])
	if value, isNumber := cells.ParseNumber(parts[0]); isNumber && last == 1 && named.Present && named.Value.PLMN == plmn && uint64(named.Value.ENB.Value) == value {
		id, valid = named.Value.ENB, true
	}
	if !ok || !valid || last == 0 || number >= uint64(id.Capacity()) {
		return cells.ECGI{}, fmt.Errorf("%q is not a cell; write a macro eNB's id and the cell's, up to 255, as in 411/1 or 001-01/411/1; "+
			"for other eNBs write 411/short_macro/1, 411/long_macro/1 or 411/home, or the 28 bits as in 0x0019b01", s)
	}
	return cells.ECGI{PLMN: plmn, Cell: id.Cell(uint32(number))}, nil
}
