package sbcap

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/internal/wire/per"
	"github.com/enbsim/enbsim/pws"
)

const (
	max5GSTAIs    = 2048
	maxCellsInGNB = 16384
	maxCellsIn5GS = 16776960
)

var (
	tais5GS = ap.List(tai5GS, max5GSTAIs, tai5GSBits)
	nrCells = ap.List(nrCGI, maxCellsInGNB, nrCGIBits)
	ecgis   = ie.ECGIList(area.MaxEntries)
	eais    = ap.List(ie.EAI, area.MaxEntries, ie.EAIBits)

	ieListOf5GSTAIs      = ap.NewIE(34, "List-of-5GS-TAIs", tais5GS)
	ieWarningAreaList5GS = ap.NewIE(35, "Warning-Area-List-5GS", areaList5GS)
	ieGlobalRANNodeID    = ap.NewIE(36, "Global-RAN-Node-ID", ranNodeID)
	ieGlobalGNBID        = ap.NewIE(37, "Global-GNB-ID", globalGNBID)
	ieRATSelector        = ap.NewIE(38, "RAT-Selector-5GS", ap.True())
	ieUnknown5GSTAIs     = ap.NewIE(39, "Unknown-5GS-Tracking-Area-List", tais5GS)
	ieScheduled5GS       = ap.NewIE(40, "Broadcast-Scheduled-Area-List-5GS", results5GS(false))
	ieCancelled5GS       = ap.NewIE(41, "Broadcast-Cancelled-Area-List-5GS", results5GS(true))
	ieEmpty5GS           = ap.NewIE(42, "Broadcast-Empty-Area-List-5GS", ap.List(ranNodeID, 65535, nodeBits))
	ieRestartedNRCells   = ap.NewIE(43, "Restarted-Cell-List-NR", nrCells)
	ieFailedNRCells      = ap.NewIE(44, "Failed-Cell-List-NR", nrCells)
	ieRestart5GSTAIs     = ap.NewIE(45, "List-of-5GS-TAI-for-Restart", tais5GS)
)

// AreaList5GS has one of its four forms, or none. Despite its ASN.1 name, the TAI form holds a single TAI.
type AreaList5GS struct {
	Cells   []cells.ECGI
	NRCells []NRCGI
	TAI     pws.Optional[TAI5GS]
	EAIs    []cells.EAI
}

func (l AreaList5GS) forms() int {
	n := min(len(l.Cells), 1) + min(len(l.NRCells), 1) + min(len(l.EAIs), 1)
	if l.TAI.Present {
		n++
	}
	return n
}

var areaList5GS = ap.Type[AreaList5GS]{
	Read: func(r *ap.Reader, field string) (l AreaList5GS) {
		switch r.Index(field, 4) {
		case 0:
			l.Cells = ecgis.Read(r, field)
		case 1:
			l.NRCells = nrCells.Read(r, field)
		case 2:
			l.TAI = pws.Some(tai5GS.Read(r, field))
		case 3:
			l.EAIs = eais.Read(r, field)
		default:
			r.SkipChoice(field)
		}
		return l
	},
	Write: func(w *per.Writer, field string, l AreaList5GS) {
		if l.forms() != 1 {
			w.Failf(field, "the list has E-UTRA cells, NR cells, a TAI or EAIs, and cannot mix them")
			return
		}
		w.Index(field, slices.Index([]bool{len(l.Cells) > 0, len(l.NRCells) > 0, l.TAI.Present, true}, true), 4)
		writeAny(w, field, ecgis, l.Cells)
		writeAny(w, field, nrCells, l.NRCells)
		writeAny(w, field, eais, l.EAIs)
		if l.TAI.Present {
			tai5GS.Write(w, field, l.TAI.Value)
		}
	},
	Show: func(field string, l AreaList5GS) ap.Node {
		forms := []ap.Node{ecgis.Show("cells", l.Cells), nrCells.Show("NR cells", l.NRCells), eais.Show("EAIs", l.EAIs)}
		forms = slices.DeleteFunc(forms, func(n ap.Node) bool { return len(n.Children) == 0 })
		if l.TAI.Present {
			forms = append(forms, tai5GS.Show("TAI", l.TAI.Value))
		}
		return ap.Node{Name: field, Children: forms}
	},
}

