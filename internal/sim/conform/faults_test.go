package conform_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/sim"
	"github.com/enbsim/enbsim/internal/sim/conform/conformtest"
	"github.com/enbsim/enbsim/internal/sim/expect"
	"github.com/enbsim/enbsim/internal/wire"
)

// failing returns the scenarios that an eNB with this fault fails.
func failing(t *testing.T, suite []*scenario.Scenario, fault conformtest.Fault) (names []string) {
	for _, s := range suite {
		changed, change := *s, fault.On(t)
		changed.Steps = slices.Clone(s.Steps)
		for i, step := range s.Steps {
			if step.Protocol == wire.S1AP {
				changed.Steps[i].PDU = change(step.PDU)
			}
		}
		if sim.Run(t.Context(), &changed, sim.Options{}).Count(expect.Failed) > 0 {
			names = append(names, s.Name)
		}
	}
	return names
}

func TestAFaultyENBFailsASpecificationScenario(t *testing.T) {
	suite := load(t, "specification")
	require.Empty(t, failing(t, suite, conformtest.Fault{}))
	for _, fault := range conformtest.Faults() {
		assert.Contains(t, failing(t, suite, fault), fault.Fails, fault.Name)
	}
}
