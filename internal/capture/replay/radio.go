package replay

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// asked is what the requests for one warning have in common.
type asked struct {
	first, period time.Duration
	requests      int
}

// tuner works out the cells' radio settings, and keeps each note once.
type tuner struct {
	asked map[pws.ID]asked
	notes []radioNote
}

type radioNote struct {
	text  string
	first cells.CGI
	cells int
}

const maxRadioNotes = 20

func newTuner(requests []*request) *tuner {
	t := &tuner{asked: map[pws.ID]asked{}}
	for _, q := range slices.Backward(requests) {
		if q.pdu != nil && !q.kill {
			t.asked[q.ID] = asked{first: q.at, period: q.period.Duration(), requests: t.asked[q.ID].requests + 1}
		}
	}
	return t
}

func (t *tuner) note(c *sector, texts ...string) {
	for _, text := range texts {
		if len(t.notes) >= maxRadioNotes && !slices.ContainsFunc(t.notes, func(n radioNote) bool { return n.text == text }) {
			text = "further notes on radio settings are left out"
		}
		if i := slices.IndexFunc(t.notes, func(n radioNote) bool { return n.text == text }); i >= 0 {
			t.notes[i].cells++
		} else {
			t.notes = append(t.notes, radioNote{text, c.id, 1})
		}
	}
}

func (t *tuner) report(n *cells.Network) (notes []string) {
	for _, note := range t.notes {
		who := "cell " + strings.Join(labels(n, []cells.CGI{note.first}), "")
		if note.cells > 1 {
			who += fmt.Sprintf(" and %d more", note.cells-1)
		}
		notes = append(notes, who+": "+note.text)
	}
	return notes
}

// radios returns the settings of an eNB's cells. One that was seen but sent no warning is taken to fill its windows as another did.
func (t *tuner) radios(e *site) (radios []*cells.Radio) {
	for _, c := range e.sectors {
		radios = append(radios, t.radio(c, e.cycle))
	}
	model := slices.IndexFunc(e.sectors, func(c *sector) bool { return c.air != nil && c.air.texts != nil })
	for i, c := range e.sectors {
		if model < 0 || c.air == nil || c.air.sent != [cells.WarningSIs]burst{} {
			continue
		}
		r, m := *radios[i], radios[model]
		r.Policy, r.Copies, r.MaxSegment = m.Policy, m.Copies, m.MaxSegment
		if (r.Policy != cells.Single || r.Copies+r.MaxSegment > 0) && r.Validate() == nil {
			radios[i] = &r
			t.note(c, "it sent no warning, so policy, copies and max_segment are those of another cell of its "+e.kind().Node)
		}
	}
	return radios
}

// radio returns the settings that a cell's air shows, and its node's setup, as far as a cell here can have them.
func (t *tuner) radio(c *sector, cycle cells.Frames) *cells.Radio {
	r, a := cells.DefaultRadio(), c.air
	if c.id.IsNR() {
		r = cells.DefaultNRRadio()
	}
	if r.PagingCycle = cmp.Or(cycle, r.PagingCycle); a == nil {
		return &r
	}
	take := func(what string, seen cells.Radio, notes ...string) bool {
		err := seen.Validate()
		if err != nil {
			t.note(c, fmt.Sprintf("%s is left out, because %v", what, err))
		} else {
			r = seen
			t.note(c, notes...)
		}
		return err == nil
	}
	seen, notes := a.schedule(r)
	scheduled := take("the schedule of SIB1", seen, notes...)
	if a.mixed {
		t.note(c, "the capture does not tell this cell's messages from another's, so only its SIB1 is used")
		return &r
	}
	if a.sib2 != nil {
		seen, notes := sysinfo.Radio(r, nil, a.sib2)
		r.PagingCycle, r.NB = seen.PagingCycle, seen.NB
		take("the MBSFN list of SIB2", seen, notes.All()...)
	}
	if a.partial {
		return &r
	}
	if before := r; a.sib2 == nil && r.NR == nil {
		guessed := a.pages.guess(&r.NB)
		if r.PagingCycle = cmp.Or(cycle, guessed, r.PagingCycle); r.PagingCycle != before.PagingCycle || r.NB != before.NB {
			t.note(c, "with no SIB2, the paging settings are guessed from the times of the pages")
		}
	}
	r.Permanent = a.permanent()
	if seen := r; scheduled {
		seen.Copies = a.usualCopies()
		take("the number of copies", seen)
	}
	if a.fullSegment > 0 && a.fullSegment < a.room(&r) {
		r.MaxSegment = a.fullSegment
	}
	if t.carousel(a, r.PagingCycle) {
		r.Policy = cells.Carousel
		t.note(c, "the policy is guessed to be carousel, since passes follow one another without a pause")
	}
	return &r
}

