// Package probe runs the conformance suite on someone else's eNB or gNB: it plays the
// MME or AMF, in real time, and judges what can be seen over S1, and on the air if the eNB sends that too.
package probe

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/live/macnet"
	"github.com/enbsim/enbsim/internal/live/transport"
	"github.com/enbsim/enbsim/internal/node/observe"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// Options say which eNB to test, and how patiently.
type Options struct {
	// Protocol is wire.NGAP for a gNB or an ng-eNB. Otherwise an eNB is tested.
	Protocol *wire.Protocol
	// Network, if not nil, describes the eNB, and no eNB outside it is tested.
	Network *cells.Network
	// Wait bounds the wait for S1 Setup, at the start and after a lost link. Timeout bounds the wait for an answer.
	Wait, Timeout time.Duration
	// Speed is how many times faster than real time the eNB runs. With Air, the frames show that.
	Speed float64
	// Air, if not nil, brings the eNB's frames from AirURL. OnAir, if not nil, is given each, with the index of its cell.
	Air    <-chan macnet.Datagram
	AirURL string
	OnAir  func(at cells.Time, index int, datagram []byte)
	// Serial is where the run's serial numbers begin.
	Serial pws.SerialNumber
	// Notices gets progress, for people.
	Notices io.Writer
	// Sink is told of every message, in time since Origin.
	Sink   observe.Sink
	Origin time.Time
}

func (s *station) notef(format string, args ...any) {
	fmt.Fprintln(s.Notices, "enbsim:", words.Printable(fmt.Sprintf(s.say(format), args...)))
}

// prober is one run.
type prober struct {
	*station
	shape shape
	fit   fit
	rules ruleBook
	// barrier returns a harmless request that the eNB is known to answer. It is nil if there is none.
	barrier     func() []byte
	unsupported map[ap.ProcedureCode]bool
	killReports bool // Kill lists the cells that it stops, so it can show what is running

	serials, ownSerials pws.SerialNumber
	started             map[pws.ID]bool // may be on the air
	earlier             map[pws.ID]bool // were started before the scenario in hand
	overloaded          bool
	dropped             bool // the link was lost in this scenario
}

// Run waits for an eNB, and returns a result for its S1 Setup and for each scenario. If ctx ends, it stops its
// warnings and returns what it has. It closes l. Its error says that no eNB came, that the network is not the eNB's,
// or that nothing failed but the run is no pass either: it ended early, or judged no scenario. The results then say why.
func Run(ctx context.Context, l transport.Listener, suite []*scenario.Scenario, o Options) ([]*sim.Result, error) {
	p := &prober{station: newStation(l, o), serials: o.Serial, ownSerials: o.Serial,
		unsupported: map[ap.ProcedureCode]bool{}, started: map[pws.ID]bool{}, earlier: map[pws.ID]bool{}}
	defer p.close()
	defer p.leave(ctx)
	if own := slices.DeleteFunc(slices.Clone(suite), p.foreign); len(own) > 0 {
		suite = own
	}
	var results []*sim.Result
	if !slices.ContainsFunc(suite, func(s *scenario.Scenario) bool { return p.outOfReach(s) == "" }) {
		for _, s := range suite {
			results = append(results, p.skipped(s, p.outOfReach(s)))
		}
		return results, errNothingJudged
	}
	p.notef("this makes the eNB broadcast real warnings, and resets its S1 interface; use only a lab eNB that no public handset can hear")
	if o.Air != nil {
		p.notef("taking the air on %s", o.AirURL)
	}
	p.notef("listening on %s; waiting up to %s for an eNB", l.URL(), o.Wait)

	stop := p.awaitSetup(ctx)
	if errors.Is(stop, errSilent) {
		return nil, p.nobodyCame()
	}
	if p.setupCheck.Key != "" {
		results = append(results, p.ownResult(strings.ToLower(p.say("S1-setup")), p.spec+p.setupClause, "The eNB opens with a well-formed S1 Setup Request", p.setupCheck))
	}
	if stop == nil {
		if _, err := p.described(); err != nil {
			return nil, err
		}
	}
	for i, s := range suite {
		why := p.outOfReach(s)
		if why == "" && stop == nil {
			var failure *sim.Result
			if failure, stop = p.prepare(ctx); failure != nil {
				results = append(results, failure)
			}
			if errors.Is(stop, errNoAir) && p.ear.now == 0 {
				return nil, stop
			}
		}
		switch {
		case why != "":
		case ctx.Err() != nil:
			why = interrupted
		case stop != nil:
			why = "the run ended early: " + stop.Error()
		default:
			why = p.obstacle(s)
		}
		if why != "" {
			results = append(results, p.skipped(s, why))
			continue
		}
		p.notef("%d/%d %s", i+1, len(suite), s.Name)
		var r *sim.Result
		r, stop = p.run(ctx, s)
		results = append(results, r)
	}
	if failure := p.ledger.failure(); failure != nil {
		results = append(results, failure)
	}
	results = append(results, p.rules.results(p.dialect)...)
	failed := func(r *sim.Result) bool { return r.Count(expect.Failed) > 0 }
	judged := func(r *sim.Result) bool { return r.Count(expect.Passed) > 0 && slices.Contains(suite, r.Scenario) }
	switch {
	case ctx.Err() != nil || slices.ContainsFunc(results, failed):
	case stop != nil:
		return results, fmt.Errorf("the run ended early: %w", stop)
	case !slices.ContainsFunc(results, judged):
		return results, errNothingJudged
	}
	return results, nil
}

var errNothingJudged = errors.New("no scenario that was picked can be judged on this node, so there is no verdict; pick others, as in specification")

const interrupted = "the run was interrupted"

// prepare makes sure of a link, and of what the eNB is like. Its error ends the run, and a result says whose fault that is.
func (p *prober) prepare(ctx context.Context) (*sim.Result, error) {
	if err := p.reconnect(ctx); err != nil || !p.changed {
		return nil, err
	}
	p.changed = false
	if p.ear != nil { // before any warning is sent in vain
		if err := p.listenUntil(ctx, p.ear.now+sib1Period); err != nil {
			return nil, err
		}
	}
	failure, err := p.learn(ctx)
	if err == nil && p.ear != nil {
		err = p.tune(ctx)
	}
	return failure, err
}

func (p *prober) reconnect(ctx context.Context) error {
	if p.link != nil {
		return nil
	}
	p.notef("the link is lost; waiting up to %s for the eNB to set up again", p.Wait)
	if err := p.awaitSetup(ctx); !errors.Is(err, errSilent) {
		return err
	}
	return fmt.Errorf(p.say("the eNB dropped the link, and was not back within %s"), p.Wait)
}

// ownResult reports a check that belongs to no scenario of the suite.
func (d *dialect) ownResult(name, clause, requirement string, c expect.Check) *sim.Result {
	c.Place.File = name
	s := &scenario.Scenario{Name: name, Conformance: []scenario.Tag{{Clause: clause, Requirement: d.say(requirement)}}}
	return &sim.Result{Scenario: s, Verdicts: []expect.Verdict{{Subject: d.say("the eNB"), Checks: []expect.Check{c}}}}
}
