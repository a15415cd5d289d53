package audit

import (
	"fmt"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/handset"
	"github.com/enbsim/enbsim/sib"
)

// This file holds what the audit knows of the warning SIBs, and of how SIB1 lists them.

const (
	// wrap is the time in which frame numbers repeat.
	wrap = cells.Time(cells.MaxSFN+1) * cells.Frame
	// longestWindow is LTE's, and less than the time from one SI window of a message to its next.
	longestWindow cells.Time = 40
	longestPeriod            = 512 * cells.Frame
	longestCycle             = 256 * cells.Frame
)

// sib1Period is how often SIB1 can change, and the longest between its copies in a log that has them all.
func sib1Period(nr bool) cells.Time {
	if nr {
		return 160
	}
	return 80
}

// role is one of the three jobs that a warning SIB does.
type role uint8

const (
	primary role = iota
	secondary
	cmas
	roles
)

func roleOf(t sib.Type) role       { return role(t - sib.Type10) }
func (r role) sib() sib.Type       { return sib.Type10 + sib.Type(r) }
func (r role) name(nr bool) string { return r.sib().Name(nr) }
func (r role) flag(nr bool) string {
	if nr {
		return "etwsAndCmasIndication"
	}
	return [...]string{"etws-Indication", "etws-Indication", "cmas-Indication"}[r]
}
func (r role) flagIndex() int { return int(r / cmas) }

// radioTime names a subframe, or in NR a slot within it.
func (l *listing) radioTime(at cells.Time, within uint8) string {
	if c := l.serving(); c != nil {
		return fmt.Sprintf("SFN %d slot %d", at%wrap/cells.Frame, c.SCS.Slots(at%cells.Frame)+int(within))
	}
	return fmt.Sprintf("SFN %d subframe %d", at%wrap/cells.Frame, at%cells.Frame)
}

// listing is a SIB1.
type listing struct {
	*sib.SIB1
	*handset.Schedule
	id      cells.CGI
	message [roles]int // from 1; 0 if it is not listed
}

// serving is nil in LTE, and for an NR SIB1 that lacks it.
func (l *listing) serving() *sib.ServingCell {
	if l == nil || l.NR == nil {
		return nil
	}
	return l.NR.Serving
}

// oneWindow reports whether two frames of a SIB are in one SI window. l may be nil.
func (l *listing) oneWindow(r role, earlier, later cells.Time) bool {
	if l.serving() != nil {
		// NR's windows may fill their period.
		if opens, length, period := l.Window(r.sib()); period > 0 && length > longestWindow {
			return (earlier-opens)/period == (later-opens)/period
		}
	}
	return later-earlier < longestWindow
}

func (l *listing) period(r role) cells.Time {
	if l.message[r] == 0 {
		return 0
	}
	return l.SchedulingInfoList[l.message[r]-1].Periodicity.Time()
}

func (l *listing) listed() (n int) {
	for _, m := range l.message {
		n += min(m, 1)
	}
	return n
}

// asNode returns what an area list is matched against: a node with this one cell.
func (l *listing) asNode(ng bool) cells.ENB {
	node := cells.ENB{ID: cells.GlobalENBID{PLMN: l.id.PLMN()}, Cells: []cells.Cell{{ECGI: l.id.ECGI(), TAC: l.TAC}}}
	if l.NR != nil {
		node = cells.NewGNB(cells.GlobalGNBID{PLMN: l.id.PLMN(), GNB: cells.GNBID{Bits: cells.MinGNBIDBits}}, cells.NewNRCell(l.id.NRCGI(), 0))
	} else if ng {
		node.NG = new(cells.NG)
	}
	node.Cells[0].TAC5GS, node.Cells[0].OtherPLMNs = l.TAC5GS.Value, l.PLMNs[1:]
	return node
}
