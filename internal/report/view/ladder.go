package view

import (
	"bytes"
	"encoding/hex"
	"maps"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/pws"
)

// What a ladder keeps of a row, and of all rows.
const (
	maxCopies       = 12
	maxCopyOctets   = 64 << 10
	maxLadderOctets = 16 << 20
	copyOverhead    = 200
)

// Copy is one of the messages or decisions that a row stands for.
type Copy struct {
	Node   string `json:"node"`
	Text   string `json:"text,omitempty"`
	Octets int    `json:"octets,omitempty"`
	// Hex is left out for a PDU over 64 KiB.
	Hex string `json:"hex,omitempty"`
}

// Row is a message or a decision, with all that are like it.
type Row struct {
	ID int64      `json:"id"`
	At cells.Time `json:"at_ms"`
	// From and To are lanes. A decision has no To.
	From      string   `json:"from"`
	To        string   `json:"to,omitempty"`
	Proto     string   `json:"proto,omitempty"`
	Name      string   `json:"name"`
	Warning   *Warning `json:"warning,omitempty"`
	Clause    string   `json:"clause,omitempty"`
	Attention bool     `json:"attention,omitempty"`
	Count     int      `json:"count"`
	// Node and Text are of the first copy; among answers, of the first that lists a cell.
	Node   string `json:"node"`
	Text   string `json:"text,omitempty"`
	Copies []Copy `json:"copies,omitempty"`

	version int64
	octets  int
	telling bool   // Text is of an answer that lists a cell
	first   string // the eNB that got the first copy
	request []byte
}

type rowKey struct {
	from, to, name string
	warning        pws.Optional[pws.ID]
}

// Ladder is an observe.Sink that keeps the latest messages and decisions, with the copies for many eNBs in one row.
type Ladder struct {
	observe.Discard
	network *cells.Network
	most    int
	window  cells.Time
	rows    []*Row
	open    map[rowKey]*Row
	opened  cells.Time
	octets  int
	made    int64
	version int64
	// A request to many eNBs is repeated between their answers, so each way keeps its latest.
	down, up digested
}

type digested struct {
	pdu   []byte
	proto *wire.Protocol
	wire.Digest
}

// NewLadder returns a ladder of at most so many rows. Copies within window of the first share its row.
func NewLadder(n *cells.Network, most int, window cells.Time) *Ladder {
	return &Ladder{network: n, most: most, window: window, open: map[rowKey]*Row{}}
}

// lane puts all the nodes of a kind in one: eNBs, ng-eNBs or gNBs.
func lane(n trace.Node) string {
	if n.Role != trace.ENB {
		return n.Name
	}
	if kind, _, _ := strings.Cut(n.Name, " "); shared(kind + "s") {
		return kind + "s"
	}
	return "eNBs"
}

func shared(lane string) bool { return strings.HasSuffix(lane, "NBs") }

// Message implements observe.Sink.
func (l *Ladder) Message(m trace.Message) {
	d, down := &l.up, m.From.Role < m.To.Role
	if down {
		d = &l.down
	}
	if m.Protocol != d.proto || !bytes.Equal(m.PDU, d.pdu) {
		d.pdu, d.proto = bytes.Clone(m.PDU), m.Protocol
		d.Digest = m.Protocol.Digest(d.pdu)
	}
	key, node := rowKey{lane(m.From), lane(m.To), d.Name, d.Warning}, m.From.Name
	if down {
		node = m.To.Name
	}
	// Another request, or the same one again, has consequences of its own.
	if r := l.open[key]; down && (r == nil && l.window == 0 || r != nil && (r.first == node || !bytes.Equal(r.request, m.PDU))) {
		clear(l.open)
	}
	r := l.row(m.At, key)
	if r.Count == 1 {
		if r.Proto, r.first = m.Protocol.String(), node; down {
			r.request = d.pdu
			l.charge(r, len(r.request))
		}
	}
	r.Attention = r.Attention || d.Problem != "" || d.Name == "Error Indication"
	better := !r.telling && len(d.Cells) > 0
	if len(r.Copies) == maxCopies && !better {
		return
	}
	c := Copy{Node: node, Text: d.Result(l.network), Octets: len(m.PDU)}
	if d.Problem != "" {
		c.Text = d.Problem
	} else if c.Text == "" && d.Area != "" {
		c.Text = "for " + d.Area
	}
	if down && r.Count > 1 {
		c.Hex = r.Copies[0].Hex
	} else if len(m.PDU) <= maxCopyOctets {
		c.Hex = hex.EncodeToString(m.PDU)
		l.charge(r, len(c.Hex))
	}
	r.telling = r.telling || better
	l.keep(r, c, better)
}

