package sandbox

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// maxFollowed is how many of the latest warnings are followed to their end.
const maxFollowed = 100

var endingNames = map[scheduler.Ending]string{scheduler.Finished: "finished", scheduler.Replaced: "replaced",
	scheduler.TakenOver: "replaced", scheduler.Killed: "killed", scheduler.Lost: "lost"}

// Fate is where a warning is on the air, and how it has left other cells since it was last sent.
type Fate struct {
	*view.Warning
	At           cells.Time     `json:"at_ms"`
	Cells        int            `json:"cells"`
	ServiceAreas int            `json:"service_areas"`
	Ended        map[string]int `json:"ended"`
}

// sent remembers the latest warnings. Its lock is for ended, which the cells call from several goroutines.
type sent struct {
	order []pws.ID  // the latest last
	used  [1024]int // by message code, the count of writes when it was last in one
	count int

	mu    sync.Mutex
	fates map[pws.ID]*Fate
}

func (w *sent) ended(_ *cells.Cell, r scheduler.Record) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if f := w.fates[r.ID]; f != nil {
		f.Ended[endingNames[r.Ending]]++
	}
}

// noteWrite begins to follow the warning that a step starts, if it does.
func (s *Sandbox) noteWrite(step *scenario.Step) {
	if step.Action != scenario.Send {
		return
	}
	w, d := &s.sent, step.Protocol.Digest(step.PDU)
	if !d.Starts {
		return
	}
	id := d.Warning.Value
	if w.fates == nil {
		w.fates = map[pws.ID]*Fate{}
	} else if w.fates[id] != nil {
		s.survey() // so that a cell that lags does not report an old ending later
	}
	if w.order = append(slices.DeleteFunc(w.order, func(old pws.ID) bool { return old == id }), id); len(w.order) > maxFollowed {
		delete(w.fates, w.order[0])
		w.order = w.order[1:]
	}
	_, code, _ := cbs.SplitSerial(id.SerialNumber)
	w.count++
	w.used[code], w.fates[id] = w.count, &Fate{Warning: view.WarningOf(d.Warning), At: step.At, Ended: map[string]int{}}
}

// survey brings every cell and service area to the present, and counts those that hold each warning.
func (s *Sandbox) survey() (inCells, inAreas map[pws.ID]int) {
	inCells, inAreas = map[pws.ID]int{}, map[pws.ID]int{}
	for _, ref := range s.monitor.All() {
		for r := range s.world.Fleet().Cell(ref).Warnings {
			inCells[r.ID]++
		}
	}
	if s.rnc != nil {
		s.rnc.AdvanceThrough(s.world.Now())
		for r := range s.rnc.Held {
			inAreas[r.ID]++
		}
	}
	return inCells, inAreas
}

// Warnings are the latest that were sent, the last first.
type Warnings struct {
	Items []Fate `json:"items"`
	// NextSerial has a message code that has not been sent, or else the one sent longest ago.
	NextSerial pws.SerialNumber `json:"next_serial"`
}

// Warnings returns what has become of the warnings.
func (s *Sandbox) Warnings() Warnings {
	defer s.lock()()
	w, all := &s.sent, Warnings{Items: []Fate{}}
	inCells, inAreas := s.survey()
	for _, id := range slices.Backward(w.order) {
		f := *w.fates[id]
		f.Cells, f.ServiceAreas, f.Ended = inCells[id], inAreas[id], maps.Clone(f.Ended)
		all.Items = append(all.Items, f)
	}
	all.NextSerial, _ = cbs.Serial(cbs.ScopePLMN, uint16(slices.Index(w.used[:], slices.Min(w.used[:]))), 0)
	return all
}

// ServiceArea is a UMTS service area and the messages that it holds.
type ServiceArea struct {
	ID       string    `json:"id"`
	Failed   bool      `json:"failed"`
	Warnings []Message `json:"warnings"`
}

// Message is one that a service area holds.
type Message struct {
	*view.Warning
	Broadcasts int64 `json:"broadcasts"`
}

// ServiceAreas returns a page of those that a filter admits. Its words must all hold: is:on, is:idle, is:failed, on:4352/0x3000, or part of a label.
func (s *Sandbox) ServiceAreas(filter string, offset, limit int) monitor.Page[ServiceArea] {
	defer s.lock()()
	p := monitor.Page[ServiceArea]{Offset: offset, Items: []ServiceArea{}}
	if s.rnc == nil {
		return p
	}
	s.rnc.AdvanceThrough(s.world.Now())
	held := map[int][]Message{}
	for r := range s.rnc.Held {
		held[r.Area] = append(held[r.Area], Message{view.WarningOf(pws.Some(r.ID)), r.Broadcasts})
	}
	wanted := strings.Fields(strings.ToLower(filter))
	for i, each := range s.network.RNC.Areas() {
		a := ServiceArea{s.network.RNC.Label(each.SAI), s.rnc.Down(i), append([]Message{}, held[i]...)}
		if !slices.ContainsFunc(wanted, a.lacks) && p.Take(limit) {
			p.Items = append(p.Items, a)
		}
	}
	return p
}

func (a *ServiceArea) lacks(word string) bool {
	switch word {
	case "is:on":
		return a.Failed || len(a.Warnings) == 0
	case "is:idle":
		return a.Failed || len(a.Warnings) > 0
	case "is:failed":
		return !a.Failed
	}
	return !strings.Contains(a.ID, word) && !slices.ContainsFunc(a.Warnings, func(m Message) bool { return "on:"+m.Label == word })
}
