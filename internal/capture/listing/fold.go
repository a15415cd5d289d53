package listing

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"time"

	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/explain"
	"github.com/enbsim/enbsim/sib"
)

// folding says which of a cell's frames are counted and not listed.
type folding uint8

const (
	foldNone      folding = iota
	foldIdentical         // for programs: pages, SIB1s and SIB10s with the same bytes as the one before
	foldAlike             // for people: any frame that would show nothing new
)

// gap is the silence that ends a run.
func (f folding) gap() time.Duration {
	if f == foldIdentical {
		return 2560 * time.Millisecond // the longest paging cycle
	}
	return time.Minute
}

const (
	maxRuns   = 256 // in a cell
	maxRecent = 1 << 14
)

// run is a frame that was shown, and the count of those after it that are the same.
type run struct {
	key     digest
	channel pcapread.Channel
	last    time.Duration
	repeat  entry
}

// digest stands for any number of octets.
type digest [16]byte

func digestOf(b []byte) digest {
	sum := sha256.Sum256(b)
	return digest(sum[:])
}

func identical(m *pcapread.Message) digest {
	return digestOf(append([]byte{byte(m.Channel)}, m.PDU...))
}

// alike leaves out what the listing does not show, such as padding and the handsets that are paged.
func alike(c *cell, m *pcapread.Message, r *entry) digest {
	b := binary.AppendUvarint(nil, uint64(c.frame))
	for _, s := range slices.Concat([]string{r.Protocol, r.Name, r.Summary}, r.Errors, r.Notes) {
		b = append(append(b, s...), 0)
	}
	if m.Channel != pcapread.PCCH {
		b = appendNodes(b, r.Fields)
	}
	return digestOf(b)
}

func appendNodes(b []byte, nodes []ap.Node) []byte {
	for _, n := range nodes {
		b = append(append(append(append(b, n.Name...), 0), n.Value...), 0)
		b = appendNodes(b, n.Children)
	}
	return b
}

// recent maps digests to frames, and forgets those that the last maxRecent did not include.
type recent struct{ young, old map[digest]int }

// first returns the frame in which d was first seen, which may be this one.
func (s *recent) first(d digest, frame int) int {
	if first, ok := s.young[d]; ok {
		return first
	}
	frame = cmp.Or(s.old[d], frame)
	if s.young == nil || len(s.young) == maxRecent {
		s.young, s.old = map[digest]int{}, s.young
	}
	s.young[d] = frame
	return frame
}

var segmentNumber = regexp.MustCompile(`segment \d+`)

// fold completes an entry for people, and reports whether it was counted in a run instead.
func (a *air) fold(c *cell, m *pcapread.Message, r *entry, segments []sib.Segment) bool {
	key, summary := alike(c, m, r), r.Summary
	first := a.shown.first(key, m.Frame)
	if news := a.join(c, r, segments); first != m.Frame && !news {
		r.like = first
	}
	if a.folding == foldNone {
		return false
	}
	if len(segments) > 0 { // a warning's segments take turns, and are one run
		summary = segmentNumber.ReplaceAllString(summary, "segments")
		b := []byte(summary)
		for _, s := range segments {
			b = fmt.Append(b, " ", s.ID.String())
		}
		key = digestOf(b)
	}
	if r.like > 0 && c.extend(key, m) {
		a.folded++
		return true
	}
	if !slices.ContainsFunc(c.runs, func(u *run) bool { return u.key == key }) {
		u := a.startRun(c, key, m, r)
		u.repeat.Summary, u.repeat.MessageID, u.repeat.Serial = summary, r.MessageID, r.Serial
	}
	return false
}

// runOfIdentical ends a run when another takes its place, or when the pass that it announced begins.
func (a *air) runOfIdentical(c *cell, m *pcapread.Message, r *entry, segments []sib.Segment) {
	if r.Verdict != explain.PassedOver {
		a.endRuns(c, func(u *run) bool {
			return u.repeat.Name == r.Name && len(segments) == 0 || u.channel == pcapread.PCCH && len(segments) > 0
		})
	}
	if len(segments) == 0 && r.Verdict == explain.Accepted {
		a.startRun(c, identical(m), m, r)
	}
}

func (a *air) startRun(c *cell, key digest, m *pcapread.Message, r *entry) *run {
	if len(c.runs) == maxRuns {
		stalest := slices.MinFunc(c.runs, func(x, y *run) int { return cmp.Compare(x.last, y.last) })
		a.endRuns(c, func(u *run) bool { return u == stalest })
	}
	result := &explain.Result{Protocol: r.Protocol, Name: r.Name, Summary: r.Summary, Verdict: r.Verdict}
	u := &run{key, m.Channel, m.At, entry{Place: new(Place), Result: result, like: m.Frame}}
	c.runs, a.running[c], a.held = append(c.runs, u), true, a.held+entryCost
	return u
}

// extend counts a frame in its run, and reports whether there is one.
func (c *cell) extend(key digest, m *pcapread.Message) bool {
	for _, u := range c.runs {
		if u.key == key {
			place := placeOf(m)
			place.Repeats = u.repeat.Repeats + 1
			u.repeat.Place, u.last = place, m.At
			return true
		}
	}
	return false
}

func (a *air) endRuns(c *cell, over func(*run) bool) {
	c.runs = slices.DeleteFunc(c.runs, func(u *run) bool {
		if !over(u) {
			return false
		}
		if a.held -= entryCost; u.repeat.Repeats > 0 {
			a.printer.print(&u.repeat)
		}
		return true
	})
}

// flush ends the runs about warnings, and with all set the others too.
func (a *air) flush(all bool) {
	var over cell
	cells := maps.Keys(a.running)
	if all {
		cells = maps.Values(a.cells)
	}
	for c := range cells {
		c.runs = slices.DeleteFunc(c.runs, func(u *run) bool {
			ends := all || u.repeat.Verdict != explain.PassedOver
			if ends {
				over.runs = append(over.runs, u)
			}
			return ends
		})
	}
	a.running = map[*cell]bool{}
	slices.SortFunc(over.runs, func(x, y *run) int { return cmp.Compare(x.repeat.Frame, y.repeat.Frame) })
	a.endRuns(&over, func(*run) bool { return true })
}
