package listing

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/internal/wire/explain"
)

func listed(t *testing.T, format *explain.Format, pdus ...string) string {
	var out strings.Builder
	var all [][]byte
	for _, pdu := range pdus {
		all = append(all, testtool.Hex(t, pdu))
	}
	require.NoError(t, Hex(all, format, explain.Options{}, NewPrinter(&out, false, true)))
	return out.String()
}

// ucs2Page is the 82 octets of a page that says "Go up".
var ucs2Page = "0047 006f 0020 0075 0070" + strings.Repeat("000d", 36)

func TestLayoutsNeedNoProtocol(t *testing.T) {
	umts, zeros := "01 1112 3001 48 01"+ucs2Page+"0a", func(n int) string { return strings.Repeat("00", n) }
	for pdu, want := range map[string][]string{
		umts:                                                   {"UMTS layout, as Android has it 4370/0x3001", "text: Go up\n"},
		"01 0032 3001 48 01" + ucs2Page + "0a":                 {"UMTS layout, as Android has it 50/0x3001", "text: Go up\n"},
		umts + "0a00 3028c0000300000000a0":                     {"circle: centre 45.00000, 90.00000, radius 2.5 km"},
		umts + "000a 3028c0000300000000a0":                     {"text: Go up\n", "their length is 2560, with its low octet first, and 10 octets follow"},
		umts + "0000 00":                                       {"1 stray octets follow the message"},
		"01 1112 3001 44 01 c0ffee" + zeros(79) + "03":         {"data: c0ffee\n", "8-bit data"},
		"01 1130 3001 44 01 20c0 1113 0007" + zeros(76) + "06": {"trigger type: 2 (the warnings share", "look again at: 4371/0x0007"},
		"3001 1130 44 11 10c0 1113 0007" + zeros(76):           {"trigger type: 1", "look again at: 4371/0x0007", "Android expects one"},
		"3001 1130 01 11 01 10c0 1113 0007":                    {"look again at: 4371/0x0007"},
		"3001 1101 0380" + zeros(50):                           {"ETWS primary notification in the GSM layout 4353/0x3001", "tsunami, user alert, popup", "Warning-Security-Information"},
		"3001 1100 0100":                                       {"ETWS primary", "(earthquake, user alert)"},
		"3001 1100 48 11 0047 006f":                            {"page in the GSM layout", "text: Go\n", "Android takes an ETWS message"},
		"3001 0032 48 12" + ucs2Page:                           {"page in the GSM layout 50/0x3001", "page: 1 of 2", "text: Go up\n"},
		"3001 1112 48 10" + ucs2Page:                           {"page: 1 of 1"},
		"3001 1112 48 32" + ucs2Page:                           {"page: 1 of 1", "numbered 3 of 2"},
		"c001 0032 f4 11 c0ffee" + zeros(79):                   {"data: 82 octets\n    c0ffee00", "8-bit data"},
		"3001 1112 10 11 66720d":                               {"language: fr", "three plain octets"},
		"4001 2345 6789 00":                                    {"rrc-pcch: Paging", "1 records"},
		"5001 2345 6789 00 0000":                               {"rrc-pcch: Paging, etws-Indication"},
		"0020 1100 3000 0180 0000":                             {"SystemInformation 4352/0x3000, SIB10"}, // and a primary's identifier
	} {
		for _, part := range want {
			assert.Contains(t, listed(t, nil, pdu), part, pdu)
		}
	}
	assert.Contains(t, listed(t, &explain.CellBroadcast, umts[:len(umts)-10]), "after the header of 6 octets, the contents are not CB Data: a page count of 1 needs 84 octets")
}

func TestPagingThatLooksLikeAWarningIsUnclear(t *testing.T) {
	_, err := explain.Guess(testtool.Hex(t, "4001 1112 0111 00"), explain.Options{})
	assert.ErrorContains(t, err, "rrc-pcch (Paging) or cbdata")
}

func TestPagesOfOneMessageAreJoined(t *testing.T) {
	pages := []string{"3001 1112 48 22 0075 0070", "3002 1112 48 12 004e 006f 0020", "3001 1112 48 12 0047 006f 0020"}
	assert.NotContains(t, listed(t, nil, pages[:2]...), "the whole message")
	assert.Contains(t, listed(t, nil, pages...), "the whole message:\n    text: Go up\n")
}
