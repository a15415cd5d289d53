package expect

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// ear listens to one cell. It tells each event only to the records that ask about its kind, its warning and its time,
// so that the cost of many expectations is their sum and not their product with the frames.
type ear struct {
	records       []*record
	frames, crowd bool // whether any needs them
	garbled       bool

	audiences map[scenario.Filter]*audience
	waiting   []*record // for their time, the earliest last
	sorted    bool
	lastID    pws.ID
	last      []*audience // those of lastID, if not nil

	owers  map[pws.ID][]*record // those whose handsets owe an alert for it
	latest map[pws.ID]*Request

	decoded map[string]*sib.BCCH
	passes  [2]pass // under way in SIB11 and SIB12
}

// audience is the records of one filter whose time has come, and what became of the warnings that it matches.
type audience struct {
	fate       fate
	broadcasts int64

	pages, listings, messages, passes, handsets listeners
	named                                       map[string]*listeners // by handset; "" is the crowd
}

type listeners []*record

// at returns those whose time is not over.
func (l *listeners) at(now cells.Time) []*record {
	for i, r := range *l {
		if r.want.To <= now {
			*l = (*l)[:i+len(slices.DeleteFunc((*l)[i:], func(r *record) bool { return r.want.To <= now }))]
			break
		}
	}
	return *l
}

func (l *listeners) addIf(r *record, asked ...bool) {
	if slices.Contains(asked, true) {
		*l = append(*l, r)
	}
}

// pass is a run of segments in order with none of another warning between them.
type pass struct {
	start, end cells.Time
	overrun    bool
	extra      bool // in a carousel, its period has had a broadcast already
	segments   int
	joiner     sib.Joiner
	first      *sib.Segment
}

func newEar() *ear {
	return &ear{audiences: map[scenario.Filter]*audience{}, owers: map[pws.ID][]*record{}, latest: map[pws.ID]*Request{}, decoded: map[string]*sib.BCCH{}}
}

func (e *ear) add(r *record) {
	w := r.want
	if e.audiences[w.Filter] == nil {
		e.audiences[w.Filter] = &audience{named: map[string]*listeners{}}
	}
	if r.ears = append(r.ears, e); r.counted {
		return
	}
	e.records, e.waiting, e.sorted = append(e.records, r), append(e.waiting, r), false
	e.frames, e.crowd = true, e.crowd || w.AboutHandsets() && w.Handset == nil
	e.audiences[w.Filter].listings.addIf(r, w.Lists.Given) // the last SIB1 may be from before its time
}

// wake lets in the records whose time has come.
func (e *ear) wake(now cells.Time) {
	if !e.sorted {
		slices.SortFunc(e.waiting, func(a, b *record) int { return cmp.Compare(b.want.From, a.want.From) })
		e.sorted = true
	}
	for n := len(e.waiting); n > 0 && e.waiting[n-1].want.From <= now; n-- {
		r := e.waiting[n-1]
		w, a := r.want, e.audiences[r.want.Filter]
		e.waiting = e.waiting[:n-1]
		a.pages.addIf(r, w.Pages.Given, w.Silent.Given)
		a.messages.addIf(r, w.Silent.Given, w.Primary.Given, w.Primaries.Given, w.WarningType.Given, w.SecurityInfo.Given)
		a.passes.addIf(r, w.Broadcasts.Given, w.Every.Given, w.FirstPass.Given, w.Segments.Given, w.Overruns.Given,
			w.SIB.Given, w.DCS.Given, w.Contents.Given, w.Coordinates.Given)
		if !w.AboutHandsets() {
			continue
		}
		if a.named[r.handset()] == nil {
			a.named[r.handset()] = new(listeners)
		}
		a.handsets.addIf(r, true)
		a.named[r.handset()].addIf(r, true)
	}
}

// about returns the audiences of a warning, until the next call.
func (e *ear) about(id pws.ID) []*audience {
	if e.last == nil || id != e.lastID {
		e.lastID, e.last = id, slices.Grow(e.last[:0], 1)
		for _, filter := range scenario.FiltersOf(id) {
			if a := e.audiences[filter]; a != nil {
				e.last = append(e.last, a)
			}
		}
	}
	return e.last
}

