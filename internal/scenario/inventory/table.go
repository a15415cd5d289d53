package inventory

import (
	"errors"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// field is one value, without its quotes and surrounding space, and where it begins in the text.
type field struct {
	text string
	at   int
}

// table splits text into rows. Unlike encoding/csv it does not allocate for each row.
type table struct {
	text      string
	separator byte
	next      int     // where the next row begins
	start     int     // where the current one does
	fields    []field // of the current row, without the empty ones at its end
}

// maxColumns is a spreadsheet's limit.
const maxColumns = 16384

var (
	errOpenQuote   = errors.New(`this quote is never closed; end the field with another "`)
	errAfterQuote  = errors.New(`this quoted field goes on after its closing quote; write a quote inside a field as ""`)
	errManyColumns = errors.New("the row has over 16384 columns; put each cell on a line of its own")
)

func (t *table) more() bool { return t.next < len(t.text) }

// field returns the current row's value in the column with this place, from 1. It is empty if there is none.
func (t *table) field(place int) field {
	if place > 0 && place <= len(t.fields) {
		return t.fields[place-1]
	}
	return field{at: t.start}
}

// scan reads the next row. After an error it gives the place, and goes on from the next line.
func (t *table) scan() (at int, err error) {
	t.start, t.fields = t.next, t.fields[:0]
	text, used := t.text, 0
	for i := t.start; ; i++ {
		for i < len(text) && text[i] == ' ' {
			i++
		}
		f := field{at: i}
		if i < len(text) && text[i] == '"' {
			f.text, i, err = t.quoted(i)
		} else {
			for i < len(text) && text[i] != t.separator && text[i] != '\n' {
				i++
			}
			f.text = text[f.at:i]
		}
		if len(t.fields) == maxColumns {
			err = errManyColumns
		}
		if err != nil {
			t.skipLine(f.at)
			return f.at, err
		}
		if n := len(f.text); n > 0 && (!plain(f.text[0]) || !plain(f.text[n-1])) {
			f.text = clean(f.text)
		}
		if t.fields = append(t.fields, f); f.text != "" {
			used = len(t.fields)
		}
		if i == len(text) || text[i] == '\n' {
			t.next, t.fields = i+1, t.fields[:used]
			return 0, nil
		}
	}
}

// skipLine goes on after the line that holds this offset.
func (t *table) skipLine(at int) {
	line, _, _ := strings.Cut(t.text[at:], "\n")
	t.next, t.fields = at+len(line)+1, t.fields[:0]
}

// quoted reads the field whose opening quote is at i, and returns where its separator is.
func (t *table) quoted(i int) (value string, end int, err error) {
	text := t.text
	for end = i + 1; ; end++ {
		n := strings.IndexByte(text[end:], '"')
		if n < 0 {
			return "", 0, errOpenQuote
		}
		if end += n + 1; end == len(text) || text[end] != '"' {
			break
		}
	}
	value = strings.ReplaceAll(text[i+1:end-1], `""`, `"`)
	for ; end < len(text) && text[end] != t.separator && text[end] != '\n'; end++ {
		if text[end] != ' ' && text[end] != '\t' {
			return "", 0, errAfterQuote
		}
	}
	return value, end, nil
}

// plain reports whether a field that begins or ends with c needs no cleaning on that side.
func plain(c byte) bool { return c > '\'' && c < 0x7f }

// clean drops invisible characters around a value, and the marks that keep it text in a
// spreadsheet: ="007" and '007. It narrows full-width digits.
func clean(s string) string {
	s = strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.In(r, unicode.Cc, unicode.Cf) })
	s = width.Fold.String(s)
	if len(s) >= 3 && strings.HasPrefix(s, `="`) && s[len(s)-1] == '"' {
		return s[2 : len(s)-1]
	}
	return strings.Trim(s, "'")
}
