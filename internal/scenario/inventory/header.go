package inventory

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"github.com/enbsim/enbsim/internal/files/words"
)

// column is what a column means.
type column uint8

const (
	colENB column = iota
	colCell
	colLocalCell
	colECI
	colTAC
	colEAIs
	colPLMN
	colMCC
	colMNC
	colMNCLength
	colSFNOffset
	colLat
	colLon
	colRadio
	colUpdated
	columnCount
)

// spellings has each column's name, then its other headings as fold leaves them.
var spellings = [columnCount][]string{
	colENB:       {"enb_id", "enb", "enodeb", "enodebid", "enbidentity", "enodebidentity"},
	colCell:      {"cell_id", "cell", "cid", "ci"},
	colLocalCell: {"local_cell_id", "localcell", "lcid", "lcrid"},
	colECI:       {"eci", "cellidentity", "eutrancellidentity", "eutrancellidentifier"},
	colTAC:       {"tac", "trackingareacode", "trackingarea"},
	colEAIs:      {"eais", "eai", "eailist", "emergencyareaid", "emergencyareaids", "emergencyareaidlist", "emergencyarea", "emergencyareas"},
	colPLMN:      {"plmn", "plmnid", "plmnidentity", "mccmnc"},
	colMCC:       {"mcc", "mobilecountrycode"},
	colMNC:       {"mnc", "mobilenetworkcode"},
	colMNCLength: {"mnc_length", "mnclen", "mncdigits"},
	colSFNOffset: {"sfn_offset"},
	colLat:       {"lat", "latitude"},
	colLon:       {"lon", "long", "lng", "longitude"},
	colRadio:     {"radio", "rat", "technology", "tech"},
	colUpdated:   {"updated"},
}

func (c column) String() string { return spellings[c][0] }

// openCelliD is the header that OpenCelliD's files have, or leave out, up to the last column of use.
var openCelliD = strings.Split("radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated", ",")

// openCelliDNames mean these only when all three are there: elsewhere "area" is a region's name.
var openCelliDNames = map[string]column{"net": colMNC, "area": colTAC, "cell": colECI}

// fold reduces a heading to its letters and digits, without a unit or remark in brackets.
// hex reports whether it says that the values are in hex.
func fold(heading string) (name string, hex bool) {
	letters := func(s string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, s)
	}
	heading = width.Fold.String(heading)
	remark := ""
	if i := strings.IndexAny(heading, "(["); i > 0 {
		heading, remark = heading[:i], heading[i:]
	}
	name, hex = strings.CutSuffix(letters(heading), "hex")
	return name, hex || strings.Contains(letters(remark), "hex")
}

func meaning(name string) (column, bool) {
	for c, names := range spellings {
		if name == strings.ReplaceAll(names[0], "_", "") || slices.Contains(names[1:], name) {
			return column(c), true
		}
	}
	return 0, false
}

// layout says where each column is.
type layout struct {
	index        [columnCount]int // from 1; 0 if the file lacks it
	hex          [columnCount]bool
	headings     []field
	width        int // the most fields that a row may have
	known        int
	crowdSourced bool     // OpenCelliD's, where rows repeat and some are impossible
	repeated     [][2]int // places of two headings that mean the same
	unknown      []string
}

func (l *layout) has(c column) bool { return l.index[c] > 0 }

func layoutOf(headings []field) layout {
	l := layout{headings: slices.Clone(headings), width: len(headings)}
	names, hex := make([]string, len(headings)), make([]bool, len(headings))
	for i, h := range headings {
		names[i], hex[i] = fold(h.text)
	}
	l.crowdSourced = slices.Contains(names, "net") && slices.Contains(names, "area") && slices.Contains(names, "cell")
	for i, name := range names {
		c, ok := openCelliDNames[name]
		if !ok || !l.crowdSourced {
			c, ok = meaning(name)
		}
		switch {
		case !ok:
			l.unknown = append(l.unknown, headings[i].text)
		case !l.has(c):
			l.index[c], l.hex[c] = i+1, hex[i]
			l.known++
		case l.hex[c] != hex[i] || c == colUpdated:
			// The same value twice, in decimal and in hex.
		default:
			l.repeated = append(l.repeated, [2]int{l.index[c] - 1, i})
		}
	}
	return l
}

// The header is looked for in this many lines that are not blank, and this many bytes of each.
const (
	headerLines = 50
	headerBytes = 64 << 10
)

