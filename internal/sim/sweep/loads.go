package sweep

import (
	"context"
	"encoding/binary"
	"iter"
	"sync"
	"sync/atomic"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// loads gathers from a run what its cells had to send, once for all the cells that are alike.
type loads struct {
	network *cells.Network
	latest  [][]*load            // by eNB and cell
	recent  atomic.Pointer[load] // spares a nation's cells the lock

	mu       sync.Mutex
	arrivals map[pws.ID]arrival // the latest of each warning
	all      map[loadKey]*load
}

type arrival struct{ at, lag cells.Time }

type loadKey struct {
	radio    *cells.Radio
	at       cells.Time
	warnings string
}

// load is the warnings that cells held when one more had arrived.
type load struct {
	loadKey
	aired  atomic.Bool // in some cell, no other followed in the same instant
	trials iter.Seq[*scheduler.Trial]
	lags   map[pws.ID]cells.Time
	apart  bool // they did not all arrive in that instant
}

func newLoads(n *cells.Network) *loads {
	return &loads{network: n, arrivals: map[pws.ID]arrival{}, all: map[loadKey]*load{}, latest: make([][]*load, len(n.ENBs()))}
}

// started may be called for different eNBs at once.
func (ls *loads) started(s fleet.Start) {
	radio, warnings := ls.network.Cell(s.Ref).Radio, make([]byte, 0, 256)
	for w := range s.Cell.Warnings {
		warnings = binary.LittleEndian.AppendUint64(warnings, uint64(w.MessageIdentifier)<<48|uint64(w.SerialNumber)<<32|uint64(w.Period))
		warnings = append(warnings, byte(w.Text), byte(w.Segments))
	}
	l := ls.recent.Load()
	if l == nil || l.radio != radio || l.at != s.At || l.warnings != string(warnings) {
		l = ls.find(loadKey{radio, s.At, string(warnings)}, s)
		ls.recent.Store(l)
	}
	if ls.latest[s.Ref.ENB] == nil {
		ls.latest[s.Ref.ENB] = make([]*load, len(ls.network.ENBs()[s.Ref.ENB].Cells))
	}
	latest := &ls.latest[s.Ref.ENB][s.Ref.Cell]
	if *latest != nil && (*latest).at != s.At {
		(*latest).air()
	}
	*latest = l
}

func (l *load) air() {
	if l != nil && !l.aired.Load() {
		l.aired.Store(true)
	}
}

func (ls *loads) find(key loadKey, s fleet.Start) *load {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	l := ls.all[key]
	if l == nil {
		l = &load{loadKey: key, trials: s.Cell.Trials(), lags: map[pws.ID]cells.Time{}}
		ls.all[key], ls.arrivals[s.Warning] = l, arrival{s.At, s.At - s.Sent}
		for w := range s.Cell.Warnings {
			l.lags[w.ID], l.apart = ls.arrivals[w.ID].lag, l.apart || ls.arrivals[w.ID].at != s.At
		}
	}
	return l
}

// figures also reports whether warnings that the scenario sends apart were timed together.
func (ls *loads) figures(ctx context.Context, loss pws.Optional[float64]) (f Figures, apart bool) {
	for _, byCell := range ls.latest {
		for _, l := range byCell {
			l.air()
		}
	}
	for _, l := range ls.all {
		if l.aired.Load() && ctx.Err() == nil {
			f.add(ctx, l.trials, loss, func(id pws.ID) cells.Time { return l.lags[id] })
			apart = apart || l.apart
		}
	}
	return f, apart
}
