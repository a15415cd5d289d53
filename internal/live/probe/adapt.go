package probe

import (
	"encoding/binary"
	"reflect"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// stretchedPeriod replaces every period but 0 where the air is not heard. It is so long that no warning ends, and
// no count grows much, within a scenario, whatever the eNB's radio timing or speed.
const stretchedPeriod pws.Seconds = 600

// Each run of a scenario has four serials of its own. The scope and the ETWS flags stay as written.
const (
	serialsPerRun                  = 4
	runBits       pws.SerialNumber = 0x0ffc
)

// areaOf returns a request's list, even if the request is faulty. There is none if the list itself is.
func (d *dialect) areaOf(pdu []byte) area.List {
	e, _ := ap.Open(pdu, false)
	for _, ie := range e.IEs {
		if ie.ID != d.ies.areaList {
			continue
		}
		if m := d.read(ie); m != nil {
			return m.WarningAreaList
		}
	}
	return area.List{}
}

// areas returns the lists in a scenario's requests.
func (d *dialect) areas(s *scenario.Scenario) (lists []area.List) {
	for _, step := range s.Steps {
		if l := d.areaOf(step.PDU); !l.Everywhere() {
			lists = append(lists, l)
		}
	}
	return lists
}

func several(lists []area.List) bool {
	return len(lists) > 1 && !reflect.DeepEqual(lists[1:], lists[:len(lists)-1])
}

// adaptation moves a scenario to the real eNB. Each real cell plays a cell of the scenario
// that is on the same side of its areas, and owes what the scenario expects of that cell.
type adaptation struct {
	shape *shape
	// move gives the real area that stands for one of the scenario's.
	move    func(area.List) area.List
	plays   []cells.Ref // by real cell
	serials pws.SerialNumber
	// Where the air is heard, the scenario's times and periods are scale times as long, and its text is fitted.
	scale cells.Time
	fit   fit
}

// named returns which of a scenario's own cells a list names.
func named(of *scenario.Scenario, l area.List) (match area.Match) {
	index := area.NewIndex(&of.Network.ENBs()[0])
	index.Match(l, &match)
	return match
}

// castings is for a scenario with several areas. The real cells take its cells in turn, in as many runs as that needs.
func (s *shape) castings(of *scenario.Scenario) (all []adaptation) {
	parts, real := len(of.Network.ENBs()[0].Cells), s.cells()
	for first := 0; first < parts; first += max(1, len(real)) {
		a := adaptation{shape: s}
		for i := range real {
			a.plays = append(a.plays, cells.Ref{Cell: (first + i) % parts})
		}
		a.move = func(written area.List) area.List {
			var ids []cells.CGI
			match := named(of, written)
			for i, plays := range a.plays {
				if match.Names(plays.Cell) {
					ids = append(ids, real[i].CGI())
				}
			}
			if ids == nil {
				return cellList(s.neighbour())
			}
			return cellList(ids...)
		}
		all = append(all, a)
	}
	return all
}

// adaptations returns one for each run that the scenario needs.
func (s *shape) adaptations(of *scenario.Scenario) (all []adaptation) {
	lists := s.areas(of)
	if len(lists) == 0 {
		return []adaptation{{shape: s, plays: make([]cells.Ref, len(s.cells()))}}
	}
	if several(lists) {
		return s.castings(of)
	}
	match, side := named(of, lists[0]), map[bool]cells.Ref{}
	for i := range of.Network.ENBs()[0].Cells {
		side[match.Names(i)] = cells.Ref{Cell: i}
	}
	placings := []placing{s.elsewhere(lists[0])}
	if len(match.Cells) > 0 {
		placings = s.placings(lists[0])
	} else if otherRadio(&of.Network.ENBs()[0], lists[0]) { // that is the point, so it stays
		placings[0].list = lists[0]
	}
	for _, p := range placings {
		a := adaptation{shape: s, move: func(area.List) area.List { return p.list }}
		for _, c := range s.cells() {
			a.plays = append(a.plays, side[p.inside(&c)])
		}
		all = append(all, a)
	}
	return all
}

func (a *adaptation) serial(written pws.SerialNumber) pws.SerialNumber {
	return written&^runBits | a.serials&runBits
}

func (a *adaptation) period(written pws.Seconds) pws.Seconds {
	if written == 0 || written > s1ap.MaxRepetitionPeriod {
		return written
	} else if a.scale == 0 {
		return stretchedPeriod
	}
	return min(written*pws.Seconds(a.scale), s1ap.MaxRepetitionPeriod)
}

// request rewrites a PDU IE by IE, so that its faults survive. It also returns the warning that the PDU names.
func (a *adaptation) request(pdu []byte) ([]byte, pws.Optional[pws.ID]) {
	e, err := ap.Open(pdu, false)
	if err != nil {
		return pdu, pws.Optional[pws.ID]{}
	}
	var id pws.ID
	var identified, numbered bool
	d := a.shape.dialect
	for i, ie := range e.IEs {
		switch ie.ID {
		case d.ies.identifier:
			if len(ie.Value) == 2 {
				id.MessageIdentifier, identified = pws.MessageIdentifier(binary.BigEndian.Uint16(ie.Value)), true
			}
		case d.ies.serial:
			if len(ie.Value) == 2 {
				id.SerialNumber, numbered = a.serial(pws.SerialNumber(binary.BigEndian.Uint16(ie.Value))), true
				e.IEs[i].Value = binary.BigEndian.AppendUint16(nil, uint16(id.SerialNumber))
			}
		case d.ies.areaList, d.ies.period, d.ies.contents:
			m := d.read(ie)
			if m == nil || m.WarningAreaList.Everywhere() || m.ExtendedRepetitionPeriod.Present {
				continue
			}
			if ie.ID == d.ies.areaList {
				m.WarningAreaList = a.move(m.WarningAreaList)
			}
			m.RepetitionPeriod, m.WarningMessageContents = a.period(m.RepetitionPeriod), a.fit.contents(m.WarningMessageContents)
			e.IEs[i].Value = d.value(ie.ID, m)
		}
	}
	out, _ := e.Append(nil) // it was opened, so it fits
	return out, pws.Optional[pws.ID]{Value: id, Present: identified && numbered}
}

// answer returns what the specification fixes of an expectation. most gives the highest count that a real cell may report.
func (a *adaptation) answer(written *scenario.Answer, most func(cell int, written int64) int64) *scenario.Answer {
	w := *written
	w.Completed.Value, w.Cancelled.Value = nil, nil
	for i, plays := range a.plays {
		own := cells.Ref{ENB: a.shape.enb, Cell: i}
		if slices.Contains(written.Completed.Value, plays) {
			w.Completed.Value = append(w.Completed.Value, own)
		}
		for _, c := range written.Cancelled.Value {
			if c.Cell != plays {
				continue
			}
			// 0 may always stand for unknown (9.2.1.71).
			if c.Cell = own; c.Broadcasts.Value.Max > 0 {
				c.Broadcasts.Value = scenario.Count{Max: most(i, c.Broadcasts.Value.Max)}
			}
			w.Cancelled.Value = append(w.Cancelled.Value, c)
		}
	}
	if w.Hex.Given { // a response with no list; an eNB may add IEs of its own
		name := a.shape.gist(w.Hex.Value[0]).Name
		w.Message = scenario.Want[string]{Value: name, Place: w.Hex.Place, Given: true}
		w.CellCount, w.Hex.Given = scenario.Want[scenario.Count]{Place: w.Hex.Place, Given: true}, false
	}
	if w.Error.Value == "transfer-syntax-error" { // 10.2 asks only for an appropriate cause
		name := a.shape.name(ap.Initiating(a.shape.procedures.errorIndication))
		w.Message, w.Error.Given = scenario.Want[string]{Value: name, Place: w.Error.Place, Given: true}, false
	}
	return &w
}
