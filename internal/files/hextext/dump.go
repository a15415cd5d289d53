package hextext

import (
	"encoding/hex"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// row is a line of a dump: an offset, groups of hex digits, and perhaps the same octets as characters.
type row struct {
	offset string
	colon  bool
	body   string // from the blanks after the offset
}

var (
	rowStart = regexp.MustCompile(`^\s*(?:0[xX])?([[:xdigit:]]{3,16})(:?)([ \t].*)?$`)
	allHex   = regexp.MustCompile(`^\s*([[:xdigit:]]{2}\s*)+$`)
)

func rowOf(line string) (row, bool) {
	const longest = 1024
	if len(line) > longest {
		return row{}, false
	}
	m := rowStart.FindStringSubmatch(strings.TrimRight(line, " \t\r\n"))
	if m == nil {
		return row{}, false
	}
	return row{m[1], m[2] != "", m[3]}, true
}

// cutBlanks returns s without its leading blanks, and their width.
func cutBlanks(s string) (rest string, width int) {
	rest = strings.TrimLeft(s, " \t")
	return rest, len(s) - len(rest) + 2*strings.Count(s[:len(s)-len(rest)], "\t")
}

// group returns the whole octets of hex that s begins with, if they stand alone.
func group(s string) string {
	if n := countDigits(s); n%2 == 0 && (n == len(s) || strings.IndexByte(" \t|-", s[n]) >= 0) {
		return s[:n]
	}
	return ""
}

// isDump reports whether a line begins with what can only be an offset. "0000 0076 0000" is a PDU.
func isDump(text string) bool {
	var before row
	for line := range strings.Lines(text) {
		r, ok := rowOf(line)
		body, gap := cutBlanks(r.body)
		first := group(body)
		if !ok || first == "" {
			continue
		}
		after, nextGap := cutBlanks(body[len(first):])
		narrower := len(first) < len(r.offset) && (len(group(after)) <= len(first) || nextGap > 1)
		if r.colon || len(r.offset) >= 4 && (gap > 1 && nextGap == 1 || narrower && (gap > 1 || strings.Trim(r.offset, "0") == "" || r.follows(before))) {
			return true
		}
		before = r
	}
	return false
}

func (r row) follows(before row) bool {
	a, _ := strconv.ParseUint(before.offset, 16, 64)
	b, _ := strconv.ParseUint(r.offset, 16, 64)
	octets, _, _ := before.octets(false)
	return len(octets) > 0 && b == a+uint64(len(octets))
}

// shows reports whether column is the octets as characters. Blanks are not compared: pasting changes them.
func shows(column string, octets []byte) bool {
	matches := func(column string) bool {
		chars := []rune(strings.Join(strings.Fields(column), ""))
		shown := slices.DeleteFunc(slices.Clone(octets), func(b byte) bool { return b == ' ' })
		return slices.EqualFunc(chars, shown, func(c rune, b byte) bool { return c == rune(b) || b < ' ' || b > '~' }) &&
			!allHex.MatchString(column) || string(chars) == string(shown)
	}
	return matches(column) || framed(column) && matches(column[1:len(column)-1])
}

func framed(s string) bool {
	return len(s) > 2 && (s[0] == '|' && s[len(s)-1] == '|' || s[0] == '>' && s[len(s)-1] == '<')
}

// octets reads the row up to its column of characters, and reports whether it has one.
// bad is the rest of the line from what is neither. columned says that earlier rows had a column.
func (r row) octets(columned bool) (octets []byte, column bool, bad string) {
	const half = 8 // some dumps widen the gap after this many octets
	width := 0
	for rest := r.body; ; {
		var gap int
		if rest, gap = cutBlanks(rest); rest == "" {
			return octets, false, ""
		}
		digits := group(rest)
		fits := digits != "" && (width == 0 || len(digits) <= width)
		if len(octets) > 0 {
			// The column is known by its place too, since people edit the hex and leave it as it was.
			wide := gap > 2 || gap == 2 && (len(octets) != half || width != 2 || !fits)
			if framed(rest) || wide && utf8.RuneCountInString(rest) <= len(octets)+2 || (wide || columned || !fits) && shows(rest, octets) {
				return octets, true, ""
			}
		}
		if !fits {
			return nil, false, rest
		}
		octets, _ = hex.AppendDecode(octets, []byte(digits))
		rest, width = strings.TrimPrefix(rest[len(digits):], "-"), max(width, len(digits))
	}
}

// dump is the PDU being read from rows.
type dump struct {
	octets   []byte
	first    string // the offset of its first row
	bases    []int  // those in which the offsets so far add up
	last     []byte
	repeated bool // a * stands for copies of the last row
	columned bool
}

// gap returns how many octets a * left out before a row with this offset, or -1 if the offset does not follow.
func (d *dump) gap(offset string) int64 {
	distance := func(base int) int64 {
		from, _ := strconv.ParseInt(d.first, base, 64)
		to, err := strconv.ParseInt(offset, base, 64)
		if err != nil || to < from {
			return -1
		}
		return to - from - int64(len(d.octets))
	}
	d.bases = slices.DeleteFunc(d.bases, func(base int) bool {
		n := distance(base)
		return n != 0 && !(d.repeated && n > 0 && len(d.last) > 0)
	})
	if len(d.bases) == 0 {
		return -1
	}
	return distance(d.bases[0])
}

// repeat adds n octets of copies of the last row.
func (d *dump) repeat(n int) {
	d.octets, d.repeated = slices.Grow(d.octets, n), false
	for ; n > 0; n -= len(d.last) {
		d.octets = append(d.octets, d.last[:min(n, len(d.last))]...)
	}
}

// odOffset is the width of the offsets of od, which are octal, and of hexdump without -C.
const odOffset = 7

// parseDump passes over lines with no offset, such as those of a log. An offset of 0 starts another PDU.
func parseDump(text string) (pdus [][]byte, err error) {
	var d *dump
	end, room := 0, int64(MaxRepeated)
	finish := func() error {
		if d != nil && d.repeated {
			return errorAt(text, end-1, "the dump ends after a *, with no offset to say how many lines that stands for")
		}
		if d != nil && len(d.octets) > 0 {
			pdus = append(pdus, d.octets)
		}
		return nil
	}
	for line := range strings.Lines(text) {
		start := end
		end += len(line)
		r, ok := rowOf(line)
		body, _ := cutBlanks(r.body)
		switch {
		case d != nil && strings.TrimSpace(line) == "*":
			d.repeated = true
			continue
		case !ok && allHex.MatchString(line):
			return nil, errorAt(text, start, "this line of the dump has no offset; give one to every line, or to none")
		case !ok, d == nil && group(body) == "":
			continue
		case d == nil, strings.Trim(r.offset, "0") == "":
			if err := finish(); err != nil {
				return nil, err
			}
			if d = (&dump{first: r.offset, bases: []int{16, 8, 10}}); len(r.offset) == odOffset && !r.colon {
				d.bases = []int{8, 16, 10}
			}
		default:
			gap := d.gap(r.offset)
			if gap < 0 {
				return nil, errorAt(text, start, "the offset %s does not follow from the %d octets before it; a line is missing or cut short", r.offset, len(d.octets))
			}
			if room -= gap; room < 0 {
				return nil, errorAt(text, start, "up to the offset %s, the * lines stand for over the limit of %d MiB", r.offset, MaxRepeated>>20)
			}
			d.repeat(int(gap))
		}
		if len(r.offset) == odOffset && !r.colon && len(group(body)) > 2 {
			return nil, errorAt(text, start, "od and hexdump print words in the machine's byte order; use od -An -tx1, hexdump -C or xxd")
		}
		octets, column, bad := r.octets(d.columned)
		if bad != "" {
			at := start + len(strings.TrimRight(line, " \t\r\n")) - len(bad)
			return nil, errorAt(text, at, "%.20q is neither octets in hex, like those before it, nor the dump's column of characters", bad)
		}
		d.octets, d.last, d.columned = append(d.octets, octets...), octets, d.columned || column
	}
	return pdus, finish()
}
