package expect

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// reach is how far one request got among the handsets that an expectation is about.
type reach struct {
	id      pws.ID
	request *Request // nil if no step in the window asked for it, as with a reload
	repeats bool     // an earlier step asked for the same
	cell    cells.Ref
	fate    fate

	primary, text   spread
	shown, withheld string
}

// spread is how many alerts of one kind there were, and how long it took until every handset had had one.
type spread struct {
	alerts int
	worst  cells.Time
}

func (r *record) population() int {
	if r.want.Handset != nil {
		return 1
	}
	return handset.Identities
}

// handset returns the name of the one that the expectation is about, or "" for the crowd.
func (r *record) handset() string {
	if r.want.Handset == nil {
		return ""
	}
	return r.want.Handset.Name
}

func (r *record) owe(w *reach) *reach {
	if r.byID == nil {
		r.byID = map[pws.ID][]*reach{}
	}
	if _, known := r.byID[w.id]; !known {
		for _, e := range r.ears {
			e.owers[w.id] = append(e.owers[w.id], r)
		}
	}
	r.reached, r.byID[w.id] = append(r.reached, w), append(r.byID[w.id], w)
	return w
}

// owes reports whether an alert for a warning is owed from this instant on. A trigger is for no user's eyes.
func (r *record) owes(at cells.Time, id pws.ID) bool {
	return r.want.AboutHandsets() && r.covers(at) && r.want.Matches(id) && id.MessageIdentifier != cbs.GeoFencingTrigger
}

// present reports whether the expectation's handsets are in a cell at some time from this one on.
func (r *record) present(ref cells.Ref, from cells.Time) bool {
	return r.want.Handset == nil || slices.ContainsFunc(r.want.Handset.Stays, func(s scenario.Stay) bool {
		return s.Cell == ref && from < s.Profile.Leaves.Or(cells.Never)
	})
}

// asked takes a request that names a cell, and the one before it there. One that repeats another within window is met by the alerts for that.
func (r *record) asked(q, before *Request, ref cells.Ref, window cells.Time) {
	id := q.Write.ID
	if at, owed := r.owed[q.Gist]; owed && q.At-at < window || !r.owes(q.At, id) || !r.present(ref, q.At) {
		return
	}
	if r.owe(&reach{id: id, request: q, repeats: before != nil && before.Gist == q.Gist, cell: ref}); r.owed == nil {
		r.owed = map[string]cells.Time{}
	}
	r.owed[q.Gist] = q.At
}

func (r *record) befall(id pws.ID, f fate) {
	all := r.byID[id]
	if len(all) == 0 {
		return
	}
	switch w := all[len(all)-1]; {
	case f == duplicate && w.repeats && w.fate == unheard && w.primary.alerts+w.text.alerts == 0:
		// The same warning is on the air already, so this request owes nothing.
		r.byID[id], r.reached = all[:len(all)-1], slices.DeleteFunc(r.reached, func(o *reach) bool { return o == w })
		delete(r.owed, w.request.Gist)
	case f != duplicate || len(all) > 1 && w.primary.alerts+w.text.alerts == 0:
		w.fate.note(f)
	}
}

// started takes a warning that a cell starts, which no step may have asked for.
func (r *record) started(at cells.Time, ref cells.Ref, id pws.ID) {
	if all := r.byID[id]; len(all) > 0 {
		all[len(all)-1].repeats = false
	} else if r.owes(at, id) && r.present(ref, at) {
		r.owe(&reach{id: id, cell: ref})
	}
}

func (w *reach) spread(a *observe.Alert) *spread {
	if a.SIB == sib.Type10 {
		return &w.primary
	}
	return &w.text
}

// carries reports whether the request had this notification.
func (w *reach) carries(a *observe.Alert) bool {
	if w.request == nil {
		return true
	} else if a.SIB == sib.Type10 {
		return w.request.Write.WarningType == pws.Some(a.WarningType)
	}
	return bytes.Equal(w.request.Write.WarningMessageContents, a.Contents)
}

func (r *record) alert(a *observe.Alert) {
	if !r.owes(a.At, a.ID) {
		return
	}
	// It answers the first request that still lacks it, or else the last that had it.
	var w *reach
	for _, candidate := range r.byID[a.ID] {
		if candidate.carries(a) && (w == nil || w.spread(a).alerts >= r.population()) {
			w = candidate
		}
	}
	if w == nil {
		w = r.owe(&reach{id: a.ID, cell: a.Cell, fate: finished})
	}
	if w.cell = a.Cell; a.Withheld != "" {
		w.withheld = a.Withheld
		return
	}
	s, delay := w.spread(a), a.Delay
	if w.request != nil {
		delay = a.At - max(w.request.At, a.Arrived)
	}
	if s.alerts < r.population() {
		s.worst = max(s.worst, delay)
	}
	if s.alerts += a.Identities; a.SIB != sib.Type10 {
		w.shown = a.Text
	}
}

