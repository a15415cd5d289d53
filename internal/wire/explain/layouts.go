package explain

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/enbsim/enbsim/cbs"
	"github.com/enbsim/enbsim/internal/wire/ap"
	"github.com/enbsim/enbsim/pws"
)

// The layouts in which a modem hands over a cell broadcast. Each has a header of 6 octets.

// The sizes of TS 23.041 9.4.1.2, 9.4.1.3.2 and 9.4.2.2.5.
const (
	pageHeader = 6
	gsmPage    = 88
	gsmPrimary = 56
	pageSlot   = 83
	mostPages  = 15
)

var be = binary.BigEndian

func headerFields(serial, id []byte) []ap.Node {
	return []ap.Node{ap.Leaf("Serial-Number", pws.SerialNumber(be.Uint16(serial))), ap.Leaf("Message-Identifier", be.Uint16(id))}
}

func isWarning(id []byte) bool {
	n := pws.MessageIdentifier(be.Uint16(id))
	return cbs.IsETWS(n) || cbs.IsCMAS(n) || n == cbs.GeoFencingTrigger
}

// isUMTS reports whether a PDU is a CBS message of TS 23.041 9.4.2.2, or a warning's that is damaged.
// Android is given LTE's and NR's warnings in this layout too.
func isUMTS(pdu []byte) bool {
	const cbsMessage = 1 // TS 25.324 11.1
	if len(pdu) <= pageHeader || pdu[0] != cbsMessage {
		return false
	}
	contents, _ := splitUMTS(pdu)
	return cbs.Check(contents) == nil || isWarning(pdu[1:]) && len(pdu) != gsmPage && !isWarning(pdu[2:])
}

func splitUMTS(pdu []byte) (contents, rest []byte) {
	end := min(len(pdu), pageHeader+1+int(pdu[pageHeader])*pageSlot)
	return pdu[pageHeader:end], pdu[end:]
}

func (r *Result) umts(pdu []byte) {
	contents, rest := splitUMTS(pdu)
	r.Name = "Cell broadcast in the UMTS layout, as Android has it"
	fields := append(headerFields(pdu[3:], pdu[1:]), schemeNode("Data-Coding-Scheme", pws.DataCodingScheme(pdu[5])))
	r.explain(fields)
	if err := cbs.Check(contents); err != nil && *r.MessageID != cbs.GeoFencingTrigger {
		r.malformedCBData(fmt.Errorf("after the header of %d octets, %w", pageHeader, err))
		return
	}
	r.Fields, r.fit = append(r.Fields, r.contents(contents)...), likely
	if len(rest) == 0 {
		return
	}
	// Android's own addition: the length of the coordinates, with its low octet first.
	err := errors.New("warning area coordinates: one octet follows the pages, and their length takes 2")
	if len(rest) >= 2 {
		size, shapes := int(binary.LittleEndian.Uint16(rest)), []ap.Node(nil)
		if rest = rest[2:]; size > len(rest) {
			err = fmt.Errorf("warning area coordinates: their length is %d, with its low octet first, and %d octets follow", size, len(rest))
		} else if err = nil; size > 0 {
			shapes, err = r.shapes(rest[:size])
			r.Fields = append(r.Fields, ap.Node{Name: "Warning-Area-Coordinates", Value: fmt.Sprint(size, " octets"), Children: shapes})
		}
		if size < len(rest) {
			r.notef("%d stray octets follow the message", len(rest)-size)
		}
	}
	if err != nil {
		r.notef("a handset cannot use the %v", err)
	}
}

// isPrimary tells GSM's ETWS primary notification from a page cut short by the padding
// of its Warning Type, where a page has its count of pages.
func isPrimary(pdu []byte) bool {
	const padding = 0x7f
	return len(pdu) >= pageHeader && len(pdu) <= gsmPrimary && cbs.IsETWS(pws.MessageIdentifier(be.Uint16(pdu[2:]))) &&
		(pdu[5]&padding == 0 || len(pdu) == pageHeader)
}

func (r *Result) primary(pdu []byte) {
	r.Name, r.fit = "ETWS primary notification in the GSM layout", likely
	r.explain(append(headerFields(pdu, pdu[2:]), ap.Leaf("Warning-Type", fmt.Sprintf("0x%04x", be.Uint16(pdu[4:])))))
	if len(pdu) > pageHeader {
		r.Fields = append(r.Fields, octets("Warning-Security-Information", pdu[pageHeader:]))
	}
	if len(pdu) != gsmPrimary && len(pdu) != pageHeader {
		r.notef("the notification has %d octets, where a whole one has %d", len(pdu), gsmPrimary)
	}
}

// isPage allows for the few stray octets that modems add. It keeps damaged CB Data, whose first
// octet is a page count, from passing as a page cut short, unless the identifier is a warning's.
func isPage(pdu []byte) bool {
	const stray = 8
	if len(pdu) <= pageHeader || len(pdu) > gsmPage+stray {
		return false
	}
	if pdu[5]>>4 > pdu[5]&15 && pdu[5]&15 != 0 {
		return len(pdu) == gsmPage && isWarning(pdu[2:])
	}
	return len(pdu) == gsmPage || pdu[0] > mostPages || isWarning(pdu[2:])
}

