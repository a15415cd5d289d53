package ap

import (
	"errors"
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/pws"
)

// Fault is the class of error that ends a procedure.
type Fault uint8

// The faults, in rising order of precedence.
const (
	NoFault            Fault = iota
	RejectedIE               // an IE marked reject is unknown or missing (10.3.4.2, 10.3.5)
	FalselyConstructed       // IEs are repeated or out of order (10.3.6)
	UnknownProcedure         // 10.3.4.1
	TransferSyntax           // 10.2
)

// TypeOfError says what is wrong with an IE.
type TypeOfError uint8

// The types of error, in ASN.1 order.
const (
	NotUnderstood TypeOfError = iota
	Missing
)

func (t TypeOfError) String() string { return Name(t, "not-understood", "missing") }

// IEDiagnostic reports one IE in Criticality Diagnostics.
type IEDiagnostic struct {
	Criticality Criticality
	ID          ProtocolIEID
	TypeOfError TypeOfError
	// Place is nil except in SABP.
	Place *Place
}

// Place says which occurrence of an IE a diagnostic means (TS 25.419 9.2.17).
type Place struct {
	RepetitionNumber pws.Optional[uint8]
	// MessageStructure lists the IEs around it, outermost first.
	MessageStructure []Level
}

// Level is an IE that holds another. Its RepetitionNumber counts from 1, and 0 is absent.
type Level struct {
	ID               ProtocolIEID
	RepetitionNumber uint16
}

// MaxDiagnostics is maxnoofErrors.
const MaxDiagnostics = 256

// CriticalityDiagnostics tells a sender which parts of its message were not comprehended (TS 36.413 9.2.1.21).
type CriticalityDiagnostics struct {
	ProcedureCode        pws.Optional[ProcedureCode]
	TriggeringMessage    pws.Optional[Kind]
	ProcedureCriticality pws.Optional[Criticality]
	IEs                  []IEDiagnostic
}

// Report is what a receiver found wrong or odd in a PDU.
type Report struct {
	Header    Header
	HasHeader bool
	Fault     Fault
	// IEs are the unknown and missing IEs marked reject or notify.
	IEs []IEDiagnostic
	// Errors explain the Fault. Notes are oddities that do not end the procedure.
	Errors, Notes []string
}

// Err explains the Fault, or is nil if the message may be acted on.
func (r *Report) Err() error {
	if r.Fault == NoFault {
		return nil
	}
	return errors.New(strings.Join(r.Errors, "; "))
}

// Clause returns the clause of TS 36.413 that governs the Fault. TS 25.419 numbers them alike.
func (r *Report) Clause() string {
	switch r.Fault {
	case TransferSyntax:
		if !r.HasHeader {
			return "10.3.4.1A"
		}
		return "10.2"
	case UnknownProcedure:
		return "10.3.4.1"
	case FalselyConstructed:
		return "10.3.6"
	}
	for _, ie := range r.IEs {
		if ie.Criticality == Reject && ie.TypeOfError == Missing {
			return "10.3.5"
		}
	}
	return "10.3.4.2"
}

// ClauseOf is Report.Clause with the exception for a faulty Error Indication, which needs that procedure's code.
func ClauseOf(r *Report, errorIndication ProcedureCode) string {
	if r.HasHeader && r.Header.MessageType == Initiating(errorIndication) {
		return "10.5"
	}
	return r.Clause()
}

// Unsupported turns the report into one of a procedure that this receiver does not comprehend.
func (r *Report) Unsupported(name string) {
	*r = Report{Header: r.Header, HasHeader: true}
	r.failf(UnknownProcedure, "%s is not comprehended here and is marked %s", name, r.Header.Criticality)
}

// maxRemarks bounds what a PDU of 65,535 bad IEs can make a receiver say.
const maxRemarks = 16

func remark(list []string, format string, args ...any) []string {
	switch {
	case len(list) < maxRemarks:
		return append(list, fmt.Sprintf(format, args...))
	case len(list) == maxRemarks:
		return append(list, "and more")
	}
	return list
}

func (r *Report) notef(format string, args ...any) { r.Notes = remark(r.Notes, format, args...) }

func (r *Report) failf(f Fault, format string, args ...any) {
	r.Fault = max(r.Fault, f)
	r.Errors = remark(r.Errors, format, args...)
}

func (r *Report) notComprehended(id ProtocolIEID, c Criticality, what string) {
	r.diagnose(IEDiagnostic{c, id, NotUnderstood, nil}, "IE %d (%s) is not comprehended and is marked %s", what)
}

func (r *Report) diagnose(d IEDiagnostic, format, what string) {
	if d.Criticality == Reject {
		r.failf(RejectedIE, format, d.ID, what, d.Criticality)
	} else {
		r.notef(format, d.ID, what, d.Criticality)
	}
	if d.Criticality != Ignore && len(r.IEs) < MaxDiagnostics {
		r.IEs = append(r.IEs, d)
	}
}

// ForResponse returns the diagnostics for the procedure's own response, which name no procedure. r may be nil.
func (r *Report) ForResponse() *CriticalityDiagnostics {
	if r == nil || len(r.IEs) == 0 {
		return nil
	}
	return &CriticalityDiagnostics{IEs: r.IEs}
}

// ForErrorIndication returns the diagnostics for an Error Indication. A transfer syntax error has none.
func (r *Report) ForErrorIndication() *CriticalityDiagnostics {
	if r.Fault == TransferSyntax {
		return nil
	}
	h := r.Header
	return &CriticalityDiagnostics{pws.Some(h.Procedure), pws.Some(h.Kind), pws.Some(h.Criticality), r.IEs}
}

// Action is what clause 10 has a receiver do with a PDU.
type Action uint8

// The actions.
const (
	// Proceed: act on the message. A response carries ForResponse.
	Proceed Action = iota
	// ProceedAndIndicate: act on it, and send Error Indication, since no response can carry the diagnostics.
	ProceedAndIndicate
	// Refuse: send the procedure's failure message if it has one that can be filled in, otherwise Error Indication.
	Refuse
	// Indicate: send Error Indication.
	Indicate
	// Drop: send nothing.
	Drop
)