// Decision implements observe.Sink.
func (l *Ladder) Decision(d trace.Decision) {
	r := l.row(d.At, rowKey{lane(d.Node), "", d.Reason, d.Warning})
	if r.Count == 1 {
		r.Clause, r.Attention = d.Clause, d.Attention
	}
	if len(r.Copies) < maxCopies {
		l.keep(r, Copy{Node: DecisionOf(l.network, d).Node, Text: d.Text}, false)
	}
}

// Decision is something that a node did or did not do, and why.
type Decision struct {
	At        cells.Time `json:"at_ms"`
	Node      string     `json:"node"`
	Reason    string     `json:"reason"`
	Clause    string     `json:"clause"`
	Text      string     `json:"text"`
	Warning   *Warning   `json:"warning,omitempty"`
	Attention bool       `json:"attention,omitempty"`
}

// DecisionOf describes a decision. Its node is its cell, if it has one.
func DecisionOf(n *cells.Network, d trace.Decision) Decision {
	v := Decision{d.At, d.Node.Name, d.Reason, d.Clause, d.Text, WarningOf(d.Warning), d.Attention}
	if d.Cell.Present {
		v.Node = "cell " + n.Label(d.Cell.Value)
	}
	return v
}

// row counts one more in the open row for key, which it makes if need be.
func (l *Ladder) row(at cells.Time, key rowKey) *Row {
	if at > l.opened+l.window {
		clear(l.open)
	}
	if len(l.open) == 0 {
		l.opened = at
	}
	r := l.open[key]
	if r == nil {
		l.made++
		r = &Row{ID: l.made, At: at, From: key.from, To: key.to, Name: key.name, Warning: WarningOf(key.warning)}
		// A later eNB's decision belongs before the answers that earlier ones have given.
		i := len(l.rows)
		for shared(key.from) && key.to == "" && i > 0 && l.isOpenAnswer(l.rows[i-1]) {
			i, r.At = i-1, l.rows[i-1].At
		}
		l.rows, l.open[key] = slices.Insert(l.rows, i, r), r
	}
	l.version++
	r.Count, r.version = r.Count+1, l.version
	return r
}

func (l *Ladder) isOpenAnswer(r *Row) bool {
	for key, open := range l.open {
		if open == r {
			return shared(key.from) && key.to != ""
		}
	}
	return false
}

func (l *Ladder) charge(r *Row, octets int) { r.octets, l.octets = r.octets+octets, l.octets+octets }

func (l *Ladder) keep(r *Row, c Copy, lead bool) {
	if lead || len(r.Copies) == 0 {
		r.Node, r.Text = c.Node, c.Text
		r.Copies = append([]Copy{c}, r.Copies[:min(len(r.Copies), maxCopies-1)]...)
	} else {
		r.Copies = append(r.Copies, c)
	}
	l.charge(r, copyOverhead+len(c.Text))
	for len(l.rows) > l.most || l.octets > maxLadderOctets && len(l.rows) > 1 {
		old := l.rows[0]
		l.rows[0], l.rows, l.octets = nil, l.rows[1:], l.octets-old.octets
		maps.DeleteFunc(l.open, func(_ rowKey, open *Row) bool { return open == old })
	}
}

// Version grows with every change.
func (l *Ladder) Version() int64 { return l.version }

// Dropped returns how many early rows have made way.
func (l *Ladder) Dropped() int64 { return l.made - int64(len(l.rows)) }

// Rows returns, in order and without their copies, the rows that have changed after a version.
func (l *Ladder) Rows(after int64) []Row {
	rows := []Row{}
	for _, r := range l.rows {
		if r.version > after {
			rows = append(rows, *r)
			rows[len(rows)-1].Copies = nil
		}
	}
	return rows
}

// Row returns a row with its first few copies.
func (l *Ladder) Row(id int64) (Row, bool) {
	i := slices.IndexFunc(l.rows, func(r *Row) bool { return r.ID == id })
	if i < 0 {
		return Row{}, false
	}
	r := *l.rows[i]
	r.Copies = slices.Clone(r.Copies)
	return r, true
}
