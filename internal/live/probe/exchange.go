package probe

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"

	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// etwsTest identifies the run's own requests, since ordinary handsets discard it (TS 23.041 9.4.1.2.2).
const etwsTest pws.MessageIdentifier = 4355

// maxAnswers bounds what is kept of a flood.
const maxAnswers = 16

func (p *prober) ownID() pws.ID {
	p.ownSerials++
	return pws.ID{MessageIdentifier: etwsTest, SerialNumber: p.ownSerials}
}

// responds reports whether answer is the successful outcome of request.
func (d *dialect) responds(request, answer []byte) bool {
	asked, _ := ap.Peek(request)
	h, ok := ap.Peek(answer)
	return ok && h.Kind == ap.SuccessfulOutcome && h.Procedure == asked.Procedure && d.gist(answer).Warning == d.gist(request).Warning
}

// ask sends one of the run's own requests, and returns its outcome or an Error Indication.
func (p *prober) ask(ctx context.Context, request []byte) (answer []byte, err error) {
	p.send(p.link, request)
	asked, _ := ap.Peek(request)
	err = p.receive(ctx, p.Timeout, func(a trace.Message) bool {
		h, _ := ap.Peek(a.PDU)
		if h.Procedure == asked.Procedure || h.Procedure == p.procedures.errorIndication {
			answer = a.PDU
		}
		return answer != nil
	})
	return answer, err
}

// exchange sends a request, and returns all that it provokes. The answer that is owed is awaited
// first, as an eNB need not finish procedures in order. Then a barrier shows that no more is coming.
func (p *prober) exchange(ctx context.Context, request []byte, owed bool) (answers []trace.Message, err error) {
	keep := func(m trace.Message) {
		if h, _ := ap.Peek(m.PDU); h.Procedure == p.procedures.write {
			if d := p.gist(m.PDU); d.Warning.Present && len(d.Cells) > 0 && len(answers) < maxAnswers {
				p.started[d.Warning.Value] = true // even from a request that should have been refused
			}
		}
		if len(answers) < maxAnswers {
			answers = append(answers, m)
		}
	}
	p.send(p.link, request)
	if owed {
		if err := p.receive(ctx, p.Timeout, func(m trace.Message) bool { keep(m); return true }); err != nil {
			return nil, err
		}
	}
	err = p.settle(ctx, keep)
	return answers, err
}

// settle passes to each whatever comes before the answer to a barrier, or before the timeout if there is no barrier.
func (p *prober) settle(ctx context.Context, each func(trace.Message)) error {
	var barrier []byte
	if p.barrier != nil {
		barrier = p.barrier()
		p.send(p.link, barrier)
	}
	err := p.receive(ctx, p.Timeout, func(m trace.Message) bool {
		if barrier != nil && p.responds(barrier, m.PDU) {
			return true
		}
		each(m)
		return false
	})
	if barrier == nil && errors.Is(err, errSilent) {
		return nil
	}
	return err
}

// tidy kills, one by one, each warning that may be on the air, since an eNB may lack
// kill-all, and ends an overload. Its error says that the eNB is silent or gone.
func (p *prober) tidy(ctx context.Context) error {
	if p.overloaded && p.link != nil {
		p.send(p.link, p.overloadStop)
		p.overloaded = false
	}
	ids := p.onAir()
	for _, id := range ids {
		p.earlier[id] = true
		p.send(p.link, p.kill(id))
	}
	acknowledged := func(m trace.Message) {
		if d := p.gist(m.PDU); d.Role == wire.Cancelled {
			delete(p.started, d.Warning.Value)
		} else if p.killReports { // otherwise it may be the refusal of a Kill
			p.ledger.unexpected(m.PDU)
		}
	}
	if p.killReports && len(ids) > 0 {
		err := p.receive(ctx, p.Timeout, func(m trace.Message) bool { acknowledged(m); return len(p.started) == 0 })
		if err != nil && !errors.Is(err, errSilent) {
			return err
		}
	}
	if p.barrier == nil {
		return nil
	}
	return p.settle(ctx, acknowledged)
}

func (p *prober) onAir() []pws.ID {
	return slices.SortedFunc(maps.Keys(p.started), func(a, b pws.ID) int {
		return cmp.Or(cmp.Compare(a.SerialNumber, b.SerialNumber), cmp.Compare(a.MessageIdentifier, b.MessageIdentifier))
	})
}

// leave tidies up even if ctx has ended, and says what it could not stop.
func (p *prober) leave(ctx context.Context) {
	if len(p.started) > 0 || p.overloaded {
		ctx, stop := context.WithTimeout(context.WithoutCancel(ctx), p.Timeout)
		defer stop()
		_ = p.tidy(ctx) // what failed is in started
	}
	if len(p.started) > 0 {
		p.notef("the eNB did not acknowledge the Kill of %s; these may still be on the air, so restart it", words.Brief(p.onAir(), 8))
	}
}
