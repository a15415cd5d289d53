package fleet

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/enb"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/pws"
)

// Request is a PDU that reaches nodes of one kind now.
type Request struct {
	From trace.Node
	PDU  []byte
	// ENBs are indexes in the network, ascending; nil is all.
	ENBs []int
	// Sent is when the warning left its origin, from which delays count.
	Sent cells.Time
	// Input, if not nil, is the PDU as several fleets share it.
	Input *enb.Input
}

// Tallied is how many decisions had one reason, and the first of them that was worded.
type Tallied struct {
	trace.Decision
	Count int
}

// AddTallied adds t to the entry for its reason.
func AddTallied(list []Tallied, t Tallied) []Tallied {
	i := slices.IndexFunc(list, func(o Tallied) bool { return o.Reason == t.Reason })
	if i < 0 {
		return append(list, t)
	}
	if list[i].Count += t.Count; list[i].Text == "" {
		list[i].Decision = t.Decision
	}
	return list
}

// Outcome is what the eNBs did in one call. It is valid until the next.
type Outcome struct {
	Reached, Answered int // eNBs, and PDUs
	Reasons           []Tallied
	parts             []*part
}

// letter is the end of one PDU in a part's outbox, and the eNB that sent it.
type letter struct{ enb, end int32 }

// Answers yields each PDU that an eNB sent, after the eNB's index.
func (o Outcome) Answers(yield func(int, []byte) bool) {
	for _, p := range o.parts {
		var start int32
		for _, l := range p.letters {
			if !yield(p.first+int(l.enb), p.outbox[start:l.end:l.end]) {
				return
			}
			start = l.end
		}
	}
}

// Deliver hands a PDU to eNBs. It is decoded once, and each encodes its own answer.
func (f *Fleet) Deliver(r Request) Outcome {
	in := r.Input
	if in == nil {
		// Live eNBs get their copies one by one. Terse ones need a new Input to word a request again.
		if !f.config.TraceAll || f.input == nil || !bytes.Equal(f.pdu, r.PDU) {
			f.pdu = bytes.Clone(r.PDU)
			f.input = enb.NewInput(f.pdu)
		}
		in = f.input
	}
	o := f.visit(r.ENBs, r.Sent, func(p *part, e *enb.ENB) {
		p.trace(r.From, r.PDU, true)
		before := len(p.outbox)
		if p.outbox = e.Take(p.outbox, f.now, in); len(p.outbox) > before {
			p.post(r.From, before)
		}
	})
	if o.Reached > 0 && !f.config.Replay {
		f.split(func() string { return fmt.Sprint(r.Sent, " ", in.Gist()) })
		f.advise(r, &o)
	}
	return o
}

// Fail makes cells fail, which must ascend. The outcome has the indications, which go to mme.
func (f *Fleet) Fail(mme trace.Node, refs []cells.Ref) Outcome {
	return f.outage(mme, refs, "failure", (*enb.ENB).Fail)
}

// Restart is Fail's counterpart.
func (f *Fleet) Restart(mme trace.Node, refs []cells.Ref) Outcome {
	return f.outage(mme, refs, "restart", (*enb.ENB).Restart)
}

func (f *Fleet) outage(mme trace.Node, refs []cells.Ref, event string, do func(*enb.ENB, cells.Time, ...int) [][]byte) Outcome {
	enbs, indexes := []int{}, map[int][]int{}
	for _, r := range refs {
		if indexes[r.ENB] == nil {
			enbs = append(enbs, r.ENB)
		}
		indexes[r.ENB] = append(indexes[r.ENB], r.Cell)
	}
	defer f.split(func() string { return event })
	return f.visit(enbs, f.now, func(p *part, e *enb.ENB) {
		for _, cell := range indexes[p.first+p.current] {
			p.touch(cell)
		}
		for _, pdu := range do(e, f.now, indexes[p.first+p.current]...) {
			p.outbox = append(p.outbox, pdu...)
			p.post(mme, len(p.outbox)-len(pdu))
		}
	})
}

// visit runs do on the included eNBs among enbs, and gathers what they did.
func (f *Fleet) visit(enbs []int, sent cells.Time, do func(*part, *enb.ENB)) Outcome {
	f.busy = f.busy[:0]
	for rest := enbs; len(rest) > 0; {
		p := f.parts[rest[0]/f.size]
		n, _ := slices.BinarySearch(rest, p.first+f.size)
		if p.targets, rest = rest[:n], rest[n:]; p.enbs != nil {
			f.busy = append(f.busy, p)
		}
	}
	if enbs == nil {
		f.busy = append(f.busy, f.running...)
	}
	o, batch := Outcome{parts: f.busy}, max(1, len(f.busy))
	if f.config.TraceAll || len(f.airing)*f.size > tracedBatch {
		batch = max(2, tracedBatch/f.size)
	}
	for parts := range slices.Chunk(f.busy, batch) {
		f.each(parts, func(p *part) { p.visit(enbs == nil, sent, do) })
		for _, p := range parts {
			p.report(&o)
		}
	}
	return o
}

// tracedBatch is how many eNBs' messages and decisions are held before the sink is told.
const tracedBatch = 8192

