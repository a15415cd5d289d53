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
	// echoWindow is how soon a second indication for a cell is taken to be of the same restart.
	echoWindow = 2 * cells.Second
)

// restarts tells a new restart from the echo of one, whichever MME brings it (TS 29.168 4.3.3E.2).
type restarts struct {
	recent  map[cells.CGI]cells.Time
	sweepAt int
}

// sort counts an indication, and returns the cells that have restarted anew and those that had just done so.
func (r *restarts) sort(now cells.Time, restarted []cells.CGI) (fresh, echoed []cells.CGI) {
	if r.recent == nil {
		r.recent = map[cells.CGI]cells.Time{}
	}
	if len(r.recent) > r.sweepAt {
		maps.DeleteFunc(r.recent, func(_ cells.CGI, at cells.Time) bool { return now-at > echoWindow })
		r.sweepAt = 2 * len(r.recent)
	}
	for _, cell := range restarted {
		if at, seen := r.recent[cell]; seen && now-at <= echoWindow {
			echoed = append(echoed, cell)
		} else {
			fresh = append(fresh, cell)
		}
	}
	for _, cell := range fresh {
		r.recent[cell] = now
	}
	return fresh, echoed
}

// restarted reloads the live warnings in their first order, through the MME that reported the restart.
func (c *CBC) restarted(mme int, m *restart, about subject) (out []Output) {
	fresh, echoed := c.restarts.sort(c.now, m.cells)
	if len(echoed) > 0 {
		c.decide(about, sameRestart, "TS 29.168 4.3.3E.2", "ignored as a duplicate: a restart of %s was reported within the last %s", words.Brief(echoed, 4), echoWindow)
	}
	if m.cells = fresh; len(fresh) == 0 {
		return nil
	}
	names, node := words.Brief(m.cells, 4), "eNB "+m.node.NgENB.String()
	if c.options.IWF {
		node = m.node.String()
	}
	for _, w := range c.live {
		where, exact := c.liveIn(w, m)
		if where.empty() {
			continue
		}
		about, left := subject{pws.Some(w.id), about.tag}, w.remaining(c.now)
		pdus, err := c.reloads(w.write, left, m, where)
		switch {
		case err != nil:
			c.decide(about, forgotten, restoration, "the reload cannot be encoded: %v", err)
			continue
		case w.life() == cells.Never:
			c.decide(about, reloaded, restoration, "reloaded in %s until it is stopped", node)
		default:
			c.decide(about, reloaded, restoration, "reloaded in %s with %d of %d broadcasts left", node, left, w.write.NumberOfBroadcastsRequested)
		}
		if !exact {
			c.decide(about, reloadWider, restoration, "the reload may reach cells where the warning had ended: the indication does not say which cell is in which area")
		}
		wanted := func() bool {
			where, _ := c.liveIn(w, m)
			return !where.empty()
		}
		for _, pdu := range pdus {
			out = append(out, c.start(&request{Output: Output{mme, pdu, about.tag, c.now}, key: key{sbcap.ProcedureWriteReplaceWarning, about.warning}, wanted: wanted}))
		}
	}
	if out == nil {
		c.decide(about, nothingToReload, restoration, "no warning is live in %s", names)
	}
	return out
}

// reloads returns the requests that put a warning back in part of a restart. A PWS-IWF takes one for each TAI.
func (c *CBC) reloads(first *sbcap.WriteReplaceWarningRequest, left uint16, r *restart, where zone) (pdus [][]byte, err error) {
	m := &sbcap.WriteReplaceWarningRequest{Warning: first.Warning, Delivery: sbcap.Delivery{OMCID: first.OMCID, SendIndication: first.SendIndication}}
	m.NumberOfBroadcastsRequested, m.Unknown = left, nil
	lists := []area.List{{EAIs: where.eais}}
	for _, cell := range where.cells {
		if cell.IsNR() {
			lists[0].NRCells = append(lists[0].NRCells, cell.NRCGI())
		} else {
			lists[0].Cells = append(lists[0].Cells, cell.ECGI())
		}
	}
	if !c.options.IWF {
		m.GlobalENBID, m.ListOfTAIs, m.WarningAreaList = pws.Some(r.node.NgENB), narrow(r.tais), lists[0]
		m.WarningAreaList.TAIs = narrow(where.tais)
		pdu, err := c.codec.Append(nil, m)
		return [][]byte{pdu}, err
	}
	m.GlobalRANNodeID, m.ListOf5GSTAIs, m.RATSelector5GS = pws.Some(r.node), r.tais, r.node.IsGNB()
	for i := range where.tais {
		lists = append(lists[:i], area.List{TAIs5GS: where.tais[i : i+1]})
	}
	for _, m.WarningAreaList5GS = range lists {
		pdu, err := c.codec.Append(nil, m)
		if err != nil {
			return nil, err
		}
		pdus = append(pdus, pdu)
	}
	return pdus, nil
}

// liveIn returns the part of a restart where a warning is live.
// A stop or replacement counts from when it is sent, or a reload would follow it and undo it.
func (c *CBC) liveIn(w *warning, m *restart) (where zone, exact bool) {
	if w.until <= c.now {
		return where, true
	}
	if where = w.scope.within(m); where.empty() {
		return where, true
	}
	cuts := slices.Clip(w.cuts)
	for _, r := range c.waiting.own {
		if !r.faulty && r.change.ends(w.id) {
			cuts = append(cuts, r.change.scope)
		}
	}
	rest := zone{cells: m.cells} // what the cuts leave of the restart: if nothing, the warning's form does not matter
	exact = true
	for _, s := range cuts {
		if cut := s.within(m); !cut.empty() && !where.empty() {
			if rest, _ = subtract(rest, cut, m); rest.empty() {
				return rest, true
			}
			var sure bool
			where, sure = subtract(where, cut, m)
			exact = exact && sure
		}
	}
	return where, exact
}
