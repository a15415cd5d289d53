// Package ap is what S1AP, NGAP, SBc-AP and SABP share: the PDU, the IE container,
// and the handling of unknown, missing and misplaced IEs by criticality (TS 36.413 10).
//
// A message describes its IEs once, in a method that calls Mandatory, Optional
// and their kin on a Visitor. That method encodes, decodes, prints and lists it.
package ap

import (
	"fmt"

	"github.com/enbsim/enbsim/internal/wire/per"
)

// Criticality tells a receiver what to do with an item that it does not comprehend.
type Criticality uint8

// The criticalities, in ASN.1 order.
const (
	Reject Criticality = iota
	Ignore
	Notify
)

func (c Criticality) String() string { return Name(c, "reject", "ignore", "notify") }

// Kind is the alternative of the PDU, which Criticality Diagnostics calls the triggering message.
type Kind uint8

// The kinds of message, in ASN.1 order.
const (
	InitiatingMessage Kind = iota
	SuccessfulOutcome
	UnsuccessfulOutcome
)

func (k Kind) String() string {
	return Name(k, "initiating-message", "successful-outcome", "unsuccessful-outcome", "outcome")
}

// Name returns the name of an enumerated value, or its number if it has none.
func Name[T ~uint8](v T, names ...string) string {
	if int(v) < len(names) {
		return names[v]
	}
	return fmt.Sprint(uint8(v))
}

// ProcedureCode identifies an elementary procedure.
type ProcedureCode uint8

// ProtocolIEID identifies an IE within a protocol.
type ProtocolIEID uint16

// MessageType says which message of which procedure a PDU is.
type MessageType struct {
	Procedure ProcedureCode
	Kind      Kind
}

// Initiating, Successful and Unsuccessful return the types of a procedure's messages.
func Initiating(p ProcedureCode) MessageType   { return MessageType{p, InitiatingMessage} }
func Successful(p ProcedureCode) MessageType   { return MessageType{p, SuccessfulOutcome} }
func Unsuccessful(p ProcedureCode) MessageType { return MessageType{p, UnsuccessfulOutcome} }

// Header is what precedes a message in its PDU.
type Header struct {
	MessageType
	Criticality Criticality
}

// Release is a 3GPP release. The zero value is the latest that enbsim knows.
type Release uint8

// Has reports whether a node of this release knows what was added in release added.
func (r Release) Has(added Release) bool { return r == 0 || r >= added }

// RawIE is an IE whose value is left encoded.
type RawIE struct {
	ID          ProtocolIEID
	Criticality Criticality
	Value       []byte
	// Position is its index in the container, so that encoding puts it back where it was.
	Position int
	// Extension says that it belongs in the extension container, which S1AP messages lack.
	Extension bool
}

// Node is a decoded field, for people to read.
type Node struct {
	Name     string `json:"name"`
	Value    string `json:"value,omitempty"`
	Children []Node `json:"children,omitempty"`
}

// Leaf returns a node with no children.
func Leaf[T any](name string, value T) Node { return Node{Name: name, Value: fmt.Sprint(value)} }

// Type is the codec of an ASN.1 type. Its functions get the name of the field, for errors and nodes.
type Type[T any] struct {
	Read  func(r *Reader, field string) T
	Write func(w *per.Writer, field string, v T)
	Show  func(field string, v T) Node
}

// IE is an IE's id, name and type within one protocol.
type IE[T any] struct {
	ID   ProtocolIEID
	Name string
	Type Type[T]
}

// NewIE defines an IE.
func NewIE[T any](id ProtocolIEID, name string, t Type[T]) *IE[T] { return &IE[T]{id, name, t} }
