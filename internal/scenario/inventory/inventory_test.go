package inventory

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/pws"
)

func plmn(s string) cells.PLMN {
	p, err := cells.ParsePLMN(s)
	if err != nil {
		panic(err)
	}
	return p
}

var lab = Defaults{PLMN: pws.Some(plmn("001-01"))}

// describe gives a line for each cell.
func describe(n interface{ ENBs() []cells.ENB }) (lines []string) {
	for _, e := range n.ENBs() {
		for j, c := range e.Cells {
			line := fmt.Sprintf("%s/%s %d %v", c.ECGI.PLMN, e.Label(j), e.AreaCode(j), c.EAIs)
			if c.Located {
				line += fmt.Sprintf(" %v", c.Position)
			}
			lines = append(lines, line)
		}
	}
	return lines
}

const (
	header    = "enb_id,cell_id,tac,eais\n"
	plainFile = header + "411,1,7,130001 01000a\n411,2,8,\n1412,1,7,1e0500\n"
)

var savedForms = map[string]string{
	"plain":             plainFile,
	"mark and CRLF":     "\ufeff" + strings.ReplaceAll(plainFile, "\n", "\r\n"),
	"no last line end":  strings.TrimSpace(plainFile),
	"semicolons":        strings.ReplaceAll(plainFile, ",", ";"),
	"tabs":              strings.ReplaceAll(plainFile, ",", "\t"),
	"sep line":          "sep=:\n" + strings.ReplaceAll(plainFile, ",", ":"),
	"spaces":            strings.ReplaceAll(plainFile, ",", "\u00a0, "),
	"title":             "Cell, TAC; and EAI plan\n\"draft\n,,,\n" + plainFile,
	"blank rows":        strings.ReplaceAll(plainFile, "\n", ",,\n\n,,,,\n"),
	"comments":          "# enb_id and more\n" + plainFile + "#413,1,7,\n# the end\n",
	"joined files":      header + "411,1,7,130001 01000a\n" + header + "411,2,8\n1412,1,7,1e0500\n",
	"any order":         "Emergency Area IDs,Site,T.A.C.,Cell-ID,eNB ID\n1E0500,#3,7,1,1412\nNULL,b,8,2,411\n130001;01000A,c,7,1,411\n",
	"quotes":            "\"enb_id\",\"cell_id\",name,tac,eais\n\"411\",1,\"a,\n\"\"b\"\"\",7,\"130001,01000a\"\n411,2,5\" mast,8,\"\"\n1412,1,, \"7\" ,1e0500\n",
	"hex":               "enb_id,cell_id,tac,eais\n0x19B,0x1,007,0x130001 0x1000a\n0X19b,2,8,\n0x584,1,7,1e0500\n",
	"hex column":        "eNB ID (hex),cell_id,tac,TAC_HEX,eais\n19B,1,7,7,130001 01000a\n0x19b,2,8,8,\n584,1,7,7,1e0500\n",
	"spreadsheet marks": "enb_id;cell_id;tac;eais\n411.0;1,00;'7;130001.0 01000a\n411;2;8;\n1.412;1;7;=\"1e0500\"\n",
	"exact exponents":   "enb_id,cell_id,tac,eais\n4.11e+02,1.000e+00,7,130001 01000a\n411,2,8,\n1.41200E+03,1,7,1e0500\n",
	"full width":        header + "４１１,１,７,１３０００１　01000a\n411,2,8,\n1412,1,7,1e0500\n",
	"other radios":      "RAT,enb_id,cell_id,tac,eais\nGSM900,,5,,\nLTE 800,411,1,7,130001 01000a\n4G,411,2,8,\n,1412,1,7,1e0500\n",
	"eci":               "ECI,tac,eais\n105217,7,130001 01000a\n105218,8,\n361473,7,1e0500\n",
	"eci as cell_id":    "enb_id,cell_id,local_cell_id,tac,eais\n411,105217,1,7,130001 01000a\n411,2,2,8,\n1412,,1,7,1e0500\n",
	"ECellID":           "PCI,ECellID,tac,EAI ID\n5,105217,7,130001 01000a\n6,105218,8,\n7,361473,7,1e0500\n",
	"ECellID and eNB":   "enb,ECellID,tac,eais\n411,105217,7,130001 01000a\n411,2,8,\n1412,1,7,1e0500\n",
	"cellid":            "cellid,tac,eais\n105217,7,130001 01000a\n105218,8,\n361473,7,1e0500\n",
	"idle stand-ins":    "ECellID,enb_id,cell_id,tac,eais,EAI ID\nx,411,1,7,130001 01000a,1\ny,411,2,8,,2\nz,1412,1,7,1e0500,3\n",
	"units":             header + "(id),0-255,0..65535,6 hex digits\nrequired,integer,-,\n" + plainFile[len(header):],
	"units of hex":      header + "hex,dec,dec,\n19B,1,7,130001 01000a\n19B,2,8,\n584,1,7,1e0500\n",
	"totals":            header + "411,1,7,130001 01000a\n411,2,8,\n411 Total,2\n1412,1,7,1e0500\nGrand Total,4,22,\n合計,3\n(3 rows)\n",
	"totals beside":     "site," + header + "Total,411,1,7,130001 01000a\nTotal Nord,411,2,8,\nb,1412,1,7,1e0500\nTotal,2234,4,22\nCount:,,3\n",
	"Windows-1252":      "R\xe9seau\n" + plainFile,
}

