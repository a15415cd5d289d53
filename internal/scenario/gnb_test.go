package scenario

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/wire"
)

const (
	gnbAlone  = "network: {plmn: 001-01, gnbs: [{id: 411, cells: [{id: 1, tac: 1}]}]}\n"
	gnbAndENB = "network: {plmn: 001-01, gnbs: [{id: 411, cells: [{id: 1, tac: 1}]}], enbs: [{id: 1, cells: [{id: 1, tac: 1}]}]}\n"
)

func TestAStepForGNBsGivesPycratesBytes(t *testing.T) {
	for step, want := range map[string]string{
		"kill: {message_id: 4370, serial: 0x4001, all: true}":              "00200014000003002300021112005f00024001000e000100",
		"kill: {message_id: 4370, serial: 0x4001, area: {eais: [130001]}}": "00200019000003002300021112005f00024001007a4006600000130001",
	} {
		s, err := Parse(nil, "s.yaml", []byte(gnbAlone+"steps: [{"+step+"}]"))
		require.NoError(t, err)
		assert.Equal(t, want, hex.EncodeToString(s.Steps[0].PDU))
		assert.Nil(t, s.Steps[0].ENBs)
	}
}

func TestAKindOfNodeThatAnAreaCannotNameGetsNothing(t *testing.T) {
	for area, want := range map[string]*wire.Protocol{"cells: [1/1]": wire.S1AP, "cells: [411/1]": wire.NGAP, "cells: [gnb9/9]": wire.NGAP,
		"cells: [9/9]": wire.S1AP, "tais: [001-01/65536]": wire.NGAP} {
		s, err := Parse(nil, "s.yaml", []byte(gnbAndENB+"steps: [{kill: {all: true, area: {"+area+"}}}]"))
		require.NoError(t, err)
		step := s.Steps[0]
		assert.Same(t, want, step.Protocol, area)
		assert.Empty(t, step.Also, "it would go with no list, which is every cell")
		assert.False(t, step.Protocol.Digest(step.PDU).List.Everywhere(), area)
	}
}

func TestNRSettingsAreOverriddenLevelByLevel(t *testing.T) {
	n, err := ParseNetwork("n.yaml", []byte(`
plmn: 001-01
nr_radio: {paging_cycle: rf64, sfn_offset: 5}
generate: {gnbs: 2, first_gnb: 7, gnb_id_bits: 32, cells_per_gnb: 16}
gnbs: [{id: 1, radio: {ns: 2}, cells: [{id: 1, tac: 1, nr_radio: {scs: 15}}]}]`))
	require.NoError(t, err)
	assert.Equal(t, 33, n.Cells())
	last := n.Cell(cells.Ref{ENB: 1, Cell: 15})
	assert.Equal(t, []any{cells.NRCellIdentity(0x8f), cells.Frames(64), cells.SFN(5)}, []any{last.NCI, last.Radio.PagingCycle, last.SFNOffset})
	own := n.Cell(cells.Ref{ENB: 2}).Radio
	assert.Equal(t, []any{cells.NR{SCS: 15, Ns: 2}, cells.Frames(64)}, []any{*own.NR, own.PagingCycle})
}

func TestMistakesAboutGNBs(t *testing.T) {
	network := func(keys string) string { return "network: {plmn: 001-01, " + keys + "}" }
	const kill = "kill: {all: true}"
	for text, want := range map[string]string{
		network("gnbs: [{id: 5000000, cells: [{id: 1, tac: 1}]}]"):                       "5000000 does not fit 22 bits; give the gNB id_bits: 23 or more",
		network("gnbs: [{id: 1, id_bits: 32, cells: [{id: 16, tac: 1}]}]"):               "have ids from 0 to 15",
		network("gnbs: [{id: 1, cells: [{id: 1, tac: 1}, {id: 1, tac: 1}]}]"):            "s.yaml:1:65: cell 1/1 is listed twice",
		network("gnbs: [{id: 1, slices: [{sst: 1, sd: 12}], cells: [{id: 1, tac: 1}]}]"): "write six hex digits",
		network("ng_enbs: [{id: 1, kind: home, cells: [{id: 0, tac: 1}]}]"):              "NGAP cannot carry",
		network("gnbs: []"):                                                         "the network has no eNB",
		network("generate: {tacs: 1}"):                                              "generate needs enbs or gnbs",
		network("generate: {gnbs: 2, tacs: 3}"):                                     "each needs a gNB",
		gnbAndENB + "steps: [{raw: 00}]":                                            "add to: enb, gnb or ng_enb",
		gnbAlone + "steps: [{to: enb, raw: 00}]":                                    "the network has no eNB",
		gnbAlone + "steps: [{mme: 2, " + kill + "}]":                                "write amf",
		bothRATs + "steps: [{amf: 2, " + kill + "}]":                                "write mme",
		gnbAndENB + "steps: [{to: gnb, enb: 1, " + kill + "}]":                      "names a node that is no gNB",
		gnbAndENB + "steps: [{gnb: 1, " + kill + "}]":                               "no gNB gnb1",
		gnbAndENB + "steps: [{to: enb, kill: {all: true, area: {cells: [411/1]}}}]": "S1AP cannot carry NR cells",
		bothRATs + "steps: [{kill: {all: true, area: {tais: [001-01/65536]}}}]":     "a TAC up to 65535",
		gnbAlone + "steps: [{kill: {all: true, area: {cells: [411/16384]}}}]":       "the network has no cell 411/16384",
		gnbAlone + "expect: [{cell: 411/1, sib: 12}]":                               "cell 411/1 sends this as SIB8",
		gnbAndENB + "expect: [{cell: 1/1, lists: [6]}]":                             "cell 1/1 sends this as SIB10",
	} {
		_, err := Parse(nil, "s.yaml", []byte(text))
		assert.ErrorContains(t, err, want, text)
	}
}
