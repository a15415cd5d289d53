package inventory

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/pws"
)

func TestNRRows(t *testing.T) {
	d := Defaults{PLMN: pws.Some(cells.PLMN{0x00, 0xf1, 0x10})}
	const crowd = "LTE,1,1,7,105217,,0,0\nNR,1,1,66051,6733825,,0,0\nNR,1,1,7,68719476736,,0,0\n"
	for _, c := range []struct {
		text string
		Options
		want, note string // each cell with its TAC, or the error
	}{
		{text: "gNB ID,Cell ID,TAC\n411,9000,0x010203\n411,1,7\nTotal,,66058\n", want: "411/1 7, 411/9000 66051", note: "of totals"},
		{text: "NCI (hex);5GS TAC\n00066C001;7\n", want: "411/1 7"},
		{text: "nci,tac\n6733825,7\n", Options: Options{GNBIDBits: 24}, want: "1644/1 7"},
		{text: "gnb_id,gNB ID Length,nci,tac\n1644,24,6733825,7\n7,32,113,7\n", want: "7/1 7, 1644/1 7"},
		{text: "enb_id,gnb_id,cell_id,tac\n,411,1,8\n411,,1,7\n412,411,1,7\n", want: "411/1 7, 412/1 7, gnb411/1 8"},
		{text: "RAT,enb_id,gnb_id,cell_id,tac\n5G,1,2,1,7\nLTE,1,2,1,7\nGSM,1,,1,7\n", want: "1/1 7, 2/1 7", note: "of radios other than LTE and NR"},
		{text: "RAT,enb_id,cell_id,tac\nNR,2,300,7\nLTE,1,1,7\n", want: "1/1 7", note: "of radios other than LTE,"},
		{text: "RAT,enb_id,cell_id,tac\nNR,2,300,7\nLTE,1,1,7\n", Options: Options{Radios: NR}, want: "2/300 7", note: "of radios other than NR"},
		{text: crowd, want: "411/1 7"},
		{text: crowd, Options: Options{Radios: LTE | NR}, want: "411/1 7, gnb411/1 66051", note: "too large for LTE and NR"},

		{text: "RAT,enb_id,cell_id,tac\nNR,2,1,7\n", want: "radios: [nr] under inventory reads the NR rows"},
		{text: "gnb_id,nci,tac\n1644,6733825,7\n", want: "nci 6733825 is cell 411/1 of a gNB whose id has 22 bits, but gnb_id is 1644"},
		{text: "gnb_id,cell_id,tac\n5000000,1,7\n", want: "f:2:1: gnb_id 5000000 does not fit 22 bits"},
		{text: "gnb_id,id_bits,cell_id,tac\n1,21,1,7\n", want: `f:2:3: gnb_id_bits "21" is not a length from 22 to 32`},
		{text: "gnb_id,cell_id,tac\n1,1,16777216\n", want: "it runs from 0 to 16777215"},
		{text: "gnb_id,cell_id,tac\n1,1,7\n1,1,7\n", want: "f:3:1: cell 1/1 is listed twice"},
		{text: "gnb_id,id_bits,cell_id,tac\n1,22,1,7\n4,24,2,7\n", want: "own the same cell identities"},
	} {
		n, notes, err := parse("f", []byte(c.text), d, c.Options)
		if c.want[0] > '9' {
			assert.ErrorContains(t, err, c.want, c.text)
			continue
		}
		require.NoError(t, err, c.text)
		got := strings.NewReplacer("001-01/", "", " []", "", " {0 0}", "").Replace(strings.Join(describe(n), ", "))
		assert.Equal(t, c.want, got, c.text)
		assert.Contains(t, strings.Join(notes, "\n"), c.note)
	}
}
