package sim

import (
	"bytes"
	"cmp"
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

// core is a CBC and a pool of MMEs, with the links between them and the eNBs.
type core struct {
	*World
	config  scenario.Core
	cbc     *cbc.CBC
	mmes    []*mme.MME // nil while down
	flights []flight   // in order of arrival
	// open holds the exchanges that the CBC may still act on, by their Index.
	open map[int]opened
	// stale is when exchanges that have been silent for too long are next let go.
	stale cells.Time
}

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
	c := &core{World: w, config: config, mmes: make([]*mme.MME, config.MMEs), open: map[int]opened{}}
	c.cbc = cbc.New(cbc.Options{Node: trace.TheCBC, MMEs: config.MMEs, Timeout: config.Timeout, SBcRelease: config.SBcRelease,
		OnDecision: func(d trace.Decision, tag int) {
			w.current = cmp.Or(c.open[tag].exchange, w.current)
			w.decided(d)
		}})
	for i := range c.mmes {
		c.start(i)
	}
	return c
}

// start brings up an MME with every eNB set up. Those of other shards are there too, so that it routes alike in each.
func (c *core) start(i int) {
	m := mme.New(mme.Options{Node: trace.PoolMME(i), SBcRelease: c.config.SBcRelease, OnDecision: c.decided})
	m.AttachCBC(theCBC)
	for e := range c.network.ENBs() {
		m.AttachENB(mme.Peer(e), enb.SetupRequest(&c.network.ENBs()[e]))
	}
	c.mmes[i] = m
}

func (c *core) after(delay cells.Time, arrive func()) {
	f := flight{c.Now() + delay, c.current, arrive}
	at, _ := slices.BinarySearchFunc(c.flights, f.at+1, func(f flight, t cells.Time) int { return cmp.Compare(f.at, t) })
	c.flights = slices.Insert(c.flights, at, f)
}

// next returns when the core next has something to do.
func (c *core) next() cells.Time {
	if len(c.flights) == 0 {
		return c.cbc.Deadline()
	}
	return min(c.flights[0].at, c.cbc.Deadline())
}

// settle does all that is due now. An answer that arrives as the CBC's patience ends is in time.
func (c *core) settle() {
	for c.next() <= c.Now() {
		if len(c.flights) == 0 || c.flights[0].at > c.Now() {
			c.fromCBC(c.cbc.Expire(c.Now()))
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
		patience := cells.Time(c.config.MMEs+1) * (c.config.Timeout + 2*c.config.SBcDelay)
		maps.DeleteFunc(c.open, func(_ int, o opened) bool { return o.active+patience < c.Now() })
		c.stale = c.Now() + patience
	}
}

func (c *core) send(x *Exchange) {
	c.open[x.Index] = opened{x, c.Now()}
	c.fromCBC(c.cbc.Send(c.Now(), x.Step.MME, x.Step.PDU, x.Index))
}

func (c *core) fromCBC(outputs []cbc.Output) {
	for _, o := range outputs {
		c.current = cmp.Or(c.open[o.Tag].exchange, c.current)
		c.sink.Message(trace.Message{At: c.Now(), Protocol: wire.SBcAP, From: trace.TheCBC, To: trace.PoolMME(o.MME), PDU: o.PDU})
		c.after(c.config.SBcDelay, func() {
			if m := c.mmes[o.MME]; m != nil {
				c.fromMME(o.MME, m.FromCBC(c.Now(), theCBC, o.PDU), o.Sent)
			}
		})
	}
}

// fromMME puts an MME's messages on their links. sent is when the CBC sent the request behind them.
func (c *core) fromMME(i int, outputs []mme.Output, sent cells.Time) {
	var up []trace.Message
	for _, o := range outputs {
		if o.Protocol == wire.SBcAP {
			up = append(up, trace.Message{At: c.Now(), Protocol: wire.SBcAP, From: trace.PoolMME(i), To: trace.TheCBC, PDU: o.PDU})
			c.sink.Message(up[len(up)-1])
			continue
		}
		r := fleet.Request{From: trace.PoolMME(i), PDU: o.PDU, ENBs: make([]int, len(o.To)), Sent: sent}
		for n, peer := range o.To {
			r.ENBs[n] = int(peer)
		}
		c.after(c.config.S1Delay, func() { c.fromENBs(c.deliver(r), i) })
	}
	if len(up) > 0 {
		c.after(c.config.SBcDelay, func() { c.toCBC(i, up) })
	}
}

func (c *core) toCBC(from int, messages []trace.Message) {
	x := c.current
	c.open[x.Index] = opened{x, c.Now()}
	for _, m := range messages {
		x.answered(m)
		c.fromCBC(c.cbc.Receive(c.Now(), from, m.PDU, x.Index))
		c.current = x
	}
}

// fromENBs sends what the eNBs have just said to an MME.
func (c *core) fromENBs(o fleet.Outcome, to int) {
	var peers []mme.Peer
	var pdus [][]byte
	for e, pdu := range o.Answers {
		peers, pdus = append(peers, mme.Peer(e)), append(pdus, bytes.Clone(pdu))
	}
	c.after(c.config.S1Delay, func() {
		var outputs []mme.Output
		for n := 0; n < len(pdus) && c.mmes[to] != nil; n++ {
			outputs = append(outputs, c.mmes[to].FromENB(c.Now(), peers[n], pdus[n])...)
		}
		c.fromMME(to, outputs, c.Now())
	})
}

// reachable returns the first MME from preferred on that is up, as an eNB would pick; preferred if none is.
func (c *core) reachable(preferred int) int {
	for n := range c.mmes {
		if i := (preferred + n) % len(c.mmes); c.mmes[i] != nil {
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
		for tag := range c.cbc.Awaited {
			open[tag] = true
		}
	}
	return open
}
