// Package sandbox runs a CBC, its MMEs and AMFs, the base stations and any RNC against a clock, and does steps as they are given.
//
// It has no goroutine: whoever asks something first brings the world to the present.
package sandbox

import (
	"bytes"
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"sync"

	"github.com/benbjohnson/clock"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/live"
	"github.com/enbsim/enbsim/internal/node/rnc"
	"github.com/enbsim/enbsim/internal/node/trace"
	"github.com/enbsim/enbsim/internal/report/view"
	"github.com/enbsim/enbsim/internal/sandbox/monitor"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/writer"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/fleet"
	"github.com/enbsim/enbsim/pws"
)

//go:embed network.yaml
var builtIn []byte

// BuiltIn returns the network for those who bring none.
func BuiltIn() (*scenario.Network, error) {
	return scenario.ParseNetwork("the built-in network", builtIn)
}

// What is kept for saving, and how many requests may be under way while time stands still.
const (
	maxSteps      = 1000
	maxStepOctets = 2 << 20
	maxUnsettled  = 1000
)

// Sandbox is safe for concurrent use.
type Sandbox struct {
	monitor *monitor.Monitor
	network *scenario.Network
	core    scenario.Core

	mu        sync.Mutex
	world     *sim.World
	pace      *live.Pace
	anchor    cells.Time // the world's time at the pace's 0
	speed     float64
	paused    bool
	down      map[trace.Node]bool
	rnc       *rnc.RNC // nil if there are no service areas
	sent      sent
	steps     []*done
	octets    int
	dropped   int
	unsettled int // steps since time last moved
}

// done is a step that has been performed.
type done struct {
	json     json.RawMessage
	keys     writer.Map
	exchange *sim.Exchange
}

// New starts a sandbox at time 0.
func New(n *scenario.Network, c clock.Clock, speed float64) (s *Sandbox, err error) {
	s = &Sandbox{network: n, core: scenario.DefaultCore(), speed: speed, down: map[trace.Node]bool{}}
	if s.monitor, err = monitor.New(n, 0, s.with); err != nil {
		return nil, err
	}
	heard := *n
	heard.Options.OnEnd = s.sent.ended
	s.world = sim.NewWorld(&heard, pws.Some(s.core), fleet.Config{TraceAll: true, Sink: s.monitor})
	s.world.OnInput, s.world.OnOutage, s.rnc = s.monitor.Input, s.monitor.Outage, s.world.StartRNC()
	if s.pace, err = live.NewPace(c, speed); err != nil {
		return nil, err
	}
	return s, nil
}

// Monitor returns what answers questions about the eNBs.
func (s *Sandbox) Monitor() *monitor.Monitor { return s.monitor }

// lock brings the world to the present, and returns the way to unlock it.
func (s *Sandbox) lock() func() {
	if s.mu.Lock(); !s.paused {
		s.advance(s.anchor + s.pace.Now())
	}
	return s.mu.Unlock
}

func (s *Sandbox) advance(t cells.Time) {
	if t > s.world.Now() {
		s.unsettled = 0
	}
	s.world.AdvanceTo(context.Background(), t, nil)
}

func (s *Sandbox) with(do func(*fleet.Fleet)) {
	defer s.lock()()
	do(s.world.Fleet())
}

// Clock is the state of the sandbox's time.
type Clock struct {
	Paused bool
	Speed  float64
}

// Member is an MME or an AMF of the core.
type Member struct {
	trace.Node
	Nodes int // that it serves
	Down  bool
}

// State returns the clock, and the members of each pool that has nodes to serve.
func (s *Sandbox) State() (_ Clock, members []Member) {
	defer s.lock()()
	pool := func(member func(int) trace.Node, size, nodes int) {
		for i := 0; i < size && nodes > 0; i++ {
			members = append(members, Member{member(i), nodes, s.down[member(i)]})
		}
	}
	enbs, ngENBs, gnbs := s.network.Nodes()
	pool(trace.PoolMME, s.core.MMEs, enbs)
	pool(trace.PoolAMF, s.core.AMFs, ngENBs+gnbs)
	return Clock{s.paused, s.speed}, members
}

// SetClock changes what is given.
func (s *Sandbox) SetClock(paused pws.Optional[bool], speed pws.Optional[float64]) error {
	defer s.lock()()
	p, err := live.NewPace(s.pace.Clock(), speed.Or(s.speed))
	if err == nil {
		s.pace, s.anchor, s.speed, s.paused = p, s.world.Now(), speed.Or(s.speed), paused.Or(s.paused)
	}
	return err
}

