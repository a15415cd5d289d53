package probe_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/live/transport/transporttest"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

const (
	killsInArea = "kill-all-in-area kill-cells kill-emergency-areas kill-tracking-areas"
	kills       = killsInArea + " kill-all kill-all-one kill-discards kill-no-area kill-other-warning"
	replaces    = "replace-by-identifier replace-by-serial"
	// indicated are the scenarios that are owed an Error Indication.
	indicated = `all-errors-reported misordered missing-ie-reject refusal-changes-nothing repeated terminating-cause truncated
		undecodable-type unknown-ie-no-response unknown-ie-reject unknown-procedure-notify unknown-procedure-reject value-out-of-range`
	// brief is the timeout of an eNB that is meant to be silent.
	brief = 500 * time.Millisecond
)

func blindTo(p ap.ProcedureCode, ids ...ap.ProtocolIEID) func(*lab, []byte) []byte {
	return func(l *lab, pdu []byte) []byte {
		if is(pdu, p) {
			pdu = without(pdu, numbered(ids...))
		}
		return l.honest(pdu)
	}
}

// altering changes the answers of one type.
func altering[M s1ap.Message](change func(l *lab, m M)) func(*lab, []byte) []byte {
	return func(l *lab, pdu []byte) []byte {
		answer := l.honest(pdu)
		m, _ := s1ap.Decode(answer)
		if m, ok := m.(M); ok {
			change(l, m)
			return encode(m)
		}
		return answer
	}
}

func counting(count func(uint16) uint16) func(*lab, []byte) []byte {
	return altering(func(_ *lab, m *s1ap.KillResponse) {
		list := &m.BroadcastCancelledAreaList
		flat := slices.Collect(list.All)
		for i := range flat {
			flat[i].Broadcasts = count(flat[i].Broadcasts)
		}
		list.Cells, list.TAIs, list.EAIs = flat, nil, nil
	})
}

func twice(repeats func(answer []byte) bool) func(*lab, []byte) []byte {
	return func(l *lab, pdu []byte) []byte {
		answer := l.honest(pdu)
		if answer != nil && repeats(answer) {
			l.conn.Write(answer)
		}
		return answer
	}
}

