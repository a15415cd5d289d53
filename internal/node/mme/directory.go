package mme

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/s1ap"
)

// enbLink is an eNB that is set up.
type enbLink struct {
	peer Peer
	id   cells.GlobalENBID
	tas  []s1ap.SupportedTA
	owed []*request // oldest first
}

// enbList ascends by peer. Drivers number their links upwards, so adding is an append.
type enbList []*enbLink

func comparePeer(e *enbLink, p Peer) int { return int(e.peer - p) }

func (l enbList) find(p Peer) (int, bool) {
	if len(l) == 0 || l[len(l)-1].peer < p {
		return len(l), false
	}
	return slices.BinarySearchFunc(l, p, comparePeer)
}

func (l enbList) with(e *enbLink) enbList {
	if i, ok := l.find(e.peer); !ok {
		return slices.Insert(l, i, e)
	}
	return l
}

func (l enbList) without(e *enbLink) enbList {
	if i, ok := l.find(e.peer); ok {
		return slices.Delete(l, i, i+1)
	}
	return l
}

// directory finds eNBs by link, by identity and by tracking area.
type directory struct {
	served []cells.PLMN
	all    enbList
	byID   map[cells.GlobalENBID]*enbLink
	byTAI  map[cells.TAI]enbList
}

func newDirectory(served []cells.PLMN) directory {
	return directory{served: served, byID: map[cells.GlobalENBID]*enbLink{}, byTAI: map[cells.TAI]enbList{}}
}

func (d *directory) at(p Peer) *enbLink {
	if i, ok := d.all.find(p); ok {
		return d.all[i]
	}
	return nil
}

// add takes the place of whatever had the same link or the same identity.
func (d *directory) add(p Peer, id cells.GlobalENBID, tas []s1ap.SupportedTA) {
	d.remove(d.at(p))
	d.remove(d.byID[id])
	e := &enbLink{peer: p, id: id}
	d.all, d.byID[id] = d.all.with(e), e
	d.setTAs(e, tas)
}

func (d *directory) remove(e *enbLink) {
	if e != nil {
		d.setTAs(e, nil)
		d.all = d.all.without(e)
		delete(d.byID, e.id)
	}
}

func (d *directory) setTAs(e *enbLink, tas []s1ap.SupportedTA) {
	for _, tai := range tais(e.tas, d.served) {
		if d.byTAI[tai] = d.byTAI[tai].without(e); len(d.byTAI[tai]) == 0 {
			delete(d.byTAI, tai)
		}
	}
	e.tas = tas
	for _, tai := range tais(tas, d.served) {
		d.byTAI[tai] = d.byTAI[tai].with(e)
	}
}

// tais returns the tracking areas that are in one of these PLMNs, or all of them if none is given.
func tais(tas []s1ap.SupportedTA, in []cells.PLMN) (list []cells.TAI) {
	for _, ta := range tas {
		for _, p := range ta.BroadcastPLMNs {
			if len(in) == 0 || slices.Contains(in, p) {
				list = append(list, cells.TAI{PLMN: p, TAC: ta.TAC})
			}
		}
	}
	return list
}

// serving returns the eNBs in any of the tracking areas, and the areas that have none, each once.
func (d *directory) serving(list []cells.TAI) (found enbList, unknown []cells.TAI) {
	seen := make(map[cells.TAI]bool, len(list))
	for _, tai := range list {
		if seen[tai] {
			continue
		}
		seen[tai] = true
		if found = append(found, d.byTAI[tai]...); len(d.byTAI[tai]) == 0 {
			unknown = append(unknown, tai)
		}
	}
	slices.SortFunc(found, func(a, b *enbLink) int { return comparePeer(a, b.peer) })
	return slices.Compact(found), unknown
}
