package inventory

import (
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cells"
)

// skipReason is why a row that is no mistake gives no cell.
type skipReason uint8

const (
	skipRadio skipReason = iota
	skipOperator
	skipImpossible
	skipOlder
	skipComment
	skipUnits
	skipTotals
	skipReasons
)

var skipWords = [skipReasons]string{
	skipRadio:      "of radios other than LTE",
	skipOperator:   "of operators that are not listed in only",
	skipImpossible: "with a cell identity or TAC too large for LTE",
	skipOlder:      "for cells that have a newer row",
	skipComment:    "commented out with #",
	skipUnits:      "of units or descriptions below the header",
	skipTotals:     "of totals",
}

// tally counts rows, and keeps the offset of the first.
type tally struct {
	rows, first int
	example     string
}

func (t *tally) add(offset int) {
	if t.rows++; t.rows == 1 || offset < t.first {
		t.first = offset
	}
}

// shortestRow is the bytes of "1,1\n". It bounds what a file of blank lines can reserve.
const shortestRow = 4

func (r *reader) readRows() {
	limit := r.defaults.MaxCells
	// With only, few of the rows may be kept, so room is not reserved for all.
	if len(r.options.Only) == 0 {
		room := min(strings.Count(r.text, "\n"), len(r.text)/shortestRow)
		if r.layout.crowdSourced && r.layout.radios == LTE {
			room = min(room, strings.Count(r.text, "LTE"))
		}
		if limit > 0 {
			room = min(room, limit)
		}
		r.cells, r.offsets = make([]cells.Cell, 0, room), make([]int, 0, room)
	}
	for t := &r.table; t.more() && !r.full(); {
		if r.isComment(t.next) {
			r.skipped[skipComment].add(t.next)
			t.skipLine(t.next)
			continue
		}
		if at, err := t.scan(); err != nil {
			r.fail(at, "%v", err)
			continue
		}
		var c cells.Cell
		if len(t.fields) == 0 || r.isHeaderAgain() || r.isAside() || !r.readCell(&c) {
			continue
		}
		if limit > 0 && len(r.cells) == limit {
			r.fail(t.start, "the inventory has over %d cells, which is the limit; split it, or list the operators to keep in only", limit)
			return
		}
		r.cells, r.offsets = append(r.cells, c), append(r.offsets, t.start)
		r.sums.add(&c, r.nodeOf(&c).Value)
	}
}

// isComment reports whether the line at this offset is one. A spreadsheet's #N/A or #REF! is not,
// nor is a row whose first column is ignored and may hold anything.
func (r *reader) isComment(at int) bool {
	if r.text[at] != '#' {
		return false
	}
	line, _, _ := strings.Cut(r.text[at:], "\n")
	first, _, isRow := strings.Cut(line, string(r.table.separator))
	if !isRow {
		return true
	}
	if strings.HasPrefix(first, "#N/A") || strings.HasPrefix(first, "###") || strings.HasSuffix(first, "!") || strings.HasSuffix(first, "?") {
		return false
	}
	return slices.Contains(r.layout.index[:], 1) || strings.Count(line, string(r.table.separator)) < r.layout.index[colTAC]-1
}

// isHeaderAgain reports whether the row repeats the header, as where files were joined.
func (r *reader) isHeaderAgain() bool {
	return r.field(colTAC).text == r.layout.headings[r.layout.index[colTAC]-1].text &&
		slices.EqualFunc(r.table.fields, r.layout.headings, func(a, b field) bool { return a.text == b.text })
}

// field returns the current row's value in a column. It is empty if the file or the row has none.
func (r *reader) field(c column) field { return r.table.field(r.layout.index[c]) }

