package rnc

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// rank is a Category in order of precedence.
type rank uint8

const (
	high rank = iota
	normal
	background
)

// message is what all the areas of one Write-Replace share.
type message struct {
	id        pws.ID
	rank      rank
	period    cells.Time
	requested int64 // 0 is endless
	load      sabp.Bandwidth
	bmc       []byte
}

// entry is a message in one area.
type entry struct {
	*message
	sent    int64
	due     cells.Time
	waiting bool // for bandwidth, or for the area to restart
}

func (e *entry) finished() bool { return e.requested > 0 && e.sent == e.requested }

// settle counts the broadcasts due by t without making them.
func (e *entry) settle(t cells.Time) {
	if !e.waiting && e.due <= t {
		n := (t-e.due)/e.period + 1
		e.sent, e.due = e.sent+int64(n), e.due+n*e.period
	}
}

type area struct {
	Area
	index, slot   int
	entries       []entry // by rank, then by arrival
	next          cells.Time
	request       uint64 // the last that named it
	down, watched bool
}

// nextEvent is the next broadcast if anyone watches, and otherwise the next that is a message's last.
func (a *area) nextEvent() cells.Time {
	next := cells.Never
	for _, e := range a.entries {
		switch {
		case e.waiting:
		case a.watched:
			next = min(next, e.due)
		case e.requested > 0:
			next = min(next, e.due+cells.Time(e.requested-e.sent-1)*e.period)
		}
	}
	return next
}

// find matches on the identifier and the twelve leftmost bits of the serial number (8.2.2). It returns -1 for none.
func (a *area) find(id pws.ID) int {
	return slices.IndexFunc(a.entries, func(e entry) bool {
		return e.id.MessageIdentifier == id.MessageIdentifier && e.id.SerialNumber>>4 == id.SerialNumber>>4
	})
}

// available returns the bandwidth that messages of this rank or a higher one leave. Background messages reserve none.
func (a *area) available(least rank) sabp.Bandwidth {
	left := a.Capacity
	for _, e := range a.entries {
		if e.rank <= min(least, normal) {
			left -= min(left, e.load)
		}
	}
	return left
}

func (a *area) insert(m *message, now cells.Time) {
	at := len(a.entries)
	for at > 0 && a.entries[at-1].rank > m.rank {
		at--
	}
	a.entries = slices.Insert(a.entries, at, entry{message: m, due: now})
}

// touch brings an area's counts up to the present. No message ends on the way, since the agenda has seen to those.
func (r *RNC) touch(i int) *area {
	a := &r.areas[i]
	for j := range a.entries {
		a.entries[j].settle(r.now)
	}
	return a
}

// serve makes the broadcasts that are due now, and releases the messages that they complete (8.2.2).
func (r *RNC) serve(a *area) {
	for i := range a.entries {
		e := &a.entries[i]
		if a.watched && !e.waiting && e.due == r.now {
			r.send(a, Broadcast{Warning: e.id, BMC: e.bmc})
		}
		e.settle(r.now)
	}
	for i := len(a.entries) - 1; i >= 0; i-- {
		if e := a.entries[i]; e.finished() {
			r.note(a.SAI, finding{reason: finished, warning: pws.Some(e.id), a: e.sent})
			r.release(a, i)
		}
	}
	r.allot(a)
}

func (r *RNC) send(a *area, b Broadcast) {
	b.At, b.Area, b.Index = r.now, a.SAI, a.index
	r.out = b
	r.options.OnBroadcast(&r.out)
}

// allot hands out the area's bandwidth in order. The first message that does not fit waits, and so do all after it.
func (r *RNC) allot(a *area) {
	left, open := a.Capacity, !a.down
	for i := range a.entries {
		e := &a.entries[i]
		if open = open && e.load <= left; open {
			left -= e.load
		}
		switch {
		case open && e.waiting:
			e.due = max(e.due, r.now)
			r.note(a.SAI, finding{reason: resumed, warning: pws.Some(e.id)})
		case !open && !e.waiting && !a.down:
			r.note(a.SAI, finding{reason: waiting, warning: pws.Some(e.id), a: int64(e.load)})
		}
		e.waiting = !open
	}
	r.reschedule(a)
}

func (r *RNC) release(a *area, i int) {
	if r.options.OnEnd != nil {
		r.options.OnEnd(Record{a.index, a.entries[i].id, a.entries[i].sent})
	}
	a.entries = slices.Delete(a.entries, i, i+1)
}

func (r *RNC) clear(a *area) {
	for i := len(a.entries) - 1; i >= 0; i-- {
		r.release(a, i)
	}
}