// schedule applies the cell's SIB1s. It fixes the mapping only if a cell here would not choose the same.
func (a *air) schedule(r cells.Radio) (cells.Radio, []string) {
	all := *a.fullest
	all.SchedulingInfoList = slices.Clone(all.SchedulingInfoList)
	var moved []string
	for i, period := range a.periodicities {
		t := sib.Type10 + sib.Type(i)
		for _, m := range a.listings {
			switch known := sysinfo.Mapping(all.SchedulingInfoList)[i]; {
			case m[i] == 0 || m[i] == known:
			case known == 0:
				for len(all.SchedulingInfoList) < m[i] {
					all.SchedulingInfoList = append(all.SchedulingInfoList, sib.SchedulingInfo{Periodicity: period})
				}
				si := &all.SchedulingInfoList[m[i]-1]
				if si.SIBs = append(slices.Clip(si.SIBs), t); len(si.SIBs) == 1 {
					si.Periodicity = period
				}
			default:
				moved = append(moved, fmt.Sprintf("%s moves between SI messages, and is kept in message %d", t.Name(r.NR != nil), known))
			}
		}
	}
	fixed, notes := sysinfo.Radio(r, &all, nil)
	free := fixed
	free.Mapping, free.Periodicities = mapping{}, [cells.WarningSIs]cells.Frames{}
	for i, period := range a.periodicities {
		if fixed.Mapping[i] > len(fixed.OtherSI) && period != free.WarningPeriodicity {
			free.Periodicities[i] = period
		}
	}
	if l, err := free.Layout(); err == nil && a.follows(&l) && !a.holdsPlaces() {
		return free, notes.Ignored
	}
	return fixed, append(notes.All(), slices.Compact(moved)...)
}

// follows reports whether each warning SIB was listed where it would be under a layout (enbsim rule 7).
func (a *air) follows(l *cells.Layout) bool {
	var held mapping
	for _, now := range a.listings {
		for i := range now {
			if now[i] != held[i] {
				held[i] = 0
			}
		}
		for i := range now {
			if now[i] == held[i] {
				continue
			}
			first := slices.IndexFunc(l.Windows[i], func(w cells.SIWindow) bool {
				j := slices.Index(held[:], w.Message+1)
				return j < 0 || l.With[j] == l.With[i]
			})
			if held[i] = now[i]; first < 0 || l.Windows[i][first].Message+1 != now[i] || l.Windows[i][first].Periodicity != a.periodicities[i] {
				return false
			}
		}
	}
	return true
}

// holdsPlaces reports whether an NR cell came to list a SIB that it never sent, as one with a fixed mapping does (enbsim rule 7).
func (a *air) holdsPlaces() bool {
	for i, period := range a.periodicities {
		if a.sib1.NR != nil && period != 0 && a.sent[i].copies == 0 {
			return true
		}
	}
	return false
}

// permanent reports whether SIB1 never changed its warning SIBs, and listed one that no warning needed.
func (a *air) permanent() bool {
	m := a.listings[0]
	needless := a.listedIdle || listed(m) == len(m)
	for i, message := range m {
		needless = needless || message > 0 && a.sent[i].copies == 0 && a.copies != nil
	}
	return needless && len(a.listings) == 1
}

// usualCopies returns the number of copies that most windows had, with 0 for one.
func (a *air) usualCopies() int {
	windows := map[int]int{}
	maps.Copy(windows, a.copies)
	for _, b := range a.sent {
		if b.copies > 0 {
			windows[b.copies]++
		}
	}
	usual := 1
	for copies, n := range windows {
		if cmp.Or(n-windows[usual], copies-usual) > 0 {
			usual = copies
		}
	}
	if usual == 1 {
		return 0
	}
	return usual
}

// room returns a size that every full segment of a cell with these settings would reach (enbsim rule 12).
func (a *air) room(r *cells.Radio) int {
	const framing = 16 // more than a segment's other fields take
	l, _ := r.Layout()
	message, primary := sib.MaxSIMessage, sib.MaxSIB10
	if r.NR != nil {
		message, primary = sib.MaxNRSIMessage, sib.MaxSIB6
	}
	least := message - framing
	for i := 1; i < cells.WarningSIs; i++ {
		room := message - framing
		if l.With[i] == l.With[0] {
			room -= primary
		}
		if l.Windows[i][0].Ordinary {
			room -= cells.DefaultOtherSISize
		}
		if a.sent[i].copies > 0 {
			least = min(least, room)
		}
	}
	return least
}

// carousel reports whether a text was repeated without a pause. An overloaded cell does that under
// either policy, so if the request is known the text must also come sooner or more often than single allows.
func (t *tuner) carousel(a *air, cycle cells.Frames) bool {
	for id, text := range a.texts {
		q, known := t.asked[id]
		allowed := q.requests
		if q.period > 0 {
			allowed += int((text.last - q.first) / q.period)
		}
		if text.unpaused && (!known || text.passes > allowed || text.first-q.first < cycle.Time().Duration()/2) {
			return true
		}
	}
	return false
}