var faults = []struct {
	name, fails string
	options     enb.Options
	behave      func(*lab, []byte) []byte
}{
	{name: "ignores the area of a warning", behave: blindTo(s1ap.ProcedureWriteReplaceWarning, 113),
		fails: replaces + " kill-all-one response write-cells write-emergency-areas write-tracking-areas"},
	{name: "ignores the area of a Kill", behave: blindTo(s1ap.ProcedureKill, 113), fails: killsInArea},
	{name: "ignores kill-all", behave: blindTo(s1ap.ProcedureKill, 191), fails: "kill-all kill-all-in-area kill-all-one"},
	{name: "ignores the concurrent indicator", fails: "concurrent kill-no-area", behave: func(l *lab, pdu []byte) []byte {
		m, _ := s1ap.Decode(pdu)
		if m, ok := m.(*s1ap.WriteReplaceWarningRequest); ok && m.ConcurrentWarningMessage {
			m.ConcurrentWarningMessage, m.NumberOfBroadcastsRequested = false, 9
			pdu = encode(m)
		}
		return l.honest(pdu)
	}},
	{name: "never replaces", fails: replaces, behave: func(l *lab, pdu []byte) []byte {
		m, _ := s1ap.Decode(pdu)
		if m, ok := m.(*s1ap.WriteReplaceWarningRequest); ok && !m.WarningAreaList.Everywhere() {
			m.ConcurrentWarningMessage = true
			pdu = encode(m)
		}
		return l.honest(pdu)
	}},
	{name: "refuses count 0 with period 0", fails: "cmas-count-0-period-0 etws-count-0-period-0", behave: func(l *lab, pdu []byte) []byte {
		m, _ := s1ap.Decode(pdu)
		if m, ok := m.(*s1ap.WriteReplaceWarningRequest); ok && m.RepetitionPeriod == 0 && m.NumberOfBroadcastsRequested == 0 {
			return encode(&s1ap.ErrorIndication{Cause: pws.Some(s1ap.CauseSemanticError)})
		}
		return l.honest(pdu)
	}},
	{name: "omits duplicates", fails: "duplicate", behave: func(l *lab, pdu []byte) []byte {
		answer := l.honest(pdu)
		switch m, _ := s1ap.Decode(answer); m := m.(type) {
		case *s1ap.KillResponse:
			delete(l.seen, m.ID)
		case *s1ap.WriteReplaceWarningResponse:
			if l.seen[m.ID] {
				return without(answer, numbered(120))
			}
			l.seen[m.ID] = true
		}
		return answer
	}},
	{name: "answers Kill and stops nothing", fails: kills, behave: func(l *lab, pdu []byte) []byte {
		m, _ := s1ap.Decode(pdu)
		if m, ok := m.(*s1ap.KillRequest); ok {
			return encode(&s1ap.KillResponse{ID: m.ID})
		}
		return l.honest(pdu)
	}},
	{name: "reports a Kill and stops nothing", fails: killsInArea + " kill-all kill-all-one kill-no-area kill-nothing", behave: func(l *lab, pdu []byte) []byte {
		if is(pdu, s1ap.ProcedureKill) {
			return enb.NewHost(enb.Options{}).Fork(l.ENB).Receive(l.now, pdu)
		}
		return l.honest(pdu)
	}},
	{name: "counts in kill-all", behave: counting(func(uint16) uint16 { return 1 }), fails: "kill-all kill-all-in-area kill-all-one"},
	{name: "overcounts", behave: counting(func(n uint16) uint16 { return min(n, 1) * 60000 }),
		fails: killsInArea + " kill-discards kill-no-area kill-other-warning concurrent refusal-changes-nothing " + replaces},
	{name: "passes over unknown IEs marked reject", fails: "all-errors-reported unknown-ie-failure-message unknown-ie-reject",
		behave: func(l *lab, pdu []byte) []byte {
			return l.honest(without(pdu, func(ie ap.RawIE) bool { return ie.ID >= 9000 && ie.Criticality == s1ap.Reject }))
		}},
	{name: "accepts misordered IEs", options: enb.Options{Lenient: true}, behave: (*lab).honest, fails: "misordered"},
	{name: "answers an Error Indication", fails: "faulty-error-indication", behave: func(l *lab, pdu []byte) []byte {
		if is(pdu, s1ap.ProcedureErrorIndication) {
			return encode(&s1ap.ErrorIndication{Cause: pws.Some(s1ap.CauseProtocolUnspecified)})
		}
		return l.honest(pdu)
	}},
	{name: "has one cause for all", fails: "misordered refusal-changes-nothing repeated terminating-cause",
		behave: altering(func(_ *lab, m *s1ap.ErrorIndication) { m.Cause = pws.Some(s1ap.CauseProtocolUnspecified) })},
	{name: "answers everything twice", behave: twice(func([]byte) bool { return true }), fails: "one-answer " + indicated},
	{name: "answers a warning twice", behave: twice(func(answer []byte) bool { return is(answer, s1ap.ProcedureWriteReplaceWarning) }), fails: "one-answer"},
	{name: "answers Kill twice", behave: twice(func(answer []byte) bool { return is(answer, s1ap.ProcedureKill) }),
		fails: "one-answer refusal-changes-nothing"},
	{name: "indicates each error twice", behave: twice(func(answer []byte) bool { return is(answer, s1ap.ProcedureErrorIndication) }), fails: indicated},
	{name: "indicates errors with no IE", fails: indicated,
		behave: altering(func(_ *lab, m *s1ap.ErrorIndication) { *m = s1ap.ErrorIndication{} })},
	{name: "copies another serial in kill-all", fails: "kill-all kill-all-in-area kill-all-one kill-nothing", behave: func(l *lab, pdu []byte) []byte {
		m, _ := s1ap.Decode(pdu)
		if m, ok := m.(*s1ap.KillRequest); ok && m.KillAllWarningMessages {
			m.SerialNumber = 0
			pdu = encode(m)
		}
		return l.honest(pdu)
	}},
	{name: "drops the link at a PDU that it cannot read", fails: "faulty-error-indication truncated undecodable-type",
		behave: func(l *lab, pdu []byte) []byte {
			if _, err := ap.Open(pdu, false); err != nil {
				l.redials = true
				l.conn.Close()
			}
			return l.honest(pdu)
		}},
}

func TestFaultyENBFailsTheRightScenarios(t *testing.T) {
	transporttest.NoLeaks(t)
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		for _, f := range faults {
			for shape, text := range map[string]string{"one cell": oneCell, "three cells": threeCells} {
				if url != "mem://test" && text == oneCell {
					continue
				}
				t.Run(f.name+"/"+shape, func(t *testing.T) {
					l := newLab(t, text, enb.Options{MaxWarnings: 4096, Lenient: f.options.Lenient})
					l.behave = f.behave
					run(t.Context(), t, n, url, probe.Options{Network: network(t, text).Network}, l.serve).fails(t, f.fails)
				})
			}
		}
	})
}

func TestAWrongPPIDIsNoticedOnce(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.behave, l.speaks = func(*lab, []byte) []byte { return nil }, new(*wire.S1AP)
	l.speaks.PPID = 0
	o := run(t.Context(), t, new(transport.Network), "sctp+udp://127.0.0.1:0", probe.Options{Timeout: 20 * time.Millisecond}, l.serve)
	assert.Equal(t, 1, strings.Count(o.notices, "PPID 0, and it must be 18"))
}

func TestENBThatNeverAnswersEndsTheRun(t *testing.T) {
	transporttest.NoLeaks(t)
	transporttest.Each(t, func(t *testing.T, n *transport.Network, url string) {
		l := newLab(t, oneCell, enb.Options{})
		l.behave = func(*lab, []byte) []byte { return nil }
		o := run(t.Context(), t, n, url, probe.Options{Timeout: 20 * time.Millisecond}, l.serve)
		o.fails(t, "first-warning")
		assert.Equal(t, []string{"s1-setup"}, o.with(expect.Passed))
		assert.Equal(t, "the run ended early: the node does not answer", o.skip(t, "faulty-error-indication"))
		assert.Contains(t, o.notices, "may still be on the air")
		assert.Contains(t, o.notices, "may lack the Write-Replace Warning procedure")
	})
}

