package probe

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
	"github.com/enbsim/enbsim/sib"
)

const (
	// monthlyTest is to CMAS what etwsTest is to ETWS.
	monthlyTest pws.MessageIdentifier = 4380
	// pageSize is a page of CB Data with its length (TS 23.041 9.4.2.2.5).
	pageSize = 83
	// longText is more pages than an SI message of either radio holds.
	longText = 5
	// writtenBroadcast is the time within which the scenarios take a broadcast to be over.
	writtenBroadcast = 2 * cells.Second
	// slowestStart is the longest paging cycle, and two of the longest SI periods.
	slowestStart = 13 * cells.Second
)

// fit is what the slowest of the eNB's cells needs. The zero value leaves text as it is.
type fit struct {
	start   cells.Time // from a request until a pass has begun that every handset can take
	window  cells.Time // from one segment to the next
	segment int        // octets; 0 if no text was seen to be cut
}

// contents makes CB Data long enough for two segments, by repeating its pages. Where a page needs two already, it keeps two pages at most.
func (f fit) contents(written []byte) []byte {
	if f.segment == 0 || cbs.Check(written) != nil {
		return written
	}
	has, enough := int(written[0]), (f.segment-1)/pageSize+1
	pages := max(has, enough)
	if enough == 1 {
		pages = min(has, 2)
	}
	return append([]byte{byte(pages)}, slices.Repeat(written[1:1+has*pageSize], pages)[:pages*pageSize]...)
}

// broadcast is how long a scenario's warnings take to go out once each.
func (f fit) broadcast(s *scenario.Scenario) cells.Time {
	alone, together := 1, map[pws.ID]int{}
	for _, step := range s.Steps {
		if w := step.Protocol.Digest(step.PDU).Write; w != nil {
			segments := 1 + (len(f.contents(w.WarningMessageContents))+len(w.WarningAreaCoordinates)-1)/cmp.Or(f.segment, sib.MaxSIMessage)
			if w.ConcurrentWarningMessage {
				together[w.ID] = segments
			} else {
				alone = max(alone, segments)
			}
		}
	}
	sum := 0
	for _, segments := range together {
		sum += segments
	}
	return f.start + cells.Time(max(alone, sum))*f.window
}

// scale is by how much a scenario's times and periods are stretched.
func (f fit) scale(s *scenario.Scenario) cells.Time {
	return max(1, (f.broadcast(s)+writtenBroadcast-1)/writtenBroadcast)
}

// tune learns the fit from a test warning of each system. What they do not show is left to the scenarios to find wanting.
func (p *prober) tune(ctx context.Context) error {
	if err := p.quiet(ctx); err != nil {
		return err
	}
	p.fit = fit{}
	for system, id := range []pws.MessageIdentifier{etwsTest, monthlyTest} {
		err := p.tryText(ctx, id, system)
		if err == nil || errors.Is(err, errSilent) {
			err = p.tidy(ctx)
		}
		if err = p.carryOn(ctx, err); err != nil {
			return err
		}
	}
	var cycle cells.Time
	heard := 0
	for c := range p.ear.live {
		cycle, p.fit.window = max(cycle, cmp.Or(c.cycle, slices.Max(cells.PagingCycles()).Time())), max(p.fit.window, c.window)
		if heard++; c.segment > 0 {
			p.fit.segment = min(cmp.Or(p.fit.segment, c.segment), c.segment)
		}
	}
	p.fit.start = max(p.fit.start, sib1Period/2+cycle+2*cells.Frame+p.fit.window)
	p.notef("the air of %s is heard: a paging cycle of %s, a warning's window every %s, and %s a segment",
		words.Plural(heard, "cell"), cycle, p.fit.window, words.Plural(p.fit.segment, "octet"))
	return nil
}

// tryText starts a text that no SI message holds whole, and listens until each cell has sent some of it.
func (p *prober) tryText(ctx context.Context, identifier pws.MessageIdentifier, system int) error {
	for _, pages := range []int{longText, 1} { // a cell with tiny segments may refuse the first
		id := p.ownID()
		id.MessageIdentifier = identifier
		m := &s1ap.WriteReplaceWarningRequest{ID: id, RepetitionPeriod: stretchedPeriod, NumberOfBroadcastsRequested: 2,
			ConcurrentWarningMessage: identifier == monthlyTest, DataCodingScheme: pws.Some[pws.DataCodingScheme](0x0f),
			WarningMessageContents: append([]byte{byte(pages)}, slices.Repeat(testPage[1:], pages)...)}
		if !m.ConcurrentWarningMessage {
			m.WarningType = pws.Some(testType)
		}
		for c := range p.ear.live {
			c.firstHeard[system] = 0
		}
		p.started[id] = true
		answer, err := p.ask(ctx, p.write(m))
		if err != nil {
			return err
		}
		if len(p.gist(answer).Cells) == 0 {
			continue
		}
		began := p.ear.now
		return p.listen(ctx, func() bool {
			all := true
			for c := range p.ear.live {
				all, p.fit.start = all && c.firstHeard[system] > 0, max(p.fit.start, c.firstHeard[system]-began)
			}
			return all || p.ear.now > began+slowestStart
		})
	}
	return nil
}

// testType is the Warning Type for a test, with no alert and no popup (TS 23.041 9.3.24).
const testType pws.WarningType = 3 << 9

// quiet lets what was killed leave the air, for as long as it may take, and then starts a fresh tape.
func (p *prober) quiet(ctx context.Context) error {
	e := p.ear
	p.drain()
	from := e.now
	grace, _ := audit.Allowances()
	err := p.listen(ctx, func() bool {
		lead := e.lead()
		return e.now >= from+lead && (e.now > e.lastWarning+lead || e.now > from+lead+grace)
	})
	e.rewind()
	return err
}
