// Package textfile reads users' text files, whichever editor or spreadsheet saved them.
package textfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// EncodingError is the place where a file stops being text. Line and Column count from 1.
type EncodingError struct {
	Line, Column int
	encoding     string // what the file began as, if not UTF-8
}

// Error leaves the place to the caller, who knows the file's name.
func (e *EncodingError) Error() string {
	if e.encoding != "" {
		return fmt.Sprintf("the file is not valid %s; save it as UTF-8", e.encoding)
	}
	return "the file is not valid UTF-8; save it as UTF-8"
}

// errorAfter returns the error for a fault that follows this good text.
func errorAfter(good []byte, encoding string) error {
	good = unixLines(good)
	line := good[bytes.LastIndexByte(good, '\n')+1:]
	return &EncodingError{Line: bytes.Count(good, []byte{'\n'}) + 1, Column: utf8.RuneCount(line) + 1, encoding: encoding}
}

const mark = "\ufeff"

// Decode returns data as UTF-8 with LF line ends and no byte-order mark. It never
// changes data, and shares its memory if nothing needs converting. The note names
// an encoding other than UTF-8. The error is an *EncodingError: guessing a code
// page could change a warning's words.
func Decode(data []byte) (text []byte, note string, err error) {
	if w, ok := detect(data); ok {
		if data, err = w.decode(data); err != nil {
			return nil, "", err
		}
		note = "read as " + w.name
	}
	data = trimMarks(data)
	if !utf8.Valid(data) {
		return nil, "", errorAfter(data[:validPrefix(data)], "")
	}
	return unixLines(data), note, nil
}

// Guessed is the note of DecodeLegacy on a file that is not Unicode.
const Guessed = "not valid UTF-8, so read as Windows-1252"

// DecodeLegacy is Decode, but reads what is not UTF-8 as Windows-1252 and says so
// in the note. Whoever uses more than its ASCII must show what was read.
func DecodeLegacy(data []byte) (text []byte, note string, err error) {
	if _, isWide := detect(data); isWide || utf8.Valid(data) {
		return Decode(data)
	}
	text, err = charmap.Windows1252.NewDecoder().Bytes(trimMarks(data))
	return unixLines(text), Guessed, err
}

// trimMarks also drops the second mark that a careless conversion leaves.
func trimMarks(text []byte) []byte {
	for bytes.HasPrefix(text, []byte(mark)) {
		text = text[len(mark):]
	}
	return text
}

func validPrefix(data []byte) int {
	n := 0
	for {
		r, size := utf8.DecodeRune(data[n:])
		if r == utf8.RuneError && size <= 1 {
			return n
		}
		n += size
	}
}

func unixLines(text []byte) []byte {
	i := bytes.IndexByte(text, '\r')
	if i < 0 {
		return text
	}
	out := make([]byte, 0, len(text))
	for ; i >= 0; i = bytes.IndexByte(text, '\r') {
		out = append(append(out, text[:i]...), '\n')
		text = bytes.TrimPrefix(text[i+1:], []byte{'\n'})
	}
	return append(out, text...)
}

// wide is UTF-16 or UTF-32 in one byte order. The decoders of x/text replace a
// bad code silently, where this one must give its place.
type wide struct {
	name, mark string
	order      binary.ByteOrder
}

var (
	utf16LE = wide{"UTF-16LE", "\xff\xfe", binary.LittleEndian}
	utf16BE = wide{"UTF-16BE", "\xfe\xff", binary.BigEndian}
	utf32LE = wide{"UTF-32LE", "\xff\xfe\x00\x00", binary.LittleEndian}
	utf32BE = wide{"UTF-32BE", "\x00\x00\xfe\xff", binary.BigEndian}
)

func detect(data []byte) (wide, bool) {
	for _, w := range [...]wide{utf32LE, utf32BE, utf16LE, utf16BE} {
		if bytes.HasPrefix(data, []byte(w.mark)) {
			return w, true
		}
	}
	// Without a mark, UTF-16 shows in its ASCII characters: zeros on one side of the pairs.
	const sample = 4096
	head := data[:min(len(data), sample)]
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	// Characters such as U+4E00 have their zero on the other side, but none mirrors a line end or a separator.
	switch most, big, little := max(zeros[0], zeros[1]), utf16BE.separators(head), utf16LE.separators(head); {
	case most > len(head)/16 && big >= 2 && little == 0:
		return utf16BE, true
	case most > len(head)/16 && little >= 2 && big == 0:
		return utf16LE, true
	case most <= len(head)/16 || most < 2 || most < 4*min(zeros[0], zeros[1]):
		return wide{}, false
	case most == zeros[0]:
		return utf16BE, true
	}
	return utf16LE, true
}

// separators counts the line ends, spaces, colons and commas of UTF-16. What holds a NUL is not text, and has none.
func (w wide) separators(data []byte) (n int) {
	for ; len(data) >= 2; data = data[2:] {
		switch w.order.Uint16(data) {
		case 0:
			return 0
		case '\n', '\r', ' ', ':', ',':
			n++
		}
	}
	return n
}

func (w wide) decode(data []byte) ([]byte, error) {
	size := len(w.mark)
	text := make([]byte, 0, len(data)/size)
	for ; len(data) >= size; data = data[size:] {
		r := rune(w.order.Uint16(data))
		if size == 4 {
			r = rune(w.order.Uint32(data))
		} else if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(w.order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			break
		}
		text = utf8.AppendRune(text, r)
	}
	if len(data) > 0 {
		return nil, errorAfter(trimMarks(text), w.name)
	}
	return text, nil
}
