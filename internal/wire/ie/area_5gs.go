package ie

import (
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// WarningAreaList5GS is the choice of E-UTRA cells, NR cells, 5GS TAIs or EAIs that a request names.
func WarningAreaList5GS(contained bool, nrCells ap.Type[[]cells.NRCGI], tais ap.Type[[]cells.TAI5GS]) ap.Type[area.List] {
	choice, ecgis, eais := ap.Choice{Root: 4, Contained: contained}, ECGIList(area.MaxEntries), ap.List(EAI, area.MaxEntries, EAIBits)
	return ap.Type[area.List]{
		Read: func(r *ap.Reader, field string) (l area.List) {
			switch choice.Read(r, field) {
			case 0:
				l.Cells = ecgis.Read(r, field)
			case 1:
				l.NRCells = nrCells.Read(r, field)
			case 2:
				l.TAIs5GS = tais.Read(r, field)
			case 3:
				l.EAIs = eais.Read(r, field)
			}
			return l
		},
		Write: func(w *per.Writer, field string, l area.List) {
			if len(l.TAIs) > 0 {
				w.Failf(field, "this list cannot hold EPS TAIs, whose TACs have two octets")
			}
			switch len(l.Cells) + len(l.NRCells) + len(l.TAIs5GS) + len(l.EAIs) {
			case len(l.Cells):
				choice.Write(w, field, 0)
				ecgis.Write(w, field, l.Cells)
			case len(l.NRCells):
				choice.Write(w, field, 1)
				nrCells.Write(w, field, l.NRCells)
			case len(l.TAIs5GS):
				choice.Write(w, field, 2)
				tais.Write(w, field, l.TAIs5GS)
			case len(l.EAIs):
				choice.Write(w, field, 3)
				eais.Write(w, field, l.EAIs)
			default:
				w.Failf(field, "the list has E-UTRA cells, NR cells, TAIs or EAIs, and cannot mix them")
			}
		},
		Show: func(field string, l area.List) ap.Node {
			forms := []ap.Node{ecgis.Show("cells", l.Cells), nrCells.Show("NR cells", l.NRCells), tais.Show("TAIs", l.TAIs5GS), eais.Show("EAIs", l.EAIs)}
			return ap.Node{Name: field, Children: slices.DeleteFunc(forms, func(n ap.Node) bool { return len(n.Children) == 0 })}
		},
	}
}

// CGIResult is a cell of one radio in a result list. In a cancelled list it has a count.
func CGIResult(nr, cancelled bool) ap.Type[area.CGIResult] {
	cell := CGI(nr)
	return ap.Sequence(ap.Type[area.CGIResult]{
		Read: func(r *ap.Reader, field string) area.CGIResult {
			c := area.CGIResult{CGI: cell.Read(r, field)}
			if cancelled {
				c.Broadcasts = NumberOfBroadcasts.Read(r, field)
			}
			return c
		},
		Write: func(w *per.Writer, field string, c area.CGIResult) {
			if cell.Write(w, field, c.CGI); cancelled {
				NumberOfBroadcasts.Write(w, field, c.Broadcasts)
			}
		},
		Show: func(field string, c area.CGIResult) ap.Node { return showResult(field, c.CGI, c.Broadcasts, cancelled) },
	})
}

// Forms5GS are the forms of a 5GS result list.
type Forms5GS = Forms[area.Results5GS, area.CGIResult, area.TAI5GSResult, area.EAI5GSResult]

// ResultForms5GS returns them for one radio's cells.
func ResultForms5GS(tai ap.Type[cells.TAI5GS], mostTAIs int, nr, cancelled bool) Forms5GS {
	list := ap.List(CGIResult(nr, cancelled), area.MaxEntries, ECGIBits)
	return Forms5GS{
		Cells: list,
		TAIs: Groups(tai, list, mostTAIs, func(g area.TAI5GSResult) (cells.TAI5GS, []area.CGIResult) { return g.TAI, g.Cells },
			func(t cells.TAI5GS, c []area.CGIResult) area.TAI5GSResult { return area.TAI5GSResult{TAI: t, Cells: c} }),
		EAIs: Groups(EAI, list, area.MaxEntries, func(g area.EAI5GSResult) (cells.EAI, []area.CGIResult) { return g.EAI, g.Cells },
			func(e cells.EAI, c []area.CGIResult) area.EAI5GSResult { return area.EAI5GSResult{EAI: e, Cells: c} }),
		Split: func(r area.Results5GS) ([]area.CGIResult, []area.TAI5GSResult, []area.EAI5GSResult) {
			return r.Cells, r.TAIs, r.EAIs
		},
		Join: func(c []area.CGIResult, t []area.TAI5GSResult, e []area.EAI5GSResult) area.Results5GS {
			return area.Results5GS{Cells: c, TAIs: t, EAIs: e}
		},
	}
}
