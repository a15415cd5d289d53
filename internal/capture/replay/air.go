package replay

import (
	"cmp"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

const (
	// wrap is the time after which the SFN repeats.
	wrap = (cells.Time(cells.MaxSFN) + 1) * cells.Frame
	// maxListings bounds the changes of SIB1 that are remembered for a cell.
	maxListings = 64
)

// mapping is the SI message of SIB10, SIB11 and SIB12, from 1; 0 for one that is not listed.
type mapping = [cells.WarningSIs]int

// air is what one cell was seen to send.
type air struct {
	cell *sector
	// partial is set if what is absent proves nothing, as in a phone's log.
	// mixed is set if the framing does not tell the cell's messages from another's.
	partial, mixed bool

	sib1, fullest *sib.SIB1 // the latest, and the one that lists most warning SIBs
	sib2          *sib.SIB2
	listings      []mapping // as they changed
	periodicities [cells.WarningSIs]cells.Frames
	listedIdle    bool // SIB1 listed a warning SIB before there was any request or warning

	sent        [cells.WarningSIs]burst
	copies      map[int]int // how many windows had so many copies
	texts       map[pws.ID]*text
	fullSegment int // the most octets in a segment that is not the last

	pages pages
}

// instant is when a message was sent, by the air and by the capture's clock.
type instant struct {
	pcapread.RadioTime
	at time.Duration
}

// since takes the time from the SFN. The clock, which a simulated radio does not keep to, only counts its wraps.
func (t instant) since(earlier instant) cells.Time {
	apart := (cells.Time(t.SFN)-cells.Time(earlier.SFN))*cells.Frame + cells.Time(t.Subframe) - cells.Time(earlier.Subframe)
	apart = (apart + wrap) % wrap
	return apart + max(0, cells.TimeOf(t.at-earlier.at)-apart+wrap/2)/wrap*wrap
}

// burst is the copies of a warning SIB in its latest window.
type burst struct {
	first  instant
	copies int
	pauses int // how often the SIB has left out a window
}

// text is what was sent of one warning's text.
type text struct {
	first, last time.Duration // the first segment, and the start of the last pass
	passes      int
	pauses      int  // its SIB's, when the last pass started
	unpaused    bool // a pass followed another with no window left out
}

// heard learns from a message on the air. It belongs to the cell of its sender's last SIB1, or else of the next.
func (s *survey) heard(m *pcapread.Message, requested bool) {
	a := s.senders[m.Sender()]
	if a == nil {
		a = &air{partial: m.Phone}
		s.senders[m.Sender()], s.facts = a, s.facts+1
	}
	if m.Channel == pcapread.PCCH {
		if p, _, err := sib.DecodePCCH(m.PDU); err == nil && !m.NR && (p.ETWS || p.CMAS) && m.Radio.Present {
			a.pages.add(instant{m.Radio.Value, m.At})
		}
		return
	}
	b, _ := sib.Decode(m.PDU, m.NR)
	if b.SIB1 != nil {
		a = a.of(s.sib1(b.SIB1))
		a.list(b.SIB1, requested)
		s.senders[m.Sender()] = a
	}
	if b.SIB2 != nil {
		a.sib2 = b.SIB2
	}
	if b.SIB10 != nil {
		a.send(m, sib.Type10, requested)
	}
	for i := range b.Segments {
		if g := &b.Segments[i]; a.send(m, g.Type, requested) {
			known := len(a.texts)
			a.segment(m.At, g)
			s.facts += len(a.texts) - known
		}
	}
}

// of returns the air of the cell that a SIB1 of this sender names.
func (a *air) of(c *sector) *air {
	switch {
	case c.air != nil:
	case a.cell == nil:
		c.air, a.cell = a, c
	default:
		c.air = &air{cell: c, partial: a.partial}
	}
	if a.cell != nil && a.cell != c && !a.partial {
		a.mixed, c.air.mixed = true, true
	}
	return c.air
}

func listed(m mapping) (n int) {
	for _, message := range m {
		n += min(message, 1)
	}
	return n
}

func (a *air) list(b *sib.SIB1, requested bool) {
	now := sysinfo.Mapping(b.SchedulingInfoList)
	if a.sib1 == nil {
		a.listedIdle = listed(now) > 0 && !requested
	}
	if a.sib1 = b; a.fullest == nil || listed(now) > listed(sysinfo.Mapping(a.fullest.SchedulingInfoList)) {
		a.fullest = b
	}
	if n := len(a.listings); n == 0 || n < maxListings && a.listings[n-1] != now {
		a.listings = append(a.listings, now)
	}
	for i, message := range now {
		if message > 0 && a.periodicities[i] == 0 {
			a.periodicities[i] = b.SchedulingInfoList[message-1].Periodicity
		}
	}
}

// send notes a warning SIB, and reports whether it is the first of its window.
func (a *air) send(m *pcapread.Message, t sib.Type, requested bool) bool {
	if a.listedIdle = a.listedIdle && requested; a.sib1 == nil {
		return false
	}
	when := m.Radio
	if nr := a.sib1.NR; nr != nil && nr.Serving != nil {
		when = m.RadioAt(nr.Serving.SCS)
	}
	if !when.Present {
		return false
	}
	i, window := t-sib.Type10, cmp.Or(a.sib1.SIWindowLength, 3) // NR's shortest is not whole subframes
	b, now := &a.sent[i], instant{when.Value, m.At}
	since := now.since(b.first)
	switch {
	case b.copies == 0:
	case since < window:
		b.copies += int(min(since, 1))
		return false
	default:
		a.closeWindow(b)
		if since >= a.periodicities[i].Time()+window {
			b.pauses++
		}
	}
	b.first, b.copies = now, 1
	return true
}

func (a *air) closeWindow(b *burst) {
	if a.copies == nil {
		a.copies = map[int]int{}
	}
	a.copies[b.copies]++
}

func (a *air) segment(at time.Duration, g *sib.Segment) {
	if !g.Last {
		a.fullSegment = max(a.fullSegment, len(g.Contents)+len(g.Coordinates))
	}
	if a.texts == nil {
		a.texts = map[pws.ID]*text{}
	}
	t := a.texts[g.ID]
	if t == nil {
		t = &text{first: at}
		a.texts[g.ID] = t
	}
	if pauses := a.sent[g.Type-sib.Type10].pauses; g.Number == 0 {
		t.unpaused = t.unpaused || t.passes > 0 && t.pauses == pauses
		t.last, t.passes, t.pauses = at, t.passes+1, pauses
	}
}