// StepBy pauses, and moves time on by d.
func (s *Sandbox) StepBy(d cells.Time) {
	defer s.lock()()
	s.paused = true
	s.advance(s.world.Now() + d)
}

// ErrNothingNext is the error for a step to something that will not come.
var ErrNothingNext = errors.New("nothing more will happen there until something is sent")

// StepNext pauses, and moves time on until the next message has arrived or, if that is
// sooner and a cell is given, until the cell has sent a SIB or the first page of a cycle.
func (s *Sandbox) StepNext(ctx context.Context, cell pws.Optional[cells.Ref]) error {
	defer s.lock()()
	s.paused = true
	next := s.world.NextMessage()
	if cell.Present {
		next = min(next, s.monitor.NextFrame(ctx, cell.Value, s.world.Now())+1)
	}
	if next >= cells.Never {
		return ErrNothingNext
	}
	s.advance(next)
	return nil
}

// Parse reads a step in JSON, with the keys that it has in a scenario.
func Parse(n *scenario.Network, core pws.Optional[scenario.Core], data []byte) (*scenario.Step, writer.Map, error) {
	keys, err := writer.FromJSON(data)
	if err != nil {
		return nil, nil, err
	}
	step, err := scenario.ParseStep(n, core, keys.YAML())
	if problems, ok := errors.AsType[diag.Problems](err); ok {
		// Their places are in YAML that the sender has not seen.
		var each []error
		for _, p := range problems {
			each = append(each, errors.New(p.Message))
		}
		err = errors.Join(each...)
	}
	return step, keys, err
}

// Step is a step that was done, and what has come of it so far.
type Step struct {
	Number  int             `json:"number"`
	At      cells.Time      `json:"at_ms"`
	Title   string          `json:"title"`
	Warning *view.Warning   `json:"warning,omitempty"`
	Area    string          `json:"area,omitempty"`
	Step    json.RawMessage `json:"step"`
	Reasons []Reason        `json:"reasons"`
}

// Reason counts the decisions of one kind, and words the first.
type Reason struct {
	view.Decision
	Count int `json:"count"`
}

func (s *Sandbox) describe(d *done) Step {
	x := d.exchange
	return Step{x.Index + 1, x.Step.At, x.Title, view.WarningOf(x.Warning), x.Area, d.json, s.reasons(x)}
}

func (s *Sandbox) reasons(x *sim.Exchange) []Reason {
	reasons := []Reason{}
	for _, t := range x.Reasons {
		reasons = append(reasons, Reason{view.DecisionOf(s.network.Network, t.Decision), t.Count})
	}
	return reasons
}

// Do performs a step now; see Parse.
func (s *Sandbox) Do(data []byte) (Step, error) {
	step, keys, err := Parse(s.network, pws.Some(s.core), data)
	if err != nil {
		return Step{}, err
	}
	defer s.lock()()
	if s.unsettled == maxUnsettled {
		return Step{}, fmt.Errorf("%d steps are at this instant, which is the limit; let time move on", maxUnsettled)
	}
	if step.At = s.world.Now(); step.Action == scenario.FailMME || step.Action == scenario.RestartMME {
		member := trace.PoolMME(step.MME)
		if step.IWF {
			member = trace.PoolAMF(step.AMF)
		}
		s.down[member] = step.Action == scenario.FailMME
	}
	s.noteWrite(step)
	d := &done{bytes.Clone(data), keys, s.world.Do(step, false)}
	s.unsettled, s.steps, s.octets = s.unsettled+1, append(s.steps, d), s.octets+d.size()
	for len(s.steps) > maxSteps || s.octets > maxStepOctets && len(s.steps) > 1 {
		s.octets, s.dropped = s.octets-s.steps[0].size(), s.dropped+1
		s.steps[0], s.steps = nil, s.steps[1:]
	}
	return s.describe(d), nil
}

func (d *done) size() int {
	n := len(d.json) + len(d.exchange.Step.Cells)
	for part := range d.exchange.Step.Parts {
		n += len(part.PDU) + len(part.ENBs)
	}
	return n
}

// Steps returns the latest steps in order, at most so many, and how many there have been.
func (s *Sandbox) Steps(most int) (steps []Step, total int) {
	defer s.lock()()
	steps = []Step{}
	for _, d := range s.steps[max(0, len(s.steps)-most):] {
		steps = append(steps, s.describe(d))
	}
	return steps, s.dropped + len(s.steps)
}
