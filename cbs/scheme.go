// Package cbs writes and reads what a warning says (TS 23.041, TS 23.038): its text as cell
// broadcast pages, its coordinates, its serial number, and the names of identifiers and warning types.
package cbs

import (
	"fmt"

	"github.com/enbsim/enbsim/pws"
)

// Alphabet is the character set of a text.
type Alphabet uint8

// The alphabets that carry text.
const (
	GSM7 Alphabet = iota
	UCS2
)

func (a Alphabet) String() string {
	if a == UCS2 {
		return "UCS-2"
	}
	return "GSM 7-bit"
}

// The schemes that Encode uses for a language without a scheme of its own.
const (
	plainGSM7    pws.DataCodingScheme = 0x0f
	prefixedGSM7 pws.DataCodingScheme = 0x10
	prefixedUCS2 pws.DataCodingScheme = 0x11
	plainUCS2    pws.DataCodingScheme = 0x48
)

// languages is indexed by the GSM 7-bit schemes that name one.
var languages = [...]string{
	"de", "en", "it", "fr", "es", "nl", "sv", "da", "pt", "fi", "no", "el", "tr", "hu", "pl",
	0x20: "cs", "he", "ar", "ru", "is",
}

// scheme is what a Data Coding Scheme says about the text.
type scheme struct {
	alphabet Alphabet
	language string
	prefixed bool // pages begin with the language
	header   bool // pages begin with a user data header
}

// schemeOf follows TS 23.038 5, which has a receiver read reserved values as GSM 7-bit.
func schemeOf(dcs pws.DataCodingScheme) (scheme, error) {
	notText := func(what string) (scheme, error) {
		return scheme{}, fmt.Errorf("data coding scheme 0x%02x means %s, not GSM 7-bit or UCS-2 text", uint8(dcs), what)
	}
	switch group := dcs >> 4; {
	case dcs == prefixedGSM7:
		return scheme{prefixed: true}, nil
	case dcs == prefixedUCS2:
		return scheme{alphabet: UCS2, prefixed: true}, nil
	case int(dcs) < len(languages):
		return scheme{language: languages[dcs]}, nil
	case group == 6, group == 7:
		return notText("compressed data")
	case group == 4, group == 5, group == 9:
		s := scheme{header: group == 9}
		switch dcs >> 2 & 3 {
		case 1:
			return notText("8-bit data")
		case 2:
			s.alphabet = UCS2
		}
		return s, nil
	case group == 0xd:
		return notText("an I1 protocol message")
	case group == 0xe:
		return notText("WAP data")
	case group == 0xf && dcs&4 != 0:
		return notText("8-bit data")
	}
	return scheme{}, nil
}
