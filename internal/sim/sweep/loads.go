package sweep

import (
	"context"
	"encoding/binary"
	"iter"
	"sync"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// loads gathers from a run what its cells had to send, once for all the cells that are alike.
type loads struct {
	network *cells.Network

	mu       sync.Mutex
	arrivals map[pws.ID]arrival // the latest of each warning
	all      map[loadKey]*load
	latest   [][]*load // by eNB and cell
	scratch  []byte
}

type arrival struct{ at, lag cells.Time }

type loadKey struct {
	radio    *cells.Radio
	at       cells.Time
	warnings string
}

// load is the warnings that cells held once the requests of one instant were in.
type load struct {
	at     cells.Time
	cells  int
	trials iter.Seq[*scheduler.Trial]
	lags   map[pws.ID]cells.Time
	apart  bool // they did not all arrive at that instant
}

func newLoads(n *cells.Network) *loads {
	return &loads{network: n, arrivals: map[pws.ID]arrival{}, all: map[loadKey]*load{}, latest: make([][]*load, len(n.ENBs()))}
}

func (ls *loads) started(s fleet.Start) {
	ls.mu.Lock()
	defer ls.mu.Unlock()
	ls.arrivals[s.Warning], ls.scratch = arrival{s.At, s.At - s.Sent}, ls.scratch[:0]
	for w := range s.Cell.Warnings {
		for _, n := range [...]int64{int64(w.MessageIdentifier), int64(w.SerialNumber), int64(w.Text), int64(w.Segments), int64(w.Period)} {
			ls.scratch = binary.AppendVarint(ls.scratch, n)
		}
	}
	key := loadKey{ls.network.Cell(s.Ref).Radio, s.At, string(ls.scratch)}
	l := ls.all[key]
	if l == nil {
		l = &load{at: s.At, trials: s.Cell.Trials(), lags: map[pws.ID]cells.Time{}}
		for w := range s.Cell.Warnings {
			l.lags[w.ID], l.apart = ls.arrivals[w.ID].lag, l.apart || ls.arrivals[w.ID].at != s.At
		}
		ls.all[key] = l
	}
	if ls.latest[s.Ref.ENB] == nil {
		ls.latest[s.Ref.ENB] = make([]*load, len(ls.network.ENBs()[s.Ref.ENB].Cells))
	}
	latest := &ls.latest[s.Ref.ENB][s.Ref.Cell]
	if *latest != nil && (*latest).at == s.At {
		(*latest).cells-- // it was never on the air in this cell
	}
	*latest = l
	l.cells++
}

// figures also reports whether warnings that the scenario sends apart were timed together.
func (ls *loads) figures(ctx context.Context, loss pws.Optional[float64]) (f Figures, apart bool) {
	for _, l := range ls.all {
		if l.cells > 0 && ctx.Err() == nil {
			f.add(ctx, l.trials, loss, func(id pws.ID) cells.Time { return l.lags[id] })
			apart = apart || l.apart
		}
	}
	return f, apart
}
