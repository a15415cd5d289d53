package tally

import (
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// maxSpans is how many spans a timeline keeps; it only counts the rest.
const maxSpans = 500

// Span is a SIB1 change, a stretch of paging, a primary, or a pass.
type Span struct {
	Kind     scheduler.Kind
	NR       bool
	From, To cells.Time
	Frames   int
	Warning  pws.ID
	Segments int // that a whole pass has
	Overrun  cells.Time
	// Repeats, if not 0, makes this stand for so many later spans like one before it. Whole of them were not cut short.
	Repeats, Whole int
	Detail         string // the SIBs that SIB1 lists, or the paging flags
}

// Timeline is one cell's spans, in the order in which they start.
type Timeline struct {
	Spans []*Span
	More  int // spans after the last one kept
	// Folded is the whole run: between changes of SIB1, each span that is the first of its kind, and one for all its repeats.
	// Past maxSpans it keeps the first and the last, and Dropped counts those between.
	Folded  []*Span
	Dropped int
	folds   map[Span]*Span // by what makes spans alike; nil until there is a repeat
	folding map[scheduler.Kind]*Span
	gap     cells.Time
	open    map[scheduler.Kind]*Span
	page    string // the bytes of the latest page
}

// NewTimeline returns an empty timeline for a cell with these settings.
func NewTimeline(r *cells.Radio) *Timeline {
	return &Timeline{gap: r.NB.FrameGap(), open: map[scheduler.Kind]*Span{}, folding: map[scheduler.Kind]*Span{}, folds: map[Span]*Span{}}
}

// Add takes the cell's next frame.
func (t *Timeline) Add(f *scheduler.Frame) {
	if f.Copy > 0 {
		return
	}
	if f.Primary.Present {
		t.Add(&scheduler.Frame{At: f.At, Kind: scheduler.SIB10, NR: f.NR, Warning: f.Primary.Value})
	}
	s := t.open[f.Kind]
	if s == nil || !t.continues(s, f) {
		s = t.begin(f)
	}
	fold := t.folding[f.Kind]
	s.To, s.Frames = f.At, s.Frames+1
	fold.To, fold.Frames, fold.Overrun = f.At, fold.Frames+1, max(fold.Overrun, f.Overrun)
	if f.Segment+1 == f.Segments {
		fold.Whole++
	}
}

func (t *Timeline) begin(f *scheduler.Frame) *Span {
	like := Span{Kind: f.Kind, NR: f.NR, Warning: f.Warning, Segments: int(f.Segments), Detail: Detail(f)}
	if f.Kind == scheduler.Paging {
		t.page = string(f.PDU)
	} else if f.Kind == scheduler.SIB1 {
		if clear(t.folds); !strings.Contains(like.Detail, sib.Type10.Name(f.NR)) {
			delete(t.open, scheduler.SIB10)
		}
	}
	s := like
	if s.From, s.Overrun, t.open[f.Kind] = f.At, f.Overrun, &s; len(t.Spans) < maxSpans {
		t.Spans = append(t.Spans, &s)
	} else {
		t.More++
	}
	fold, seen := t.folds[like]
	if fold == nil {
		if fold = new(s); len(t.Folded) == maxSpans {
			t.Folded, t.Dropped = slices.Delete(t.Folded, maxSpans/2, maxSpans/2+1), t.Dropped+1
		}
		t.Folded, t.folds[like] = append(t.Folded, fold), nil
	}
	if t.folding[f.Kind] = fold; seen {
		t.folds[like], fold.Repeats = fold, fold.Repeats+1
	}
	return &s
}

func (t *Timeline) continues(s *Span, f *scheduler.Frame) bool {
	switch f.Kind {
	case scheduler.SIB1:
		return false
	case scheduler.Paging:
		return f.At-s.To <= t.gap && string(f.PDU) == t.page
	case scheduler.SIB10:
		return f.Warning == s.Warning
	}
	return f.Segment > 0
}

// Detail returns the warning SIBs that a SIB1 lists, or the flags of a page; "" for other frames.
func Detail(f *scheduler.Frame) string {
	var names []string
	switch f.Kind {
	case scheduler.Paging:
		p, _ := sib.DecodePage(f.PDU, f.NR)
		if p.ETWS {
			names = append(names, "ETWS")
		}
		if p.CMAS {
			names = append(names, "CMAS")
		}
	case scheduler.SIB1:
		if m, _ := sib.Decode(f.PDU, f.NR); m.SIB1 != nil {
			for _, si := range m.SIB1.SchedulingInfoList {
				for _, t := range si.SIBs {
					if t >= sib.Type10 && t <= sib.Type12 {
						names = append(names, t.Name(f.NR))
					}
				}
			}
		}
	}
	return strings.Join(names, " and ")
}

// Describe says what the span holds.
func (s *Span) Describe() string {
	if s.Repeats > 0 {
		return s.describeRepeats()
	}
	switch s.Kind {
	case scheduler.SIB1:
		if s.Detail == "" {
			return "lists no warning SIB"
		}
		return "lists " + s.Detail
	case scheduler.Paging:
		return fmt.Sprintf("%s flag in %d occasions", s.Detail, s.Frames)
	case scheduler.SIB10:
		return fmt.Sprintf("%s in %d windows", s.Warning, s.Frames)
	}
	text := fmt.Sprintf("%s segment 0", s.Warning)
	if s.Frames > 1 {
		text = fmt.Sprintf("%s segments 0-%d", s.Warning, s.Frames-1)
	}
	if s.Frames < s.Segments {
		text += fmt.Sprintf(" of %d, cut short", s.Segments)
	}
	if s.Overrun > 0 {
		text += fmt.Sprintf(", %s late", s.Overrun)
	}
	return text
}

func (s *Span) describeRepeats() string {
	switch s.Kind {
	case scheduler.Paging:
		return fmt.Sprintf("%s flag %s more, in %s", s.Detail, words.Plural(s.Repeats, "time"), words.Plural(s.Frames, "occasion"))
	case scheduler.SIB10:
		return fmt.Sprintf("%s again in %s", s.Warning, words.Plural(s.Frames, "window"))
	}
	text := fmt.Sprintf("%s whole %s more", s.Warning, words.Plural(s.Whole, "time"))
	if cut := s.Repeats - s.Whole; cut > 0 {
		text += fmt.Sprintf(", and %d cut short", cut)
	}
	if s.Overrun > 0 {
		text += fmt.Sprintf(", up to %s late", s.Overrun)
	}
	return text
}

// Equal reports whether two cells sent alike.
func (t *Timeline) Equal(o *Timeline) bool {
	same := func(a, b *Span) bool { return *a == *b }
	return slices.EqualFunc(t.Spans, o.Spans, same) && slices.EqualFunc(t.Folded, o.Folded, same)
}
