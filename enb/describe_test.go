package enb_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/pws"
)

func TestTheDecisionSaysWhatSharesAnSIMessage(t *testing.T) {
	short := func(n int) func(*cells.Radio) {
		return func(r *cells.Radio) { r.OtherSI, r.WarningPeriodicity = []cells.Frames{8, 8, 8, 8}[:n], 8 }
	}
	for _, c := range []struct {
		set        func(*cells.Radio)
		concurrent bool
		want       string
	}{
		{short(1), false, "3 times every 10s"},
		{short(2), false, "; SIB10 and SIB11 share an SI message (rf8), because only two windows are free"},
		{short(3), true, "; SIB10, SIB11 and SIB12 share SI message 4 (rf8), because only one window is free"},
		{short(4), true, "; SIB10, SIB11, SIB12 and ordinary SIBs share SI message 1 (rf8), because no window is free"},
		{func(r *cells.Radio) { r.Mapping = [...]int{1, 2, 2} }, true,
			"; SIB10 and ordinary SIBs share SI message 1 (rf16); SIB11 and SIB12 share SI message 2 (rf16), as the mapping says"},
		{func(r *cells.Radio) { r.Policy = cells.Carousel }, true, ", in a carousel for 3 periods of 10s"},
	} {
		radio := cells.DefaultRadio()
		c.set(&radio)
		r, m := newRig(t, enb.Options{}, &radio), text(1, c.concurrent)
		m.WarningAreaList, m.WarningType = only(0), pws.Some[pws.WarningType](0x0180)
		m.RepetitionPeriod, m.NumberOfBroadcastsRequested = 10, 3
		r.write(m)
		got := r.said(enb.Started).Text
		assert.Equal(t, c.want, got[max(0, len(got)-len(c.want)):], got)
	}
}
