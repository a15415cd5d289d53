package expect

import (
	"fmt"
	"iter"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
)

// Request is a step, or a part of one, that asks for a warning.
type Request struct {
	*scenario.Step
	wire.Digest
	// Gist is the same for requests that say the same of one warning.
	Gist          string
	through, area *area.Query
}

// Requests takes each step just before it is done, and returns what it asks for.
func (j *Judge) Requests(s *scenario.Step) (all []*Request) {
	if s.Action != scenario.Send {
		return nil
	}
	for part := range s.Parts {
		d := part.Protocol.Digest(part.PDU)
		if d.Write == nil {
			continue
		}
		gist := fmt.Sprintf("%v %#v %t %s", d.Write.ID, d.Write.WarningType, d.Write.WarningMessageContents == nil, d.Write.WarningMessageContents)
		all = append(all, &Request{part, d, gist, area.NewQuery(d.Through), area.NewQuery(d.Write.WarningAreaList)})
		for _, filter := range scenario.FiltersOf(d.Write.ID) {
			j.requests[filter] = append(j.requests[filter], all[len(all)-1])
		}
	}
	return all
}

// toOneNode reports whether a CBC names the node itself, in place of its tracking areas.
func (q *Request) toOneNode() bool { return q.ENB.Present || q.RANNode.Present }

// named returns the cells of an eNB that a request is meant for, whether or not it gets there. They are valid until m is next used.
func (j *Judge) named(q *Request, i int, m *area.Match) []int {
	e := &j.scenario.Network.ENBs()[i]
	if _, listed := slices.BinarySearch(q.ENBs, i); q.ENBs != nil && !listed || q.ENB.Or(e.ID) != e.ID || q.RANNode.Present && e.NG != nil && q.RANNode.Value != e.RANNodeID() {
		return nil
	}
	index := area.NewIndex(e)
	if !q.Through.Everywhere() && !q.toOneNode() {
		if index.Lookup(q.through, m); len(m.Cells) == 0 {
			return nil
		}
	}
	index.Lookup(q.area, m)
	return m.Cells
}

// Meant yields the cells that a request is meant for. It is nil if that is all of them.
func (j *Judge) Meant(q *Request) iter.Seq[cells.Ref] {
	enbs := q.ENBs
	switch list := q.Write.WarningAreaList; {
	case !list.Everywhere():
		enbs = j.directory.ENBs(list)
	case !q.Through.Everywhere() && !q.toOneNode():
		enbs = j.directory.ENBs(q.Through)
	case enbs == nil && !q.toOneNode():
		return nil
	case enbs == nil:
		enbs = j.directory.ENBs(list)
	}
	return func(yield func(cells.Ref) bool) {
		var m area.Match
		for _, e := range enbs {
			for _, c := range j.named(q, e, &m) {
				if !yield(cells.Ref{ENB: e, Cell: c}) {
					return
				}
			}
		}
	}
}

// Owe takes a request as it is sent. Handsets owe an alert for every one that is meant for their cell.
func (l *Listener) Owe(q *Request) {
	enbs := l.owingENBs()
	if q.ENBs != nil && len(q.ENBs) < len(enbs) {
		enbs = q.ENBs
	}
	for _, e := range enbs {
		for _, c := range l.named(q, e, &l.match) {
			ref := cells.Ref{ENB: e, Cell: c}
			if ear := l.ears[ref]; ear != nil {
				ear.asked(q, ref, handset.DuplicateWindow(l.scenario.Network.Cell(ref).ECGI.PLMN))
			}
		}
	}
}
