package handset

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

var (
	quake  = pws.ID{MessageIdentifier: 4352, SerialNumber: 0x3000}
	update = pws.ID{MessageIdentifier: 4352, SerialNumber: 0x3001}
	plmn   = cells.PLMN{0x00, 0xf1, 0x10}
)

// air sends frames by hand to a handset that wakes at 9 ms of every 320. The SI messages have 20 ms
// windows every 160 ms, so the first warning SIB listed is at 20 to 39 ms, and the second at 40 to 59.
type air struct {
	t      *testing.T
	cell   *Cell
	alerts []Alert
}

func newAir(t *testing.T, p Profile) *air {
	a := &air{t: t}
	a.cell = NewCell(Camp{PagingCycle: 32, NB: cells.OneT}, false, []Profile{p}, func(alert Alert) { a.alerts = append(a.alerts, alert) })
	return a
}

// paged returns a handset that has been told to look for these SIBs, and finds them listed at 25 ms.
func paged(t *testing.T, types ...sib.Type) *air {
	a := newAir(t, Profile{})
	a.list(5, types...)
	a.page(9, sib.Paging{ETWS: true, CMAS: true})
	return a
}

func (a *air) send(at cells.Time, m interface{ Append([]byte) ([]byte, error) }) {
	pdu, err := m.Append(nil)
	require.NoError(a.t, err)
	a.cell.Hear(at, false, pdu)
	clear(pdu) // the caller may use its buffer again
}

func (a *air) list(at cells.Time, types ...sib.Type) {
	s := &sib.SIB1{PLMNs: []cells.PLMN{plmn}, FreqBandIndicator: 1, SIWindowLength: 20, SchedulingInfoList: []sib.SchedulingInfo{{Periodicity: 16}}}
	for _, t := range types {
		s.SchedulingInfoList = append(s.SchedulingInfoList, sib.SchedulingInfo{Periodicity: 16, SIBs: []sib.Type{t}})
	}
	a.send(at, s)
}

func (a *air) page(at cells.Time, p sib.Paging) { a.cell.Hear(at, true, p.Append(nil)) }

// pass sends segments in successive windows.
func (a *air) pass(at cells.Time, segments ...*sib.Segment) {
	for i, s := range segments {
		a.send(at+160*cells.Time(i), s)
	}
}

func (a *air) times() (times []cells.Time) {
	for _, alert := range a.alerts {
		times = append(times, alert.At)
	}
	return times
}

// cut returns a one-page text in n segments.
func cut(t *testing.T, typ sib.Type, id pws.ID, text string, n int) (segments []*sib.Segment) {
	dcs, contents, err := cbs.Encode(text, "en")
	require.NoError(t, err)
	for part := range slices.Chunk(contents, (len(contents)+n-1)/n) {
		segments = append(segments, &sib.Segment{ID: id, Type: typ, Number: uint8(len(segments)), Contents: part})
	}
	segments[0].DataCodingScheme, segments[n-1].Last = pws.Some(dcs), true
	return segments
}

func TestPagingOccasions(t *testing.T) {
	for _, c := range []struct {
		camp Camp
		ueID uint16
		want cells.Time
	}{
		{Camp{PagingCycle: 128, NB: cells.OneT}, 0, 9},
		{Camp{PagingCycle: 128, NB: cells.OneT}, 1023, 1279},
		{Camp{PagingCycle: 128, NB: cells.OneT, TDD: true}, 130, 20},
		{Camp{PagingCycle: 64, NB: cells.TwoT}, 3, 34},
		{Camp{PagingCycle: 64, NB: cells.TwoT, TDD: true}, 67, 35},
		{Camp{PagingCycle: 32, NB: cells.FourT}, 65, 15},
		{Camp{PagingCycle: 32, NB: cells.FourT, TDD: true}, 97, 16},
		{Camp{PagingCycle: 256, NB: cells.QuarterT}, 70, 249},
		{Camp{PagingCycle: 32, NB: cells.OneThirtySecondT}, 777, 9},
	} {
		assert.Equal(t, c.want, c.camp.occasion(c.ueID), "%+v, UE_ID %d", c.camp, c.ueID)
	}
}

