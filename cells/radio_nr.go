package cells

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// SCS is a subcarrier spacing in kHz.
type SCS uint8

// The spacings that a cell may have.
const (
	KHz15 SCS = 15
	KHz30 SCS = 30
)

// Slots returns how many slots a span has (TS 38.211 4.3.2).
func (s SCS) Slots(t Time) int { return int(t) * int(s) / int(KHz15) }

// NR holds the settings that only an NR cell has. The cell has one beam, and pages and sends
// system information in the first slot of a subframe.
type NR struct {
	SCS          SCS
	PagingOffset uint8 // PF_offset, in frames
	Ns           uint8 // paging occasions in a paging frame: 1, 2 or 4
	TDD          TDD   // zero is FDD
}

// TDD is pattern1 and pattern2 of TDD-UL-DL-ConfigCommon (TS 38.213 11.1). A pattern of no slots is absent.
type TDD [2]TDDPattern

// TDDPattern is one period: downlink slots and symbols at its start, and uplink symbols and slots at its end.
type TDDPattern struct {
	Slots                          uint8
	DownlinkSlots, DownlinkSymbols uint8
	UplinkSlots, UplinkSymbols     uint8
}

// SlotSymbols is the number of symbols in a slot.
const SlotSymbols = 14

// UsualTDD returns the 5 ms pattern of most networks: DDDDDDDSUU at 30 kHz, and DDDSU at 15 kHz.
func UsualTDD(s SCS) TDD {
	slots, uplink := uint8(s.Slots(5)), uint8(s.Slots(1))
	return TDD{{Slots: slots, DownlinkSlots: slots - uplink - 1, DownlinkSymbols: 6, UplinkSlots: uplink, UplinkSymbols: 4}}
}

// String gives a letter for each slot, as in DDDSU, or fdd.
func (t TDD) String() string {
	if t == (TDD{}) {
		return "fdd"
	}
	var letters strings.Builder
	for _, p := range t {
		for slot := range p.Slots {
			switch {
			case slot < p.DownlinkSlots:
				letters.WriteByte('D')
			case p.Slots-slot <= p.UplinkSlots:
				letters.WriteByte('U')
			default:
				letters.WriteByte('S')
			}
		}
	}
	return letters.String()
}

// Downlink reports whether a slot, counted from the start of an even frame, does not begin with an uplink symbol.
func (t TDD) Downlink(slot int) bool {
	if t[0].Slots == 0 {
		return true
	}
	p := t[0]
	if slot %= int(t[0].Slots) + int(t[1].Slots); slot >= int(p.Slots) {
		p, slot = t[1], slot-int(p.Slots)
	}
	return slot < int(p.Slots)-int(p.UplinkSlots)
}

// DefaultNRRadio returns the settings of an NR cell that states none.
func DefaultNRRadio() Radio {
	r := DefaultRadio()
	r.NR = &NR{SCS: KHz30, Ns: 1}
	return r
}

// NRWindowSlots returns the values of NR's si-WindowLength, in RRC's order.
func NRWindowSlots() []int { return []int{5, 10, 20, 40, 80, 160, 320, 640, 1280} }

// nrOrdinary are the other SIBs that schedulingInfoList can name (TS 38.331 SIB-TypeInfo).
var nrOrdinary = []uint8{2, 3, 4, 5, 9, 10, 11, 12, 13, 14}

// downlink reports whether the first slot of the subframe at an instant counted from SFN 0 may be sent in.
func (n *NR) downlink(at Time) bool { return n.TDD.Downlink(n.SCS.Slots(at % (2 * Frame))) }

// PagingSubframes returns the subframe of each occasion in a paging frame: its first Ns that are not uplink (TS 38.304 7.1).
func (n *NR) PagingSubframes() (subframes []Time) {
	for at := Time(0); at < Frame && len(subframes) < int(n.Ns); at++ {
		if n.downlink(at) {
			subframes = append(subframes, at)
		}
	}
	return subframes
}