func TestReadsFilesAsPeopleSaveThem(t *testing.T) {
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(plainFile)
	require.NoError(t, err)
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	_, err = z.Write([]byte(plainFile))
	require.NoError(t, err)
	require.NoError(t, z.Close())
	for _, forms := range []map[string]string{savedForms, {"UTF-16": wide, "gzip": zipped.String()}} {
		for name, text := range forms {
			t.Run(name, func(t *testing.T) {
				path := filepath.Join(t.TempDir(), "cells.csv")
				require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
				n, _, err := Read(path, lab, Options{})
				require.NoError(t, err)
				assert.Equal(t, []string{"001-01/411/1 7 [130001 01000a]", "001-01/411/2 8 []", "001-01/1412/1 7 [1e0500]"}, describe(n))
			})
		}
	}
}

func TestRowOrderDoesNotMatter(t *testing.T) {
	var rows []string
	for i := range 5000 {
		rows = append(rows, fmt.Sprintf("%s,%d,%d,%d,%06x\n", []string{"262-01", "001-001"}[i%2], i/6, i%6, i, i))
	}
	read := func() []string {
		n, _, err := parse("f", []byte("plmn,"+header+strings.Join(rows, "")), Defaults{}, Options{})
		require.NoError(t, err)
		return describe(n)
	}
	want := read()
	require.Len(t, want, len(rows))
	assert.Contains(t, want, "001-001/833/1 4999 [001387]")
	testtool.Rand(1, 2).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	assert.Equal(t, want, read())
}

const crowdSourced = `GSM,262,2,801,86355,0,13.28,52.52,902,1,1,100,100,0
LTE,262,2,41,105217,,13.4,52.5,1000,3,1,100,300,0
LTE,262,2,40,105217,,13.3,52.4,1000,3,1,100,200,0
UMTS,262,3,801,86355,0,13.28,52.52,902,1,1,100,100,0
LTE,262,2,41,2147483647,,13.4,52.5,1000,3,1,100,300,0
LTE,262,1,9,105218,-1,-0.5,51,1000,3,1,100,300,0
`

func TestOpenCelliD(t *testing.T) {
	n, notes, err := parse("f", []byte(crowdSourced), Defaults{}, Options{Only: []cells.PLMN{plmn("262-02")}})
	require.NoError(t, err)
	assert.Equal(t, []string{"262-02/411/1 41 [] {52.5 13.4}"}, describe(n))
	assert.Equal(t, []string{
		`f: columns used: radio, mcc, "net" as mnc, "area" as tac, "cell" as eci, lon, lat, updated; ignored: "unit", "range", "samples", "changeable", "created"`,
		"f: skipped 2 rows of radios other than LTE, the first on line 1",
		"f: skipped 1 row of operators that are not listed in only, on line 6",
		"f: skipped 1 row with a cell identity or TAC too large for LTE, on line 5",
		"f: skipped 1 row for cells that have a newer row, on line 3",
	}, notes)

	n, _, err = parse("f", []byte(strings.Join(openCelliD, ",")+",averageSignal\n"+crowdSourced), Defaults{}, Options{MNCLength: 2})
	require.NoError(t, err)
	assert.Equal(t, []string{"262-01/411/2 9 [] {51 -0.5}", "262-02/411/1 41 [] {52.5 13.4}"}, describe(n))
}

