// Package enb is the eNB side of the Public Warning System: the S1AP procedures
// of TS 36.413 8.12 and the error handling of clause 10, over a scheduler for each cell.
// A node whose configuration has NG is a gNB or an ng-eNB, and speaks NGAP (TS 38.413 8.9) in the same way.
//
// It has no goroutines, I/O or clock. Give it a PDU and the time, and it returns
// the answer; watch a cell and advance the time, and it hands over each frame.
package enb

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/ie"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

// Options say how eNBs behave and who hears of it. The zero value is a strict eNB of Release 17.
type Options struct {
	// Release 8 remembers ended warnings as duplicates, and comprehends no later IE or procedure.
	// Releases 9 to 16 differ from 17 only in the IEs and procedures that they lack. NGAP is always that of Release 17.
	Release s1ap.Release
	// Lenient accepts, with a note, IEs out of order and empty flags. The eNB's name need not be a PrintableString.
	Lenient bool
	// MaxWarnings is how many warnings a cell holds at once; 0 is scheduler.DefaultMaxWarnings.
	MaxWarnings int
	// OnDecision is told what an eNB decides, and why. It must not call the eNB.
	OnDecision func(Decision)
	// OnMatch is told which of an eNB's cells a request names, even if the eNB is terse. It must not keep the list.
	OnMatch func(named []int)
	// OnEnd is told of each warning that leaves a cell. It must not call the eNB.
	OnEnd func(*cells.Cell, scheduler.Record)
}

// release8Memory is how many ended warnings a Release 8 cell remembers.
const release8Memory = 1024

// Host holds what many eNBs can share: options, encoded warnings and scratch
// memory. A Host and its eNBs are for one goroutine at a time; several Hosts may run in parallel.
type Host struct {
	options Options
	decoder s1ap.Decoder
	group   scheduler.Group
	ngGroup *scheduler.Group // the same, unless that is of Release 8

	// Of the request in hand.
	now      cells.Time
	warning  pws.Optional[pws.ID]
	report   s1ap.Report
	query    *area.Query // its area, if that is indexed
	index    area.Index  // of an eNB that keeps none
	match    area.Match
	outcomes []area.Outcome
	ended    []scheduler.Record
	written  s1ap.WriteReplaceWarningResponse
	killed   s1ap.KillResponse

	ng struct {
		decoder   ngap.Decoder
		written   ngap.WriteReplaceWarningResponse
		cancelled ngap.PWSCancelResponse
	}

	prepared    *scheduler.Prepared
	preparedFor *area.Query

	pdu    *byte
	worded [reasons]request // for which each reason last had its text
}

// request tells apart the requests that a host's eNBs get, each of them the same slice at the same time.
type request struct {
	at      cells.Time
	pdu     *byte
	warning pws.Optional[pws.ID]
}

// NewHost returns a host with no eNBs.
func NewHost(o Options) *Host {
	h := &Host{options: o, decoder: s1ap.Decoder{Codec: s1ap.Codec{Release: o.Release, Lenient: o.Lenient}}}
	so := scheduler.Options{MaxWarnings: o.MaxWarnings, OnEnd: h.onEnd}
	h.ng.decoder.Codec.Lenient, h.ngGroup = o.Lenient, &h.group
	if o.Release == 8 {
		h.ngGroup = scheduler.NewGroup(so)
		so.Remember = release8Memory
	}
	h.group = *scheduler.NewGroup(so)
	return h
}

func (h *Host) groupOf(config *cells.ENB) *scheduler.Group {
	if config.NG != nil {
		return h.ngGroup
	}
	return &h.group
}

func (h *Host) onEnd(c *cells.Cell, r scheduler.Record) {
	if r.Ending == scheduler.Replaced {
		h.ended = append(h.ended, r)
	}
	if h.options.OnEnd != nil {
		h.options.OnEnd(c, r)
	}
}

// ENB is one eNB, gNB or ng-eNB, already set up with its MMEs or AMFs. Its cells are numbered as in Config().Cells.
// New gives it cells; the zero value has none, and answers that it broadcasts nowhere.
type ENB struct {
	host   *Host
	config *cells.ENB
	index  *area.Index // nil until a request names areas, which few eNBs of a nation may ever get
	cells  []scheduler.Shared
	terse  bool
}

// ready makes a zero ENB whole, and returns the host.
func (e *ENB) ready() *Host {
	if e.host == nil {
		e.host, e.config = NewHost(Options{}), new(cells.ENB)
	}
	return e.host
}

