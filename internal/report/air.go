package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// What one screen shows without --explain.
const (
	briefTimelines  = 3
	briefSpans      = 10
	briefFolded     = 16
	briefReceptions = 10
	barWidth        = 30
)

// timelines shows each different timeline once, under all the cells that had it.
func (t *Terminal) timelines(r *sim.Result) {
	var groups [][]cells.Ref
	all := r.Air.Timelines
	for _, ref := range slices.SortedFunc(maps.Keys(all), cells.Ref.Compare) {
		if i := slices.IndexFunc(groups, func(g []cells.Ref) bool { return all[g[0]].Equal(all[ref]) }); i >= 0 {
			groups[i] = append(groups[i], ref)
		} else {
			groups = append(groups, []cells.Ref{ref})
		}
	}
	if len(groups) == 0 && len(r.Exchanges) > 0 && r.Cells > 0 {
		where := ""
		if r.Narrowed {
			where = " in the cells shown"
		}
		t.heading("Air", yellow.of("  nothing was broadcast%s", where))
	}
	brief := briefTimelines
	if r.Air.Classes != nil {
		brief = 1 // a large run's totals need the room
	}
	for i, group := range groups {
		if i == brief && !t.Explain {
			t.line(dim.of("  and %s; --cells picks one, --explain shows all", words.Plural(len(groups)-i, "more timeline")))
			break
		}
		t.heading("Air", plain.of("  %s", senders(r, group)))
		t.timeline(all[group[0]])
	}
	if first := r.Air.FirstOverrun; r.Air.Overruns > 0 {
		t.table([][]piece{{yellow.of("%s", words.Plural(r.Air.Overruns, "overrun")),
			plain.of("first in %s at %s: %s [%s]", who(r, first), seconds(first.At), first.Text, first.Clause)}})
	}
}

// senders names the cells that some timelines stand for.
func senders(r *sim.Result, group []cells.Ref) string {
	var labels []string
	var all tally.Cells
	for _, ref := range group {
		labels = append(labels, r.Scenario.Network.Label(ref))
		all.Merge(r.Air.StandsFor(ref))
	}
	if all.Count == len(group) {
		return words.Brief(labels, 10)
	}
	return all.Brief(r.Scenario.Network.Label)
}

func (t *Terminal) timeline(line *tally.Timeline) {
	spans, left, gap := line.Spans, 0, -1
	if line.More > 0 || !t.Explain && len(spans) > briefSpans {
		if spans, left = line.Folded, line.Dropped; left > 0 {
			gap = len(spans) / 2
		}
	}
	if !t.Explain && len(spans) > briefFolded { // how it ends matters as much as how it begins
		gap, left = briefFolded/2, left+len(spans)-briefFolded
		spans = slices.Concat(spans[:gap], spans[len(spans)-gap:])
	}
	// The bars cover the first broadcast: up to the first silence of a second.
	from, to := spans[0].From, spans[0].To
	for _, s := range spans {
		if s.From < to+cells.Second && s.Repeats == 0 {
			to = max(to, s.To)
		}
	}
	var rows [][]piece
	for i, s := range spans {
		if i == gap {
			rows = append(rows, []piece{dim.of("and %s between", words.Plural(left, "more row"))})
		}
		when := seconds(s.From)
		if s.To > s.From {
			when += " to " + seconds(s.To)
		}
		rows = append(rows, []piece{plain.of("%s", when), plain.of("%s", s.Kind.Name(s.NR)), green.of("%s", bar(s, from, to)), plain.of("%s", s.Describe())})
	}
	t.table(rows)
}

func bar(s *tally.Span, from, to cells.Time) string {
	if s.From > to || s.Repeats > 0 {
		return ""
	}
	out := []byte(strings.Repeat(".", barWidth))
	for i := range s.Frames {
		at := s.From + (s.To-s.From)*cells.Time(i)/cells.Time(max(1, s.Frames-1))
		mark := byte('|')
		if s.Kind == scheduler.Paging {
			mark = '='
		} else if s.Kind >= scheduler.SIB11 {
			mark = '0' + byte(i%10)
		}
		out[(at-from)*(barWidth-1)/max(1, to-from)] = mark
	}
	return string(out)
}

func (t *Terminal) handsets(r *sim.Result) {
	totals := map[pws.ID]tally.Totals{}
	for _, w := range r.Warnings {
		totals[w.ID] = w.Totals
	}
	defer t.misses(r.Air.Misses)
	if len(r.Air.Receptions)+len(r.Air.Misses) > 0 {
		t.heading("Handsets", dim.of("  delay from the request, over all %s paging identities of each cell", words.Grouped(handset.Identities)))
	}
	for i, got := range r.Air.Receptions {
		if i == briefReceptions && !t.Explain {
			t.line(dim.of("  and %d more; --explain shows all", len(r.Air.Receptions)-i))
			break
		}
		h, bound := &got.Delays, new(totals[got.ID]).BoundOn(got.NR)
		delay := fmt.Sprintf("best %s, median %s, worst %s", seconds(h.Percentile(0)), seconds(h.Percentile(50)), seconds(h.Percentile(100)))
		missed := int64(got.Cells)*handset.Identities - h.Count()
		if got.Name != "" {
			delay, missed = fmt.Sprintf("handset %s after %s", got.Name, seconds(h.Percentile(100))), 0
		}
		row := []piece{plain.of("  %s %s  %s", got.ID, got.SIB.Name(got.NR), delay)}
		switch {
		case got.Withheld != "":
		case missed > 0:
			row = append(row, yellow.of("  never reached %s", words.Plural(missed, "handset")))
		case got.SIB == sib.Type10 && h.Percentile(100) > enb.PrimaryDeadline:
			row = append(row, red.of("  misses the %s requirement", enb.PrimaryDeadline))
		case got.SIB == sib.Type10 && bound > enb.PrimaryDeadline:
			row = append(row, yellow.of("  within the %s requirement only at this arrival time: another can take %s", enb.PrimaryDeadline, bound))
		case got.SIB == sib.Type10:
			row = append(row, green.of("  within the %s requirement", enb.PrimaryDeadline))
		}
		switch t.line(row...); {
		case got.Withheld != "":
			t.line(yellow.of("    no alert: %s", got.Withheld))
		case got.SIB == sib.Type10:
			t.line(plain.of("    %s", cbs.DescribeWarningType(got.WarningType)))
		default:
			for line := range strings.Lines(got.Text) {
				t.line(bold.of("    %s", strings.TrimRight(line, "\r\n")))
			}
		}
	}
}

func (t *Terminal) misses(all []sim.Miss) {
	for i, m := range all {
		if i == briefReceptions && !t.Explain {
			t.line(dim.of("  and %d more that a handset missed; --explain shows all", len(all)-i))
			break
		}
		t.line(yellow.of("  %s never reached handset %s: %s", m.Warning, m.Name, m.Why))
	}
}
