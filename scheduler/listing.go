package scheduler

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// slot is which a warning SIB has of the windows that the layout offers it.
type slot int8

const noSlot slot = -1

// listing holds the slots of SIB10, SIB11 and SIB12.
type listing [cells.WarningSIs]slot

var unlisted = listing{noSlot, noSlot, noSlot}

// window returns that of a warning SIB, by its index, or nil if SIB1 does not list it.
func (c *Cell) window(i int) *window {
	if c.listing[i] == noSlot {
		return nil
	}
	return &c.timing.windows[i][c.listing[i]]
}

// lane returns the window in which a lane's passes go, or nil.
func (c *Cell) lane(l lane) *window {
	w := c.window(1 + int(l))
	if w == nil && c.timing.cut.oneLane {
		return c.window(1 + int(laneCMAS))
	}
	return w
}

// relist brings SIB1 up to date. A SIB keeps its slot for as long as it is needed, so its
// window never moves. A new one joins those that it shares with, or takes the first that is free.
func (c *Cell) relist() {
	needed := [len(c.listing)]bool{c.primary != nil}
	for i := range c.runs {
		if r := &c.runs[i]; r.due != cells.Never {
			needed[1+r.plan.text] = true
		}
	}
	if c.timing.radio.Permanent {
		needed = [...]bool{true, true, true}
	}
	if c.timing.cut.nr {
		c.keepSilent(&needed)
	}
	for i, need := range needed {
		if !need {
			c.listing[i] = noSlot
		}
	}
	for i, need := range needed {
		if need && c.listing[i] == noSlot {
			c.listing[i], c.wake = c.slotFor(i), min(c.wake, c.now)
		}
	}
	c.stale = false
}

// keepSilent adds the SIBs that hold the place of an SI message before one in use, since NR has no SI message without a SIB.
func (c *Cell) keepSilent(needed *[cells.WarningSIs]bool) {
	var messages [cells.WarningSIs]int
	last := 0
	for i, windows := range c.timing.layout.Windows {
		if slot := c.listing[i]; slot != noSlot || len(windows) == 1 {
			messages[i] = 1 + windows[max(slot, 0)].Message
		}
		if needed[i] {
			last = max(last, messages[i])
		}
	}
	for i, message := range messages {
		needed[i] = needed[i] || message > len(c.timing.radio.OtherSI) && message < last
	}
}

func (c *Cell) slotFor(i int) (s slot) {
	layout := &c.timing.layout
	if len(layout.Windows[i]) == 1 {
		return 0
	}
	for j, taken := range c.listing {
		if taken != noSlot && layout.With[j] == layout.With[i] {
			return taken
		}
	}
	for slices.Contains(c.listing[:], s) {
		s++
	}
	return s
}

// Bands for SIB1, which must name one. Nothing else depends on them.
const (
	fddBand     = 7
	tddBand     = 38
	nrFDDBand   = 3
	nrTDDBand   = 78
	nrTDDBand15 = 41 // n78 has no SSB at 15 kHz
)

// SystemInformation returns what the cell repeats with or without a warning, and so what Watch leaves out:
// SIB1 as it stands, and the first SI message, which has SIB2. The zero Cell has neither, and an NR cell
// with no ordinary SI message has only SIB1.
func (c *Cell) SystemInformation() (sib1, first []byte) {
	if c.timing == nil {
		return nil, nil
	}
	si := sib.SI{Ordinary: carried(c.timing.radio, 0), Radio: c.timing.radio}
	if si.Ordinary == nil {
		return c.sib1(), nil
	}
	return c.sib1(), must(si.Append(nil))
}

func nrSIB1(c *cells.Cell, r *cells.Radio) *sib.NRSIB1 {
	serving := &sib.ServingCell{NR: *r.NR, Band: nrTDDBand, PagingCycle: r.PagingCycle, N: r.NB}
	if r.NR.TDD == (cells.TDD{}) {
		serving.Band = nrFDDBand
	} else if r.NR.SCS == cells.KHz15 {
		serving.Band = nrTDDBand15
	}
	return &sib.NRSIB1{CellIdentity: c.NCI, WindowSlots: r.NR.SCS.Slots(r.SIWindow), Serving: serving}
}

// sib1 encodes the cell's SIB1. In LTE a free slot before a used one is an SI message with no SIB.
func (c *Cell) sib1() []byte {
	radio := c.timing.radio
	s := sib.SIB1{PLMNs: c.config.PLMNs(), TAC: c.config.TAC, CellIdentity: c.config.ECGI.Cell,
		FreqBandIndicator: fddBand, Duplex: radio.Duplex, SIWindowLength: radio.SIWindow}
	if radio.Duplex != cells.FDD {
		s.FreqBandIndicator = tddBand
	}
	if radio.NR != nil {
		s.TAC5GS, s.NR = pws.Some(c.config.TAC5GS), nrSIB1(c.config, radio)
	} else if c.config.TAC5GS != 0 { // an ng-eNB's cell
		s.TAC5GS = pws.Some(c.config.TAC5GS)
	}
	for n, period := range radio.OtherSI {
		s.SchedulingInfoList = append(s.SchedulingInfoList, sib.SchedulingInfo{Periodicity: period, SIBs: ordinary(radio, n)})
	}
	layout := &c.timing.layout
	for i, slot := range c.listing {
		if slot == noSlot {
			continue
		}
		w := &layout.Windows[i][slot]
		for n := len(s.SchedulingInfoList); n <= w.Message; n++ {
			s.SchedulingInfoList = append(s.SchedulingInfoList, sib.SchedulingInfo{Periodicity: layout.Spare[n-len(radio.OtherSI)]})
		}
		si := &s.SchedulingInfoList[w.Message]
		si.Periodicity, si.SIBs = w.Periodicity, append(si.SIBs, sib.Type10+sib.Type(i))
	}
	return must(s.Append(nil))
}
