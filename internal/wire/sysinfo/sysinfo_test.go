package sysinfo

import (
	"testing"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/sib"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func si(p cells.Frames, types ...sib.Type) sib.SchedulingInfo {
	return sib.SchedulingInfo{Periodicity: p, SIBs: types}
}

func TestWarningSIBsStayWhereSIB1ListsThem(t *testing.T) {
	type list = []sib.SchedulingInfo
	for name, c := range map[string]struct {
		list             list
		messages         [3]int
		periodicities    [3]cells.Frames
		ignored, guessed int
	}{
		"all three":        {list{si(16, 3), si(8, 12), si(32, 10, 11)}, [3]int{3, 3, 2}, [3]cells.Frames{32, 32, 8}, 0, 0},
		"among the others": {list{si(16, 3, 10), si(32, 11), si(64, 5), si(8, 12)}, [3]int{1, 2, 4}, [3]cells.Frames{16, 32, 8}, 0, 0},
		"an empty message": {list{si(16, 3), si(32), si(16, 12)}, [3]int{2, 4, 3}, [3]cells.Frames{32, 32, 16}, 0, 2},
		"no room for more": {list{si(8, 3), si(16, 4), si(16, 5), si(64, 12)}, [3]int{4, 4, 4}, [3]cells.Frames{64, 64, 64}, 0, 2},
		"twice, and later": {list{si(16, 3, 0), si(16, 10, 11, 12), si(32, 12)}, [3]int{2, 2, 2}, [3]cells.Frames{16, 16, 16}, 2, 0},
	} {
		t.Run(name, func(t *testing.T) {
			r, notes := Radio(cells.DefaultRadio(), &sib.SIB1{SIWindowLength: 20, SchedulingInfoList: c.list}, nil)
			l, err := r.Layout()
			require.NoError(t, err)
			for i, w := range l.Windows {
				assert.Equal(t, c.messages[i], w[0].Message+1, warning(i))
				assert.Equal(t, c.periodicities[i], w[0].Periodicity, warning(i))
			}
			assert.Len(t, notes.Ignored, c.ignored)
			assert.Len(t, notes.Guessed, c.guessed)
		})
	}
}

func TestAnMBSFNAllocationWithNoFrameIsIgnored(t *testing.T) {
	list := []cells.MBSFN{{Period: 2, Offset: 2, Subframes: 1}, {Period: 2, Offset: 1, Subframes: 1}}
	r, notes := Radio(cells.DefaultRadio(), nil, &sib.SIB2{PagingCycle: 32, MBSFN: list})
	assert.NoError(t, r.Validate())
	assert.Equal(t, list[1:], r.MBSFN)
	assert.Len(t, notes.Ignored, 1)
}
