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

// This file holds what the audit knows of LTE's air: its messages, its clock, its settings and its clauses.

const (
	// wrap is the time in which frame numbers repeat.
	wrap = cells.Time(cells.MaxSFN+1) * cells.Frame
	// longestWindow is less than the time from one SI window of a message to its next.
	longestWindow cells.Time = 40
	// sib1Period is how often SIB1 can change, and the longest between its copies in a log that has them all.
	sib1Period    cells.Time = 80
	longestPeriod            = 512 * cells.Frame
	longestCycle             = 256 * cells.Frame
)

// role is one of the three jobs that a warning SIB does.
type role uint8

const (
	primary role = iota
	secondary
	cmas
	roles
)

func roleOf(t sib.Type) role  { return role(t - sib.Type10) }
func (r role) sib() sib.Type  { return sib.Type10 + sib.Type(r) }
func (r role) String() string { return r.sib().String() }
func (r role) flag() string {
	return [...]string{"etws-Indication", "etws-Indication", "cmas-Indication"}[r]
}
func (r role) flagIndex() int { return int(r / cmas) }

// Clause returns where a rule or a note comes from.
func (r Rule) Clause() string { return texts[r].clause }

var texts = map[Rule]struct{ clause, remedy string }{
	NotListed:     {"TS 36.331 5.2.1.2", "Map the SIB in SIB1's schedulingInfoList before it is first sent, and for as long as it is."},
	OutsideWindow: {"TS 36.331 5.2.3", "Open the window of SI message n at (n - 1) times si-WindowLength, and pass over SIB1's, uplink and MBSFN subframes."},
	TooLarge:      {"TS 36.331 5.2.1.1", "Cut the text into smaller segments, and leave room for the SIBs that share the message."},
	Segments:      {"TS 36.331 5.2.1.4, 5.2.1.5", "Send every segment from 0 to the one marked lastSegment, with the same contents in each pass."},
	DCS:           {"TS 36.331 6.3.1", "Put dataCodingScheme in segment 0, and in no other."},
	Interleaved:   {"TS 36.331 5.2.1.5", "Send all the segments of one warning before any of another."},
	NotPaged:      {"TS 36.331 5.2.1.4, 5.2.1.5, 5.3.2", "Once SIB1 lists the SIB, send the flag in every paging occasion of a whole cycle, also in those with no paging record."},
	NotBroadcast:  {"TS 36.413 8.12.1.2", "Broadcast the warning, or leave the cell out of the Broadcast Completed Area List."},
	WrongArea:     {"TS 36.413 8.12.1.2", "Broadcast only in the cells that the Warning Area List names."},
	WrongContents: {"TS 36.413 8.12.1.2", "Pass the request's fields to the air unchanged."},
	TooFew:        {"TS 36.413 8.12.1.2", "Send a whole pass in each Repetition Period, until Number of Broadcasts Requested is reached."},
	TooMany:       {"TS 36.413 8.12.1.2", "End the broadcast when Number of Broadcasts Requested is reached."},
	AfterStop:     {"TS 36.413 8.12.1.2, 8.12.2.2", "Discard the warning and its pending repetitions when it is killed or replaced."},
	Late:          {"TS 22.268", "Page and send SIB10 at once, and keep the paging cycle plus SIB10's periodicity well under 4 s."},

	NoFlag:       {"TS 36.331 5.3.2", "Capture from before the warning starts, with SIB2, to have not_paged judged."},
	NotReceived:  {"TS 36.331 5.2.2.4", "Page again after SIB1 or the warning changes, and send a whole pass after the last page."},
	NoSIB1Change: {"TS 36.331 5.2.1.2", ""},
	Overloaded:   {"TS 36.413 8.12.1.2", "Ask for a longer period, or give the cell larger segments or a shorter si-Periodicity."},
	Undecodable:  {"TS 36.331 6.2.2", ""},
	NoSIBs:       {"TS 36.331 5.2.1.2", SIBHint},
}

// SIBHint says why a capture may have no system information.
const SIBHint = "srsRAN's eNB logs SIBs only if it was built with WRITE_SIB_PCAP."

// tick is a subframe within the wrap, or untimed.
type tick int32

const untimed tick = -1

func tickOf(m *pcapread.Message) tick {
	if !m.Radio.Present {
		return untimed
	}
	return tick(m.Radio.Value.SFN)*tick(cells.Frame) + tick(m.Radio.Value.Subframe)
}

