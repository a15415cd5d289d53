package audit

import (
	"fmt"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

type senderKey struct {
	source int
	pcapread.Sender
}

// sender is what the framing can tell apart. It is mostly one cell, but a phone moves, and merged captures share a framing.
type sender struct {
	senderKey
	// The first SIB1 and SIB2 are taken as they arrive, so that they hold for the frames before them too.
	first   *listing
	sib2    *sib.SIB2
	several bool // its SIB1s name more than one cell

	cells   []*cell
	current *cell
}

func (a *Auditor) sender(source int, m *pcapread.Message) *sender {
	address := m.From.Addr().As16()
	recent := &a.recent[(source+int(m.Carrier)+int(address[15]))%len(a.recent)]
	if s := *recent; s != nil && s.source == source && s.From == m.From && s.Source == m.Source {
		return s
	}
	k := senderKey{source, m.Sender()}
	s := a.senders[k]
	if s == nil && len(a.senders) < maxCells {
		s = &sender{senderKey: k}
		a.senders[k] = s
	}
	*recent = s
	return s
}

func (s *sender) foresee(c *content) {
	switch {
	case c.listing != nil && s.first == nil:
		s.first = c.listing
	case c.listing != nil:
		s.several = s.several || c.listing.id != s.first.id
	case s.sib2 == nil:
		s.sib2 = c.sib2
	}
}

// route returns the cell that sent a frame, or nil if that cannot be told.
func (a *Auditor) route(in *arrival) *cell {
	s := in.sender
	switch l := in.content.listing; {
	case l != nil && (s.current == nil || s.current.id != pws.Some(l.id)):
		s.current = a.cellOf(in, pws.Some(l.id))
	case l != nil:
	case s.several && !s.Phone && in.tick != untimed:
		return s.byClock(in)
	case s.current == nil && s.first != nil:
		s.current = a.cellOf(in, pws.Some(s.first.id))
	case s.current == nil:
		s.current = a.cellOf(in, pws.Optional[cells.CGI]{})
	}
	return s.current
}

// byClock tells cells that share a framing apart by their frame numbers.
func (s *sender) byClock(in *arrival) (best *cell) {
	const near, apart = 200 * cells.Subframe, 40 * cells.Subframe
	least := near
	for _, c := range s.cells {
		if off := c.clock.offBy(in); off < least && c.alive(in.stamp) {
			best, least = c, off
		}
	}
	for _, c := range s.cells {
		if best != nil && c != best && c.alive(in.stamp) && c.clock.offBy(in) < least+apart {
			c.mixed, best.mixed = true, true
		}
	}
	return best
}

// alive is false for a cell that repeated SIB1 and has stopped.
func (c *cell) alive(now stamp) bool { return !c.steady() || now-c.clock.stamp < stamp(time.Second) }

// cellOf finds or makes a sender's cell. Two senders are one cell if they have its identity and its clock, as the parts of a split capture do.
func (a *Auditor) cellOf(in *arrival, id pws.Optional[cells.CGI]) *cell {
	s := in.sender
	if i := slices.IndexFunc(s.cells, func(c *cell) bool { return c.id == id }); i >= 0 {
		return s.cells[i]
	}
	if len(s.cells) == 1 && !s.cells[0].id.Present {
		s.cells[0].identify(id)
		return s.cells[0]
	}
	i := slices.IndexFunc(a.cells, func(c *cell) bool {
		return id.Present && c.id == id && c.phone == s.Phone && (s.Phone || c.clock.offBy(in) < cells.Second)
	})
	if i < 0 && len(a.cells) == maxCells {
		a.spill++
		return nil
	} else if i < 0 {
		i = len(a.cells)
		c := &cell{auditor: a, index: i, sender: s, phone: s.Phone, settings: settings{nr: s.NR}, ng: s.NR, current: map[pws.ID]*warning{}}
		c.identify(id)
		a.cells = append(a.cells, c)
	}
	if c := a.cells[i]; !slices.Contains(c.sources, s.source) {
		c.sources = append(c.sources, s.source)
	}
	s.cells = append(s.cells, a.cells[i])
	return a.cells[i]
}

func (c *cell) identify(id pws.Optional[cells.CGI]) {
	if c.id = id; id.Present && c.auditor.options.Network != nil {
		if ref, ok := c.auditor.options.Network.FindCGI(id.Value); ok {
			c.planned = c.auditor.options.Network.Cell(ref)
		}
	}
}

// name gives each cell a name of its own, and marks those that were on the air at once with one identity.
func (a *Auditor) name() {
	namesakes := map[string][]*cell{}
	for _, c := range a.cells {
		switch s := c.sender; {
		case c.id.Present:
			c.name = c.id.Value.String()
		case s.From.IsValid():
			c.name = fmt.Sprintf("carrier %d of %s", s.Carrier, s.From.Addr())
		case s.EARFCN != 0:
			c.name = fmt.Sprintf("EARFCN %d", s.EARFCN)
		default:
			c.name = fmt.Sprintf("carrier %d", s.Carrier)
		}
		others := namesakes[c.name]
		for _, o := range others {
			if c.id.Present && !c.phone && !o.phone && o.stamps.first < c.stamps.last && c.stamps.first < o.stamps.last {
				c.twin, o.twin = true, true
			}
		}
		if namesakes[c.name] = append(others, c); others != nil {
			c.name += fmt.Sprintf(" (%d)", len(others)+1)
		}
	}
}
