// Package ngap encodes and decodes the NGAP messages (TS 38.413, Release 17) of
// the warning and management procedures, and applies clause 10 to what it reads.
//
// A decoded message shares its octet strings with the PDU. IEs that are not
// interpreted stay in its Unknown field, and encoding puts them back.
// The types that the protocols have in common, such as Report, are named in package s1ap.
package ngap

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// Message is a pointer to one of this package's messages.
type Message interface {
	Type() s1ap.MessageType
	describe(*ap.Visitor)
}

// Codec encodes and decodes as a particular node does. The zero value is strict.
type Codec struct {
	// Lenient accepts, with a note, IEs out of order, empty flags and names with forbidden characters.
	// It also sends such a name for a RAN node.
	Lenient bool
}

// Decode reads a PDU. The message is nil if its bytes cannot be read or its procedure is unknown.
func (c Codec) Decode(pdu []byte) (Message, s1ap.Report) {
	return protocol.Decode(pdu, ap.Options{Lenient: c.Lenient})
}

// Append encodes a message at the end of dst. On an error, which names the field, it returns dst as it was.
func (c Codec) Append(dst []byte, m Message) ([]byte, error) {
	return protocol.Append(dst, m, ap.Options{Lenient: c.Lenient})
}

// Decoder spares a busy receiver an allocation for each warning request. The zero value is ready.
type Decoder struct {
	Codec  Codec
	write  WriteReplaceWarningRequest
	cancel PWSCancelRequest
}

// Decode is Codec.Decode, except that the message is valid only until the next call.
func (d *Decoder) Decode(pdu []byte) (Message, s1ap.Report) {
	var spare pws.Optional[Message]
	switch {
	case len(pdu) < 2 || pdu[0] != 0: // not an initiating message
	case s1ap.ProcedureCode(pdu[1]) == ProcedureWriteReplaceWarning:
		d.write, spare = WriteReplaceWarningRequest{}, pws.Some[Message](&d.write)
	case s1ap.ProcedureCode(pdu[1]) == ProcedurePWSCancel:
		d.cancel, spare = PWSCancelRequest{}, pws.Some[Message](&d.cancel)
	}
	return protocol.DecodeInto(pdu, ap.Options{Lenient: d.Codec.Lenient}, spare)
}

// Decode reads a PDU, and fails if a strict receiver would not act on it.
func Decode(pdu []byte) (Message, error) { return ap.Strictly(Codec{}.Decode(pdu)) }

// Append encodes a message at the end of dst.
func Append(dst []byte, m Message) ([]byte, error) { return Codec{}.Append(dst, m) }

// ActionFor applies clause 10 to a report. Its clauses are numbered as in TS 36.413.
func ActionFor(r *s1ap.Report) s1ap.Action { return protocol.Action(r) }

// Name returns the name of a message type, whether this package implements it or not.
func Name(t s1ap.MessageType) string { return protocol.Name(t) }

// Show returns a message's IEs as a tree, which is empty for a nil message.
func Show(m Message) s1ap.Node { return protocol.Show(m) }

// Specs lists the IEs that a message of m's type may have, in the order of the specification. A nil message has none.
func Specs(m Message) []s1ap.Spec { return protocol.Specs(m) }

// Format shows the fields under %+v, and otherwise the ID.
func (m WriteReplaceWarningRequest) Format(f fmt.State, verb rune)  { words.Format(f, verb, m) }
func (m WriteReplaceWarningResponse) Format(f fmt.State, verb rune) { words.Format(f, verb, m) }
func (m PWSCancelRequest) Format(f fmt.State, verb rune)            { words.Format(f, verb, m) }
func (m PWSCancelResponse) Format(f fmt.State, verb rune)           { words.Format(f, verb, m) }
