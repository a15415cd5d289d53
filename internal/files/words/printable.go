package words

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Printable makes text safe for one line of a terminal. Control characters, line
// separators, bidirectional overrides and invalid UTF-8 become escapes such as \n
// and \x1b. All else is kept, including the joiners and marks that scripts need.
func Printable(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, disruptive) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		char := s[:size]
		if disruptive(r) || r == utf8.RuneError && size == 1 {
			char = strings.Trim(strconv.QuoteToASCII(char), `"`)
		}
		b.WriteString(char)
		s = s[size:]
	}
	return b.String()
}

func disruptive(r rune) bool {
	return unicode.IsControl(r) ||
		r >= 0x2028 && r <= 0x202e || // line and paragraph separators, embeddings, overrides
		r >= 0x2066 && r <= 0x2069 // isolates
}
