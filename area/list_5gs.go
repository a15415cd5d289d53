package area

import "github.com/enbsim/enbsim/cells"

// Results5GS is a result list of NGAP, or of SBc-AP for 5GS. In NGAP it has one of its three forms, and one radio's cells.
type Results5GS struct {
	Cells []CGIResult
	TAIs  []TAI5GSResult
	EAIs  []EAI5GSResult
}

// CGIResult is a cell of either radio in a result list. Broadcasts is carried only in a cancelled list.
type CGIResult struct {
	CGI        cells.CGI
	Broadcasts uint16
}

// TAI5GSResult is a 5GS tracking area's part of a result list.
type TAI5GSResult struct {
	TAI   cells.TAI5GS
	Cells []CGIResult
}

// EAI5GSResult is an emergency area's part of a 5GS result list.
type EAI5GSResult struct {
	EAI   cells.EAI
	Cells []CGIResult
}

// Empty reports whether there is no list.
func (r Results5GS) Empty() bool { return len(r.Cells)+len(r.TAIs)+len(r.EAIs) == 0 }

// All yields the cells in the list's order. A cell in two areas comes twice.
func (r Results5GS) All(yield func(CGIResult) bool) {
	more := each(r.Cells, yield)
	for i := 0; more && i < len(r.TAIs); i++ {
		more = each(r.TAIs[i].Cells, yield)
	}
	for i := 0; more && i < len(r.EAIs); i++ {
		more = each(r.EAIs[i].Cells, yield)
	}
}
