package explain

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/pws"
)

// cbData reads CB Data, bare or in one of the layouts that have a header.
func (r *Result) cbData(pdu []byte, o Options) {
	switch {
	case cbs.Check(pdu) == nil:
		r.bare(pdu, o)
	case isUMTS(pdu):
		r.umts(pdu)
	case isPrimary(pdu):
		r.primary(pdu)
	case isPage(pdu):
		r.page(pdu)
	default:
		r.bare(pdu, o)
	}
	if r.fit == likely && len(pdu) < gsmPage && isPaging(pdu) && onlyPadded(pdu, isPaging) {
		r.fit = shaped // a paged handset's identity may look like a warning's identifier
	}
	if r.Scheme != nil && o.Scheme.Or(*r.Scheme) != *r.Scheme {
		r.notef("--dcs is not used: the page's header has its own")
	}
}

func (r *Result) bare(pdu []byte, o Options) {
	r.Name = "CB Data"
	if o.Scheme.Present {
		r.Scheme = &o.Scheme.Value
	}
	switch err := cbs.Check(pdu); {
	case err == nil:
		r.fit, r.Fields = certain, r.contents(pdu)
	case errors.Is(err, cbs.ErrNoPages) && len(pdu) <= 1:
		r.notef("a handset cannot show the text: %v", err)
	case errors.Is(err, cbs.ErrNoPages):
		r.malformedCBData(fmt.Errorf("the first octet counts no pages, and %d octets follow it", len(pdu)-1))
	default:
		r.malformedCBData(err)
	}
}

func (r *Result) malformedCBData(err error) {
	r.refuse("malformed CB Data", err)
	r.Clause = "TS 23.041 9.4.2.2.5"
}

// guessScheme picks the alphabet in which valid CB Data reads more like words, and looks for a language before them.
func guessScheme(contents []byte) pws.DataCodingScheme {
	const gsm7, prefixedGSM7, prefixedUCS2, ucs2 = 0x0f, 0x10, 0x11, 0x48
	read := func(s pws.DataCodingScheme) cbs.Text {
		t, _ := cbs.Decode(s, contents)                   // these four read any valid CB Data
		t.Text = strings.TrimRight(t.Text, "@\x00\u0d0d") // wrong padding says nothing of the alphabet
		return t
	}
	even := true
	for at := pageSlot; at < len(contents); at += pageSlot {
		even = even && contents[at]%2 == 0
	}
	wide := read(ucs2).Text
	if !even || likeness(wide) <= likeness(read(gsm7).Text) {
		if read(prefixedGSM7).Language != "" {
			return prefixedGSM7
		}
		return gsm7
	}
	// Two packed letters also make a Han character, so they are a language only before text with no other.
	if t := read(prefixedUCS2); t.Language != "" && t.Text != "" && !strings.ContainsFunc(t.Text, isHan) {
		return prefixedUCS2
	}
	return ucs2
}

func isHan(r rune) bool { return unicode.Is(unicode.Han, r) }

// likeness is the share of neighbouring characters that could be neighbours in real text.
// The wrong alphabet gives a jumble of scripts and symbols.
func likeness(text string) float64 {
	type script rune
	const common, jumble, eastAsian script = -1, -2, -3
	scriptOf := func(r rune) script {
		switch {
		case r < unicode.MaxASCII && !strings.ContainsRune("@$_<>=;*&%#+", r), r >= 0x2000 && r <= 0x206f:
			return common
		case r >= 0x3000 && r <= 0x30ff, r >= 0x4e00 && r <= 0x9fff, r >= 0xac00 && r <= 0xd7a3, r >= 0xff00 && r <= 0xff9f:
			return eastAsian
		case r < 0x2000 && (unicode.IsLetter(r) || unicode.IsMark(r)) && !strings.ContainsRune("ΔΦΓΛΩΠΨΣΘΞ", r):
			return script(r >> 8)
		}
		return jumble
	}
	var good, all float64
	before, previous := common, ' '
	for _, r := range text {
		s := scriptOf(r)
		if all++; s != jumble && (s == common || before == common || s == before) && !(unicode.IsLower(previous) && unicode.IsUpper(r)) {
			good++
		}
		before, previous = s, r
	}
	return good / max(all, 1)
}