func TestWhatSettlesAValue(t *testing.T) {
	const operators = "mcc,mnc,eci,tac\n"
	for name, c := range map[string]struct {
		text    string
		options Options
		want    string
	}{
		"network's PLMN":    {operators + "1,1,257,7", Options{}, "001-01/1/1 7 []"},
		"mnc_length":        {operators + "310,26,257,7", Options{MNCLength: 3}, "310-026/1/1 7 []"},
		"only":              {operators + "310,26,257,7\n262,1,257,7", Options{Only: []cells.PLMN{plmn("310-026")}}, "310-026/1/1 7 []"},
		"a leading zero":    {operators + "1,001,257,7", Options{MNCLength: 2}, "001-001/1/1 7 []"},
		"three digits":      {operators + "310,260,257,7", Options{MNCLength: 2}, "310-260/1/1 7 []"},
		"plmn column":       {"plmn,mcc,mnc,eci,tac\n310026,310,26,257,7", Options{}, "310-026/1/1 7 []"},
		"pad_eais":          {header + "1,1,7,10006 a", Options{PadEAIs: true}, "001-01/1/1 7 [010006 00000a]"},
		"enb_kind":          {"eci,enb_id,tac\n1025,1,7", Options{Kind: cells.ShortMacro}, "001-01/1/1 7 []"},
		"a planning export": {"MCC;MNC;MNC length;ECI;eNB ID;Local Cell ID;TAC;Cell name;Latitude (°);Longitude (°)\n310;26;3;105217;411;1;7;Nord, 1;40,5;-74,25", Options{MNCLength: 2}, "310-026/411/1 7 [] {40.5 -74.25}"},
	} {
		n, _, err := parse("f", []byte(c.text), lab, c.options)
		require.NoError(t, err, name)
		assert.Equal(t, []string{c.want}, describe(n), name)
	}
}

func TestDefaults(t *testing.T) {
	d, radio := lab, cells.DefaultRadio()
	d.Radio, d.SFNOffset = &radio, func(e cells.CGI) cells.SFN { return cells.SFN(e.ECGI().Cell) }
	n, notes, err := parse("f", []byte("enb_id,cell_id,tac,sfn_offset,eias\n1,1,7,0\n1,2,7,\n"), d, Options{})
	require.NoError(t, err)
	got := n.ENBs()[0].Cells
	assert.Equal(t, []cells.SFN{0, 258}, []cells.SFN{got[0].SFNOffset, got[1].SFNOffset})
	assert.Same(t, &radio, got[0].Radio)
	assert.Equal(t, []string{`f: columns used: enb_id, cell_id, tac, sfn_offset; ignored: "eias"`, `f: the column "eias" is ignored; is it meant to be eais?`}, notes)
}

