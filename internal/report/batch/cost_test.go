package batch

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/internal/sim"
)

func TestOnlyACostlyRunIsAnnounced(t *testing.T) {
	var said strings.Builder
	o := Options{Notices: &said}
	o.announce("a.yaml", sim.Cost{Cells: 16, Frames: 1_000_000})
	assert.Empty(t, said.String())
	o.announce("a.yaml", sim.Cost{Cells: 1, Frames: 600_000_000})
	assert.Contains(t, said.String(), "a.yaml need about 600,000,000 frames from 1 cell, which takes roughly 5 min")
}
