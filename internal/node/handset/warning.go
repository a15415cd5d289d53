package handset

import (
	"container/list"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

const (
	// duplicateWindow is how long after receiving a warning a handset drops its copies (TS 23.041 8.2).
	duplicateWindow = 24 * 3600 * cells.Second
	// maxRemembered is how many primaries and texts a cell's handsets remember.
	// Past it they forget the one that has been off the air longest.
	maxRemembered = 4096
)

// key is what makes a duplicate. A primary and its text share an ID, and both alert.
type key struct {
	pws.ID
	primary bool
}

// history is the duplicate detection of all a cell's handsets, kept by warning so that a frame costs one look-up.
type history struct {
	handsets int
	byKey    map[key]*warning
	recent   list.List // of keys, the last heard first
}

// warning is a primary or a text that has been on the air.
type warning struct {
	place      *list.Element
	quietUntil []cells.Time // for each handset
	text       *text
}

func (h *history) heard(k key) *warning {
	if w, ok := h.byKey[k]; ok {
		h.recent.MoveToFront(w.place)
		return w
	}
	if len(h.byKey) == maxRemembered {
		delete(h.byKey, h.recent.Remove(h.recent.Back()).(key))
	}
	w := &warning{place: h.recent.PushFront(k), quietUntil: make([]cells.Time, h.handsets)}
	h.byKey[k] = w
	return w
}

// isNew notes that a handset has received the warning, and reports whether it was not a duplicate.
func (w *warning) isNew(handset int, now cells.Time) bool {
	if now < w.quietUntil[handset] {
		return false
	}
	w.quietUntil[handset] = now + duplicateWindow
	return true
}

// text is a joined and decoded warning, shared by the handsets that collected the same segments.
type text struct {
	segments []*sib.Segment
	alert    Alert
	area     cbs.Area
}

func (w *warning) textOf(segments []*sib.Segment) *text {
	if w.text == nil || !slices.Equal(w.text.segments, segments) {
		w.text = newText(slices.Clone(segments))
	}
	return w.text
}

func newText(segments []*sib.Segment) *text {
	first := segments[0]
	a := Alert{ID: first.ID, SIB: first.Type, DataCodingScheme: first.DataCodingScheme.Value}
	for _, s := range segments {
		a.Contents = append(a.Contents, s.Contents...)
		a.Coordinates = append(a.Coordinates, s.Coordinates...)
	}
	switch decoded, err := cbs.Decode(a.DataCodingScheme, a.Contents); {
	case err == nil:
		a.Text, a.Language = decoded.Text, decoded.Language
	case cbs.Check(a.Contents) != nil:
		a.Withheld = err.Error()
	default:
		a.Withheld = fmt.Sprintf("the contents cannot be shown as text: %v", err)
	}
	t := &text{segments: segments, alert: a}
	// A handset that cannot read the coordinates cannot tell that it is outside them, so it alerts.
	if area, err := cbs.DecodeCoordinates(a.Coordinates); err == nil {
		t.area = area
	}
	return t
}

func (t *text) alertFor(p *Profile) Alert {
	a := t.alert
	fenced := len(t.area.Polygons)+len(t.area.Circles) > 0
	if a.Withheld == "" && fenced && p != nil && p.Position.Present && !t.area.Contains(p.Position.Value) {
		a.Withheld = fmt.Sprintf("the handset, at %v, %v, is outside the warning area coordinates", p.Position.Value.Lat, p.Position.Value.Lon)
	}
	return a
}
