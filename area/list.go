// Package area says which cells a warning area names, and holds the lists that
// carry areas and results in S1AP, NGAP and SBc-AP.
package area

import "github.com/enbsim/enbsim/cells"

// MaxEntries is the longest list of cells, TAIs or EAIs that a message carries.
const MaxEntries = 65535

// List is a Warning Area List. It has one of its forms, or none, which means every cell.
// S1AP carries the first three. NGAP carries all but TAIs.
type List struct {
	Cells []cells.ECGI
	TAIs  []cells.TAI
	EAIs  []cells.EAI

	NRCells []cells.NRCGI
	TAIs5GS []cells.TAI5GS
}

// Everywhere reports whether there is no list.
func (l List) Everywhere() bool {
	return len(l.Cells)+len(l.TAIs)+len(l.EAIs)+len(l.NRCells)+len(l.TAIs5GS) == 0
}

// Add appends a cell to the list of its radio.
func (l *List) Add(id cells.CGI) {
	if id.IsNR() {
		l.NRCells = append(l.NRCells, id.NRCGI())
	} else {
		l.Cells = append(l.Cells, id.ECGI())
	}
}

// Results is a Broadcast Completed or Cancelled Area List. In S1AP it has one of its three forms.
type Results struct {
	Cells []CellResult
	TAIs  []TAIResult
	EAIs  []EAIResult
}

// CellResult is a cell in a result list.
type CellResult struct {
	ECGI cells.ECGI
	// Broadcasts is carried only in a cancelled list (TS 36.413 9.2.1.71).
	Broadcasts uint16
}

// TAIResult is a tracking area's part of a result list.
type TAIResult struct {
	TAI   cells.TAI
	Cells []CellResult
}

// EAIResult is an emergency area's part of a result list.
type EAIResult struct {
	EAI   cells.EAI
	Cells []CellResult
}

// Empty reports whether there is no list.
func (r Results) Empty() bool { return len(r.Cells)+len(r.TAIs)+len(r.EAIs) == 0 }

// All yields the cells in the list's order. A cell in two areas comes twice.
func (r Results) All(yield func(CellResult) bool) {
	more := each(r.Cells, yield)
	for i := 0; more && i < len(r.TAIs); i++ {
		more = each(r.TAIs[i].Cells, yield)
	}
	for i := 0; more && i < len(r.EAIs); i++ {
		more = each(r.EAIs[i].Cells, yield)
	}
}

func each[T any](list []T, yield func(T) bool) bool {
	for _, v := range list {
		if !yield(v) {
			return false
		}
	}
	return true
}