func TestSilenceFailsOneScenario(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.behave = func(l *lab, pdu []byte) []byte {
		if answer := l.honest(pdu); !is(answer, s1ap.ProcedureErrorIndication) {
			return answer
		}
		return nil
	}
	o := l.test(t, probe.Options{Timeout: brief}, "truncated", "write-cells")
	o.fails(t, "truncated")
	assert.Contains(t, o.report(), "expected one, got no answer within 500ms")
	assert.Contains(t, o.with(expect.Passed), "write-cells")
}

func TestENBThatIsDeafToKillGetsAnotherBarrier(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.behave = func(l *lab, pdu []byte) []byte {
		if is(pdu, s1ap.ProcedureKill) {
			return nil
		}
		return l.honest(pdu)
	}
	o := l.test(t, probe.Options{Timeout: brief}, "kill-nothing", "concurrent", "10.5", "write-cells")
	o.fails(t, "kill-nothing")
	assert.Equal(t, []string{"s1-setup", "faulty-error-indication", "terminating-cause", "write-cells"}, o.with(expect.Passed))
	assert.Contains(t, o.skip(t, "concurrent"), "only Kill could show")
	assert.Contains(t, o.notices, "may still be on the air")
}

func TestENBThatLeavesForGoodEndsTheRun(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.behave = func(l *lab, pdu []byte) []byte {
		if is(pdu, 200) {
			l.conn.Close()
		}
		return l.honest(pdu)
	}
	o := l.test(t, probe.Options{Wait: brief}, "unknown-procedure", "write-cells")
	o.fails(t, "unknown-procedure-ignore")
	assert.Contains(t, o.report(), "got a dropped link")
	assert.Contains(t, o.skip(t, "write-cells"), "was not back within 500ms")
}

func TestFaultySetup(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.introduce = func(e *ap.Envelope) { e.IEs = slices.DeleteFunc(e.IEs, numbered(64)) }
	o := l.test(t, probe.Options{})
	o.fails(t, "s1-setup")
	assert.Contains(t, o.report(), "SupportedTAs")
	assert.Empty(t, o.with(expect.Passed))

	// A name that PrintableString forbids is a fault, but no reason to stop.
	l.introduce = func(e *ap.Envelope) {
		e.IEs = slices.DeleteFunc(e.IEs, numbered(60))
		e.IEs = slices.Insert(e.IEs, 1, ap.RawIE{ID: 60, Criticality: s1ap.Ignore, Value: []byte("\x01\x00a_b")})
	}
	o = l.test(t, probe.Options{}, "write-cells")
	o.fails(t, "s1-setup")
	assert.Equal(t, []string{"write-cells"}, o.with(expect.Passed))
}

func TestWithNoFileFaultsCannotHideInWhatIsLearnt(t *testing.T) {
	l := newLab(t, threeCells, enb.Options{})
	l.behave = blindTo(s1ap.ProcedureWriteReplaceWarning, 113)
	o := l.test(t, probe.Options{})
	o.fails(t, replaces+" kill-all-one response write-cells")
	assert.Contains(t, o.skip(t, "write-tracking-areas"), "in 2 tracking areas")

	l.behave = func(l *lab, pdu []byte) []byte { return without(l.honest(pdu), numbered(120)) }
	o = l.test(t, probe.Options{})
	o.fails(t, "first-warning")
	assert.Contains(t, o.skip(t, "write-no-area"), "named no cells")
	assert.Contains(t, o.with(expect.Passed), "truncated")
}

func TestAnswerAfterTheBarrierFailsTheRun(t *testing.T) {
	l, late := newLab(t, oneCell, enb.Options{}), false
	l.behave = func(l *lab, pdu []byte) []byte {
		if late = late || is(pdu, 200); late && is(pdu, s1ap.ProcedureKill) {
			late = false
			l.conn.Write(l.honest(pdu))
			return encode(&s1ap.ErrorIndication{Cause: pws.Some(s1ap.CauseProtocolUnspecified)})
		}
		return l.honest(pdu)
	}
	o := l.test(t, probe.Options{}, "unknown-procedure-ignore")
	o.fails(t, "one-answer")
	assert.Contains(t, o.report(), "Error Indication, when no answer was due")
}

func TestSilenceIsNoPassWithoutABarrier(t *testing.T) {
	l := newLab(t, oneCell, enb.Options{})
	l.behave = func(l *lab, pdu []byte) []byte {
		if is(pdu, s1ap.ProcedureWriteReplaceWarning) {
			return l.honest(pdu)
		}
		return nil
	}
	o := l.test(t, probe.Options{Timeout: brief}, "faulty-error-indication")
	assert.ErrorContains(t, o.err, "no verdict")
	assert.Contains(t, o.skip(t, "faulty-error-indication"), "cannot be told from its absence")
}
