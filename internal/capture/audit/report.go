package audit

import (
	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
)

// report adds the cell to a result.
func (c *cell) report(r *Result) {
	out := &Cell{Name: c.name, Source: c.sender.source, Number: c.index, CGI: c.id, NR: c.nr, Phone: c.phone, SFNOffset: cells.SFN(c.zero % wrap / cells.Frame), Speed: c.clock.speed(),
		Missing: c.holes.within(0, cells.Never).missing, Frames: c.frames, Pages: c.pages, Omitted: c.omitted}
	if c.describe(out); c.heard.any {
		from, until := c.covered()
		out.From, out.Until = max(0, from-c.zero), until-c.zero
	}
	all := c.past.clone()
	for _, w := range c.warnings {
		l := c.judge(w)
		if all.merge(l); w.shown() {
			out.Warnings = append(out.Warnings, c.summary(w, l))
		}
	}
	if why := c.unasked(); why != "" {
		for _, rule := range needRequests {
			all.skip(rule, why)
		}
	}
	if !c.anySI && !c.phone && c.frames > 0 {
		all.find(NoSIBs, 1, c.firstFrame, func() string { return "The capture has no system information of this cell, so nothing can be judged." })
		for _, rule := range rules {
			all.gaps[rule.index()] = c.partial()
		}
	}
	out.Findings, out.Verdicts = all.close(c)
	r.Cells = append(r.Cells, out)
}

func (c *cell) summary(w *warning, l *ledger) *Warning {
	out := &Warning{ID: w.id, NR: c.nr}
	if out.Findings, out.Verdicts = l.close(c); w.order != nil {
		out.Requested = pws.Some(w.ordered.at - c.zero)
	}
	if w.stop.sure() {
		out.Stopped = pws.Some(w.stop.at - c.zero)
	}
	t := trial{c: c, w: w}
	t.from, _ = c.covered()
	began, unfollowed := t.start()
	out.Began = began - c.zero
	airing := func(p *part) Airing {
		a := Airing{Frames: p.frames, Passes: p.passes, First: p.first.at - c.zero, Last: p.last.at - c.zero, FirstTime: p.stamps.first.time(), LastTime: p.stamps.last.time()}
		if unfollowed == "" {
			a.Delays = new(tally.Histogram)
			a.Delays.Merge(&p.delays)
		}
		return a
	}
	if p := &w.parts[primary]; p.frames > 0 {
		out.Primary = Primary{airing(p), p.primary.WarningType, p.primary.SecurityInfo}
	}
	p := w.text()
	if p.frames > 0 {
		out.Text = Text{Airing: airing(p), SIB: w.textRole().sib(), Segments: p.count}
	}
	if x := &out.Text; p.whole != nil {
		x.DataCodingScheme, x.Contents, x.Coordinates = p.segments[0].DataCodingScheme, p.whole.Contents, p.whole.Coordinates
		if text, err := cbs.Decode(x.DataCodingScheme.Value, x.Contents); err == nil && x.DataCodingScheme.Present && w.id.MessageIdentifier != cbs.GeoFencingTrigger {
			x.Text, x.Language = pws.Some(text.Text), text.Language
		}
	}
	return out
}