func TestWakesOnlyAtItsOccasionAndForItsFlag(t *testing.T) {
	a := newAir(t, Profile{})
	s := &sib.SIB10{ID: quake, WarningType: 0x0380}
	a.list(5, sib.Type10)
	a.page(19, sib.Paging{ETWS: true})
	a.send(180, s)
	a.page(329, sib.Paging{CMAS: true, SystemInfoModification: true})
	a.send(500, s)
	a.page(649, sib.Paging{ETWS: true})
	a.send(660, s) // SIB1 is not read until 665
	a.send(820, s)
	assert.Equal(t, []Alert{{At: 820, Identities: 1, ID: quake, SIB: sib.Type10, WarningType: 0x0380}}, a.alerts)
}

func TestReadsTheSIB1ThatFollowsItsPage(t *testing.T) {
	for listed, want := range map[cells.Time][]cells.Time{25: {180}, 45: nil} {
		a := newAir(t, Profile{})
		a.page(9, sib.Paging{ETWS: true})
		a.list(listed, sib.Type10)
		a.send(180, &sib.SIB10{ID: quake})
		assert.Equal(t, want, a.times(), "listed at %d", listed)
	}
}

func TestTakesASIBOnlyInItsWindow(t *testing.T) {
	for at, taken := range map[cells.Time]bool{179: false, 180: true, 185: false, 199: true, 200: false} {
		a := paged(t, sib.Type10, sib.Type11)
		a.send(at, &sib.SIB10{ID: quake})
		assert.Equal(t, taken, len(a.alerts) == 1, "at %d", at)
	}
}

func TestKeepsTheOldWindowUntilPagedAgain(t *testing.T) {
	a := paged(t, sib.Type10, sib.Type11)
	s := cut(t, sib.Type11, quake, "Take cover", 2)
	a.send(200, s[0])
	a.list(245, sib.Type11)
	a.send(340, s[1])
	a.page(649, sib.Paging{ETWS: true})
	a.send(820, s[1])
	assert.Equal(t, []cells.Time{820}, a.times())
}

func TestJoinsSegmentsInAnyOrder(t *testing.T) {
	a := paged(t, sib.Type11)
	s := cut(t, sib.Type11, quake, "Take cover", 3)
	a.pass(180, s[2], s[0], s[2], s[1])
	require.Equal(t, []cells.Time{660}, a.times())
	assert.Equal(t, "Take cover", a.alerts[0].Text)
	assert.Equal(t, "en", a.alerts[0].Language)
	assert.Empty(t, a.alerts[0].Withheld)
}

func TestSIB11HasOneBufferAndStopsWhereSIB12GoesOn(t *testing.T) {
	for typ, want := range map[sib.Type][2][]cells.Time{sib.Type11: {nil, {980}}, sib.Type12: {{500, 660}, {500, 660, 1140}}} {
		a := paged(t, typ)
		x, y := cut(t, typ, quake, "first", 2), cut(t, typ, update, "second", 2)
		a.pass(180, x[0], y[0], x[1], y[1])
		assert.Equal(t, want[0], a.times(), "%s, interleaved", typ)
		a.pass(980, y[0], cut(t, typ, pws.ID{}, "third", 1)[0])
		assert.Equal(t, want[1], a.times(), typ)
	}
}

