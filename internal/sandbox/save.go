package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/scenario/writer"
)

// A saved scenario runs on for at least shortestTail after its last step, so that the answers are in, and at most longestTail.
const (
	shortestTail = 5 * cells.Second
	longestTail  = 600 * cells.Second
)

// ErrNothingToSave is the error for saving before the first step.
var ErrNothingToSave = errors.New("there is nothing to save yet; send a warning first")

// Save returns the steps done as a scenario that stands alone. The world is deterministic,
// so what happened is found by running them again, and that becomes the expectations.
func (s *Sandbox) Save(ctx context.Context) ([]byte, error) {
	unlock := s.lock()
	steps, dropped, now := slices.Clone(s.steps), s.dropped, s.world.Now()
	unlock()
	if len(steps) == 0 {
		return nil, ErrNothingToSave
	}
	last, o := steps[len(steps)-1].exchange.Step.At, s.network.Options
	file := writer.Scenario{Name: "Saved from the sandbox", Duration: min(max(now, last+shortestTail), last+longestTail),
		Comment: "The expectations are what these steps led to in enbsim sandbox.",
		Network: writer.Network{Cells: s.network.Network, Release: o.Release, Lenient: o.Lenient, MaxWarnings: o.MaxWarnings, RNC: s.network.RNC},
		Core:    writer.Map{}.With("mmes", writer.Word(s.core.MMEs))}
	if dropped > 0 {
		file.Comment = fmt.Sprintf("The sandbox no longer held its first %d steps, so they are missing. The expectations are\n"+
			"what the rest lead to on an idle network, which may differ from what the sandbox showed.", dropped)
	}
	if file.Duration != now {
		file.Comment += fmt.Sprintf("\nIt was saved at %s, and runs until %s after the last step.", now, file.Duration-last)
	}
	for _, d := range steps {
		file.Steps = append(file.Steps, writer.Step{At: d.exchange.Step.At, Keys: d.keys})
	}
	text, err := file.YAML()
	if err != nil {
		return nil, err
	}
	read, err := scenario.Parse(nil, "sandbox.yaml", text)
	if err != nil {
		return nil, fmt.Errorf("this does not fit a scenario file: %w", err)
	}
	if addExpectations(ctx, read, &file); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return file.YAML()
}
