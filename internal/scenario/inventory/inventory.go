// Package inventory builds networks of any size, from CSV files and workbooks as people save them or by count.
// docs/inventories.md has the layouts.
package inventory

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
	"github.com/enbsim/enbsim/internal/files/textfile"
	"github.com/enbsim/enbsim/internal/files/words"
	"github.com/enbsim/enbsim/internal/scenario/cover"
	"github.com/enbsim/enbsim/pws"
)

// MaxFileSize is the largest inventory in bytes, before and after decompression: 2 GiB.
const MaxFileSize = 2 << 30

// Defaults is what the network says of all its cells.
type Defaults struct {
	// PLMN is for rows with none of their own. It also gives the MNC's length to rows with the same numbers.
	PLMN  pws.Optional[cells.PLMN]
	Radio *cells.Radio
	// SFNOffset, if not nil, gives the offset of a cell whose row has none.
	SFNOffset func(cells.CGI) cells.SFN
	// RadioKeys, if not nil, reads the columns that override Radio and SFNOffset.
	RadioKeys RadioKeys
	// NR is the same three for NR cells.
	NR RadioDefaults
	// Sheets, if not nil, keeps what is read from workbooks for the next Read.
	Sheets *Sheets
	// MaxCells is the most cells that the network may have; 0 is no limit.
	MaxCells int
}

// RadioDefaults is what the network says of one radio's cells.
type RadioDefaults struct {
	Radio     *cells.Radio
	SFNOffset func(cells.CGI) cells.SFN
	RadioKeys RadioKeys
}

func (d *Defaults) lte() RadioDefaults { return RadioDefaults{d.Radio, d.SFNOffset, d.RadioKeys} }

// Options settle what a file leaves open. Each is a key under inventory: in a scenario.
type Options struct {
	Sheet     string        // sheet: that of a workbook; empty for the one that lists cells
	Ignore    []string      // ignore: the headings of columns not to read
	MNCLength int           // mnc_length: 2 or 3 digits in an MNC that may have lost its zeros; 0 if not given
	PadEAIs   bool          // pad_eais: accept EAIs that lost their leading zeros
	Kind      cells.ENBKind // enb_kind
	Only      []cells.PLMN  // only: keep just these operators
	Radios    Radios        // radios
	GNBIDBits int           // gnb_id_bits: for rows that do not say; 0 is 22
}

// Network is an inventory's cells, and where they are heard.
type Network struct {
	*cells.Network
	Footprints cover.Footprints
}

// Read returns the network in a CSV file or a workbook. The notes say what was used, skipped or assumed.
// The error is a diag.Problems with all the file's mistakes.
func Read(path string, d Defaults, o Options) (n *Network, notes []string, err error) {
	data, err := textfile.ReadChecked(path, MaxFileSize, func(head []byte) error { return checkHead(path, head, d, o) })
	if problems, placed := errors.AsType[diag.Problems](err); placed {
		return nil, nil, problems
	} else if err != nil {
		return nil, nil, diag.Problems{{Place: diag.Place{File: path}, Message: strings.TrimPrefix(err.Error(), words.Printable(path)+": ")}}
	}
	return parse(path, data, d, o)
}

// checkHead refuses a long input whose beginning shows that it is no inventory.
func checkHead(path string, head []byte, d Defaults, o Options) error {
	if isZip(head) {
		return nil
	}
	if isOLE(head) {
		return errOLE
	}
	if !bytes.ContainsAny(head, "\r\n") {
		return fmt.Errorf("the first line is over the limit of %d MiB; put each cell on a line of its own", textfile.HeadSize>>20)
	}
	// The head may end inside a character, so that is left out, and a fault of encoding waits for the whole.
	for cut := range utf8.UTFMax {
		if whole := head[:len(head)-cut]; utf8.Valid(whole) {
			head = whole
			break
		}
	}
	if r := newReader(path, d, o); r.decode(head) && !r.findHeader() {
		return r.problems.Err()
	}
	return nil
}

func newReader(path string, d Defaults, o Options) *reader {
	return &reader{source: source{path: path}, defaults: d, options: o, operators: map[operatorFields]operator{},
		radioKeys: byLetters(d.RadioKeys), nrRadioKeys: byLetters(d.NR.RadioKeys), ownBits: map[cells.CGI]uint8{}}
}

func byLetters(keys RadioKeys) map[string]form.Key {
	all := map[string]form.Key{}
	if keys != nil {
		for _, key := range keys.Keys() {
			all[letters(key.Path)] = key
		}
	}
	return all
}

