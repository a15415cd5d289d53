package sbcap

import (
	"slices"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Cause says whether a request was accepted, or why not (4.3.4.3.2).
type Cause uint8

// The causes.
const (
	CauseMessageAccepted Cause = iota
	CauseParameterNotRecognised
	CauseParameterValueInvalid
	CauseValidMessageNotIdentified
	CauseTrackingAreaNotValid
	CauseUnrecognisedMessage
	CauseMissingMandatoryElement
	CauseMMECapacityExceeded
	CauseMMEMemoryExceeded
	CauseWarningBroadcastNotSupported
	CauseWarningBroadcastNotOperational
	CauseMessageReferenceAlreadyUsed
	CauseUnspecifiedError
	CauseTransferSyntaxError
	CauseSemanticError
	CauseMessageNotCompatibleWithReceiverState
	CauseAbstractSyntaxErrorReject
	CauseAbstractSyntaxErrorIgnoreAndNotify
	CauseAbstractSyntaxErrorFalselyConstructedMessage
)

var causeNames = append([]string{"message-accepted"}, ap.BroadcastCauses("message", "tracking-area", "mme", "warning")...)

func (c Cause) String() string { return ap.Name(c, causeNames...) }

// CauseFor returns the cause with which an Error Indication answers a report.
func CauseFor(r *s1ap.Report) Cause { return Cause(slices.Index(causeNames, ap.CauseOf(r))) }

// RefusalFor returns the cause with which a response refuses a faulty request.
func RefusalFor(r *s1ap.Report) Cause {
	switch {
	case r.Fault != ap.RejectedIE:
		return CauseFor(r)
	case slices.ContainsFunc(r.IEs, func(d ap.IEDiagnostic) bool { return d.TypeOfError == ap.Missing }):
		return CauseMissingMandatoryElement
	}
	return CauseParameterNotRecognised
}

// Identified reports whether a decoded message had both its Message Identifier and its Serial Number.
// A request without them cannot be given a response.
func Identified(pdu []byte) bool {
	e, err := ap.Open(pdu, true)
	has := func(id ap.ProtocolIEID) bool {
		return slices.ContainsFunc(e.IEs, func(f s1ap.RawIE) bool { return f.ID == id && !f.Extension })
	}
	return err == nil && has(ieMessageIdentifier.ID) && has(ieSerialNumber.ID)
}

// ErrorIndication reports an error that no response can carry (4.3.3B).
type ErrorIndication struct {
	Cause                  pws.Optional[Cause]
	CriticalityDiagnostics *s1ap.CriticalityDiagnostics
	Unknown                []s1ap.RawIE
}

// NewErrorIndication returns the Error Indication that answers a report.
func NewErrorIndication(r *s1ap.Report) *ErrorIndication {
	return &ErrorIndication{Cause: pws.Some(CauseFor(r)), CriticalityDiagnostics: r.ForErrorIndication()}
}

// Type implements Message.
func (*ErrorIndication) Type() s1ap.MessageType { return ap.Initiating(ProcedureErrorIndication) }

func (m *ErrorIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Optional(v, ieCause, ap.Ignore, &m.Cause)
	ap.When(v, ieDiagnostics, ap.Ignore, &m.CriticalityDiagnostics, m.CriticalityDiagnostics != nil)
}
