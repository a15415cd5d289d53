package scenario

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

func nrRadioOf(network, cell string) (*cells.Radio, error) {
	n, err := ParseNetwork("n.yaml", []byte("{plmn: 001-01, nr_radio: {"+network+"}, gnbs: [{id: 1, cells: [{id: 1, tac: 1, nr_radio: {"+cell+"}}]}]}"))
	if err != nil {
		return nil, err
	}
	return n.Cell(cells.Ref{}).Radio, nil
}

func TestFormsOfTDD(t *testing.T) {
	for _, keys := range []string{"true", "DDDDDDDSUU", "dddddddsuu", "7D1S2U", "7D-1S-2U", "DDDDDDDSUUDDDDDDDSUU", "{dl_slots: 7, ul_slots: 2}",
		"{period: ms5, dl_slots: 7, dl_symbols: 6, ul_slots: 2, ul_symbols: 4}"} {
		r, err := nrRadioOf("tdd: "+keys, "")
		require.NoError(t, err)
		assert.Equal(t, cells.TDD{{Slots: 10, DownlinkSlots: 7, DownlinkSymbols: 6, UplinkSlots: 2, UplinkSymbols: 4}}, r.NR.TDD, keys)
	}
	for cell, want := range map[string]string{"scs: 15": "DDDSU", "tdd: false": "fdd", "tdd: DDDSUDDSUU": "DDDSUDDSUU", "tdd: {period: ms2p5, dl_slots: 3, ul_slots: 1}": "DDDSU"} {
		r, err := nrRadioOf("tdd: true", cell)
		require.NoError(t, err)
		assert.Equal(t, want, r.NR.TDD.String(), cell)
	}
}

func TestAWindowKeepsItsSlotsAtAnotherSpacing(t *testing.T) {
	r, err := nrRadioOf("si_window: s20", "scs: 15kHz, ns: two")
	require.NoError(t, err)
	assert.Equal(t, cells.Time(20), r.SIWindow)
	assert.Equal(t, cells.NR{SCS: 15, Ns: 2}, *r.NR)
}

func TestNRSettingsFromASIB1(t *testing.T) {
	const tdd = "6c80000208008040000040019b00060310400080208029003184213400000008c90d6d8c3c6e080a00000808000412424020b01d8048f16c0000"
	r, err := nrRadioOf("scs: 15, si_window: s10, tdd: DDSUU, n: halfT, paging_offset: 1", "sib1: "+tdd+", paging_cycle: rf64")
	require.NoError(t, err)
	assert.Equal(t, &cells.Radio{SIWindow: 20, OtherSI: []cells.Frames{16}, WarningPeriodicity: 16, PagingCycle: 64, NB: cells.OneT,
		Mapping: [3]int{2, 3, 4}, Periodicities: [3]cells.Frames{2: 32}, NR: &cells.NR{SCS: 30, Ns: 1, TDD: cells.UsualTDD(30)}}, r)
}

func TestNRSettingsThatCannotWork(t *testing.T) {
	for keys, want := range map[string]string{
		"si_window: s5":                           "s5 is not whole milliseconds at 30 kHz",
		"si_window: ms20":                         `"ms20" is not`,
		"si_window: s640":                         "is longer than its period (TS 38.331",
		"si_window: s640, other_si: []":           "is longer than its period (TS 38.331",
		"si_window: s320, other_si: [rf16, rf16]": "overlap (TS 38.331 5.2.2.3.2)",
		"n: halfT, paging_offset: 2":              "with n halfT it is at most 1",
		"n: twoT":                                 `"twoT" is not one of oneT,`,
		"tdd: UD":                                 "runs of D, S and U",
		"tdd: DDU":                                "3 slots lasts 1.5 ms",
		"tdd: DDDDDDSU":                           "divides a frame",
		"scs: 15, tdd: 1D1S8U, ns: 4":             "leaves 2 subframes",
		"tdd: {pattern: DDDSU, ul_symbols: 9}":    "do not fit",
		"tdd: {dl_slots: 7}":                      "dl_slots and ul_slots",
		"mapping: {sib6: 2, sib7: 2, sib8: 4}":    "SI message 3 with no SIB",
		"other_sibs: [[]]":                        "SI message 1 has no SIB",
		"other_sibs: [[2, 2]]":                    "SIB2 is listed twice",
		"sib1: 0010110030010180":                  "an SI message with SIB6, not SIB1",
	} {
		_, err := nrRadioOf(keys, "")
		assert.ErrorContains(t, err, want, keys)
	}
}