func parse(path string, data []byte, d Defaults, o Options) (*Network, []string, error) {
	r := newReader(path, d, o)
	var n *cells.Network
	if r.checkOptions() && r.decode(data) && r.findHeader() {
		r.layout.dropIdle()
		r.dropNamesakes()
		r.readRows()
		r.noteColumns()
		r.noteSlips()
		n = r.build()
	}
	if err := r.problems.Err(); err != nil {
		return nil, r.notes, err
	}
	return &Network{n, r.footprints}, r.notes, nil
}

// reader is the state of one Read.
type reader struct {
	source
	defaults Defaults
	options  Options
	table    table
	layout   layout

	cells      []cells.Cell
	offsets    []int // where each cell's row begins
	sums       sums
	footprints cover.Footprints

	skipped          [skipReasons]tally
	unused           [columnCount]tally // values of a footprint that cannot be read
	unheaded, filled tally              // rows of a sheet with values past the header, and from merged cells

	operators        map[operatorFields]operator
	lastFields       operatorFields
	lastOperator     operator
	eais             eaiReader
	radioKeys        map[string]form.Key // by their letters
	nrRadioKeys      map[string]form.Key
	radios, nrRadios radios
	ownBits          map[cells.CGI]uint8 // the length of a cell's gNB id, where its row gives another than the usual
	skippedNR        bool
}

func (r *reader) checkOptions() bool {
	if n := r.options.MNCLength; n != 0 && n != 2 && n != 3 {
		r.fail(nowhere, "mnc_length is %d; an MNC has 2 or 3 digits", n)
	}
	if n := r.gnbBits(); n < cells.MinGNBIDBits || n > cells.MaxGNBIDBits {
		r.fail(nowhere, "gnb_id_bits is %d; it runs from %d to %d", n, cells.MinGNBIDBits, cells.MaxGNBIDBits)
	}
	if r.options.Kind > cells.LongMacro {
		r.fail(nowhere, "enb_kind is not macro, home, short_macro or long_macro")
	}
	return len(r.problems) == 0
}

func (r *reader) decode(data []byte) bool {
	if isOLE(data) {
		r.fail(nowhere, "%v", errOLE)
		return false
	}
	if isZip(data) {
		if err := r.defaults.Sheets.open(r, data); err != nil {
			r.fail(nowhere, "%v", err)
		}
		return len(r.problems) == 0
	}
	if r.options.Sheet != "" {
		r.note("sheet does not apply, since this is not a workbook")
	}
	text, note, err := textfile.DecodeLegacy(data)
	if err != nil {
		at := diag.Place{File: r.path}
		if bad, ok := errors.AsType[*textfile.EncodingError](err); ok {
			at.Line, at.Column = bad.Line, bad.Column
		}
		r.problems.Add(at, nil, err.Error())
		return false
	}
	if note != "" {
		r.note("%s", note)
	}
	r.text = string(text)
	return true
}

// source is a file's text and what there is to say about it. Places are byte offsets
// until they are reported, so that a good file costs no line counting.
type source struct {
	path, text string
	sheet      string // that the text is of, in a workbook
	problems   diag.Problems
	notes      []string
}

// nowhere is the offset of a mistake of the whole file.
const nowhere = -1

func (s *source) line(offset int) int { return strings.Count(s.text[:offset], "\n") + 1 }

// row names the row at this offset.
func (s *source) row(offset int) string {
	if s.sheet != "" {
		return fmt.Sprint("row ", s.line(offset))
	}
	return fmt.Sprint("line ", s.line(offset))
}

func (s *source) full() bool { return len(s.problems) >= diag.MaxProblems }

func (s *source) fail(offset int, format string, args ...any) {
	if s.full() {
		return
	}
	p := diag.Problem{Place: diag.Place{File: s.path}, Message: fmt.Sprintf(format, args...)}
	if offset != nowhere {
		start := strings.LastIndexByte(s.text[:offset], '\n') + 1
		p.Source, _, _ = strings.Cut(s.text[start:], "\n")
		p.Line, p.Column = s.line(offset), utf8.RuneCountInString(s.text[start:offset])+1
		if s.sheet != "" {
			var name string
			p.Column, name = cellAt(s.text[start:offset], p.Line)
			p.Source, p.Message = "", fmt.Sprintf("%s!%s: %s", s.sheet, name, p.Message)
		}
	}
	s.problems = append(s.problems, p)
}

func (s *source) note(format string, args ...any) {
	s.notes = append(s.notes, words.Printable(s.path+": "+fmt.Sprintf(format, args...)))
}

// quote shows a value in a message, cut short if it is long.
func quote(s string) string {
	const most = 40
	if utf8.RuneCountInString(s) > most {
		return fmt.Sprintf("%.*q...", most, s)
	}
	return fmt.Sprintf("%q", s)
}
