// Package send is a CBC for one request: it sends it, prints what comes back, and names what the peer does wrong.
package send

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
)

// Verdict is what a PDU from the peer says of the request.
type Verdict uint8

// The verdicts.
const (
	NoAnswer Verdict = iota // the PDU is about something else
	Accepted
	Refused
	Faulty // it is the answer, and cannot be acted on
)

func (v Verdict) String() string {
	return [...]string{"no answer", "accepted", "refused", "faulty answer"}[v]
}

// Request is a PDU, with all that Exchange must know of its protocol.
type Request struct {
	Protocol *wire.Protocol
	Options  wire.Options
	PDU      []byte
	Peer     trace.Node
	Judge    func(pdu []byte) Verdict
	// Complain returns the Error Indication that a PDU calls for, or nil.
	Complain func(pdu []byte) []byte
	// Note, if not empty, is what the sender may have overlooked.
	Note string

	awaited *indications // nil if the request asks for none
}

// Options say how long to wait, and where to report.
type Options struct {
	// Timeout is for the answer. Wait is for indications, after an answer that accepts.
	Timeout, Wait time.Duration
	Clock         clock.Clock
	// Origin is time 0.
	Origin time.Time
	Out    io.Writer
	Sink   observe.Sink
}

// Result is how an exchange ended.
type Result struct {
	Verdict Verdict
	// Faults are what the peer did wrong or left undone. Notes are lesser remarks.
	Faults, Notes []string
}

var cbc = trace.Node{Role: trace.CBC, Name: "CBC"}

type exchange struct {
	Request
	Result
	o     Options
	queue *transport.Queue
	asked wire.Digest
}

// arrival is a PDU, and what is wrong with its PPID.
type arrival struct {
	pdu  []byte
	ppid string
}

// Exchange sends a request, reports each PDU, and closes the connection. The error says why there is no answer.
func Exchange(ctx context.Context, conn transport.Conn, r Request, o Options) (Result, error) {
	// With a queue, a peer that does not read cannot hold up the timeout.
	x := &exchange{Request: r, o: o, queue: transport.NewQueue(conn), asked: r.Protocol.Salvage(r.PDU)}
	inbox := make(chan arrival)
	var readErr error
	go func() {
		defer close(inbox)
		for readErr == nil {
			var pdu []byte
			if pdu, readErr = conn.Read(); readErr == nil {
				inbox <- arrival{pdu, conn.WrongPPID()}
			}
		}
	}()
	defer func() {
		x.queue.Close()
		for range inbox {
		}
	}()

	timer := o.Clock.Timer(o.Timeout)
	defer timer.Stop()
	if err := x.send(r.PDU); err != nil {
		return x.Result, err
	}
	x.note(r.Note)
	for {
		select {
		case <-ctx.Done():
			return x.Result, ctx.Err()
		case <-timer.C:
			if x.Verdict == NoAnswer {
				return x.Result, fmt.Errorf("no answer from %s within %s", conn.Remote(), o.Timeout)
			}
			x.fault(x.awaited.missing("within " + o.Wait.String()))
			return x.Result, nil
		case a, open := <-inbox:
			if !open {
				return x.ended(x.queue.Why(readErr, "the "+r.Peer.Name))
			}
			before := x.Verdict
			if x.receive(a); x.Verdict > Accepted || x.Verdict == Accepted && o.Wait == 0 {
				return x.Result, nil
			}
			if x.Verdict != before {
				timer.Reset(o.Wait)
			}
		}
	}
}

// ended concludes an exchange whose link has gone.
func (x *exchange) ended(why error) (Result, error) {
	switch {
	case x.Verdict == Accepted:
		x.note(why.Error())
		x.fault(x.awaited.missing("before the link ended"))
		return x.Result, nil
	case errors.Is(why, transport.ErrPeerClosed) && x.Protocol == wire.SBcAP:
		return x.Result, fmt.Errorf("%w without an answer; some do so to a CBC whose address is not in their list of peers", why)
	case errors.Is(why, transport.ErrPeerClosed):
		return x.Result, fmt.Errorf("%w without an answer", why)
	}
	return x.Result, fmt.Errorf("the link was lost before an answer: %w", why)
}

func (x *exchange) send(pdu []byte) error {
	err := x.queue.Send(pdu)
	if err == nil {
		x.show("sent", cbc, x.Peer, pdu)
	}
	return err
}

func (x *exchange) receive(a arrival) {
	d := x.show("received", x.Peer, cbc, a.pdu)
	_, report := x.Protocol.Receive(a.pdu, x.Options)
	complaint := x.Complain(a.pdu)
	switch x.fault(a.ppid); {
	case d.Problem != "":
		x.fault(fmt.Sprintf("%s cannot be acted on (%s); its octets are %s", d.Title(), x.Protocol.Clause(&report), wire.Octets(a.pdu)))
	case complaint != nil:
		x.fault(d.Title() + " calls for an Error Indication")
	}
	for _, text := range slices.Concat(report.Notes, d.Hints()) {
		x.note(text)
	}
	if complaint != nil {
		_ = x.send(complaint) // the reader sees a link that has failed
	}

	// A faulty PDU that does not say which warning it is about is taken to be about ours.
	ours := report.HasHeader && (!d.Warning.Present || !x.asked.Warning.Present || d.Warning == x.asked.Warning)
	if x.awaited.take(report.Header, &d, ours) {
		x.note("an indication lists only cells that earlier ones did")
	}
	if ours && x.Protocol == wire.SBcAP && report.Header.Kind != ap.InitiatingMessage {
		x.fault(strayAreas(x.PDU, a.pdu))
	}
	if x.Verdict == NoAnswer {
		asked, _ := ap.Peek(x.PDU)
		answers := ours && report.Header.Procedure == asked.Procedure && report.Header.Kind != ap.InitiatingMessage
		if x.Verdict = x.Judge(a.pdu); answers && d.Problem != "" && x.Verdict != Accepted {
			x.Verdict = Faulty
		}
	}
}

// show records a PDU, prints its gist, and returns that.
func (x *exchange) show(direction string, from, to trace.Node, pdu []byte) wire.Digest {
	at, d := x.o.Clock.Since(x.o.Origin), x.Protocol.Salvage(pdu)
	x.o.Sink.Message(trace.Message{At: cells.TimeOf(at), Protocol: x.Protocol, From: from, To: to, PDU: pdu})
	parts := []string{d.Title()}
	if result := d.Result(nil); result != "" {
		parts = append(parts, result)
	}
	if d.Problem != "" {
		parts = append(parts, "faulty: "+d.Problem)
	}
	x.print(fmt.Sprintf("%.3fs", at.Seconds()), direction, strings.Join(parts, ": "))
	return d
}

func (x *exchange) print(at, kind, text string) {
	fmt.Fprintf(x.o.Out, "%8s %-8s %s\n", at, kind, words.Printable(text))
}

func (x *exchange) fault(text string) { x.remark(&x.Faults, "fault", text) }

func (x *exchange) note(text string) { x.remark(&x.Notes, "note", text) }

// maxRemarks bounds the faults, and the notes, since each eNB of a network may give the same.
const maxRemarks = 100

// remark says a thing once, unless it is "".
func (x *exchange) remark(list *[]string, kind, text string) {
	if text == "" || len(*list) > maxRemarks || slices.Contains(*list, text) {
		return
	}
	if len(*list) == maxRemarks {
		text = "there are more, which are left out"
	}
	*list = append(*list, text)
	x.print("", kind, text)
}
