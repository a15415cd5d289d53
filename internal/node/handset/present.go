package handset

import (
	"container/list"
	"fmt"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

const (
	// fenceLife is how long a withheld warning waits for a geo-fencing trigger (TS 23.041 9.1.3.4.2).
	fenceLife = 24 * hour
	hour      = 3600 * cells.Second
	// maxRemembered is how many primaries and texts a handset remembers. Past it, it forgets the one received longest ago.
	maxRemembered = 4096

	etwsTest pws.MessageIdentifier = 4355
	testType pws.WarningType       = 3 // in the top 7 bits
)

// DuplicateWindow is how long after showing a warning a handset drops its copies: an hour in Japan, and a day elsewhere (TS 23.041 8.2).
func DuplicateWindow(p cells.PLMN) cells.Time {
	if p[0] == 0x44 && p[1]&15 <= 1 { // MCC 440 and 441
		return hour
	}
	return 24 * hour
}

// key is a primary or a text. The two share an ID, and are told from duplicates apart.
type key struct {
	pws.ID
	primary bool
}

// place is the cell that a SIB1 names.
type place struct {
	plmn   cells.PLMN
	tac    cells.TAC
	tac5GS pws.Optional[cells.TAC5GS]
	cell   cells.CGI
}

func placeOf(s *sib.SIB1) place {
	if s.TAC5GS.Present {
		return place{plmn: s.PLMNs[0], tac5GS: s.TAC5GS, cell: s.CGI()}
	}
	return place{plmn: s.PLMNs[0], tac: s.TAC, cell: s.CGI()}
}

// scoped is what makes a duplicate: a key, in the area where its serial is unique (TS 23.041 9.4.1.2.1).
type scoped struct {
	key
	place
}

func (p place) scope(k key) scoped {
	switch scope, _, _ := cbs.SplitSerial(k.SerialNumber); scope {
	case cbs.ScopePLMN:
		p = place{plmn: p.plmn}
	case cbs.ScopeTrackingArea:
		p.cell = cells.CGI{}
	}
	return scoped{k, p}
}

// recent holds the last maxRemembered values that were touched. The zero value is empty.
type recent[K comparable, V any] struct {
	byKey map[K]*entry[V]
	order list.List // of keys, the last first
}

type entry[V any] struct {
	value V
	place *list.Element
}

func (r *recent[K, V]) find(k K) *V {
	if e := r.byKey[k]; e != nil {
		return &e.value
	}
	return nil
}

func (r *recent[K, V]) forget(k K) {
	if e := r.byKey[k]; e != nil {
		r.order.Remove(e.place)
		delete(r.byKey, k)
	}
}

// touch returns the value for k, which is zero if it is new.
func (r *recent[K, V]) touch(k K) *V {
	if e := r.byKey[k]; e != nil {
		r.order.MoveToFront(e.place)
		return &e.value
	}
	if r.byKey == nil {
		r.byKey = map[K]*entry[V]{}
	} else if len(r.byKey) == maxRemembered {
		delete(r.byKey, r.order.Remove(r.order.Back()).(K))
	}
	r.byKey[k] = &entry[V]{place: r.order.PushFront(k)}
	return &r.byKey[k].value
}

// Memory is what a handset has received, wherever it was. The crowd has one for all. The zero value is empty.
type Memory struct {
	others   int // handsets that share it
	received recent[scoped, []receipt]
	fenced   recent[pws.ID, fenced]
	// The crowd's handsets get a warning one after another, so one look-up serves them all.
	lastKey scoped
	last    []receipt
}

// receipt is what one handset did with a notification. Each time is when that stops counting.
type receipt struct {
	shown, withheld cells.Time
	test            bool
	// alone says that no primary was awaited with this text. Two that one page announces are a pair, in either order.
	alone bool
}

// fenced is a warning that was withheld for its coordinates.
type fenced struct {
	*notification
	until cells.Time
}

func (m *Memory) receipts(k scoped) []receipt {
	if m.last == nil || k != m.lastKey {
		all := m.received.touch(k)
		if *all == nil {
			*all = make([]receipt, 1+m.others)
		}
		m.lastKey, m.last = k, *all
	}
	return m.last
}

// Forget makes a warning new to the crowd, which then reports it again.
func (c *Cell) Forget(id pws.ID) {
	for _, k := range []key{{id, true}, {id, false}} {
		c.crowd.received.forget(c.onAir.place.scope(k))
		c.aired.forget(k)
	}
	c.crowd.last = nil
}

// notification is a primary, or a joined and decoded text, which the handsets that collected the same segments share.
type notification struct {
	segments []*sib.Segment
	alert    Alert
	area     cbs.Area
	listed   []pws.ID // by a geo-fencing trigger
}

func newText(segments []*sib.Segment) *notification {
	first := segments[0]
	n := &notification{segments: segments, alert: Alert{ID: first.ID, SIB: first.Type, DataCodingScheme: first.DataCodingScheme.Value}}
	a := &n.alert
	for _, s := range segments {
		a.Contents = append(a.Contents, s.Contents...)
		a.Coordinates = append(a.Coordinates, s.Coordinates...)
	}
	switch decoded, err := cbs.Decode(a.DataCodingScheme, a.Contents); {
	case a.MessageIdentifier == cbs.GeoFencingTrigger:
		n.listed, _ = cbs.DecodeTrigger(a.Contents) // a faulty list names nothing
	case err == nil:
		a.Text, a.Language = decoded.Text, decoded.Language
	case cbs.Check(a.Contents) != nil:
		a.Withheld = err.Error()
	default:
		a.Withheld = fmt.Sprintf("the contents cannot be shown as text: %v", err)
	}
	// A handset that cannot read the coordinates cannot tell that it is outside them, so it alerts.
	n.area, _ = cbs.DecodeCoordinates(a.Coordinates)
	return n
}

func (n *notification) excludes(where pws.Optional[cells.Position]) bool {
	return where.Present && len(n.area.Polygons)+len(n.area.Circles) > 0 && !n.area.Contains(where.Value)
}

// present does what a handset does with a whole notification. What it withholds is reported once, and is no
// duplicate when it comes again: only what was shown is (TS 23.041 8.2).
func (c *Cell) present(at cells.Time, h *handset, w *aired, n *notification) {
	here := &h.schedule.place
	k, window := key{n.alert.ID, n.alert.SIB == sib.Type10}, DuplicateWindow(here.plmn)
	r := &h.memory.receipts(here.scope(k))[h.slot]
	if at < r.shown {
		w.dropped(h, r.shown-window)
		return
	}
	a := n.alert
	var other receipt // of its text or its primary
	if all := h.memory.received.find(here.scope(key{a.ID, !k.primary})); all != nil {
		other = (*all)[h.slot]
	}
	r.test = a.MessageIdentifier == etwsTest || k.primary && a.WarningType>>9 == testType || !k.primary && other.test && at < other.withheld
	switch where := h.profile.position(at); {
	case a.MessageIdentifier == cbs.GeoFencingTrigger:
		a.Withheld = "a geo-fencing trigger is never shown"
		defer c.trigger(at, h, n.listed)
	case r.test && (h.profile == nil || !h.profile.Test):
		a.Withheld = "it is a test message, which only a test handset shows"
	case k.primary && at < other.shown && other.alone:
		a.Withheld = "its text came first, so the primary is discarded"
	case a.Withheld == "" && n.excludes(where):
		a.Withheld = fmt.Sprintf("the handset, at %v, %v, is outside the warning area coordinates", where.Value.Lat, where.Value.Lon)
		*h.memory.fenced.touch(a.ID) = fenced{n, at + fenceLife}
	}
	if a.Withheld == "" {
		r.shown, r.alone = at+window, h.acquiring&primary == 0
		if f := h.memory.fenced.find(a.ID); f != nil && !k.primary {
			f.until = 0
		}
	} else if at < r.withheld {
		return
	} else {
		r.withheld = at + window
	}
	c.report(at, h, a)
}

// trigger shows each listed warning that was withheld, if the handset is now inside it (TS 23.041 9.1.3.4.2).
func (c *Cell) trigger(at cells.Time, h *handset, listed []pws.ID) {
	for _, id := range listed {
		if f := h.memory.fenced.find(id); f != nil && at < f.until && !f.excludes(h.profile.position(at)) {
			c.present(at, h, new(aired), f.notification)
		}
	}
}
