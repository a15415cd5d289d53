package tally

import (
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// maxSpans is how many spans a timeline keeps; it only counts the rest.
const maxSpans = 500

// Span is a SIB1 change, a stretch of paging, a primary, or a pass.
type Span struct {
	Kind     scheduler.Kind
	From, To cells.Time
	Frames   int
	Warning  pws.ID
	Segments int // that a whole pass has
	Overrun  cells.Time
	Detail   string // the SIBs that SIB1 lists, or the paging flags
}

// Timeline is one cell's spans, in the order in which they start.
type Timeline struct {
	Spans []Span
	More  int // frames after the last span kept
	gap   cells.Time
	open  map[scheduler.Kind]int
	page  string // the bytes of the latest page
}

// NewTimeline returns an empty timeline for a cell with these settings.
func NewTimeline(r *cells.Radio) *Timeline {
	return &Timeline{gap: r.NB.FrameGap(), open: map[scheduler.Kind]int{}}
}

// Add takes the cell's next frame.
func (t *Timeline) Add(f *scheduler.Frame) {
	if i, ok := t.open[f.Kind]; ok && t.continues(&t.Spans[i], f) {
		t.Spans[i].To = f.At
		t.Spans[i].Frames++
		return
	}
	if len(t.Spans) == maxSpans {
		delete(t.open, f.Kind)
		t.More++
		return
	}
	if f.Kind == scheduler.Paging {
		t.page = string(f.PDU)
	} else if f.Kind == scheduler.SIB1 && !strings.Contains(Detail(f), "SIB10") {
		delete(t.open, scheduler.SIB10)
	}
	t.open[f.Kind] = len(t.Spans)
	t.Spans = append(t.Spans, Span{f.Kind, f.At, f.At, 1, f.Warning, int(f.Segments), f.Overrun, Detail(f)})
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
	var words []string
	switch f.Kind {
	case scheduler.Paging:
		p, _, _ := sib.DecodePCCH(f.PDU)
		if p.ETWS {
			words = append(words, "ETWS")
		}
		if p.CMAS {
			words = append(words, "CMAS")
		}
	case scheduler.SIB1:
		if m, _ := sib.DecodeBCCH(f.PDU); m.SIB1 != nil {
			for _, si := range m.SIB1.SchedulingInfoList {
				if len(si.SIBs) == 1 && si.SIBs[0] >= sib.Type10 && si.SIBs[0] <= sib.Type12 {
					words = append(words, si.SIBs[0].String())
				}
			}
		}
	}
	return strings.Join(words, " and ")
}

// Describe says what the span holds.
func (s *Span) Describe() string {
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