// findHeader chooses the separator and the layout, and leaves the table at the first row of data.
func (r *reader) findHeader() bool {
	separators := ",;\t|"
	var above []int // where the lines begin that were looked at
	var header int
	for next := 0; next < len(r.text) && len(above) < headerLines; {
		at := next
		line, _, _ := strings.Cut(r.text[at:], "\n")
		if next += len(line) + 1; strings.Trim(line, " \t,;|\"") == "" {
			continue
		}
		if s := strings.Trim(line, `"`); len(above) == 0 && len(s) > 4 && strings.EqualFold(s[:4], "sep=") && s[4] < 0x80 {
			separators = s[4:5]
			continue
		}
		for _, separator := range []byte(separators) {
			t := table{text: r.text[:min(len(r.text), at+headerBytes)], separator: separator, next: at}
			if _, err := t.scan(); err != nil {
				continue
			}
			var l layout
			if isOpenCelliDRow(t.fields) && r.layout.known < 3 {
				l, t.next = headerless(), at
			} else {
				l = layoutOf(t.fields)
			}
			if l.known > r.layout.known {
				r.layout, header = l, len(above)
				r.table = table{text: r.text, separator: separator, next: t.next}
			}
		}
		above = append(above, at)
	}
	switch {
	case len(above) == 0:
		r.fail(nowhere, "the file is empty; begin with the header enb_id,cell_id,tac,eais and give a row for each cell")
	case r.layout.known == 0:
		r.fail(above[0], "no header in the first %d lines; name the columns, as in enb_id,cell_id,tac,eais, with commas, semicolons or tabs between them", headerLines)
	default:
		r.checkTitle(above[:header])
		r.checkLayout(above[header])
	}
	return len(r.problems) == 0
}

func isOpenCelliDRow(fields []field) bool {
	if len(fields) < 8 || numbers(fields[1:5]) < 4 {
		return false
	}
	return strings.EqualFold(fields[0].text, "LTE") || otherRadio(fields[0].text)
}

func numbers(fields []field) (n int) {
	for _, f := range fields {
		if _, err := wholeNumber(f.text, false); err == nil {
			n++
		}
	}
	return n
}

func headerless() layout {
	headings := make([]field, len(openCelliD))
	for i, name := range openCelliD {
		headings[i].text = name
	}
	l := layoutOf(headings)
	l.width++ // averageSignal
	return l
}

// checkTitle makes sure that no cell is lost among the lines above the header.
func (r *reader) checkTitle(lines []int) {
	for _, at := range lines {
		t := table{text: r.text, separator: r.table.separator, next: at}
		if _, err := t.scan(); err == nil && numbers(t.fields) >= 3 && r.text[at] != '#' {
			r.fail(at, "this looks like a cell, but its columns have no names; put the header first, or in OpenCelliD's layout begin the row with its radio")
		}
	}
}

func (r *reader) checkLayout(at int) {
	l := &r.layout
	for _, pair := range l.repeated {
		first, second := l.headings[pair[0]], l.headings[pair[1]]
		r.fail(second.at, "the columns %s and %s mean the same; remove or rename one", quote(first.text), quote(second.text))
	}
	need := func(c column, advice string) {
		if near, ok := l.nearMiss(c); ok {
			advice = "is " + quote(near) + " meant to be it?"
		}
		r.fail(at, "the header has no %s column; %s", c, advice)
	}
	if !l.has(colECI) && !l.has(colENB) {
		need(colENB, "add one, or name the column eci that holds the whole 28-bit cell identity")
	}
	if !l.has(colECI) && !l.has(colCell) && !l.has(colLocalCell) {
		need(colCell, "add one with each cell's id within its eNB")
	}
	if !l.has(colTAC) {
		need(colTAC, "add one with each cell's tracking area code")
	}
	for _, pair := range [][2]column{{colMCC, colMNC}, {colMNC, colMCC}, {colLat, colLon}, {colLon, colLat}} {
		if l.has(pair[0]) && !l.has(pair[1]) {
			need(pair[1], "it goes with "+pair[0].String())
		}
	}
	if !l.has(colPLMN) && !l.has(colMCC) && !l.has(colMNC) && !r.defaults.PLMN.Present {
		need(colPLMN, "add one, or give the network a PLMN, as in plmn: 001-01")
	}
	for _, c := range []column{colEAIs, colPLMN, colSFNOffset, colMNCLength} {
		if near, ok := l.nearMiss(c); ok && !l.has(c) {
			r.note("the column %s is ignored; is it meant to be %s?", quote(near), c)
		}
	}
}

// nearMiss returns the unknown heading that may be a slip for this column.
func (l *layout) nearMiss(c column) (string, bool) {
	for _, heading := range l.unknown {
		name, _ := fold(heading)
		if _, ok := words.Nearest(name, spellings[c]); ok {
			return heading, true
		}
	}
	return "", false
}
