package cbc

import (
	"maps"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

const (
	restoration = "TS 23.007 15A.1"
	// echoWindow is how soon another MME's indication for a cell is taken to be of the same restart.
	echoWindow = 2 * cells.Second
)

// restarts tells a new restart from the echo of one. An MME reports each restart
// once, so a cell has restarted as often as the MME that has said so most.
type restarts struct {
	recent  map[cells.ECGI]reports
	sweepAt int
}

// reports are the MMEs that have lately reported a cell, each as often as it has.
type reports struct {
	at       cells.Time // of the last restart
	restarts int
	by       map[int]int
}

// fresh counts an indication, and reports whether any of its cells has restarted anew.
func (r *restarts) fresh(now cells.Time, mme int, restarted []cells.ECGI) (fresh bool) {
	if r.recent == nil {
		r.recent = map[cells.ECGI]reports{}
	}
	if len(r.recent) > r.sweepAt {
		maps.DeleteFunc(r.recent, func(_ cells.ECGI, seen reports) bool { return now-seen.at > echoWindow })
		r.sweepAt = 2 * len(r.recent)
	}
	for cell := range setOf(restarted) {
		seen := r.recent[cell]
		if seen.by == nil || now-seen.at > echoWindow {
			seen = reports{by: map[int]int{}}
		}
		if seen.by[mme]++; seen.by[mme] > seen.restarts {
			seen.at, seen.restarts, fresh = now, seen.by[mme], true
		}
		r.recent[cell] = seen
	}
	return fresh
}

// restarted reloads the live warnings in their first order, through the MME that reported the restart.
func (c *CBC) restarted(mme int, m *sbcap.PWSRestartIndication, about subject) (out []Output) {
	names := words.Brief(m.Cells, 4)
	if !c.restarts.fresh(c.now, mme, m.Cells) {
		c.decide(about, sameRestart, restoration, "ignored: another MME has just reported this restart of %s", names)
		return nil
	}
	for _, w := range c.live {
		where, exact := c.liveIn(w, m)
		if where.Everywhere() {
			continue
		}
		reload := &sbcap.WriteReplaceWarningRequest{Warning: w.write.Warning, GlobalENBID: pws.Some(m.GlobalENBID),
			Delivery: sbcap.Delivery{ListOfTAIs: m.TAIs, OMCID: w.write.OMCID, SendIndication: w.write.SendIndication}}
		reload.WarningAreaList, reload.NumberOfBroadcastsRequested, reload.Unknown = where, w.remaining(c.now), nil
		r := &request{Output: Output{MME: mme, Tag: about.tag, Sent: c.now}, key: key{sbcap.ProcedureWriteReplaceWarning, pws.Some(w.id)}}
		r.wanted = func() bool {
			where, _ := c.liveIn(w, m)
			return !where.Everywhere()
		}
		var err error
		if r.PDU, err = c.codec.Append(nil, reload); err != nil {
			c.decide(r.subject(), forgotten, restoration, "the reload cannot be encoded: %v", err)
			continue
		}
		if count := reload.NumberOfBroadcastsRequested; w.life() == cells.Never {
			c.decide(r.subject(), reloaded, restoration, "reloaded in eNB %s until it is stopped", m.GlobalENBID)
		} else {
			c.decide(r.subject(), reloaded, restoration, "reloaded in eNB %s with %d of %d broadcasts left", m.GlobalENBID, count, w.write.NumberOfBroadcastsRequested)
		}
		if !exact {
			c.decide(r.subject(), reloadWider, restoration, "the reload may reach cells where the warning had ended: the indication does not say which cell is in which area")
		}
		out = append(out, c.start(r))
	}
	if out == nil {
		c.decide(about, nothingToReload, restoration, "no warning is live in %s", names)
	}
	return out
}

// liveIn returns the part of a restart where a warning is live; no list means nowhere.
// A stop or replacement counts from when it is sent, or a reload would follow it and undo it.
func (c *CBC) liveIn(w *warning, m *sbcap.PWSRestartIndication) (where area.List, exact bool) {
	if w.until <= c.now {
		return where, true
	}
	cuts := slices.Clip(w.cuts)
	for _, r := range c.waiting.own {
		if !r.faulty && r.change.ends(w.id) {
			cuts = append(cuts, r.change.scope)
		}
	}
	where, _ = w.scope.within(m)
	rest := area.List{Cells: m.Cells} // what the cuts leave of the restart: if nothing, the warning's form does not matter
	exact = true
	for _, s := range cuts {
		if cut, named := s.within(m); named && !where.Everywhere() {
			if rest, _ = subtract(rest, cut, m); rest.Everywhere() {
				return rest, true
			}
			var sure bool
			where, sure = subtract(where, cut, m)
			exact = exact && sure
		}
	}
	return where, exact
}
