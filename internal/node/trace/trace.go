// Package trace is what can be observed of a run: messages, frames, decisions and alerts.
package trace

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// Frame is a frame and the cell that sent it.
type Frame struct {
	scheduler.Frame
	Cell cells.Ref
}

// Decision is something that a node did or did not do, and why.
type Decision struct {
	At      cells.Time
	Node    Node
	Cell    pws.Optional[cells.Ref]
	Warning pws.Optional[pws.ID]
	// Reason is one of Reasons.
	Reason, Clause, Text string
	// Attention says that the sender probably meant something else.
	Attention bool
}

// The reasons that are not an eNB's own.
const (
	Overrun       = "overrun"
	NotConcurrent = "not_concurrent"
	NotCBData     = "not_cb_data"
)

// Reasons returns the name of every kind of decision that a request can lead to.
func Reasons() []string {
	names := []string{NotConcurrent, NotCBData}
	for _, r := range enb.Reasons() {
		names = append(names, r.String())
	}
	return names
}

// Alert is a warning that handsets in a cell received whole.
type Alert struct {
	handset.Alert
	Cell cells.Ref
	// Name is that of a handset that the scenario added, or "" for the cell's own.
	Name string
	// Delay counts from when the warning was sent, or from when the handset arrived if that is later.
	Delay cells.Time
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

// Sink is told what happens, in time order, on one goroutine at a time. What it is given is valid only during the call.
type Sink interface {
	Message(Message)
	Frame(*Frame)
	Decision(Decision)
	Alert(*Alert)
	Broadcast(*Broadcast)
}

// Discard is a Sink that does nothing, to embed in one that needs only some events.
type Discard struct{}

func (Discard) Message(Message)      {}
func (Discard) Frame(*Frame)         {}
func (Discard) Decision(Decision)    {}
func (Discard) Alert(*Alert)         {}
func (Discard) Broadcast(*Broadcast) {}

// Tee is a Sink that tells several.
type Tee []Sink

func (t Tee) Message(m Message) {
	for _, s := range t {
		s.Message(m)
	}
}

func (t Tee) Frame(f *Frame) {
	for _, s := range t {
		s.Frame(f)
	}
}

func (t Tee) Decision(d Decision) {
	for _, s := range t {
		s.Decision(d)
	}
}

func (t Tee) Alert(a *Alert) {
	for _, s := range t {
		s.Alert(a)
	}
}

func (t Tee) Broadcast(b *Broadcast) {
	for _, s := range t {
		s.Broadcast(b)
	}
}
