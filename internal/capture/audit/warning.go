package audit

import (
	"bytes"
	"cmp"
	"fmt"
	"math/bits"
	"slices"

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
	broken *warning // by this one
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

// warn takes a frame with a warning SIB.
func (c *cell) warn(s *step) {
	c.draw(s, SIFrame)
	m, news := s.content, false
	if m.primary != nil {
		w := c.owner(m.primary.ID, primary, s.at, func(p *part) bool { return p.primary != nil && samePrimary(p.primary, m.primary) })
		news = c.sent(w, primary, s, 0, func(p *part, isCopy bool) { c.primary(w, p, s, isCopy) })
	}
	for i := range m.segments {
		g, r := &m.segments[i], roleOf(m.segments[i].Type)
		w := c.owner(g.ID, r, s.at, func(p *part) bool { return sameSegment(p.segment(g.Number), g) })
		if old := w.parts[r].segment(g.Number); old != nil && w.order == nil && c.unlisted[r] > w.parts[r].last.at && !sameSegment(old, g) {
			w = c.open(g.ID) // the identifier and serial have been used again
		}
		news = c.sent(w, r, s, g.Number, func(p *part, isCopy bool) { c.segment(w, r, g, s, isCopy) }) || news
	}
	if news {
		c.tell(s)
	}
}

// owner returns the record that a SIB belongs to. An earlier broadcast of the same warning may take a moment to stop.
func (c *cell) owner(id pws.ID, r role, at cells.Time, repeats func(*part) bool) *warning {
	w := c.current[id]
	if w == nil {
		return c.open(id)
	}
	o := w.prior
	if o == nil || o.gone || o.stop == nil || at > o.stop.at+stopGrace || w.aired.any {
		return w
	}
	if p := &o.parts[r]; repeats(p) && at-p.last.at <= stopGrace+p.period && !sameRequest(o.asked(), w.asked()) {
		w.unsure = cmp.Or(w.unsure, "it cannot be told from the end of its earlier broadcast")
		return o
	}
	return w
}

// sent judges where a SIB was sent, and has it collected. It reports whether handsets may gain by hearing it.
func (c *cell) sent(w *warning, r role, s *step, number uint8, collect func(p *part, isCopy bool)) bool {
	p := &w.parts[r]
	if !w.aired.any {
		w.began, w.lead = s.mark, c.leadTo(r, s.at)
	} else {
		w.lead.pause = max(w.lead.pause, s.at-w.aired.last)
		w.lead.paged = w.lead.paged || distance(max(c.flagAt[0], c.flagAt[1]), w.began.at) < c.patience()
	}
	if p.frames == 0 {
		if p.first = s.mark; w.asked() != nil && (r != cmas || !w.alongside) {
			p.since = w.ordered.at
		} else if o := c.latest[r]; o != nil && r != cmas && o.id != w.id {
			p.since = o.parts[r].last.at
		}
	}
	isCopy := p.frames > 0 && number == p.number && c.listing.oneWindow(r, p.last.at, s.at)
	c.placed(w, r, s)
	collect(p, isCopy)
	w.aired.add(s.at)
	p.stamps.add(s.stamp)
	p.frames, p.last, p.number, c.latest[r] = p.frames+1, s.mark, number, w
	if w.stop != nil && s.at > w.stop.at+stopGrace {
		w.ghosts.add(s.mark)
	}
	if q := w.asked(); q != nil && r != primary && !q.endless && !w.stop.sure() && s.at > w.deadline(p) {
		w.surplus.add(s.mark)
	}
	return !isCopy || p.delays.Count() < handset.Identities
}

// deadline is when a text must be off the air. It may always stay until every handset has had a whole pass.
func (w *warning) deadline(p *part) cells.Time {
	if p.served == 0 {
		return cells.Never
	}
	return max(w.due()+overstay, p.served+cells.Time(p.count)*p.period)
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

// placed applies the rules about one frame's place and size.
func (c *cell) placed(w *warning, r role, s *step) {
	seen, l := &w.seen, c.listing
	if seen.hold(TooLarge); s.content.excess != "" {
		seen.find(TooLarge, 1, s.mark, func() string { return fmt.Sprintf("%s of %s is in %s.", r.name(w.nr), w.id, s.content.excess) })
	}
	stale := ""
	if c.phone {
		stale = "a phone's capture may lack the SIB1 that was in force"
	} else if c.steady() && s.at-c.sib1At > c.beat {
		stale = "the capture lacks the SIB1 just before it"
	}
	convict := func(rule Rule, sentence func() string) {
		if stale != "" {
			seen.skip(rule, stale)
		} else {
			seen.find(rule, 1, s.mark, sentence)
		}
	}
	switch {
	case l == nil:
		return
	case l.message[r] == 0:
		convict(NotListed, func() string {
			return fmt.Sprintf("%s of %s is sent, but the last SIB1 does not map %s, so no handset looks for it.", r.name(w.nr), w.id, r.name(w.nr))
		})
		seen.skip(OutsideWindow, "SIB1 gives it no window")
		return
	}
	w.parts[r].period = l.period(r)
	if seen.hold(NotListed); !s.timed {
		seen.skip(OutsideWindow, c.whyUntimed())
	} else if why, lacking := c.misplaced(r, s.at, s.within); why != "" {
		convict(OutsideWindow, func() string {
			return fmt.Sprintf("%s of %s is sent in %s, but %s.", r.name(w.nr), w.id, l.radioTime(s.at, s.within), why)
		})
	} else if seen.hold(OutsideWindow); lacking != "" {
		seen.skip(OutsideWindow, lacking)
	}
}

func samePrimary(a, b *sib.SIB10) bool {
	return a == b || a.WarningType == b.WarningType && bytes.Equal(a.SecurityInfo, b.SecurityInfo)
}

func sameSegment(a, b *sib.Segment) bool {
	return a == b || a != nil && a.Last == b.Last && bytes.Equal(a.Contents, b.Contents) && bytes.Equal(a.Coordinates, b.Coordinates) &&
		(a.DataCodingScheme == b.DataCodingScheme || a.DataCodingScheme.Present != b.DataCodingScheme.Present)
}

// sameRequest reports whether two requests ask for the same octets.
func sameRequest(a, b *request) bool {
	return a != nil && b != nil && a.warningType == b.warningType && a.dcs == b.dcs &&
		bytes.Equal(a.securityInfo, b.securityInfo) && bytes.Equal(a.contents, b.contents) && bytes.Equal(a.coordinates, b.coordinates)
}

func (c *cell) primary(w *warning, p *part, s *step, isCopy bool) {
	if p.primary == nil || !samePrimary(p.primary, s.content.primary) {
		p.primary = s.content.primary
		w.compare(primary, s.mark, func(q *request) string { return q.differsFromPrimary(p.primary) })
	}
	if !isCopy {
		p.passes++
	}
	c.begin(w, primary, s.mark)
	c.complete(w, primary, s.at)
}

func (p *part) segment(n uint8) *sib.Segment {
	if int(n) < len(p.segments) {
		return p.segments[n]
	}
	return nil
}

func (c *cell) segment(w *warning, r role, g *sib.Segment, s *step, isCopy bool) {
	p := &w.parts[r]
	if w.seen.hold(DCS); g.DataCodingScheme.Present != (g.Number == 0) {
		w.seen.find(DCS, 1, s.mark, func() string {
			if g.Number == 0 {
				return fmt.Sprintf("Segment 0 of %s has no dataCodingScheme, so handsets cannot read the text.", w.id)
			}
			return fmt.Sprintf("Segment %d of %s has a dataCodingScheme.", g.Number, w.id)
		})
	}
	w.keep(p, g, s.mark)
	paused := s.at-c.textAt > max(cells.Second, 3*c.longestPeriod)
	if c.textAt != 0 && s.at-c.textAt >= c.patience() {
		c.rest = span[cells.Time]{c.textAt, s.at, true}
	}
	if c.textAt = s.at; isCopy {
		return
	}
	if r == cmas {
		c.takeTurn(w, g, s.mark, paused)
	}
	switch {
	case p.frames == 0:
	case g.Number > p.number:
		p.repeats = 0
	case g.Number < p.number || paused || p.repeats == 7: // a few windows in a row may be meant as copies
		p.restarts, p.repeats = p.restarts+1, 0
	default:
		p.repeats++
	}
	if g.Number == 0 || paused || c.latest[r] != w {
		p.begunAt = s.at
	}
	if p.held == 0 {
		c.begin(w, r, s.mark)
	}
	// Handsets collect segments in any order, so a pass is whole once each has been sent.
	if p.held |= 1 << g.Number; p.count == 0 || bits.TrailingZeros64(^p.held) < p.count {
		return
	}
	p.held, p.passes = 0, p.passes+1
	if c.complete(w, r, s.at); p.changed {
		var joiner sib.Joiner
		for _, g := range p.segments[:p.count] {
			joiner.Add(g)
		}
		p.whole, p.changed = new(joiner.Notification()), false
		w.compare(r, p.lastWhole, func(q *request) string { return q.differsFromText(p.whole, p.segments[0].DataCodingScheme, r) })
	}
}

// keep stores a segment, and objects if it contradicts those before it.
func (w *warning) keep(p *part, g *sib.Segment, m mark) {
	old, n := p.segment(g.Number), int(g.Number)
	if old != nil && sameSegment(old, g) {
		return
	}
	const pastLast = "%s has a segment %d, though segment %d is marked as its last."
	fault := ""
	switch {
	case old != nil:
		fault = fmt.Sprintf("Segment %d of %s differs from its earlier self, so a handset may join parts of two texts.", n, w.id)
	case p.count > 0 && n >= p.count:
		fault = fmt.Sprintf(pastLast, w.id, n, p.count-1)
	case g.Last && n+1 < len(p.segments):
		fault = fmt.Sprintf(pastLast, w.id, len(p.segments)-1, n)
	}
	if fault != "" && w.muddled {
		w.seen.skip(Segments, w.unsure)
	} else if fault != "" {
		w.seen.find(Segments, 1, m, func() string { return fault })
	}
	if n >= len(p.segments) {
		p.segments = slices.Grow(p.segments, n+1-len(p.segments))[:n+1]
	}
	if p.segments[n], p.changed = g, true; g.Last {
		p.count = n + 1
	} else if p.count == n+1 {
		p.count = 0
	}
}

// takeTurn objects when a warning goes on with a pass that another has broken into. A sender
// may begin with any segment and stop at any, so a pass that is given up is no fault.
func (c *cell) takeTurn(w *warning, g *sib.Segment, m mark, paused bool) {
	p := &w.parts[cmas]
	if o := c.latest[cmas]; o != nil && o != w && o.id != w.id {
		o.parts[cmas].turn.broken, o.parts[cmas].turn.at = w, m
		o.seen.hold(Interleaved)
		w.seen.hold(Interleaved)
	}
	if paused {
		c.pausedAt = m.at
	}
	if t := &p.turn; t.broken != nil {
		resumes := g.Number == p.number+1 || g.Number > 0 && t.held>>g.Number&1 == 0
		finished := int(p.number)+1 == p.count || p.count > 0 && t.length%p.count == 0
		switch from, _ := c.covered(); {
		case !resumes || finished || c.pausedAt > p.last.at:
		case t.from-from <= cmp.Or(p.period, longestPeriod)+longestWindow && (w.asked() == nil || w.ordered.at < from):
			// The turn may have begun before the capture.
		case c.phone || c.holes.within(t.from-c.longestPeriod, m.at).count > 0:
			w.seen.skip(Interleaved, lacksSegments)
		default:
			w.seen.find(Interleaved, 1, t.at, func() string {
				return fmt.Sprintf("%s of %s comes between segments %d and %d of %s.", cmas.name(w.nr), t.broken.id, p.number, g.Number, w.id)
			})
		}
	}
	if p.turn.broken != nil || paused || p.frames == 0 {
		p.turn = turn{from: m.at}
	}
	p.turn.length++
	p.turn.held |= 1 << g.Number
}

// begin notes who has not been paged as a pass begins.
func (c *cell) begin(w *warning, r role, m mark) {
	p := &w.parts[r]
	if p.passAt = m; p.told || !c.camping.Present {
		return
	}
	if c.crowd == nil {
		c.gather()
	}
	p.pending = c.crowd.Untold(r.sib(), p.since, m.at)
}

func (c *cell) complete(w *warning, r role, at cells.Time) {
	p := &w.parts[r]
	p.lastWhole, p.untold, p.told = p.passAt, p.pending, p.pending.Of > 0 && p.pending.Occasions == 0
	p.flagged = c.flagAt[r.flagIndex()] > p.since
	if p.served == 0 && p.passAt.at > w.ordered.at+c.cycle()+2*sib1Period(c.nr) {
		p.served = at
	}
}

// compare checks what was sent against the request.
func (w *warning) compare(r role, m mark, differs func(*request) string) {
	q := w.asked()
	if q == nil {
		return
	}
	switch how := differs(q); {
	case how == "":
		w.seen.hold(WrongContents)
	case w.muddled:
		w.seen.skip(WrongContents, w.unsure)
	default:
		w.seen.find(WrongContents, 1, m, func() string { return fmt.Sprintf("%s of %s %s.", r.name(w.nr), w.id, how) })
	}
}

func (q *request) differsFromPrimary(s *sib.SIB10) string {
	switch {
	case !q.warningType.Present:
		return "is sent, but the request has no warning type"
	case q.warningType.Value != s.WarningType:
		return fmt.Sprintf("has the warning type %#04x, where the request has %#04x", uint16(s.WarningType), uint16(q.warningType.Value))
	}
	return difference("security information", s.SecurityInfo, q.securityInfo)
}

func (q *request) differsFromText(n *sib.Notification, dcs pws.Optional[pws.DataCodingScheme], r role) string {
	if dcs.Present && q.dcs.Present && dcs != q.dcs {
		return fmt.Sprintf("has the coding scheme %#02x, where the request has %#02x", uint8(dcs.Value), uint8(q.dcs.Value))
	}
	if how := difference("contents", n.Contents, q.contents); how != "" || r != cmas {
		return how // the secondary notification has no field for coordinates
	}
	return difference("coordinates", n.Coordinates, q.coordinates)
}

func difference(what string, got, want []byte) string {
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Sprintf("has %#02x at offset %d of its %s, where the request has %#02x", got[i], i, what, want[i])
		}
	}
	if len(got) != len(want) {
		return fmt.Sprintf("has %d octets of %s, where the request has %d", len(got), what, len(want))
	}
	return ""
}
