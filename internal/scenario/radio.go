package scenario

import (
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
	"github.com/enbsim/enbsim/sib"
)

// scheduleKeys are the keys that LTE and NR have in common.
type scheduleKeys struct {
	OtherSI            form.List[cells.Frames]  `key:"other_si" doc:"the periodicities of the ordinary SI messages; default [rf16]"`
	WarningPeriodicity form.Field[cells.Frames] `key:"warning_periodicity" doc:"si-Periodicity of the warning SIBs; default rf16"`
	PagingCycle        form.Field[pagingCycle]  `key:"paging_cycle" doc:"defaultPagingCycle, rf32 to rf256; default rf128"`
	MaxSegment         form.Field[int]          `key:"max_segment" min:"1" max:"9600" doc:"the most octets in a segment; default: what fits an SI message"`
	SFNOffset          form.Field[sfnOffset]    `key:"sfn_offset" doc:"the SFN at time 0, or random for each cell; default 0"`
	Policy             form.Field[cells.Policy] `key:"policy" doc:"single, one pass each period, or carousel, a pass after a pass; default single"`
	Copies             form.Field[int]          `key:"copies" min:"1" max:"40" doc:"how often an SI message is sent in its window; default 1"`
	PrimaryFor         form.Field[cells.Time]   `key:"primary_for" doc:"how long the primary notification is repeated, at least; default: count times period under carousel"`
	Permanent          form.Field[bool]         `key:"permanent" doc:"SIB1 lists the warning SIBs at all times; default false"`
	OtherSISize        form.Field[int]          `key:"other_si_size" min:"1" max:"190" doc:"the octets that ordinary SIBs take of an SI message shared with a warning; default 64"`
}

type radioKeys struct {
	SIB1 form.Field[*sib.SIB1] `key:"sib1" doc:"a real cell's SIB1, which gives the window, the schedule and the duplex"`
	SIB2 form.Field[*sib.SIB2] `key:"sib2" doc:"its SI message with SIB2, which gives paging and MBSFN"`

	SIWindow form.Field[siWindow]     `key:"si_window" doc:"si-WindowLength; default ms20"`
	NB       form.Field[cells.NB]     `key:"nb" doc:"paging occasions in a cycle; default oneT"`
	TDD      form.Field[cells.Duplex] `key:"tdd" doc:"subframeAssignment, sa0 to sa6; default fdd"`
	scheduleKeys

	SIB10Periodicity form.Field[cells.Frames]             `key:"sib10_periodicity" doc:"si-Periodicity of SIB10; default: warning_periodicity"`
	SIB11Periodicity form.Field[cells.Frames]             `key:"sib11_periodicity" doc:"the same for SIB11"`
	SIB12Periodicity form.Field[cells.Frames]             `key:"sib12_periodicity" doc:"the same for SIB12"`
	Mapping          form.Field[mappingKeys]              `key:"mapping" doc:"the SI message of each warning SIB; default: the first that is free"`
	OtherSIBs        form.List[[]form.Field[ordinarySIB]] `key:"other_sibs" doc:"the SIBs in each of other_si, as in [[SIB3], [SIB4, SIB5]]; default: one each, from SIB3"`
	MBSFN            form.List[mbsfnKeys]                 `key:"mbsfn" doc:"MBSFN subframes, which carry no SI message; default none"`
}

type mappingKeys struct {
	SIB10 form.Field[int] `key:"sib10,required" min:"1" max:"32" doc:"the place of its SI message in SIB1's list, from 1; those of other_si come first"`
	SIB11 form.Field[int] `key:"sib11,required" min:"1" max:"32" doc:"the same for SIB11"`
	SIB12 form.Field[int] `key:"sib12,required" min:"1" max:"32" doc:"the same for SIB12"`
}

type mbsfnKeys struct {
	Period    form.Field[mbsfnPeriod] `key:"period" doc:"radioframeAllocationPeriod: 1, 2, 4, 8, 16 or 32 frames; default 1"`
	Offset    form.Field[uint8]       `key:"offset" max:"7" doc:"radioframeAllocationOffset; default 0"`
	Subframes form.Field[allocation]  `key:"subframes,required" doc:"subframeAllocation: 6 bits for one frame, or 24 for four"`
}

// allocation is a subframeAllocation, as the digits of its bits.
type allocation string

func parseAllocation(s string) (allocation, error) {
	if _, err := strconv.ParseUint(s, 2, 24); err != nil || len(s) != 6 && len(s) != 24 {
		return "", fmt.Errorf("%s is not 6 or 24 bits, as in 110000", form.Quote(s))
	}
	return allocation(s), nil
}