// Results5GS is a Broadcast Scheduled or Cancelled Area List 5GS. The cells of its EAIs are E-UTRA cells.
type Results5GS struct {
	Cells []NRCellResult
	TAIs  []TAI5GSResult
	EAIs  []area.EAIResult
}

func (r Results5GS) empty() bool { return len(r.Cells)+len(r.TAIs)+len(r.EAIs) == 0 }

// NRCellResult is an NR cell in a result list. Broadcasts is carried only in a cancelled list.
type NRCellResult struct {
	NRCGI      NRCGI
	Broadcasts uint16
}

// TAI5GSResult is a 5GS tracking area's part of a result list.
type TAI5GSResult struct {
	TAI   TAI5GS
	Cells []NRCellResult
}

func results5GS(cancelled bool) ap.Type[Results5GS] {
	cell := ap.Sequence(ap.Type[NRCellResult]{
		Read: func(r *ap.Reader, field string) NRCellResult {
			c := NRCellResult{NRCGI: nrCGI.Read(r, field)}
			if cancelled {
				c.Broadcasts = ie.NumberOfBroadcasts.Read(r, field)
			}
			return c
		},
		Write: func(w *per.Writer, field string, c NRCellResult) {
			if nrCGI.Write(w, field, c.NRCGI); cancelled {
				ie.NumberOfBroadcasts.Write(w, field, c.Broadcasts)
			}
		},
		Show: func(field string, c NRCellResult) ap.Node {
			if cancelled {
				return ap.Leaf(field, fmt.Sprintf("%s, %d broadcasts", c.NRCGI, c.Broadcasts))
			}
			return ap.Leaf(field, c.NRCGI)
		},
	})
	return anyOf(ie.Forms[Results5GS, NRCellResult, TAI5GSResult, area.EAIResult]{
		Cells: longList(cell, maxCellsIn5GS),
		TAIs: ie.Groups(tai5GS, ap.List(cell, area.MaxEntries, nrCGIBits), max5GSTAIs, func(g TAI5GSResult) (TAI5GS, []NRCellResult) { return g.TAI, g.Cells },
			func(t TAI5GS, c []NRCellResult) TAI5GSResult { return TAI5GSResult{t, c} }),
		EAIs:  ie.ResultForms(tai, cancelled).EAIs,
		Split: func(r Results5GS) ([]NRCellResult, []TAI5GSResult, []area.EAIResult) { return r.Cells, r.TAIs, r.EAIs },
		Join:  func(c []NRCellResult, t []TAI5GSResult, e []area.EAIResult) Results5GS { return Results5GS{c, t, e} },
	})
}

// longList is a list whose bound is over 65535, so its length is unconstrained and comes in fragments (X.691 20.6).
func longList[T any](item ap.Type[T], most int) ap.Type[[]T] {
	const outside = "a size of %d is outside 1..%d"
	return ap.Type[[]T]{
		Read: func(r *ap.Reader, field string) (list []T) {
			for n, more := 0, true; more && r.OK(); {
				for n, more = r.Length(field); n > 0 && r.OK(); n-- {
					list = append(list, item.Read(r, field))
				}
			}
			if len(list) == 0 || len(list) > most {
				r.Failf(field, outside, len(list), most)
			}
			return list
		},
		Write: func(w *per.Writer, field string, list []T) {
			if len(list) > most {
				w.Failf(field, outside, len(list), most)
			}
			for n, more := 0, true; more; list = list[n:] {
				n, more = w.Length(len(list))
				for _, v := range list[:n] {
					item.Write(w, field, v)
				}
			}
		},
		Show: ap.List(item, most, 0).Show,
	}
}
