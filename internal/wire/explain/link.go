package explain

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// protocol explains the PDUs of a link.
type protocol struct{ *wire.Protocol }

// Of returns the format of a protocol's PDUs.
func Of(p *wire.Protocol) *Format { return &Format{name: p.Name, link: p, decode: protocol{p}.decode} }

var reactions = [...]string{
	ap.Refuse:   "refuses it, with a failure message or an Error Indication",
	ap.Indicate: "answers with an Error Indication",
	ap.Drop:     "drops it and sends nothing",
}

func (p protocol) decode(r *Result, pdu []byte, o Options) {
	fields, report := p.Receive(pdu, o.Options)
	d := p.Digest(pdu)
	if r.Name = d.Name; report.Fault == ap.UnknownProcedure && p.Foreign != nil && p.Foreign(report.Header.MessageType) {
		if r.Verdict, r.fit = PassedOver, possible; wellFormed(pdu) {
			r.fit = plausible
		}
		return
	}
	r.Summary, r.Notes = d.Result(nil), report.Notes
	if d.Advice != "" {
		r.Notes = append(r.Notes, d.Advice)
	}
	if d.Area != "" {
		r.Summary = strings.TrimSuffix("for "+d.Area+"; "+r.Summary, "; ")
	}
	if report.Fault != ap.NoFault {
		r.Verdict, r.Errors, r.Reaction = Refused, report.Errors, reactions[p.Action(&report)]
		r.Cause, r.Clause = ap.CauseOf(&report), p.Clause(&report)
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
		if _, report := p.Receive(pdu, other.Options); report.Fault == ap.NoFault {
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
			nodes, report := p.Receive(alone, o.Options)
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

func linkFormats() (list []Format) {
	for _, p := range wire.Protocols {
		list = append(list, *Of(p))
	}
	return list
}