func radioTime(at cells.Time) string {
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
	id      cells.ECGI
	message [roles]int // from 1; 0 if it is not listed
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

// asCell returns what an area list is matched against.
func (l *listing) asCell() cells.Cell {
	return cells.Cell{ECGI: l.id, TAC: l.TAC, OtherPLMNs: l.PLMNs[1:]}
}

// contentCost is about what a content takes beyond its octets.
const contentCost = 384

// decoder decodes each PDU once while it keeps coming.
type decoder struct {
	known  [2]map[string]*content // pages second
	octets int
}

// ordinaryPage is any page without a flag. Their records differ, and nothing is kept of them.
var ordinaryPage = &content{paging: true}

func (d *decoder) decode(m *pcapread.Message) (c *content, fresh bool) {
	channel := 0
	if m.Channel == pcapread.PCCH {
		channel = 1
	}
	if c = d.known[channel][string(m.PDU)]; c != nil {
		return c, false
	}
	if channel == 0 {
		c = decodeSystem(bytes.Clone(m.PDU))
	} else if p, _, err := sib.DecodePCCH(m.PDU); err != nil || p.ETWS || p.CMAS {
		c = &content{pdu: bytes.Clone(m.PDU), err: err, paging: true, flags: [2]bool{p.ETWS, p.CMAS}}
	} else {
		return ordinaryPage, false
	}
	const room = 4 << 20
	if d.octets += contentCost + 2*len(m.PDU); d.octets > room || d.known[0] == nil {
		d.known, d.octets = [2]map[string]*content{{}, {}}, 0
	}
	d.known[channel][string(m.PDU)] = c
	return c, true
}

func decodeSystem(pdu []byte) *content {
	m, err := sib.DecodeBCCH(pdu)
	c := &content{pdu: pdu, err: err, sib2: m.SIB2, primary: m.SIB10, segments: m.Segments}
	if s := m.SIB1; s != nil {
		c.listing = &listing{s, handset.ScheduleOf(s), cells.ECGI{PLMN: s.PLMNs[0], Cell: s.CellIdentity}, sysinfo.Mapping(s.SchedulingInfoList)}
	}
	// Padding does not count, so the question is whether the message ends within the limit.
	if c.warns() && len(pdu) > sib.MaxSIMessage {
		if _, err := sib.DecodeBCCH(pdu[:sib.MaxSIMessage]); err != nil {
			c.excess = fmt.Sprintf("an SI message of %d bits, where the limit is %d", 8*len(pdu), 8*sib.MaxSIMessage)
		}
	}
	return c
}

// settings is what a cell's SIBs, or the network, have said of it.
type settings struct {
	listing, fullest *listing
	sib2             *sib.SIB2
	planned          *cells.Cell // in the network
}

// paging returns the settings that SIB2 holds, from the air or else from the network. It may return nil.
func (s *settings) paging() *sib.SIB2 {
	if s.sib2 != nil || s.planned == nil {
		return s.sib2
	}
	r := s.planned.Radio.OrDefault()
	return &sib.SIB2{PagingCycle: r.PagingCycle, NB: r.NB, MBSFN: r.MBSFN}
}

func (s *settings) camp() (camp pws.Optional[handset.Camp]) {
	if p := s.paging(); p != nil && s.listing != nil {
		return pws.Some(handset.Camp{PagingCycle: p.PagingCycle, NB: p.NB, TDD: s.listing.Duplex != cells.FDD})
	}
	return camp
}

// cycle is the paging cycle, or the longest that it can be.
func (s *settings) cycle() cells.Time {
	if p := s.paging(); p != nil {
		return p.PagingCycle.Time()
	}
	return longestCycle
}

// misplaced says why handsets do not look for a listed SIB at this time, or what is lacking to tell.
func (s *settings) misplaced(r role, at cells.Time) (why, lacking string) {
	l := s.listing
	switch deaf := l.Deaf(r.sib(), at); deaf {
	case "":
	case handset.OutsideWindow:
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
	}
	if l := cmp.Or(s.fullest, s.listing); l != nil {
		c.SIB1 = l.SIB1
	}
	c.SIB2, c.PagingKnown = s.sib2, s.paging() != nil
	c.Radio, _ = sysinfo.Radio(*planned.OrDefault(), c.SIB1, c.SIB2)
}

func occasion(u handset.Untold, cycle cells.Time) string {
	return fmt.Sprintf("SFN mod %d = %d, subframe %d", cycle/cells.Frame, u.First/cells.Frame, u.First%cells.Frame)
}
