// Package observe carries all that happens in a run to whoever records or judges it.
package observe

import (
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/scheduler"
)

// Frame is a frame and the cell that sent it.
type Frame struct {
	scheduler.Frame
	Cell cells.Ref
}

// Alert is a warning that handsets in a cell received whole.
type Alert struct {
	handset.Alert
	Cell cells.Ref
	// Name is that of a handset that the scenario added, or "" for the cell's own.
	Name string
	// Delay counts from when the warning was sent, or from when the handset Arrived in the cell if that is later.
	Delay, Arrived cells.Time
}

// Sink is told what happens, in time order, on one goroutine at a time. What it is given is valid only during the call.
type Sink interface {
	Message(trace.Message)
	Frame(*Frame)
	Decision(trace.Decision)
	Alert(*Alert)
	Broadcast(*rnc.Broadcast)
}

// Discard is a Sink that does nothing, to embed in one that needs only some events.
type Discard struct{}

func (Discard) Message(trace.Message)    {}
func (Discard) Frame(*Frame)             {}
func (Discard) Decision(trace.Decision)  {}
func (Discard) Alert(*Alert)             {}
func (Discard) Broadcast(*rnc.Broadcast) {}

// Tee is a Sink that tells several.
type Tee []Sink

func (t Tee) Message(m trace.Message) {
	for _, s := range t {
		s.Message(m)
	}
}

func (t Tee) Frame(f *Frame) {
	for _, s := range t {
		s.Frame(f)
	}
}

func (t Tee) Decision(d trace.Decision) {
	for _, s := range t {
		s.Decision(d)
	}
}

func (t Tee) Alert(a *Alert) {
	for _, s := range t {
		s.Alert(a)
	}
}

func (t Tee) Broadcast(b *rnc.Broadcast) {
	for _, s := range t {
		s.Broadcast(b)
	}
}

// The reasons that are not an eNB's own.
const (
	Overrun          = "overrun"
	NotConcurrent    = "not_concurrent"
	ETWSConcurrent   = "etws_concurrent"
	ChangedDuplicate = "changed_duplicate"
)

// Reasons returns the name of every kind of decision that a request can lead to.
func Reasons() []string {
	names := []string{NotConcurrent, ETWSConcurrent, ChangedDuplicate}
	for _, f := range cbs.Faults() {
		names = append(names, string(f))
	}
	for _, r := range enb.Reasons() {
		names = append(names, r.String())
	}
	return names
}
