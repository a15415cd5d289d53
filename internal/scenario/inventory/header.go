package inventory

import (
	"maps"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/internal/files/words"
)

// openCelliD is the header that OpenCelliD's files have, or leave out, up to the last column of use.
var openCelliD = strings.Split("radio,mcc,net,area,cell,unit,lon,lat,range,samples,changeable,created,updated", ",")

// The header is looked for in this many lines that are not blank, and this many bytes of each.
const (
	headerLines = 50
	headerBytes = 64 << 10
)

// findHeader chooses the separator and the layout, and leaves the table at the first row of data.
func (r *reader) findHeader() bool {
	separators := ",;\t|"
	if r.sheet != "" {
		separators = "\t"
	}
	var above []int // where the lines begin that were looked at
	var header int
	for next := 0; next < len(r.text) && len(above) < headerLines; {
		at := next
		line, _, _ := strings.Cut(r.text[at:], "\n")
		if next += len(line) + 1; strings.Trim(line, " \t,;|\"") == "" {
			continue
		}
		if s := strings.Trim(line, `"`); len(above) == 0 && r.sheet == "" && len(s) > 4 && strings.EqualFold(s[:4], "sep=") && s[4] < 0x80 {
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
				l, t.next = r.headerless(), at
			} else {
				l = r.layoutOf(t.fields)
			}
			if l.known > r.layout.known {
				r.layout, header = l, len(above)
				r.table = table{text: r.text, separator: separator, next: t.next}
			}
		}
		above = append(above, at)
	}
	switch {
	case len(above) == 0 && r.sheet != "":
		r.fail(nowhere, "the sheet %s is empty; begin with the headings enb_id, cell_id, tac and eais, and give a row for each cell", quote(r.sheet))
	case len(above) == 0:
		r.fail(nowhere, "the file is empty; begin with the header enb_id,cell_id,tac,eais and give a row for each cell")
	case r.layout.known == 0 && r.sheet != "":
		r.fail(above[0], "no header in the first %d rows; give each column a heading of its own, as in enb_id, cell_id, tac and eais", headerLines)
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

func (r *reader) headerless() layout {
	headings := make([]field, len(openCelliD))
	for i, name := range openCelliD {
		headings[i].text = name
	}
	l := r.layoutOf(headings)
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
		if near, ok := l.nearMiss(spellings[c]...); ok {
			advice = "is " + quote(near) + " meant to be it?"
		}
		r.fail(at, "the header has no %s column; %s", c, advice)
	}
	// With no eNB's id, a cell's can only be the whole identity.
	whole := l.has(colECI) || l.has(colNCI)
	if _, slip := l.nearMiss(spellings[colENB]...); !whole && !l.has(colENB) && !l.has(colGNB) && (slip || !l.has(colCell)) {
		need(colENB, "add one, or name the column eci that holds the whole 28-bit cell identity")
	}
	if !whole && !l.has(colCell) && !l.has(colLocalCell) {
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
	for _, name := range r.options.Ignore {
		if !slices.ContainsFunc(l.headings, func(h field) bool { return sameHeading(name, h.text) }) {
			r.note("ignore lists %s, and there is no such column", quote(name))
		}
	}
}

// noteSlips asks about the ignored columns that are spelt almost as one that the file lacks.
func (r *reader) noteSlips() {
	l := &r.layout
	ask := func(names ...string) {
		if near, ok := l.nearMiss(names...); ok && !slices.Contains(l.roles, names[0]) {
			l.unknown = slices.DeleteFunc(l.unknown, func(h string) bool { return h == near })
			r.note("the column %s is ignored; is it meant to be %s?", quote(near), names[0])
		}
	}
	for _, c := range []column{colEAIs, colPLMN, colSFNOffset, colMNCLength} {
		ask(spellings[c]...)
	}
	paths := slices.Sorted(maps.Keys(r.radioKeys))
	for _, heading := range slices.Clone(l.unknown) {
		name, _ := fold(heading)
		if near, ok := words.Nearest(name, paths); ok && len(near) > len("sib1") {
			ask(r.radioKeys[near].Path)
		}
	}
}
