// Package fleet runs the eNBs of a network on all cores, with the handsets of the
// cells that are watched. It has no clock: the virtual and the live driver both pace it.
//
// The eNBs are cut into parts by their index alone, and what the parts produce is
// merged in that order, so the result is the same on any number of cores.
package fleet

import (
	"runtime"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// Watch says that a cell's frames are to be produced, and who listens to them.
type Watch struct {
	Crowd    bool // a handset for each of the 1,024 paging identities
	Names    []string
	Handsets []handset.Profile
}

// Config describes a fleet.
type Config struct {
	Network *cells.Network
	Options enb.Options
	// Includes picks the eNBs that run; nil is all.
	Includes func(enb int) bool
	// Watch picks the cells whose frames and alerts go to Sink; nil is none. It is called from several goroutines.
	Watch func(cells.Ref) (Watch, bool)
	// TraceAll sends Sink the messages and decisions of every eNB, not only of those with a watched cell.
	TraceAll bool
	// Sink may be nil.
	Sink observe.Sink
	// Tally keeps the totals that Finish returns. They grow with the number of warnings.
	Tally bool
	// OnRecord, if not nil, is told all that goes into those totals, and OnLeftOut each decision that
	// keeps a warning off a cell's air. They are called for different eNBs at once.
	OnRecord  func(cells.Ref, scheduler.Record)
	OnLeftOut func(cells.Ref, enb.Decision)
	// OnStart, if not nil, is told of each warning that a cell starts, and is also called for different eNBs at once.
	OnStart func(Start)
	// Moves are the instants, ascending, at which a handset changes cells. No stretch of the air spans one.
	Moves []cells.Time
	// Classes keeps track of which cells have had the same history, for Fleet.Classes.
	Classes bool
	// Replay says that another fleet has had the same requests, and has given the advice on them.
	Replay bool
}

// Start is a warning that a cell has just taken.
type Start struct {
	Ref      cells.Ref
	Cell     *scheduler.Cell // only to be read, and only during the call
	Warning  pws.ID
	Sent, At cells.Time // when it left its origin, and when it arrived
}

// A part is small enough to spread a regional request over the cores, and large enough to share its encoding and its cells' states.
const minPartSize, maxParts = 256, 256

// Fleet is for one goroutine at a time.
type Fleet struct {
	config   Config
	size     int // of a part
	parts    []*part
	running  []*part // those with an eNB that is included
	airing   []*part // those with a watched cell
	watched  int
	cells    int
	now      cells.Time
	tallies  []*tally.Tally // one a worker
	busy     []*part        // those that the call in hand concerns
	order    []*event
	starts   []int
	lineages lineages
	input    *enb.Input               // the latest, which the next eNB may get too
	pdu      []byte                   // its bytes
	advised  map[*terms.Terms]*advice // each kind of node gets its own PDUs
}

// part is a run of eNBs that one worker handles at a time.
type part struct {
	fleet    *Fleet
	first    int
	enbs     []*enb.ENB // nil where not included, and empty if none is
	traced   []bool
	cells    int // that run
	overran  tally.Cells
	watches  []*watch
	next     cells.Time // no watched cell sends before this
	firsts   []int32    // by eNB: how many of the part's cells come before its first
	accounts map[pws.ID]*account
	recent   [31]*account // neighbouring cells mostly ask for the same few
	lineages []lineage    // by cell

	// Of the call in hand.
	tally   *tally.Tally
	current int // the eNB, within the part
	targets []int
	named   []int   // the current eNB's cells that the request names
	touched []int32 // cells whose history it changes
	reached int
	sent    cells.Time
	events  []event
	outbox  []byte
	letters []letter
	reasons []Tallied
}

// New returns a fleet that is idle at time 0.
func New(c Config) *Fleet {
	return build(c, 0, func(h *enb.Host, i int) *enb.ENB { return h.Add(c.Network, i) })
}

// Fork returns a copy of the fleet as it stands, which goes its own way. Its network and options are this fleet's.
func (f *Fleet) Fork(c Config) *Fleet {
	c.Network, c.Options = f.config.Network, f.config.Options
	return build(c, f.now, func(h *enb.Host, i int) *enb.ENB {
		original := f.ENB(i)
		if original == nil {
			return nil
		}
		e := h.Fork(original)
		e.AdvanceTo(f.now)
		return e
	})
}

func build(c Config, now cells.Time, newENB func(*enb.Host, int) *enb.ENB) *Fleet {
	if c.Sink == nil {
		c.Sink = observe.Discard{}
	}
	f, all := &Fleet{config: c, now: now, advised: map[*terms.Terms]*advice{}}, c.Network.ENBs()
	f.size = max(minPartSize, len(all)/maxParts)
	for first := 0; first < len(all); first += f.size {
		p, size := &part{fleet: f, first: first}, min(f.size, len(all)-first)
		f.parts = append(f.parts, p)
		for i := 0; i < size && p.enbs == nil; i++ {
			if c.Includes == nil || c.Includes(first+i) {
				p.enbs, p.traced, f.running = make([]*enb.ENB, size), make([]bool, size), append(f.running, p)
			}
		}
	}
	f.each(f.running, func(p *part) {
		options := c.Options
		if options.OnDecision, options.OnMatch = p.decided, p.matched; c.Tally {
			options.OnEnd = p.ended
		}
		host := enb.NewHost(options)
		p.firsts, p.reasons = make([]int32, 1, len(p.enbs)+1), make([]Tallied, len(enb.Reasons()))
		for i := range p.enbs {
			if p.firsts = append(p.firsts, p.firsts[i]+int32(len(all[p.first+i].Cells))); c.Includes == nil || c.Includes(p.first+i) {
				p.add(i, newENB(host, p.first+i))
			}
		}
		if c.Classes {
			p.lineages = make([]lineage, p.firsts[len(p.enbs)])
		}
	})
	for _, p := range f.running {
		f.cells += p.cells
		if f.watched += len(p.watches); len(p.watches) > 0 {
			f.airing = append(f.airing, p)
		}
	}
	return f
}

func (p *part) add(i int, e *enb.ENB) {
	if e == nil {
		return
	}
	c := &p.fleet.config
	p.enbs[i], p.traced[i], p.cells = e, c.TraceAll, p.cells+len(e.Config().Cells)
	for cell := 0; c.Watch != nil && cell < len(e.Config().Cells); cell++ {
		ref := cells.Ref{ENB: p.first + i, Cell: cell}
		if w, ok := c.Watch(ref); ok {
			p.watch(ref, w)
			p.traced[i] = true
		}
	}
	e.SetTerse(!p.traced[i])
}

// each runs do on every one of the parts, on all cores.
func (f *Fleet) each(parts []*part, do func(*part)) {
	workers := min(runtime.GOMAXPROCS(0), len(parts))
	for len(f.tallies) < workers {
		f.tallies = append(f.tallies, new(tally.Tally))
	}
	var next atomic.Int64
	work := func(t *tally.Tally) {
		for i := next.Add(1); i <= int64(len(parts)); i = next.Add(1) {
			parts[i-1].tally = t
			do(parts[i-1])
		}
	}
	var wg sync.WaitGroup
	for w := 1; w < workers; w++ {
		wg.Go(func() { work(f.tallies[w]) })
	}
	if workers > 0 {
		work(f.tallies[0])
	}
	wg.Wait()
}

// Now returns the instant that the fleet has reached.
func (f *Fleet) Now() cells.Time { return f.now }

// Cells returns how many cells are running.
func (f *Fleet) Cells() int { return f.cells }

// ENB returns eNB i of the network, or nil if it is not included. Its unwatched cells may lag behind Now.
func (f *Fleet) ENB(i int) *enb.ENB {
	if p := f.parts[i/f.size]; p.enbs != nil {
		return p.enbs[i%f.size]
	}
	return nil
}

// Cell returns the scheduler of an included cell, brought to the present.
func (f *Fleet) Cell(ref cells.Ref) *scheduler.Cell {
	p := f.parts[ref.ENB/f.size]
	p.tally, p.current = f.tallies[0], ref.ENB%f.size
	c := f.ENB(ref.ENB).Cell(ref.Cell)
	c.AdvanceTo(f.now)
	return c
}

// Node returns how eNB i of a network appears in traces.
func Node(n *cells.Network, i int) trace.Node {
	return trace.Node{Role: trace.ENB, Index: i, Name: n.ENBs()[i].Noun() + " " + strings.Replace(n.ENBLabel(i), "gnb", "", 1)}
}

// Protocol returns the one that node i of a network speaks.
func Protocol(n *cells.Network, i int) *wire.Protocol {
	if n.ENBs()[i].NG != nil {
		return wire.NGAP
	}
	return wire.S1AP
}

// ended is told of the current eNB's cells only.
func (p *part) ended(c *cells.Cell, r scheduler.Record) {
	i, _ := p.enbs[p.current].Config().FindCGI(c.CGI())
	a, cell := p.account(r.ID), int(p.firsts[p.current])+i
	p.tally.Add(c, &r, a.lagOf(cell), &a.counted[cell])
	if tell := p.fleet.config.OnRecord; tell != nil {
		tell(cells.Ref{ENB: p.first + p.current, Cell: i}, r)
	}
}

// Finish brings every cell to the present and returns the totals of all warnings, ended or not. Call it once, with Config.Tally.
func (f *Fleet) Finish() []tally.Warning {
	f.each(f.running, func(p *part) {
		for at, e := range p.enbs {
			if p.current = at; e == nil {
				continue
			}
			e.AdvanceTo(f.now)
			for i := range e.Config().Cells {
				if e.Peek(i).Overran() {
					p.overran.Add(cells.Ref{ENB: p.first + at, Cell: i})
				}
				for r := range e.Peek(i).Warnings {
					p.ended(&e.Config().Cells[i], r)
				}
			}
		}
	})
	return tally.Sum(f.tallies)
}

// Overran returns how many cells have had a pass wait for another, and the first of them. Call it after Finish.
func (f *Fleet) Overran() (n int, first cells.Ref) {
	var all tally.Cells
	for _, p := range f.running {
		all.Merge(p.overran)
	}
	return all.Count, all.First()
}
