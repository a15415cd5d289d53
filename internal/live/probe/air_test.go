package probe_test

import (
	"bytes"
	"context"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/probe"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/conform/conformtest"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/stretchr/testify/assert"
)

// mast is a lab with a radio. Its time goes on only as its frames are taken, so no verdict rests on the machine's speed.
type mast struct {
	*lab
	mu sync.Mutex
	// change is given each request, and spoil each datagram. A nil datagram is not sent.
	change, spoil func([]byte) []byte
}

func newMast(t *testing.T, text, radio string) *mast {
	same := func(b []byte) []byte { return b }
	m := &mast{lab: newLab(t, withRadio(text, radio), enb.Options{}), change: same, spoil: same}
	m.behave = func(l *lab, pdu []byte) []byte {
		m.mu.Lock()
		defer m.mu.Unlock()
		return l.Receive(l.now, m.change(pdu))
	}
	return m
}

func withRadio(network, radio string) string {
	if strings.Contains(network, "gnbs") {
		return "{nr_radio: {" + radio + "}, " + network[1:]
	}
	return "{radio: {" + radio + "}, " + network[1:]
}

func (m *mast) radiate(ctx context.Context, air chan<- macnet.Datagram) {
	var due [][]byte
	sender := macnet.NewSender(func(d []byte) { due = append(due, bytes.Clone(d)) })
	m.mu.Lock()
	for i := range m.Config().Cells {
		ref := cells.Ref{Cell: i}
		sender.Add(ref, &m.Config().Cells[i], m.Cell(i))
		m.Cell(i).Watch(func(f scheduler.Frame) { sender.Frame(&observe.Frame{Frame: f, Cell: ref}) })
	}
	m.mu.Unlock()
	for ctx.Err() == nil {
		m.mu.Lock()
		m.now++
		m.AdvanceTo(m.now)
		sender.AdvanceTo(m.now)
		m.mu.Unlock()
		for _, d := range due {
			if d = m.spoil(d); d != nil {
				select {
				case air <- macnet.Datagram{Payload: d}:
				case <-ctx.Done():
				}
			}
		}
		due = due[:0]
	}
}

func (m *mast) test(t *testing.T, o probe.Options, filters ...string) outcome {
	air := make(chan macnet.Datagram)
	o.Air, o.AirURL, o.Protocol = air, "udp://lab", m.protocol()
	return run(t.Context(), t, new(transport.Network), "mem://test", o, func(ctx context.Context, n *transport.Network, url string) {
		var radio sync.WaitGroup
		radio.Go(func() { m.radiate(ctx, air) })
		m.serve(ctx, n, url)
		radio.Wait()
	}, filters...)
}

// inFull requires that each scenario of 8.12.1 and 8.12.2 passed with nothing skipped, unless it takes hours.
func (o outcome) inFull(t *testing.T) {
	t.Helper()
	o.fails(t, "")
	var partly []string
	for _, r := range o.results {
		if r.Scenario.Conformance[0].Basis != scenario.Choice && (r.Count(expect.Skipped) > 0 || r.Count(expect.Passed) == 0) {
			partly = append(partly, r.Scenario.Name)
		}
	}
	var skips strings.Builder
	probe.Skips(&skips, o.results)
	assert.ElementsMatch(t, []string{"extended-period-repeats"}, partly, skips.String())
	assert.Contains(t, o.with(expect.Passed), "air-rules")
}

const srsRAN = "policy: carousel, copies: 2, paging_cycle: rf32, max_segment: 100, permanent: true, mapping: {sib10: 1, sib11: 2, sib12: 3}"

func TestEverySoundPolicyIsJudgedInFull(t *testing.T) {
	for _, c := range []struct{ network, radio string }{
		{threeCells, ""}, {threeCells, srsRAN}, {oneCell, "policy: carousel, tdd: sa1, nb: twoT, sfn_offset: 1000"},
		{threeCells, "paging_cycle: rf256, nb: oneSixteenthT, warning_periodicity: rf64, max_segment: 60, sfn_offset: random"},
		{threeCells, "policy: carousel, paging_cycle: rf256, warning_periodicity: rf64, max_segment: 60"},
		{oneCell, "si_window: ms40, other_si: [rf8, rf8]"},
	} {
		t.Run(c.radio, func(t *testing.T) {
			t.Parallel()
			m := newMast(t, c.network, c.radio)
			m.test(t, probe.Options{Network: network(t, c.network).Network}, "8.12.1", "8.12.2").inFull(t)
			assert.True(t, m.idle())
		})
	}
}

func TestTheAirOfErrorHandlingIsJudged(t *testing.T) {
	o := newMast(t, threeCells, srsRAN).test(t, probe.Options{}, "10.3.4.2", "10.3.6")
	o.fails(t, "")
	assert.Contains(t, o.with(expect.Passed), "refusal-changes-nothing")
	assert.NotContains(t, o.with(expect.Skipped), "refusal-changes-nothing")
}

