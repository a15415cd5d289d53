package sim

import (
	"bytes"
	"context"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/digest"
	"github.com/enbsim/enbsim/internal/fleet"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/trace"
	"github.com/enbsim/enbsim/pws"
)

// Exchange is a step and what came of it.
type Exchange struct {
	Step    *scenario.Step
	Title   string
	Warning pws.Optional[pws.ID]
	Area    string
	// Reached counts the receivers of the request, and Answered the messages that came back.
	Reached, Answered int
	// Answers holds those messages, if Keep was set.
	Answers []trace.Message
	Keep    bool
	Reasons []fleet.Tallied
}

// World is a network in virtual time.
type World struct {
	network *scenario.Network
	fleet   *fleet.Fleet
}

// NewWorld returns a world that is idle at time 0. c's network and options come from n.
func NewWorld(n *scenario.Network, c fleet.Config) *World {
	c.Network, c.Options = n.Network, n.Options
	return &World{network: n, fleet: fleet.New(c)}
}

// Fleet returns the eNBs.
func (w *World) Fleet() *fleet.Fleet { return w.fleet }

// Now returns the instant that the world has reached.
func (w *World) Now() cells.Time { return w.fleet.Now() }

// AdvanceTo makes every subframe before t past, unless ctx ends first. progress, if not nil, is told how far it has got.
func (w *World) AdvanceTo(ctx context.Context, t cells.Time, progress func(cells.Time)) {
	for w.Now() < t && ctx.Err() == nil {
		if w.fleet.Step(t); progress != nil {
			progress(w.Now())
		}
	}
}

// MMENode returns how MME i of the pool, from 0, appears in traces.
func MMENode(i int) trace.Node {
	return trace.Node{Role: trace.MME, Index: i, Name: "MME " + strconv.Itoa(i+1)}
}

// Do performs a step now. keep has the exchange hold on to the answers.
func (w *World) Do(step *scenario.Step, keep bool) *Exchange {
	x, mme := &Exchange{Step: step, Keep: keep}, MMENode(step.MME)
	var labels []string
	for _, ref := range step.Cells {
		labels = append(labels, w.network.Label(ref))
	}
	switch step.Action {
	case scenario.Fail:
		x.Title = "Failure of " + digest.Brief(labels, 4)
		w.gather(x, mme, w.fleet.Fail(mme, step.Cells))
	case scenario.Restart:
		x.Title = "Restart of " + digest.Brief(labels, 4)
		w.gather(x, mme, w.fleet.Restart(mme, step.Cells))
	default:
		d := digest.Of(trace.S1AP, step.PDU)
		x.Title, x.Warning, x.Area = d.Title(), d.Warning, d.Area
		w.gather(x, mme, w.fleet.Deliver(fleet.Request{From: mme, PDU: step.PDU, ENBs: step.ENBs, Sent: w.Now()}))
	}
	return x
}

func (w *World) gather(x *Exchange, to trace.Node, o fleet.Outcome) {
	x.Reached += o.Reached
	x.Answered += o.Answered
	for _, t := range o.Reasons {
		x.Reasons = fleet.AddTallied(x.Reasons, t)
	}
	if !x.Keep {
		return
	}
	for i, pdu := range o.Answers {
		x.Answers = append(x.Answers, trace.Message{At: w.Now(), Protocol: trace.S1AP, From: fleet.Node(w.network.Network, i), To: to, PDU: bytes.Clone(pdu)})
	}
}
