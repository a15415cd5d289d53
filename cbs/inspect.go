package cbs

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"

	"github.com/enbsim/enbsim/pws"
)

// Fault is a kind of mistake that a network passes on and a phone shows. Its value is its name in logs and scenarios.
type Fault string

// The faults.
const (
	NotAWarning       Fault = "not_a_warning"
	NotCBData         Fault = "not_cb_data"
	NotText           Fault = "not_text"
	SpareBits         Fault = "spare_bits"
	BadPadding        Fault = "bad_padding"
	LanguagePrefix    Fault = "language_prefix"
	PackedAcrossPages Fault = "packed_across_pages"
	SplitCharacter    Fault = "split_character"
	BadTrigger        Fault = "bad_trigger"
)

// Faults returns every Fault.
func Faults() []Fault {
	return []Fault{NotAWarning, NotCBData, NotText, SpareBits, BadPadding, LanguagePrefix, PackedAcrossPages, SplitCharacter, BadTrigger}
}

// Finding is a fault in a warning. Text says what a phone shows, and what the sender should change.
type Finding struct {
	Fault        Fault
	Clause, Text string
}

// findings keeps the first of each fault, since a sender repeats its mistake on every page.
type findings []Finding

func (all *findings) add(fault Fault, clause, format string, args ...any) {
	if !slices.ContainsFunc(*all, func(f Finding) bool { return f.Fault == fault }) {
		*all = append(*all, Finding{fault, clause, fmt.Sprintf(format, args...)})
	}
}

// Inspect returns what is wrong with a warning's identifier and contents, at most once
// for each fault. With nil contents it judges the identifier alone.
func Inspect(id pws.MessageIdentifier, dcs pws.DataCodingScheme, contents []byte) []Finding {
	const lastEPWS, euInfo = 4422, 6400
	var all findings
	if !IsETWS(id) && !IsCMAS(id) && (id < GeoFencingTrigger || id > lastEPWS) && id != euInfo {
		all.add(NotAWarning, "TS 23.041 9.4.1.2.2", "%d is in no range of warning identifiers, so a real phone shows it only if it was set to search for that number; "+
			"use 4352 to 4359 for ETWS, or 4370 to 4399 for CMAS and EU-Alert", id)
	}
	switch {
	case contents == nil:
	case id == GeoFencingTrigger:
		all.trigger(contents)
	default:
		all = append(all, InspectText(dcs, contents)...)
	}
	return all
}

// InspectText is the part of [Inspect] that reads CB Data as text. It finds nothing in what [Encode] writes.
func InspectText(dcs pws.DataCodingScheme, contents []byte) []Finding {
	var all findings
	if err := Check(contents); err != nil {
		all.add(NotCBData, "TS 23.041 9.4.2.2.5", "no handset can show the text: %v; send a count of 1 to 15 pages, then 82 octets and a length for each", err)
		return all
	}
	s, pages, err := readPages(dcs, contents)
	switch {
	case err != nil:
		all.add(NotText, "TS 23.038 5", "no handset can show the text: %v; use a scheme such as 0x0f or 0x48", err)
		return all
	case s.header:
		all.add(NotText, "TS 23.038 5", "Android discards a message under data coding scheme 0x%02x, which has a user data header; use 0x0f or 0x48, with no header", uint8(dcs))
		return all
	case dcs>>4 == 1 && !s.prefixed:
		all.add(LanguagePrefix, "TS 23.038 5", "data coding scheme 0x%02x is reserved, and Android drops three characters of each page as its language; use 0x0f or 0x10", uint8(dcs))
	case s.alphabet == GSM7 && packedAcross(pages):
		// The pages' own ends and prefixes mean nothing then.
		all.add(PackedAcrossPages, "TS 23.041 9.3.19", "the GSM 7-bit text is packed across its pages, so phones show page 2 as %.16q and so on; "+
			"pack each page afresh, with at most 93 characters", pages[1].text)
		return all
	}
	for i, p := range pages {
		if s.prefixed && p.used > 0 {
			all.prefix(s.alphabet, i+1, p, pages[0].language)
		}
		if s.alphabet == GSM7 {
			all.septets(i+1, p)
		} else {
			all.ucs2(i+1, p)
		}
	}
	return all
}

