package rnc

import (
	"cmp"
	"fmt"

	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

type reason uint8

const (
	started reason = iota
	replaced
	paged
	finished
	resumed
	killed
	counted
	loaded
	reset
	failed
	restarted
	ignored

	// From here on they call for attention.
	refused
	tolerated
	notCBData
	incomplete
	waiting
	otherVersion
	unknownArea
	noChannel
	down
	unknownMessage
	referenceUsed
	overCapacity
	full
)

// reasons has each reason's name in event logs and scenarios, its usual clause, and the cause of an area that fails for it.
var reasons = [...]struct {
	name, clause string
	cause        pws.Optional[sabp.Cause]
}{
	started:        {name: "started", clause: "8.2.2"},
	replaced:       {name: "replaced", clause: "8.2.2"},
	paged:          {name: "paged", clause: "8.2.2"},
	finished:       {name: "finished", clause: "8.2.2"},
	resumed:        {name: "resumed", clause: "8.2.2"},
	killed:         {name: "killed", clause: "8.3.2"},
	counted:        {name: "counted", clause: "8.5.2"},
	loaded:         {name: "load_reported", clause: "8.4.2"},
	reset:          {name: "reset", clause: "8.6.2"},
	failed:         {name: "failed", clause: "8.8.2"},
	restarted:      {name: "restarted", clause: "8.7.2"},
	ignored:        {name: "ignored"},
	refused:        {name: "refused"},
	tolerated:      {name: "tolerated"},
	notCBData:      {name: "not_cb_data"},
	incomplete:     {name: "etws_incomplete"},
	waiting:        {name: "waiting", clause: "8.2.2"},
	otherVersion:   {name: "other_version"},
	unknownArea:    {"unknown_area", "9.2.14", pws.Some(sabp.CauseServiceAreaIdentityNotValid)},
	noChannel:      {"no_channel", "9.2.14", pws.Some(sabp.CauseServiceAreaBroadcastNotSupported)},
	down:           {"down", "9.2.14", pws.Some(sabp.CauseServiceAreaBroadcastNotOperational)},
	unknownMessage: {"unknown_message", "", pws.Some(sabp.CauseValidCNMessageNotIdentified)},
	referenceUsed:  {"reference_in_use", "8.2.3", pws.Some(sabp.CauseMessageReferenceAlreadyUsed)},
	overCapacity:   {"over_capacity", "9.2.14", pws.Some(sabp.CauseRNCCapacityExceeded)},
	full:           {"full", "9.2.14", pws.Some(sabp.CauseRNCMemoryExceeded)},
}

// Reasons returns the name of every kind of decision.
func Reasons() (names []string) {
	for _, r := range reasons {
		names = append(names, r.name)
	}
	return names
}

// finding is a decision about an area. What a and b mean depends on the reason.
type finding struct {
	reason  reason
	warning pws.Optional[pws.ID]
	clause  string // if not the reason's usual one
	message *message
	a, b    int64
}

// journal joins the equal findings of one instant, so that 65,535 areas make one decision.
type journal struct {
	order []finding
	areas map[finding]*[]sabp.SAI
}

func (r *RNC) note(id sabp.SAI, f finding) {
	if r.options.OnDecision == nil {
		return
	}
	j := &r.journal
	areas := j.areas[f]
	if areas == nil {
		if areas = new([]sabp.SAI); j.areas == nil {
			j.areas = map[finding]*[]sabp.SAI{}
		}
		j.order, j.areas[f] = append(j.order, f), areas
	}
	*areas = append(*areas, id)
}

func (r *RNC) flush() {
	for _, f := range r.journal.order {
		text := fmt.Sprintf("service area %s: %s", r.network.Brief(*r.journal.areas[f], 4), r.word(f))
		if cause := reasons[f.reason].cause; cause.Present {
			text += "; it fails with " + cause.Value.String()
		}
		r.decide(f.reason, f.warning, cmp.Or(f.clause, reasons[f.reason].clause), text)
	}
	r.journal = journal{}
}

// say is for a decision about a whole request.
func (x *exchange) say(why reason, clause, format string, args ...any) {
	if x.options.OnDecision != nil {
		x.decide(why, x.warning, clause, fmt.Sprintf(format, args...))
	}
}

func (r *RNC) decide(why reason, warning pws.Optional[pws.ID], clause, text string) {
	r.options.OnDecision(trace.Decision{At: r.now, Node: Node(), Warning: warning, Reason: reasons[why].name,
		Clause: "TS 25.419 " + clause, Text: text, Attention: why >= refused})
}

func times(n int64) string {
	if n == 1 {
		return "once"
	}
	return fmt.Sprint(n, " times")
}

func (m *message) String() string {
	how := "until it is stopped"
	if m.requested > 0 {
		how = times(m.requested)
	}
	return fmt.Sprintf("%s, every %s, %s, taking %s", [...]string{"high priority", "normal", "background"}[m.rank], m.period, how, m.load)
}

func (r *RNC) word(f finding) string {
	serial, bandwidth := pws.SerialNumber(f.a), sabp.Bandwidth(f.a)
	switch f.reason {
	case started:
		return "accepted: " + f.message.String()
	case replaced:
		return fmt.Sprintf("replaces %s, which went out %s", serial, times(f.b))
	case paged:
		return "handsets are paged with the ETWS primary notification"
	case finished:
		return fmt.Sprintf("at %s, %s has gone out %s and is released with its count", r.now, f.warning.Value, times(f.a))
	case resumed:
		return fmt.Sprintf("at %s, %s stops waiting", r.now, f.warning.Value)
	case waiting:
		return fmt.Sprintf("%s waits until the messages ahead of it leave it %s", f.warning.Value, bandwidth)
	case killed:
		return "stopped and released; it went out " + times(f.a)
	case counted:
		return "the message has gone out " + times(f.a)
	case loaded:
		return fmt.Sprintf("%d of %s are free", f.a, sabp.Bandwidth(f.b))
	case reset:
		return fmt.Sprintf("all broadcasting ends; messages released: %d", f.a)
	case failed:
		return "out of service; nothing is sent until it restarts"
	case restarted:
		return [...]string{sabp.DataLost: "in service, with no messages", sabp.DataAvailable: "in service, with the messages that it had"}[f.a]
	case otherVersion:
		return fmt.Sprintf("it has version %s and not %s, so the count is 0 and unknown", serial, pws.SerialNumber(f.b))
	case unknownArea:
		return "not an area of this RNC"
	case noChannel:
		return "it has no broadcast channel"
	case down:
		return "it is out of service"
	case unknownMessage:
		return fmt.Sprintf("no message has this identifier and a serial number %#03x_ (one is released after its last broadcast)", f.a>>4)
	case referenceUsed:
		return fmt.Sprintf("%s is running, with the same identifier and twelve leftmost bits; replacing it takes an Old Serial Number", serial)
	case overCapacity:
		return fmt.Sprintf("the message needs %s, and %s are free", bandwidth, sabp.Bandwidth(f.b))
	}
	return fmt.Sprintf("it holds its limit of %d messages", f.a)
}
