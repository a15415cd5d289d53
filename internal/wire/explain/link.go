package explain

import (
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
	fields, report := p.Read(pdu, o.Options)
	d := p.Salvage(pdu)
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
		if p.Refusal != nil {
			r.Cause = p.Refusal(pdu, &report)
		}
		p.advise(r, pdu, o)
	}
	r.Notes = append(r.Notes, d.Hints()...)
	known := len(slices.DeleteFunc(slices.Clone(fields), func(n ap.Node) bool { return strings.HasPrefix(n.Name, "IE ") }))
	switch {
	case r.Verdict == Accepted && known == len(fields):
		r.fit = certain
	case 2*known > len(fields):
		r.fit = likely
	case known > 0 && 2*known == len(fields) && wellFormed(pdu):
		r.fit = halfKnown
	case wellFormed(pdu):
		r.fit = possible
	}
	r.explain(fields)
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

func linkFormats() (list []Format) {
	for _, p := range wire.Protocols {
		list = append(list, *Of(p))
	}
	return list
}
