package capalert

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/scenario/writer"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/scheduler"
)

const (
	minute = 60 * cells.Second
	// longestWait is the most periods that pass between two messages, and after the last.
	longestWait = 60
)

// period returns the whole minutes within which every cell sends all its warnings once.
// Steps fall on its multiples, so a Kill never cuts a pass and every count is exact.
func (c *converter) period() (cells.Time, error) {
	var lead, load, busiest cells.Time
	held, most := map[cells.Ref]int{}, 0
	for _, m := range c.messages {
		for _, w := range m.kills {
			load -= w.pass
			for _, ref := range w.zone.cells {
				held[ref]--
			}
		}
		for _, w := range m.sends {
			load += w.pass
			for _, ref := range w.zone.cells {
				held[ref]++
				most = max(most, held[ref])
			}
			for _, r := range w.zone.radios {
				layout, _ := r.Layout()
				lead = max(lead, r.PagingCycle.Time()+3*layout.Windows[2][0].Periodicity.Time()+cells.Second)
			}
		}
		busiest = max(busiest, load)
	}
	if limit := cmp.Or(c.network.MaxWarnings, scheduler.DefaultMaxWarnings); most > limit && c.own {
		c.network.MaxWarnings = most
	} else if most > limit {
		return 0, fmt.Errorf("a cell would have %d warnings, and the network's max_warnings is %d; raise it", most, limit)
	}
	return (lead + busiest + minute - 1) / minute * minute, nil
}

// schedule times the messages and counts the broadcasts. It returns the periods that the run takes.
func (c *converter) schedule(period cells.Time) (end int) {
	periods := func(d time.Duration) int { return int(math.Ceil(d.Seconds() / period.Duration().Seconds())) }
	for i, m := range c.messages {
		if i > 0 {
			last := c.messages[i-1]
			gap := max(1, periods(m.sent.Sub(last.sent)))
			if m.at = last.at + min(gap, longestWait); gap > longestWait {
				c.noter(m.source.name)("it was sent %s after the message before; the scenario waits only %s", m.sent.Sub(last.sent), (longestWait * period).Duration())
			}
		}
		for _, w := range m.kills {
			w.killed = m.at
		}
		for _, w := range m.sends {
			w.start, w.count = m.at, periods(w.lasts)
			switch {
			case w.expires.IsZero():
				w.count = longestWait
				w.note("it has no expires, so it is broadcast %d times", w.count)
			case w.count < 1:
				w.count = 1
				w.note("it expires no later than it starts, so it is broadcast once")
			case w.count > math.MaxUint16:
				w.count = math.MaxUint16
				w.note("it lasts longer than the %d broadcasts that a request can ask for", w.count)
			}
		}
	}
	last := c.messages[len(c.messages)-1].at
	end = last + 1
	for _, m := range c.messages {
		for _, w := range m.sends {
			if w.killed > 0 {
				continue
			}
			if end = max(end, min(w.start+w.count, last+longestWait)); w.start+w.count > end {
				w.note("the run ends after %d of its %d broadcasts", end-w.start, w.count)
			}
		}
	}
	return end
}

func (c *converter) write() ([]byte, error) {
	period, err := c.period()
	if err != nil {
		return nil, err
	}
	end, first := c.schedule(period), c.messages[slices.IndexFunc(c.messages, func(m *message) bool { return len(m.sends) > 0 })]
	s := &writer.Scenario{Duration: cells.Time(end) * period, Network: c.network,
		Name: fmt.Sprintf("%.100s", strings.Join(strings.Fields(cmp.Or(plain(first.infos[0].event), first.identifier)), " "))}
	var files []string
	for _, m := range c.messages {
		files = append(files, m.source.path)
		at, from := cells.Time(m.at)*period, len(s.Steps)
		for _, w := range m.kills {
			c.request(s, at, w, w.start+w.count > m.at, func(list area.List) s1ap.Message { return &s1ap.KillRequest{ID: w.ID, WarningAreaList: list} })
		}
		for _, w := range m.sends {
			c.request(s, at, w, true, func(list area.List) s1ap.Message { return w.writeReplace(list, pws.Seconds(period/cells.Second)) })
			c.expect(s, w, min(w.count, cmp.Or(w.killed, end)-w.start))
		}
		if from < len(s.Steps) {
			s.Steps[from].Comment = fmt.Sprintf("%s %.120s from %.80s, sent %s", m.msgType, m.identifier, m.sender, m.sent.Format(time.RFC3339))
		}
	}
	c.expectSilence(s)
	s.Comment = "Made by enbsim cap from " + strings.Join(distinct(files), ", ") + "."
	for _, note := range c.notes {
		s.Comment += "\nNote: " + note
	}
	yaml, err := s.YAML()
	if len(yaml) > form.MaxFileSize {
		return nil, fmt.Errorf("listing the cells takes %d MiB, and a scenario may have %d; give fewer alerts or a part of the network", len(yaml)>>20+1, form.MaxFileSize>>20)
	}
	return yaml, err
}

