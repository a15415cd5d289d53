package cbs

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/enbsim/enbsim/internal/dev/testtool"
	"github.com/enbsim/enbsim/pws"
)

// data builds CB Data from the useful octets of each page, in hex, and a fill octet.
func data(t testing.TB, fill byte, pages ...string) []byte {
	b := []byte{byte(len(pages))}
	for _, p := range pages {
		used := testtool.Hex(t, p)
		b = slices.Concat(b, used, bytes.Repeat([]byte{fill}, pageSize-len(used)), []byte{byte(len(used))})
	}
	return b
}

func TestEncodedOctets(t *testing.T) {
	for _, c := range []struct {
		text, language string
		dcs            pws.DataCodingScheme
		want           string
	}{
		{"TEST", "", 0x0f, "01 d4e294da" + strings.Repeat("68341a8d46a3d1", 11) + "00 04"},
		{"津波", "", 0x48, "01 6d25 6ce2" + strings.Repeat("000d", 39) + "04"},
		{"Ж", "RU", 0x11, "01 f23a 0416" + strings.Repeat("000d", 39) + "04"},
	} {
		dcs, contents, err := Encode(c.text, c.language)
		require.NoError(t, err)
		assert.Equal(t, c.dcs, dcs)
		assert.Equal(t, testtool.Hex(t, c.want), contents, c.text)
	}
}

func TestSchemeAndCapacity(t *testing.T) {
	for _, c := range []struct {
		char, language string
		dcs            pws.DataCodingScheme
		perPage        int
	}{
		{"a", "", 0x0f, 93}, {"a", "de", 0x00, 93}, {"b", "en", 0x01, 93}, {"a", "pl", 0x0e, 93}, {"a", "is", 0x24, 93},
		{"a", "ja", 0x10, 90}, {"€", "", 0x0f, 46}, {"ç", "", 0x48, 41}, {"\x1b", "", 0x48, 41}, {"あ", "ja", 0x11, 40},
	} {
		full := strings.Repeat(c.char, maxPages*c.perPage)
		dcs, contents, err := Encode(full, c.language)
		require.NoError(t, err)
		assert.Equal(t, c.dcs, dcs)
		got, err := Decode(dcs, contents)
		require.NoError(t, err)
		assert.Equal(t, slices.Repeat([]string{strings.Repeat(c.char, c.perPage)}, maxPages), got.Pages)
		assert.Equal(t, c.language, got.Language)
		_, _, err = Encode(full+c.char, c.language)
		assert.ErrorIs(t, err, errTooLong)
	}
}

func TestEncodeErrors(t *testing.T) {
	for _, c := range []struct{ text, language, want string }{
		{"", "", "the text is empty"},
		{"é 🌊", "", "'🌊' (U+1F30A) at position 3"},
		{"é\xff", "", "octet 0xff at position 2"},
		{"run\r", "", `'\r' (U+000D) at position 4 cannot end the text`},
		{"a" + strings.Repeat("\r", 93) + "b", "", `a whole page of '\r'`},
		{"a", "en-US", `language "en-US" is not an ISO 639-1 code`},
		{strings.Repeat("a", 1400), "", "it has 1400 GSM 7-bit characters"},
		{strings.Repeat("a", 1400), "", "15 pages hold at most 1395; shorten it by 5"},
		{strings.Repeat("€", 691), "", "or 1380 as these pages break; shorten it by 2"},
		{"It’s" + strings.Repeat("a", 700), "", "at most 615; shorten it by 89; it needs UCS-2 because GSM 7-bit lacks '’' (U+2019) at position 3"},
	} {
		_, _, err := Encode(c.text, c.language)
		assert.ErrorContains(t, err, c.want)
	}
	for dcs, want := range map[pws.DataCodingScheme]string{
		0x01: "means language en, not ru", 0x0f: "'Ж' (U+0416) at position 1 is not in the GSM", 0x44: "8-bit", 0x98: "user data header",
	} {
		_, err := EncodeAs("Ж", "ru", dcs)
		assert.ErrorContains(t, err, want)
	}
	_, err := EncodeAs("a", "", 0x11)
	assert.ErrorContains(t, err, "give a language")
}

func TestDecodeOtherSenders(t *testing.T) {
	for name, c := range map[string]struct {
		dcs            pws.DataCodingScheme
		contents       []byte
		text, language string
	}{
		"seven spare zero bits":    {0x0f, data(t, 0, "31d98c56b3dd00"), "1234567@", ""},
		"fill inside the length":   {0x01, data(t, 0, "d4e294da68341a"), "TEST", "en"},
		"reserved scheme":          {0x83, data(t, 0, "d4e2940a"), "TEST", ""},
		"class bits, wrong fill":   {0x59, data(t, 0, "0416 000d 0d0d 0000 00"), "Ж\r\u0d0d\x00", ""},
		"prefix on the first page": {0x11, data(t, 0, "f23a 0416", "0430 0440"), "Жр", "ru"},
		"spare bits in the prefix": {0x11, data(t, 0, "f5f5 0416"), "Ж", "uk"},
		"CR LF for a prefix":       {0x11, data(t, 0, "0d0a 5730 9707 3067 3059 3002"), "地震です。", ""},
		"prefix left out":          {0x10, data(t, 0, "d4e2940a"), "T", ""},
		"split surrogate pair":     {0x48, data(t, 0, "d83c", "df0a"), "\ufffd\ufffd", ""},
		"split escape pair":        {0x0f, data(t, 0, "1b", "65"), "e", ""},
		"byte order marks":         {0x48, data(t, 0, "feff 0416", "fffe 3004"), "Жа", ""},
		"unknown extension":        {0x0f, data(t, 0, "9b20"), "A", ""},
		"header, UCS-2":            {0x98, data(t, 0, "02 7000 0416"), "Ж", ""},
		"header, one fill bit":     {0x90, data(t, 0, "05 0003010101 82"), "A", ""},
		"empty page":               {0x90, data(t, 0, ""), "", ""},
	} {
		got, err := Decode(c.dcs, c.contents)
		require.NoError(t, err, name)
		assert.Equal(t, c.text, got.Text, name)
		assert.Equal(t, c.language, got.Language, name)
	}
}

