package scenario

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

const slowNetwork = "plmn: 001-01\nseed: 5\nradio: {nb: halfT, paging_cycle: rf256}\n"

func fromInventory(t *testing.T, text string) (*Network, error) {
	file := filepath.Join(t.TempDir(), "cells.csv")
	require.NoError(t, os.WriteFile(file, []byte(text), 0o600))
	return ParseNetwork(filepath.Join(filepath.Dir(file), "n.yaml"), []byte(slowNetwork+"inventory: cells.csv"))
}

func TestRadioColumnsAreACellsRadioKeys(t *testing.T) {
	for _, c := range []struct{ headings, values, keys string }{
		{"Paging Cycle;SI-Window (ms);nB", "64.0;40;", "paging_cycle: rf64, si_window: ms40"},
		{"radio.policy;copies;primary_for;permanent", "Carousel;2;10 s;TRUE", "policy: carousel, copies: 2, primary_for: 10s, permanent: true"},
		{"other_si;tdd", "rf16 rf32,64;sa2", "other_si: [rf16, rf32, rf64], tdd: sa2"},
		{"other_si;other_sibs", "[16, 32];[[SIB3], [SIB4, SIB5]]", "other_si: [16, 32], other_sibs: [[SIB3], [SIB4, SIB5]]"},
		{"mapping.sib10;mapping_sib11;Mapping SIB12", "4;3;2", "mapping: {sib10: 4, sib11: 3, sib12: 2}"},
		{"mapping;mbsfn", "{sib10: 4, sib11: 3, sib12: 2};{subframes: 010000}", "mapping: {sib10: 4, sib11: 3, sib12: 2}, mbsfn: {subframes: 010000}"},
		{"sfn_offset", "random", "sfn_offset: random"},
		{"sfn_offset (hex);max_segment", "ff;90", "sfn_offset: 255, max_segment: 90"},
	} {
		got, err := fromInventory(t, "enb_id;cell_id;tac;"+c.headings+"\n1;1;1;"+c.values+"\n1;2;1\n")
		require.NoError(t, err)
		want, err := ParseNetwork("n.yaml", []byte(slowNetwork+"enbs: [{id: 1, cells: [{id: 1, tac: 1, radio: {"+c.keys+"}}, {id: 2, tac: 1}]}]"))
		require.NoError(t, err)
		assert.Equal(t, want.ENBs(), got.ENBs(), c.headings)
	}
}

func TestEveryRadioKeyIsAColumn(t *testing.T) {
	for _, key := range (radioColumns[radioKeys](nil)).Keys() {
		n, err := fromInventory(t, "eci,tac,"+key.Path+"\n257,1,?\n")
		if err == nil {
			assert.Contains(t, n.Notes[0], "holds nothing that the radio key takes; "+key.Path)
		} else {
			assert.ErrorContains(t, err, "cells.csv:2:7: "+key.Path[strings.LastIndexByte(key.Path, '.')+1:])
		}
	}
}

func TestEqualSettingsAreShared(t *testing.T) {
	n, err := fromInventory(t, "eci,tac,paging_cycle\n256,1,rf64\n257,1,64\n258,1,rf256\n259,1,\n")
	require.NoError(t, err)
	c := n.ENBs()[0].Cells
	assert.Equal(t, cells.Frames(64), c[0].Radio.PagingCycle)
	assert.Same(t, c[0].Radio, c[1].Radio)
	assert.Same(t, c[2].Radio, c[3].Radio)
}

func TestMistakesInRadioColumns(t *testing.T) {
	for text, want := range map[string]string{
		"eci,tac,nb,paging_cycle\n257,1,oneT,rf16\n258,1,oneT,rf16": `cells.csv:2:12: paging_cycle: "rf16" is not one of rf32, rf64, rf128, rf256`,
		"eci,tac,tdd\n257,1,TDD\n258,1,FDD":                         `cells.csv:2:7: tdd: "TDD" is not one of fdd, sa0`,
		"eci,tac,si_window,copies\n257,1,ms1,2":                     "cells.csv:2:7: radio: copies is 2",
		"eci,tac,max_segment\n257,1,1.000":                          `cells.csv:2:7: max_segment: "1.000" is not a whole number`,
		"eci,tac,other_si\n257,1,[rf16":                             "cells.csv:2:7: other_si: this is not YAML",
		"eci,tac,mapping.sib10,mapping.sib11\n257,1,2,3":            "cells.csv:2:7: mapping needs sib12",
	} {
		_, err := fromInventory(t, text)
		require.ErrorContains(t, err, want)
		assert.Equal(t, 1, strings.Count(err.Error(), "cells.csv:"), "%v", err)
	}
}

func TestColumnsThatAreNotRadioKeys(t *testing.T) {
	n, err := fromInventory(t, "eci,tac,Policy,paging_cylce\n257,1,gold,rf32\n")
	require.NoError(t, err)
	notes := strings.Join(n.Notes, "\n")
	assert.Contains(t, notes, `the column "Policy" is ignored, since it holds nothing that the radio key takes; policy: "gold" is not one of single, carousel`)
	assert.Contains(t, notes, `columns used: eci, tac; ignored: "Policy", "paging_cylce"`)
	assert.Contains(t, notes, `the column "paging_cylce" is ignored; is it meant to be paging_cycle?`)
}