func TestAFaultyENBFailsOnTheAir(t *testing.T) {
	for _, radio := range []string{"", srsRAN} {
		for _, fault := range conformtest.Faults() {
			t.Run(fault.Name, func(t *testing.T) {
				t.Parallel()
				m := newMast(t, threeCells, radio)
				m.change = fault.On(t)
				if o := m.test(t, probe.Options{}, fault.Fails, "write-no-area"); fault.Fails == "extended-period-repeats" {
					assert.Contains(t, o.skip(t, fault.Fails), "would take 3h")
				} else {
					assert.Contains(t, o.with(expect.Failed), fault.Fails)
				}
			})
		}
	}
}

func TestFaultsThatOnlyTheAirShows(t *testing.T) {
	writing := func(change func(*s1ap.WriteReplaceWarningRequest)) func(*mast) {
		return func(m *mast) {
			m.change = func(pdu []byte) []byte {
				decoded, _ := s1ap.Decode(pdu)
				if w, ok := decoded.(*s1ap.WriteReplaceWarningRequest); ok {
					change(w)
					return encode(w)
				}
				return pdu
			}
		}
	}
	for _, c := range []struct {
		fails, says string
		fault       func(*mast)
	}{
		{"etws-count-3-period-2", "too_many", writing(func(w *s1ap.WriteReplaceWarningRequest) { w.NumberOfBroadcastsRequested = 100 })},
		{"cmas-count-3-period-2", "too_few", writing(func(w *s1ap.WriteReplaceWarningRequest) { w.RepetitionPeriod = 1 })},
		{"etws-count-0-period-2", "silent: expected true", writing(func(w *s1ap.WriteReplaceWarningRequest) { w.NumberOfBroadcastsRequested++ })},
		{"coordinates", "coordinates: expected", writing(func(w *s1ap.WriteReplaceWarningRequest) { w.WarningAreaCoordinates = nil })},
		{"security-information", "security_info: expected", writing(func(w *s1ap.WriteReplaceWarningRequest) { w.WarningSecurityInfo = nil })},
		{"extended-period", "cancelled", writing(func(w *s1ap.WriteReplaceWarningRequest) { w.ExtendedRepetitionPeriod.Present = false })},
		{"kill-all-one", "after_stop", func(m *mast) {
			honest := m.behave
			m.behave = func(l *lab, pdu []byte) []byte {
				if decoded, _ := s1ap.Decode(pdu); is(pdu, s1ap.ProcedureKill) && decoded.(*s1ap.KillRequest).KillAllWarningMessages {
					m.mu.Lock()
					defer m.mu.Unlock()
					return enb.NewHost(enb.Options{}).Fork(l.ENB).Receive(l.now, pdu) // a copy answers, and the cells go on
				}
				return honest(l, pdu)
			}
		}},
		{"text", "air-not_paged", func(m *mast) {
			m.spoil = func(d []byte) []byte {
				if f, _, _ := pcapread.MAC(d); f.Channel == pcapread.PCCH && f.Radio.Value.SFN%2 == 1 {
					return nil
				}
				return d
			}
		}},
	} {
		for _, radio := range []string{"", srsRAN} {
			t.Run(c.says, func(t *testing.T) {
				t.Parallel()
				m := newMast(t, threeCells, radio)
				c.fault(m)
				o := m.test(t, probe.Options{}, c.fails)
				assert.Contains(t, o.with(expect.Failed), c.fails)
				assert.Contains(t, o.report(), c.says)
			})
		}
	}
}

func TestWithNoAirThereIsNoVerdict(t *testing.T) {
	for why, instead := range map[string][]byte{
		"mac_net_enable": nil,
		"datagrams that do not begin with mac-lte": []byte("GSMTAP"),
		"WRITE_SIB_PCAP": testtool.Hex(t, "6d61632d6c7465 010101 04 0019 01 00"),
	} {
		m := newMast(t, oneCell, "")
		m.spoil = func([]byte) []byte { return instead }
		o := m.test(t, probe.Options{Timeout: time.Second}, "8.12")
		assert.ErrorContains(t, o.err, why)
		assert.Empty(t, o.results)
	}
}

func TestACellThatIsNotHeardIsNotPassed(t *testing.T) {
	m := newMast(t, threeCells, "")
	m.spoil = func(d []byte) []byte {
		if f, _, _ := pcapread.MAC(d); f.Carrier == 1 {
			return nil
		}
		return d
	}
	o := m.test(t, probe.Options{}, "write-no-area")
	o.fails(t, "")
	var skips strings.Builder
	probe.Skips(&skips, o.results)
	assert.Contains(t, skips.String(), "no frames came from cell 9/5\n    write-no-area")
}
