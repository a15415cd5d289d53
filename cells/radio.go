package cells

import (
	"errors"
	"fmt"
	"slices"
)

// NB is the number of paging occasions in a paging cycle of T frames (TS 36.331 PCCH-Config).
// The zero value is FourT, which is RRC's first, and not the OneT of DefaultRadio.
type NB uint8

// The values of nB, in RRC's order.
const (
	FourT NB = iota
	TwoT
	OneT
	HalfT
	QuarterT
	OneEighthT
	OneSixteenthT
	OneThirtySecondT
)

var nbNames = [...]string{"fourT", "twoT", "oneT", "halfT", "quarterT", "oneEighthT", "oneSixteenthT", "oneThirtySecondT"}

func (n NB) String() string { return nbNames[n&7] }

// FrameGap returns the time from one paging frame to the next (TS 36.304 7.1).
func (n NB) FrameGap() Time { return Frame << (max(n, OneT) - OneT) }

// Duplex is FDD, or a TDD uplink-downlink configuration (TS 36.211 table 4.2-2).
type Duplex uint8

// FDD, then RRC's subframeAssignment values.
const (
	FDD Duplex = iota
	SA0
	SA1
	SA2
	SA3
	SA4
	SA5
	SA6
)

func (d Duplex) String() string {
	if d == FDD {
		return "fdd"
	}
	return fmt.Sprintf("sa%d", d-SA0)
}

var subframePatterns = [...]string{"DDDDDDDDDD", "DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD", "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD", "DSUUUDSUUD"}

// Policy is how a cell fills the windows of its warning SIBs.
type Policy uint8

// The policies.
const (
	Single   Policy = iota // one pass each period, once every handset has been paged
	Carousel               // one pass after another, in every window
)

func (p Policy) String() string { return [...]string{"single", "carousel"}[p&1] }

// MBSFN is one MBSFN-SubframeConfig of SIB2: subframes that carry no SI message (TS 36.331 6.3.7).
type MBSFN struct {
	Period     Frames // radioframeAllocationPeriod
	Offset     uint8  // radioframeAllocationOffset
	FourFrames bool
	Subframes  uint32 // subframeAllocation: 6 bits, or 24 for four frames; the first is the highest
}

// Allocation returns the bits of subframeAllocation as digits.
func (m MBSFN) Allocation() string {
	if m.FourFrames {
		return fmt.Sprintf("%024b", m.Subframes)
	}
	return fmt.Sprintf("%06b", m.Subframes)
}

// MBSFNPeriods returns the values of radioframeAllocationPeriod, in RRC's order.
func MBSFNPeriods() []Frames { return []Frames{1, 2, 4, 8, 16, 32} }

// By subframe, its bit in one frame's allocation, counted from the first; -1 if it has none.
var (
	mbsfnBitsFDD = [10]int8{-1, 0, 1, 2, -1, -1, 3, 4, 5, -1}
	mbsfnBitsTDD = [10]int8{-1, -1, -1, 0, 1, -1, -1, 2, 3, 4}
)

// Takes reports whether the subframe at an instant counted from SFN 0 is one of these.
func (m MBSFN) Takes(at Time, d Duplex) bool {
	bits, each, frames := &mbsfnBitsFDD, Time(6), Time(1)
	if d != FDD {
		bits, each = &mbsfnBitsTDD, 5 // the bits left over are the last
	}
	if m.FourFrames {
		frames = 4
	}
	period := max(1, Time(m.Period))
	if at < 0 || Time(m.Offset) >= period {
		return false
	}
	frame, bit := (at/Frame+period-Time(m.Offset))%period, Time(bits[at%Frame])
	return frame < frames && bit >= 0 && m.Subframes>>(6*frames-1-each*frame-bit)&1 != 0
}

