package cells_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

// Each want has, for SIB10, SIB11 and SIB12, the first SIB that it shares with and the windows that it may take.
func TestLayout(t *testing.T) {
	type frames = []cells.Frames
	for name, c := range map[string]struct {
		change func(*cells.Radio)
		want   string
		forced bool
	}{
		"three free": {func(*cells.Radio) {},
			"0: 1@16[20] 2@16[40] 3@16[60]; 1: 1@16[20] 2@16[40] 3@16[60]; 2: 1@16[20] 2@16[40] 3@16[60]", false},
		"two free, before the next period of an rf8 message": {func(r *cells.Radio) { r.OtherSI = frames{8, 16} },
			"0: 2@16[40] 3@16[60]; 0: 2@16[40] 3@16[60]; 2: 2@16[40] 3@16[60]", true},
		"one free, at the shortest periodicity": {func(r *cells.Radio) { r.OtherSI, r.Periodicities[2] = frames{8, 16, 32}, 8 },
			"0: 3@8[60]; 0: 3@8[60]; 0: 3@8[60]", true},
		"none free": {func(r *cells.Radio) { r.SIWindow, r.OtherSI = 40, frames{32, 16, 64, 512} },
			"0: 1@16[40]+; 0: 1@16[40]+; 0: 1@16[40]+", true},
		"room only in a fixed order": {func(r *cells.Radio) { r.OtherSI, r.Periodicities = frames{16, 16}, [3]cells.Frames{8, 8, 64} },
			"0: 2@8[40]; 1: 3@8[60]; 2: 4@64[80]", false},
		"a mapping": {func(r *cells.Radio) { r.Mapping = [3]int{1, 1, 3} },
			"0: 0@16[0]+; 0: 0@16[0]+; 2: 2@16[40]", false},
		"copies pass over SIB1 and uplink": {func(r *cells.Radio) { r.Mapping, r.Copies, r.Duplex = [3]int{2, 2, 2}, 4, cells.SA1 },
			"0: 1@16[20 21 24 26]; 0: 1@16[20 21 24 26]; 0: 1@16[20 21 24 26]", false},
		"and over MBSFN in the window's second period": {func(r *cells.Radio) {
			r.Mapping, r.Copies, r.WarningPeriodicity = [3]int{2, 2, 2}, 3, 8
			r.MBSFN = []cells.MBSFN{{Period: 16, Offset: 7, FourFrames: true, Subframes: 0b110000}}
		}, "0: 1@8[20 23 24]; 0: 1@8[20 23 24]; 0: 1@8[20 23 24]", false},
	} {
		r := cells.DefaultRadio()
		c.change(&r)
		l, err := r.Layout()
		require.NoError(t, err, name)
		var sibs []string
		for i, windows := range l.Windows {
			text := fmt.Sprint(l.With[i], ":")
			for _, w := range windows {
				if text += fmt.Sprintf(" %d@%d%d", w.Message, w.Periodicity, w.Sends); w.Ordinary {
					text += "+"
				}
			}
			sibs = append(sibs, text)
		}
		assert.Equal(t, c.want, strings.Join(sibs, "; "), name)
		assert.Equal(t, c.forced, l.Forced, name)
	}
}

func TestMBSFNSubframes(t *testing.T) {
	taken := func(m cells.MBSFN, d cells.Duplex) (all []int) {
		for at := range 80 {
			if m.Takes(cells.Time(at), d) {
				all = append(all, at)
			}
		}
		return all
	}
	one, four := cells.MBSFN{Period: 4, Offset: 1, Subframes: 0b100101}, cells.MBSFN{Period: 8, Offset: 2, FourFrames: true, Subframes: 0b100000_010000_000000_010001}
	assert.Equal(t, []int{11, 16, 18, 51, 56, 58}, taken(one, cells.FDD))
	assert.Equal(t, []int{13, 18, 53, 58}, taken(one, cells.SA5))
	assert.Equal(t, []int{21, 32, 52, 58}, taken(four, cells.FDD))
	assert.Equal(t, []int{23, 37, 59}, taken(four, cells.SA5))
}