// number reads a column that must hold a whole number up to most.
func (r *reader) number(c column, most uint64) (uint64, bool) {
	f := r.field(c)
	n, err := wholeNumber(f.text, r.layout.hex[c])
	if r.sheet != "" && err == nil && strings.Count(f.text, ".") == 1 && grouped.MatchString(f.text) {
		err = errNotWhole // a workbook's numbers have no separators
	}
	switch {
	case err == nil && n <= most:
		return n, true
	case f.text == "":
		r.fail(f.at, "the row has no %s; every cell needs one", c)
	case err != nil:
		r.fail(f.at, "%s %s %v", c, quote(f.text), err)
	default:
		r.fail(f.at, "%s %d is too large; it runs from 0 to %d", c, n, most)
	}
	return 0, false
}

const maxTAC = 1<<16 - 1

// readCell reports whether the current row gives a cell. It reports each of the row's mistakes.
func (r *reader) readCell(c *cells.Cell) bool {
	t := &r.table
	if width := r.layout.width; len(t.fields) > width && r.sheet != "" {
		r.unheaded.add(t.start)
	} else if len(t.fields) > width {
		r.fail(t.fields[width].at, "the row has %d fields and the header %d; name every column, put spaces between EAIs, and quote a value that has %q in it", len(t.fields), width, t.separator)
		return false
	}
	by, mostTAC := r.lteNumbering(), uint64(maxTAC)
	switch r.radioOfRow() {
	case 0:
		return false
	case NR:
		by, mostTAC = r.nrNumbering(), uint64(cells.MaxTAC5GS)
	}
	op := r.operator()
	if op.verdict == unwanted {
		r.skipped[skipOperator].add(t.start)
		return false
	}
	if r.layout.crowdSourced && (r.over(by.whole, 1<<by.bits-1) || r.over(colTAC, mostTAC)) {
		r.skipped[skipImpossible].add(t.start)
		return false
	}
	id, identified := r.identity(by)
	tac, _ := r.number(colTAC, mostTAC)
	var radio Radio
	if by.nr {
		*c, radio = cells.NewNRCell(cells.NRCGI{PLMN: op.plmn, Cell: cells.NRCellIdentity(id)}, cells.TAC5GS(tac)), r.radio(&r.nrRadios, r.defaults.NR)
		if by.nodeBits != r.gnbBits() {
			r.ownBits[c.CGI()] = uint8(by.nodeBits)
		}
	} else {
		c.ECGI, c.TAC, radio = cells.ECGI{PLMN: op.plmn, Cell: cells.CellIdentity(id)}, cells.TAC(tac), r.radio(&r.radios, r.defaults.lte())
	}
	c.Radio = radio.Radio
	if f := r.field(colEAIs); !absent(f.text) {
		var err error
		if c.EAIs, err = r.eais.read(f.text, r.options.PadEAIs); err != nil {
			r.fail(f.at, "%v", err)
		}
	}
	if r.hasOwnOffset() {
		offset, _ := r.number(colSFNOffset, uint64(cells.MaxSFN))
		c.SFNOffset = cells.SFN(offset)
	} else if radio.SFNOffset != nil {
		c.SFNOffset = radio.SFNOffset(c.CGI())
	}
	if r.layout.has(colLat) {
		c.Position, c.Located = r.position()
	}
	if r.layout.has(colRadius) || r.layout.has(colCoverage) {
		r.footprint(c)
	}
	// A cell with other mistakes is kept, so that a repeat of it is found in the same run.
	return identified && op.verdict == wanted
}

func (r *reader) over(c column, most uint64) bool {
	n, err := wholeNumber(r.field(c).text, r.layout.hex[c])
	return err == nil && n > most
}

func (r *reader) position() (p cells.Position, located bool) {
	if absent(r.field(colLat).text) && absent(r.field(colLon).text) {
		return p, false
	}
	angle := func(c column, limit float64) float64 {
		f := r.field(c)
		v, err := degrees(f.text, limit)
		if absent(f.text) {
			r.fail(f.at, "the row has no %s; give both lat and lon, or neither", c)
		} else if err != nil {
			r.fail(f.at, "%s %s %v", c, quote(f.text), err)
		}
		return v
	}
	return cells.Position{Lat: angle(colLat, 90), Lon: angle(colLon, 180)}, true
}