func (r *Radio) checkNR() error {
	n := r.NR
	switch slots := n.SCS.Slots(r.SIWindow); {
	case n.SCS != KHz15 && n.SCS != KHz30:
		return fmt.Errorf("scs is %d kHz; a cell has 15 or 30", n.SCS)
	case r.SIWindow > 2*Second || !slices.Contains(NRWindowSlots(), slots):
		return fmt.Errorf("si_window is %d ms, which is %d slots at %d kHz; RRC allows s5, s10, s20 and so on to s1280 (TS 38.331 SI-SchedulingInfo)", r.SIWindow, slots, n.SCS)
	case r.NB < OneT || r.NB > OneSixteenthT:
		return errors.New("n is not one of oneT, halfT, quarterT, oneEighthT and oneSixteenthT (TS 38.331 PCCH-Config)")
	case Time(n.PagingOffset)*Frame >= r.NB.FrameGap():
		return fmt.Errorf("paging_offset is %d, but with n %s it is at most %d (TS 38.331 PCCH-Config)", n.PagingOffset, r.NB, r.NB.FrameGap()/Frame-1)
	case n.Ns != 1 && n.Ns != 2 && n.Ns != 4:
		return fmt.Errorf("ns is %d; RRC allows 1, 2 or 4 (TS 38.331 PCCH-Config)", n.Ns)
	case r.Duplex != FDD || len(r.MBSFN) > 0:
		return errors.New("an NR cell has neither LTE's subframe assignments nor MBSFN subframes")
	case r.OtherSIBs == nil && len(r.OtherSI) > len(nrOrdinary):
		return fmt.Errorf("other_si has %d entries, but each needs a SIB, and SIB1 can list %d that are not warnings (TS 38.331 SIB-TypeInfo)", len(r.OtherSI), len(nrOrdinary))
	}
	var listed []uint8
	for i, types := range r.OtherSIBs {
		if len(types) == 0 {
			return fmt.Errorf("SI message %d has no SIB, and in NR it needs one (TS 38.331 SIB-Mapping)", i+1)
		}
		for _, t := range types {
			if !slices.Contains(nrOrdinary, t) {
				return fmt.Errorf("SI message %d has SIB%d; the ordinary SIBs are SIB2 to SIB5 and SIB9 to SIB14", i+1, t)
			}
			if slices.Contains(listed, t) {
				return fmt.Errorf("SIB%d is listed twice; a SIB is in one SI message only (TS 38.331 5.2.1)", t)
			}
			listed = append(listed, t)
		}
	}
	return n.checkTDD()
}

func (n *NR) checkTDD() error {
	if n.TDD == (TDD{}) {
		return nil
	}
	// The values of dl-UL-TransmissionPeriodicity that are whole slots, in half milliseconds.
	periods := []int{1, 2, 4, 5, 6, 8, 10, 20}
	perHalf := 2 / n.SCS.Slots(1)
	for i, p := range n.TDD {
		between := int(p.Slots) - int(p.DownlinkSlots) - int(p.UplinkSlots)
		switch halves := int(p.Slots) * perHalf; {
		case i > 0 && p == TDDPattern{}:
		case !slices.Contains(periods, halves):
			return fmt.Errorf("a tdd pattern of %d slots lasts %g ms at %d kHz; RRC allows 0.5, 1, 2, 2.5, 3, 4, 5 or 10 ms (TS 38.213 11.1)", p.Slots, float64(halves)/2, n.SCS)
		case max(p.DownlinkSymbols, p.UplinkSymbols) >= SlotSymbols || int(p.DownlinkSymbols+p.UplinkSymbols) > between*SlotSymbols:
			return fmt.Errorf("%d slots and %d symbols down, and %d and %d up, do not fit a tdd pattern of %d slots (TS 38.213 11.1)",
				p.DownlinkSlots, p.DownlinkSymbols, p.UplinkSlots, p.UplinkSymbols, p.Slots)
		}
	}
	switch slots := int(n.TDD[0].Slots + n.TDD[1].Slots); {
	case n.SCS.Slots(Frame)%slots != 0:
		return fmt.Errorf("tdd %s repeats after %g ms at %d kHz; enbsim takes a pattern that divides a frame of 10 ms", n.TDD, float64(slots*perHalf)/2, n.SCS)
	case n.TDD[0].DownlinkSlots == 0:
		return fmt.Errorf("tdd %s does not start with a downlink slot, which SIB1 needs", n.TDD)
	case len(n.PagingSubframes()) < int(n.Ns):
		return fmt.Errorf("ns is %d, but tdd %s leaves %d subframes of a frame to page in (TS 38.304 7.1)", n.Ns, n.TDD, len(n.PagingSubframes()))
	}
	return nil
}

// SlotAt returns an NR cell's frame number at t, and the first slot of that subframe.
func (c *Cell) SlotAt(t Time) (sfn SFN, slot uint8) {
	scs := KHz30
	if c.Radio != nil && c.Radio.NR != nil {
		scs = c.Radio.NR.SCS
	}
	sfn, subframe := c.At(t)
	return sfn, uint8(scs.Slots(Time(subframe)))
}
