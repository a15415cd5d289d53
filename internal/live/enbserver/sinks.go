package enbserver

import (
	"cmp"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
)

// outlet is the fleet's sink. It can hold back the fleet's idea of where a message goes.
type outlet struct {
	trace.Tee
	muted bool
}

func (o *outlet) Message(m trace.Message) {
	if !o.muted {
		o.Tee.Message(m)
	}
}

// selection passes on what concerns some cells, or all if cells is nil, and their eNBs.
type selection struct {
	trace.Discard
	cells []cells.Ref
	to    trace.Sink
}

func (s selection) hasCell(ref cells.Ref) bool {
	_, found := slices.BinarySearchFunc(s.cells, ref, cells.Ref.Compare)
	return found || s.cells == nil
}

func (s selection) hasNode(n trace.Node) bool {
	_, found := slices.BinarySearchFunc(s.cells, n.Index, func(r cells.Ref, enb int) int { return cmp.Compare(r.ENB, enb) })
	return found || s.cells == nil || n.Role != trace.ENB
}

func (s selection) Message(m trace.Message) {
	if s.hasNode(m.From) && s.hasNode(m.To) {
		s.to.Message(m)
	}
}

func (s selection) Frame(f *trace.Frame) {
	if s.hasCell(f.Cell) {
		s.to.Frame(f)
	}
}

func (s selection) Decision(d trace.Decision) {
	if s.hasNode(d.Node) && (!d.Cell.Present || s.hasCell(d.Cell.Value)) {
		s.to.Decision(d)
	}
}

func (s selection) Alert(a *trace.Alert) {
	if s.hasCell(a.Cell) {
		s.to.Alert(a)
	}
}

// Broadcast is for an RNC, which eNBs are not.
func (selection) Broadcast(*trace.Broadcast) {}
