package sabp

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

// Cause says why a request failed (9.2.14).
type Cause uint8

// The causes.
const (
	CauseParameterNotRecognised Cause = iota
	CauseParameterValueInvalid
	CauseValidCNMessageNotIdentified
	CauseServiceAreaIdentityNotValid
	CauseUnrecognisedMessage
	CauseMissingMandatoryElement
	CauseRNCCapacityExceeded
	CauseRNCMemoryExceeded
	CauseServiceAreaBroadcastNotSupported
	CauseServiceAreaBroadcastNotOperational
	CauseMessageReferenceAlreadyUsed
	CauseUnspecifiedError
	CauseTransferSyntaxError
	CauseSemanticError
	CauseMessageNotCompatibleWithReceiverState
	CauseAbstractSyntaxErrorReject
	CauseAbstractSyntaxErrorIgnoreAndNotify
	CauseAbstractSyntaxErrorFalselyConstructedMessage
)

var causeNames = ap.BroadcastCauses("cn-message", "service-area-identity", "rnc", "service-area")

func (c Cause) String() string { return ap.Name(c, causeNames...) }

var cause = ap.Integer[Cause](0, 255)

// CauseFor returns the cause with which a Failure message or an Error Indication answers a report.
func CauseFor(r *ap.Report) Cause { return Cause(slices.Index(causeNames, ap.CauseOf(r))) }

func lacks(r *ap.Report, ids ...ap.ProtocolIEID) bool {
	return slices.ContainsFunc(r.IEs, func(d ap.IEDiagnostic) bool { return d.TypeOfError == ap.Missing && slices.Contains(ids, d.ID) })
}

// Identified reports whether a decoded request has all that its Failure message must repeat (10.3.5).
func Identified(r *ap.Report) bool {
	return !lacks(r, ieMessageIdentifier.ID, ieNewSerialNumber.ID, ieOldSerialNumber.ID, ieServiceAreas.ID)
}

// ErrorIndication reports an error that no Failure message can carry (9.1.20).
type ErrorIndication struct {
	MessageIdentifier      pws.Optional[pws.MessageIdentifier]
	SerialNumber           pws.Optional[pws.SerialNumber]
	Cause                  pws.Optional[Cause]
	CriticalityDiagnostics *ap.CriticalityDiagnostics
	Unknown                []ap.RawIE
}

// NewErrorIndication answers a report. It repeats what m, which may be nil, has of an identifier and a serial number.
func NewErrorIndication(r *ap.Report, m Message) *ErrorIndication {
	e := &ErrorIndication{Cause: pws.Some(CauseFor(r)), CriticalityDiagnostics: r.ForErrorIndication()}
	if t := TargetOf(m); t != nil && NamesMessage(r.Header.Procedure) {
		if !lacks(r, ieMessageIdentifier.ID) {
			e.MessageIdentifier = pws.Some(t.MessageIdentifier)
		}
		if !lacks(r, ieNewSerialNumber.ID, ieOldSerialNumber.ID) {
			e.SerialNumber = pws.Some(t.SerialNumber)
		}
	}
	return e
}

func (m *ErrorIndication) describe(v *ap.Visitor) {
	v.Begin(&m.Unknown)
	ap.Optional(v, ieMessageIdentifier, ap.Ignore, &m.MessageIdentifier)
	ap.Optional(v, ieSerialNumber, ap.Ignore, &m.SerialNumber)
	ap.Optional(v, ieCause, ap.Ignore, &m.Cause)
	describeDiagnostics(v, &m.CriticalityDiagnostics)
}

func describeDiagnostics(v *ap.Visitor, d **ap.CriticalityDiagnostics) {
	ap.When(v, ieDiagnostics, ap.Ignore, d, *d != nil)
}

// number gives each diagnostic the Repetition Number that 10.3.4.2 and 10.3.5 call for: which
// occurrence of the IE was not understood, or 0 for one that is missing.
func number(diagnostics []ap.IEDiagnostic, pdu []byte) {
	occurrences := map[ap.ProtocolIEID][]ap.Criticality{}
	envelope, _ := ap.Open(pdu, true)
	for _, f := range envelope.IEs {
		occurrences[f.ID] = append(occurrences[f.ID], f.Criticality)
	}
	seen := map[ap.ProtocolIEID]int{}
	for i, d := range diagnostics {
		n := 0
		if d.TypeOfError == ap.NotUnderstood {
			all := occurrences[d.ID]
			n = seen[d.ID] + 1 + max(0, slices.Index(all[min(seen[d.ID], len(all)):], d.Criticality))
			seen[d.ID] = n
		}
		diagnostics[i].Place = &ap.Place{RepetitionNumber: pws.Some(uint8(min(n, 255)))}
	}
}

