// Package rnc is the RNC side of UMTS cell broadcast: the SABP procedures of
// TS 25.419 clause 8 and the error handling of clause 10, over a schedule for each service area.
//
// It has no goroutines, I/O or clock. Give it a PDU and the time, and it returns the
// answer; watch an area and advance the time, and it hands over each BMC message.
// The radio frame is not modelled: a broadcast is an instant, and counts from that instant.
package rnc

import (
	"container/heap"
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// Node returns how the RNC appears in traces.
func Node() trace.Node { return trace.Node{Role: trace.RNC, Name: "RNC"} }

// Options say who hears what an RNC does. Each may be nil, and none may call the RNC.
type Options struct {
	OnDecision func(trace.Decision)
	// OnBroadcast is told, in time order, what the watched areas send.
	OnBroadcast func(*Broadcast)
	// OnEnd is told of each message that leaves an area.
	OnEnd func(Record)
}

// Broadcast is a BMC CBS message in a UMTS service area, or a page with an ETWS primary notification.
type Broadcast struct {
	At   cells.Time
	Area sabp.SAI
	// Index is the area's place in its RNC.
	Index   int
	Warning pws.ID
	// BMC is nil for a page, which has the fields after it.
	BMC          []byte
	WarningType  pws.Optional[pws.WarningType]
	SecurityInfo []byte
}

// Record is what one area has done with one message.
type Record struct {
	Area       int
	ID         pws.ID
	Broadcasts int64
}

// RNC is one RNC. It is for one goroutine at a time, and the times that it is given must not go back.
type RNC struct {
	network *Network
	options Options
	now     cells.Time
	areas   []area
	agenda  agenda
	journal journal
	request uint64 // counts requests, so that each names an area once
	out     Broadcast
}

// New returns an RNC whose areas are all idle and in service at time 0.
func New(n *Network, o Options) *RNC {
	r := &RNC{network: n, options: o, areas: make([]area, len(n.areas)), agenda: make(agenda, len(n.areas))}
	for i := range r.areas {
		r.areas[i] = area{Area: n.areas[i], index: i, slot: i, next: cells.Never}
		r.agenda[i] = &r.areas[i]
	}
	return r
}

// Watch has an area's broadcasts handed to OnBroadcast from now on. Those of other areas are only counted.
func (r *RNC) Watch(i int) {
	a := r.touch(i)
	a.watched = r.options.OnBroadcast != nil
	r.reschedule(a)
}

// Next returns when a watched area next broadcasts or a message next ends; Never if neither will.
func (r *RNC) Next() cells.Time {
	if len(r.agenda) == 0 {
		return cells.Never
	}
	return r.agenda[0].next
}

// AdvanceThrough does all that is due up to and including t.
func (r *RNC) AdvanceThrough(t cells.Time) {
	for r.flush(); r.Next() <= t; r.flush() {
		for r.now = r.Next(); r.Next() == r.now; {
			r.serve(r.agenda[0])
		}
	}
	r.now = max(r.now, t)
}

// Held yields every message that an area still holds.
func (r *RNC) Held(yield func(Record) bool) {
	for i := range r.areas {
		for _, e := range r.touch(i).entries {
			if !yield(Record{i, e.id, e.sent}) {
				return
			}
		}
	}
}

// Down reports whether an area is between Fail and Restart.
func (r *RNC) Down(i int) bool { return r.areas[i].down }

// Receive handles a PDU that arrives at now, after the broadcasts due then. It returns
// the answer, or nil if none is due. A message that it starts has gone out once by then, unless it must wait.
func (r *RNC) Receive(now cells.Time, pdu []byte) []byte {
	r.AdvanceThrough(now)
	defer r.AdvanceThrough(now)
	m, report := sabp.Codec{Lenient: r.network.Lenient}.Decode(pdu)
	if answer := r.handle(m, &report); answer != nil {
		return encode(answer)
	}
	return nil
}

// Garbled returns the Error Indication for a byte stream in which no PDU can be found (10.2).
func (r *RNC) Garbled(now cells.Time, why error) []byte {
	r.AdvanceThrough(now)
	(&exchange{RNC: r}).say(refused, "10.2", "refused with %s, and the connection is closed: %v", sabp.CauseTransferSyntaxError, why)
	return encode(&sabp.ErrorIndication{Cause: pws.Some(sabp.CauseTransferSyntaxError)})
}

// Fail takes areas out of service, and returns the Failure that says so; nil for no areas (8.8).
func (r *RNC) Fail(now cells.Time, areas []int) []byte {
	return r.setService(now, areas, &sabp.Failure{ServiceAreas: r.network.IDs(areas)}, func(a *area) {
		a.down = true
		r.note(a.SAI, finding{reason: failed})
	})
}

// Restart puts areas in service, with or without the messages that they held, and returns the Restart; nil for no areas (8.7).
func (r *RNC) Restart(now cells.Time, areas []int, recovery sabp.Recovery) []byte {
	return r.setService(now, areas, &sabp.Restart{ServiceAreas: r.network.IDs(areas), Recovery: pws.Some(recovery)}, func(a *area) {
		if a.down = false; recovery == sabp.DataLost {
			r.clear(a)
		}
		r.note(a.SAI, finding{reason: restarted, a: int64(recovery)})
	})
}

func (r *RNC) setService(now cells.Time, areas []int, indication sabp.Message, change func(*area)) []byte {
	r.AdvanceThrough(now)
	if len(areas) == 0 {
		return nil
	}
	for _, i := range areas {
		a := r.touch(i)
		change(a)
		r.allot(a)
	}
	r.AdvanceThrough(now)
	return encode(indication)
}

// encode is for messages built from decoded values and a validated network, which are all in range.
func encode(m sabp.Message) []byte {
	pdu, err := sabp.Append(nil, m)
	if err != nil {
		panic(fmt.Sprintf("rnc: a validated value does not encode: %v", err))
	}
	return pdu
}

// agenda is a heap of all the areas, by when each next needs attention.
type agenda []*area

func (g agenda) Len() int { return len(g) }

func (g agenda) Less(i, j int) bool {
	return g[i].next < g[j].next || g[i].next == g[j].next && g[i].index < g[j].index
}

func (g agenda) Swap(i, j int) {
	g[i], g[j] = g[j], g[i]
	g[i].slot, g[j].slot = i, j
}

func (g agenda) Push(any) { panic("rnc: the agenda never grows") }
func (g agenda) Pop() any { panic("rnc: the agenda never shrinks") }

func (r *RNC) reschedule(a *area) {
	if next := a.nextEvent(); next != a.next {
		a.next = next
		heap.Fix(r.agenda, a.slot)
	}
}
