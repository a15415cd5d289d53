package audit

import (
	"cmp"
	"fmt"
	"reflect"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/pws"
)

// cell follows one cell's air. Its times are its clock's.
type cell struct {
	auditor *Auditor
	index   int
	sender  *sender // the first
	sources []int
	id      pws.Optional[cells.CGI]
	name    string
	phone   bool
	ng      bool // its requests come in NGAP
	// mixed says that its frames cannot be told from another cell's, and twin that another has its identity.
	mixed, twin bool
	settings

	clock   clock
	zero    cells.Time // the capture's origin
	stamps  span[stamp]
	waiting queue[step]
	taken   int // events of the log
	breaks  int // of its clock

	now            cells.Time // of the latest step
	firstFrame     mark
	heard          span[cells.Time]
	frames, pages  int
	untimed        bool
	anySI          bool
	holes          holes
	sib1           *content
	sib1At, beat   cells.Time // beat is the least time between two copies of SIB1
	repeats        int
	unlisted       [roles]cells.Time // when SIB1 last did not list it
	longestPeriod  cells.Time
	occasion       cells.Time // of the first page, in the shortest cycle
	allPages       int
	otherOccasions bool
	firstFlag      cells.Time
	flagAt         [2]cells.Time // the latest page with each flag

	crowd   *handset.Cell
	camping pws.Optional[handset.Camp]
	blind   cells.Time // the last time when handsets could not be followed

	warnings []*warning
	current  map[pws.ID]*warning
	latest   [roles]*warning  // whose SIB was sent last
	textAt   cells.Time       // the latest segment
	pausedAt cells.Time       // the latest that came after a pause
	rest     span[cells.Time] // the latest long time without any
	// past holds the findings about the cell itself, and those of warnings that are no longer kept.
	past    ledger
	omitted int
}

// step is a frame or an event, in its place on the air.
type step struct {
	mark
	stamp   stamp
	content *content
	event   *event
	timed   bool
	within  uint8 // its slot in the subframe
}

// arrive takes the cell's frames in the order of their timestamps.
func (c *cell) arrive(in *arrival) {
	before := c.clock
	at, jumped, ok := c.clock.read(in, c.steady() || c.waiting.len() >= 16)
	if !before.set {
		before = c.clock
		c.zero = c.clock.guess(c.auditor.origin) / cells.Frame * cells.Frame
	}
	if !ok || jumped {
		c.breaks++
		c.holes.add(hole{before.at, c.clock.at, 1, 1, jumped})
	}
	if !ok {
		return
	}
	c.stamps.add(in.stamp)
	if k := &c.auditor.core; c.taken < k.dropped+len(k.log) {
		c.takeEvents(func(s stamp) cells.Time {
			if s <= before.stamp || s >= in.stamp {
				return min(c.clock.guess(s), at)
			}
			return before.at + cells.Time(float64(max(0, at-before.at))*float64(s-before.stamp)/float64(in.stamp-before.stamp))
		})
	}
	c.queue(step{mark: mark{at, in.place}, stamp: in.stamp, content: in.content, timed: in.tick != untimed, within: in.within})
	for c.waiting.front().at < at-disorder || c.waiting.len() > 1024 {
		c.take(c.waiting.pop())
	}
}

func (c *cell) queue(s step) {
	c.waiting.insert(s, func(o *step) bool { return o.at > s.at || o.at == s.at && o.rank() > s.rank() })
}

// rank orders the steps of one subframe: requests, then each slot's SIB1, which in NR may share it, before the rest.
func (s *step) rank() int {
	switch {
	case s.event != nil:
		return -1
	case s.content.listing.serving() != nil:
		return 2 * int(s.within)
	}
	return 2*int(s.within) + 1
}

func (c *cell) takeEvents(place func(stamp) cells.Time) {
	k := &c.auditor.core
	for _, e := range k.log[max(0, c.taken-k.dropped):] {
		if c.id.Present && k.serves(e.link, c.id.Value) {
			c.queue(step{mark: mark{place(e.stamp), e.place}, event: e})
		}
	}
	c.taken = k.dropped + len(k.log)
}

// flush takes all that waits.
func (c *cell) flush() {
	for c.takeEvents(c.clock.guess); c.waiting.len() > 0; {
		c.take(c.waiting.pop())
	}
}

