package area_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
)

var plmns = []cells.PLMN{{0x00, 0xf1, 0x10}, {0x00, 0x01, 0x10}, {0x99, 0x99, 0x99}}

func randomNetwork(t *testing.T, r *rand.Rand) *cells.Network {
	var enbs []cells.ENB
	for _, i := range r.Perm(6)[:4] {
		e := cells.ENB{ID: cells.GlobalENBID{PLMN: plmns[i%2], ENB: cells.ENBID{Value: uint32(i / 2)}}}
		for _, local := range r.Perm(6)[:1+r.IntN(6)] {
			c := cells.Cell{ECGI: cells.ECGI{PLMN: e.ID.PLMN, Cell: e.ID.ENB.Cell(uint32(local))}, TAC: -cells.TAC(r.IntN(4)), OtherPLMNs: plmns[2 : 2+r.IntN(2)]}
			for _, eai := range r.Perm(6)[:r.IntN(3)] {
				c.EAIs = append(c.EAIs, -cells.EAI(eai)&cells.MaxEAI)
			}
			e.Cells = append(e.Cells, c)
		}
		enbs = append(enbs, e)
	}
	n, err := cells.NewNetwork(enbs)
	require.NoError(t, err)
	return n
}

// randomList returns a list, and its distinct entries in order as lists of one.
func randomList(r *rand.Rand) (l area.List, entries []area.List) {
	form := r.IntN(3)
	for range r.IntN(20) {
		switch p := plmns[r.IntN(3)]; form {
		case 0:
			id := cells.ECGI{PLMN: p, Cell: cells.CellIdentity(r.IntN(3)<<8 | r.IntN(7))}
			if !slices.Contains(l.Cells, id) {
				entries = append(entries, area.List{Cells: []cells.ECGI{id}})
			}
			l.Cells = append(l.Cells, id)
		case 1:
			tai := cells.TAI{PLMN: p, TAC: -cells.TAC(r.IntN(5))}
			if !slices.Contains(l.TAIs, tai) {
				entries = append(entries, area.List{TAIs: []cells.TAI{tai}})
			}
			l.TAIs = append(l.TAIs, tai)
		default:
			eai := -cells.EAI(r.IntN(7)) & cells.MaxEAI
			if !slices.Contains(l.EAIs, eai) {
				entries = append(entries, area.List{EAIs: []cells.EAI{eai}})
			}
			l.EAIs = append(l.EAIs, eai)
		}
	}
	if entries == nil {
		entries = []area.List{{}}
	}
	return l, entries
}

func names(entry area.List, c cells.Cell) bool {
	switch {
	case entry.Cells != nil:
		return entry.Cells[0] == c.ECGI
	case entry.TAIs != nil:
		return entry.TAIs[0].TAC == c.TAC && slices.Contains(c.PLMNs(), entry.TAIs[0].PLMN)
	case entry.EAIs != nil:
		return slices.Contains(c.EAIs, entry.EAIs[0])
	}
	return true
}

// naive tries every entry on every cell.
func naive(e *cells.ENB, entries []area.List, outcomes []area.Outcome) (named []int, via map[int]area.List, results area.Results) {
	via = map[int]area.List{}
	for _, entry := range entries {
		var own []area.CellResult
		for i, c := range e.Cells {
			if !names(entry, c) {
				continue
			}
			if !slices.Contains(named, i) {
				named, via[i] = append(named, i), entry
			}
			if outcomes[i].Reported {
				own = append(own, area.CellResult{ECGI: c.ECGI, Broadcasts: outcomes[i].Broadcasts})
			}
		}
		switch {
		case own == nil:
		case entry.TAIs != nil:
			results.TAIs = append(results.TAIs, area.TAIResult{TAI: entry.TAIs[0], Cells: own})
		case entry.EAIs != nil:
			results.EAIs = append(results.EAIs, area.EAIResult{EAI: entry.EAIs[0], Cells: own})
		default:
			results.Cells = append(results.Cells, own...)
		}
	}
	return named, via, results
}

func orNil[T any](s []T) []T { return append([]T(nil), s...) }

func TestIndexesMatchTheNaiveSearch(t *testing.T) {
	var m area.Match
	for seed := range uint64(200) {
		r := testtool.Rand(seed, 0)
		n := randomNetwork(t, r)
		directory := area.NewDirectory(n)
		var indexes []area.Index
		for i := range n.ENBs() {
			indexes = append(indexes, area.NewIndex(&n.ENBs()[i]))
		}
		for range 20 {
			list, entries := randomList(r)
			concerned, query := []int{}, area.NewQuery(list)
			for i, e := range n.ENBs() {
				outcomes := make([]area.Outcome, len(e.Cells))
				for c := range outcomes {
					outcomes[c] = area.Outcome{Reported: r.IntN(4) > 0, Broadcasts: uint16(r.Uint32())}
				}
				named, via, want := naive(&e, entries, outcomes)
				if seed%2 == 0 {
					indexes[i].Match(list, &m)
				} else {
					indexes[i].Lookup(query, &m)
				}
				require.Equal(t, named, orNil(m.Cells), "seed %d", seed)
				got := m.Results(outcomes)
				require.Equal(t, want, area.Results{Cells: orNil(got.Cells), TAIs: orNil(got.TAIs), EAIs: orNil(got.EAIs)}, "seed %d", seed)
				require.Equal(t, got.Empty(), slices.Collect(got.All) == nil)
				for c := range e.Cells {
					require.Equal(t, slices.Contains(named, c), m.Names(c), "seed %d", seed)
					require.Equal(t, via[c], m.Via(c), "seed %d", seed)
				}
				if named != nil {
					concerned = append(concerned, i)
				}
			}
			require.Equal(t, concerned, directory.ENBs(list), "seed %d", seed)
		}
	}
}
