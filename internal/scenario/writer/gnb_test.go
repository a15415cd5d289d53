package writer

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/enbsim/enbsim/internal/wire"
	"github.com/enbsim/enbsim/internal/wire/terms"
	"github.com/enbsim/enbsim/ngap"
	"github.com/enbsim/enbsim/s1ap"
)

const everyKind = `
plmn: 001-01
enbs: [{id: 1, cells: [{id: 1, tac: 1}]}]
ng_enbs: [{id: 2, slices: [2], cells: [{id: 1, tac: 0x010001}]}]
gnbs:
  - {id: 1, slices: [{sst: 1, sd: 000102}], cells: [{id: 1, tac: 0x010001, nr_radio: %[1]s}, {id: 16383, tac: 1, nr_radio: %[2]s}]}
  - {id: 4000000000, id_bits: 32, cells: [{id: 15, tac: 1, nr_radio: %[2]s}]}`

func TestGNBsAndTheirSettingsAreWritten(t *testing.T) {
	radios := []string{"{}", "{tdd: true}", "{tdd: DDDSU}", "{scs: 15, tdd: DDDSU}", "{other_si: []}", `{scs: 15, si_window: s10, n: quarterT, paging_offset: 3, ns: 2,
      tdd: {pattern: DDDSU, dl_symbols: 10, ul_symbols: 2}, other_si: [rf8, rf32], other_sibs: [[2], [3, 10]], sib7_periodicity: rf32, mapping: {sib6: 3, sib7: 4, sib8: 5}}`}
	for _, first := range radios {
		for _, second := range radios {
			n, err := scenario.ParseNetwork("n.yaml", fmt.Appendf(nil, everyKind, first, second))
			require.NoError(t, err)
			read, text := reread(t, Scenario{Network: Network{Cells: n.Network}})
			assert.Equal(t, n.ENBs(), read.Network.ENBs(), text)
		}
	}
}

func TestNGAPRequestsAreWrittenWithKeysThatGiveTheirBytes(t *testing.T) {
	n, err := scenario.ParseNetwork("n.yaml", fmt.Appendf(nil, everyKind, "{}", "{}"))
	require.NoError(t, err)
	own := n.ENBs()[2].Cells[0].CGI().NRCGI()
	for want, m := range map[string]ngap.Message{
		"period: 131071s":                     &ngap.WriteReplaceWarningRequest{RepetitionPeriod: 131071},
		"cells: [gnb1/1, 001-01/0xfffffffff]": &ngap.PWSCancelRequest{WarningAreaList: area.List{NRCells: []cells.NRCGI{own, {PLMN: own.PLMN, Cell: cells.MaxNRCellIdentity}}}},
		"tais: [001-01/65537]":                &ngap.PWSCancelRequest{WarningAreaList: area.List{TAIs5GS: []cells.TAI5GS{{PLMN: own.PLMN, TAC: 65537}}}},
		"cells: [1/1]":                        &ngap.PWSCancelRequest{WarningAreaList: area.List{Cells: []cells.ECGI{n.Cell(cells.Ref{}).ECGI}}},
		"raw:":                                &ngap.NGReset{},
	} {
		pdu, err := ngap.Append(nil, m)
		require.NoError(t, err)
		read, text := reread(t, Scenario{Network: Network{Cells: n.Network}, Steps: []Step{{To: terms.GNB, AMF: 1, PDU: pdu}, {Request: &s1ap.KillRequest{}}}})
		assert.Contains(t, text, want)
		step := read.Steps[0]
		assert.Equal(t, []any{wire.NGAP, pdu, 1, []int{2, 3}, 0}, []any{step.Protocol, step.PDU, step.AMF, step.ENBs, len(step.Also)}, text)
		assert.Len(t, read.Steps[1].Also, 2)
	}
}
