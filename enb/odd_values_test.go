package enb_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sbcap"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

func idle(t *testing.T, o enb.Options) *enb.ENB {
	e, err := enb.New(station(3, func(i int, c *cells.Cell) { c.SFNOffset = cells.SFN(i) }), o)
	require.NoError(t, err)
	return e
}

func wire(t *testing.T, m s1ap.Message) []byte {
	pdu, err := s1ap.Append(nil, m)
	require.NoError(t, err)
	return pdu
}

func TestNewRefusesWhatS1SetupCannotCarry(t *testing.T) {
	for name, want := range map[string]string{"mast_4": "'_' is not allowed", strings.Repeat("a", 151): "1 to 150 characters"} {
		config := station(3, threeCells)
		config.Name = name
		_, err := enb.New(config, enb.Options{})
		assert.ErrorContains(t, err, want)
	}
	_, err := enb.New(cells.ENB{}, enb.Options{})
	assert.ErrorContains(t, err, "has no cell")
}

func TestSetupRequestOfAnUnvalidatedENB(t *testing.T) {
	assert.Equal(t, s1ap.DRX128, enb.SetupRequest(new(station(3, threeCells))).DefaultPagingDRX)
	_, err := s1ap.Append(nil, enb.SetupRequest(new(cells.ENB)))
	assert.ErrorContains(t, err, "SupportedTAs")
}

func TestIndexesOutOfRangeNameNoCell(t *testing.T) {
	e := idle(t, enb.Options{})
	assert.Empty(t, e.Fail(0, -1, 3))
	assert.Empty(t, e.Restart(0, -1, 3))
	assert.Len(t, e.Fail(0, 1, 3), 1)
	assert.Equal(t, []bool{false, true, false}, []bool{e.Cell(0).Failed(), e.Cell(1).Failed(), e.Cell(2).Failed()})
}

func TestIndicationsNeedTheirRelease(t *testing.T) {
	for release, want := range map[s1ap.Release][2]int{8: {0, 0}, 11: {0, 0}, 12: {0, 1}, 13: {1, 1}, 0: {1, 1}} {
		e := idle(t, enb.Options{Release: release})
		assert.Equal(t, want, [2]int{len(e.Fail(0)), len(e.Restart(0))}, "release %d", release)
	}
}

func TestARequestFromThePastActsAtThePresent(t *testing.T) {
	frames := func(present, arrival cells.Time) (all []scheduler.Frame) {
		e := idle(t, enb.Options{})
		e.Cell(1).Watch(func(f scheduler.Frame) { all = append(all, f) })
		e.AdvanceTo(present)
		e.Receive(arrival, wire(t, text(1, true)))
		e.AdvanceTo(arrival)
		e.AdvanceTo(present + 60*cells.Second)
		require.NotEmpty(t, all)
		return all
	}
	for _, present := range []cells.Time{0, 5000} {
		for _, past := range []cells.Time{present - 1, -7, math.MinInt64} {
			assert.Equal(t, frames(present, present), frames(present, past), "at %d, from %d", present, past)
		}
	}
}

func TestAdvancingToTheEndOfTime(t *testing.T) {
	for _, end := range []cells.Time{cells.Never, math.MaxInt64} {
		for _, watched := range []bool{false, true} {
			var broadcasts []int64
			e := idle(t, enb.Options{OnEnd: func(_ *cells.Cell, r scheduler.Record) { broadcasts = append(broadcasts, r.Broadcasts) }})
			if watched {
				e.Cell(1).Watch(func(scheduler.Frame) {})
			}
			e.Receive(0, wire(t, text(1, true)))
			e.AdvanceTo(end)
			assert.Equal(t, []int64{3, 3, 3}, broadcasts, "end %d, watched %v", int64(end), watched)
			assert.NotEmpty(t, e.Receive(end, wire(t, text(2, true))))
			assert.NotEmpty(t, e.Receive(end, wire(t, &s1ap.KillRequest{ID: id(2)})))
		}
	}
}

