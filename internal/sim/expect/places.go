package expect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// count judges an expectation that asks only for the broadcasts of a whole run from
// the cells' own counts, because the frames of a large run would take far longer to make.
type count struct {
	want *scenario.Air
	// As want.Cells.
	broadcasts []int64
	fates      []fate
}

// Follows reports whether Ended and LeftOut have any use.
func (l *Listener) Follows() bool { return len(l.counts)+len(l.ears) > 0 }

// records returns one for the first cell that ran, and for each that fails.
func (c *count) records(includes func(enb int) bool) (all []*record, ran int) {
	for i, ref := range c.want.Cells {
		if includes != nil && !includes(ref.ENB) {
			continue
		}
		if ran++; ran == 1 || !c.want.Broadcasts.Value.Holds(c.broadcasts[i]) {
			all = append(all, &record{want: c.want, ref: ref, passes: c.broadcasts[i], fate: c.fates[i]})
		}
	}
	return all, ran
}

// WholeNetwork is why one shard leaves an expectation to another.
const WholeNetwork = "it is about the whole network, which the shard of the first eNB runs for it"

// Verdicts judges every expectation. totals are those of the cells that ran.
func (l *Listener) Verdicts(totals []tally.Warning) (verdicts []Verdict) {
	counts := l.counts
	for i := range l.scenario.Expect {
		w := &l.scenario.Expect[i]
		records, ran := l.records[i], len(l.records[i])
		if len(counts) > 0 && counts[0].want == w {
			records, ran = counts[0].records(l.includes)
			counts = counts[1:]
		}
		var v Verdict
		var failing []*record
		switch total := w.RAT == scenario.LTE && w.Cells == nil; {
		case l.includes != nil && (total || moves(w)):
			v.Skip, v.Whole = WholeNetwork, true
		case total:
			var sum int64
			for _, t := range totals {
				if w.Matches(t.ID) {
					sum += t.Broadcasts
				}
			}
			judgeCount(&v, "broadcasts", w.Broadcasts, sum)
		case ran == 0:
			v.Skip = rats[w.RAT].elsewhere("cells")
		default:
			v, failing = l.combine(w, records, ran)
		}
		v.Place, v.Subject = w.Place, l.subject(w, failing)
		verdicts = append(verdicts, v)
	}
	return verdicts
}

// group is the places that fail a check for one cause.
type group struct {
	first  Check
	places []*record
}

// maxGroups is how many causes a failure names.
const maxGroups = 4

// combine judges each place. A check that fails in several has the first one's value, and their number by cause.
func (l *Listener) combine(w *scenario.Air, records []*record, ran int) (all Verdict, failing []*record) {
	groups := map[string][]*group{} // by key
	for i, r := range records {
		v := l.verdict(r)
		if i == 0 {
			all = v
		}
		if v.Status() == Failed {
			failing = append(failing, r)
		}
		for _, c := range v.Checks {
			if c.OK {
				continue
			}
			if c.short && w.RAT == scenario.LTE {
				c.Cause = l.explain(w, r.ref, r.fate)
			}
			at := slices.IndexFunc(groups[c.Key], func(g *group) bool { return g.first.Cause == c.Cause && (c.Cause != "" || g.first.Got == c.Got) })
			if at < 0 && len(groups[c.Key]) <= 16*maxGroups {
				groups[c.Key] = append(groups[c.Key], &group{first: c})
			}
			g := groups[c.Key][(at+len(groups[c.Key]))%len(groups[c.Key])] // or the last, which takes all that are too varied
			if g.places = append(g.places, r); !slices.ContainsFunc(all.Checks, func(o Check) bool { return o.Key == c.Key }) {
				all.Checks = append(all.Checks, c)
			}
		}
	}
	for i, c := range all.Checks {
		if list := groups[c.Key]; list != nil {
			all.Checks[i] = l.sum(w, list, ran)
		}
	}
	return all, failing
}

func (l *Listener) sum(w *scenario.Air, groups []*group, ran int) Check {
	c, total := groups[0].first, 0
	if ran == 1 {
		return c
	}
	for _, g := range groups {
		total += len(g.places)
	}
	_, kind := rats[w.RAT].places(l.scenario.Network, w, groups[0].places)
	share := fmt.Sprintf("%s of %s", words.Grouped(total), words.Plural(ran, kind))
	if len(groups) == 1 {
		c.Got += " in " + share
		return c
	}
	groups = groups[:min(len(groups), 16*maxGroups)]
	slices.SortStableFunc(groups, func(a, b *group) int { return len(b.places) - len(a.places) })
	var causes []string
	for _, g := range groups[:min(len(groups), maxGroups)] {
		names, _ := rats[w.RAT].places(l.scenario.Network, w, g.places[:1])
		if total -= len(g.places); len(g.places) > 1 {
			names = fmt.Sprintf("%s (first %s)", words.Grouped(len(g.places)), names)
		}
		causes = append(causes, strings.TrimSuffix(g.first.Got+" in "+names+", as "+g.first.Cause, ", as "))
	}
	if total > 0 {
		causes = append(causes, words.Grouped(total)+" more differ in other ways")
	}
	c.Got, c.Cause = "otherwise in "+share, strings.Join(causes, "; ")
	return c
}

// subject names an expectation by its places, or by those that fail.
func (l *Listener) subject(w *scenario.Air, failing []*record) string {
	text := "all cells"
	if w.Handset != nil {
		text = "handset " + w.Handset.Name
	} else if len(w.Cells)+len(w.ServiceAreas) > 0 {
		text, _ = rats[w.RAT].places(l.scenario.Network, w, failing)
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
	if w.To < l.scenario.Duration {
		text += fmt.Sprint(" to ", w.To)
	}
	return text
}
