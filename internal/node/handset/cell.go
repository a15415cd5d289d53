// Package handset simulates the idle handsets of one cell. They know only the bytes on
// the air: each wakes at its paging occasion, reads SIB1, collects the warning SIBs
// (TS 36.331 5.2.2.17 to 5.2.2.19) and drops duplicates (TS 23.041 8.2).
package handset

import (
	"bytes"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Profile describes one handset besides the crowd.
type Profile struct {
	UEID uint16 // IMSI mod 1024
	// Arrives is when it enters the cell. It then reads SIB1 without being paged (TS 36.331 5.2.2.4).
	Arrives pws.Optional[cells.Time]
	// Loss is the share of pages, SIB1 copies and SI messages that it misses. Seed chooses which.
	Loss float64
	Seed uint64
	// Position makes it alert only inside a warning's coordinates, if there are any.
	Position pws.Optional[cells.Position]
}

// Alert is a warning that reached a handset and was not a duplicate.
type Alert struct {
	At         cells.Time
	Handset    int // -1 for the crowd, else the index of the Profile
	Identities int // how many of the 1,024 paging identities this stands for; 1 for a Profile
	pws.ID
	SIB sib.Type

	WarningType pws.WarningType // of SIB10

	// Of SIB11 and SIB12. The octets are shared: do not change them.
	DataCodingScheme      pws.DataCodingScheme
	Contents, Coordinates []byte
	Text, Language        string

	// Withheld says why the user is not alerted, and is empty if they are.
	Withheld string
}

// crowdIndex is Alert.Handset for the crowd.
const crowdIndex = -1

// maxDecoded bounds the cache of decoded PDUs. It has room for 64 warnings of 64 segments twice over.
const maxDecoded = 8192

// Cell holds the handsets that camp on one cell. It is for one goroutine at a time.
type Cell struct {
	alert    func(Alert)
	offset   cells.Time // from virtual time to the cell's own, which starts at SFN 0
	handsets []handset
	// For each subframe of the paging cycle, the first handset that wakes in it, counted from 1.
	wakes []int32
	// share is how many identities each handset of the crowd stands for.
	share int

	onAir   *schedule // from the SIB1 last heard
	decoded map[string]*message
	history history

	lastPage  []byte
	lastFlags sibSet
}

// message is a decoded BCCH-DL-SCH PDU. It is empty if the PDU could not be decoded.
type message struct {
	schedule *schedule
	primary  *sib.SIB10
	segments []sib.Segment
}

// NewCell returns a cell's handsets, which report to alert. The crowd is one handset
// for each of the 1,024 paging identities, with no position and no loss.
func NewCell(camp Camp, crowd bool, profiles []Profile, alert func(Alert)) *Cell {
	c := &Cell{
		alert:   alert,
		offset:  cells.Time(camp.SFNOffset) * cells.Frame,
		wakes:   make([]int32, camp.cycle().Time()),
		share:   Identities / camp.occasions(),
		onAir:   &schedule{},
		decoded: map[string]*message{},
	}
	// Identities that share an occasion behave alike, and the lowest ones cover every occasion once.
	members := 0
	if crowd {
		members = camp.occasions()
	}
	c.handsets = make([]handset, 0, members+len(profiles))
	add := func(h handset, ueID uint16) {
		first := &c.wakes[camp.occasion(ueID)]
		h.sameOccasion = *first
		c.handsets = append(c.handsets, h)
		*first = int32(len(c.handsets))
	}
	for ueID := range uint16(members) {
		add(handset{index: crowdIndex, schedule: c.onAir}, ueID)
	}
	for i, p := range profiles {
		h := handset{index: i, profile: &p, schedule: c.onAir}
		if p.Arrives.Present {
			h.arrives = max(0, p.Arrives.Value) + c.offset
			h.awaitSIB1(h.arrives, etws|cmas)
		}
		add(h, p.UEID)
	}
	c.history = history{handsets: len(c.handsets), byKey: map[key]*warning{}}
	return c
}

// Hear takes each frame of the cell, in time order: PCCH if paging, else BCCH-DL-SCH.
// SIB1 need come only when it changes. A frame that cannot be decoded is ignored.
func (c *Cell) Hear(at cells.Time, paging bool, pdu []byte) {
	if at < 0 {
		return
	}
	now := at + c.offset
	if paging {
		c.page(now, pdu)
		return
	}
	m := c.decode(pdu)
	if m.schedule != nil {
		for i := range c.handsets {
			c.handsets[i].catchUp(now, c.onAir)
		}
		c.onAir = m.schedule
	}
	if m.primary != nil {
		c.primary(now, m.primary)
	}
	for i := range m.segments {
		c.segment(now, &m.segments[i])
	}
}

func (c *Cell) page(now cells.Time, pdu []byte) {
	if !bytes.Equal(pdu, c.lastPage) {
		c.lastPage, c.lastFlags = append(c.lastPage[:0], pdu...), flagsOf(pdu)
	}
	if c.lastFlags == 0 {
		return
	}
	for n := c.wakes[now%cells.Time(len(c.wakes))]; n != 0; {
		h := &c.handsets[n-1]
		if now >= h.arrives && !h.misses(now, pch) {
			h.catchUp(now, c.onAir)
			// A SIB1 in the page's own subframe has gone by the time the page is understood.
			h.awaitSIB1(now+1, c.lastFlags)
		}
		n = h.sameOccasion
	}
}

func (c *Cell) decode(pdu []byte) *message {
	if m, ok := c.decoded[string(pdu)]; ok {
		return m
	}
	m := &message{}
	if b, err := sib.DecodeBCCH(bytes.Clone(pdu)); err == nil {
		m.primary, m.segments = b.SIB10, b.Segments
		if b.SIB1 != nil {
			m.schedule = scheduleOf(b.SIB1)
		}
	}
	if len(c.decoded) >= maxDecoded {
		clear(c.decoded)
	}
	c.decoded[string(pdu)] = m
	return m
}

// receivers yields the handsets that take a SIB of this type now, with their places.
func (c *Cell) receivers(now cells.Time, t sib.Type, yield func(int, *handset)) {
	// Nearly all hold the same SIB1, so its window is worked out once.
	var known *schedule
	open, wanted := false, setOf(t)
	for i := range c.handsets {
		h := &c.handsets[i]
		h.catchUp(now, c.onAir)
		if h.acquiring&wanted == 0 {
			continue
		}
		if h.schedule != known {
			known, open = h.schedule, h.schedule.open(t, now)
		}
		if open && !h.misses(now, dlsch) {
			yield(i, h)
		}
	}
}

func (c *Cell) primary(now cells.Time, s *sib.SIB10) {
	w := c.history.heard(key{s.ID, true})
	c.receivers(now, sib.Type10, func(i int, h *handset) {
		h.acquiring &^= primary
		if w.isNew(i, now) {
			c.report(now, h, Alert{ID: s.ID, SIB: sib.Type10, WarningType: s.WarningType})
		}
	})
}

func (c *Cell) segment(now cells.Time, s *sib.Segment) {
	w := c.history.heard(key{s.ID, false})
	c.receivers(now, s.Type, func(i int, h *handset) {
		if whole := h.collect(now, s); whole != nil && w.isNew(i, now) {
			c.report(now, h, w.textOf(whole).alertFor(h.profile))
		}
	})
}

func (c *Cell) report(now cells.Time, h *handset, a Alert) {
	a.At, a.Handset, a.Identities = now-c.offset, h.index, 1
	if h.index == crowdIndex {
		a.Identities = c.share
	}
	c.alert(a)
}