// cause says why handsets lack a warning, or had it late: their own reason, or else their cell's.
func (l *Listener) cause(r *record, w *reach, late bool) string {
	own, cell := l.Why(w.cell, r.handset(), w.id, late), l.word(w.fate, w.cell)
	switch {
	case w.withheld != "":
		return w.withheld
	case late && w.fate >= duplicate:
		return "at first " + cell
	case late, own != "" && w.fate < duplicate:
		return own
	case w.fate == finished && r.want.To < l.scenario.Duration:
		return fmt.Sprint("only what is shown before ", r.want.To, " counts")
	}
	return cell
}

// within tests whether every warning reached every handset in time, in one of the ways given.
func (l *Listener) within(r *record, limit cells.Time, text bool) finding {
	if len(r.reached) == 0 {
		return finding{got: "no such warning in the cell", short: true}
	}
	for _, w := range r.reached {
		best, most, ways := cells.Never, 0, []spread{w.text, w.primary}
		if text {
			ways = ways[:1]
		}
		for _, s := range ways {
			if most = max(most, s.alerts); s.alerts >= r.population() {
				best = min(best, s.worst)
			}
		}
		switch {
		case best == cells.Never && text && w.request != nil && w.request.Write.WarningMessageContents == nil:
			return finding{got: fmt.Sprint("no text for ", w.id), cause: "the request has none"}
		case best == cells.Never && most == 0:
			return finding{got: fmt.Sprint("no alert for ", w.id), cause: l.cause(r, w, false)}
		case best == cells.Never:
			return finding{got: fmt.Sprintf("%s at only %d of %d handsets", w.id, most, r.population()), cause: l.cause(r, w, false)}
		case best > limit:
			return finding{got: fmt.Sprintf("%s for %s at the slowest", best, w.id), cause: l.cause(r, w, true), late: best}
		}
	}
	return finding{ok: true}
}

// lacking returns a finding with the cause of the first warning that some handset lacks.
func (l *Listener) lacking(r *record, got string, has func(*reach) int) finding {
	if i := slices.IndexFunc(r.reached, func(w *reach) bool { return has(w) < r.population() }); i >= 0 {
		return finding{got: got, cause: l.cause(r, r.reached[i], false)}
	}
	return finding{got: got, short: len(r.reached) == 0}
}

func (l *Listener) judgeHandsets(r *record, v *Verdict) {
	want := r.want
	find(v, "alerted_within", want.AlertedWithin, want.AlertedWithin.Value.String(), func() finding { return l.within(r, want.AlertedWithin.Value, false) })
	find(v, "text_within", want.TextWithin, want.TextWithin.Value.String(), func() finding { return l.within(r, want.TextWithin.Value, true) })
	find(v, "text", want.Text, strconv.Quote(want.Text.Value), func() finding {
		var seen []string
		for _, w := range r.reached {
			switch {
			case w.text.alerts >= r.population() && w.shown == want.Text.Value:
				return finding{ok: true}
			case w.text.alerts >= r.population():
				seen = append(seen, strconv.Quote(w.shown))
			case w.text.alerts > 0:
				seen = append(seen, fmt.Sprintf("%q at only %d handsets", w.shown, w.text.alerts))
			}
		}
		return l.lacking(r, words.Brief(seen, 3), func(w *reach) int { return w.text.alerts })
	})
	find(v, "alerts", want.Alerts, want.Alerts.Value.String(), func() finding {
		var fewest, most int64
		for _, all := range r.byID {
			var primaries, texts int
			for _, w := range all {
				primaries, texts = primaries+w.primary.alerts, texts+w.text.alerts
			}
			n := max(primaries, texts)
			fewest, most = fewest+int64(n/r.population()), most+int64((n+r.population()-1)/r.population())
		}
		got := fmt.Sprint(fewest)
		if most > fewest {
			got = fmt.Sprintf("%d at some handsets and %d at others", fewest, most)
		}
		if fewest < want.Alerts.Value.Min {
			return l.lacking(r, got, func(w *reach) int { return max(w.primary.alerts, w.text.alerts) })
		}
		return finding{ok: want.Alerts.Value.Holds(most), got: got}
	})
}
