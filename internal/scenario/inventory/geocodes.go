package inventory

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/area"
	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
)

// maxGeocodesSize is the largest table of geocodes in bytes.
const maxGeocodesSize = 256 << 20

// Geocodes says which cells, tracking areas or emergency areas each of CAP's geocodes stands for.
type Geocodes struct {
	rows  map[geocode]*area.List
	order []geocode // as in the file
}

// geocode is in upper case. With no scheme it holds in any.
type geocode struct{ scheme, code string }

// Match is how a geocode was found.
type Match uint8

// The matches.
const (
	NoMatch Match = iota
	Exact
	Unpadded // the table has it with fewer leading zeros
)

// Join returns a with b's entries added. It may use a's memory.
func Join(a, b area.List) area.List {
	return area.List{Cells: append(a.Cells, b.Cells...), NRCells: append(a.NRCells, b.NRCells...),
		TAIs: append(a.TAIs, b.TAIs...), TAIs5GS: append(a.TAIs5GS, b.TAIs5GS...), EAIs: append(a.EAIs, b.EAIs...)}
}

// Find returns the entries for a geocode, given its valueName and its value. The list may have several forms at once.
func (g *Geocodes) Find(scheme, code string) (list area.List, match Match) {
	scheme, code = strings.ToUpper(scheme), strings.ToUpper(code)
	if scheme != "SAME" && scheme != "FIPS6" || len(code) != 6 || !isDigits(code) {
		return g.find(scheme, code)
	}
	// These are a part of a county, a state and a county, and zeros stand for all (47 CFR 11.31).
	part, state, county := code[0], code[1:3], code[3:]
	for _, key := range g.order {
		if key.scheme != "" && key.scheme != scheme || len(key.code) > 6 || !isDigits(key.code) {
			continue
		}
		row := "000000"[len(key.code):] + key.code
		if (part == '0' || row[0] == '0' || row[0] == part) && (code == "000000" || row[1:3] == state && (county == "000" || row[3:] == county)) {
			if list, match = Join(list, *g.rows[key]), max(match, Exact); row != key.code {
				match = Unpadded
			}
		}
	}
	return list, match
}

func (g *Geocodes) find(scheme, code string) (list area.List, match Match) {
	for short := code; ; short = short[1:] {
		for _, s := range slices.Compact([]string{scheme, ""}) {
			if entries := g.rows[geocode{s, short}]; entries != nil {
				list, match = Join(list, *entries), Exact
			}
		}
		if match == Exact && short != code {
			return list, Unpadded
		} else if match == Exact || len(short) < 2 || short[0] != '0' || !isDigits(short) {
			return list, match
		}
	}
}

// The columns of a table of geocodes.
const (
	geoCode = iota
	geoScheme
	geoCell
	geoTAI
	geoEAI
	geoColumns
)

var geoHeadings = map[string]int{"geocode": geoCode, "scheme": geoScheme, "valuename": geoScheme,
	"cell": geoCell, "cells": geoCell, "tai": geoTAI, "tais": geoTAI, "eai": geoEAI, "eais": geoEAI}

type geocodeReader struct {
	reader
	place     [geoColumns]int // from 1
	network   *cells.Network
	directory *area.Directory
	known     map[string]bool // whether an area has cells
	foreign   tally
}

// ReadGeocodes reads a CSV file with the column geocode, and at least one of cell, tai and eai.
// The error is a diag.Problems, or says why the file cannot be read.
func ReadGeocodes(path string, n *cells.Network) (g *Geocodes, notes []string, err error) {
	data, err := textfile.Read(path, maxGeocodesSize)
	if err != nil {
		return nil, nil, err
	}
	r := &geocodeReader{reader: reader{source: source{path: textfile.Name(path)}}, network: n, directory: area.NewDirectory(n), known: map[string]bool{}}
	g = &Geocodes{rows: map[geocode]*area.List{}}
	if isZip(data) || isOLE(data) {
		r.fail(nowhere, "this is a workbook; save the geocodes as CSV")
	} else if r.decode(data) && r.findColumns() {
		for r.table.more() && !r.full() {
			if at, err := r.table.scan(); err != nil {
				r.fail(at, "%v", err)
			} else {
				r.readRow(g)
			}
		}
	}
	switch {
	case len(r.problems) > 0:
	case len(g.rows) == 0 && r.foreign.rows > 0:
		r.fail(r.foreign.first, "no row names a cell of the network: %s", r.foreign.example)
	case len(g.rows) == 0:
		r.fail(nowhere, "the table has no rows; give one for each geocode and cell, as in 006037,411/1")
	case r.foreign.rows > 0:
		r.note("skipped %s that the network lacks, the first in %s: %s", words.Plural(r.foreign.rows, "value"), r.row(r.foreign.first), r.foreign.example)
	}
	return g, r.notes, r.problems.Err()
}

