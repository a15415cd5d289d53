// Package wire describes each protocol that nodes speak, once. Captures, decode, transports, logs
// and reports look a Protocol up here, and name none. The packages below it are the codecs.
package wire

import (
	"bufio"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/internal/wire/ap"
)

// Protocol is an application protocol between network nodes. Its values are compared by address.
type Protocol struct {
	// Name is how files and flags have it, and Title how people do.
	Name, Title string
	Port        uint16
	PPID        uint32
	// Bearer is the clause that gives the PPID, if SCTP carries it.
	Bearer string
	// Stream is how TCP carries it, and nil if SCTP does.
	Stream *Stream
	// Dissector is empty if Wireshark finds the protocol only by its PPID.
	Dissector string
	// LinkType is the private pcap link type in which srsRAN writes its bare PDUs, or 0.
	LinkType uint16
	// Causes names those with which a receiver refuses a request.
	Causes []string

	// Receive decodes as the options say. The fields are nil if the bytes cannot be read.
	Receive func(pdu []byte, o Options) ([]ap.Node, ap.Report)
	// Clause governs a report's fault, and Action is what it has a receiver do.
	Clause func(*ap.Report) string
	Action func(*ap.Report) ap.Action
	// Refusal names the cause with which a faulty PDU is answered. It is nil if that is always ap.CauseOf.
	Refusal func(pdu []byte, r *ap.Report) string
	// Foreign reports whether a message is defined and is not implemented. It may be nil.
	Foreign func(ap.MessageType) bool
	// Digest sums a PDU up. The result may share its memory.
	Digest func(pdu []byte) Digest
}

func (p *Protocol) String() string { return p.Name }

// Stream is the framing of a protocol on TCP.
type Stream struct {
	// Size returns the length of the PDU that b begins with, or 0 if more is to come.
	Size   func(b []byte) (int, error)
	Split  bufio.SplitFunc
	MaxPDU int
}

// Options say how receivers behave.
type Options struct {
	Release, SBcRelease ap.Release
	Lenient             bool
}

// Protocols are all that enbsim speaks.
var Protocols = []*Protocol{S1AP, SBcAP, SABP, NGAP}

// Find returns the first protocol that fits, or nil.
func Find(fits func(*Protocol) bool) *Protocol {
	if i := slices.IndexFunc(Protocols, fits); i >= 0 {
		return Protocols[i]
	}
	return nil
}

func received[M comparable](pdu []byte, decode func([]byte) (M, ap.Report), show func(M) ap.Node) ([]ap.Node, ap.Report) {
	m, report := decode(pdu)
	return show(m).Children, report
}

// foreign returns a test that is false for an outcome which an implemented procedure does not have.
func foreign[M any](decode func([]byte) (M, ap.Report), defined func(ap.ProcedureCode) bool) func(ap.MessageType) bool {
	return func(t ap.MessageType) bool {
		empty, err := ap.Envelope{Header: ap.Header{MessageType: ap.Initiating(t.Procedure)}}.Append(nil)
		_, report := decode(empty)
		return err == nil && defined(t.Procedure) && report.Fault == ap.UnknownProcedure
	}
}

func causes[C ~uint8](first, last C) (names []string) {
	for c := first; c <= last; c++ {
		names = append(names, fmt.Sprint(c))
	}
	return names
}
