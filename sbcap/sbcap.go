// Package sbcap encodes and decodes SBc-AP (TS 29.168, Release 18), which a CBC
// speaks to an MME or a PWS-IWF, and applies its clause 4.5 to what it reads.
//
// A decoded message shares its octet strings with the PDU. IEs that are not
// interpreted stay in its Unknown field, and encoding puts them back.
// The types that the protocols have in common, such as Report, are named in package s1ap.
package sbcap

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/s1ap"
)

// Message is a pointer to one of this package's messages.
type Message interface {
	Type() s1ap.MessageType
	describe(*ap.Visitor)
}

// The procedures.
const (
	ProcedureWriteReplaceWarning s1ap.ProcedureCode = iota
	ProcedureStopWarning
	ProcedureErrorIndication
	ProcedureWriteReplaceWarningIndication
	ProcedureStopWarningIndication
	ProcedurePWSRestartIndication
	ProcedurePWSFailureIndication
)

var protocol = ap.Protocol[Message]{
	ErrorIndication: ProcedureErrorIndication,
	Extensible:      true,
	PlainErrors:     true,
	TypeOf:          Message.Type,
	Describe:        Message.describe,
	Procedures: []ap.Procedure[Message]{
		ap.NewProcedure(ProcedureWriteReplaceWarning, ap.Reject, 0,
			ap.Define[Message, WriteReplaceWarningRequest]("Write-Replace Warning Request"),
			ap.Define[Message, WriteReplaceWarningResponse]("Write-Replace Warning Response")),
		ap.NewProcedure(ProcedureStopWarning, ap.Reject, 0,
			ap.Define[Message, StopWarningRequest]("Stop Warning Request"),
			ap.Define[Message, StopWarningResponse]("Stop Warning Response")),
		ap.NewProcedure(ProcedureErrorIndication, ap.Ignore, 0, ap.Define[Message, ErrorIndication]("Error Indication")),
		ap.NewProcedure(ProcedureWriteReplaceWarningIndication, ap.Ignore, 0, ap.Define[Message, WriteReplaceWarningIndication]("Write-Replace Warning Indication")),
		ap.NewProcedure(ProcedureStopWarningIndication, ap.Ignore, 0, ap.Define[Message, StopWarningIndication]("Stop Warning Indication")),
		ap.NewProcedure(ProcedurePWSRestartIndication, ap.Ignore, 0, ap.Define[Message, PWSRestartIndication]("PWS Restart Indication")),
		ap.NewProcedure(ProcedurePWSFailureIndication, ap.Ignore, 0, ap.Define[Message, PWSFailureIndication]("PWS Failure Indication")),
	},
}

// Codec encodes and decodes as a particular node does. The zero value is a strict node of Release 15 or later.
type Codec struct {
	// Release 8 counts the number of broadcasts from 1, so the same octets mean one
	// more, and marks Cause ignore. Later IEs and procedures are still comprehended.
	Release s1ap.Release
	// Lenient accepts, with a note, IEs out of order and empty flags.
	Lenient bool
}

// Decode reads a PDU. The message is nil if its bytes cannot be read or its procedure is unknown.
func (c Codec) Decode(pdu []byte) (Message, s1ap.Report) { return protocol.Decode(pdu, ap.Options(c)) }

// Append encodes a message at the end of dst. On an error, which names the field, it returns dst as it was.
func (c Codec) Append(dst []byte, m Message) ([]byte, error) {
	return protocol.Append(dst, m, ap.Options(c))
}

// Decode reads a PDU, and fails if a strict receiver would not act on it.
func Decode(pdu []byte) (Message, error) { return ap.Strictly(Codec{}.Decode(pdu)) }

// Append encodes a message at the end of dst, as Release 15 and later do.
func Append(dst []byte, m Message) ([]byte, error) { return Codec{}.Append(dst, m) }

// ActionFor applies clause 4.5 to a report.
func ActionFor(r *s1ap.Report) s1ap.Action { return protocol.Action(r) }

// Clause returns the clause that governs a report's fault. 4.5 is laid out as clause 10 of TS 36.413 is, but for two subclauses.
func Clause(r *s1ap.Report) string {
	clause := strings.TrimPrefix(ap.ClauseOf(r, ProcedureErrorIndication), "10")
	return "TS 29.168 4.5" + cmp.Or(map[string]string{".3.4.1A": ".3.4.2", ".3.4.2": ".3.4.3"}[clause], clause)
}

// Name returns the name of a message type, known or not.
func Name(t s1ap.MessageType) string { return protocol.Name(t) }

// Show returns a message's IEs as a tree.
func Show(m Message) s1ap.Node { return protocol.Show(m) }

// Specs lists the IEs that a message of m's type may have, in the order of the specification.
func Specs(m Message) []s1ap.Spec { return protocol.Specs(m) }

// Format shows the fields under %+v, and otherwise the ID.
func (m Warning) Format(f fmt.State, verb rune)                       { words.Format(f, verb, m) }
func (m Kill) Format(f fmt.State, verb rune)                          { words.Format(f, verb, m) }
func (m Response) Format(f fmt.State, verb rune)                      { words.Format(f, verb, m) }
func (m WriteReplaceWarningRequest) Format(f fmt.State, verb rune)    { words.Format(f, verb, m) }
func (m StopWarningRequest) Format(f fmt.State, verb rune)            { words.Format(f, verb, m) }
func (m WriteReplaceWarningIndication) Format(f fmt.State, verb rune) { words.Format(f, verb, m) }
func (m StopWarningIndication) Format(f fmt.State, verb rune)         { words.Format(f, verb, m) }
