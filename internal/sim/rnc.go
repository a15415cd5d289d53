package sim

import (
	"cmp"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// umts is a network's RNC, linked to the CBC with no delay.
type umts struct {
	*World
	rnc     *rnc.RNC
	writers map[pws.ID]*Exchange // the last to write each message, which owns what becomes of it later
	doing   *Exchange
	totals  map[pws.ID]*tally.Warning
}

// addRNC gives the world the RNC of its network, if that has one. Without it, steps for the RNC reach nobody.
func (w *World) addRNC(watch func(area int) bool) {
	if w.network.RNC == nil {
		return
	}
	u := &umts{World: w, writers: map[pws.ID]*Exchange{}, totals: map[pws.ID]*tally.Warning{}}
	u.rnc = rnc.New(w.network.RNC, rnc.Options{OnBroadcast: w.sink.Broadcast, OnEnd: u.add, OnDecision: func(d trace.Decision) {
		w.current = cmp.Or(u.doing, u.writers[d.Warning.Value], w.current)
		w.decided(d)
	}})
	for i := range w.network.RNC.Areas() {
		if watch(i) {
			u.rnc.Watch(i)
		}
	}
	w.umts = u
}

// advance makes the broadcasts that are due now, and returns when the next are. u may be nil.
func (u *umts) advance() cells.Time {
	if u == nil {
		return cells.Never
	}
	u.rnc.AdvanceThrough(u.Now())
	return u.rnc.Next()
}

func (w *World) doAtRNC(x *Exchange) {
	switch step, n := x.Step, w.network.RNC; step.Action {
	case scenario.Fail:
		x.Title = "Failure of service area " + n.Brief(n.IDs(step.ServiceAreas), 4)
	case scenario.Restart:
		x.Title = "Restart of service area " + n.Brief(n.IDs(step.ServiceAreas), 4)
	default:
		d := wire.SABP.Digest(step.PDU)
		x.Title, x.Warning, x.Area = d.Title(), d.Warning, d.Area
	}
	if w.umts != nil {
		w.umts.do(x)
	}
}

func (u *umts) do(x *Exchange) {
	u.advance()
	u.doing, x.Reached = x, 1
	defer func() { u.doing = nil }()
	answer := trace.Message{At: u.Now(), Protocol: wire.SABP, From: rnc.Node(), To: trace.TheCBC}
	switch step := x.Step; step.Action {
	case scenario.Fail:
		answer.PDU = u.rnc.Fail(u.Now(), step.ServiceAreas)
	case scenario.Restart:
		answer.PDU = u.rnc.Restart(u.Now(), step.ServiceAreas, step.Recovery)
	default:
		if x.Warning.Present && sabp.IsWriteReplace(step.PDU) {
			u.writers[x.Warning.Value] = x
		}
		u.sink.Message(trace.Message{At: u.Now(), Protocol: wire.SABP, From: trace.TheCBC, To: rnc.Node(), PDU: step.PDU})
		answer.PDU = u.rnc.Receive(u.Now(), step.PDU)
	}
	if answer.PDU != nil {
		u.sink.Message(answer)
		x.answered(answer)
	}
}

func (u *umts) add(r rnc.Record) {
	if u.totals[r.ID] == nil {
		u.totals[r.ID] = &tally.Warning{ID: r.ID}
	}
	u.totals[r.ID].Cells++
	u.totals[r.ID].Broadcasts += r.Broadcasts
}

// finish returns the totals of what went out before now, by identifier and serial. u may be nil.
func (u *umts) finish() (messages []tally.Warning) {
	if u == nil {
		return nil
	}
	u.rnc.AdvanceThrough(u.Now() - 1)
	for r := range u.rnc.Held {
		u.add(r)
	}
	for _, id := range slices.SortedFunc(maps.Keys(u.totals), func(a, b pws.ID) int {
		return cmp.Or(cmp.Compare(a.MessageIdentifier, b.MessageIdentifier), cmp.Compare(a.SerialNumber, b.SerialNumber))
	}) {
		messages = append(messages, *u.totals[id])
	}
	return messages
}
