package expect

import (
	"bytes"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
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

// LeftOut is Ended for a decision that keeps a warning off the air, in a cell or in a whole eNB.
func (l *Listener) LeftOut(ref cells.Ref, d enb.Decision) {
	f, telling := leftOut[d.Reason]
	for c := range d.ENB.Cells {
		if telling && d.Warning.Present && (d.Cell == c || d.Cell == enb.WholeENB) {
			l.befall(cells.Ref{ENB: ref.ENB, Cell: c}, d.Warning.Value, f, 0)
		}
	}
}

func (l *Listener) befall(ref cells.Ref, id pws.ID, f fate, broadcasts int64) {
	for _, c := range l.counts {
		if c.want.Matches(id) && f != duplicate {
			if i, found := slices.BinarySearchFunc(c.want.Cells, ref, cells.Ref.Compare); found {
				c.broadcasts[i] += broadcasts
				c.fates[i].note(f)
			}
		}
	}
	if e := l.ears[ref]; e != nil {
		l.mu.Lock() // a handset that moves has one record for several cells
		defer l.mu.Unlock()
		for _, r := range e.records {
			if r.want.Matches(id) {
				r.befall(id, f)
			}
		}
	}
}

// request is a step that asks for a warning.
type request struct {
	*scenario.Step
	wire.Digest
}

// sameAs reports whether two requests for one warning say the same.
func (q *request) sameAs(o *request) bool {
	return q.Write.WarningType == o.Write.WarningType && bytes.Equal(q.Write.WarningMessageContents, o.Write.WarningMessageContents)
}

// named returns the cells of an eNB that a request is meant for, whether or not it gets there. They are valid until the next call.
func (l *Listener) named(q *request, i int) []int {
	e := &l.scenario.Network.ENBs()[i]
	if _, listed := slices.BinarySearch(q.ENBs, i); q.ENBs != nil && !listed || q.ENB.Or(e.ID) != e.ID || q.RANNode.Present && e.NG != nil && q.RANNode.Value != e.RANNodeID() {
		return nil
	}
	index := area.NewIndex(e)
	if !q.Through.Everywhere() && !q.ENB.Present && !q.RANNode.Present {
		if index.Match(q.Through, &l.match); len(l.match.Cells) == 0 {
			return nil
		}
	}
	index.Match(q.Write.WarningAreaList, &l.match)
	return l.match.Cells
}

// Step takes each step just before it is done. Handsets owe an alert for every request that names their cell.
func (l *Listener) Step(s *scenario.Step) {
	if len(l.ears)+len(l.counts) == 0 || s.Action != scenario.Send {
		return
	}
	for part := range s.Parts {
		if q := (&request{part, part.Protocol.Digest(part.PDU)}); q.Write != nil {
			l.owe(q)
		}
	}
}

func (l *Listener) owe(q *request) {
	l.requests = append(l.requests, q)
	for _, e := range l.owing {
		for _, c := range l.named(q, e) {
			ref := cells.Ref{ENB: e, Cell: c}
			if ear := l.ears[ref]; ear != nil {
				for _, r := range ear.records {
					r.asked(q, ref, handset.DuplicateWindow(l.scenario.Network.Cell(ref).ECGI.PLMN))
				}
			}
		}
	}
}

func (l *Listener) word(f fate, ref cells.Ref) string {
	t := terms.Of(&l.scenario.Network.ENBs()[ref.ENB])
	return strings.NewReplacer("NODE", t.Node, "KILLED", t.Killed, "PRIMARY", t.Primary).Replace(fates[f])
}

// explain words the fate of an expectation's warnings in a cell.
func (l *Listener) explain(w *scenario.Air, ref cells.Ref, f fate) string {
	if f != unheard && f != noText && f != refused { // an eNB decides the last two for all its cells
		return l.word(f, ref)
	}
	sent := false
	for _, q := range l.requests {
		if !w.Matches(q.Write.ID) {
			continue
		}
		if sent = true; slices.Contains(l.named(q, ref.ENB), ref.Cell) {
			return l.word(f, ref)
		}
	}
	if !sent {
		return "no step sends such a warning"
	}
	return "no request for it names the cell"
}
