package ie

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/internal/wire/per"
)

// MaxName is the longest name of a node, in octets.
const MaxName = 150

const printable = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789 '()+,-./:=?"

// CheckName says why a node cannot have this name. A lenient node may have any visible characters, as real ones do.
func CheckName(s string, lenient bool) error {
	switch {
	case s == "" || len(s) > MaxName:
		return fmt.Errorf("a name has 1 to %d characters, not %d", MaxName, len(s))
	case lenient && utf8.ValidString(s) && !strings.ContainsFunc(s, func(c rune) bool { return !unicode.IsGraphic(c) }):
		return nil
	}
	return CheckPrintable(s)
}

// CheckPrintable says why s is not a PrintableString.
func CheckPrintable(s string) error {
	for _, c := range s {
		if !strings.ContainsRune(printable, c) {
			return fmt.Errorf("%q is not allowed in a PrintableString, which has letters, digits, spaces and '()+,-./:=?", c)
		}
	}
	return nil
}

// NodeName is PrintableString (SIZE (1..150, ...)). A lenient sender writes any octets.
func NodeName(lenient bool) ap.Type[string] {
	return ap.Type[string]{
		Read: func(r *ap.Reader, field string) (s string) {
			if r.Bool(field) {
				s = string(r.Open(field).Bytes)
			} else {
				s = string(r.Octets(field, 1, MaxName))
			}
			if err := CheckPrintable(s); err != nil {
				r.Tolerate(field, err.Error())
			}
			return s
		},
		Write: func(w *per.Writer, field, s string) {
			if err := CheckPrintable(s); err != nil && !lenient {
				w.Failf(field, "%v", err)
			}
			if w.Bool(len(s) > MaxName); len(s) > MaxName {
				w.Open([]byte(s))
			} else {
				w.Octets(field, []byte(s), 1, MaxName)
			}
		},
		Show: ap.Leaf[string],
	}
}
