package probe_test

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/report/record"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// judged is every scenario that S1 can show, and so the only ones that may pass.
var judged = strings.Fields(`s1-setup all-errors-reported concurrent duplicate faulty-error-indication kill-nothing
	misordered missing-ie-ignore missing-ie-reject order-of-known-ies refusal-changes-nothing repeated response
	terminating-cause truncated undecodable-type unknown-area-form unknown-ie-failure-message unknown-ie-ignore
	unknown-ie-no-response unknown-ie-notify unknown-ie-reject unknown-procedure-ignore unknown-procedure-notify
	unknown-procedure-reject value-out-of-range write-cells write-emergency-areas write-no-area write-tracking-areas ` + kills + " " + replaces)

func (o outcome) passes(t *testing.T, withFile bool) {
	t.Helper()
	o.fails(t, "")
	want := slices.DeleteFunc(slices.Clone(judged), func(name string) bool { return !withFile && strings.Contains(name, "emergency") })
	assert.ElementsMatch(t, want, o.with(expect.Passed))
	assert.NotContains(t, o.notices, "still be on the air")
}

func TestWhatS1CannotShowIsSkippedWithItsReason(t *testing.T) {
	l := newLab(t, threeCells, enb.Options{})
	o := l.test(t, probe.Options{})
	o.passes(t, false)
	assert.True(t, l.idle())
	for name, why := range map[string]string{
		"text": "on the air", "cmas-count-0-period-0": "on the air", "restart": "cannot make a cell fail or restart",
		"kill-count-overflow": "would take 40h", "rule-05-cell-order": "choice of enbsim's own", "kill-emergency-areas": "--network",
	} {
		assert.Contains(t, o.skip(t, name), why)
	}
	for _, r := range o.results {
		if len(r.Scenario.Expect) > 0 {
			assert.NotZero(t, r.Count(expect.Skipped), r.Scenario.Name)
		}
	}
	var skips strings.Builder
	probe.Skips(&skips, o.results)
	assert.Contains(t, skips.String(), "  an MME cannot make a cell fail or restart\n    failure, restart\n")
	assert.Regexp(t, `^enbsim: .*real warnings.*lab eNB.*\nenbsim: listening on mem://test`, o.notices)
}

func TestOtherChoicesAndOtherTrafficPass(t *testing.T) {
	// An Initial UE Message, cut down to its eNB UE S1AP ID.
	initialUE := testtool.Hex(t, "000c4009 000001 0008 00 02 0001")
	l := newLab(t, threeCells, enb.Options{})
	l.behave = func(l *lab, pdu []byte) []byte {
		for _, other := range append(l.RestartIndications(), initialUE,
			encode(&s1ap.ENBConfigurationUpdate{SupportedTAs: l.SetupRequest().SupportedTAs}), encode(&s1ap.Reset{Cause: s1ap.CauseOMIntervention}),
			encode(&s1ap.ErrorIndication{ENBUEID: pws.Some[s1ap.UEID](1), Cause: pws.Some(s1ap.CauseSemanticError)})) {
			l.conn.Write(other)
		}
		backwards := func(r area.Results) (flat area.Results) {
			for c := range r.All {
				flat.Cells = slices.Insert(flat.Cells, 0, area.CellResult{ECGI: c.ECGI})
			}
			return flat
		}
		m, _ := s1ap.Decode(l.honest(pdu))
		switch m := m.(type) {
		case nil:
			return nil
		case *s1ap.WriteReplaceWarningResponse:
			m.BroadcastCompletedAreaList = backwards(m.BroadcastCompletedAreaList)
		case *s1ap.KillResponse:
			m.BroadcastCancelledAreaList = backwards(m.BroadcastCancelledAreaList)
		case *s1ap.ErrorIndication:
			if m.Cause.Value != s1ap.CauseAbstractSyntaxErrorFalselyConstructedMessage {
				m.Cause.Value = s1ap.CauseProtocolUnspecified
			}
		}
		return edit(encode(m), func(e *ap.Envelope) {
			e.IEs = append(e.IEs, ap.RawIE{ID: 9100, Criticality: s1ap.Ignore, Value: []byte{0}})
		})
	}
	l.test(t, probe.Options{Network: network(t, threeCells).Network}).passes(t, true)
}

func TestRestartInAScenarioRepeatsIt(t *testing.T) {
	l, restarted := newLab(t, oneCell, enb.Options{}), false
	l.behave = func(l *lab, pdu []byte) []byte {
		m, _ := s1ap.Decode(pdu)
		if m, ok := m.(*s1ap.KillRequest); ok && m.MessageIdentifier == 4370 && !restarted {
			restarted = true
			l.conn.Write(l.Restart(l.now)[0])
		}
		return l.honest(pdu)
	}
	o := l.test(t, probe.Options{}, "kill-no-area")
	o.fails(t, "")
	assert.Contains(t, o.notices, "runs once more")
	assert.Contains(t, o.with(expect.Passed), "kill-no-area")
}

