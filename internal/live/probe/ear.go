package probe

import (
	"errors"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

const (
	sfnCycle   = cells.Time(cells.MaxSFN+1) * cells.Frame
	sib1Period = 16 * cells.Frame // NR's; LTE's is half that
	// Limits, so that a flood takes no more memory than a sound eNB of many cells.
	maxCarriers = 4 * macnet.MaxCells
	maxTape     = 1 << 21
)

// ear takes the eNB's frames, and keeps those of the scenario in hand. Its clock is the air's own, counted
// from SFN and subframe, because a simulated radio runs faster or slower than the wall clock, and unevenly.
type ear struct {
	carriers map[pcapread.Sender]*carrier
	// own reports whether a cell is of the eNB under test.
	own func(cells.CGI) bool
	now cells.Time
	// tape is the frames and the S1AP since rewind, stamped with the air's time.
	tape   []pcapread.Message
	frames int // all that were read, to number them
	// gap is the longest time since rewind for which a cell sent no SIB1, if that is too long to be sound.
	gap         cells.Time
	lastWarning cells.Time
	// What came that was of no use, to say why there is no air.
	faulty   error
	stranger pws.Optional[cells.CGI]
	pages    bool
}

// carrier is one cell's stream, and what it has shown of the cell's settings.
type carrier struct {
	index      int
	cell       cells.CGI
	own        bool
	at, inSFN  cells.Time // of its latest frame: by the ear's clock, and since SFN 0
	lastSIB1   cells.Time
	first      cells.Time // the periodicity of SIB2's message
	window     cells.Time // the longest periodicity that a warning SIB has had
	cycle      cells.Time // 0 until a SIB gives it
	segment    int        // the fewest octets in a segment that was not the last; 0 if there was none
	firstHeard [2]cells.Time
}

// take returns the index of the datagram's sender, or false if it is no frame.
func (e *ear) take(d macnet.Datagram) (index int, ok bool) {
	m, ok, err := pcapread.MAC(d.Payload)
	if err != nil {
		e.faulty = err
	} else if ok && !m.SFN.Present {
		e.faulty, ok = errors.New("frames with no SFN and subframe"), false
	}
	if !ok {
		return 0, false
	}
	m.From = d.From
	inSFN := cells.Time(m.SFN.Value)*cells.Frame + cells.Time(m.Radio.Value.Subframe) // in NR, whole frames will do
	c := e.carriers[m.Sender()]
	if c == nil {
		if len(e.carriers) == maxCarriers {
			return 0, false
		}
		c = &carrier{index: len(e.carriers), at: e.now, inSFN: inSFN}
		e.carriers[m.Sender()] = c
	}
	// The step is taken to be the shortest that the SFNs allow, after the wraps that other cells have shown.
	step := (inSFN-c.inSFN+sfnCycle*3/2)%sfnCycle - sfnCycle/2
	c.at, c.inSFN = c.at+step+max(0, e.now-c.at-step+sfnCycle/2)/sfnCycle*sfnCycle, inSFN
	if m.Channel == pcapread.PCCH {
		e.pages = true
	} else if b, err := sib.Decode(m.PDU, m.NR); err == nil {
		e.read(c, &b)
	}
	if e.frames++; c.own {
		e.now = max(e.now, c.at)
		e.keep(m, c.at)
	}
	return c.index, true
}

func (e *ear) read(c *carrier, b *sib.BCCH) {
	if s := b.SIB1; s != nil {
		if c.own && c.at-c.lastSIB1 > sib1Period {
			e.gap = max(e.gap, c.at-c.lastSIB1)
		}
		if c.cell = (cells.ECGI{PLMN: s.PLMNs[0], Cell: s.CellIdentity}).CGI(); s.NR != nil {
			if c.cell = (cells.NRCGI{PLMN: s.PLMNs[0], Cell: s.NR.CellIdentity}).CGI(); s.NR.Serving != nil {
				c.cycle = s.NR.Serving.PagingCycle.Time()
			}
		}
		if !e.own(c.cell) {
			e.stranger, c.own = pws.Some(c.cell), false
		} else if !c.own {
			c.own, c.at = true, e.now
		}
		c.lastSIB1 = c.at
		for n, si := range s.SchedulingInfoList {
			if n == 0 {
				c.first = si.Periodicity.Time()
			}
			if slices.ContainsFunc(si.SIBs, sib.Type.IsWarning) {
				c.window = max(c.window, si.Periodicity.Time())
			}
		}
	}
	if b.SIB2 != nil {
		c.cycle = b.SIB2.PagingCycle.Time()
	}
	if c.own && (b.SIB10 != nil || len(b.Segments) > 0) {
		e.lastWarning = c.at
	}
	for _, s := range b.Segments {
		if !s.Last && (c.segment == 0 || len(s.Contents) < c.segment) {
			c.segment = len(s.Contents)
		}
		if heard := &c.firstHeard[s.Type-sib.Type11]; *heard == 0 && (!s.Last || s.Number == 0) {
			*heard = c.at
		}
	}
}

// keep puts a message on the tape.
func (e *ear) keep(m pcapread.Message, at cells.Time) {
	if len(e.tape) == maxTape {
		e.gap = cells.Never
		return
	}
	m.Frame, m.At = e.frames, at.Duration()
	m.Time = time.Unix(0, 0).Add(m.At)
	e.tape = append(e.tape, m)
}

// live yields the carriers of the eNB's cells that are sending.
func (e *ear) live(yield func(*carrier) bool) {
	for _, c := range e.carriers {
		if c.own && e.now-c.lastSIB1 < cells.Second && !yield(c) {
			return
		}
	}
}

// lead is how much of the air shows every cell's SIB1 and then its SIB2.
func (e *ear) lead() (t cells.Time) {
	for c := range e.live {
		t = max(t, c.first)
	}
	return t + 2*sib1Period
}

// rewind drops all but the latest frames, which show the cells' settings.
func (e *ear) rewind() {
	from := (e.now - e.lead()).Duration()
	e.gap, e.tape = 0, slices.DeleteFunc(e.tape, func(m pcapread.Message) bool { return m.At < from || m.Channel == pcapread.Link })
}
