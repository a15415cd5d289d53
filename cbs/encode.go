package cbs

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/enbsim/enbsim/pws"
)

// CB Data is a page count, then each page followed by the number of its useful octets (TS 23.041 9.4.2.2.5).
const (
	maxPages = 15
	pageSize = 82
	slotSize = pageSize + 1
)

// Encode returns the text as CB Data, in GSM 7-bit if that alphabet has every
// character and otherwise in UCS-2. The language is empty or an ISO 639-1 code.
func Encode(text, language string) (pws.DataCodingScheme, []byte, error) {
	wide := strings.IndexFunc(text, func(r rune) bool { return septetsOf[r] == nil })
	var dcs pws.DataCodingScheme
	switch listed := slices.Index(languages[:], strings.ToLower(language)); {
	case wide >= 0 && language == "":
		dcs = plainUCS2
	case wide >= 0:
		dcs = prefixedUCS2
	case language == "":
		dcs = plainGSM7
	case listed >= 0:
		dcs = pws.DataCodingScheme(listed)
	default:
		dcs = prefixedGSM7
	}
	contents, err := EncodeAs(text, language, dcs)
	if errors.Is(err, errTooLong) && wide >= 0 {
		err = fmt.Errorf("%w; it needs UCS-2 because GSM 7-bit lacks %s", err, character(text, wide))
	}
	return dcs, contents, err
}

// EncodeAs returns the text as CB Data in a given scheme. Schemes 0x10 and 0x11
// need the language; one that names a language must agree with it; the rest do not send it.
func EncodeAs(text, language string, dcs pws.DataCodingScheme) ([]byte, error) {
	s, err := schemeOf(dcs)
	lower := strings.ToLower(language)
	switch {
	case err != nil:
		return nil, err
	case language != "" && !isLanguage(lower):
		return nil, fmt.Errorf("language %q is not an ISO 639-1 code; write two letters, as in en or ja", language)
	case s.header:
		return nil, fmt.Errorf("data coding scheme 0x%02x needs a user data header; give the contents in hex, or use 0x0f or 0x48", uint8(dcs))
	case s.prefixed && language == "":
		return nil, fmt.Errorf("data coding scheme 0x%02x puts the language before the text; give a language, as in en or ja", uint8(dcs))
	case s.language != "" && language != "" && s.language != lower:
		return nil, fmt.Errorf("data coding scheme 0x%02x means language %s, not %s; leave one of them out", uint8(dcs), s.language, lower)
	case text == "":
		return nil, errors.New("the text is empty; a message needs at least one character")
	}
	units, err := s.alphabet.units(text)
	if err != nil {
		return nil, err
	}
	var prefix []unit
	if s.prefixed {
		prefix = s.alphabet.prefix(lower)
	}
	return s.alphabet.paginate(prefix, units)
}

func isLanguage(s string) bool {
	return len(s) == 2 && strings.Trim(s, "abcdefghijklmnopqrstuvwxyz") == ""
}

// prefix returns the language indication, whose letters are septets in both alphabets.
func (a Alphabet) prefix(language string) []unit {
	letters := []unit{unit(language[0]), unit(language[1])}
	if a == GSM7 {
		return append(letters, cr)
	}
	var packed [2]byte
	GSM7.pack(packed[:], letters)
	return UCS2.unpack(packed[:])
}

// character names the character at an offset, and its position counted from 1.
func character(text string, offset int) string {
	r, _ := utf8.DecodeRuneInString(text[offset:])
	return fmt.Sprintf("%q (%U) at position %d", r, r, utf8.RuneCountInString(text[:offset])+1)
}

func (a Alphabet) units(text string) ([]unit, error) {
	units := make([]unit, 0, len(text))
	last := 0
	for i, r := range text {
		switch {
		case r == utf8.RuneError && !strings.HasPrefix(text[i:], string(utf8.RuneError)):
			return nil, fmt.Errorf("the text is not UTF-8: it has octet 0x%02x at position %d", text[i], utf8.RuneCountInString(text[:i])+1)
		case r > 0xffff:
			return nil, fmt.Errorf("character %s cannot be sent: UCS-2 ends at U+FFFF; remove or replace it", character(text, i))
		case a == UCS2:
			units = append(units, unit(r))
		case septetsOf[r] == nil:
			return nil, fmt.Errorf("character %s is not in the GSM 7-bit alphabet; use a UCS-2 data coding scheme such as 0x48", character(text, i))
		default:
			units = append(units, septetsOf[r]...)
		}
		last = i
	}
	if a.padding(units[len(units)-1]) {
		return nil, fmt.Errorf("character %s cannot end the text, because it is taken for padding; remove it", character(text, last))
	}
	return units, nil
}

var errTooLong = errors.New("the text is too long")

// paginate repeats the prefix on every page, because Android strips it from each.
func (a Alphabet) paginate(prefix, units []unit) ([]byte, error) {
	capacity := pageSize * 8 / a.bits()
	room := capacity - len(prefix)
	contents := []byte{0}
	for rest := units; len(rest) > 0; contents[0]++ {
		if contents[0] == maxPages {
			return nil, a.tooLong(len(units), len(rest), room)
		}
		lead := prefix
		if a == UCS2 && (rest[0] == byteOrderMark || rest[0] == swappedMark) {
			lead = append(slices.Clip(prefix), byteOrderMark) // for Android to take in its place
		}
		// Half an escape pair, or what looks like padding, would be lost at the end of a page.
		var slot [slotSize]byte
		n := min(capacity-len(lead), len(rest))
		for ; n > 0; n-- {
			if a.padding(rest[n-1]) || a == GSM7 && rest[n-1] == escape {
				continue
			}
			if slot = a.slot(slices.Concat(lead, rest[:n])); a == UCS2 || !filledWrongly(slot[:pageSize], int(slot[pageSize])) {
				break
			}
		}
		if n == 0 {
			return nil, fmt.Errorf("the text has a whole page of %q, which is taken for padding; shorten the run", rune(rest[0]))
		}
		contents, rest = append(contents, slot[:]...), rest[n:]
	}
	return contents, nil
}

// slot fills the page with CRs. That also puts one in seven spare bits, where zeros would read as '@'.
func (a Alphabet) slot(units []unit) (slot [slotSize]byte) {
	a.pack(slot[:], slices.Concat(units, slices.Repeat([]unit{cr}, pageSize*8/a.bits()-len(units))))
	slot[pageSize] = byte((len(units)*a.bits() + 7) / 8)
	return slot
}

func (a Alphabet) tooLong(size, over, room int) error {
	counted := "UCS-2 characters"
	if a == GSM7 {
		counted = `GSM 7-bit characters (each of ^{}\[~]|€ counts twice)`
	}
	limit := fmt.Sprintf("%d pages hold at most %d", maxPages, maxPages*room)
	if size-over < maxPages*room {
		limit += fmt.Sprintf(", or %d as these pages break", size-over)
	}
	return fmt.Errorf("%w: it has %d %s and %s; shorten it by %d", errTooLong, size, counted, limit, over)
}
