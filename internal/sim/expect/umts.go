package expect

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/sabp"
)

// umts judges an RNC, which runs whole in the shard of the first eNB.
type umts struct{}

func (umts) elsewhere(string) string { return "the RNC is in another shard" }

func (umts) listen(l *Listener, expectation int) {
	if l.includes != nil && !l.includes(0) {
		return
	}
	for i, area := range l.scenario.Expect[expectation].ServiceAreas {
		l.areas[area] = append(l.areas[area], l.newRecord(expectation, tally.OneCell(cells.Ref{Cell: i})))
	}
}

func (umts) places(n *scenario.Network, w *scenario.Air, only tally.Cells) (names, kind string) {
	if only.Count == 0 {
		names = n.RNC.Brief(n.RNC.IDs(w.ServiceAreas), 3)
	} else {
		names = only.Brief(func(place cells.Ref) string { return n.RNC.Label(n.RNC.Areas()[w.ServiceAreas[place.Cell]].SAI) })
	}
	return "service area " + names, "service area"
}

type listedArea = wire.ServiceArea

func (umts) answers(a *answers, v *Verdict, all *scenario.Answer) {
	w := &all.ServiceAreas
	for _, list := range []struct {
		role wire.Role
		want scenario.Want[[]sabp.SAI]
	}{{wire.Completed, w.Completed}, {wire.Failed, w.Failed}, {wire.Restarted, w.Restarted}} {
		judge(v, list.role.String(), list.want, words.Brief(list.want.Value, 8), func() (bool, string) {
			return a.sameAreas(list.want.Value, func(got listedArea) bool { return got.Role == list.role }, func(int, listedArea) bool { return true })
		})
	}
	judgePerArea(a, v, "counts", w.Counts, func(got listedArea) bool { return got.Count.Present }, func(want scenario.AreaCount, got listedArea) bool {
		return want.Info == got.Count.Value.Info && want.Broadcasts.Holds(int64(got.Count.Value.Broadcasts))
	})
	judgePerArea(a, v, "available", w.Available, func(got listedArea) bool { return got.Available.Present }, func(want scenario.Count, got listedArea) bool {
		return want.Holds(int64(got.Available.Value))
	})
	judgePerArea(a, v, "causes", w.Causes, func(got listedArea) bool { return got.Cause.Present }, func(want string, got listedArea) bool {
		return want == got.Cause.Value.String()
	})
	judge(v, "recovery", w.Recovery, w.Recovery.Value.String(), func() (bool, string) {
		return a.every(func(d *digest) bool { return d.Recovery.Present && d.Recovery.Value == w.Recovery.Value })
	})
}

func judgePerArea[T any](a *answers, v *Verdict, key string, w scenario.Want[[]scenario.PerArea[T]], listed func(listedArea) bool, holds func(T, listedArea) bool) {
	var ids []sabp.SAI
	var entries []string
	for _, entry := range w.Value {
		ids, entries = append(ids, entry.SAI), append(entries, fmt.Sprintf("%s %v", entry.SAI, entry.Value))
	}
	judge(v, key, w, words.Brief(entries, 8), func() (bool, string) {
		return a.sameAreas(ids, listed, func(i int, got listedArea) bool { return holds(w.Value[i].Value, got) })
	})
}

// sameAreas reports whether the answer lists exactly the wanted areas, and good holds of each with its index in want.
func (a *answers) sameAreas(want []sabp.SAI, listed func(listedArea) bool, good func(int, listedArea) bool) (bool, string) {
	if len(a.digests) == 0 || len(a.digests[0].ServiceAreas) == 0 {
		return false, a.describe()
	}
	left := make(map[sabp.SAI]int, len(want))
	for i, id := range want {
		left[id] = i
	}
	for _, got := range a.digests[0].ServiceAreas {
		if !listed(got) {
			continue
		}
		if i, wanted := left[got.SAI]; !wanted {
			return false, fmt.Sprintf("%s as well, in %s", got.SAI, a.describe())
		} else if !good(i, got) {
			return false, got.String()
		}
		delete(left, got.SAI)
	}
	if i := slices.IndexFunc(want, func(id sabp.SAI) bool { _, missing := left[id]; return missing }); i >= 0 {
		return false, fmt.Sprintf("no such entry for %s in %s", want[i], a.describe())
	}
	return true, ""
}

// refusesAll reports whether an SABP answer fails every area with this cause.
func refusesAll(d *wire.Digest, cause string) bool {
	return len(d.ServiceAreas) > 0 && !slices.ContainsFunc(d.ServiceAreas, func(a listedArea) bool {
		return !a.Cause.Present || a.Cause.Value.String() != cause
	})
}

// NeedsArea reports whether a service area's broadcasts must be produced.
func (l *Listener) NeedsArea(i int) bool { return l.areas[i] != nil }

// Broadcast implements observe.Sink.
func (l *Listener) Broadcast(b *rnc.Broadcast) {
	for _, r := range l.areas[b.Index] {
		if b.BMC == nil {
			r.umtsPage(b)
		} else {
			r.umtsMessage(b)
		}
	}
}

func (r *record) umtsPage(b *rnc.Broadcast) {
	if !r.heard(b.At, "paging", b.Warning) {
		return
	}
	r.pages++
	r.primaries++
	r.object("warning_type", b.WarningType.Present && b.WarningType.Value == r.want.WarningType.Value, func() string {
		if !b.WarningType.Present {
			return "none"
		}
		return fmt.Sprintf("%#04x", uint16(b.WarningType.Value))
	})
	r.object("security_info", bytes.Equal(b.SecurityInfo, r.want.SecurityInfo.Value), func() string { return BriefHex(b.SecurityInfo) })
}

func (r *record) umtsMessage(b *rnc.Broadcast) {
	w := r.want
	m, err := sabp.DecodeCBSMessage(b.BMC)
	r.decoded(b.At, err)
	if err != nil || !r.heard(b.At, "a CBS message", m.ID) {
		return
	}
	r.message(b.At, m.ID, m.DataCodingScheme, m.Data)
	if w.AreaText.Given && !bytes.Equal(b.BMC, r.read) {
		text, err := cbs.Decode(m.DataCodingScheme, m.Data)
		r.read = bytes.Clone(b.BMC)
		r.object("text", err == nil && text.Text == w.AreaText.Value, func() string {
			if err != nil {
				return err.Error()
			}
			return fmt.Sprintf("%q", text.Text)
		})
	}
}