func (all *findings) trigger(contents []byte) {
	const clause = "ATIS-0700041 5.1.6"
	switch ids, err := DecodeTrigger(contents); {
	case err != nil:
		all.add(BadTrigger, clause, "no handset looks again at a warning: %v; send one page with a type, a length, and 4 octets for each warning", err)
	case len(ids) == 0:
		all.add(BadTrigger, clause, "the geo-fencing trigger lists no warning, so handsets do nothing; give the identifier and serial of each")
	case (triggerSize(contents)-triggerHeader)%triggerEntry != 0:
		all.add(BadTrigger, clause, "the geo-fencing trigger's length of %d cuts its last warning short, so handsets pass that over; count 2 octets, and 4 for each warning", triggerSize(contents))
	}
}

func (all *findings) prefix(a Alphabet, page int, p reading, language string) {
	right, lost := "two letters and a CR", fmt.Sprintf("%q", p.prefix)
	if a == UCS2 {
		right, lost = "two letters packed in two octets", fmt.Sprintf("the octets %x (%s)", p.octets[:2], lost)
	}
	switch {
	case language == "":
		all.add(LanguagePrefix, "TS 23.038 5", "the data coding scheme says that a language comes first and none does, so phones drop %s in its place; "+
			"begin every page with %s, or use a scheme with no prefix (0x0f or 0x48)", lost, right)
	case p.language != language:
		all.add(LanguagePrefix, "TS 23.038 5", "page %d lacks the language prefix of page 1, and Android takes one from every page, so it drops %s; "+
			"begin every page with %s", page, lost, right)
	}
}

func (all *findings) septets(page int, p reading) {
	switch n := len(p.units); {
	case n == 0:
	case filledWrongly(p.octets, p.used):
		all.padding(page, p)
	case p.used%7 == 0 && p.units[n-1] == 0 && !filledWithCRs(p.octets, p.used):
		all.add(SpareBits, "TS 23.038 6.1.2.2", "page %d ends with seven spare zero bits, which phones show as @, as in %q; put a CR in those bits", page, ending(p.text))
	case strings.HasSuffix(strings.TrimRight(string(utf16.Decode(p.units)), "\r"), "\x1b"):
		all.add(SplitCharacter, "TS 23.038 6.2.1.1", "page %d ends with an escape, so phones lose it and show another character than was meant; move it to the next page", page)
	}
}

func (all *findings) ucs2(page int, p reading) {
	units := p.units
	for len(units) > 0 && units[len(units)-1] == cr {
		units = units[:len(units)-1]
	}
	switch n := len(units); {
	case n == 0:
	case units[0] == swappedMark:
		all.add(NotText, "TS 23.038 6.2.3", "page %d is little-endian, which only a phone that obeys its byte order mark can show; send the high octet first", page)
	case UCS2.padding(units[n-1]):
		all.padding(page, p)
	case units[n-1]&0xfc00 == 0xd800:
		all.add(SplitCharacter, "TS 23.038 6.2.3", "page %d ends with half a surrogate pair, which phones show as U+FFFD; UCS-2 has no such pairs, so replace the character", page)
	case p.used%2 == 1:
		all.add(SplitCharacter, "TS 23.041 9.3.20", "page %d has the odd length %d, so phones drop its last octet; count two octets for each UCS-2 character", page, p.used)
	}
}

func (all *findings) padding(page int, p reading) {
	all.add(BadPadding, "TS 23.041 9.3.19 and 9.3.20", "page %d counts padding that is not CR characters as text, so on phones it ends with %+q; "+
		"fill the page with CRs in the text's own alphabet, and leave them out of its length", page, ending(p.text))
}

func ending(text string) string {
	all := []rune(text)
	return string(all[max(0, len(all)-8):])
}
