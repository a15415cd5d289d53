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

// Decode returns the text of CB Data as a phone shows it, and repairs nothing. Each page
// is read by itself, and loses only its language prefix and the CRs that end it. See [Inspect].
func Decode(dcs pws.DataCodingScheme, contents []byte) (Text, error) {
	s, pages, err := readPages(dcs, contents)
	if err != nil {
		return Text{}, err
	}
	t := Text{Alphabet: s.alphabet, Language: pages[0].language}
	for _, p := range pages {
		t.Pages = append(t.Pages, p.text)
	}
	t.Text = strings.Join(t.Pages, "")
	return t, nil
}

func readPages(dcs pws.DataCodingScheme, contents []byte) (scheme, []reading, error) {
	if err := Check(contents); err != nil {
		return scheme{}, nil, err
	}
	s, err := schemeOf(dcs)
	if err != nil {
		return scheme{}, nil, err
	}
	var pages []reading
	for slot := range slices.Chunk(contents[1:], slotSize) {
		p, err := s.read(slot[:pageSize], int(slot[pageSize]))
		if err != nil {
			return scheme{}, nil, fmt.Errorf("page %d: %w", len(pages)+1, err)
		}
		pages = append(pages, p)
	}
	return s, pages, nil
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
	r, err := s.read(body, len(body))
	if err != nil {
		return Page{}, err
	}
	p.Text, p.Language, p.Alphabet = r.text, r.language, s.alphabet
	return p, nil
}

// reading is what a phone makes of one page.
type reading struct {
	octets   []byte
	used     int
	units    []unit // of the used octets, after any header and any UCS-2 prefix
	prefix   string // what was taken for the language
	language string // empty if that is not one
	text     string
}

// read follows TS 23.038 5, and Android where that is silent: the prefix is on every page.
func (s scheme) read(page []byte, used int) (reading, error) {
	r, header := reading{octets: page, used: used, language: s.language}, 0
	if s.header && used > 0 {
		if header = 1 + int(page[0]); header > used {
			return reading{}, fmt.Errorf("the user data header has %d octets, and the page only %d", header, used)
		}
	}
	if s.alphabet == UCS2 {
		r.units = UCS2.unpack(page[header:used])
		if s.prefixed && len(r.units) > 0 {
			r.prefix, r.units = string(rune(r.units[0])), r.units[1:]
			// Many Han characters are two letters too. Those in the case of "mJ" are surely not meant so.
			if letters := GSM7.unpack(page[:2]); letters[0] < 'a' || letters[1] >= 'a' {
				r.language = languageOf(letters)
			}
		}
		r.text = UCS2.text(r.units)
	} else {
		r.units = GSM7.unpack(page[:used])
		r.units = r.units[min((header*8+6)/7, len(r.units)):]
		r.text = GSM7.text(r.units)
		if all := []rune(r.text); s.prefixed && len(all) > 2 {
			if r.prefix, r.text = string(all[:3]), string(all[3:]); r.units[2] == cr {
				r.language = languageOf(r.units[:2])
			}
		}
	}
	r.text = strings.TrimRight(r.text, "\r")
	return r, nil
}

func languageOf(letters []unit) string {
	if language := strings.ToLower(GSM7.text(letters)); isLanguage(language) {
		return language
	}
	return ""
}
