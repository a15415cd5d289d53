// Package view turns a trace into the bounded JSON that the page and the HTML report draw.
package view

import (
	"encoding/hex"
	"fmt"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/sim/tally"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
	"github.com/enbsim/enbsim/sib"
)

// Warning names a warning.
type Warning struct {
	MessageID pws.MessageIdentifier `json:"message_id"`
	Serial    pws.SerialNumber      `json:"serial"`
	Label     string                `json:"label"`
	Class     string                `json:"class,omitempty"`
}

// WarningOf returns nil if there is no warning.
func WarningOf(id pws.Optional[pws.ID]) *Warning {
	if !id.Present {
		return nil
	}
	w := id.Value
	return &Warning{w.MessageIdentifier, w.SerialNumber, w.String(), cbs.MessageIdentifierName(w.MessageIdentifier)}
}

// PDU is an RRC message that a cell sent, perhaps many times.
type PDU struct {
	Kind     string   `json:"kind"`
	Proto    string   `json:"proto"`
	Summary  string   `json:"summary"`
	Hex      string   `json:"hex"`
	Warning  *Warning `json:"warning,omitempty"`
	Segment  uint8    `json:"segment"`
	Segments uint8    `json:"segments"`
}

// Run is one PDU sent at even intervals.
type Run struct {
	PDU   int        `json:"pdu"`
	At    cells.Time `json:"at_ms"`
	Every cells.Time `json:"every_ms"`
	Count int        `json:"count"`
}

// Alert is a warning that a handset received.
type Alert struct {
	At       cells.Time `json:"at_ms"`
	Delay    cells.Time `json:"delay_ms"`
	Kind     string     `json:"kind"`
	Warning  *Warning   `json:"warning"`
	Type     string     `json:"warning_type,omitempty"`
	Text     string     `json:"text,omitempty"`
	Language string     `json:"language,omitempty"`
	Withheld string     `json:"withheld,omitempty"`
}

// AlertOf describes an alert.
func AlertOf(a *observe.Alert) Alert {
	v := Alert{At: a.At, Delay: a.Delay, Kind: a.SIB.Name(a.NR), Warning: WarningOf(pws.Some(a.ID)), Text: a.Text, Language: a.Language, Withheld: a.Withheld}
	if a.SIB == sib.Type10 {
		v.Type = cbs.DescribeWarningType(a.WarningType)
	}
	return v
}

// Air is what one cell sent.
type Air struct {
	Cell      string    `json:"cell"`
	SFNOffset cells.SFN `json:"sfn_offset"`
	NR        bool      `json:"nr,omitempty"`
	Slots     uint8     `json:"slots,omitempty"` // in a subframe of an NR cell, if that is known
	PDUs      []PDU     `json:"pdus"`
	Runs      []Run     `json:"runs"`
	// Omitted counts the frames from CutAt on, for which there was no room.
	Omitted int        `json:"omitted"`
	CutAt   cells.Time `json:"cut_at_ms"`

	room  int
	known map[string]*known
}

// known is a PDU's index and its latest run.
type known struct{ pdu, run int }

// pduCost is how many runs take the room of one PDU.
const pduCost = 8

// NewAir returns an empty record with room for about this many runs.
func NewAir(cell string, offset cells.SFN, room int) *Air {
	return &Air{Cell: cell, SFNOffset: offset, PDUs: []PDU{}, Runs: []Run{}, room: room, known: map[string]*known{}}
}

// AirOf is NewAir for a cell of a network.
func AirOf(n *cells.Network, ref cells.Ref, room int) *Air {
	c := n.Cell(ref)
	a := NewAir(n.Label(ref), c.SFNOffset, room)
	if a.NR = c.NR; c.NR {
		_, a.Slots = c.SlotAt(cells.Subframe)
	}
	return a
}

// Add takes the cell's next frame.
func (a *Air) Add(f *scheduler.Frame) {
	if a.NR = f.NR; a.room <= 0 {
		if a.Omitted++; a.Omitted == 1 {
			a.CutAt = f.At
		}
		return
	}
	k := a.known[string(f.PDU)]
	if k == nil {
		k = &known{pdu: len(a.PDUs)}
		a.known[string(f.PDU)], a.PDUs, a.room = k, append(a.PDUs, describe(f)), a.room-pduCost
	} else if r := &a.Runs[k.run]; r.Count == 1 || f.At == r.At+cells.Time(r.Count)*r.Every {
		r.Every, r.Count = (f.At-r.At)/cells.Time(r.Count), r.Count+1
		return
	}
	k.run, a.Runs, a.room = len(a.Runs), append(a.Runs, Run{PDU: k.pdu, At: f.At, Count: 1}), a.room-1
}

// segment names one by its number on the wire, which is from 0. A capture tells how many there are only in the last.
func segment(number, of uint8) string {
	switch {
	case of == 0:
		return fmt.Sprintf("segment %d", number)
	case of == 1:
		return "the only segment"
	case number == 0:
		return fmt.Sprintf("segment 0, the first of %d", of)
	case number+1 == of:
		return fmt.Sprintf("segment %d, the last of %d", number, of)
	}
	return fmt.Sprintf("segment %d, one of %d", number, of)
}

func describe(f *scheduler.Frame) PDU {
	bcch, paging := "rrc-bcch-dl-sch", "rrc-pcch"
	if f.NR {
		bcch, paging = "nr-rrc-bcch-dl-sch", "nr-short-message"
	}
	p := PDU{Kind: f.Kind.Name(f.NR), Proto: bcch, Hex: hex.EncodeToString(f.PDU), Segment: f.Segment, Segments: f.Segments}
	switch f.Kind {
	case scheduler.Paging:
		p.Proto, p.Summary = paging, tally.Detail(f)+" flag"
	case scheduler.SIB1:
		p.Summary = (&tally.Span{Kind: f.Kind, Detail: tally.Detail(f)}).Describe()
	case scheduler.SIB10:
		p.Warning, p.Summary = WarningOf(pws.Some(f.Warning)), "primary notification of "+f.Warning.String()
	default:
		p.Warning, p.Summary = WarningOf(pws.Some(f.Warning)), fmt.Sprintf("%s, %s", f.Warning, segment(f.Segment, f.Segments))
	}
	if f.Primary.Present {
		p.Summary += ", with the primary notification of " + f.Primary.Value.String()
	}
	return p
}
