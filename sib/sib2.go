package sib

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// SIB2 is what SystemInformationBlockType2 says about when a cell can page and broadcast.
type SIB2 struct {
	PagingCycle cells.Frames // defaultPagingCycle
	NB          cells.NB
	MBSFN       []cells.MBSFN // mbsfn-SubframeConfigList
}

// The parts of SIB2 around those fields (TS 36.331 6.3.1 and 6.3.2).
var (
	acBarringInfo = sequence(fixed(1), optional(fixed(4, 3, 5)), optional(fixed(4, 3, 5)))
	beforePCCH    = sequence(
		extensible(sequence(fixed(4), optional(extensible(fixed(4, 2, 3)))), fixed(2, 4, 4, 3, 3, 3)), // rach-ConfigCommon
		fixed(2)) // bcch-Config
	afterPCCH = sequence(
		fixed(10, 6, 1, 4, 7),         // prach-Config
		fixed(7, 2),                   // pdsch-ConfigCommon
		fixed(2, 1, 7, 1, 1, 5, 1, 3), // pusch-ConfigCommon
		fixed(2, 7, 3, 11),            // pucch-ConfigCommon
		choice(fixed(), sequence(fixed(3, 4, 1), optional(fixed()))), // soundingRS-UL-ConfigCommon
		fixed(8, 3, 5, 2, 2, 2, 2, 2, 3),                             // uplinkPowerControlCommon
		fixed(1))
	timersAndFreqInfo = sequence(extensible(fixed(3, 3, 3, 3, 3, 3)), sequence(optional(fixed(16)), optional(fixed(3)), fixed(5)))
)

const maxMBSFNAllocations = 8

func allocationBits(fourFrames bool) int {
	if fourFrames {
		return 24
	}
	return 6
}

func (s *SIB2) write(w *per.Writer) {
	w.Bits(0, 2) // no extension, no ac-BarringInfo
	w.Bool(len(s.MBSFN) > 0)
	w.Bool(false) // no extension of radioResourceConfigCommon
	beforePCCH.writeLeast(w)
	w.Int("defaultPagingCycle", int64(slices.Index(cells.PagingCycles(), s.PagingCycle)), 0, 3)
	w.Int("nB", int64(s.NB), 0, 7)
	afterPCCH.writeLeast(w)
	timersAndFreqInfo.writeLeast(w)
	if len(s.MBSFN) > 0 {
		w.Count("mbsfn-SubframeConfigList", len(s.MBSFN), 1, maxMBSFNAllocations)
	}
	for _, m := range s.MBSFN {
		w.Int("radioframeAllocationPeriod", int64(slices.Index(cells.MBSFNPeriods(), m.Period)), 0, 5)
		w.Int("radioframeAllocationOffset", int64(m.Offset), 0, 7)
		w.Bool(m.FourFrames)
		w.Int("subframeAllocation", int64(m.Subframes), 0, 1<<allocationBits(m.FourFrames)-1)
	}
	w.Bits(0, 3) // timeAlignmentTimerCommon
}

func readSIB2(r *per.Reader) *SIB2 {
	const common = "radioResourceConfigCommon"
	extended, barring, mbsfn := r.Bool("sib2"), r.Bool("ac-BarringInfo"), r.Bool("mbsfn-SubframeConfigList")
	if barring {
		acBarringInfo.skip(r, "ac-BarringInfo")
	}
	commonExtended := r.Bool(common)
	beforePCCH.skip(r, common)
	s := &SIB2{PagingCycle: cells.PagingCycles()[r.Bits("defaultPagingCycle", 2)], NB: cells.NB(r.Bits("nB", 3))}
	afterPCCH.skip(r, common)
	if commonExtended {
		r.Additions(common, nil)
	}
	timersAndFreqInfo.skip(r, "sib2")
	if mbsfn {
		s.MBSFN = make([]cells.MBSFN, r.Count("mbsfn-SubframeConfigList", 1, maxMBSFNAllocations, 13))
	}
	for i := range s.MBSFN {
		m := &s.MBSFN[i]
		m.Period = cells.MBSFNPeriods()[r.Int("radioframeAllocationPeriod", 0, 5)]
		m.Offset = uint8(r.Bits("radioframeAllocationOffset", 3))
		m.FourFrames = r.Bool("subframeAllocation")
		m.Subframes = uint32(r.Bits("subframeAllocation", allocationBits(m.FourFrames)))
	}
	r.Skip("timeAlignmentTimerCommon", 3)
	if extended {
		r.Additions("sib2", nil)
	}
	return s
}
