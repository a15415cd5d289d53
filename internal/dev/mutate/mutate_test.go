package main

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachMutantMakesItsOwnChange(t *testing.T) {
	binary, mutants, err := build(t.TempDir(), "./testdata/sample/main", []string{"./testdata/sample"})
	require.NoError(t, err)
	out, err := exec.Command(binary, fmt.Sprint(len(mutants))).Output()
	require.NoError(t, err)
	results := strings.Split(strings.TrimSpace(string(out)), "\n")
	for i, m := range mutants {
		results[i+1] = strings.TrimPrefix(m, "sample/sample.go:") + " => " + results[i+1]
	}
	assert.Equal(t, []string{
		"20ns -20ns",
		"10:6: drop total += step => 0s 0s",
		"10:15: add 1 to step => 11ns -22ns",
		"10:15: take 1 from step => 9ns -18ns",
		"10:21: negate time < n && total != step => 10ns 10ns",
		"10:21: negate time < n => -20ns 20ns",
		"10:33: negate total != step => 10ns -20ns",
		"10:42: add 1 to step => 10ns -20ns",
		"10:42: take 1 from step => 10ns -20ns",
		"11:4: drop return total => -20ns -20ns",
		"14:6: negate n < 0 => 20ns -20ns",
		"14:10: add 1 to 0 => 20ns -20ns",
		"14:10: take 1 from 0 => 20ns -20ns",
		"15:3: drop n++ => stopped",
	}, results)
}

func TestACaseDependsOnlyOnItsSeed(t *testing.T) {
	hashes := map[uint64]bool{}
	for i := range uint64(50) {
		c := drawCase(1, i)
		hash := c.play()
		assert.Equal(t, hash, c.play())
		assert.Equal(t, hash, drawCase(1, i).play())
		hashes[hash] = true
	}
	assert.Len(t, hashes, 50)
}