// New validates the configuration, which it takes over, and returns an eNB with a host of its own.
// A name must be one that S1 Setup can carry: see s1ap.CheckName. With Lenient it may have any visible characters.
func New(config cells.ENB, o Options) (*ENB, error) {
	if config.Name != "" {
		if err := ie.CheckName(config.Name, o.Lenient); err != nil {
			return nil, fmt.Errorf("the name of %s %d: %w", config.Noun(), config.Number(), err)
		}
	}
	network, err := cells.NewNetwork([]cells.ENB{config})
	if err != nil {
		return nil, err
	}
	e := NewHost(o).Add(network, 0)
	for i := range e.cells {
		e.Cell(i) // so few gain nothing by sharing
	}
	return e, nil
}

// Add returns eNB i of the network, idle at time 0. i must be an index into network.ENBs().
func (h *Host) Add(network *cells.Network, i int) *ENB {
	config := &network.ENBs()[i]
	e := &ENB{host: h, config: config, cells: make([]scheduler.Shared, len(config.Cells))}
	for c := range e.cells {
		e.cells[c] = h.groupOf(config).NewShared(&config.Cells[c])
	}
	return e
}

// Fork returns a copy of an eNB of another host, which goes its own way and has no watchers.
func (h *Host) Fork(e *ENB) *ENB {
	f := &ENB{host: h, config: e.Config(), cells: make([]scheduler.Shared, len(e.cells))}
	for c := range f.cells {
		f.cells[c] = h.groupOf(f.config).ForkShared(&e.cells[c])
	}
	return f
}

// Config returns the eNB's configuration, which the caller must not change.
func (e *ENB) Config() *cells.ENB {
	e.ready()
	return e.config
}

// Cell returns the scheduler of cell i, to watch it or to list its warnings. i must be an index into Config().Cells.
func (e *ENB) Cell(i int) *scheduler.Cell { return e.cells[i].Own() }

// Peek is Cell for a caller that only reads the cell's warnings, and at once. The cell goes on sharing its state with others like it.
func (e *ENB) Peek(i int) *scheduler.Cell { return e.cells[i].Peek() }

// AdvanceTo makes every subframe before t past, in one cell after another. An earlier t does nothing.
func (e *ENB) AdvanceTo(t cells.Time) {
	for i := range e.cells {
		e.cells[i].AdvanceTo(t)
	}
}

// Receive handles a PDU that arrives from any MME or AMF just before subframe now. It returns the answer, or nil if none is due.
// Time never runs backwards: a cell that is already past now acts at the instant that it has reached.
func (e *ENB) Receive(now cells.Time, pdu []byte) []byte { return e.ReceiveAppend(nil, now, pdu) }

// ReceiveAppend is Receive, with the answer appended to dst.
func (e *ENB) ReceiveAppend(dst []byte, now cells.Time, pdu []byte) []byte {
	h := e.begin(now, pdu)
	if e.config.NG != nil {
		var m ngap.Message
		m, h.report = h.ng.decoder.Decode(pdu)
		return e.answerNG(dst, m)
	}
	var m s1ap.Message
	m, h.report = h.decoder.Decode(pdu)
	return e.answer(dst, m)
}

func (e *ENB) begin(now cells.Time, pdu []byte) *Host {
	h := e.ready()
	h.now, h.warning, h.query = now, pws.Optional[pws.ID]{}, nil
	if len(pdu) > 0 {
		h.pdu = &pdu[0]
	}
	return h
}

func (e *ENB) answer(dst []byte, m s1ap.Message) []byte {
	if answer := e.handle(m, &e.host.report); answer != nil {
		return e.host.encode(dst, answer)
	}
	return dst
}

func (e *ENB) answerNG(dst []byte, m ngap.Message) []byte {
	if answer := e.handleNG(m, &e.host.report); answer != nil {
		return e.host.encodeNG(dst, answer)
	}
	return dst
}

// encode is for messages built from decoded values and a validated network, which are all in range.
func (h *Host) encode(dst []byte, m s1ap.Message) []byte {
	out, err := h.decoder.Codec.Append(dst, m)
	if err != nil {
		panic(fmt.Sprintf("enb: a validated value does not encode: %v", err))
	}
	return out
}

// matchArea finds the cells that a request names, brings them to the present and clears their outcomes.
func (e *ENB) matchArea(list area.List) []int {
	h := e.host
	if e.index == nil && len(list.TAIs)+len(list.TAIs5GS)+len(list.EAIs) > 0 {
		e.index = new(area.NewIndex(e.config))
	}
	index := e.index
	if index == nil {
		h.index, index = area.NewIndex(e.config), &h.index
	}
	if h.query != nil {
		index.Lookup(h.query, &h.match)
	} else {
		index.Match(list, &h.match)
	}
	h.outcomes = slices.Grow(h.outcomes[:0], len(e.cells))[:len(e.cells)]
	clear(h.outcomes)
	for _, i := range h.match.Cells {
		e.cells[i].AdvanceTo(h.now)
	}
	if h.options.OnMatch != nil {
		h.options.OnMatch(h.match.Cells)
	}
	if !e.terse && h.options.OnDecision != nil {
		e.explainMatch(list)
	}
	return h.match.Cells
}
