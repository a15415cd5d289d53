package inventory

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/xuri/excelize/v2"

	"github.com/enbsim/enbsim/internal/files/words"
)

// Limits of a workbook.
const (
	maxUnzipped = 1 << 30 // also of a sheet's values, as text
	maxSheets   = 256
)

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

var errOLE = errors.New("this is an .xls workbook, or one with a password; save it as .xlsx with no password, or as CSV")

func isOLE(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// workbook is an .xlsx file. A sheet becomes text with a line for each row and tabs between
// the values, so that all that follows is the same as for CSV.
type workbook struct {
	*excelize.File
	parts
}

// Sheets spares those who read one workbook many times, and perhaps at once, all but the first unpacking.
type Sheets struct{ opened sync.Map }

func (s *Sheets) open(r *reader, data []byte) error {
	if s == nil {
		return r.openWorkbook(data)
	}
	key := fmt.Sprintf("%q %q %q", r.path, r.options.Sheet, r.options.Ignore)
	once, _ := s.opened.LoadOrStore(key, sync.OnceValues(func() (*reader, error) {
		first := newReader(r.path, r.defaults, r.options)
		return first, first.openWorkbook(data)
	}))
	first, err := once.(func() (*reader, error))()
	r.sheet, r.text, r.filled, r.notes = first.sheet, first.text, first.filled, slices.Clone(first.notes)
	return err
}

// openWorkbook makes the text that of the sheet with the cells.
func (r *reader) openWorkbook(data []byte) (err error) {
	defer func() {
		// The library trusts indexes that it reads from the file.
		if p := recover(); p != nil {
			err = damaged(fmt.Errorf("%v", p))
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	var w workbook
	if w.parts, err = checkParts(archive); err != nil {
		return err
	}
	// With equal limits, nothing goes to a temporary file.
	w.File, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnzipped, UnzipXMLSizeLimit: maxUnzipped})
	if err != nil {
		return damaged(err)
	}
	defer w.Close()
	w.dropFormats()
	name, err := r.chooseSheet(w)
	if err != nil {
		return err
	}
	var extras sheetExtras
	for _, sheet := range w.WorkBook.Sheets.Sheet {
		if sheet.Name == name {
			if extras, err = w.survey(sheet.ID); err != nil {
				return err
			}
		}
	}
	r.sheet = name
	r.text, r.filled, err = w.text(name, extras, -1)
	return err
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); open it and save it again", err)
}

var (
	padded   = regexp.MustCompile(`^00+$`)
	literals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
)

// dropFormats leaves only the number formats that give back leading zeros, and those that show a
// value to be a date. Any other would round it, or add to it.
func (w workbook) dropFormats() {
	if w.Styles == nil || w.Styles.CellXfs == nil {
		return
	}
	const none = -1
	codes := map[int]string{}
	if w.Styles.NumFmts != nil {
		for _, f := range w.Styles.NumFmts.NumFmt {
			codes[f.NumFmtID] = f.FormatCode
		}
	}
	for i := range w.Styles.CellXfs.Xf {
		xf := &w.Styles.CellXfs.Xf[i]
		id := 0
		if xf.NumFmtID != nil {
			id = *xf.NumFmtID
		}
		switch code, custom := codes[id]; {
		case padded.MatchString(code):
		case custom && strings.ContainsAny(literals.ReplaceAllString(code, ""), "ymdhsYMDHS"),
			// ECMA-376 part 1, 18.8.30.
			!custom && (id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58):
			xf.NumFmtID = new(15) // d-mmm-yy, which reads as no number
		default:
			xf.NumFmtID = new(none)
		}
	}
}

