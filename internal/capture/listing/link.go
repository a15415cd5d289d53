package listing

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
)

// protocol is what differs between the protocols that nodes speak.
type protocol struct {
	id trace.Protocol
	// receive decodes as the options say. The fields are nil if the bytes cannot be read.
	receive func(pdu []byte, o Options) ([]ap.Node, ap.Report)
	clause  func(*ap.Report) string
	action  func(*ap.Report) ap.Action
	// foreign reports whether a message is defined and is not implemented. It may be nil.
	foreign func(ap.MessageType) bool
}

var protocols = [...]protocol{
	trace.S1AP: {trace.S1AP, func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, s1ap.Codec{Release: o.Release, Lenient: o.Lenient}.Decode, s1ap.Show)
	}, func(r *ap.Report) string { return "TS 36.413 " + r.Clause() }, s1ap.ActionFor, foreignS1AP},
	trace.SBcAP: {trace.SBcAP, func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, sbcap.Codec{Release: o.SBcRelease, Lenient: o.Lenient}.Decode, sbcap.Show)
	}, sbcap.Clause, sbcap.ActionFor, nil},
	trace.SABP: {trace.SABP, func(pdu []byte, o Options) ([]ap.Node, ap.Report) {
		return received(pdu, sabp.Codec{Lenient: o.Lenient}.Decode, sabp.Show)
	}, sabp.Clause, sabp.ActionFor, nil},
}

func received[M comparable](pdu []byte, decode func([]byte) (M, ap.Report), show func(M) ap.Node) ([]ap.Node, ap.Report) {
	var none M
	m, report := decode(pdu)
	if m == none {
		return nil, report
	}
	return show(m).Children, report
}

// foreignS1AP is false for an outcome that an implemented procedure does not have.
func foreignS1AP(t ap.MessageType) bool {
	empty, err := ap.Envelope{Header: ap.Header{MessageType: ap.MessageType{Procedure: t.Procedure}}}.Append(nil)
	_, report := s1ap.Codec{}.Decode(empty)
	return err == nil && s1ap.Defined(t.Procedure) && report.Fault == ap.UnknownProcedure
}

func linkFormats() (list []Format) {
	for _, p := range protocols {
		list = append(list, Format{name: p.id.String(), link: pws.Some(p.id), decode: p.decode})
	}
	return list
}

var reactions = [...]string{
	ap.Refuse:   "refuses it, with a failure message or an Error Indication",
	ap.Indicate: "answers with an Error Indication",
	ap.Drop:     "drops it and sends nothing",
}

func (p protocol) decode(r *Result, pdu []byte, o Options) {
	fields, report := p.receive(pdu, o)
	d := wire.Of(p.id, pdu)
	if r.Name = d.Name; report.Fault == ap.UnknownProcedure && p.foreign != nil && p.foreign(report.Header.MessageType) {
		if r.Verdict, r.fit = PassedOver, possible; wellFormed(pdu) {
			r.fit = plausible
		}
		return
	}
	r.Summary, r.Notes = d.Result(nil), report.Notes
	if d.Area != "" {
		r.Summary = strings.TrimSuffix("for "+d.Area+"; "+r.Summary, "; ")
	}
	if report.Fault != ap.NoFault {
		r.Verdict, r.Errors, r.Reaction = Refused, report.Errors, reactions[p.action(&report)]
		r.Cause, r.Clause = ap.CauseOf(&report), p.clause(&report)
		p.advise(r, pdu, o)
	}
	if fields == nil && report.HasHeader {
		fields = p.salvage(pdu, report.Header, o)
	}
	known := len(slices.DeleteFunc(slices.Clone(fields), func(n ap.Node) bool { return strings.HasPrefix(n.Name, "IE ") }))
	switch {
	case r.Verdict == Accepted && known == len(fields):
		r.fit = certain
	case 2*known > len(fields):
		r.fit = likely
	case wellFormed(pdu):
		r.fit = possible
	}
	r.explain(dropAbsent(fields, &report))
}

func wellFormed(pdu []byte) bool {
	_, err := ap.Open(pdu, true)
	return err == nil
}

// advise names an option with which a refused PDU is accepted.
func (p protocol) advise(r *Result, pdu []byte, o Options) {
	lenient, old, oldSBc := o, o, o
	lenient.Lenient, old.Release, oldSBc.SBcRelease = true, 8, 8
	for i, other := range []Options{lenient, old, oldSBc} {
		if _, report := p.receive(pdu, other); report.Fault == ap.NoFault {
			r.notef("it is accepted with %s", [...]string{"--lenient", "--release 8", "--sbc-release 8"}[i])
			return
		}
	}
}

// dropAbsent removes the zero values that stand for missing mandatory IEs.
func dropAbsent(fields []ap.Node, report *ap.Report) []ap.Node {
	remarks := strings.Join(slices.Concat(report.Errors, report.Notes), "\n")
	return slices.DeleteFunc(fields, func(n ap.Node) bool { return strings.Contains(remarks, "("+n.Name+") is missing") })
}

// salvage reads the IEs of an undecodable PDU one by one, and shows in hex those that fail.
func (p protocol) salvage(pdu []byte, h ap.Header, o Options) (fields []ap.Node) {
	const most = 64
	ies := leadingIEs(pdu)
	if e, _ := ap.Open(pdu, true); len(e.IEs) > len(ies) {
		ies = e.IEs
	}
	for _, ie := range ies[:min(len(ies), most)] {
		var read []ap.Node
		ie.Position = 0
		if alone, err := (ap.Envelope{Header: h, IEs: []ap.RawIE{ie}}).Append(nil); err == nil {
			nodes, report := p.receive(alone, o)
			read = dropAbsent(nodes, &report)
		}
		if len(read) == 0 {
			read = []ap.Node{{Name: fmt.Sprintf("IE %d (%s)", ie.ID, ie.Criticality), Value: hex.EncodeToString(ie.Value)}}
		}
		fields = append(fields, read...)
	}
	return fields
}

// leadingIEs returns the whole IEs at the start of a PDU whose lengths do not add up, as when it is cut short.
func leadingIEs(pdu []byte) (ies []ap.RawIE) {
	const header = 3 // of the PDU, of its container and of each IE
	length := func(b []byte) (size int, rest []byte) {
		switch {
		case len(b) < header+2 || b[header] >= 0xc0:
			return 0, nil
		case b[header] < 0x80:
			return int(b[header]), b[header+1:]
		}
		return int(binary.BigEndian.Uint16(b[header:]) & 0x3fff), b[header+2:]
	}
	_, b := length(pdu)
	for b = b[min(len(b), header):]; ; {
		size, rest := length(b)
		if rest == nil || size > len(rest) || ap.Criticality(b[2]>>6) > ap.Notify {
			return ies
		}
		ies = append(ies, ap.RawIE{ID: ap.ProtocolIEID(binary.BigEndian.Uint16(b)), Criticality: ap.Criticality(b[2] >> 6), Value: rest[:size]})
		b = rest[size:]
	}
}