func (e *ear) hear(f *scheduler.Frame) {
	e.wake(f.At)
	if f.Kind == scheduler.Paging {
		p, err := sib.DecodePage(f.PDU, f.NR)
		if e.check(f.At, err); p.ETWS || p.CMAS {
			if all := e.audiences[scenario.Filter{}]; all != nil {
				for _, r := range all.pages.at(f.At) {
					r.page(f.At)
				}
			}
		}
		return
	}
	m := e.decode(f)
	if all := e.audiences[scenario.Filter{}]; m.SIB1 != nil && all != nil {
		listed := warningSIBs(m.SIB1)
		for _, r := range all.listings.at(f.At) {
			r.listed = listed
		}
	}
	if m.SIB10 != nil {
		for _, a := range e.about(m.SIB10.ID) {
			for _, r := range a.messages.at(f.At) {
				r.primary(f.At, m.SIB10)
			}
		}
	}
	for i := range m.Segments {
		e.segment(f, &m.Segments[i])
	}
}

// maxDecoded bounds the cache of decoded PDUs.
const maxDecoded = 1024

func (e *ear) decode(f *scheduler.Frame) *sib.BCCH {
	m := e.decoded[string(f.PDU)]
	if m == nil {
		if len(e.decoded) == maxDecoded {
			clear(e.decoded)
		}
		decoded, err := sib.Decode(f.PDU, f.NR)
		e.check(f.At, err)
		m = &decoded
		e.decoded[string(f.PDU)] = m
	}
	return m
}

// check fails every record on the first frame that does not decode.
func (e *ear) check(at cells.Time, err error) {
	if err != nil && !e.garbled {
		e.garbled = true
		for _, r := range e.records {
			r.decoded(at, err)
		}
	}
}

func (r *record) decoded(at cells.Time, err error) {
	r.object("frames", err == nil, func() string { return fmt.Sprintf("one at %s that does not: %v", at, err) })
}

func warningSIBs(s *sib.SIB1) (listed []sib.Type) {
	for _, si := range s.SchedulingInfoList {
		for _, t := range si.SIBs {
			if t >= sib.Type10 && t <= sib.Type12 {
				listed = append(listed, t)
			}
		}
	}
	return listed
}

func (e *ear) segment(f *scheduler.Frame, s *sib.Segment) {
	p := e.collect(f, s)
	var n sib.Notification
	if p != nil {
		n = p.joiner.Notification()
	}
	for _, a := range e.about(s.ID) {
		for _, r := range a.messages.at(f.At) {
			r.heard(f.At, r.name(s.Type), s.ID)
		}
		if p != nil {
			for _, r := range a.passes.at(f.At) {
				r.pass(p, &n)
			}
		}
	}
}

// collect returns the pass that s completes, if it does.
func (e *ear) collect(f *scheduler.Frame, s *sib.Segment) *pass {
	p := &e.passes[s.Type-sib.Type11]
	if s.Number == 0 {
		*p = pass{start: f.At, overrun: f.Overrun > 0, first: s}
	}
	if p.first == nil || p.first.ID != s.ID || int(s.Number) != p.segments {
		*p = pass{}
		return nil
	}
	if p.segments++; !p.joiner.Add(s) {
		return nil
	}
	p.end, p.extra = f.At, f.Extra
	return p
}

// asked takes a request that names the cell. What follows is its fate, and no longer that of one whose records' time is over.
func (e *ear) asked(q *Request, ref cells.Ref, window cells.Time) {
	id := q.Write.ID
	before := e.latest[id]
	e.latest[id] = q
	e.owers[id] = slices.DeleteFunc(e.owers[id], func(r *record) bool { return r.want.To <= q.At })
	e.wake(q.At)
	for _, a := range e.about(id) {
		for _, r := range a.handsets.at(q.At) {
			r.asked(q, before, ref, window)
		}
	}
}

func (e *ear) started(at cells.Time, ref cells.Ref, id pws.ID) {
	for _, r := range e.owers[id] {
		r.started(at, ref, id)
	}
	e.wake(at)
	for _, a := range e.about(id) {
		for _, r := range a.handsets.at(at) {
			r.started(at, ref, id)
		}
	}
}

func (e *ear) alert(alert *observe.Alert) {
	e.wake(alert.At)
	for _, a := range e.about(alert.ID) {
		if named := a.named[alert.Name]; named != nil {
			for _, r := range named.at(alert.At) {
				r.alert(alert)
			}
		}
	}
}

func (e *ear) befall(id pws.ID, f fate, broadcasts int64) {
	for _, a := range e.about(id) {
		if a.broadcasts += broadcasts; f != duplicate {
			a.fate.note(f)
		}
	}
	for _, r := range e.owers[id] {
		r.befall(id, f)
	}
}
