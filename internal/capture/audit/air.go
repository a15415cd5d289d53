package audit

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// This file holds what the audit knows of the air: its messages, its clock and its settings.

const (
	// wrap is the time in which frame numbers repeat.
	wrap = cells.Time(cells.MaxSFN+1) * cells.Frame
	// longestWindow is LTE's, and less than the time from one SI window of a message to its next.
	longestWindow cells.Time = 40
	longestPeriod            = 512 * cells.Frame
	longestCycle             = 256 * cells.Frame
)

// sib1Period is how often SIB1 can change, and the longest between its copies in a log that has them all.
func sib1Period(nr bool) cells.Time {
	if nr {
		return 160
	}
	return 80
}

// role is one of the three jobs that a warning SIB does.
type role uint8

const (
	primary role = iota
	secondary
	cmas
	roles
)

func roleOf(t sib.Type) role       { return role(t - sib.Type10) }
func (r role) sib() sib.Type       { return sib.Type10 + sib.Type(r) }
func (r role) name(nr bool) string { return r.sib().Name(nr) }
func (r role) flag(nr bool) string {
	if nr {
		return "etwsAndCmasIndication"
	}
	return [...]string{"etws-Indication", "etws-Indication", "cmas-Indication"}[r]
}
func (r role) flagIndex() int { return int(r / cmas) }

// tick is a subframe within the wrap, or untimed.
type tick int32

const untimed tick = -1

func tickOf(m *pcapread.Message) tick {
	if !m.Radio.Present {
		return untimed
	}
	return tick(m.Radio.Value.SFN)*tick(cells.Frame) + tick(m.Radio.Value.Subframe)
}

// slotTime is when an NR frame was sent. It gives a tick once a SIB1 has given the subcarrier spacing.
type slotTime struct {
	sfn  cells.SFN
	slot pcapread.Slot
}

// time sets the tick of an NR frame, and its slot within that subframe, by its own SIB1 or its sender's.
func (in *arrival) time() {
	l := in.content.listing
	if c := in.sender.current; l == nil && c != nil {
		l = c.listing
	}
	if l = cmp.Or(l, in.sender.first); l == nil || l.serving() == nil {
		return
	}
	scs := l.serving().SCS
	if at, per := in.slot.Value, scs.Slots(cells.Subframe); int(at.slot) < scs.Slots(cells.Frame) {
		in.tick, in.within = tick(at.sfn)*tick(cells.Frame)+tick(int(at.slot)/per), uint8(int(at.slot)%per)
	}
}

// radioTime names a subframe, or in NR a slot within it.
func (l *listing) radioTime(at cells.Time, within uint8) string {
	if c := l.serving(); c != nil {
		return fmt.Sprintf("SFN %d slot %d", at%wrap/cells.Frame, c.SCS.Slots(at%cells.Frame)+int(within))
	}
	return fmt.Sprintf("SFN %d subframe %d", at%wrap/cells.Frame, at%cells.Frame)
}

// content is a decoded air PDU. Frames with the same octets mostly share one.
type content struct {
	pdu    []byte
	err    error
	paging bool
	flags  [2]bool // by role.flagIndex

	listing  *listing
	sib2     *sib.SIB2
	primary  *sib.SIB10
	segments []sib.Segment
	excess   string // how it is too large
}

func (c *content) flagged() bool { return c.flags[0] || c.flags[1] }
func (c *content) warns() bool   { return c.primary != nil || len(c.segments) > 0 }

// listing is a SIB1.
type listing struct {
	*sib.SIB1
	*handset.Schedule
	id      cells.CGI
	message [roles]int // from 1; 0 if it is not listed
}

// serving is nil in LTE, and for an NR SIB1 that lacks it.
func (l *listing) serving() *sib.ServingCell {
	if l == nil || l.NR == nil {
		return nil
	}
	return l.NR.Serving
}

