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

// Radio holds the settings that decide when a cell can page and broadcast.
// Start from DefaultRadio, since the zero value is not valid. Cells share one Radio by pointer, so it must not change once in use.
type Radio struct {
	SIWindow           Time     // si-WindowLength
	OtherSI            []Frames // periodicities of the ordinary SI messages, which precede the warning ones
	WarningPeriodicity Frames   // si-Periodicity of SIB10, SIB11 and SIB12
	PagingCycle        Frames   // defaultPagingCycle
	NB                 NB       // zero is FourT
	Duplex             Duplex
	MaxSegment         int // octets of text and coordinates in a segment; 0 is as many as fit
}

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

// WarningSIs is the number of SI messages that a cell keeps room for: SIB10, SIB11 and SIB12.
const WarningSIs = 3

// maxSIMessages is RRC's maxSI-Message.
const maxSIMessages = 32

// SIWindowLengths returns the values of si-WindowLength, in RRC's order.
func SIWindowLengths() []Time { return []Time{1, 2, 5, 10, 15, 20, 40} }

// SIPeriodicities returns the values of si-Periodicity, in RRC's order.
func SIPeriodicities() []Frames { return []Frames{8, 16, 32, 64, 128, 256, 512} }

// PagingCycles returns the values of defaultPagingCycle, in RRC's order.
func PagingCycles() []Frames { return []Frames{32, 64, 128, 256} }

// Window returns where the window of SI message n, counted from 0, opens within
// its period, and its first subframe that may carry the message (TS 36.331 5.2.3).
// ok is false if there is no such subframe.
func (r *Radio) Window(n int) (opens, usable Time, ok bool) {
	r = r.OrDefault()
	opens = Time(n) * r.SIWindow
	if opens < 0 || r.Duplex > SA6 {
		return opens, 0, false
	}
	for t := opens; t < opens+r.SIWindow; t++ {
		if t%20 != 5 && subframePatterns[r.Duplex][t%10] != 'U' {
			return opens, t, true
		}
	}
	return opens, 0, false
}

// Validate says why a cell could not broadcast with these settings.
func (r *Radio) Validate() error {
	r = r.OrDefault()
	periods := append(slices.Clone(r.OtherSI), slices.Repeat([]Frames{r.WarningPeriodicity}, WarningSIs)...)
	switch {
	case !slices.Contains(SIWindowLengths(), r.SIWindow):
		return fmt.Errorf("si_window is %d ms; RRC allows 1, 2, 5, 10, 15, 20 or 40", r.SIWindow)
	case !slices.Contains(PagingCycles(), r.PagingCycle):
		return fmt.Errorf("paging_cycle is rf%d; RRC allows rf32, rf64, rf128 or rf256", r.PagingCycle)
	case r.NB > OneThirtySecondT || r.Duplex > SA6:
		return errors.New("nb or tdd is not one of RRC's values")
	case r.MaxSegment < 0:
		return errors.New("max_segment is negative")
	case len(r.OtherSI) == 0:
		return errors.New("other_si is empty, but the first SI message always carries SIB2; give at least one periodicity, as in [rf16]")
	case len(periods) > maxSIMessages:
		return fmt.Errorf("other_si has %d entries; SIB1 lists at most %d SI messages and warnings need %d", len(r.OtherSI), maxSIMessages, WarningSIs)
	}
	for n := range periods {
		if err := r.checkWindow(periods, n); err != nil {
			return err
		}
	}
	return nil
}

func (r *Radio) checkWindow(periods []Frames, n int) error {
	name := func(i int) string {
		if i < len(r.OtherSI) {
			return fmt.Sprintf("SI message %d (other_si, rf%d)", i+1, periods[i])
		}
		return fmt.Sprintf("SI message %d (a warning SIB, rf%d)", i+1, periods[i])
	}
	if !slices.Contains(SIPeriodicities(), periods[n]) {
		return fmt.Errorf("%s has a periodicity that RRC lacks; use rf8, rf16, rf32, rf64, rf128, rf256 or rf512", name(n))
	}
	opens, _, usable := r.Window(n)
	for m := range n {
		shared := min(periods[m], periods[n]).Time()
		if apart := (opens - Time(m)*r.SIWindow) % shared; apart < r.SIWindow || shared-apart < r.SIWindow {
			return fmt.Errorf("the %d ms windows of %s and %s overlap (TS 36.331 5.2.3); shorten si_window, lengthen the periodicities or drop an entry of other_si", r.SIWindow, name(m), name(n))
		}
	}
	if opens >= periods[n].Time() {
		return fmt.Errorf("the window of %s would open at %d ms, after its period ends (TS 36.331 5.2.3); shorten si_window or lengthen the periodicity", name(n), opens)
	}
	if !usable {
		return fmt.Errorf("the %d ms window of %s has no usable subframe: from %d ms on, each carries SIB1 or is uplink (TS 36.331 5.2.3); lengthen si_window", r.SIWindow, name(n), opens)
	}
	return nil
}
