package audit

import (
	"fmt"
	"net/netip"
	"slices"
	"sort"
	"time"

	"github.com/enbsim/enbsim/area"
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

type eventKind uint8

const (
	write eventKind = iota
	kill
	written
	killed
	refused
	setUp
	emptied // cells have failed or restarted
)

// event is a message between the core network and an eNB.
type event struct {
	kind   eventKind
	stamp  stamp
	place  Place
	link   *link
	octets int

	id      pws.ID
	area    area.List
	request *request
	all     bool // a Kill of every warning
	faulty  bool // a strict receiver would refuse it
	cells   map[cells.ECGI]bool
	enb     pws.Optional[cells.GlobalENBID]
	// pair is a request's answer, or an answer's request.
	pair *event
}

// request is what a cell is asked to broadcast.
type request struct {
	warningType                         pws.Optional[pws.WarningType]
	dcs                                 pws.Optional[pws.DataCodingScheme]
	securityInfo, contents, coordinates []byte
	period                              cells.Time
	count                               int
	text, endless, concurrent           bool
}

func seconds(s pws.Seconds) cells.Time { return cells.Time(s) * cells.Second }

func cellsOf(r area.Results) map[cells.ECGI]bool {
	set := map[cells.ECGI]bool{}
	for c := range r.All {
		set[c.ECGI] = true
	}
	return set
}

func setOf(ids []cells.ECGI) map[cells.ECGI]bool {
	set := map[cells.ECGI]bool{}
	for _, id := range ids {
		set[id] = true
	}
	return set
}

// lists reports whether a request's answer names a cell.
func (e *event) lists(id cells.ECGI) bool { return e.pair != nil && e.pair.cells[id] }

// accepted reports whether an eNB has acted on a request, or should have.
func (e *event) accepted() bool {
	if e.pair == nil {
		return !e.faulty
	}
	return e.pair.kind != refused
}

func (e *event) answers(q *event) bool {
	return q.kind <= kill && q.stamp <= e.stamp && (e.kind == refused && e.stamp-q.stamp < stamp(time.Second) || e.kind == q.kind+written && e.id == q.id)
}

// link is an association, and what has shown whose it is.
type link struct {
	enb    pws.Optional[cells.GlobalENBID]
	cells  map[cells.ECGI]bool
	macros map[cells.ECGI]bool
	// ahead has the answers whose time has not come, in order.
	ahead, unanswered []*event
}

type linkKey struct {
	source int
	a, b   netip.AddrPort
}

// core is the core network's side of the capture.
type core struct {
	links map[linkKey]*link
	// named has the cells that answers name.
	named map[cells.ECGI]bool
	// log holds the events in order, from number dropped on. Each cell takes them as its air reaches their time.
	log             []*event
	dropped, octets int
	requests        int
}

// macro returns the first identity of a cell's eNB, if that is a macro eNB.
func macro(id cells.ECGI) cells.ECGI { return cells.ECGI{PLMN: id.PLMN, Cell: id.Cell &^ 0xff} }

// read is given each PDU as it arrives. So when an event's time comes, what followed it is known already.
func (k *core) read(source int, m *pcapread.Message, at stamp) *event {
	e := readS1(m.Protocol, m.PDU)
	if e == nil {
		return nil
	}
	key := linkKey{source, m.From, m.To}
	if key.a.Compare(key.b) > 0 {
		key.a, key.b = key.b, key.a
	}
	if k.links == nil || len(k.links) == maxLinks && k.links[key] == nil {
		k.links, k.named = map[linkKey]*link{}, map[cells.ECGI]bool{}
	}
	l := k.links[key]
	if l == nil {
		l = &link{cells: map[cells.ECGI]bool{}, macros: map[cells.ECGI]bool{}}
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
func (k *core) serves(l *link, id cells.ECGI) bool {
	switch {
	case l.cells[id]:
		return true
	case l.enb.Present:
		return l.enb.Value.PLMN == id.PLMN && l.enb.Value.ENB.Owns(id.Cell)
	case len(l.cells) > 0:
		return l.macros[macro(id)] && !k.named[id]
	}
	return len(k.links) == 1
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
	known := map[cells.ECGI]bool{}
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
