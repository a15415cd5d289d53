package scheduler_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

func randomNetwork(t *testing.T, r *rand.Rand) *cells.Network {
	var enbs []cells.ENB
	for e := range uint32(2 + r.IntN(3)) {
		config := cells.ENB{ID: cells.GlobalENBID{PLMN: cells.PLMN{0x00, 0xf1, 0x10}, ENB: cells.ENBID{Value: 1 + e}}}
		for c := range uint32(1 + r.IntN(3)) {
			cell := *randomCellOf(r, false)
			cell.ECGI, cell.TAC = cells.ECGI{PLMN: config.ID.PLMN, Cell: config.ID.ENB.Cell(c)}, cells.TAC(r.IntN(3))
			cell.EAIs = []cells.EAI{cells.EAI(r.IntN(2)), cells.EAI(2 + r.IntN(3))}
			config.Cells = append(config.Cells, cell)
		}
		enbs = append(enbs, config)
	}
	n, err := cells.NewNetwork(enbs)
	require.NoError(t, err)
	return n
}

func randomArea(r *rand.Rand, some *cells.Cell) area.List {
	return pick(r, area.List{}, area.List{Cells: []cells.ECGI{some.ECGI}},
		area.List{TAIs: []cells.TAI{{PLMN: some.ECGI.PLMN, TAC: cells.TAC(r.IntN(3))}}},
		area.List{EAIs: []cells.EAI{cells.EAI(r.IntN(5)), cells.EAI(r.IntN(5))}})
}

func names(l area.List, c *cells.Cell) bool {
	return l.Everywhere() || slices.Contains(l.Cells, c.ECGI) || slices.Contains(l.TAIs, cells.TAI{PLMN: c.ECGI.PLMN, TAC: c.TAC}) ||
		slices.ContainsFunc(l.EAIs, func(e cells.EAI) bool { return slices.Contains(c.EAIs, e) })
}

// listedCells returns each cell in the responses, with its count.
func listedCells(t *testing.T, o fleet.Outcome) map[cells.ECGI]int64 {
	listed := map[cells.ECGI]int64{}
	for _, pdu := range o.Answers {
		m, err := s1ap.Decode(pdu)
		require.NoError(t, err)
		var results area.Results
		if kill, ok := m.(*s1ap.KillResponse); ok {
			results = kill.BroadcastCancelledAreaList
		} else {
			results = m.(*s1ap.WriteReplaceWarningResponse).BroadcastCompletedAreaList
		}
		for c := range results.All {
			listed[c.ECGI] = int64(c.Broadcasts)
		}
	}
	return listed
}

// The whole fast path, from S1AP bytes through unwatched cells to the totals, against a model in every cell.
func TestRandomNetworksMatchTheModel(t *testing.T) {
	for seed := range uint64(12) {
		r := testtool.Rand(seed, 4)
		network := randomNetwork(t, r)
		fast := fleet.New(fleet.Config{Network: network, Tally: true})
		var want tally.Tally
		counted := map[[2]any]tally.Counted{}
		add := func(c *cells.Cell, r scheduler.Record) {
			state := counted[[2]any{c, r.ID}]
			want.Add(c, &r, 0, &state)
			counted[[2]any{c, r.ID}] = state
		}
		var refs []cells.Ref
		var models []*model
		for e, config := range network.ENBs() {
			for c := range config.Cells {
				o := scheduler.Options{MaxWarnings: scheduler.DefaultMaxWarnings, OnEnd: add}
				refs, models = append(refs, cells.Ref{ENB: e, Cell: c}), append(models, newModel(&config.Cells[c], o, func(scheduler.Frame) {}))
			}
		}
		var sent []pws.ID
		for step := range 20 {
			some, listed := r.IntN(len(models)), map[cells.ECGI]int64{}
			list := randomArea(r, models[some].cell)
			var request s1ap.Message
			var apply func(*model) (int64, bool)
			switch kind := r.IntN(10); {
			case kind == 0:
				fast.Restart(fleet.Node(network, 0), refs[some:some+1])
				models[some].Restart()
			case kind < 3 && len(sent) > 0:
				target := pick(r, sent...)
				request = &s1ap.KillRequest{ID: target, WarningAreaList: list}
				apply = func(m *model) (int64, bool) { return m.Kill(target) }
			default:
				w := scheduler.Warning{ID: id(r.IntN(step + 1)), Concurrent: kind > 3, Contents: text(1 + r.IntN(1246)),
					Period: cells.Time(1+r.IntN(8)) * cells.Second, Broadcasts: uint16(1 + r.IntN(30))}
				if !w.Concurrent {
					w.Type = pws.Some[pws.WarningType](0x0180)
				} else if r.IntN(2) == 0 {
					w.Broadcasts = 0
				}
				sent = append(sent, w.ID)
				request = &s1ap.WriteReplaceWarningRequest{ID: w.ID, WarningAreaList: list, RepetitionPeriod: pws.Seconds(w.Period / cells.Second),
					NumberOfBroadcastsRequested: w.Broadcasts, WarningType: w.Type, DataCodingScheme: pws.Some(w.DataCodingScheme),
					WarningMessageContents: w.Contents, ConcurrentWarningMessage: w.Concurrent}
				apply = func(m *model) (int64, bool) { return 0, m.Write(&w) <= scheduler.Remembered }
			}
			for _, m := range models {
				if request != nil && names(list, m.cell) {
					if n, ok := apply(m); ok {
						listed[m.cell.ECGI] = n
					}
				}
			}
			if request != nil {
				got := listedCells(t, fast.Deliver(fleet.Request{PDU: must(s1ap.Append(nil, request)), Sent: fast.Now()}))
				require.Equal(t, listed, got, "seed %d, step %d", seed, step)
			}
			fast.AdvanceTo(fast.Now() + below(r, pick[cells.Time](r, 100, 3000, 60_000)))
			for _, m := range models {
				m.AdvanceTo(fast.Now())
			}
		}
		for _, m := range models {
			for record := range m.Warnings {
				add(m.cell, record)
			}
		}
		totals := fast.Finish()
		require.NotEmpty(t, totals)
		require.Equal(t, tally.Sum([]*tally.Tally{&want}), totals, "seed %d", seed)
	}
}