func (k mbsfnKeys) config() cells.MBSFN {
	bits, _ := strconv.ParseUint(string(k.Subframes.V), 2, 24)
	return cells.MBSFN{Period: cells.Frames(k.Period.Or(1)), Offset: k.Offset.V, FourFrames: len(k.Subframes.V) == 24, Subframes: uint32(bits)}
}

// settings are the radio settings in force at one level: network, eNB or cell.
type settings struct {
	radio *cells.Radio
	// keyed are the settings as the keys alone give them, with nothing from a SIB.
	keyed  *cells.Radio
	tdd    form.Field[tddKeys] // of an NR cell
	offset sfnOffset
	seed   uint64
}

func defaultSettings(seed uint64) settings {
	r := cells.DefaultRadio()
	return settings{radio: &r, keyed: &r, seed: seed}
}

// with returns the settings under an override. Those that cannot work are reported at the override and left out.
func (s settings) with(f form.Field[radioKeys]) settings {
	k := f.V
	if k.SFNOffset.Set(&s.offset); !f.OK || k.SFNOffset.Given && len(form.Given(&k)) == 1 {
		return s
	}
	r, keyed := *s.radio, *s.keyed
	k.set(&keyed)
	if k.SIB1.OK {
		r.Mapping, r.Periodicities, r.WarningPeriodicity = keyed.Mapping, keyed.Periodicities, keyed.WarningPeriodicity
	}
	if k.SIB1.OK || k.SIB2.OK {
		k.set(&r) // a guess must allow for copies
		var notes sysinfo.Notes
		r, notes = sysinfo.Radio(r, k.SIB1.V, k.SIB2.V)
		if k.Mapping.OK || k.OtherSI.OK {
			notes.Guessed = nil
		}
		for _, note := range notes.All() {
			f.Notef("%s", note)
		}
	}
	// A key wins too over what a SIB1 says in more detail.
	if k.OtherSI.OK {
		r.Mapping = keyed.Mapping
	}
	if k.WarningPeriodicity.OK {
		r.Periodicities = keyed.Periodicities
	}
	k.set(&r)
	if err := r.Validate(); err != nil {
		f.Failf("radio: %v", err)
	} else {
		s.radio, s.keyed = &r, &keyed
	}
	return s
}

// set stores the keys that are given, but for the SFN offset.
func (k *scheduleKeys) set(r *cells.Radio) {
	if k.OtherSI.OK {
		r.OtherSI, r.OtherSIBs = form.Values(k.OtherSI), nil
	}
	k.WarningPeriodicity.Set(&r.WarningPeriodicity)
	r.PagingCycle = cells.Frames(k.PagingCycle.Or(pagingCycle(r.PagingCycle)))
	k.MaxSegment.Set(&r.MaxSegment)
	k.Policy.Set(&r.Policy)
	k.Copies.Set(&r.Copies)
	k.PrimaryFor.Set(&r.PrimaryFor)
	k.Permanent.Set(&r.Permanent)
	k.OtherSISize.Set(&r.OtherSISize)
}

func setOtherSIBs[T ~uint8](r *cells.Radio, l form.List[[]form.Field[T]]) {
	if !l.OK {
		return
	}
	r.OtherSIBs = make([][]uint8, len(l.V))
	for n, message := range l.V {
		for _, t := range form.Values(message) {
			r.OtherSIBs[n] = append(r.OtherSIBs[n], uint8(t))
		}
	}
}

// set stores the keys that are given, but for the SIBs and the SFN offset.
func (k *radioKeys) set(r *cells.Radio) {
	k.scheduleKeys.set(r)
	setOtherSIBs(r, k.OtherSIBs)
	r.SIWindow = cells.Time(k.SIWindow.Or(siWindow(r.SIWindow)))
	k.NB.Set(&r.NB)
	k.TDD.Set(&r.Duplex)
	k.SIB10Periodicity.Set(&r.Periodicities[0])
	k.SIB11Periodicity.Set(&r.Periodicities[1])
	k.SIB12Periodicity.Set(&r.Periodicities[2])
	if m := k.Mapping; m.OK {
		r.Mapping = [...]int{m.V.SIB10.V, m.V.SIB11.V, m.V.SIB12.V}
	}
	if k.MBSFN.OK {
		r.MBSFN = nil
		for _, m := range form.Values(k.MBSFN) {
			r.MBSFN = append(r.MBSFN, m.config())
		}
	}
}

// offsetOf draws a random offset from the cell's identity, so it does not depend on the other cells.
func (s settings) offsetOf(id cells.CGI) cells.SFN {
	if s.offset != randomOffset {
		return cells.SFN(s.offset)
	}
	var source rand.PCG
	source.Seed(s.seed, uint64(id.NRCGI().Cell))
	return cells.SFN(source.Uint64()) & cells.MaxSFN
}
