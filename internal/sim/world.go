package sim

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// Exchange is a step and what came of it. One that goes through the core fills up as time advances.
type Exchange struct {
	Step    *scenario.Step
	Index   int // among the steps done
	Title   string
	Warning pws.Optional[pws.ID]
	Area    string
	// Writes says that the request starts Warning, and Faulty that its bytes may not say what was meant.
	Writes, Faulty bool
	// Receiver names the one node of the step's RAT, and is empty if there are many.
	Receiver string
	// Routed says that the answers are those that reach the CBC. Otherwise they are the eNBs' own.
	Routed bool
	// Reached counts the eNBs that got a request, and Answered the messages that came back.
	Reached, Answered int
	// Answers holds those messages, if Keep was set.
	Answers []trace.Message
	Keep    bool
	Reasons []fleet.Tallied
}

func (x *Exchange) describe() {
	var all wire.Digest
	var names, areas []string
	more := 0
	for part := range x.Step.Parts {
		d := part.Protocol.Digest(part.PDU)
		if part.IWF && strings.HasSuffix(d.Area, "every cell") { // with no 5GS IE, the bytes do not show whom it is for
			d.Area += " of the ng-eNBs"
		}
		x.Writes, x.Faulty = x.Writes || d.Starts, x.Faulty || d.Problem != ""
		if all.Warning = cmp.Or(all.Warning, d.Warning); !slices.Contains(names, d.Name) {
			names = append(names, d.Name)
		}
		if len(areas) == 3 { // a PWS-IWF takes a request for each TAI
			more++
		} else if d.Area != "" && !slices.Contains(areas, d.Area) {
			areas = append(areas, d.Area)
		}
	}
	if more > 0 {
		areas = append(areas, words.Plural(more, "more request"))
	}
	all.Name, all.Area = strings.Join(names, " and "), strings.Join(areas, " and ")
	x.Title, x.Warning, x.Area = all.Title(), all.Warning, all.Area
}

func (x *Exchange) answered(m trace.Message) {
	if x.Answered++; x.Keep {
		x.Answers = append(x.Answers, m)
	}
}

// ran is the nodes of a RAT that runs beside the eNBs.
type ran interface {
	do(*Exchange)
	// advance does what is due now, and returns when more is.
	advance() cells.Time
	// finish adds what went out before now.
	finish(*Result)
}

// addRANs starts the other RATs. watch picks the areas whose broadcasts go to the sink.
func (w *World) addRANs(shard Shard, watch func(area int) bool) {
	w.rans = []ran{newUMTS(w, shard, watch)}
}

// finish fills in what was sent.
func (w *World) finish(r *Result) {
	r.Cells, r.Reached, r.Warnings = w.fleet.Cells(), w.Now(), w.fleet.Finish()
	r.Overran, r.FirstOverran = w.fleet.Overran()
	for _, other := range w.rans {
		other.finish(r)
	}
}

// World is a network in virtual time, and the core in front of it if it has one.
type World struct {
	network *scenario.Network
	fleet   *fleet.Fleet
	sink    observe.Sink
	core    *core
	rans    []ran // by RAT, from the one after LTE
	steps   int
	current *Exchange // the cause of what is happening
	// OnInput, if not nil, is told of each request as it reaches eNBs.
	OnInput func(cells.Time, fleet.Request)
	// OnOutage, if not nil, is told of cells as they fail or restart, and of the MME that hears of it.
	OnOutage func(at cells.Time, mme trace.Node, refs []cells.Ref, restart bool)
}

// NewWorld returns a world that is idle at time 0. c's network and options come from n.
func NewWorld(n *scenario.Network, core pws.Optional[scenario.Core], c fleet.Config) *World {
	if c.Network, c.Options = n.Network, n.Options; c.Sink == nil {
		c.Sink = observe.Discard{}
	}
	w := &World{network: n, fleet: fleet.New(c), sink: c.Sink}
	if core.Present {
		w.core = newCore(w, core.Value)
	}
	return w
}

// Fleet returns the eNBs.
func (w *World) Fleet() *fleet.Fleet { return w.fleet }

// Now returns the instant that the world has reached.
func (w *World) Now() cells.Time { return w.fleet.Now() }

// NextMessage returns when a message next arrives or is sent again; Never if none will.
func (w *World) NextMessage() cells.Time {
	if w.core == nil {
		return cells.Never
	}
	return w.core.next()
}

// AdvanceTo makes every subframe before t past, and delivers what arrives by t, unless
// ctx ends first. progress, if not nil, is told how far it has got.
func (w *World) AdvanceTo(ctx context.Context, t cells.Time, progress func(cells.Time)) {
	for ctx.Err() == nil {
		if w.core != nil {
			w.core.settle(ctx)
		}
		if w.Now() >= t {
			return
		}
		next := min(t, w.NextMessage())
		for _, other := range w.rans {
			next = min(next, other.advance())
		}
		if w.fleet.Step(next); progress != nil {
			progress(w.Now())
		}
	}
}

