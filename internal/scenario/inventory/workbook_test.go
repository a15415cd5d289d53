package inventory

import (
	"archive/zip"
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/files/diag"
)

// The workbooks are written out here, so that the library does not read only its own work.

const spreadsheetML = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`

// Styles 1 to 5 are 0.0, #,##0, 000000, and two dates.
const styles = `<styleSheet ` + spreadsheetML + `><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; deg&quot;"/><numFmt numFmtId="165" formatCode="000000"/>` +
	`<numFmt numFmtId="166" formatCode="yyymm"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="3"/><xf numFmtId="165"/><xf numFmtId="17"/><xf numFmtId="166"/></cellXfs></styleSheet>`

// rows writes each line as a row. A value is a number, 'text, or a whole element.
func rows(lines ...string) string {
	var out strings.Builder
	for _, line := range lines {
		out.WriteString("<row>")
		for value := range strings.SplitSeq(line, "|") {
			switch text, isText := strings.CutPrefix(value, "'"); {
			case isText:
				value = `<c t="inlineStr"><is><t>` + text + `</t></is></c>`
			case value == "":
				value = "<c/>"
			case value[0] != '<':
				value = "<c><v>" + value + "</v></c>"
			}
			out.WriteString(value)
		}
		out.WriteString("</row>")
	}
	return "<sheetData>" + out.String() + "</sheetData>"
}

// book has sheets called A, B and so on. One that begins with ! is hidden.
func book(sheets ...string) map[string]string {
	const relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	related := func(list string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">` + list + `</Relationships>`
	}
	parts := map[string]string{"xl/styles.xml": styles,
		"_rels/.rels":          related(`<Relationship Id="r" Type="` + relationships + `/officeDocument" Target="xl/workbook.xml"/>`),
		"xl/sharedStrings.xml": `<sst ` + spreadsheetML + `><si><r><t>1e0</t></r><r><t>500</t></r></si></sst>`}
	var list, targets string
	for i, sheet := range sheets {
		sheet, hidden := strings.CutPrefix(sheet, "!")
		list += fmt.Sprintf(`<sheet name="%c" sheetId="%d" state="%s" r:id="r%[2]d"/>`, 'A'+i, i+1, map[bool]string{false: "visible", true: "hidden"}[hidden])
		targets += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relationships)
		parts[fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1)] = `<worksheet ` + spreadsheetML + `>` + sheet + `</worksheet>`
	}
	parts["xl/workbook.xml"] = `<workbook ` + spreadsheetML + ` xmlns:r="` + relationships + `"><sheets>` + list + `</sheets></workbook>`
	parts["xl/_rels/workbook.xml.rels"] = related(targets)
	return parts
}

func zipped(t testing.TB, parts map[string]string) []byte {
	var out bytes.Buffer
	z := zip.NewWriter(&out)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		w, err := z.CreateHeader(&zip.FileHeader{Name: name})
		require.NoError(t, err)
		_, err = w.Write([]byte(parts[name]))
		require.NoError(t, err)
	}
	require.NoError(t, z.Close())
	return out.Bytes()
}

const headings = "'enb_id|'cell_id|'tac|'eais"

var (
	oneCell   = rows(headings, "411|1|7")
	otherCell = rows(headings, "412|1|7")
	readMe    = rows("'About this plan", "'tac|'the tracking area")
)

func TestWorkbooks(t *testing.T) {
	for name, c := range map[string]struct {
		sheets []string
		sheet  string
		want   []string
		note   string
	}{
		"numbers": {sheets: []string{rows(headings+"|'lat|'lon",
			`411.0|0.99999999999999989|1E+3|130001|<c s="1"><v>35.680000000000007</v></c>|-1.5E-2`,
			`<c s="2"><v>1.05E+5</v></c>|'02|<c><f>3+4</f><v>7</v></c>|<c s="3"><v>10006</v></c>`,
			`105000|3|7|<c s="3" t="s"><v>0</v></c>`)},
			want: []string{"001-01/411/1 1000 [130001] {35.68 -0.015}", "001-01/105000/2 7 [010006]", "001-01/105000/3 7 [1e0500]"}},
		"text": {sheets: []string{rows("'Plan", "", "|'eNB&#10;ID|'cell_id|'tac|'eais|'site", "|411|1|7|'130001&#10;130002|'&quot;a&#9;b|'check this")},
			want: []string{"001-01/411/1 7 [130001 130002]"}, note: "ignored values past the last heading in 1 row, on row 4"},
		"merged": {sheets: []string{rows(headings, "411|1|7|130001", "|2|7", "412|1|7") + `<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="D2:D3"/></mergeCells>`},
			want: []string{"001-01/411/1 7 [130001]", "001-01/411/2 7 [130001]", "001-01/412/1 7 []"}, note: "filled in 1 row from merged cells above, on row 3"},
		"the sheet with cells": {sheets: []string{readMe, "!" + otherCell, oneCell, ""}, want: []string{"001-01/411/1 7 []"}, note: `read the sheet "C", and not "A", "B", "D"`},
		"a named sheet":        {sheets: []string{oneCell, "!" + otherCell}, sheet: "b", want: []string{"001-01/412/1 7 []"}},
	} {
		n, notes, err := parse("f", zipped(t, book(c.sheets...)), lab, Options{Sheet: c.sheet})
		require.NoError(t, err, name)
		assert.Equal(t, c.want, describe(n), name)
		assert.Contains(t, strings.Join(notes, "\n"), c.note, name)
	}
}