// oneWindow reports whether two frames of a SIB are in one SI window. l may be nil.
func (l *listing) oneWindow(r role, earlier, later cells.Time) bool {
	if l.serving() != nil {
		// NR's windows may fill their period.
		if opens, length, period := l.Window(r.sib()); period > 0 && length > longestWindow {
			return (earlier-opens)/period == (later-opens)/period
		}
	}
	return later-earlier < longestWindow
}

func (l *listing) period(r role) cells.Time {
	if l.message[r] == 0 {
		return 0
	}
	return l.SchedulingInfoList[l.message[r]-1].Periodicity.Time()
}

func (l *listing) listed() (n int) {
	for _, m := range l.message {
		n += min(m, 1)
	}
	return n
}

// asNode returns what an area list is matched against: a node with this one cell.
func (l *listing) asNode(ng bool) cells.ENB {
	node := cells.ENB{ID: cells.GlobalENBID{PLMN: l.id.PLMN()}, Cells: []cells.Cell{{ECGI: l.id.ECGI(), TAC: l.TAC}}}
	if l.NR != nil {
		node = cells.NewGNB(cells.GlobalGNBID{PLMN: l.id.PLMN(), GNB: cells.GNBID{Bits: cells.MinGNBIDBits}}, cells.NewNRCell(l.id.NRCGI(), 0))
	} else if ng {
		node.NG = new(cells.NG)
	}
	node.Cells[0].TAC5GS, node.Cells[0].OtherPLMNs = l.TAC5GS.Value, l.PLMNs[1:]
	return node
}

// contentCost is about what a content takes beyond its octets.
const contentCost = 384

// decoder decodes each PDU once while it keeps coming.
type decoder struct {
	known  [2][2]map[string]*content // pages second, and NR second
	octets int
}

// ordinaryPage is any page without a flag. Their records differ, and nothing is kept of them.
var ordinaryPage = &content{paging: true}

func (d *decoder) decode(m *pcapread.Message) (c *content, fresh bool) {
	channel, radio := 0, 0
	if m.Channel == pcapread.PCCH {
		channel = 1
	}
	if m.NR {
		radio = 1
	}
	if c = d.known[channel][radio][string(m.PDU)]; c != nil {
		return c, false
	}
	if channel == 0 {
		c = decodeSystem(bytes.Clone(m.PDU), m.NR)
	} else if p, err := sib.DecodePage(m.PDU, m.NR); err != nil || p.ETWS || p.CMAS {
		c = &content{pdu: bytes.Clone(m.PDU), err: err, paging: true, flags: [2]bool{p.ETWS, p.CMAS}}
	} else {
		return ordinaryPage, false
	}
	const room = 4 << 20
	if d.octets += contentCost + 2*len(m.PDU); d.octets > room || d.known[0][0] == nil {
		d.known, d.octets = [2][2]map[string]*content{{{}, {}}, {{}, {}}}, 0
	}
	d.known[channel][radio][string(m.PDU)] = c
	return c, true
}

func decodeSystem(pdu []byte, nr bool) *content {
	m, err := sib.Decode(pdu, nr)
	c := &content{pdu: pdu, err: err, sib2: m.SIB2, primary: m.SIB10, segments: m.Segments}
	if s := m.SIB1; s != nil {
		c.listing = &listing{s, handset.ScheduleOf(s), s.CGI(), sysinfo.Mapping(s.SchedulingInfoList)}
	}
	limit := sib.MaxSIMessage
	if nr {
		limit = sib.MaxNRSIMessage
	}
	// Padding does not count, so the question is whether the message ends within the limit.
	if c.warns() && len(pdu) > limit {
		if _, err := sib.Decode(pdu[:limit], nr); err != nil {
			c.excess = fmt.Sprintf("an SI message of %d bits, where the limit is %d", 8*len(pdu), 8*limit)
		}
	}
	return c
}

// settings is what a cell's SIBs, or the network, have said of it.
type settings struct {
	nr               bool
	listing, fullest *listing
	sib2             *sib.SIB2
	planned          *cells.Cell // in the network
}

