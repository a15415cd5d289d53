package cbs

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/pws"
)

// Text is a decoded message, without its padding, headers and language prefixes.
type Text struct {
	Text     string
	Language string // ISO 639-1, or empty if the message does not say
	Pages    []string
	Alphabet Alphabet
}

// ErrNoPages is the error for contents that are empty or whose page count is 0.
var ErrNoPages = errors.New("the contents have no pages")

// Check says why the contents do not have the structure of CB Data.
func Check(contents []byte) error {
	if len(contents) == 0 || contents[0] == 0 {
		return ErrNoPages
	}
	pages := int(contents[0])
	if pages > maxPages {
		return fmt.Errorf("the contents are not CB Data: the first octet counts %d pages, and the limit is %d", pages, maxPages)
	}
	if want := 1 + pages*slotSize; len(contents) != want {
		return fmt.Errorf("the contents are not CB Data: a page count of %d needs %d octets, and there are %d", pages, want, len(contents))
	}
	for p := 1; p <= pages; p++ {
		if used := contents[p*slotSize]; used > pageSize {
			return fmt.Errorf("the contents are not CB Data: page %d has the length %d at offset %d, and a page holds %d octets", p, used, p*slotSize, pageSize)
		}
	}
	return nil
}

// Decode returns the text of CB Data.
func Decode(dcs pws.DataCodingScheme, contents []byte) (Text, error) {
	if err := Check(contents); err != nil {
		return Text{}, err
	}
	s, err := schemeOf(dcs)
	if err != nil {
		return Text{}, err
	}
	t := Text{Alphabet: s.alphabet}
	var all []unit // a sender may split an escape or surrogate pair between pages
	for slot := range slices.Chunk(contents[1:], slotSize) {
		units, err := s.read(slot[:pageSize], int(slot[pageSize]))
		if err != nil {
			return Text{}, fmt.Errorf("page %d: %w", len(t.Pages)+1, err)
		}
		if len(t.Pages) == 0 {
			s.findLanguage(units)
		}
		units = s.trim(units)
		t.Pages, all = append(t.Pages, s.alphabet.text(units)), append(all, units...)
	}
	t.Text, t.Language = s.alphabet.text(all), strings.ToLower(s.language)
	return t, nil
}

// Page is one page in the GSM layout (TS 23.041 9.4.1.2).
type Page struct {
	ID             pws.ID
	Scheme         pws.DataCodingScheme
	Number, Total  int // from 1
	Text, Language string
	Alphabet       Alphabet
}

// DecodePage reads a page in the GSM layout. Modems cut pages short or add stray
// octets, so any length from the header's on is accepted.
func DecodePage(page []byte) (Page, error) {
	const header = 6
	if len(page) < header {
		return Page{}, fmt.Errorf("a GSM page begins with a header of %d octets, and there are %d", header, len(page))
	}
	p := Page{
		ID: pws.ID{
			SerialNumber:      pws.SerialNumber(binary.BigEndian.Uint16(page)),
			MessageIdentifier: pws.MessageIdentifier(binary.BigEndian.Uint16(page[2:])),
		},
		Scheme: pws.DataCodingScheme(page[4]),
		Number: int(page[5] >> 4),
		Total:  int(page[5] & 15),
	}
	if p.Number == 0 || p.Total == 0 { // TS 23.041 9.4.1.2.4
		p.Number, p.Total = 1, 1
	}
	s, err := schemeOf(p.Scheme)
	if err != nil {
		return Page{}, err
	}
	body := page[header:min(len(page), header+pageSize)]
	units, err := s.read(body, len(body))
	if err != nil {
		return Page{}, err
	}
	s.findLanguage(units)
	p.Text, p.Language, p.Alphabet = s.alphabet.text(s.trim(units)), strings.ToLower(s.language), s.alphabet
	return p, nil
}

// read returns the units in the first used octets of a page, after any user data header.
func (s *scheme) read(page []byte, used int) ([]unit, error) {
	header := 0
	if s.header && used > 0 {
		if header = 1 + int(page[0]); header > used {
			return nil, fmt.Errorf("the user data header has %d octets, and the page only %d", header, used)
		}
	}
	if s.alphabet == UCS2 {
		return UCS2.unpack(page[header:used]), nil
	}
	units := GSM7.unpack(page[:used])
	// Seven spare zero bits read as '@'. It is a real one if packed CRs follow it.
	const packedCR = 0x8d
	if used > 0 && used%7 == 0 && units[len(units)-1] == 0 && used < len(page) && page[used] != packedCR {
		units = units[:len(units)-1]
	}
	return units[min((header*8+6)/7, len(units)):], nil
}

// findLanguage notes the language that a page begins with, in the sender's letter case.
func (s *scheme) findLanguage(units []unit) {
	var letters []unit
	switch {
	case !s.prefixed:
		return
	case s.alphabet == UCS2 && len(units) > 0:
		letters = GSM7.unpack(binary.BigEndian.AppendUint16(nil, units[0]))
	case s.alphabet == GSM7 && len(units) > 2:
		letters = units[:2]
	}
	language := GSM7.text(letters)
	if len(language) == 2 && isLanguage(strings.ToLower(language)) && s.begins(units, language) {
		s.language = language
	}
}

func (s *scheme) begins(units []unit, language string) bool {
	prefix := s.alphabet.prefix(language)
	if s.alphabet == UCS2 {
		const spareBits = 0x00c0 // after the two septets; not all senders clear them
		return len(units) > 0 && units[0]&^spareBits == prefix[0]
	}
	return len(units) >= len(prefix) && slices.Equal(units[:len(prefix)], prefix)
}

// trim drops the padding, and the language prefix if this page has it: some
// senders put it on every page and some only on the first.
func (s *scheme) trim(units []unit) []unit {
	if s.prefixed && s.language != "" && s.begins(units, s.language) {
		units = units[len(s.alphabet.prefix(s.language)):]
	}
	for len(units) > 0 && s.alphabet.padding(units[len(units)-1]) {
		units = units[:len(units)-1]
	}
	return units
}
