package ie

import (
	"fmt"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// Forms is a value with a list of cells, one of TAIs and one of EAIs, in that order in ASN.1.
type Forms[V, C, T, E any] struct {
	Cells ap.Type[[]C]
	TAIs  ap.Type[[]T]
	EAIs  ap.Type[[]E]
	Split func(V) ([]C, []T, []E)
	Join  func([]C, []T, []E) V
}

// Choice is the type that has exactly one of the forms.
func (f Forms[V, C, T, E]) Choice() ap.Type[V] {
	choice := ap.Choice{Root: 3}
	return ap.Type[V]{
		Read:  func(r *ap.Reader, field string) V { return f.ReadForm(r, field, choice.Read(r, field)) },
		Write: func(w *per.Writer, field string, v V) { f.WriteForm(w, field, v, choice, 0) },
		Show:  f.Show,
	}
}

// ReadForm reads the form with this index, if there is one.
func (f *Forms[V, C, T, E]) ReadForm(r *ap.Reader, field string, form int) V {
	switch form {
	case 0:
		return f.Join(f.Cells.Read(r, field), nil, nil)
	case 1:
		return f.Join(nil, f.TAIs.Read(r, field), nil)
	case 2:
		return f.Join(nil, nil, f.EAIs.Read(r, field))
	}
	return f.Join(nil, nil, nil)
}

// WriteForm writes v's one form as an alternative of a choice, in which the forms begin at first.
func (f *Forms[V, C, T, E]) WriteForm(w *per.Writer, field string, v V, choice ap.Choice, first int) {
	switch c, t, e := f.Split(v); len(c) + len(t) + len(e) {
	case len(c):
		choice.Write(w, field, first)
		f.Cells.Write(w, field, c)
	case len(t):
		choice.Write(w, field, first+1)
		f.TAIs.Write(w, field, t)
	case len(e):
		choice.Write(w, field, first+2)
		f.EAIs.Write(w, field, e)
	default:
		w.Failf(field, "the list has cells, TAIs or EAIs, and cannot mix them")
	}
}

// Show returns the forms that v has.
func (f Forms[V, C, T, E]) Show(field string, v V) ap.Node {
	n := ap.Node{Name: field}
	c, t, e := f.Split(v)
	for _, form := range []ap.Node{f.Cells.Show("cells", c), f.TAIs.Show("TAIs", t), f.EAIs.Show("EAIs", e)} {
		if len(form.Children) > 0 {
			n.Children = append(n.Children, form)
		}
	}
	return n
}

// WarningAreaList is the choice of cells, TAIs or EAIs that a request names.
func WarningAreaList(tai ap.Type[cells.TAI]) ap.Type[area.List] {
	t := Forms[area.List, cells.ECGI, cells.TAI, cells.EAI]{
		Cells: ECGIList(area.MaxEntries),
		TAIs:  taiList(tai),
		EAIs:  ap.List(EAI, area.MaxEntries, EAIBits),
		Split: func(l area.List) ([]cells.ECGI, []cells.TAI, []cells.EAI) { return l.Cells, l.TAIs, l.EAIs },
		Join: func(c []cells.ECGI, t []cells.TAI, e []cells.EAI) area.List {
			return area.List{Cells: c, TAIs: t, EAIs: e}
		},
	}.Choice()
	write := t.Write
	t.Write = func(w *per.Writer, field string, l area.List) {
		if len(l.NRCells)+len(l.TAIs5GS) > 0 {
			w.Failf(field, "this list cannot hold NR cells or 5GS TAIs")
		}
		write(w, field, l)
	}
	return t
}

// taiList reads the TAIs that have no extensions without a call for each.
func taiList(tai ap.Type[cells.TAI]) ap.Type[[]cells.TAI] {
	t := ap.List(tai, area.MaxEntries, TAIBits)
	t.Read = func(r *ap.Reader, field string) []cells.TAI {
		list := make([]cells.TAI, r.Count(field, 1, area.MaxEntries, TAIBits))
		for i := 0; i < len(list) && r.OK(); i++ {
			if b := r.AfterZero(5); len(b) == 5 {
				list[i].PLMN, list[i].TAC = cells.PLMN(b), cells.TAC(b[3])<<8|cells.TAC(b[4])
			} else {
				list[i] = tai.Read(r, field)
			}
		}
		return list
	}
	return t
}

// ECGIList is a list of up to most cells.
// A cell with no extensions and the preamble of the next fill seven octets, which go as one word.
func ECGIList(most int) ap.Type[[]cells.ECGI] {
	return ap.Type[[]cells.ECGI]{
		Read: func(r *ap.Reader, field string) []cells.ECGI {
			list := make([]cells.ECGI, r.Count(field, 1, most, ECGIBits))
			p := r.Preamble(field)
			r.Align()
			for i := 0; i < len(list) && r.OK(); i++ {
				more := i+1 < len(list)
				if p == 0 && more {
					word := r.Bits(field, 56)
					list[i], p = ecgiOf(word>>4), ap.Preamble(word>>2&3)
					continue
				}
				list[i] = ecgiOf(r.Bits(field, 52))
				if r.Tail(field, p); more {
					p = r.Preamble(field)
					r.Align()
				}
			}
			return list
		},
		Write: func(w *per.Writer, field string, list []cells.ECGI) {
			w.Count(field, len(list), 1, most)
			w.Bits(0, 2)
			w.Align()
			for i := range list {
				if e := &list[i]; e.Cell > cells.MaxCellIdentity {
					writeECGI(w, field, *e) // for its error
				} else if i+1 < len(list) {
					w.Bits(ecgiBits(e)<<4, 56)
				} else {
					w.Bits(ecgiBits(e), 52)
				}
			}
		},
		Show: ap.List(ECGI, most, ECGIBits).Show,
	}
}

// ResultForms are the forms of a result list. In a cancelled list each cell has a count.
func ResultForms(tai ap.Type[cells.TAI], cancelled bool) Forms[area.Results, area.CellResult, area.TAIResult, area.EAIResult] {
	list := ap.List(ap.Sequence(ap.Type[area.CellResult]{
		Read: func(r *ap.Reader, field string) area.CellResult {
			c := area.CellResult{ECGI: readECGI(r, field)}
			if cancelled {
				c.Broadcasts = NumberOfBroadcasts.Read(r, field)
			}
			return c
		},
		Write: func(w *per.Writer, field string, c area.CellResult) {
			writeECGI(w, field, c.ECGI)
			if cancelled {
				NumberOfBroadcasts.Write(w, field, c.Broadcasts)
			}
		},
		Show: func(field string, c area.CellResult) ap.Node {
			return showResult(field, c.ECGI, c.Broadcasts, cancelled)
		},
	}), area.MaxEntries, ECGIBits)
	return Forms[area.Results, area.CellResult, area.TAIResult, area.EAIResult]{
		Cells: list,
		TAIs:  Groups(tai, list, area.MaxEntries, func(g area.TAIResult) (cells.TAI, []area.CellResult) { return g.TAI, g.Cells }, func(t cells.TAI, c []area.CellResult) area.TAIResult { return area.TAIResult{TAI: t, Cells: c} }),
		EAIs:  Groups(EAI, list, area.MaxEntries, func(g area.EAIResult) (cells.EAI, []area.CellResult) { return g.EAI, g.Cells }, func(e cells.EAI, c []area.CellResult) area.EAIResult { return area.EAIResult{EAI: e, Cells: c} }),
		Split: func(r area.Results) ([]area.CellResult, []area.TAIResult, []area.EAIResult) {
			return r.Cells, r.TAIs, r.EAIs
		},
		Join: func(c []area.CellResult, t []area.TAIResult, e []area.EAIResult) area.Results {
			return area.Results{Cells: c, TAIs: t, EAIs: e}
		},
	}
}

func showResult(field string, cell fmt.Stringer, broadcasts uint16, cancelled bool) ap.Node {
	if cancelled {
		return ap.Leaf(field, fmt.Sprintf("%s, %d broadcasts", cell, broadcasts))
	}
	return ap.Leaf(field, cell)
}

// Groups is a list of up to most areas, each with its cells.
func Groups[G, C any, K fmt.Stringer](key ap.Type[K], list ap.Type[[]C], most int, split func(G) (K, []C), join func(K, []C) G) ap.Type[[]G] {
	return ap.List(ap.Sequence(ap.Type[G]{
		Read: func(r *ap.Reader, field string) G {
			k := key.Read(r, field)
			return join(k, list.Read(r, field))
		},
		Write: func(w *per.Writer, field string, g G) {
			k, members := split(g)
			key.Write(w, field, k)
			list.Write(w, field, members)
		},
		Show: func(_ string, g G) ap.Node {
			k, members := split(g)
			return list.Show(k.String(), members)
		},
	}), most, EAIBits+ECGIBits)
}
