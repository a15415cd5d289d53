package inventory

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func geocodesOf(t *testing.T, text string) (*Geocodes, string, error) {
	n, _, err := parse("cells.csv", []byte("plmn,enb_id,cell_id,tac,eais\n001-01,1,1,7,130001\n001-01,1,2,7,\n001-01,1,3,8,\n001-01,1,4,8,\n"), Defaults{}, Options{})
	require.NoError(t, err)
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("g.csv", []byte(text), 0o600))
	g, notes, err := ReadGeocodes("g.csv", n.Network)
	return g, strings.Join(notes, "\n"), err
}

func TestGeocodesAreFound(t *testing.T) {
	g, notes, err := geocodesOf(t, "\ufeffCounties\r\n\r\nName;Cell;Geocode;valueName\r\nA;1/1;006037;\r\nB;1/2;106001;SAME\r\n# gone\r\nC;1/3;41003;\r\n"+
		"Name;Cell;Geocode;valueName\r\nD;\"1/4, 1/9\";caz041;UGC\r\nE;1/1;CAZ041;\r\n")
	require.NoError(t, err)
	assert.Contains(t, notes, "skipped 1 value that the network lacks, the first in line 9: the network has no cell 1/9")
	for _, c := range []struct {
		scheme, code, want string
		match              Match
	}{
		{"SAME", "006037", "1", Exact}, {"SAME", "306037", "1", Exact}, {"SAME", "006001", "2", Exact}, {"SAME", "206001", "", NoMatch},
		{"same", "006000", "12", Exact}, {"SAME", "000000", "123", Unpadded}, {"FIPS6", "006001", "", NoMatch},
		{"other", "006000", "", NoMatch}, {"other", "041003", "3", Unpadded}, {"UGC", "CAZ041", "41", Exact}, {"", "caz041", "1", Exact},
	} {
		list, match := g.Find(c.scheme, c.code)
		got := ""
		for _, id := range list.Cells {
			got += fmt.Sprint(uint8(id.Cell))
		}
		assert.Equal(t, c.want, got, c)
		assert.Equal(t, c.match, match, c)
	}
}

func TestMistakesInGeocodes(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "g.csv: no header",
		"geocode,name\nA,B":            "g.csv: no header",
		"geocode,cell,cell":            `g.csv:1:14: the column "cell" is there twice`,
		"geocode,cell":                 "the table has no rows",
		"geocode,cell\nA,02-Jan":       `g.csv:2:3: "02-Jan" is not a cell`,
		"geocode,cell\nA,":             `g.csv:2:1: the geocode "A" has no cell`,
		"geocode,cell\n,1/1":           "g.csv:2:1: this row has no geocode",
		"geocode,cell\n8.09E+08,1/1":   "rounded to an exponent",
		"geocode,cell\nA,\"1/1":        "g.csv:2:3: this quote is never closed",
		"geocode,tai\nA,7":             `g.csv:2:3: "7" is not a TAI`,
		"geocode,eai\nA,1306":          "g.csv:2:3: ",
		"geocode,tai\nA,001-01/9":      "g.csv:2:3: no row names a cell of the network: no cell is in 001-01/9",
		"PK\x03\x04 and more of a zip": "this is a workbook",
	} {
		_, _, err := geocodesOf(t, text)
		assert.ErrorContains(t, err, want)
	}
}
