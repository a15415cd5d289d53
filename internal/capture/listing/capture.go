package listing

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"net/netip"
	"slices"
	"time"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Place is where a message is in a capture.
type Place struct {
	Frame   int     `json:"frame"`
	Seconds float64 `json:"time"` // since the first frame
	From    string  `json:"from,omitempty"`
	To      string  `json:"to,omitempty"`
	*pcapread.RadioTime
	// Repeats, if not 0, makes this the last of so many frames that were the same as one shown before.
	Repeats int `json:"repeats,omitempty"`
}

func placeOf(m *pcapread.Message) *Place {
	p := &Place{Frame: m.Frame, Seconds: m.At.Seconds(), From: address(m.From)}
	if m.Channel == pcapread.Link {
		p.To = address(m.To)
	}
	if m.Radio.Present {
		p.RadioTime = new(m.Radio.Value)
	}
	return p
}

func address(a netip.AddrPort) string {
	switch {
	case !a.Addr().IsValid():
		return ""
	case a.Port() == 0:
		return a.Addr().String()
	}
	return a.String()
}

// Limits on what is remembered of the air.
const (
	maxAirHeld = 64 << 20
	// entryCost is what remembering a cell, a run or a segment is taken to cost beyond its octets.
	entryCost = 512
	// runGap is the longest paging cycle. Identical frames further apart are separate runs.
	runGap = 2560 * time.Millisecond
)

// Capture prints the messages of a capture, and returns what else there is to say of it.
func Capture(in *bufio.Reader, assume *wire.Protocol, o explain.Options, p *Printer) (pcapread.Summary, error) {
	a := air{printer: p, cells: map[pcapread.Sender]*cell{}}
	summary, err := pcapread.Read(in, assume, func(m *pcapread.Message) error {
		if m.Channel != pcapread.Link {
			a.frame(m)
		} else {
			p.print(&entry{Place: placeOf(m), Result: explain.Of(m.Protocol).Decode(m.PDU, o)})
		}
		if in.Buffered() == 0 { // a live capture may now keep us waiting
			p.err = p.out.Flush()
		}
		return p.err
	})
	if a.flush(); a.forgotten > 0 {
		summary.Notes = append(summary.Notes, fmt.Sprintf("times that segments not yet joined were dropped, at the limit of %d MiB: %d", maxAirHeld>>20, a.forgotten))
	}
	return summary, err
}

// air follows each cell, which it knows by its source address.
type air struct {
	printer         *Printer
	cells           map[pcapread.Sender]*cell
	held, forgotten int
}

type cell struct {
	runs     []*run
	warnings map[warningKey]*joining
}

// run is a frame that was shown, and the identical ones after it.
type run struct {
	channel pcapread.Channel
	pdu     []byte
	last    time.Duration
	repeat  entry
}

type warningKey struct {
	sib.Type
	pws.ID
}

type joining struct {
	sib.Joiner
	held int
	// shown is the contents and coordinates as last printed.
	shown []byte
}

func (a *air) frame(m *pcapread.Message) {
	if a.held > maxAirHeld {
		a.flush()
		a.cells, a.held, a.forgotten = map[pcapread.Sender]*cell{}, 0, a.forgotten+1
	}
	c := a.cells[m.Sender()]
	if c == nil {
		c = new(cell)
		a.cells[m.Sender()], a.held = c, a.held+entryCost
	}
	a.endRuns(c, func(u *run) bool { return m.At-u.last > runGap })
	for _, u := range c.runs {
		if u.channel == m.Channel && bytes.Equal(u.pdu, m.PDU) {
			place := placeOf(m)
			place.Repeats = u.repeat.Repeats + 1
			u.repeat.Place, u.last = place, m.At
			return
		}
	}
	pdu := bytes.Clone(m.PDU) // runs and segments keep it
	r := &entry{Place: placeOf(m), brief: true}
	var segments []sib.Segment
	if m.Channel == pcapread.PCCH {
		r.Result = explain.Paging(pdu)
	} else {
		r.Result, segments = explain.SystemInformation(pdu)
		r.brief = len(segments) > 0
	}
	for i := range segments {
		a.join(c, r, &segments[i])
	}
	// A run is over when another takes its place, or when the pass that it announced begins.
	if r.Verdict != explain.PassedOver {
		a.endRuns(c, func(u *run) bool {
			return u.repeat.Name == r.Name && len(segments) == 0 || u.channel == pcapread.PCCH && len(segments) > 0
		})
	}
	if len(segments) == 0 && r.Verdict == explain.Accepted {
		repeat := entry{new(Place), &explain.Result{Protocol: r.Protocol, Name: r.Name, Summary: r.Summary, Verdict: explain.Accepted}, true}
		c.runs, a.held = append(c.runs, &run{m.Channel, pdu, m.At, repeat}), a.held+len(pdu)+entryCost
	}
	a.printer.print(r)
}

func (a *air) join(c *cell, r *entry, s *sib.Segment) {
	key := warningKey{s.Type, s.ID}
	j := c.warnings[key]
	if j == nil {
		if j = new(joining); c.warnings == nil {
			c.warnings = map[warningKey]*joining{}
		}
		c.warnings[key], a.held = j, a.held+entryCost
	}
	size := len(r.Hex)/2 + entryCost
	if j.held, a.held = j.held+size, a.held+size; !j.Add(s) {
		return
	}
	n := j.Notification()
	whole := slices.Concat([]byte{byte(n.DataCodingScheme)}, n.Contents, n.Coordinates)
	r.AddWarning(n)
	if r.brief = bytes.Equal(whole, j.shown); r.brief {
		r.Summary += "; the warning is whole again"
	}
	a.held += len(whole) - len(j.shown) - j.held
	*j = joining{shown: whole}
}

func (a *air) endRuns(c *cell, over func(*run) bool) {
	c.runs = slices.DeleteFunc(c.runs, func(u *run) bool {
		if !over(u) {
			return false
		}
		if a.held -= len(u.pdu) + entryCost; u.repeat.Repeats > 0 {
			a.printer.print(&u.repeat)
		}
		return true
	})
}

func (a *air) flush() {
	var open cell
	for _, c := range a.cells {
		open.runs = append(open.runs, c.runs...)
	}
	slices.SortFunc(open.runs, func(x, y *run) int { return cmp.Compare(x.repeat.Frame, y.repeat.Frame) })
	a.endRuns(&open, func(*run) bool { return true })
}
