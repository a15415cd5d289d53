package handset

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

func TestEveryIdentityGetsASingleBroadcastInNR(t *testing.T) {
	for r, left := testtool.Rand(1, 38), 400; left > 0; {
		radio := cells.Radio{OtherSI: []cells.Frames{16, 32}[:1+r.IntN(2)], WarningPeriodicity: 8 << r.IntN(4), PagingCycle: 32 << r.IntN(4), Policy: cells.Policy(r.IntN(2))}
		if testtool.MakeNR(r, &radio); radio.Validate() != nil {
			continue
		}
		left--
		s, at := newSite(t, radio, cells.SFN(r.IntN(1024)), true), cells.Time(r.IntN(2000))
		s.write(at, scheduler.Warning{ID: quake, Type: earthquake}, longText)
		s.write(at+cells.Time(r.IntN(700)), scheduler.Warning{ID: update, Concurrent: true}, "Stay away")
		s.AdvanceTo(60 * cells.Second)
		require.Equal(t, map[string]int{"10 ": 1024, "11 " + longText: 1024, "12 Stay away": 1024}, s.reached(), "%+v %+v", radio, radio.NR)
		for _, a := range s.alerts {
			require.True(t, a.NR && (a.SIB != sib.Type10 || a.At-at <= scheduler.PrimaryBound(&radio)), "%+v %+v", a, radio)
		}
	}
}

func TestNROccasions(t *testing.T) {
	cell := func(change func(*sib.ServingCell)) *sib.NRSIB1 {
		c := &sib.ServingCell{NR: cells.NR{SCS: 30, PagingOffset: 3, Ns: 4, TDD: cells.TDD{{Slots: 5, DownlinkSlots: 3, UplinkSlots: 1}}},
			PagingCycle: 64, N: cells.QuarterT, Beams: 1, PagingSpace: pws.Some(sib.SearchSpace{ID: 1, Period: 2, Duration: 1})}
		change(c)
		return &sib.NRSIB1{Serving: c}
	}
	camp, err := NRCamp(cell(func(*sib.ServingCell) {}))
	require.NoError(t, err)
	// N is 16, so (SFN + 3) mod 64 = 4 * (UE_ID mod 16). Slot 4 is uplink, which leaves subframes 0, 1, 3 and 4.
	for ueID, want := range map[uint16]cells.Time{0: 610, 1: 10, 15: 570, 17: 11, 33: 13, 49: 14, 65: 10} {
		assert.Equal(t, want, camp.occasion(ueID), "UE_ID %d", ueID)
	}
	for why, change := range map[string]func(*sib.ServingCell){
		"no paging search space":  func(c *sib.ServingCell) { c.PagingSpace.Present = false },
		"does not give the slots": func(c *sib.ServingCell) { c.PagingSpace.Value = sib.SearchSpace{} },
		"several beams":           func(c *sib.ServingCell) { c.Beams = 4 },
		"from frame to frame":     func(c *sib.ServingCell) { c.PagingSpace.Value.Period = 8 },
		"in one subframe":         func(c *sib.ServingCell) { c.PagingSpace.Value.Period = 1 },
		"past their frame":        func(c *sib.ServingCell) { c.PagingSpace.Value.Period = 10 },
	} {
		_, err := NRCamp(cell(change))
		assert.ErrorContains(t, err, why)
	}
}
