package probe

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
	"github.com/enbsim/enbsim/s1ap"
)

// longestPause lets a broadcast get under way. With stretched periods, more time would show nothing more.
const longestPause = 3 * cells.Second

// run judges a scenario. Its error ends the run.
func (p *prober) run(ctx context.Context, s *scenario.Scenario) (r *sim.Result, err error) {
	p.disturbed = false
	r, err = p.attempt(ctx, s)
	if r.Count(expect.Failed) > 0 && p.disturbed && p.link != nil && err == nil && !p.dropped {
		p.notef("the eNB reported a restart, a failure or a change during %s, or frames were lost, so it runs once more", s.Name)
		if failure, err := p.prepare(ctx); failure != nil || err != nil || p.obstacle(s) != "" {
			return r, err
		}
		r, err = p.attempt(ctx, s)
	}
	return r, err
}

func (p *prober) attempt(ctx context.Context, s *scenario.Scenario) (r *sim.Result, err error) {
	r, p.dropped = &sim.Result{Scenario: s}, false
	var skip string
	var played []cells.Ref
	for _, a := range p.shape.adaptations(s) {
		played = append(played, a.plays...)
		p.serials += serialsPerRun
		if a.serials = p.serials; p.ear == nil {
			skip, err = p.play(ctx, &a, r, &pauseOnce{prober: p, began: time.Now()})
		} else {
			skip, err = p.playAloud(ctx, &a, r)
		}
		if errors.Is(err, errNoAir) {
			skip = "the run ended early: " + err.Error()
			break
		}
		if err = p.clearUp(ctx, r, err); err != nil || skip != "" || r.Count(expect.Failed) > 0 {
			break
		}
	}
	if ctx.Err() != nil {
		skip = interrupted
	} else if p.ear == nil && p.canOnlyFail(s) {
		skip = onTheAir
	}
	if skip != "" { // what passed only led up to the point
		r.Verdicts = slices.DeleteFunc(r.Verdicts, func(v expect.Verdict) bool { return v.Status() != expect.Failed })
		r.Verdicts = append(r.Verdicts, expect.Verdict{Subject: "the scenario", Skip: p.say(skip)})
		return r, err
	}
	for _, air := range s.Expect {
		if p.ear == nil {
			r.Verdicts = append(r.Verdicts, expect.Verdict{Place: air.Place, Subject: "the air", Skip: p.say(airUnseen)})
		} else if r.Count(expect.Failed) == 0 && !slices.ContainsFunc(air.Cells, func(c cells.Ref) bool { return slices.Contains(played, c) }) {
			r.Verdicts = append(r.Verdicts, expect.Verdict{Place: air.Place, Subject: "the air", Skip: p.say("no cell of the eNB can stand for those that it looks at")})
		}
	}
	return r, err
}

// clearUp follows a scenario that ended with err. An eNB that is then silent or gone fails the scenario.
func (p *prober) clearUp(ctx context.Context, r *sim.Result, err error) error {
	if !errors.Is(err, errLost) {
		err = p.tidy(ctx)
	}
	if ctx.Err() != nil || err == nil {
		return ctx.Err()
	}
	if r.Count(expect.Failed) == 0 {
		last := r.Scenario.Steps[len(r.Scenario.Steps)-1].Place
		r.Verdicts = append(r.Verdicts, expect.Verdict{Place: last, Subject: "afterwards",
			Checks: []expect.Check{{Place: last, Key: "link", Want: "to stay in service", Got: p.trouble(err)}}})
	}
	if p.dropped = errors.Is(err, errLost); p.dropped {
		if err = p.reconnect(ctx); err == nil {
			err = p.tidy(ctx)
		}
	}
	return err
}

func (p *prober) trouble(err error) string {
	if errors.Is(err, errSilent) {
		return p.silence()
	} else if errors.Is(err, errNoAir) {
		return err.Error()
	}
	return "a dropped link"
}

// pause waits for a span of the eNB's time.
func (p *prober) pause(ctx context.Context, t cells.Time) error {
	if p.ear != nil {
		return p.listenUntil(ctx, p.ear.now+t)
	}
	err := p.receive(ctx, time.Duration(float64(t.Duration())/p.Speed), func(m trace.Message) bool { p.ledger.unexpected(m.PDU); return false })
	if errors.Is(err, errSilent) {
		return nil
	}
	return err
}

// pacer times a scenario's steps.
type pacer interface {
	// await returns when the step that is written for this time is due.
	await(ctx context.Context, at cells.Time) error
	// answered is called once that step has been.
	answered(at cells.Time)
	// most is the highest count that a cell may now report of a warning.
	most(cell int, id pws.ID, written int64) int64
}

