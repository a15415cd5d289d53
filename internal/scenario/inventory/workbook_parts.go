package inventory

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
	"golang.org/x/net/html/charset"
)

// The library's row iterator takes damage for the end of a sheet, and knows nothing of merged
// cells or of formulas that have no value. Each would lose cells or values unseen, so the XML is
// walked once here as well.

// Limits on the elements of the parts that the library holds whole.
const (
	maxStringElements = 8_000_000
	maxOtherElements  = 1_000_000
)

// parts is what a workbook's archive holds beside its sheets' rows.
type parts struct {
	byName  map[string]*zip.File // by the name in lower case
	targets map[string]string    // the workbook's relationships, by id
	strings int                  // how many are shared
}

func checkParts(archive *zip.Reader) (p parts, err error) {
	p.byName, p.targets = map[string]*zip.File{}, map[string]string{}
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, maxUnzipped+1); size > maxUnzipped {
			return p, fmt.Errorf("unzipped, the workbook is over the limit of %d MiB; save the sheet as CSV", maxUnzipped>>20)
		}
		name := strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))
		if p.byName[name] != nil {
			return p, damaged(fmt.Errorf("it has %s twice", quote(name)))
		}
		p.byName[name] = f
	}
	if p.byName["xl/workbook.xml"] == nil {
		return p, errors.New("this is a zip archive, but no .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV")
	}
	for _, name := range []string{"[content_types].xml", "_rels/.rels", "xl/workbook.xml", "xl/_rels/workbook.xml.rels",
		"xl/sharedstrings.xml", "xl/styles.xml", "xl/calcchain.xml", "xl/theme/theme1.xml"} {
		elements, most := 0, maxOtherElements
		if name == "xl/sharedstrings.xml" || name == "xl/calcchain.xml" {
			most = maxStringElements
		}
		if err := walk(p.byName[name], func(t xml.Token) error {
			if e, ok := t.(xml.StartElement); !ok {
				return nil
			} else if e.Name.Local == "si" {
				p.strings++
			} else if name == "xl/_rels/workbook.xml.rels" {
				p.targets[attribute(e, "Id")] = attribute(e, "Target")
			}
			if elements++; elements > most {
				return fmt.Errorf("the workbook's %s is over the limit of %d elements; save the sheet as CSV", name, most)
			}
			return nil
		}); err != nil {
			return p, err
		}
	}
	return p, nil
}

// maxDepth is far more than any part nests.
const maxDepth = 64

// walk visits a part's tokens, if there is such a part. At its end the archive checks its CRC.
func walk(part *zip.File, visit func(xml.Token) error) error {
	if part == nil {
		return nil
	}
	in, err := part.Open()
	if err != nil {
		return damaged(err)
	}
	defer in.Close()
	d := xml.NewDecoder(in)
	d.CharsetReader = charset.NewReaderLabel
	for depth := 0; ; {
		t, err := d.Token()
		switch t.(type) {
		case xml.StartElement:
			if depth++; depth > maxDepth {
				err = fmt.Errorf("its elements nest over %d deep", maxDepth)
			}
		case xml.EndElement:
			depth--
		}
		if err == io.EOF {
			return nil
		} else if err != nil {
			return damaged(fmt.Errorf("%s: %w", part.Name, err))
		} else if err := visit(t); err != nil {
			return err
		}
	}
}

func attribute(e xml.StartElement, name string) string {
	if i := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); i >= 0 {
		return e.Attr[i].Value
	}
	return ""
}

// sheetExtras is what the row iterator does not tell, by row. Rows and columns count from 1.
type sheetExtras struct {
	merged       map[int][]merge
	uncalculated map[int][]int
}

// merge is a cell that is merged with those below it.
type merge struct{ column, lastRow int }

// survey checks the sheet with this relationship id.
func (p parts) survey(id string) (sheetExtras, error) {
	x := sheetExtras{map[int][]merge{}, map[int][]int{}}
	name, absolute := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(p.targets[id], `\`, "/")), "/")
	if !absolute {
		name = path.Join("xl", name)
	}
	if p.byName[name] == nil {
		return x, damaged(errors.New("its sheet is missing"))
	}
	var row, column int
	var kind, value, inside string
	var formula bool
	err := walk(p.byName[name], func(t xml.Token) (err error) {
		switch e := t.(type) {
		case xml.StartElement:
			switch inside = e.Name.Local; inside {
			case "row":
				before := row
				if row, err = strconv.Atoi(cmp.Or(attribute(e, "r"), strconv.Itoa(row+1))); err == nil && (row <= before || row > excelize.TotalRows) {
					err = fmt.Errorf("row %d follows row %d", row, before)
				}
				column = 0
			case "c":
				before := column
				if column++; attribute(e, "r") != "" {
					column, _, err = excelize.CellNameToCoordinates(attribute(e, "r"))
				}
				if err == nil && (column <= before || column > maxColumns) {
					err = fmt.Errorf("in row %d, column %d follows column %d", row, column, before)
				}
				kind, value, formula = attribute(e, "t"), "", false
			case "f":
				formula = true
			case "mergeCell":
				from, to, _ := strings.Cut(attribute(e, "ref"), ":")
				left, top, _ := excelize.CellNameToCoordinates(from)
				if _, bottom, _ := excelize.CellNameToCoordinates(to); left > 0 && top > 0 && bottom > top {
					x.merged[top] = append(x.merged[top], merge{left, bottom})
				}
			}
		case xml.CharData:
			if inside == "v" {
				value = strings.TrimSpace(string(e))
			}
		case xml.EndElement:
			switch inside = ""; {
			case e.Name.Local != "c":
			case formula && value == "" && kind != "str" && kind != "inlineStr":
				x.uncalculated[row] = append(x.uncalculated[row], column)
			case kind == "s" && value != "":
				if i, bad := strconv.Atoi(value); bad != nil || i < 0 || i >= p.strings {
					err = fmt.Errorf("row %d names a shared string that is not there", row)
				}
			}
		}
		if err != nil {
			return damaged(err)
		}
		return nil
	})
	return x, err
}
