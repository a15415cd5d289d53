package handset

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

var longText = strings.Repeat("Move to high ground. ", 40)

// site is a scheduled cell with handsets in it.
type site struct {
	scheduler.Cell
	t      testing.TB
	group  *scheduler.Group
	camp   Camp
	alerts []Alert
}

func newSite(t testing.TB, r cells.Radio, offset cells.SFN, crowd bool, profiles ...Profile) *site {
	s := &site{t: t, group: scheduler.NewGroup(scheduler.Options{})}
	c := &cells.Cell{ECGI: cells.ECGI{PLMN: plmn, Cell: 257}, SFNOffset: offset, Radio: &r, NR: r.NR != nil}
	s.Cell = s.group.NewCell(c)
	s.camp = CampOn(c, s.SystemInformation)
	handsets := NewCell(s.camp, crowd, profiles, func(a Alert) { s.alerts = append(s.alerts, a) })
	s.Watch(func(f scheduler.Frame) { handsets.Hear(f.At, f.Kind == scheduler.Paging, f.PDU) })
	return s
}

func (s *site) write(at cells.Time, w scheduler.Warning, text string) {
	var err error
	w.DataCodingScheme, w.Contents, err = cbs.Encode(text, "")
	require.NoError(s.t, err)
	s.AdvanceTo(at)
	require.Equal(s.t, scheduler.Started, s.Write(s.group.Prepare(&w)))
}

// reached counts the identities that each SIB and text alerted.
func (s *site) reached() map[string]int {
	counts := map[string]int{}
	for _, a := range s.alerts {
		counts[fmt.Sprintf("%d %s", a.SIB, a.Text)] += a.Identities
	}
	return counts
}

var earthquake = pws.Some[pws.WarningType](0x0180)

func TestEveryIdentityGetsASingleBroadcast(t *testing.T) {
	n, tried := 0, 0
	for _, cycle := range cells.PagingCycles() {
		for nb := range cells.OneThirtySecondT + 1 {
			for duplex := range cells.SA6 + 1 {
				for _, window := range cells.SIWindowLengths() {
					n++
					r := cells.Radio{SIWindow: window, OtherSI: []cells.Frames{16, 32}[:1+n%2], WarningPeriodicity: 8 << (n % 5), PagingCycle: cycle, NB: nb, Duplex: duplex}
					if r.Validate() != nil {
						continue
					}
					tried++
					s := newSite(t, r, cells.SFN(n*37%1024), true)
					s.write(cells.Time(n), scheduler.Warning{ID: quake, Type: earthquake}, longText)
					s.write(cells.Time(n+n%700), scheduler.Warning{ID: update, Concurrent: true}, "Stay away")
					s.AdvanceTo(60 * cells.Second)
					require.Equal(t, map[string]int{"10 ": 1024, "11 " + longText: 1024, "12 Stay away": 1024}, s.reached(), "%+v", r)
					late := slices.ContainsFunc(s.alerts, func(a Alert) bool {
						return a.SIB == sib.Type10 && a.At-cells.Time(n) > scheduler.PrimaryBound(&r)
					})
					require.False(t, late, "%+v", r)
				}
			}
		}
	}
	assert.Greater(t, tried, 1000)
}

func TestTheCrowdIsEveryIdentity(t *testing.T) {
	profiles := make([]Profile, Identities)
	for i := range profiles {
		profiles[i].UEID = uint16(i)
	}
	for nb := range cells.OneThirtySecondT + 1 {
		r := cells.DefaultRadio()
		r.NB = nb
		s := newSite(t, r, 77, true, profiles...)
		s.write(123, scheduler.Warning{ID: quake, Type: earthquake}, longText)
		s.AdvanceTo(10 * cells.Second)
		crowd, single := map[cells.Time]int{}, map[cells.Time]int{}
		for _, a := range s.alerts {
			if a.Handset == Crowd {
				crowd[a.At] += a.Identities
			} else {
				single[a.At] += a.Identities
			}
		}
		require.NotEmpty(t, crowd)
		assert.Equal(t, single, crowd, nb)
	}
}

func TestLateArrivalReadsWithoutAPage(t *testing.T) {
	arriving := func(at cells.Time) Profile { return Profile{Arrives: pws.Some(at)} }
	s := newSite(t, cells.DefaultRadio(), 0, false, arriving(1280), arriving(30*cells.Second))
	var last scheduler.Frame
	twin := newSite(t, cells.DefaultRadio(), 0, false)
	twin.Watch(func(f scheduler.Frame) {
		if f.Kind == scheduler.Paging {
			require.Less(t, f.At, cells.Time(1280), "paging ends before the handset arrives")
		} else if f.Kind == scheduler.SIB11 {
			last = f
		}
	})
	for _, each := range []*site{s, twin} {
		each.write(0, scheduler.Warning{ID: quake}, longText)
		each.AdvanceTo(60 * cells.Second)
	}
	require.Len(t, s.alerts, 1)
	assert.Equal(t, 0, s.alerts[0].Handset)
	assert.Equal(t, last.At, s.alerts[0].At)
}

