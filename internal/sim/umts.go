package sim

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// umts is a network's RNC, linked to the CBC with no delay.
type umts struct {
	*World
	rnc     *rnc.RNC             // nil if it is not in this run
	writers map[pws.ID]*Exchange // the last to write each message, which owns what becomes of it later
	doing   *Exchange
	totals  map[pws.ID]*tally.Warning
	counted map[rnc.Record]bool // an area counts once for a message
}

// UMTSResult is what UMTS adds to a Result.
type UMTSResult struct {
	// ServiceAreas counts those that ran. In CBSMessages, which the RNC sent, Cells are service areas.
	ServiceAreas int
	CBSMessages  []tally.Warning
}

// newUMTS puts the RNC in the shard of the first eNB.
func newUMTS(w *World, shard Shard, watch func(area int) bool) ran {
	u := &umts{World: w, writers: map[pws.ID]*Exchange{}, totals: map[pws.ID]*tally.Warning{}, counted: map[rnc.Record]bool{}}
	if w.network.RNC == nil || !shard.Includes(0) {
		return u
	}
	u.rnc = rnc.New(w.network.RNC, rnc.Options{OnBroadcast: w.sink.Broadcast, OnEnd: u.add, OnDecision: func(d trace.Decision) {
		w.current = cmp.Or(u.doing, u.writers[d.Warning.Value], w.current)
		w.decided(d)
	}})
	for i := range w.network.RNC.Areas() {
		if watch(i) {
			u.rnc.Watch(i)
		}
	}
	return u
}

// StartRNC has the world run the network's RNC, with no totals kept, and returns it; nil if there is none.
func (w *World) StartRNC() *rnc.RNC {
	u := newUMTS(w, Shard{}, func(int) bool { return false }).(*umts)
	w.rans, u.totals = []ran{u}, nil
	return u.rnc
}

func (u *umts) advance() cells.Time {
	if u.rnc == nil {
		return cells.Never
	}
	u.rnc.AdvanceThrough(u.Now())
	return u.rnc.Next()
}

func (u *umts) do(x *Exchange) {
	switch step, n := x.Step, u.network.RNC; step.Action {
	case scenario.Fail:
		x.Title = "Failure of service area " + n.Brief(n.IDs(step.ServiceAreas), 4)
	case scenario.Restart:
		x.Title = "Restart of service area " + n.Brief(n.IDs(step.ServiceAreas), 4)
	default:
		x.describe()
	}
	if x.Receiver = rnc.Node().Name; u.rnc == nil {
		return
	}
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
		if x.Writes {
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
	if u.totals == nil {
		return
	}
	if u.totals[r.ID] == nil {
		u.totals[r.ID] = &tally.Warning{ID: r.ID}
	}
	if place := (rnc.Record{Area: r.Area, ID: r.ID}); !u.counted[place] {
		u.counted[place] = true
		u.totals[r.ID].Cells++
	}
	u.totals[r.ID].Broadcasts += r.Broadcasts
}

func (u *umts) finish(result *Result) {
	if u.rnc == nil {
		return
	}
	result.ServiceAreas = len(u.network.RNC.Areas())
	u.rnc.AdvanceThrough(u.Now() - 1)
	for r := range u.rnc.Held {
		u.add(r)
	}
	for _, id := range slices.SortedFunc(maps.Keys(u.totals), tally.CompareIDs) {
		result.CBSMessages = append(result.CBSMessages, *u.totals[id])
	}
}

// Select sets Cells and ServiceAreas from names as the function Select takes, and service areas such as sa:1/2.
func (o *Options) Select(n *scenario.Network, names []string) error {
	var ofCells, ofAreas []string
	for _, name := range names {
		if label, ok := strings.CutPrefix(strings.TrimSpace(name), "sa:"); ok {
			ofAreas = append(ofAreas, label)
		} else {
			ofCells = append(ofCells, name)
		}
	}
	refs, err := Select(n.Network, ofCells)
	switch o.Cells = refs; {
	case err != nil || ofAreas == nil:
		return err
	case n.RNC == nil:
		return fmt.Errorf("the network has no service areas, so no %s", ofAreas[0])
	case refs == nil:
		o.Cells = []cells.Ref{} // not nil, which is all
	}
	o.ServiceAreas, err = n.RNC.Select(ofAreas...)
	return err
}
