package audit

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
)

// Rule names a kind of finding.
type Rule string

// The rules, whose findings are violations.
const (
	NotListed     Rule = "not_listed"
	OutsideWindow Rule = "outside_window"
	TooLarge      Rule = "too_large"
	Segments      Rule = "segments"
	DCS           Rule = "dcs"
	Interleaved   Rule = "interleaved"
	NotPaged      Rule = "not_paged"
	NotBroadcast  Rule = "not_broadcast"
	WrongArea     Rule = "wrong_area"
	WrongContents Rule = "wrong_contents"
	TooFew        Rule = "too_few"
	TooMany       Rule = "too_many"
	AfterStop     Rule = "after_stop"
	Late          Rule = "late"
)

// The notes, besides those that cbs.Faults names.
const (
	NoFlag       Rule = "no_flag"
	NotReceived  Rule = "not_received"
	NoSIB1Change Rule = "no_sib1_change"
	Overloaded   Rule = "overloaded"
	Undecodable  Rule = "undecodable"
	NoSIBs       Rule = "no_sibs"
)

// Allowances.
const (
	stopGrace    = 1 * cells.Second // ours
	overstay     = 5 * cells.Second // ours
	primaryLimit = 4 * cells.Second // TS 22.268
)

// rules has each rule with what it says when it has nothing to judge.
var rules = [...]struct {
	Rule
	idle string
}{
	{NotListed, noWarning}, {OutsideWindow, noWarning}, {TooLarge, noWarning}, {Segments, noText}, {DCS, noText},
	{Interleaved, "no two warnings shared the air"}, {NotPaged, noWarning},
	{NotBroadcast, "no request was reported as completed in it"}, {WrongArea, "no request was sent to its node"}, {WrongContents, "nothing that was requested was sent"},
	{TooFew, "no text with a count ran to its end"}, {TooMany, "no text with a count ran to its end"},
	{AfterStop, "no warning was stopped"}, {Late, "no primary was requested and sent"},
}

const (
	noWarning = "no warning was captured"
	noText    = "no text was captured"
)

// Rules returns the rules in the order in which they are reported.
func Rules() []Rule {
	all := make([]Rule, len(rules))
	for i, r := range rules {
		all[i] = r.Rule
	}
	return all
}

// needRequests are the rules that compare the air with requests.
var needRequests = []Rule{NotBroadcast, WrongArea, WrongContents, TooFew, TooMany, AfterStop, Late}

// ComparesRequests reports whether it is one of those.
func (r Rule) ComparesRequests() bool { return slices.Contains(needRequests, r) }

// Allowances returns how long a warning may stay on the air after it is stopped, and after its periods are over.
func Allowances() (stopped, over cells.Time) { return stopGrace, overstay }

// index is -1 for a note.
func (r Rule) index() int {
	for i := range rules {
		if rules[i].Rule == r {
			return i
		}
	}
	return -1
}
