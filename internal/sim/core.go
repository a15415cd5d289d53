package sim

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/cbc"
	"github.com/enbsim/enbsim/internal/node/mme"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/wire"
)

// core is a CBC and its two pools, with the links between them and the base stations.
type core struct {
	*World
	config     scenario.Core
	mmes, amfs pool
	flights    []flight // in order of arrival
	// open holds the exchanges that the CBC may still act on, by their Index.
	open map[int]opened
	// stale is when exchanges that have been silent for too long are next let go.
	stale cells.Time
	// cancelled says that the settle in hand is to stop. An MME takes a second over the answers of a nation.
	cancelled func() bool
}

// pool is the MMEs or the AMFs, and the part of the CBC that drives them.
type pool struct {
	cbc   *cbc.CBC
	nodes []*mme.MME // nil while down
	node  func(int) trace.Node
}

// poolOf returns the pool of a step or of one of its parts, and the member that it names.
func (c *core) poolOf(s *scenario.Step) (*pool, int) {
	if s.IWF || s.Protocol == wire.NGAP {
		return &c.amfs, s.AMF
	}
	return &c.mmes, s.MME
}

func (c *core) pools() [2]*pool { return [2]*pool{&c.mmes, &c.amfs} }

// opened is an exchange, and when the CBC last sent or heard something of it.
type opened struct {
	exchange *Exchange
	active   cells.Time
}

// flight is what happens when messages on a link arrive.
type flight struct {
	at     cells.Time
	cause  *Exchange
	arrive func()
}

// theCBC is the only CBC's number at an MME.
const theCBC mme.Peer = 0

func newCore(w *World, config scenario.Core) *core {
	c := &core{World: w, config: config, open: map[int]opened{},
		mmes: pool{nodes: make([]*mme.MME, config.MMEs), node: trace.PoolMME}, amfs: pool{nodes: make([]*mme.MME, config.AMFs), node: trace.PoolAMF}}
	for _, p := range c.pools() {
		p.cbc = cbc.New(cbc.Options{Node: trace.TheCBC, MMEs: len(p.nodes), IWF: p == &c.amfs, Timeout: config.Timeout, SBcRelease: config.SBcRelease,
			OnDecision: func(d trace.Decision, tag int) {
				w.current = cmp.Or(c.open[tag].exchange, w.current)
				w.decided(d)
			}})
		for i := range p.nodes {
			c.start(p, i)
		}
	}
	return c
}

// start brings up an MME or an AMF with all its nodes set up. Those of other shards are there too, so that it routes alike in each.
func (c *core) start(p *pool, i int) {
	m := mme.New(mme.Options{Node: p.node(i), SBcRelease: c.config.SBcRelease, OnDecision: c.decided})
	m.AttachCBC(theCBC)
	for e := range c.network.ENBs() {
		switch node := &c.network.ENBs()[e]; {
		case p == &c.mmes && node.NG == nil:
			m.AttachENB(mme.Peer(e), enb.SetupRequest(node))
		case p == &c.amfs && node.NG != nil:
			m.AttachRANNode(mme.Peer(e), enb.NGSetupRequest(node))
		}
	}
	p.nodes[i] = m
}

func (c *core) after(delay cells.Time, arrive func()) {
	f := flight{c.Now() + delay, c.current, arrive}
	at, _ := slices.BinarySearchFunc(c.flights, f.at+1, func(f flight, t cells.Time) int { return cmp.Compare(f.at, t) })
	c.flights = slices.Insert(c.flights, at, f)
}

// next returns when the core next has something to do.
func (c *core) next() cells.Time {
	deadline := min(c.mmes.cbc.Deadline(), c.amfs.cbc.Deadline())
	if len(c.flights) == 0 {
		return deadline
	}
	return min(c.flights[0].at, deadline)
}

