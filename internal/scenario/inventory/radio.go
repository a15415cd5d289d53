package inventory

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/cells"
	"github.com/enbsim/enbsim/internal/files/diag"
	"github.com/enbsim/enbsim/internal/files/form"
)

// RadioKeys are a scenario's radio keys and their parser. Each key may be a column.
type RadioKeys interface {
	Keys() []form.Key
	// Check says why the key does not take the value.
	Check(form.Setting) error
	// Read applies a row's settings to the network's. A problem's line is its setting's, from 1.
	Read([]form.Setting) (Radio, diag.Problems)
}

// Radio is what a row's settings come to.
type Radio struct {
	Radio     *cells.Radio
	SFNOffset func(cells.CGI) cells.SFN
	Notes     []string
}

type radioColumn struct {
	form.Key
	index int // from 1
}

// setting writes a value as YAML. A list may go without its brackets and commas.
func (c radioColumn) setting(value string) form.Setting {
	items := []string{strings.Join(strings.Fields(value), " ")}
	if strings.IndexAny(value, "[{") == 0 {
		return form.Setting{Key: c.Path, Value: items[0]}
	}
	if c.List {
		items = strings.FieldsFunc(value, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;|", r) })
	}
	for i, item := range items {
		if !grouped.MatchString(item) { // 1.000 may be a thousand
			item, _ = cutZeroFraction(item)
		}
		items[i] = strconv.Quote(item)
	}
	if value = strings.Join(items, ", "); c.List {
		value = "[" + value + "]"
	}
	return form.Setting{Key: c.Path, Value: value}
}

// mostTried is how many different values of a column are tried before it is taken to hold none that its key takes.
const mostTried = 1000

// dropNamesakes ignores a column such as policy or mapping where none of its values is the key's,
// since so plain a word may head something else.
func (r *reader) dropNamesakes() {
	r.layout.radio = slices.DeleteFunc(r.layout.radio, func(c radioColumn) bool {
		if strings.ContainsFunc(c.Path, func(r rune) bool { return !unicode.IsLetter(r) }) {
			return false
		}
		var first error
		tried := map[string]bool{}
		for t := (table{text: r.text, separator: r.table.separator, next: r.table.next}); t.more() && len(tried) < mostTried; {
			_, _ = t.scan() // a row with a mistake has no fields, and is reported when it is read
			if value := t.field(c.index).text; !absent(value) && !tried[value] {
				err := r.defaults.RadioKeys.Check(c.setting(value))
				if _, nr := r.nrRadioKeys[letters(c.Path)]; err != nil && nr && r.layout.radios&NR != 0 {
					err = r.defaults.NR.RadioKeys.Check(c.setting(value))
				}
				if err == nil {
					return false
				}
				if tried[value] = true; first == nil {
					first = err
				}
			}
		}
		if first != nil {
			r.layout.roles[c.index-1] = ""
			r.note("the column %s is ignored, since it holds nothing that the radio key takes; %v", quote(r.layout.headings[c.index-1].text), first)
		}
		return first != nil
	})
}

// radios reads each spelling of a row's settings once, and gives equal settings one address, so that their cells share work.
type radios struct {
	bySpelling map[string]Radio
	byValue    map[string]*cells.Radio
	spelling   []byte
	noted      map[string]bool
}

const mostSpellings = 1 << 16

// hasOwnOffset reports whether the row's sfn_offset is read as a number here, since it may differ in every row.
func (r *reader) hasOwnOffset() bool {
	text := r.field(colSFNOffset).text
	return !absent(text) && (startsWithDigit(text) || r.layout.hex[colSFNOffset] || r.defaults.RadioKeys == nil)
}

// radio returns the current row's settings.
func (r *reader) radio(s *radios, d RadioDefaults) Radio {
	given := false
	value := func(c radioColumn) string {
		if text := r.table.field(c.index).text; !absent(text) && (c.index != r.layout.index[colSFNOffset] || !r.hasOwnOffset()) {
			return text
		}
		return ""
	}
	s.spelling = s.spelling[:0]
	for _, c := range r.layout.radio {
		text := value(c)
		s.spelling, given = append(append(s.spelling, text...), 0xff), given || text != "" // UTF-8 has no 0xff
	}
	if !given {
		return Radio{Radio: d.Radio, SFNOffset: d.SFNOffset}
	}
	if known, ok := s.bySpelling[string(s.spelling)]; ok {
		return known
	}
	var row []form.Setting
	var places []int
	for _, c := range r.layout.radio {
		if text := value(c); text != "" {
			row, places = append(row, c.setting(text)), append(places, r.table.field(c.index).at)
		}
	}
	own, problems := d.RadioKeys.Read(row)
	for _, p := range problems {
		r.fail(places[p.Line-1], "%s", p.Message)
	}
	if s.byValue == nil {
		*s = radios{map[string]Radio{}, map[string]*cells.Radio{valueOf(d.Radio): d.Radio}, s.spelling, map[string]bool{}}
	}
	for _, note := range own.Notes {
		if !s.noted[note] && len(s.noted) < diag.MaxProblems {
			s.noted[note] = true
			r.note("%s, and any with the same settings: %s", r.row(r.table.start), note)
		}
	}
	if key := valueOf(own.Radio); s.byValue[key] == nil {
		s.byValue[key] = own.Radio
	} else {
		own.Radio = s.byValue[key]
	}
	if len(s.bySpelling) < mostSpellings {
		s.bySpelling[string(s.spelling)] = own
	}
	return own
}

func valueOf(r *cells.Radio) string {
	flat := *r.OrDefault()
	flat.NR = nil
	return fmt.Sprintf("%#v %#v", flat, r.OrDefault().NR)
}
