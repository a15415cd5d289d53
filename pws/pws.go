// Package pws holds the fields of a warning that every interface carries
// unchanged from the CBC to the handset (TS 23.041 9.3 and 9.4.1.2).
package pws

import "fmt"

// MessageIdentifier names the source and type of a warning.
type MessageIdentifier uint16

// SerialNumber tells apart the warnings that share a MessageIdentifier.
type SerialNumber uint16

func (s SerialNumber) String() string { return fmt.Sprintf("0x%04x", uint16(s)) }

// ID identifies a warning: duplicates and Kill compare all 32 bits.
type ID struct {
	MessageIdentifier MessageIdentifier
	SerialNumber      SerialNumber
}

func (id ID) String() string { return fmt.Sprintf("%d/%s", id.MessageIdentifier, id.SerialNumber) }

// WarningType is the ETWS type in the top 7 bits, then the user alert and popup flags.
type WarningType uint16

// SecurityInfoSize is the length in octets of the Warning Security Information.
const SecurityInfoSize = 50

// DataCodingScheme gives the alphabet and language of the contents (TS 23.038 5).
type DataCodingScheme uint8

// Seconds is a repetition period.
type Seconds uint32

// Limits of the Warning Message Contents and the Warning Area Coordinates, in octets.
const (
	MaxContents    = 9600
	MaxCoordinates = 1024
)

// Optional is a field that a message may leave out. The zero value is absent.
type Optional[T any] struct {
	Value   T
	Present bool
}

// Some returns a present value.
func Some[T any](v T) Optional[T] { return Optional[T]{Value: v, Present: true} }

// Or returns the value, or fallback if it is absent.
func (o Optional[T]) Or(fallback T) T {
	if o.Present {
		return o.Value
	}
	return fallback
}