// pauseOnce is the pacer where the air is not heard.
type pauseOnce struct {
	*prober
	began  time.Time
	paused bool
}

func (o *pauseOnce) await(ctx context.Context, at cells.Time) error {
	if at == 0 || o.paused {
		return nil
	}
	o.paused = true
	return o.pause(ctx, min(at, longestPause))
}

func (*pauseOnce) answered(cells.Time) {}

// most is the first broadcast, one a period, and one to spare.
func (o *pauseOnce) most(int, pws.ID, int64) int64 {
	return 2 + int64(time.Since(o.began).Seconds()*o.Speed/float64(stretchedPeriod))
}

// play adds the verdicts of a scenario's steps to r, up to the first that the eNB leaves unanswered or says it cannot do.
func (p *prober) play(ctx context.Context, a *adaptation, r *sim.Result, pace pacer) (skip string, err error) {
	for _, step := range r.Scenario.Steps {
		if err := pace.await(ctx, step.At); err != nil {
			return "", err
		}
		pdu, id := a.request(step.PDU)
		switch h, _ := ap.Peek(pdu); h.Procedure {
		case p.procedures.write:
			if id.Present {
				p.started[id.Value] = true
			}
		case p.procedures.overloadStart:
			p.overloaded = true
		}
		owed := step.Expect != nil && !step.Expect.NoAnswer.Value
		answers, err := p.exchange(ctx, pdu, owed)
		if pace.answered(step.At); ctx.Err() != nil {
			return "", ctx.Err()
		}
		if step.Expect != nil {
			if skip := p.lacksIE(pdu, answers); skip != "" {
				return skip, err
			}
			step.Expect = a.answer(step.Expect, func(cell int, written int64) int64 { return pace.most(cell, id.Value, written) })
			r.Verdicts = append(r.Verdicts, p.judge(&step, pdu, id, answers, err))
		}
		if err != nil {
			return "", err
		}
	}
	return "", nil
}

func (p *prober) judge(step *scenario.Step, sent []byte, id pws.Optional[pws.ID], answers []trace.Message, err error) expect.Verdict {
	v := expect.Answer(step, expect.Exchange{Network: p.shape.network, Reached: 1, Answers: answers})
	if l := p.areaOf(sent); !l.Everywhere() {
		v.Subject += ", with " + p.gist(p.write(&s1ap.WriteReplaceWarningRequest{WarningAreaList: l})).Area + " as the area"
	}
	fail := func(key, want, got string) {
		v.Checks = append(v.Checks, expect.Check{Place: step.Place, Key: key, Want: want, Got: got})
	}
	if err != nil && len(answers) == 0 && !step.Expect.NoAnswer.Value {
		v.Checks = nil
		fail("answer", "one", p.trouble(err))
	} else if err != nil {
		fail("link", "to stay in service", p.trouble(err))
	}
	if len(answers) > 1 && !step.Expect.NoAnswer.Value {
		fail("answers", "one", fmt.Sprintf("%s, and then %s", p.gist(answers[0].PDU).Name, p.gist(answers[1].PDU).Name))
	}
	for _, m := range answers {
		if in := p.initiate(m.PDU); in.indication && !in.hasCause && in.diagnostics == nil {
			fail("indication", "a Cause or Criticality Diagnostics ("+p.indicationClause+")", "neither")
		}
		if d := p.gist(m.PDU); d.Problem != "" {
			fail("encoding", "a well-formed "+d.Name, "one where "+d.Problem)
		} else if id.Present && d.Warning.Present && d.Warning != id {
			fail("warning", id.Value.String(), d.Warning.Value.String())
		}
	}
	return v
}

// lacksIE explains a refusal that names an optional IE of the request as not understood, or is "".
func (p *prober) lacksIE(request []byte, answers []trace.Message) string {
	optional := map[ap.ProtocolIEID]string{p.ies.concurrent: "concurrent warnings", p.ies.killAll: "kill-all"}
	e, _ := ap.Open(request, false)
	for _, m := range answers {
		d := p.gist(m.PDU)
		for _, ie := range d.Diagnostics {
			sent := slices.ContainsFunc(e.IEs, func(raw ap.RawIE) bool { return raw.ID == ie.ID })
			if feature := optional[ie.ID]; feature != "" && sent && ie.TypeOfError == ap.NotUnderstood && !d.Warning.Present {
				return fmt.Sprintf("the eNB says that it lacks %s, which 10.3.2 allows", feature)
			}
		}
	}
	return ""
}
