package testtool

import (
	"flag"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"
)

func TestOnlyTheVariableChangesTheInputs(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() != "0" {
		t.Skip("a seed given to rapid comes before the variable")
	}
	draw := func(seed string) (first uint64, drawn []uint64) {
		t.Setenv(seedVariable, seed)
		Check(t, func(t *rapid.T) { drawn = append(drawn, rapid.Uint64().Draw(t, "n")) })
		return Rand(1, 2).Uint64(), drawn
	}
	first, drawn := draw("")
	sameFirst, sameDrawn := draw("0")
	otherFirst, otherDrawn := draw("7")
	assert.Equal(t, first, sameFirst)
	assert.Equal(t, drawn, sameDrawn)
	assert.NotEqual(t, first, otherFirst)
	assert.NotEqual(t, drawn, otherDrawn)
	assert.PanicsWithValue(t, `ENBSIM_SEED is "x"; give a number from 0 to 4294967295`, func() { draw("x") })
}