// Radio holds the settings that decide when a cell can page and broadcast.
// What is said here of SIB10, SIB11 and SIB12 holds for NR's SIB6, SIB7 and SIB8.
// Start from DefaultRadio or DefaultNRRadio, since the zero value is not valid. Cells share one Radio by pointer, so it must not change once in use.
type Radio struct {
	SIWindow           Time     // si-WindowLength
	OtherSI            []Frames // periodicities of the ordinary SI messages, which precede the warning ones
	WarningPeriodicity Frames   // si-Periodicity of SIB10, SIB11 and SIB12
	PagingCycle        Frames   // defaultPagingCycle
	NB                 NB       // zero is FourT; for NR it is N, from OneT to OneSixteenthT
	Duplex             Duplex
	MaxSegment         int // octets of text and coordinates in a segment; 0 is as many as fit

	Policy Policy
	Copies int // how often an SI message is sent in its window; 0 is once
	// PrimaryFor is how long SIB10 is repeated, at least. With 0, a Carousel repeats it for count times period.
	PrimaryFor Time
	// Periodicities are those of SIB10, SIB11 and SIB12 in turn; 0 is WarningPeriodicity.
	Periodicities [WarningSIs]Frames
	// Mapping fixes the SI messages, counted from 1, that carry SIB10, SIB11 and SIB12. If all are 0, Layout chooses.
	Mapping [WarningSIs]int
	// Permanent makes SIB1 list the warning SIBs at all times.
	Permanent bool
	// OtherSIBs are the SIB types that SIB1 lists for each entry of OtherSI; nil is one each, from SIB3 up, or SIB2 for NR.
	OtherSIBs [][]uint8
	// OtherSISize is the octets that ordinary SIBs take of an SI message shared with a warning; 0 is DefaultOtherSISize.
	OtherSISize int
	MBSFN       []MBSFN

	NR *NR // nil is LTE
}

// DefaultOtherSISize holds the SIB2 and SIB3 of a usual cell.
const DefaultOtherSISize = 64

// MaxOtherSISize leaves a shared SI message room for SIB10 and some text.
const MaxOtherSISize = 190

// DefaultRadio returns the settings of a cell that states none.
func DefaultRadio() Radio {
	return Radio{SIWindow: 20, OtherSI: []Frames{16}, WarningPeriodicity: 16, PagingCycle: 128, NB: OneT}
}

// OrDefault returns r, or the default settings if r is nil, as in a cell that states none.
func (r *Radio) OrDefault() *Radio {
	if r == nil {
		return new(DefaultRadio())
	}
	return r
}

// WarningSIs is the number of warning SIBs, and the most SI messages that they take: SIB10, SIB11 and SIB12.
const WarningSIs = 3

// RRC's maxSI-Message, maxSIB and maxMBSFN-Allocations.
const (
	maxSIMessages = 32
	maxSIBs       = 32
	maxMBSFN      = 8
)

// SIWindowLengths returns the values of si-WindowLength, in RRC's order.
func SIWindowLengths() []Time { return []Time{1, 2, 5, 10, 15, 20, 40} }

// SIPeriodicities returns the values of si-Periodicity, in RRC's order.
func SIPeriodicities() []Frames { return []Frames{8, 16, 32, 64, 128, 256, 512} }

// PagingCycles returns the values of defaultPagingCycle, in RRC's order.
func PagingCycles() []Frames { return []Frames{32, 64, 128, 256} }

// Usable reports whether the subframe at an instant counted from SFN 0 may carry an SI message:
// it is not SIB1's, uplink or MBSFN (TS 36.331 5.2.3). For NR it is not uplink (TS 38.331 5.2.2.3.2).
func (r *Radio) Usable(at Time) bool {
	if r = r.OrDefault(); r.NR != nil {
		return at >= 0 && r.NR.downlink(at)
	}
	return at >= 0 && r.Duplex <= SA6 && at%20 != 5 && subframePatterns[r.Duplex][at%Frame] != 'U' &&
		!slices.ContainsFunc(r.MBSFN, func(m MBSFN) bool { return m.Takes(at, r.Duplex) })
}

// Window returns where the window of SI message n, counted from 0, opens within
// its period, and its first subframe that may carry the message (TS 36.331 5.2.3).
// ok is false if there is no such subframe.
func (r *Radio) Window(n int) (opens, usable Time, ok bool) {
	w := r.OrDefault().window(n, SIPeriodicities()[0])
	if len(w.Sends) == 0 {
		return w.Opens, 0, false
	}
	return w.Opens, w.Sends[0], true
}

