package htmlreport

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// What is kept of one run.
const (
	maxRows       = 1000
	maxRuns       = 30_000 // of frames, shared out among its cells
	maxAlerts     = 200    // in a cell
	maxRowOctets  = 1 << 20
	maxTreeOctets = 1 << 20
	maxClasses    = 128
	minClassRuns  = 400
)

// observer is an observe.Sink for one run.
type observer struct {
	observe.Discard
	network *scenario.Network
	refs    []cells.Ref // nil is all
	ladder  *view.Ladder
	cells   map[cells.Ref]*cell
	unshown atomic.Bool // some alerts
	byClass bool
	undrawn int // classes
}

type cell struct {
	*view.Air
	Alerts []view.Alert `json:"alerts"`
	Like   string       `json:"like,omitzero"`  // how many other cells send the same
	Marks  []mark       `json:"marks,omitzero"` // in an audit
}

func (o *observer) cell(ref cells.Ref) *cell {
	if o.cells[ref] == nil {
		shown := cmp.Or(len(o.refs), o.network.Cells())
		o.cells[ref] = &cell{Air: view.AirOf(o.network.Network, ref, maxRuns/shown), Alerts: []view.Alert{}}
	}
	return o.cells[ref]
}

func (o *observer) Message(m trace.Message)   { o.ladder.Message(m) }
func (o *observer) Decision(d trace.Decision) { o.ladder.Decision(d) }
func (o *observer) Frame(f *observe.Frame)    { o.cell(f.Cell).Add(&f.Frame) }

// Alert keeps the first of each notification. The cell's 1,024 handsets alert in many groups.
func (o *observer) Alert(a *observe.Alert) {
	c := o.cell(a.Cell)
	switch {
	case slices.ContainsFunc(c.Alerts, func(old view.Alert) bool {
		return old.Warning.MessageID == a.MessageIdentifier && old.Warning.Serial == a.SerialNumber && old.Kind == a.SIB.Name(a.NR)
	}):
	case len(c.Alerts) < maxAlerts:
		c.Alerts = append(c.Alerts, view.AlertOf(a))
	default:
		o.unshown.Store(true)
	}
}

// classObserver passes on the air of the classes that are drawn. Each has its own record, so several may be told at once.
type classObserver struct {
	observe.Discard
	of *observer
}

func (o classObserver) Frame(f *observe.Frame) {
	if o.of.cells[f.Cell] != nil {
		o.of.Frame(f)
	}
}

func (o classObserver) Alert(a *observe.Alert) {
	if o.of.cells[a.Cell] != nil {
		o.of.Alert(a)
	}
}

// classes draws one cell of each of the largest.
func (o *observer) classes(all map[cells.Ref]tally.Cells) observe.Sink {
	refs := slices.SortedFunc(maps.Keys(all), func(a, b cells.Ref) int { return cmp.Or(all[b].Count-all[a].Count, a.Compare(b)) })
	o.refs, o.undrawn, o.byClass = append([]cells.Ref{}, refs[:min(len(refs), maxClasses)]...), max(0, len(refs)-maxClasses), true
	for _, ref := range o.refs {
		c := &cell{Air: view.AirOf(o.network.Network, ref, max(minClassRuns, maxRuns/len(o.refs))), Alerts: []view.Alert{}}
		if o.cells[ref] = c; all[ref].Count > 1 {
			c.Like = words.Grouped(all[ref].Count - 1)
		}
	}
	return classObserver{of: o}
}

// views is what the report's script draws of a run.
type views struct {
	Cells   []*cell                    `json:"cells"`
	First   int                        `json:"first"` // the cell to show
	Rows    []view.Row                 `json:"rows"`
	Decoded map[string]json.RawMessage `json:"decoded"` // by protocol and hex
	End     cells.Time                 `json:"end_ms"`

	trees, undecoded int
}

// explain adds a PDU's decoded fields, while there is room.
func (v *views) explain(proto, digits string, o enb.Options) {
	key := proto + " " + digits
	if _, done := v.Decoded[key]; done || digits == "" {
		return
	}
	if v.trees > maxTreeOctets {
		v.undecoded++
		return
	}
	pdu, _ := hex.DecodeString(digits)
	if d, _ := view.Decode(proto, pdu, o); d != nil {
		v.Decoded[key], _ = json.Marshal(d)
		v.trees += len(key) + len(v.Decoded[key])
	}
}

// views returns the run's JSON, in which no character means anything to HTML, and what it leaves out.
func (o *observer) views(r *sim.Result) (data []byte, omissions []string, err error) {
	for _, ref := range o.refs {
		o.cell(ref)
	}
	for e := 0; o.refs == nil && e < len(o.network.ENBs()); e++ {
		for c := 0; r.Shard.Includes(e) && c < len(o.network.ENBs()[e].Cells); c++ {
			o.cell(cells.Ref{ENB: e, Cell: c})
		}
	}
	v := views{Cells: []*cell{}, Rows: []view.Row{}, Decoded: map[string]json.RawMessage{}, End: r.Reached}
	for _, ref := range slices.SortedFunc(maps.Keys(o.cells), cells.Ref.Compare) {
		v.Cells = append(v.Cells, o.cells[ref])
	}
	if v.First = firstCell(v.Cells, r); o.byClass {
		v.Rows, omissions = nil, []string{fmt.Sprintf("the ladder, as the run is shown by class (--cells picks up to %d cells to follow one by one)", sim.MaxShownCells)}
	}

	var rowOctets, bare, frames int
	for i := range v.Cells {
		c := v.Cells[(v.First+i)%len(v.Cells)]
		for _, p := range c.PDUs {
			v.explain(p.Proto, p.Hex, o.network.Options)
		}
		frames += c.Omitted
	}
	for _, brief := range o.ladder.Rows(0) {
		row, _ := o.ladder.Row(brief.ID)
		for i := range row.Copies {
			c := &row.Copies[i]
			if rowOctets += len(c.Hex); rowOctets > maxRowOctets && c.Hex != "" {
				c.Hex, bare = "", bare+1
			}
			v.explain(row.Proto, c.Hex, o.network.Options)
		}
		v.Rows = append(v.Rows, row)
	}
	omit := func(n int, what string) {
		if n > 0 {
			omissions = append(omissions, fmt.Sprintf(what, n))
		}
	}
	omit(int(o.ladder.Dropped()), "the first %d rows of the ladder")
	omit(frames, "the last %d frames")
	if o.unshown.Load() {
		omit(maxAlerts, "alerts after a cell's first %d")
	}
	omit(o.undrawn, "the timelines of the %d smallest classes")
	omit(bare, "the bytes of %d messages")
	omit(v.undecoded, "the decoded fields of %d PDUs")
	data, err = json.Marshal(v)
	return data, omissions, err
}

// firstCell returns the cell of the first failure that is about one, or else the first that sent anything.
func firstCell(all []*cell, r *sim.Result) int {
	for _, v := range r.Verdicts {
		label, _, _ := strings.Cut(v.Subject, " ")
		if i := slices.IndexFunc(all, func(c *cell) bool { return c.Cell == label }); i >= 0 && v.Status() == expect.Failed {
			return i
		}
	}
	return max(0, slices.IndexFunc(all, func(c *cell) bool { return len(c.Runs) > 0 }))
}
