// Package s1ap encodes and decodes the S1AP messages (TS 36.413, Release 17) of
// the warning and management procedures, and applies clause 10 to what it reads.
//
// A decoded message shares its octet strings with the PDU. IEs that are not
// interpreted stay in its Unknown field, and encoding puts them back.
package s1ap

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Message is a pointer to one of this package's messages.
type Message interface {
	Type() MessageType
	describe(*ap.Visitor)
}

type (
	// MessageType is a ProcedureCode and a Kind.
	MessageType = ap.MessageType
	// ProcedureCode identifies an elementary procedure.
	ProcedureCode = ap.ProcedureCode
	// Kind tells a request from its outcomes.
	Kind = ap.Kind
	// Criticality tells a receiver what to do with an item that it does not comprehend.
	Criticality = ap.Criticality
	// ProtocolIEID identifies an IE.
	ProtocolIEID = ap.ProtocolIEID
	// RawIE is an IE left encoded: its ID, Criticality, Value, and Position in the message. Leave its Extension false.
	RawIE = ap.RawIE
	// CriticalityDiagnostics names a procedure and the IEs of it that were unknown or missing (9.2.1.21).
	CriticalityDiagnostics = ap.CriticalityDiagnostics
	// IEDiagnostic is an IE's Criticality, ID and TypeOfError in CriticalityDiagnostics.
	// S1AP has no field for its Place: decoding leaves that nil, and encoding ignores it.
	IEDiagnostic = ap.IEDiagnostic
	// TypeOfError says whether an IE was NotUnderstood or Missing.
	TypeOfError = ap.TypeOfError
	// Place is the type of IEDiagnostic.Place, which only SABP carries (TS 25.419 9.2.17).
	Place = ap.Place
	// Level is an entry of a Place's MessageStructure.
	Level = ap.Level
	// Release is a 3GPP release. The zero value is Release 17.
	Release = ap.Release
	// Report is what a receiver found in a PDU: its Header if HasHeader, the worst Fault, the Errors
	// that explain it, the unknown and missing IEs, and Notes on the oddities that were accepted.
	// Its Err method is nil if the message may be acted on, and Clause says what governs the Fault.
	// ForResponse and ForErrorIndication return the diagnostics for an answer.
	Report = ap.Report
	// Header is the MessageType and Criticality that precede a message in its PDU.
	Header = ap.Header
	// Fault is the class of error that ends a procedure.
	Fault = ap.Fault
	// Action is what clause 10 has a receiver do with a PDU.
	Action = ap.Action
	// Node is a decoded field for people to read: a Name, a Value and Children.
	Node = ap.Node
	// Spec is a row of a message's table of IEs: its ID, Name and Criticality, and whether it is Mandatory.
	Spec = ap.Spec
)

// Values of Criticality, Kind, TypeOfError, Fault and Action.
const (
	Reject = ap.Reject
	Ignore = ap.Ignore
	Notify = ap.Notify

	InitiatingMessage   = ap.InitiatingMessage
	SuccessfulOutcome   = ap.SuccessfulOutcome
	UnsuccessfulOutcome = ap.UnsuccessfulOutcome

	NotUnderstood = ap.NotUnderstood
	Missing       = ap.Missing

	NoFault            = ap.NoFault
	RejectedIE         = ap.RejectedIE         // an IE marked reject is unknown or missing (10.3.4.2, 10.3.5)
	FalselyConstructed = ap.FalselyConstructed // IEs are repeated or out of order (10.3.6)
	UnknownProcedure   = ap.UnknownProcedure   // 10.3.4.1
	TransferSyntax     = ap.TransferSyntax     // 10.2

	Proceed            = ap.Proceed            // act on the message
	ProceedAndIndicate = ap.ProceedAndIndicate // act on it, and send Error Indication too
	Refuse             = ap.Refuse             // send the failure message if there is one, otherwise Error Indication
	Indicate           = ap.Indicate           // send Error Indication
	Drop               = ap.Drop               // send nothing
)

// Codec encodes and decodes as a particular node does. The zero value is a strict node of Release 17.
type Codec struct {
	// Release 8 allows a Repetition Period of 4096, and comprehends no later IE or procedure.
	Release Release
	// Lenient accepts, with a note, IEs out of order, empty flags and names with forbidden characters.
	// It also sends such a name for an eNB.
	Lenient bool
}

// Decode reads a PDU. The message is nil if its bytes cannot be read or its procedure is unknown.
func (c Codec) Decode(pdu []byte) (Message, Report) { return protocol.Decode(pdu, ap.Options(c)) }

// Append encodes a message at the end of dst. On an error, which names the field, it returns dst as it was.
func (c Codec) Append(dst []byte, m Message) ([]byte, error) {
	return protocol.Append(dst, m, ap.Options(c))
}

// Decoder spares a busy receiver an allocation for each warning request. The zero value is ready.
type Decoder struct {
	Codec Codec
	write WriteReplaceWarningRequest
	kill  KillRequest
}

// Decode is Codec.Decode, except that the message is valid only until the next call.
func (d *Decoder) Decode(pdu []byte) (Message, Report) {
	var spare pws.Optional[Message]
	switch {
	case len(pdu) < 2 || pdu[0] != 0: // not an initiating message
	case ProcedureCode(pdu[1]) == ProcedureWriteReplaceWarning:
		d.write, spare = WriteReplaceWarningRequest{}, pws.Some[Message](&d.write)
	case ProcedureCode(pdu[1]) == ProcedureKill:
		d.kill, spare = KillRequest{}, pws.Some[Message](&d.kill)
	}
	return protocol.DecodeInto(pdu, ap.Options(d.Codec), spare)
}

// Decode reads a PDU, and fails if a strict receiver would not act on it.
func Decode(pdu []byte) (Message, error) { return ap.Strictly(Codec{}.Decode(pdu)) }

// Append encodes a message at the end of dst, as Release 17 does.
func Append(dst []byte, m Message) ([]byte, error) { return Codec{}.Append(dst, m) }

// ActionFor applies clause 10 to a report.
func ActionFor(r *Report) Action { return protocol.Action(r) }

// Name returns the name of a message type, whether this package implements it or not.
func Name(t MessageType) string { return protocol.Name(t) }

// Show returns a message's IEs as a tree, which is empty for a nil message.
func Show(m Message) Node { return protocol.Show(m) }

// Specs lists the IEs that a message of m's type may have, in the order of the specification. A nil message has none.
func Specs(m Message) []Spec { return protocol.Specs(m) }

// Format shows the fields under %+v, and otherwise the ID.
func (m WriteReplaceWarningRequest) Format(f fmt.State, verb rune)  { words.Format(f, verb, m) }
func (m WriteReplaceWarningResponse) Format(f fmt.State, verb rune) { words.Format(f, verb, m) }
func (m KillRequest) Format(f fmt.State, verb rune)                 { words.Format(f, verb, m) }
func (m KillResponse) Format(f fmt.State, verb rune)                { words.Format(f, verb, m) }
