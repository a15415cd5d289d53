package audit

import (
	"fmt"
	"net/netip"
	"slices"
	"sort"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
)

// Limits on what is kept of the links.
const (
	maxLinks      = 1 << 16
	maxUnanswered = 64 // on one link
	maxLinkCells  = 1024
	maxLog        = 8 << 20 // octets of events that wait for cells to take them
	eventCost     = 256
)

// link is an association, and what has shown whose it is.
type link struct {
	ng     bool
	enb    pws.Optional[cells.GlobalRANNodeID]
	cells  map[cells.CGI]bool
	macros map[cells.CGI]bool
	// ahead has the answers whose time has not come, in order.
	ahead, unanswered []*event
}

func (l *link) killName() string {
	if l.ng {
		return "PWS Cancel"
	}
	return "Kill"
}

type linkKey struct {
	source int
	a, b   netip.AddrPort
	ng     bool
}

// core is the core network's side of the capture.
type core struct {
	links map[linkKey]*link
	// named has the cells that answers name.
	named map[cells.CGI]bool
	// log holds the events in order, from number dropped on. Each cell takes them as its air reaches their time.
	log             []*event
	dropped, octets int
	requests        int
}

// macro returns the first identity of a cell's node, if that is a macro eNB or a gNB with the longest id.
func macro(id cells.CGI) cells.CGI {
	if id.IsNR() {
		return cells.NRCGI{PLMN: id.PLMN(), Cell: id.NRCGI().Cell &^ 0xf}.CGI()
	}
	return cells.ECGI{PLMN: id.PLMN(), Cell: id.ECGI().Cell &^ 0xff}.CGI()
}

// owns reports whether a cell's identity begins with a node's. An eNB's is given as an ng-eNB's.
func owns(node cells.GlobalRANNodeID, id cells.CGI) bool {
	if node.IsGNB() {
		return id.IsNR() && node.GNB.PLMN == id.PLMN() && node.GNB.GNB.Owns(id.NRCGI().Cell)
	}
	return !id.IsNR() && node.NgENB.PLMN == id.PLMN() && node.NgENB.ENB.Owns(id.ECGI().Cell)
}

// read is given each PDU as it arrives. So when an event's time comes, what followed it is known already.
func (k *core) read(source int, m *pcapread.Message, at stamp) *event {
	i := slices.IndexFunc(dialects, func(d dialect) bool { return d.Protocol == m.Protocol })
	if i < 0 {
		return nil
	}
	e := dialects[i].read(m.PDU)
	if e == nil {
		return nil
	}
	key := linkKey{source, m.From, m.To, dialects[i].ng}
	if key.a.Compare(key.b) > 0 {
		key.a, key.b = key.b, key.a
	}
	if k.links == nil || len(k.links) == maxLinks && k.links[key] == nil {
		k.links, k.named = map[linkKey]*link{}, map[cells.CGI]bool{}
	}
	l := k.links[key]
	if l == nil {
		l = &link{ng: key.ng, cells: map[cells.CGI]bool{}, macros: map[cells.CGI]bool{}}
		k.links[key] = l
	}
	if e.stamp, e.place, e.link, e.octets = at, (Place{source, m.Frame}), l, eventCost+2*len(m.PDU); e.enb.Present {
		l.enb = e.enb
	}
	for id := range e.cells {
		if len(l.cells) < maxLinkCells {
			l.cells[id], l.macros[macro(id)], k.named[id] = true, true, true
		}
	}
	if e.kind <= kill {
		k.requests++
	} else if e.kind <= refused {
		i := sort.Search(len(l.ahead), func(i int) bool { return l.ahead[i].stamp > at })
		l.ahead = slices.Insert(l.ahead, i, e)
	}
	return e
}

// match is given requests and answers in order. A request takes the first answer that soon follows it.
// It reports whether the event is news, which an answer that was taken so is not.
func (l *link) match(e *event) bool {
	const soon = stamp(5 * time.Second)
	if e.kind <= kill {
		for _, answer := range l.ahead {
			if answer.stamp-e.stamp > soon {
				break
			} else if answer.pair == nil && answer.answers(e) {
				e.pair, answer.pair = answer, e
				return true
			}
		}
		l.unanswered = append(l.unanswered[max(0, len(l.unanswered)-maxUnanswered):], e)
		return true
	}
	if i := slices.Index(l.ahead, e); i == 0 {
		l.ahead[0], l.ahead = nil, l.ahead[1:]
	} else {
		l.ahead = slices.Delete(l.ahead, i, i+1)
	}
	if e.pair != nil {
		return false
	}
	for i, q := range slices.Backward(l.unanswered) {
		if e.answers(q) {
			e.pair, q.pair, l.unanswered = q, e, slices.Delete(l.unanswered, i, i+1)
			break
		}
	}
	return e.kind != refused
}

// serves reports whether a link is that of a cell's eNB. One that nothing identifies is so only if there is no other.
func (k *core) serves(l *link, id cells.CGI) bool {
	switch {
	case l.cells[id]:
		return true
	case l.enb.Present:
		return owns(l.enb.Value, id)
	case len(l.cells) > 0:
		return l.macros[macro(id)] && !k.named[id]
	}
	return len(k.links) == 1 && (l.ng || !id.IsNR())
}

// publish hands an event to the cells. When the log is full, those that have been silent take it without waiting for a frame.
func (a *Auditor) publish(e *event) {
	k := &a.core
	if e.kind <= refused && !e.link.match(e) {
		return
	}
	if k.log, k.octets = append(k.log, e), k.octets+e.octets; k.octets > maxLog {
		for _, c := range a.cells {
			c.flush()
		}
		k.log, k.dropped, k.octets = nil, k.dropped+len(k.log), 0
	}
}

// unheard tells of the cells that answers name and whose air is not in the capture.
func (k *core) unheard(heard []*cell) []string {
	known := map[cells.CGI]bool{}
	for _, c := range heard {
		known[c.id.Value] = true
	}
	var names []string
	for id := range k.named {
		if !known[id] {
			names = append(names, id.String())
		}
	}
	if slices.Sort(names); names == nil {
		return nil
	}
	return []string{fmt.Sprintf("answers name cells that no SIB1 in the capture does, and these are not judged: %s", words.Brief(names, 3))}
}
