package expect

import (
	"fmt"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// reach is how far one warning got among the handsets that an expectation is about.
type reach struct {
	id            pws.ID
	primary, text spread
	shown         string
	withheld      string
}

// spread is how many alerts of one kind there were, and how long it took until every handset had had one.
type spread struct {
	alerts int
	worst  cells.Time
}

func (r *record) population() int {
	if r.want.Handset != "" {
		return 1
	}
	return handset.Identities
}

func (r *record) reach(id pws.ID) *reach {
	for _, w := range r.reached {
		if w.id == id {
			return w
		}
	}
	r.reached = append(r.reached, &reach{id: id})
	return r.reached[len(r.reached)-1]
}

func (r *record) alert(a *observe.Alert) {
	if a.Name != r.want.Handset || !r.want.AboutHandsets() || !r.covers(a.At) || !r.want.Matches(a.ID) {
		return
	}
	w := r.reach(a.ID)
	if a.Withheld != "" {
		w.withheld = a.Withheld
		return
	}
	s := &w.primary
	if a.SIB != sib.Type10 {
		s, w.shown = &w.text, a.Text
	}
	if s.alerts < r.population() {
		s.worst = max(s.worst, a.Delay)
	}
	s.alerts += a.Identities
}

// within reports whether every warning reached every handset in time, in one of the ways given.
func (r *record) within(limit cells.Time, ways func(*reach) []spread) (bool, string) {
	if len(r.reached) == 0 {
		return false, "no such warning in the cell"
	}
	for _, w := range r.reached {
		best, most := cells.Never, 0
		for _, s := range ways(w) {
			if most = max(most, s.alerts); s.alerts >= r.population() {
				best = min(best, s.worst)
			}
		}
		switch {
		case best == cells.Never && w.withheld != "":
			return false, fmt.Sprintf("no alert for %s: %s", w.id, w.withheld)
		case best == cells.Never:
			return false, fmt.Sprintf("%s at only %d of %d handsets", w.id, most, r.population())
		case best > limit:
			return false, fmt.Sprintf("%s for %s at the slowest", best, w.id)
		}
	}
	return true, ""
}

func (r *record) judgeHandsets(v *Verdict) {
	want := r.want
	judge(v, "alerted_within", want.AlertedWithin, want.AlertedWithin.Value.String(), func() (bool, string) {
		return r.within(want.AlertedWithin.Value, func(w *reach) []spread { return []spread{w.primary, w.text} })
	})
	judge(v, "text_within", want.TextWithin, want.TextWithin.Value.String(), func() (bool, string) {
		return r.within(want.TextWithin.Value, func(w *reach) []spread { return []spread{w.text} })
	})
	judge(v, "text", want.Text, strconv.Quote(want.Text.Value), func() (bool, string) {
		var seen []string
		for _, w := range r.reached {
			switch {
			case w.text.alerts >= r.population() && w.shown == want.Text.Value:
				return true, ""
			case w.text.alerts >= r.population():
				seen = append(seen, strconv.Quote(w.shown))
			case w.text.alerts > 0:
				seen = append(seen, fmt.Sprintf("%q at only %d handsets", w.shown, w.text.alerts))
			case w.withheld != "":
				seen = append(seen, "nothing: "+w.withheld)
			}
		}
		return false, words.Brief(seen, 3)
	})
	judge(v, "alerts", want.Alerts, want.Alerts.Value.String(), func() (bool, string) {
		var fewest, most int64
		for _, w := range r.reached {
			n := max(w.primary.alerts, w.text.alerts)
			fewest, most = fewest+int64(n/r.population()), most+int64((n+r.population()-1)/r.population())
		}
		got := fmt.Sprint(fewest)
		if most > fewest {
			got = fmt.Sprintf("%d at some handsets and %d at others", fewest, most)
		}
		return want.Alerts.Value.Holds(fewest) && want.Alerts.Value.Holds(most), got
	})
}