// chooseSheet returns the sheet that the options name, or else the only one that is shown and lists cells.
func (r *reader) chooseSheet(w workbook) (string, error) {
	all := w.GetSheetList()
	quoted := func(names []string) string {
		var list []string
		for _, name := range names {
			list = append(list, quote(name))
		}
		return words.Brief(list, 12)
	}
	switch named := slices.IndexFunc(all, func(name string) bool { return strings.EqualFold(name, r.options.Sheet) }); {
	case len(all) == 0:
		return "", damaged(errors.New("it has no sheet"))
	case len(all) > maxSheets:
		return "", fmt.Errorf("the workbook has %d sheets, over the limit of %d", len(all), maxSheets)
	case named >= 0:
		return all[named], nil
	case r.options.Sheet != "":
		return "", fmt.Errorf("the workbook has no sheet %s; it has %s", quote(r.options.Sheet), quoted(all))
	case len(all) == 1:
		return all[0], nil
	}
	var good []string
	best, most := "", -1
	for _, name := range all {
		if shown, _ := w.GetSheetVisible(name); !shown {
			continue
		}
		trial := newReader(r.path, r.defaults, r.options)
		var err error
		if trial.text, _, err = w.text(name, sheetExtras{}, 2*headerLines); err != nil {
			return "", err
		}
		trial.sheet = name
		trial.findHeader()
		if l := &trial.layout; l.has(colTAC) && (l.has(colECI) || l.has(colCell) || l.has(colLocalCell)) {
			good = append(good, name)
		} else if l.known > most {
			best, most = name, l.known
		}
	}
	switch {
	case len(good) > 1:
		return "", fmt.Errorf("the sheets %s all list cells; name one with sheet under inventory", quoted(good))
	case len(good) == 1:
		best = good[0]
	case best == "":
		return "", fmt.Errorf("the sheets %s are all hidden; name one with sheet under inventory", quoted(all))
	}
	r.note("read the sheet %s, and not %s", quote(best), quoted(slices.DeleteFunc(all, func(name string) bool { return name == best })))
	return best, nil
}

// uncalculated stands for a formula that was saved with no value, and is no column's value.
const uncalculated = "(a formula with no saved value)"

var oneLine = strings.NewReplacer("\r", " ", "\n", " ", "\t", " ", `"`, `""`)

// text returns a sheet's first rows that are not blank, or with -1 all. filled counts the rows that took a value from a merged cell above.
func (w workbook) text(sheet string, extras sheetExtras, most int) (_ string, filled tally, err error) {
	rows, err := w.Rows(sheet)
	if err != nil {
		return "", filled, damaged(err)
	}
	defer rows.Close()
	type carried struct {
		value string
		until int
	}
	var text strings.Builder
	above := map[int]carried{} // by column
	for n := 1; most != 0 && rows.Next(); n++ {
		values, err := rows.Columns()
		if err != nil {
			return "", filled, damaged(err)
		}
		set := func(column int, value string) {
			values = append(values, make([]string, max(0, column-len(values)))...)
			values[column-1] = value
		}
		for _, column := range extras.uncalculated[n] {
			set(column, uncalculated)
		}
		if len(above) > 0 {
			filled.add(text.Len())
		}
		for column, c := range above {
			if set(column, c.value); c.until == n {
				delete(above, column)
			}
		}
		for _, m := range extras.merged[n] {
			if m.column <= len(values) && values[m.column-1] != "" {
				above[m.column] = carried{values[m.column-1], m.lastRow}
			}
		}
		for i, value := range values {
			if i > 0 {
				text.WriteByte('\t')
			}
			if strings.ContainsAny(value, "\r\n\t\"") {
				value = `"` + oneLine.Replace(value) + `"`
			}
			if text.WriteString(value); text.Len() > maxUnzipped {
				return "", filled, fmt.Errorf("the values of the sheet %s are over the limit of %d MiB", quote(sheet), maxUnzipped>>20)
			}
		}
		if text.WriteByte('\n'); len(values) > 0 {
			most--
		}
	}
	if err := rows.Error(); err != nil {
		return "", filled, damaged(err)
	}
	return text.String(), filled, nil
}

// cellAt returns the column of the value at this offset in a line of a sheet's text, and its name, as in C5.
func cellAt(before string, row int) (column int, name string) {
	column = strings.Count(before, "\t") + 1
	name, _ = excelize.CoordinatesToCellName(column, row)
	return column, name
}