func TestSIB12BuffersAreBounded(t *testing.T) {
	a := paged(t, sib.Type12)
	part := func(serial, n int) *sib.Segment {
		return cut(t, sib.Type12, pws.ID{SerialNumber: pws.SerialNumber(serial)}, "text", 2)[n]
	}
	var frames []*sib.Segment
	for serial := range maxAssemblies + 1 {
		frames = append(frames, part(serial, 0))
	}
	// A whole warning in one segment needs no buffer, so it pushes none out.
	a.pass(180, append(frames, cut(t, sib.Type12, quake, "whole", 1)[0], part(1, 1), part(0, 1))...)
	require.Len(t, a.alerts, 2)
	assert.Equal(t, pws.SerialNumber(1), a.alerts[1].SerialNumber)
}

func TestDiscardsSegmentsAfterThreeHours(t *testing.T) {
	for _, typ := range []sib.Type{sib.Type11, sib.Type12} {
		for wait, alerts := range map[cells.Time]int{3 * hour: 1, 3*hour + 160: 0} {
			a := paged(t, typ)
			s := cut(t, typ, quake, "text", 2)
			a.send(180, s[0])
			a.send(180+wait, s[1])
			assert.Len(t, a.alerts, alerts, "%s after %s", typ, wait)
		}
	}
}

func TestDropsDuplicatesForADay(t *testing.T) {
	a := paged(t, sib.Type12)
	a.send(180, cut(t, sib.Type12, quake, "old words", 1)[0])
	for _, at := range []cells.Time{340, 24*hour + 20, 24*hour + 180} {
		a.send(at, cut(t, sib.Type12, quake, "new words", 1)[0])
	}
	require.Equal(t, []cells.Time{180, 24*hour + 180}, a.times())
	assert.Equal(t, "new words", a.alerts[1].Text)
}

func TestMemoryIsBounded(t *testing.T) {
	a := paged(t, sib.Type12)
	steady, passing := cut(t, sib.Type12, quake, "steady", 1)[0], cut(t, sib.Type12, pws.ID{}, "passing", 1)[0]
	const n = maxDecoded + 10
	for i := range n {
		passing.SerialNumber = pws.SerialNumber(i)
		a.pass(180+320*cells.Time(i), steady, passing)
	}
	assert.Len(t, a.alerts, n+1, "the warning that stays on the air alerts once")
	assert.Len(t, a.cell.aired.byKey, maxRemembered)
	assert.Len(t, a.cell.handsets[0].memory.received.byKey, maxRemembered)
	assert.LessOrEqual(t, len(a.cell.decoded), maxDecoded)
}

func TestWithholdsWhatIsNotText(t *testing.T) {
	for why, c := range map[string]struct {
		dcs      pws.DataCodingScheme
		contents []byte
	}{
		"the contents have no pages":           {1, []byte{0}},
		"the contents are not CB Data":         {1, []byte("plain ASCII")},
		"the contents cannot be shown as text": {0x44, cut(t, sib.Type12, quake, "x", 1)[0].Contents},
	} {
		a := paged(t, sib.Type12)
		s := &sib.Segment{ID: quake, Type: sib.Type12, Last: true, DataCodingScheme: pws.Some(c.dcs), Contents: c.contents}
		a.pass(180, s, s)
		require.Len(t, a.alerts, 1, why)
		assert.True(t, strings.HasPrefix(a.alerts[0].Withheld, why), a.alerts[0].Withheld)
		assert.Equal(t, c.contents, a.alerts[0].Contents)
	}
}

func TestIgnoresUndecodableFrames(t *testing.T) {
	a := paged(t, sib.Type10)
	for _, pdu := range [][]byte{nil, {0xff}, {0x40, 0x01}} {
		a.cell.Hear(100, false, pdu)
		a.cell.Hear(100, true, pdu)
	}
	a.send(180, &sib.SIB10{ID: quake})
	assert.Equal(t, []cells.Time{180}, a.times())
}

func TestLossIsTheShareAskedFor(t *testing.T) {
	h, lost := handset{profile: &Profile{Loss: 0.3, Seed: 1}}, 0
	for window := range cells.Time(100_000) {
		if h.misses(20+160*window, dlsch) {
			lost++
		}
	}
	assert.InDelta(t, 30_000, lost, 500)
}
