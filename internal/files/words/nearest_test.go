package words

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNearest(t *testing.T) {
	names := []string{"at", "tac", "tai", "cell", "cells", "si_window", "repetition_period"}
	for word, want := range map[string]string{
		"tca": "tac", "tax": "tac", "AT": "at", "cels": "cell", "Cells": "cells", "SI-Window": "si_window", "siWindow": "si_window",
		"repitition_peroid": "repetition_period", "to": "", "colour": "", "": "", "_": "", strings.Repeat("cell", 1<<20): "",
	} {
		got, ok := Nearest(word, names)
		assert.Equal(t, want, got, "%.20s", word)
		assert.Equal(t, want != "", ok, "%.20s", word)
	}
}

func TestDistance(t *testing.T) {
	for pair, want := range map[[2]string]int{{"kitten", "sitting"}: 3, {"abcd", "badc"}: 2, {"", "abc"}: 3, {"津波", "波津"}: 1} {
		assert.Equal(t, want, distance([]rune(pair[0]), []rune(pair[1])), pair)
		assert.Equal(t, want, distance([]rune(pair[1]), []rune(pair[0])), pair)
	}
}
