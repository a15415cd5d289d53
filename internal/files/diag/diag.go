// Package diag reports mistakes in users' files: where, the line itself, and what would be right.
package diag

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/enbsim/enbsim/internal/files/words"
)

// Place is a position in a file. Line and Column count from 1, in characters; 0 is unknown.
type Place struct {
	File         string
	Line, Column int
}

func (p Place) String() string {
	s := words.Printable(p.File)
	if p.Line > 0 {
		s += fmt.Sprintf(":%d:%d", p.Line, max(1, p.Column))
	}
	return s
}

// Problem is one mistake.
type Problem struct {
	Place
	Message string
	Source  string // the line
}

// shown is how many characters of a long line are shown on each side of the mistake.
const shown = 70

func (p Problem) Error() string {
	head := fmt.Sprintf("%s: %s", p.Place, words.Printable(p.Message))
	if p.Source == "" {
		return head
	}
	line := []rune(p.Source)
	at := min(max(p.Column, 1)-1, len(line))
	clean := func(r []rune) string { return words.Printable(strings.ReplaceAll(string(r), "\t", " ")) }
	before, after := clean(line[max(0, at-shown):at]), clean(line[at:min(len(line), at+shown)])
	if at > shown {
		before = "..." + before
	}
	if len(line) > at+shown {
		after += "..."
	}
	return fmt.Sprintf("%s\n    %s%s\n    %s^", head, before, after, strings.Repeat(" ", Width(before)))
}

// Width returns how many terminal columns s takes.
func Width(s string) (columns int) {
	for _, r := range s {
		if k := width.LookupRune(r).Kind(); k == width.EastAsianWide || k == width.EastAsianFullwidth {
			columns++
		}
		columns++
	}
	return columns
}

// MaxProblems is how many mistakes one run reports.
const MaxProblems = 100

// Problems is every mistake found.
type Problems []Problem

// Add records a mistake in a file with this text, unless it is a repeat or there are MaxProblems already.
func (ps *Problems) Add(at Place, text []byte, message string) {
	if len(*ps) < MaxProblems && !slices.ContainsFunc(*ps, func(p Problem) bool { return p.Place == at && p.Message == message }) {
		*ps = append(*ps, Problem{at, message, Line(text, at.Line)})
	}
}

// Err returns the problems as an error, in order of file and line, or nil if there are none.
func (ps Problems) Err() error {
	if len(ps) == 0 {
		return nil
	}
	slices.SortStableFunc(ps, func(a, b Problem) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
	})
	return ps
}

func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.Error()
	}
	if len(ps) >= MaxProblems {
		lines = append(lines, fmt.Sprintf("stopped after %d mistakes", MaxProblems))
	}
	return strings.Join(lines, "\n")
}

// Line returns line n of the text, counted from 1, or "" if there is none.
func Line(text []byte, n int) string {
	for line := range bytes.Lines(text) {
		if n--; n == 0 {
			return string(bytes.TrimRight(line, "\r\n"))
		}
	}
	return ""
}
