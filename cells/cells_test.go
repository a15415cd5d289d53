package cells_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
)

var home, foreign = cells.PLMN{0x00, 0xf1, 0x10}, cells.PLMN{0x13, 0x40, 0x01}

func TestParsing(t *testing.T) {
	for text, want := range map[string]cells.PLMN{"001-01": home, "310-410": foreign, "001-001": {0x00, 0x01, 0x10}} {
		got, err := cells.ParsePLMN(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.Equal(t, text, got.String())
	}
	for text, tac := range map[string]cells.TAC{"001-01/010": 10, "001-01/0xFFff": 65535} {
		got, err := cells.ParseTAI(text)
		require.NoError(t, err)
		assert.Equal(t, cells.TAI{PLMN: home, TAC: tac}, got)
	}
	for text, want := range map[string]cells.EAI{"010006": 0x010006, "1e0500": 0x1e0500} {
		got, err := cells.ParseEAI(text)
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.Equal(t, text, got.String())
	}
	for _, bad := range []string{"", "00101", "01-01", "001-1", "001-0001", "0a1-01", "001-0-1", "10006", "0x0006", "+10006", "1_0006",
		"001-01/", "001-01/65536", "001-01/-1", "001-01/0x", "001-01/1_0"} {
		_, plmn := cells.ParsePLMN(bad)
		_, tai := cells.ParseTAI(bad)
		_, eai := cells.ParseEAI(bad)
		for _, err := range []error{plmn, tai, eai} {
			assert.ErrorContains(t, err, "as in", bad)
		}
	}
}

func TestRadioRefusals(t *testing.T) {
	for says, change := range map[string]func(*cells.Radio){
		"si_window is 3 ms":          func(r *cells.Radio) { r.SIWindow = 3 },
		"paging_cycle is rf16":       func(r *cells.Radio) { r.PagingCycle = 16 },
		"nb or":                      func(r *cells.Radio) { r.NB = 8 },
		"or tdd":                     func(r *cells.Radio) { r.Duplex = 8 },
		"negative":                   func(r *cells.Radio) { r.MaxSegment = -1 },
		"other_si is empty":          func(r *cells.Radio) { r.OtherSI = nil },
		"has 33 entries":             func(r *cells.Radio) { r.OtherSI = make([]cells.Frames, 33) },
		"(other_si, rf0) has a":      func(r *cells.Radio) { r.OtherSI = []cells.Frames{0} },
		"SIB, rf7) has a":            func(r *cells.Radio) { r.WarningPeriodicity = 7 },
		"rf8) overlap":               func(r *cells.Radio) { r.SIWindow, r.WarningPeriodicity, r.Mapping = 40, 8, [3]int{2, 3, 4} },
		"no usable subframe: from 5": func(r *cells.Radio) { r.SIWindow, r.OtherSI = 1, slices.Repeat([]cells.Frames{8}, 6) },
		"no usable subframe: from 2": func(r *cells.Radio) { r.SIWindow, r.Duplex, r.OtherSI = 2, cells.SA1, []cells.Frames{8, 8} },
		"has room for 19":            func(r *cells.Radio) { r.Copies = 20 },
		"mapping must":               func(r *cells.Radio) { r.Mapping[1] = 2 },
		"neither single":             func(r *cells.Radio) { r.Policy = 2 },
		"leave no room":              func(r *cells.Radio) { r.OtherSISize = 191 },
		"given for 2":                func(r *cells.Radio) { r.OtherSIBs = [][]uint8{{3}, {4}} },
		"warning SIB among":          func(r *cells.Radio) { r.OtherSIBs = [][]uint8{{11}} },
		"period is 3 frames":         func(r *cells.Radio) { r.MBSFN = []cells.MBSFN{{Period: 3}} },
		"offset is 2":                func(r *cells.Radio) { r.MBSFN = []cells.MBSFN{{Period: 2, Offset: 2}} },
		"period of 4 or more":        func(r *cells.Radio) { r.MBSFN = []cells.MBSFN{{Period: 2, FourFrames: true}} },
		"are 6 bits":                 func(r *cells.Radio) { r.MBSFN = []cells.MBSFN{{Period: 2, Subframes: 64}} },
	} {
		r := cells.DefaultRadio()
		require.NoError(t, r.Validate())
		change(&r)
		assert.ErrorContains(t, r.Validate(), says)
	}
}

func enb(p cells.PLMN, kind cells.ENBKind, value uint32, locals ...uint32) cells.ENB {
	e := cells.ENB{ID: cells.GlobalENBID{PLMN: p, ENB: cells.ENBID{Kind: kind, Value: value}}}
	for _, local := range locals {
		e.Cells = append(e.Cells, cells.Cell{ECGI: cells.ECGI{PLMN: p, Cell: e.ID.ENB.Cell(local)}})
	}
	return e
}

func TestNetworkRefusals(t *testing.T) {
	refused := func(second cells.ENB, cell int, says string) {
		_, err := cells.NewNetwork([]cells.ENB{enb(home, cells.Macro, 411, 1), second})
		var errs cells.ConfigErrors
		require.ErrorAs(t, err, &errs, says)
		assert.ErrorContains(t, err, says)
		assert.Equal(t, cells.Ref{ENB: 1, Cell: cell}, errs[0].At, says)
	}
	refused(enb(home, cells.Macro, 411, 2), -1, "eNB 411 is listed twice")
	refused(enb(home, cells.Home, 411*256+9, 0), -1, "own the same cell identities")
	refused(enb(home, cells.LongMacro, 823, 0), -1, "own the same cell identities")
	refused(enb(home, cells.ShortMacro, 1<<18, 0), -1, "does not fit the 18 bits")
	refused(enb(cells.PLMN{0xaa}, cells.Macro, 1, 0), -1, "not decimal")
	refused(enb(home, cells.Macro, 1), -1, "has no cell")
	refused(enb(home, cells.Macro, 1, 3, 2, 3), 2, "cell 1/3 is listed twice")
	refused(enb(home, cells.Macro, 1, 256), 0, "does not begin with")
	wide := enb(home, cells.ShortMacro, 0)
	for i := range 257 {
		wide.Cells = append(wide.Cells, cells.Cell{ECGI: cells.ECGI{PLMN: home, Cell: cells.CellIdentity(i)}, TAC: cells.TAC(i)})
	}
	refused(wide, -1, "257 TACs")
	for says, c := range map[string]cells.Cell{
		"7 PLMNs":             {OtherPLMNs: slices.Repeat([]cells.PLMN{foreign}, 6)},
		"001-01 is repeated":  {OtherPLMNs: []cells.PLMN{home}},
		"310-410 is repeated": {OtherPLMNs: []cells.PLMN{foreign, foreign}},
		"257 emergency":       {EAIs: make([]cells.EAI, 257)},
		"000006 is repeated":  {EAIs: []cells.EAI{6, 6}},
		"area 1000000":        {EAIs: []cells.EAI{1 << 24}},
		"sfn_offset 1024":     {SFNOffset: 1024},
		"not on the globe":    {Located: true, Position: cells.Position{Lat: math.NaN()}},
		"cell 1/0: si_window": {Radio: &cells.Radio{}},
	} {
		e := enb(home, cells.Macro, 1, 0)
		c.ECGI = e.Cells[0].ECGI
		e.Cells[0] = c
		refused(e, 0, says)
	}
	_, err := cells.NewNetwork(nil)
	assert.EqualError(t, err, "the network has no eNB")
}

func TestLookups(t *testing.T) {
	n, err := cells.NewNetwork([]cells.ENB{enb(foreign, cells.Macro, 411, 1), enb(home, cells.Macro, 411, 2, 1),
		enb(home, cells.Home, 5, 0), enb(home, cells.ShortMacro, 7, 1023), enb(home, cells.LongMacro, 1<<21-1, 127)})
	require.NoError(t, err)
	var labels []string
	for i, e := range n.ENBs() {
		for j, c := range e.Cells {
			ref := cells.Ref{ENB: i, Cell: j}
			labels = append(labels, n.Label(ref))
			byLabel, err := n.Lookup(n.Label(ref))
			assert.NoError(t, err)
			byECGI, ok := n.Find(c.ECGI)
			assert.True(t, ok)
			assert.Equal(t, []cells.Ref{ref, ref}, []cells.Ref{byLabel, byECGI})
			assert.Equal(t, cells.DefaultRadio(), *n.Cell(ref).Radio)
		}
	}
	assert.Equal(t, []string{"001-01/5/0", "001-01/7/1023", "001-01/411/1", "001-01/411/2", "001-01/2097151/127", "310-410/411/1"}, labels)
	assert.Equal(t, 6, n.Cells())
	for _, absent := range []cells.CellIdentity{0, 6, 411 * 256, 412 * 256} {
		_, ok := n.Find(cells.ECGI{PLMN: home, Cell: absent})
		assert.False(t, ok, absent)
	}
	for label, says := range map[string]string{"411/1": "put the PLMN first", "9/1": "has no eNB 9", "411": "is not a cell",
		"x/1": "is not an eNB", "1-1/411/1": "is not an eNB", "001-01/411/257": "that eNB has 411/1, 411/2"} {
		_, err := n.Lookup(label)
		assert.ErrorContains(t, err, says)
	}
}

func TestFrameNumbersWrap(t *testing.T) {
	sfn, subframe := (&cells.Cell{SFNOffset: 1023}).At(27)
	assert.Equal(t, []int{1, 7}, []int{int(sfn), int(subframe)})
}

func TestFrameGap(t *testing.T) {
	for nb, want := range []cells.Time{10, 10, 10, 20, 40, 80, 160, 320} {
		assert.Equal(t, want, cells.NB(nb).FrameGap(), "%s", cells.NB(nb))
	}
}
