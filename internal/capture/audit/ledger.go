package audit

import (
	"cmp"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/sim/expect"
)

// mark is a frame or a request, at its time on a cell's air.
type mark struct {
	at    cells.Time
	place Place
}

// ledger gathers what became of the rules. The zero value is empty.
type ledger struct {
	findings []Finding
	held     [len(rules)]bool
	gaps     [len(rules)]string // the first reason why a case was not judged
}

func (l *ledger) finding(r Rule) *Finding {
	for i := range l.findings {
		if l.findings[i].Rule == r {
			return &l.findings[i]
		}
	}
	return nil
}

// find counts cases of a rule or a note. The sentence is made only for the first.
func (l *ledger) find(r Rule, count int, m mark, sentence func() string) {
	if f := l.finding(r); f != nil {
		f.Count += count
		return
	}
	level := Violation
	if r.index() < 0 {
		level = Note
	}
	l.findings = append(l.findings, Finding{Rule: r, Level: level, Count: count, Place: m.place, At: m.at, Sentence: sentence()})
}

func (l *ledger) hold(r Rule) { l.held[r.index()] = true }

func (l *ledger) skip(r Rule, why string) { l.gaps[r.index()] = cmp.Or(l.gaps[r.index()], why) }

// withdraw takes back all that was judged of a rule, because its evidence has turned out to be unsound.
func (l *ledger) withdraw(r Rule, why string) {
	if i := r.index(); l.held[i] || l.finding(r) != nil {
		l.findings = slices.DeleteFunc(l.findings, func(f Finding) bool { return f.Rule == r })
		l.gaps[i] = why
	}
}

func (l *ledger) clone() *ledger {
	c := *l
	c.findings = slices.Clone(l.findings)
	return &c
}

func (l *ledger) merge(o *ledger) {
	for _, f := range o.findings {
		switch mine := l.finding(f.Rule); {
		case mine == nil:
			l.findings = append(l.findings, f)
		case f.At < mine.At:
			f.Count += mine.Count
			*mine = f
		default:
			mine.Count += f.Count
		}
	}
	for i := range rules {
		l.held[i], l.gaps[i] = l.held[i] || o.held[i], cmp.Or(l.gaps[i], o.gaps[i])
	}
}

// close returns the findings in the order of the rules, with the times and the clauses of a cell, and the verdicts.
func (l *ledger) close(c *cell) ([]Finding, Verdicts) {
	findings, verdicts := slices.Clone(l.findings), make(Verdicts, len(rules))
	for i := range findings {
		f := &findings[i]
		if f.At -= c.zero; f.Clause == "" {
			t := textOf(f.Rule, c.nr, c.ng)
			f.Clause, f.Remedy = t.clause, t.remedy
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(uint(a.Rule.index()), uint(b.Rule.index())) })
	for i, r := range rules {
		switch v := &verdicts[i]; {
		case l.finding(r.Rule) != nil:
			*v = Verdict{Rule: r.Rule, Status: expect.Failed}
		case l.gaps[i] != "":
			*v = Verdict{Rule: r.Rule, Status: expect.Skipped, Reason: l.gaps[i]}
		case l.held[i]:
			*v = Verdict{Rule: r.Rule, Status: expect.Passed}
		default:
			*v = Verdict{Rule: r.Rule, Status: expect.Skipped, Reason: r.idle, Idle: true}
		}
	}
	return findings, verdicts
}
