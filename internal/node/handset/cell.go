// Package handset simulates the idle handsets of one cell. They know only the bytes on
// the air: each wakes at its paging occasion, reads SIB1, collects the warning SIBs
// (TS 36.331 5.2.2.17 to 5.2.2.19), and then decides what to show (TS 23.041 8.2 and 9.1.3.4).
// In an NR cell they follow TS 38.331 5.2.2, and keep LTE's names for SIB6, SIB7 and SIB8.
package handset

import (
	"bytes"
	"cmp"
	"sort"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// System is a warning system that a handset supports.
type System uint8

// The systems. A handset that names none supports both.
const (
	Both System = iota
	ETWS        // SIB10 and SIB11
	CMAS        // SIB12
)

func (s System) String() string { return [...]string{"both", "etws", "cmas"}[s] }

// Profile describes one handset besides the crowd, for as long as it stays in one cell.
type Profile struct {
	UEID uint16 // IMSI mod 1024, or in NR 5G-S-TMSI mod 1024
	// Arrives is when it enters the cell. It then reads SIB1 without being paged (TS 36.331 5.2.2.4).
	Arrives, Leaves pws.Optional[cells.Time]
	// Loss is the share of pages, SIB1 copies and SI messages that it misses. Seed chooses which.
	Loss float64
	Seed uint64
	// Position makes it alert only inside a warning's coordinates, if there are any. Track, in time order, changes it.
	Position pws.Optional[cells.Position]
	Track    []Fix
	Supports System
	// Test makes it one designed for testing, which shows test messages.
	Test bool
	// Memory, if not nil, is shared with its stays in other cells. No two of those may hear frames at once.
	Memory *Memory
}

// Fix is a handset's position from a time on.
type Fix struct {
	At       cells.Time
	Position cells.Position
}

// position is unknown for a nil profile.
func (p *Profile) position(at cells.Time) (where pws.Optional[cells.Position]) {
	if p == nil {
		return where
	}
	if i := sort.Search(len(p.Track), func(i int) bool { return p.Track[i].At > at }); i > 0 {
		return pws.Some(p.Track[i-1].Position)
	}
	return p.Position
}

// Alert is a warning that reached a handset and was not a duplicate.
type Alert struct {
	At         cells.Time
	Handset    int // -1 for the crowd, else the index of the Profile
	Identities int // how many of the 1,024 paging identities this stands for; 1 for a Profile
	pws.ID
	SIB sib.Type
	NR  bool // so people know the SIB as SIB.Name(NR)

	WarningType pws.WarningType // of SIB10

	// Of SIB11 and SIB12. The octets are shared: do not change them.
	DataCodingScheme      pws.DataCodingScheme
	Contents, Coordinates []byte
	Text, Language        string

	// Withheld says why the user is not alerted, and is empty if they are.
	Withheld string
}

// Crowd is Alert.Handset for the crowd.
const Crowd = -1

// maxDecoded bounds the cache of decoded PDUs. It has room for 64 warnings of 64 segments twice over.
const maxDecoded = 8192

// Cell holds the handsets that camp on one cell. It is for one goroutine at a time.
type Cell struct {
	alert    func(Alert)
	nr       bool
	offset   cells.Time // from virtual time to the cell's own, which starts at SFN 0
	handsets []handset
	// For each subframe of the paging cycle, the first handset that wakes in it, counted from 1.
	wakes []int32
	// share is how many identities each handset of the crowd stands for.
	share int

	onAir   *Schedule // from the SIB1 last heard
	decoded map[string]*message
	crowd   Memory
	aired   recent[key, aired]

	lastPage  []byte
	lastFlags sibSet
}

// message is a decoded BCCH-DL-SCH PDU. It is empty if the PDU could not be decoded.
type message struct {
	schedule *Schedule
	primary  *sib.SIB10
	segments []sib.Segment
}

// NewCell returns a cell's handsets, which report to alert. The crowd is one handset
// for each of the 1,024 paging identities, with no position and no loss.
func NewCell(camp Camp, crowd bool, profiles []Profile, alert func(Alert)) *Cell {
	c := &Cell{
		alert:   alert,
		nr:      camp.isNR(),
		offset:  cells.Time(camp.SFNOffset) * cells.Frame,
		wakes:   make([]int32, camp.cycle().Time()),
		share:   Identities / camp.occasions(),
		onAir:   &Schedule{},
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
		add(handset{index: Crowd, schedule: c.onAir, memory: &c.crowd, slot: int(ueID), leaves: cells.Never, supports: etws | cmas}, ueID)
	}
	for i, p := range profiles {
		h := handset{index: i, profile: &p, schedule: c.onAir, memory: cmp.Or(p.Memory, new(Memory)), leaves: p.Leaves.Or(cells.Never) + c.offset,
			supports: [...]sibSet{Both: etws | cmas, ETWS: etws, CMAS: cmas}[p.Supports]}
		if p.Arrives.Present {
			h.arrives = max(0, p.Arrives.Value) + c.offset
			h.awaitSIB1(nextSIB1(h.arrives, c.nr), etws|cmas)
		}
		add(h, p.UEID)
	}
	c.crowd.others = members - 1
	return c
}

// Hear takes each frame of the cell, in time order: PCCH or a Short Message if paging, else BCCH-DL-SCH.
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
		c.lastPage, c.lastFlags = append(c.lastPage[:0], pdu...), flagsOf(pdu, c.nr)
	}
	if c.lastFlags == 0 {
		return
	}
	for n := c.wakes[now%cells.Time(len(c.wakes))]; n != 0; {
		h := &c.handsets[n-1]
		switch {
		case now < h.arrives:
		case h.misses(now, pch):
			h.lostPage = pws.Some(now - c.offset)
		default:
			h.catchUp(now, c.onAir)
			// A SIB1 in the page's own subframe has gone by the time the page is understood.
			h.awaitSIB1(nextSIB1(now+1, c.nr), c.lastFlags)
		}
		n = h.sameOccasion
	}
}