func TestASheetIsUnpackedOnce(t *testing.T) {
	d := lab
	d.Sheets = new(Sheets)
	read := func(data []byte, sheet string) []string {
		n, _, err := parse("f", data, d, Options{Sheet: sheet})
		require.NoError(t, err)
		return describe(n)
	}
	data := zipped(t, book(oneCell, otherCell))
	assert.Equal(t, []string{"001-01/411/1 7 []"}, read(data, "A"))
	assert.Equal(t, []string{"001-01/412/1 7 []"}, read(data, "B"))
	assert.Equal(t, []string{"001-01/411/1 7 []"}, read(data[:10], "A"))
}

func TestWorkbookMistakes(t *testing.T) {
	of := func(sheets ...string) []byte { return zipped(t, book(sheets...)) }
	with := func(name, text string) []byte {
		parts := book(oneCell)
		parts[name] = text
		return zipped(t, parts)
	}
	var bomb bytes.Buffer
	z := zip.NewWriter(&bomb)
	_, err := z.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: maxUnzipped + 1})
	require.NoError(t, err)
	require.NoError(t, z.Close())
	for _, c := range []struct {
		data []byte
		want string
	}{
		{of(strings.Replace(rows(headings, "411|1|'x"), "</row><row>", `</row><row r="9">`, 1)), `f:9:3: A!C9: tac "x" is not a whole number`},
		{of(rows(headings, "1.412|1|7")), `A!A2: enb_id "1.412" is not a whole number`},
		{of(rows(headings, "411|1|7|10006")), "pad_eais"},
		{of(rows(headings, `411|1|7|<c t="e"><v>#N/A</v></c>`)), `"#N/A" is not an EAI`},
		{of(rows("'eci|'tac", "257|<c><f>3+4</f><v/></c>")), `A!B2: tac "(a formula with no saved value)"`},
		{of(rows("'eci|'tac|'plmn", `257|7|<c s="4"><v>36892</v></c>`)), `plmn "1-Jan-01" is not a PLMN`},
		{of(rows("'eci|'tac", `257|<c s="5"><v>36892</v></c>`)), `tac "1-Jan-01"`},
		{of(oneCell, otherCell), `the sheets "A", "B" all list cells; name one with sheet`},
		{of(readMe, rows("'enb_id|'cell_id", "1|1")), "B!A1: the header has no tac column"},
		{of(""), `the sheet "A" is empty`},
		{of(oneCell)[:500], "damaged or cut short"},
		{bytes.Replace(of(oneCell), []byte("411"), []byte("412"), 1), "checksum error"},
		{of(strings.Replace(rows(headings, "411|1|7", "412|1|7"), "412", "<", 1)), "XML syntax error"},
		{of(rows(headings, `411|1|7|<c t="s"><v>1</v></c>`)), "row 2 names a shared string that is not there"},
		{of(strings.ReplaceAll(oneCell, "<row>", `<row r="1">`)), "row 1 follows row 1"},
		{with("xl/_rels/workbook.xml.rels", ""), "its sheet is missing"},
		{with("xl/styles.xml", strings.Repeat("<a/>", maxOtherElements+1)), "over the limit of 1000000 elements"},
		{bomb.Bytes(), "unzipped, the workbook is over the limit of 1024 MiB"},
		{zipped(t, map[string]string{"content.xml": ""}), "a zip archive, but no .xlsx workbook"},
	} {
		_, _, err := parse("f", c.data, lab, Options{})
		assert.ErrorContains(t, err, c.want)
	}
	_, _, err = parse("f", of(oneCell), lab, Options{Sheet: "Cells"})
	assert.EqualError(t, err, `f: the workbook has no sheet "Cells"; it has "A"`)
}

func FuzzSheet(f *testing.F) {
	f.Add(oneCell)
	f.Add(rows(headings, `411|1|<c s="4"><f>1</f></c>|<c r="E2" t="s"><v>0</v></c>`, "|2|7") + `<mergeCells><mergeCell ref="A2:A3"/></mergeCells>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		if n, _, err := parse("f", zipped(t, book(sheet)), lab, Options{}); err != nil {
			require.IsType(t, diag.Problems{}, err)
			require.NotContains(t, err.Error(), "runtime error")
		} else {
			require.Positive(t, n.Cells())
		}
	})
}

func BenchmarkReadWorkbook(b *testing.B) {
	const count = 100_000
	lines := []string{headings}
	for i := range count {
		lines = append(lines, fmt.Sprintf("%d|%d|%d|'%06x", i/3+1, i%3+1, i/600+1, i/6000+1))
	}
	data := zipped(b, book(rows(lines...)))
	for b.Loop() {
		n, _, err := parse("f", data, lab, Options{})
		require.NoError(b, err)
		require.Equal(b, count, n.Cells())
	}
}
