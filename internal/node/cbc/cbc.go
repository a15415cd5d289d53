// Package cbc is as much of a Cell Broadcast Centre as it takes to drive a pool of MMEs, or of AMFs
// with their PWS-IWFs: it sends requests, turns to the next of the pool when one is silent, and
// reloads restarted cells. It has no goroutines, I/O or clock. Its names say MME for both.
package cbc

import (
	"bytes"
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

// Output is a PDU to send to an MME of the pool, which counts from 0. The PDU must not be changed.
type Output struct {
	MME int
	PDU []byte
	Tag int
	// Sent is when the request was first sent. A reload is a new request.
	Sent cells.Time
}

// DefaultTimeout is the Timeout if none is given.
const DefaultTimeout = cells.Second

// Options configure a CBC.
type Options struct {
	Node trace.Node
	MMEs int
	// IWF says that the pool is of AMFs, which take the 5GS IEs.
	IWF bool
	// Timeout is how long an MME may be silent before the next is tried.
	Timeout    cells.Time
	SBcRelease ap.Release
	// OnDecision gets the tag of the request that a decision is about, or else that of the call.
	OnDecision func(d trace.Decision, tag int)
}

// CBC is the state of one CBC. It is for one goroutine at a time, and time must not go back.
type CBC struct {
	options  Options
	codec    sbcap.Codec
	waiting  waiting
	live     []*warning // in the order of acceptance
	restarts restarts
	now      cells.Time
}

// New returns a CBC with no warnings.
func New(o Options) *CBC {
	if o.MMEs = max(o.MMEs, 1); o.Timeout <= 0 {
		o.Timeout = DefaultTimeout
	}
	return &CBC{options: o, codec: sbcap.Codec{Release: o.SBcRelease}, waiting: waiting{byKey: map[key][]*request{}}}
}

// Send sends any bytes, valid or not, and awaits the answer if they call for one.
func (c *CBC) Send(now cells.Time, mme int, pdu []byte, tag int) []Output {
	c.now = now
	r := &request{Output: Output{mme, bytes.Clone(pdu), tag, now}}
	msg, report := c.codec.Decode(r.PDU)
	action := sbcap.ActionFor(&report)
	if r.change = c.changeOf(msg); r.change != nil && sbcap.Identified(r.PDU) {
		r.key = key{msg.Type().Procedure, pws.Some(r.change.id)}
	} else if r.change = nil; action != ap.Refuse && action != ap.Indicate {
		return []Output{r.Output}
	}
	if action == ap.Proceed {
		c.waiting.overtake(r.change)
	} else {
		r.faulty = true
	}
	return []Output{c.start(r)}
}

// Receive takes any bytes from an MME. Reloads take this tag.
func (c *CBC) Receive(now cells.Time, mme int, pdu []byte, tag int) (out []Output) {
	c.now = now
	msg, report := c.codec.Decode(pdu)
	if c.changeOf(msg) != nil {
		report.Unsupported(sbcap.Name(msg.Type()) + ", which only a CBC sends,")
	}
	about := subject{tag: tag}
	if report.Fault != ap.NoFault {
		c.decide(about, faultyMessage, sbcap.Clause(&report), "a message from %s is not acted on: %v", c.peer(mme), report.Err())
	} else {
		out = c.act(mme, msg, about)
	}
	if action := sbcap.ActionFor(&report); action != ap.Proceed && action != ap.Drop {
		if pdu, err := c.codec.Append(nil, sbcap.NewErrorIndication(&report)); err == nil {
			out = append(out, Output{mme, pdu, tag, now})
		}
	}
	return out
}

func (c *CBC) act(mme int, msg sbcap.Message, about subject) []Output {
	switch m := msg.(type) {
	case *sbcap.WriteReplaceWarningResponse, *sbcap.StopWarningResponse:
		c.answered(mme, m.Type().Procedure, sbcap.ResponseIn(m), about)
	case *sbcap.ErrorIndication:
		cause := "no cause"
		if m.Cause.Present {
			cause = m.Cause.Value.String()
		}
		if r := c.waiting.takeRefused(mme, m.CriticalityDiagnostics); r != nil {
			about = r.subject()
		}
		c.decide(about, notAccepted, "TS 29.168 4.3.3B", "%s sends an Error Indication with %s", c.peer(mme), cause)
	case *sbcap.PWSRestartIndication:
		return c.restarted(mme, c.restartOf(m), about)
	case *sbcap.PWSFailureIndication:
		c.decide(about, failureNoted, "TS 29.168 4.3.3F", "%s cannot broadcast, and will be reloaded after a restart", words.Brief(c.cellsOf(m.Cells, m.NRCells), 4))
	}
	return nil
}

func (c *CBC) answered(mme int, procedure ap.ProcedureCode, m *sbcap.Response, about subject) {
	about.warning = pws.Some(m.ID)
	clause := "TS 29.168 4.3.3"
	if procedure == sbcap.ProcedureStopWarning {
		clause += "A"
	}
	switch r := c.waiting.take(key{procedure, about.warning}, mme, c.options.MMEs); {
	case r == nil:
		c.decide(about, lateAnswer, "TS 29.168 4.5.4", "the response of %s answers nothing that is still awaited", c.peer(mme))
	case m.Cause != sbcap.CauseMessageAccepted:
		c.decide(r.subject(), notAccepted, clause+".3", "%s refuses the request with %s", c.peer(mme), m.Cause)
	default:
		c.decide(r.subject(), accepted, clause+".2", "%s accepts the request after %s", c.peer(mme), c.now-r.Sent)
		if r.change != nil && !r.overtaken {
			c.apply(r.change, r.deadline-c.options.Timeout, r.subject())
		}
	}
}

func (c *CBC) peer(i int) string {
	if c.options.IWF {
		return trace.PoolAMF(i).Name
	}
	return trace.PoolMME(i).Name
}

// Reasons names every kind of decision that a CBC makes.
var Reasons trace.Reasons

var (
	accepted        = Reasons.Define("accepted", false)
	lateAnswer      = Reasons.Define("late_answer", false)
	withdrawn       = Reasons.Define("withdrawn", false)
	failureNoted    = Reasons.Define("failure_noted", false)
	reloaded        = Reasons.Define("reloaded", false)
	nothingToReload = Reasons.Define("nothing_to_reload", false)
	sameRestart     = Reasons.Define("same_restart", false)
	notAccepted     = Reasons.Define("not_accepted", true)
	faultyMessage   = Reasons.Define("faulty_message", true)
	retried         = Reasons.Define("retried", true)
	gaveUp          = Reasons.Define("gave_up", true)
	reloadWider     = Reasons.Define("reload_wider", true)
	forgotten       = Reasons.Define("forgotten", true)
)

// subject is what a decision is about.
type subject struct {
	warning pws.Optional[pws.ID]
	tag     int
}

func (c *CBC) decide(about subject, r trace.Reason, clause, format string, args ...any) {
	if c.options.OnDecision != nil {
		c.options.OnDecision(trace.Decision{At: c.now, Node: c.options.Node, Warning: about.warning,
			Reason: r.Name, Attention: r.Attention, Clause: clause, Text: fmt.Sprintf(format, args...)}, about.tag)
	}
}