var mistakes = []struct{ text, want string }{
	{"", "f: the file is empty"},
	{header, "f: the inventory has no cell"},
	{"PK\x03\x04", "f: the workbook is damaged or cut short"},
	{"411,1,7,130001", "f:1:1: no header"},
	{"411,1,7\n" + header + "1,1,1", "f:1:1: this looks like a cell"},
	{"enb_di,cell_id,tac\n1,1,1", `f:1:1: the header has no enb_id column; is "enb_di" meant`},
	{"PCI,lcid,tac\n1,1,1", "f:1:1: the header has no enb_id column; add one"},
	{"enb_id,PCI,tac\n1,1,1", "f:1:1: the header has no cell_id column; add one"},
	{"enb_id,PCellID,tac\n1,1,1", "f:1:1: the header has no cell_id column; add one"},
	{"gNB ID,local_cell_id,tac\n1,16384,1\n2,16384,1", "f:3:3: local_cell_id 16384 is too large; the cells of a gNB whose id has 22 bits run from 0 to 16383"},
	{"eci,LAC\n1,1", "f:1:1: the header has no tac column; add one"},
	{"eci,tca\n1,1", `f:1:1: the header has no tac column; is "tca" meant`},
	{"cell_id,tac\n3,1", "f:2:1: cell_id 3 is too small for a whole cell identity"},
	{"site," + header + "a,411,1,7\nTotal,411,2,", "f:3:1: the row has no tac"},
	{"eci,tac\n1,1\nid,2", `f:3:1: eci "id" is not a whole number`},
	{"\xd0\xcf\x11\xe0", "f: this is an .xls workbook, or one with a password"},
	{"eci,tac,TAC\n1,1,1", `f:1:9: the columns "tac" and "TAC" mean the same`},
	{"eci,tac,lat\n1,1,1", "f:1:1: the header has no lon column"},
	{header + "411,1,7,10006", "f:2:9: EAI \"10006\" has fewer than six hex digits, as when a spreadsheet drops leading zeros; if it is 010006, write that or set pad_eais: true"},
	{header + "411,1,7,1.00E+05", `f:2:9: EAI "1.00E+05" has been turned into an exponent`},
	{header + "411,1,7,\"130,001\"", `f:2:9: "130,001" is not an EAI`},
	{header + "411,1,7,130.000", `f:2:9: "130.000" is not an EAI`},
	{header + "411,1,7,130001,130002", "f:2:16: the row has 5 fields and the header 4"},
	{header + "412,1,7\n411,1,7,130001 130001", "f:3:1: cell 411/1: emergency area 130001 is repeated"},
	{header + "411,1,7\n\n411,1,8", "f:4:1: cell 411/1 is listed twice, first on line 2"},
	{header + "19B,1,7", `f:2:1: enb_id "19B" is not a whole number`},
	{header + "#N/A,1,7", `f:2:1: enb_id "#N/A" is not a whole number`},
	{header + "1.000,1,7", `f:2:1: enb_id "1.000" may have decimals or a thousands separator`},
	{header + "1.05E+06,1,7", `f:2:1: enb_id "1.05E+06" has been rounded`},
	{header + "4.115e+02,1,7", `f:2:1: enb_id "4.115e+02" is not a whole number`},
	{"radio,mcc,net,area,cell\nGMS,1,1,1,1", `f:2:1: radio "GMS" is not one of OpenCelliD's`},
	{header + "1048576,1,7", "f:2:1: enb_id 1048576 does not fit the 20 bits of a macro eNB"},
	{header + "411,256,7", "f:2:5: cell_id 256 is too large"},
	{header + "411,,7", "f:2:5: the row has no cell_id"},
	{header + "411,1", "f:2:1: the row has no tac"},
	{header + "411,1,65536", "f:2:7: tac 65536 is too large"},
	{header + "411,1,7,\"130001\n412,1,7", "f:2:9: this quote is never closed"},
	{"name,eci,tac\n東京,1,x", `f:2:6: tac "x"`},
	{"eci,enb_id,tac\n1025,1,7", "f:2:1: eci 1025 is cell 4/1 of a macro eNB, but enb_id is 1; correct one of them, or set enb_kind"},
	{"eci,local_cell_id,tac\n257,2,7", "f:2:5: local_cell_id 2 disagrees with eci"},
	{"mcc,mnc,eci,tac\n262,2,1,7\n262,2,2,7", `f:2:5: mnc "2" may have lost leading zeros, so the PLMN of this row and those like it is 262-02 or 262-002; under inventory, set mnc_length`},
	{"mcc,mnc,mnc_length,eci,tac\n310,260,2,1,7", `f:2:9: mnc_length "2" does not suit mnc 260`},
	{"plmn,eci,tac\nJan-01,1,7", `f:2:1: plmn "Jan-01" is not a PLMN`},
	{"plmn,mcc,mnc,eci,tac\n262-01,262,2,1,7", "f:2:1: plmn 262-01 disagrees"},
	{"eci,tac,lat,lon\n1,7,139.7,35.6", `f:2:5: lat "139.7" is not on the globe`},
	{"eci,tac,lat,lon\n1,7,35.6,", "f:2:1: the row has no lon"},
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		n, _, err := parse("f", []byte(c.text), lab, Options{})
		var problems diag.Problems
		if assert.ErrorAs(t, err, &problems, c.want) {
			assert.Len(t, problems, 1, c.want)
			assert.ErrorContains(t, err, c.want)
		}
		assert.Nil(t, n)
	}
}

