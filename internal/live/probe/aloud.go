package probe

import (
	"context"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/capture/audit"
	"github.com/enbsim/enbsim/internal/capture/pcapread"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/pws"
)

// performance is one run of a scenario on an eNB whose air is heard. It is the pacer of that run.
type performance struct {
	*prober
	*adaptation
	scenario *scenario.Scenario
	cues     []cue
}

// cue is when a step was sent and answered, by the air's time.
type cue struct{ written, sent, answered cells.Time }

// playAloud is play, and then judges the air.
func (p *prober) playAloud(ctx context.Context, a *adaptation, r *sim.Result) (skip string, err error) {
	if err := p.quiet(ctx); err != nil {
		return "", err
	}
	a.fit, a.scale = p.fit, p.fit.scale(r.Scenario)
	f := &performance{prober: p, adaptation: a, scenario: r.Scenario, cues: []cue{{0, p.ear.now, p.ear.now}}}
	if skip, err = p.play(ctx, a, r, f); skip != "" || err != nil || len(r.Scenario.Expect) == 0 {
		return skip, err
	}
	if err := p.listenUntil(ctx, f.end()); err != nil {
		return "", err
	}
	p.disturbed = p.disturbed || p.ear.gap > 0
	r.Verdicts = append(r.Verdicts, f.verdicts()...)
	return "", nil
}

// real returns the air's time for one of the scenario's. It counts from the answer to the step before, so a slow answer shortens no span.
func (f *performance) real(written cells.Time) cells.Time {
	before := f.cues[0]
	for _, c := range f.cues {
		if c.written == written {
			return c.sent
		} else if c.written < written {
			before = c
		}
	}
	return before.answered + (written-before.written)*f.scale
}

func (f *performance) await(ctx context.Context, at cells.Time) error {
	err := f.listenUntil(ctx, f.real(at))
	f.drain()
	f.cues = append(f.cues, cue{at, f.ear.now, f.ear.now})
	return err
}

func (f *performance) answered(cells.Time) { f.cues[len(f.cues)-1].answered = f.ear.now }

// most allows one broadcast a period, or each pass that was heard, as a carousel may count either; and one to spare.
func (f *performance) most(cell int, id pws.ID, written int64) int64 {
	var passes int64
	if c := f.heard(f.audit(0, cells.Never), cell); c != nil {
		for _, w := range c.Warnings {
			if w.ID == id {
				passes = int64(w.Text.Passes)
			}
		}
	}
	late := f.ear.now - f.cues[0].sent - f.cues[len(f.cues)-1].written*f.scale
	return 1 + max(passes, written+int64(late/(f.scale*cells.Second)))
}

// runsOut yields each text that is meant to end by itself within the scenario, with the air's time at which its periods end.
func (f *performance) runsOut(yield func(pws.ID, cells.Time) bool) {
	var seen []pws.ID
	for i, step := range f.scenario.Steps {
		w := f.gist(step.PDU).Write
		if w == nil || w.WarningMessageContents == nil || w.NumberOfBroadcastsRequested == 0 || slices.Contains(seen, w.ID) {
			continue
		}
		seen = append(seen, w.ID)
		span := cells.Time(w.NumberOfBroadcastsRequested) * cells.Time(w.Period()) * cells.Second
		if id := (pws.ID{MessageIdentifier: w.MessageIdentifier, SerialNumber: f.serial(w.SerialNumber)}); step.At+span <= f.scenario.Duration &&
			!yield(id, f.cues[1+i].answered+span*f.scale) {
			return
		}
	}
}

// end is when enough has been heard. To see that a text is not sent too often, it must be heard to have stopped.
func (f *performance) end() cells.Time {
	end := f.real(f.scenario.Duration)
	_, grace := audit.Allowances()
	if slices.ContainsFunc(f.scenario.Expect, func(w scenario.Air) bool { return bounded(&w) }) {
		for _, out := range f.runsOut {
			end = max(end, out+grace+f.adaptation.fit.broadcast(f.scenario))
		}
	}
	return end
}

// bounded reports whether an expectation asks for some broadcasts, and for no more than a number.
func bounded(w *scenario.Air) bool {
	count := w.Broadcasts.Value
	return w.Broadcasts.Given && count.Max > 0 && !count.Holds(1<<32)
}

// audit judges the frames of a span of the air's time. Only the whole tape comes with its requests.
func (f *performance) audit(from, to cells.Time) *audit.Result {
	o := audit.Options{Network: f.Network}
	for c := range f.ear.live {
		if c.cycle == 0 { // the file's paging settings may be mere defaults
			o.Network = nil
		}
	}
	a, whole := audit.New(o), from == 0 && to == cells.Never
	if whole && len(f.ear.tape) > 0 {
		a.Add(0, &pcapread.Message{Protocol: f.protocol, PDU: f.setup.pdu, Time: f.ear.tape[0].Time})
	}
	for i := range f.ear.tape {
		if m := &f.ear.tape[i]; whole || m.Channel != pcapread.Link && cells.TimeOf(m.At) >= from && cells.TimeOf(m.At) < to {
			a.Add(0, m)
		}
	}
	return a.Result()
}

// heard returns a real cell's part of an audit, or nil.
func (f *performance) heard(r *audit.Result, cell int) *audit.Cell {
	for _, c := range r.Cells {
		if c.CGI.Present && sameCell(c.CGI.Value, f.prober.shape.cells()[cell].CGI()) {
			return c
		}
	}
	return nil
}

// sameCell leaves the PLMN aside, since in a shared network S1 and SIB1 may lead with different ones.
func sameCell(a, b cells.CGI) bool { return a.IsNR() == b.IsNR() && a.NRCGI().Cell == b.NRCGI().Cell }