func TestZeroValuesWork(t *testing.T) {
	tai, id := cells.TAI{TAC: 7}, pws.ID{MessageIdentifier: 4352}
	for _, list := range []area.List{{}, {Cells: []cells.ECGI{{}}}, {TAIs: []cells.TAI{tai}}, {EAIs: []cells.EAI{1}}} {
		var m area.Match
		new(area.Index).Match(list, &m)
		assert.Empty(t, m.Cells)
		assert.False(t, m.Names(0))
		assert.Empty(t, new(area.Directory).ENBs(list))
		answer := new(enb.ENB).Receive(0, wire(t, &s1ap.WriteReplaceWarningRequest{ID: id, WarningAreaList: list}))
		assert.Equal(t, wire(t, &s1ap.WriteReplaceWarningResponse{ID: id}), answer)
	}
	assert.Empty(t, new(enb.ENB).Fail(0))
	assert.Empty(t, new(enb.ENB).Restart(0))
	assert.Empty(t, new(enb.ENB).RestartIndications())
	assert.Empty(t, new(enb.ENB).SetupRequest().SupportedTAs)
	assert.Empty(t, new(enb.Host).Fork(new(enb.ENB)).Config().Cells)

	network, err := cells.NewNetwork([]cells.ENB{station(3, threeCells)})
	require.NoError(t, err)
	request := wire(t, &s1ap.WriteReplaceWarningRequest{ID: id, WarningType: pws.Some[pws.WarningType](0x180)})
	assert.Equal(t, enb.NewHost(enb.Options{}).Add(network, 0).Receive(0, request), new(enb.Host).Add(network, 0).Receive(0, request))
}

func TestACellWithNoRadioHasTheDefaultOne(t *testing.T) {
	warning := scheduler.Warning{Type: pws.Some[pws.WarningType](0x180), Contents: []byte{1}, Broadcasts: 1}
	frames := func(r *cells.Radio) (all []scheduler.Frame) {
		var g scheduler.Group
		c := g.NewCell(&cells.Cell{Radio: r})
		c.Watch(func(f scheduler.Frame) { all = append(all, f) })
		require.Equal(t, scheduler.Started, c.Write(g.Prepare(&warning)))
		c.AdvanceTo(cells.Never)
		return all
	}
	assert.NotEmpty(t, frames(nil))
	assert.Equal(t, frames(new(cells.DefaultRadio())), frames(nil))
	assert.Equal(t, scheduler.PrimaryBound(new(cells.DefaultRadio())), scheduler.PrimaryBound(nil))
	assert.PanicsWithValue(t, "scheduler: NewCell needs valid radio settings, such as cells.DefaultRadio: si_window is 0 ms; RRC allows 1, 2, 5, 10, 15, 20 or 40",
		func() { frames(new(cells.Radio)) })

	var none scheduler.Cell
	none.AdvanceTo(cells.Second)
	assert.Equal(t, scheduler.Down, none.Write(new(scheduler.Group).Prepare(&warning)))
	assert.Equal(t, cells.Never, none.NextFrame())
	assert.Zero(t, none.Load())
}

func TestPlusVShowsTheFields(t *testing.T) {
	id := pws.ID{MessageIdentifier: 4352, SerialNumber: 1}
	for _, v := range []fmt.Stringer{&s1ap.WriteReplaceWarningRequest{ID: id}, s1ap.WriteReplaceWarningResponse{ID: id}, s1ap.KillRequest{ID: id},
		s1ap.KillResponse{ID: id}, sib.SIB10{ID: id}, sib.Segment{ID: id}, sib.Notification{ID: id}, scheduler.Warning{ID: id}, scheduler.Record{ID: id},
		&sbcap.WriteReplaceWarningRequest{Warning: sbcap.Warning{ID: id}}, sbcap.StopWarningRequest{Kill: sbcap.Kill{ID: id}},
		sbcap.StopWarningResponse{Response: sbcap.Response{ID: id}}, sbcap.WriteReplaceWarningIndication{ID: id}, sbcap.StopWarningIndication{ID: id}} {
		for _, field := range reflect.VisibleFields(reflect.Indirect(reflect.ValueOf(v)).Type()) {
			if !field.Anonymous && field.Name != "MessageIdentifier" && field.Name != "SerialNumber" {
				assert.Contains(t, fmt.Sprintf("%+v", v), field.Name+":")
			}
		}
		assert.Equal(t, "4352/0x0001 4352/0x0001", fmt.Sprintf("%v %s", v, v))
	}
	s := sib.SIB10{ID: id, WarningType: 384, SecurityInfo: []byte{0xab, 1}}
	assert.Equal(t, "{ID:4352/0x0001 WarningType:384 SecurityInfo:ab01 NR:false}", fmt.Sprintf("%+v", s))
	assert.Equal(t, "sib.SIB10{ID:pws.ID{MessageIdentifier:0x1100, SerialNumber:0x1}, WarningType:0x180, SecurityInfo:[]byte{0xab, 0x1}, NR:false}", fmt.Sprintf("%#v", s))
}