// visit runs do on the part's targets, or on all its eNBs.
func (p *part) visit(all bool, sent cells.Time, do func(*part, *enb.ENB)) {
	p.sent, p.next, p.reached = sent, min(p.next, p.fleet.now), 0
	p.outbox, p.letters = p.outbox[:0], p.letters[:0]
	clear(p.reasons)
	n := len(p.targets)
	if all {
		n = len(p.enbs)
	}
	for i := range n {
		if p.current = i; !all {
			p.current = p.targets[i] - p.first
		}
		if e := p.enbs[p.current]; e != nil {
			p.reached, p.named = p.reached+1, nil
			if do(p, e); p.reached == 1 && n > 1 { // the others' answers are much like the first
				p.outbox, p.letters = slices.Grow(p.outbox, n*min(len(p.outbox), 256)), slices.Grow(p.letters, n)
			}
		}
	}
}

// report adds what the part did to o, and tells the sink.
func (p *part) report(o *Outcome) {
	o.Reached += p.reached
	o.Answered += len(p.letters)
	for i := range p.reasons {
		if t := p.reasons[i]; t.Count > 0 {
			if t.Reason == "" {
				t.Decision = p.unworded(enb.Reason(i))
			}
			o.Reasons = AddTallied(o.Reasons, t)
		}
	}
	for i := range p.events {
		p.events[i].tell(p.fleet.config.Sink)
	}
	p.events = nil
}

// post records that the current eNB sent what the outbox holds from start on.
func (p *part) post(to trace.Node, start int) {
	p.letters = append(p.letters, letter{int32(p.current), int32(len(p.outbox))})
	p.trace(to, p.outbox[start:], false)
}

func (p *part) trace(peer trace.Node, pdu []byte, received bool) {
	if !p.traced[p.current] {
		return
	}
	f := p.fleet
	m := &trace.Message{At: f.now, Protocol: Protocol(f.config.Network, p.first+p.current), From: Node(f.config.Network, p.first+p.current), To: peer, PDU: pdu}
	if received {
		m.From, m.To = m.To, m.From
	}
	p.emit(f.now, event{message: m})
}

// matched notes the cells that a request names, and counts those of an eNB that is too terse to decide on each.
func (p *part) matched(named []int) {
	p.named = named
	for _, cell := range named {
		p.touch(cell)
	}
	if !p.traced[p.current] {
		p.reasons[enb.Matched].Count += len(named)
		p.reasons[enb.NotMatched].Count += len(p.enbs[p.current].Config().Cells) - len(named)
	}
}

// unworded stands for the matches of terse eNBs.
func (p *part) unworded(reason enb.Reason) trace.Decision {
	t := terms.Of(&p.fleet.config.Network.ENBs()[p.first+p.current])
	if reason == enb.Matched {
		return trace.Decision{Reason: reason.String(), Clause: t.WriteReplace}
	}
	return trace.Decision{Reason: reason.String(), Clause: t.AreaList}
}

// leftOut passes a decision on to the cells that it concerns. An eNB that refuses a request has not read its area.
func (p *part) leftOut(d *enb.Decision) {
	concerned := []int{d.Cell}
	if d.Reason == enb.Refused {
		concerned = nil
		for cell := range d.ENB.Cells {
			concerned = append(concerned, cell)
			p.touch(cell)
		}
	} else if d.Cell == enb.WholeENB {
		concerned = p.named
	}
	for i := 0; i < len(concerned) && p.fleet.config.OnLeftOut != nil; i++ {
		p.fleet.config.OnLeftOut(cells.Ref{ENB: p.first + p.current, Cell: concerned[i]}, *d)
	}
}

func (p *part) decided(d enb.Decision) {
	t, traced := &p.reasons[d.Reason], p.traced[p.current]
	ref := cells.Ref{ENB: p.first + p.current, Cell: d.Cell}
	if d.Reason == enb.Refused || p.fleet.config.OnLeftOut != nil && (d.Reason.Attention() || d.Reason == enb.Duplicate) {
		p.leftOut(&d)
	}
	if tell := p.fleet.config.OnStart; tell != nil && d.Reason == enb.Started {
		tell(Start{ref, p.enbs[p.current].Peek(d.Cell), d.Warning.Value, p.sent, d.At})
	}
	if t.Count++; d.Reason == enb.Started && (traced || t.Count == 1) {
		p.started(ref, d.Warning.Value)
	}
	if d.Reason == enb.Started && p.fleet.config.Tally {
		p.account(d.Warning.Value).started(int(p.firsts[p.current])+d.Cell, d.At-p.sent)
	}
	if !traced && t.Count > 1 {
		return
	}
	full := trace.Decision{At: d.At, Node: Node(p.fleet.config.Network, ref.ENB), Cell: pws.Optional[cells.Ref]{Value: ref, Present: d.Cell != enb.WholeENB},
		Warning: d.Warning, Reason: d.Reason.String(), Clause: d.Clause, Text: d.Text, Attention: d.Reason.Attention()}
	if t.Text == "" {
		t.Decision = full
	}
	if traced {
		p.emit(d.At, event{decision: new(full)})
	}
}
