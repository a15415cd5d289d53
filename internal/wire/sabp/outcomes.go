package sabp

import (
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Outcome is the content of every Complete and Failure message. Each carries the fields of its own procedure.
type Outcome struct {
	// ID is that of the request's Target.
	pws.ID
	Failures               []FailedArea
	Counts                 []Count   // Write-Replace, Kill and Message Status Query
	Loadings               []Loading // Load Query
	ServiceAreas           []SAI     // Reset
	CriticalityDiagnostics *ap.CriticalityDiagnostics
	Unknown                []ap.RawIE
}

func (o *Outcome) outcome() *Outcome { return o }

// OutcomeIn returns the content of m if it is a Complete or a Failure message, and otherwise nil.
func OutcomeIn(m Message) *Outcome {
	if response, ok := m.(interface{ outcome() *Outcome }); ok {
		return response.outcome()
	}
	return nil
}

// Respond returns the answer to a request: its Failure message if any area failed, and otherwise its Complete.
func Respond(request Message, o Outcome) Message {
	kind := ap.SuccessfulOutcome
	if len(o.Failures) > 0 {
		kind = ap.UnsuccessfulOutcome
	}
	m := Protocol.Procedures[request.Type().Procedure].Messages[kind].New()
	*OutcomeIn(m) = o
	return m
}

// The outcomes of the five procedures that have them (9.1.4 to 9.1.17).
type (
	WriteReplaceComplete       struct{ Outcome }
	WriteReplaceFailure        struct{ Outcome }
	KillComplete               struct{ Outcome }
	KillFailure                struct{ Outcome }
	LoadQueryComplete          struct{ Outcome }
	LoadQueryFailure           struct{ Outcome }
	MessageStatusQueryComplete struct{ Outcome }
	MessageStatusQueryFailure  struct{ Outcome }
	ResetComplete              struct{ Outcome }
	ResetFailure               struct{ Outcome }
)

// describeComplete names the list and the diagnostics that end every Complete message.
func describeComplete[T any](v *ap.Visitor, o *Outcome, of *ap.IE[[]T], list *[]T) {
	ap.Mandatory(v, of, ap.Reject, list)
	describeDiagnostics(v, &o.CriticalityDiagnostics)
}

// describePartial is describeComplete for a Failure message, where the list is optional.
func describePartial[T any](v *ap.Visitor, o *Outcome, of *ap.IE[[]T], c ap.Criticality, list *[]T) {
	ap.When(v, of, c, list, len(*list) > 0)
	describeDiagnostics(v, &o.CriticalityDiagnostics)
}

func (o *Outcome) describeCounted(v *ap.Visitor, serial *ap.IE[pws.SerialNumber]) {
	v.Begin(&o.Unknown)
	describeID(v, &o.ID, serial)
	describeComplete(v, o, ieCounts, &o.Counts)
}

func (o *Outcome) describeFailed(v *ap.Visitor, serial *ap.IE[pws.SerialNumber]) {
	v.Begin(&o.Unknown)
	describeID(v, &o.ID, serial)
	ap.Mandatory(v, ieFailures, ap.Reject, &o.Failures)
	describePartial(v, o, ieCounts, ap.Ignore, &o.Counts)
}

func (m *WriteReplaceComplete) describe(v *ap.Visitor)       { m.describeCounted(v, ieNewSerialNumber) }
func (m *WriteReplaceFailure) describe(v *ap.Visitor)        { m.describeFailed(v, ieNewSerialNumber) }
func (m *KillComplete) describe(v *ap.Visitor)               { m.describeCounted(v, ieOldSerialNumber) }
func (m *KillFailure) describe(v *ap.Visitor)                { m.describeFailed(v, ieOldSerialNumber) }
func (m *MessageStatusQueryComplete) describe(v *ap.Visitor) { m.describeCounted(v, ieOldSerialNumber) }

// Only here does the Failure List come before the serial number.
func (m *MessageStatusQueryFailure) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieMessageIdentifier, ap.Reject, &m.MessageIdentifier)
	ap.Mandatory(v, ieFailures, ap.Reject, &m.Failures)
	ap.Mandatory(v, ieOldSerialNumber, ap.Reject, &m.SerialNumber)
	describePartial(v, &m.Outcome, ieCounts, ap.Ignore, &m.Counts)
}

func (m *LoadQueryComplete) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeComplete(v, &m.Outcome, ieLoadings, &m.Loadings)
}

func (m *LoadQueryFailure) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieFailures, ap.Reject, &m.Failures)
	describePartial(v, &m.Outcome, ieLoadings, ap.Ignore, &m.Loadings)
}

func (m *ResetComplete) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	describeComplete(v, &m.Outcome, ieServiceAreas, &m.ServiceAreas)
}

// The table of 9.1.17 marks the Service Areas List ignore; the ASN.1 prevails (9.2.0).
func (m *ResetFailure) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Mandatory(v, ieFailures, ap.Reject, &m.Failures)
	describePartial(v, &m.Outcome, ieServiceAreas, ap.Reject, &m.ServiceAreas)
}

func (*WriteReplaceComplete) Type() ap.MessageType { return ap.Successful(ProcedureWriteReplace) }
func (*WriteReplaceFailure) Type() ap.MessageType  { return ap.Unsuccessful(ProcedureWriteReplace) }
func (*KillComplete) Type() ap.MessageType         { return ap.Successful(ProcedureKill) }
func (*KillFailure) Type() ap.MessageType          { return ap.Unsuccessful(ProcedureKill) }
func (*LoadQueryComplete) Type() ap.MessageType    { return ap.Successful(ProcedureLoadStatusEnquiry) }
func (*LoadQueryFailure) Type() ap.MessageType     { return ap.Unsuccessful(ProcedureLoadStatusEnquiry) }
func (*ResetComplete) Type() ap.MessageType        { return ap.Successful(ProcedureReset) }
func (*ResetFailure) Type() ap.MessageType         { return ap.Unsuccessful(ProcedureReset) }

func (*MessageStatusQueryComplete) Type() ap.MessageType {
	return ap.Successful(ProcedureMessageStatusQuery)
}

func (*MessageStatusQueryFailure) Type() ap.MessageType {
	return ap.Unsuccessful(ProcedureMessageStatusQuery)
}