// findColumns leaves the table below the first line that has the heading geocode.
func (r *geocodeReader) findColumns() bool {
	for lines, at := 0, 0; at < len(r.text) && lines < headerLines; lines++ {
		for _, separator := range []byte(",;\t|") {
			r.table, r.place = table{text: r.text, separator: separator, next: at}, [geoColumns]int{}
			_, _ = r.table.scan() // a faulty line has no fields
			for i, f := range r.table.fields {
				name, _ := fold(f.text)
				if c, ok := geoHeadings[name]; ok && r.place[c] > 0 && len(r.table.fields) > 1 {
					r.fail(f.at, "the column %s is there twice; remove or rename one", quote(f.text))
					return false
				} else if ok {
					r.place[c] = i + 1
				}
			}
			if r.place[geoCode] > 0 && r.place[geoCell]+r.place[geoTAI]+r.place[geoEAI] > 0 {
				return true
			}
		}
		line, _, _ := strings.Cut(r.text[at:], "\n")
		at += len(line) + 1
	}
	r.fail(nowhere, "no header in the first %d lines has the column geocode and one of cell, tai and eai, as in geocode,cell", headerLines)
	return false
}

func (r *geocodeReader) readRow(g *Geocodes) {
	code, scheme := r.table.field(r.place[geoCode]), r.table.field(r.place[geoScheme])
	if name, _ := fold(code.text); len(r.table.fields) == 0 || strings.HasPrefix(r.table.fields[0].text, "#") || name == "geocode" {
		return
	}
	var list area.List
	given := false
	for c := geoCell; c < geoColumns; c++ {
		f := r.table.field(r.place[c])
		if absent(f.text) {
			continue
		}
		for word := range strings.FieldsFuncSeq(f.text, func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '|' || r == ',' }) {
			if given = true; !r.add(&list, c, field{word, f.at}) {
				return
			}
		}
	}
	switch key := (geocode{strings.ToUpper(scheme.text), strings.ToUpper(code.text)}); {
	case code.text == "" && given:
		r.fail(r.table.start, "this row has no geocode; give each row its own")
	case exponent.MatchString(code.text):
		r.fail(code.at, "the geocode %s %v", quote(code.text), errExponent)
	case !given && code.text != "":
		r.fail(r.table.start, "the geocode %s has no cell, tai or eai; give it one, or remove the row", quote(code.text))
	case list.Everywhere():
	case g.rows[key] == nil:
		g.rows[key], g.order = new(list), append(g.order, key)
	default:
		*g.rows[key] = Join(*g.rows[key], list)
	}
}

var cellLabel = regexp.MustCompile(`^(\d+-\d+/)?(gnb)?[[:xdigit:]xX]+/[[:xdigit:]xX]+$`)

// add puts a value in the list if the network has it. It reports whether the value is well formed.
func (r *geocodeReader) add(list *area.List, column int, f field) bool {
	var one area.List
	var err error
	switch column {
	case geoCell:
		if !cellLabel.MatchString(f.text) {
			r.fail(f.at, "%s is not a cell; write the node's id, a slash and the cell's id, as in 411/1, in a column of text so that a spreadsheet makes no date of it", quote(f.text))
			return false
		}
		if ref, err := r.network.Lookup(f.text); err != nil {
			r.lacks(f, err.Error())
		} else {
			list.Add(r.network.Cell(ref).CGI())
		}
		return true
	case geoTAI:
		var tai cells.TAI5GS
		if tai, err = cells.ParseTAI5GS(f.text); err != nil {
			err = fmt.Errorf("%s is not a TAI; write the PLMN, a slash and the TAC, as in 001-01/7", quote(f.text))
		} else if tai.TAC <= math.MaxUint16 {
			one.TAIs = []cells.TAI{{PLMN: tai.PLMN, TAC: cells.TAC(tai.TAC)}}
		}
		one.TAIs5GS = []cells.TAI5GS{tai} // the same digits name an area of either core network
	default:
		one.EAIs = make([]cells.EAI, 1)
		one.EAIs[0], err = cells.ParseEAI(strings.TrimPrefix(f.text, "0x"))
	}
	if err != nil {
		r.fail(f.at, "%v", err)
		return false
	}
	has, asked := r.known[f.text]
	if !asked {
		has = len(r.directory.ENBs(one)) > 0
		r.known[f.text] = has
	}
	if has {
		*list = Join(*list, one)
	} else {
		r.lacks(f, "no cell is in "+f.text)
	}
	return true
}

func (r *geocodeReader) lacks(f field, why string) {
	r.foreign.add(f.at)
	r.foreign.example = cmp.Or(r.foreign.example, why)
}
