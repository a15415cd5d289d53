package explain

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// The sizes of TS 23.041 9.4.1.2 and 9.4.2.2.5.
const (
	pageHeader = 6
	gsmPage    = 88
	pageSlot   = 83
)

// cbData reads CB Data, or else one page in the GSM layout.
func (r *Result) cbData(pdu []byte, o Options) {
	r.Name = "CB Data"
	err := cbs.Check(pdu)
	if err != nil && isPage(pdu) && r.page(pdu, o) {
		return
	}
	if o.Scheme.Present {
		r.Scheme = &o.Scheme.Value
	}
	switch {
	case err == nil:
		r.fit, r.Fields = certain, r.contents(pdu)
	case errors.Is(err, cbs.ErrNoPages) && len(pdu) <= 1:
		r.notef("a handset cannot show the text: %v", err)
	case errors.Is(err, cbs.ErrNoPages):
		err = fmt.Errorf("the first octet counts no pages, and %d octets follow it", len(pdu)-1)
		fallthrough
	default:
		r.refuse("malformed CB Data", err)
		r.Clause = "TS 23.041 9.4.2.2.5"
	}
}

// isPage allows for the few stray octets that modems add. It keeps damaged CB Data, whose first
// octet is a page count, from passing as a page cut short, unless the identifier is a warning's.
func isPage(pdu []byte) bool {
	const stray, mostPages = 8, 15
	if len(pdu) <= pageHeader || len(pdu) > gsmPage+stray || pdu[5]>>4 > pdu[5]&15 {
		return false
	}
	id := pws.MessageIdentifier(pdu[2])<<8 | pws.MessageIdentifier(pdu[3])
	return len(pdu) == gsmPage || pdu[0] > mostPages || cbs.IsETWS(id) || cbs.IsCMAS(id)
}

func (r *Result) page(pdu []byte, o Options) bool {
	p, err := cbs.DecodePage(pdu)
	if err != nil {
		return false
	}
	r.Name = "Cell broadcast page in the GSM layout"
	r.explain([]ap.Node{
		ap.Leaf("Serial-Number", p.ID.SerialNumber), ap.Leaf("Message-Identifier", p.ID.MessageIdentifier),
		schemeNode("Data-Coding-Scheme", p.Scheme), ap.Leaf("page", fmt.Sprint(p.Number, " of ", p.Total)),
	})
	if p.ID.MessageIdentifier == cbs.GeoFencingTrigger {
		r.Fields = append(r.Fields, r.trigger(pdu[pageHeader:])...)
	} else {
		r.Pages, r.Fields = []string{p.Text}, append(r.Fields, r.words(p.Alphabet, p.Language, p.Text)...)
		// The layout has no length, so a phone reads the page as CB Data in which every octet counts.
		contents := make([]byte, 1+pageSlot)
		contents[0], contents[pageSlot] = 1, byte(copy(contents[1:pageSlot], pdu[pageHeader:]))
		r.advise(cbs.InspectText(p.Scheme, contents))
	}
	if r.fit = possible; r.MessageName != "" {
		r.fit = likely
	}
	switch {
	case len(pdu) < gsmPage:
		r.notef("the page has %d octets, where a whole one has %d", len(pdu), gsmPage)
	case len(pdu) > gsmPage:
		r.notef("%d stray octets follow the page's %d", len(pdu)-gsmPage, gsmPage)
	}
	if o.Scheme.Or(p.Scheme) != p.Scheme {
		r.notef("--dcs is not used: the page's header has its own")
	}
	return true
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