func (c *Cell) decode(pdu []byte) *message {
	if m, ok := c.decoded[string(pdu)]; ok {
		return m
	}
	m := &message{}
	if b, err := sib.Decode(bytes.Clone(pdu), c.nr); err == nil {
		m.primary, m.segments = b.SIB10, b.Segments
		if b.SIB1 != nil {
			m.schedule = ScheduleOf(b.SIB1)
		}
	}
	if len(c.decoded) >= maxDecoded {
		clear(c.decoded)
	}
	c.decoded[string(pdu)] = m
	return m
}

// receivers yields the handsets that take a frame of a warning now.
func (c *Cell) receivers(now cells.Time, w *aired, f frame, yield func(*handset)) {
	// Nearly all hold the same SIB1, so its window is worked out once.
	var known *Schedule
	open, wanted := false, setOf(f.sib)
	w.heard(f)
	readBefore := now
	if c.nr {
		readBefore++ // an SI message may share SIB1's slot, and is understood after it
	}
	for i := range c.handsets {
		h := &c.handsets[i]
		h.catchUp(readBefore, c.onAir)
		if h.acquiring&wanted == 0 || now >= h.leaves {
			if h.profile != nil && h.lostPage.Present {
				w.lose(h, frame{at: h.lostPage.Value})
			}
			continue
		}
		if h.schedule != known {
			known, open = h.schedule, h.schedule.Deaf(f.sib, now) == ""
		}
		if open && h.misses(now, dlsch) {
			w.lose(h, f)
		} else if open {
			yield(h)
		}
	}
}

func (c *Cell) primary(now cells.Time, s *sib.SIB10) {
	at, w := now-c.offset, c.aired.touch(key{s.ID, true})
	c.receivers(now, w, frame{at: at, sib: sib.Type10, last: true, nr: c.nr}, func(h *handset) {
		if w.notification == nil || w.notification.alert.WarningType != s.WarningType {
			w.notification = &notification{alert: Alert{ID: s.ID, SIB: sib.Type10, WarningType: s.WarningType}}
		}
		h.acquiring &^= primary
		c.present(at, h, w, w.notification)
	})
}

func (c *Cell) segment(now cells.Time, s *sib.Segment) {
	at, w := now-c.offset, c.aired.touch(key{s.ID, false})
	c.receivers(now, w, frame{at, s.Type, s.Number, s.Last, c.nr}, func(h *handset) {
		if whole := h.collect(now, s); whole != nil {
			c.present(at, h, w, w.textOf(whole))
		}
	})
}

func (c *Cell) report(at cells.Time, h *handset, a Alert) {
	a.At, a.Handset, a.Identities, a.NR = at, h.index, 1, c.nr
	if h.index == Crowd {
		a.Identities = c.share
	}
	c.alert(a)
}
