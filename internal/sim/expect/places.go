package expect

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// sum is what has been found of one expectation, place by place and in any order.
type sum struct {
	ran, failing tally.Cells
	first        Verdict // that of the first place
	groups       map[cause]*group
}

// cause is what the places of a group have in common: why they fail a check, or else what they got.
type cause struct {
	key, why, got string
	late          bool
}

// group is the places that fail a check for one cause.
type group struct {
	first  Check // that of the latest place, or else of the first
	of     cells.Ref
	places tally.Cells
}

func (s *sum) add(places tally.Cells, v Verdict) {
	if s.ran.Merge(places); s.ran.First() == places.First() {
		s.first = v
	}
	if v.Status() == Failed {
		s.failing.Merge(places)
	}
	for _, c := range v.Checks {
		if c.OK {
			continue
		}
		key := cause{key: c.Key, why: c.Cause, late: c.late > 0}
		if c.Cause == "" && !key.late {
			key.got = c.Got
		}
		if s.groups[key] == nil {
			if s.groups == nil {
				s.groups = map[cause]*group{}
			}
			s.groups[key] = new(group)
		}
		g := s.groups[key]
		if g.places.Count == 0 || cmp.Or(cmp.Compare(g.first.late, c.late), places.First().Compare(g.of)) < 0 {
			g.first, g.of = c, places.First()
		}
		g.places.Merge(places)
	}
}

// Conclude judges each place that the listener followed to the end, and hands that to the Judge.
// If ctx ends first, the Judge's verdicts are not to be used.
func (l *Listener) Conclude(ctx context.Context) {
	for _, r := range l.records {
		if ctx.Err() != nil {
			return
		}
		var heard audience
		if r.ears != nil {
			heard = *r.ears[0].audiences[r.want.Filter]
		}
		if r.counted {
			r.passes = heard.broadcasts
		}
		v := l.verdict(r)
		for i, c := range v.Checks {
			if c.short && r.ears != nil {
				v.Checks[i].Cause = l.explain(r.want, r.ref, heard.fate)
			}
		}
		l.mu.Lock()
		l.sums[r.expectation].add(r.stands, v)
		l.mu.Unlock()
	}
}

// WholeNetwork is why one shard leaves an expectation to another.
const WholeNetwork = "it is about the whole network, which the shard of the first eNB runs for it"

// Verdicts gives one for every expectation, once the listeners have concluded. totals are those of the cells that ran.
func (j *Judge) Verdicts(totals []tally.Warning) (verdicts []Verdict) {
	broadcasts := map[scenario.Filter]int64{}
	for i := range totals {
		for _, filter := range scenario.FiltersOf(totals[i].ID) {
			broadcasts[filter] += totals[i].Broadcasts
		}
	}
	for i := range j.scenario.Expect {
		w, s := &j.scenario.Expect[i], &j.sums[i]
		var v Verdict
		switch total := w.RAT == scenario.LTE && w.Cells == nil; {
		case j.includes != nil && (total || moves(w)):
			v.Skip, v.Whole = WholeNetwork, true
		case total:
			judgeCount(&v, "broadcasts", w.Broadcasts, broadcasts[w.Filter])
		case s.ran.Count == 0:
			v.Skip = rats[w.RAT].elsewhere("cells")
		default:
			v = j.combine(w, s)
		}
		named := s.failing
		if named.Count == 0 && j.includes != nil {
			named = s.ran // a shard vouches only for its own
		}
		v.Place, v.Subject = w.Place, j.subject(w, named)
		verdicts = append(verdicts, v)
	}
	return verdicts
}

// maxGroups is how many causes a failure names.
const maxGroups = 4

// combine gives the verdict of all places. A check that fails in several has the first one's value, or the worst delay, and their number by cause.
func (j *Judge) combine(w *scenario.Air, s *sum) Verdict {
	all, groups := s.first, map[string][]*group{} // by key
	for _, g := range slices.SortedFunc(maps.Values(s.groups), func(a, b *group) int { return a.places.First().Compare(b.places.First()) }) {
		if groups[g.first.Key] = append(groups[g.first.Key], g); !slices.ContainsFunc(all.Checks, func(c Check) bool { return c.Key == g.first.Key }) {
			all.Checks = append(all.Checks, g.first)
		}
	}
	for i, c := range all.Checks {
		if list := groups[c.Key]; list != nil {
			all.Checks[i] = j.sumUp(w, list, s.ran.Count)
		}
	}
	return all
}

func (j *Judge) sumUp(w *scenario.Air, groups []*group, ran int) Check {
	c, total := groups[0].first, 0
	if ran == 1 {
		return c
	}
	for _, g := range groups {
		total += g.places.Count
	}
	_, kind := rats[w.RAT].places(j.scenario.Network, w, groups[0].places)
	share := fmt.Sprintf("%s of %s", words.Grouped(total), words.Plural(ran, kind))
	if len(groups) == 1 {
		c.Got += " in " + share
		return c
	}
	slices.SortStableFunc(groups, func(a, b *group) int { return b.places.Count - a.places.Count })
	if len(groups) > maxGroups { // a cause says more than one more value
		slices.SortStableFunc(groups, func(a, b *group) int { return min(1, len(b.first.Cause)) - min(1, len(a.first.Cause)) })
	}
	var causes []string
	for _, g := range groups[:min(len(groups), maxGroups)] {
		names, _ := rats[w.RAT].places(j.scenario.Network, w, tally.OneCell(g.places.First()))
		if total -= g.places.Count; g.places.Count > 1 {
			names = fmt.Sprintf("%s (first %s)", words.Grouped(g.places.Count), names)
		}
		causes = append(causes, strings.TrimSuffix(g.first.Got+" in "+names+", as "+g.first.Cause, ", as "))
	}
	if total > 0 {
		causes = append(causes, words.Grouped(total)+" more differ in other ways")
	}
	c.Got, c.Cause = "otherwise in "+share, strings.Join(causes, "; ")
	return c
}

// subject names an expectation by its places, or by only some of them.
func (j *Judge) subject(w *scenario.Air, only tally.Cells) string {
	text := "all cells together"
	if w.Handset != nil {
		text = "handset " + w.Handset.Name
	} else if len(w.Cells)+len(w.ServiceAreas) > 0 {
		text, _ = rats[w.RAT].places(j.scenario.Network, w, only)
	}
	if w.MessageID.Present {
		text += fmt.Sprint(" id ", w.MessageID.Value)
	}
	if w.Serial.Present {
		text += fmt.Sprint(" serial ", w.Serial.Value)
	}
	if w.From > 0 {
		text += fmt.Sprint(" from ", w.From)
	}
	if w.To < j.scenario.Duration {
		text += fmt.Sprint(" to ", w.To)
	}
	return text
}