// paging returns the settings that SIB2 holds, from the air or else from the network. It may return nil.
// NR has them in SIB1.
func (s *settings) paging() *sib.SIB2 {
	if c := s.listing.serving(); c != nil {
		return &sib.SIB2{PagingCycle: c.PagingCycle, NB: c.N}
	}
	if s.sib2 != nil || s.planned == nil || s.nr {
		return s.sib2
	}
	r := s.planned.Radio.OrDefault()
	return &sib.SIB2{PagingCycle: r.PagingCycle, NB: r.NB, MBSFN: r.MBSFN}
}

// camp returns when handsets wake, or else what is lacking to tell.
func (s *settings) camp() (_ pws.Optional[handset.Camp], lacking string) {
	switch p := s.paging(); {
	case s.listing == nil:
		lacking = noSIB1
	case s.nr:
		camp, err := handset.NRCamp(s.listing.NR)
		if err == nil {
			return pws.Some(camp), ""
		}
		lacking = "handsets cannot be followed: " + err.Error()
	case p == nil:
		lacking = "no SIB2 gives the paging occasions; --network can"
	default:
		return pws.Some(handset.Camp{PagingCycle: p.PagingCycle, NB: p.NB, TDD: s.listing.Duplex != cells.FDD}), ""
	}
	return pws.Optional[handset.Camp]{}, lacking
}

// cycle is the paging cycle, or the longest that it can be.
func (s *settings) cycle() cells.Time {
	if p := s.paging(); p != nil {
		return p.PagingCycle.Time()
	}
	return longestCycle
}

// misplaced says why handsets do not look for a listed SIB at this time, or what is lacking to tell.
func (s *settings) misplaced(r role, at cells.Time, within uint8) (why, lacking string) {
	l := s.listing
	switch deaf := l.DeafInSlot(r.sib(), at, int(within)); {
	case s.nr && l.serving() == nil:
		return "", noSpacing
	case deaf == "" && s.nr:
		return "", ""
	case deaf == "":
	case deaf == handset.OutsideWindow && s.nr:
		opens, perFrame := (l.message[r]-1)*l.NR.WindowSlots, l.serving().SCS.Slots(cells.Frame)
		return fmt.Sprintf("%s: SI message %d has %d slots from SFN mod %d = %d, slot %d", deaf, l.message[r], l.NR.WindowSlots, l.period(r)/cells.Frame, opens/perFrame, opens%perFrame), ""
	case deaf == handset.OutsideWindow:
		opens, length, period := l.Window(r.sib())
		return fmt.Sprintf("%s: SI message %d has %s from SFN mod %d = %d, subframe %d", deaf, l.message[r], length, period/cells.Frame, opens/cells.Frame, opens%cells.Frame), ""
	default:
		return string(deaf), ""
	}
	takes := func(m cells.MBSFN) bool { return m.Takes(at, l.Duplex) }
	if p := s.paging(); p == nil && takes(cells.MBSFN{Period: 1, Subframes: 0b111111}) {
		return "", "each is in its window, but no SIB2 says whether its subframe is an MBSFN one"
	} else if p != nil && slices.ContainsFunc(p.MBSFN, takes) {
		return "that is an MBSFN subframe", ""
	}
	return "", ""
}

func (s *settings) describe(c *Cell) {
	var planned *cells.Radio
	if s.planned != nil {
		planned = s.planned.Radio
	} else if s.nr {
		planned = new(cells.DefaultNRRadio())
	}
	if l := cmp.Or(s.fullest, s.listing); l != nil {
		c.SIB1 = l.SIB1
	}
	c.SIB2, c.PagingKnown = s.sib2, s.paging() != nil
	c.Radio, _ = sysinfo.Radio(*planned.OrDefault(), c.SIB1, c.SIB2)
}

func (l *listing) occasion(u handset.Untold, cycle cells.Time) string {
	if c := l.serving(); c != nil {
		return fmt.Sprintf("SFN mod %d = %d, slot %d", cycle/cells.Frame, u.First/cells.Frame, c.SCS.Slots(u.First%cells.Frame))
	}
	return fmt.Sprintf("SFN mod %d = %d, subframe %d", cycle/cells.Frame, u.First/cells.Frame, u.First%cells.Frame)
}
