package sweep

import (
	"math"
	"sort"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// negligible is a share of handsets too small to follow.
const negligible = 1e-12

// audience is every handset of one trial, as probabilities. A handset must hear a page, then SIB1, and then
// each segment in any order; it misses each frame with the chance loss. Amounts of handsets are in paging
// occasions, so with no loss they are whole numbers, and sums of them are exact.
type audience struct {
	*scheduler.Trial
	loss      float64
	searches  []*search
	receipts  []*receipt // the primary, if there is one, and then the texts
	byWarning map[pws.ID]*receipt
}

// search is how far handsets have got towards listening to one SIB.
type search struct {
	sib       scheduler.Kind
	pages     []uint16   // how many there have been in each subframe of the cycle
	paged     float64    // the handsets that await SIB1
	nextSIB1  cells.Time // the copy that they try next
	listening float64
}

// receipt is the frames of a primary or a text so far.
type receipt struct {
	warning  pws.ID
	primary  bool
	search   *search
	frames   []frame
	missing  []float64 // scratch, by segment
	audience *audience
}

type frame struct {
	at        cells.Time
	segment   uint8
	listening float64 // the handsets that were
	complete  float64 // those that have it all after this frame; NaN until asked for
}

func newAudience(t *scheduler.Trial, loss float64) *audience {
	a := &audience{Trial: t, loss: loss, byWarning: map[pws.ID]*receipt{}}
	if id, ok := t.Cell.Primary(); ok {
		a.add(id, scheduler.SIB10, 1).primary = true
	}
	for w := range t.Cell.Warnings {
		if w.Segments > 0 {
			a.byWarning[w.ID] = a.add(w.ID, scheduler.Kind(w.Text), w.Segments)
		}
	}
	t.Cell.Watch(a.hear)
	return a
}

// add relies on the warnings of one SIB coming together.
func (a *audience) add(id pws.ID, sib scheduler.Kind, segments int) *receipt {
	if n := len(a.searches); n == 0 || a.searches[n-1].sib != sib {
		a.searches = append(a.searches, &search{sib: sib, pages: make([]uint16, a.Cycle)})
	}
	r := &receipt{warning: id, search: a.searches[len(a.searches)-1], missing: make([]float64, segments), audience: a}
	a.receipts = append(a.receipts, r)
	return r
}

func (a *audience) hear(f scheduler.Frame) {
	switch f.Kind {
	case scheduler.SIB1:
	case scheduler.Paging:
		for _, s := range a.searches {
			if a.Announces(&f, s.sib) {
				a.page(s, f.At)
			}
		}
	case scheduler.SIB10:
		a.receipts[0].take(f.At, 0)
	default:
		if a.byWarning[f.Warning].take(f.At, f.Segment); f.Primary.Present {
			a.receipts[0].take(f.At, 0)
		}
	}
}

// page wakes the handsets of an occasion that missed all its earlier pages.
func (a *audience) page(s *search, at cells.Time) {
	a.readSIB1(s, at)
	earlier := &s.pages[at%a.Cycle]
	s.paged, s.nextSIB1 = s.paged+(1-a.loss)*math.Pow(a.loss, float64(*earlier)), a.NextSIB1(at)
	*earlier++
}

// readSIB1 lets paged handsets try each copy up to an instant.
func (a *audience) readSIB1(s *search, upTo cells.Time) {
	for ; s.paged > negligible && s.nextSIB1 <= upTo; s.nextSIB1 = a.NextSIB1(s.nextSIB1) {
		s.listening, s.paged = s.listening+s.paged*(1-a.loss), s.paged*a.loss
	}
}

func (r *receipt) take(at cells.Time, segment uint8) {
	// Only in NR can this be SIB1's subframe, and there SIB1 is understood first.
	r.audience.readSIB1(r.search, at)
	r.frames = append(r.frames, frame{at, segment, r.search.listening, math.NaN()})
}

// within returns the handsets that have it all within a delay, summed over the trial's arrival times.
func (r *receipt) within(delay cells.Time) (sum float64) {
	a := r.audience
	from, until := a.Earliest+delay, a.Latest+delay+1
	a.Cell.AdvanceTo(until)
	for n := sort.Search(len(r.frames), func(i int) bool { return r.frames[i].at >= until }) - 1; n >= 0 && until > from; n-- {
		since := max(from, r.frames[n].at)
		sum, until = sum+float64(until-since)*r.complete(n), since
	}
	return sum
}

// complete returns the handsets that have it all after frame n. It goes back through the frames,
// since the earlier a handset began to listen, the more tries it has had at each segment.
func (r *receipt) complete(n int) float64 {
	f := &r.frames[n]
	if !math.IsNaN(f.complete) {
		return f.complete
	}
	for i := range r.missing {
		r.missing[i] = 1
	}
	f.complete = 0
	untried, chance, counted := len(r.missing), 1.0, 0.0
	for i := n; i >= 0 && counted < 1-1e3*negligible; i-- {
		missing := &r.missing[r.frames[i].segment]
		if *missing == 1 {
			untried--
		} else {
			chance /= 1 - *missing
		}
		*missing *= r.audience.loss
		if chance *= 1 - *missing; untried == 0 {
			f.complete, counted = f.complete+(chance-counted)*r.frames[i].listening, chance
		}
	}
	return f.complete
}
