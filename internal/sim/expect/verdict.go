// Package expect judges a scenario's expectations, from the bytes that were answered and broadcast.
package expect

import (
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim/tally"
)

// Status is how an expectation came out.
type Status uint8

// The statuses.
const (
	Passed Status = iota
	Failed
	Skipped
)

func (s Status) String() string { return [...]string{"passed", "failed", "skipped"}[s] }

// Check is one expected value and what was seen.
type Check struct {
	Place     diag.Place
	Key       string
	Want, Got string
	OK        bool
	// Cause says why it does not hold, if that is known.
	Cause string
	// short says that too little went out, for which the cell may have a reason.
	short bool
	// late, if not 0, is the delay that was too long. Places that differ only in that fail alike.
	late cells.Time
}

func (c Check) String() string {
	if c.OK {
		return c.Key + " " + c.Want
	}
	return fmt.Sprintf("%s: expected %s, got %s", c.Key, c.Want, c.Seen())
}

// Seen returns what was got, and why.
func (c Check) Seen() string {
	if c.Cause == "" {
		return c.Got
	}
	return c.Got + ": " + c.Cause
}

// Verdict is the judgement of one expectation: a step's, or an entry of the scenario's list.
type Verdict struct {
	Place   diag.Place
	Subject string
	Checks  []Check
	// Skip says why it was not judged, or is "".
	Skip string
	// Whole says that no shard sees enough to pass it, so that it needs a run of the whole network.
	Whole bool
}

// Status returns Failed if any check does.
func (v *Verdict) Status() Status {
	switch {
	case slices.ContainsFunc(v.Checks, func(c Check) bool { return !c.OK }):
		return Failed
	case v.Skip != "":
		return Skipped
	}
	return Passed
}

// finding is whether a check holds, and the rest of a Check.
type finding struct {
	ok, short  bool
	got, cause string
	late       cells.Time
}

// find adds a check if the scenario states w.
func find[T any](v *Verdict, key string, w scenario.Want[T], want string, test func() finding) {
	if w.Given {
		f := test()
		v.Checks = append(v.Checks, Check{w.Place, key, want, f.got, f.ok, f.cause, f.short && !f.ok, f.late})
	}
}

// judge is find for a test that returns whether it holds, and what was seen.
func judge[T any](v *Verdict, key string, w scenario.Want[T], want string, test func() (bool, string)) {
	find(v, key, w, want, func() (f finding) {
		f.ok, f.got = test()
		return f
	})
}

func judgeCount(v *Verdict, key string, w scenario.Want[scenario.Count], got int64) {
	find(v, key, w, w.Value.String(), func() finding { return finding{ok: w.Value.Holds(got), got: fmt.Sprint(got), short: got < w.Value.Min} })
}

func judgeBool(v *Verdict, key string, w scenario.Want[bool], got bool, seen string) {
	judge(v, key, w, fmt.Sprint(w.Value), func() (bool, string) { return w.Value == got, seen })
}

// BriefHex shows octets in a check.
func BriefHex(b []byte) string {
	switch {
	case len(b) == 0:
		return "none"
	case len(b) > 64:
		return fmt.Sprintf("%x... (%d octets)", b[:24], len(b))
	}
	return fmt.Sprintf("%x", b)
}

// rat is how one RAT's expectations are judged.
type rat interface {
	// answers adds the checks of what a step's answers list.
	answers(*answers, *Verdict, *scenario.Answer)
	// listen adds a record for each place of an expectation that is in this run.
	listen(l *Listener, expectation int)
	// places names the first few of an expectation's places, or of some of them, and says what kind they are.
	places(n *scenario.Network, w *scenario.Air, only tally.Cells) (names, kind string)
	// elsewhere says why a shard judges nothing.
	elsewhere(places string) string
}

var rats = [...]rat{scenario.LTE: lte{}, scenario.UMTS: umts{}}
