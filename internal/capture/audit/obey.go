package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// This file works out what the requests ask of a cell.

type membership uint8

const (
	inside membership = iota
	outside
	unknown
)

// within says whether a request's area names the cell. The air does not show emergency areas.
func (c *cell) within(e *event) membership {
	l := cmp.Or(c.listing, c.sender.first)
	switch id := c.id.Value; {
	case e.area.Everywhere():
		return inside
	case len(e.area.EAIs) > 0 && c.planned == nil, l == nil || l.id != id, len(e.area.TAIs5GS) > 0 && !l.TAC5GS.Present:
		if e.lists(id) {
			return inside
		}
		return unknown
	}
	enb := l.asNode(e.link.ng)
	if c.planned != nil {
		enb.Cells[0].EAIs = c.planned.EAIs
	}
	var match area.Match
	index := area.NewIndex(&enb)
	if index.Match(e.area, &match); match.Names(0) {
		return inside
	}
	return outside
}

func (c *cell) obey(e *event, m mark) {
	switch e.kind {
	case write:
		c.write(e, m)
	case kill:
		c.kill(e, m)
	case emptied:
		if e.cells[c.id.Value] {
			for _, w := range c.current {
				c.excuse(w, m.at, "the cell failed or restarted")
				w.gone = true
			}
		}
	case setUp:
		c.excuseAll(m.at, "its node set up the link again, and may have restarted")
	default:
		if e.pair != nil { // a slow answer
			if w := c.current[e.id]; w != nil && w.order == e.pair {
				w.confirmed = e.cells[c.id.Value]
			}
			return
		}
		c.excuseAll(m.at, "a request was answered that is not in the capture")
		if w := c.current[e.id]; w != nil && e.kind == written {
			c.open(e.id).unsure = "its request is not in the capture"
		}
	}
}

func (c *cell) excuseAll(at cells.Time, why string) {
	for _, w := range c.current {
		c.excuse(w, at, why)
	}
}

func (c *cell) kill(e *event, m mark) {
	where := c.within(e)
	if where == outside {
		return
	}
	sure := where == inside && e.accepted()
	if c.current[e.id] == nil && sure && !e.all {
		c.open(e.id) // it may have been requested before the capture began
	}
	for id, w := range c.current {
		switch {
		case id != e.id && !e.all:
		case sure:
			c.end(w, &stop{mark: m, what: e.link.killName(), kill: true})
		default:
			c.excuse(w, m.at, "a "+e.link.killName()+" may have stopped it")
		}
	}
}

func (c *cell) write(e *event, m mark) {
	where, old, q := c.within(e), c.current[e.id], e.request
	// An eNB that lists cells, and leaves this one out, has not given it the warning.
	if where == outside || where == unknown && e.pair != nil && len(e.link.cells) > 0 {
		if old == nil {
			w := c.open(e.id)
			w.order, w.ordered, w.where = e, m, where
		}
		return
	}
	confirmed := e.lists(c.id.Value)
	if !confirmed && !e.accepted() {
		if e.pair == nil {
			c.excuseAll(m.at, "a faulty request may have replaced it")
		}
		if old != nil {
			return
		}
	}
	unsure := ""
	switch old.state(c, m.at, confirmed) {
	case ongoing:
		old.confirmed = old.confirmed || confirmed
		return
	case doubtful:
		if !q.text && !q.warningType.Present {
			return
		}
		unsure = "its request may be a duplicate of an earlier one"
		c.excuse(old, m.at, "it was requested again")
	}
	w := c.open(e.id)
	w.order, w.ordered, w.where, w.confirmed, w.unsure = e, m, where, confirmed, unsure
	w.muddled = unsure != "" && (old.muddled || !sameRequest(old.asked(), q))
	if old != nil && old.where != outside && (old.aired.any || old.confirmed) {
		w.again, w.prior, old.prior = !old.gone && !old.killed(), old, nil
	}
	if !confirmed && !e.accepted() {
		return
	}
	c.displace(w)
}

// displace applies a new warning to the others in its cell.
func (c *cell) displace(w *warning) {
	q, m := w.order.request, w.ordered
	replacement := &stop{mark: m, what: fmt.Sprint("replacement by ", w.id)}
	if !w.confirmed || w.again {
		replacement.ifAired = w
	}
	for _, o := range c.current {
		switch {
		case o == w:
		case !q.concurrent && w.unsure == "" && (q.text || q.warningType.Present):
			c.end(o, replacement)
		case !q.concurrent:
			c.excuse(o, m.at, "another request may have replaced it")
		default:
			if q.warningType.Present {
				o.outranked = cmp.Or(o.outranked, m.at)
			}
			w.alongside = w.alongside || o.where != outside && o.state(c, m.at, false) != over && (o.parts[cmas].frames > 0 || o.confirmed && o.order.request.concurrent)
		}
	}
}

type state uint8

const (
	over state = iota
	ongoing
	doubtful
)

// state says whether a request for the same warning would be a duplicate (TS 36.413 8.12.1.2). w may be nil.
func (w *warning) state(c *cell, now cells.Time, confirmed bool) state {
	switch {
	case w == nil, w.where == outside, w.gone, w.stop.sure():
		return over
	case w.order == nil:
		return doubtful
	case !w.confirmed && !w.aired.any && w.unsure == "" && (confirmed || now > w.ordered.at+cells.Second):
		return over
	case w.excused != "" || w.stop != nil:
		return doubtful
	}
	const soon = 300 * cells.Subframe // no cell can have paged everyone yet
	q, busy := w.order.request, max(w.aired.last, w.ordered.at)
	switch {
	case !q.text && (!q.warningType.Present || w.outranked != 0) && now < busy+c.patience():
		return doubtful
	case now < w.ordered.at+soon, w.unsure == "" && q.text && (q.endless || now < w.lastPeriod()):
		return ongoing
	case q.endless, now < max(busy, w.due())+c.patience(), q.text && w.text().passes < q.count && !c.idle(w, now):
		return doubtful
	}
	return over
}

// open begins a new record of a warning, and makes room for it.
func (c *cell) open(id pws.ID) *warning {
	if len(c.warnings) == maxWarnings {
		i := max(0, slices.IndexFunc(c.warnings, func(w *warning) bool { return c.current[w.id] != w || w.state(c, c.now, false) == over }))
		old := c.warnings[i]
		if c.past.merge(c.judge(old)); old.shown() {
			c.omitted++
		}
		if c.warnings, old.stop = slices.Delete(c.warnings, i, i+1), nil; c.current[old.id] == old {
			delete(c.current, old.id)
			c.forget(old.id)
		}
	}
	if old := c.current[id]; old != nil {
		old.closed = c.now
		c.forget(id)
	}
	w := &warning{id: id, nr: c.nr}
	c.warnings, c.current[id] = append(c.warnings, w), w
	return w
}

func (c *cell) forget(id pws.ID) {
	if c.crowd != nil {
		c.crowd.Forget(id)
	}
}

// rested reports whether, after a time, the cell has sent no text for longer than one that has work to do would wait.
// That rest must last to at least until.
func (c *cell) rested(after, until, now cells.Time) bool {
	long := func(from, to cells.Time) bool { return to >= until && to-max(from, after) >= c.patience() }
	return long(c.textAt, now) || c.rest.any && long(c.rest.first, c.rest.last)
}
