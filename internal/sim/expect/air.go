package expect

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// record is what one cell or service area did, as far as one expectation cares.
type record struct {
	want        *scenario.Air
	expectation int // its place in the scenario's list
	// stands is the cells that this one stands for. A service area is there as a Cell, by its place in the expectation.
	stands  tally.Cells
	counted bool // by the cell itself, with no frames
	ears    []*ear
	ref     cells.Ref
	radio   *cells.Radio // nil for a service area
	window  cells.Time   // the longest period of its text's SI messages; 0 until it is needed
	read    []byte       // the last BMC message whose text was checked

	pages, primaries, passes, overruns int64
	whole                              int64 // passes, with a carousel's extra ones
	firstPass                          cells.Time
	noise                              string // the first thing that breaks silence
	listed                             []sib.Type
	wrong                              map[string]string // by key: the first value seen that is not the one expected
	reached                            []*reach
	owed                               map[string]cells.Time // by Request.Gist: when the latest that is among them was sent
	byID                               map[pws.ID][]*reach
	cadences                           map[pws.ID]*cadence
	cadence                            *cadence // the one last used
	repeated                           bool     // some warning had two passes
}

// cadence is a warning's first pass, and how many it has had.
type cadence struct {
	id     pws.ID
	first  cells.Time
	passes int64
	// In a carousel: the start of the latest pass, and the longest that one has taken to come round.
	latest, round cells.Time
}

func (r *record) covers(at cells.Time) bool { return at >= r.want.From && at < r.want.To }

func (r *record) name(t sib.Type) string { return t.Name(r.radio != nil && r.radio.NR != nil) }

func (r *record) names(types []sib.Type) string {
	var names []string
	for _, t := range types {
		names = append(names, r.name(t))
	}
	return words.Brief(names, 3)
}

func (r *record) object(key string, holds bool, seen func() string) {
	if !holds && r.wrong[key] == "" {
		if r.wrong == nil {
			r.wrong = map[string]string{}
		}
		r.wrong[key] = seen()
	}
}

func (r *record) heard(at cells.Time, what string, id pws.ID) bool {
	counts := r.covers(at) && r.want.Matches(id)
	if counts && r.noise == "" {
		r.noise = fmt.Sprintf("%s of %s at %s", what, id, at)
	}
	return counts
}

func (r *record) page(at cells.Time) {
	if !r.covers(at) {
		return
	}
	if r.pages++; r.noise == "" && !r.want.MessageID.Present && !r.want.Serial.Present {
		r.noise = "paging at " + at.String()
	}
}

func (r *record) primary(at cells.Time, p *sib.SIB10) {
	if w := r.want; r.heard(at, r.name(sib.Type10), p.ID) {
		r.primaries++
		r.object("warning_type", !w.WarningType.Given || p.WarningType == w.WarningType.Value, func() string { return fmt.Sprintf("%#04x", uint16(p.WarningType)) })
		r.object("security_info", !w.SecurityInfo.Given || bytes.Equal(p.SecurityInfo, w.SecurityInfo.Value), func() string { return BriefHex(p.SecurityInfo) })
	}
}

func (r *record) cadenceOf(id pws.ID) *cadence {
	if r.cadence == nil || r.cadence.id != id {
		r.cadence = r.cadences[id]
	}
	return r.cadence
}

func (r *record) pass(p *pass, n *sib.Notification) {
	w := r.want
	if !r.covers(p.start) || !r.covers(p.end) {
		return
	}
	if c := r.cadenceOf(n.ID); c != nil && r.radio.Policy == cells.Carousel {
		c.latest, c.round = p.start, max(c.round, p.start-c.latest)
	}
	if p.extra {
		r.carried(n.DataCodingScheme, n.Contents)
	} else if r.message(p.start, n.ID, n.DataCodingScheme, n.Contents); p.overrun {
		r.overruns++
	}
	r.object("segments", !w.Segments.Given || w.Segments.Value.Holds(int64(p.segments)), func() string { return fmt.Sprint(p.segments) })
	r.object("sib", !w.SIB.Given || n.Type == w.SIB.Value, func() string { return r.name(n.Type) })
	r.object("coordinates", !w.Coordinates.Given || bytes.Equal(n.Coordinates, w.Coordinates.Value), func() string { return BriefHex(n.Coordinates) })
}

// message counts one complete broadcast, of either radio.
func (r *record) message(start cells.Time, id pws.ID, dcs pws.DataCodingScheme, contents []byte) {
	if r.passes == 0 {
		r.firstPass = start
	}
	if r.passes++; r.want.Every.Given {
		r.keepTime(id, start)
	}
	r.carried(dcs, contents)
}

// carried checks what a whole pass held, whether or not it counts as a broadcast.
func (r *record) carried(dcs pws.DataCodingScheme, contents []byte) {
	w := r.want
	r.whole++
	r.object("dcs", !w.DCS.Given || dcs == w.DCS.Value, func() string { return fmt.Sprintf("%#02x", uint8(dcs)) })
	r.object("contents", !w.Contents.Given || bytes.Equal(contents, w.Contents.Value), func() string { return BriefHex(contents) })
}

