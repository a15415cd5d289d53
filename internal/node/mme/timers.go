package mme

import (
	"cmp"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

// maxPending bounds the timers and the open trace records. Beyond it, the first of each is done early.
const maxPending = 1 << 16

// timer is something that is left until later.
type timer struct {
	at      cells.Time
	warning pws.Optional[pws.ID]
	do      func()
}

// at does something at a time, which may have come.
func (m *MME) at(t cells.Time, do func()) {
	if t <= m.now {
		m.fireDue() // which the driver may not have got to yet
		do()
		return
	}
	i, _ := slices.BinarySearchFunc(m.timers, t+1, func(x timer, t cells.Time) int { return cmp.Compare(x.at, t) })
	if m.timers = slices.Insert(m.timers, i, timer{t, m.warning, do}); len(m.timers) > maxPending {
		m.fire()
	}
}

func (m *MME) fireDue() {
	for len(m.timers) > 0 && m.timers[0].at <= m.now {
		m.fire()
	}
}

func (m *MME) fire() {
	first, warning := m.timers[0], m.warning
	m.timers[0], m.timers, m.warning = timer{}, m.timers[1:], first.warning
	first.do()
	m.warning = warning
}

// Deadline returns when Expire next has something to do, or Never.
func (m *MME) Deadline() cells.Time {
	next := cells.Never
	if len(m.timers) > 0 {
		next = m.timers[0].at
	}
	if len(m.open) > 0 {
		next = min(next, m.open[0].at+patience)
	}
	return next
}

// Expire does what is due, and returns what to send.
func (m *MME) Expire(now cells.Time) []Output {
	m.begin(now)
	m.fireDue()
	for len(m.open) > 0 && m.open[0].at+patience <= now {
		m.closeRecord(m.open[0])
	}
	return m.out
}

// Stop ends the trace records that are still open.
func (m *MME) Stop(now cells.Time) {
	for m.begin(now); len(m.open) > 0; {
		m.closeRecord(m.open[0])
	}
}
