package mme

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// nodeID is a gNB's identity, or in NgENB that of an ng-eNB or an eNB.
type nodeID = cells.GlobalRANNodeID

// idKey is a nodeID in a word, which is quicker to look up.
type idKey uint64

func keyOf(id nodeID) idKey {
	plmn, value, kind := id.NgENB.PLMN, id.NgENB.ENB.Value, uint8(id.NgENB.ENB.Kind)
	if id.IsGNB() {
		plmn, value, kind = id.GNB.PLMN, id.GNB.GNB.Value, id.GNB.GNB.Bits
	}
	return idKey(plmn[0])<<56 | idKey(plmn[1])<<48 | idKey(plmn[2])<<40 | idKey(kind)<<32 | idKey(value)
}

// tai is a tracking area of either core network. One MME has those of only one.
type tai = cells.TAI5GS

// enbLink is a node that is set up.
type enbLink struct {
	peer Peer
	id   nodeID
	tais []tai      // those in the PLMNs that are served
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

// directory finds nodes by link, by identity and by tracking area.
type directory struct {
	all   enbList
	gnbs  int
	byID  map[idKey]*enbLink
	byTAI map[tai]enbList
}

func newDirectory() directory { return directory{byID: map[idKey]*enbLink{}, byTAI: map[tai]enbList{}} }

func (d *directory) at(p Peer) *enbLink {
	if i, ok := d.all.find(p); ok {
		return d.all[i]
	}
	return nil
}

// add takes the place of whatever had the same link or the same identity.
func (d *directory) add(p Peer, id nodeID, tais []tai) {
	d.remove(d.at(p))
	d.remove(d.byID[keyOf(id)])
	e := &enbLink{peer: p, id: id}
	if d.all, d.byID[keyOf(id)] = d.all.with(e), e; id.IsGNB() {
		d.gnbs++
	}
	d.setTAIs(e, tais)
}

func (d *directory) remove(e *enbLink) {
	if e == nil {
		return
	}
	d.setTAIs(e, nil)
	if d.all = d.all.without(e); e.id.IsGNB() {
		d.gnbs--
	}
	delete(d.byID, keyOf(e.id))
}

func (d *directory) setTAIs(e *enbLink, tais []tai) {
	for _, t := range e.tais {
		if d.byTAI[t] = d.byTAI[t].without(e); len(d.byTAI[t]) == 0 {
			delete(d.byTAI, t)
		}
	}
	e.tais = tais
	for _, t := range tais {
		d.byTAI[t] = d.byTAI[t].with(e)
	}
}

// ofRadio returns the gNBs of a list, or its other nodes.
func (l enbList) ofRadio(nr bool) enbList {
	other := func(e *enbLink) bool { return e.id.IsGNB() != nr }
	if !slices.ContainsFunc(l, other) {
		return l
	}
	return slices.DeleteFunc(slices.Clone(l), other)
}

// serving returns the nodes in any of the tracking areas, and the areas that have none, each once.
func (d *directory) serving(list []tai) (found enbList, unknown []tai) {
	seen := make(map[tai]bool, len(list))
	for _, t := range list {
		if seen[t] {
			continue
		}
		seen[t] = true
		if found = append(found, d.byTAI[t]...); len(d.byTAI[t]) == 0 {
			unknown = append(unknown, t)
		}
	}
	slices.SortFunc(found, func(a, b *enbLink) int { return comparePeer(a, b.peer) })
	return slices.Compact(found), unknown
}
