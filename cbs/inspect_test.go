package cbs

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
)

func faultsOf(found []Finding) (faults []Fault) {
	for _, f := range found {
		faults = append(faults, f.Fault)
	}
	return faults
}

func TestInspectText(t *testing.T) {
	const test = "d4e2940a"
	for name, c := range map[string]struct {
		dcs      pws.DataCodingScheme
		contents []byte
		want     Fault
		says     string
	}{
		"zeros beyond the length":  {0x0f, data(t, 0, test), "", ""},
		"bare CRs beyond it":       {0x0f, data(t, 0x0d, test), "", ""},
		"CRs inside it":            {0x0f, data(t, 0, "d4e294da68341a"), "", ""},
		"spare bits":               {0x0f, data(t, 0, "31d98c56b3dd00"), SpareBits, `"1234567@"`},
		"spare bits on page 2":     {0x0f, data(t, 0x0d, test, "31d98c56b3dd00"), SpareBits, "page 2"},
		"zeros inside the length":  {0x0f, data(t, 0, test+strings.Repeat("00", 78)), BadPadding, "@@@@"},
		"bare CRs inside it":       {0x0f, data(t, 0, test+strings.Repeat("0d", 78)), BadPadding, "page 1"},
		"ones inside it":           {0x0f, data(t, 0, test+strings.Repeat("ff", 78)), BadPadding, "page 1"},
		"CRs out of step":          {0x0f, data(t, 0, test+strings.Repeat("8d46a3d168341a", 11)), BadPadding, "page 1"},
		"UCS-2 zeros":              {0x48, data(t, 0, "0416 0000"), BadPadding, `\x00`},
		"UCS-2 bare CRs":           {0x48, data(t, 0, "0416 0d0d 000d"), BadPadding, `\u0d0d`},
		"no prefix":                {0x10, data(t, 0, test), LanguagePrefix, `"TES"`},
		"no UCS-2 prefix":          {0x11, data(t, 0, "5730 9707"), LanguagePrefix, "地"},
		"a character as letters":   {0x11, data(t, 0, "6d25 6ce2"), LanguagePrefix, "津"},
		"prefix on one page":       {0x10, data(t, 0, "6577231a", test), LanguagePrefix, "page 2"},
		"UCS-2 prefix on one page": {0x11, data(t, 0, "f23a 0416", "0430 0440"), LanguagePrefix, "page 2"},
		"reserved prefixed scheme": {0x12, data(t, 0, test), LanguagePrefix, "reserved"},
		"escape at the end":        {0x0f, data(t, 0, "1b", "65"), SplitCharacter, "escape"},
		"half a surrogate pair":    {0x48, data(t, 0, "d83c", "df0a"), SplitCharacter, "surrogate"},
		"odd length":               {0x48, data(t, 0, "0416 04"), SplitCharacter, "length 3"},
		"little-endian":            {0x48, data(t, 0, "fffe 1604"), NotText, "high octet"},
		"8-bit data":               {0x44, data(t, 0, test), NotText, "8-bit"},
		"user data header":         {0x98, data(t, 0, "02 7000 0416"), NotText, "Android"},
		"no pages":                 {0x0f, []byte{0}, NotCBData, "no pages"},
	} {
		found := InspectText(c.dcs, c.contents)
		if c.want == "" {
			assert.Empty(t, found, name)
		} else if assert.Equal(t, []Fault{c.want}, faultsOf(found), name) {
			assert.Contains(t, found[0].Text, c.says, name)
		}
	}
}

func TestInspectIdentifier(t *testing.T) {
	for _, id := range []pws.MessageIdentifier{4352, 4359, 4370, 4400, 4422, 6400} {
		assert.Empty(t, Inspect(id, 0, nil), id)
	}
	for _, id := range []pws.MessageIdentifier{0, 50, 4351, 4360, 4369, 4423, 6399, 6401, 65535} {
		assert.Equal(t, []Fault{NotAWarning}, faultsOf(Inspect(id, 0, nil)), id)
	}
}

func TestInspectTrigger(t *testing.T) {
	assert.Empty(t, Inspect(GeoFencingTrigger, 0x11, data(t, 0, "10c0 1113 0000")))
	for _, list := range []string{"", "1040", "1100 1113 0001 1112", "1fe0"} {
		assert.Equal(t, []Fault{BadTrigger}, faultsOf(Inspect(GeoFencingTrigger, 1, data(t, 0, list))), list)
	}
}

func TestPackedAcrossPages(t *testing.T) {
	random := testtool.Rand(1, 2)
	words := strings.Fields("Flood warning for the river valley until 18:30. Move to high ground now, and do not drive. Call 112 if in danger!")
	for range 2000 {
		var text string
		for size := 110 + random.IntN(1100); len(text) < size; {
			text += words[random.IntN(len(words))] + " "
		}
		units, err := GSM7.units(text)
		require.NoError(t, err)
		used := (len(units)*7 + 7) / 8
		fill := []unit{cr, 0}[random.IntN(2)]
		run := make([]byte, (used+pageSize-1)/pageSize*pageSize)
		GSM7.pack(run, append(units, slices.Repeat([]unit{fill}, len(run)*8/7-len(units))...))
		across := []byte{byte(len(run) / pageSize)}
		for i := 0; i < len(run); i += pageSize {
			across = append(append(across, run[i:i+pageSize]...), byte(min(pageSize, used-i)))
		}
		assert.Equal(t, []Fault{PackedAcrossPages}, faultsOf(InspectText(0x0f, across)), "%q, fill %d", text, fill)

		// The same text from a sender that packs each page afresh, with other fill than Encode's.
		var pages []string
		for page := range slices.Chunk(units, 93) {
			octets := make([]byte, (len(page)*7+7)/8)
			if len(page)%8 == 7 {
				page = append(slices.Clip(page), cr)
			}
			GSM7.pack(octets, page)
			pages = append(pages, hex.EncodeToString(octets))
		}
		require.Empty(t, InspectText(0x0f, data(t, byte(fill), pages...)), text)
	}
}