// The extensions of a diagnostic.
const (
	idMessageStructure ap.ProtocolIEID = 16
	idTypeOfError      ap.ProtocolIEID = 17
)

const maxLevels = 256

var messageStructure = ap.List(ap.Type[ap.Level]{
	Read: func(r *ap.Reader, field string) ap.Level {
		repeated, tail := readPreamble(r, field)
		l := ap.Level{ID: ap.ProtocolIEID(r.Int("iE-ID", 0, 65535))}
		if repeated {
			l.RepetitionNumber = uint16(r.Int("repetitionNumber", 1, 256))
		}
		r.Tail(field, tail)
		return l
	},
	Write: func(w *per.Writer, _ string, l ap.Level) {
		writePreamble(w, l.RepetitionNumber > 0, false)
		w.Int("iE-ID", int64(l.ID), 0, 65535)
		if l.RepetitionNumber > 0 {
			w.Int("repetitionNumber", int64(l.RepetitionNumber), 1, 256)
		}
	},
}, maxLevels, 19)

// diagnostic differs from that of S1AP: its type of error is an extension, added after Release 99.
var diagnostic = ap.Type[ap.IEDiagnostic]{Read: readDiagnostic, Write: writeDiagnostic, Show: showDiagnostic}

func readDiagnostic(r *ap.Reader, field string) (d ap.IEDiagnostic) {
	var place ap.Place
	repeated, tail := readPreamble(r, field)
	d.Criticality = ap.Criticality(r.Int("iECriticality", 0, 2))
	d.ID = ap.ProtocolIEID(r.Int("iE-ID", 0, 65535))
	if repeated {
		place.RepetitionNumber = pws.Some(uint8(r.Int("repetitionNumber", 0, 255)))
	}
	r.TailWith(field, tail, func(id ap.ProtocolIEID, value per.Span) bool {
		switch id {
		case idMessageStructure:
			r.Nested(field, value, func() { place.MessageStructure = messageStructure.Read(r, "MessageStructure") })
		case idTypeOfError:
			r.Nested(field, value, func() { d.TypeOfError = ie.TypeOfError.Read(r, "TypeOfError") })
		default:
			return false
		}
		return true
	})
	if repeated || place.MessageStructure != nil {
		d.Place = &place
	}
	return d
}

func placeOf(d ap.IEDiagnostic) ap.Place {
	if d.Place == nil {
		return ap.Place{}
	}
	return *d.Place
}

func writeDiagnostic(w *per.Writer, field string, d ap.IEDiagnostic) {
	place := placeOf(d)
	writePreamble(w, place.RepetitionNumber.Present, true)
	w.Int("iECriticality", int64(d.Criticality), 0, 2)
	w.Int("iE-ID", int64(d.ID), 0, 65535)
	if place.RepetitionNumber.Present {
		w.Int("repetitionNumber", int64(place.RepetitionNumber.Value), 0, 255)
	}
	w.Count(field, 1+min(1, len(place.MessageStructure)), 1, 65535)
	if len(place.MessageStructure) > 0 {
		mark := ap.BeginField(w, idMessageStructure, ap.Ignore)
		messageStructure.Write(w, "MessageStructure", place.MessageStructure)
		w.End(mark)
	}
	mark := ap.BeginField(w, idTypeOfError, ap.Ignore)
	ie.TypeOfError.Write(w, "TypeOfError", d.TypeOfError)
	w.End(mark)
}

func showDiagnostic(field string, d ap.IEDiagnostic) ap.Node {
	n, place := ie.Diagnostic.Show(field, d), placeOf(d)
	if place.RepetitionNumber.Present {
		n.Value += fmt.Sprintf(", repetition %d", place.RepetitionNumber.Value)
	}
	for _, l := range slices.Backward(place.MessageStructure) {
		if n.Value += fmt.Sprintf(", in IE %d", l.ID); l.RepetitionNumber > 0 {
			n.Value += fmt.Sprintf(" (repetition %d)", l.RepetitionNumber)
		}
	}
	return n
}
