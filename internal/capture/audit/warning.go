package audit

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// warning is what one cell was asked and has sent, from one request for a warning to the next that is no duplicate.
type warning struct {
	id pws.ID
	nr bool
	// seen holds what single frames show. The rules that need the whole story are in judge.go.
	seen ledger

	order     *event // nil if the capture has none
	ordered   mark
	where     membership
	confirmed bool   // an answer lists the cell
	unsure    string // why its start is not known
	muddled   bool   // it may be any of several requests that differ
	again     bool   // the cell has had it before, which Release 8 takes for a duplicate
	alongside bool   // another concurrent warning was under way
	prior     *warning

	stop      *stop
	excused   string // why it may have ended early
	excusedAt cells.Time
	idleFirst bool       // the cell had nothing more to send by then
	gone      bool       // the cell has dropped it
	outranked cells.Time // when another primary was requested
	closed    cells.Time // when the next record began

	aired span[cells.Time]
	began mark
	lead  lead
	parts [roles]part
	// Frames after its stop, and after its time was up.
	ghosts, surplus tail
}

// stop is a Kill or a replacement.
type stop struct {
	mark
	what string
	kill bool
	// ifAired is the replacement, if nothing but its broadcast can show that the cell took it.
	ifAired *warning
}

func (s *stop) sure() bool { return s != nil && (s.ifAired == nil || s.ifAired.aired.any) }

// tail counts frames that should not be there.
type tail struct {
	first mark
	last  cells.Time
	count int
}

func (t *tail) add(m mark) {
	if t.count++; t.count == 1 {
		t.first = m
	}
	t.last = m.at
}

// part is a warning's primary, or its text in one SIB.
type part struct {
	frames, passes int
	first, last    mark
	stamps         span[stamp]
	primary        *sib.SIB10

	segments []*sib.Segment // the latest of each number
	count    int            // known once the last has been sent
	held     uint64         // a bit for each segment of the pass under way
	number   uint8          // of the latest
	whole    *sib.Notification
	changed  bool // since whole was joined
	restarts int
	repeats  int
	turn     turn

	period            cells.Time // of its SI message
	passAt, lastWhole mark       // the starts of the pass under way, and of the last whole one
	begunAt           cells.Time // the latest segment that can be called a start
	served            cells.Time // the end of the first that began once everyone could have been paged

	since cells.Time // pages before this do not count
	// Who had not been paged when those two passes began.
	pending, untold handset.Untold
	told, flagged   bool
	delays          tally.Histogram
	late            int
}

// turn is a run of one warning's segments with none of another's between them.
type turn struct {
	from   cells.Time
	length int
	held   uint64
	broken pws.Optional[pws.ID] // by this one
	at     mark
}

func (c *cell) end(w *warning, s *stop) {
	if !w.stop.sure() {
		w.stop, w.ghosts = s, tail{}
		c.excuse(w, s.at, "its "+s.what+" may have stopped it")
	}
}

// excuse notes that a warning need not go on.
func (c *cell) excuse(w *warning, at cells.Time, why string) {
	if w.excused == "" {
		w.idleFirst = w.order != nil && c.idle(w, at)
		w.excused, w.excusedAt = why, at
	}
}

// idle reports whether the cell has had room to send more of a requested text, and has not.
func (c *cell) idle(w *warning, now cells.Time) bool {
	switch p := w.text(); {
	case w.excused != "":
		return w.idleFirst
	case p.frames == 0:
		return c.rested(w.ordered.at, 0, now)
	default:
		return c.rested(max(w.lastPeriod(), p.last.at), w.due(), now)
	}
}

func (w *warning) killed() bool { return w.stop != nil && w.stop.kill }

// asked returns the request, or nil if none is known to be for this cell.
func (w *warning) asked() *request {
	if w.order == nil || w.where == outside {
		return nil
	}
	return w.order.request
}

// due is when the last period ends, and lastPeriod when it begins.
func (w *warning) due() cells.Time {
	return w.ordered.at + cells.Time(w.order.request.count)*w.order.request.period
}
func (w *warning) lastPeriod() cells.Time { return w.due() - w.order.request.period }

func (w *warning) textRole() role {
	if w.parts[cmas].frames > w.parts[secondary].frames {
		return cmas
	}
	return secondary
}

func (w *warning) text() *part { return &w.parts[w.textRole()] }

// shown reports whether the warning belongs in the cell's list.
func (w *warning) shown() bool { return w.aired.any || w.confirmed && w.where != outside }

func (w *warning) alerted(a handset.Alert) {
	p, from := &w.parts[roleOf(a.SIB)], w.began.at
	if w.asked() != nil {
		from = w.ordered.at
	}
	if p.frames == 0 || p.delays.Count() >= handset.Identities {
		return
	}
	if p.delays.Add(a.At-from, int64(a.Identities)); a.At-from > primaryLimit {
		p.late += a.Identities
	}
}

// lead is what the air shows of the time before a warning, for when there is no request.
type lead struct {
	unlisted bool // SIB1 did not list the SIB
	boot     bool // the capture begins at SFN 0, as a cell does that comes up, and one in 500 that is cut
	// quiet is how long the cell was heard without the warning, and pause the longest that it has been off the air since.
	quiet, pause cells.Time
	paged        bool // there were flagged pages around its first frame
}

func (c *cell) leadTo(r role, now cells.Time) lead {
	const boot = 2 * cells.Frame
	from, _ := c.covered()
	from = max(from, c.blind)
	return lead{unlisted: c.unlisted[r] > from, boot: c.heard.first%wrap < boot && c.blind == 0, quiet: now - from, paged: now-max(c.flagAt[0], c.flagAt[1]) < c.patience()}
}

// fromStart reports whether a warning would have been paged within the capture. A cell may page
// only for the first broadcast, so one that follows a silence without any page may be a repetition.
func (c *cell) fromStart(w *warning) bool {
	l := w.lead
	switch {
	case l.unlisted:
		return true
	case l.boot && w.aired.last-w.aired.first > overstay && (c.pages == 0 || c.firstFlag > c.heard.first+c.cycle()):
		return true
	}
	return l.quiet >= c.patience()-cells.Second && (l.paged || l.quiet > max(l.pause+cells.Second, 2*overstay))
}