func (r *record) keepTime(id pws.ID, start cells.Time) {
	if r.cadences == nil {
		r.cadences = map[pws.ID]*cadence{}
	}
	c := r.cadenceOf(id)
	if c == nil {
		r.cadences[id] = &cadence{id: id, first: start, passes: 1, latest: start}
		return
	}
	due := c.first + cells.Time(c.passes)*r.want.Every.Value
	c.passes, r.repeated = c.passes+1, true
	tolerance := r.tolerance() + c.round
	r.object("every", max(start-due, due-start) <= tolerance, func() string {
		return fmt.Sprintf("pass %d of %s at %s, where %s ± %s was due", c.passes, id, start, due, tolerance)
	})
}

// tolerance is one SI period. Where paging frames are far apart and the period is no
// multiple of their gap, a cycle's last page wanders too, and the pass with it.
func (r *record) tolerance() cells.Time {
	if r.radio == nil {
		return 0 // a service area has no windows to wait for
	}
	gap := r.radio.NB.FrameGap()
	common, rest := gap, r.want.Every.Value%gap
	for rest != 0 {
		common, rest = rest, common%rest
	}
	if gap == cells.Frame {
		common = gap
	}
	if r.window == 0 {
		layout, _ := r.radio.Layout()
		r.window = max(layout.Windows[1][0].Periodicity, layout.Windows[2][0].Periodicity).Time()
	}
	return r.window + gap - common
}

// all tests a key that must hold of each of n things, of which there must be one.
func (r *record) all(key string, n int64, none string) func() finding {
	return func() finding {
		if n == 0 {
			return finding{got: none, short: true}
		}
		return finding{ok: r.wrong[key] == "", got: r.wrong[key]}
	}
}

func (l *Listener) verdict(r *record) (v Verdict) {
	const noPass = "no complete pass"
	w, noPrimary, primaries := r.want, "no "+r.name(sib.Type10), fmt.Sprintf("%s in %d windows", r.name(sib.Type10), r.primaries)
	if r.radio == nil {
		noPrimary, primaries = "no page", fmt.Sprint(r.primaries, " pages")
	}
	if seen := r.wrong["frames"]; seen != "" {
		v.Checks = append(v.Checks, Check{Place: w.Place, Key: "frames", Want: "all to decode", Got: seen})
	}
	judgeCount(&v, "broadcasts", w.Broadcasts, r.passes)
	find(&v, "every", w.Every, w.Every.Value.String(), func() finding {
		if !r.repeated {
			return finding{got: "no warning with two passes", short: true}
		}
		return r.all("every", 1, "")()
	})
	find(&v, "first_pass", w.FirstPass, w.FirstPass.Value.String(), func() finding {
		if r.passes == 0 {
			return finding{got: noPass, short: true}
		}
		return finding{ok: w.FirstPass.Value.Holds(r.firstPass), got: r.firstPass.String()}
	})
	find(&v, "segments", w.Segments, w.Segments.Value.String(), r.all("segments", r.whole, noPass))
	r.object("overruns", w.Overruns.Value.Holds(r.overruns), func() string { return fmt.Sprint(r.overruns) })
	find(&v, "overruns", w.Overruns, w.Overruns.Value.String(), r.all("overruns", r.whole, noPass))
	find(&v, "sib", w.SIB, r.name(w.SIB.Value), r.all("sib", r.whole, noPass))
	find(&v, "dcs", w.DCS, fmt.Sprintf("%#02x", uint8(w.DCS.Value)), r.all("dcs", r.whole, noPass))
	find(&v, "contents", w.Contents, BriefHex(w.Contents.Value), r.all("contents", r.whole, noPass))
	find(&v, "text", w.AreaText, fmt.Sprintf("%q", w.AreaText.Value), r.all("text", r.whole, noPass))
	find(&v, "coordinates", w.Coordinates, BriefHex(w.Coordinates.Value), r.all("coordinates", r.whole, noPass))
	find(&v, "primary", w.Primary, fmt.Sprint(w.Primary.Value), func() finding {
		return finding{ok: w.Primary.Value == (r.primaries > 0), got: primaries, short: w.Primary.Value}
	})
	judgeCount(&v, "primaries", w.Primaries, r.primaries)
	find(&v, "warning_type", w.WarningType, fmt.Sprintf("%#04x", uint16(w.WarningType.Value)), r.all("warning_type", r.primaries, noPrimary))
	find(&v, "security_info", w.SecurityInfo, BriefHex(w.SecurityInfo.Value), r.all("security_info", r.primaries, noPrimary))
	judgeCount(&v, "pages", w.Pages, r.pages)
	judge(&v, "lists", w.Lists, r.names(w.Lists.Value), func() (bool, string) {
		return slices.Equal(r.listed, w.Lists.Value), r.names(r.listed)
	})
	if r.noise == "" {
		judgeBool(&v, "silent", w.Silent, true, "silence")
	} else {
		judgeBool(&v, "silent", w.Silent, false, r.noise)
	}
	l.judgeHandsets(r, &v)
	return v
}