// Ordinary returns the types of the ordinary SIBs that SIB1 lists for SI message n, counted from 0. LTE never lists SIB2.
func (r *Radio) Ordinary(n int) []uint8 {
	usual := []uint8{3, 4, 5, 6, 7, 8, 9, 13, 14, 15, 16, 17, 18}
	if r = r.OrDefault(); r.NR != nil {
		usual = slices.Clone(nrOrdinary)
	}
	switch {
	case n < 0 || n >= len(r.OtherSI):
	case n < len(r.OtherSIBs):
		return r.OtherSIBs[n]
	case r.OtherSIBs == nil && n < len(usual):
		return usual[n : n+1]
	}
	return nil
}

// Validate says why a cell could not broadcast with these settings.
func (r *Radio) Validate() error {
	_, err := r.Layout()
	return err
}

func (r *Radio) checkValues() error {
	switch {
	case r.NR == nil && !slices.Contains(SIWindowLengths(), r.SIWindow):
		return fmt.Errorf("si_window is %d ms; RRC allows 1, 2, 5, 10, 15, 20 or 40", r.SIWindow)
	case !slices.Contains(PagingCycles(), r.PagingCycle):
		return fmt.Errorf("paging_cycle is rf%d; RRC allows rf32, rf64, rf128 or rf256", r.PagingCycle)
	case r.NB > OneThirtySecondT || r.Duplex > SA6:
		return errors.New("nb or tdd is not one of RRC's values")
	case r.Policy > Carousel:
		return errors.New("policy is neither single nor carousel")
	case r.MaxSegment < 0 || r.Copies < 0 || r.PrimaryFor < 0 || r.OtherSISize < 0:
		return errors.New("max_segment, copies, primary_for or other_si_size is negative")
	case r.OtherSISize > MaxOtherSISize:
		return fmt.Errorf("other_si_size is %d octets; over %d leave no room for a warning", r.OtherSISize, MaxOtherSISize)
	case r.NR == nil && len(r.OtherSI) == 0:
		return errors.New("other_si is empty, but the first SI message always carries SIB2; give at least one periodicity, as in [rf16]")
	case len(r.OtherSI) > maxSIMessages:
		return fmt.Errorf("other_si has %d entries; SIB1 lists at most %d SI messages", len(r.OtherSI), maxSIMessages)
	case r.OtherSIBs != nil && len(r.OtherSIBs) != len(r.OtherSI):
		return fmt.Errorf("other_si has %d entries, but SIBs are given for %d", len(r.OtherSI), len(r.OtherSIBs))
	case len(r.MBSFN) > maxMBSFN:
		return fmt.Errorf("mbsfn has %d entries; SIB2 lists at most %d", len(r.MBSFN), maxMBSFN)
	case r.NR != nil:
		return r.checkNR()
	}
	for n, types := range r.OtherSIBs {
		if len(types) > maxSIBs-1-WarningSIs || slices.ContainsFunc(types, func(t uint8) bool { return t == 1 || t == 2 || t >= 10 && t <= 12 }) {
			return fmt.Errorf("SI message %d has over %d ordinary SIBs, or SIB1, SIB2 or a warning SIB among them", n+1, maxSIBs-1-WarningSIs)
		}
	}
	for _, m := range r.MBSFN {
		switch {
		case !slices.Contains(MBSFNPeriods(), m.Period):
			return fmt.Errorf("an mbsfn period is %d frames; RRC allows 1, 2, 4, 8, 16 or 32", m.Period)
		case m.Offset > 7 || Frames(m.Offset) >= m.Period:
			return fmt.Errorf("an mbsfn offset is %d; it must be below 8 and below the period of %d", m.Offset, m.Period)
		case m.FourFrames && m.Period < 4:
			return errors.New("mbsfn subframes of four frames need a period of 4 or more (TS 36.331 6.3.7)")
		case m.Subframes >= 1<<24 || !m.FourFrames && m.Subframes >= 1<<6:
			return errors.New("mbsfn subframes are 6 bits for one frame, or 24 for four")
		}
	}
	return nil
}
