package expect

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// fate is what became of a warning in a cell, as far as that explains a broadcast or an alert that is missing.
type fate uint8

const (
	unheard fate = iota
	finished
	ongoing

	// From here on, nothing better that follows hides it.
	killed
	replaced
	lost
	takenOver
	duplicate
	down
	full
	nothingToSend
	unsendable
	noText
	refused
)

// fates have a word in capitals where the node's own term goes.
var fates = [...]string{
	unheard:       "the request for it never reached the NODE",
	ongoing:       "it was still under way when the run ended",
	killed:        "it was KILLED",
	replaced:      "another warning replaced it",
	lost:          "the cell failed or restarted, and lost it",
	takenOver:     "a newer primary took PRIMARY over",
	duplicate:     "the NODE dropped the request as a duplicate of an ongoing warning",
	down:          "the cell had failed",
	full:          "the cell held as many warnings as it can",
	nothingToSend: "the request had nothing to send",
	unsendable:    "the warning cannot be segmented",
	noText:        "the request puts no text on the air",
	refused:       "the NODE refused the request",
}

var (
	endings = [...]fate{scheduler.Ongoing: ongoing, scheduler.Finished: finished, scheduler.Replaced: replaced,
		scheduler.Killed: killed, scheduler.Lost: lost, scheduler.TakenOver: takenOver}
	leftOut = map[enb.Reason]fate{enb.Duplicate: duplicate, enb.Down: down, enb.Full: full, enb.NothingToSend: nothingToSend,
		enb.Unsendable: unsendable, enb.NoText: noText, enb.Refused: refused}
)

func (f *fate) note(next fate) {
	if *f < killed || next >= killed && (*f != noText || next != nothingToSend) {
		*f = next
	}
}

// Ended takes what a cell did with a warning. It may be called for different eNBs at once.
func (l *Listener) Ended(ref cells.Ref, r scheduler.Record) {
	l.befall(ref, r.ID, endings[r.Ending], r.Broadcasts)
}

// LeftOut is Ended for a decision that keeps a warning off the air in a cell.
func (l *Listener) LeftOut(ref cells.Ref, d enb.Decision) {
	if f, telling := leftOut[d.Reason]; telling && d.Warning.Present {
		l.befall(ref, d.Warning.Value, f, 0)
	}
}

func (l *Listener) befall(ref cells.Ref, id pws.ID, f fate, broadcasts int64) {
	if e := l.ears[ref]; e != nil {
		l.moving.Lock()
		defer l.moving.Unlock()
		e.befall(id, f, broadcasts)
	}
}

func (l *Listener) word(f fate, ref cells.Ref) string {
	t := terms.Of(&l.scenario.Network.ENBs()[ref.ENB])
	return strings.NewReplacer("NODE", t.Node, "KILLED", t.Killed, "PRIMARY", t.Primary).Replace(fates[f])
}

// explain words the fate of an expectation's warnings in a cell.
func (l *Listener) explain(w *scenario.Air, ref cells.Ref, f fate) string {
	if f != unheard && f != refused { // an eNB refuses for all its cells
		return l.word(f, ref)
	}
	key := naming{w.Filter, ref}
	named, known := l.namings[key]
	if !known {
		named = slices.ContainsFunc(l.requests[w.Filter], func(q *Request) bool { return slices.Contains(l.named(q, ref.ENB, &l.match), ref.Cell) })
		l.namings[key] = named
	}
	switch {
	case named:
		return l.word(f, ref)
	case len(l.requests[w.Filter]) == 0:
		return "no step sends such a warning"
	}
	return "no request for it names the cell"
}

// naming is the question whether a request for some warnings names a cell.
type naming struct {
	scenario.Filter
	cell cells.Ref
}
