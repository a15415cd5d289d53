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

// Results5GS is Results for a gNB or an ng-eNB.
func (m *Match) Results5GS(outcomes []Outcome) Results5GS {
	r := &m.ng
	r.Cells, r.TAIs, r.EAIs = r.Cells[:0], r.TAIs[:0], r.EAIs[:0]
	report := func(i int) {
		if o := outcomes[i]; o.Reported {
			r.Cells = append(r.Cells, CGIResult{m.enb.Cells[i].CGI(), o.Broadcasts})
		}
	}
	if len(m.groups) == 0 {
		for _, i := range m.Cells {
			report(i)
		}
		return Results5GS{Cells: r.Cells}
	}
	for _, g := range m.groups {
		from := len(r.Cells)
		for i := range g.pairs {
			report(g.pairs.member(i))
		}
		switch own := r.Cells[from:]; {
		case len(own) == 0:
		case len(m.list.TAIs5GS) > 0:
			r.TAIs = append(r.TAIs, TAI5GSResult{m.list.TAIs5GS[g.entry], own})
		case len(m.list.EAIs) > 0:
			r.EAIs = append(r.EAIs, EAI5GSResult{m.list.EAIs[g.entry], own})
		}
	}
	return Results5GS{TAIs: r.TAIs, EAIs: r.EAIs}
}
