package cells_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/enbsim/enbsim/cells"
)

func TestFramesBeforeTimeZero(t *testing.T) {
	for at, want := range map[cells.Time][2]int{0: {0, 0}, -1: {1023, 9}, -10: {1023, 0}, -11: {1022, 9}} {
		sfn, subframe := new(cells.Cell).At(at)
		assert.Equal(t, want, [2]int{int(sfn), int(subframe)}, "at %d", at)
	}
}

func TestNoWindowForOddSettings(t *testing.T) {
	_, _, ok := (&cells.Radio{SIWindow: 5}).Window(-1)
	assert.False(t, ok)
	_, _, ok = (&cells.Radio{SIWindow: 5, Duplex: cells.SA6 + 1}).Window(0)
	assert.False(t, ok)
}
