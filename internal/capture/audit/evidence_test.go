package audit_test

import (
	"bytes"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// plainLab has fixed settings. Its first request is between 2 and 3 s.
func plainLab(history, fault string) *lab {
	l := newLab(testtool.Rand(5, 0), history, fault)
	l.cycle, l.period, l.window, l.nb, l.offset, l.places = 640, 160, 10, cells.OneT, 3000, [3]int{1, 2, 3}
	l.carousel, l.permanent, l.pageOnce, l.rotate = true, false, false, false
	return l
}

func (c capture) between(from, until cells.Time) capture {
	return c.only(func(_ *pcapread.Message, at cells.Time) bool { return at >= from && at < until })
}

func TestARuleThatLacksEvidenceIsNeitherPassedNorBroken(t *testing.T) {
	by := func(name string) func(capture) capture {
		return func(c capture) capture { return lossy[name](c, testtool.Rand(6, 0)) }
	}
	for _, c := range []struct {
		history, fault string
		change         func(capture) capture
		rule           audit.Rule
		reason         string
	}{
		{"cmas", "unlisted", by("with no SIB1"), audit.NotListed, "no SIB1"},
		{"cmas", "shifted", by("with no SIB1"), audit.OutsideWindow, "no SIB1"},
		{"cmas", "mbsfn", by("with no SIB2"), audit.OutsideWindow, "no SIB2"},
		{"cmas", "half paged", by("with no SIB2"), audit.NotPaged, "no SIB2"},
		{"cmas", "half paged", by("by a phone"), audit.NotPaged, "a phone"},
		{"cmas", "gap", by("by a phone"), audit.Segments, "a phone"},
		{"etws", "silent", by("with no SIBs"), audit.NotBroadcast, "no system information"},
		{"etws", "silent", by("with no answers"), audit.NotBroadcast, "the answer"},
		{"etws", "contents", by("with no requests"), audit.WrongContents, "no requests"},
		{"etws", "wrong flag", func(c capture) capture { return c.between(5000, cells.Never) }, audit.NotPaged, "starts after"},
		{"etws", "silent", func(c capture) capture { return c.between(0, 4500) }, audit.NotBroadcast, "ends too early"},
		{"etws", "short", func(c capture) capture { return c.between(0, 30_000) }, audit.TooFew, "ends too early"},
		{"etws", "", func(c capture) capture { return c.between(0, 2400) }, audit.Late, "ends too early"},
		{"etws", "long", func(c capture) capture { return c.between(0, 36_500) }, audit.TooMany, "ends too early"},
		{"etws", "short", func(c capture) capture { return append(c.between(0, 20_000), c.between(23_000, cells.Never)...) }, audit.TooFew, "lacks about 3s"},
	} {
		v := c.change(plainLab(c.history, c.fault).run()).audit(audit.Options{}).Cells[0].Verdicts.Of(c.rule)
		assert.Equal(t, expect.Skipped, v.Status, "%s, %s", c.fault, c.reason)
		assert.Contains(t, v.Reason, c.reason, c.fault)
		assert.False(t, v.Idle)
	}
}

func TestALossAtAnUnknownPlaceLeavesOnlyWhatWasSeen(t *testing.T) {
	for fault, want := range map[string][]audit.Rule{"short": nil, "half paged": nil, "silent": nil, "contents": {audit.WrongContents}, "long": {audit.TooMany}} {
		a := audit.New(audit.Options{})
		plainLab("etws", fault).run().feed(a)
		a.Lost("a frame was lost")
		assert.Equal(t, want, violations(a.Result()), fault)
	}
}

// A simulated radio starts at SFN 0, and may have a warning from its configuration.
func TestACellThatNeverPagesIsJudgedIfItsStartWasCaptured(t *testing.T) {
	l := plainLab("etws", "wrong flag")
	l.offset, l.steps[0].at = 0, -200
	quiet := l.run().only(func(m *pcapread.Message, _ cells.Time) bool { return m.Channel == pcapread.BCCH }).between(0, 20_000)
	assert.Equal(t, []audit.Rule{audit.NotPaged}, violations(quiet.audit(audit.Options{})))

	late := quiet.between(3000, cells.Never).audit(audit.Options{})
	require.Len(t, late.Cells[0].Findings, 1)
	assert.Equal(t, audit.NoFlag, late.Cells[0].Findings[0].Rule)
	assert.Zero(t, late.Violations())
}

func TestAFindingNamesItsFirstFrameAndCountsTheRest(t *testing.T) {
	whole := plainLab("etws", "big").run()
	large := whole.only(func(m *pcapread.Message, _ cells.Time) bool { return m.Channel == pcapread.BCCH && len(m.PDU) > 330 })
	found := whole.audit(audit.Options{}).Cells[0].Findings
	require.Len(t, found, 1)
	assert.Equal(t, audit.Place{Source: 1, Frame: large[0].Frame}, found[0].Place)
	assert.Equal(t, len(large), found[0].Count)
	assert.Equal(t, "TS 36.331 5.2.1.1", found[0].Clause)
}

func TestEmergencyAreasNeedTheNetwork(t *testing.T) {
	l := plainLab("etws", "stray")
	l.steps[0].Message.(*s1ap.WriteReplaceWarningRequest).WarningAreaList = area.List{EAIs: []cells.EAI{0x130001}}
	assert.Contains(t, l.run().audit(audit.Options{}).Cells[1].Verdicts.Of(audit.WrongArea).Reason, "--network")

	n, err := scenario.ParseNetwork("n.yaml", []byte("plmn: 001-01\nenbs: [{id: 411, cells: [{id: 1, tac: 7, eais: [130001]}, {id: 2, tac: 8}]}]"))
	require.NoError(t, err)
	got := l.run().audit(audit.Options{Network: n.Network})
	assert.Equal(t, expect.Passed, got.Cells[0].Verdicts.Of(audit.WrongArea).Status)
	assert.Equal(t, expect.Failed, got.Cells[1].Verdicts.Of(audit.WrongArea).Status)
}

func TestARequestIsNotHeldAgainstAnotherENB(t *testing.T) {
	own, other := plainLab("etws", ""), plainLab("etws", "")
	other.enb = 900
	foreign := other.run().only(isAir).each(func(m *pcapread.Message) { m.Carrier += 2 })
	got := slices.Concat(own.run(), foreign).sorted().audit(audit.Options{})
	require.Len(t, got.Cells, 4)
	assert.Empty(t, violations(got))
	assert.Equal(t, "its request is not in the capture", got.Cells[2].Verdicts.Of(audit.WrongArea).Reason)
}

func TestTheFilesOfASplitCaptureAreOneCell(t *testing.T) {
	a := audit.New(audit.Options{})
	for _, m := range plainLab("etws", "short").run() {
		a.Add(int(m.Time.Sub(origin)/(7*time.Second)), &m)
	}
	got := a.Result()
	assert.Len(t, got.Cells, 2)
	assert.Equal(t, []audit.Rule{audit.TooFew}, violations(got))
}

func TestAskingAlongTheWayChangesNothing(t *testing.T) {
	for _, fault := range []string{"", "ghost", "half paged"} {
		whole, a := plainLab("kill", fault).run(), audit.New(audit.Options{})
		want := whole.audit(audit.Options{})
		for part := range slices.Chunk(whole, 97) {
			part.feed(a)
			assert.Subset(t, violations(want), violations(a.SoFar()))
		}
		assert.Equal(t, want, a.Result(), fault)
	}
}

// The figures are worked out from broadcast rules 8 and 10: pages from 9 to 1279 ms, SIB10 every 160 ms from 20 ms, and the text at 1320 ms.
func TestHandsetsDelays(t *testing.T) {
	s, err := scenario.Parse(nil, "quake.yaml", []byte(`
network: {plmn: 001-01, enbs: [{id: 1, cells: [{id: 1, tac: 7}]}]}
duration: 40s
steps: [{write_replace: {message_id: earthquake, serial: 0x3000, warning_type: earthquake, period: 10s, broadcasts: 3, text: Take cover.}}]`))
	require.NoError(t, err)
	w := read(t, audit.Options{Network: s.Network.Network}, recorded(t, s)).Cells[0].Warnings[0]
	assert.Equal(t, [2]int{9, 3}, [2]int{w.Primary.Passes, w.Text.Passes})
	assert.Equal(t, [3]cells.Time{180, 1300, 1320}, [3]cells.Time{w.Primary.Delays.Percentile(0), w.Primary.Delays.Percentile(100), w.Text.Delays.Percentile(100)})
	assert.Equal(t, time.Unix(21, 320e6).UTC(), w.Text.LastTime)
}

func TestContentsThatNoPhoneShowsAreANote(t *testing.T) {
	l := plainLab("etws", "")
	l.steps[0].Message.(*s1ap.WriteReplaceWarningRequest).WarningMessageContents = []byte("plain text")
	c := l.run().audit(audit.Options{}).Cells[0]
	require.Len(t, c.Findings, 1)
	assert.Equal(t, audit.Rule("not_cb_data"), c.Findings[0].Rule)
	assert.Equal(t, audit.Note, c.Findings[0].Level)
	assert.False(t, c.Warnings[0].Text.Text.Present)
}

// rounds feeds a short history again and again, each time with new serial numbers and one turn of the SFN later.
func rounds(a *audit.Auditor, from, to int) {
	l := plainLab("etws", "")
	l.cycle, l.copies, l.end, l.steps = 320, 1, 1500, l.steps[:1]
	request := l.steps[0].Message.(*s1ap.WriteReplaceWarningRequest)
	l.steps[0].at = 100
	for n := from; n < to; n++ {
		request.SerialNumber = pws.SerialNumber(n)
		l.run().each(func(m *pcapread.Message) { m.Time = m.Time.Add(time.Duration(n) * 10240 * time.Millisecond) }).feed(a)
	}
}

func TestMemoryDoesNotGrowWithTheCapture(t *testing.T) {
	heap := func() uint64 {
		var m runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&m)
		return m.HeapAlloc
	}
	a, empty := audit.New(audit.Options{}), heap()
	rounds(a, 0, 2200)
	short := heap() - empty
	rounds(a, 2200, 4500)
	assert.Less(t, float64(heap()-empty), 1.25*float64(short))
	c := a.Result().Cells[0]
	assert.Equal(t, 4500, len(c.Warnings)+c.Omitted)
}

