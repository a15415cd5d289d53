package cbc

import (
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sbcap"
)

const (
	// maxLive bounds the warnings kept for reloading, and maxCuts the partial stops kept for each.
	maxLive, maxCuts = 1024, 1024
	// maxLive5GS is more, since a warning there takes a request for each TAI.
	maxLive5GS = 16384
	// onceLife is how long a warning with no period counts as live: the time in which a primary must arrive (TS 22.268).
	onceLife = 4 * cells.Second
)

// change is what a request does to the air.
type change struct {
	id      pws.ID
	scope   *scope
	write   *sbcap.WriteReplaceWarningRequest // nil for a stop
	stopAll bool
}

func (c *CBC) changeOf(m sbcap.Message) *change {
	switch m := m.(type) {
	case *sbcap.WriteReplaceWarningRequest:
		return &change{id: m.ID, scope: c.scopeOf(m, &m.Delivery, m.WarningAreaList, m.GlobalENBID, m.GlobalRANNodeID), write: m}
	case *sbcap.StopWarningRequest:
		return &change{id: m.ID, stopAll: m.KillAllWarningMessages,
			scope: c.scopeOf(m, &m.Delivery, m.WarningAreaList, pws.Optional[cells.GlobalENBID]{}, pws.Optional[nodeID]{})}
	}
	return nil
}

// ends reports whether the change stops or replaces a warning within its scope.
func (c *change) ends(id pws.ID) bool {
	if c == nil || c.scope.foreign {
		return false
	}
	if c.write == nil {
		return c.stopAll || c.id == id
	}
	return !c.write.ConcurrentWarningMessage && c.id != id && c.life() > 0
}

func (c *change) period() cells.Time { return cells.Time(c.write.S1AP().Period()) * cells.Second }

// life is how long a warning is on the air, by TS 36.413 8.12.1.2 and 8.12.1.3. It is 0 if there is nothing to send.
func (c *change) life() cells.Time {
	m, period := c.write, c.period()
	text, count := m.DataCodingScheme.Present && m.WarningMessageContents != nil, m.NumberOfBroadcastsRequested
	switch {
	case text && period > 0 && count > 0:
		return cells.Time(count) * period
	case text && period > 0 && m.ConcurrentWarningMessage:
		return cells.Never
	case text && count == 1, m.WarningType.Present:
		return onceLife
	}
	return 0
}

// warning is an accepted warning.
type warning struct {
	*change
	since, until cells.Time
	cuts         []*scope // where it has been stopped or replaced
}

// remaining counts the broadcasts whose period has not ended, as the one in progress may have been cut short.
func (w *warning) remaining(now cells.Time) uint16 {
	count, period := w.write.NumberOfBroadcastsRequested, w.period()
	if count == 0 || period == 0 {
		return count
	}
	return uint16(max(cells.Time(count)-(now-w.since)/period, 1))
}

// apply brings the live warnings up to date with an accepted request.
func (c *CBC) apply(ch *change, since cells.Time, about subject) {
	duplicate := false
	for _, w := range c.live {
		switch {
		case w.until <= c.now, c.options.IWF && ch.scope.apart(w.scope):
		case !ch.ends(w.id):
			duplicate = duplicate || w.id == ch.id && len(w.cuts) == 0 && w.scope.covers(ch.scope)
		case ch.scope.covers(w.scope):
			w.until = c.now
		case len(w.cuts) == maxCuts:
			w.until = c.now
			c.decide(subject{pws.Some(w.id), about.tag}, forgotten, restoration, "stopped or replaced in over %d parts, so it will not be reloaded", maxCuts)
		default:
			w.cuts = append(w.cuts, ch.scope)
		}
	}
	c.live = slices.DeleteFunc(c.live, func(w *warning) bool { return w.until <= c.now })
	if ch.write == nil || duplicate || ch.life() == 0 || ch.scope.foreign {
		return
	}
	most := maxLive
	if c.options.IWF {
		most = maxLive5GS
	}
	if len(c.live) == most {
		c.decide(subject{pws.Some(c.live[0].id), about.tag}, forgotten, restoration, "the oldest of over %d live warnings, so it will not be reloaded", most)
		c.live = slices.Delete(c.live, 0, 1)
	}
	c.live = append(c.live, &warning{change: ch, since: since, until: since + ch.life()})
}
