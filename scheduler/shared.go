package scheduler

import (
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// Shared is a Cell that has one state with the others of its Group that have the same settings, phase and history.
// The first of them to be asked something works it out, and the rest follow. It comes from a Group, and must not be copied.
type Shared struct {
	config *cells.Cell
	state  *state
}

// state is changed in place only while it has one user.
type state struct {
	Cell
	users int // Shared cells, and memos that lead here
	memo  *memo
	load  float64 // 0 until it is asked for while the state is shared
}

// memo is what came of an operation on a state that had several users.
type memo struct {
	operation
	outcome
	to    *state
	ended []Record
}

type operation struct {
	verb    verb
	id      pws.ID
	until   cells.Time
	warning *Prepared
}

type verb uint8

const (
	advance verb = iota
	write
	kill
	killAll
	fail
	restart
)

type outcome struct {
	result Result
	found  bool
	count  int64
}

func (op *operation) apply(c *Cell) (o outcome) {
	switch op.verb {
	case advance:
		c.AdvanceTo(op.until)
	case write:
		o.result = c.Write(op.warning)
	case kill:
		o.count, o.found = c.Kill(op.id)
	case killAll:
		o.count = int64(c.KillAll())
	case fail:
		c.Fail()
	case restart:
		c.Restart()
	}
	return o
}

// sharing is a Group's part in it.
type sharing struct {
	until      cells.Time // of the latest advance; older memos lead where no cell will follow
	memoised   []*state
	recording  *memo
	spare      []*state
	spareMemos []*memo
}

// Memos keep states alive that no cell may be in, and spares are kept to save garbage.
const maxMemos, maxSpare = 2048, 32

// NewShared is NewCell for a cell that shares its state.
func (g *Group) NewShared(config *cells.Cell) Shared {
	t := g.timingOf(config)
	phase := cells.Time(config.SFNOffset&t.phases) * cells.Frame
	s := t.idle[phase]
	if s == nil {
		if s = (&state{Cell: g.NewCell(config), users: 1}); t.idle == nil {
			t.idle = map[cells.Time]*state{}
		}
		t.idle[phase] = s
	}
	s.users++
	return Shared{config, s}
}

// ForkShared is Fork for a cell that shares its state. The copy shares nothing.
func (g *Group) ForkShared(s *Shared) Shared {
	own := &state{Cell: g.Fork(&s.state.Cell), users: 1}
	own.config = s.config
	return Shared{s.config, own}
}

// Peek returns the state, to read its warnings until the next call. Its frames and SIB1 may be another cell's.
func (s *Shared) Peek() *Cell { return &s.state.Cell }

// Own ends the sharing, and returns the cell for any use.
func (s *Shared) Own() *Cell {
	if g := s.state.timing.group; s.state.users > 1 {
		from := s.state
		s.state = g.copyOf(from)
		g.release(from)
	} else {
		g.forget(s.state)
	}
	s.state.config = s.config
	return &s.state.Cell
}

// Load is Cell.Load.
func (s *Shared) Load() float64 {
	if s.state.users == 1 {
		return s.state.Load()
	} else if s.state.load == 0 {
		s.state.load = s.state.Load()
	}
	return s.state.load
}

// AdvanceTo is Cell.AdvanceTo.
func (s *Shared) AdvanceTo(t cells.Time) {
	c := &s.state.Cell
	if c.local(min(t, horizon)) <= c.now {
		return
	}
	if g := c.timing.group; g.until != t {
		g.until = t
		g.forgetAll()
	}
	s.do(operation{verb: advance, until: t})
}

// Write is Cell.Write.
func (s *Shared) Write(p *Prepared) Result { return s.do(operation{verb: write, warning: p}).result }

// Kill is Cell.Kill.
func (s *Shared) Kill(id pws.ID) (broadcasts int64, ok bool) {
	o := s.do(operation{verb: kill, id: id})
	return o.count, o.found
}

// KillAll is Cell.KillAll.
func (s *Shared) KillAll() int { return int(s.do(operation{verb: killAll}).count) }

// Fail is Cell.Fail.
func (s *Shared) Fail() { s.do(operation{verb: fail}) }

// Restart is Cell.Restart.
func (s *Shared) Restart() { s.do(operation{verb: restart}) }

func (s *Shared) do(op operation) outcome {
	from := s.state
	g, m := from.timing.group, from.memo
	if m == nil || m.operation != op {
		if g.forget(from); from.users == 1 {
			from.config = s.config
			return op.apply(&from.Cell)
		}
		m = g.work(from, op)
	}
	for i := range m.ended {
		g.options.OnEnd(s.config, m.ended[i])
	}
	o := m.outcome
	s.state = m.to
	s.state.users++
	g.release(from)
	return o
}

// work applies an operation to a copy of a state, and leaves a memo of it there.
func (g *Group) work(from *state, op operation) *memo {
	if len(g.memoised) == maxMemos {
		g.forgetAll()
	}
	m := reuse(&g.spareMemos)
	m.operation, m.to, m.ended = op, g.copyOf(from), m.ended[:0]
	g.recording = m
	m.outcome = op.apply(&m.to.Cell)
	g.recording, from.memo, g.memoised = nil, m, append(g.memoised, from)
	return m
}

func (g *Group) ended(config *cells.Cell, r Record) {
	switch {
	case g.options.OnEnd == nil:
	case g.recording != nil:
		g.recording.ended = append(g.recording.ended, r)
	default:
		g.options.OnEnd(config, r)
	}
}

func reuse[T any](spare *[]*T) *T {
	last := len(*spare) - 1
	if last < 0 {
		return new(T)
	}
	v := (*spare)[last]
	*spare = (*spare)[:last]
	return v
}

func (g *Group) copyOf(from *state) *state {
	s := reuse(&g.spare)
	runs := s.runs[:0]
	if cap(runs) < len(from.runs) {
		runs = make([]run, 0, len(from.runs)+2)
	}
	*s = state{Cell: from.Cell, users: 1}
	s.runs, s.remembered = append(runs, from.runs...), from.memory()
	return s
}

func (g *Group) release(s *state) {
	if s.users--; s.users > 0 {
		return
	}
	if g.forget(s); len(g.spare) < maxSpare {
		g.spare = append(g.spare, s)
	}
}

func (g *Group) forget(s *state) {
	m := s.memo
	if m == nil {
		return
	}
	to := m.to
	if s.memo, m.to = nil, nil; len(g.spareMemos) < maxSpare {
		g.spareMemos = append(g.spareMemos, m)
	}
	g.release(to)
}

func (g *Group) forgetAll() {
	for _, s := range g.memoised {
		g.forget(s)
	}
	clear(g.memoised)
	g.memoised = g.memoised[:0]
}
