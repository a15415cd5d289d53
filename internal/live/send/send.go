// Package send is a CBC for one request: it sends it, and prints what comes back.
package send

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/wire"
)

// Verdict is what a PDU from the peer says of the request.
type Verdict uint8

// The verdicts.
const (
	NoAnswer Verdict = iota // the PDU is about something else
	Accepted
	Refused
)

// Request is a PDU, with all that Exchange must know of its protocol.
type Request struct {
	Protocol *wire.Protocol
	PDU      []byte
	Judge    func(pdu []byte) Verdict
	// Note, if not empty, is what the sender may have overlooked.
	Note string
}

// Options say how long to wait, and where to print.
type Options struct {
	// Timeout is for the answer. Wait is for indications, after an answer that accepts.
	Timeout, Wait time.Duration
	Clock         clock.Clock
	Out           io.Writer
}

// Exchange sends a request, prints each PDU, and closes the connection. The error says why there is no answer.
func Exchange(ctx context.Context, conn transport.Conn, r Request, o Options) (Verdict, error) {
	queue := transport.NewQueue(conn) // so that a peer that does not read cannot hold up the timeout
	pdus := make(chan []byte)
	var readErr error
	go func() {
		defer close(pdus)
		for readErr == nil {
			var pdu []byte
			if pdu, readErr = conn.Read(); readErr == nil {
				pdus <- pdu
			}
		}
	}()
	defer func() {
		queue.Close()
		for range pdus {
		}
	}()

	start, timer := o.Clock.Now(), o.Clock.Timer(o.Timeout)
	defer timer.Stop()
	show := func(direction string, pdu []byte) {
		line := fmt.Sprintf("%7.3fs %-8s %s", o.Clock.Since(start).Seconds(), direction, describe(r.Protocol, pdu))
		fmt.Fprintln(o.Out, words.Printable(line))
	}
	if err := queue.Send(r.PDU); err != nil {
		return NoAnswer, err
	}
	if show("sent", r.PDU); r.Note != "" {
		fmt.Fprintf(o.Out, "%8s %-8s %s\n", "", "note", r.Note)
	}
	for verdict := NoAnswer; ; {
		var err error
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case <-timer.C:
			err = fmt.Errorf("no answer from %s within %s", conn.Remote(), o.Timeout)
		case pdu, open := <-pdus:
			if !open {
				if err = fmt.Errorf("the link to %s was lost before an answer: %w", conn.Remote(), readErr); errors.Is(readErr, io.EOF) {
					err = fmt.Errorf("%s closed the link without an answer", conn.Remote())
				}
				break
			}
			if verdict == NoAnswer {
				if verdict = r.Judge(pdu); verdict == Accepted {
					timer.Reset(o.Wait)
				}
			}
			if show("received", pdu); verdict == Refused || verdict == Accepted && o.Wait == 0 {
				return verdict, nil
			}
			continue
		}
		if verdict == Accepted {
			return verdict, nil
		}
		return verdict, err
	}
}

func describe(p *wire.Protocol, pdu []byte) string {
	d := p.Digest(pdu)
	parts := []string{d.Title()}
	if result := d.Result(nil); result != "" {
		parts = append(parts, result)
	}
	if d.Problem != "" {
		parts = append(parts, "faulty: "+d.Problem)
	}
	return strings.Join(parts, ": ")
}