// take is given frames and events in the order of the air.
func (c *cell) take(s step) {
	if c.now = s.at; s.event != nil {
		c.ng = s.event.link.ng
		c.obey(s.event, s.mark)
		return
	}
	if c.heard.add(s.at); c.frames == 0 {
		c.firstFrame = s.mark
	}
	c.frames, c.untimed = c.frames+1, c.untimed || !s.timed
	switch m := s.content; {
	case m.err != nil:
		c.holes.add(hole{s.at, s.at, 1, 1, false})
		c.past.find(Undecodable, 1, s.mark, func() string {
			return fmt.Sprintf("A frame cannot be decoded (%v), so what is absent around it is not judged.", m.err)
		})
	case m.paging:
		c.page(&s)
	case m.listing != nil:
		c.list(&s)
	default:
		if c.anySI = true; m.sib2 != nil && m.sib2 != c.sib2 {
			c.sib2 = m.sib2
			c.settle(s.at)
		}
		if m.warns() {
			c.warn(&s)
		}
	}
}

func (c *cell) page(s *step) {
	if at := s.at % (32 * cells.Frame); c.allPages == 0 {
		c.occasion = at
	} else if at != c.occasion {
		c.otherOccasions = true
	}
	if c.allPages++; !s.content.flagged() {
		return
	}
	for i, set := range s.content.flags {
		if set {
			c.flagAt[i] = s.at
		}
	}
	c.pages, c.firstFlag = c.pages+1, cmp.Or(c.firstFlag, s.at)
	c.draw(s, PageFrame)
	c.tell(s)
}

func (c *cell) list(s *step) {
	gap, same := s.at-c.sib1At, c.sib1 != nil && (c.sib1 == s.content || reflect.DeepEqual(c.listing.SIB1, s.content.listing.SIB1))
	if c.steady() && gap > c.beat {
		c.holes.add(hole{c.sib1At, s.at, gap - c.beat, 1, false})
	}
	if same && gap > 0 {
		if c.repeats++; c.beat == 0 || gap < c.beat {
			c.beat = gap
		}
	}
	l := s.content.listing
	for r := range roles {
		if l.message[r] == 0 || c.sib1 != nil && c.listing.message[r] == 0 {
			c.unlisted[r] = s.at
		}
	}
	if c.sib1At, c.anySI = s.at, true; same {
		return
	}
	if c.sib1, c.listing = s.content, l; c.fullest == nil || l.listed() > c.fullest.listed() {
		c.fullest = l
	}
	for r := range roles {
		c.longestPeriod = max(c.longestPeriod, l.period(r))
	}
	if c.sib2 == nil && !c.sender.several {
		c.sib2 = c.sender.sib2
	}
	c.draw(s, SIB1Frame)
	if c.settle(s.at); c.crowd != nil {
		c.crowd.Hear(s.at, false, s.content.pdu)
	}
}

// settle sends the handsets away if the paging settings have changed.
func (c *cell) settle(at cells.Time) {
	if camp, _ := c.camp(); camp != c.camping {
		if c.camping = camp; c.crowd != nil {
			c.crowd, c.blind = nil, at
		}
	}
}

// tell lets the handsets hear a frame. They are made when first needed.
func (c *cell) tell(s *step) {
	if !c.camping.Present || c.phone || !s.timed {
		c.blind = s.at
		return
	}
	if c.crowd == nil {
		c.gather()
	}
	c.crowd.Hear(s.at, s.content.paging, s.content.pdu)
}

func (c *cell) gather() {
	c.crowd = handset.NewCell(c.camping.Value, true, nil, c.alerted)
	c.crowd.Hear(c.sib1At, false, c.sib1.pdu)
}

func (c *cell) alerted(a handset.Alert) {
	if w := c.current[a.ID]; w != nil {
		w.alerted(a)
	}
}

func (c *cell) draw(s *step, kind Kind) {
	if each := c.auditor.options.Frame; each != nil {
		each(&Frame{c.index, s.at - c.zero, kind, s.content.pdu, s.content.primary, s.content.segments, c.nr})
	}
}

// patience is the longest that a sound cell takes to page everyone and reach a SIB's window, and a second more.
func (c *cell) patience() cells.Time { return c.cycle() + 2*c.longestPeriod + cells.Second }