func TestWhatTheENBSaysItLacksIsSkipped(t *testing.T) {
	l := newLab(t, threeCells, enb.Options{Release: 11})
	o := l.test(t, probe.Options{})
	o.fails(t, "")
	assert.Contains(t, o.skip(t, "kill-all"), "lacks kill-all")
	assert.Contains(t, o.with(expect.Passed), "kill-cells")
	assert.NotContains(t, o.notices, "still be on the air")

	// Release 8 has no Kill, and takes the period of 4096 that later releases forbid.
	o = newLab(t, threeCells, enb.Options{Release: 8}).test(t, probe.Options{})
	o.fails(t, "value-out-of-range")
	assert.Contains(t, o.skip(t, "kill-cells"), "lacks Kill Request")
	assert.Contains(t, o.with(expect.Passed), "write-cells")
}

func TestInterruptionStopsTheWarnings(t *testing.T) {
	transporttest.NoLeaks(t)
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		l := newLab(t, threeCells, enb.Options{})
		l.behave = func(l *lab, pdu []byte) []byte {
			m, _ := s1ap.Decode(pdu)
			if m, ok := m.(*s1ap.WriteReplaceWarningRequest); ok && m.MessageIdentifier == 4371 {
				interrupt()
			}
			return l.honest(pdu)
		}
		o := run(ctx, t, n, url, probe.Options{}, l.serve, "kill-all", "write-cells")
		o.fails(t, "")
		assert.True(t, l.idle())
		assert.Equal(t, []string{"s1-setup"}, o.with(expect.Passed))
		assert.Equal(t, "the run was interrupted", o.skip(t, "kill-all-in-area"))
	})
}

func TestOnlyAnENBOfTheFileIsTested(t *testing.T) {
	stranger := newLab(t, oneCell, enb.Options{})
	stranger.behave = func(*lab, []byte) []byte { t.Error("the stranger got a request"); return nil }
	o := stranger.test(t, probe.Options{Network: network(t, threeCells).Network, Wait: brief})
	assert.ErrorContains(t, o.err, "no eNB set up on mem://test within 500ms")
	assert.ErrorContains(t, o.err, "is not in the network file")

	moved := network(t, strings.Replace(oneCell, "tac: 99", "tac: 98", 1))
	assert.ErrorContains(t, stranger.test(t, probe.Options{Network: moved.Network}).err, "in tracking area 310-410/98, but the eNB supports only 310-410/99")
}

func TestWiresharkReadsTheRun(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.pcapng")
	recorder, err := record.Open(path, "", time.Now(), func() {})
	require.NoError(t, err)
	newLab(t, oneCell, enb.Options{}).test(t, probe.Options{Network: network(t, oneCell).Network, Sink: recorder}).passes(t, true)
	require.NoError(t, recorder.Commit())

	var broken []string
	serials, texts := map[string]bool{}, map[string]bool{}
	for _, row := range testtool.Tshark(t, path, "", "s1ap.procedureCode", "_ws.malformed", "s1ap.SerialNumber", "s1ap.WarningMessageContents.decoded_page") {
		if serials[row[2]], texts[strings.TrimRight(row[3], `\r`)] = true, true; row[1] != "" {
			broken = append(broken, row[0])
		}
	}
	// Only what faulty-error-indication, truncated, undecodable-type and value-out-of-range break on purpose.
	assert.Equal(t, []string{"15", "36", "", "36"}, broken)
	assert.True(t, texts["TEST"], texts)
	assert.Greater(t, len(serials), len(judged))
}

func TestRunThatJudgesNoScenarioIsNoPass(t *testing.T) {
	for filter, passed := range map[string][]string{
		"rule 9":                nil, // known before any eNB comes
		"emergency-areas":       {"s1-setup"},
		"cmas-count-0-period-0": {"s1-setup"},
	} {
		o := newLab(t, oneCell, enb.Options{}).test(t, probe.Options{}, filter)
		assert.ErrorContains(t, o.err, "no verdict", filter)
		assert.Equal(t, passed, o.with(expect.Passed), filter)
		assert.NotEmpty(t, o.with(expect.Skipped), filter)
	}
}

func TestRunThatEndsEarlyIsNoPass(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.behave = func(l *lab, pdu []byte) []byte {
		if is(pdu, 200) { // from now on the network file is wrong
			moved := l.SetupRequest().SupportedTAs
			moved[0].TAC++
			l.conn.Write(encode(&s1ap.ENBConfigurationUpdate{SupportedTAs: moved}))
		}
		return l.honest(pdu)
	}
	o := l.test(t, probe.Options{Network: network(t, oneCell).Network}, "unknown-procedure-ignore", "write-cells")
	assert.Equal(t, []string{"s1-setup", "unknown-procedure-ignore"}, o.with(expect.Passed))
	assert.ErrorContains(t, o.err, "the run ended early: the network file puts cell")
}
