package record

import (
	"encoding/hex"
	"encoding/json"
	"io"
	"strconv"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/scheduler"
)

// EventsVersion is the version of the event log's format, which every line carries.
const EventsVersion = 1

// Events is a Sink that writes JSON Lines, as docs/outputs.md has them. Write errors are left to the io.Writer to remember.
type Events struct {
	w       io.Writer
	encoder *json.Encoder
	network *cells.Network
	line    []byte
}

// NewEvents returns a log that writes a line at a time to w.
func NewEvents(w io.Writer) *Events {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return &Events{w: w, encoder: encoder}
}

type head struct {
	Version int        `json:"version"`
	Type    string     `json:"type"`
	At      cells.Time `json:"at_ms"`
}

type warning struct {
	MessageID *pws.MessageIdentifier `json:"message_id,omitempty"`
	Serial    *pws.SerialNumber      `json:"serial,omitempty"`
}

func warningOf(id pws.Optional[pws.ID]) warning {
	if !id.Present {
		return warning{}
	}
	return warning{&id.Value.MessageIdentifier, &id.Value.SerialNumber}
}

// Start opens a run, whose times count from 0 again. The network, which may be nil, names the cells of the lines after it.
func (l *Events) Start(name string, n *cells.Network) {
	l.network = n
	line := struct {
		head
		Name  string `json:"name"`
		Cells int    `json:"cells"`
	}{head: head{EventsVersion, "start", 0}, Name: name}
	if n != nil {
		line.Cells = n.Cells()
	}
	_ = l.encoder.Encode(line)
}

// Message implements observe.Sink.
func (l *Events) Message(m trace.Message) {
	d := m.Protocol.Digest(m.PDU)
	_ = l.encoder.Encode(struct {
		head
		Protocol string `json:"protocol"`
		From     string `json:"from"`
		To       string `json:"to"`
		Name     string `json:"name"`
		warning
		Hex string `json:"hex"`
	}{head{EventsVersion, "message", m.At}, m.Protocol.String(), m.From.Name, m.To.Name, d.Name, warningOf(d.Warning), hex.EncodeToString(m.PDU)})
}

// Frame implements observe.Sink. Frames come by the million and hold no user's text, so they are written by hand.
func (l *Events) Frame(f *observe.Frame) {
	b := strconv.AppendInt(append(l.line[:0], `{"version":`...), EventsVersion, 10)
	number := func(key string, v int64) {
		b = strconv.AppendInt(append(append(append(b, `,"`...), key...), `":`...), v, 10)
	}
	text := func(key, v string) {
		b = append(append(append(append(append(b, `,"`...), key...), `":"`...), v...), '"')
	}
	sfn, subframe := l.network.Cell(f.Cell).At(f.At)
	text("type", "frame")
	number("at_ms", int64(f.At))
	text("cell", l.network.Label(f.Cell))
	number("sfn", int64(sfn))
	number("subframe", int64(subframe))
	if f.NR {
		_, slot := l.network.Cell(f.Cell).SlotAt(f.At)
		number("slot", int64(slot))
	}
	text("kind", f.Kind.Name(f.NR))
	if f.Kind >= scheduler.SIB10 {
		number("message_id", int64(f.Warning.MessageIdentifier))
		number("serial", int64(f.Warning.SerialNumber))
	}
	if f.Kind >= scheduler.SIB11 {
		number("segment", int64(f.Segment))
		number("segments", int64(f.Segments))
	}
	if f.Primary.Present {
		number("primary_message_id", int64(f.Primary.Value.MessageIdentifier))
		number("primary_serial", int64(f.Primary.Value.SerialNumber))
	}
	if f.Copy > 0 {
		number("copy", int64(f.Copy))
	}
	l.line = append(hex.AppendEncode(append(b, `,"hex":"`...), f.PDU), "\"}\n"...)
	_, _ = l.w.Write(l.line)
}

// Decision implements observe.Sink.
func (l *Events) Decision(d trace.Decision) {
	var cell string
	if d.Cell.Present {
		cell = l.network.Label(d.Cell.Value)
	}
	_ = l.encoder.Encode(struct {
		head
		Node string `json:"node"`
		Cell string `json:"cell,omitempty"`
		warning
		Reason    string `json:"reason"`
		Attention bool   `json:"attention,omitempty"`
		Clause    string `json:"clause"`
		Text      string `json:"text"`
	}{head{EventsVersion, "decision", d.At}, d.Node.Name, cell, warningOf(d.Warning), d.Reason, d.Attention, d.Clause, d.Text})
}

// Alert implements observe.Sink.
func (l *Events) Alert(a *observe.Alert) {
	_ = l.encoder.Encode(struct {
		head
		Cell       string `json:"cell"`
		Handset    string `json:"handset,omitempty"`
		Identities int    `json:"identities"`
		warning
		Kind     string     `json:"kind"`
		Delay    cells.Time `json:"delay_ms"`
		Text     string     `json:"text,omitempty"`
		Language string     `json:"language,omitempty"`
		Withheld string     `json:"withheld,omitempty"`
	}{head{EventsVersion, "alert", a.At}, l.network.Label(a.Cell), a.Name, a.Identities, warningOf(pws.Some(a.ID)), a.SIB.Name(a.NR), a.Delay, a.Text, a.Language, a.Withheld})
}

// Broadcast implements observe.Sink.
func (l *Events) Broadcast(b *rnc.Broadcast) {
	kind := "cbs"
	var warningType *pws.WarningType
	if b.BMC == nil {
		kind = "paging"
	}
	if b.WarningType.Present {
		warningType = &b.WarningType.Value
	}
	_ = l.encoder.Encode(struct {
		head
		Area string `json:"service_area"`
		Kind string `json:"kind"`
		warning
		Hex          string           `json:"hex,omitempty"`
		WarningType  *pws.WarningType `json:"warning_type,omitempty"`
		SecurityInfo string           `json:"security_info,omitempty"`
	}{head{EventsVersion, "broadcast", b.At}, b.Area.String(), kind, warningOf(pws.Some(b.Warning)), hex.EncodeToString(b.BMC), warningType, hex.EncodeToString(b.SecurityInfo)})
}
