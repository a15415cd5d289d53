package enb

import (
	"fmt"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/scheduler"
)

// describe says what a cell will send of a warning.
func describe(w *scheduler.Warning, segments int, radio *cells.Radio, t *terms.Terms) string {
	if segments == 0 {
		return t.Primary + " alone"
	}
	text := t.Secondary
	if w.Concurrent {
		text = t.CMAS
	}
	if w.Type.Present {
		text = t.Primary + " and " + text
	}
	if text += " in " + words.Plural(segments, "segment"); radio.Policy == cells.Carousel {
		switch {
		case w.Period == 0:
			return text + ", in a carousel until every handset has had a pass"
		case w.Broadcasts == 0:
			return text + ", in a carousel until " + t.Killed
		}
		return fmt.Sprintf("%s, in a carousel for %s of %s", text, words.Plural(int(w.Broadcasts), "period"), w.Period)
	}
	switch w.Broadcasts {
	case 0:
		return fmt.Sprintf("%s, every %s until %s", text, w.Period, t.Killed)
	case 1:
		return text + ", once"
	}
	return fmt.Sprintf("%s, %d times every %s", text, w.Broadcasts, w.Period)
}

// describeSharing says which of the warning's SIBs are in an SI message with others, and why; "" if none is.
func describeSharing(w *scheduler.Warning, segments int, l *cells.Layout, t *terms.Terms) (text string) {
	uses := [cells.WarningSIs]bool{w.Type.Present, segments > 0 && !w.Concurrent, segments > 0 && w.Concurrent}
	var said [cells.WarningSIs]bool
	for i, used := range uses {
		if !used || !l.Shares(i) || said[l.With[i]] {
			continue
		}
		said[l.With[i]] = true
		var names []string
		for j, with := range l.With {
			if with == l.With[i] {
				names = append(names, t.Warning()[j])
			}
		}
		window := l.Windows[i][0]
		message := "an SI message"
		if window.Ordinary {
			names = append(names, "ordinary SIBs")
		}
		if len(l.Windows[i]) == 1 {
			message = fmt.Sprint("SI message ", window.Message+1)
		}
		text += fmt.Sprintf("; %s and %s share %s (rf%d)", strings.Join(names[:len(names)-1], ", "), names[len(names)-1], message, window.Periodicity)
	}
	switch {
	case text == "":
		return ""
	case !l.Forced:
		return text + ", as the mapping says"
	}
	return text + ", because " + [...]string{"no window is", "only one window is", "only two windows are"}[len(l.Spare)] + " free"
}