// pageOf is a page's place in its message.
type pageOf struct{ number, total byte }

func (r *Result) page(pdu []byte) {
	scheme, body := pws.DataCodingScheme(pdu[4]), pdu[pageHeader:min(len(pdu), gsmPage)]
	if r.part = (pageOf{pdu[5] >> 4, pdu[5] & 15}); r.part.number == 0 || r.part.total == 0 { // TS 23.041 9.4.1.2.4
		r.part = pageOf{1, 1}
	} else if r.part.number > r.part.total {
		r.notef("the page is numbered %d of %d, which Android takes for 1 of 1", r.part.number, r.part.total)
		r.part = pageOf{1, 1}
	}
	r.Name, r.fit = "Cell broadcast page in the GSM layout", possible
	r.explain(append(headerFields(pdu, pdu[2:]), schemeNode("Data-Coding-Scheme", scheme), ap.Leaf("page", fmt.Sprint(r.part.number, " of ", r.part.total))))
	p, err := cbs.DecodePage(pdu)
	switch sound := pdu[5]>>4 != 0 && pdu[5]&15 != 0; {
	case *r.MessageID == cbs.GeoFencingTrigger:
		r.Fields = append(r.Fields, r.pageTrigger(body)...)
	case err != nil:
		r.notef("a handset cannot show the text: %v", err)
		if r.Fields, r.fit = append(r.Fields, octets("data", body)), unfit; sound && len(pdu) == gsmPage && isEightBit(scheme) {
			r.fit = shaped
		}
	default:
		r.pageText(p, body)
		const inBodyGSM7, inBodyUCS2, wordy = 0x10, 0x11, 0.9
		if sound && likeness(p.Text) >= wordy && (len(pdu) >= gsmPage || p.Language != "" && (scheme == inBodyGSM7 || scheme == inBodyUCS2)) {
			r.fit = shaped
		}
	}
	if r.MessageName != "" {
		r.fit = likely
	}
	switch {
	case len(pdu) < gsmPage:
		r.notef("the page has %d octets, where a whole one has %d", len(pdu), gsmPage)
	case len(pdu) > gsmPage:
		r.notef("%d stray octets follow the page's %d, and are not read: %x", len(pdu)-gsmPage, gsmPage, pdu[gsmPage:])
	}
	if len(pdu) <= gsmPrimary && cbs.IsETWS(*r.MessageID) {
		r.notef("Android takes an ETWS message of up to %d octets for a primary notification", gsmPrimary)
	}
}

// isEightBit follows TS 23.038 5.
func isEightBit(s pws.DataCodingScheme) bool { return s&0xec == 0x44 || s&0xfc == 0xf4 }

func (r *Result) pageText(p cbs.Page, body []byte) {
	const inBody = 0x10
	isLetter := func(c byte) bool { return c|0x20 >= 'a' && c|0x20 <= 'z' }
	if p.Scheme == inBody && p.Language == "" && len(body) > 2 && isLetter(body[0]) && isLetter(body[1]) && body[2] == '\r' {
		p.Language = strings.ToLower(string(body[:2]))
		r.notef("the language is in three plain octets, as ModemManager reads it; TS 23.038 5 packs it with the text, and the text is shown as if it were")
	}
	r.Pages, r.Fields = []string{p.Text}, append(r.Fields, r.words(p.Alphabet, p.Language, p.Text)...)
	// The layout has no length, so a phone reads the page as CB Data in which every octet counts.
	contents := make([]byte, 1+pageSlot)
	contents[0], contents[pageSlot] = 1, byte(copy(contents[1:], body))
	r.advise(cbs.InspectText(p.Scheme, contents))
}

// pageTrigger reads a geo-fencing trigger with or without a page count before its type, which is never 0.
func (r *Result) pageTrigger(body []byte) []ap.Node {
	if body[0] > mostPages {
		r.notef("the page has no page count, as in TS 23.041 9.4.1.2.5; Android expects one before a trigger's type")
		body = append([]byte{1}, body...)
	}
	return r.trigger(body)
}

// JoinPages adds the whole text to each page in the GSM layout that completes a message of several.
func JoinPages(results []*Result) {
	type message struct {
		pws.ID
		total byte
	}
	waiting := map[message][]*Result{}
	for _, r := range results {
		if r.part.total < 2 || r.Pages == nil {
			continue
		}
		key := message{pws.ID{MessageIdentifier: *r.MessageID, SerialNumber: *r.Serial}, r.part.total}
		if waiting[key] == nil {
			waiting[key] = make([]*Result, key.total)
		}
		if waiting[key][r.part.number-1] = r; slices.Contains(waiting[key], nil) {
			continue
		}
		var text strings.Builder
		for _, page := range waiting[key] {
			text.WriteString(page.Text)
		}
		r.Fields = append(r.Fields, ap.Node{Name: "the whole message", Children: []ap.Node{{Name: TextField, Value: text.String()}}})
		delete(waiting, key)
	}
}