func TestAllMistakesComeInOneRun(t *testing.T) {
	_, _, err := parse("f", []byte(header+"1,1,x,12\n1,1,7\n2,1,7,000001 000001\n"), lab, Options{})
	var problems diag.Problems
	require.ErrorAs(t, err, &problems)
	var places []string
	for _, p := range problems {
		places = append(places, p.Place.String()+" "+p.Source)
	}
	assert.Equal(t, []string{"f:2:5 1,1,x,12", "f:2:7 1,1,x,12", "f:3:1 1,1,7", "f:4:1 2,1,7,000001 000001"}, places)
}

func TestRefusals(t *testing.T) {
	refusal := func(d Defaults, o Options) error {
		_, _, err := parse("f", []byte(plainFile), d, o)
		return err
	}
	assert.NoError(t, refusal(Defaults{PLMN: lab.PLMN, MaxCells: 3}, Options{}))
	assert.ErrorContains(t, refusal(Defaults{PLMN: lab.PLMN, MaxCells: 2}, Options{}), "f:4:1: the inventory has over 2 cells")
	assert.ErrorContains(t, refusal(Defaults{}, Options{}), "f:1:1: the header has no plmn column")
	assert.ErrorContains(t, refusal(lab, Options{MNCLength: 4}), "mnc_length is 4")
	assert.ErrorContains(t, refusal(lab, Options{Only: []cells.PLMN{plmn("001-001")}}), "no LTE cell is of an operator listed in only")
	path := filepath.Join(t.TempDir(), "missing.csv")
	_, _, err := Read(path, lab, Options{})
	assert.EqualError(t, err, path+": no such file")
}

func FuzzRead(f *testing.F) {
	f.Add([]byte(crowdSourced), uint8(8))
	f.Add([]byte("eci;tac;lat;lon;radius;azimuth;hbw;wkt\n257;1;1;1;1,500.0 m;5;60;MULTIPOLYGON(((1 2,3 2,3 4)))\n258;1;;;;;;{\"type\":\"Polygon\",\"coordinates\":[[[1,2],[3,2],[3,4]]]}"), uint8(0))
	for _, text := range savedForms {
		f.Add([]byte(text), uint8(0))
	}
	for _, c := range mistakes {
		f.Add([]byte(c.text), uint8(0))
	}
	f.Fuzz(func(t *testing.T, data []byte, bits uint8) {
		testtool.InProportion(t, len(data))
		o := Options{Kind: cells.ENBKind(bits & 3), PadEAIs: bits&4 != 0, MNCLength: int(bits >> 3 & 1 * 2)}
		n, _, err := parse("f", data, lab, o)
		if err != nil {
			require.IsType(t, diag.Problems{}, err)
			require.NotContains(t, err.Error(), "\x1b")
			return
		}
		// Written out plainly, the network reads the same.
		text := "plmn,eci,nci,gnb_id_bits,tac,eais,lat,lon\n"
		for _, e := range n.ENBs() {
			for i, c := range e.Cells {
				id := fmt.Sprintf("%d,,", c.ECGI.Cell)
				if c.NR {
					id = fmt.Sprintf(",%d,%d", c.NCI, e.NG.GNB.Bits)
				}
				text += fmt.Sprintf("%s,%s,%d,%s", c.ECGI.PLMN, id, e.AreaCode(i), strings.Trim(fmt.Sprint(c.EAIs), "[]"))
				if c.Located {
					text += fmt.Sprintf(",%v,%v", c.Position.Lat, c.Position.Lon)
				}
				text += "\n"
			}
		}
		again, _, err := parse("f", []byte(text), Defaults{}, Options{Kind: o.Kind})
		require.NoError(t, err)
		require.Equal(t, describe(n), describe(again))
	})
}

func BenchmarkReadMillionCells(b *testing.B) {
	const count = 1_000_002
	for _, order := range []struct {
		name   string
		stride int
	}{{"sorted", 1}, {"shuffled", 611_953}} {
		b.Run(order.name, func(b *testing.B) {
			text := []byte(header)
			for row := range count {
				i := row * order.stride % count
				text = fmt.Appendf(text, "%d,%d,%d,%06x\n", i/3+1, i%3+1, i/600+1, i/6000+1)
			}
			path := filepath.Join(b.TempDir(), "cells.csv")
			require.NoError(b, os.WriteFile(path, text, 0o600))
			b.ReportAllocs()
			for b.Loop() {
				n, _, err := Read(path, lab, Options{})
				require.NoError(b, err)
				require.Equal(b, count, n.Cells())
			}
		})
	}
}