func TestDecodeErrors(t *testing.T) {
	good := data(t, 0, "41")
	assert.ErrorIs(t, Check(nil), ErrNoPages)
	assert.ErrorIs(t, Check([]byte{0}), ErrNoPages)
	for _, c := range []struct {
		dcs      pws.DataCodingScheme
		contents []byte
		want     string
	}{
		{1, []byte("Run"), "counts 82 pages"},
		{1, good[:83], "needs 84 octets, and there are 83"},
		{1, append(good[:83:83], 83), "page 1 has the length 83 at offset 83"},
		{0x44, good, "8-bit"}, {0xf5, good, "8-bit"}, {0x94, good, "8-bit"},
		{0x60, good, "compressed"}, {0xd0, good, "I1"}, {0xe0, good, "WAP"},
		{0x90, good, "page 1: the user data header has 66 octets"},
	} {
		_, err := Decode(c.dcs, c.contents)
		assert.ErrorContains(t, err, c.want)
	}
}

func TestDecodePage(t *testing.T) {
	got, err := DecodePage(testtool.Hex(t, "4001 1112 11 23 f23a 0416 000d 00"))
	require.NoError(t, err)
	assert.Equal(t, Page{pws.ID{MessageIdentifier: 4370, SerialNumber: 0x4001}, 0x11, 2, 3, "Ж", "ru", UCS2}, got)

	got, err = DecodePage(testtool.Hex(t, "4001 1112 48 00"+strings.Repeat("0041", 45)))
	require.NoError(t, err)
	assert.Equal(t, strings.Repeat("A", 41), got.Text)
	assert.Equal(t, [2]int{1, 1}, [2]int{got.Number, got.Total})

	_, err = DecodePage(make([]byte, 5))
	assert.ErrorContains(t, err, "header of 6 octets, and there are 5")
}

func TestRoundTrip(t *testing.T) {
	random := testtool.Rand(1, 2)
	for range 3000 {
		chars := []rune([]string{"@a\r\n€[", "@\r津\x00\u0d0d\ufffd\ufeff\ufffe", "@", "à", "@Δ", string(basic)}[random.IntN(6)])
		var text []rune
		for range random.IntN(300) {
			text = append(text, chars[random.IntN(len(chars))])
		}
		want, language := string(text)+"@", []string{"", "en", "ja"}[random.IntN(3)]
		dcs, contents, err := Encode(want, language)
		require.NoError(t, err)
		got, err := Decode(dcs, contents)
		require.NoError(t, err)
		require.Equal(t, want, got.Text)
		require.Equal(t, want, strings.Join(got.Pages, ""))
		require.Equal(t, language, got.Language)
		require.Empty(t, Inspect(4370, dcs, contents), "%q", want)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(byte(0x10), data(f, 0, "6577231a"))
	f.Add(byte(0x11), data(f, 0x0d, "f23a0416", "d83c"))
	f.Add(byte(0x90), data(f, 0, "05000301010182"))
	f.Fuzz(func(t *testing.T, dcs byte, contents []byte) {
		testtool.InProportion(t, len(contents))
		if got, err := Decode(pws.DataCodingScheme(dcs), contents); err == nil {
			require.True(t, utf8.ValidString(got.Text))
			require.Len(t, got.Pages, int(contents[0]))
		}
		for _, f := range slices.Concat(Inspect(4370, pws.DataCodingScheme(dcs), contents), Inspect(GeoFencingTrigger, 0, contents)) {
			require.Contains(t, Faults(), f.Fault)
		}
		if got, err := DecodePage(contents); err == nil {
			require.LessOrEqual(t, utf8.RuneCountInString(got.Text), 93)
		}
	})
}

func FuzzEncode(f *testing.F) {
	f.Add("1234567@", "en", byte(0x10))
	f.Add("津波\r\n", "ja", byte(0x11))
	f.Fuzz(func(t *testing.T, text, language string, dcs byte) {
		testtool.InProportion(t, len(text))
		if contents, err := EncodeAs(text, language, pws.DataCodingScheme(dcs)); err == nil {
			got, err := Decode(pws.DataCodingScheme(dcs), contents)
			require.NoError(t, err)
			require.Equal(t, text, got.Text)
		}
	})
}
