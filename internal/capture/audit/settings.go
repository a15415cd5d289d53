package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/internal/wire/sysinfo"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/sib"
)

// settings is what a cell's SIBs, or the network, have said of it.
type settings struct {
	nr               bool
	listing, fullest *listing
	sib2             *sib.SIB2
	planned          *cells.Cell // in the network
}

// paging returns the settings that SIB2 holds, from the air or else from the network. It may return nil.
// NR has them in SIB1.
func (s *settings) paging() *sib.SIB2 {
	if c := s.listing.serving(); c != nil {
		return &sib.SIB2{PagingCycle: c.PagingCycle, NB: c.N}
	}
	if s.sib2 != nil || s.planned == nil || s.nr {
		return s.sib2
	}
	r := s.planned.Radio.OrDefault()
	return &sib.SIB2{PagingCycle: r.PagingCycle, NB: r.NB, MBSFN: r.MBSFN}
}

// camp returns when handsets wake, or else what is lacking to tell.
func (s *settings) camp() (_ pws.Optional[handset.Camp], lacking string) {
	switch p := s.paging(); {
	case s.listing == nil:
		lacking = noSIB1
	case s.nr:
		camp, err := handset.NRCamp(s.listing.NR)
		if err == nil {
			return pws.Some(camp), ""
		}
		lacking = "handsets cannot be followed: " + err.Error()
	case p == nil:
		lacking = "no SIB2 gives the paging occasions; --network can"
	default:
		return pws.Some(handset.Camp{PagingCycle: p.PagingCycle, NB: p.NB, TDD: s.listing.Duplex != cells.FDD}), ""
	}
	return pws.Optional[handset.Camp]{}, lacking
}

// cycle is the paging cycle, or the longest that it can be.
func (s *settings) cycle() cells.Time {
	if p := s.paging(); p != nil {
		return p.PagingCycle.Time()
	}
	return longestCycle
}

// misplaced says why handsets do not look for a listed SIB at this time, or what is lacking to tell.
func (s *settings) misplaced(r role, at cells.Time, within uint8) (why, lacking string) {
	l := s.listing
	switch deaf := l.DeafInSlot(r.sib(), at, int(within)); {
	case s.nr && l.serving() == nil:
		return "", noSpacing
	case deaf == "" && s.nr:
		return "", ""
	case deaf == "":
	case deaf == handset.OutsideWindow && s.nr:
		opens, perFrame := (l.message[r]-1)*l.NR.WindowSlots, l.serving().SCS.Slots(cells.Frame)
		return fmt.Sprintf("%s: SI message %d has %d slots from SFN mod %d = %d, slot %d", deaf, l.message[r], l.NR.WindowSlots, l.period(r)/cells.Frame, opens/perFrame, opens%perFrame), ""
	case deaf == handset.OutsideWindow:
		opens, length, period := l.Window(r.sib())
		return fmt.Sprintf("%s: SI message %d has %s from SFN mod %d = %d, subframe %d", deaf, l.message[r], length, period/cells.Frame, opens/cells.Frame, opens%cells.Frame), ""
	default:
		return string(deaf), ""
	}
	takes := func(m cells.MBSFN) bool { return m.Takes(at, l.Duplex) }
	if p := s.paging(); p == nil && takes(cells.MBSFN{Period: 1, Subframes: 0b111111}) {
		return "", "each is in its window, but no SIB2 says whether its subframe is an MBSFN one"
	} else if p != nil && slices.ContainsFunc(p.MBSFN, takes) {
		return "that is an MBSFN subframe", ""
	}
	return "", ""
}

func (s *settings) describe(c *Cell) {
	var planned *cells.Radio
	if s.planned != nil {
		planned = s.planned.Radio
	} else if s.nr {
		planned = new(cells.DefaultNRRadio())
	}
	if l := cmp.Or(s.fullest, s.listing); l != nil {
		c.SIB1 = l.SIB1
	}
	c.SIB2, c.PagingKnown = s.sib2, s.paging() != nil
	c.Radio, _ = sysinfo.Radio(*planned.OrDefault(), c.SIB1, c.SIB2)
}

func (l *listing) occasion(u handset.Untold, cycle cells.Time) string {
	if c := l.serving(); c != nil {
		return fmt.Sprintf("SFN mod %d = %d, slot %d", cycle/cells.Frame, u.First/cells.Frame, c.SCS.Slots(u.First%cells.Frame))
	}
	return fmt.Sprintf("SFN mod %d = %d, subframe %d", cycle/cells.Frame, u.First/cells.Frame, u.First%cells.Frame)
}