// FuzzDamage changes octets, frame numbers and timestamps of a sound capture.
func FuzzDamage(f *testing.F) {
	whole := plainLab("kill", "").run().between(1900, 5000)
	f.Add([]byte{})
	for i := range uint64(40) {
		r := testtool.Rand(7, i)
		edits := make([]byte, 1000)
		for i := range edits {
			edits[i] = byte(r.Uint32())
		}
		f.Add(edits)
	}
	f.Fuzz(func(t *testing.T, edits []byte) {
		c := slices.Clone(whole)
		for ; len(edits) >= 5; edits = edits[5:] {
			switch m, at, by := &c[(int(edits[0])<<8|int(edits[1]))%len(c)], int(edits[3]), edits[4]; edits[2] % 6 {
			case 0:
				m.Time = m.Time.Add(time.Duration(int8(by)) << (at % 56))
			case 1:
				m.Radio.Value.SFN, m.Radio.Present = cells.SFN(by)*4, at > 20
			case 2:
				m.Channel, m.Protocol, m.Phone = pcapread.Channel(by%3), wire.S1AP, at < 40
			default:
				m.PDU = bytes.Clone(m.PDU)
				m.PDU[at%len(m.PDU)] ^= by
			}
		}
		for _, cell := range c.audit(audit.Options{Frame: func(*audit.Frame) {}}).Cells {
			require.Len(t, cell.Verdicts, len(audit.Rules()))
		}
	})
}
