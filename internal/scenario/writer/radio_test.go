package writer

import (
	"fmt"
	"reflect"
	"testing"

	"github.com/enbsim/enbsim/internal/scenario"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryRadioSettingIsWritten(t *testing.T) {
	radios := []string{"{}", "{other_sibs: [[5, 26a]]}", "{other_sibs: [[]], policy: carousel}", `{si_window: ms10, other_si: [rf8, rf32], other_sibs: [[], [3, 4]],
      warning_periodicity: rf32, paging_cycle: rf64, nb: halfT, tdd: sa2, max_segment: 90, policy: carousel, copies: 2, primary_for: 90.5s,
      sib10_periodicity: rf8, sib11_periodicity: rf16, sib12_periodicity: rf64, mapping: {sib10: 1, sib11: 3, sib12: 4}, permanent: true,
      other_si_size: 30, mbsfn: [{subframes: 000010}, {period: 8, offset: 3, subframes: 010000000000000000000000}]}`}
	for _, first := range radios {
		for _, second := range radios {
			n, err := scenario.ParseNetwork("n.yaml", fmt.Appendf(nil, `
plmn: 001-01
enbs:
  - {id: 1, cells: [{id: 1, tac: 1, radio: %[1]s}, {id: 2, tac: 1, radio: %[2]s}]}
  - {id: 2, cells: [{id: 1, tac: 1, radio: %[2]s}]}`, first, second))
			require.NoError(t, err)
			read, text := reread(t, Scenario{Network: Network{Cells: n.Network}})
			assert.Equal(t, n.ENBs(), read.Network.ENBs(), text)
			if first == radios[len(radios)-1] {
				for field, value := range reflect.ValueOf(*n.ENBs()[0].Cells[0].Radio).Fields() {
					assert.False(t, value.IsZero() && field.Name != "NR", "this test must set %s", field.Name)
				}
			}
		}
	}
}
