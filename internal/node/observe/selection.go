package observe

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
)

// Selection is some cells with their eNBs, and some service areas. The zero value is everything.
type Selection struct {
	// Cells ascend. If they are not nil, ServiceAreas, which ascend too, are the only ones.
	Cells        []cells.Ref
	ServiceAreas []int
}

// HasCell reports whether a cell is selected.
func (s *Selection) HasCell(ref cells.Ref) bool {
	_, found := slices.BinarySearchFunc(s.Cells, ref, cells.Ref.Compare)
	return found || s.Cells == nil
}

// HasENB reports whether a cell of the eNB is selected.
func (s *Selection) HasENB(enb int) bool {
	_, found := slices.BinarySearchFunc(s.Cells, enb, func(r cells.Ref, enb int) int { return r.ENB - enb })
	return found || s.Cells == nil
}

// HasArea reports whether a service area is selected.
func (s *Selection) HasArea(i int) bool {
	_, found := slices.BinarySearch(s.ServiceAreas, i)
	return found || s.Cells == nil
}

// Filter is a Sink that passes on what concerns a selection.
type Filter struct {
	*Selection
	To Sink
}

func (f Filter) keeps(n trace.Node) bool { return n.Role != trace.ENB || f.HasENB(n.Index) }

func (f Filter) Message(m trace.Message) {
	if f.keeps(m.From) && f.keeps(m.To) {
		f.To.Message(m)
	}
}

func (f Filter) Frame(frame *Frame) {
	if f.HasCell(frame.Cell) {
		f.To.Frame(frame)
	}
}

func (f Filter) Decision(d trace.Decision) {
	if f.keeps(d.Node) && (!d.Cell.Present || f.HasCell(d.Cell.Value)) {
		f.To.Decision(d)
	}
}

func (f Filter) Alert(a *Alert) {
	if f.HasCell(a.Cell) {
		f.To.Alert(a)
	}
}

func (f Filter) Broadcast(b *rnc.Broadcast) {
	if f.HasArea(b.Index) {
		f.To.Broadcast(b)
	}
}
