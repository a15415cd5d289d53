// Package hextext reads octets in hex as people paste them: plain, as C arrays, or as the dumps of tools and logs.
package hextext

import (
	"encoding/hex"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// MaxSize is the most text that is read as hex.
	MaxSize = 16 << 20
	// MaxRepeated is the most octets that all the * lines of a text may stand for.
	MaxRepeated = 2 << 20
)

// Error is a mistake in hex text. Line and Column count from 1.
type Error struct {
	Line, Column int
	Reason       string
}

func (e *Error) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Reason)
}

func errorAt(text string, at int, format string, args ...any) error {
	before := text[:at]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return &Error{strings.Count(before, "\n") + 1, column + 1, fmt.Sprintf(format, args...)}
}

// Parse reads hex as people paste it. The text is one PDU, unless it has several dumps, C arrays or +CBM: lines.
func Parse(text string) ([][]byte, error) {
	parse := parsePlain
	if FromModem(text) {
		parse = parseModem
	} else if isDump(text) {
		parse = parseDump
	}
	pdus, err := parse(text)
	if err == nil && len(pdus) == 0 {
		err = errors.New("there is no hex here; give a PDU such as 0011002d..., or a pcap or pcapng file")
	}
	return pdus, err
}

var comment = regexp.MustCompile(`(?s:/\*.*?\*/)|//.*|#.*`)

func parsePlain(text string) (pdus [][]byte, err error) {
	code := comment.ReplaceAllStringFunc(text, func(s string) string { return strings.Repeat(" ", len(s)) })
	braces := strings.Contains(code, "{")
	for from, to := 0, 0; to < len(code); from = to {
		if to = len(code); braces {
			open := strings.IndexByte(code[from:], '{')
			if open < 0 {
				break
			}
			from += open + 1
			size := strings.IndexByte(code[from:], '}')
			if size < 0 {
				return nil, errorAt(text, from-1, "this { is not closed, so the array may be cut short")
			}
			to = from + size
		}
		pdu, err := parseOctets(text, code[:to], from, braces)
		if err != nil {
			return nil, err
		}
		if len(pdu) > 0 {
			pdus = append(pdus, pdu)
		}
	}
	return pdus, nil
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'f' }

func countDigits(s string) (n int) {
	for n < len(s) && isDigit(s[n]) {
		n++
	}
	return n
}

func hasPrefix(s string) bool { return len(s) > 2 && (s[0] == '0' || s[0] == '\\') && s[1]|0x20 == 'x' }

// parseOctets reads code from at on. code is text with its comments blanked.
func parseOctets(text, code string, at int, array bool) ([]byte, error) {
	const wrapped = 16 // a run of digits this long may be broken by a line's end in the middle of an octet
	var digits []byte
	for at < len(code) {
		rest := code[at:]
		r, size := utf8.DecodeRuneInString(rest)
		if unicode.IsSpace(r) || strings.ContainsRune(`:,;-"'[]()`, r) || strings.HasPrefix(rest, "\\\n") || strings.HasPrefix(rest, `b'\`) {
			at += size
			continue
		}
		prefixed := hasPrefix(rest)
		if prefixed {
			rest = rest[2:]
		}
		n := countDigits(rest)
		end := len(code) - len(rest) + n
		next, _ := utf8.DecodeRuneInString(code[end:])
		switch {
		case n == 0, unicode.IsLetter(next):
			return nil, errorAt(text, end, "%q is not a hex digit; those are 0 to 9 and a to f", next)
		case array && !prefixed && rest[:n] != "0":
			return nil, errorAt(text, at, "in an array, %.20s is not hex; write each octet with 0x", rest[:n])
		case n == 1 && (prefixed || array):
			digits = append(digits, '0')
		case (len(digits)+n)%2 == 1 && (n < wrapped || next != '\n' || strings.TrimSpace(code[end:]) == ""):
			return nil, errorAt(text, at, "this group has an odd number of hex digits, %d; an octet has two", len(digits)%2+n)
		}
		digits, at = append(digits, rest[:n]...), end
	}
	if len(digits)%2 == 1 {
		return nil, errorAt(text, len(code), "the hex ends in the middle of an octet")
	}
	return hex.AppendDecode(nil, digits)
}

// IsPlain reports whether s is nothing but pairs of hex digits and blanks.
func IsPlain(s string) bool { return allHex.MatchString(s) }
