package listing

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// Limits on what is remembered of the air.
const (
	maxAirHeld = 64 << 20
	// entryCost is what remembering a cell, a run, a warning or a segment is taken to cost beyond its octets.
	entryCost = 512
)

// air follows each cell that the framing tells apart.
type air struct {
	printer *Printer
	folding folding
	cells   map[pcapread.Sender]*cell
	running map[*cell]bool // those that began a run since the last flush
	// shown has the frame in which a cell first showed a thing in full.
	shown           recent
	held, forgotten int
	folded          int
	// broken counts the warnings that were never whole.
	broken, firstBroken int
}

func newAir(p *Printer, all bool) *air {
	a := &air{printer: p, folding: foldAlike, cells: map[pcapread.Sender]*cell{}, running: map[*cell]bool{}}
	if all {
		a.folding = foldNone
	} else if p.asJSON {
		a.folding = foldIdentical
	}
	return a
}

type cell struct {
	frame    int // its first, which also names it
	runs     []*run
	warnings map[warningKey]*joining
}

type warningKey struct {
	sib.Type
	pws.ID
}

type joining struct {
	sib.Joiner
	frame int    // the first
	have  uint64 // a bit a segment
	held  int
	// whole is the contents and coordinates as last joined, and zero if they never were.
	whole digest
}

func (a *air) frame(m *pcapread.Message) {
	if a.held > maxAirHeld {
		a.forget()
		a.forgotten++
	}
	c := a.cells[m.Sender()]
	if c == nil {
		c = &cell{frame: m.Frame}
		a.cells[m.Sender()], a.held = c, a.held+entryCost
	}
	a.endRuns(c, func(u *run) bool { return m.At-u.last > a.folding.gap() })
	if a.folding == foldIdentical && c.extend(identical(m), m) {
		return
	}
	pdu := bytes.Clone(m.PDU) // segments keep it
	r := &entry{Place: placeOf(m), brief: true}
	var segments []sib.Segment
	if m.Channel == pcapread.PCCH {
		r.Result = explain.Paging(pdu, m.NR)
	} else {
		r.Result, segments = explain.SystemInformation(pdu, m.NR)
		r.brief = len(segments) > 0
	}
	if a.printer.asJSON {
		a.join(c, r, segments)
		if a.folding == foldIdentical {
			a.runOfIdentical(c, m, r, segments)
		}
	} else if a.fold(c, m, r, segments) {
		return
	}
	a.printer.print(r)
}

// join adds to an entry the warnings that its segments complete, and reports whether one is new or changed.
func (a *air) join(c *cell, r *entry, segments []sib.Segment) (news bool) {
	for i, s := range segments {
		key := warningKey{s.Type, s.ID}
		j := c.warnings[key]
		if j == nil {
			if j = (&joining{frame: r.Frame}); c.warnings == nil {
				c.warnings = map[warningKey]*joining{}
			}
			c.warnings[key], a.held = j, a.held+entryCost
		}
		if size := len(r.Hex)/2 + entryCost; j.have&(1<<s.Number) == 0 {
			j.have, j.held, a.held = j.have|1<<s.Number, j.held+size, a.held+size
		}
		if !j.Add(&segments[i]) {
			continue
		}
		n := j.Notification()
		whole := digestOf(slices.Concat([]byte{byte(n.DataCodingScheme)}, n.Contents, n.Coordinates))
		again := whole == j.whole
		if !again || a.printer.asJSON {
			r.AddWarning(n)
		}
		if again {
			r.Summary += "; the warning is whole again"
		}
		news, a.held = news || !again, a.held-j.held
		*j = joining{whole: whole}
	}
	r.brief = r.brief && !news
	return news
}

// forget ends every run, and drops what is known of the cells.
func (a *air) forget() {
	a.flush(true)
	for _, c := range a.cells {
		for _, j := range c.warnings {
			if j.whole != (digest{}) {
				continue
			}
			if a.broken++; a.broken == 1 || j.frame < a.firstBroken {
				a.firstBroken = j.frame
			}
		}
	}
	a.cells, a.held = map[pcapread.Sender]*cell{}, 0
}

func (a *air) notes() (notes []string) {
	if a.forgotten > 0 {
		notes = append(notes, fmt.Sprintf("times that segments not yet joined were dropped, at the limit of %d MiB: %d", maxAirHeld>>20, a.forgotten))
	}
	if a.broken > 0 {
		notes = append(notes, fmt.Sprintf("warnings of which a cell's segments were never all seen, so there is no text: %d, the first in frame %d", a.broken, a.firstBroken))
	}
	if a.folded > 0 {
		notes = append(notes, fmt.Sprintf("air frames that repeat an earlier one, and are only counted: %d; --all lists them", a.folded))
	}
	return notes
}
