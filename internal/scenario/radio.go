package scenario

import (
	"math/rand/v2"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
)

type radioKeys struct {
	SIWindow           form.Field[siWindow]     `key:"si_window" doc:"si-WindowLength; default ms20"`
	OtherSI            form.List[cells.Frames]  `key:"other_si" doc:"the periodicities of the ordinary SI messages; default [rf16]"`
	WarningPeriodicity form.Field[cells.Frames] `key:"warning_periodicity" doc:"si-Periodicity of SIB10, SIB11 and SIB12; default rf16"`
	PagingCycle        form.Field[cells.Frames] `key:"paging_cycle" doc:"defaultPagingCycle, rf32 to rf256; default rf128"`
	NB                 form.Field[cells.NB]     `key:"nb" doc:"paging occasions in a cycle; default oneT"`
	TDD                form.Field[cells.Duplex] `key:"tdd" doc:"subframeAssignment, sa0 to sa6; default fdd"`
	MaxSegment         form.Field[int]          `key:"max_segment" min:"1" max:"9600" doc:"the most octets in a segment; default: what fits 2216 bits"`
	SFNOffset          form.Field[sfnOffset]    `key:"sfn_offset" doc:"the SFN at time 0, or random for each cell; default 0"`
}

// settings are the radio settings in force at one level: network, eNB or cell.
type settings struct {
	radio  *cells.Radio
	offset sfnOffset
	seed   uint64
}

func defaultSettings(seed uint64) settings {
	return settings{radio: new(cells.DefaultRadio()), seed: seed}
}

// with returns the settings under an override. Those that cannot work are reported at the override and left out.
func (s settings) with(f form.Field[radioKeys]) settings {
	k := f.V
	if k.SFNOffset.Set(&s.offset); !f.OK || k.SFNOffset.Given && len(form.Given(&k)) == 1 {
		return s
	}
	r := *s.radio
	r.SIWindow = cells.Time(k.SIWindow.Or(siWindow(r.SIWindow)))
	if k.OtherSI.OK {
		r.OtherSI = form.Values(k.OtherSI)
	}
	k.WarningPeriodicity.Set(&r.WarningPeriodicity)
	k.PagingCycle.Set(&r.PagingCycle)
	k.NB.Set(&r.NB)
	k.TDD.Set(&r.Duplex)
	k.MaxSegment.Set(&r.MaxSegment)
	if err := r.Validate(); err != nil {
		f.Failf("radio: %v", err)
	} else {
		s.radio = &r
	}
	return s
}

// offsetOf draws a random offset from the cell's identity, so it does not depend on the other cells.
func (s settings) offsetOf(id cells.ECGI) cells.SFN {
	if s.offset != randomOffset {
		return cells.SFN(s.offset)
	}
	var source rand.PCG
	source.Seed(s.seed, uint64(id.Cell))
	return cells.SFN(source.Uint64()) & cells.MaxSFN
}
