package rnc

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/sabp"
	"github.com/enbsim/enbsim/pws"
)

// tick is the step of the model, which looks at every message at every one.
const tick = 500

type plain struct {
	*sabp.WriteReplace
	sent int
	rest cells.Time // until it may go again
}

func (p *plain) rank() int {
	return map[sabp.Category]int{sabp.CategoryHigh: -1, sabp.CategoryBackground: 1}[p.Category.Or(sabp.CategoryNormal)]
}

func (p *plain) load() (n int) {
	for n*int(p.RepetitionPeriod) < 8*(6+len(p.Content.Octets)) {
		n++
	}
	return n
}

type model struct {
	Area
	held []*plain
	down bool
	air  []string
}

func (m *model) broadcast(now cells.Time) {
	for again := !m.down; again; {
		slices.SortStableFunc(m.held, func(a, b *plain) int { return a.rank() - b.rank() })
		used, before := 0, len(m.held)
		for _, p := range m.held {
			if used += p.load(); used <= int(m.Capacity) && p.rest <= 0 {
				p.sent, p.rest = p.sent+1, cells.Time(p.RepetitionPeriod)*cells.Second
				m.air = append(m.air, fmt.Sprint(now, p.ID))
			}
		}
		m.held = slices.DeleteFunc(m.held, func(p *plain) bool { return p.sent > 0 && p.sent == int(p.NumberOfBroadcastsRequested) })
		again = len(m.held) < before
	}
}

func (m *model) find(id pws.MessageIdentifier, serial pws.SerialNumber) *plain {
	for _, p := range m.held {
		if p.MessageIdentifier == id && p.SerialNumber/16 == serial/16 {
			return p
		}
	}
	return nil
}

func (m *model) free(rank int) int {
	n := int(m.Capacity)
	for _, p := range m.held {
		if p.rank() <= rank {
			n -= p.load()
		}
	}
	return max(n, 0)
}

func (m *model) answer(request sabp.Message, o *sabp.Outcome) {
	fail := func(c sabp.Cause) { o.Failures = append(o.Failures, sabp.FailedArea{SAI: m.SAI, Cause: c}) }
	report := func(p *plain, serial pws.SerialNumber) {
		c := sabp.Count{SAI: m.SAI}
		if p != nil && p.SerialNumber == serial {
			c.Broadcasts = uint16(p.sent)
		} else if p != nil {
			c.Info = pws.Some(sabp.CountUnknown)
		}
		o.Counts = append(o.Counts, c)
	}
	drop := func(p *plain) { m.held = slices.DeleteFunc(m.held, func(q *plain) bool { return p == q }) }
	if m.down {
		fail(9)
		return
	}
	same := m.find(o.MessageIdentifier, o.SerialNumber)
	switch w := request.(type) {
	case *sabp.Reset:
		m.held, o.ServiceAreas = nil, append(o.ServiceAreas, m.SAI)
	case *sabp.LoadQuery:
		o.Loadings = append(o.Loadings, sabp.Loading{SAI: m.SAI, Available: sabp.Bandwidth(m.free(0))})
	case *sabp.Kill, *sabp.MessageStatusQuery:
		if same == nil {
			fail(2)
		} else if report(same, o.SerialNumber); request.Type().Procedure == sabp.ProcedureKill {
			drop(same)
		}
	case *sabp.WriteReplace:
		if serial := w.OldSerialNumber; serial.Present {
			old := m.find(w.MessageIdentifier, serial.Value)
			if old == nil {
				fail(2)
				return
			}
			report(old, serial.Value)
			drop(old)
		}
		switch p := (&plain{WriteReplace: w}); {
		case slices.Contains(m.held, same):
			fail(10)
		case p.load() > int(m.Capacity) || p.rank() < 1 && p.load() > m.free(p.rank()):
			fail(6)
		case len(m.held) == 4:
			fail(7)
		default:
			if !w.OldSerialNumber.Present {
				report(nil, 0)
			}
			m.held = append(m.held, p)
		}
	}
}

func drawRequest(t *rapid.T, areas []sabp.SAI) sabp.Message {
	serials := rapid.SampledFrom([]pws.SerialNumber{0x10, 0x11, 0x20, 0x30})
	target := sabp.Target{ServiceAreas: areas, ID: pws.ID{MessageIdentifier: pws.MessageIdentifier(rapid.IntRange(1, 2).Draw(t, "id")), SerialNumber: serials.Draw(t, "serial")}}
	switch rapid.IntRange(0, 11).Draw(t, "procedure") {
	case 7:
		return &sabp.Reset{Target: sabp.Target{ServiceAreas: areas}}
	case 6:
		return &sabp.LoadQuery{Target: sabp.Target{ServiceAreas: areas}}
	case 5:
		return &sabp.Kill{Target: target}
	case 3, 4:
		return &sabp.MessageStatusQuery{Target: target}
	}
	return &sabp.WriteReplace{Target: target, Content: pages(rapid.IntRange(1, 2).Draw(t, "pages")),
		OldSerialNumber:  pws.Optional[pws.SerialNumber]{Value: serials.Draw(t, "old"), Present: rapid.IntRange(0, 3).Draw(t, "replace") == 3},
		Category:         pws.Some(sabp.Category(rapid.IntRange(0, 3).Draw(t, "category"))),
		RepetitionPeriod: pws.Seconds(rapid.IntRange(1, 4).Draw(t, "period")), NumberOfBroadcastsRequested: uint16(rapid.IntRange(0, 6).Draw(t, "broadcasts"))}
}

// The watched area must send what the model does, and the other must count alike without sending.
func TestAgainstAPlainModel(t *testing.T) {
	testtool.Check(t, func(t *rapid.T) {
		n := network(t, 2, rapid.SampledFrom([]sabp.Bandwidth{800, 1500, 3000}).Draw(t, "capacity"))
		n.MaxMessages = 4
		models := []*model{{Area: n.areas[0]}, {Area: n.areas[1]}}
		var air []string
		var total int64
		r := New(n, Options{OnDecision: func(trace.Decision) {}, OnEnd: func(e Record) { total += e.Broadcasts },
			OnBroadcast: func(b *Broadcast) { air = append(air, fmt.Sprint(b.At, b.Warning)) }})
		r.Watch(0)
		var now cells.Time
		for range 80 {
			for range rapid.IntRange(0, 6).Draw(t, "ticks") {
				now += tick
				for _, m := range models {
					for _, p := range m.held {
						p.rest -= tick
					}
					m.broadcast(now)
				}
			}
			areas := rapid.SampledFrom([][]int{{0, 1}, {0}, {1}}).Draw(t, "areas")
			change := rapid.IntRange(0, 30).Draw(t, "change")
			switch {
			case change == 20:
				r.Fail(now, areas)
			case change > 26:
				r.Restart(now, areas, sabp.Recovery(change%2))
			default:
				request := drawRequest(t, n.IDs(areas))
				want := sabp.Outcome{ID: sabp.TargetOf(request).ID}
				for _, i := range areas {
					models[i].answer(request, &want)
				}
				require.Equal(t, encode(sabp.Respond(request, want)), r.Receive(now, encode(request)))
			}
			for _, i := range areas {
				m := models[i]
				if m.down = change == 20 || m.down && change <= 26; change > 26 && change%2 == 0 {
					m.held = nil
				}
				m.broadcast(now)
			}
		}
		require.Equal(t, models[0].air, air)
		for e := range r.Held {
			total += e.Broadcasts
		}
		require.EqualValues(t, len(models[0].air)+len(models[1].air), total)
	})
}
