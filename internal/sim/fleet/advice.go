package fleet

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// advice finds requests that are legal but that phones do not show as meant. An eNB never
// interprets the identifier or the contents, so this is said here, once for all the copies of a request.
type advice struct {
	terms   *terms.Terms
	pdu     []byte
	at      cells.Time
	request *s1ap.WriteReplaceWarningRequest // nil if pdu is something else
	found   []trace.Decision
	told    []string // the reasons that the sink has had for pdu
	history history
}

// advise adds to the outcome what is wrong with the request that led to it.
func (f *Fleet) advise(r Request, o *Outcome) {
	t := terms.Of(&f.config.Network.ENBs()[0])
	if r.ENBs != nil {
		t = terms.Of(&f.config.Network.ENBs()[r.ENBs[0]])
	}
	a := f.advised[t]
	if a == nil {
		a = &advice{terms: t}
		f.advised[t] = a
	}
	if !bytes.Equal(r.PDU, a.pdu) || f.now-a.at >= cells.Second {
		a.read(r.PDU, f.now)
	}
	if a.request == nil {
		return
	}
	found := a.found
	if d, ok := a.history.add(f.config.Network, a.request, r, o, f.now); ok {
		found = append(slices.Clip(found), d)
	}
	for _, d := range found {
		d.At, d.Node, d.Warning, d.Attention = f.now, r.From, pws.Some(a.request.ID), true
		if o.Reasons = AddTallied(o.Reasons, Tallied{d, 1}); !slices.Contains(a.told, d.Reason) {
			a.told = append(a.told, d.Reason)
			f.config.Sink.Decision(d)
		}
	}
}

func (a *advice) read(pdu []byte, now cells.Time) {
	a.pdu, a.at, a.request, a.found, a.told = append(a.pdu[:0], pdu...), now, nil, nil, nil
	m, t := a.decode(), a.terms
	if m == nil {
		return
	}
	a.request = m
	say := func(reason, clause, text string) {
		a.found = append(a.found, trace.Decision{Reason: reason, Clause: clause, Text: text})
	}
	switch id := m.MessageIdentifier; {
	case m.WarningMessageContents == nil:
	case cbs.IsCMAS(id) && !m.ConcurrentWarningMessage:
		say(observe.NotConcurrent, "TS 23.041 9.4.1.2.2", fmt.Sprintf("%d is a CMAS identifier but the concurrent indicator is absent, so it goes in %s and replaces every other warning; "+
			"a handset that supports only CMAS reads %s and misses it; set the indicator", id, t.Secondary, t.CMAS))
	case cbs.IsETWS(id) && m.ConcurrentWarningMessage:
		say(observe.ETWSConcurrent, "TS 23.041 9.4.1.2.2", fmt.Sprintf("%d is an ETWS identifier but the concurrent indicator is set, so the text goes in %s; "+
			"a handset that supports only ETWS reads %s and misses it; leave the indicator out", id, t.CMAS, t.Secondary))
	}
	for _, f := range cbs.Inspect(m.MessageIdentifier, m.DataCodingScheme.Value, m.WarningMessageContents) {
		// Without a scheme there is no way to read the text, and the eNB says that none goes out.
		if m.DataCodingScheme.Present || f.Fault == cbs.NotAWarning || f.Fault == cbs.NotCBData {
			say(string(f.Fault), f.Clause, f.Text)
		}
	}
}

// decode returns nil unless the PDU is a Write-Replace Warning Request that a node might act on.
func (a *advice) decode() *s1ap.WriteReplaceWarningRequest {
	if a.terms == terms.ENB {
		decoded, report := s1ap.Codec{Lenient: true}.Decode(a.pdu)
		if m, ok := decoded.(*s1ap.WriteReplaceWarningRequest); ok && report.Err() == nil {
			return m
		}
		return nil
	}
	decoded, report := ngap.Codec{Lenient: true}.Decode(a.pdu)
	if m, ok := decoded.(*ngap.WriteReplaceWarningRequest); ok && report.Err() == nil {
		return m.S1AP()
	}
	return nil
}

// has reports whether an eNB made a decision for the reason.
func (o *Outcome) has(reason enb.Reason) bool {
	return slices.ContainsFunc(o.Reasons, func(t Tallied) bool { return t.Reason == reason.String() })
}
