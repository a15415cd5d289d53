// Package sabp encodes and decodes SABP (TS 25.419, Release 16), which a CBC
// speaks to an RNC, and applies its clause 10 to what it reads.
//
// A decoded message shares its octet strings with the PDU. IEs that are not
// interpreted stay in its Unknown field, and encoding puts them back.
package sabp

import "github.com/enbsim/enbsim/internal/wire/ap"

// Message is a pointer to one of this package's messages.
type Message interface {
	Type() ap.MessageType
	describe(*ap.Visitor)
}

// The procedures. Restart comes before Reset in the ASN.1, unlike in the tables.
const (
	ProcedureWriteReplace ap.ProcedureCode = iota
	ProcedureKill
	ProcedureLoadStatusEnquiry
	ProcedureMessageStatusQuery
	ProcedureRestartIndication
	ProcedureReset
	ProcedureFailureIndication
	ProcedureErrorIndication
)

// Protocol names, shows and judges the messages. Its procedures are in the order of their codes.
var Protocol = ap.Protocol[Message]{
	ErrorIndication: ProcedureErrorIndication,
	Extensible:      true,
	TypeOf:          Message.Type,
	Describe:        Message.describe,
	Procedures: []ap.Procedure[Message]{
		ap.NewProcedure(ProcedureWriteReplace, ap.Reject, 0,
			ap.Define[Message, WriteReplace]("Write-Replace"),
			ap.Define[Message, WriteReplaceComplete]("Write-Replace Complete"),
			ap.Define[Message, WriteReplaceFailure]("Write-Replace Failure")),
		ap.NewProcedure(ProcedureKill, ap.Reject, 0,
			ap.Define[Message, Kill]("Kill"),
			ap.Define[Message, KillComplete]("Kill Complete"),
			ap.Define[Message, KillFailure]("Kill Failure")),
		ap.NewProcedure(ProcedureLoadStatusEnquiry, ap.Reject, 0,
			ap.Define[Message, LoadQuery]("Load Query"),
			ap.Define[Message, LoadQueryComplete]("Load Query Complete"),
			ap.Define[Message, LoadQueryFailure]("Load Query Failure")),
		ap.NewProcedure(ProcedureMessageStatusQuery, ap.Reject, 0,
			ap.Define[Message, MessageStatusQuery]("Message Status Query"),
			ap.Define[Message, MessageStatusQueryComplete]("Message Status Query Complete"),
			ap.Define[Message, MessageStatusQueryFailure]("Message Status Query Failure")),
		ap.NewProcedure(ProcedureRestartIndication, ap.Ignore, 0, ap.Define[Message, Restart]("Restart")),
		ap.NewProcedure(ProcedureReset, ap.Reject, 0,
			ap.Define[Message, Reset]("Reset"),
			ap.Define[Message, ResetComplete]("Reset Complete"),
			ap.Define[Message, ResetFailure]("Reset Failure")),
		ap.NewProcedure(ProcedureFailureIndication, ap.Ignore, 0, ap.Define[Message, Failure]("Failure")),
		ap.NewProcedure(ProcedureErrorIndication, ap.Ignore, 0, ap.Define[Message, ErrorIndication]("Error Indication")),
	},
}

// Codec encodes and decodes as a particular node does. The zero value is a strict one.
type Codec struct {
	// Lenient accepts, with a note, IEs out of order.
	Lenient bool
}

// Decode reads a PDU. The message is nil if its bytes cannot be read or its procedure is unknown.
func (c Codec) Decode(pdu []byte) (Message, ap.Report) {
	m, report := Protocol.Decode(pdu, ap.Options{Lenient: c.Lenient})
	if len(report.IEs) > 0 {
		number(report.IEs, pdu)
	}
	return m, report
}

// Append encodes a message at the end of dst. On an error, which names the field, it returns dst as it was.
func Append(dst []byte, m Message) ([]byte, error) { return Protocol.Append(dst, m, ap.Options{}) }

// Clause returns the clause that governs a report's fault.
func Clause(r *ap.Report) string { return "TS 25.419 " + ap.ClauseOf(r, Protocol.ErrorIndication) }
