// Package audit judges cells by what they put on the air, and by the requests behind it.
// It assumes nothing about how a sender schedules, and takes what is absent as evidence only where it would have been seen.
//
// A message passes through four stages. The Auditor decodes it and puts it in the order of the timestamps. A cell
// gives it a place in its own air time. The warning that it is about takes note of it. The rules read those notes.
// What is particular to a radio is in air.go, settings.go and clauses.go, and to a protocol in s1.go and ng.go.
package audit

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
)

// Limits, which bound the memory used whatever the capture's length.
const (
	maxHeld       = 1<<17 - 1 // messages that wait to be put in order
	maxHeldOctets = 8 << 20   // of the distinct PDUs among them
	maxCells      = 4096
	maxWarnings   = 1024 // of one cell; older ones are judged, and then left out of the list
)

// Options are optional.
type Options struct {
	// Network gives cells their emergency areas, and their paging settings until a SIB2 does.
	Network *cells.Network
	// Frame is given each changed SIB1, flagged page and warning SIB.
	Frame func(*Frame)
}

// Auditor is fed messages, and then asked for its Result. It is for one goroutine at a time.
type Auditor struct {
	options Options
	decoder decoder
	held    queue[arrival]
	octets  int
	// released is the timestamp of the last message to have left held, and origin that of the first.
	origin, released stamp
	begun            bool

	sources  []source
	listened span[stamp]
	senders  map[senderKey]*sender
	recent   [8]*sender // by a cheap hash, since the map's takes a sixth of a frame's time
	cells    []*cell
	core     core

	frames, messages  int
	stragglers, spill int
	doubt             string
	// requestsCut says why a Kill may be missing.
	requestsCut string
	names       []string
	notes       []string
}

// source is one file or stream.
type source struct {
	span[stamp]
	air, requests bool
}

// arrival is a decoded message. It has either content or an event.
type arrival struct {
	stamp   stamp
	place   Place
	sender  *sender
	content *content
	event   *event
	tick    tick
	slot    pws.Optional[slotTime]
	within  uint8 // the slot's place in its subframe
	octets  int32
}

// New returns an Auditor that has seen nothing.
func New(o Options) *Auditor {
	return &Auditor{options: o, senders: map[senderKey]*sender{}}
}

// Add takes an air frame or a PDU of a link, and keeps nothing of m. Messages may be somewhat out of order.
// from numbers the file or stream from 0. Of m it reads Frame, Time, the addresses, Channel, Protocol, Source, Radio, SFN, Slot and PDU.
func (a *Auditor) Add(from int, m *pcapread.Message) {
	for len(a.sources) <= from {
		a.sources = append(a.sources, source{})
	}
	in, s := arrival{stamp: stampOf(m.Time), place: Place{from, m.Frame}}, &a.sources[from]
	s.add(in.stamp)
	if a.begun && in.stamp < a.released-stamp(time.Second) {
		a.stragglers++
		return
	}
	if m.Channel == pcapread.Link {
		if in.event = a.core.read(from, m, in.stamp); in.event == nil {
			return
		}
		a.messages, s.requests, in.octets = a.messages+1, true, int32(len(m.PDU))
	} else {
		a.frames, s.air = a.frames+1, true
		if in.sender = a.sender(from, m); in.sender == nil {
			a.spill++
			return
		}
		var fresh bool
		if in.content, fresh = a.decoder.decode(m); fresh {
			in.octets = int32(contentCost + 2*len(m.PDU))
		}
		in.tick, in.slot = tickOf(m), pws.Optional[slotTime]{Value: slotTime{m.SFN.Value, m.Slot.Value}, Present: m.Slot.Present}
		in.sender.foresee(in.content)
	}
	a.held.insert(in, func(b *arrival) bool { return b.stamp > in.stamp })
	a.octets += int(in.octets)
	for a.held.len() > maxHeld || a.octets > maxHeldOctets {
		a.release()
	}
}

// Listened says that the air was being received at t, though nothing came. That tells something only of a
// sender that does not repeat SIB1. Call it when listening begins, and again when it ends.
func (a *Auditor) Listened(t time.Time) { a.listened.add(stampOf(t)) }

// Lost says that messages were lost at places that are not known, so that what is absent proves nothing.
// why is a clause, as in "the capture lost 3 frames".
func (a *Auditor) Lost(why string) {
	if a.doubt == "" {
		a.doubt = why
	}
}

func (a *Auditor) release() {
	in := a.held.pop()
	if a.octets -= int(in.octets); !a.begun {
		a.origin, a.released, a.begun = in.stamp, in.stamp, true
	}
	if in.slot.Present {
		in.time()
	}
	if a.released = max(a.released, in.stamp); in.event != nil {
		a.publish(in.event)
	} else if c := a.route(&in); c != nil {
		c.arrive(&in)
	}
}

// Result judges all that has been added. More may be added afterwards.
func (a *Auditor) Result() *Result {
	for a.held.len() > 0 {
		a.release()
	}
	for _, c := range a.cells {
		c.flush()
	}
	return a.result()
}

// SoFar is Result for a stream that goes on. It leaves out the last 6 s, in which a SIB2 or an answer may yet come.
func (a *Auditor) SoFar() *Result {
	for a.held.len() > 0 && a.held.front().stamp < a.held.at(a.held.len()-1).stamp-stamp(6*time.Second) {
		a.release()
	}
	return a.result()
}

func (a *Auditor) result() *Result {
	r := &Result{Origin: a.origin.time(), AirFrames: a.frames, Messages: a.messages, Sources: slices.Clone(a.names), Notes: slices.Clone(a.notes)}
	if a.stragglers > 0 {
		what := fmt.Sprintf("%s came too far out of order to be used", words.Plural(a.stragglers, "message"))
		a.Lost(what)
		r.Notes = append(r.Notes, what+"; sort the capture with reordercap")
	}
	if a.spill > 0 {
		r.Notes = append(r.Notes, fmt.Sprintf("%s of further cells were not read, at the limit of %s", words.Plural(a.spill, "frame"), words.Plural(maxCells, "cell")))
	}
	a.name()
	for _, c := range a.cells {
		c.report(r)
	}
	slices.SortStableFunc(r.Cells, func(a, b *Cell) int {
		x, y := a.CGI.Value.NRCGI(), b.CGI.Value.NRCGI() // which holds either radio's identity
		return cmp.Or(slices.Compare(x.PLMN[:], y.PLMN[:]), cmp.Compare(x.Cell, y.Cell))
	})
	r.Notes = append(r.Notes, a.core.unheard(a.cells)...)
	return r
}