func (w *warning) writeReplace(list area.List, period pws.Seconds) s1ap.Message {
	m := &s1ap.WriteReplaceWarningRequest{ID: w.ID, WarningAreaList: list, RepetitionPeriod: min(period, s1ap.MaxRepetitionPeriod),
		NumberOfBroadcastsRequested: uint16(w.count), ConcurrentWarningMessage: true,
		DataCodingScheme: pws.Some(w.DataCodingScheme), WarningMessageContents: w.Contents, WarningAreaCoordinates: w.Coordinates}
	if period > s1ap.MaxRepetitionPeriod {
		m.ExtendedRepetitionPeriod = pws.Some(period)
	}
	return m
}

// request adds as many steps as the warning's cells need. listed is whether the answers will name them.
func (c *converter) request(s *writer.Scenario, at cells.Time, w *warning, listed bool, build func(area.List) s1ap.Message) {
	step := func(list area.List, enbs []string, count int) {
		if !listed {
			count = 0
		}
		s.Steps = append(s.Steps, writer.Step{At: at, ENBs: enbs, Request: build(list), Expect: writer.Map{}.With("cell_count", writer.Word(count))})
	}
	if list, ok := w.zone.asAreas(); ok {
		step(list, []string{"concerned"}, len(w.zone.cells))
		return
	}
	if len(w.zone.cells) == c.network.Cells.Cells() {
		step(area.List{}, nil, len(w.zone.cells))
		return
	}
	for refs := range slices.Chunk(w.zone.cells, area.MaxEntries) {
		var list area.List
		for _, ref := range refs {
			list.Add(c.network.Cells.Cell(ref).CGI())
		}
		step(list, []string{"concerned"}, len(refs))
	}
}

// expect asks for the warning's broadcasts in each of its cells, and for its text at a handset inside but not at one outside, for each kind of node.
func (c *converter) expect(s *writer.Scenario, w *warning, broadcasts int) {
	about := writer.Map{}.With("message_id", writer.Word(w.MessageIdentifier)).With("serial", writer.Word(w.SerialNumber))
	s.Expect = append(s.Expect, about.With("broadcasts", writer.Word(int64(broadcasts)*int64(len(w.zone.cells)))))

	handset := func(name string, ref cells.Ref, at pws.Optional[cells.Position]) writer.Map {
		where := writer.Map{}.With("cell", writer.Word(c.network.Cells.Label(ref)))
		if at.Present {
			where = where.With("position", writer.Position(at.Value))
		}
		return writer.Map{}.With("name", addHandset(s, name, where))
	}
	for _, h := range w.zone.homes {
		s.Expect = append(s.Expect, about.With("handset", handset("inside", h.cell, h.at).With("text", writer.Text(w.text))))
		if !w.zone.fenced {
			continue
		}
		if p, ok := beyond(h.at.Value, w.fence.Contains); ok {
			s.Expect = append(s.Expect, about.With("handset", handset("outside", h.cell, pws.Some(p)).With("alerts", writer.Word(0))))
		}
	}
}

// addHandset returns the name of the handset at this place, and adds it if there is none.
func addHandset(s *writer.Scenario, name string, where writer.Map) writer.Value {
	for _, h := range s.Handsets {
		if reflect.DeepEqual(h[1:], where) {
			return h[0].Value
		}
	}
	if slices.ContainsFunc(s.Handsets, func(h writer.Map) bool { return h[0].Value == writer.Word(name) }) {
		name += fmt.Sprint("-", len(s.Handsets)+1)
	}
	s.Handsets = append(s.Handsets, append(writer.Map{}.With("name", writer.Word(name)), where...))
	return writer.Word(name)
}

// expectSilence names the first cell that no warning is for.
func (c *converter) expectSilence(s *writer.Scenario) {
	for e, enb := range c.network.Cells.ENBs() {
		for i := range enb.Cells {
			ref := cells.Ref{ENB: e, Cell: i}
			if !slices.ContainsFunc(c.zones, func(z *zone) bool {
				_, in := slices.BinarySearchFunc(z.cells, ref, cells.Ref.Compare)
				return in
			}) {
				s.Expect = append(s.Expect, writer.Map{}.With("cell", writer.Word(c.network.Cells.Label(ref))).With("silent", writer.Word(true)))
				return
			}
		}
	}
}
