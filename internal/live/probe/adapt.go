package probe

import (
	"encoding/binary"
	"slices"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// The IEs that are rewritten or looked for (TS 36.413 9.3.6).
const (
	ieMessageIdentifier ap.ProtocolIEID = 111
	ieSerialNumber      ap.ProtocolIEID = 112
	ieWarningAreaList   ap.ProtocolIEID = 113
	ieRepetitionPeriod  ap.ProtocolIEID = 114
	ieConcurrent        ap.ProtocolIEID = 142
	ieKillAll           ap.ProtocolIEID = 191
)

// stretchedPeriod replaces every period but 0. It is so long that no warning ends, and
// no count grows much, within a scenario, whatever the eNB's radio timing or speed.
const stretchedPeriod pws.Seconds = 600

// Each run of a scenario has four serials of its own. The scope and the ETWS flags stay as written.
const (
	serialsPerRun                  = 4
	runBits       pws.SerialNumber = 0x0ffc
)

// areaCarrier returns a sound message whose last IE is a Warning Area List, to code that IE on its own.
func areaCarrier(l area.List) ap.Envelope {
	e, _ := ap.Open(encode(&s1ap.KillRequest{WarningAreaList: l}), false)
	return e
}

// readArea returns no list if the value is faulty.
func readArea(ie ap.RawIE) area.List {
	e := areaCarrier(area.List{})
	e.IEs = append(e.IEs, ie)
	pdu, _ := e.Append(nil)
	if m, err := s1ap.Decode(pdu); err == nil {
		return m.(*s1ap.KillRequest).WarningAreaList
	}
	return area.List{}
}

// areas returns the lists in a scenario's requests.
func areas(s *scenario.Scenario) (lists []area.List) {
	for _, step := range s.Steps {
		e, _ := ap.Open(step.PDU, false)
		for _, ie := range e.IEs {
			if ie.ID == ieWarningAreaList && !readArea(ie).Everywhere() {
				lists = append(lists, readArea(ie))
			}
		}
	}
	return lists
}

// adaptation moves a scenario to the real eNB. Each real cell plays a cell of the scenario
// that is on the same side of its area, and owes what the scenario expects of that cell.
type adaptation struct {
	shape   *shape
	list    area.List
	plays   []cells.Ref // by real cell
	serials pws.SerialNumber
}

// adaptations returns one for each run that the scenario needs.
func (s *shape) adaptations(of *scenario.Scenario) (all []adaptation) {
	lists := areas(of)
	if len(lists) == 0 {
		return []adaptation{{shape: s, plays: make([]cells.Ref, len(s.cells()))}}
	}
	var match area.Match
	written := &of.Network.ENBs()[0]
	index := area.NewIndex(written)
	index.Match(lists[0], &match)
	side := map[bool]cells.Ref{}
	for i := range written.Cells {
		side[match.Names(i)] = cells.Ref{Cell: i}
	}
	placings := []placing{s.elsewhere(lists[0])}
	if len(match.Cells) > 0 {
		placings = s.placings(lists[0])
	}
	for _, p := range placings {
		a := adaptation{shape: s, list: p.list}
		for _, c := range s.cells() {
			a.plays = append(a.plays, side[p.inside(&c)])
		}
		all = append(all, a)
	}
	return all
}

// request rewrites a PDU IE by IE, so that its faults survive. It also returns the warning that the PDU names.
func (a *adaptation) request(pdu []byte) ([]byte, pws.Optional[pws.ID]) {
	e, err := ap.Open(pdu, false)
	if err != nil {
		return pdu, pws.Optional[pws.ID]{}
	}
	var id pws.ID
	var identified, numbered bool
	for i, ie := range e.IEs {
		if ie.ID == ieWarningAreaList && !readArea(ie).Everywhere() {
			carried := areaCarrier(a.list).IEs
			e.IEs[i].Value = carried[len(carried)-1].Value
		} else if len(ie.Value) == 2 {
			v := binary.BigEndian.Uint16(ie.Value)
			switch {
			case ie.ID == ieMessageIdentifier:
				id.MessageIdentifier, identified = pws.MessageIdentifier(v), true
			case ie.ID == ieSerialNumber:
				id.SerialNumber, numbered = pws.SerialNumber(v)&^runBits|a.serials&runBits, true
				v = uint16(id.SerialNumber)
			case ie.ID == ieRepetitionPeriod && v > 0 && pws.Seconds(v) <= s1ap.MaxRepetitionPeriod:
				v = uint16(stretchedPeriod)
			}
			e.IEs[i].Value = binary.BigEndian.AppendUint16(nil, v)
		}
	}
	out, _ := e.Append(nil) // it was opened, so it fits
	return out, pws.Optional[pws.ID]{Value: id, Present: identified && numbered}
}

// answer returns what the specification fixes of an expectation, after the scenario has run for elapsed.
func (a *adaptation) answer(written *scenario.Answer, elapsed cells.Time) *scenario.Answer {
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
			// 0 may always stand for unknown (9.2.1.71). The most is the first broadcast, one a period, and one to spare.
			if c.Cell = own; c.Broadcasts.Value.Max > 0 {
				c.Broadcasts.Value = scenario.Count{Max: 2 + int64(elapsed/(cells.Time(stretchedPeriod)*cells.Second))}
			}
			w.Cancelled.Value = append(w.Cancelled.Value, c)
		}
	}
	if w.Hex.Given { // a response with no list; an eNB may add IEs of its own
		name := gist(w.Hex.Value[0]).Name
		w.Message = scenario.Want[string]{Value: name, Place: w.Hex.Place, Given: true}
		w.CellCount, w.Hex.Given = scenario.Want[scenario.Count]{Place: w.Hex.Place, Given: true}, false
	}
	if w.Error.Value == "transfer-syntax-error" { // 10.2 asks only for an appropriate cause
		name := s1ap.Name(new(s1ap.ErrorIndication).Type())
		w.Message, w.Error.Given = scenario.Want[string]{Value: name, Place: w.Error.Place, Given: true}, false
	}
	return &w
}