// settle does all that is due now. An answer that arrives as the CBC's patience ends is in time.
func (c *core) settle(ctx context.Context) {
	c.cancelled = func() bool { return ctx.Err() != nil }
	for c.next() <= c.Now() && !c.cancelled() {
		if len(c.flights) == 0 || c.flights[0].at > c.Now() {
			for _, p := range c.pools() {
				c.fromCBC(p, p.cbc.Expire(c.Now()))
			}
			continue
		}
		f := c.flights[0]
		c.flights, c.current = c.flights[1:], f.cause
		f.arrive()
	}
	if c.next() == cells.Never {
		clear(c.open)
	} else if c.Now() >= c.stale {
		// A core that is never idle must not hold every exchange. The CBC gives up within this time.
		patience := cells.Time(max(c.config.MMEs, c.config.AMFs)+1) * (c.config.Timeout + 2*c.config.SBcDelay)
		maps.DeleteFunc(c.open, func(_ int, o opened) bool { return o.active+patience < c.Now() })
		c.stale = c.Now() + patience
	}
}

func (c *core) send(x *Exchange) {
	c.open[x.Index] = opened{x, c.Now()}
	for part := range x.Step.Parts {
		p, first := c.poolOf(part)
		c.fromCBC(p, p.cbc.Send(c.Now(), first, part.PDU, x.Index))
	}
}

func (c *core) fromCBC(p *pool, outputs []cbc.Output) {
	for _, o := range outputs {
		c.current = cmp.Or(c.open[o.Tag].exchange, c.current)
		c.sink.Message(trace.Message{At: c.Now(), Protocol: wire.SBcAP, From: trace.TheCBC, To: p.node(o.MME), PDU: o.PDU})
		c.after(c.config.SBcDelay, func() {
			if m := p.nodes[o.MME]; m != nil {
				c.fromMME(p, o.MME, m.FromCBC(c.Now(), theCBC, o.PDU), o.Sent)
			}
		})
	}
}

// fromMME puts an MME's messages on their links. sent is when the CBC sent the request behind them.
func (c *core) fromMME(p *pool, i int, outputs []mme.Output, sent cells.Time) {
	var up []trace.Message
	for _, o := range outputs {
		if o.Protocol == wire.SBcAP {
			up = append(up, trace.Message{At: c.Now(), Protocol: wire.SBcAP, From: p.node(i), To: trace.TheCBC, PDU: o.PDU})
			c.sink.Message(up[len(up)-1])
			continue
		}
		r := fleet.Request{From: p.node(i), PDU: o.PDU, ENBs: make([]int, len(o.To)), Sent: sent}
		for n, peer := range o.To {
			r.ENBs[n] = int(peer)
		}
		c.after(c.config.S1Delay, func() { c.fromENBs(c.deliver(r), p, i) })
	}
	if len(up) > 0 {
		c.after(c.config.SBcDelay, func() { c.toCBC(p, i, up) })
	}
}

func (c *core) toCBC(p *pool, from int, messages []trace.Message) {
	x := c.current
	c.open[x.Index] = opened{x, c.Now()}
	for _, m := range messages {
		x.answered(m)
		c.fromCBC(p, p.cbc.Receive(c.Now(), from, m.PDU, x.Index))
		c.current = x
	}
}

// fromENBs sends what the eNBs have just said to an MME.
func (c *core) fromENBs(o fleet.Outcome, p *pool, to int) {
	var peers []mme.Peer
	var pdus [][]byte
	for e, pdu := range o.Answers {
		peers, pdus = append(peers, mme.Peer(e)), append(pdus, bytes.Clone(pdu))
	}
	c.after(c.config.S1Delay, func() {
		var outputs []mme.Output
		for n := 0; n < len(pdus) && p.nodes[to] != nil && !c.cancelled(); n++ {
			outputs = append(outputs, p.nodes[to].FromENB(c.Now(), peers[n], pdus[n])...)
		}
		c.fromMME(p, to, outputs, c.Now())
	})
}

// reachable returns the first MME from preferred on that is up, as an eNB would pick; preferred if none is.
func (p *pool) reachable(preferred int) int {
	for n := range p.nodes {
		if i := (preferred + n) % len(p.nodes); p.nodes[i] != nil {
			return i
		}
	}
	return preferred
}

// unsettled returns the indexes of the exchanges of which more is to come. c may be nil.
func (c *core) unsettled() map[int]bool {
	open := map[int]bool{}
	if c != nil {
		for _, f := range c.flights {
			open[f.cause.Index] = true
		}
		for _, p := range c.pools() {
			for tag := range p.cbc.Awaited {
				open[tag] = true
			}
		}
	}
	return open
}
