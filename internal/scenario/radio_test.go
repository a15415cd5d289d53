package scenario

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These were made for this project.
const (
	fddSIB1     = "4040040300070019b018006100810822621b6800"                       // ms20: rf8 SIB3; rf32 SIB4, SIB5; rf64 SIB6, SIB16
	warningSIB1 = "5040040300070019b01800611081052c274ec0"                         // ms10, sa2: rf16 SIB3; rf32 SIB12; rf64 SIB10
	mbsfnSIB2   = "008080000002c0000000000000000000000000000000000043001000000000" // rf64, halfT; 110000 in every second frame
	sib4And5    = "00880600000000000000"
)

func withRadios(network, cell string) []byte {
	return []byte("plmn: 001-01\nradio: {" + network + "}\nenbs: [{id: 1, cells: [{id: 2, tac: 3, radio: {" + cell + "}}]}]")
}

func TestSIBsStandForKeys(t *testing.T) {
	const (
		fdd     = "other_si: [rf8, rf32, rf64], other_sibs: [3, [4, 5], [6, 16]]"
		tdd     = "si_window: ms10, tdd: sa2, "
		mapping = "mapping: {sib10: 3, sib11: 4, sib12: 2}, "
		guess   = "SIB1 lists SIB10 but not SIB11, which is guessed to go in SI message 4"
	)
	for _, c := range []struct{ name, network, cell, same, note string }{
		{"SIB1", "", "sib1: " + fddSIB1, fdd, ""},
		{"SIB2", "", "sib2: " + mbsfnSIB2, "paging_cycle: rf64, nb: halfT, mbsfn: [{period: 2, subframes: 110000}]", ""},
		{"keys beside win", "", "si_window: ms10, nb: oneT, mbsfn: [], sib1: " + fddSIB1 + ", sib2: " + mbsfnSIB2, "si_window: ms10, paging_cycle: rf64, " + fdd, ""},
		{"keys above lose", "si_window: ms5, tdd: sa1, copies: 2", "sib1: " + fddSIB1, "copies: 2, " + fdd, ""},
		{"keys below win", "sib1: " + fddSIB1, "other_si: [rf32]", "other_si: [rf32]", ""},
		{"warning SIBs", "", "sib1: " + warningSIB1, tdd + mapping + "warning_periodicity: rf32, sib10_periodicity: rf64", guess},
		{"one periodicity wins", "", "warning_periodicity: rf8, sib1: " + warningSIB1, tdd + mapping + "warning_periodicity: rf8", guess},
		{"a mapping is no guess", "", mapping + "sib1: " + warningSIB1, tdd + mapping + "warning_periodicity: rf32, sib10_periodicity: rf64", ""},
		{"another SIB1 leaves nothing of the first", "sib1: " + warningSIB1, "sib1: " + fddSIB1, fdd, guess},
	} {
		t.Run(c.name, func(t *testing.T) {
			got, err := ParseNetwork("n.yaml", withRadios(c.network, c.cell))
			require.NoError(t, err)
			want, err := ParseNetwork("n.yaml", withRadios("", c.same))
			require.NoError(t, err)
			assert.Equal(t, want.ENBs(), got.ENBs())
			assert.Equal(t, c.note == "", got.Notes == nil, got.Notes)
			assert.Contains(t, strings.Join(got.Notes, "\n"), c.note)
		})
	}
}

func TestWrongSIBs(t *testing.T) {
	for radio, want := range map[string]string{
		"sib1: 40z0":                        `2:15: sib1: 'z', after 2 digits, is not a hex digit`,
		"sib1: " + fddSIB1[:24]:             "2:15: sib1: this is not a whole BCCH-DL-SCH message: ",
		`sib2: ""`:                          "2:15: sib2: this is not a whole BCCH-DL-SCH message: ",
		"sib1: " + mbsfnSIB2:                "sib1: this is an SI message with SIB2, SIB3, not SIB1; give it as sib2",
		"sib1: 80":                          "sib1: this is a message class extension, not SIB1",
		"sib2: " + fddSIB1:                  "sib2: this is SIB1; give it as sib1",
		"sib2: " + sib4And5:                 "sib2: this is an SI message with SIB4, SIB5; SIB2 is in the cell's first",
		"si_window: ms40, sib1: " + fddSIB1: "2:8: radio: the 40 ms windows of SI message 1",
		"other_sibs: [[SIB10]]":             `"SIB10" is not an ordinary SIB`,
		"other_sibs: [[3], [4]]":            "other_si has 1 entries, but SIBs are given for 2",
	} {
		_, err := ParseNetwork("n.yaml", withRadios(radio, ""))
		assert.ErrorContains(t, err, want)
	}
}