// Play does a scenario's steps and runs to its end, unless ctx ends first. keep is as for Do.
// settled, if not nil, is given each exchange once its answers are in.
func (w *World) Play(ctx context.Context, s *scenario.Scenario, keep bool, settled func(*Exchange)) {
	var open []*Exchange
	advance := func(t cells.Time, end bool) {
		if w.AdvanceTo(ctx, t, nil); settled != nil && (end || w.NextMessage() == cells.Never) {
			for _, x := range open {
				settled(x)
			}
			open = nil
		}
	}
	for i := 0; i < len(s.Steps) && ctx.Err() == nil; i++ {
		advance(s.Steps[i].At, false)
		open = append(open, w.Do(&s.Steps[i], keep))
	}
	advance(s.Duration, true)
}

// Do performs a step now. keep has the exchange hold on to the answers.
func (w *World) Do(step *scenario.Step, keep bool) *Exchange {
	x := &Exchange{Step: step, Index: w.steps, Keep: keep}
	w.steps, w.current = w.steps+1, x
	if step.RAT != scenario.LTE {
		w.rans[step.RAT-1].do(x)
		return x
	}
	switch step.Action {
	case scenario.Fail:
		w.outage(x, "Failure of ", w.fleet.Fail)
	case scenario.Restart:
		w.outage(x, "Restart of ", w.fleet.Restart)
	case scenario.FailMME:
		p, i := w.core.poolOf(step)
		x.Title, p.nodes[i] = "Failure of "+p.node(i).Name, nil
	case scenario.RestartMME:
		p, i := w.core.poolOf(step)
		x.Title = "Restart of " + p.node(i).Name
		w.core.start(p, i)
	default:
		x.describe()
		if x.Routed = step.Protocol == wire.SBcAP; x.Routed {
			x.Title += ", from the CBC"
			w.core.send(x)
		} else {
			for part := range step.Parts {
				w.send(x, part)
			}
		}
	}
	return x
}

// send delivers a request that begins at an MME or an AMF. One that is down sends nothing.
func (w *World) send(x *Exchange, part *scenario.Step) {
	from := trace.PoolMME(part.MME)
	if part.Protocol == wire.NGAP {
		from = trace.PoolAMF(part.AMF)
	}
	if w.core != nil {
		if p, i := w.core.poolOf(part); p.nodes[i] == nil {
			return
		}
	}
	w.collect(x, from, w.deliver(fleet.Request{From: from, PDU: part.PDU, ENBs: part.ENBs, Sent: w.Now()}))
}

func (w *World) outage(x *Exchange, title string, do func(trace.Node, []cells.Ref) fleet.Outcome) {
	var labels []string
	for _, ref := range x.Step.Cells {
		labels = append(labels, w.network.Label(ref))
	}
	x.Title, x.Routed = title+words.Brief(labels, 4), w.core != nil
	var s1, ng []cells.Ref
	for _, ref := range x.Step.Cells {
		if w.network.ENBs()[ref.ENB].NG != nil {
			ng = append(ng, ref)
		} else {
			s1 = append(s1, ref)
		}
	}
	tell := func(peer trace.Node, refs []cells.Ref) {
		if len(refs) == 0 {
			return
		}
		var p *pool
		if x.Routed {
			if p = &w.core.mmes; peer.Role == trace.AMF {
				p = &w.core.amfs
			}
			peer = p.node(p.reachable(peer.Index))
		}
		if w.OnOutage != nil {
			w.OnOutage(w.Now(), peer, refs, x.Step.Action == scenario.Restart)
		}
		if o := w.count(do(peer, refs)); x.Routed {
			w.core.fromENBs(o, p, peer.Index)
		} else {
			w.collect(x, peer, o)
		}
	}
	tell(trace.PoolMME(x.Step.MME), s1)
	tell(trace.PoolAMF(x.Step.AMF), ng)
}

func (w *World) deliver(r fleet.Request) fleet.Outcome {
	if w.OnInput != nil {
		w.OnInput(w.Now(), r)
	}
	return w.count(w.fleet.Deliver(r))
}

// count adds what the eNBs did to the exchange that caused it.
func (w *World) count(o fleet.Outcome) fleet.Outcome {
	w.current.Reached += o.Reached
	for _, t := range o.Reasons {
		w.current.Reasons = fleet.AddTallied(w.current.Reasons, t)
	}
	return o
}

// decided is for the decisions of nodes other than eNBs.
func (w *World) decided(d trace.Decision) {
	w.current.Reasons = fleet.AddTallied(w.current.Reasons, fleet.Tallied{Decision: d, Count: 1})
	w.sink.Decision(d)
}

func (w *World) collect(x *Exchange, to trace.Node, o fleet.Outcome) {
	if !x.Keep {
		x.Answered += o.Answered
		return
	}
	x.Answers = slices.Grow(x.Answers, o.Answered)
	for i, pdu := range o.Answers {
		x.answered(trace.Message{At: w.Now(), Protocol: fleet.Protocol(w.network.Network, i), From: fleet.Node(w.network.Network, i), To: to, PDU: bytes.Clone(pdu)})
	}
}
