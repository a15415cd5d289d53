package handset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// frame is a page, or a warning SIB.
type frame struct {
	at      cells.Time
	sib     sib.Type // 0 for a page
	segment uint8
	last    bool
	nr      bool
}

func (f frame) String() string {
	switch f.sib {
	case 0:
		return fmt.Sprint("its page at ", f.at)
	case sib.Type10:
		return fmt.Sprint(f.sib.Name(f.nr), " at ", f.at)
	}
	return fmt.Sprintf("segment %d at %s", f.segment, f.at)
}

// aired is what the cell has sent of a primary or a text, and what kept handsets from it.
type aired struct {
	first, latest frame
	began         cells.Time // the latest pass
	passes        int
	notification  *notification    // the latest
	troubles      map[int]*trouble // by Alert.Handset
}

// maxLost is how many of the frames that a handset lost are named.
const maxLost = 4

type trouble struct {
	shown  pws.Optional[cells.Time] // the copy that makes this a duplicate
	lost   [maxLost]frame
	losses int
	latest frame
}

func (w *aired) heard(f frame) {
	if w.first.sib == 0 {
		w.first = f
	}
	if w.latest = f; f.segment == 0 {
		w.began, w.passes = f.at, w.passes+1
	}
}

func (w *aired) textOf(segments []*sib.Segment) *notification {
	if w.notification == nil || !slices.Equal(w.notification.segments, segments) {
		w.notification = newText(slices.Clone(segments))
	}
	return w.notification
}

func (w *aired) trouble(h *handset) *trouble {
	t := w.troubles[h.index]
	if t == nil {
		if t = new(trouble); w.troubles == nil {
			w.troubles = map[int]*trouble{}
		}
		w.troubles[h.index] = t
	}
	return t
}

// dropped keeps the latest of the crowd's times, which does not depend on which identity wakes when.
func (w *aired) dropped(h *handset, shown cells.Time) {
	t := w.trouble(h)
	t.shown = pws.Some(max(shown, t.shown.Value))
}

func (w *aired) lose(h *handset, f frame) {
	if t := w.trouble(h); t.losses == 0 || f != t.latest {
		if t.latest = f; t.losses < maxLost {
			t.lost[t.losses] = f
		}
		t.losses++
	}
}

// Aired yields each warning that the cell's handsets could have heard, the oldest first.
func (c *Cell) Aired(yield func(pws.ID) bool) {
	for e := c.aired.order.Back(); e != nil; e = e.Prev() {
		if k := e.Value.(key); (!k.primary || c.aired.find(key{k.ID, false}) == nil) && !yield(k.ID) {
			return
		}
	}
}

// Why says what kept a handset, by its Alert.Handset, from a warning's text, or from its primary if it
// has none. It is "" if that lay with the cell. late says that it did show it in the end.
func (c *Cell) Why(index int, id pws.ID, late bool) string {
	w := cmp.Or(c.aired.find(key{id, false}), c.aired.find(key{id, true}))
	if w == nil {
		return ""
	}
	t, it, at := cmp.Or(w.troubles[index], new(trouble)), "it", "at"
	if index == Crowd {
		it, at = "they", "by"
	}
	if t.shown.Present && !late {
		return fmt.Sprintf("%s had shown this serial %s %s, and a copy within %s is a duplicate", it, at, t.shown.Value, DuplicateWindow(c.onAir.place.plmn))
	} else if index == Crowd {
		return ""
	}
	h := &c.handsets[c.crowd.others+1+index]
	pass := "the only pass"
	if w.latest.sib == sib.Type10 {
		pass = "the last " + sib.Type10.Name(c.nr)
	} else if w.passes > 1 {
		pass = fmt.Sprintf("the last of %d passes", w.passes)
	}
	switch arrives, leaves := h.arrives-c.offset, h.leaves-c.offset; {
	case h.supports&setOf(w.latest.sib) == 0:
		return fmt.Sprintf("it supports only %s, and does not read %s", strings.ToUpper(h.profile.Supports.String()), w.latest.sib.Name(c.nr))
	case arrives > w.latest.at:
		return fmt.Sprintf("it arrived at %s, after %s, which ended at %s", arrives, pass, w.latest.at)
	case h.profile.Loss >= 1:
		return "it loses every frame"
	case t.losses > maxLost:
		return fmt.Sprintf("it lost %s and %d more frames", words.Brief(t.lost[:], maxLost), t.losses-maxLost)
	case t.losses > 0:
		return "it lost " + words.Brief(t.lost[:t.losses], maxLost)
	case leaves <= w.latest.at:
		return fmt.Sprintf("it left the cell at %s", leaves)
	case arrives+sib1Period > w.began:
		return fmt.Sprintf("it arrived at %s, too late for the start of %s at %s", arrives, pass, w.began)
	case arrives > w.first.at:
		return fmt.Sprintf("it arrived at %s, and had to wait for the next pass", arrives)
	case h.profile.Loss > 0:
		return "it lost the copies of SIB1 that it needed"
	}
	return ""
}
