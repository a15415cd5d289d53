package ap

import (
	"errors"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// Procedure is an elementary procedure of a protocol whose messages are M.
type Procedure[M any] struct {
	Code        ProcedureCode
	Criticality Criticality
	Since       Release
	// Messages are indexed by Kind; those that the procedure lacks are zero.
	Messages [3]Message[M]
}

// Message is a message's name and constructor.
type Message[M any] struct {
	Name string
	New  func() M
	none M // a nil pointer of its type
}

// Define returns the message whose values are *T, which must be an M.
func Define[M, T any](name string) Message[M] {
	return Message[M]{name, func() M { return any(new(T)).(M) }, any((*T)(nil)).(M)}
}

// NewProcedure returns a procedure with its messages, in the order of their kinds.
func NewProcedure[M any](code ProcedureCode, c Criticality, since Release, messages ...Message[M]) Procedure[M] {
	p := Procedure[M]{Code: code, Criticality: c, Since: since}
	copy(p.Messages[:], messages)
	return p
}

// Options are the ways in which receivers and senders differ.
type Options struct {
	Release Release
	// Lenient accepts, with a note, IEs out of order, empty flags and names with forbidden characters.
	Lenient bool
}

// Protocol is the codec of one application protocol.
type Protocol[M comparable] struct {
	Procedures      []Procedure[M]
	ErrorIndication ProcedureCode
	// Extensible says that messages have an optional extension container after their IEs.
	// PlainErrors says that Error Indication lacks it all the same.
	Extensible, PlainErrors bool
	TypeOf                  func(M) MessageType
	Describe                func(M, *Visitor)
	// Foreign names a procedure that the protocol defines and enbsim does not implement. It may be nil.
	Foreign func(ProcedureCode) string
}

func (p *Protocol[M]) find(t MessageType) *Procedure[M] {
	for i := range p.Procedures {
		if proc := &p.Procedures[i]; proc.Code == t.Procedure && t.Kind <= UnsuccessfulOutcome && proc.Messages[t.Kind].New != nil {
			return proc
		}
	}
	return nil
}

// isNil also finds a nil pointer that is held in the interface.
func (p *Protocol[M]) isNil(m M) bool {
	if m == *new(M) {
		return true
	}
	t := p.TypeOf(m)
	return m == p.find(t).Messages[t.Kind].none
}

// Strictly returns a decoded message, or why a receiver would not act on it.
func Strictly[M any](m M, r Report) (none M, err error) {
	if err = r.Err(); err != nil {
		return none, err
	}
	return m, nil
}

// Name returns the name of a message type, known or not.
func (p *Protocol[M]) Name(t MessageType) string {
	if proc := p.find(t); proc != nil {
		return proc.Messages[t.Kind].Name
	}
	if p.Foreign != nil {
		if name := p.Foreign(t.Procedure); name != "" {
			return fmt.Sprintf("%s (procedure %d, %s)", name, t.Procedure, t.Kind)
		}
	}
	return fmt.Sprintf("procedure %d (%s)", t.Procedure, t.Kind)
}

// Decode reads a PDU as a receiver does. The message is the zero M after a
// transfer syntax error or an unknown procedure; after another Fault it holds the IEs that could be read.
func (p *Protocol[M]) Decode(pdu []byte, o Options) (M, Report) {
	return p.DecodeInto(pdu, o, pws.Optional[M]{})
}

// DecodeInto is Decode, into spare if that is present. It must be empty, and of the type in the PDU's header.
func (p *Protocol[M]) DecodeInto(pdu []byte, o Options, spare pws.Optional[M]) (m M, report Report) {
	r := per.NewReader(per.Span{Bytes: pdu}, per.Aligned)
	var body per.Span
	report.Header, body, report.HasHeader = readHeader(&r)
	if !r.OK() {
		report.failf(TransferSyntax, "%v", r.Err())
		return m, report
	}
	proc := p.find(report.Header.MessageType)
	if proc == nil || !o.Release.Has(proc.Since) {
		report.Unsupported(p.Name(report.Header.MessageType))
		return m, report
	}
	if report.Header.Criticality != proc.Criticality {
		report.notef("the procedure is marked %s where the specification says %s", report.Header.Criticality, proc.Criticality)
	}
	v := acquire(decoding, o)
	defer v.release()
	var err error
	if v.fields, err = readBody(v.fields, body, p.Extensible && !(p.PlainErrors && proc.Code == p.ErrorIndication)); err != nil {
		report.failf(TransferSyntax, "%v", err)
		return m, report
	}
	decoded := spare.Value
	if !spare.Present {
		decoded = proc.Messages[report.Header.Kind].New()
	}
	v.report = report
	v.survey()
	p.Describe(decoded, v)
	v.finishDecoding()
	if v.report.Fault == TransferSyntax {
		return m, v.report
	}
	return decoded, v.report
}

// Action applies clause 10 to a report.
func (p *Protocol[M]) Action(r *Report) Action {
	h := r.Header
	switch {
	case r.HasHeader && h.MessageType == MessageType{p.ErrorIndication, InitiatingMessage}: // 10.5
		if r.Fault != NoFault {
			return Drop
		}
		return Proceed
	case r.Fault == UnknownProcedure && h.Criticality == Ignore:
		return Drop
	case r.Fault >= UnknownProcedure:
		return Indicate
	case r.Fault != NoFault && h.Kind != InitiatingMessage:
		return Drop
	case r.Fault != NoFault:
		return Refuse
	case len(r.IEs) > 0 && (h.Kind != InitiatingMessage || p.find(MessageType{h.Procedure, SuccessfulOutcome}) == nil):
		return ProceedAndIndicate
	}
	return Proceed
}

// Append encodes a message. On an error it returns dst as it was given.
func (p *Protocol[M]) Append(dst []byte, m M, o Options) ([]byte, error) {
	if p.isNil(m) {
		return dst, errors.New("the message is nil")
	}
	t := p.TypeOf(m)
	v := acquire(encoding, o)
	defer v.release()
	v.w = per.NewWriter(dst, per.Aligned)
	body := v.w.BeginAfter(uint32(t.Kind)<<21 | uint32(t.Procedure)<<8 | uint32(p.find(t).Criticality)<<6)
	v.w.Bits(0, 8)
	v.counts[0] = v.w.Uint16()
	p.Describe(m, v)
	v.finishEncoding(p.Extensible)
	v.w.End(body)
	return v.w.Bytes()
}

// Show returns a message's IEs as a tree.
func (p *Protocol[M]) Show(m M) Node {
	if p.isNil(m) {
		return Node{}
	}
	v := &Visitor{mode: showing}
	p.Describe(m, v)
	for _, ie := range *v.unknown {
		name := fmt.Sprintf("IE %d (%s)", ie.ID, ie.Criticality)
		if i := slices.IndexFunc(v.specs, func(s Spec) bool { return s.ID == ie.ID }); i >= 0 {
			name = v.specs[i].Name
		}
		v.nodes = append(v.nodes, Node{Name: name, Value: fmt.Sprintf("%x", ie.Value)})
	}
	return Node{Name: p.Name(p.TypeOf(m)), Children: v.nodes}
}

// Specs lists the IEs that a message of m's type may have, in order.
func (p *Protocol[M]) Specs(m M) []Spec {
	if p.isNil(m) {
		return nil
	}
	v := &Visitor{mode: showing}
	p.Describe(m, v)
	return v.specs
}
