package inventory

import (
	"regexp"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
)

// This file knows the rows of a table that are about its cells, and are none themselves.

var (
	// totalsLabel is a spreadsheet's or a database's label for a row of totals.
	totalsLabel = regexp.MustCompile(`(?i)^(\S+ )?(grand |sub-? ?)?(totals?|totale|totaal|sum|summe|somme|count|average|gesamt|gesamtergebnis|ergebnis|итого|合計|小計|総計|合计|总计|합계)($|[ :(])|^\(?\d[\d,]* (rows?|cells?|records?)\b`)
	// valueLike is a number, or a slip in one. A range such as 0-255 is not.
	valueLike = regexp.MustCompile(`^[-+]?[[:xdigit:]xXoOlI.,\s]*\d[[:xdigit:]xXoOlI.,+\s]*$|^#`)
)

// mostUnitsRows is how many rows below the header may describe its columns.
const mostUnitsRows = 3

// identifying are the columns without which a row is no cell.
var identifying = [...]column{colECI, colENB, colNCI, colGNB, colCell, colLocalCell, colTAC}

// sums are what a row of totals would have under the cells so far.
type sums struct{ tac, enb, eci uint64 }

func (s *sums) add(c *cells.Cell, node uint32) {
	s.tac, s.enb, s.eci = s.tac+uint64(c.TAC)+uint64(c.TAC5GS), s.enb+uint64(node), s.eci+uint64(c.ECGI.Cell)+uint64(c.NCI)
}

// isAside reports whether the current row holds units or totals, and counts it.
func (r *reader) isAside() bool {
	if tac, ok := shortDecimal(r.field(colTAC).text); ok && tac != r.sums.tac && (isDigits(r.field(colENB).text) || isDigits(r.field(colECI).text) || isDigits(r.field(colGNB).text)) {
		return false // as nearly every row
	}
	var given [columnCount]bool
	var value [columnCount]uint64
	numeric, labelled := true, false
	for _, c := range identifying {
		if text := r.field(c).text; !absent(text) {
			var err error
			if value[c], err = wholeNumber(text, r.layout.hex[c]); err != nil {
				numeric, labelled = false, labelled || totalsLabel.MatchString(text)
			}
			given[c] = true
		}
	}
	given[colENB], given[colECI] = given[colENB] || given[colGNB], given[colECI] || given[colNCI]
	value[colENB], value[colECI] = value[colENB]+value[colGNB], value[colECI]+value[colNCI]
	named := given[colECI] || given[colENB] || !r.layout.has(colENB) && !r.layout.has(colGNB) && given[colCell]
	whole := named && given[colTAC] && (given[colECI] || given[colCell] || given[colLocalCell])
	addsUp := len(r.cells) > 1 && value[colTAC] == r.sums.tac && (value[colENB] == r.sums.enb || value[colECI] == r.sums.eci)
	if whole && numeric && !addsUp {
		return false
	}
	// A site may be called Total, so a label elsewhere counts only in a row that has no identity, or that adds up.
	switch t := &r.table; {
	case labelled, (!named || addsUp) && slices.ContainsFunc(t.fields, func(f field) bool { return totalsLabel.MatchString(f.text) }):
		r.skipped[skipTotals].add(t.start)
	case len(r.cells) == 0 && len(r.problems) == 0 && r.skipped[skipUnits].rows < mostUnitsRows && r.isUnits():
		r.skipped[skipUnits].add(t.start)
		for c := range columnCount {
			r.layout.describe(c, r.field(c).text)
		}
	default:
		return false
	}
	return true
}

// isUnits reports whether nothing in the columns that are read could be a cell's value.
func (r *reader) isUnits() bool {
	for i, f := range r.table.fields {
		read := i < len(r.layout.roles) && r.layout.roles[i] != ""
		if read && (f.text == uncalculated || valueLike.MatchString(f.text) && !strings.Contains(f.text, "..")) {
			return false
		}
	}
	// A row that names its radio is a cell.
	return !otherRadio(r.field(colRadio).text) && !strings.EqualFold(r.field(colRadio).text, "LTE")
}
