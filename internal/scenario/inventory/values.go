package inventory

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/cells"
)

// What spreadsheets make of whole numbers.
var (
	exponent = regexp.MustCompile(`^\d+([.,]\d+[eE][+-]?|[eE][+-])\d+$`)
	grouped  = regexp.MustCompile(`^[1-9]\d{0,2}((,\d{3})+|(\.\d{3})+|([ '’\x{a0}\x{202f}]\d{3})+)$`)
)

// These follow the column's name and the value in a message.
var (
	errNotWhole  = errors.New("is not a whole number; write it in decimal, or in hex after 0x")
	errExponent  = errors.New("has been rounded to an exponent by a spreadsheet; format the column as text and enter it again")
	errThousands = errors.New("may have decimals or a thousands separator; write it with neither")
)

// wholeNumber reads decimal, or hex after 0x or in a column of hex.
func wholeNumber(s string, hex bool) (uint64, error) {
	if n, ok := shortDecimal(s); ok && !hex {
		return n, nil
	}
	if hex && !hasHexPrefix(s) {
		s = "0x" + s
	}
	if n, ok := cells.ParseNumber(s); ok {
		return n, nil
	}
	whole, hasFraction := cutZeroFraction(s)
	switch isGrouped := grouped.MatchString(s); {
	case isGrouped && hasFraction && isDigits(whole):
		return 0, errThousands
	case isGrouped:
		whole = digitsOf(s)
	case exponent.MatchString(s):
		return expand(s)
	}
	if n, ok := shortDecimal(whole); ok {
		return n, nil
	}
	return 0, errNotWhole
}

// expand reads a number with an exponent if every digit is there: 4.11e+02 is 411, but 1.05E+05 may be rounded.
func expand(s string) (uint64, error) {
	mantissa, power, _ := strings.Cut(strings.ToLower(s), "e")
	whole, fraction, _ := strings.Cut(strings.Replace(mantissa, ",", ".", 1), ".")
	shift, err := strconv.Atoi(power)
	if err != nil || shift > len(fraction) {
		return 0, errExponent
	}
	if shift >= 0 && strings.Trim(fraction[shift:], "0") == "" {
		if n, ok := shortDecimal(whole + fraction[:shift]); ok {
			return n, nil
		}
	}
	return 0, errNotWhole
}

// shortDecimal reads digits too few to overflow.
func shortDecimal(s string) (n uint64, ok bool) {
	for i := range len(s) {
		d := s[i] - '0'
		if d > 9 {
			return 0, false
		}
		n = n*10 + uint64(d)
	}
	return n, len(s) > 0 && len(s) < 20
}

func isDigits(s string) bool {
	_, ok := shortDecimal(s)
	return ok
}

func digitsOf(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsDigit(r) {
			return r
		}
		return -1
	}, s)
}

func startsWithDigit(s string) bool { return s != "" && s[0] >= '0' && s[0] <= '9' }

func hasHexPrefix(s string) bool { return len(s) > 2 && s[0] == '0' && s[1]|0x20 == 'x' }

// cutZeroFraction turns 411.0 and 411,00 into 411.
func cutZeroFraction(s string) (whole string, found bool) {
	t := strings.TrimRight(s, "0")
	if n := len(t) - 1; n > 0 && len(t) < len(s) && (t[n] == '.' || t[n] == ',') {
		return t[:n], true
	}
	return s, false
}

// absent reports whether an optional value is empty, or is what a database writes for that.
func absent(s string) bool {
	return s == "" || !startsWithDigit(s) && among(s, "-", "null", `\N`, "none", "n/a", "na", "nan")
}

func among(s string, words ...string) bool {
	return slices.ContainsFunc(words, func(w string) bool { return len(w) == len(s) && strings.EqualFold(s, w) })
}

// otherRadio reports whether s names a radio that is not LTE, perhaps with its band, as in GSM900.
func otherRadio(s string) bool {
	return among(strings.TrimRight(s, "0123456789 -_"), "GSM", "UMTS", "CDMA", "WCDMA", "NBIOT", "NB-IoT", "2G", "3G") || isNR(s)
}

func isNR(s string) bool {
	return among(strings.TrimRight(s, "0123456789 -_"), "NR", "5G", "5G NR", "5G-NR")
}

// degrees reads an angle of at most limit, with a decimal point or comma.
func degrees(s string, limit float64) (float64, error) {
	s = strings.Replace(strings.Replace(strings.TrimSuffix(s, "°"), ",", ".", 1), "−", "-", 1)
	v, err := strconv.ParseFloat(s, 64)
	switch {
	case err != nil || math.IsNaN(v):
		return 0, errors.New("is not in decimal degrees; write it as in 35.68 or -0.12")
	case math.Abs(v) > limit:
		return 0, fmt.Errorf("is not on the globe; it runs from -%v to %[1]v", limit)
	}
	return v, nil
}

// eaiReader reads lists of EAIs into shared blocks. A run of rows with the same list shares one slice.
type eaiReader struct {
	block    []cells.EAI
	lastText string
	last     []cells.EAI
}

const eaiDigits = 6

func (e *eaiReader) read(s string, pad bool) ([]cells.EAI, error) {
	if s == e.lastText {
		return e.last, nil
	}
	if cap(e.block)-len(e.block) < cells.MaxEAIsPerCell {
		e.block = make([]cells.EAI, 0, 16*cells.MaxEAIsPerCell)
	}
	list := e.block[len(e.block):]
	for word := range strings.FieldsFuncSeq(s, func(r rune) bool { return unicode.IsSpace(r) || r == ';' || r == '|' }) {
		for word != "" {
			// A comma parts EAIs only after a whole one: elsewhere it is inside a number.
			one := word
			if word = ""; len(one) > eaiDigits && one[eaiDigits] == ',' && one[eaiDigits:] != ",0" && one[eaiDigits:] != ",00" {
				one, word = one[:eaiDigits], one[eaiDigits+1:]
			}
			eai, err := readEAI(one, pad)
			if err != nil {
				return nil, err
			}
			if len(list) == cells.MaxEAIsPerCell {
				return nil, fmt.Errorf("the cell is in over %d emergency areas, which is the limit", cells.MaxEAIsPerCell)
			}
			list = append(list, eai)
		}
	}
	e.block = e.block[:len(e.block)+len(list)]
	e.lastText, e.last = s, slices.Clip(list)
	return e.last, nil
}

func readEAI(s string, pad bool) (cells.EAI, error) {
	digits, _ := cutZeroFraction(s)
	if len(s)-len(digits) > len(".00") {
		digits = s // 130.000 may be 130000
	}
	if hasHexPrefix(digits) {
		digits, pad = digits[2:], true
	}
	n, err := strconv.ParseUint(digits, 16, 24)
	switch {
	case err == nil && (len(digits) == eaiDigits || len(digits) < eaiDigits && pad):
		return cells.EAI(n), nil
	case err == nil && len(digits) < eaiDigits:
		return 0, fmt.Errorf("EAI %s has fewer than six hex digits, as when a spreadsheet drops leading zeros; if it is %s, write that or set pad_eais: true under inventory", quote(s), cells.EAI(n))
	case exponent.MatchString(s):
		return 0, fmt.Errorf("EAI %s has been turned into an exponent by a spreadsheet, and no key can bring its digits back; format the column as text and enter it again", quote(s))
	}
	return 0, fmt.Errorf("%s is not an EAI; write six hex digits, with spaces between EAIs, as in 130001 01000a", quote(s))
}