func TestLossDelaysAndRepetitionMakesUpForIt(t *testing.T) {
	run := func() map[int]cells.Time {
		profiles := []Profile{{}, {Loss: 1, Arrives: pws.Some[cells.Time](0)}}
		for seed := range uint64(50) {
			profiles = append(profiles, Profile{Loss: 0.4, Seed: seed})
		}
		s := newSite(t, cells.DefaultRadio(), 0, false, profiles...)
		s.write(0, scheduler.Warning{ID: quake, Period: 5 * cells.Second, Broadcasts: 40}, longText)
		s.AdvanceTo(300 * cells.Second)
		require.Equal(t, map[string]int{"11 " + longText: 51}, s.reached())
		times := map[int]cells.Time{}
		for _, a := range s.alerts {
			times[a.Handset] = a.At
		}
		return times
	}
	times, later := run(), 0
	assert.NotContains(t, times, 1)
	for _, at := range times {
		if at > times[0] {
			later++
		}
	}
	assert.InDelta(t, 44, later, 6, "only 0.6^5 of them get the first page and all four segments")
	assert.Equal(t, times, run())
}

func TestReplacementInMidPass(t *testing.T) {
	s := newSite(t, cells.DefaultRadio(), 0, true)
	s.write(0, scheduler.Warning{ID: quake}, longText)
	s.write(1500, scheduler.Warning{ID: update, Period: 5 * cells.Second, Broadcasts: 3}, "Correction. "+longText)
	s.AdvanceTo(60 * cells.Second)
	assert.Equal(t, map[string]int{"11 Correction. " + longText: 1024}, s.reached())
}

func TestPosition(t *testing.T) {
	tokyo, osaka := cells.Position{Lat: 35.68, Lon: 139.77}, cells.Position{Lat: 34.69, Lon: 135.5}
	circle, err := cbs.EncodeCoordinates(cbs.Area{Circles: []cbs.Circle{{Centre: tokyo, RadiusKm: 20}}})
	require.NoError(t, err)
	const outside = "the handset, at 34.69, 135.5, is outside the warning area coordinates"
	for name, c := range map[string]struct {
		coordinates []byte
		want        []string
	}{
		"circle":     {circle, []string{"", outside, ""}},
		"none":       {nil, []string{"", "", ""}},
		"unreadable": {circle[:5], []string{"", "", ""}},
	} {
		s := newSite(t, cells.DefaultRadio(), 0, false, Profile{Position: pws.Some(tokyo)}, Profile{Position: pws.Some(osaka)}, Profile{})
		s.write(0, scheduler.Warning{ID: quake, Concurrent: true, Coordinates: c.coordinates, Period: 5 * cells.Second, Broadcasts: 3}, longText)
		s.AdvanceTo(60 * cells.Second)
		var withheld []string
		for _, a := range s.alerts {
			withheld = append(withheld, a.Withheld)
			assert.Equal(t, c.coordinates, a.Coordinates, name)
		}
		assert.Equal(t, c.want, withheld, name)
	}
}

// busyHour returns the frames of ten 15-page warnings, each sent every 30 s for an hour.
func busyHour(t testing.TB) (camp Camp, frames []scheduler.Frame) {
	s := newSite(t, cells.DefaultRadio(), 0, false)
	s.Watch(func(f scheduler.Frame) { frames = append(frames, f) })
	for serial := range pws.SerialNumber(10) {
		s.write(0, scheduler.Warning{ID: pws.ID{MessageIdentifier: 4370, SerialNumber: serial}, Concurrent: true, Period: 30 * cells.Second}, strings.Repeat("x", 15*93))
	}
	s.AdvanceTo(hour)
	return s.camp, frames
}

func TestRepeatedFramesDoNotAllocate(t *testing.T) {
	camp, frames := busyHour(t)
	c := NewCell(camp, true, nil, func(Alert) {})
	var start cells.Time
	assert.Zero(t, testing.AllocsPerRun(1, func() {
		for _, f := range frames {
			c.Hear(start+f.At, f.Kind == scheduler.Paging, f.PDU)
		}
		start += 3 * 1280 * 1000
	}))
}

func BenchmarkCrowdForAnHour(b *testing.B) {
	camp, frames := busyHour(b)
	b.ReportAllocs()
	for b.Loop() {
		reached := 0
		c := NewCell(camp, true, nil, func(a Alert) { reached += a.Identities })
		for _, f := range frames {
			c.Hear(f.At, f.Kind == scheduler.Paging, f.PDU)
		}
		require.Equal(b, 10*Identities, reached)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(frames)), "ns/frame")
}
